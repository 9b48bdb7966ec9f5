//! The parts of a work that the archivist has taken down. They close by themselves, whatever `access.parts` says.

use super::parts::{Closures, PartGate, PartKind, Requester};
use crate::work::{FileIndex, Runs, Scope, Work, WorkId, sparse};

sparse! {
    /// Where the blocks of parts lie in the work as it is now.
    pub struct BlockedParts {
        /// Pages, with all their files.
        pub pages: Scope,
        /// Files that close with their twins and the pages that they are copies of.
        pub files: Runs<FileIndex>,
        /// Files that close alone. They have the same bytes as a blocked one, as the empty texts of blank pages do, or
        /// have it within them, as a master or a mirror's cache does.
        pub lookalikes: Runs<FileIndex>,
        /// The beginnings of archived URLs, and the files that hold such captures.
        pub captures: Scope,
        /// The blocks that cannot be found any more, in words. Any of these withholds the work.
        pub lost: Vec<String>,
        /// The files that the blocks of other works close, by the ID of each.
        pub of_other_works: Vec<(WorkId, Runs<FileIndex>)>,
    }
}

impl BlockedParts {
    fn own_scopes(&self) -> Vec<(Scope, PartKind)> {
        let mut scopes = vec![
            (self.pages.clone(), PartKind::Stated),
            (Scope::of_files(self.files.clone()), PartKind::Shared),
            (
                Scope::of_files(self.lookalikes.clone()),
                PartKind::SingleFiles,
            ),
            (self.captures.clone(), PartKind::Captures),
        ];
        scopes.retain(|(scope, _)| *scope != Scope::default());
        scopes
    }

    pub(super) fn scopes(&self) -> Vec<(Scope, PartKind)> {
        if *self == Self::default() {
            return Vec::new();
        }
        let mut scopes = self.own_scopes();
        for (_, files) in &self.of_other_works {
            scopes.push((Scope::of_files(files.clone()), PartKind::Shared));
        }
        scopes
    }

    /// What the work's own blocks close: its pages, and its files with all that could hold any of it.
    pub fn closed_in(&self, work: &Work) -> Scope {
        let mut gates = Vec::new();
        for (scope, kind) in self.own_scopes() {
            let mut gate = PartGate::withheld(scope, kind);
            gate.find_twins(work);
            gates.push(gate);
        }
        let closures = Closures::new(work, &gates, Requester::Public);
        let files = work
            .files
            .keys()
            .filter(|index| closures.of_file(*index).is_some());
        Scope {
            pages: work
                .pages
                .keys()
                .filter(|index| closures.of_page(*index).is_some())
                .collect(),
            ..Scope::of_files(files.collect())
        }
    }
}
