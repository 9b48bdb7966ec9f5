//! What a server keeps in order to deliver files, and one request's use of it.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::Unavailable;
use super::cache::{CacheUse, DiskCache};
use super::crawls::jobs::IndexingJobs;
use super::images::budget::DecodeBudget;
use super::sources::ServedSource;
use crate::access::OpenFile;
use crate::archive::{Origin, Source, Span};
use crate::base::clock::Time;
use crate::base::finding::Finding;
use crate::base::memory_cache::{CacheKey, MemoryCache};
use crate::config::Config;
use crate::workers::{self, Batches, Blocking, Job, Waiter};

/// One answer may need several cache files, and each attempt mends one.
pub(super) const ATTEMPTS: usize = 4;

/// A server's sources and caches.
pub struct Media {
    pub sources: Vec<Arc<ServedSource>>,
    pub(super) disk: DiskCache,
    pub(super) memory: MemoryCache,
    pub(super) budget: DecodeBudget,
    pub(super) jobs: IndexingJobs,
    pub(super) checks: Batches<Option<Time>>,
    pub decodes: AtomicU64,
    pub unpacks: AtomicU64,
    pub pages_searched: AtomicU64,
}

impl Media {
    pub fn new(config: &Config, memory: MemoryCache) -> Self {
        let served = |(position, source): (usize, &Source)| {
            Arc::new(ServedSource::new(source.clone(), position, config.deadline))
        };
        Self {
            sources: config.sources.iter().enumerate().map(served).collect(),
            disk: DiskCache::new(
                config.state_dir.join("cache"),
                config.disk_cache,
                config.keep_free,
            ),
            memory,
            budget: DecodeBudget::default(),
            jobs: IndexingJobs::default(),
            checks: Batches::default(),
            decodes: 0.into(),
            unpacks: 0.into(),
            pages_searched: 0.into(),
        }
    }

    pub fn disk_bytes(&self) -> u64 {
        self.disk.bytes()
    }

    /// Whether what this process has used takes nine tenths of the disk cache.
    pub fn has_filled_disk(&self) -> bool {
        self.disk.bytes_used_here() > self.disk.limit / 10 * 9
    }

    /// Has a server with the same cache count the files that this process has added.
    pub fn announce_files(&self) {
        self.disk.announce();
    }

    /// Shrinks the cache as far as `state.keep_free_mb` asks. Returns whether that much is then free.
    pub fn keep_disk_free(&self, blocking: &Blocking) -> bool {
        self.disk.keep_disk_free(blocking)
    }

    pub(super) fn source_of(&self, origin: &Origin) -> Result<&Arc<ServedSource>, Unavailable> {
        let found = self
            .sources
            .iter()
            .find(|served| served.source.name == origin.source);
        found.ok_or_else(|| Unavailable::UnknownSource(origin.source.clone()))
    }

    /// Opens the file that carried the rule, which proves that the package is still the one that was read.
    pub(super) fn verify(
        &self,
        _: &Blocking,
        origin: &Origin,
    ) -> Result<(&Source, Span), Unavailable> {
        let served = self.source_of(origin)?;
        served.refuse_if_silent()?;
        Ok((
            &served.source,
            origin
                .open(&served.source)
                .map_err(Unavailable::of_storage)?,
        ))
    }

    pub(super) fn is_damaged(&self, key: u128) -> bool {
        self.memory.get::<()>(CacheKey::Damage(key)).is_some()
    }
}

type Report = dyn Fn(&Blocking, Finding) + Send + Sync;

/// Gets files, images and text for one request, and waits in that client's queues to do so.
#[derive(Clone)]
pub struct Delivery {
    pub(super) media: Arc<Media>,
    pub(super) waiter: Waiter,
    pub(super) report: Arc<Report>,
}

impl Delivery {
    /// `report` hears of each fault of the package that shows on the way.
    pub fn new(
        media: Arc<Media>,
        waiter: Waiter,
        report: impl Fn(&Blocking, Finding) + Send + Sync + 'static,
    ) -> Self {
        Self {
            media,
            waiter,
            report: Arc::new(report),
        }
    }

    /// For a page's image or text, which someone is waiting for.
    pub fn for_page(self) -> Self {
        Self {
            waiter: self.waiter.for_page(),
            ..self
        }
    }

    pub fn in_bulk(self) -> Self {
        Self {
            waiter: self.waiter.in_bulk(),
            ..self
        }
    }

    /// What it says of a cache file that this request uses it.
    pub(super) fn usage(&self) -> CacheUse {
        if self.waiter.is_bulk() {
            CacheUse::Passing
        } else {
            CacheUse::Repeated
        }
    }

    /// The way into the queues of the source in which a file lies.
    pub(super) fn waiter_for(&self, file: &OpenFile) -> Result<Waiter, Unavailable> {
        Ok(self
            .waiter
            .on_source(self.media.source_of(file.origin())?.position))
    }

    /// Does what `attempt` starts, unless the file's source is or falls silent. A damaged cache file has been removed by
    /// the attempt that found it, so the next one makes it again.
    pub(super) async fn guarded<T, F>(
        &self,
        file: &OpenFile,
        attempt: impl Fn() -> F,
    ) -> Result<T, Unavailable>
    where
        F: Future<Output = Result<T, Unavailable>>,
    {
        let source = self.media.source_of(file.origin())?;
        source.refuse_if_silent()?;
        for _ in 1..ATTEMPTS {
            match source.unless_silent(attempt()).await? {
                Err(Unavailable::CacheDamaged) => {}
                outcome => return outcome,
            }
        }
        source.unless_silent(attempt()).await?
    }

    /// For a look at the source in which a file lies, which needs no turn.
    pub(super) async fn look_at<T: Send + 'static>(
        &self,
        file: &OpenFile,
        job: impl FnOnce(&Media, &Blocking, &OpenFile) -> Result<T, Unavailable> + Send + 'static,
    ) -> Result<T, Unavailable> {
        let media = self.media.clone();
        let own_file = file.clone();
        self.media
            .source_of(file.origin())?
            .run(move |blocking| job(&media, blocking, &own_file))
            .await?
    }

    /// For a look at the disk cache, which needs no turn.
    pub(super) fn on_worker<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Media, &Blocking) -> T + Send + 'static,
    ) -> Job<T> {
        let media = self.media.clone();
        workers::run(move |blocking| job(&media, blocking))
    }

    /// Remembers that work on this key failed, so that asking again is cheap.
    pub(super) fn note_damage(&self, blocking: &Blocking, key: u128, finding: Finding) {
        self.media.memory.keep(CacheKey::Damage(key), (), 0);
        (self.report)(blocking, finding);
    }
}
