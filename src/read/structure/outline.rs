//! The logical map: which div is the work, what it is part of, and what it contains.

use std::collections::HashSet;

use super::div_types::{CALENDAR, allowed_type, is_titled_section, is_whole};
use super::dmd_secs::DmdSecReader;
use super::pages::{Paging, content_ids};
use super::sections::SectionReader;
use super::work_description;
use super::work_div::{has_pages_of_whole, is_work_or_whole, path_to_work};
use crate::base::finding::Finding;
use crate::base::text;
use crate::read::description::tei;
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{DescriptionRules, Mets, wrapped};
use crate::read::document::xml::{Element, Node};
use crate::read::files::file_sec::FileSec;
use crate::work::{Description, FileIndex, Section};

/// A work's description and table of contents, and the wholes above it.
pub struct Outline<'a> {
    pub description: Description,
    /// Those of its live URLs that stand in a dmdSec other than its own.
    pub borrowed_live_urls: Vec<String>,
    pub tei_header: Option<String>,
    /// The dmdSecs that describe the work itself.
    pub sections: Vec<Node<'a>>,
    /// The work's own div, and those above it.
    pub divs: Vec<Node<'a>>,
    /// The numbers of the sections from which the work takes its date or numbering.
    pub dating_sections: Vec<usize>,
    pub parents: Vec<Section>,
    pub structure: Section,
}

/// The divs of the logical map that stand for the work and for its wholes.
#[derive(Default)]
struct TopDivs<'a> {
    /// The outermost first.
    above: Vec<Node<'a>>,
    own: Option<Node<'a>>,
    /// A web work takes no description or sections from its map, but this div still ties it to other works.
    of_web_work: Option<Node<'a>>,
}

impl<'a> TopDivs<'a> {
    fn find(mets: &Mets<'a>, paging: &Paging<'a>) -> Self {
        let Some(top) = mets.map("logical").and_then(|map| map.child("div")) else {
            return Self::default();
        };
        let is_paged = match mets.edition {
            DescriptionRules::First => paging.was_paged,
            DescriptionRules::Current => paging.is_paged,
        };
        let mut divs = Self::default();
        if !mets.is_dla {
            divs.above = path_to_work(top, is_paged && !has_pages_of_whole(mets, top));
            divs.own = divs.above.pop();
        } else if is_work_or_whole(top) {
            divs.above = path_to_work(top, is_paged);
            divs.of_web_work = divs.above.pop();
        }
        divs
    }
}

pub fn read<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    listed: &FileSec<'a>,
    paging: &Paging<'a>,
    findings: &mut Vec<Finding>,
) -> Outline<'a> {
    let dmd_secs = DmdSecReader::new(mets, layout, findings);
    let mut reader = SectionReader::new(dmd_secs, listed, paging);
    let divs = TopDivs::find(mets, paging);
    let describing_wholes: &[Node] = if mets.is_dla { &[] } else { &divs.above };
    let (mut description, sections) =
        work_description::read(&mut reader.dmd_secs, divs.own, describing_wholes);
    let borrowed_live_urls =
        work_description::borrow_live_urls(&mut reader.dmd_secs, &mut description);

    let mut parents: Vec<_> = divs
        .above
        .iter()
        .map(|div| reader.section(*div, "multivolume_work"))
        .collect();
    let mut structure = own_section(&mut reader, mets, paging, &divs);
    if structure.order_label.is_none()
        && let Some(day) = parents.last().filter(|parent| parent.kind == "day")
    {
        structure.order_label.clone_from(&day.order_label);
    }
    let mut dating_sections =
        work_description::add_date_of_issue(&mut description, &structure, &parents);
    dating_sections.extend(work_description::add_number_of_issue(
        &mut description,
        &structure,
    ));
    if paging.is_paged {
        work_description::take_day_from_labels(&mut description, mets, &structure);
    }
    work_description::complete(
        &mut reader.dmd_secs,
        &mut description,
        &structure,
        &mut parents,
    );
    parents.retain(|parent| is_of_use_to_viewer(parent, &structure));

    // A PDF that nothing places is the work's. It goes first, because the viewer offers the last.
    let unplaced = unplaced_pdfs(listed, paging, &structure, &divs);
    structure.downloads.splice(..0, unplaced);
    // A whole's header may list its other volumes.
    let is_of_whole = |section: &&Node| {
        let mut ids = divs
            .above
            .iter()
            .flat_map(|div| div.ids("DMDID").chain(div.ids("MDID")));
        ids.any(|id| section.attr("ID") == Some(id))
    };
    let tei_header = sections
        .iter()
        .filter(|section| !is_of_whole(section))
        .flat_map(|section| wrapped(*section))
        .find(|top| top.name() == "teiHeader")
        .map(tei::standalone_copy);
    Outline {
        description,
        borrowed_live_urls,
        tei_header,
        sections,
        divs: divs
            .above
            .into_iter()
            .chain(divs.own)
            .chain(divs.of_web_work)
            .collect(),
        dating_sections,
        parents,
        structure,
    }
}

/// The work itself as a section, with its table of contents below it.
fn own_section<'a>(
    reader: &mut SectionReader<'a, '_>,
    mets: &Mets<'a>,
    paging: &Paging<'a>,
    divs: &TopDivs<'a>,
) -> Section {
    let top_of_pages = if paging.is_paged {
        paging.map.and_then(|map| map.child("div"))
    } else {
        None
    };
    let mut structure = Section::default();
    if let Some(div) = divs.own {
        structure = reader.section(div, "monograph");
        // A logical map without pages, parts or chapters mirrors folders, and the list of files says that better.
        let has_chapters = div.find_all("div").skip(1).any(is_titled_section);
        if paging.is_paged || has_chapters || div.find_all("mptr").next().is_some() {
            structure.children = reader.children(div, 1);
        }
    } else if !mets.is_dla && paging.is_paged {
        structure.children = reader.sections_in_other_maps();
        structure.kind = top_of_pages
            .filter(|top| !is_whole(*top))
            .and_then(allowed_type)
            .filter(|kind| text::listed(&["issue", "volume", "manuscript", "map"], kind))
            .unwrap_or_default()
            .into();
    }
    for id in top_of_pages.into_iter().flat_map(content_ids) {
        if !structure.content_ids.contains(&id) {
            structure.content_ids.push(id);
        }
    }
    if structure.children.is_empty() {
        structure.children.clone_from(&paging.sections);
    }
    if structure.kind.is_empty() {
        structure.kind = "monograph".into();
    } else if paging.is_paged && divs.own.is_some_and(is_whole) {
        structure.kind = "volume".into();
    }
    if let Some(div) = divs.of_web_work {
        let mut volumes = reader.children(div, 1);
        volumes.retain(|child| child.all().any(|section| section.pointer.is_some()));
        structure.children.append(&mut volumes);
    }
    structure.pointer = None;
    structure.description = None;
    structure
}

/// A div above the work is of use if it points somewhere, or is a level of the viewer's calendar.
fn is_of_use_to_viewer(parent: &Section, own: &Section) -> bool {
    let is_in_calendar = text::listed(CALENDAR, &own.kind) || own.kind == "issue";
    let is_level = parent.kind == "newspaper" || text::listed(CALENDAR, &parent.kind);
    parent.pointer.is_some() || (is_in_calendar && is_level)
}

/// The PDFs that belong to no section, no page and no other work.
fn unplaced_pdfs<'a>(
    listed: &FileSec<'a>,
    paging: &Paging,
    structure: &Section,
    divs: &TopDivs<'a>,
) -> Vec<FileIndex> {
    let mut placed = HashSet::new();
    for section in structure.all() {
        placed.extend(section.downloads.iter().copied());
    }
    for page in &paging.pages {
        placed.extend(page.files.iter().copied());
    }
    for whole in &divs.above {
        placed.extend(listed.of_div(*whole));
        for volume in whole.all("div").filter(|div| Some(*div) != divs.own) {
            placed.extend(listed.of_div(volume));
        }
    }
    listed
        .files
        .keys()
        .filter(|index| listed.files[*index].is_pdf() && !placed.contains(index))
        .collect()
}
