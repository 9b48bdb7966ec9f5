//! A bibliographic record in UNIMARC, which has MARC's form and gives its tags other meanings.

use super::marc::{DataField, data_fields};
use super::{mods, names};
use crate::read::document::xml::Node;
use crate::work::{Dates, Description, Event, ListMerge, Subject, Title, TypedValue, language};

/// Its title stands in field 200, which MARC 21 does not have.
pub fn is_unimarc(record: Node) -> bool {
    data_fields(record).any(|field| field.tag == "200")
}

pub fn read(record: Node) -> Description {
    let mut description = Description::default();
    for field in data_fields(record) {
        add_field(&mut description, field);
    }
    description
}

fn add_field(description: &mut Description, field: DataField) {
    let Some(value) = field.value("a") else {
        // An imprint need not have a place.
        if field.tag == "210" {
            add_imprint(description, field);
        }
        return;
    };
    match field.tag {
        "010" => description
            .identifiers
            .push(mods::identifier(Some("isbn"), value)),
        "011" => description
            .identifiers
            .push(mods::identifier(Some("issn"), value)),
        "101" => description
            .languages
            .extend(language::code(&value).map(|code| TypedValue::new(None, code))),
        "200" => {
            description.title = Title {
                subtitle: field.value("e"),
                part_number: field.value("h"),
                part_name: field.value("i"),
                ..Title::plain(value)
            }
        }
        "210" | "214" => add_imprint(description, field),
        "215" => description.extents.push(value),
        "330" => description.abstracts.push(TypedValue::new(None, value)),
        "606" | "607" | "610" => description.subjects.push(Subject {
            value,
            ..Subject::default()
        }),
        "700" | "701" | "702" | "710" | "711" | "712" => {
            let kind = if field.tag.starts_with("70") {
                "personal"
            } else {
                "corporate"
            };
            let role = if field.tag.ends_with('2') {
                "ctb"
            } else {
                "cre"
            };
            let written = Vec::from_iter(field.values("ab")).join(", ");
            description
                .names
                .push(names::from_text(&written, Some(kind), vec![role.into()]));
        }
        _ => {}
    }
}

fn add_imprint(description: &mut Description, field: DataField) {
    let event = Event {
        places: field.values("a").collect(),
        publishers: field.values("c").collect(),
        issued: field.value("d").map(Dates::single),
        ..Event::default()
    };
    description.add_event(event, ListMerge::Join);
}
