//! Compares one source with the catalogue, and reads what has changed.

use std::sync::atomic::{AtomicBool, Ordering};

use super::removal::{Arrivals, Condition, Loss};
use super::report::Progress;
use super::update::{self, Fresh};
use crate::archive::{self, Candidate, Shape, Source, paths};
use crate::catalogue::{PackageState, PackageUpdate, Result, Seen, Session};
use crate::clock::Time;
use crate::config::Config;
use crate::finding::{self, Finding};
use crate::read::{self, ReadError};
use crate::text::{printable, shorten};
use crate::{access, limits, parallel};

const BATCH: usize = 128;
/// Reading from object storage is mostly waiting.
const REMOTE_THREADS: usize = 8;

/// What other threads can see of a scan that is under way.
#[derive(Default)]
pub struct Signs {
    pub has_answer: AtomicBool,
    /// Some of the source's changes may be in the catalogue, and others not yet.
    pub is_storing: AtomicBool,
}

/// What a scan found. Nothing has been removed or published yet.
#[derive(Default)]
pub struct Scanned {
    pub read: usize,
    pub failed: usize,
    pub alerts: Vec<String>,
    pub arrivals: Arrivals,
    pub loss: Loss,
}

impl Scanned {
    fn count(&mut self, seen: &Seen) {
        self.loss.now += usize::from(seen.state != PackageState::Other);
        self.failed += usize::from(seen.state == PackageState::Failed);
    }
}

/// One pass over one source.
pub struct Scan<'a> {
    pub session: &'a mut Session,
    pub config: &'a Config,
    pub source: &'a Source,
    pub now: Time,
    pub progress: Progress<'a>,
    pub signs: &'a Signs,
}

/// Never 0, which marks a package to be tried again.
fn fingerprint(candidate: &Candidate, watched: &[String]) -> u64 {
    candidate.fingerprint(watched).wrapping_add(read::VERSION << 1) | 1
}

impl Scan<'_> {
    pub fn run(mut self) -> Result<Scanned> {
        (self.progress)("Looking for packages", 0, 0);
        let mut scanned = Scanned::default();
        scanned.loss.source.clone_from(&self.source.name);
        let answer = self.source.knock();
        self.signs.has_answer.store(true, Ordering::SeqCst);
        let candidates = answer.and_then(|()| archive::discover(self.source)).unwrap_or_else(|error| {
            scanned.loss.condition = Condition::Unreachable(error.to_string());
            Vec::new()
        });
        let changed = self.compare(&mut scanned, candidates)?;
        self.read_all(&mut scanned, &changed)?;
        Ok(scanned)
    }

    /// Returns the candidates that must be read.
    fn compare(&mut self, scanned: &mut Scanned, mut candidates: Vec<Candidate>) -> Result<Vec<Candidate>> {
        let mut known = self.session.seen_in(&self.source.name)?;
        scanned.loss.before = known.values().filter(|seen| seen.state != PackageState::Other).count();
        let mut unlisted = Vec::new();
        candidates.retain(|candidate| {
            let location = self.source.location(&candidate.path);
            if location.len() > limits::LOCATION_BYTES {
                let (start, most) = (shorten(&location, 200), limits::LOCATION_BYTES);
                scanned.alerts.push(format!("{start} is passed over: its path exceeds {most} bytes. Move it up."));
                return false;
            }
            let seen = known.remove(&location);
            if matches!(candidate.shape, Shape::Unreadable(_)) {
                unlisted.push(location);
            }
            let unchanged = seen.filter(|seen| seen.fingerprint == fingerprint(candidate, &seen.watched));
            unchanged.inspect(|seen| scanned.count(seen)).is_none()
        });
        let may_still_be_there =
            |location: &String| unlisted.iter().any(|folder| paths::below(location, folder).is_some());
        scanned.loss.vanished = known.into_keys().filter(|location| !may_still_be_there(location)).collect();
        Ok(candidates)
    }

    /// One batch is stored while the next is read.
    fn read_all(&mut self, scanned: &mut Scanned, changed: &[Candidate]) -> Result<()> {
        let (source, config) = (self.source, self.config);
        let threads = if source.is_remote() { REMOTE_THREADS } else { parallel::cores() };
        let read = |batch| parallel::map(batch, threads, |candidate| update::read(source, candidate, config));
        let mut done = 0;
        parallel::ahead(changed.chunks(BATCH).map(|batch| (batch, read(batch))), |(batch, outcomes)| {
            let mut rows = Vec::new();
            for (candidate, outcome) in batch.iter().zip(outcomes) {
                rows.push(self.row(scanned, candidate, outcome)?);
            }
            rows.iter().for_each(|update| scanned.count(&update.package.seen));
            done += batch.len();
            (self.progress)("Reading packages", done, changed.len());
            self.signs.is_storing.store(true, Ordering::SeqCst);
            self.session.store_packages(rows)
        })
    }

    fn row(
        &mut self,
        scanned: &mut Scanned,
        candidate: &Candidate,
        outcome: std::result::Result<Fresh, ReadError>,
    ) -> Result<PackageUpdate> {
        let source = self.source;
        let location = source.location(&candidate.path);
        let earlier = self.session.package(&location)?.unwrap_or_default();
        let (earlier_id, earlier_findings) = (earlier.work_id.clone(), earlier.summary.findings.clone());
        let (mut update, is_waiting) = update::update_after(self.session, source, candidate, earlier, outcome)?;
        let row = &mut update.package;
        let may_pass = is_waiting || row.summary.findings.iter().any(|found| found.is(&finding::UNREADABLE));
        row.seen.fingerprint = if may_pass { 0 } else { fingerprint(candidate, &row.seen.watched) };
        if row.work_id != earlier_id {
            scanned.arrivals.add(&row.work_id);
        }
        scanned.read += usize::from(row.seen.state == PackageState::Read);
        let failed = row.seen.state == PackageState::Failed;
        if !may_pass || row.summary.findings != earlier_findings {
            let about_rule =
                if failed { Vec::new() } else { access::findings(&row.summary.terms, &self.config.policy, self.now) };
            let is_grave = |found: &&Finding| found.is_error() || failed;
            if let Some(found) = row.summary.findings.iter().chain(&about_rule).find(is_grave) {
                tracing::warn!("{}: {found}", printable(&row.location));
            }
        }
        Ok(update)
    }
}
