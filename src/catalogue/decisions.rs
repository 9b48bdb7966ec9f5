//! What the archivist has decided about single works, and how that follows a work to a new ID.

use std::collections::BTreeSet;

use super::error::Result;
use super::marks::{MarkTable, following_mark};
use super::sql::connection::{args, json};
use super::{PackageRow, Session, WorkEntry};
use crate::work::{AliasKey, Decisions, WorkId};

impl Session {
    pub fn has_decisions(&mut self) -> Result<bool> {
        Ok(self
            .row("SELECT work_id FROM decisions LIMIT 1", &[])?
            .is_some())
    }

    /// The IDs of all works about which anything was ever decided.
    pub fn decided_works(&mut self) -> Result<Vec<WorkId>> {
        self.work_ids("SELECT work_id FROM decisions", &[])
    }

    /// What is stored under one ID. `FactFinder::work_packages` adds what the work has yet to take over.
    pub fn decisions(&mut self, id: &WorkId) -> Result<Decisions> {
        match self.row(
            "SELECT decided FROM decisions WHERE work_id = $1",
            args![id],
        )? {
            Some(row) => row.json(0),
            None => Ok(Decisions::default()),
        }
    }

    /// The one that was set, or else that of the published package. It is empty if there is neither.
    pub fn title_of(&mut self, id: &WorkId) -> Result<String> {
        let published = self.packages_of(id)?.into_iter().next();
        let stated = published.map(|package| package.summary.title);
        Ok(self.decisions(id)?.title.or(stated).unwrap_or_default())
    }

    /// A work's decisions, with what follows from the IDs that the work had before.
    pub fn decisions_with_inherited(
        &mut self,
        entry: &WorkEntry,
        packages: &[PackageRow],
    ) -> Result<Decisions> {
        let mut decisions = self.decisions(&entry.id)?;
        for former in self.predecessors(MarkTable::Decisions, entry, packages)? {
            decisions.take_over(&entry.id, &former, &self.decisions(&former)?);
        }
        Ok(decisions)
    }

    /// Stores a work's decisions, with the marks by which they follow it.
    pub fn keep_decisions(&mut self, id: &WorkId, decisions: &Decisions) -> Result<()> {
        const SQL: &str = "INSERT INTO decisions VALUES ($1, $2, $3)
            ON CONFLICT (work_id) DO UPDATE SET has_blocks = excluded.has_blocks, decided = excluded.decided";
        self.run(
            SQL,
            args![id, !decisions.blocks.is_empty(), &json(decisions)?],
        )?;
        self.run("DELETE FROM aliases WHERE work_id = $1", args![id])?;
        for alias in &decisions.aliases {
            self.run(
                "INSERT INTO aliases VALUES ($1, $2)",
                args![alias.key(), id],
            )?;
        }
        if !decisions.follow_the_work() {
            self.run("DELETE FROM decision_marks WHERE work_id = $1", args![id])?;
            return Ok(());
        }
        let packages = self.packages_of(id)?;
        if !packages.is_empty() {
            self.remember_marks(MarkTable::Decisions, id, &packages, None)?;
        }
        for inherited in &decisions.inherited_rules {
            self.insert_mark(
                MarkTable::Decisions,
                following_mark(&inherited.from),
                false,
                id,
                None,
            )?;
        }
        Ok(())
    }

    /// Reads and stores in one transaction, so that no order is lost in between.
    pub fn change_decisions(
        &mut self,
        entry: &WorkEntry,
        packages: &[PackageRow],
        change: impl FnOnce(&mut Decisions),
    ) -> Result<()> {
        self.write(|session, counters| {
            let mut decisions = session.decisions_with_inherited(entry, packages)?;
            change(&mut decisions);
            session.keep_decisions(&entry.id, &decisions)?;
            session.mark(&entry.id, counters.revision)
        })
    }

    /// Nothing follows from `former` to a further ID of `heir` afterwards. Its other identifiers stay, since the heir
    /// may be another work that only came to lie in its place.
    pub fn forget_marks_shared_with(&mut self, former: &WorkId, heir: &WorkId) -> Result<()> {
        const SQL: &str = "DELETE FROM decision_marks WHERE work_id = $1
            AND (is_place = 1 OR mark IN (SELECT mark FROM decision_marks WHERE work_id = $2))";
        self.run(SQL, args![former, heir])?;
        Ok(())
    }

    /// The works that have, or once had, a rule that was set under this ID.
    pub fn heirs_of_rule(&mut self, id: &WorkId) -> Result<Vec<WorkId>> {
        self.with_marks(MarkTable::Decisions, [following_mark(id)])
    }

    /// Several IDs have an alias if it has followed its work.
    pub fn works_with_alias(&mut self, key: AliasKey) -> Result<Vec<WorkId>> {
        self.work_ids("SELECT work_id FROM aliases WHERE alias = $1", args![key])
    }

    /// These works, and all whose rule or records may depend on what is decided about them.
    pub fn reached_by_decisions(&mut self, ids: &BTreeSet<WorkId>) -> Result<BTreeSet<WorkId>> {
        let mut reached = ids.clone();
        for some in Vec::from_iter(ids).chunks(500) {
            let mut packages = Vec::new();
            for id in some {
                packages.extend(self.packages_of(id)?);
            }
            reached.extend(self.dependents(&packages, BTreeSet::new())?);
        }
        // What closes in a sharer may close files that it shares with a third work.
        for id in &reached - ids {
            let packages = self.packages_of(&id)?;
            reached.extend(self.sharers(packages.iter())?);
        }
        Ok(reached)
    }
}
