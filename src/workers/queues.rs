//! Queues expensive work, so that one client cannot take it all and cheap requests never wait behind it.

use std::any::TypeId;
use std::collections::HashMap;
use std::marker::PhantomData;
use std::net::IpAddr;
use std::ops::Deref;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use ipnet::IpNet;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::lane::{Account, LaneState, Overload, QueuePosition, Rank};
use super::{Blocking, run, run_at_low_priority};
use crate::base::parallel::{self, lock};

const LONGEST_WAIT: Duration = Duration::from_secs(120);

/// A kind of expensive work. Each has its own queue for each source, so that a long unpacking holds up no thumbnail,
/// and a slow source no other.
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

/// A key, and the rank that may wait for a turn to make it. Without a rank, it stands for the making itself.
type FlightKey = (u128, Option<Rank>);

/// A lane is known by its type, and by the position of its source among the server's.
type LaneKey = (TypeId, Option<usize>);

/// All queues of one server.
#[derive(Default)]
pub struct Queues {
    /// Each exists while someone holds or awaits it.
    flights: Mutex<HashMap<FlightKey, Weak<Semaphore>>>,
    lanes: Mutex<HashMap<LaneKey, Arc<Mutex<LaneState>>>>,
}

impl Queues {
    fn single_flight(&self, key: FlightKey) -> Arc<Semaphore> {
        let mut flights = lock(&self.flights);
        if flights.len() == flights.capacity() {
            flights.retain(|_, flight| flight.strong_count() > 0);
        }
        if let Some(flight) = flights.get(&key).and_then(Weak::upgrade) {
            return flight;
        }
        let flight = Arc::new(Semaphore::new(1));
        flights.insert(key, Arc::downgrade(&flight));
        flight
    }

    fn lane<L: Lane>(&self, source: Option<usize>) -> Arc<Mutex<LaneState>> {
        let new = || Arc::new(Mutex::new(LaneState::new(L::width())));
        lock(&self.lanes)
            .entry((TypeId::of::<L>(), source))
            .or_insert_with(new)
            .clone()
    }
}

/// A place in a lane or in its queue, until it is dropped.
pub struct LanePermit {
    lane: Arc<Mutex<LaneState>>,
    rank: Rank,
    account: Account,
    position: QueuePosition,
    had_to_wait: bool,
}

impl LanePermit {
    /// Bulk work gives way to readers on the processor too. So does whatever there is too much of.
    fn gives_way(&self) -> bool {
        match self.rank {
            Rank::Shown => false,
            Rank::Page | Rank::Ordinary => self.had_to_wait,
            Rank::Bulk => true,
        }
    }

    /// The place is kept until the job ends, even if the client has gone.
    async fn run<L: Lane, T: Send + 'static>(
        self,
        job: impl FnOnce(&Turn<L>) -> T + Send + 'static,
    ) -> T {
        let gives_way = self.gives_way();
        let in_place = move |blocking: &Blocking| {
            let _place = self;
            job(&Turn(blocking, PhantomData))
        };
        if gives_way {
            run_at_low_priority(in_place).await
        } else {
            run(in_place).await
        }
    }
}

impl Drop for LanePermit {
    fn drop(&mut self) {
        lock(&self.lane).leave(self.rank, self.account, self.position);
    }
}

async fn wait_for(flight: Arc<Semaphore>) -> Result<OwnedSemaphorePermit, Overload> {
    match tokio::time::timeout(LONGEST_WAIT, flight.acquire_owned()).await {
        Ok(Ok(permit)) => Ok(permit),
        _ => Err(Overload::Busy),
    }
}

impl Account {
    /// One household has a whole /64.
    pub fn of_address(address: Option<IpAddr>) -> Self {
        let Some(address) = address else {
            return Self::Unnamed;
        };
        let prefix = if address.is_ipv4() { 32 } else { 64 };
        Self::Network(IpNet::new_assert(address, prefix).network())
    }
}

/// One client's way into the queues.
#[derive(Clone)]
pub struct Waiter {
    queues: Arc<Queues>,
    account: Account,
    rank: Rank,
    source: Option<usize>,
}

impl Waiter {
    pub fn new(queues: Arc<Queues>, account: Account, rank: Rank) -> Self {
        Self {
            queues,
            account,
            rank,
            source: None,
        }
    }

    /// For a page's image or text. That is urgent unless it is for a robot or a PDF.
    pub fn for_page(self) -> Self {
        if self.rank == Rank::Ordinary {
            Self {
                rank: Rank::Page,
                ..self
            }
        } else {
            self
        }
    }

    pub fn in_bulk(self) -> Self {
        Self {
            rank: Rank::Bulk,
            ..self
        }
    }

    /// Whether somebody is waiting to look at what it asks for.
    pub fn is_urgent(&self) -> bool {
        self.rank <= Rank::Page
    }

    pub fn is_bulk(&self) -> bool {
        self.rank == Rank::Bulk
    }

    /// For work that reads from the source at this position.
    pub fn on_source(&self, source: usize) -> Self {
        Self {
            source: Some(source),
            ..self.clone()
        }
    }

    pub async fn enter<L: Lane>(&self) -> Result<LanePermit, Overload> {
        let lane = self.queues.lane::<L>(self.source);
        let (position, mut call) = lock(&lane).join(self.rank, self.account)?;
        let had_to_wait = call.try_recv().is_err();
        let place = LanePermit {
            lane,
            rank: self.rank,
            account: self.account,
            position,
            had_to_wait,
        };
        if had_to_wait && tokio::time::timeout(LONGEST_WAIT, call).await.is_err() {
            return Err(Overload::Busy);
        }
        Ok(place)
    }

    /// Waits for a turn and runs `job` on a worker.
    pub async fn in_turn<L: Lane, T: Send + 'static>(
        &self,
        job: impl FnOnce(&Turn<L>) -> T + Send + 'static,
    ) -> Result<T, Overload> {
        Ok(self.enter::<L>().await?.run(job).await)
    }

    /// Waits until nobody else of this rank is after what `key` names. Look in the cache after this.
    pub async fn single_flight(&self, key: u128) -> Result<FlightPermit, Overload> {
        let permit = wait_for(self.queues.single_flight((key, Some(self.rank)))).await?;
        Ok(FlightPermit {
            waiter: self.clone(),
            key,
            permit,
        })
    }
}

/// The sole right, within one rank, to wait for a turn to make one thing for the cache. Each rank has its own, so that
/// a reader never waits behind a robot that wants the same. An answer that must be fresh is shared by [`super::Batches`].
pub struct FlightPermit {
    waiter: Waiter,
    key: u128,
    permit: OwnedSemaphorePermit,
}

impl FlightPermit {
    /// As [`Waiter::in_turn`], and never beside another job for the same key. That may just have ended, so `job` must
    /// look in the cache first.
    pub async fn in_turn<L: Lane, T: Send + 'static>(
        self,
        job: impl FnOnce(&Turn<L>) -> T + Send + 'static,
    ) -> Result<T, Overload> {
        let place = self.waiter.enter::<L>().await?;
        let making = wait_for(self.waiter.queues.single_flight((self.key, None))).await?;
        let with_permits = move |turn: &Turn<L>| {
            let _permits = [self.permit, making];
            job(turn)
        };
        Ok(place.run(with_permits).await)
    }
}

#[cfg(test)]
mod tests {
    use std::pin::pin;
    use std::sync::mpsc;

    use actix_web::rt::System;
    use futures_util::FutureExt;

    use super::*;

    fn waiter() -> Waiter {
        Waiter::new(Arc::default(), Account::Unnamed, Rank::Ordinary)
    }

    #[test]
    fn a_full_lane_holds_up_no_other_lane_or_source_and_frees_the_places_of_those_who_leave() {
        System::new().block_on(tokio::task::unconstrained(async {
            let waiter = waiter();
            let mut held = Vec::new();
            for _ in 0..Decode::width() {
                held.push(waiter.enter::<Decode>().await.unwrap());
            }
            for _ in 0..1000 {
                assert!(waiter.enter::<Decode>().now_or_never().is_none());
            }
            assert!(waiter.enter::<Search>().now_or_never().is_some());
            assert!(
                waiter
                    .on_source(0)
                    .enter::<Decode>()
                    .now_or_never()
                    .is_some()
            );
            held.pop();
            assert!(waiter.enter::<Decode>().now_or_never().is_some());
        }));
    }

    #[test]
    fn a_flight_permit_lasts_until_its_job_ends_even_if_the_client_has_gone() {
        System::new().block_on(async {
            let waiter = waiter();
            let (finish, finished) = mpsc::channel::<()>();
            let job = waiter
                .single_flight(1)
                .await
                .unwrap()
                .in_turn(move |_: &Turn<Decode>| finished.recv());
            assert!(job.now_or_never().is_none());
            assert!(waiter.single_flight(1).now_or_never().is_none());
            assert!(waiter.single_flight(2).await.is_ok());
            let of_reader = waiter.clone().for_page().single_flight(1).await.unwrap();
            let mut second_job = pin!(of_reader.in_turn(|_: &Turn<Decode>| ()));
            assert!(
                tokio::time::timeout(Duration::from_millis(20), &mut second_job)
                    .await
                    .is_err()
            );
            drop(finish);
            assert!(second_job.await.is_ok());
            assert!(waiter.single_flight(1).await.is_ok());
        });
    }

    #[test]
    fn a_reader_does_not_wait_for_bulk_that_is_in_line_for_the_same_thing() {
        System::new().block_on(async {
            let bulk = waiter().in_bulk();
            let reader = Waiter {
                rank: Rank::Page,
                ..bulk.clone()
            };
            let mut held = Vec::new();
            for _ in 0..Decode::width() {
                held.push(bulk.enter::<Decode>().await.unwrap());
            }
            let mut in_line = pin!(
                bulk.single_flight(1)
                    .await
                    .unwrap()
                    .in_turn(|_: &Turn<Decode>| ())
            );
            assert!(in_line.as_mut().now_or_never().is_none());
            assert!(
                reader
                    .single_flight(1)
                    .await
                    .unwrap()
                    .in_turn(|_: &Turn<Decode>| ())
                    .await
                    .is_ok()
            );
        });
    }
}
