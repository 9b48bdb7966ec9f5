//! PREMIS objects: facts about files, and which representation each belongs to.

use std::collections::HashMap;

use crate::archive::bag::Bag;
use crate::read::document::mets::{Mets, wrapped};
use crate::read::document::xml::{self, Element, Node};

/// A package's PREMIS objects, by identifier.
pub struct PremisObjects<'a> {
    by_identifier: HashMap<String, Node<'a>>,
    /// Representation objects, by the identifier of each of their parts.
    pub by_part: HashMap<String, Node<'a>>,
}

/// What PREMIS says about one file.
#[derive(Default)]
pub struct FileFacts {
    pub size: Option<u64>,
    pub format: Option<String>,
    pub pronom: Option<String>,
    pub media_type: Option<String>,
    pub location: Option<String>,
    pub digests: Vec<(String, String)>,
}

impl FileFacts {
    pub fn disagrees_with(&self, bag: &Bag, path: &str) -> bool {
        self.digests.iter().any(|(algorithm, digest)| {
            let manifest = bag
                .manifests
                .iter()
                .find(|manifest| algorithm.starts_with(manifest.algorithm));
            manifest
                .and_then(|manifest| manifest.digests.get(path))
                .is_some_and(|listed| !listed.eq_ignore_ascii_case(digest))
        })
    }
}

pub fn objects_in<'a>(section: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    wrapped(section)
        .flat_map(|top| [top].into_iter().chain(top.elements()))
        .filter(|node| node.name() == "object")
}

/// The packaging program writes `NONE` and `UNSPEC` for what it does not know.
pub fn known(value: String) -> Option<String> {
    let value = value.trim_matches(['"', ' ']);
    (!matches!(value, "" | "NONE" | "UNSPEC" | "None")).then(|| value.into())
}

impl<'a> PremisObjects<'a> {
    pub fn new(mets: &Mets<'a>) -> Self {
        let mut by_identifier = HashMap::new();
        let mut by_part = HashMap::new();
        for object in mets.administrative.iter().copied().flat_map(objects_in) {
            by_identifier.extend(
                object
                    .all("objectIdentifier")
                    .filter_map(|id| Some((id.value_of("objectIdentifierValue")?, object))),
            );
            let parts = object.all("relationship").filter(|link| {
                link.value_of("relationshipSubType")
                    .is_some_and(|kind| kind == "has part")
            });
            by_part.extend(
                parts
                    .flat_map(|link| link.find_all("relatedObjectIdentifierValue"))
                    .filter_map(|id| Some((id.value()?, object))),
            );
        }
        Self {
            by_identifier,
            by_part,
        }
    }

    /// Profile 2.2 joins by UUID, and everyone else by ADMID.
    pub fn object_of(&self, mets: &Mets<'a>, file: Node<'a>) -> Option<Node<'a>> {
        self.by_identifier
            .get(file.attr("ID").unwrap_or_default())
            .copied()
            .or_else(|| {
                let mut named = mets
                    .administrative_of(file)
                    .map(|section| objects_in(section).take(2).collect::<Vec<_>>());
                named.find_map(|objects| {
                    if objects.len() == 1 {
                        objects.first().copied()
                    } else {
                        None
                    }
                })
            })
    }

    /// The identifiers by which a rights statement may link to a file or div: its ID and its object's.
    pub fn identifiers_of(&self, mets: &Mets<'a>, node: Node<'a>) -> Vec<String> {
        let values = |object: Node<'a>| {
            object
                .all("objectIdentifier")
                .filter_map(|id| id.value_of("objectIdentifierValue"))
        };
        let mut identifiers: Vec<_> = node.label("ID").into_iter().collect();
        identifiers.extend(self.object_of(mets, node).into_iter().flat_map(values));
        identifiers
    }

    /// The identifiers of the representation that has one of these as a part.
    pub fn identifiers_above(&self, parts: &[String]) -> impl Iterator<Item = String> {
        let wholes = parts.iter().filter_map(|part| self.by_part.get(part));
        wholes
            .flat_map(|object| object.all("objectIdentifier"))
            .filter_map(|id| id.value_of("objectIdentifierValue"))
    }

    pub fn of_file(&self, mets: &Mets<'a>, file: Node<'a>) -> FileFacts {
        let Some(object) = self.object_of(mets, file) else {
            return FileFacts::default();
        };
        let facts = |name| {
            object
                .all("objectCharacteristics")
                .flat_map(move |facts| facts.all(name))
        };
        let keys = || {
            facts("format")
                .flat_map(|format| format.all("formatRegistry"))
                .filter_map(|entry| entry.value_of("formatRegistryKey"))
        };
        let pronom = |key: String| {
            let key = key.trim_start_matches("PUID:").trim();
            key.trim_start_matches("x-")
                .strip_prefix("fmt/")?
                .parse::<u32>()
                .ok()
                .map(|_| key.to_owned())
        };
        let designation = facts("format").find_map(|format| format.child("formatDesignation"));
        let designated = |name| {
            designation
                .and_then(|designation| designation.value_of(name))
                .and_then(known)
        };
        let digest = |fixity: Node| {
            Some((
                xml::keyword(&fixity.value_of("messageDigestAlgorithm")?),
                fixity.value_of("messageDigest")?,
            ))
        };
        FileFacts {
            size: facts("size").find_map(|size| size.words().parse().ok()),
            format: designated("formatName").map(|name| {
                [name]
                    .into_iter()
                    .chain(designated("formatVersion"))
                    .collect::<Vec<_>>()
                    .join(" ")
            }),
            pronom: keys().find_map(pronom),
            media_type: keys().find(|key| key.contains('/') && !key.contains("fmt/")),
            location: object
                .child("storage")
                .and_then(|storage| storage.find_value("contentLocationValue")),
            digests: facts("fixity").filter_map(digest).collect(),
        }
    }
}
