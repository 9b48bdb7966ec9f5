//! The resources that answers hold while their clients take them, and the bounds on each.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use crate::base::limits::MB;
use crate::base::parallel::lock;
use crate::workers::Account;

/// What an answer holds. Each kind has its own bounds, so that stalled downloads of one hold up no other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum HeldResource {
    /// An open connection, counted one by one.
    Connection,
    /// An open file, counted one by one.
    File,
    /// A PDF in the making, counted one by one.
    Pdf,
    /// The bytes that a download reads ahead.
    ReadAhead,
    /// The bytes of a large answer that is in memory.
    Answer,
    /// The same for a page of a harvest.
    Harvest,
}

pub struct Bounds {
    pub per_client: u64,
    pub in_all: u64,
}

impl HeldResource {
    /// Whether what it counts is an answer's own bytes.
    pub fn is_of_answer_in_memory(self) -> bool {
        matches!(self, Self::Answer | Self::Harvest)
    }

    pub fn bounds(self, descriptors: u64) -> Bounds {
        match self {
            // The server itself bounds all connections.
            Self::Connection => Bounds {
                per_client: descriptors / 8,
                in_all: u64::MAX,
            },
            Self::File => {
                let in_all = (descriptors / 4).min(1024);
                Bounds {
                    per_client: (in_all / 4).min(64),
                    in_all,
                }
            }
            Self::Pdf => Bounds {
                per_client: 4,
                in_all: 32,
            },
            Self::ReadAhead => Bounds {
                per_client: 32 * MB,
                in_all: 96 * MB,
            },
            Self::Answer | Self::Harvest => Bounds {
                per_client: 32 * MB,
                in_all: 128 * MB,
            },
        }
    }
}

/// How much of each kind is held by one account, or without an account by all.
pub type Held = HashMap<(HeldResource, Option<Account>), u64>;

/// Gives back what it holds when it is dropped.
pub struct DownloadPermit {
    pub held: Arc<Mutex<Held>>,
    pub holding: HeldResource,
    pub account: Account,
    pub amount: u64,
}

impl Drop for DownloadPermit {
    fn drop(&mut self) {
        let mut held = lock(&self.held);
        for holder in [Some(self.account), None] {
            let key = (self.holding, holder);
            let left = held
                .remove(&key)
                .unwrap_or_default()
                .saturating_sub(self.amount);
            if left > 0 {
                held.insert(key, left);
            }
        }
    }
}
