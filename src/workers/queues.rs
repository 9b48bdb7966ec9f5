//! Queues expensive work, so that one client cannot take it all and cheap requests never wait behind it.

use std::any::TypeId;
use std::collections::HashMap;
use std::hash::Hash;
use std::marker::PhantomData;
use std::net::IpAddr;
use std::ops::Deref;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use ipnet::IpNet;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::{Blocking, run};
use crate::parallel::{self, lock};

/// How many requests may be running or waiting in one lane. A browser asks for about a hundred things at once at most.
const PER_CLIENT: usize = 128;
const IN_ALL: usize = 512;
const LONGEST_WAIT: Duration = Duration::from_secs(120);

/// A kind of expensive work. Each has its own queue, so that a long unpacking holds up no thumbnail.
pub trait Lane: 'static {
    /// How many jobs run at once.
    fn width() -> usize {
        parallel::cores()
    }
}

/// The lane for taking files out of containers.
pub struct Unpack;
/// The lane for decoding, drawing and encoding images.
pub struct Decode;
/// Thumbnails hold a place here while they are made, so that they never fill `Decode`.
pub struct Thumbnail;
/// The lane for going through all works, or through the text of one.
pub struct Search;
/// The lane for putting pages into a PDF.
pub struct Compose;
/// The lane for going through a whole crawl.
pub struct Index;

impl Lane for Unpack {
    /// Much of it is waiting for storage.
    fn width() -> usize {
        parallel::cores().max(4)
    }
}

impl Lane for Index {
    /// A huge crawl must not hold up every small one.
    fn width() -> usize {
        parallel::cores().max(2)
    }
}

impl Lane for Thumbnail {
    fn width() -> usize {
        (Decode::width() - 1).max(1)
    }
}

impl Lane for Compose {}
impl Lane for Decode {}
impl Lane for Search {}

/// Proof that this thread has its turn in the lane `L`. It may block, too.
pub struct Turn<'a, L>(&'a Blocking, PhantomData<L>);

impl<L> Deref for Turn<'_, L> {
    type Target = Blocking;

    fn deref(&self) -> &Blocking {
        self.0
    }
}

/// Why a request got no turn.
#[derive(Debug, thiserror::Error)]
pub enum Overload {
    #[error("the client has too many requests waiting")]
    TooMany,
    #[error("the queue is full, or does not move")]
    Busy,
}

/// Semaphores that exist while someone holds or awaits them, so the number of references is the length of the queue.
struct Semaphores<K>(Mutex<HashMap<K, Weak<Semaphore>>>);

impl<K> Default for Semaphores<K> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash> Semaphores<K> {
    fn join(&self, key: K, permits: usize) -> Arc<Semaphore> {
        let mut queues = lock(&self.0);
        if queues.len() == queues.capacity() {
            queues.retain(|_, queue| queue.strong_count() > 0);
        }
        let known = queues.entry(key).or_default();
        known.upgrade().unwrap_or_else(|| {
            let queue = Arc::new(Semaphore::new(permits));
            *known = Arc::downgrade(&queue);
            queue
        })
    }
}

/// All queues of one server. A lane is known by its type.
#[derive(Default)]
pub struct Queues {
    jobs: Semaphores<u128>,
    clients: Semaphores<(TypeId, Option<IpAddr>)>,
    lanes: Semaphores<TypeId>,
    /// Only counts those who are in a lane or waiting for it.
    present: Semaphores<TypeId>,
}

/// A place in a lane, until it is dropped.
pub struct Place {
    _permits: [OwnedSemaphorePermit; 2],
    _presence: Arc<Semaphore>,
}

async fn wait_for(queue: Arc<Semaphore>) -> Result<OwnedSemaphorePermit, Overload> {
    tokio::time::timeout(LONGEST_WAIT, queue.acquire_owned()).await.ok().and_then(Result::ok).ok_or(Overload::Busy)
}

/// One client's way into the queues.
#[derive(Clone)]
pub struct Waiter {
    queues: Arc<Queues>,
    client: Option<IpAddr>,
}

impl Waiter {
    pub fn new(queues: Arc<Queues>, client: Option<IpAddr>) -> Self {
        // One household has a whole /64.
        let household = |address: IpAddr| IpNet::new_assert(address, if address.is_ipv4() { 32 } else { 64 }).network();
        Self { queues, client: client.map(household) }
    }

    /// A client gets into the common queue only as often as can run at once, so others come soon after.
    pub async fn enter<L: Lane>(&self) -> Result<Place, Overload> {
        let (queues, lane) = (&self.queues, TypeId::of::<L>());
        let (own, presence) = (queues.clients.join((lane, self.client), L::width()), queues.present.join(lane, 0));
        if Arc::strong_count(&own) > PER_CLIENT {
            return Err(Overload::TooMany);
        }
        if Arc::strong_count(&presence) > IN_ALL {
            return Err(Overload::Busy);
        }
        let own = wait_for(own).await?;
        let common = wait_for(queues.lanes.join(lane, L::width())).await?;
        Ok(Place { _permits: [own, common], _presence: presence })
    }

    /// Waits for a turn and runs `job` on a worker. The turn lasts until the job ends, even if the client has gone.
    pub async fn in_turn<L: Lane, T: Send + 'static>(
        &self,
        job: impl FnOnce(&Turn<L>) -> T + Send + 'static,
    ) -> Result<T, Overload> {
        let place = self.enter::<L>().await?;
        let done = run(move |blocking| {
            let _place = place;
            job(&Turn(blocking, PhantomData))
        });
        Ok(done.await)
    }

    /// Waits until nobody else is making what `key` names. Look in the cache after this: somebody may just have.
    pub async fn lead(&self, key: u128) -> Result<Lead<'_>, Overload> {
        Ok(Lead { waiter: self, permit: wait_for(self.queues.jobs.join(key, 1)).await? })
    }
}

/// The sole right to make one thing for the cache. An answer that must be fresh is shared by [`super::Batches`].
pub struct Lead<'a> {
    waiter: &'a Waiter,
    permit: OwnedSemaphorePermit,
}

impl Lead<'_> {
    /// As [`Waiter::in_turn`]. The lead is given up when the job ends.
    pub async fn in_turn<L: Lane, T: Send + 'static>(
        self,
        job: impl FnOnce(&Turn<L>) -> T + Send + 'static,
    ) -> Result<T, Overload> {
        let Self { waiter, permit } = self;
        let leading = move |turn: &Turn<L>| {
            let _permit = permit;
            job(turn)
        };
        waiter.in_turn(leading).await
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn a_full_queue_refuses_its_client_first_and_then_everyone() {
        actix_web::rt::System::new().block_on(tokio::task::unconstrained(async {
            let queues = Arc::new(Queues::default());
            let waiter = |client: usize| Waiter::new(queues.clone(), Some([192, 0, 2, client as u8].into()));
            let waiters: Vec<_> = (0..IN_ALL / PER_CLIENT).map(waiter).collect();
            let mut held = Vec::new();
            for waiter in &waiters {
                for _ in 0..PER_CLIENT {
                    let mut waiting = Box::pin(waiter.enter::<Decode>());
                    let place = waiting.as_mut().now_or_never();
                    assert!(!matches!(place, Some(Err(_))));
                    held.push((waiting, place));
                }
                assert!(matches!(waiter.enter::<Decode>().await, Err(Overload::TooMany)));
            }
            assert_eq!(held.iter().filter(|(_, place)| place.is_some()).count(), parallel::cores().min(IN_ALL));
            assert!(matches!(waiter(99).enter::<Decode>().await, Err(Overload::Busy)));
            assert!(waiter(0).enter::<Search>().await.is_ok());
            drop(held);
            assert!(waiter(0).enter::<Decode>().await.is_ok());
        }));
    }

    #[test]
    fn a_lead_lasts_until_its_job_ends_even_if_the_client_has_gone() {
        actix_web::rt::System::new().block_on(async {
            let waiter = Waiter::new(Arc::default(), None);
            let (finish, finished) = std::sync::mpsc::channel::<()>();
            let job = waiter.lead(1).await.unwrap().in_turn(move |_: &Turn<Decode>| finished.recv());
            assert!(job.now_or_never().is_none());
            assert!(waiter.lead(1).now_or_never().is_none());
            assert!(waiter.lead(2).await.is_ok());
            drop(finish);
            assert!(waiter.lead(1).await.is_ok());
        });
    }
}
