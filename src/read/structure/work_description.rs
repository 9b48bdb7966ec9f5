//! The work's own description, and what it may take from the divs above and below it.

use chrono::NaiveDate;

use super::div_types::{CALENDAR, allowed_type, is_whole};
use super::dmd_secs::DmdSecReader;
use super::work_div::points_elsewhere;
use crate::archive::paths;
use crate::base::{finding, text};
use crate::read::description::numbering;
use crate::read::document::mets::Mets;
use crate::read::document::xml::{Element, Node};
use crate::read::files::never_public::PrivateNodes;
use crate::work::{
    Dates, Description, Event, ListMerge, Part, Related, Relation, Section, Title, day_in, id,
};

/// The description of the work whose div is `own`, and the dmdSecs that it comes from.
pub fn read<'a>(
    reader: &mut DmdSecReader<'a, '_>,
    own: Option<Node<'a>>,
    above: &[Node<'a>],
) -> (Description, Vec<Node<'a>>) {
    let mut sections = own.map_or_else(Vec::new, |div| reader.sections_of(div));
    let is_borrowed = sections.is_empty() && !above.is_empty();
    if sections.is_empty() {
        sections = reader.fallback_sections(above);
    }
    let mut description = Description::default();
    if is_of_something_else(reader.mets, &sections, above, own) {
        // The work's ID may have come from it, and must not change.
        description.record = reader
            .read_sections(&sections)
            .and_then(|other| other.record);
        sections.clear();
    } else if let Some(found) = reader.describe(&sections) {
        description = found;
    }
    if is_borrowed {
        keep_what_holds_for_volume(&mut description);
    } else if let Some(of_whole) = reader.description_shared_with(above, &sections) {
        take_out_lists_of(&of_whole, &mut description);
    }
    (description, sections)
}

/// A web work is described by one dmdSec, but has the live URLs of all that its top divs name. Returns those that it adds.
pub fn borrow_live_urls(reader: &mut DmdSecReader, description: &mut Description) -> Vec<String> {
    let mets = reader.mets;
    let mut borrowed = Vec::new();
    if !mets.is_dla || mets.descriptive.len() < 2 {
        return borrowed;
    }
    let reported = reader.findings.len();
    for top in mets.maps.iter().filter_map(|map| map.child("div")) {
        let sections = reader.sections_of(top);
        let other = reader.read_sections(&sections).unwrap_or_default();
        for url in other.live_urls {
            if !description.live_urls.contains(&url) {
                description.live_urls.push(url.clone());
                borrowed.push(url);
            }
        }
    }
    reader.findings.truncate(reported);
    borrowed
}

/// A volume that borrows its whole's description takes neither its identifiers nor what may name the other volumes.
fn keep_what_holds_for_volume(description: &mut Description) {
    description.record = None;
    description.identifiers.clear();
    description.contents.clear();
    description.abstracts.clear();
    description
        .notes
        .retain(|note| note.kind().is_some_and(|kind| kind != "content"));
    description
        .related
        .retain(|related| related.kind != Relation::Constituent);
}

/// For a volume whose div names its whole's dmdSec beside its own.
fn take_out_lists_of(whole: &Description, volume: &mut Description) {
    volume
        .contents
        .retain(|list| !whole.contents.contains(list));
    volume
        .abstracts
        .retain(|text| !whole.abstracts.contains(text));
    volume.notes.retain(|note| !whole.notes.contains(note));
    volume
        .related
        .retain(|item| item.kind != Relation::Constituent || !whole.related.contains(item));
}

/// Whether a div below the work's may stand for a volume in another package, although it has no mptr.
fn may_be_volume_elsewhere(mets: &Mets, div: Node, own: Node) -> bool {
    if !div.ancestors().skip(1).any(|above| above == own) {
        return false;
    }
    let is_volume = |div: Node| allowed_type(div) == Some("volume");
    let siblings = || {
        let children = div.parent().into_iter().flat_map(|above| above.all("div"));
        children.filter(|other| *other != div)
    };
    if mets.files.is_empty() {
        is_whole(own) || is_volume(div) || siblings().next().is_some()
    } else {
        is_volume(div) && siblings().any(is_volume)
    }
}

/// Whether these dmdSecs describe only another work or submission documentation. Neither may lend its description.
fn is_of_something_else<'a>(
    mets: &Mets<'a>,
    sections: &[Node<'a>],
    above: &[Node<'a>],
    own: Option<Node<'a>>,
) -> bool {
    let ids: Vec<_> = sections
        .iter()
        .filter_map(|section| section.attr("ID"))
        .collect();
    let names_one = |node: &&Node| {
        node.ids("DMDID")
            .chain(node.ids("MDID"))
            .any(|id| ids.contains(&id))
    };
    let is_other_work = |div: Node<'a>| {
        let is_pointer = points_elsewhere(div) && Some(div) != own && !above.contains(&div);
        is_pointer || own.is_some_and(|own| may_be_volume_elsewhere(mets, div, own))
    };
    let private = PrivateNodes::of(mets);
    let is_other = |node: &Node<'a>| {
        let is_top = node
            .parent()
            .is_some_and(|parent| parent.name() == "structMap");
        let is_volume = own.is_some() && !is_top && node.ancestors().any(is_other_work);
        is_volume || (!is_top && private.contains(*node))
    };
    let mut namers = mets
        .divs
        .iter()
        .chain(&mets.files)
        .filter(names_one)
        .peekable();
    namers.peek().is_some() && namers.all(is_other)
}

/// A section, its only child, that one's only child, and so on.
fn only_children(top: &Section) -> impl Iterator<Item = &Section> {
    std::iter::successors(Some(top), |section| match &section.children[..] {
        [only] => Some(only),
        _ => None,
    })
}

/// A newspaper's METS may describe the title on the work's div and the issue on its only child,
/// or date the issue by nothing but the day's div above it. Returns the numbers of the children that gave something.
pub fn add_date_of_issue(
    description: &mut Description,
    own: &Section,
    parents: &[Section],
) -> Vec<usize> {
    let issues = only_children(own).skip(1).take_while(|child| {
        child.pointer.is_none() && text::listed(&["volume", "issue"], &child.kind)
    });
    let mut lenders = Vec::new();
    for issue in issues {
        let Some(Description {
            events,
            part,
            languages,
            ..
        }) = issue.description.clone()
        else {
            continue;
        };
        let before = description.clone();
        description.fill_from(Description {
            events,
            part,
            languages,
            ..Description::default()
        });
        if *description != before {
            lenders.push(issue.number);
        }
    }
    let of_calendar = parents
        .iter()
        .chain([own])
        .rev()
        .filter(|section| text::listed(CALENDAR, &section.kind));
    let mut labels =
        of_calendar.filter_map(|section| section.order_label.as_ref().or(section.label.as_ref()));
    let says_more = |date: &str| {
        let known = description.dates().filter(|known| known.years().is_some());
        known.is_none_or(|known| Dates::single(date).says_more_than(known))
    };
    if let Some(date) =
        labels.find(|label| label.len() >= 4 && Dates::single(*label).years().is_some())
        && says_more(date)
    {
        description.add_event(
            Event {
                issued: Some(Dates::single(date)),
                ..Event::default()
            },
            ListMerge::KeepKnown,
        );
    }
    lenders
}

/// An issue may have its number nowhere but in its title, or in that of the only div below the work's.
/// Returns the number of that div, if it gave something.
pub fn add_number_of_issue(description: &mut Description, own: &Section) -> Option<usize> {
    if description.part.is_some() {
        return None;
    }
    let issue = only_children(own).find(|section| section.kind == "issue")?;
    if issue.pointer.is_some() {
        return None;
    }
    if let Some(number) = &description.title.part_number {
        description.part = Some(numbering::of_issue(number));
        return None;
    }
    let number = issue.description.as_ref()?.title.part_number.as_ref()?;
    description.part = Some(numbering::of_issue(number));
    Some(issue.number)
}

/// The first `1858-12-07` or `18581207` in a label.
fn day_within(label: &str) -> Option<NaiveDate> {
    let runs = label.split(|letter: char| !letter.is_ascii_digit() && letter != '-');
    runs.map(|run| run.trim_matches('-'))
        .find_map(|run| day_in(run.get(..10).unwrap_or(run)))
}

/// docWorks writes an issue's day as the start of a span, which its label shows to be that one day.
/// An issue that has no date at all takes the day in its label, or in the name of its METS file.
pub fn take_day_from_labels(description: &mut Description, mets: &Mets, own: &Section) {
    let labels = own
        .label
        .clone()
        .into_iter()
        .chain(mets.root.label("LABEL"));
    let file_name = paths::name(mets.document.file()).to_owned();
    let Some(day) = labels
        .chain([file_name])
        .find_map(|label| day_within(&label))
    else {
        return;
    };
    let is_serial = own.kind == "issue" || mets.root.keyword("TYPE").contains("newspaper");
    let agrees = match description.dates() {
        Some(dates) => dates.end.is_none() && dates.start.as_deref().and_then(day_in) == Some(day),
        None => is_serial,
    };
    if agrees {
        let event = Event {
            issued: Some(Dates::single(day.to_string())),
            ..Event::default()
        };
        description.add_event(event, ListMerge::KeepKnown);
    }
}

/// Fills in a missing title and host from the divs above, which then keep only their labels.
pub fn complete(
    reader: &mut DmdSecReader,
    description: &mut Description,
    own: &Section,
    parents: &mut [Section],
) {
    let whole = parents
        .iter()
        .find(|parent| !text::listed(CALENDAR, &parent.kind));
    let whole_title = whole.and_then(Section::title);
    if let Some(whole) = whole {
        complete_host(description, whole);
    }
    if let Some(record) = description.host().and_then(|host| host.record.as_ref())
        && let Some(pointer) = parents
            .first_mut()
            .and_then(|parent| parent.pointer.as_mut())
    {
        pointer.names.push(id::from_text(&record.value));
    }
    for parent in parents.iter_mut() {
        parent.label = parent.title();
        parent.description = None;
    }
    if description.title.main.is_empty() {
        let host_title = description.host().and_then(|host| host.title.clone());
        description.title = match host_title.or(whole_title) {
            Some(whole) => title_within(whole, description, own),
            None => stand_in_title(reader, own),
        };
    }
}

fn complete_host(description: &mut Description, whole: &Section) {
    let of_whole = whole.description.as_ref();
    let record = of_whole.and_then(|of_whole| of_whole.record.clone());
    let zdb_id = match of_whole {
        Some(newspaper) if whole.kind == "newspaper" => newspaper
            .identifiers
            .iter()
            .find(|id| id.is_of_zdb())
            .cloned(),
        _ => None,
    };
    let is_pointed_to = whole.pointer.is_some() && record.is_some();
    // Without an mptr the whole's div is left out, and the host is all that keeps its title.
    let own_title = &description.title;
    let is_titled_wrapper = whole.pointer.is_none()
        && !own_title.main.is_empty()
        && whole
            .title()
            .is_some_and(|title| !own_title.full().contains(&title));
    if description.host().is_none() && (is_pointed_to || zdb_id.is_some() || is_titled_wrapper) {
        description.related.push(Related {
            kind: Relation::Host,
            ..Related::default()
        });
    }
    let Some(host) = description
        .related
        .iter_mut()
        .find(|related| related.kind == Relation::Host)
    else {
        return;
    };
    host.title = host.title.take().or_else(|| whole.title());
    host.record = host.record.take().or(record);
    if host.zdb_id().is_none() {
        host.identifiers.extend(zdb_id);
    }
}

/// The whole's title, with whatever tells this volume from the others.
fn title_within(whole: String, description: &Description, own: &Section) -> Title {
    let numbers = description.part.as_ref().map(Part::joined);
    let part = own
        .label
        .clone()
        .or(numbers)
        .or_else(|| own.order_label.clone())
        .or_else(|| Some(description.dates()?.shown()));
    Title {
        part_number: part.filter(|part| *part != whole),
        ..Title::plain(whole)
    }
}

fn stand_in_title(reader: &mut DmdSecReader, own: &Section) -> Title {
    let mets = reader.mets;
    let title = own
        .label
        .clone()
        .or_else(|| mets.root.label("LABEL"))
        .or_else(|| mets.root.label("OBJID"))
        .unwrap_or_else(|| paths::stem(&reader.layout.package.names[0]).to_owned());
    let cause = format!("there is no title, so {title:?} stands in");
    reader
        .findings
        .push(mets.document.finding(finding::NO_TITLE, mets.root, cause));
    Title::plain(title)
}
