//! Which work each pointer means, as `resolver` has answered. Rules, blocks, records and lists all go by these rows.
//!
//! A work keeps its links when its package goes. So an issue stays below its newspaper without the year between them,
//! and a whole does not name a volume that was withheld.

use std::collections::{BTreeSet, HashMap, HashSet};

use percent_encoding::percent_decode_str;

use super::error::Result;
use super::keys::{PointerKey, TieKey};
use super::resolver::{LinkTarget, Resolver};
use super::sql::connection::{Row, args, list};
use super::{PackageRow, Session, ties};
use crate::archive::PackageLocation;
use crate::base::{hash, links};
use crate::work::{Direction, Pointer, WorkId};

/// One of a package's pointers, with its stored answer.
pub struct ResolvedPointer {
    pub direction: Direction,
    pub pointer: Pointer,
    pub answer: Option<LinkTarget>,
    /// No div has this pointer. The package points by lying beside its volume.
    pub is_by_place: bool,
}

impl ResolvedPointer {
    /// Whether it is an mptr to a volume, with an address.
    pub fn is_stated_for_volume(&self) -> bool {
        self.direction == Direction::ToVolume
            && !self.is_by_place
            && !self.pointer.shown().is_empty()
    }
}

/// The works that a change of links bears on.
#[derive(Default)]
pub(super) struct Relinked {
    /// They have gained or lost a whole.
    pub volumes: BTreeSet<WorkId>,
    /// One of their pointers has another answer.
    pub pointing: BTreeSet<WorkId>,
    /// The volumes that a path now leads to or from.
    claimed: BTreeSet<WorkId>,
}

fn digest((direction, pointer): &(Direction, Pointer)) -> PointerKey {
    let is_upward = u8::from(*direction == Direction::ToWhole);
    let keys: Vec<_> = pointer
        .keys()
        .iter()
        .map(|key| without_spelling(key))
        .collect();
    PointerKey::from(hash::short(&[&[is_upward], keys.join("\n").as_bytes()]) | 1)
}

/// A pointer keeps its answer when the library's server changes its scheme or name, or a path gains a `./`.
fn without_spelling(href: &str) -> String {
    let below_host = if href.contains("://") {
        &href[links::origin(href).len()..]
    } else {
        href
    };
    let plain = percent_decode_str(below_host)
        .decode_utf8_lossy()
        .replace('\\', "/");
    plain.trim_start_matches("./").to_owned()
}

fn answers_in(rows: &[Row]) -> Result<HashMap<PointerKey, LinkTarget>> {
    rows.iter()
        .map(|row| {
            Ok((
                row.digest(0)?,
                LinkTarget::of_row(row.text(1)?, row.text(2)?),
            ))
        })
        .collect()
}

impl Session {
    fn stored_answers(
        &mut self,
        location: &PackageLocation,
    ) -> Result<HashMap<PointerKey, LinkTarget>> {
        let sql = "SELECT pointer, basis, target FROM links WHERE location = $1 AND pointer <> $2";
        answers_in(&self.rows(sql, args![location, PointerKey::FORMER])?)
    }

    pub fn links_of(&mut self, package: &PackageRow) -> Result<Vec<ResolvedPointer>> {
        let pointers = package.pointers();
        if pointers.is_empty() {
            return Ok(Vec::new());
        }
        let answers = self.stored_answers(&package.location)?;
        let mut links = Vec::new();
        let stated = package.summary.terms.all_pointers().len();
        for (position, directed) in pointers.into_iter().enumerate() {
            let answer = answers.get(&digest(&directed)).cloned();
            let (direction, pointer) = directed;
            links.push(ResolvedPointer {
                direction,
                pointer,
                answer,
                is_by_place: position >= stated,
            });
        }
        Ok(links)
    }

    /// Brings the links up to date after the packages `gone` have been taken out and those in `come` put in.
    pub(super) fn relink(&mut self, gone: &[PackageRow], come: &[PackageRow]) -> Result<Relinked> {
        let mut relinked = Relinked::default();
        let mut resolver = Resolver::new(self)?;
        let has_links = self.has_links()?;
        let replaced: HashSet<_> = come.iter().map(|package| &package.location).collect();
        if has_links {
            for old in gone {
                self.follow_departure(
                    old,
                    come.iter().find(|new| new.location == old.location),
                    &mut relinked,
                )?;
            }
        }
        for package in come
            .iter()
            .filter(|package| has_links || !package.pointers().is_empty())
        {
            self.link_anew(&mut resolver, package, &mut relinked)?;
        }
        let changed: HashSet<_> = gone
            .iter()
            .chain(come)
            .flat_map(PackageRow::ties_of_pointers_to_it)
            .collect();
        for holder in self.holders_of_digests(changed.iter().copied())? {
            if !replaced.contains(&holder.location) {
                self.link_again(
                    &mut resolver,
                    &holder.location,
                    Some(&changed),
                    &mut relinked,
                )?;
            }
        }
        // Another whole may have taken one of these for its own volume, by a name.
        for volume in std::mem::take(&mut relinked.claimed) {
            let sql = "SELECT DISTINCT location FROM links WHERE target = $1 AND is_upward = 0 AND basis = 'name'";
            for location in self.locations(sql, args![&volume])? {
                self.link_again(&mut resolver, &location, None, &mut relinked)?;
            }
        }
        Ok(relinked)
    }

    /// Answers again the pointers that have one of these ties.
    pub(super) fn answer_again(&mut self, ties: &[TieKey]) -> Result<()> {
        let changed: HashSet<_> = ties.iter().copied().collect();
        let mut resolver = Resolver::new(self)?;
        for holder in self.holders_of_digests(ties.iter().copied())? {
            self.link_again(
                &mut resolver,
                &holder.location,
                Some(&changed),
                &mut Relinked::default(),
            )?;
        }
        Ok(())
    }

    /// `new` is the package that has taken the place of `old`, if any has.
    fn follow_departure(
        &mut self,
        old: &PackageRow,
        new: Option<&PackageRow>,
        relinked: &mut Relinked,
    ) -> Result<()> {
        let Some(old_id) = &old.work_id else {
            return Ok(());
        };
        match new.map(|new| &new.work_id) {
            None if self.has_package(old_id)? => {
                self.run(
                    "DELETE FROM links WHERE location = $1",
                    args![&old.location],
                )?;
            }
            // What led to it under its old ID means it under the new one too.
            Some(Some(new_id)) if new_id != old_id && !self.has_package(old_id)? => {
                relinked.pointing.extend(self.pointing_to(old_id)?);
                let sql = "UPDATE links SET target = $1 WHERE target = $2 AND basis = 'path'";
                self.run(sql, args![new_id, old_id])?;
                let sql = "UPDATE links SET target = $1, basis = 'former name'
                    WHERE target = $2 AND basis IN ('name', 'former name')";
                self.run(sql, args![new_id, old_id])?;
            }
            _ => {}
        }
        Ok(())
    }

    /// The answers that a package's pointers had: at its place, or else where its work lay before it moved.
    fn earlier_answers(&mut self, package: &PackageRow) -> Result<HashMap<PointerKey, LinkTarget>> {
        let sql = "SELECT pointer, basis, target FROM links WHERE work_id = $1 AND pointer <> $2 ORDER BY location";
        let mut answers =
            answers_in(&self.rows(sql, args![package.work_id.as_ref(), PointerKey::FORMER])?)?;
        answers.extend(self.stored_answers(&package.location)?);
        Ok(answers)
    }

    /// Replaces the links of a package that has just been stored.
    fn link_anew(
        &mut self,
        resolver: &mut Resolver,
        package: &PackageRow,
        relinked: &mut Relinked,
    ) -> Result<()> {
        let earlier = self.earlier_answers(package)?;
        let mut earlier_volumes = self.earlier_volumes(package)?;
        self.set_aside_links_of_departed(package)?;
        // A damaged package may still have its row from an earlier format, and keeps the ties from then.
        if package.was_read_in_earlier_format() {
            let sql = "DELETE FROM links WHERE location = $1 AND pointer <> $2";
            self.run(sql, args![&package.location, PointerKey::FORMER])?;
        } else {
            self.run(
                "DELETE FROM links WHERE location = $1",
                args![&package.location],
            )?;
        }
        let Some(id) = &package.work_id else {
            return Ok(());
        };
        self.run(
            "DELETE FROM links WHERE work_id = $1 AND NOT EXISTS (SELECT 1 FROM packages WHERE location = links.location)",
            args![id],
        )?;
        let mut loose = Vec::new();
        for pointer in package.pointers() {
            match resolver.resolve(self, package, &pointer, earlier.get(&digest(&pointer)))? {
                Some(answer) => self.insert_link(package, &pointer, &answer, relinked)?,
                None if pointer.0 == Direction::ToVolume => loose.push(digest(&pointer)),
                None => {}
            }
        }
        if !loose.is_empty() {
            earlier_volumes.extend(self.volumes_under_other_ids(package, loose)?);
            self.keep_withheld_volumes(package, id, earlier_volumes, relinked)?;
        }
        Ok(())
    }

    /// The volumes that the package's work pointed to until now, or that its place did.
    fn earlier_volumes(&mut self, package: &PackageRow) -> Result<Vec<WorkId>> {
        const SQL: &str = "SELECT target FROM links WHERE work_id = $1 AND is_upward = 0 AND pointer <> $3 AND target <> ''
            UNION SELECT target FROM links WHERE location = $2 AND is_upward = 0 AND pointer <> $3 AND target <> ''";
        if package.pointers().is_empty() {
            return Ok(Vec::new());
        }
        let id = package.work_id.as_ref();
        self.work_ids(SQL, args![id, &package.location, PointerKey::FORMER])
    }

    /// What the same pointers mean in a work with one of this package's own identifiers. That may be this whole under
    /// its former ID, whose package is removed only after the new one has been read.
    fn volumes_under_other_ids(
        &mut self,
        package: &PackageRow,
        pointers: Vec<PointerKey>,
    ) -> Result<Vec<WorkId>> {
        let work = self.stored_work(package.content)?.unwrap_or_default();
        let listed = self.connection.dialect().is_listed;
        let sql = format!(
            "SELECT target FROM links WHERE pointer {listed} AND work_id = $2 AND target <> ''"
        );
        let pointers = list(pointers);
        let mut volumes = Vec::new();
        for identifier in work.own_identifiers() {
            for other in self.works_with_identifier(identifier)? {
                volumes.extend(self.work_ids(&sql, args![&pointers, &other])?);
            }
        }
        Ok(volumes)
    }

    /// A whole that is exported again may spell its pointer to a withheld volume in a way that finds nothing.
    /// So while any of its pointers is loose, it keeps each such volume.
    fn keep_withheld_volumes(
        &mut self,
        package: &PackageRow,
        whole: &WorkId,
        earlier: Vec<WorkId>,
        relinked: &mut Relinked,
    ) -> Result<()> {
        let tied = BTreeSet::from_iter(self.linked(whole, Direction::ToVolume)?);
        for volume in earlier {
            if volume != *whole && !tied.contains(&volume) && self.is_withheld(&volume)? {
                self.run(
                    "INSERT INTO links VALUES ($1, $2, $3, $4, 0, 'withheld') ON CONFLICT DO NOTHING",
                    args![&package.location, PointerKey::LOOSE, &volume, whole],
                )?;
                relinked.volumes.insert(volume);
            }
        }
        Ok(())
    }

    /// A work that has gone keeps its links when another takes its place, apart from those that the other has too.
    fn set_aside_links_of_departed(&mut self, newcomer: &PackageRow) -> Result<()> {
        let sql = "SELECT DISTINCT work_id FROM links WHERE location = $1 AND work_id <> $2";
        for departed in self.work_ids(sql, args![&newcomer.location, newcomer.work_id.as_ref()])? {
            if self.has_package(&departed)? {
                continue;
            }
            let listed = self.connection.dialect().is_listed;
            let sql = format!(
                "INSERT INTO links SELECT CAST($2 AS TEXT), pointer, target, work_id, is_upward, basis FROM links
                WHERE NOT (pointer {listed}) AND location = $3 AND work_id = $4 ON CONFLICT DO NOTHING"
            );
            let taken_over = list(newcomer.pointers().iter().map(digest));
            // No package can lie here, since every location begins with a source's name.
            let nowhere = format!("departed:{departed}");
            self.run(
                &sql,
                args![&taken_over, &nowhere, &newcomer.location, &departed],
            )?;
        }
        Ok(())
    }

    /// Answers again those pointers of a package that have one of the `changed` ties, or else all of them.
    fn link_again(
        &mut self,
        resolver: &mut Resolver,
        location: &PackageLocation,
        changed: Option<&HashSet<TieKey>>,
        relinked: &mut Relinked,
    ) -> Result<()> {
        let Some(package) = self.package(location)? else {
            return Ok(());
        };
        let stored = self.stored_answers(location)?;
        for pointer in package.pointers() {
            let ties = ties::ties_of(&package, pointer.0, &pointer.1);
            if changed.is_some_and(|changed| !ties.iter().any(|tie| changed.contains(tie))) {
                continue;
            }
            let earlier = stored.get(&digest(&pointer));
            let answer = resolver.resolve(self, &package, &pointer, earlier)?;
            if answer.as_ref() == earlier {
                continue;
            }
            self.run(
                "DELETE FROM links WHERE location = $1 AND pointer = $2",
                args![location, digest(&pointer)],
            )?;
            relinked.pointing.extend(package.work_id.clone());
            relinked
                .volumes
                .extend(earlier.and_then(|earlier| volume_of(&package, pointer.0, earlier)));
            if let Some(answer) = answer {
                self.insert_link(&package, &pointer, &answer, relinked)?;
            }
        }
        Ok(())
    }

    fn insert_link(
        &mut self,
        package: &PackageRow,
        pointer: &(Direction, Pointer),
        answer: &LinkTarget,
        relinked: &mut Relinked,
    ) -> Result<()> {
        let target = answer.work_id();
        let is_upward = pointer.0 == Direction::ToWhole;
        self.run(
            "INSERT INTO links VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING",
            args![
                &package.location,
                digest(pointer),
                target,
                package.work_id.as_ref(),
                is_upward,
                answer.basis()
            ],
        )?;
        if let Some(volume) = volume_of(package, pointer.0, answer) {
            if matches!(answer, LinkTarget::ByPath(_)) {
                relinked.claimed.insert(volume.clone());
            }
            relinked.volumes.insert(volume);
        }
        Ok(())
    }

    /// Keeps a tie of an earlier format with the packages on both sides.
    pub(super) fn insert_former_tie(&mut self, whole: &WorkId, volume: &WorkId) -> Result<()> {
        const SQL: &str =
            "INSERT INTO links SELECT location, CAST($1 AS BIGINT), CAST($2 AS TEXT), work_id,
            CAST($3 AS BIGINT), 'former' FROM packages
            WHERE work_id = $4 ON CONFLICT DO NOTHING";
        self.run(SQL, args![PointerKey::FORMER, whole, true, volume])?;
        self.run(SQL, args![PointerKey::FORMER, volume, false, whole])?;
        Ok(())
    }

    pub fn has_links(&mut self) -> Result<bool> {
        Ok(self
            .row("SELECT pointer FROM links LIMIT 1", &[])?
            .is_some())
    }

    /// The wholes or the volumes right beside a work. It is enough that either side points to the other.
    pub fn linked(&mut self, id: &WorkId, direction: Direction) -> Result<BTreeSet<WorkId>> {
        const SQL: &str = "SELECT target FROM links WHERE work_id = $1 AND is_upward = $2
            UNION SELECT work_id FROM links WHERE target = $1 AND is_upward = $3";
        let is_upward = direction == Direction::ToWhole;
        let found = self.work_ids(SQL, args![id, is_upward, !is_upward])?;
        Ok(found.into_iter().filter(|other| other != id).collect())
    }

    /// The volumes of these works, and theirs in turn, as a newspaper has years and a year has issues.
    pub fn volumes_below(&mut self, ids: &BTreeSet<WorkId>) -> Result<BTreeSet<WorkId>> {
        self.all_linked(ids, Direction::ToVolume)
    }

    /// The other works that any number of links lead to in one direction.
    pub(super) fn all_linked(
        &mut self,
        ids: &BTreeSet<WorkId>,
        direction: Direction,
    ) -> Result<BTreeSet<WorkId>> {
        let mut found = BTreeSet::new();
        let mut waiting = if self.has_links()? {
            Vec::from_iter(ids.clone())
        } else {
            Vec::new()
        };
        while let Some(id) = waiting.pop() {
            for other in self.linked(&id, direction)? {
                if !ids.contains(&other) && found.insert(other.clone()) {
                    waiting.push(other);
                }
            }
        }
        Ok(found)
    }

    /// The works that have a pointer to this one.
    pub(super) fn pointing_to(&mut self, id: &WorkId) -> Result<Vec<WorkId>> {
        self.work_ids(
            "SELECT DISTINCT work_id FROM links WHERE target = $1",
            args![id],
        )
    }

    /// The wholes that a path ties a work to.
    pub(super) fn wholes_by_path(&mut self, id: &WorkId) -> Result<Vec<WorkId>> {
        const SQL: &str =
            "SELECT target FROM links WHERE work_id = $1 AND is_upward = 1 AND basis = 'path'
            UNION SELECT work_id FROM links WHERE target = $1 AND is_upward = 0 AND basis = 'path'";
        self.work_ids(SQL, args![id])
    }

    /// Leaves out the works that a path ties to another whole than this one.
    pub(super) fn without_volumes_of_others(
        &mut self,
        ids: BTreeSet<WorkId>,
        whole: &WorkId,
    ) -> Result<BTreeSet<WorkId>> {
        let mut kept = BTreeSet::new();
        for id in ids {
            if !self.is_volume_of_another(&id, whole)? {
                kept.insert(id);
            }
        }
        Ok(kept)
    }

    /// Whether a path ties the work to some whole, and none ties it to this one.
    pub(super) fn is_volume_of_another(&mut self, id: &WorkId, whole: &WorkId) -> Result<bool> {
        let wholes = self.wholes_by_path(id)?;
        Ok(!wholes.is_empty() && !wholes.iter().any(|own| own == whole))
    }
}

/// The lower of the two works that a pointer ties.
fn volume_of(package: &PackageRow, direction: Direction, answer: &LinkTarget) -> Option<WorkId> {
    let target = answer.work_id()?;
    if direction == Direction::ToWhole {
        package.work_id.clone()
    } else {
        Some(target.clone())
    }
}
