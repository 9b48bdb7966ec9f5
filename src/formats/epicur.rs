//! xepicur, by which the German National Library's resolver learns where a URN leads.

use std::collections::HashSet;

use super::definition::Definition;
use super::record::Record;
use super::xml::{XSI, Xml};
use crate::base::links;
use crate::work::id;

pub const FORMAT: Definition = Definition {
    prefix: "epicur",
    name: "xepicur",
    file: "epicur.xml",
    namespace: "urn:nbn:de:1111-2004033116",
    schema: "http://www.persistent-identifier.de/xepicur/version1.0/xepicur.xsd",
    is_offered: |publisher| publisher.offers_epicur,
    obstacle: |record| {
        urn(record)
            .is_none()
            .then_some("it has no URN that begins with urn:nbn:de:")
    },
    write,
};

const START: &str = "urn:nbn:de:";

fn urn(record: &Record) -> Option<String> {
    let stated = record
        .view
        .description()
        .identifiers
        .iter()
        .map(|identifier| identifier.value.as_str());
    stated
        .chain(record.view.content_ids(None))
        .find_map(|identifier| id::urn_in(identifier, START))
}

fn resource(xml: &mut Xml, attributes: &[(&str, &str)], url: &str) {
    xml.parent("resource", &[], |xml| {
        xml.leaf("identifier", attributes, url);
        xml.leaf("format", &[("scheme", "imt")], "text/html");
    });
}

/// The schema calls the element `isPartOf`, though it names a part.
fn pages(xml: &mut Xml, record: &Record) {
    let mut listed = HashSet::<String>::from_iter(urn(record));
    for page in record.view.pages() {
        let urns = page
            .content_ids
            .iter()
            .filter_map(|identifier| id::urn_in(identifier, START));
        for urn in urns {
            if !listed.insert(urn.clone()) {
                continue;
            }
            xml.parent("isPartOf", &[], |xml| {
                xml.leaf("identifier", &[("scheme", "urn:nbn:de")], &urn);
                let url = links::with_argument(&record.links.to("read"), "page", page.number);
                resource(xml, &[("scheme", "url"), ("role", "primary")], &url);
            });
        }
    }
}

fn write(record: &Record) -> String {
    let location = FORMAT.schema_location();
    let mut xml = Xml::default();
    xml.parent(
        "epicur",
        &[
            ("xmlns", FORMAT.namespace),
            ("xmlns:xsi", XSI),
            ("xsi:schemaLocation", &location),
        ],
        |xml| {
            xml.parent("administrative_data", &[], |xml| {
                // This replaces all of a URN's URLs, and is the one status that holds however often it is harvested.
                xml.parent("delivery", &[], |xml| {
                    xml.empty("update_status", &[("type", "url_update_general")])
                });
            });
            xml.parent("record", &[], |xml| {
                xml.leaves("identifier", &[("scheme", "urn:nbn:de")], urn(record));
                let primary = [
                    ("scheme", "url"),
                    ("type", "frontpage"),
                    ("role", "primary"),
                ];
                resource(xml, &primary, &record.links.landing);
                pages(xml, record);
            });
        },
    );
    xml.text
}
