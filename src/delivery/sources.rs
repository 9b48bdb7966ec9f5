//! Each source's share of a server's threads, and its deadline. One that falls silent costs only its own files.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use futures_util::future::{Either, select};
use tokio::sync::Semaphore;

use super::Unavailable;
use crate::archive::Source;
use crate::base::text::printable;
use crate::workers::{self, Blocking};

/// For looks and reads that need no turn. They are mostly waiting.
const THREADS: usize = 32;
/// How often a waiting request asks whether its source has fallen silent.
const POLL: Duration = Duration::from_millis(250);
/// On a dead mount a ping never returns, so their number is bounded.
const MOST_PINGS: usize = 16;

/// A source as a server uses it.
pub struct ServedSource {
    pub source: Source,
    /// Its position in `archive.sources`.
    pub position: usize,
    deadline: Duration,
    threads: Arc<Semaphore>,
    pings: AtomicUsize,
    was_silent: AtomicBool,
}

impl ServedSource {
    pub fn new(source: Source, position: usize, deadline: Duration) -> Self {
        let threads = Arc::new(Semaphore::new(THREADS));
        Self {
            source,
            position,
            deadline,
            threads,
            pings: 0.into(),
            was_silent: false.into(),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.source.liveness.silence() >= self.deadline
    }

    pub fn refuse_if_silent(&self) -> Result<(), Unavailable> {
        if self.is_silent() {
            Err(Unavailable::SourceSilent)
        } else {
            Ok(())
        }
    }

    /// For the archivist.
    pub fn alert(&self) -> Option<String> {
        if !self.is_silent() {
            return None;
        }
        let name = printable(&self.source.name);
        Some(format!(
            "{name} does not answer, so its files give 503. Check the mount or the network."
        ))
    }

    /// Gives up waiting for `work` when the source falls silent. What runs on a worker goes on there.
    pub async fn unless_silent<T>(&self, work: impl Future<Output = T>) -> Result<T, Unavailable> {
        let silence = async {
            loop {
                tokio::time::sleep(POLL).await;
                if self.is_silent() {
                    break;
                }
            }
        };
        match select(pin!(work), pin!(silence)).await {
            Either::Left((outcome, _)) => Ok(outcome),
            Either::Right(_) => Err(Unavailable::SourceSilent),
        }
    }

    /// Runs a short job that reads from the source, on one of the source's own threads.
    pub async fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&Blocking) -> T + Send + 'static,
    ) -> Result<T, Unavailable> {
        self.refuse_if_silent()?;
        let in_share = async {
            let thread = self.threads.clone().acquire_owned().await;
            let on_thread = move |blocking: &Blocking| {
                let _thread = thread;
                job(blocking)
            };
            workers::run(on_thread).await
        };
        self.unless_silent(in_share).await
    }

    /// Knocks while calls go unanswered. An answer shows that only one file is slow, or that the source is back.
    /// `last_knock` belongs to the one thread that calls this.
    pub fn watch(self: &Arc<Self>, last_knock: &mut Instant) {
        let patience = self.deadline / 3;
        let is_due = self.source.liveness.silence() >= patience && last_knock.elapsed() >= patience;
        if is_due && self.pings.load(Ordering::Relaxed) < MOST_PINGS {
            *last_knock = Instant::now();
            self.pings.fetch_add(1, Ordering::Relaxed);
            let served = self.clone();
            workers::run_in_background(move |_| {
                // The source notes the outcome itself.
                let _ = served.source.ping();
                served.pings.fetch_sub(1, Ordering::Relaxed);
            });
        }
        let alert = self.alert();
        if self.was_silent.swap(alert.is_some(), Ordering::Relaxed) != alert.is_some() {
            match alert {
                Some(alert) => tracing::error!("{alert}"),
                None => tracing::info!("{} answers again", printable(&self.source.name)),
            }
        }
    }
}
