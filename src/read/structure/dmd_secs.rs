//! Reads the dmdSecs that a div names.

use std::collections::HashSet;

use crate::base::finding::{self, Finding};
use crate::read::description::dialects::description_in;
use crate::read::document::attached::{self, Attached};
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{DescriptionRules, Mets, usage};
use crate::read::document::xml::{Element, Node, Text, is_private};
use crate::work::{Description, Event, EventKind, ListMerge};

/// docWorks describes its own work beside the printed original, with itself as the publisher.
fn is_of_electronic_version(content: Node) -> bool {
    let id = content.parent().and_then(|section| section.attr("ID"));
    id == Some("MODSMD_ELEC") || content.keyword("LABEL").ends_with("electronicversion")
}

/// Gives each dmdSec to the first div that asks for it.
pub struct DmdSecReader<'a, 'r> {
    pub mets: &'r Mets<'a>,
    pub layout: &'r PackageLayout<'r>,
    pub findings: &'r mut Vec<Finding>,
    used: HashSet<Node<'a>>,
}

impl<'a, 'r> DmdSecReader<'a, 'r> {
    pub fn new(
        mets: &'r Mets<'a>,
        layout: &'r PackageLayout<'r>,
        findings: &'r mut Vec<Finding>,
    ) -> Self {
        Self {
            mets,
            layout,
            findings,
            used: HashSet::new(),
        }
    }

    pub fn sections_of(&mut self, div: Node<'a>) -> Vec<Node<'a>> {
        let mut sections = Vec::new();
        for id in div.ids("DMDID") {
            match self.mets.section(id) {
                Some(section) => sections.push(section),
                None if self
                    .mets
                    .retired
                    .iter()
                    .any(|section| section.attr("ID") == Some(id)) => {}
                None => self.findings.push(self.mets.document.finding(
                    finding::DANGLING,
                    div,
                    format!("no dmdSec has the ID {id:?}"),
                )),
            }
        }
        sections.extend(
            div.ids("MDID")
                .filter_map(|id| self.mets.section(id))
                .filter(|section| usage(*section) == "descriptive"),
        );
        sections
    }

    /// For a work whose own div names no dmdSec: its whole's, else the first that a top div names, else the first titled one.
    pub fn fallback_sections(&mut self, above: &[Node<'a>]) -> Vec<Node<'a>> {
        let maps = self
            .mets
            .map("logical")
            .into_iter()
            .chain(self.mets.maps.iter().copied());
        let tops = maps.flat_map(|map| {
            std::iter::successors(map.child("div"), |div| div.child("div")).take(3)
        });
        let divs: Vec<_> = if self.mets.is_dla {
            Vec::new()
        } else {
            above.iter().rev().copied().chain(tops).collect()
        };
        let mut choices: Vec<_> = divs
            .into_iter()
            .map(|div| self.sections_of(div))
            .filter(|sections| !sections.is_empty())
            .collect();
        choices.extend(self.mets.descriptive.iter().map(|section| vec![*section]));
        if choices.len() > 1 {
            let reported = self.findings.len();
            let titled = choices.iter().position(|sections| {
                self.read_sections(sections)
                    .is_some_and(|found| !found.title.main.is_empty())
            });
            self.findings.truncate(reported);
            choices.swap(0, titled.unwrap_or(0));
        }
        choices.into_iter().next().unwrap_or_default()
    }

    pub fn describe(&mut self, sections: &[Node<'a>]) -> Option<Description> {
        let fresh: Vec<_> = sections
            .iter()
            .copied()
            .filter(|section| self.used.insert(*section))
            .collect();
        self.read_sections(&fresh)
    }

    /// What those of the work's dmdSecs say which a div above it names too.
    pub fn description_shared_with(
        &mut self,
        above: &[Node<'a>],
        own: &[Node<'a>],
    ) -> Option<Description> {
        // Reading the work's own description has given the findings already.
        let reported = self.findings.len();
        let mut shared: Vec<_> = above
            .iter()
            .flat_map(|div| self.sections_of(*div))
            .collect();
        shared.retain(|section| own.contains(section));
        let description = self.read_sections(&shared);
        self.findings.truncate(reported);
        description
    }

    /// The best description among several sections, which is one with a title and MODS before others.
    /// The rest fill its gaps.
    pub fn read_sections(&mut self, sections: &[Node<'a>]) -> Option<Description> {
        let mut found = Vec::new();
        let from = self.mets.document.file();
        for part in sections
            .iter()
            .flat_map(|section| section.child("mdWrap").or_else(|| section.child("mdRef")))
        {
            let read_before = found.len();
            match attached::fetch(self.layout, from, part) {
                Ok(None) => found.push(description_in(
                    self.mets.document,
                    part,
                    self.mets.edition,
                    self.findings,
                )),
                Ok(Some(Attached::Xml { path, bytes }))
                    if path.is_some() || self.mets.edition == DescriptionRules::Current =>
                {
                    if let Ok(document) =
                        Text::new(path.as_deref().unwrap_or(from), &bytes, self.findings).parse()
                        && !is_private(document.root())
                    {
                        found.push(description_in(
                            &document,
                            document.root(),
                            self.mets.edition,
                            self.findings,
                        ));
                    }
                }
                // Reading the statements reports what cannot be read.
                _ => {}
            }
            if is_of_electronic_version(part) {
                for (description, _) in &mut found[read_before..] {
                    for event in std::mem::take(&mut description.events) {
                        let kind = EventKind::Digitization;
                        description.add_event(Event { kind, ..event }, ListMerge::Join);
                    }
                }
            }
        }
        found.retain(|(description, _)| *description != Description::default());
        found.sort_by_key(|(description, is_mods)| (description.title.main.is_empty(), !is_mods));
        found
            .into_iter()
            .map(|(description, _)| description)
            .reduce(|mut best, next| {
                best.fill_from(next);
                best
            })
    }
}
