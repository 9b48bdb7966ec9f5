//! Compares one source with the catalogue, and reads what has changed.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::changes::{self, ScanDepth};
use super::identity::UncommittedChanges;
use super::removal::{Arrivals, MissingPackages, SourceCondition};
use super::report::Progress;
use super::update::{self, FreshPackage};
use crate::access;
use crate::archive::{
    self, Candidate, CandidateShape, Container, PackageLocation, Source, Watch, paths,
};
use crate::base::clock::Time;
use crate::base::finding::{self, Finding};
use crate::base::text::{printable, shorten};
use crate::base::{limits, parallel};
use crate::catalogue::{
    Fingerprint, LastScan, MetadataStamps, PackageRow, PackageState, PackageUpdate, Result, Session,
};
use crate::config::Config;
use crate::read::{self, ReadError};

const BATCH: usize = 128;
/// Reading from object storage is mostly waiting.
const REMOTE_THREADS: usize = 8;
/// A first sync finds few files in the page cache, and a thread that waits for the disk leaves its core to another.
const THREADS_PER_CORE: usize = 3;

/// What other threads can see of a scan that is under way.
#[derive(Default)]
pub struct ScanStatus {
    pub has_answer: AtomicBool,
    /// Some of the source's changes may be in the catalogue, and others not yet.
    pub is_storing: AtomicBool,
}

/// What a scan found. Nothing has been removed or published yet.
#[derive(Default)]
pub struct ScanResult {
    pub read: usize,
    pub failed: usize,
    pub alerts: Vec<String>,
    pub arrivals: Arrivals,
    pub loss: MissingPackages,
}

impl ScanResult {
    fn count(&mut self, seen: &LastScan) {
        self.loss.now += usize::from(seen.state != PackageState::Other);
        self.failed += usize::from(seen.state == PackageState::Failed);
    }
}

/// What reading has shown about other locations than those that were stored.
#[derive(Default)]
struct SideEffects {
    /// The documents within wrappers, which are yet to be read.
    extracts: Vec<Candidate>,
    /// Loose files that could not be read. If one was a wrapper, its documents may still be there.
    damaged: HashSet<PackageLocation>,
    /// Loose files that have a row, but are no packages.
    no_packages: Vec<PackageLocation>,
    /// The METS files that the packages of this batch list as their parts.
    parts: HashSet<PackageLocation>,
}

/// One pass over one source.
pub struct Scan<'a> {
    pub session: &'a mut Session,
    pub config: &'a Config,
    pub source: &'a Source,
    pub depth: &'a ScanDepth,
    pub now: Time,
    pub progress: Progress<'a>,
    pub status: &'a ScanStatus,
}

fn fingerprint(source: &Source, candidate: &Candidate, watched: &[String]) -> Fingerprint {
    let of_files = candidate.fingerprint(watched);
    Fingerprint::from(of_files.wrapping_add(read::version_for(source) << 1))
}

/// Sets what later scans compare the package by. Returns whether its trouble may pass without any change to its files,
/// in which case every scan reads it again.
fn schedule_next_read(
    update: &mut PackageUpdate,
    source: &Source,
    candidate: &Candidate,
    is_waiting: bool,
) -> bool {
    let row = &mut update.package;
    let failed = row.seen.state == PackageState::Failed;
    let has_finding = |kind| row.summary.findings.iter().any(|found| found.is(kind));
    let has_offline_file = has_finding(&finding::FILE_OFFLINE);
    let may_pass = is_waiting || has_finding(&finding::UNREADABLE) || (failed && has_offline_file);
    // What mends these may be a change to any of its files.
    if failed || may_pass || has_finding(&finding::FILE_DISPUTED) {
        update.stamps = MetadataStamps::default();
    }
    row.seen.fingerprint = if may_pass {
        None
    } else if has_offline_file {
        fingerprint(source, candidate, &row.seen.watched).while_offline()
    } else {
        Some(fingerprint(source, candidate, &row.seen.watched))
    };
    may_pass
}

impl ScanDepth {
    /// A loose METS file whose files all lie in unchanged folders needs no listing of those.
    fn finds_unchanged(
        &self,
        source: &Source,
        candidate: &Candidate,
        seen: &LastScan,
        watch: &Watch,
    ) -> bool {
        let is_unchanged =
            |name: &String| watch.is_unchanged(&paths::join(paths::parent(&candidate.path), name));
        let has_only_unchanged_folders =
            !seen.watched.is_empty() && seen.watched.iter().all(is_unchanged);
        if candidate.is_loose()
            && has_only_unchanged_folders
            && !watch.is_marked_changed(&candidate.path)
        {
            return true;
        }
        let current = fingerprint(source, candidate, &seen.watched);
        let is_quick = matches!(self, Self::Quick { .. });
        let has_same_files = seen.fingerprint == Some(current)
            || (is_quick && seen.fingerprint == current.while_offline());
        has_same_files && source.locations.has_same_files(&seen.watched)
    }

    fn suspects(&self, candidate: &Candidate) -> bool {
        matches!(self, Self::Quick { suspects, .. } if suspects.contains(&candidate.path))
    }
}

impl Scan<'_> {
    pub fn run(mut self) -> Result<ScanResult> {
        (self.progress)("Looking for packages", 0, 0);
        let mut scanned = ScanResult::default();
        scanned.loss.source.clone_from(&self.source.name);
        let answer = self.source.ping();
        self.status.has_answer.store(true, Ordering::SeqCst);
        let (watch, idle) = changes::detect(self.session, self.source, self.depth)?;
        if answer.is_ok()
            && let Some(packages) = idle
        {
            scanned.loss.before = packages;
            scanned.loss.now = packages;
            return Ok(scanned);
        }
        let watch = Arc::new(watch);
        let candidates = answer
            .and_then(|()| archive::discover(self.source, &watch))
            .unwrap_or_else(|error| {
                scanned.loss.condition = SourceCondition::Unreachable(error.to_string());
                Vec::new()
            });
        let changed = self.compare(&mut scanned, &watch, candidates)?;
        let mut effects = SideEffects::default();
        self.read_all(&mut scanned, &mut effects, &changed)?;
        let extracts = std::mem::take(&mut effects.extracts);
        let present: HashSet<_> = extracts
            .iter()
            .map(|extract| self.source.location(&extract.path))
            .collect();
        let may_be_in_damaged = |location: &str| {
            archive::wrapper_of(location).is_some_and(|file| effects.damaged.contains(file))
        };
        scanned
            .loss
            .vanished
            .retain(|location| !present.contains(location) && !may_be_in_damaged(location));
        self.read_all(&mut scanned, &mut effects, &extracts)?;
        scanned.loss.vanished.extend(effects.no_packages);
        scanned.loss.folders = watch.changes();
        Ok(scanned)
    }

    /// Returns the candidates that must be read.
    fn compare(
        &mut self,
        scanned: &mut ScanResult,
        watch: &Watch,
        mut candidates: Vec<Candidate>,
    ) -> Result<Vec<Candidate>> {
        let source = self.source;
        let depth = self.depth;
        let mut known = self.session.seen_in(&source.name, |location, seen| {
            scanned.loss.before += usize::from(seen.state != PackageState::Other);
            let is_looked_at = !watch.was_passed_over(source.path_of(location));
            if !is_looked_at {
                scanned.count(seen);
            }
            is_looked_at
        })?;
        let mut unlisted = Vec::new();
        let mut extracts = HashMap::<String, Vec<PackageLocation>>::new();
        for location in known.keys() {
            if let Some(wrapper) = archive::wrapper_of(location) {
                extracts
                    .entry(wrapper.into())
                    .or_default()
                    .push(location.clone());
            }
        }
        candidates.retain(|candidate| {
            let location = source.location(&candidate.path);
            if location.len() > limits::LOCATION_BYTES {
                let start = shorten(&location, 200);
                let most = limits::LOCATION_BYTES;
                scanned.alerts.push(format!(
                    "{start} is passed over: its path exceeds {most} bytes. Move it up."
                ));
                return false;
            }
            let seen = known.remove(&location);
            if let Some(inside) = extracts.get(location.as_str()) {
                let is_as_read = |at| {
                    known
                        .get(at)
                        .is_some_and(|seen| depth.finds_unchanged(source, candidate, seen, watch))
                };
                if seen.is_some() || !inside.iter().all(is_as_read) {
                    return true;
                }
                for seen in inside.iter().filter_map(|at| known.remove(at)) {
                    scanned.count(&seen);
                }
                return false;
            }
            if matches!(candidate.shape, CandidateShape::Unreadable(_)) {
                unlisted.push(location);
            }
            match seen {
                // An object that goes into cold storage keeps its stamp.
                Some(_) if source.is_remote() && depth.suspects(candidate) => true,
                Some(seen) if depth.finds_unchanged(source, candidate, &seen, watch) => {
                    scanned.count(&seen);
                    false
                }
                Some(_) => true,
                // An XML file that is no METS has no row, because a book may have thousands.
                None => {
                    !(candidate.is_loose()
                        && watch.has_same_loose_files(paths::parent(&candidate.path)))
                }
            }
        });
        let may_still_be_there = |location: &PackageLocation| {
            unlisted
                .iter()
                .any(|folder| paths::below(location, folder).is_some())
        };
        scanned.loss.vanished = known
            .into_keys()
            .filter(|location| !may_still_be_there(location))
            .collect();
        scanned.loss.vanished.sort_unstable();
        // A package is read before the METS files below it, which it may list as its parts.
        candidates.sort_by_key(|candidate| paths::depth(&candidate.path));
        Ok(candidates)
    }

    /// One batch is stored while the next is read.
    fn read_all(
        &mut self,
        scanned: &mut ScanResult,
        effects: &mut SideEffects,
        changed: &[Candidate],
    ) -> Result<()> {
        let source = self.source;
        let config = self.config;
        let threads = if source.is_remote() {
            REMOTE_THREADS
        } else {
            parallel::cores() * THREADS_PER_CORE
        };
        let read = |batch| {
            parallel::map(batch, threads, |candidate| {
                update::read(source, candidate, config)
            })
        };
        let mut done = 0;
        parallel::ahead(
            changed.chunks(BATCH).map(|batch| (batch, read(batch))),
            |(batch, outcomes)| {
                let mut rows = Vec::new();
                for (candidate, outcome) in batch.iter().zip(outcomes) {
                    let row = self.row(scanned, effects, &rows, candidate, outcome)?;
                    rows.extend(row);
                }
                let parts =
                    self.without_known_containers(std::mem::take(&mut effects.parts), &rows)?;
                rows.retain(|update| !parts.contains(&update.package.location));
                for update in rows.iter() {
                    scanned.count(&update.package.seen);
                }
                done += batch.len();
                (self.progress)("Reading packages", done, changed.len());
                if rows.is_empty() {
                    return Ok(());
                }
                self.status.is_storing.store(true, Ordering::SeqCst);
                // First, so that a kill in between leaves their package to be read again.
                self.session.remove_packages(&parts)?;
                self.session.store_packages(rows)
            },
        )
    }

    /// A damaged container whose ID is known stays a package, whoever lists it: it keeps its record and its rule.
    fn without_known_containers(
        &mut self,
        parts: impl IntoIterator<Item = PackageLocation>,
        pending: &[PackageUpdate],
    ) -> Result<Vec<PackageLocation>> {
        let mut kept = Vec::new();
        for location in parts {
            if Container::by_name(&location).is_some() {
                let stored = self.session.package(&location)?;
                let mut rows = pending.iter().map(|update| &update.package).chain(&stored);
                if rows.any(|row| row.location == location && row.work_id.is_some()) {
                    continue;
                }
            }
            kept.push(location);
        }
        Ok(kept)
    }

    fn is_part(
        &mut self,
        scanned: &ScanResult,
        effects: &SideEffects,
        location: &PackageLocation,
    ) -> Result<bool> {
        let is_there =
            |lister: &PackageLocation| scanned.loss.vanished.binary_search(lister).is_err();
        Ok(effects.parts.contains(location)
            || self.session.listers_of(location)?.iter().any(is_there))
    }

    /// `None` for an XML file that is no package by itself.
    fn row(
        &mut self,
        scanned: &mut ScanResult,
        effects: &mut SideEffects,
        pending: &[PackageUpdate],
        candidate: &Candidate,
        mut outcome: std::result::Result<FreshPackage, ReadError>,
    ) -> Result<Option<PackageUpdate>> {
        let source = self.source;
        let location = source.location(&candidate.path);
        let earlier = self.session.package(&location)?;
        let had_row = earlier.is_some();
        let earlier = earlier.unwrap_or_default();
        let is_nameless_and_damaged = earlier.work_id.is_none()
            && Container::by_name(&candidate.path).is_some()
            && matches!(outcome, Err(ReadError::Broken(_)));
        let may_be_part = candidate.is_empty_file()
            || is_nameless_and_damaged
            || outcome.as_ref().is_ok_and(|fresh| fresh.may_be_part);
        if may_be_part && self.is_part(scanned, effects, &location)? {
            if had_row {
                effects.no_packages.push(location);
            }
            return Ok(None);
        }
        match &mut outcome {
            Ok(fresh) => effects.parts.extend(std::mem::take(&mut fresh.parts)),
            Err(ReadError::Wrapper(extracts)) => effects.extracts.append(extracts),
            Err(_) => {}
        }
        let uncommitted = UncommittedChanges {
            pending,
            vanished: &scanned.loss.vanished,
        };
        let earlier_id = earlier.work_id.clone();
        let earlier_findings = earlier.summary.findings.clone();
        let (mut update, is_waiting) = update::update_after(
            self.session,
            uncommitted,
            source,
            candidate,
            earlier,
            outcome,
        )?;
        let row = &update.package;
        if row.seen.state == PackageState::Other && candidate.is_loose() {
            if had_row {
                effects.no_packages.push(location);
            }
            return Ok(None);
        }
        let failed = row.seen.state == PackageState::Failed;
        let may_pass = schedule_next_read(&mut update, source, candidate, is_waiting);
        let row = &update.package;
        if row.work_id != earlier_id
            && let Some(id) = &row.work_id
        {
            scanned.arrivals.add(id);
        }
        scanned.read += usize::from(row.seen.state == PackageState::Read);
        if failed && candidate.is_loose() {
            effects.damaged.insert(location);
        }
        if !may_pass || row.summary.findings != earlier_findings {
            self.log_gravest_finding(row);
        }
        Ok(Some(update))
    }

    fn log_gravest_finding(&self, row: &PackageRow) {
        let failed = row.seen.state == PackageState::Failed;
        let about_rule = if failed {
            Vec::new()
        } else {
            access::findings(&row.summary.terms, &self.config.policy, self.now)
        };
        let is_grave = |found: &&Finding| found.is_error() || failed;
        if let Some(found) = row
            .summary
            .findings
            .iter()
            .chain(&about_rule)
            .find(is_grave)
        {
            tracing::warn!("{}: {found}", printable(&row.location));
        }
    }
}
