//! The table of contents: a `Section` for each div, with its pages and downloads.

use std::collections::{HashMap, HashSet};

use super::div_types::{allowed_type, is_heading_block, is_layout};
use super::dmd_secs::DmdSecReader;
use super::pages::{Paging, content_ids};
use super::work_div::points_elsewhere;
use super::{calendar_labels, pointers, units};
use crate::base::{finding, limits, text};
use crate::read::document::links::SmLink;
use crate::read::document::mets::Mets;
use crate::read::document::xml::{Element, Node};
use crate::read::files::file_sec::FileSec;
use crate::read::files::never_public::PrivateNodes;
use crate::work::{FileIndex, PageIndex, Pointer, Section};

/// Turns divs into sections.
pub struct SectionReader<'a, 'r> {
    pub dmd_secs: DmdSecReader<'a, 'r>,
    mets: &'r Mets<'a>,
    listed: &'r FileSec<'a>,
    private: PrivateNodes<'a>,
    /// The pages that the structLink gives to a logical ID.
    linked: HashMap<&'a str, Vec<PageIndex>>,
    pages_of_file: HashMap<FileIndex, Vec<PageIndex>>,
    pages_of_div: HashMap<Node<'a>, Vec<PageIndex>>,
}

impl<'a, 'r> SectionReader<'a, 'r> {
    pub fn new(
        dmd_secs: DmdSecReader<'a, 'r>,
        listed: &'r FileSec<'a>,
        paging: &Paging<'a>,
    ) -> Self {
        let mut pages_of_file: HashMap<_, Vec<_>> = HashMap::new();
        for (index, page) in paging.pages.iter_enumerated() {
            for file in &page.files {
                pages_of_file.entry(*file).or_default().push(index);
            }
        }
        let mut reader = Self {
            mets: dmd_secs.mets,
            private: PrivateNodes::of(dmd_secs.mets),
            dmd_secs,
            listed,
            linked: HashMap::new(),
            pages_of_file,
            pages_of_div: paging.pages_by_div(),
        };
        reader.read_links(paging);
        reader
    }

    fn read_links(&mut self, paging: &Paging<'a>) {
        let divs: HashSet<_> = self
            .mets
            .divs
            .iter()
            .filter_map(|div| div.attr("ID"))
            .collect();
        for SmLink {
            node: link,
            from,
            to,
        } in self.mets.links()
        {
            if let Some(unknown) = [from, to].into_iter().find(|id| !divs.contains(id)) {
                self.dmd_secs.findings.push(self.mets.document.finding(
                    finding::DANGLING,
                    link,
                    format!("no div has the ID {unknown:?}"),
                ));
            } else if let Some(pages) = paging.by_id.get(to) {
                self.linked.entry(from).or_default().extend(pages);
            }
        }
    }

    /// The pages that a div is, or else those whose files it points at.
    fn own_pages(&self, div: Node<'a>) -> Vec<PageIndex> {
        let of_files = || {
            self.listed
                .of_div(div)
                .iter()
                .filter_map(|file| self.pages_of_file.get(file))
                .flatten()
                .copied()
                .collect()
        };
        self.pages_of_div
            .get(&div)
            .cloned()
            .unwrap_or_else(of_files)
    }

    /// Without a logical map, the labelled divs that hold pages are the table of contents, from the map that has most.
    pub fn sections_in_other_maps(&mut self) -> Vec<Section> {
        let is_heading = |div: &Node<'a>| {
            let is_folder = text::listed(&["directory", "folder"], &div.keyword("TYPE"));
            let lies_in_page = div
                .ancestors()
                .any(|above| self.pages_of_div.contains_key(&above));
            (div.attr("LABEL").is_some() || div.attr("DMDID").is_some())
                && !is_folder
                && !lies_in_page
        };
        let tops = self.mets.maps.iter().filter_map(|map| map.child("div"));
        let headings = tops.map(|top| {
            (
                top,
                top.find_all("div")
                    .skip(1)
                    .filter(is_heading)
                    .collect::<Vec<_>>(),
            )
        });
        let Some((top, headings)) = headings
            .max_by_key(|(_, headings)| headings.len())
            .filter(|(_, headings)| !headings.is_empty())
        else {
            return Vec::new();
        };
        let numbers: HashSet<_> = headings
            .into_iter()
            .map(|div| self.mets.number_of(div))
            .collect();
        only_numbered(self.children(top, 1), &numbers)
    }

    pub fn section(&mut self, div: Node<'a>, default_type: &str) -> Section {
        let sections = self.dmd_secs.sections_of(div);
        let files = self.listed.of_div(div);
        let mut pages = div
            .attr("ID")
            .and_then(|id| self.linked.get(id))
            .cloned()
            .unwrap_or_default();
        pages.extend(self.own_pages(div));
        let kind = allowed_type(div).unwrap_or(default_type);
        Section {
            number: self.mets.number_of(div),
            div_id: div.attr("ID").map(str::to_owned),
            kind: kind.into(),
            label: div.label("LABEL"),
            order_label: calendar_labels::in_full(div, kind).or_else(|| div.label("ORDERLABEL")),
            description: self.dmd_secs.describe(&sections),
            pointer: pointers::of_div(div),
            content_ids: content_ids(div).collect(),
            pages,
            downloads: files
                .into_iter()
                .filter(|file| {
                    self.listed.files[*file].is_pdf() && !self.pages_of_file.contains_key(file)
                })
                .collect(),
            children: Vec::new(),
        }
    }

    /// `depth` is that of the children. Those beyond the limit follow their parent as its siblings.
    pub fn children(&mut self, parent: Node<'a>, depth: usize) -> Vec<Section> {
        let mut children = Vec::new();
        for div in parent.all("div") {
            // A page in a logical map is a section only if it has a heading of its own.
            if self.pages_of_div.contains_key(&div)
                && (units::is_declared(div)
                    || (div.attr("LABEL").is_none() && div.attr("DMDID").is_none()))
            {
                continue;
            }
            if self.only_mirrors_folders(div) {
                continue;
            }
            if self.private.contains(div) && !div.find_all("div").any(points_elsewhere) {
                continue;
            }
            let mut section = self.section(
                div,
                if div.child("mptr").is_some() {
                    "volume"
                } else {
                    "section"
                },
            );
            if section.pointer.is_none() && points_elsewhere(div) {
                // Goobi leaves the address empty in its working files, and the div is a volume all the same.
                section.pointer = Some(Pointer {
                    href: Some(String::new()),
                    ..Pointer::default()
                });
            }
            section.children = self.children(div, depth + 1);
            if section.pages.is_empty() {
                let below = div.find_all("div").flat_map(|div| self.own_pages(div));
                section.pages = below
                    .chain(
                        section
                            .children
                            .iter()
                            .flat_map(|child| child.pages.clone()),
                    )
                    .collect();
            }
            section.pages.sort_unstable();
            section.pages.dedup();
            self.give_title(&mut section, div);
            let is_bare = section.title().is_none()
                && section.description.is_none()
                && section.pointer.is_none();
            if (is_bare && is_layout(div)) || is_heading_block(div) {
                children.append(&mut section.children);
            } else if depth >= limits::SECTION_DEPTH && !section.children.is_empty() {
                if depth == limits::SECTION_DEPTH {
                    let cause = format!(
                        "sections are nested more than {depth} deep; the deeper ones are listed flat"
                    );
                    self.dmd_secs.findings.push(self.mets.document.finding(
                        finding::TOO_DEEP,
                        div,
                        cause,
                    ));
                }
                let mut deeper = std::mem::take(&mut section.children);
                children.push(section);
                children.append(&mut deeper);
            } else {
                children.push(section);
            }
        }
        children
    }

    fn links_or_points_elsewhere(&self, div: Node) -> bool {
        points_elsewhere(div)
            || div
                .attr("ID")
                .is_some_and(|id| self.linked.contains_key(id))
    }

    /// Archivematica has a map of all folders and files that points to none, so nothing tells which of them are closed.
    fn only_mirrors_folders(&self, div: Node<'a>) -> bool {
        div.find_all("div").all(|inner| {
            let leads_on = self.links_or_points_elsewhere(inner) || inner.child("fptr").is_some();
            !leads_on && text::listed(&["directory", "item"], &inner.keyword("TYPE"))
        })
    }

    /// The DDB wants a title in every dmdSec, and the div's label is one.
    fn give_title(&mut self, section: &mut Section, div: Node<'a>) {
        let label = section
            .label
            .clone()
            .or_else(|| section.order_label.clone());
        let Some(description) = &mut section.description else {
            return;
        };
        if !description.title.main.is_empty() {
            return;
        }
        match label {
            Some(label) => description.title.main = label,
            None => {
                let cause = format!(
                    "a described {} has neither a title nor a label",
                    section.kind.replace('_', " ")
                );
                self.dmd_secs.findings.push(self.mets.document.finding(
                    finding::SECTION_UNTITLED,
                    div,
                    cause,
                ));
            }
        }
    }
}

/// Leaves out the sections that have no pages or another number, and moves their children up.
fn only_numbered(sections: Vec<Section>, numbers: &HashSet<usize>) -> Vec<Section> {
    let kept = |mut section: Section| {
        let children = only_numbered(std::mem::take(&mut section.children), numbers);
        if numbers.contains(&section.number) && !section.pages.is_empty() {
            vec![Section {
                children,
                ..section
            }]
        } else {
            children
        }
    };
    sections.into_iter().flat_map(kept).collect()
}
