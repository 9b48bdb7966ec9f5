//! Scans each source on a thread of its own, and publishes what has come in, so that a slow source holds up no other.
//!
//! A duplicate, a whole or a newer crawl can close a work. So no work is published while a source that has a package
//! of it is half read, and the first sync waits for every source that answers at all.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::changes::ScanDepth;
use super::examine::examine_anew;
use super::facts::FactFinder;
use super::publish::publish;
use super::removal::{Arrivals, MissingPackages};
use super::report::{self, LAST_REPORT, SharedProgress, SyncReport, last_report};
use super::scan::{Scan, ScanResult, ScanStatus};
use crate::archive::Source;
use crate::base::clock::{Clock, Time};
use crate::base::parallel;
use crate::base::text::{self, printable};
use crate::catalogue::{Catalogue, Error, Result, SYNC_PATIENCE, Session};
use crate::config::Config;
use crate::work::WorkId;

/// How long the sources of one round wait for one another, so that a package that moves between them is not withdrawn.
const GRACE: Duration = Duration::from_secs(2);
/// After this long without any answer, the others treat a source as they would an unreachable one.
const SILENCE: Duration = Duration::from_secs(10);
const POLL: Duration = Duration::from_millis(100);

/// What a sync is for.
#[derive(Clone, Copy, PartialEq)]
pub enum SyncMode {
    /// `metsgate sync`: one pass over every file. It withdraws no package that might yet turn up in another source.
    Thorough { allow_removals: bool },
    /// A server's rescans, which look only where something has happened.
    Watching,
}

struct Running {
    began: Instant,
    status: Arc<ScanStatus>,
}

impl Running {
    fn is_silent(&self) -> bool {
        !self.status.has_answer.load(Ordering::SeqCst) && self.began.elapsed() >= SILENCE
    }
}

/// What the last scan of a source found.
#[derive(Default)]
struct Tally {
    packages: usize,
    failed: usize,
    alerts: Vec<String>,
}

type Ending = (String, Result<ScanResult>);

/// The state of one process's syncs. Sources go by their names.
pub struct Syncer {
    catalogue: Arc<Catalogue>,
    config: Arc<Config>,
    clock: Clock,
    mode: SyncMode,
    progress: SharedProgress,
    /// Holds the sync lock while anything is under way.
    session: Option<Session>,
    running: BTreeMap<String, Running>,
    sender: mpsc::Sender<Ending>,
    endings: mpsc::Receiver<Ending>,
    /// Of the scans that have ended.
    losses: Vec<MissingPackages>,
    arrivals: Arrivals,
    tallies: BTreeMap<String, Tally>,
    /// Up to when the folders of each source have had their turns to be compared in full.
    verified: BTreeMap<String, Time>,
    /// The counts since the round began.
    report: SyncReport,
    began: Instant,
    /// Once is enough to warn of a collection's folder that has no package.
    has_checked_folders: bool,
}

impl Syncer {
    pub fn new(
        catalogue: Arc<Catalogue>,
        config: Arc<Config>,
        clock: Clock,
        mode: SyncMode,
    ) -> Self {
        let (sender, endings) = mpsc::channel();
        Self {
            catalogue,
            config,
            clock,
            mode,
            progress: Arc::new(|_, _, _| {}),
            session: None,
            running: BTreeMap::new(),
            sender,
            endings,
            losses: Vec::new(),
            arrivals: Arrivals::default(),
            has_checked_folders: false,
            tallies: BTreeMap::new(),
            verified: BTreeMap::new(),
            report: SyncReport::default(),
            began: Instant::now(),
        }
    }

    pub fn with_progress(self, progress: SharedProgress) -> Self {
        Self { progress, ..self }
    }

    /// `None` if another process is syncing.
    fn take_session(&mut self) -> Result<Option<Session>> {
        if let Some(session) = self.session.take().filter(|session| !session.is_broken()) {
            return Ok(Some(session));
        }
        let mut session = self.catalogue.connect(SYNC_PATIENCE)?;
        Ok(session.try_lock_sync()?.then_some(session))
    }

    /// Starts a scan of each source that has none under way. False if another process is syncing.
    /// The packages of the `suspects`, which are IDs, are compared in full.
    pub fn begin(&mut self, suspects: &[WorkId]) -> Result<bool> {
        let Some(mut session) = self.take_session()? else {
            return Ok(false);
        };
        let packages = suspects
            .iter()
            .map(|id| session.packages_of(id))
            .collect::<Result<Vec<_>>>()?
            .concat();
        self.session = Some(session);
        self.began = Instant::now();
        for source in self.config.clone().sources.iter() {
            if !self.running.contains_key(&source.name) {
                let own = packages
                    .iter()
                    .filter(|package| package.source == source.name);
                let depth = self.depth(
                    source,
                    own.map(|package| package.summary.path.clone()).collect(),
                );
                self.start(source.clone(), depth);
            }
        }
        Ok(true)
    }

    fn depth(&mut self, source: &Source, suspects: Vec<String>) -> ScanDepth {
        let now = self.clock.now();
        let span = self
            .verified
            .insert(source.name.clone(), now)
            .unwrap_or(now)..now;
        match self.mode {
            SyncMode::Thorough { .. } => ScanDepth::EveryFile,
            SyncMode::Watching => ScanDepth::Quick {
                suspects,
                span,
                period: self.config.verify.as_secs() as Time,
            },
        }
    }

    fn start(&mut self, source: Source, depth: ScanDepth) {
        // What is left of an earlier scan says nothing once a newer one has begun.
        self.losses.retain(|loss| loss.source != source.name);
        let status = Arc::new(ScanStatus::default());
        self.running.insert(
            source.name.clone(),
            Running {
                began: Instant::now(),
                status: status.clone(),
            },
        );
        let catalogue = self.catalogue.clone();
        let config = self.config.clone();
        let now = self.clock.now();
        let progress = self.progress.clone();
        let sender = self.sender.clone();
        let span = tracing::info_span!("sync", source = %printable(&source.name));
        std::thread::spawn(move || {
            let scan = || {
                let session = &mut catalogue.connect(SYNC_PATIENCE)?;
                Scan {
                    session,
                    config: &config,
                    source: &source,
                    depth: &depth,
                    now,
                    progress: &*progress,
                    status: &status,
                }
                .run()
            };
            let outcome = span
                .in_scope(|| parallel::contained(scan))
                .unwrap_or(Err(Error::Panicked));
            // Nobody listens if the process is ending.
            let _ = sender.send((source.name.clone(), outcome));
        });
    }

    /// Waits a little for the scans, and publishes what has come in. `None` if none has ended.
    pub fn advance(&mut self) -> Result<Option<SyncReport>> {
        if self.running.is_empty() {
            return Ok(None);
        }
        let Some(mut session) = self.take_session()? else {
            return Ok(None);
        };
        let _span = tracing::info_span!("sync").entered();
        let has_news = self.collect(last_report(&mut session)?.is_none())?;
        let report = has_news.then(|| self.conclude(&mut session)).transpose()?;
        self.session = if self.running.is_empty() {
            None
        } else {
            Some(session)
        };
        Ok(report)
    }

    /// Waits for all scans, and publishes as they end.
    pub fn finish(mut self) -> Result<SyncReport> {
        let mut report = SyncReport::default();
        while !self.running.is_empty() {
            match self.advance()? {
                Some(latest) => report = latest,
                None => std::thread::sleep(POLL),
            }
        }
        Ok(report)
    }

    /// Returns whether any scan has ended.
    fn collect(&mut self, is_first_sync: bool) -> Result<bool> {
        let is_awaited = |scan: &Running| {
            if is_first_sync {
                !scan.is_silent()
            } else {
                scan.began.elapsed() < GRACE
            }
        };
        let mut has_news = false;
        loop {
            let must_wait = self.running.values().any(is_awaited);
            match self
                .endings
                .recv_timeout(if must_wait { POLL } else { Duration::ZERO })
            {
                Ok((source, scanned)) => {
                    self.running.remove(&source);
                    self.take_in(source, scanned?);
                    has_news = true;
                }
                Err(_) if must_wait => {}
                Err(_) => return Ok(has_news || self.has_losses_to_apply()),
            }
        }
    }

    fn take_in(
        &mut self,
        source: String,
        ScanResult {
            read,
            failed,
            alerts,
            arrivals,
            loss,
        }: ScanResult,
    ) {
        self.report.read += read;
        self.arrivals.join(arrivals);
        self.tallies.insert(
            source,
            Tally {
                packages: loss.now,
                failed,
                alerts,
            },
        );
        self.losses.push(loss);
    }

    fn has_losses_to_apply(&self) -> bool {
        !self.losses.is_empty()
            && (self.mode == SyncMode::Watching || self.running.values().all(Running::is_silent))
    }

    fn conclude(&mut self, session: &mut Session) -> Result<SyncReport> {
        if self.running.is_empty() {
            self.note_dropped_sources(session)?;
        }
        if self.has_losses_to_apply() {
            self.apply_losses(session)?;
        }
        let outdated = session.outdated(self.clock.now(), self.config.digest(), usize::MAX)?;
        session.mark_dirty(&outdated)?;
        self.examine_blocked_parts(session)?;
        let ready = self.ready_to_publish(session)?;
        self.report.changed += publish(session, &self.config, &self.clock, ready, &*self.progress)?;
        session.clear_pending()?;
        if self.running.is_empty() {
            self.warn_of_empty_folders(session)?;
        }
        let report = self.sum_up(session)?;
        session.set_note(LAST_REPORT, &report)?;
        if self.mode == SyncMode::Watching {
            self.report = SyncReport::default();
        }
        // A move that was taken for a lost mount shows as a move in the next round.
        if self.running.is_empty() && report.alerts.is_empty() {
            self.arrivals = Arrivals::default();
        }
        Ok(report)
    }

    /// A collection's rule that reaches no package may be meant to close some, under a misspelt folder.
    fn warn_of_empty_folders(&mut self, session: &mut Session) -> Result<()> {
        if std::mem::replace(&mut self.has_checked_folders, true) {
            return Ok(());
        }
        for (folder, _) in &self.config.policy.missing_by_folder {
            let mut has_package = false;
            for source in &self.config.sources {
                for spelling in text::in_both_normal_forms(folder) {
                    has_package |= session.has_package_below(&source.location(&spelling))?;
                }
            }
            if !has_package {
                tracing::warn!(
                    "No package lies below the folder {folder:?}, so its collection's rule for silent packages reaches none. Check the spelling and the letter case."
                );
            }
        }
        Ok(())
    }

    /// Reads what is needed to find blocked parts in packages that have changed. Until then, more stays closed.
    fn examine_blocked_parts(&self, session: &mut Session) -> Result<()> {
        let mut ids = BTreeSet::from_iter(session.works_with_blocked_parts()?);
        if ids.is_empty() {
            return Ok(());
        }
        // A work that is arriving may take over the blocks of its former ID.
        ids.extend(session.dirty()?);
        let mut finder = FactFinder::new(session, &self.config.policy)?;
        for id in ids {
            let work = finder.work_packages(&id)?;
            if work.decisions.blocks.is_empty() {
                continue;
            }
            let Some(package) = work.packages.first() else {
                continue;
            };
            // A source whose scan has not ended may be silent, and would hold up all publishing.
            let Some(source) = self
                .config
                .source(&package.source)
                .filter(|source| !self.running.contains_key(&source.name))
            else {
                continue;
            };
            let Some(content) = finder.session.stored_work(package.content)? else {
                continue;
            };
            examine_anew(finder.session, source, &work, &content)?;
        }
        Ok(())
    }

    fn note_dropped_sources(&mut self, session: &mut Session) -> Result<()> {
        self.tallies
            .retain(|name, _| self.config.source(name).is_some());
        let seems_meant = self
            .tallies
            .values()
            .filter(|tally| tally.packages > 0)
            .count()
            == self.config.sources.len();
        for source in session
            .sources()?
            .into_iter()
            .filter(|name| self.config.source(name).is_none())
        {
            self.losses.push(MissingPackages::of_dropped_source(
                session,
                source,
                seems_meant,
            )?);
        }
        Ok(())
    }

    fn apply_losses(&mut self, session: &mut Session) -> Result<()> {
        let allow_removals = self.mode
            == SyncMode::Thorough {
                allow_removals: true,
            };
        for loss in std::mem::take(&mut self.losses) {
            let tally = self.tallies.entry(loss.source.clone()).or_default();
            let removal = loss.apply(session, &self.arrivals, allow_removals)?;
            tally.alerts.extend(removal.alert);
            self.report.removed += removal.removed;
        }
        Ok(())
    }

    /// The dirty works, but for those with a package in a source that is half read. A killed process may have left
    /// one so, and that is known only when this process has scanned it once.
    fn ready_to_publish(&self, session: &mut Session) -> Result<Vec<WorkId>> {
        let mut dirty = session.dirty()?;
        for (source, scan) in &self.running {
            let may_be_half_read = !self.tallies.contains_key(source) && !scan.is_silent();
            if !dirty.is_empty()
                && (may_be_half_read || scan.status.is_storing.load(Ordering::SeqCst))
            {
                let held: HashSet<_> = session.dirty_in(source)?.into_iter().collect();
                dirty.retain(|id| !held.contains(id));
            }
        }
        Ok(dirty)
    }

    fn sum_up(&self, session: &mut Session) -> Result<SyncReport> {
        let tallies = || self.tallies.values();
        let silent = self.running.iter().filter(|(_, scan)| scan.is_silent());
        let silent = silent.map(|(source, _)| {
            format!("{source} does not answer. Check the mount or the network.")
        });
        let clock = session.time_ahead_of_clock()?.map(report::clock_alert);
        Ok(SyncReport {
            finished: self.clock.now(),
            seconds: self.began.elapsed().as_secs_f64(),
            packages: tallies().map(|tally| tally.packages).sum(),
            failed: tallies().map(|tally| tally.failed).sum(),
            withheld: session.count_withheld()?,
            alerts: tallies()
                .flat_map(|tally| tally.alerts.clone())
                .chain(silent)
                .chain(clock)
                .collect(),
            ..self.report.clone()
        })
    }
}
