//! What the names in one folder say, and the files that a loose METS file there may use.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::paths;
use super::store::{FolderEntry, FolderLister, ItemKind, files_below};
use crate::base::hash;
use crate::base::parallel::lock;

/// A half-copied bag may lack `bagit.txt`. A manifest alone makes no bag: a shelf of containers may have one.
pub fn is_bag(items: &[FolderEntry]) -> bool {
    let has = |test: fn(&str) -> bool| items.iter().any(|item| test(&item.path));
    has(|name| name == "bagit.txt")
        || (has(paths::is_bag_marker) && has(|name| name == "data" || paths::is_mets_name(name)))
}

pub fn has_mets(items: &[FolderEntry]) -> bool {
    items
        .iter()
        .any(|item| item.kind == ItemKind::File && paths::is_mets_name(&item.path))
}

/// Changes when one of the files may have.
pub fn fingerprint<'a>(items: impl Iterator<Item = &'a FolderEntry>) -> u64 {
    let mut bytes = Vec::new();
    for item in items.filter(|item| !paths::is_stray(&item.path)) {
        bytes.extend_from_slice(item.path.as_bytes());
        bytes.extend_from_slice(&item.stamp.to_le_bytes());
    }
    hash::short(&[&bytes])
}

/// What lies beside and below the loose METS files of one folder. A subfolder is listed only if one of them names it.
pub struct Neighbours {
    list: FolderLister,
    folder: String,
    /// Sorted.
    top: OnceLock<Vec<FolderEntry>>,
    below: Mutex<HashMap<String, Arc<[FolderEntry]>>>,
}

fn sorted(mut items: Vec<FolderEntry>) -> Vec<FolderEntry> {
    items.sort_unstable_by(|a, b| a.path.cmp(&b.path));
    items
}

impl Neighbours {
    /// `top` is the folder's own listing, if that is at hand.
    pub fn new(list: FolderLister, folder: &str, top: Option<Vec<FolderEntry>>) -> Self {
        let top = top.map_or_else(OnceLock::new, |top| sorted(top).into());
        Self {
            list,
            folder: folder.into(),
            top,
            below: Mutex::default(),
        }
    }

    /// The file of this name, or all below the folder of this name but those of bags.
    pub fn named(&self, name: &str) -> Arc<[FolderEntry]> {
        let top = self
            .top
            .get_or_init(|| sorted((self.list)(&self.folder).unwrap_or_default()));
        let Ok(at) = top.binary_search_by(|item| item.path.as_str().cmp(name)) else {
            return Arc::default();
        };
        if top[at].kind != ItemKind::Folder {
            return top[at..=at].into();
        }
        if let Some(known) = lock(&self.below).get(name) {
            return known.clone();
        }
        let outside_bags = |path: &str| {
            Ok((self.list)(path)
                .ok()
                .filter(|items| !is_bag(items))
                .unwrap_or_default())
        };
        let files =
            files_below(&outside_bags, &self.folder, vec![top[at].clone()]).unwrap_or_default();
        lock(&self.below)
            .entry(name.into())
            .or_insert(files.into())
            .clone()
    }
}
