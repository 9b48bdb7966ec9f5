//! Takedowns. A block stays with its ID, and follows the work to a new one by *marks*: digests of the work's
//! identifiers and of the places where its packages lay.

use std::collections::BTreeSet;

use super::error::Result;
use super::orders::Action;
use super::sql::{args, json, list};
use super::{Counters, PackageRow, Session, WorkEntry};
use crate::hash;
use crate::work::Work;

/// What `block` or `unblock` did.
#[derive(Default)]
pub struct BlockChange {
    /// False if the work was in that state already.
    pub is_new: bool,
    /// The later IDs of the work, whose block was lifted with it.
    pub successors: BTreeSet<String>,
    /// The volumes that went down or came back with it.
    pub volumes: BTreeSet<String>,
}

fn place_mark(location: &str) -> u64 {
    hash::short(&[b"place", location.as_bytes()])
}

impl Session {
    /// The records are left to whoever publishes next: a server acts on the entry at once, and answers no harvester
    /// before it has.
    pub fn set_blocked(&mut self, id: &str, blocked: bool, reason: &str) -> Result<BlockChange> {
        self.write(|session, counters| {
            let Some(entry) = session.entry(id)?.filter(|entry| entry.facts.taken_down != blocked) else {
                return Ok(BlockChange::default());
            };
            let mut change = BlockChange { is_new: true, ..BlockChange::default() };
            if blocked {
                session.remember_block(id, "")?;
            } else {
                change.successors = session.forget_block(id)?;
            }
            change.volumes = session.apply_block(entry, blocked, reason, counters)?;
            for successor in &change.successors {
                if let Some(entry) = session.entry(successor)? {
                    change.volumes.extend(session.apply_block(
                        entry,
                        false,
                        &format!("with its former ID {id}"),
                        counters,
                    )?);
                }
            }
            Ok(change)
        })
    }

    /// Returns the IDs of the work's volumes.
    fn apply_block(
        &mut self,
        mut entry: WorkEntry,
        blocked: bool,
        reason: &str,
        counters: &mut Counters,
    ) -> Result<BTreeSet<String>> {
        entry.facts.taken_down = blocked;
        self.amend(&entry, counters)?;
        self.log(counters, if blocked { Action::Block } else { Action::Unblock }, &entry.id, reason, 0)?;

        let packages = self.packages_of(&entry.id)?;
        let below = self.volumes_below(&packages)?;
        for id in self.sharers(packages.iter().chain(&below))? {
            let Some(mut sharer) = self.entry(&id)? else { continue };
            sharer.is_stale = true;
            sharer.facts.awaits_publishing |= blocked;
            self.amend(&sharer, counters)?;
        }
        let mut candidates: BTreeSet<_> = below.into_iter().map(|volume| volume.work_id).collect();
        if !blocked {
            // They stay down even if the whole's package has gone.
            candidates.extend(self.texts(r#"SELECT id FROM works WHERE entry LIKE '%"blocked_wholes":%'"#, &[])?);
        }
        let mut volumes = BTreeSet::new();
        for id in candidates.into_iter().filter(|id| *id != entry.id) {
            let Some(mut volume) = self.entry(&id)? else { continue };
            let wholes = &mut volume.facts.blocked_wholes;
            let has_changed = if blocked { wholes.insert(entry.id.clone()) } else { wholes.remove(&entry.id) };
            if has_changed {
                self.amend(&volume, counters)?;
                volumes.insert(id);
            }
        }
        Ok(volumes)
    }

    /// Changes an entry ahead of its records.
    fn amend(&mut self, entry: &WorkEntry, counters: &mut Counters) -> Result<()> {
        counters.revision += 1;
        self.run(
            "UPDATE works SET entry = $1, revision = $2 WHERE id = $3",
            args![&json(entry)?, counters.revision, &entry.id],
        )?;
        self.mark(&entry.id, counters.revision)
    }

    /// Adds the identifiers of a blocked work's packages to its marks. Their places replace those that they left.
    pub(super) fn remember_block(&mut self, id: &str, follows: &str) -> Result<()> {
        const INSERT: &str = "INSERT INTO block_marks VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
        let packages = self.packages_of(id)?;
        if !packages.is_empty() {
            self.run("DELETE FROM block_marks WHERE work_id = $1 AND is_place = 1", args![id])?;
        }
        for package in packages {
            self.run(INSERT, args![place_mark(&package.location), true, id, follows])?;
            // Format 1 kept a package's identifiers with its content only.
            let work = self.content(package.content)?.and_then(|json| serde_json::from_slice::<Work>(&json).ok());
            for mark in work.iter().flat_map(Work::marks).chain(package.summary.terms.marks) {
                self.run(INSERT, args![mark, false, id, follows])?;
            }
        }
        Ok(())
    }

    /// Returns the IDs that the block had passed on to.
    fn forget_block(&mut self, id: &str) -> Result<BTreeSet<String>> {
        const LATER: &str = "SELECT work_id FROM block_marks WHERE follows = $1";
        const EARLIER: &str = "SELECT follows FROM block_marks WHERE work_id = $1 AND follows <> ''";
        let successors = self.reachable_ids(id, &[LATER])?;
        for relative in self.reachable_ids(id, &[LATER, EARLIER])? {
            // An ID that the work has left behind must not catch it again.
            if successors.contains(&relative) || self.packages_of(&relative)?.is_empty() {
                self.run("DELETE FROM block_marks WHERE work_id = $1", args![&relative])?;
            }
        }
        self.run("DELETE FROM block_marks WHERE work_id = $1", args![id])?;
        Ok(successors)
    }

    /// The other IDs that these queries lead to, in any number of steps.
    fn reachable_ids(&mut self, start: &str, steps: &[&str]) -> Result<BTreeSet<String>> {
        let (mut found, mut waiting) = (BTreeSet::new(), vec![start.to_owned()]);
        while let Some(id) = waiting.pop() {
            for step in steps {
                let next = self.texts(step, args![&id])?;
                waiting.extend(next.into_iter().filter(|next| next != start && found.insert(next.clone())));
            }
        }
        Ok(found)
    }

    /// Gives the blocks of a catalogue in format 1 their marks.
    pub(super) fn mark_existing_blocks(&mut self) -> Result<()> {
        let blocked = self.texts(r#"SELECT id FROM works WHERE entry LIKE '%"taken_down":true%'"#, &[])?;
        blocked.iter().try_for_each(|id| self.remember_block(id, ""))
    }

    pub fn has_blocks(&mut self) -> Result<bool> {
        Ok(self.row("SELECT mark FROM block_marks LIMIT 1", &[])?.is_some())
    }

    /// The blocked ID that a work had before. Identifiers count only for a work that is just arriving, since one that
    /// was here beside the blocked one is another. A place counts only if the blocked work has not moved on from it.
    pub fn blocked_predecessor(&mut self, before: &WorkEntry, packages: &[PackageRow]) -> Result<Option<String>> {
        let holders = format!("SELECT work_id FROM block_marks WHERE mark {}", self.connection.dialect().is_listed);
        let places = list(packages.iter().map(|package| place_mark(&package.location)));
        let vanished = format!("{holders} AND NOT EXISTS (SELECT 1 FROM packages WHERE work_id = block_marks.work_id)");
        let mut found = self.texts(&vanished, args![&places])?;
        if before.content == 0 {
            let marks = list(packages.iter().flat_map(|package| package.summary.terms.marks.iter().copied()));
            found.extend(self.texts(&holders, args![&marks])?);
        }
        Ok(found.into_iter().filter(|id| *id != before.id).min())
    }
}
