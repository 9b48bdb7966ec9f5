//! Descriptions that are lists of fields: Dublin Core, DSpace, EAD and MARC.

use super::{mods, names};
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

/// The Dublin Core term that an element stands for, in lower case.
pub fn term(node: Node) -> Option<String> {
    let within = |name: &str| node.parent().is_some_and(|parent| parent.name() == name);
    if node.namespace().contains("purl.org/dc/") || within("dublincore") {
        return Some(node.name().to_ascii_lowercase());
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
        "subfield" => match (node.parent()?.attr("tag")?, node.attr("code")?) {
            ("245", "a") => "title",
            ("245", "b") => "subtitle",
            ("100" | "110", "a") => "creator",
            ("700" | "710", "a") => "contributor",
            ("250", "a") => "edition",
            ("260" | "264", "a") => "place",
            ("260" | "264", "b") => "publisher",
            ("260" | "264", "c") => "date",
            ("300", "a") => "extent",
            ("041", "a") => "language",
            ("490", "a") => "ispartof",
            ("500", "a") => "note",
            ("650", "a") => "subject",
            _ => return None,
        }
        .into(),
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
    let fields = of_work.filter_map(|node| Some((node, term(node)?)));
    for (node, term) in fields {
        let Some(value) = node.value() else { continue };
        let language = node.attr("lang").and_then(language::code);
        // MARC keeps the punctuation that stands between its fields.
        let value = if node.name() == "subfield" {
            value.trim_end_matches([' ', ',', ':', ';', '/']).into()
        } else {
            value
        };
        let single = |value| Some(Dates::single(value));
        let subject = |kind, value| Subject {
            kind,
            value,
            uri: None,
        };
        match term.as_str() {
            "title" if description.title.main.is_empty() => {
                description.title = Title {
                    language,
                    ..Title::plain(value)
                }
            }
            // A finding aid has a title for every item in it.
            "title" | "alternative" if node.name() != "unittitle" => {
                description.other_titles.push(Title {
                    kind: Some("alternative".into()),
                    language,
                    ..Title::plain(value)
                });
            }
            "creator" => description
                .names
                .push(names::from_text(&value, None, vec!["cre".into()])),
            "contributor" => {
                description
                    .names
                    .push(names::from_text(&value, None, vec!["ctb".into()]))
            }
            "description" | "abstract"
                if node.elements().all(|child| child.name() == "valueString") =>
            {
                description.abstracts.push(TypedValue {
                    kind: None,
                    value,
                    language,
                });
            }
            "subject" => description
                .subjects
                .push(subject(SubjectKind::Topic, value)),
            "spatial" | "coverage" => description
                .subjects
                .push(subject(SubjectKind::Geographic, value)),
            "temporal" => description
                .subjects
                .push(subject(SubjectKind::Temporal, value)),
            "publisher" => event.publishers.push(value),
            "issued" => event.issued = single(value),
            "date" => event.issued = event.issued.take().or(single(value)),
            "created" => event.created = event.created.take().or(single(value)),
            "datecopyrighted" => event.copyright = single(value),
            "subtitle" => description.title.subtitle = Some(value),
            "place" => event.places.push(value),
            "edition" => event.edition = Some(value),
            "note" => description
                .notes
                .push(mods::note(TypedValue::new(None, value))),
            "tableofcontents" => description.contents.push(value),
            "ispartof" if !value.contains("://") => {
                description.related.push(Related {
                    kind: Relation::Series,
                    title: Some(value),
                    ..Related::default()
                });
            }
            "type" => match resource_type(&value) {
                Some(kind) => description.resource_type = Some(kind.into()),
                None => description.genres.push(TypedValue {
                    kind: None,
                    value,
                    language,
                }),
            },
            "extent" => description.extents.push(value),
            "language" => description
                .languages
                .extend(language::code(&value).map(|code| TypedValue::new(None, code))),
            "identifier" => description.identifiers.push(mods::identifier(None, value)),
            _ => {}
        }
    }
    description.add_event(event, ListMerge::Join);
    description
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
