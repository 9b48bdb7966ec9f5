//! What one work demands for those of its files that another work lists too.

use std::collections::HashMap;

use super::limits::CombinedStatements;
use super::parts::{Closures, PartGate, PartKind, Requester, holders_of_older_crawls};
use super::{AccessFacts, BlockedParts, Policy, Rule, SharedFiles};
use crate::work::{ByFile, FileIndex, Placement, Runs, Scope, Work, WorkId};

/// How a shared file stands in the other work. Files that stand alike have the same facts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct SharedFileStatus {
    /// For each restricted part, whether it closes the file.
    closing_parts: Vec<bool>,
    /// It is no older than the other work's newest crawl.
    pub is_current: bool,
    pub is_private: bool,
}

/// What the work that lists a sharer's file is to that sharer.
#[derive(Clone, Copy, PartialEq)]
pub enum SharingRole {
    /// One of its volumes, whose own rule decides on the files that the whole has for that volume.
    Volume,
    Other,
}

/// A work that lists files of another.
pub struct Sharer {
    facts: AccessFacts,
    restricted_parts: Vec<Scope>,
    /// The indexes from here on are those of files that are never public.
    first_private: FileIndex,
    /// `None` until its content has been looked at. All that it restricts then counts for every file.
    layout: Option<Layout>,
    is_recent: bool,
    /// The files that stand for all its volumes, while one of those is withheld.
    withheld_files: Runs<FileIndex>,
    /// All that a withheld volume closes in it.
    closed_by_volume: Option<Closures>,
    /// The files that could hold one which the block of a third work closes.
    holders_of_blocked: Runs<FileIndex>,
    /// The files that its own blocks close, in a package that it is not published from.
    blocked_in_older_package: Runs<FileIndex>,
    has_blocked_parts: bool,
    passed_on: Vec<PassedOn>,
}

/// What a third work demands for some files of a sharer, and so for those that could hold them.
struct PassedOn {
    third: SharedFiles,
    /// The sharer's files that this closes. `None` is all of them.
    closures: Option<Closures>,
}

impl PassedOn {
    /// The third work's own files are left out, since whoever lists one of those shares it with that work.
    fn reaches(&self, index: FileIndex) -> bool {
        if self.third.files.contains(index) {
            return false;
        }
        match &self.closures {
            Some(closures) => closures.of_file(index).is_some(),
            None => true,
        }
    }
}

/// What follows from a sharer's content.
struct Layout {
    /// What each restricted part closes alone.
    by_part: Vec<Closures>,
    by_all_parts: Closures,
    is_current: ByFile<bool>,
}

fn closed_by(work: &Work, scopes: &[Scope], kind: PartKind) -> Closures {
    let mut gates = Vec::new();
    for scope in scopes {
        let mut gate = PartGate::withheld(scope.clone(), kind);
        gate.find_twins(work);
        gates.push(gate);
    }
    Closures::new(work, &gates, Requester::Public)
}

impl SharedFiles {
    pub fn never_public(files: Runs<FileIndex>, id: &WorkId) -> Self {
        Self {
            files,
            id: id.clone(),
            facts: AccessFacts::default(),
            is_current: false,
            is_private: true,
        }
    }

    /// Whether the other work keeps these files from anyone.
    pub fn closes_anything(&self, policy: &Policy) -> bool {
        let (of_part, of_single_files) = Rule::demands(self, policy);
        !of_part.is_free() || !of_single_files.is_free()
    }
}

impl Sharer {
    /// `files` is how many files its work has.
    pub fn new(facts: AccessFacts, files: usize, policy: &Policy) -> Self {
        let mut restricted_parts = Vec::new();
        for part in facts.packages.iter().flat_map(|package| &package.scoped) {
            let reading = CombinedStatements::of(&part.says, policy);
            if reading.has_doubt || !reading.limits.is_free() {
                restricted_parts.extend(part.reach.scope().cloned());
            }
        }
        let is_recent = Rule::new(&facts, policy).is_recent();
        Self {
            facts,
            restricted_parts,
            first_private: FileIndex::from(files),
            layout: None,
            is_recent,
            withheld_files: Runs::default(),
            closed_by_volume: None,
            holders_of_blocked: Runs::default(),
            blocked_in_older_package: Runs::default(),
            has_blocked_parts: false,
            passed_on: Vec::new(),
        }
    }

    /// Whether its files differ in what it demands for them.
    pub fn needs_content(&self) -> bool {
        self.is_recent || !self.restricted_parts.is_empty()
    }

    pub fn look_at(&mut self, work: &Work) {
        let mut is_current = ByFile::from(vec![false; work.files.len()]);
        if let Some(day) = self.facts.newest_crawl {
            let holders = holders_of_older_crawls(work, day);
            for (index, file) in work.files.iter_enumerated() {
                is_current[index] = file.is_made_since(day) && !holders.contains(index);
            }
        }
        self.layout = Some(Layout {
            by_part: self
                .restricted_parts
                .chunks(1)
                .map(|part| closed_by(work, part, PartKind::Stated))
                .collect(),
            by_all_parts: closed_by(work, &self.restricted_parts, PartKind::Stated),
            is_current,
        });
    }

    /// For a whole, one of whose volumes is withheld. A file of its own div could hold that volume.
    pub fn withhold_volume(&mut self, whole: &Work) {
        let is_of_all = |index: &FileIndex| whole.files[*index].placement == Placement::OnWork;
        self.withheld_files = whole.files.keys().filter(is_of_all).collect();
        self.closed_by_volume = Some(Closures::new(
            whole,
            &[PartGate::of_withheld_volume(whole)],
            Requester::Public,
        ));
    }

    pub fn withholds_a_volume(&self) -> bool {
        self.closed_by_volume.is_some()
    }

    fn is_withheld_with_volume(&self, index: FileIndex, lister: SharingRole) -> bool {
        match lister {
            SharingRole::Volume => self.withheld_files.contains(index),
            SharingRole::Other => self
                .closed_by_volume
                .as_ref()
                .is_some_and(|closed| closed.of_file(index).is_some()),
        }
    }

    /// The blocked files themselves need no passing on, since every work that lists one knows of its block.
    pub fn pass_on_blocks(&mut self, work: &Work, blocked: &BlockedParts) {
        if blocked.of_other_works.is_empty() {
            return;
        }
        let files = Runs::union(blocked.of_other_works.iter().map(|(_, files)| files));
        let closures = closed_by(work, &[Scope::of_files(files.clone())], PartKind::Shared);
        let is_holder =
            |index: &FileIndex| closures.of_file(*index).is_some() && !files.contains(*index);
        self.holders_of_blocked = work.files.keys().filter(is_holder).collect();
    }

    /// Notes that the archivist has blocked parts of it. The catalogue keeps the closed files of its published package
    /// only, so `in_older_package` has those of the package that shares, if that is another.
    pub fn note_blocks(&mut self, in_older_package: Runs<FileIndex>) {
        self.has_blocked_parts = true;
        self.blocked_in_older_package = in_older_package;
    }

    /// Notes what third works close of its files, and with those whatever could hold them.
    pub fn pass_on(&mut self, thirds: Vec<SharedFiles>, work: Option<&Work>, policy: &Policy) {
        let current = thirds.iter().filter(|third| third.is_current);
        let current_elsewhere = Runs::union(current.map(|third| &third.files));
        for third in thirds {
            let (of_part, of_single_files) = Rule::demands(&third, policy);
            let scope = Scope::of_files(third.files.clone());
            if !of_single_files.is_free() {
                let gate = PartGate {
                    current_elsewhere: current_elsewhere.clone(),
                    ..PartGate::withheld(scope.clone(), PartKind::SingleFiles)
                };
                self.passed_on.push(PassedOn {
                    third: third.clone(),
                    closures: work.map(|work| Closures::new(work, &[gate], Requester::Public)),
                });
            }
            if !of_part.is_free() {
                let closures = work
                    .filter(|_| policy.separates_parts)
                    .map(|work| closed_by(work, &[scope], PartKind::Shared));
                // Recent reaches only the holders of an older crawl, and those were noted above.
                let third = SharedFiles {
                    is_current: true,
                    ..third
                };
                self.passed_on.push(PassedOn { third, closures });
            }
        }
    }

    /// What third works demand for one of its files, which they do not list themselves.
    pub fn passed_on_to(&self, index: FileIndex) -> impl Iterator<Item = &SharedFiles> {
        self.passed_on
            .iter()
            .filter(move |passed_on| passed_on.reaches(index))
            .map(|passed_on| &passed_on.third)
    }

    /// Whether `shared` demands just what this work demands for all its files.
    pub fn demands_everywhere(&self, shared: &SharedFiles, policy: &Policy) -> bool {
        let (of_part, of_single_files) = Rule::demands(shared, policy);
        let own = Rule::new(&self.facts, policy).into_limits();
        of_single_files.is_free() && of_part == own.without_recent()
    }

    /// `index` is as in `listed_files`: the work's own files, then the never public ones, then those that it only names.
    pub fn standing_of(&self, index: FileIndex, lister: SharingRole) -> SharedFileStatus {
        if index >= FileIndex::FIRST_UNSERVED {
            // Nothing says where such a file stands in the work, so every restricted part counts for it.
            let closing_parts = vec![true; self.restricted_parts.len()];
            return SharedFileStatus {
                closing_parts,
                is_current: false,
                is_private: self.has_blocked_parts,
            };
        }
        let is_private = index >= self.first_private
            || self.holders_of_blocked.contains(index)
            || self.blocked_in_older_package.contains(index)
            || self.is_withheld_with_volume(index, lister);
        let every_part = vec![!is_private; self.restricted_parts.len()];
        let layout = match &self.layout {
            Some(layout) if !is_private => layout,
            _ => {
                return SharedFileStatus {
                    closing_parts: every_part,
                    is_current: false,
                    is_private,
                };
            }
        };
        let mut closing_parts: Vec<_> = layout
            .by_part
            .iter()
            .map(|part| part.of_file(index).is_some())
            .collect();
        // Two parts may close all images of a page between them, and with those its text.
        if !closing_parts.contains(&true) && layout.by_all_parts.of_file(index).is_some() {
            closing_parts = every_part;
        }
        let is_current = layout.is_current.get(index) == Some(&true);
        SharedFileStatus {
            closing_parts,
            is_current,
            is_private,
        }
    }

    /// Its facts, in which the parts that close such a file speak for all of it.
    pub fn facts_for(&self, standing: &SharedFileStatus) -> AccessFacts {
        let mut closes = HashMap::new();
        for (part, closes_file) in self.restricted_parts.iter().zip(&standing.closing_parts) {
            closes.insert(part, *closes_file);
        }
        let closes_file = |scope: &Scope| closes.get(scope).copied().unwrap_or(false);
        self.facts.clone().narrowed(closes_file)
    }
}
