//! Compares the sources with the catalogue, reads what has changed, and removes what is gone.

use std::collections::{HashMap, HashSet};

use super::update::{self, Fresh};
use super::{Progress, Report};
use crate::archive::{self, Candidate, Shape, Source, paths};
use crate::catalogue::{PackageState, PackageUpdate, Result, Seen, Session};
use crate::clock::Time;
use crate::config::Config;
use crate::finding::{self, Finding};
use crate::read::{self, ReadError};
use crate::text::{count, printable, shorten};
use crate::{access, limits, parallel};

const BATCH: usize = 128;
/// Reading from object storage is mostly waiting.
const REMOTE_THREADS: usize = 8;

/// What a source no longer holds.
struct Loss {
    source: String,
    /// The packages that it had, and has.
    before: usize,
    now: usize,
    vanished: Vec<String>,
    unreachable: Option<String>,
    is_configured: bool,
}

struct Scan<'a> {
    session: &'a mut Session,
    config: &'a Config,
    now: Time,
    progress: Progress<'a>,
    report: Report,
    /// The IDs that turned up at a new location, and so may have moved there.
    arrived: HashSet<String>,
}

pub fn scan(
    session: &mut Session,
    config: &Config,
    now: Time,
    allow_removals: bool,
    progress: Progress,
) -> Result<Report> {
    let mut scan = Scan { session, config, now, progress, report: Report::default(), arrived: HashSet::new() };
    let mut losses = config.sources.iter().map(|source| scan.source(source)).collect::<Result<Vec<_>>>()?;
    let all_is_well = losses.iter().all(|loss| loss.now > 0);
    for source in scan.session.sources()?.into_iter().filter(|name| config.source(name).is_none()) {
        let known = scan.session.seen_in(&source)?;
        losses.push(Loss {
            before: packages_in(&known),
            now: 0,
            vanished: known.into_keys().collect(),
            unreachable: None,
            is_configured: false,
            source,
        });
    }
    for loss in losses {
        scan.remove(loss, allow_removals, all_is_well)?;
    }
    Ok(scan.report)
}

fn packages_in(known: &HashMap<String, Seen>) -> usize {
    known.values().filter(|seen| seen.state != PackageState::Other).count()
}

/// Never 0, which marks a package to be tried again.
fn fingerprint(candidate: &Candidate, watched: &[String]) -> u64 {
    candidate.fingerprint(watched).wrapping_add(read::VERSION << 1) | 1
}

impl Scan<'_> {
    fn source(&mut self, source: &Source) -> Result<Loss> {
        let _span = tracing::debug_span!("source", name = %printable(&source.name)).entered();
        (self.progress)("Looking for packages", 0, 0);
        let mut known = self.session.seen_in(&source.name)?;
        let mut loss = Loss {
            source: source.name.clone(),
            before: packages_in(&known),
            now: 0,
            vanished: Vec::new(),
            unreachable: None,
            is_configured: true,
        };
        let candidates = archive::discover(source).unwrap_or_else(|error| {
            loss.unreachable = Some(error.to_string());
            Vec::new()
        });
        let (mut changed, mut unlisted) = (Vec::new(), Vec::new());
        for candidate in candidates {
            let location = source.location(&candidate.path);
            if location.len() > limits::LOCATION_BYTES {
                let (start, most) = (shorten(&location, 200), limits::LOCATION_BYTES);
                self.report.alerts.push(format!("{start} is passed over: its path exceeds {most} bytes. Move it up."));
                continue;
            }
            let seen = known.remove(&location);
            if matches!(candidate.shape, Shape::Unreadable(_)) {
                unlisted.push(location);
            }
            match seen {
                Some(seen) if seen.fingerprint == fingerprint(&candidate, &seen.watched) => {
                    self.count(&seen, &mut loss)
                }
                _ => changed.push(candidate),
            }
        }
        loss.vanished = known
            .into_keys()
            .filter(|location| unlisted.iter().all(|folder| paths::below(location, folder).is_none()))
            .collect();

        let threads = if source.is_remote() { REMOTE_THREADS } else { parallel::cores() };
        let config = self.config;
        let batches = changed
            .chunks(BATCH)
            .map(|batch| (batch, parallel::map(batch, threads, |candidate| update::read(source, candidate, config))));
        let mut done = 0;
        parallel::ahead(batches, |(batch, outcomes)| {
            let mut rows = Vec::new();
            for (candidate, outcome) in batch.iter().zip(outcomes) {
                rows.push(self.row(source, candidate, outcome)?);
            }
            rows.iter().for_each(|update| self.count(&update.package.seen, &mut loss));
            done += batch.len();
            (self.progress)("Reading packages", done, changed.len());
            self.session.store_packages(rows)
        })?;
        self.report.packages += loss.now;
        Ok(loss)
    }

    fn count(&mut self, seen: &Seen, loss: &mut Loss) {
        loss.now += usize::from(seen.state != PackageState::Other);
        self.report.failed += usize::from(seen.state == PackageState::Failed);
    }

    fn row(
        &mut self,
        source: &Source,
        candidate: &Candidate,
        outcome: std::result::Result<Fresh, ReadError>,
    ) -> Result<PackageUpdate> {
        let location = source.location(&candidate.path);
        let earlier = self.session.package(&location)?.unwrap_or_default();
        let (earlier_id, earlier_findings) = (earlier.work_id.clone(), earlier.summary.findings.clone());
        let (mut update, is_waiting) = update::update_after(self.session, source, candidate, earlier, outcome)?;
        let row = &mut update.package;
        let may_pass = is_waiting || row.summary.findings.iter().any(|found| found.is(&finding::UNREADABLE));
        row.seen.fingerprint = if may_pass { 0 } else { fingerprint(candidate, &row.seen.watched) };
        if row.work_id != earlier_id {
            self.arrived.insert(row.work_id.clone());
        }
        self.report.read += usize::from(row.seen.state == PackageState::Read);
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

    fn remove(&mut self, loss: Loss, allow_removals: bool, all_is_well: bool) -> Result<()> {
        // A copy elsewhere is no proof of a move while the source itself is out of sight.
        let is_out = loss.is_configured && loss.now == 0;
        let (mut harmless, mut lost, mut copied) = (Vec::new(), Vec::new(), Vec::new());
        for location in loss.vanished {
            match self.session.package(&location)?.filter(|row| !row.work_id.is_empty()) {
                Some(row) if !self.arrived.contains(&row.work_id) => lost.push(location),
                Some(mut row) if is_out => {
                    (row.summary.is_away, row.seen.fingerprint) = (true, 0);
                    copied.push(PackageUpdate { package: row, work: None, files: None });
                    lost.push(location);
                }
                _ => harmless.push(location),
            }
        }
        let is_mass = lost.len() >= 10 && lost.len() * 2 > loss.before;
        let alarm = match &loss.unreachable {
            Some(cause) => Some(format!("cannot be read: {cause}. Check archive.sources and the mount")),
            None if !loss.is_configured => (is_mass || !all_is_well).then(|| "is no longer in archive.sources".into()),
            None if loss.now == 0 => Some("holds no packages".into()),
            None => is_mass.then(|| format!("has lost {} of its {} packages at once", lost.len(), loss.before)),
        };
        let is_held = alarm.is_some() && !allow_removals && !lost.is_empty();
        if let Some(alarm) = alarm.filter(|_| is_held || (loss.unreachable.is_some() && lost.is_empty())) {
            let advice = format!(
                " Nothing was withdrawn. To withdraw {}, run `metsgate sync --allow-removals`.",
                count(lost.len(), "package")
            );
            self.report.alerts.push(format!("{} {alarm}.{}", loss.source, if is_held { &advice } else { "" }));
        }
        if !is_held {
            self.report.removed += lost.len();
            harmless.append(&mut lost);
        } else if !copied.is_empty() {
            self.session.store_packages(copied)?;
        }
        self.session.remove_packages(&harmless)
    }
}
