//! Pages and tracks: from the physical map if there is one, else from the files.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::files::{Listed, file_ids};
use super::mets::Mets;
use super::xml::{self, Element, Node};
use crate::archive::paths;
use crate::finding::{self, Finding};
use crate::text;
use crate::work::{File, Page, Representation, RepresentationKind, Section, media_type};

/// A work's pages, and which of them each div covers.
#[derive(Default)]
pub struct Paging<'a> {
    pub pages: Vec<Page>,
    /// Whether the METS lists pages, even if their files are missing.
    pub is_paged: bool,
    /// The pages that a physical div's ID stands for.
    pub by_id: HashMap<&'a str, Vec<usize>>,
    /// The div of each page, if the pages come from a map.
    pub divs: Vec<Node<'a>>,
    /// For a work without a physical map: one for each kind of page.
    pub sections: Vec<Section>,
}

pub fn read<'a>(
    mets: &Mets<'a>,
    listed: &Listed<'a>,
    representations: &[Representation],
    findings: &mut Vec<Finding>,
) -> Paging<'a> {
    for (node, id) in
        mets.maps.iter().flat_map(|map| map.find_all("div")).flat_map(file_ids).filter(|(_, id)| !listed.knows(id))
    {
        findings.push(mets.document.finding(finding::DANGLING, node, format!("no file has the ID {id:?}")));
    }
    let mut paging = match mets
        .map("physical")
        .into_iter()
        .chain(mets.maps.iter().copied())
        .map(units)
        .find(|units| !units.is_empty())
    {
        Some(units) => from_map(units, listed),
        None => from_files(listed, representations),
    };
    for page in &mut paging.pages {
        page.files.sort_by_key(|index| rank(&listed.files[*index]));
    }
    paging
}

/// A map's pages and tracks, by ORDER if they all have one.
fn units(map: Node) -> Vec<Node> {
    let is_sequence = |div: Node| matches!(div.keyword("TYPE").as_str(), "physsequence" | "boundbook");
    let is_unit = |div: &Node| {
        text::listed(&["page", "doublepage", "track"], &div.keyword("TYPE"))
            || (div.parent().is_some_and(is_sequence) && div.child("fptr").is_some())
    };
    let mut units: Vec<_> = map.find_all("div").filter(is_unit).collect();
    let order = |div: &Node| div.attr("ORDER")?.parse::<i64>().ok();
    // ORDER counts among siblings only.
    for siblings in units.chunk_by_mut(|a, b| a.parent() == b.parent()) {
        if siblings.iter().all(|div| order(div).is_some()) {
            siblings.sort_by_cached_key(order);
        }
    }
    units
}

fn from_map<'a>(units: Vec<Node<'a>>, listed: &Listed<'a>) -> Paging<'a> {
    let mut paging = Paging { is_paged: true, ..Paging::default() };
    let label = |div: Node, name| div.label(name).filter(|label| label != "-");
    let page = |div: &Node<'a>| Page {
        label: label(*div, "LABEL"),
        order_label: label(*div, "ORDERLABEL"),
        files: listed.of_div(*div),
    };
    paging.pages = units.iter().map(page).collect();
    // A page whose image is missing keeps its place, unless there is nothing to show at all.
    if !paging.pages.iter().flat_map(|page| &page.files).any(|index| listed.files[*index].is_shown_as_page()) {
        paging.pages.clear();
    }
    for (index, div) in units.iter().enumerate() {
        for id in div.ancestors().take_while(|node| node.name() == "div").filter_map(|div| div.attr("ID")) {
            paging.by_id.entry(id).or_default().extend((index < paging.pages.len()).then_some(index));
        }
    }
    paging.divs = units;
    paging.divs.truncate(paging.pages.len());
    paging
}

/// What the copies of one image have in common: TIFF and JPEG of a screenshot, or an original and Archivematica's copy.
fn stem(path: &str) -> &str {
    let stem = path.rsplit_once('.').filter(|(_, extension)| !extension.contains('/')).map_or(path, |(stem, _)| stem);
    let is_uuid = |suffix: &str| suffix.strip_prefix('-').is_some_and(|uuid| uuid::Uuid::try_parse(uuid).is_ok());
    stem.split_at_checked(stem.len().saturating_sub(37))
        .filter(|(_, suffix)| is_uuid(suffix))
        .map_or(stem, |(stem, _)| stem)
}

fn from_files<'a>(listed: &Listed, representations: &[Representation]) -> Paging<'a> {
    let mut paging = Paging::default();
    let kinds = [
        (RepresentationKind::Screenshot, Some("Screenshots")),
        (RepresentationKind::Images, None),
        (RepresentationKind::Screencast, Some("Screencast")),
        (RepresentationKind::Video, None),
        (RepresentationKind::Audio, None),
    ];
    for (kind, heading) in kinds {
        let is_still = matches!(kind, RepresentationKind::Screenshot | RepresentationKind::Images);
        let fits = |file: &File| if is_still { file.is_image() } else { media_type::is_playable(&file.media_type) };
        let mut files: Vec<_> =
            representations.iter().filter(|found| found.kind == kind).flat_map(|found| found.files.clone()).collect();
        files.retain(|index| fits(&listed.files[*index]));
        let stem_of = |index: &usize| stem(&listed.files[*index].path);
        files.sort_by(|a, b| text::natural_order(stem_of(a), stem_of(b)));
        let first = paging.pages.len();
        for copies in files.chunk_by(|a, b| stem_of(a) == stem_of(b)) {
            paging.pages.push(Page {
                label: Some(paths::name(stem_of(&copies[0])).into()),
                order_label: None,
                files: copies.into(),
            });
        }
        if heading.is_some() && !files.is_empty() {
            let pages = (first..paging.pages.len()).collect();
            paging.sections.push(Section {
                kind: "section".into(),
                label: heading.map(str::to_owned),
                pages,
                ..Section::default()
            });
        }
    }
    paging
}

/// Lower is better: our own copy, the most pixels, and what is quickest to decode or surest to play.
fn rank(file: &File) -> impl Ord + use<> {
    let group = ["default", "max", "min"].iter().position(|group| xml::keyword(&file.group) == *group).unwrap_or(3);
    let format = ["image/jpeg", "video/mp4", "audio/mpeg"].contains(&file.media_type.as_str());
    let pixels = Reverse(file.pixels.map(|size| size.pixels()));
    (file.is_thumbnail(), file.member.is_none(), pixels, !format, !media_type::is_playable(&file.media_type), group)
}
