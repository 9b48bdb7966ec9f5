//! The one cache in memory, weighed in bytes. Every key is a digest of what the value was made from, or the value names
//! that. So nothing stale is taken from it, and nothing in it decides on access.

use std::any::Any;
use std::sync::Arc;

use moka::sync::Cache;

/// moka's own bookkeeping for an entry.
const OVERHEAD: usize = 400;

/// What a cached value is, and the digest of its input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum CacheKey {
    Record(u64),
    /// A page of an OAI-PMH list.
    ListPage(u128),
    Work(u64),
    /// With whether its caller is privileged.
    Manifest(u64, bool),
    Image(u128),
    /// That an image has been made once, and was not kept.
    MadeBefore(u128),
    Master(u128),
    Words(u128),
    /// The outcome of a search within one work.
    Hits(u128),
    Damage(u128),
    Index(u128),
    Capture(u128),
}

type Weighed = (Arc<dyn Any + Send + Sync>, u32);

/// A handle on the cache. With a size of 0 it keeps nothing.
#[derive(Clone)]
pub struct MemoryCache(Option<Cache<CacheKey, Weighed>>);

impl MemoryCache {
    pub fn new(bytes: u64) -> Self {
        Self((bytes > 0).then(|| {
            Cache::builder()
                .max_capacity(bytes)
                .weigher(|_, (_, weight): &Weighed| *weight)
                .build()
        }))
    }

    pub fn get<T: Any + Send + Sync>(&self, key: CacheKey) -> Option<Arc<T>> {
        self.0.as_ref()?.get(&key)?.0.downcast().ok()
    }

    pub fn keep<T: Any + Send + Sync>(&self, key: CacheKey, value: T, bytes: usize) -> Arc<T> {
        let value = Arc::new(value);
        if let Some(cache) = &self.0 {
            cache.insert(
                key,
                (
                    value.clone(),
                    u32::try_from(bytes + OVERHEAD).unwrap_or(u32::MAX),
                ),
            );
        }
        value
    }

    pub fn bytes(&self) -> u64 {
        self.0.as_ref().map_or(0, Cache::weighted_size)
    }
}
