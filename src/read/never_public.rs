//! The listed files that nobody gets, whatever the rule: submission documentation, and metadata with private parts.

use std::collections::{BTreeSet, HashSet};

use super::layout::{Layout, Location};
use super::mets::{Mets, dla_kind, is_superseded};
use super::representations::ABOUT_THE_PACKAGE;
use super::text::format_by_head;
use super::xml::{self, Element, Node, Text};
use crate::archive::Package;
use crate::finding::{self, Finding};
use crate::work::media_type;
use crate::{limits, text};

const HEAD_BYTES: u64 = 4096;

/// Deeds of gift and the like, which Archivematica files under `submissionDocumentation`.
pub fn is_never_public(file: Node) -> bool {
    file.ancestors().any(|node| node.keyword("USE") == "submissiondocumentation")
}

/// The paths and URLs of the files that are never public. It goes by path, so that no second entry can publish one.
pub fn paths(mets: &Mets, layout: &Layout, findings: &mut Vec<Finding>) -> Result<BTreeSet<String>, Finding> {
    let mut private = submission_documentation(mets, layout, findings)?;
    if layout.package.is_salvage {
        return Ok(private);
    }
    let referenced = referenced_metadata(mets, layout)?;
    for &file in &mets.files {
        for href in file.all("FLocat").filter_map(Element::href) {
            let is_called_metadata = file.ancestors().any(is_metadata_group);
            if !is_called_metadata && referenced.is_empty() && !may_be_xml(file, href) {
                continue;
            }
            let Location::Local(path) = layout.locate(href)? else { continue };
            let is_metadata = is_called_metadata || referenced.contains(&path);
            if private.contains(&path) || !(is_metadata || may_be_xml(file, href)) {
                continue;
            }
            if let Some(cause) = cause_to_withhold(layout.package, &path, is_metadata)? {
                findings.push(finding::PRIVATE_METADATA.at(&path, format!("it is left out, because {cause}")));
                private.insert(path);
            }
        }
    }
    Ok(private)
}

fn submission_documentation(
    mets: &Mets,
    layout: &Layout,
    findings: &mut Vec<Finding>,
) -> Result<BTreeSet<String>, Finding> {
    let documents: Vec<_> = mets.files.iter().copied().filter(|file| is_never_public(*file)).collect();
    if let Some(first) = documents.first() {
        let cause = format!("the submission documentation ({}) is left out", text::count(documents.len(), "file"));
        findings.push(mets.document.finding(finding::NEVER_PUBLIC, *first, cause));
    }
    let mut paths = BTreeSet::new();
    // A file that has one of them nested in it would give it away.
    let with_outer = documents.iter().flat_map(|file| file.ancestors().filter(|node| node.name() == "file"));
    for href in with_outer.flat_map(|file| file.all("FLocat")).filter_map(Element::href) {
        if let Location::Local(path) | Location::Remote(path) = layout.locate(href)? {
            paths.insert(path);
        }
    }
    Ok(paths)
}

/// The files that an `mdRef` names.
fn referenced_metadata(mets: &Mets, layout: &Layout) -> Result<HashSet<String>, Finding> {
    let mut paths = HashSet::new();
    for href in mets.root.descendants().filter(|node| node.name() == "mdRef").filter_map(Element::href) {
        if let Location::Local(path) = layout.locate(href)? {
            paths.insert(path);
        }
    }
    Ok(paths)
}

fn is_metadata_group(node: Node) -> bool {
    let group = node.keyword("USE");
    group.contains("metadat") || text::listed(ABOUT_THE_PACKAGE, &group)
}

/// The XML within a crawl or source code is the work itself, and a book's recognised text is not looked into.
fn may_be_xml(file: Node, href: &str) -> bool {
    let is_content_group = |node: Node| {
        let group = node.keyword("USE");
        dla_kind(&group).is_some() || group == "fulltext" || group.contains("alto") || group.contains("ocr")
    };
    let media_type = media_type::of(href, file.attr("MIMETYPE"), true);
    let is_xml = media_type.ends_with("xml") && !media_type.starts_with("image/");
    let is_named_for_format = text::listed(&["mods", "mets", "ead", "tei"], &crate::archive::paths::extension(href));
    (is_xml || is_named_for_format) && !file.ancestors().any(is_content_group)
}

fn cause_to_withhold(package: &Package, path: &str, is_metadata: bool) -> Result<Option<&'static str>, Finding> {
    let head = package.head(path, HEAD_BYTES).map_err(|error| package.failure(path, &error))?;
    if !xml::begins_as_xml(&head) || (!is_metadata && format_by_head(&head).is_some()) {
        return Ok(None);
    }
    if package.files()[path].size > limits::XML_BYTES {
        return Ok(is_metadata.then_some("it is too large to be searched for private parts"));
    }
    let bytes = package.read(path)?;
    let text = Text::new(path, &bytes, &mut Vec::new());
    let cause = match text.parse() {
        Ok(document) => document.root().descendants().find_map(private_part),
        Err(_) => private_part_in_garbled(text.as_str()),
    };
    Ok(cause)
}

fn private_part(node: Node) -> Option<&'static str> {
    if xml::is_private(node) {
        Some("it has a note or element that is marked as not for the public")
    } else if node.name() == "file" && is_never_public(node) {
        Some("it lists submission documentation")
    } else if node.name() == "dmdSec" && is_superseded(node) {
        Some("it has a description that is superseded or deleted")
    } else {
        None
    }
}

/// Without a tree, the words that mark a private part must do.
fn private_part_in_garbled(text: &str) -> Option<&'static str> {
    const MARKS: &[&str] = &["shareable", "intern", "privat", "nonpublic", "non-public", "submissiondocumentation"];
    let lower_case = text.to_lowercase();
    let is_marked = MARKS.iter().any(|mark| lower_case.contains(mark));
    is_marked.then_some("it cannot be read as XML, and may have a part that is not for the public")
}
