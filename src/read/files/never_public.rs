//! The listed files that nobody gets, whatever the rule: submission documentation, and superseded descriptions.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::work_containers;
use crate::base::finding::{self, Finding};
use crate::base::text;
use crate::read::document::layout::{Location, PackageLayout};
use crate::read::document::mets::{Mets, file_ids, is_superseded};
use crate::read::document::xml::{Element, Node};

/// Deeds of gift and the like, which Archivematica files under `submissionDocumentation`.
pub fn is_never_public(file: Node) -> bool {
    file.ancestors()
        .any(|node| node.keyword("USE").ends_with("submissiondocumentation"))
}

/// The files of the submission documentation, with their copies.
fn documents<'a>(mets: &Mets<'a>) -> Vec<Node<'a>> {
    // Archivematica lists the copy that it has made of a document in another group, under the same GROUPID.
    let mut originals = mets.files.clone();
    originals.retain(|file| is_never_public(*file));
    if originals.is_empty() {
        return Vec::new();
    }
    let group_ids: HashSet<_> = originals
        .iter()
        .filter_map(|file| file.attr("GROUPID"))
        .collect();
    // A file that is nested in a copy is a piece of it.
    let is_copy = |file: &Node| {
        let mut ids = file.ancestors().filter_map(|outer| outer.attr("GROUPID"));
        ids.any(|id| group_ids.contains(id))
    };
    let files = mets.files.iter().copied();
    files
        .filter(|file| is_never_public(*file) || is_copy(file))
        .collect()
}

/// Tells the files and divs that stand for nothing but submission documentation.
#[derive(Default)]
pub struct PrivateNodes<'a> {
    documents: HashSet<Node<'a>>,
    files_by_id: HashMap<&'a str, Vec<Node<'a>>>,
    /// The divs that the structLink gives to the div of each ID.
    linked: HashMap<&'a str, Vec<Node<'a>>>,
}

impl<'a> PrivateNodes<'a> {
    pub fn of(mets: &Mets<'a>) -> Self {
        let mut nodes = Self {
            documents: documents(mets).into_iter().collect(),
            ..Self::default()
        };
        if nodes.documents.is_empty() {
            return nodes;
        }
        for &file in &mets.files {
            if let Some(id) = file.attr("ID") {
                nodes.files_by_id.entry(id).or_default().push(file);
            }
        }
        let with_id = |div: &Node<'a>| Some((div.attr("ID")?, *div));
        let divs_by_id: HashMap<_, _> = mets.divs.iter().filter_map(with_id).collect();
        for link in mets.links() {
            let targets = nodes.linked.entry(link.from).or_default();
            targets.extend(divs_by_id.get(link.to));
        }
        nodes
    }

    pub fn contains(&self, node: Node<'a>) -> bool {
        if node.name() != "div" || self.documents.is_empty() {
            return self.documents.contains(&node);
        }
        let mut files = self.files_below(node);
        let ids = node.find_all("div").filter_map(|div| div.attr("ID"));
        for &target in ids.filter_map(|id| self.linked.get(id)).flatten() {
            let of_target = self.files_below(target);
            // A page without a pointer may have a file by other means.
            if of_target.is_empty() {
                return false;
            }
            files.extend(of_target);
        }
        !files.is_empty() && files.iter().all(|file| self.documents.contains(file))
    }

    fn files_below(&self, div: Node<'a>) -> Vec<Node<'a>> {
        let pointers = div.find_all("div").flat_map(file_ids);
        let files = pointers.filter_map(|(_, id)| self.files_by_id.get(id));
        files.flatten().copied().collect()
    }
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
    let documents = documents(mets);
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

/// The files that hold a description of the work or of a part.
pub fn descriptive_metadata(
    mets: &Mets,
    layout: &PackageLayout,
) -> Result<HashSet<String>, Finding> {
    referenced_by(mets, mets.descriptive.iter(), layout)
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
