//! What one batch of works has looked up about their wholes.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::work_packages::WorkPackages;
use crate::catalogue::PackageRow;
use crate::work::WorkId;

/// What has been looked up about wholes. All volumes of one ask the same.
#[derive(Default)]
pub struct Ancestry {
    pub right_above: HashMap<WorkId, BTreeSet<WorkId>>,
    pub pointers: HashMap<WorkId, Rc<PointerKeys>>,
    /// It is `None` for a work that is not public.
    pub public_titles: HashMap<WorkId, Option<String>>,
}

/// The keys of a whole's pointers to its volumes.
#[derive(Default)]
pub struct PointerKeys {
    pub by_volume: HashMap<WorkId, Vec<String>>,
    /// Those that lead to no one work, by each of their names.
    pub by_name: HashMap<String, Vec<String>>,
    /// All of those, with or without a name.
    pub loose: Vec<String>,
}

impl PointerKeys {
    /// The keys under which a statement in the whole may be about this work.
    pub fn about<'k>(&'k self, work: &'k WorkPackages) -> Vec<&'k str> {
        let mut keys = Vec::from_iter(
            self.by_volume
                .get(&work.entry.id)
                .into_iter()
                .flatten()
                .map(String::as_str),
        );
        for name in work.packages.iter().flat_map(PackageRow::names) {
            keys.extend(
                self.by_name
                    .get(name)
                    .into_iter()
                    .flatten()
                    .map(String::as_str),
            );
            // Format 2 filed them by name.
            keys.push(name);
        }
        keys
    }
}
