//! PREMIS objects: facts about files, and the environments of representations.

use std::collections::{BTreeMap, HashMap};

use super::files::Listed;
use super::mets::{Mets, dla_kind, wrapped};
use super::xml::{self, Element, Node};
use crate::archive::bag::Bag;
use crate::text;
use crate::work::{Component, File, Representation, RepresentationKind};

pub struct Objects<'a> {
    by_identifier: HashMap<String, Node<'a>>,
    /// Representation objects, by the identifier of each of their parts.
    by_part: HashMap<String, Node<'a>>,
}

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
            let manifest = bag.manifests.iter().find(|manifest| algorithm.starts_with(manifest.algorithm));
            manifest
                .and_then(|manifest| manifest.digests.get(path))
                .is_some_and(|listed| !listed.eq_ignore_ascii_case(digest))
        })
    }
}

pub fn objects_in<'a>(section: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    wrapped(section).flat_map(|top| [top].into_iter().chain(top.elements())).filter(|node| node.name() == "object")
}

/// The packaging program writes `NONE` and `UNSPEC` for what it does not know.
fn known(value: String) -> Option<String> {
    let value = value.trim_matches(['"', ' ']);
    (!matches!(value, "" | "NONE" | "UNSPEC" | "None")).then(|| value.into())
}

impl<'a> Objects<'a> {
    pub fn new(mets: &Mets<'a>) -> Self {
        let (mut by_identifier, mut by_part) = (HashMap::new(), HashMap::new());
        for object in mets.administrative.iter().copied().flat_map(objects_in) {
            by_identifier.extend(
                object.all("objectIdentifier").filter_map(|id| Some((id.value_of("objectIdentifierValue")?, object))),
            );
            let parts = object
                .all("relationship")
                .filter(|link| link.value_of("relationshipSubType").is_some_and(|kind| kind == "has part"));
            by_part.extend(
                parts
                    .flat_map(|link| link.find_all("relatedObjectIdentifierValue"))
                    .filter_map(|id| Some((id.value()?, object))),
            );
        }
        Self { by_identifier, by_part }
    }

    /// Profile 2.2 joins by UUID, and everyone else by ADMID.
    pub fn object_of(&self, mets: &Mets<'a>, file: Node<'a>) -> Option<Node<'a>> {
        self.by_identifier.get(file.attr("ID").unwrap_or_default()).copied().or_else(|| {
            let mut named = mets.administrative_of(file).map(|section| objects_in(section).take(2).collect::<Vec<_>>());
            named.find_map(|objects| if objects.len() == 1 { objects.first().copied() } else { None })
        })
    }

    /// The identifiers by which a rights statement may link to a file or div: its ID and its object's.
    pub fn identifiers_of(&self, mets: &Mets<'a>, node: Node<'a>) -> Vec<String> {
        let values =
            |object: Node<'a>| object.all("objectIdentifier").filter_map(|id| id.value_of("objectIdentifierValue"));
        let mut identifiers: Vec<_> = node.label("ID").into_iter().collect();
        identifiers.extend(self.object_of(mets, node).into_iter().flat_map(values));
        identifiers
    }

    /// The identifiers of the representation that has one of these as a part.
    pub fn identifiers_above(&self, parts: &[String]) -> impl Iterator<Item = String> {
        let wholes = parts.iter().filter_map(|part| self.by_part.get(part));
        wholes.flat_map(|object| object.all("objectIdentifier")).filter_map(|id| id.value_of("objectIdentifierValue"))
    }

    pub fn of_file(&self, mets: &Mets<'a>, file: Node<'a>) -> FileFacts {
        let Some(object) = self.object_of(mets, file) else { return FileFacts::default() };
        let facts = |name| object.all("objectCharacteristics").flat_map(move |facts| facts.all(name));
        let keys = || {
            facts("format")
                .flat_map(|format| format.all("formatRegistry"))
                .filter_map(|entry| entry.value_of("formatRegistryKey"))
        };
        let pronom = |key: String| {
            let key = key.trim_start_matches("PUID:").trim();
            key.trim_start_matches("x-").strip_prefix("fmt/")?.parse::<u32>().ok().map(|_| key.to_owned())
        };
        let designation = facts("format").find_map(|format| format.child("formatDesignation"));
        let designated = |name| designation.and_then(|designation| designation.value_of(name)).and_then(known);
        let digest = |fixity: Node| {
            Some((xml::keyword(&fixity.value_of("messageDigestAlgorithm")?), fixity.value_of("messageDigest")?))
        };
        FileFacts {
            size: facts("size").find_map(|size| size.words().parse().ok()),
            format: designated("formatName")
                .map(|name| [name].into_iter().chain(designated("formatVersion")).collect::<Vec<_>>().join(" ")),
            pronom: keys().find_map(pronom),
            media_type: keys().find(|key| key.contains('/') && !key.contains("fmt/")),
            location: object.child("storage").and_then(|storage| storage.find_value("contentLocationValue")),
            digests: facts("fixity").filter_map(digest).collect(),
        }
    }
}

/// The file groups that hold no content of the work.
pub const ABOUT_THE_PACKAGE: &str = "documentation metadata license schemas";

fn kind_by_content(file: &File) -> RepresentationKind {
    match () {
        _ if file.is_thumbnail() || text::listed(ABOUT_THE_PACKAGE, &xml::keyword(&file.group)) => {
            RepresentationKind::Files
        }
        _ if file.is_web_archive() => RepresentationKind::Crawl,
        _ if file.is_image() => RepresentationKind::Images,
        _ if file.is_alto || file.is_pdf() => RepresentationKind::Text,
        _ if file.is_audio() => RepresentationKind::Audio,
        _ if file.is_video() => RepresentationKind::Video,
        _ => RepresentationKind::Files,
    }
}

/// One for each of the DLA's divs. Other files are grouped by what they are.
pub fn representations<'a>(mets: &Mets<'a>, listed: &Listed<'a>) -> Vec<Representation> {
    let divs: Vec<_> = mets
        .maps
        .iter()
        .flat_map(|map| map.find_all("div"))
        .filter_map(|div| Some((div, dla_kind(&div.keyword("TYPE"))?)))
        .collect();
    let mut div_of = HashMap::new();
    let mut first_with_object = HashMap::new();
    for (number, (div, kind)) in divs.iter().enumerate() {
        // The packaging program writes a div for each file of one crawl.
        let number =
            div.attr("ADMID").map_or(number, |id| *first_with_object.entry((id, *kind as u8)).or_insert(number));
        div_of.extend(listed.of_div(*div).into_iter().map(|index| (index, number)));
    }
    let mut groups: BTreeMap<(RepresentationKind, Option<usize>), Vec<usize>> = BTreeMap::new();
    for (index, file) in listed.files.iter().enumerate() {
        let div = div_of.get(&index).copied();
        let kind = div
            .map(|div| divs[div].1)
            .or_else(|| dla_kind(&xml::keyword(&file.group)))
            .unwrap_or_else(|| kind_by_content(file));
        groups.entry((kind, div)).or_default().push(index);
    }
    let build = |((kind, div), mut files): ((RepresentationKind, Option<usize>), Vec<usize>)| {
        files.sort_by(|a, b| text::natural_order(&listed.files[*a].path, &listed.files[*b].path));
        let nodes = || files.iter().map(|index| listed.nodes[*index]);
        let mut objects: Vec<_> =
            nodes().filter_map(|node| listed.objects.by_part.get(node.attr("ID")?).copied()).collect();
        objects.extend(div.and_then(|div| listed.objects.object_of(mets, divs[div].0)));
        objects.extend(nodes().filter_map(|node| listed.objects.object_of(mets, node)));
        objects.dedup();
        Representation {
            kind,
            software: components(&objects, SOFTWARE),
            hardware: components(&objects, HARDWARE),
            files,
        }
    };
    groups.into_iter().map(build).collect()
}

/// The element, and its children for name, maker, version, type and dependency.
type Vocabulary = [&'static str; 6];
const SOFTWARE: Vocabulary = ["software", "swName", "swManufacturer", "swVersion", "swType", "swDependency"];
const HARDWARE: Vocabulary = ["hardware", "hwName", "hwManufacturer", "hwVersion", "hwType", "hwDependency"];

fn components(objects: &[Node], [element, name, maker, version, kind, needs]: Vocabulary) -> Vec<Component> {
    const MOST: usize = 200;
    let mut components = Vec::new();
    for node in
        objects.iter().flat_map(|object| object.all("environment")).flat_map(|environment| environment.all(element))
    {
        let field = |child| node.value_of(child).and_then(known);
        let Some(written) = field(name) else { continue };
        let (made_by, name) =
            written.split_once(';').map_or((None, written.as_str()), |(maker, name)| (known(maker.into()), name));
        let Some(name) = known(name.into()) else { continue };
        let needs = node.values(needs).filter_map(known).collect();
        let component =
            Component { name, maker: field(maker).or(made_by), version: field(version), kind: field(kind), needs };
        if components.len() < MOST && !components.contains(&component) {
            components.push(component);
        }
    }
    components
}
