//! A running gateway's state, and keeping it in step with the catalogue. Free of HTTP.

mod background;
pub mod browse;
mod mirror;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

use bytes::Bytes;

pub use mirror::{Mirror, MirrorEntry};

use self::mirror::Interner;
use crate::access::{Admission, Caller, View};
use crate::catalogue::{self, Catalogue, Counters, REQUEST_PATIENCE, SYNC_PATIENCE, Session};
use crate::clock::{Clock, Time};
use crate::config::Config;
use crate::effort::{Effort, Trouble};
use crate::formats::{Format, LinkedWorks};
use crate::media::Media;
use crate::memory::{Key, Memory};
use crate::parallel::lock;
use crate::sync;
use crate::work::Work;

/// How long the mirror may be trusted after the catalogue last confirmed it. It bounds how late a block can be.
const LOCAL_LEASE: Duration = Duration::from_millis(800);
const SHARED_LEASE: Duration = Duration::from_millis(1800);

/// What only the one thread that is refreshing the mirror needs.
#[derive(Default)]
struct Follower {
    session: Option<Session>,
    interner: Interner,
    counters: Counters,
    /// When the last attempt ended, if it failed, and why.
    failure: Option<(Instant, Arc<catalogue::Error>)>,
}

pub struct Gateway {
    pub config: Config,
    pub clock: Clock,
    pub catalogue: Catalogue,
    pub memory: Memory,
    pub media: Media,
    settings: u64,
    mirror: RwLock<Mirror>,
    follower: Mutex<Follower>,
    settling: Mutex<()>,
    started: Instant,
    /// When the last successful refresh began, in microseconds from `started`.
    confirmed: AtomicU64,
    has_synced: AtomicBool,
    wants_rescan: AtomicBool,
}

impl Gateway {
    pub fn open(config: Config, clock: Clock) -> catalogue::Result<Self> {
        let memory = Memory::new(config.memory_cache);
        let gateway = Self {
            catalogue: Catalogue::open(config.catalogue(), clock.clone())?,
            media: Media::new(&config, memory.clone()),
            settings: config.digest(),
            config,
            clock,
            memory,
            mirror: RwLock::default(),
            follower: Mutex::default(),
            settling: Mutex::default(),
            started: Instant::now(),
            confirmed: AtomicU64::new(0),
            has_synced: AtomicBool::new(false),
            wants_rescan: AtomicBool::new(false),
        };
        gateway.refresh()?;
        Ok(gateway)
    }

    pub fn mirror(&self) -> RwLockReadGuard<'_, Mirror> {
        self.mirror.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Until then the catalogue may lack works, or hold some that were withdrawn while the gateway was down.
    pub fn has_synced(&self) -> bool {
        self.has_synced.load(Ordering::Acquire)
    }

    pub fn ask_for_rescan(&self) {
        self.wants_rescan.store(true, Ordering::Relaxed);
    }

    fn confirmed(&self) -> Instant {
        self.started + Duration::from_micros(self.confirmed.load(Ordering::Acquire))
    }

    /// Fails unless the mirror is recent enough to decide by.
    pub fn trust_mirror(&self, effort: &Effort) -> Result<(), Trouble> {
        if self.confirmed().elapsed() < if self.catalogue.is_shared() { SHARED_LEASE } else { LOCAL_LEASE } {
            return Ok(());
        }
        if self.catalogue.is_shared() {
            return Err(Trouble::Catalogue("the database has not answered for two seconds".into()));
        }
        effort.blocking()?;
        Ok(self.refresh()?)
    }

    /// Makes the mirror hold all that was committed before this call. Callers that arrive together share one query.
    pub fn refresh(&self) -> catalogue::Result<()> {
        let arrived = Instant::now();
        let mut follower = lock(&self.follower);
        if let Some((_, cause)) = follower.failure.as_ref().filter(|(ended, _)| *ended > arrived) {
            return Err(catalogue::Error::Shared(cause.clone()));
        }
        if self.confirmed() > arrived {
            return Ok(());
        }
        let began = self.started.elapsed();
        let outcome = self.follow(&mut follower).map_err(Arc::new);
        follower.failure = outcome.as_ref().err().map(|error| (Instant::now(), error.clone()));
        outcome
            .map_err(catalogue::Error::Shared)
            .map(|()| self.confirmed.store(began.as_micros() as u64, Ordering::Release))
    }

    fn follow(&self, follower: &mut Follower) -> catalogue::Result<()> {
        let reusable = follower.session.take().filter(|session| !session.is_broken());
        let mut session = reusable.map_or_else(|| self.catalogue.connect(REQUEST_PATIENCE), Ok)?;
        let (mut counters, horizon) = session.horizon()?;
        // A revision that goes back means that a backup was restored.
        let restored = counters.revision < follower.counters.revision;
        let known = if restored { Counters::default() } else { follower.counters };
        let (mut entries, mut revision, now) = (Vec::new(), known.revision, self.clock.now());
        let mut has_more = counters.revision > revision;
        while has_more {
            let changed = session.entries_after(revision)?;
            has_more = !changed.is_empty();
            for (changed_in, stored) in changed {
                revision = changed_in;
                entries.push(Arc::new(follower.interner.compile(stored, &self.config.policy, self.settings, now)));
            }
        }
        counters.revision = counters.revision.max(revision);
        let grants = (counters.grants != known.grants).then(|| session.grants()).transpose()?;

        let mut mirror = self.mirror.write().unwrap_or_else(PoisonError::into_inner);
        if restored {
            *mirror = Mirror::default();
        }
        if mirror.collections.len() != follower.interner.collections.len() {
            mirror.collections.clone_from(&follower.interner.collections);
        }
        mirror.apply(entries);
        grants.into_iter().for_each(|grants| mirror.set_grants(grants));
        mirror.horizon = horizon;
        (follower.session, follower.counters) = (Some(session), counters);
        Ok(())
    }

    /// Publishes the works whose wall has fallen, or that were blocked or unblocked.
    pub fn settle(&self) -> catalogue::Result<()> {
        let _alone = lock(&self.settling);
        let due: Vec<_> = self.mirror().due(self.clock.now()).map(|entry| entry.id.to_string()).collect();
        if due.is_empty() {
            return Ok(());
        }
        let mut session = self.catalogue.connect(SYNC_PATIENCE)?;
        session.mark_dirty(&due)?;
        sync::publish(&mut session, &self.config, &self.clock, due, &|_, _, _| {})?;
        self.refresh()
    }

    /// One pass over the archive. `None` if another process is making one.
    pub fn sync(&self) -> catalogue::Result<Option<sync::Report>> {
        let mut session = self.catalogue.connect(SYNC_PATIENCE)?;
        if !session.try_lock_sync()? {
            return Ok(None);
        }
        self.wants_rescan.store(false, Ordering::Relaxed);
        let report = sync::run(&mut session, &self.config, &self.clock, false, &|_, _, _| {})?;
        self.refresh()?;
        self.has_synced.store(true, Ordering::Release);
        Ok(Some(report))
    }

    pub fn view(&self, entry: &MirrorEntry, admission: Admission, effort: &Effort) -> Result<View, Trouble> {
        let key = Key::Work(entry.content);
        if let Some(work) = self.memory.get(key) {
            return Ok(admission.view(work));
        }
        effort.blocking()?;
        let json = self.catalogue.session()?.content(entry.content)?.ok_or(Trouble::Outdated)?;
        let work: Work = serde_json::from_slice(&json).map_err(catalogue::Error::from)?;
        // The model takes about three times the room of its JSON.
        Ok(admission.view(self.memory.keep(key, work, json.len() * 3 + size_of::<Work>())))
    }

    /// The works that this one points to, with any that were withheld since it was published marked so.
    pub fn parts(&self, entry: &MirrorEntry, now: Time) -> LinkedWorks {
        let (mut parts, mirror) = (entry.parts.clone(), self.mirror());
        for id in parts.values_mut() {
            id.take_if(|id| mirror.get(id).is_none_or(|part| part.admit(now, Caller::PUBLIC).is_none()));
        }
        parts
    }

    /// The stored bytes of live records. The caller has made sure that none of the works is due.
    pub fn records(
        &self,
        entries: &[&MirrorEntry],
        format: Format,
        effort: &Effort,
    ) -> Result<Vec<Arc<Bytes>>, Trouble> {
        let digest = |entry: &MirrorEntry| entry.records[format.position()].digest;
        let cached: Vec<Option<Arc<Bytes>>> =
            entries.iter().map(|entry| self.memory.get(Key::Record(digest(entry)))).collect();
        let missing: Vec<_> =
            entries.iter().zip(&cached).filter(|(_, bytes)| bytes.is_none()).map(|(entry, _)| entry.number).collect();
        let mut fetched = match missing.is_empty() {
            true => Default::default(),
            false => effort.blocking().and_then(|()| Ok(self.catalogue.session()?.records(&missing, format)?))?,
        };
        let mut fetch = |entry: &MirrorEntry| {
            let bytes = fetched.remove(&digest(entry))?;
            let length = bytes.len();
            Some(self.memory.keep(Key::Record(digest(entry)), Bytes::from(bytes), length))
        };
        entries
            .iter()
            .zip(cached)
            .map(|(entry, bytes)| bytes.or_else(|| fetch(entry)).ok_or(Trouble::Outdated))
            .collect()
    }
}
