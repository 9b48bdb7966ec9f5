//! Packages as they were last read. Storing one marks the works that it bears on as dirty.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::Session;
use super::compressed::{Compressed, expand};
use super::error::Result;
use super::keys::{ContentId, Fingerprint, Revision};
use super::sql::connection::{Row, args, json};
use super::watch::MetadataStamps;
use crate::archive::{PackageLocation, paths};
use crate::base::finding::Finding;
use crate::base::vocabulary::vocabulary;
use crate::work::{FileIndex, FileKey, Terms, TypedValue, Work, WorkId};

/// What was read from a package, apart from its work. It is stored as JSON.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PackageSummary {
    /// In its source.
    pub path: String,
    pub title: String,
    /// What an OAI identifier or another work's record may need of its description. Formats 1 and 2 did not note them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub record_identifier: Option<TypedValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub urn: Option<String>,
    pub terms: Terms,
    /// Formats 1 and 2 kept here, and in the table `pointers`, the names by which its mptrs point to other works.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub targets: Vec<String>,
    pub findings: Vec<Finding>,
    /// The files that it had under its present METS, and has lost.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub vanished: BTreeSet<String>,
    /// Its source has lost it, and it is kept only until the archivist confirms that.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub is_away: bool,
}

/// All that the catalogue keeps about one location.
#[derive(Clone, Default)]
pub struct PackageRow {
    pub location: PackageLocation,
    pub source: String,
    pub seen: LastScan,
    /// It is `None` if its METS was never read.
    pub work_id: Option<WorkId>,
    /// Names the stored `Work`, if it has ever been read whole.
    pub content: Option<ContentId>,
    pub summary: PackageSummary,
}

/// A package that is ready to be stored.
pub struct PackageUpdate {
    pub package: PackageRow,
    /// As JSON, if it is new.
    pub work: Option<Compressed>,
    /// The files that it may share, if they are new: a digest of where each lies, and its index in the work.
    pub files: Option<Vec<(FileKey, FileIndex)>>,
    pub stamps: MetadataStamps,
}

impl PackageUpdate {
    /// For a package whose work and files stay as they are stored.
    pub fn of_row(package: PackageRow) -> Self {
        Self {
            package,
            work: None,
            files: None,
            stamps: MetadataStamps::default(),
        }
    }
}

/// What a rescan needs to know that a package is unchanged.
#[derive(Clone, Default)]
pub struct LastScan {
    /// It is `None` if every scan is to read the package again.
    pub fingerprint: Option<Fingerprint>,
    pub watched: Vec<String>,
    pub state: PackageState,
}

vocabulary! {
    /// How the last attempt to read a package ended. After `Failed`, all else that is known of it is from an earlier
    /// attempt. `Other` is an XML file or container that turned out not to be a package.
    pub enum PackageState {
        Failed = "failed",
        Read = "read",
        Other = "other",
    }
}

const COLUMNS: &str =
    "SELECT location, fingerprint, state, watched, source, work_id, content, summary FROM packages";

fn seen(row: &Row) -> Result<LastScan> {
    let state = row.word(2, PackageState::by_word)?;
    Ok(LastScan {
        fingerprint: row.optional(1)?,
        state,
        watched: row.json(3)?,
    })
}

fn package(row: &Row) -> Result<PackageRow> {
    let mut summary: PackageSummary = row.json(7)?;
    summary.terms.folder = paths::parent(&summary.path).into();
    Ok(PackageRow {
        location: row.location(0)?,
        seen: seen(row)?,
        source: row.text(4)?.into(),
        work_id: WorkId::parse(row.text(5)?),
        content: row.optional(6)?,
        summary,
    })
}

impl Session {
    pub fn sources(&mut self) -> Result<Vec<String>> {
        self.texts("SELECT DISTINCT source FROM packages", &[])
    }

    /// By location, those for which `is_wanted`.
    pub fn seen_in(
        &mut self,
        source: &str,
        mut is_wanted: impl FnMut(&str, &LastScan) -> bool,
    ) -> Result<HashMap<PackageLocation, LastScan>> {
        let sql = "SELECT location, fingerprint, state, watched FROM packages WHERE source = $1 AND location > $2 ORDER BY location LIMIT 5000";
        let mut wanted = HashMap::new();
        let mut after = String::new();
        loop {
            let rows = self.rows(sql, args![source, &after])?;
            let Some(last) = rows.last() else {
                return Ok(wanted);
            };
            after = last.text(0)?.into();
            for row in &rows {
                let location = row.text(0)?;
                let seen = seen(row)?;
                if is_wanted(location, &seen) {
                    wanted.insert(PackageLocation::new(location), seen);
                }
            }
        }
    }

    pub fn package(&mut self, location: &str) -> Result<Option<PackageRow>> {
        self.row(&format!("{COLUMNS} WHERE location = $1"), args![location])?
            .as_ref()
            .map(package)
            .transpose()
    }

    /// The next thousand, by location.
    pub fn packages_after(&mut self, location: &str) -> Result<Vec<PackageRow>> {
        self.rows(
            &format!(
                "{COLUMNS} WHERE location > $1 AND state <> 'other' ORDER BY location LIMIT 1000"
            ),
            args![location],
        )?
        .iter()
        .map(package)
        .collect()
    }

    pub fn has_package_below(&mut self, folder: &str) -> Result<bool> {
        // This table is sorted by bytes on both databases, and the digit 0 comes right after the slash.
        let sql = "SELECT location FROM vitals WHERE location > $1 AND location < $2 LIMIT 1";
        let found = self.row(sql, args![&format!("{folder}/"), &format!("{folder}0")])?;
        Ok(found.is_some())
    }

    /// The packages with one ID. The first is the one to publish: the newest that could ever be read.
    pub fn packages_of(&mut self, id: &WorkId) -> Result<Vec<PackageRow>> {
        let mut packages = self
            .rows(&format!("{COLUMNS} WHERE work_id = $1"), args![id])?
            .iter()
            .map(package)
            .collect::<Result<Vec<_>>>()?;
        let rank = |row: &PackageRow| {
            (
                row.content.is_some(),
                row.summary.terms.made,
                !row.summary.is_away,
            )
        };
        packages.sort_by(|a, b| (rank(b), &b.location).cmp(&(rank(a), &a.location)));
        Ok(packages)
    }

    pub fn duplicated_ids(&mut self) -> Result<HashSet<WorkId>> {
        Ok(self
            .work_ids("SELECT work_id FROM packages WHERE work_id <> '' GROUP BY work_id HAVING count(*) > 1", &[])?
            .into_iter()
            .collect())
    }

    pub fn has_package(&mut self, id: &WorkId) -> Result<bool> {
        Ok(self
            .row(
                "SELECT location FROM packages WHERE work_id = $1 LIMIT 1",
                args![id],
            )?
            .is_some())
    }

    /// `None` if it is not stored, or cannot be read back.
    pub fn stored_work(&mut self, content: Option<ContentId>) -> Result<Option<Work>> {
        Ok(self
            .content(content)?
            .and_then(|json| serde_json::from_slice(&json).ok()))
    }

    /// A stored work, as JSON.
    pub fn content(&mut self, content: Option<ContentId>) -> Result<Option<Vec<u8>>> {
        self.row(
            "SELECT work FROM contents WHERE content = $1",
            args![content],
        )?
        .map(|mut row| expand(row.take_blob(0)?))
        .transpose()
    }

    pub(super) fn mark(&mut self, id: &WorkId, revision: Revision) -> Result<()> {
        self.run(
            "INSERT INTO dirty VALUES ($1, $2) ON CONFLICT (work_id) DO UPDATE SET mark = excluded.mark",
            args![id, revision],
        )
        .map(drop)
    }

    /// Deletes a stored work unless a package still has it or it is still published.
    pub(super) fn release(&mut self, id: &WorkId, content: Option<ContentId>) -> Result<()> {
        let sql = "SELECT (SELECT count(*) FROM works WHERE id = $1 AND content = $2) + (SELECT count(*) FROM packages WHERE work_id = $1 AND content = $2)";
        if content.is_some() && self.integer(sql, args![id, content])? == 0 {
            self.run("DELETE FROM contents WHERE content = $1", args![content])?;
            self.run("DELETE FROM incidents WHERE content = $1", args![content])?;
        }
        Ok(())
    }

    fn insert(&mut self, package: &PackageRow) -> Result<()> {
        let PackageRow {
            location,
            source,
            seen,
            work_id,
            content,
            summary,
        } = package;
        for target in &summary.targets {
            self.run(
                "INSERT INTO pointers VALUES ($1, $2)",
                args![location, target],
            )?;
        }
        let site = summary.terms.site.as_deref().unwrap_or_default();
        let watched = json(&seen.watched)?;
        let state = seen.state.word();
        let summary = json(summary)?;
        let values = args![
            location,
            source,
            seen.fingerprint,
            &watched,
            work_id.as_ref(),
            site,
            *content,
            state,
            &summary
        ];
        self.run(
            "INSERT INTO packages VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
            values,
        )?;
        self.tie(package)
    }

    /// Marks the works that these packages, which are in the catalogue, bear on.
    fn mark_affected(
        &mut self,
        packages: &[PackageRow],
        volumes: BTreeSet<WorkId>,
        revision: Revision,
    ) -> Result<()> {
        if packages.is_empty() && volumes.is_empty() {
            return Ok(());
        }
        let mut ids = self.dependents(packages, volumes)?;
        // A whole's record leaves out the volumes that are withheld.
        ids.extend(self.wholes_naming(packages)?);
        for id in &ids {
            self.mark(id, revision)?;
        }
        Ok(())
    }

    /// Brings the links up to date, and marks the works that this and the new packages bear on.
    fn settle_change(
        &mut self,
        gone: &[PackageRow],
        come: &[PackageRow],
        revision: Revision,
    ) -> Result<()> {
        if !gone.is_empty() && (self.has_takedowns()? || self.has_decisions()?) {
            self.note_new_ids(gone, come)?;
            self.keep_what_departures_leave(gone, revision)?;
            self.pass_on_closed_files(gone, come, revision)?;
        }
        let relinked = self.relink(gone, come)?;
        self.mark_affected(come, relinked.volumes, revision)?;
        for id in &relinked.pointing {
            self.mark(id, revision)?;
        }
        Ok(())
    }

    /// Deletes the rows at these locations, and returns them.
    fn take_out<'a>(
        &mut self,
        locations: impl Iterator<Item = &'a PackageLocation>,
        revision: Revision,
    ) -> Result<Vec<PackageRow>> {
        let mut old = Vec::new();
        for location in locations {
            old.extend(self.package(location)?);
        }
        self.mark_affected(&old, BTreeSet::new(), revision)?;
        for package in &old {
            for table in ["packages", "pointers", "ties", "vitals"] {
                self.run(
                    &format!("DELETE FROM {table} WHERE location = $1"),
                    args![&package.location],
                )?;
            }
        }
        Ok(old)
    }

    /// Keeps the traces of each work whose package is about to be replaced by one with another ID.
    fn keep_traces_of_replaced(&mut self, updates: &[PackageUpdate]) -> Result<()> {
        const SQL: &str =
            "SELECT work_id FROM packages WHERE location = $1 AND work_id <> $2 AND work_id <> ''";
        for PackageUpdate { package, .. } in updates {
            if self
                .row(SQL, args![&package.location, package.work_id.as_ref()])?
                .is_some()
            {
                self.keep_traces_at(&package.location)?;
            }
        }
        Ok(())
    }

    pub fn store_packages(&mut self, updates: Vec<PackageUpdate>) -> Result<()> {
        self.write(|session, counters| {
            session.keep_traces_of_replaced(&updates)?;
            let old = session.take_out(
                updates.iter().map(|update| &update.package.location),
                counters.revision,
            )?;
            let mut new = Vec::new();
            for PackageUpdate {
                package,
                work,
                files,
                stamps,
            } in updates
            {
                if let Some(work) = work {
                    session.run(
                        "INSERT INTO contents VALUES ($1, $2) ON CONFLICT (content) DO NOTHING",
                        args![package.content, work.as_bytes()],
                    )?;
                }
                let had_files = || {
                    old.iter().any(|old| {
                        old.location == package.location && old.summary.terms.may_share_files
                    })
                };
                if let Some(files) = files.filter(|files| !files.is_empty() || had_files()) {
                    session.list_files(&package.location, &files)?;
                }
                session.insert(&package)?;
                if package.seen.state != PackageState::Other {
                    session.insert_stamps(&package.location, &stamps)?;
                }
                new.push(package);
            }
            session.list_files_of_reached_packages(&mut new)?;
            session.settle_change(&old, &new, counters.revision)?;
            for old in &old {
                if let Some(id) = &old.work_id {
                    session.release(id, old.content)?;
                }
            }
            Ok(())
        })
    }

    pub fn remove_packages(&mut self, locations: &[PackageLocation]) -> Result<()> {
        for some in locations.chunks(1000) {
            self.write(|session, counters| {
                for location in some {
                    session.keep_traces_at(location)?;
                }
                let gone = session.take_out(some.iter(), counters.revision)?;
                session.settle_change(&gone, &[], counters.revision)?;
                for old in gone {
                    session.list_files(&old.location, &[])?;
                    if let Some(id) = &old.work_id {
                        session.release(id, old.content)?;
                    }
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Keeps a fault that showed only when a file was served, for as long as that version of the package is kept.
    pub fn add_incident(&mut self, content: Option<ContentId>, finding: &Finding) -> Result<()> {
        self.run(
            "INSERT INTO incidents VALUES ($1, $2, $3) ON CONFLICT (content, file) DO NOTHING",
            args![content, &finding.file, &json(finding)?],
        )
        .map(drop)
    }

    pub fn incidents(&mut self) -> Result<Vec<(Option<ContentId>, Finding)>> {
        self.rows("SELECT content, finding FROM incidents", &[])?
            .iter()
            .map(|row| Ok((row.optional(0)?, row.json(1)?)))
            .collect()
    }
}
