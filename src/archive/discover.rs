//! Walks a source and names what may be a package, without opening any file.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::container::Container;
use super::paths;
use super::source::Source;
use super::store::{Item, ItemKind, Lister, files_below};
use crate::{hash, limits, parallel};

/// What a candidate looks like from outside.
#[derive(Clone, Debug)]
pub enum Shape {
    /// A bag, or a folder with a METS file of a usual name.
    Folder {
        fingerprint: u64,
    },
    Container(Item),
    /// An XML file that may be METS. It shares its folder, listed here, with other packages.
    Loose(Item, Arc<Vec<Item>>),
    Link,
    /// A folder that cannot be listed. Whatever it held may still be there.
    Unreadable(String),
}

/// Something in a source that may be a package. Only reading it tells.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub path: String,
    pub shape: Shape,
}

/// Whether a candidate is a package of its own, going by the names of the folders that it lies in.
#[derive(Clone, Copy, PartialEq)]
pub enum Standing {
    Alone,
    /// It lies where a larger package would keep its payload.
    MaybePart,
    /// It lies where nothing but a larger package keeps a METS file.
    Part,
}

impl Candidate {
    pub fn standing(&self) -> Standing {
        let is_folder = matches!(self.shape, Shape::Folder { .. });
        let folders = || paths::ancestors(&self.path).chain(is_folder.then_some(self.path.as_str()));
        let holds_parts = |folder: &str| match paths::name(folder) {
            "representations" | "submission" | "submissionDocumentation" => true,
            name => name == "data" && folder == self.path,
        };
        if folders().any(|folder| folder.contains('/') && holds_parts(folder)) {
            Standing::Part
        } else if folders().map(paths::name).any(|name| name == "data" || paths::is_payload_folder(name)) {
            Standing::MaybePart
        } else {
            Standing::Alone
        }
    }

    /// Changes when the package may have. `watched` names the neighbours that a loose METS file uses.
    pub fn fingerprint(&self, watched: &[String]) -> u64 {
        match &self.shape {
            Shape::Folder { fingerprint } => *fingerprint,
            Shape::Container(item) => item.stamp,
            Shape::Loose(item, neighbours) => {
                let used = watched.iter().flat_map(|name| named_or_below(neighbours, name));
                fingerprint(used.chain([item]))
            }
            Shape::Link | Shape::Unreadable(_) => 1,
        }
    }
}

/// The items of a sorted listing that are `name` or lie below it.
pub fn named_or_below<'a>(items: &'a [Item], name: &'a str) -> impl Iterator<Item = &'a Item> {
    let from = items.partition_point(|item| item.path.as_str() < name);
    let alike = items[from..].iter().take_while(move |item| item.path.starts_with(name));
    alike.filter(move |item| item.path == name || paths::below(&item.path, name).is_some())
}

fn fingerprint<'a>(items: impl Iterator<Item = &'a Item>) -> u64 {
    let mut bytes = Vec::new();
    for item in items.filter(|item| !paths::is_stray(&item.path)) {
        bytes.extend_from_slice(item.path.as_bytes());
        bytes.extend_from_slice(&item.stamp.to_le_bytes());
    }
    hash::short(&[&bytes])
}

/// The candidates at a path, and the source that they can be read from.
pub struct Discovery {
    pub source: Source,
    pub candidates: Vec<Candidate>,
}

pub fn discover(source: &Source) -> io::Result<Vec<Candidate>> {
    let list = source.store.lister("")?;
    let mut found = walk(&list, "", list("")?, false);
    found.sort_unstable_by(|a, b| a.path.cmp(&b.path));
    Ok(found)
}

/// The candidates at a path that someone typed: one package, or a folder of them.
pub fn locate(path: &Path) -> io::Result<Discovery> {
    let path = path.canonicalize()?;
    let (Some(parent), Some(name)) = (path.parent().filter(|_| !path.is_dir()), path.file_name()) else {
        let source = Source::folder(&path);
        return Ok(Discovery { candidates: discover(&source)?, source });
    };
    let (source, name) = (Source::folder(parent), name.to_string_lossy());
    let item = source.store.item(&name)?;
    let shape =
        if Container::by_name(&name).is_some() { Shape::Container(item) } else { Shape::Loose(item, Arc::default()) };
    Ok(Discovery { source, candidates: vec![Candidate { path: name.into(), shape }] })
}

/// A half-copied bag may lack `bagit.txt`. A manifest alone makes no bag: a shelf of containers may have one.
fn is_bag(items: &[Item]) -> bool {
    let has = |test: fn(&str) -> bool| items.iter().any(|item| test(&item.path));
    has(|name| name == "bagit.txt")
        || (has(paths::is_bag_marker) && has(|name| name == "data" || paths::is_mets_name(name)))
}

/// `claimed` is set below a folder package, where XML files are its payload.
fn walk(list: &Lister, folder: &str, mut items: Vec<Item>, claimed: bool) -> Vec<Candidate> {
    items.retain(|item| !paths::is_stray(&item.path));
    let is_bag = is_bag(&items);
    let has_mets = items.iter().any(|item| item.kind == ItemKind::File && paths::is_mets_name(&item.path));
    let candidate = |name: &str, shape| Candidate { path: paths::join(folder, name), shape };
    let unreadable = |name: &str, error: io::Error| candidate(name, Shape::Unreadable(error.to_string()));
    let is_xml = |item: &Item| item.kind == ItemKind::File && paths::extension(&item.path) == "xml";

    let mut found = Vec::new();
    if is_bag || has_mets {
        found.push(match files_below(list, folder, items.clone()) {
            Ok(files) => candidate("", Shape::Folder { fingerprint: fingerprint(files.iter()) }),
            Err(error) => unreadable("", error),
        });
    }
    if is_bag {
        return found;
    }
    let loose: Vec<_> =
        items.iter().filter(|item| !claimed && is_xml(item) && !paths::is_mets_name(&item.path)).collect();
    if !loose.is_empty() {
        let neighbours = Arc::new(loose_neighbours(list, folder, &items));
        found.extend(
            loose.into_iter().map(|item| candidate(&item.path, Shape::Loose(item.clone(), neighbours.clone()))),
        );
    }
    // A source's own root is a shelf, even if someone left a mets.xml in it.
    let claimed = claimed || (has_mets && !folder.is_empty());
    let mut folders = Vec::new();
    for item in items.into_iter().filter(|item| !item.path.starts_with('.')) {
        match (item.kind, Container::by_name(&item.path)) {
            (ItemKind::File, Some(_)) => found.push(candidate(&item.path.clone(), Shape::Container(item))),
            (ItemKind::Link, _) if !claimed => found.push(candidate(&item.path, Shape::Link)),
            (ItemKind::Folder, _) if !(has_mets && paths::is_payload_folder(&item.path)) => folders.push(item.path),
            _ => {}
        }
    }
    let threads = if folders.len() >= 64 { parallel::cores() } else { 1 };
    let inside = parallel::map(&folders, threads, |name| {
        let path = paths::join(folder, name);
        match list(&path) {
            _ if paths::depth(&path) >= limits::FOLDER_DEPTH => {
                vec![unreadable(name, io::Error::other("nested too deep"))]
            }
            Ok(items) => walk(list, &path, items, claimed),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
            Err(error) => vec![unreadable(name, error)],
        }
    });
    found.extend(inside.into_iter().flatten());
    found
}

/// The files that a loose METS file in `folder` might use: all below it but those of bags.
pub fn loose_neighbours(list: &Lister, folder: &str, top: &[Item]) -> Vec<Item> {
    let outside_bags: Lister = Box::new(|path| {
        let items = list(path).unwrap_or_default();
        Ok(if is_bag(&items) { Vec::new() } else { items })
    });
    files_below(&outside_bags, folder, top.to_vec()).unwrap_or_default()
}
