//! The crawls that are being indexed, and how far each has come.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use tokio::sync::Semaphore;

use crate::delivery::Unavailable;

/// The making of the indexes of one work's files, one after the other.
pub struct IndexingJob {
    /// Its path in its source.
    pub package: String,
    /// In bytes: of all files, of those that are done, and within the one at hand.
    pub total: u64,
    pub done: AtomicU64,
    pub reached: AtomicU64,
    /// It has no permits, and is closed at the end.
    pub end: Semaphore,
    pub failure: Mutex<Option<Unavailable>>,
}

impl IndexingJob {
    pub fn percent(&self) -> u8 {
        let read = self.done.load(Ordering::Relaxed) + self.reached.load(Ordering::Relaxed);
        (read.saturating_mul(100) / self.total.max(1)).min(99) as u8
    }
}

/// The jobs that are running, and those whose failure nobody has heard of yet.
#[derive(Default)]
pub struct IndexingJobs(pub Mutex<HashMap<u128, Arc<IndexingJob>>>);
