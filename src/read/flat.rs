//! Descriptions that are lists of fields: Dublin Core, DSpace, Kitodo's and Goobi's working files, TEI, EAD and MARC.

use std::fmt::Write;

use quick_xml::escape::escape;

use super::xml::{self, Element, Node};
use super::{mods, names};
use crate::text::listed;
use crate::work::{Dates, Description, Event, EventKind, Subject, SubjectKind, Title, Typed, language};

/// The Dublin Core term that an element stands for, in lower case.
pub fn term(node: Node) -> Option<String> {
    let within = |name: &str| node.parent().is_some_and(|parent| parent.name() == name);
    if node.namespace().contains("purl.org/dc/") || within("dublincore") {
        return Some(node.name().to_ascii_lowercase());
    }
    Some(match node.name() {
        "field" | "dcvalue" => match (node.keyword("element").as_str(), node.keyword("qualifier").as_str()) {
            ("contributor", "author") => "creator".into(),
            (_, qualifier @ ("alternative" | "abstract" | "issued" | "created" | "accessrights")) => qualifier.into(),
            ("rights", "access") => "accessrights".into(),
            ("date", "available") => "available".into(),
            (_, qualifier) if qualifier.starts_with("embargo") => "embargo".into(),
            // DSpace's provenance names staff, and its other dates are about the deposit.
            (element, qualifier)
                if qualifier.is_empty() || qualifier == "none" || !listed(&["description", "date"], element) =>
            {
                element.into()
            }
            _ => return None,
        },
        "statement" => xml::keyword(node.attr("propertyURI")?.rsplit('/').next()?),
        "metadata" => match node.attr("name")? {
            "TitleDocMain" => "title",
            "Author" => "creator",
            "PublisherName" => "publisher",
            "PublicationYear" => "issued",
            "DocLanguage" => "language",
            "CatalogIDDigital" => "record",
            "RestrictionOnAccess" | "AccessStatus" | "AccessCondition" | "accessCondition" => "accessrights",
            _ => return None,
        }
        .into(),
        "title" if within("titleStmt") => "title".into(),
        "author" if within("titleStmt") => "creator".into(),
        "titleproper" | "unittitle" => "title".into(),
        "subfield" if node.attr("code") == Some("a") => match node.parent()?.attr("tag")? {
            "245" => "title".into(),
            "100" => "creator".into(),
            _ => return None,
        },
        _ => return None,
    })
}

pub fn read(top: Node) -> Description {
    let mut description = Description::default();
    let mut event = Event { kind: EventKind::Publication, ..Event::default() };
    let fields = xml::public_nodes(top).filter(Node::is_element).filter_map(|node| Some((node, term(node)?)));
    for (node, term) in fields {
        let Some(value) = node.value() else { continue };
        let language = node.attr("lang").and_then(language::code);
        let single = |value| Some(Dates { single: Some(value), ..Dates::default() });
        let subject = |kind, value| Subject { kind, value, uri: None };
        match term.as_str() {
            "title" if description.title.main.is_empty() => {
                description.title = Title { language, ..Title::plain(value) }
            }
            // A finding aid has a title for every item in it.
            "title" | "alternative" if node.name() != "unittitle" => {
                description.other_titles.push(Title {
                    kind: Some("alternative".into()),
                    language,
                    ..Title::plain(value)
                });
            }
            "creator" => description.names.push(names::from_text(&value, None, vec!["cre".into()])),
            "contributor" => description.names.push(names::from_text(&value, None, vec!["ctb".into()])),
            "description" | "abstract" if node.elements().all(|child| child.name() == "valueString") => {
                description.abstracts.push(Typed { kind: None, value, language });
            }
            "subject" => description.subjects.push(subject(SubjectKind::Topic, value)),
            "spatial" => description.subjects.push(subject(SubjectKind::Geographic, value)),
            "temporal" => description.subjects.push(subject(SubjectKind::Temporal, value)),
            "publisher" => event.publishers.push(value),
            "issued" => event.issued = single(value),
            "date" => event.issued = event.issued.take().or(single(value)),
            "created" => event.created = single(value),
            "type" => match resource_type(&value) {
                Some(kind) => description.resource_type = Some(kind.into()),
                None => description.genres.push(Typed { kind: None, value, language }),
            },
            "extent" => description.extents.push(value),
            "language" => description.languages.extend(language::code(&value).map(|code| Typed::new(None, code))),
            "identifier" => description.identifiers.push(mods::identifier(None, value)),
            "record" => description.record = Some(Typed::new(None, value)),
            _ => {}
        }
    }
    if event.issued.is_some() || event.created.is_some() || !event.publishers.is_empty() {
        description.events.push(event);
    }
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

/// A TEI header as XML that stands on its own. `xml:id`s are left out, since they could clash within an OAI-PMH page.
pub fn tei_copy(header: Node) -> String {
    fn copy(node: Node, outer: &str, out: &mut String) {
        if node.is_text() {
            return out.push_str(&escape(node.text().unwrap_or_default()));
        }
        // A validator would hold embedded MODS or METS to its schema.
        if !node.is_element() || xml::is_private(node) || (!outer.is_empty() && node.namespace() != outer) {
            return;
        }
        let _ = write!(out, "<{}", node.name());
        if outer.is_empty() {
            out.push_str(" xmlns=\"http://www.tei-c.org/ns/1.0\"");
        }
        for attribute in node.attributes().filter(|attribute| attribute.namespace().is_none()) {
            let _ = write!(out, " {}=\"{}\"", attribute.name(), escape(attribute.value()));
        }
        out.push('>');
        let inner = if node.namespace().is_empty() { outer } else { node.namespace() };
        node.children().for_each(|child| copy(child, inner, out));
        let _ = write!(out, "</{}>", node.name());
    }
    let mut out = String::new();
    copy(header, "", &mut out);
    out
}
