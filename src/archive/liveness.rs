//! Whether a source answers. Every look at it is noted here, so that one that has fallen silent is known at once.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use bytes::Bytes;

use super::store::{Blob, FolderEntry, FolderLister, Span, Store};
use crate::base::parallel::lock;

#[derive(Default)]
struct Calls {
    under_way: usize,
    /// Since when some call has been waiting, without an answer to any.
    unanswered_since: Option<Instant>,
}

/// The calls to one source.
#[derive(Default)]
pub struct Liveness(Mutex<Calls>);

impl Liveness {
    /// A refusal is an answer too, and a timeout is none.
    fn watch<T>(&self, call: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        let mut calls = lock(&self.0);
        calls.under_way += 1;
        calls.unanswered_since.get_or_insert_with(Instant::now);
        drop(calls);
        let outcome = call();
        let mut calls = lock(&self.0);
        calls.under_way -= 1;
        if !outcome
            .as_ref()
            .is_err_and(|error| error.kind() == io::ErrorKind::TimedOut)
        {
            calls.unanswered_since = if calls.under_way == 0 {
                None
            } else {
                Some(Instant::now())
            };
        }
        outcome
    }

    /// For how long the source has been asked and has answered nothing.
    pub fn silence(&self) -> Duration {
        lock(&self.0)
            .unanswered_since
            .map_or(Duration::ZERO, |since| since.elapsed())
    }
}

/// A store whose calls are noted. Listings are not, since one may rightly take minutes.
pub(super) struct Watched<S> {
    pub store: S,
    pub liveness: Arc<Liveness>,
}

impl<S: Store> Store for Watched<S> {
    fn ping(&self) -> io::Result<()> {
        self.liveness.watch(|| self.store.ping())
    }

    fn lister(&self, folder: &str) -> io::Result<FolderLister> {
        self.store.lister(folder)
    }

    fn take_misnamed(&self) -> Vec<String> {
        self.store.take_misnamed()
    }

    fn item(&self, path: &str) -> io::Result<FolderEntry> {
        self.liveness.watch(|| self.store.item(path))
    }

    fn open(&self, path: &str, stamp: u64) -> io::Result<Span> {
        let file = self.liveness.watch(|| self.store.open(path, stamp))?;
        let size = file.size;
        Ok(Span::new(
            WatchedFile {
                file,
                liveness: self.liveness.clone(),
            },
            size,
        ))
    }
}

struct WatchedFile {
    file: Span,
    liveness: Arc<Liveness>,
}

impl Blob for WatchedFile {
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes> {
        self.liveness
            .watch(|| self.file.part(offset, length as u64).bytes())
    }

    fn stride(&self) -> u64 {
        self.file.stride()
    }

    fn changed(&self) -> Option<i64> {
        self.file.changed()
    }
}
