//! What the catalogue holds under one ID.

use std::collections::BTreeSet;

use crate::access::AccessFacts;
use crate::catalogue::{PackageRow, WorkEntry};
use crate::work::WorkId;

/// What the catalogue holds under one ID.
pub struct WorkPackages {
    pub entry: WorkEntry,
    /// The first is the one to publish.
    pub packages: Vec<PackageRow>,
    /// The blocked IDs that the work had before, if it has yet to take over their blocks.
    pub predecessors: BTreeSet<WorkId>,
    /// The blocked wholes that are known to have reached it, under this ID or an earlier one.
    pub takedowns: BTreeSet<WorkId>,
}

impl WorkPackages {
    pub(super) fn is_blocked(&self) -> bool {
        self.entry.facts.taken_down || !self.predecessors.is_empty()
    }

    pub(super) fn facts(&self) -> AccessFacts {
        AccessFacts::of(self.packages.iter().map(|package| &package.summary.terms))
    }

    pub fn newest_crawl(&self) -> Option<chrono::NaiveDateTime> {
        self.packages
            .iter()
            .filter_map(|package| package.summary.terms.newest_crawl)
            .max()
    }
}
