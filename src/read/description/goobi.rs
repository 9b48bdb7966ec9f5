//! The fields that Goobi and Kitodo keep in their working files, by the names of their usual rulesets.

use super::{mods, names};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{
    Dates, Description, Event, ListMerge, Name, Part, Subject, Title, TypedValue, language,
};

/// Fields within a group or a person are read with it.
fn fields<'a>(top: Node<'a>) -> impl Iterator<Item = (&'a str, Node<'a>)> {
    let is_field = |node: &Node| ["metadata", "metadataGroup"].contains(&node.name());
    let outermost = xml::public_nodes(top)
        .filter(move |node| is_field(node) && !node.parent().is_some_and(|above| is_field(&above)));
    outermost.filter_map(|node| Some((node.attr("name")?, node)))
}

pub fn has_fields(top: Node) -> bool {
    fields(top).next().is_some()
}

/// Goobi names a person's field by the role and has elements for the name's parts. Kitodo has a group of fields.
fn person(field: &str, node: Node) -> Option<Name> {
    let part = |element, name: &str| {
        let in_group = || {
            node.all("metadata")
                .find(|inner| inner.keyword("name") == name)?
                .value()
        };
        node.value_of(element).or_else(in_group)
    };
    let parts: Vec<_> = [part("lastName", "lastname"), part("firstName", "firstname")]
        .into_iter()
        .flatten()
        .collect();
    let is_body = node.keyword("type") == "corporate";
    let written = Some(parts.join(", "))
        .filter(|name| !name.is_empty())
        .or_else(|| node.value_of("displayName"));
    let written = match written.or_else(|| node.value_of("mainName")) {
        Some(written) => written,
        None if field == "Author" => node.value()?,
        None => return None,
    };
    let role = part("role", "rolecode")
        .and_then(|code| names::role_code(&code, true))
        .or_else(|| names::role_code(field, false));
    let mut name = names::from_text(
        &written,
        is_body.then_some("corporate"),
        Vec::from_iter(role),
    );
    name.gnd = node
        .value_of("authorityValue")
        .and_then(|uri| names::gnd_uri(&uri));
    Some(name)
}

pub fn read(top: Node) -> Description {
    let mut description = Description::default();
    let mut event = Event::default();
    let mut subtitle = None;
    let mut numbers = Vec::new();
    let mut order = None;
    for (field, node) in fields(top) {
        if let Some(name) = person(field, node) {
            description.names.push(name);
            continue;
        }
        if node.elements().next().is_some() {
            continue;
        }
        let Some(value) = node.value() else { continue };
        match field {
            "TitleDocMain" if description.title.main.is_empty() => {
                description.title = Title::plain(value)
            }
            "TitleDocMain" | "TitleDocParallel" | "TitleOther" => {
                description.other_titles.push(Title {
                    kind: Some("alternative".into()),
                    ..Title::plain(value)
                });
            }
            "TitleDocSub1" | "TitleDocSub" => subtitle = subtitle.or(Some(value)),
            "PlaceOfPublication" => event.places.push(value),
            "PublisherName" => event.publishers.push(value),
            "Edition" => event.edition = Some(value),
            "PublicationYear" | "PublicationDate" | "DateIssued" => {
                event.issued = Some(Dates::single(value))
            }
            "PublicationYearSorting" if event.issued.is_none() => {
                event.issued = Some(Dates::single(value))
            }
            "DateOfOrigin" | "Dating" => event.created = Some(Dates::single(value)),
            "DocLanguage" => description
                .languages
                .extend(language::code(&value).map(|code| TypedValue::new(None, code))),
            "shelfmarksource" | "Shelfmark" => description.shelfmark = Some(value),
            "PhysicalLocation" => description.holder = Some(value),
            "SizeSourcePrint" => description.extents.push(value),
            "Subject" | "SubjectTopic" => description.subjects.push(Subject {
                value,
                ..Subject::default()
            }),
            "Description" | "Abstract" => description.abstracts.push(TypedValue::new(None, value)),
            "CurrentNo" => numbers.push(TypedValue::new(Some("volume"), value)),
            "CurrentNoSorting" => order = value.parse().ok(),
            "_urn" | "URN" | "DOI" => description.identifiers.push(mods::identifier(None, value)),
            "CatalogIDDigital" => description.record = Some(TypedValue::new(None, value)),
            _ => {}
        }
    }
    description.title.subtitle = subtitle;
    description.part = (!numbers.is_empty()).then_some(Part {
        order,
        numbers,
        ..Part::default()
    });
    description.add_event(event, ListMerge::Join);
    description
}
