//! Tells the archivist why each file of a work with closed parts is open or closed.

use super::View;
use super::parts::Requester;
use crate::base::finding::{self, Finding};
use crate::base::text;
use crate::base::vocabulary::vocabulary;
use crate::work::{CouldHold, File, FileIndex, RepresentationKind, Runs};

vocabulary! {
    /// How one file stands beside a closed part.
    pub enum FileState {
        Open = "open",
        Closed = "closed",
        Doubt = "closed-for-doubt",
    }
}

/// One file's verdict. Its fields are those of `check --json`.
#[derive(serde::Serialize)]
pub struct FileAccount {
    pub file: String,
    pub state: FileState,
    pub reason: String,
}

/// The finding for the files that are closed only because the METS does not say what they hold.
pub fn doubt_finding(accounts: &[FileAccount], mets: &str) -> Option<Finding> {
    let doubtful: Vec<_> = accounts
        .iter()
        .filter(|account| account.state == FileState::Doubt)
        .collect();
    let FileAccount { file, reason, .. } = doubtful.first()?;
    let count = text::count(doubtful.len(), "file");
    Some(finding::CLOSED_FOR_DOUBT.at(
        mets,
        format!("a closed part takes {count} with it; the first is {file}: {reason}"),
    ))
}

impl View {
    /// Each file's verdict, for the archivist alone. It is empty unless the work is open and a part of it is not.
    pub fn accounts(&self) -> Vec<FileAccount> {
        let closes_for_volume =
            self.passes() && self.decision.admission.withholds_volumes && self.closed().files > 0;
        if self.closed_in_parts().is_none() && !closes_for_volume {
            return Vec::new();
        }
        let covered = self.covered_files();
        let files = self.decision.work.files.iter_enumerated();
        files
            .map(|(index, file)| self.account(index, file, &covered))
            .collect()
    }

    /// The files that a restriction on a part itself closes to the caller.
    fn covered_files(&self) -> Runs<FileIndex> {
        let mut covered = Vec::new();
        for gate in &self.decision.admission.gates {
            for index in gate.scope.files.iter() {
                let file = self.decision.work.files.get(index);
                if file
                    .is_some_and(|file| gate.closure_of_covered(file, Requester::Caller).is_some())
                {
                    covered.push(index);
                }
            }
        }
        covered.into_iter().collect()
    }

    fn account(&self, index: FileIndex, file: &File, covered: &Runs<FileIndex>) -> FileAccount {
        let placement = file.placement.reason();
        let (state, reason) = if self.opens(index) {
            (
                FileState::Open,
                format!("{placement}, and holds nothing that is closed"),
            )
        } else if covered.contains(index) {
            (FileState::Closed, "a restriction covers it".into())
        } else if !self.decision.work_opens(file) {
            (FileState::Closed, "the work's own rule closes it".into())
        } else if matches!(file.placement.could_hold(), CouldHold::Anything) {
            (
                FileState::Doubt,
                format!("{placement}, so it could hold what is closed"),
            )
        } else {
            (
                FileState::Closed,
                format!("{placement}, and holds something that is closed"),
            )
        };
        FileAccount {
            file: file.path.clone(),
            state,
            reason,
        }
    }

    /// The kinds of representation that lists may name and count: those with a file that is not withheld from all.
    pub fn known_kinds(&self) -> Vec<RepresentationKind> {
        let work = &self.decision.work;
        let is_known = |index: &FileIndex| {
            let is_recent_enough = self
                .recent_from()
                .is_none_or(|day| work.files[*index].is_made_since(day));
            let is_described = self
                .decision
                .admission
                .describes(self.decision.for_public.of_file(*index));
            is_recent_enough && is_described
        };
        let known = work
            .representations
            .iter()
            .filter(|representation| representation.files.iter().any(is_known));
        let mut kinds: Vec<_> = known.map(|representation| representation.kind).collect();
        kinds.dedup();
        kinds
    }
}
