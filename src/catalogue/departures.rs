//! What is kept of a work whose last package has gone. An archivist often removes a package first and blocks the
//! work afterwards, and that takedown must reach as far as one in the other order.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::error::Result;
use super::keys::TieKey;
use super::marks::{MarkTable, Marks};
use super::sql::connection::{args, json};
use super::{Counters, PackageRow, Session};
use crate::archive::PackageLocation;
use crate::archive::paths;
use crate::work::{Direction, FileKey, Terms, WorkId};

/// What a takedown would have taken from the package. It is stored as JSON.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Traces {
    location: PackageLocation,
    marks: Marks,
    /// The digests by which its shared files are known, each with the work that shared it.
    shared_files: Vec<(FileKey, WorkId)>,
    /// As in `Terms::version_digest`.
    file_versions: Vec<FileKey>,
    /// The ties that a package has if it points to this one.
    ties_of_pointers: Vec<TieKey>,
}

impl Session {
    /// The package must still be in the catalogue.
    pub(super) fn traces_of(&mut self, package: &PackageRow) -> Result<Traces> {
        let file_versions = self.file_versions(package)?;
        let mut shared_files = self.digests_of_shared_files(package)?;
        shared_files.extend(self.files_of_former_sharers(package, &file_versions)?);
        Ok(Traces {
            location: package.location.clone(),
            marks: self.marks_of(package)?,
            shared_files,
            file_versions,
            ties_of_pointers: package.ties_of_pointers_to_it(),
        })
    }

    /// The package around a loose METS has been read again by now, and no longer lists its files for sharing.
    fn files_of_former_sharers(
        &mut self,
        package: &PackageRow,
        versions: &[FileKey],
    ) -> Result<Vec<(FileKey, WorkId)>> {
        let mut digests = Vec::new();
        if !package.summary.terms.may_share_files {
            return Ok(digests);
        }
        let versions: BTreeSet<_> = versions.iter().collect();
        for folder in paths::ancestors(&package.location) {
            let Some(around) = self.package(folder)? else {
                continue;
            };
            let Some(sharer) = around
                .work_id
                .filter(|id| Some(id) != package.work_id.as_ref())
            else {
                continue;
            };
            for file in self.stored_files(around.content)? {
                if Terms::version_digest(&around.source, &file)
                    .is_some_and(|version| versions.contains(&version))
                {
                    digests.push((Terms::listing_digest(&sharer, &file.path), sharer.clone()));
                }
            }
        }
        Ok(digests)
    }

    pub(super) fn keep_traces(&mut self, id: &WorkId, traces: &Traces) -> Result<()> {
        let sql = "INSERT INTO departures VALUES ($1, $2) ON CONFLICT (work_id) DO UPDATE SET traces = excluded.traces";
        self.run(sql, args![id, &json(traces)?])?;
        Ok(())
    }

    /// Stores the takedown of a work that has no package, as if that were still here. It does nothing for other works.
    pub(super) fn take_down_departed(&mut self, table: MarkTable, id: &WorkId) -> Result<()> {
        if self.has_package(id)? {
            return Ok(());
        }
        let Some(row) = self.row(
            "SELECT traces FROM departures WHERE work_id = $1",
            args![id],
        )?
        else {
            return Ok(());
        };
        let mut traces: Traces = row.json(0)?;
        // A package that has come to its place meanwhile is published as another work, and stays one.
        if self.package(&traces.location)?.is_some() {
            traces.marks.places.clear();
            traces.file_versions.clear();
        }
        self.insert_marks(table, &traces.marks, id, None)?;
        for (digest, sharer) in &traces.shared_files {
            self.insert_takedown_file(*digest, id, Some(sharer))?;
        }
        self.keep_file_versions(&traces.file_versions, id)?;
        // A volume that has come since the package went found nothing to point to.
        self.answer_again(&traces.ties_of_pointers)
    }

    /// Does that for the volumes of a whole, and returns all its volumes. A year that has gone may bring later issues.
    pub(super) fn take_down_departed_volumes(
        &mut self,
        whole: &WorkId,
        counters: &mut Counters,
    ) -> Result<BTreeSet<WorkId>> {
        let mut done = BTreeSet::new();
        loop {
            let volumes = self.volumes_below(&BTreeSet::from([whole.clone()]))?;
            if volumes.is_subset(&done) {
                return Ok(volumes);
            }
            for volume in volumes.difference(&done) {
                self.take_down_departed(MarkTable::Takedowns, volume)?;
                self.refresh_wholes_of_departed(volume, counters)?;
            }
            done.extend(volumes);
        }
    }

    /// A whole goes on naming a volume that has merely gone, so it must hear when that is blocked or released.
    pub(super) fn refresh_wholes_of_departed(
        &mut self,
        id: &WorkId,
        counters: &mut Counters,
    ) -> Result<()> {
        if self.has_package(id)? {
            return Ok(());
        }
        for whole in self.all_linked(&BTreeSet::from([id.clone()]), Direction::ToWhole)? {
            self.change_entry(&whole, counters, |entry| entry.is_stale = true)?;
        }
        Ok(())
    }
}
