//! What is kept of a work whose last package has gone. An archivist often removes a package first and blocks the
//! work afterwards, and that takedown must reach as far as one in the other order.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::error::Result;
use super::keys::TieKey;
use super::marks::{MarkTable, Marks, place_mark};
use super::sql::connection::{args, json};
use super::takedowns::file_versions;
use super::{Counters, PackageRow, Session};
use crate::archive::PackageLocation;
use crate::archive::paths;
use crate::work::{Direction, FileKey, Terms, WorkId, id};

/// What a takedown would have taken from the package. It is stored as JSON.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Traces {
    location: PackageLocation,
    marks: Marks,
    /// Those that are its own, apart from its ID.
    identifiers: Vec<String>,
    /// The digests by which its shared files are known, each with the work that shared it.
    shared_files: Vec<(FileKey, WorkId)>,
    /// As in `Terms::lasting_digests`. A packed package has its key as a file here.
    file_versions: Vec<FileKey>,
    /// The ties that a package has if it points to this one.
    ties_of_pointers: Vec<TieKey>,
}

impl Session {
    /// The package must still be in the catalogue.
    fn traces_of(&mut self, package: &PackageRow) -> Result<Traces> {
        let work = self.stored_work(package.content)?.unwrap_or_default();
        let mut file_versions = file_versions(&package.source, &work.files);
        file_versions.extend(package.keys_as_file());
        let is_id =
            |identifier: &str| work.id.as_deref() == Some(id::from_text(identifier).as_str());
        let identifiers = work
            .own_identifiers()
            .filter(|identifier| !is_id(identifier));
        let mut shared_files = self.digests_of_shared_files(package)?;
        shared_files.extend(self.files_of_former_sharers(package, &file_versions)?);
        Ok(Traces {
            location: package.location.clone(),
            marks: self.marks_of(package)?,
            identifiers: identifiers.map(str::to_owned).collect(),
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
                if Terms::lasting_digests(&around.source, &file)
                    .any(|version| versions.contains(&version))
                {
                    digests.push((Terms::listing_digest(&sharer, &file.path), sharer.clone()));
                }
            }
        }
        Ok(digests)
    }

    /// For the package that is about to leave this location.
    pub(super) fn keep_traces_at(&mut self, location: &PackageLocation) -> Result<()> {
        let Some(package) = self.package(location)? else {
            return Ok(());
        };
        let Some(id) = &package.work_id else {
            return Ok(());
        };
        let traces = self.traces_of(&package)?;
        let sql = "INSERT INTO departures VALUES ($1, $2) ON CONFLICT (work_id) DO UPDATE SET traces = excluded.traces";
        self.run(sql, args![id, &json(&traces)?])?;
        Ok(())
    }

    fn traces(&mut self, id: &WorkId) -> Result<Option<Traces>> {
        let row = self.row(
            "SELECT traces FROM departures WHERE work_id = $1",
            args![id],
        )?;
        row.map(|row| row.json(0)).transpose()
    }

    /// The works that have the place or an identifier of this one, if it has gone.
    pub(super) fn heirs_of_departed(&mut self, id: &WorkId) -> Result<Vec<WorkId>> {
        let mut heirs = Vec::new();
        if !self.has_package(id)?
            && let Some(traces) = self.traces(id)?
        {
            heirs.extend(
                self.package(&traces.location)?
                    .and_then(|package| package.work_id),
            );
            for identifier in &traces.identifiers {
                heirs.extend(self.works_with_identifier(identifier)?);
            }
        }
        Ok(heirs)
    }

    /// Whether a work that came later has all its identifiers. It is that work now, and may be no volume any more.
    fn has_come_back_as_another(&mut self, id: &WorkId) -> Result<bool> {
        let identifiers = self.traces(id)?.unwrap_or_default().identifiers;
        let Some((first, others)) = identifiers.split_first() else {
            return Ok(false);
        };
        let own_number = self.entry(id)?.and_then(|entry| entry.number);
        let mut later = self.with_identifier(first)?;
        later.retain(|number| Some(*number) > own_number);
        for identifier in others {
            let holders = self.with_identifier(identifier)?;
            later.retain(|number| holders.contains(number));
        }
        Ok(!later.is_empty())
    }

    /// Gives a work that has no package its marks, as if that were still here. Returns `None` for other works.
    fn mark_departed(&mut self, table: MarkTable, id: &WorkId) -> Result<Option<Traces>> {
        if self.has_package(id)? {
            return Ok(None);
        }
        let Some(mut traces) = self.traces(id)? else {
            return Ok(None);
        };
        // A package that has come to its place meanwhile is published as another work, and stays one.
        if let Some(successor) = self.package(&traces.location)? {
            let place = place_mark(&traces.location);
            traces.marks.places.retain(|mark| *mark != place);
            let files = self.stored_files(successor.content)?;
            let mut its_own = BTreeSet::from_iter(file_versions(&successor.source, &files));
            its_own.extend(successor.keys_as_file());
            traces.file_versions.retain(|key| !its_own.contains(key));
        }
        self.insert_marks(table, &traces.marks, id, None)?;
        Ok(Some(traces))
    }

    /// Lets the decisions about a work that has no package follow it, if it comes back under a new ID.
    pub fn let_decisions_follow_departed(&mut self, id: &WorkId) -> Result<()> {
        self.mark_departed(MarkTable::Decisions, id)?;
        Ok(())
    }

    /// Stores the takedown of a work that has no package. It does nothing for other works.
    pub(super) fn take_down_departed(&mut self, table: MarkTable, id: &WorkId) -> Result<()> {
        let Some(traces) = self.mark_departed(table, id)? else {
            return Ok(());
        };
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
                if !self.has_package(volume)? && !self.has_come_back_as_another(volume)? {
                    self.take_down_departed(MarkTable::Takedowns, volume)?;
                }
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
