//! The listed files that nobody gets, whatever the rule: submission documentation, and superseded descriptions.

use std::collections::{BTreeSet, HashSet};

use super::work_containers;
use crate::base::finding::{self, Finding};
use crate::base::text;
use crate::read::document::layout::{Location, PackageLayout};
use crate::read::document::mets::{Mets, file_ids, is_superseded};
use crate::read::document::xml::{Element, Node};

/// Deeds of gift and the like, which Archivematica files under `submissionDocumentation`.
pub fn is_never_public(file: Node) -> bool {
    file.ancestors()
        .any(|node| node.keyword("USE") == "submissiondocumentation")
}

/// Whether a file is submission documentation, or a div stands for nothing else.
pub fn stands_for_private(mets: &Mets, node: Node) -> bool {
    if node.name() != "div" {
        return is_never_public(node);
    }
    let ids: HashSet<_> = node
        .find_all("div")
        .flat_map(file_ids)
        .map(|(_, id)| id)
        .collect();
    let mut files = mets
        .files
        .iter()
        .filter(|file| file.attr("ID").is_some_and(|id| ids.contains(id)))
        .peekable();
    files.peek().is_some() && files.all(|file| is_never_public(*file))
}

/// The paths and URLs of these files, and of those that they are nested in, which would give them away.
/// It goes by path, so that no second entry can publish one.
pub fn with_outer_files(
    files: &[Node],
    mets: &Mets,
    layout: &PackageLayout,
) -> Result<BTreeSet<String>, Finding> {
    let with_outer = files
        .iter()
        .flat_map(|file| file.ancestors().filter(|node| node.name() == "file"));
    let mut paths = BTreeSet::new();
    for href in with_outer
        .flat_map(|file| file.all("FLocat"))
        .filter_map(Element::href)
    {
        if let Location::Local(path) | Location::Remote(path) =
            layout.locate_from(mets.document.file(), href)?
        {
            paths.insert(path);
        }
    }
    Ok(paths)
}

pub fn submission_documentation(
    mets: &Mets,
    layout: &PackageLayout,
    findings: &mut Vec<Finding>,
) -> Result<BTreeSet<String>, Finding> {
    // Archivematica lists the copy that it has made of a document in another group, under the same GROUPID.
    let originals = mets.files.iter().filter(|file| is_never_public(**file));
    let group_ids: HashSet<_> = originals.filter_map(|file| file.attr("GROUPID")).collect();
    let is_copy = |file: &Node| {
        // A file that is nested in a copy is a piece of it.
        let mut ids = file.ancestors().filter_map(|outer| outer.attr("GROUPID"));
        ids.any(|id| group_ids.contains(id))
    };
    let documents: Vec<_> = mets
        .files
        .iter()
        .copied()
        .filter(|file| is_never_public(*file) || is_copy(file))
        .collect();
    let Some(first) = documents.first() else {
        return Ok(BTreeSet::new());
    };
    let containers = work_containers::find(mets, layout, &documents)?;
    let count = text::count(documents.len(), "file");
    let mut cause = format!("the submission documentation ({count}) is left out");
    if !containers.is_empty() {
        cause.push_str(", and so is each container of the entire work, which could hold it");
    }
    findings.push(mets.document.finding(finding::NEVER_PUBLIC, *first, cause));
    with_outer_files(&[documents, containers].concat(), mets, layout)
}

/// The files that an `mdRef` names.
pub fn referenced_metadata(
    mets: &Mets,
    layout: &PackageLayout,
) -> Result<HashSet<String>, Finding> {
    referenced_by(
        mets,
        mets.descriptive
            .iter()
            .chain(&mets.retired)
            .chain(&mets.administrative),
        layout,
    )
}

/// The files that only superseded or deleted sections name.
pub fn superseded_metadata(
    mets: &Mets,
    layout: &PackageLayout,
) -> Result<HashSet<String>, Finding> {
    let current = mets
        .descriptive
        .iter()
        .chain(&mets.administrative)
        .filter(|section| !is_superseded(**section));
    Ok(&referenced_by(mets, mets.retired.iter(), layout)? - &referenced_by(mets, current, layout)?)
}

fn referenced_by<'a>(
    mets: &Mets,
    sections: impl Iterator<Item = &'a Node<'a>>,
    layout: &PackageLayout,
) -> Result<HashSet<String>, Finding> {
    let mut paths = HashSet::new();
    let references = sections
        .flat_map(|section| section.children())
        .filter(|node| node.name() == "mdRef");
    for href in references.filter_map(Element::href) {
        if let Location::Local(path) = layout.locate_from(mets.document.file(), href)? {
            paths.insert(path);
        }
    }
    Ok(paths)
}
