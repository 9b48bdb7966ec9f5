//! Descriptions that are lists of fields: Dublin Core, DSpace, EAD and the Web Curator Tool's target.

use super::{mods, names};
use crate::base::links;
use crate::base::text::listed;
use crate::read::document::xml::{self, Element, Node};
use crate::work::{
    Dates, Description, Event, EventKind, ListMerge, Related, Relation, Subject, SubjectKind,
    Title, TypedValue, language,
};

const GOOBI_ACCESS_FIELDS: &[&str] = &[
    "RestrictionOnAccess",
    "AccessStatus",
    "AccessCondition",
    "accessCondition",
];

/// Whether an element is a field of a format that no standard describes. Many institutions have one, and use
/// Dublin Core's words in it without the namespace.
pub fn is_in_local_format(node: Node) -> bool {
    const KNOWN_FORMATS: &[&str] = &[
        "mods",
        "titleInfo",
        "teiHeader",
        "ead",
        "resource",
        "premis",
        "dublincore",
    ];
    let Some(record) = node.parent() else {
        return false;
    };
    let is_at_top = record
        .parent()
        .is_some_and(|above| above.is_root() || listed(&["xmlData", "mdWrap"], above.name()));
    if !is_at_top || listed(KNOWN_FORMATS, record.name()) {
        return false;
    }
    let is_datacite = node.attr("rightsURI").is_some()
        || node.attr("dateType").is_some()
        || node.namespace().contains("datacite");
    !is_datacite && !node.namespace().contains("purl.org/dc/") && local_term(node).is_some()
}

fn local_term(node: Node) -> Option<&'static str> {
    const DESCRIBING: &[&str] = &[
        "abstract",
        "contributor",
        "coverage",
        "creator",
        "date",
        "description",
        "language",
        "publisher",
        "subject",
        "title",
    ];
    let name = if node.name() == "author" {
        "creator"
    } else {
        node.name()
    };
    let qualifier = || [node.keyword("qualifier"), node.keyword("type")].concat();
    let is_qualified = |words: &[&str]| words.iter().any(|word| qualifier().contains(word));
    let is_plain_text = node.elements().next().is_none();
    let says_open = || {
        listed(
            &["public", "open", "openaccess", "free"],
            &xml::keyword(&node.words()),
        )
    };
    match name {
        "date" if is_qualified(&["digiti", "accession", "modif", "captur"]) => None,
        // Nothing says when an embargo ends that has only a start.
        "date" if is_qualified(&["embargostart", "embargobegin"]) => Some("accessrights"),
        "date" if is_qualified(&["embargo"]) => Some("embargo"),
        "accessRights" if is_plain_text && !says_open() => Some("accessrights"),
        "rights" if is_plain_text && is_qualified(&["access"]) && !says_open() => {
            Some("accessrights")
        }
        "rights" if is_plain_text => Some("rights"),
        "available" if is_plain_text && Dates::single(node.words()).years().is_some() => {
            Some("available")
        }
        _ => {
            let term = DESCRIBING.iter().find(|term| **term == name)?;
            node.parent()?.child("title").map(|_| *term)
        }
    }
}

/// The Dublin Core term that an element stands for, in lower case.
pub fn term(node: Node) -> Option<String> {
    let within = |name: &str| node.parent().is_some_and(|parent| parent.name() == name);
    if node.namespace().contains("purl.org/dc/") || within("dublincore") {
        return Some(node.name().to_ascii_lowercase());
    }
    if is_in_local_format(node) {
        return local_term(node).map(str::to_owned);
    }
    Some(match node.name() {
        "field" | "dcvalue" => match (
            node.keyword("element").as_str(),
            node.keyword("qualifier").as_str(),
        ) {
            ("contributor", "author") => "creator".into(),
            (
                _,
                qualifier @ ("alternative" | "abstract" | "issued" | "created" | "accessrights"),
            ) => qualifier.into(),
            ("rights", "access") => "accessrights".into(),
            ("date", "available") => "available".into(),
            (_, qualifier) if qualifier.starts_with("embargo") => "embargo".into(),
            // DSpace's provenance names staff, and its other dates are about the deposit.
            (element, qualifier)
                if qualifier.is_empty()
                    || qualifier == "none"
                    || !listed(&["description", "date"], element) =>
            {
                element.into()
            }
            _ => return None,
        },
        "statement" => xml::keyword(node.attr("propertyURI")?.rsplit('/').next()?),
        "metadata" if listed(GOOBI_ACCESS_FIELDS, node.attr("name")?) => "accessrights".into(),
        "titleproper" | "unittitle" => "title".into(),
        "unitdate" => "created".into(),
        "Name" if within("Target") => "title".into(),
        "Description" if within("Target") => "description".into(),
        "SeedURL" => "seed".into(),
        _ => return None,
    })
}

/// Format 1 also took the whole text of a `dc:record`, which Rosetta puts around its fields, for an identifier.
pub fn record_in_format_1(top: Node) -> Option<TypedValue> {
    let is_record = |node: &Node| match node.name() {
        "metadata" => node.attr("name") == Some("CatalogIDDigital"),
        _ => node.is_element() && term(*node).is_some_and(|term| term == "record"),
    };
    top.descendants()
        .filter(is_record)
        .filter_map(Element::value)
        .next_back()
        .map(|value| TypedValue::new(None, value))
}

/// Whether a field stands within one that lists the work's parts.
fn is_about_a_part(field: Node) -> bool {
    let lists_parts = |above: Node| matches!(above.name(), "hasPart" | "tableOfContents");
    field.ancestors().skip(1).any(lists_parts)
}

pub fn read(top: Node) -> Description {
    let mut description = Description::default();
    let mut event = Event {
        kind: EventKind::Publication,
        ..Event::default()
    };
    let of_work =
        xml::public_nodes(top).filter(|node| node.is_element() && !is_about_a_part(*node));
    for field in of_work.filter_map(Field::of) {
        match field.term.as_str() {
            "publisher" | "place" | "edition" | "issued" | "date" | "created"
            | "datecopyrighted" => add_to_event(&mut event, field),
            // DSpace's date of this name is that of the deposit.
            "available" if !listed(&["field", "dcvalue"], field.node.name()) => {
                add_to_event(&mut event, field)
            }
            "title" | "alternative" | "subtitle" => add_title(&mut description, field),
            _ => add_field(&mut description, field),
        }
    }
    if event.issued.is_some() || event.created.is_some() {
        event.other = None;
    }
    description.add_event(event, ListMerge::Join);
    description
}

/// An element that stands for a term and has a value.
struct Field<'a> {
    node: Node<'a>,
    term: String,
    value: String,
    language: Option<String>,
}

impl<'a> Field<'a> {
    fn of(node: Node<'a>) -> Option<Self> {
        let term = term(node)?;
        let value = node.value_of("name").or_else(|| node.value())?;
        let language = node.attr("lang").and_then(language::code);
        Some(Self {
            node,
            term,
            value,
            language,
        })
    }
}

fn add_to_event(event: &mut Event, Field { term, value, .. }: Field) {
    match term.as_str() {
        "publisher" => event.publishers.push(value),
        "place" => event.places.push(value),
        "edition" => event.edition = Some(value),
        "issued" => event.issued = Some(Dates::single(value)),
        "date" if event.issued.is_none() => event.issued = Some(Dates::single(value)),
        "created" if event.created.is_none() => event.created = Some(Dates::single(value)),
        "available" => event.other = Some(Dates::single(value)),
        "datecopyrighted" => event.copyright = Some(Dates::single(value)),
        _ => {}
    }
}

fn add_title(description: &mut Description, field: Field) {
    let mut title = Title {
        language: field.language,
        ..Title::plain(field.value)
    };
    match field.term.as_str() {
        "subtitle" => description.title.subtitle = Some(title.main),
        "title" if description.title.main.is_empty() => description.title = title,
        _ if title.main == description.title.main => {}
        // A finding aid has a title for every item in it.
        _ if field.node.name() == "unittitle" => {}
        _ => {
            title.kind = Some("alternative".into());
            description.other_titles.push(title);
        }
    }
}

fn add_field(description: &mut Description, field: Field) {
    let Field {
        node,
        term,
        value,
        language,
    } = field;
    let name = |value: &str, role: &str| names::from_text(value, None, vec![role.into()]);
    let subject = |kind, value| Subject {
        kind,
        value,
        uri: None,
    };
    let untyped = |value| TypedValue {
        kind: None,
        value,
        language,
    };
    let subjects = &mut description.subjects;
    match term.as_str() {
        "creator" => description.names.push(name(&value, "cre")),
        "contributor" => description.names.push(name(&value, "ctb")),
        "description" | "abstract"
            if node.elements().all(|child| child.name() == "valueString") =>
        {
            description.abstracts.push(untyped(value));
        }
        "subject" => subjects.push(subject(SubjectKind::Topic, value)),
        "spatial" | "coverage" => subjects.push(subject(SubjectKind::Geographic, value)),
        "temporal" => subjects.push(subject(SubjectKind::Temporal, value)),
        "note" => description
            .notes
            .push(mods::note(TypedValue::new(None, value))),
        "tableofcontents" => description.contents.push(value),
        "ispartof" if !value.contains("://") => description.related.push(Related {
            kind: Relation::Series,
            title: Some(value),
            ..Related::default()
        }),
        "type" => match resource_type(&value) {
            Some(kind) => description.resource_type = Some(kind.into()),
            None => description.genres.push(untyped(value)),
        },
        "seed" => {
            let kind = node.parent().and_then(|seed| seed.value_of("SeedType"));
            let is_primary = kind.is_some_and(|kind| kind.eq_ignore_ascii_case("primary"));
            let at = if is_primary {
                0
            } else {
                description.live_urls.len()
            };
            description
                .live_urls
                .splice(at..at, links::public_url(&value));
        }
        "extent" => description.extents.push(value),
        "language" => {
            if let Some(code) = language::code(&value) {
                description.languages.push(TypedValue::new(None, code));
            }
        }
        "identifier" => description.identifiers.push(mods::identifier(None, value)),
        _ => {}
    }
}

/// MODS's word for a term of the DCMI Type Vocabulary.
fn resource_type(term: &str) -> Option<&'static str> {
    Some(match xml::keyword(term).as_str() {
        "text" => "text",
        "image" | "stillimage" => "still image",
        "movingimage" | "video" => "moving image",
        "sound" | "audio" => "sound recording",
        "software" | "interactiveresource" => "software, multimedia",
        "physicalobject" => "three dimensional object",
        _ => return None,
    })
}
