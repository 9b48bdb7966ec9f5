//! What the blocks of parts need besides the decisions themselves: the files that they close, and what reading those has shown.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::error::Result;
use super::keys::QuestionKey;
use super::sql::connection::{args, json, list};
use super::{Session, WorkEntry};
use crate::work::{FileKey, Terms, WorkId};

/// What reading a file has shown.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Answer {
    Sha256(String),
    /// The paths of the files that hold captures below a URL: the crawl's own, and the loose files of a mirror.
    Holders(Vec<String>),
}

pub type Answers = HashMap<QuestionKey, Answer>;

impl Session {
    pub fn works_with_blocked_parts(&mut self) -> Result<Vec<WorkId>> {
        self.work_ids("SELECT work_id FROM decisions WHERE has_blocks = 1", &[])
    }

    /// Those of these questions that have an answer.
    pub fn answers(&mut self, questions: impl Iterator<Item = QuestionKey>) -> Result<Answers> {
        let listed = self.connection.dialect().is_listed;
        let sql = format!("SELECT question, answer FROM examinations WHERE question {listed}");
        let rows = self.rows(&sql, args![&list(questions)])?;
        rows.iter()
            .map(|row| Ok((row.digest(0)?, row.json(1)?)))
            .collect()
    }

    pub fn keep_answers(&mut self, answers: &Answers) -> Result<()> {
        self.transaction(|session| {
            for (question, answer) in answers {
                let sql = "INSERT INTO examinations VALUES ($1, $2) ON CONFLICT DO NOTHING";
                session.run(sql, args![*question, &json(answer)?])?;
            }
            Ok(())
        })
    }

    pub fn has_blocked_files(&mut self) -> Result<bool> {
        Ok(self
            .row("SELECT file FROM blocked_files LIMIT 1", &[])?
            .is_some())
    }

    /// Those of these files that the block of a part closes, each with the ID of the work that has the block.
    pub fn blocked_files(
        &mut self,
        files: impl Iterator<Item = FileKey>,
    ) -> Result<Vec<(FileKey, WorkId)>> {
        let listed = self.connection.dialect().is_listed;
        let sql = format!("SELECT file, work_id FROM blocked_files WHERE file {listed}");
        let rows = self.rows(&sql, args![&list(files)])?;
        rows.iter()
            .map(|row| Ok((row.digest(0)?, row.work_id(1)?)))
            .collect()
    }

    /// Adds to the files that a work's blocks close. Returns the other works that list any of them, if one is new.
    pub fn add_blocked_files(&mut self, id: &WorkId, files: &[FileKey]) -> Result<Vec<WorkId>> {
        let mut added = 0;
        for (file, sharer) in self.with_listings(id, files)? {
            added += self.insert_blocked_file(file, id, sharer.as_ref())?;
        }
        if added == 0 {
            return Ok(Vec::new());
        }
        self.listers_of_blocked_files(id)
    }

    /// Returns how many rows are new.
    pub(super) fn insert_blocked_file(
        &mut self,
        file: FileKey,
        blocker: &WorkId,
        sharer: Option<&WorkId>,
    ) -> Result<u64> {
        self.changed_rows(
            "INSERT INTO blocked_files VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            args![file, blocker, sharer],
        )
    }

    /// Stores which files of a work are closed by the blocked parts of another. They then stay so however this work is
    /// packed, and unblocking those parts publishes this one again.
    pub(super) fn note_sharer_of_blocked_parts(&mut self, entry: &WorkEntry) -> Result<()> {
        const ANY_FILE: &str = "SELECT file FROM blocked_files WHERE work_id = $1 LIMIT 1";
        for (blocker, closed) in &entry.facts.blocked_parts.of_other_works {
            // The other may have been unblocked since these facts were gathered.
            if self.row(ANY_FILE, args![blocker])?.is_none() {
                continue;
            }
            let files = self.stored_files(entry.content)?;
            for file in closed.iter().filter_map(|index| files.get(index)) {
                let key = Terms::listing_digest(&entry.id, &file.path);
                self.insert_blocked_file(key, blocker, Some(&entry.id))?;
            }
        }
        Ok(())
    }

    /// Returns the other works that list any of them.
    pub fn forget_blocked_files(&mut self, id: &WorkId) -> Result<Vec<WorkId>> {
        let listers = self.listers_of_blocked_files(id)?;
        self.run("DELETE FROM blocked_files WHERE work_id = $1", args![id])?;
        Ok(listers)
    }

    /// The same for those among `files`.
    pub fn forget_blocked_files_among(
        &mut self,
        id: &WorkId,
        files: &[FileKey],
    ) -> Result<Vec<WorkId>> {
        let listers = self.listers_of_blocked_files(id)?;
        let listed = self.connection.dialect().is_listed;
        let sql = format!("DELETE FROM blocked_files WHERE file {listed} AND work_id = $2");
        let keys = self.with_listings(id, files)?;
        self.run(&sql, args![&list(keys.into_iter().map(|(key, _)| key)), id])?;
        Ok(listers)
    }

    /// These keys of a work's files, and those by which other works list the same files, each with that work.
    fn with_listings(
        &mut self,
        id: &WorkId,
        files: &[FileKey],
    ) -> Result<Vec<(FileKey, Option<WorkId>)>> {
        let mut keys = Vec::from_iter(files.iter().map(|key| (*key, None)));
        if files.is_empty() {
            return Ok(keys);
        }
        let wanted: HashSet<_> = files.iter().collect();
        for package in self.packages_of(id)? {
            for shared in self.keys_of_shared_files(&package)? {
                if let Some(key) = shared.by_listing
                    && wanted.contains(&shared.by_place)
                {
                    keys.push((key, Some(shared.sharer)));
                }
            }
        }
        Ok(keys)
    }

    fn listers_of_blocked_files(&mut self, id: &WorkId) -> Result<Vec<WorkId>> {
        const SQL: &str =
            "SELECT DISTINCT packages.work_id FROM blocked_files JOIN listed_files USING (file)
            JOIN ties ON tie = listed_files.package JOIN packages USING (location)
            WHERE blocked_files.work_id = $1 AND packages.work_id <> $1
            UNION SELECT sharer FROM blocked_files WHERE work_id = $1";
        self.work_ids(SQL, args![id])
    }
}
