//! Queues expensive work, so that one client cannot take it all and cheap requests never wait behind it.

use std::collections::HashMap;
use std::hash::Hash;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::Error;
use crate::effort::Lane;
use crate::parallel::{self, lock};

/// How many requests may be running or waiting in one lane. A browser asks for about a hundred things at once at most.
const PER_CLIENT: usize = 128;
const IN_ALL: usize = 512;
const LONGEST_WAIT: Duration = Duration::from_secs(120);

/// Semaphores that exist while someone holds or awaits them, so the number of references is the length of the queue.
struct Queues<K>(Mutex<HashMap<K, Weak<Semaphore>>>);

impl<K: Eq + Hash> Queues<K> {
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

pub struct Gate {
    jobs: Queues<u128>,
    clients: Queues<(u8, Option<IpAddr>)>,
    lanes: Queues<u8>,
    waiting: Queues<u8>,
}

pub type Permit = OwnedSemaphorePermit;

/// The right to do one piece of expensive work, until it is dropped.
pub struct Turn {
    _permits: [Permit; 2],
    _place: Arc<Semaphore>,
}

async fn wait_for(queue: Arc<Semaphore>) -> Result<Permit, Error> {
    tokio::time::timeout(LONGEST_WAIT, queue.acquire_owned()).await.ok().and_then(Result::ok).ok_or(Error::Busy)
}

impl Gate {
    pub fn new() -> Self {
        Self {
            jobs: Queues(Mutex::default()),
            clients: Queues(Mutex::default()),
            lanes: Queues(Mutex::default()),
            waiting: Queues(Mutex::default()),
        }
    }

    /// Waits until nobody else is doing this job. True if somebody was, so that it may be done by now.
    pub async fn lead(&self, job: u128) -> Result<(Permit, bool), Error> {
        let queue = self.jobs.join(job, 1);
        match queue.clone().try_acquire_owned() {
            Ok(permit) => Ok((permit, false)),
            Err(_) => Ok((wait_for(queue).await?, true)),
        }
    }

    /// A client gets into the common queue only as often as can run at once, so others come soon after.
    pub async fn enter(&self, lane: Lane, client: Option<IpAddr>) -> Result<Turn, Error> {
        let permits = match lane {
            Lane::Unpack => parallel::cores().max(4),
            Lane::Decode | Lane::Search => parallel::cores(),
        };
        // One household has a whole /64.
        let client =
            client.map(|address| ipnet::IpNet::new_assert(address, if address.is_ipv4() { 32 } else { 64 }).network());
        let (own, place) = (self.clients.join((lane as u8, client), permits), self.waiting.join(lane as u8, 0));
        if Arc::strong_count(&own) > PER_CLIENT {
            return Err(Error::TooMany);
        }
        if Arc::strong_count(&place) > IN_ALL {
            return Err(Error::Busy);
        }
        let own = wait_for(own).await?;
        Ok(Turn { _permits: [own, wait_for(self.lanes.join(lane as u8, permits)).await?], _place: place })
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;

    use super::*;

    #[test]
    fn a_full_queue_refuses_its_client_first_and_then_everyone() {
        actix_web::rt::System::new().block_on(tokio::task::unconstrained(async {
            let gate = Gate::new();
            let enter = |lane, client: u8| Box::pin(gate.enter(lane, Some([192, 0, 2, client].into())));
            let mut held = Vec::new();
            for client in 0..(IN_ALL / PER_CLIENT) as u8 {
                for _ in 0..PER_CLIENT {
                    let mut waiting = enter(Lane::Decode, client);
                    let turn = waiting.as_mut().now_or_never();
                    assert!(!matches!(turn, Some(Err(_))));
                    held.push((waiting, turn));
                }
                assert!(matches!(enter(Lane::Decode, client).await, Err(Error::TooMany)));
            }
            assert_eq!(held.iter().filter(|(_, turn)| turn.is_some()).count(), parallel::cores().min(IN_ALL));
            assert!(matches!(enter(Lane::Decode, 99).await, Err(Error::Busy)));
            assert!(enter(Lane::Search, 0).await.is_ok());
            drop(held);
            assert!(enter(Lane::Decode, 0).await.is_ok());
        }));
    }
}
