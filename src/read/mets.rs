//! The sections of a METS 1 or METS 2 document, indexed by ID.

use std::collections::HashMap;

use super::xml::{Document, Element, Node};
use crate::finding::{self, Finding};
use crate::work::Kind;

pub struct Mets<'a> {
    pub document: &'a Document<'a>,
    pub root: Node<'a>,
    pub header: Option<Node<'a>>,
    /// dmdSecs, in order.
    pub descriptive: Vec<Node<'a>>,
    /// The children of the amdSecs, in order.
    pub administrative: Vec<Node<'a>>,
    pub files: Vec<Node<'a>>,
    pub maps: Vec<Node<'a>>,
    /// Whether it follows one of the DLA's profiles for net literature.
    pub is_dla: bool,
    sections: HashMap<&'a str, Node<'a>>,
}

/// The DLA's four kinds of representation, from a USE or TYPE keyword.
pub fn dla_kind(keyword: &str) -> Option<Kind> {
    Some(match keyword {
        "crawl" => Kind::Crawl,
        "screenshot" | "screenshots" => Kind::Screenshot,
        "screencast" => Kind::Screencast,
        "sourcecode" => Kind::Source,
        _ => return None,
    })
}

/// The USE of a metadata section in METS 2's words, which METS 1 says by the element's name.
pub fn usage(section: Node) -> String {
    match section.name() {
        "rightsMD" => "rights".into(),
        "digiprovMD" => "provenance".into(),
        "md" => section.ancestors().map(|node| node.keyword("USE")).find(|usage| !usage.is_empty()).unwrap_or_default(),
        _ => String::new(),
    }
}

/// The metadata inside a section. Some producers leave out `xmlData`.
pub fn wrapped<'a>(section: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    section.all("mdWrap").flat_map(|wrap| wrap.child("xmlData").unwrap_or(wrap).elements())
}

/// Whether a later section replaces this one.
pub fn is_superseded(node: Node) -> bool {
    node.ancestors().any(|node| {
        (node.name().ends_with("MD") || matches!(node.name(), "md" | "dmdSec"))
            && node.keyword("STATUS") == "superseded"
    })
}

impl<'a> Mets<'a> {
    pub fn new(document: &'a Document<'a>, findings: &mut Vec<Finding>) -> Result<Self, Finding> {
        let top = document.root();
        let mut roots = if top.name() == "mets" {
            vec![top]
        } else {
            top.find_all("metadata").filter_map(|part| part.child("mets")).collect()
        };
        if let Some(second) = roots.get(1) {
            return Err(document.finding(finding::SEVERAL_PACKAGES, *second, "it holds several METS documents"));
        }
        let root = roots.pop().ok_or_else(|| {
            document.finding(finding::NO_METS, top, format!("its root is <{}>, not <mets>", top.name()))
        })?;
        let (described, other): (Vec<_>, Vec<_>) = root
            .all("mdSec")
            .flat_map(|section| section.find_all("md"))
            .partition(|section| usage(*section) == "descriptive");
        let descriptive: Vec<_> =
            root.all("dmdSec").chain(described).filter(|section| !is_superseded(*section)).collect();
        let administrative: Vec<_> = root.all("amdSec").flat_map(Element::elements).chain(other).collect();

        let mut sections = HashMap::new();
        let groups = root.all("amdSec").chain(root.all("mdSec").flat_map(|section| section.all("mdGrp")));
        for section in descriptive.iter().chain(&administrative).copied().chain(groups) {
            if let Some(id) = section.attr("ID")
                && *sections.entry(id).or_insert(section) != section
            {
                findings.push(document.finding(
                    finding::DUPLICATE_XML_ID,
                    section,
                    format!("the ID {id:?} is used twice; the first counts"),
                ));
            }
        }
        let in_file_section = |name| root.all("fileSec").flat_map(move |section| section.find_all(name));
        let is_dla = in_file_section("fileGrp").any(|group| dla_kind(&group.keyword("USE")).is_some())
            || root.namespaces().any(|namespace| namespace.uri().contains("dla-marbach.de"));
        Ok(Self {
            document,
            root,
            header: root.child("metsHdr"),
            descriptive,
            administrative,
            files: in_file_section("file").collect(),
            maps: root
                .all("structMap")
                .chain(root.all("structSec").flat_map(|section| section.all("structMap")))
                .collect(),
            is_dla,
            sections,
        })
    }

    pub fn section(&self, id: &str) -> Option<Node<'a>> {
        self.sections.get(id).copied()
    }

    /// The administrative sections that a file or div names, directly or by their amdSec.
    pub fn administrative_of(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let named = node.ids("ADMID").chain(node.ids("MDID")).filter_map(|id| self.section(id));
        named.flat_map(|section| match section.name() {
            "amdSec" | "mdGrp" => section.elements().collect(),
            _ => vec![section],
        })
    }

    pub fn map(&self, kind: &str) -> Option<Node<'a>> {
        self.maps.iter().copied().find(|map| map.keyword("TYPE") == kind)
    }
}
