//! MODS, brought to the rules of the DFG-Viewer and the DDB.

use super::{names, numbering};
use crate::base::finding::{self, Finding};
use crate::base::links;
use crate::base::text::listed;
use crate::read::document::xml::{Document, Element, Node};
use crate::work::{
    Cartographics, Dates, Description, Event, EventKind, ListMerge, Part, Related, Relation,
    Subject, SubjectKind, Title, TypedValue, is_default, language,
};

pub const RESOURCE_TYPES: [&str; 11] = [
    "text",
    "cartographic",
    "notated music",
    "sound recording",
    "sound recording-musical",
    "sound recording-nonmusical",
    "still image",
    "moving image",
    "three dimensional object",
    "software, multimedia",
    "mixed material",
];

/// The commoner of the note types that the DDB accepts. Other notes keep their type as a label in the text.
const NOTE_TYPES: &[&str] = &[
    "acquisition",
    "action",
    "additional physical form",
    "admin",
    "bibliographic history",
    "bibliography",
    "biographical/historical",
    "citation/reference",
    "condition",
    "content",
    "creation/production credits",
    "date",
    "date/sequential designation",
    "exhibitions",
    "funding",
    "handwritten",
    "language",
    "numbering",
    "original location",
    "original version",
    "ownership",
    "performers",
    "preferred citation",
    "publications",
    "reproduction",
    "source characteristics",
    "source note",
    "statement of responsibility",
    "system details",
    "thesis",
    "venue",
    "version identification",
];

fn language_of(node: Node) -> Option<String> {
    node.attr("lang").and_then(language::code)
}

fn typed<'a>(
    parent: Node<'a>,
    name: &'static str,
    attribute: &'static str,
) -> impl Iterator<Item = TypedValue> + use<'a> {
    parent.all(name).filter_map(move |node| {
        Some(TypedValue {
            kind: node.label(attribute),
            value: node.value()?,
            language: language_of(node),
        })
    })
}

/// An abstract without a type may say by its label that it lists the contents.
fn summary(node: Node) -> Option<TypedValue> {
    let label = node.keyword("displayLabel");
    let is_of_contents =
        label.contains("content") || (label.contains("inhalt") && label != "inhaltsangabe");
    let kind = node
        .label("type")
        .or_else(|| is_of_contents.then(|| "content".into()));
    Some(TypedValue {
        kind,
        value: node.value()?,
        language: language_of(node),
    })
}

fn identifiers(parent: Node) -> Vec<TypedValue> {
    let valid = parent
        .all("identifier")
        .filter(|node| node.attr("invalid").is_none());
    valid
        .filter_map(|node| Some(identifier(node.label("type").as_deref(), node.value()?)))
        .collect()
}

pub fn identifier(kind: Option<&str>, value: String) -> TypedValue {
    let by_form = [
        ("urn:", "urn"),
        ("doi:", "doi"),
        ("10.", "doi"),
        ("http", "uri"),
    ]
    .into_iter()
    .find(|(start, _)| value.starts_with(start));
    TypedValue::new(
        kind.or(by_form.map(|(_, kind)| kind)).or(Some("local")),
        value,
    )
}

fn record(parent: Node) -> Option<TypedValue> {
    parent
        .all("recordInfo")
        .flat_map(|info| typed(info, "recordIdentifier", "source"))
        .next()
}

pub fn read(document: &Document, mods: Node, findings: &mut Vec<Finding>) -> Description {
    let mut description = simple_fields(mods);
    add_titles(&mut description, mods);
    for node in mods.all("originInfo") {
        description.add_event(event(node), ListMerge::Join);
    }
    let elsewhere = date_elsewhere(mods, description.part.as_ref());
    let says_more = |known: &Dates| {
        elsewhere
            .issued
            .as_ref()
            .is_some_and(|date| date.says_more_than(known))
    };
    if description.dates().is_none_or(says_more) {
        description.add_event(elsewhere, ListMerge::KeepKnown);
    }
    add_related(&mut description, mods);
    let mut dropped = |node: Node, what: &str| {
        let cause = format!("{:?} is not {what}", node.words());
        findings.push(document.finding(finding::VALUE_DROPPED, node, cause));
    };
    for node in mods.all("language") {
        let languages = languages(node);
        if languages.is_empty() && node.value_of("languageTerm").is_some() {
            dropped(node, "an ISO 639 language");
        }
        for language in languages {
            let known = &mut description.languages;
            if known.iter().all(|known| known.value != language.value) {
                known.push(language);
            }
        }
    }
    for node in inside(mods, "location", "url").filter(|node| node.value().is_some()) {
        match (node.keyword("displayLabel").as_str(), public_url(node)) {
            ("liveweb", Some(url)) => description.live_urls.push(url),
            ("archived", Some(url)) => description.archived_urls.push(url),
            (_, None) => dropped(node, "a public http URL"),
            _ => {}
        }
    }
    description
}

fn inside<'a>(
    mods: Node<'a>,
    outer: &'static str,
    inner: &'static str,
) -> impl Iterator<Item = Node<'a>> {
    mods.all(outer).flat_map(move |node| node.all(inner))
}

fn hosts<'a>(mods: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    mods.all("relatedItem")
        .filter(|related| related.keyword("type") == "host")
}

/// The fields that depend on no other.
fn simple_fields(mods: Node) -> Description {
    const DIGITAL_ORIGINS: &[&str] = &[
        "born digital",
        "reformatted digital",
        "digitized microfilm",
        "digitized other analog",
    ];
    // The DDB refuses an extent that describes the digital copy.
    let is_of_original = |extent: &String| {
        let extent = extent.to_lowercase();
        !extent.contains("online") && !extent.contains("electronic")
    };
    let with_notes = [mods].into_iter().chain(mods.all("physicalDescription"));
    Description {
        names: names::all_in_mods(mods),
        resource_type: mods
            .values("typeOfResource")
            .map(|kind| kind.to_lowercase())
            .find(|kind| RESOURCE_TYPES.contains(&kind.as_str())),
        genres: typed(mods, "genre", "authority").collect(),
        forms: mods
            .all("physicalDescription")
            .flat_map(|node| typed(node, "form", "authority"))
            .collect(),
        extents: inside(mods, "physicalDescription", "extent")
            .filter_map(Element::value)
            .filter(is_of_original)
            .collect(),
        digital_origin: inside(mods, "physicalDescription", "digitalOrigin")
            .map(|node| node.words().to_lowercase())
            .find(|origin| listed(DIGITAL_ORIGINS, origin)),
        abstracts: mods.all("abstract").filter_map(summary).collect(),
        notes: with_notes
            .flat_map(|node| typed(node, "note", "type"))
            .map(note)
            .collect(),
        contents: mods.values("tableOfContents").collect(),
        places: inside(mods, "subject", "hierarchicalGeographic")
            .map(place)
            .filter(|levels| !levels.is_empty())
            .collect(),
        maps: inside(mods, "subject", "cartographics")
            .filter_map(cartographics)
            .collect(),
        subjects: mods.all("subject").flat_map(subjects).collect(),
        classifications: typed(mods, "classification", "authority").collect(),
        part: part_of_work(mods),
        identifiers: identifiers(mods),
        holder: inside(mods, "location", "physicalLocation").find_map(Element::value),
        shelfmark: mods
            .all("location")
            .find_map(|location| location.find_value("shelfLocator")),
        record: record(mods),
        ..Description::default()
    }
}

/// The main title is the first without a type, or else the first of all.
fn add_titles(description: &mut Description, mods: Node) {
    let mut titles: Vec<_> = mods.all("titleInfo").filter_map(title).collect();
    if titles.is_empty() {
        return;
    }
    let main = titles.iter().position(|title| title.kind.is_none());
    description.title = titles.remove(main.unwrap_or(0));
    description.title.kind = None;
    for title in &mut titles {
        title.kind.get_or_insert_with(|| "alternative".into());
    }
    description.other_titles = titles;
}

fn add_related(description: &mut Description, mods: Node) {
    for related in mods.all("relatedItem").filter_map(related) {
        if related.kind == Relation::Host && description.host().is_some() {
            description.further_hosts.push(related);
        } else {
            description.related.push(related);
        }
    }
    let hosts_of_hosts = hosts(mods)
        .flat_map(|host| host.all("relatedItem"))
        .filter_map(related)
        .filter(|item| item.kind == Relation::Host);
    description.further_hosts.extend(hosts_of_hosts);
}

/// The codes in one `language` element, each typed by its script.
fn languages(node: Node) -> Vec<TypedValue> {
    let script = node.values("scriptTerm").find(|script| script.len() == 4);
    let mut languages = Vec::new();
    for terms in node.values("languageTerm") {
        for code in terms.split([',', ';']).filter_map(language::code) {
            languages.push(TypedValue::new(script.as_deref(), code));
        }
    }
    languages
}

/// The live URLs in a dmdSec, also those that are not to be shown. A related item's are another work's.
pub fn all_live_urls(section: Node) -> Vec<String> {
    let is_own = |url: &Node| !url.ancestors().any(|above| above.name() == "relatedItem");
    section
        .descendants()
        .filter(|node| node.name() == "url" && node.keyword("displayLabel") == "liveweb")
        .filter(is_own)
        .filter_map(public_url)
        .collect()
}

/// The identifiers of each host in a dmdSec and of each host of those, also where they are not to be shown.
pub fn all_hosts(section: Node) -> Vec<Vec<String>> {
    let is_item = |node: &Node| node.name() == "relatedItem";
    let is_above_work = |item: &Node| {
        let mut items = item.ancestors().filter(is_item);
        items.all(|item| item.keyword("type") == "host")
    };
    let identifiers_of = |host: Node| {
        let record = record(host).map(|record| record.value);
        let others = host
            .children()
            .filter(|node| node.name() == "identifier" && node.attr("invalid").is_none())
            .filter_map(Element::value);
        record.into_iter().chain(others).collect()
    };
    section
        .descendants()
        .filter(is_item)
        .filter(is_above_work)
        .map(identifiers_of)
        .collect()
}

/// Cataloguers often leave out the scheme of a live site.
fn public_url(node: Node) -> Option<String> {
    let written = node.words();
    let is_live = node.keyword("displayLabel") == "liveweb";
    let begins_with_host = written
        .split('/')
        .next()
        .is_some_and(|host| host.contains('.') && !host.contains([':', ' ', '@']));
    match links::public_url(&written) {
        None if written.starts_with("www.") || (is_live && begins_with_host) => {
            links::public_url(&format!("http://{written}"))
        }
        url => url,
    }
}

/// A volume may be dated only in its `part`, and a digital copy only by its original.
fn date_elsewhere(mods: Node, own_part: Option<&Part>) -> Event {
    let related = |kind| {
        mods.all("relatedItem")
            .filter(move |related| related.keyword("type") == kind)
    };
    let parts = mods
        .all("part")
        .chain(related("host").flat_map(|host| host.all("part")));
    let of_part = parts
        .filter_map(|part| {
            dates(part, "date").or_else(|| numbering::read(&part.value_of("text")?).year)
        })
        .map(|dates| Event {
            issued: Some(dates),
            ..Event::default()
        });
    let of_original = related("original")
        .flat_map(|original| original.all("originInfo"))
        .map(event);
    // An article appeared with its issue. A volume's host may have begun long before it.
    let is_article = own_part.is_some_and(|part| part.first_page.is_some());
    let mut of_issue = Vec::new();
    if is_article {
        let issued = hosts(mods)
            .flat_map(|host| host.all("originInfo"))
            .filter_map(|origin| dates(origin, "dateIssued"));
        for date in issued.filter(|date| {
            date.years()
                .is_some_and(|years| years.last == Some(years.first))
        }) {
            of_issue.push(Event {
                issued: Some(date),
                ..Event::default()
            });
        }
    }
    of_part
        .chain(of_original)
        .chain(of_issue)
        .find(|event| event.issued.is_some() || event.created.is_some())
        .unwrap_or_default()
}

fn title(info: Node) -> Option<Title> {
    let main = info.all("title").find(|title| title.value().is_some())?;
    let joined = |name| {
        Some(info.values(name).collect::<Vec<_>>().join(". ")).filter(|text| !text.is_empty())
    };
    let kind = info.label("type").map(|kind| {
        if listed(&["abbreviated", "translated", "uniform"], &kind) {
            kind
        } else {
            "alternative".into()
        }
    });
    Some(Title {
        kind,
        non_sort: info.value_of("nonSort"),
        main: main.words(),
        subtitle: joined("subTitle"),
        part_number: joined("partNumber"),
        part_name: joined("partName"),
        language: language_of(main).or_else(|| language_of(info)),
    })
}

pub fn note(note: TypedValue) -> TypedValue {
    match note.kind() {
        Some(kind) if NOTE_TYPES.contains(&kind) => note,
        Some(kind) => TypedValue::new(Some("content"), format!("{kind}: {}", note.value)),
        None => TypedValue::new(Some("content"), note.value),
    }
}

fn subjects<'a>(subject: Node<'a>) -> impl Iterator<Item = Subject> + use<'a> {
    subject.elements().filter_map(move |node| {
        let (kind, value) = match node.name() {
            "name" => (SubjectKind::Topic, names::from_mods(node)?.display),
            "titleInfo" => (SubjectKind::Topic, title(node)?.full()),
            element => (SubjectKind::by_word(element)?, node.value()?),
        };
        let uri = node.attr("valueURI").or_else(|| subject.attr("valueURI"));
        let uri = uri.and_then(|uri| {
            if uri.contains("d-nb.info/gnd") {
                names::gnd_uri(uri)
            } else {
                links::public_url(uri)
            }
        });
        Some(Subject { kind, value, uri })
    })
}

fn place(hierarchy: Node) -> Vec<TypedValue> {
    const LEVELS: &[&str] = &[
        "extraterrestrialArea",
        "continent",
        "country",
        "province",
        "region",
        "state",
        "territory",
        "county",
        "city",
        "citySection",
        "island",
        "area",
    ];
    let level = |node: Node| {
        Some(TypedValue::new(
            Some(if listed(LEVELS, node.name()) {
                node.name()
            } else {
                "area"
            }),
            node.value()?,
        ))
    };
    hierarchy.elements().filter_map(level).collect()
}

fn cartographics(node: Node) -> Option<Cartographics> {
    let scale = node.value_of("scale");
    let projection = node.value_of("projection");
    Some(Cartographics {
        scale,
        projection,
        coordinates: node.values("coordinates").collect(),
    })
    .filter(|map| !is_default(map))
}

fn part(node: Node) -> Option<Part> {
    let mut numbers: Vec<_> = node
        .all("detail")
        .filter_map(|detail| {
            Some(TypedValue::new(
                detail.attr("type"),
                detail
                    .value_of("number")
                    .or_else(|| detail.value_of("caption"))?,
            ))
        })
        .collect();
    numbers.dedup_by(|a, b| a.kind == b.kind);
    let [first_page, last_page] = node.all("extent").find_map(page_range).unwrap_or_default();
    if numbers.is_empty() && first_page.is_none() {
        return node
            .value_of("text")
            .map(|text| numbering::read(&text).part);
    }
    Some(Part {
        order: node.attr("order").and_then(|order| order.parse().ok()),
        numbers,
        first_page,
        last_page,
    })
}

/// The first and the last page of a part's `extent`, which may also give them as `45-67`.
fn page_range(extent: Node) -> Option<[Option<String>; 2]> {
    if !listed(&["", "page", "pages", "seiten"], &extent.keyword("unit")) {
        return None;
    }
    if let Some(first) = extent.value_of("start") {
        return Some([Some(first), extent.value_of("end")]);
    }
    Some(numbering::pages_in(&extent.value_of("list")?))
}

/// A work's numbers and its pages may stand in different parts, and in its host's.
fn part_of_work(mods: Node) -> Option<Part> {
    let of_hosts = hosts(mods).flat_map(|host| host.all("part"));
    let parts: Vec<_> = mods.all("part").chain(of_hosts).filter_map(part).collect();
    let numbered = parts.iter().find(|part| !part.numbers.is_empty());
    // Without numbers or a host, the pages are those of something that the description is not about.
    if numbered.is_none() && hosts(mods).next().is_none() {
        return None;
    }
    let mut joined = numbered.or(parts.first())?.clone();
    if joined.issue().is_none()
        && let Some(issue) = parts.iter().find_map(Part::issue)
    {
        joined.numbers.push(TypedValue::new(Some("issue"), issue));
    }
    if let Some(paged) = parts.iter().find(|part| part.first_page.is_some()) {
        joined.first_page.clone_from(&paged.first_page);
        joined.last_page.clone_from(&paged.last_page);
    }
    Some(joined)
}

fn related(node: Node) -> Option<Related> {
    let kind = Relation::by_word(&node.label("type")?)?;
    let title = node
        .find_all("titleInfo")
        .find_map(title)
        .map(|title| title.full());
    let part = if kind == Relation::Series {
        node.all("part")
            .filter_map(part)
            .find(|part| !part.numbers.is_empty())
    } else {
        None
    };
    let related = Related {
        title,
        record: record(node),
        identifiers: identifiers(node),
        part,
        kind,
    };
    let is_named = related.title.is_some()
        || (related.kind != Relation::Series
            && (related.record.is_some() || !related.identifiers.is_empty()));
    is_named.then_some(related)
}

/// The DDB allows one date of a kind, or one span. A text beside an encoded date is kept for readers.
fn dates(origin: Node, name: &'static str) -> Option<Dates> {
    let given = || origin.all(name).filter(|date| date.value().is_some());
    let is_encoded =
        |date: &Node| date.attr("encoding").is_some() || date.attr("keyDate").is_some();
    let at = |point: &str| {
        let at_point = given().filter(|date| date.keyword("point") == point);
        at_point
            .min_by_key(|date| (date.attr("keyDate").is_none(), !is_encoded(date)))
            .map(Element::words)
    };
    let mut dates = match (at("start"), at(""), at("end")) {
        (None, single, None) => Dates::single(single?),
        (start, single, end) => {
            let own = single.clone().map(Dates::single);
            let run = Dates::span(start.or(single), end);
            // An issue's record may have its own date beside the coded run of its serial.
            match own {
                Some(own) if own.says_more_than(&run) && own.single != run.start => own,
                _ => run,
            }
        }
    };
    let written = given()
        .find(|date| !is_encoded(date) && date.attr("point").is_none())
        .map(Element::words);
    dates.written = written.filter(|text| {
        ![&dates.single, &dates.start]
            .iter()
            .any(|date| date.as_ref() == Some(text))
    });
    Some(dates)
}

fn event(node: Node) -> Event {
    let edition = node.value_of("edition");
    let issued = dates(node, "dateIssued");
    let created = dates(node, "dateCreated");
    let captured = dates(node, "dateCaptured");
    let kind = match node.keyword("eventType").as_str() {
        _ if edition.as_deref() == Some("[Electronic ed.]") => EventKind::Digitization,
        "digitization" | "digitisation" => EventKind::Digitization,
        "" if captured.is_some() && issued.is_none() && created.is_none() => {
            EventKind::Digitization
        }
        "" if created.is_some() && issued.is_none() => EventKind::Production,
        "production" => EventKind::Production,
        "" | "publication" => EventKind::Publication,
        word => EventKind::Other(word.into()),
    };
    let places = node
        .all("place")
        .flat_map(|place| {
            place
                .all("placeTerm")
                .chain(place.elements().next().is_none().then_some(place))
        })
        .filter(|term| term.keyword("type") != "code")
        .filter_map(Element::value);
    let agents = node
        .all("agent")
        .filter_map(|agent| agent.value_of("namePart"));
    let issued = issued.map(|issued| Dates {
        written: issued.written.or_else(|| node.value_of("displayDate")),
        ..issued
    });
    Event {
        kind,
        places: places.collect(),
        publishers: node.values("publisher").chain(agents).collect(),
        edition,
        issued,
        created,
        copyright: dates(node, "copyrightDate"),
        other: dates(node, "dateOther"),
        captured,
    }
}
