//! The sections of a METS 1 or METS 2 document, indexed by ID.

use std::collections::HashMap;

use super::wrapper;
use super::xml::{self, Document, Element, Node};
use crate::base::finding::{self, Finding};
use crate::work::RepresentationKind;

/// A METS document's sections, found once.
pub struct Mets<'a> {
    pub document: &'a Document<'a>,
    pub root: Node<'a>,
    pub header: Option<Node<'a>>,
    /// dmdSecs, in order.
    pub descriptive: Vec<Node<'a>>,
    /// The dmdSecs that are superseded or deleted.
    pub retired: Vec<Node<'a>>,
    /// The children of the amdSecs, in order.
    pub administrative: Vec<Node<'a>>,
    pub files: Vec<Node<'a>>,
    pub maps: Vec<Node<'a>>,
    /// Of all maps, in order.
    pub divs: Vec<Node<'a>>,
    pub edition: DescriptionRules,
    /// Whether it follows one of the DLA's profiles for net literature.
    pub is_dla: bool,
    sections: HashMap<&'a str, Node<'a>>,
}

/// Which descriptions count. A work's ID may come from one, and an ID that was published must not change.
#[derive(Clone, Copy, PartialEq)]
pub enum DescriptionRules {
    Current,
    /// As for format 1, which read no `binData`, and retired only what had the plain STATUS "superseded".
    First,
}

/// The DLA's four kinds of representation, from a USE or TYPE keyword.
pub fn dla_kind(keyword: &str) -> Option<RepresentationKind> {
    Some(match keyword {
        "crawl" => RepresentationKind::Crawl,
        "screenshot" | "screenshots" => RepresentationKind::Screenshot,
        "screencast" => RepresentationKind::Screencast,
        "sourcecode" => RepresentationKind::Source,
        _ => return None,
    })
}

/// The USE of a metadata section in METS 2's words, which METS 1 says by the element's name.
pub fn usage(section: Node) -> String {
    match section.name() {
        "rightsMD" => "rights".into(),
        "digiprovMD" => "provenance".into(),
        "md" => section
            .ancestors()
            .map(|node| node.keyword("USE"))
            .find(|usage| !usage.is_empty())
            .unwrap_or_default(),
        _ => String::new(),
    }
}

/// The metadata inside a section. Some producers leave out `xmlData`.
pub fn wrapped<'a>(section: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    section
        .all("mdWrap")
        .flat_map(|wrap| wrap.child("xmlData").unwrap_or(wrap).elements())
}

/// Whether a later section replaces this one, or it was deleted. Archivematica writes `original-superseded`.
pub fn is_superseded(section: Node) -> bool {
    let mut statuses = section
        .ancestors()
        .filter_map(|node| node.attr("STATUS"))
        .map(xml::keyword);
    statuses.any(|status| status.ends_with("superseded") || status == "deleted")
}

/// The one `mets` element, which may stand within an OAI-PMH answer or a wrapper.
fn mets_element<'a>(document: &'a Document<'a>) -> Result<Node<'a>, Finding> {
    let top = document.root();
    let roots = if top.name() == "mets" {
        vec![top]
    } else if top.name() == wrapper::ROOT {
        top.all("mets").collect()
    } else {
        top.find_all("metadata")
            .filter_map(|part| part.child("mets"))
            .collect()
    };
    match roots[..] {
        [only] => Ok(only),
        [] => {
            let cause = format!("its root is <{}>, not <mets>", top.name());
            Err(document.finding(finding::NO_METS, top, cause))
        }
        [_, second, ..] => {
            let cause = "it holds several METS documents";
            Err(document.finding(finding::SEVERAL_PACKAGES, second, cause))
        }
    }
}

fn by_id<'a>(
    document: &Document,
    sections: impl Iterator<Item = Node<'a>>,
    findings: &mut Vec<Finding>,
) -> HashMap<&'a str, Node<'a>> {
    let mut by_id = HashMap::new();
    for section in sections {
        let Some(id) = section.attr("ID") else {
            continue;
        };
        let first = *by_id.entry(id).or_insert(section);
        if first != section {
            let cause = format!("the ID {id:?} is used twice; the first counts");
            findings.push(document.finding(finding::DUPLICATE_XML_ID, section, cause));
        }
    }
    by_id
}

impl<'a> Mets<'a> {
    pub fn new(document: &'a Document<'a>, findings: &mut Vec<Finding>) -> Result<Self, Finding> {
        Self::in_edition(document, DescriptionRules::Current, findings)
    }

    pub fn in_edition(
        document: &'a Document<'a>,
        edition: DescriptionRules,
        findings: &mut Vec<Finding>,
    ) -> Result<Self, Finding> {
        let root = mets_element(document)?;
        let (described, other): (Vec<_>, Vec<_>) = root
            .all("mdSec")
            .flat_map(|section| section.find_all("md"))
            .partition(|section| usage(*section) == "descriptive");
        let (retired, descriptive): (Vec<_>, Vec<_>) = root
            .all("dmdSec")
            .chain(described)
            .partition(|section| match edition {
                DescriptionRules::Current => is_superseded(*section),
                DescriptionRules::First => section.keyword("STATUS") == "superseded",
            });
        let administrative: Vec<_> = root
            .all("amdSec")
            .flat_map(Element::elements)
            .chain(other)
            .collect();

        let groups = root
            .all("amdSec")
            .chain(root.all("mdSec").flat_map(|section| section.all("mdGrp")));
        let with_ids = descriptive
            .iter()
            .chain(&administrative)
            .copied()
            .chain(groups);
        let sections = by_id(document, with_ids, findings);
        let in_file_section = |name| {
            root.all("fileSec")
                .flat_map(move |section| section.find_all(name))
        };
        let is_dla = in_file_section("fileGrp")
            .any(|group| dla_kind(&group.keyword("USE")).is_some())
            || root
                .namespaces()
                .any(|namespace| namespace.uri().contains("dla-marbach.de"));
        let maps: Vec<_> = root
            .all("structMap")
            .chain(
                root.all("structSec")
                    .flat_map(|section| section.all("structMap")),
            )
            .collect();
        let mut divs: Vec<_> = maps.iter().flat_map(|map| map.find_all("div")).collect();
        divs.sort_unstable();
        Ok(Self {
            document,
            root,
            header: root.child("metsHdr"),
            descriptive,
            retired,
            administrative,
            files: in_file_section("file").collect(),
            maps,
            divs,
            edition,
            is_dla,
            sections,
        })
    }

    /// Whether it has both a description and an identifier, which the technical METS of a page or file has not.
    pub fn names_a_work(&self) -> bool {
        let has_record = |section: &Node| section.find_value("recordIdentifier").is_some();
        !self.descriptive.is_empty()
            && (self.root.attr("OBJID").is_some() || self.descriptive.iter().any(has_record))
    }

    /// The hrefs of its files and of the metadata that it keeps in files.
    pub fn hrefs(&self) -> impl Iterator<Item = &'a str> {
        self.root
            .find_all("FLocat")
            .chain(self.root.find_all("mdRef"))
            .filter_map(Element::href)
    }

    pub fn section(&self, id: &str) -> Option<Node<'a>> {
        self.sections.get(id).copied()
    }

    /// The administrative sections that a file or div names, directly or by their amdSec.
    pub fn administrative_of(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let named = node
            .ids("ADMID")
            .chain(node.ids("MDID"))
            .filter_map(|id| self.section(id));
        named.flat_map(|section| match section.name() {
            "amdSec" | "mdGrp" => section.elements().collect(),
            _ => vec![section],
        })
    }

    /// A div's place among all divs, from 1.
    pub fn number_of(&self, div: Node<'a>) -> usize {
        self.divs.binary_search(&div).map_or(0, |index| index + 1)
    }

    pub fn map(&self, kind: &str) -> Option<Node<'a>> {
        self.maps
            .iter()
            .copied()
            .find(|map| map.keyword("TYPE") == kind)
    }
}

/// The FILEIDs of a div's own fptrs, also through area, par and seq.
pub fn file_ids<'a>(div: Node<'a>) -> impl Iterator<Item = (Node<'a>, &'a str)> {
    div.all("fptr")
        .flat_map(|pointer| pointer.descendants())
        .flat_map(|node| node.ids("FILEID").map(move |id| (node, id)))
}

/// The file groups that hold no content of the work.
pub const ABOUT_THE_PACKAGE: &[&str] = &["documentation", "metadata", "license", "schemas"];

/// The files of a crawl or of source code are the work itself, whatever they look like.
pub fn holds_the_work_itself(group: &str) -> bool {
    matches!(
        dla_kind(&super::xml::keyword(group)),
        Some(RepresentationKind::Crawl | RepresentationKind::Source)
    )
}
