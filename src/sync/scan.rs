//! Compares the sources with the catalogue, reads what has changed, and removes what is gone.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Progress, Report};
use crate::access;
use crate::archive::{self, Candidate, Shape, Source, paths};
use crate::catalogue::{Filing, PackageRow, Result, Seen, Session, State, Summary};
use crate::clock::Time;
use crate::config::Config;
use crate::finding::{self, Finding};
use crate::read::{self, Depth, Reading, Refusal};
use crate::text::{count, printable, shorten};
use crate::work::Work;
use crate::{hash, limits, parallel};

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
    known.values().filter(|seen| seen.state != State::Other).count()
}

/// Never 0, which marks a package to be tried again.
fn fingerprint(candidate: &Candidate, watched: &[String]) -> u64 {
    candidate.fingerprint(watched).wrapping_add(read::VERSION << 1) | 1
}

/// A package that has just been read, small enough to keep for a batch.
struct Fresh {
    filing: Filing,
    former_id: Option<String>,
}

/// What the catalogue is to hold of a package. It has no content if the package is incomplete.
pub fn filing_of(source: &Source, candidate: &Candidate, reading: &Reading) -> Filing {
    let Reading { work, incomplete, .. } = reading;
    let json = serde_json::to_vec(work).ok().filter(|_| !incomplete);
    let targets: BTreeSet<_> = work.pointers().flat_map(|pointer| pointer.names.clone()).collect();
    let mut summary = Summary {
        path: candidate.path.clone(),
        title: work.description.title.heading(),
        terms: reading.terms.clone(),
        targets: targets.into_iter().collect(),
        findings: finding::condense(reading.findings.clone()),
    };
    summary.terms.condense();
    let state = if json.is_some() { State::Read } else { State::Failed };
    let package = PackageRow {
        location: source.location(&candidate.path),
        source: source.name.clone(),
        seen: Seen { fingerprint: 0, watched: reading.watched.clone(), state },
        work_id: work.id.clone(),
        content: json.as_deref().map_or(0, content_digest),
        summary,
    };
    Filing { package, work: json, files: Some(reading.shareable.clone()) }
}

/// A new version of the reader gives a new digest, so that the words are indexed again.
fn content_digest(work: &[u8]) -> u64 {
    hash::short(&[work, &read::VERSION.to_le_bytes()]) | 1
}

fn read_one(source: &Source, candidate: &Candidate) -> std::result::Result<Fresh, Refusal> {
    let reading = read::read(source, candidate, Depth::Publish)?;
    Ok(Fresh { filing: filing_of(source, candidate, &reading), former_id: reading.former_id })
}

/// A work keeps the ID under which the catalogue knows it, even if the reader has since learnt to find a better one.
fn give_id(Filing { package, work, .. }: &mut Filing, id: String) -> serde_json::Result<()> {
    if let Some(json) = work {
        *json = serde_json::to_vec(&Work { id: id.clone(), ..serde_json::from_slice(json)? })?;
        package.content = content_digest(json);
    }
    package.work_id = id;
    Ok(())
}

impl Scan<'_> {
    fn source(&mut self, source: &Source) -> Result<Loss> {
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
        let batches = changed
            .chunks(BATCH)
            .map(|batch| (batch, parallel::map(batch, threads, |candidate| read_one(source, candidate))));
        let mut done = 0;
        parallel::ahead(batches, |(batch, outcomes)| {
            let mut rows = Vec::new();
            for (candidate, outcome) in batch.iter().zip(outcomes) {
                rows.push(self.row(source, candidate, outcome)?);
            }
            rows.iter().for_each(|filing| self.count(&filing.package.seen, &mut loss));
            done += batch.len();
            (self.progress)("Reading packages", done, changed.len());
            self.session.store_packages(rows)
        })?;
        self.report.packages += loss.now;
        Ok(loss)
    }

    fn count(&mut self, seen: &Seen, loss: &mut Loss) {
        loss.now += usize::from(seen.state != State::Other);
        self.report.failed += usize::from(seen.state == State::Failed);
    }

    fn row(
        &mut self,
        source: &Source,
        candidate: &Candidate,
        outcome: std::result::Result<Fresh, Refusal>,
    ) -> Result<Filing> {
        let location = source.location(&candidate.path);
        let earlier = self.session.package(&location)?.unwrap_or_default();
        let (earlier_id, earlier_findings) = (earlier.work_id.clone(), earlier.summary.findings.clone());
        // Whatever a failure leaves unknown stays as it was, so the record is kept.
        let summary = Summary { path: candidate.path.clone(), ..earlier.summary };
        let mut row = PackageRow { location, source: source.name.clone(), summary, ..earlier };
        row.seen.state = State::Failed;
        let (mut work, mut files) = (None, None);
        match outcome {
            Ok(Fresh { mut filing, former_id }) if filing.work.is_some() || row.content == 0 => {
                if let Some(former) = former_id.filter(|former| *former != filing.package.work_id)
                    && self.session.entry(&former)?.is_some()
                {
                    give_id(&mut filing, former)?;
                }
                (row, work, files) = (filing.package, filing.work, filing.files);
            }
            // A half-copied replacement cannot open anything, but it can close.
            Ok(Fresh { filing: Filing { package: PackageRow { summary, .. }, .. }, .. }) => {
                row.summary.terms.add_restrictions_of(summary.terms);
                row.summary.findings = summary.findings;
            }
            Err(Refusal::Broken(finding)) => row.summary.findings = vec![finding],
            Err(Refusal::NotAPackage) if row.work_id.is_empty() => {
                (row.seen.state, row.summary.findings) = (State::Other, Vec::new())
            }
            Err(Refusal::NotAPackage) => {
                row.summary.findings =
                    vec![finding::NO_METS.at(paths::name(&row.location), "it held METS, but no longer does")];
            }
        }
        let may_pass = row.summary.findings.iter().any(|found| found.is(&finding::UNREADABLE));
        row.seen.fingerprint = if may_pass { 0 } else { fingerprint(candidate, &row.seen.watched) };
        if row.work_id != earlier_id {
            self.arrived.insert(row.work_id.clone());
        }
        self.report.read += usize::from(row.seen.state == State::Read);
        let failed = row.seen.state == State::Failed;
        if !may_pass || row.summary.findings != earlier_findings {
            let about_rule =
                if failed { Vec::new() } else { access::findings(&row.summary.terms, &self.config.policy, self.now) };
            let is_grave = |found: &&Finding| found.is_error() || failed;
            if let Some(found) = row.summary.findings.iter().chain(&about_rule).find(is_grave) {
                tracing::warn!("{}: {found}", printable(&row.location));
            }
        }
        Ok(Filing { package: row, work, files })
    }

    fn remove(&mut self, loss: Loss, allow_removals: bool, all_is_well: bool) -> Result<()> {
        let (mut harmless, mut lost) = (Vec::new(), Vec::new());
        for location in loss.vanished {
            match self.session.package(&location)? {
                Some(row) if !row.work_id.is_empty() && !self.arrived.contains(&row.work_id) => lost.push(location),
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
        }
        self.session.remove_packages(&harmless)
    }
}
