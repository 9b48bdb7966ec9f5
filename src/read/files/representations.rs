//! Groups a work's files into its archived versions, each with the environment in which it is known to work.

use std::collections::{BTreeMap, HashMap};

use super::file_sec::FileSec;
use super::premis::known;
use crate::base::text;
use crate::read::document::mets::{ABOUT_THE_PACKAGE, Mets, dla_kind};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{Component, File, FileIndex, Representation, RepresentationKind};

fn kind_by_content(file: &File) -> RepresentationKind {
    if file.is_thumbnail()
        || file.is_calibration_target()
        || text::listed(ABOUT_THE_PACKAGE, &xml::keyword(&file.group))
    {
        RepresentationKind::Files
    } else if file.is_web_archive() {
        RepresentationKind::Crawl
    } else if file.is_image() {
        RepresentationKind::Images
    } else if file.is_text_with_layout() || file.is_pdf() {
        RepresentationKind::Text
    } else if file.is_audio() {
        RepresentationKind::Audio
    } else if file.is_video() {
        RepresentationKind::Video
    } else {
        RepresentationKind::Files
    }
}

/// One for each of the DLA's divs. Other files are grouped by what they are.
pub fn read<'a>(mets: &Mets<'a>, listed: &FileSec<'a>) -> Vec<Representation> {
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
        let number = div.attr("ADMID").map_or(number, |id| {
            *first_with_object.entry((id, *kind as u8)).or_insert(number)
        });
        div_of.extend(listed.of_div(*div).into_iter().map(|index| (index, number)));
    }
    let mut groups: BTreeMap<(RepresentationKind, Option<usize>), Vec<FileIndex>> = BTreeMap::new();
    for (index, file) in listed.files.iter_enumerated() {
        let div = div_of.get(&index).copied();
        let kind = div
            .map(|div| divs[div].1)
            .or_else(|| dla_kind(&xml::keyword(&file.group)))
            .unwrap_or_else(|| kind_by_content(file));
        groups.entry((kind, div)).or_default().push(index);
    }
    let build =
        |((kind, div), mut files): ((RepresentationKind, Option<usize>), Vec<FileIndex>)| {
            files.sort_by(|a, b| {
                text::natural_order(&listed.files[*a].path, &listed.files[*b].path)
            });
            let nodes = || files.iter().map(|index| listed.nodes[*index]);
            let mut objects: Vec<_> = nodes()
                .filter_map(|node| listed.objects.by_part.get(node.attr("ID")?).copied())
                .collect();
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

/// The names of PREMIS's elements for one sort of component.
struct Elements {
    element: &'static str,
    name: &'static str,
    maker: &'static str,
    version: &'static str,
    kind: &'static str,
    needs: &'static str,
}

const SOFTWARE: Elements = Elements {
    element: "software",
    name: "swName",
    maker: "swManufacturer",
    version: "swVersion",
    kind: "swType",
    needs: "swDependency",
};
const HARDWARE: Elements = Elements {
    element: "hardware",
    name: "hwName",
    maker: "hwManufacturer",
    version: "hwVersion",
    kind: "hwType",
    needs: "hwDependency",
};

fn components(
    objects: &[Node],
    Elements {
        element,
        name,
        maker,
        version,
        kind,
        needs,
    }: Elements,
) -> Vec<Component> {
    const MOST: usize = 200;
    let mut components = Vec::new();
    for node in objects
        .iter()
        .flat_map(|object| object.all("environment"))
        .flat_map(|environment| environment.all(element))
    {
        let field = |child| node.value_of(child).and_then(known);
        let Some(written) = field(name) else { continue };
        let (made_by, name) = written
            .split_once(';')
            .map_or((None, written.as_str()), |(maker, name)| {
                (known(maker.into()), name)
            });
        let Some(name) = known(name.into()) else {
            continue;
        };
        let needs = node.values(needs).filter_map(known).collect();
        let component = Component {
            name,
            maker: field(maker).or(made_by),
            version: field(version),
            kind: field(kind),
            needs,
        };
        if components.len() < MOST && !components.contains(&component) {
            components.push(component);
        }
    }
    components
}
