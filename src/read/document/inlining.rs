//! E-ARK gives each representation a METS of its own. Their files and maps are read as if the package's METS had them.
//!
//! Their statements are not taken over: as those of any nested METS, they bind the whole work.

use std::collections::BTreeSet;
use std::fmt::Write;

use quick_xml::escape::escape;

use super::layout::{Location, PackageLayout};
use super::mets::Mets;
use super::xml::{Element, Node, Text};
use crate::archive::{Package, paths};
use crate::read::files::never_public::is_never_public;

/// Marks the sections that were put in. There is one at least, even if the representations list no further file.
const MARK: &str = "INLINED";
/// An AIP's METS leads to that of the submission, and that one to those of the representations.
const DEEPEST: usize = 2;

const ID_ATTRIBUTES: &[&str] = &["ID", "FILEID", "GROUPID", "from", "to"];
const METADATA_ATTRIBUTES: &[&str] = &["DMDID", "ADMID", "MDID"];

pub fn is_inlined(node: Node) -> bool {
    node.ancestors().any(|section| section.attr(MARK).is_some())
}

pub fn has_inlined_sections(mets: &Mets) -> bool {
    mets.root
        .elements()
        .any(|section| section.attr(MARK).is_some())
}

/// The METS with its representations' sections added on its last line. `None` if it has none.
pub fn with_representations<'t>(text: &Text<'t>, package: &Package) -> Option<Text<'t>> {
    let is_candidate = |path: &String| is_of_representation(path);
    if package.loose.is_some() || !package.files().keys().any(is_candidate) {
        return None;
    }
    let document = text.parse().ok()?;
    let mets = Mets::new(&document, &mut Vec::new()).ok()?;
    let layout = PackageLayout::new(package, &mets);
    let mut inliner = Inliner {
        layout: &layout,
        visited: BTreeSet::from([text.file().to_owned()]),
        listed: BTreeSet::new(),
        sections: format!("<fileSec {MARK}=\"true\"/>"),
    };
    inliner.follow(&mets, 0);
    if inliner.visited.len() == 1 {
        return None;
    }

    let mut inlined = text.as_str().to_owned();
    // A pointer to a representation leads to no other work.
    for pointer in mets.root.find_all("mptr") {
        if inliner.representation_at(&mets, pointer).is_some() {
            let blank = |byte: &u8| {
                if byte.is_ascii_whitespace() {
                    char::from(*byte)
                } else {
                    ' '
                }
            };
            let blanked: String = inlined.as_bytes()[pointer.range()]
                .iter()
                .map(blank)
                .collect();
            inlined.replace_range(pointer.range(), &blanked);
        }
    }
    let closing_tag = inlined[..mets.root.range().end].rfind("</")?;
    inlined.insert_str(closing_tag, &inliner.sections);
    Some(text.replaced_by(inlined))
}

pub fn is_of_representation(path: &str) -> bool {
    if !paths::is_mets_name(paths::name(path)) {
        return false;
    }
    let lower_case = path.to_lowercase();
    let folder = paths::parent(&lower_case);
    paths::name(paths::parent(folder)) == "representations"
        || paths::name(folder) == "submission"
        || paths::name(paths::parent(folder)) == "submission"
}

struct Inliner<'r> {
    layout: &'r PackageLayout<'r>,
    /// The paths of the METS files that have been read.
    visited: BTreeSet<String>,
    /// The paths of the files that those list.
    listed: BTreeSet<String>,
    sections: String,
}

impl Inliner<'_> {
    fn path_of(&self, mets: &Mets, pointer: Node) -> Option<String> {
        match self
            .layout
            .locate_from(mets.document.file(), pointer.href()?)
        {
            Ok(Location::Local(path)) => Some(path),
            _ => None,
        }
    }

    fn representation_at(&self, mets: &Mets, pointer: Node) -> Option<String> {
        let ends_as_mets = paths::is_mets_name(paths::name(pointer.href()?));
        if !ends_as_mets {
            return None;
        }
        self.path_of(mets, pointer)
            .filter(|path| is_of_representation(path))
    }

    /// Takes in the representations that this METS lists or points to. Reading the statements reports what cannot be read.
    fn follow(&mut self, mets: &Mets, depth: usize) {
        let locations = mets.root.find_all("FLocat");
        let paths = Vec::from_iter(locations.filter_map(|location| self.path_of(mets, location)));
        self.listed.extend(paths);
        if depth == DEEPEST {
            return;
        }
        let is_public = |location: &Node| !is_never_public(*location);
        let pointers = mets
            .root
            .find_all("mptr")
            .chain(mets.root.find_all("FLocat").filter(is_public));
        let paths =
            Vec::from_iter(pointers.filter_map(|pointer| self.representation_at(mets, pointer)));
        for path in paths {
            if !self.visited.insert(path.clone()) {
                continue;
            }
            let Ok(bytes) = self.layout.package.read(&path) else {
                continue;
            };
            let text = Text::new(&path, &bytes, &mut Vec::new());
            if let Ok(document) = text.parse()
                && let Ok(inner) = Mets::new(&document, &mut Vec::new())
            {
                self.add_sections(&inner);
                self.follow(&inner, depth + 1);
            }
        }
    }

    fn add_sections(&mut self, mets: &Mets) {
        // The package's METS may list the files itself.
        let is_new = |location: Node| {
            self.path_of(mets, location)
                .is_some_and(|path| !self.listed.contains(&path))
        };
        if !mets.root.find_all("FLocat").any(is_new) {
            return;
        }
        let prefix = format!("representation{}.", self.visited.len() - 1);
        let is_wanted = |section: &Node| {
            ["fileSec", "structMap", "structSec", "structLink"].contains(&section.name())
        };
        for section in mets.root.elements().filter(is_wanted) {
            self.copy(mets, section, &prefix);
        }
    }

    /// Copies an element with its IDs set apart, and its paths as the package's METS would write them.
    fn copy(&mut self, mets: &Mets, element: Node, prefix: &str) {
        if ["mptr", "FContent"].contains(&element.name()) {
            return;
        }
        let _ = write!(self.sections, "<{}", element.name());
        if element.parent() == Some(mets.root) {
            let _ = write!(self.sections, " {MARK}=\"true\"");
        }
        let mut written = BTreeSet::new();
        for attribute in element.attributes() {
            let name = attribute.name();
            if METADATA_ATTRIBUTES.contains(&name) || name == MARK || !written.insert(name) {
                continue;
            }
            let value = if ID_ATTRIBUTES.contains(&name) {
                let ids = attribute
                    .value()
                    .split_whitespace()
                    .map(|id| format!("{prefix}{id}"));
                Vec::from_iter(ids).join(" ")
            } else if element.name() == "FLocat" && ["href", "LOCREF"].contains(&name) {
                self.rebased(mets, attribute.value().trim())
            } else {
                attribute.value().replace(['\n', '\r'], " ")
            };
            let _ = write!(self.sections, " {name}=\"{}\"", escape(value));
        }
        self.sections.push('>');
        for child in element.elements() {
            self.copy(mets, child, prefix);
        }
        let _ = write!(self.sections, "</{}>", element.name());
    }

    fn rebased(&self, mets: &Mets, href: &str) -> String {
        let from = mets.document.file();
        match self.layout.locate_from(from, href) {
            Ok(Location::Local(path)) => path,
            Ok(Location::Remote(_) | Location::Unusable) => href.into(),
            _ => paths::join(paths::parent(from), href.trim_start_matches("file://")),
        }
    }
}
