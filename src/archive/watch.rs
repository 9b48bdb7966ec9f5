//! Lets a rescan pass over the folders in which nothing has happened.
//!
//! A folder's stamp changes when a name in it comes or goes, but not when a file in it is overwritten.
//! So the caller marks the files that it has found changed, and now and then the rest too.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};
use std::time::{SystemTime, UNIX_EPOCH};

use super::listing::{has_mets, is_bag};
use super::paths;
use super::source::Source;
use super::store::{FolderEntry, FolderLister};
use crate::base::parallel::lock;

/// A folder in which something changed within so many seconds may change again without its stamp showing it:
/// stamps are coarse, and a file may still be growing.
const RESTLESS_SECONDS: u64 = 2;

/// What is kept of a folder from one scan to the next.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct FolderState {
    /// From before it was listed. 0 if it must be listed again whatever its stamp is.
    pub stamp: u64,
    pub is_package: bool,
    /// Changes with the XML files in it that were taken for candidates, or is 0 if there were none.
    pub loose: u64,
}

/// How the kept folders differ from what a scan saw, by their paths.
#[derive(Default)]
pub struct FolderChanges {
    pub outdated: Vec<String>,
    pub new: Vec<(String, FolderState)>,
}

/// One scan's knowledge of a source's folders. The default knows none, so all are walked.
#[derive(Default)]
pub struct Watch {
    known: HashMap<String, FolderState>,
    /// Where something may have happened, and every folder above that.
    marked_changed: HashSet<String>,
    passed_over: Mutex<HashSet<String>>,
    listed: Mutex<HashMap<String, FolderState>>,
    /// Mixed into `FolderState::loose`, so that a new reader looks at all XML files again.
    reader: u64,
}

impl Watch {
    pub fn new(known: HashMap<String, FolderState>, reader: u64) -> Self {
        Self {
            known,
            reader,
            ..Self::default()
        }
    }

    pub fn known(&self) -> &HashMap<String, FolderState> {
        &self.known
    }

    /// Has the walk reach this file or folder.
    pub fn mark_changed(&mut self, path: &str) {
        for place in [path].into_iter().chain(paths::ancestors(path)).chain([""]) {
            if !self.marked_changed.insert(place.into()) {
                break;
            }
        }
    }

    pub fn mark_all_changed(&mut self) {
        self.marked_changed
            .extend(self.known.keys().cloned().chain([String::new()]));
    }

    pub fn is_marked_changed(&self, path: &str) -> bool {
        self.marked_changed.contains(path)
    }

    /// Whether nothing has happened in this folder or below it.
    pub fn is_unchanged(&self, folder: &str) -> bool {
        self.known.contains_key(folder) && !self.is_marked_changed(folder)
    }

    pub fn was_package(&self, folder: &str) -> bool {
        self.known.get(folder).is_some_and(|state| state.is_package)
    }

    /// Whether the walk may leave the folder out. If so, it is taken to have.
    pub(super) fn pass_over(&self, folder: &str) -> bool {
        self.is_unchanged(folder) && lock(&self.passed_over).insert(folder.into())
    }

    /// Whether the path lies in a folder that the walk left out, or is one.
    pub fn was_passed_over(&self, path: &str) -> bool {
        let passed_over = lock(&self.passed_over);
        [path]
            .into_iter()
            .chain(paths::ancestors(path))
            .any(|folder| passed_over.contains(folder))
    }

    pub(super) fn note_loose(&self, folder: &str, fingerprint: u64) {
        lock(&self.listed).entry(folder.into()).or_default().loose =
            fingerprint.wrapping_add(self.reader << 1) | 1;
    }

    /// Whether the folder's XML files are the very ones that an earlier scan examined.
    pub fn has_same_loose_files(&self, folder: &str) -> bool {
        let now = lock(&self.listed).get(folder).map(|state| state.loose);
        self.known
            .get(folder)
            .is_some_and(|known| known.loose != 0 && Some(known.loose) == now)
    }

    /// A lister that notes the state of each folder that it lists. Object storage has no stamps for folders.
    pub(super) fn recording(self: &Arc<Self>, source: &Source, list: FolderLister) -> FolderLister {
        if source.is_remote() {
            return list;
        }
        let watch = self.clone();
        let store = source.store.clone();
        Arc::new(move |folder| {
            let own = store.item(folder);
            let items = list(folder);
            let state = match (&own, &items) {
                (Ok(own), Ok(items)) => state_of(own, items),
                _ => FolderState::default(),
            };
            let mut listed = lock(&watch.listed);
            let noted = listed.entry(folder.into()).or_insert(state);
            // It has changed between two listings of this scan.
            if noted.stamp != state.stamp {
                noted.stamp = 0;
            }
            items
        })
    }

    pub fn changes(&self) -> FolderChanges {
        let mut listed = std::mem::take(&mut *lock(&self.listed));
        listed.retain(|folder, _| !self.was_passed_over(folder));
        let is_outdated = |(folder, known): &(&String, &FolderState)| match listed.get(*folder) {
            Some(state) => state != *known,
            None => self.is_marked_changed(folder),
        };
        let outdated = self
            .known
            .iter()
            .filter(is_outdated)
            .map(|(folder, _)| folder.clone())
            .collect();
        let new = listed
            .into_iter()
            .filter(|(folder, state)| self.known.get(folder) != Some(state))
            .collect();
        FolderChanges { outdated, new }
    }
}

fn state_of(folder: &FolderEntry, items: &[FolderEntry]) -> FolderState {
    let now = SystemTime::now()
        .duration_since(UNIX_EPOCH)
        .unwrap_or_default()
        .as_secs();
    let is_restless = items
        .iter()
        .chain([folder])
        .any(|item| item.changed.max(0) as u64 + RESTLESS_SECONDS > now);
    FolderState {
        stamp: if is_restless { 0 } else { folder.stamp },
        is_package: is_bag(items) || has_mets(items),
        loose: 0,
    }
}
