//! Blocks. A block stays with its ID, and follows the work to a new one by *marks*: digests of the work's
//! identifiers and of the places where its packages lay.

use std::collections::BTreeSet;

use super::error::Result;
use super::journal::{Action, Order};
use super::marks::{
    MarkTable, Marks, awaited_mark, following_mark, former_place_mark, moving_mark, name_mark,
    own_order_mark, place_mark, successor_mark,
};
use super::sql::connection::{args, json, list};
use super::{Counters, PackageRow, Session, WorkEntry, places};
use crate::archive::paths;
use crate::work::{Direction, Mark, Terms, Work, WorkId};

const LATER_IDS: &str = "SELECT work_id FROM block_marks WHERE follows = $1";
const EARLIER_IDS: &str = "SELECT follows FROM block_marks WHERE work_id = $1 AND follows <> ''";

/// What `block` or `unblock` did.
#[derive(Default)]
pub struct BlockChange {
    /// False if the work was in that state already.
    pub is_new: bool,
    /// The later IDs of the work, whose block was lifted with it.
    pub successors: BTreeSet<WorkId>,
    /// The volumes that went down or came back with it.
    pub volumes: BTreeSet<WorkId>,
    /// The work's former IDs, which stay blocked but take no further volume down.
    pub weakened: BTreeSet<WorkId>,
    /// The work's former IDs whose blocks still hold other volumes down.
    pub still_holding: BTreeSet<WorkId>,
}

/// The other IDs of a work whose block has followed it.
struct Lineage {
    later: BTreeSet<WorkId>,
    /// Those among the rest that no package has any more.
    left_behind: BTreeSet<WorkId>,
}

impl Session {
    /// The records are left to whoever publishes next: a server acts on the entry at once, and answers no harvester
    /// before it has.
    pub fn set_blocked(
        &mut self,
        id: &WorkId,
        blocked: bool,
        order: &Order,
    ) -> Result<BlockChange> {
        if blocked {
            self.end_previews_around(id)?;
        }
        self.write(|session, counters| match session.entry(id)? {
            Some(entry) if blocked && !entry.facts.taken_down => session.block(id, order, counters),
            // Unblocking a later ID has weakened its block.
            Some(_) if blocked && !session.has_block_marks(id)? => {
                session.block(id, order, counters)
            }
            Some(_) if blocked => session.make_block_its_own(id, order, counters),
            Some(entry) if entry.facts.taken_down => session.unblock(id, order, counters),
            Some(_) => {
                // A volume that was arriving during the unblocking may have taken over the block.
                let volumes = session.lift_block(id, &BTreeSet::new(), counters)?;
                Ok(BlockChange {
                    volumes,
                    ..BlockChange::default()
                })
            }
            None => Ok(BlockChange::default()),
        })
    }

    fn block(
        &mut self,
        id: &WorkId,
        order: &Order,
        counters: &mut Counters,
    ) -> Result<BlockChange> {
        self.remember_block(id, None)?;
        self.change_entry(id, counters, |entry| entry.facts.taken_down = true)?;
        self.log(counters, order, Action::Block, id)?;
        Ok(BlockChange {
            is_new: true,
            volumes: self.spread_block(id, counters)?,
            ..BlockChange::default()
        })
    }

    /// The block that a work has taken over may be that of another work, and must then not be the only one.
    fn make_block_its_own(
        &mut self,
        id: &WorkId,
        order: &Order,
        counters: &mut Counters,
    ) -> Result<BlockChange> {
        let was_taken_over = self.row(EARLIER_IDS, args![id])?.is_some();
        if !was_taken_over || self.has_own_order(id)? {
            return Ok(BlockChange::default());
        }
        self.insert_mark(MarkTable::Blocks, own_order_mark(id), false, id, None)?;
        self.log(counters, order, Action::Block, id)?;
        Ok(BlockChange {
            is_new: true,
            ..BlockChange::default()
        })
    }

    fn has_own_order(&mut self, id: &WorkId) -> Result<bool> {
        self.has_mark(MarkTable::Blocks, id, [own_order_mark(id)])
    }

    fn unblock(
        &mut self,
        id: &WorkId,
        order: &Order,
        counters: &mut Counters,
    ) -> Result<BlockChange> {
        let Lineage { later, left_behind } = self.forget_block(id)?;
        let for_later = order.because(format!("with its former ID {id}"));
        let mut volumes = BTreeSet::new();
        for each in [id].into_iter().chain(later.iter()) {
            self.change_entry(each, counters, |entry| entry.facts.taken_down = false)?;
            let order = if each == id { order } else { &for_later };
            self.log(counters, order, Action::Unblock, each)?;
            volumes.extend(self.lift_block(each, &left_behind, counters)?);
            self.refresh_wholes_of_departed(each, counters)?;
        }
        let mut still_holding = BTreeSet::new();
        let mut weakened = BTreeSet::new();
        for former in left_behind {
            if !self.has_block_marks(&former)? {
                weakened.insert(former.clone());
            }
            if self.holds_volumes_down(&former)? {
                still_holding.insert(former);
            }
        }
        Ok(BlockChange {
            is_new: true,
            successors: later,
            volumes,
            weakened,
            still_holding,
        })
    }

    /// Changes an entry ahead of its records. A work that has none yet is only marked, so that it is gathered anew.
    pub(super) fn change_entry(
        &mut self,
        id: &WorkId,
        counters: &mut Counters,
        change: impl FnOnce(&mut WorkEntry),
    ) -> Result<()> {
        counters.revision.advance();
        if let Some(mut entry) = self.entry(id)? {
            change(&mut entry);
            let written = json(&entry)?;
            self.run(
                "UPDATE works SET entry = $1, revision = $2, due = 0 WHERE id = $3",
                args![&written, counters.revision, id],
            )?;
        }
        self.mark(id, counters.revision)
    }

    /// The same for an order that changes a work's records. A server publishes it again before it answers a harvester.
    pub fn revise_entry(&mut self, id: &WorkId, change: impl FnOnce(&mut WorkEntry)) -> Result<()> {
        self.write(|session, counters| {
            session.change_entry(id, counters, |entry| {
                change(entry);
                entry.is_stale = true;
            })
        })
    }

    /// `follows` is the ID whose block it took over, if any.
    pub(super) fn remember_block(&mut self, id: &WorkId, follows: Option<&WorkId>) -> Result<()> {
        let packages = self.packages_of(id)?;
        self.remember_marks(MarkTable::Blocks, id, &packages, follows)
    }

    /// Adds the identifiers of a work's packages to its marks. Their places replace those that they left.
    pub(super) fn remember_marks(
        &mut self,
        table: MarkTable,
        id: &WorkId,
        packages: &[PackageRow],
        follows: Option<&WorkId>,
    ) -> Result<()> {
        if !packages.is_empty() {
            self.run(
                &format!(
                    "DELETE FROM {} WHERE work_id = $1 AND is_place = 1",
                    table.name()
                ),
                args![id],
            )?;
        }
        self.insert_mark(table, Work::mark_of(id), false, id, follows)?;
        for package in packages {
            let marks = self.marks_of(package)?;
            self.insert_marks(table, &marks, id, follows)?;
            if !matches!(table, MarkTable::Decisions) {
                let lay_here = former_place_mark(&package.location);
                self.insert_mark(table, lay_here, false, id, follows)?;
            }
        }
        Ok(())
    }

    pub(super) fn marks_of(&mut self, package: &PackageRow) -> Result<Marks> {
        let terms = &package.summary.terms;
        let mut places = vec![place_mark(&package.location)];
        places.extend(terms.marks_of_files());
        for link in self.links_of(package)? {
            if link.direction == Direction::ToVolume && link.answer.is_none() {
                let awaited = places::places_and_names(package, &link.pointer);
                places.extend(
                    awaited
                        .iter()
                        .map(|place_or_name| awaited_mark(place_or_name)),
                );
            }
        }
        let mut identifiers: BTreeSet<_> = terms.marks.iter().copied().collect();
        identifiers.extend(terms.names.iter().map(|name| name_mark(name)));
        // Format 1 kept a package's identifiers with its content only.
        if terms.marks.is_empty() {
            identifiers.extend(
                self.stored_work(package.content)?
                    .iter()
                    .flat_map(Work::marks),
            );
        }
        Ok(Marks {
            places,
            identifiers,
        })
    }

    pub(super) fn insert_marks(
        &mut self,
        table: MarkTable,
        marks: &Marks,
        id: &WorkId,
        follows: Option<&WorkId>,
    ) -> Result<()> {
        for &mark in &marks.places {
            self.insert_mark(table, mark, true, id, follows)?;
        }
        for &mark in &marks.identifiers {
            self.insert_mark(table, mark, false, id, follows)?;
        }
        Ok(())
    }

    /// A work may fit the marks of several blocked ones. It is then held by each of their blocks.
    pub(super) fn remember_predecessor(&mut self, id: &WorkId, predecessor: &WorkId) -> Result<()> {
        self.insert_mark(
            MarkTable::Blocks,
            following_mark(predecessor),
            false,
            id,
            Some(predecessor),
        )
    }

    /// Notes each package of a work that is down which has been replaced by one with another ID. Another package may
    /// have the old ID by the time that the new one is published, and the place alone would then say nothing.
    pub(super) fn note_new_ids(&mut self, gone: &[PackageRow], come: &[PackageRow]) -> Result<()> {
        for old in gone {
            let Some(new) = come.iter().find(|new| new.location == old.location) else {
                continue;
            };
            let (Some(old_id), Some(new_id)) = (&old.work_id, &new.work_id) else {
                continue;
            };
            if new_id == old_id {
                continue;
            }
            for table in MarkTable::ALL {
                if self.has_mark(table, old_id, [place_mark(&old.location)])? {
                    self.note_new_id(table, old, old_id, new_id)?;
                }
            }
        }
        Ok(())
    }

    fn note_new_id(
        &mut self,
        table: MarkTable,
        old: &PackageRow,
        id: &WorkId,
        new_id: &WorkId,
    ) -> Result<()> {
        self.insert_mark(table, successor_mark(new_id), false, id, None)?;
        // A copy that lay elsewhere all along is no sign that the work has moved.
        let others = self.packages_of(id)?;
        if self.has_mark(
            table,
            id,
            others.iter().map(|other| place_mark(&other.location)),
        )? {
            return Ok(());
        }
        for &mark in old
            .summary
            .terms
            .marks
            .iter()
            .filter(|mark| **mark != Work::mark_of(id))
        {
            self.insert_mark(table, moving_mark(new_id, mark), false, id, None)?;
        }
        Ok(())
    }

    /// Once a work has been published, it has either taken over what was down in its place, or is known to be another.
    pub(super) fn forget_new_id(&mut self, new_id: &WorkId) -> Result<()> {
        for table in MarkTable::ALL {
            self.run(
                &format!("DELETE FROM {} WHERE mark = $1", table.name()),
                args![successor_mark(new_id)],
            )?;
        }
        Ok(())
    }

    pub(super) fn has_mark(
        &mut self,
        table: MarkTable,
        id: &WorkId,
        marks: impl IntoIterator<Item = Mark>,
    ) -> Result<bool> {
        let listed = self.connection.dialect().is_listed;
        let sql = format!(
            "SELECT mark FROM {} WHERE mark {listed} AND work_id = $2 LIMIT 1",
            table.name()
        );
        Ok(self.row(&sql, args![&list(marks), id])?.is_some())
    }

    pub(super) fn insert_mark(
        &mut self,
        table: MarkTable,
        mark: Mark,
        is_place: bool,
        id: &WorkId,
        follows: Option<&WorkId>,
    ) -> Result<()> {
        match table {
            MarkTable::Blocks => self.run(
                "INSERT INTO block_marks VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
                args![mark, is_place, id, follows],
            )?,
            MarkTable::Takedowns | MarkTable::Decisions => self.run(
                &format!(
                    "INSERT INTO {} VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
                    table.name()
                ),
                args![mark, is_place, id],
            )?,
        };
        Ok(())
    }

    /// Of a work's later IDs, those that another block holds too are left to that one. If C has the ISBN of both the
    /// blocked A and the blocked B, it follows both. Unblocking A then makes C follow B alone, so that it stays down.
    fn hand_over_to_other_blocks(&mut self, id: &WorkId) -> Result<()> {
        let mut own_ids = self.reachable_ids(id, &[EARLIER_IDS])?;
        own_ids.insert(id.clone());
        loop {
            let later = self.reachable_ids(id, &[LATER_IDS])?;
            let Some((successor, other)) = self.held_from_outside(&later, &own_ids)? else {
                return Ok(());
            };
            for former in own_ids.iter().chain(&later) {
                let sql = "UPDATE block_marks SET follows = $1 WHERE work_id = $2 AND follows = $3";
                self.run(sql, args![&other, &successor, former])?;
            }
        }
    }

    /// One of the `later` IDs with a blocked predecessor that is neither among them nor in `own_ids`.
    fn held_from_outside(
        &mut self,
        later: &BTreeSet<WorkId>,
        own_ids: &BTreeSet<WorkId>,
    ) -> Result<Option<(WorkId, WorkId)>> {
        for successor in later {
            for other in self.work_ids(EARLIER_IDS, args![successor])? {
                if !own_ids.contains(&other)
                    && !later.contains(&other)
                    && self.has_block_marks(&other)?
                {
                    return Ok(Some((successor.clone(), other)));
                }
            }
        }
        Ok(None)
    }

    fn forget_block(&mut self, id: &WorkId) -> Result<Lineage> {
        self.hand_over_to_other_blocks(id)?;
        let later = self.reachable_ids(id, &[LATER_IDS])?;
        let mut left_behind = BTreeSet::new();
        for relative in self.reachable_ids(id, &[LATER_IDS, EARLIER_IDS])? {
            if !later.contains(&relative) && !self.has_package(&relative)? {
                left_behind.insert(relative);
            }
        }
        let unblocked = || later.iter().chain([id]);
        let has_volumes = !self
            .volumes_below(&unblocked().cloned().collect())?
            .is_empty();
        // An ID that the work has left behind must not catch it again. Its further identifiers stay, since the
        // unblocked work may be another that only came to lie in its place.
        for former in &left_behind {
            for each in unblocked() {
                let sql = "DELETE FROM block_marks WHERE work_id = $1
                    AND mark IN (SELECT mark FROM block_marks WHERE work_id = $2)";
                self.run(sql, args![former, each])?;
            }
            self.run(
                "DELETE FROM block_marks WHERE work_id = $1 AND is_place = 1",
                args![former],
            )?;
            // The volumes that come back with a whole may still name it by its former ID. A work without volumes is
            // no such whole, so the former ID goes on taking down those that name it.
            if has_volumes {
                let sql = "DELETE FROM block_marks WHERE work_id = $1 AND mark = $2";
                self.run(sql, args![former, Work::mark_of(former)])?;
            }
        }
        for each in unblocked() {
            self.run("DELETE FROM block_marks WHERE work_id = $1", args![each])?;
        }
        Ok(Lineage { later, left_behind })
    }

    /// The other IDs that these queries lead to, in any number of steps. One that has a block of its own ends the way.
    fn reachable_ids(&mut self, start: &WorkId, steps: &[&str]) -> Result<BTreeSet<WorkId>> {
        let mut found = BTreeSet::new();
        let mut waiting = vec![start.clone()];
        while let Some(id) = waiting.pop() {
            for step in steps {
                for next in self.work_ids(step, args![&id])? {
                    if next != *start && !self.has_own_order(&next)? && found.insert(next.clone()) {
                        waiting.push(next);
                    }
                }
            }
        }
        Ok(found)
    }

    /// False for an ID that a work has left behind, once that work has been unblocked with volumes.
    pub fn has_block_marks(&mut self, id: &WorkId) -> Result<bool> {
        self.has_mark(MarkTable::Blocks, id, [Work::mark_of(id)])
    }

    /// The wholes that are down and gone, and that pointed to a volume with the place or name of one of these packages.
    pub(super) fn wholes_awaiting(
        &mut self,
        table: MarkTable,
        packages: &[PackageRow],
    ) -> Result<Vec<WorkId>> {
        let places = packages
            .iter()
            .map(|package| paths::without_container_ending(&package.location));
        let mut wholes = self.departed_with_marks(table, places.map(awaited_mark))?;
        for package in packages {
            let Some(id) = &package.work_id else { continue };
            for whole in self.departed_with_marks(table, package.names().map(awaited_mark))? {
                // A name says less than a path that ties the work to another whole.
                if !self.is_volume_of_another(id, &whole)? {
                    wholes.push(whole);
                }
            }
        }
        Ok(wholes)
    }

    /// The packages that lie where these do, packed or unpacked in another way.
    pub(super) fn repacked_twins(&mut self, packages: &[PackageRow]) -> Result<Vec<PackageRow>> {
        let mut twins = Vec::new();
        for package in packages {
            for location in places::packed_and_unpacked(&package.location) {
                if location != package.location {
                    twins.extend(self.package(&location)?);
                }
            }
        }
        Ok(twins)
    }

    /// The other works that are not down, though they have one of this work's identifiers, its former place, or lie beside it as a packed
    /// copy would. They were published as works of their own, so a block does not follow to them.
    pub fn possible_copies(&mut self, id: &WorkId) -> Result<BTreeSet<WorkId>> {
        let packages = self.packages_of(id)?;
        let twins = self.repacked_twins(&packages)?;
        let mut candidates: BTreeSet<_> =
            twins.into_iter().filter_map(|twin| twin.work_id).collect();
        for package in &packages {
            let work = self.stored_work(package.content)?;
            for identifier in work.iter().flat_map(Work::own_identifiers) {
                candidates.extend(self.works_with_identifier(identifier)?);
            }
        }
        candidates.extend(self.heirs_of_departed(id)?);
        let mut copies = BTreeSet::new();
        for other in candidates {
            let is_up = |entry: WorkEntry| entry.content.is_some() && !entry.facts.is_taken_down();
            if self.entry(&other)?.is_some_and(is_up) {
                copies.insert(other);
            }
        }
        Ok(copies)
    }

    /// The blocked IDs that a work may have had before.
    pub fn blocked_predecessors(
        &mut self,
        before: &WorkEntry,
        packages: &[PackageRow],
    ) -> Result<BTreeSet<WorkId>> {
        self.predecessors(MarkTable::Blocks, before, packages)
    }

    /// The IDs with marks that a work had before.
    pub(super) fn predecessors(
        &mut self,
        table: MarkTable,
        before: &WorkEntry,
        packages: &[PackageRow],
    ) -> Result<BTreeSet<WorkId>> {
        let mut places = Vec::new();
        for package in packages {
            places.extend(
                places::packed_and_unpacked(&package.location)
                    .iter()
                    .map(place_mark),
            );
        }
        // A place counts only if the marked work has gone. Otherwise it has moved, and this is another.
        let mut found = BTreeSet::from_iter(self.departed_with_marks(table, places)?);
        // A work that was here beside the marked one is another, whatever the two have in common.
        let is_arriving = before.content.is_none();
        if is_arriving {
            found.extend(self.predecessors_of_newcomer(table, packages)?);
        }
        found.extend(self.predecessors_in_place(table, &before.id)?);
        found.remove(&before.id);
        Ok(found)
    }

    /// The marked works whose files or identifiers these packages have, or of which they are packed copies.
    fn predecessors_of_newcomer(
        &mut self,
        table: MarkTable,
        packages: &[PackageRow],
    ) -> Result<Vec<WorkId>> {
        let all_terms = || packages.iter().map(|package| &package.summary.terms);
        // A METS that has been replaced by one of another name leaves its files where they were.
        let mut found =
            self.departed_with_marks(table, all_terms().flat_map(Terms::marks_of_files))?;
        found.extend(self.with_marks(table, all_terms().flat_map(|terms| terms.marks.clone()))?);
        for beside in self.repacked_twins(packages)? {
            if let Some(id) = beside.work_id
                && self.has_mark(table, &id, [place_mark(&beside.location)])?
            {
                found.push(id);
            }
        }
        Ok(found)
    }

    /// The marked works whose package was replaced by one with this ID, as `note_new_ids` has noted.
    fn predecessors_in_place(&mut self, table: MarkTable, id: &WorkId) -> Result<Vec<WorkId>> {
        let mut found = Vec::new();
        for former in self.with_marks(table, [successor_mark(id)])? {
            // If the replaced package has turned up elsewhere, it has only made room for another work.
            let present = self.packages_of(&former)?;
            let marks = present
                .iter()
                .flat_map(|package| &package.summary.terms.marks);
            let has_moved =
                self.has_mark(table, &former, marks.map(|mark| moving_mark(id, *mark)))?;
            if !has_moved {
                found.push(former);
            }
        }
        Ok(found)
    }

    /// The works that have any of these marks.
    pub(super) fn with_marks(
        &mut self,
        table: MarkTable,
        marks: impl IntoIterator<Item = Mark>,
    ) -> Result<Vec<WorkId>> {
        let table = table.name();
        let listed = self.connection.dialect().is_listed;
        let sql = format!("SELECT DISTINCT work_id FROM {table} WHERE mark {listed}");
        self.work_ids(&sql, args![&list(marks)])
    }

    /// Those of them that have no package any more.
    fn departed_with_marks(
        &mut self,
        table: MarkTable,
        marks: impl IntoIterator<Item = Mark>,
    ) -> Result<Vec<WorkId>> {
        let mut departed = Vec::new();
        for id in self.with_marks(table, marks)? {
            if !self.has_package(&id)? {
                departed.push(id);
            }
        }
        Ok(departed)
    }
}
