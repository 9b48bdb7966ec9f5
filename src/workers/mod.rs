//! The threads for work that blocks. Whatever waits for a disk or a database takes a [`Blocking`],
//! and only this module makes one, so such a call from a request thread does not compile.

mod batches;
mod lane;
mod queues;
mod single_flight;

use std::marker::PhantomData;
use std::panic::resume_unwind;
use std::pin::Pin;
use std::sync::LazyLock;
use std::task::{Context, Poll};

use tokio::runtime::{Builder, Runtime};
use tokio::task::JoinHandle;

pub use batches::Batches;
pub use lane::{Account, Overload, Rank};
pub use queues::{Compose, Decode, Index, Queues, Search, Thumbnail, Turn, Unpack, Waiter};
pub use single_flight::SingleFlight;

/// Proof that this thread may block. It cannot be sent to another.
pub struct Blocking(PhantomData<*const ()>);

#[cfg(test)]
impl Blocking {
    pub fn in_test() -> Self {
        Self(PhantomData)
    }
}

/// The result of work that has been handed to a worker. The work goes on if this is dropped.
pub struct Job<T>(JoinHandle<T>);

impl<T> Future for Job<T> {
    type Output = T;

    /// A panic on the worker goes on in the task that waits for it.
    fn poll(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<T> {
        Pin::new(&mut self.0).poll(context).map(|outcome| {
            outcome.unwrap_or_else(|error| {
                resume_unwind(
                    error
                        .try_into_panic()
                        .unwrap_or_else(|other| Box::new(other)),
                )
            })
        })
    }
}

/// Starts cheap work on a worker, in the caller's tracing span. Expensive work goes through a [`Waiter`].
pub fn run<T: Send + 'static>(job: impl FnOnce(&Blocking) -> T + Send + 'static) -> Job<T> {
    let span = tracing::Span::current();
    Job(tokio::task::spawn_blocking(move || {
        span.in_scope(|| job(&Blocking(PhantomData)))
    }))
}

/// Makes this thread, and those that it starts, give way to all others. Only Linux can do that for one thread.
pub fn lower_priority() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(15);
}

/// As [`run`]. A thread cannot get its priority back, so these have a pool of their own.
fn run_at_low_priority<T: Send + 'static>(
    job: impl FnOnce(&Blocking) -> T + Send + 'static,
) -> Job<T> {
    static POOL: LazyLock<Runtime> = LazyLock::new(|| {
        let mut builder = Builder::new_current_thread();
        builder.thread_name("bulk").on_thread_start(lower_priority);
        builder
            .build()
            .expect("a runtime without drivers needs nothing of the system")
    });
    let span = tracing::Span::current();
    Job(POOL.spawn_blocking(move || span.in_scope(|| job(&Blocking(PhantomData)))))
}

/// Starts work that lasts as long as the server, on a thread of its own.
pub fn run_in_background(job: impl FnOnce(&Blocking) + Send + 'static) {
    std::thread::spawn(move || job(&Blocking(PhantomData)));
}

/// For the main thread, once the server has stopped.
pub fn run_here<T>(job: impl FnOnce(&Blocking) -> T) -> T {
    job(&Blocking(PhantomData))
}

/// Does `job` for all `items` at once, each on a thread of its own, and waits for them.
pub fn spread<T: Sync, R: Send>(
    _: &Blocking,
    items: &[T],
    job: impl Fn(&Blocking, &T) -> R + Sync,
) -> Vec<R> {
    crate::base::parallel::map(items, items.len(), |item| job(&Blocking(PhantomData), item))
}
