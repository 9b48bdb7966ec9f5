//! The logical map: which div is the work, what it is part of, and what it contains.

use std::collections::{HashMap, HashSet};

use super::div_types::{CALENDAR, allowed_type, is_layout, is_whole};
use super::pages::{Paging, content_ids};
use super::work_div::{has_pages_of_whole, is_work_or_whole, path_to_work, points_elsewhere};
use super::{pointers, units};
use crate::archive::paths;
use crate::base::finding::{self, Finding};
use crate::base::{limits, text};
use crate::read::description::dialects::description_in;
use crate::read::description::tei;
use crate::read::document::attached::{self, Attached};
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{DescriptionRules, Mets, SmLink, usage, wrapped};
use crate::read::document::xml::{Element, Node, Text};
use crate::read::files::file_sec::FileSec;
use crate::read::files::never_public::stands_for_private;
use crate::work::{
    Dates, Description, Event, ListMerge, Part, Pointer, Related, Relation, Section, Title,
    TypedValue, id,
};

/// A work's description and table of contents, and the wholes above it.
pub struct Outline<'a> {
    pub description: Description,
    pub tei_header: Option<String>,
    /// The dmdSecs that describe the work itself.
    pub sections: Vec<Node<'a>>,
    /// The work's own div, and those above it.
    pub divs: Vec<Node<'a>>,
    /// The numbers of the sections from which the work takes its date or numbering.
    pub dating_sections: Vec<usize>,
    pub parents: Vec<Section>,
    pub structure: Section,
}

struct Reader<'a, 'r> {
    mets: &'r Mets<'a>,
    layout: &'r PackageLayout<'r>,
    listed: &'r FileSec<'a>,
    /// Pages by logical ID, and by file.
    linked: HashMap<&'a str, Vec<usize>>,
    pages_of_file: HashMap<usize, Vec<usize>>,
    pages_of_div: HashMap<Node<'a>, Vec<usize>>,
    /// A dmdSec goes to the first div that names it.
    used: HashSet<Node<'a>>,
    findings: &'r mut Vec<Finding>,
}

pub fn read<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    listed: &FileSec<'a>,
    paging: &Paging<'a>,
    findings: &mut Vec<Finding>,
) -> Outline<'a> {
    let mut pages_of_file: HashMap<_, Vec<_>> = HashMap::new();
    for (number, page) in paging.pages.iter().enumerate() {
        for file in &page.files {
            pages_of_file.entry(*file).or_default().push(number);
        }
    }
    let linked = HashMap::new();
    let used = HashSet::new();
    let pages_of_div = paging.pages_by_div();
    let mut reader = Reader {
        mets,
        layout,
        listed,
        linked,
        pages_of_file,
        pages_of_div,
        used,
        findings,
    };
    let is_paged = if mets.edition == DescriptionRules::First {
        paging.was_paged
    } else {
        paging.is_paged
    };
    reader.read_links(paging);
    let top = if mets.is_dla {
        None
    } else {
        mets.map("logical").and_then(|map| map.child("div"))
    };
    let is_whole_with_pages = is_paged && top.is_some_and(|top| has_pages_of_whole(mets, top));
    let mut above = top.map_or_else(Vec::new, |top| {
        path_to_work(top, is_paged && !is_whole_with_pages)
    });
    let own = above.pop();

    let mut sections = own.map_or_else(Vec::new, |div| reader.sections_of(div));
    let is_own = !sections.is_empty() || above.is_empty();
    if sections.is_empty() {
        sections = reader.fallback_sections(&above);
    }
    let mut description = if is_of_something_else(mets, &sections, &above, own) {
        // The work's ID may have come from it, and must not change.
        let record = reader
            .read_sections(&std::mem::take(&mut sections))
            .and_then(|borrowed| borrowed.record);
        Description {
            record,
            ..Description::default()
        }
    } else {
        reader.describe(&sections).unwrap_or_default()
    };
    if !is_own {
        keep_what_holds_for_volume(&mut description);
    } else if let Some(of_whole) = reader.description_shared_with(&above, &sections) {
        take_out_lists_of(&of_whole, &mut description);
    }
    // A web work takes no description from its map, but its top divs still stand for it and for its wholes.
    let mut tied_div = None;
    if let Some(top) = mets.map("logical").and_then(|map| map.child("div"))
        && mets.is_dla
        && is_work_or_whole(top)
    {
        above = path_to_work(top, is_paged);
        tied_div = above.pop();
    }
    let mut parents: Vec<_> = above
        .iter()
        .map(|div| reader.section(*div, "multivolume_work"))
        .collect();
    let mut structure = own.map_or_else(Section::default, |div| reader.section(div, "monograph"));
    // A logical map without pages or parts mirrors folders, and the list of files says that better.
    if let Some(div) = own.filter(|div| paging.is_paged || div.find_all("mptr").next().is_some()) {
        structure.children = reader.children(div, 1);
    }
    let page_top = if paging.is_paged {
        paging.map.and_then(|map| map.child("div"))
    } else {
        None
    };
    if own.is_none() && !mets.is_dla && paging.is_paged {
        structure.children = reader.sections_in_other_maps();
        structure.kind = page_top
            .filter(|top| !is_whole(*top))
            .and_then(allowed_type)
            .filter(|kind| text::listed(&["issue", "volume", "manuscript", "map"], kind))
            .unwrap_or_default()
            .into();
    }
    for id in page_top.into_iter().flat_map(content_ids) {
        if !structure.content_ids.contains(&id) {
            structure.content_ids.push(id);
        }
    }
    if structure.children.is_empty() {
        structure.children.clone_from(&paging.sections);
    }
    if structure.kind.is_empty() {
        structure.kind = "monograph".into();
    } else if paging.is_paged && own.is_some_and(is_whole) {
        structure.kind = "volume".into();
    }
    if let Some(div) = tied_div {
        let mut volumes = reader.children(div, 1);
        volumes.retain(|child| child.all().any(|section| section.pointer.is_some()));
        structure.children.append(&mut volumes);
    }
    structure.order_label = structure.order_label.or_else(|| {
        parents
            .last()
            .filter(|parent| parent.kind == "day")?
            .order_label
            .clone()
    });
    structure.pointer = None;
    structure.description = None;

    let dating_sections = add_date_of_issue(&mut description, &structure, &parents);
    reader.complete(&mut description, &structure, &mut parents);
    // A div above the work is of use to the viewer if it points somewhere, or is a level of its calendar.
    let is_in_calendar = text::listed(CALENDAR, &structure.kind) || structure.kind == "issue";
    parents.retain(|parent| {
        parent.pointer.is_some()
            || (is_in_calendar
                && (parent.kind == "newspaper" || text::listed(CALENDAR, &parent.kind)))
    });
    // A PDF that nothing places is the work's. It goes first, because the viewer offers the last.
    let of_sections = structure
        .all()
        .flat_map(|section| section.downloads.iter().copied());
    let other_volumes = above
        .iter()
        .flat_map(|whole| whole.all("div"))
        .filter(|div| Some(*div) != own);
    let of_other_works = above
        .iter()
        .copied()
        .chain(other_volumes)
        .flat_map(|div| listed.of_div(div));
    let placed: HashSet<_> = of_sections
        .chain(of_other_works)
        .chain(reader.pages_of_file.keys().copied())
        .collect();
    let unplaced = (0..listed.files.len())
        .filter(|index| listed.files[*index].is_pdf() && !placed.contains(index));
    structure.downloads.splice(..0, unplaced);
    let tei_header = sections
        .iter()
        .flat_map(|section| wrapped(*section))
        .find(|top| top.name() == "teiHeader")
        .map(tei::standalone_copy);
    let divs = above.into_iter().chain(own).chain(tied_div).collect();
    Outline {
        description,
        tei_header,
        sections,
        divs,
        dating_sections,
        parents,
        structure,
    }
}

/// A volume that borrows its whole's description takes neither its identifiers nor what may name the other volumes.
fn keep_what_holds_for_volume(description: &mut Description) {
    description.record = None;
    description.identifiers.clear();
    description.contents.clear();
    description.abstracts.retain(TypedValue::is_summary);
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
        .retain(|text| text.is_summary() || !whole.abstracts.contains(text));
    volume.notes.retain(|note| !whole.notes.contains(note));
    volume
        .related
        .retain(|item| item.kind != Relation::Constituent || !whole.related.contains(item));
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
    let is_other_work =
        |div: Node<'a>| points_elsewhere(div) && Some(div) != own && !above.contains(&div);
    let is_other = |node: &Node<'a>| {
        let is_top = node
            .parent()
            .is_some_and(|parent| parent.name() == "structMap");
        let is_volume = own.is_some() && !is_top && node.ancestors().any(is_other_work);
        is_volume || (!is_top && stands_for_private(mets, *node))
    };
    let mut namers = mets
        .divs
        .iter()
        .chain(&mets.files)
        .filter(names_one)
        .peekable();
    namers.peek().is_some() && namers.all(is_other)
}

/// A newspaper's METS may describe the title on the work's div and the issue on its only child,
/// or date the issue by nothing but the day's div above it. Returns the numbers of the children that gave something.
fn add_date_of_issue(
    description: &mut Description,
    own: &Section,
    parents: &[Section],
) -> Vec<usize> {
    let only_children = std::iter::successors(Some(own), |section| match &section.children[..] {
        [only] => Some(only),
        _ => None,
    });
    let issues = only_children.skip(1).take_while(|child| {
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
    if description.year().is_none()
        && let Some(date) =
            labels.find(|label| label.len() >= 4 && Dates::single(*label).years().is_some())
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

impl<'a> Reader<'a, '_> {
    fn read_links(&mut self, paging: &Paging<'a>) {
        let divs: HashSet<_> = self
            .mets
            .divs
            .iter()
            .filter_map(|div| div.attr("ID"))
            .collect();
        for SmLink {
            node: link,
            from,
            to,
        } in self.mets.links()
        {
            if let Some(unknown) = [from, to].into_iter().find(|id| !divs.contains(id)) {
                self.findings.push(self.mets.document.finding(
                    finding::DANGLING,
                    link,
                    format!("no div has the ID {unknown:?}"),
                ));
            } else if let Some(pages) = paging.by_id.get(to) {
                self.linked.entry(from).or_default().extend(pages);
            }
        }
    }

    fn sections_of(&mut self, div: Node<'a>) -> Vec<Node<'a>> {
        let mut sections = Vec::new();
        for id in div.ids("DMDID") {
            match self.mets.section(id) {
                Some(section) => sections.push(section),
                None if self
                    .mets
                    .retired
                    .iter()
                    .any(|section| section.attr("ID") == Some(id)) => {}
                None => self.findings.push(self.mets.document.finding(
                    finding::DANGLING,
                    div,
                    format!("no dmdSec has the ID {id:?}"),
                )),
            }
        }
        sections.extend(
            div.ids("MDID")
                .filter_map(|id| self.mets.section(id))
                .filter(|section| usage(*section) == "descriptive"),
        );
        sections
    }

    /// For a work whose own div names no dmdSec: its whole's, else the first that a top div names, else the first titled one.
    fn fallback_sections(&mut self, above: &[Node<'a>]) -> Vec<Node<'a>> {
        let maps = self
            .mets
            .map("logical")
            .into_iter()
            .chain(self.mets.maps.iter().copied());
        let tops = maps.flat_map(|map| {
            std::iter::successors(map.child("div"), |div| div.child("div")).take(3)
        });
        let divs: Vec<_> = if self.mets.is_dla {
            Vec::new()
        } else {
            above.iter().rev().copied().chain(tops).collect()
        };
        let mut choices: Vec<_> = divs
            .into_iter()
            .map(|div| self.sections_of(div))
            .filter(|sections| !sections.is_empty())
            .collect();
        choices.extend(self.mets.descriptive.iter().map(|section| vec![*section]));
        if choices.len() > 1 {
            let reported = self.findings.len();
            let titled = choices.iter().position(|sections| {
                self.read_sections(sections)
                    .is_some_and(|found| !found.title.main.is_empty())
            });
            self.findings.truncate(reported);
            choices.swap(0, titled.unwrap_or(0));
        }
        choices.into_iter().next().unwrap_or_default()
    }

    fn describe(&mut self, sections: &[Node<'a>]) -> Option<Description> {
        let fresh: Vec<_> = sections
            .iter()
            .copied()
            .filter(|section| self.used.insert(*section))
            .collect();
        self.read_sections(&fresh)
    }

    /// What those of the work's dmdSecs say which a div above it names too.
    fn description_shared_with(
        &mut self,
        above: &[Node<'a>],
        own: &[Node<'a>],
    ) -> Option<Description> {
        // Reading the work's own description has given the findings already.
        let reported = self.findings.len();
        let mut shared: Vec<_> = above
            .iter()
            .flat_map(|div| self.sections_of(*div))
            .collect();
        shared.retain(|section| own.contains(section));
        let description = self.read_sections(&shared);
        self.findings.truncate(reported);
        description
    }

    /// The best description among several sections, which is one with a title and MODS before others.
    /// The rest fill its gaps.
    fn read_sections(&mut self, sections: &[Node<'a>]) -> Option<Description> {
        let mut found = Vec::new();
        let from = self.mets.document.file();
        for part in sections
            .iter()
            .flat_map(|section| section.child("mdWrap").or_else(|| section.child("mdRef")))
        {
            match attached::fetch(self.layout, from, part) {
                Ok(None) => found.push(description_in(
                    self.mets.document,
                    part,
                    self.mets.edition,
                    self.findings,
                )),
                Ok(Some(Attached::Xml { path, bytes }))
                    if path.is_some() || self.mets.edition == DescriptionRules::Current =>
                {
                    if let Ok(document) =
                        Text::new(path.as_deref().unwrap_or(from), &bytes, self.findings).parse()
                    {
                        found.push(description_in(
                            &document,
                            document.root(),
                            self.mets.edition,
                            self.findings,
                        ));
                    }
                }
                // Reading the statements reports what cannot be read.
                _ => {}
            }
        }
        found.retain(|(description, _)| *description != Description::default());
        found.sort_by_key(|(description, is_mods)| (description.title.main.is_empty(), !is_mods));
        found
            .into_iter()
            .map(|(description, _)| description)
            .reduce(|mut best, next| {
                best.fill_from(next);
                best
            })
    }

    /// The pages that a div is, or else those whose files it points at.
    fn own_pages(&self, div: Node<'a>) -> Vec<usize> {
        let of_files = || {
            self.listed
                .of_div(div)
                .iter()
                .filter_map(|file| self.pages_of_file.get(file))
                .flatten()
                .copied()
                .collect()
        };
        self.pages_of_div
            .get(&div)
            .cloned()
            .unwrap_or_else(of_files)
    }

    /// Without a logical map, the labelled divs that hold pages are the table of contents, from the map that has most.
    fn sections_in_other_maps(&mut self) -> Vec<Section> {
        let is_heading = |div: &Node<'a>| {
            let is_folder = text::listed(&["directory", "folder"], &div.keyword("TYPE"));
            let lies_in_page = div
                .ancestors()
                .any(|above| self.pages_of_div.contains_key(&above));
            (div.attr("LABEL").is_some() || div.attr("DMDID").is_some())
                && !is_folder
                && !lies_in_page
        };
        let tops = self.mets.maps.iter().filter_map(|map| map.child("div"));
        let headings = tops.map(|top| {
            (
                top,
                top.find_all("div")
                    .skip(1)
                    .filter(is_heading)
                    .collect::<Vec<_>>(),
            )
        });
        let Some((top, headings)) = headings
            .max_by_key(|(_, headings)| headings.len())
            .filter(|(_, headings)| !headings.is_empty())
        else {
            return Vec::new();
        };
        let numbers: HashSet<_> = headings
            .into_iter()
            .map(|div| self.mets.number_of(div))
            .collect();
        only_numbered(self.children(top, 1), &numbers)
    }

    fn section(&mut self, div: Node<'a>, default_type: &str) -> Section {
        let sections = self.sections_of(div);
        let files = self.listed.of_div(div);
        let mut pages = div
            .attr("ID")
            .and_then(|id| self.linked.get(id))
            .cloned()
            .unwrap_or_default();
        pages.extend(self.own_pages(div));
        Section {
            number: self.mets.number_of(div),
            kind: allowed_type(div).unwrap_or(default_type).into(),
            label: div.label("LABEL"),
            order_label: div.label("ORDERLABEL"),
            description: self.describe(&sections),
            pointer: pointers::of_div(div),
            content_ids: content_ids(div).collect(),
            pages,
            downloads: files
                .into_iter()
                .filter(|file| {
                    self.listed.files[*file].is_pdf() && !self.pages_of_file.contains_key(file)
                })
                .collect(),
            children: Vec::new(),
        }
    }

    /// `depth` is that of the children. Those beyond the limit follow their parent as its siblings.
    fn children(&mut self, parent: Node<'a>, depth: usize) -> Vec<Section> {
        let mut children = Vec::new();
        for div in parent.all("div") {
            // A page in a logical map is a section only if it has a heading of its own.
            if self.pages_of_div.contains_key(&div)
                && (units::is_declared(div)
                    || (div.attr("LABEL").is_none() && div.attr("DMDID").is_none()))
            {
                continue;
            }
            let may_be_private =
                !self.listed.private_paths.is_empty() && self.listed.of_div(div).is_empty();
            if may_be_private && self.has_nothing_but_private_files(div) {
                continue;
            }
            let mut section = self.section(
                div,
                if div.child("mptr").is_some() {
                    "volume"
                } else {
                    "section"
                },
            );
            if section.pointer.is_none() && points_elsewhere(div) {
                // Goobi leaves the address empty in its working files, and the div is a volume all the same.
                section.pointer = Some(Pointer {
                    href: Some(String::new()),
                    ..Pointer::default()
                });
            }
            section.children = self.children(div, depth + 1);
            if section.pages.is_empty() {
                let below = div.find_all("div").flat_map(|div| self.own_pages(div));
                section.pages = below
                    .chain(
                        section
                            .children
                            .iter()
                            .flat_map(|child| child.pages.clone()),
                    )
                    .collect();
            }
            section.pages.sort_unstable();
            section.pages.dedup();
            self.give_title(&mut section, div);
            if is_layout(div) && section.title().is_none() && section.description.is_none() {
                children.append(&mut section.children);
            } else if depth >= limits::SECTION_DEPTH && !section.children.is_empty() {
                if depth == limits::SECTION_DEPTH {
                    let cause = format!(
                        "sections are nested more than {depth} deep; the deeper ones are listed flat"
                    );
                    self.findings
                        .push(self.mets.document.finding(finding::TOO_DEEP, div, cause));
                }
                let mut deeper = std::mem::take(&mut section.children);
                children.push(section);
                children.append(&mut deeper);
            } else {
                children.push(section);
            }
        }
        children
    }

    fn has_nothing_but_private_files(&self, div: Node<'a>) -> bool {
        let leads_on = |inner: Node| {
            points_elsewhere(inner)
                || inner
                    .attr("ID")
                    .is_some_and(|id| self.linked.contains_key(id))
        };
        div.find_all("fptr").next().is_some()
            && !div.find_all("div").any(leads_on)
            && stands_for_private(self.mets, div)
    }

    /// The DDB wants a title in every dmdSec, and the div's label is one.
    fn give_title(&mut self, section: &mut Section, div: Node<'a>) {
        let label = section
            .label
            .clone()
            .or_else(|| section.order_label.clone());
        let Some(description) = &mut section.description else {
            return;
        };
        if !description.title.main.is_empty() {
            return;
        }
        match label {
            Some(label) => description.title.main = label,
            None => {
                let cause = format!(
                    "a described {} has neither a title nor a label",
                    section.kind.replace('_', " ")
                );
                self.findings.push(self.mets.document.finding(
                    finding::SECTION_UNTITLED,
                    div,
                    cause,
                ));
            }
        }
    }

    /// Fills in a missing title and host from the divs above.
    fn complete(&mut self, description: &mut Description, own: &Section, parents: &mut [Section]) {
        let whole = parents
            .iter()
            .find(|parent| !text::listed(CALENDAR, &parent.kind));
        let whole_title = whole.and_then(Section::title);
        let whole_record = whole.and_then(|whole| whole.description.as_ref()?.record.clone());
        let newspaper = whole
            .filter(|whole| whole.kind == "newspaper")
            .and_then(|whole| whole.description.as_ref());
        let zdb_id = newspaper.and_then(|newspaper| {
            newspaper
                .identifiers
                .iter()
                .find(|id| id.is_of_zdb())
                .cloned()
        });
        let is_pointed_to =
            whole.is_some_and(|whole| whole.pointer.is_some()) && whole_record.is_some();
        if description.host().is_none() && (is_pointed_to || zdb_id.is_some()) {
            description.related.push(Related {
                kind: Relation::Host,
                title: whole_title.clone(),
                record: whole_record.clone(),
                ..Related::default()
            });
        }
        if let Some(host) = description
            .related
            .iter_mut()
            .find(|related| related.kind == Relation::Host)
        {
            host.title = host.title.take().or_else(|| whole_title.clone());
            host.record = host.record.take().or(whole_record);
            if host.zdb_id().is_none() {
                host.identifiers.extend(zdb_id);
            }
            if let Some((pointer, record)) = parents
                .first_mut()
                .and_then(|parent| parent.pointer.as_mut())
                .zip(host.record.as_ref())
            {
                pointer.names.push(id::from_text(&record.value));
            }
        }
        for parent in parents.iter_mut() {
            parent.label = parent.title();
            parent.description = None;
        }
        if !description.title.main.is_empty() {
            return;
        }
        let numbers = description.part.as_ref().map(Part::joined);
        let part = own
            .label
            .clone()
            .or(numbers)
            .or_else(|| own.order_label.clone())
            .or_else(|| Some(description.dates()?.shown()));
        description.title = match description
            .host()
            .and_then(|host| host.title.clone())
            .or(whole_title)
        {
            Some(whole) => Title {
                part_number: part.filter(|part| *part != whole),
                ..Title::plain(whole)
            },
            None => {
                let name = || paths::stem(&self.layout.package.names[0]).to_owned();
                let title = own
                    .label
                    .clone()
                    .or_else(|| self.mets.root.label("LABEL"))
                    .or_else(|| self.mets.root.label("OBJID"))
                    .unwrap_or_else(name);
                self.findings.push(self.mets.document.finding(
                    finding::NO_TITLE,
                    self.mets.root,
                    format!("there is no title, so {title:?} stands in"),
                ));
                Title::plain(title)
            }
        };
    }
}

/// Leaves out the sections that have no pages or another number, and moves their children up.
fn only_numbered(sections: Vec<Section>, numbers: &HashSet<usize>) -> Vec<Section> {
    let kept = |mut section: Section| {
        let children = only_numbered(std::mem::take(&mut section.children), numbers);
        if numbers.contains(&section.number) && !section.pages.is_empty() {
            vec![Section {
                children,
                ..section
            }]
        } else {
            children
        }
    };
    sections.into_iter().flat_map(kept).collect()
}
