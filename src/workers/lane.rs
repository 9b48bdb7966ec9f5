//! One queue, and the order in which it lets requests in.

use std::collections::{BTreeMap, HashMap};
use std::net::IpAddr;

use tokio::sync::oneshot;

/// How many requests of one rank may be running or waiting. A browser asks for about a hundred things at once at most.
pub(super) const PER_CLIENT: usize = 128;
pub(super) const IN_ALL: usize = 512;

/// How urgent a request is. The most urgent comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    /// A browser is waiting to show this image.
    Shown,
    /// A page's image or text, or a search by the DFG-Viewer's server.
    Page,
    Ordinary,
    /// PDFs, indexing, and all that a robot asks for.
    Bulk,
}

const RANKS: [Rank; 4] = [Rank::Shown, Rank::Page, Rank::Ordinary, Rank::Bulk];

/// Whose share a request counts against.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Account {
    /// An IPv4 address, or an IPv6 /64.
    Network(IpAddr),
    /// All known robots together, however many addresses they have.
    Robots,
    /// The gateway itself, or a client that a proxy does not name.
    Unnamed,
}

/// Why a request got no turn.
#[derive(Debug, thiserror::Error)]
pub enum Overload {
    #[error("the client has too many requests waiting")]
    TooMany,
    #[error("the queue is full, or does not move")]
    Busy,
}

/// A request's position among those of its rank. Each account has one request in each round.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct QueuePosition {
    round: u64,
    arrival: u64,
}

/// What an account has in a queue.
#[derive(Default)]
struct Share {
    requests: usize,
    last_round: u64,
}

/// The requests of one rank.
#[derive(Default)]
struct Queue {
    running: usize,
    /// Each is told through its channel when it runs.
    waiting: BTreeMap<QueuePosition, oneshot::Sender<()>>,
    shares: HashMap<Account, Share>,
    round: u64,
    arrivals: u64,
}

/// The requests for one kind of work on one source.
pub(super) struct LaneState {
    width: usize,
    queues: [Queue; RANKS.len()],
}

impl LaneState {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            queues: Default::default(),
        }
    }

    /// Puts a request in line. Whoever joins must leave.
    pub fn join(
        &mut self,
        rank: Rank,
        account: Account,
    ) -> Result<(QueuePosition, oneshot::Receiver<()>), Overload> {
        let queue = &mut self.queues[rank as usize];
        if queue
            .shares
            .get(&account)
            .is_some_and(|share| share.requests >= PER_CLIENT)
        {
            return Err(Overload::TooMany);
        }
        if queue.running + queue.waiting.len() >= IN_ALL {
            return Err(Overload::Busy);
        }
        let share = queue.shares.entry(account).or_default();
        share.requests += 1;
        share.last_round = share.last_round.max(queue.round) + 1;
        queue.arrivals += 1;
        let position = QueuePosition {
            round: share.last_round,
            arrival: queue.arrivals,
        };
        let (sender, receiver) = oneshot::channel();
        queue.waiting.insert(position, sender);
        self.let_in();
        Ok((position, receiver))
    }

    /// For a request that has run, or has given up waiting.
    pub fn leave(&mut self, rank: Rank, account: Account, position: QueuePosition) {
        let queue = &mut self.queues[rank as usize];
        if queue.waiting.remove(&position).is_none() {
            queue.running -= 1;
        }
        if let Some(share) = queue.shares.get_mut(&account) {
            share.requests -= 1;
            if share.requests == 0 {
                queue.shares.remove(&account);
            }
        }
        self.let_in();
    }

    /// A request waits only for those of its own rank and above, so nothing less urgent can be in its way.
    /// One of each rank may always run, so none starves.
    fn let_in(&mut self) {
        let mut running_above = 0;
        for rank in RANKS {
            let queue = &mut self.queues[rank as usize];
            while (queue.running == 0 || running_above + queue.running < self.width)
                && let Some((position, sender)) = queue.waiting.pop_first()
            {
                queue.running += 1;
                queue.round = queue.round.max(position.round);
                // If it has just given up, it leaves in a moment.
                let _ = sender.send(());
            }
            running_above += queue.running;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn client(number: usize) -> Account {
        Account::Network(IpAddr::from([192, 0, (number / 256) as u8, number as u8]))
    }

    #[test]
    fn a_full_queue_refuses_its_client_first_and_then_everyone_of_that_rank() {
        let mut lane = LaneState::new(2);
        for number in 0..IN_ALL / PER_CLIENT {
            for _ in 0..PER_CLIENT {
                lane.join(Rank::Ordinary, client(number)).unwrap();
            }
            assert!(matches!(
                lane.join(Rank::Ordinary, client(number)),
                Err(Overload::TooMany)
            ));
        }
        assert!(matches!(
            lane.join(Rank::Ordinary, client(99)),
            Err(Overload::Busy)
        ));
        let (_, mut of_reader) = lane.join(Rank::Page, client(0)).unwrap();
        assert!(of_reader.try_recv().is_ok());
    }

    #[test]
    fn a_reader_waits_for_no_bulk_and_bulk_keeps_one_place() {
        let mut lane = LaneState::new(2);
        let mut join = |rank, number| lane.join(rank, client(number)).unwrap();
        let mut bulk: Vec<_> = (0..400).map(|number| join(Rank::Bulk, number)).collect();
        let mut readers: Vec<_> = (400..403).map(|number| join(Rank::Shown, number)).collect();
        let started = |all: &mut [(QueuePosition, oneshot::Receiver<()>)]| {
            all.iter_mut()
                .map(|(_, receiver)| usize::from(receiver.try_recv().is_ok()))
                .sum::<usize>()
        };
        assert_eq!((started(&mut bulk), started(&mut readers)), (2, 2));
        lane.leave(Rank::Bulk, client(0), bulk[0].0);
        assert_eq!(started(&mut bulk), 0);
        lane.leave(Rank::Bulk, client(1), bulk[1].0);
        assert_eq!(started(&mut bulk), 1);
    }

    #[test]
    fn a_newcomer_waits_for_at_most_one_request_of_each_other_client() {
        let mut lane = LaneState::new(1);
        let greedy: Vec<_> = (0..100)
            .map(|_| lane.join(Rank::Page, client(1)).unwrap())
            .collect();
        let (_, mut newcomer) = lane.join(Rank::Page, client(2)).unwrap();
        for (position, _) in &greedy[..2] {
            assert!(newcomer.try_recv().is_err());
            lane.leave(Rank::Page, client(1), *position);
        }
        assert!(newcomer.try_recv().is_ok());
    }
}
