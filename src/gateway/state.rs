//! The gateway itself, and when its mirror may be believed.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

use super::follower::Follower;
use super::mirror::Mirror;
use super::usage::UsageCounter;
use crate::base::clock::{Clock, Time};
use crate::base::memory_cache::MemoryCache;
use crate::base::parallel::lock;
use crate::catalogue::{self, Catalogue, PooledSession, SYNC_PATIENCE, Session};
use crate::config::Config;
use crate::delivery::{Media, Unavailable};
use crate::search::index::TextIndex;
use crate::sync::{self, SyncMode, SyncReport, Syncer};
use crate::work::{Work, WorkId};
use crate::workers::{self, Blocking, Queues, SingleFlight};

/// How long the mirror may be trusted after the catalogue last confirmed it. It bounds how late a block can be.
const LOCAL_LEASE: Duration = Duration::from_millis(800);
const SHARED_LEASE: Duration = Duration::from_millis(1800);

/// A start or a harvester waits for so many works to be rendered again. With more, harvesters are told to come back.
const WORTH_WAITING_FOR: usize = 1000;

struct Refresher {
    follower: Follower,
    /// When the last attempt ended, if it failed, and why.
    failure: Option<(Instant, Arc<catalogue::Error>)>,
}

/// How far a sync has come. With several sources, it is the one that was last heard of.
#[derive(Clone, Copy)]
pub struct Stage {
    pub name: &'static str,
    pub done: usize,
    pub total: usize,
}

/// All that a server holds: its settings, the catalogue, the mirror of it, and the caches.
pub struct Gateway {
    pub config: Arc<Config>,
    pub clock: Clock,
    pub memory: MemoryCache,
    pub media: Arc<Media>,
    pub text_index: Arc<TextIndex>,
    pub queues: Arc<Queues>,
    pub(super) loading: SingleFlight<Arc<Work>>,
    pub usage: UsageCounter,
    pub(super) saving_usage: Mutex<()>,
    pub work_loads: AtomicU64,
    pub works_indexed: AtomicU64,
    /// Private, so that every way to it takes a `Blocking`.
    catalogue: Arc<Catalogue>,
    syncer: Mutex<Syncer>,
    stage: Arc<Mutex<Option<Stage>>>,
    mirror: RwLock<Mirror>,
    refresher: Mutex<Refresher>,
    settling: Mutex<()>,
    started: Instant,
    /// When the last successful refresh began, in microseconds from `started`.
    confirmed: AtomicU64,
    has_synced: AtomicBool,
    /// The IDs of works in which a served file was not the one that had been read.
    suspects: Mutex<BTreeSet<WorkId>>,
}

impl Gateway {
    pub fn open(config: Config, clock: Clock) -> catalogue::Result<Self> {
        let memory = MemoryCache::new(config.memory_cache);
        let config = Arc::new(config);
        let follower = Follower::new(config.clone(), clock.clone());
        let catalogue = Arc::new(Catalogue::open(config.catalogue(), clock.clone())?);
        let stage = Arc::new(Mutex::new(None));
        let noted = stage.clone();
        let progress =
            Arc::new(move |name, done, total| *lock(&noted) = Some(Stage { name, done, total }));
        let syncer = Syncer::new(
            catalogue.clone(),
            config.clone(),
            clock.clone(),
            SyncMode::Watching,
        );
        let gateway = Self {
            syncer: Mutex::new(syncer.with_progress(progress)),
            stage,
            catalogue,
            media: Arc::new(Media::new(&config, memory.clone())),
            text_index: Arc::new(TextIndex::new(config.state_dir.join("text-index"))),
            queues: Arc::default(),
            loading: SingleFlight::default(),
            usage: UsageCounter::new(config.policy.timezone),
            saving_usage: Mutex::default(),
            work_loads: 0.into(),
            works_indexed: 0.into(),
            config,
            clock,
            memory,
            mirror: RwLock::default(),
            refresher: Mutex::new(Refresher {
                follower,
                failure: None,
            }),
            settling: Mutex::default(),
            started: Instant::now(),
            confirmed: AtomicU64::new(0),
            has_synced: AtomicBool::new(false),
            suspects: Mutex::default(),
        };
        gateway.begin_serving()?;
        if let Err(error) = gateway.render_few_outdated() {
            tracing::error!("records cannot be rendered again: {error}");
        }
        gateway.notice_first_sync()?;
        gateway.catch_up()?;
        Ok(gateway)
    }

    /// What was withheld before the first server ran must leave no tombstone, so all such orders are published first.
    fn begin_serving(&self) -> catalogue::Result<()> {
        let mut session = self.catalogue.connect(SYNC_PATIENCE)?;
        if !session.is_unserved()? {
            return Ok(());
        }
        let outdated = session.outdated(self.clock.now(), self.config.digest(), usize::MAX)?;
        self.publish_anew(&mut session, outdated)?;
        session.begin_serving()
    }

    /// Where it takes only a moment, new settings and fallen walls show from the very first answer.
    fn render_few_outdated(&self) -> catalogue::Result<()> {
        let mut session = self.catalogue.connect(SYNC_PATIENCE)?;
        let outdated = session.outdated(
            self.clock.now(),
            self.config.digest(),
            WORTH_WAITING_FOR + 1,
        )?;
        if outdated.len() <= WORTH_WAITING_FOR {
            self.publish_anew(&mut session, outdated)?;
        }
        Ok(())
    }

    fn publish_anew(&self, session: &mut Session, ids: Vec<WorkId>) -> catalogue::Result<()> {
        session.mark_dirty(&ids)?;
        sync::publish(session, &self.config, &self.clock, ids, &|_, _, _| {})?;
        Ok(())
    }

    fn notice_first_sync(&self) -> catalogue::Result<()> {
        if !self.has_synced() && sync::last_report(&mut *self.catalogue.session()?)?.is_some() {
            self.catch_up()?;
            self.has_synced.store(true, Ordering::Release);
        }
        Ok(())
    }

    /// Five times a second.
    pub fn follow(&self, _: &Blocking) -> catalogue::Result<()> {
        self.catch_up().and_then(|()| self.notice_first_sync())
    }

    pub fn session(&self, _: &Blocking) -> catalogue::Result<PooledSession<'_>> {
        self.catalogue.session()
    }

    /// A connection outside the pool, for long work.
    pub fn own_session(&self, _: &Blocking) -> catalogue::Result<Session> {
        self.catalogue.connect(SYNC_PATIENCE)
    }

    /// Whether other replicas may use the same catalogue.
    pub fn is_shared(&self) -> bool {
        self.catalogue.is_shared()
    }

    /// Signs tickets and marks resumption tokens.
    pub fn secret(&self) -> &str {
        &self.catalogue.secret
    }

    /// No datestamp is earlier.
    pub fn created(&self) -> Time {
        self.catalogue.created
    }

    pub fn mirror(&self) -> RwLockReadGuard<'_, Mirror> {
        self.mirror.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether any process has ever finished a sync of this catalogue. Until then it may lack works.
    pub fn has_synced(&self) -> bool {
        self.has_synced.load(Ordering::Acquire)
    }

    /// An alert for each.
    pub fn silent_sources(&self) -> Vec<String> {
        self.media
            .sources
            .iter()
            .filter_map(|source| source.alert())
            .collect()
    }

    pub fn sync_stage(&self) -> Option<Stage> {
        *lock(&self.stage)
    }

    pub fn ask_for_rescan_of(&self, id: &WorkId) {
        lock(&self.suspects).insert(id.clone());
    }

    pub fn wants_rescan(&self) -> bool {
        !lock(&self.suspects).is_empty()
    }

    fn confirmed(&self) -> Instant {
        self.started + Duration::from_micros(self.confirmed.load(Ordering::Acquire))
    }

    /// Whether the mirror is recent enough to decide by. Nobody waits for a shared database that has fallen silent.
    pub fn holds_lease(&self) -> Result<bool, Unavailable> {
        match (self.is_shared(), self.confirmed().elapsed()) {
            (true, age) if age >= SHARED_LEASE => Err(Unavailable::DatabaseSilent),
            (true, _) => Ok(true),
            (false, age) => Ok(age < LOCAL_LEASE),
        }
    }

    /// Comes before every access decision.
    pub async fn confirm_mirror(self: &Arc<Self>) -> Result<(), Unavailable> {
        if !self.holds_lease()? {
            let gateway = self.clone();
            workers::run(move |blocking| gateway.refresh(blocking)).await?;
        }
        Ok(())
    }

    /// The same on a worker.
    pub fn confirm_mirror_here(&self, blocking: &Blocking) -> Result<(), Unavailable> {
        if self.holds_lease()? {
            Ok(())
        } else {
            Ok(self.refresh(blocking)?)
        }
    }

    /// Makes the mirror hold all that was committed before this call. Callers that arrive together share one query.
    pub fn refresh(&self, _: &Blocking) -> catalogue::Result<()> {
        self.catch_up()
    }

    fn catch_up(&self) -> catalogue::Result<()> {
        let arrived = Instant::now();
        let mut refresher = lock(&self.refresher);
        if let Some((_, cause)) = refresher
            .failure
            .as_ref()
            .filter(|(ended, _)| *ended > arrived)
        {
            return Err(catalogue::Error::Shared(cause.clone()));
        }
        if self.confirmed() > arrived {
            return Ok(());
        }
        let began = self.started.elapsed();
        let outcome = refresher
            .follower
            .follow(&self.catalogue, &self.mirror)
            .map_err(Arc::new);
        refresher.failure = outcome
            .as_ref()
            .err()
            .map(|error| (Instant::now(), error.clone()));
        outcome.map_err(catalogue::Error::Shared)?;
        self.confirmed
            .store(began.as_micros() as u64, Ordering::Release);
        Ok(())
    }

    /// The mirror, unless there is a wall or block that its records do not show yet.
    pub fn mirror_if_settled(&self) -> Option<RwLockReadGuard<'_, Mirror>> {
        Some(self.mirror()).filter(|mirror| mirror.due(self.clock.now()).next().is_none())
    }

    /// The mirror, once its records show every wall and block.
    pub fn settled_mirror(
        &self,
        blocking: &Blocking,
    ) -> Result<RwLockReadGuard<'_, Mirror>, Unavailable> {
        for _ in 0..3 {
            if let Some(mirror) = self.mirror_if_settled() {
                return Ok(mirror);
            }
            if self
                .mirror()
                .due(self.clock.now())
                .nth(WORTH_WAITING_FOR)
                .is_some()
            {
                return Err(Unavailable::Rendering);
            }
            self.settle(blocking)?;
        }
        Err(Unavailable::ReplicasDisagree)
    }

    /// Publishes the works whose wall has fallen, or that were blocked or unblocked.
    pub fn settle(&self, blocking: &Blocking) -> catalogue::Result<()> {
        let _alone = lock(&self.settling);
        let due: Vec<_> = self
            .mirror()
            .due(self.clock.now())
            .map(|entry| entry.id.clone())
            .collect();
        if due.is_empty() {
            return Ok(());
        }
        let mut session = self.catalogue.connect(SYNC_PATIENCE)?;
        session.mark_dirty(&due)?;
        sync::publish(&mut session, &self.config, &self.clock, due, &|_, _, _| {})?;
        self.refresh(blocking)
    }

    /// Starts a scan of the sources. False if another process is syncing.
    pub fn begin_rescan(&self, _: &Blocking) -> catalogue::Result<bool> {
        let suspects = Vec::from_iter(lock(&self.suspects).clone());
        let has_begun = lock(&self.syncer).begin(&suspects)?;
        if has_begun {
            lock(&self.suspects).retain(|id| suspects.binary_search(id).is_err());
        }
        Ok(has_begun)
    }

    /// Publishes what the scans have found so far. `None` if none has ended.
    pub fn advance_rescan(&self, blocking: &Blocking) -> catalogue::Result<Option<SyncReport>> {
        let report = lock(&self.syncer).advance()?;
        if report.is_some() {
            *lock(&self.stage) = None;
            self.refresh(blocking)?;
            self.has_synced.store(true, Ordering::Release);
        }
        Ok(report)
    }

    #[cfg(test)]
    pub fn sync(&self, blocking: &Blocking) -> SyncReport {
        assert!(self.begin_rescan(blocking).unwrap());
        std::iter::repeat_with(|| self.advance_rescan(blocking).unwrap())
            .flatten()
            .next()
            .unwrap()
    }
}
