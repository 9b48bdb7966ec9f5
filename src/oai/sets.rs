//! ListSets.

use std::collections::BTreeMap;

use super::error::ProtocolError;
use crate::config::{Collections, Translated};
use crate::formats::sets::{COLLECTION, FIXED};
use crate::formats::xml::{XSI, Xml};
use crate::gateway::Mirror;

const OAI_DC: &str = "http://www.openarchives.org/OAI/2.0/oai_dc/";

/// What ListSets says of a set besides its spec.
#[derive(Clone)]
struct Set<'a> {
    name: String,
    description: Option<&'a Translated>,
}

impl Set<'_> {
    fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            description: None,
        }
    }
}

/// The collections that have ever had a public work, by each of their specs.
fn of_collections<'a>(
    mirror: &'a Mirror,
    collections: &'a Collections,
) -> BTreeMap<&'a str, Set<'a>> {
    let mut sets = BTreeMap::new();
    for (spec, name) in &mirror.collections {
        let mut set = Set::named(if name.is_empty() { spec } else { name });
        if let Some(collection) = collections.get(name) {
            // A set has only one name, so that is in all languages.
            if let Some(title) = &collection.title {
                let mut titles: Vec<_> = title.0.values().map(String::as_str).collect();
                titles.dedup();
                set.name = titles.join(" / ");
            }
            set.description = collection.description.as_ref();
            for further in &collection.sets {
                sets.entry(further.as_str()).or_insert_with(|| set.clone());
            }
        }
        sets.insert(spec.as_str(), set);
    }
    for spec in Vec::from_iter(sets.keys().copied()) {
        for (end, _) in spec.match_indices(':') {
            let above = &spec[..end];
            sets.entry(above).or_insert_with(|| {
                Set::named(if above == COLLECTION {
                    "Collections"
                } else {
                    above
                })
            });
        }
    }
    sets
}

fn write_description(xml: &mut Xml, description: &Translated) {
    let location = format!("{OAI_DC} http://www.openarchives.org/OAI/2.0/oai_dc.xsd");
    let namespaces = [
        ("xmlns:oai_dc", OAI_DC),
        ("xmlns:dc", "http://purl.org/dc/elements/1.1/"),
        ("xmlns:xsi", XSI),
        ("xsi:schemaLocation", &location),
    ];
    xml.parent("setDescription", &[], |xml| {
        xml.parent("oai_dc:dc", &namespaces, |xml| {
            for (language, text) in &description.0 {
                xml.leaf("dc:description", &[("xml:lang", language)], text);
            }
        });
    });
}

pub fn list_sets(
    xml: &mut Xml,
    mirror: &Mirror,
    collections: &Collections,
    token: Option<&str>,
) -> Result<(), ProtocolError> {
    if token.is_some() {
        return Err(ProtocolError::new(
            "badResumptionToken",
            "ListSets has only one page.",
        ));
    }
    let fixed = FIXED.map(|(spec, name)| (spec, Set::named(name)));
    xml.parent("ListSets", &[], |xml| {
        for (spec, set) in fixed.into_iter().chain(of_collections(mirror, collections)) {
            xml.parent("set", &[], |xml| {
                xml.leaf("setSpec", &[], spec);
                xml.leaf("setName", &[], &set.name);
                if let Some(description) = set.description {
                    write_description(xml, description);
                }
            });
        }
    });
    Ok(())
}
