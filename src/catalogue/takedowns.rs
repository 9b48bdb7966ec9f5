//! What a block has reached beyond its own work: the volumes of a whole, and the files that other works list too.
//!
//! These are stored facts. No package that goes, comes or changes removes one; only `unblock` does.

use std::collections::{BTreeSet, HashMap};

use super::error::Result;
use super::keys::{ContentId, Revision};
use super::marks::{MarkTable, place_mark};
use super::sql::connection::{args, list};
use super::{Counters, PackageRow, Session, WorkEntry};
use crate::archive::{Container, paths};
use crate::work::{ByFile, File, FileKey, Terms, WorkId};

/// By what a file is known that another work lists too.
pub(super) struct SharedFileKeys {
    pub by_place: FileKey,
    /// It stays the same wherever the other work's package goes.
    pub by_listing: Option<FileKey>,
    pub sharer: WorkId,
}

/// What becomes of the files that a work's takedown has closed in other works.
#[derive(Clone, Copy, PartialEq)]
enum ClosedFiles {
    Keep,
    Release,
}

/// The path of another package's file, from the folder of `outer`. `None` if it does not lie below that.
fn path_within(outer: &PackageRow, source: &str, file: &File) -> Option<String> {
    let is_loose = paths::is_xml(&outer.location);
    let folder = if is_loose {
        paths::parent(&outer.location)
    } else {
        &outer.location
    };
    paths::below(&file.location(source)?, folder).map(str::to_owned)
}

pub(super) fn file_versions(source: &str, files: &ByFile<File>) -> Vec<FileKey> {
    files
        .iter()
        .flat_map(|file| Terms::lasting_digests(source, file))
        .collect()
}

impl PackageRow {
    /// A packed package becomes a plain file of another once the folder around it is packed or bagged, or it is moved
    /// into a bag.
    pub fn keys_as_file(&self) -> Vec<FileKey> {
        let mut keys = Vec::from_iter(self.summary.terms.container_key);
        if Container::by_name(&self.location).is_some() {
            keys.push(Terms::file_digest(&self.location));
        }
        keys
    }
}

impl Session {
    /// Whether anything has been taken down and not released.
    pub fn has_takedowns(&mut self) -> Result<bool> {
        let has_blocks = self
            .row("SELECT mark FROM block_marks LIMIT 1", &[])?
            .is_some();
        Ok(has_blocks
            || self
                .row("SELECT whole FROM takedowns LIMIT 1", &[])?
                .is_some())
    }

    /// The blocked wholes that have reached a work, under its present ID or an earlier one.
    pub fn takedowns_of(
        &mut self,
        entry: &WorkEntry,
        packages: &[PackageRow],
    ) -> Result<BTreeSet<WorkId>> {
        let mut ids = self.predecessors(MarkTable::Takedowns, entry, packages)?;
        ids.insert(entry.id.clone());
        ids.extend(self.wholes_awaiting(MarkTable::Takedowns, packages)?);
        let mut wholes = BTreeSet::from_iter(self.wholes_awaiting(MarkTable::Blocks, packages)?);
        for id in ids {
            wholes.extend(
                self.work_ids("SELECT whole FROM takedowns WHERE work_id = $1", args![&id])?,
            );
        }
        Ok(wholes)
    }

    /// Stores that a work is down, by its own block or with these `wholes`, and which files of others that closes.
    pub(super) fn keep_takedown(&mut self, id: &WorkId, wholes: &BTreeSet<WorkId>) -> Result<()> {
        for whole in wholes {
            self.run(
                "INSERT INTO takedowns VALUES ($1, $2) ON CONFLICT DO NOTHING",
                args![id, whole],
            )?;
        }
        let packages = self.packages_of(id)?;
        if !wholes.is_empty() {
            self.remember_marks(MarkTable::Takedowns, id, &packages, None)?;
        }
        for package in packages.iter() {
            for (digest, sharer) in self.digests_of_shared_files(package)? {
                self.insert_takedown_file(digest, id, Some(&sharer))?;
            }
            self.keep_file_versions(&package.keys_as_file(), id)?;
        }
        Ok(())
    }

    /// Each file is known by its place, and by how the other work lists it, in case that is packed before the next sync.
    pub(super) fn digests_of_shared_files(
        &mut self,
        package: &PackageRow,
    ) -> Result<Vec<(FileKey, WorkId)>> {
        let mut digests = Vec::new();
        for file in self.keys_of_shared_files(package)? {
            digests.push((file.by_place, file.sharer.clone()));
            digests.extend(file.by_listing.map(|key| (key, file.sharer)));
        }
        Ok(digests)
    }

    pub(super) fn keys_of_shared_files(
        &mut self,
        package: &PackageRow,
    ) -> Result<Vec<SharedFileKeys>> {
        let mut keys = Vec::new();
        let shared = self.shared_files(package)?;
        if shared.is_empty() {
            return Ok(keys);
        }
        let own_files = self.stored_files(package.content)?;
        for of_sharer in shared.chunk_by(|one, next| one.other_location == next.other_location) {
            let sharer = self
                .package(&of_sharer[0].other_location)?
                .unwrap_or_default();
            let listed = self.stored_files(sharer.content)?;
            for file in of_sharer {
                let path = match listed.get(file.other_index) {
                    Some(as_listed) => Some(as_listed.path.clone()),
                    // The other only names the file now, and will serve it once its folder is packed.
                    None => own_files
                        .get(file.own_index)
                        .and_then(|own| path_within(&sharer, &package.source, own)),
                };
                keys.push(SharedFileKeys {
                    by_place: file.digest,
                    by_listing: path.map(|path| Terms::listing_digest(&file.other_id, &path)),
                    sharer: file.other_id.clone(),
                });
            }
        }
        Ok(keys)
    }

    pub(super) fn keep_file_versions(&mut self, versions: &[FileKey], id: &WorkId) -> Result<()> {
        for &digest in versions {
            self.insert_takedown_file(digest, id, None)?;
        }
        Ok(())
    }

    pub(super) fn stored_files(&mut self, content: Option<ContentId>) -> Result<ByFile<File>> {
        Ok(self
            .stored_work(content)?
            .map(|work| work.files)
            .unwrap_or_default())
    }

    /// The files that another's takedown or block of a part closes in a work stay closed when its package, packed or not, gets a new ID.
    pub(super) fn pass_on_closed_files(
        &mut self,
        gone: &[PackageRow],
        come: &[PackageRow],
        revision: Revision,
    ) -> Result<()> {
        for old in gone {
            let Some(old_id) = &old.work_id else { continue };
            let mut in_its_place = self.repacked_twins(std::slice::from_ref(old))?;
            in_its_place.extend(
                come.iter()
                    .filter(|new| new.location == old.location)
                    .cloned(),
            );
            let mut successors: Vec<_> = in_its_place
                .into_iter()
                .filter_map(|new| new.work_id)
                .collect();
            successors.retain(|new_id| new_id != old_id);
            if successors.is_empty() {
                continue;
            }
            let files = self.stored_files(old.content)?;
            let by_digest: HashMap<_, _> = files
                .iter()
                .map(|file| (Terms::listing_digest(old_id, &file.path), file))
                .collect();
            for (digest, down) in self.takedown_files(by_digest.keys().copied())? {
                for new_id in &successors {
                    let under_new_id = Terms::listing_digest(new_id, &by_digest[&digest].path);
                    self.insert_takedown_file(under_new_id, &down, Some(new_id))?;
                    self.mark(new_id, revision)?;
                }
            }
            for (digest, blocker) in self.blocked_files(by_digest.keys().copied())? {
                for new_id in &successors {
                    let under_new_id = Terms::listing_digest(new_id, &by_digest[&digest].path);
                    self.insert_blocked_file(under_new_id, &blocker, Some(new_id))?;
                    self.mark(new_id, revision)?;
                }
            }
        }
        Ok(())
    }

    /// When a package of a work that is down goes or changes, its files may stay, and so may a repacked copy of it.
    pub(super) fn keep_what_departures_leave(
        &mut self,
        gone: &[PackageRow],
        revision: Revision,
    ) -> Result<()> {
        for old in gone {
            let Some(old_id) = &old.work_id else { continue };
            let place = [place_mark(&old.location)];
            let is_down = self.has_mark(MarkTable::Blocks, old_id, place)?
                || self.has_mark(MarkTable::Takedowns, old_id, place)?;
            if !is_down {
                continue;
            }
            for twin in self.repacked_twins(std::slice::from_ref(old))? {
                if let Some(twin_id) = &twin.work_id {
                    self.mark(twin_id, revision)?;
                }
            }
            let mut versions = file_versions(&old.source, &self.stored_files(old.content)?);
            versions.extend(old.summary.terms.container_key);
            self.keep_file_versions(&versions, old_id)?;
        }
        Ok(())
    }

    /// Stores which files of a work are closed by the takedown of another. They then stay so however this work is packed,
    /// and unblocking the other publishes this one again.
    pub(super) fn note_sharer_of_takedowns(&mut self, entry: &WorkEntry) -> Result<()> {
        for shared in entry
            .facts
            .shared
            .iter()
            .filter(|shared| shared.facts.is_taken_down())
        {
            // The other may have been unblocked since these facts were gathered.
            if self
                .row(
                    "SELECT file FROM takedown_files WHERE work_id = $1 LIMIT 1",
                    args![&shared.id],
                )?
                .is_none()
            {
                continue;
            }
            let files = self.stored_files(entry.content)?;
            for file in shared.files.iter().filter_map(|index| files.get(index)) {
                self.insert_takedown_file(
                    Terms::listing_digest(&entry.id, &file.path),
                    &shared.id,
                    Some(&entry.id),
                )?;
            }
        }
        Ok(())
    }

    /// `sharer` is the other work that lists the file, if one is known yet.
    pub(super) fn insert_takedown_file(
        &mut self,
        digest: FileKey,
        id: &WorkId,
        sharer: Option<&WorkId>,
    ) -> Result<()> {
        self.run(
            "INSERT INTO takedown_files VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
            args![digest, id, sharer],
        )?;
        Ok(())
    }

    pub fn has_takedown_files(&mut self) -> Result<bool> {
        Ok(self
            .row("SELECT file FROM takedown_files LIMIT 1", &[])?
            .is_some())
    }

    /// Those of these files that went down with a work, each with that work's ID.
    pub fn takedown_files(
        &mut self,
        digests: impl Iterator<Item = FileKey>,
    ) -> Result<Vec<(FileKey, WorkId)>> {
        let listed = self.connection.dialect().is_listed;
        let sql = format!(
            "SELECT DISTINCT file, work_id FROM takedown_files WHERE file {listed} ORDER BY work_id, file"
        );
        let rows = self.rows(&sql, args![&list(digests)])?;
        rows.iter()
            .map(|row| Ok((row.digest(0)?, row.work_id(1)?)))
            .collect()
    }

    /// Takes down all that a work's block reaches. Returns the volumes that went down with it.
    pub(super) fn spread_block(
        &mut self,
        id: &WorkId,
        counters: &mut Counters,
    ) -> Result<BTreeSet<WorkId>> {
        let own = BTreeSet::from([id.clone()]);
        self.take_down_departed(MarkTable::Blocks, id)?;
        self.refresh_wholes_of_departed(id, counters)?;
        let volumes = self.take_down_departed_volumes(id, counters)?;
        self.keep_takedown(id, &BTreeSet::new())?;
        for volume in &volumes {
            self.keep_takedown(volume, &own)?;
            self.change_entry(volume, counters, |entry| {
                entry.facts.blocked_wholes.extend(own.clone())
            })?;
        }
        for reached in own.iter().chain(&volumes) {
            for sharer in self.sharers_of_takedown(reached)? {
                self.change_entry(&sharer, counters, |entry| {
                    entry.is_stale = true;
                    entry.facts.awaits_publishing = true;
                })?;
            }
        }
        self.with_package(volumes)
    }

    /// Releases all that a work's block had reached, and returns those volumes. `former_ids` are the IDs that the
    /// work has left behind. Their blocks stay, except on the volumes that went with the work to its present ID.
    pub(super) fn lift_block(
        &mut self,
        id: &WorkId,
        former_ids: &BTreeSet<WorkId>,
        counters: &mut Counters,
    ) -> Result<BTreeSet<WorkId>> {
        let volumes = self.volumes_down_with(id, !former_ids.is_empty())?;
        let mut lifted = former_ids.clone();
        lifted.insert(id.clone());
        for volume in &volumes {
            self.release_volume(volume, &lifted, counters)?;
        }
        self.forget_takedown(id, ClosedFiles::Release, counters)?;
        for former in former_ids {
            // An ISBN may have led the block to another work, and the former's files must then stay closed.
            let is_same_work = self.has_files_of(id, former)?;
            let files = if is_same_work {
                ClosedFiles::Release
            } else {
                ClosedFiles::Keep
            };
            self.forget_takedown(former, files, counters)?;
        }
        // One of these may be on its way into the catalogue under the block.
        for volume in self.volumes_below(&lifted)? {
            self.mark(&volume, counters.revision)?;
        }
        let mut released = BTreeSet::new();
        for volume in self.with_package(volumes)? {
            if self
                .entry(&volume)?
                .is_none_or(|entry| !entry.facts.is_taken_down())
            {
                released.insert(volume);
            }
        }
        Ok(released)
    }

    /// `with_former_ids` adds the IDs that those volumes have left behind, which would otherwise catch them again.
    fn volumes_down_with(
        &mut self,
        whole: &WorkId,
        with_former_ids: bool,
    ) -> Result<BTreeSet<WorkId>> {
        const LEFT_BEHIND: &str = "SELECT DISTINCT former.work_id FROM takedowns
            JOIN takedown_marks own USING (work_id) JOIN takedown_marks former ON former.mark = own.mark
            WHERE whole = $1 AND NOT EXISTS (SELECT 1 FROM packages WHERE packages.work_id = former.work_id)";
        let mut volumes = self.work_ids(
            "SELECT work_id FROM takedowns WHERE whole = $1",
            args![whole],
        )?;
        if with_former_ids {
            volumes.extend(self.work_ids(LEFT_BEHIND, args![whole])?);
        }
        Ok(volumes.into_iter().collect())
    }

    /// Ends a volume's takedown by these wholes. Another whole, or a block of its own, may still hold it.
    fn release_volume(
        &mut self,
        volume: &WorkId,
        wholes: &BTreeSet<WorkId>,
        counters: &mut Counters,
    ) -> Result<()> {
        for whole in wholes {
            self.run(
                "DELETE FROM takedowns WHERE work_id = $1 AND whole = $2",
                args![volume, whole],
            )?;
        }
        self.change_entry(volume, counters, |entry| {
            entry
                .facts
                .blocked_wholes
                .retain(|whole| !wholes.contains(whole))
        })?;
        let is_blocked_itself = self
            .entry(volume)?
            .is_some_and(|entry| entry.facts.taken_down);
        let files = if is_blocked_itself {
            ClosedFiles::Keep
        } else {
            ClosedFiles::Release
        };
        self.forget_takedown(volume, files, counters)?;
        self.refresh_wholes_of_departed(volume, counters)
    }

    /// Whether a work lists any of the files that went down with another ID.
    fn has_files_of(&mut self, id: &WorkId, former: &WorkId) -> Result<bool> {
        let mut digests = Vec::new();
        for package in self.packages_of(id)? {
            let files = self.stored_files(package.content)?;
            digests.extend(
                Terms::shareable_files(&package.source, &package.location, &files)
                    .into_iter()
                    .map(|(digest, _)| digest),
            );
            digests.extend(file_versions(&package.source, &files));
        }
        Ok(self
            .takedown_files(digests.into_iter())?
            .iter()
            .any(|(_, down)| down == former))
    }

    pub(super) fn holds_volumes_down(&mut self, whole: &WorkId) -> Result<bool> {
        let sql =
            "SELECT whole FROM takedowns JOIN packages USING (work_id) WHERE whole = $1 LIMIT 1";
        Ok(self.row(sql, args![whole])?.is_some())
    }

    /// Forgets the marks of a work that was down. It does nothing while any whole still holds it.
    fn forget_takedown(
        &mut self,
        id: &WorkId,
        files: ClosedFiles,
        counters: &mut Counters,
    ) -> Result<()> {
        if self
            .row(
                "SELECT whole FROM takedowns WHERE work_id = $1 LIMIT 1",
                args![id],
            )?
            .is_some()
        {
            return Ok(());
        }
        self.run("DELETE FROM takedown_marks WHERE work_id = $1", args![id])?;
        if files == ClosedFiles::Keep {
            return Ok(());
        }
        for sharer in self.sharers_of_takedown(id)? {
            self.change_entry(&sharer, counters, |entry| entry.is_stale = true)?;
        }
        self.run("DELETE FROM takedown_files WHERE work_id = $1", args![id])
            .map(drop)
    }

    /// The works that listed a file of this one when it was down, and those that list such a file now.
    fn sharers_of_takedown(&mut self, id: &WorkId) -> Result<Vec<WorkId>> {
        const SQL: &str = "SELECT sharer FROM takedown_files WHERE work_id = $1 AND sharer <> ''
            UNION SELECT packages.work_id FROM takedown_files JOIN listed_files USING (file)
            JOIN ties ON tie = listed_files.package JOIN packages USING (location)
            WHERE takedown_files.work_id = $1 AND packages.work_id <> $1";
        self.work_ids(SQL, args![id])
    }

    fn with_package(&mut self, ids: BTreeSet<WorkId>) -> Result<BTreeSet<WorkId>> {
        let mut present = BTreeSet::new();
        for id in ids {
            if self.has_package(&id)? {
                present.insert(id);
            }
        }
        Ok(present)
    }
}
