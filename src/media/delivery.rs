//! What a server keeps in order to deliver files, and one request's use of it.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use super::budget::Budget;
use super::crawls::Jobs;
use super::disk::Disk;
use crate::archive::{Origin, Source, Span};
use crate::clock::Time;
use crate::config::Config;
use crate::finding::Finding;
use crate::memory::{Key, Memory};
use crate::unavailable::Unavailable;
use crate::workers::{self, Batches, Blocking, Job, Waiter};

/// A server's sources and caches.
pub struct Media {
    sources: Vec<Source>,
    pub(super) disk: Disk,
    pub(super) memory: Memory,
    pub(super) budget: Budget,
    pub(super) jobs: Jobs,
    pub(super) checks: Batches<Option<Time>>,
    pub decodes: AtomicU64,
    pub unpacks: AtomicU64,
}

impl Media {
    pub fn new(config: &Config, memory: Memory) -> Self {
        Self {
            sources: config.sources.clone(),
            disk: Disk::new(config.state_dir.join("cache"), config.disk_cache),
            memory,
            budget: Budget::default(),
            jobs: Jobs::default(),
            checks: Batches::default(),
            decodes: 0.into(),
            unpacks: 0.into(),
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

    /// Opens the file that carried the rule, which proves that the package is still the one that was read.
    pub(super) fn verify(&self, _: &Blocking, origin: &Origin) -> Result<(&Source, Span), Unavailable> {
        let source = self.sources.iter().find(|source| source.name == origin.source);
        let source = source.ok_or_else(|| Unavailable::UnknownSource(origin.source.clone()))?;
        Ok((source, origin.open(source).map_err(Unavailable::of_storage)?))
    }

    pub(super) fn is_damaged(&self, key: u128) -> bool {
        self.memory.get::<()>(Key::Damage(key)).is_some()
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
    pub fn new(media: Arc<Media>, waiter: Waiter, report: impl Fn(&Blocking, Finding) + Send + Sync + 'static) -> Self {
        Self { media, waiter, report: Arc::new(report) }
    }

    /// For a look at the disk, which needs no turn.
    pub(super) fn on_worker<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Media, &Blocking) -> T + Send + 'static,
    ) -> Job<T> {
        let media = self.media.clone();
        workers::run(move |blocking| job(&media, blocking))
    }

    /// Remembers that work on this key failed, so that asking again is cheap.
    pub(super) fn note_damage(&self, blocking: &Blocking, key: u128, finding: Finding) {
        self.media.memory.keep(Key::Damage(key), (), 0);
        (self.report)(blocking, finding);
    }
}
