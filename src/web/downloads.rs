//! Bounds what answers hold while their clients take them: descriptors and memory, in all and for each client.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::held_answer::HeldAnswers;
use crate::limits::MB;
use crate::machine;
use crate::parallel::lock;
use crate::workers::{Account, Overload};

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

struct Bounds {
    per_client: u64,
    in_all: u64,
}

impl HeldResource {
    /// Whether what it counts is an answer's own bytes.
    pub fn is_of_answer_in_memory(self) -> bool {
        matches!(self, Self::Answer | Self::Harvest)
    }

    fn bounds(self, descriptors: u64) -> Bounds {
        match self {
            // The server itself bounds all connections.
            Self::Connection => Bounds { per_client: descriptors / 8, in_all: u64::MAX },
            Self::File => {
                let in_all = (descriptors / 4).min(1024);
                Bounds { per_client: (in_all / 4).min(64), in_all }
            }
            Self::Pdf => Bounds { per_client: 4, in_all: 32 },
            Self::ReadAhead => Bounds { per_client: 32 * MB, in_all: 96 * MB },
            Self::Answer | Self::Harvest => Bounds { per_client: 32 * MB, in_all: 128 * MB },
        }
    }
}

/// How much of each kind is held by one account, or without an account by all.
type Held = HashMap<(HeldResource, Option<Account>), u64>;

/// The answers that are on their way.
pub struct Downloads {
    held: Arc<Mutex<Held>>,
    descriptors: u64,
    pub answers: HeldAnswers,
}

/// Gives back what it holds when it is dropped.
pub struct DownloadPermit {
    held: Arc<Mutex<Held>>,
    pub holding: HeldResource,
    account: Account,
    amount: u64,
}

impl Downloads {
    pub fn new() -> Self {
        Self { held: Arc::default(), descriptors: machine::descriptors() as u64, answers: HeldAnswers::default() }
    }

    /// Stalled answers give up their memory first, or a few clients could keep pages and harvests from everyone.
    pub fn admit(&self, holding: HeldResource, account: Account, amount: u64) -> Result<DownloadPermit, Overload> {
        let outcome = self.admit_within_bounds(holding, account, amount);
        if outcome.is_ok() || !holding.is_of_answer_in_memory() {
            return outcome;
        }
        self.answers.break_off_stalled(holding);
        self.admit_within_bounds(holding, account, amount)
    }

    /// An answer that is larger than a bound passes it if it is alone.
    fn admit_within_bounds(
        &self,
        holding: HeldResource,
        account: Account,
        amount: u64,
    ) -> Result<DownloadPermit, Overload> {
        let Bounds { per_client, in_all } = holding.bounds(self.descriptors);
        let mut held = lock(&self.held);
        let exceeds = |holder, most| held.get(&(holding, holder)).is_some_and(|so_far| so_far + amount > most);
        if exceeds(Some(account), per_client) {
            return Err(Overload::TooMany);
        }
        if exceeds(None, in_all) {
            return Err(Overload::Busy);
        }
        for holder in [Some(account), None] {
            *held.entry((holding, holder)).or_default() += amount;
        }
        Ok(DownloadPermit { held: self.held.clone(), holding, account, amount })
    }

    /// Of files and PDFs.
    pub fn count(&self) -> u64 {
        let held = lock(&self.held);
        [HeldResource::File, HeldResource::Pdf].into_iter().filter_map(|holding| held.get(&(holding, None))).sum()
    }
}

impl Drop for DownloadPermit {
    fn drop(&mut self) {
        let mut held = lock(&self.held);
        for holder in [Some(self.account), None] {
            let key = (self.holding, holder);
            let left = held.remove(&key).unwrap_or_default().saturating_sub(self.amount);
            if left > 0 {
                held.insert(key, left);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_is_bounded_for_a_client_and_in_all_until_slots_are_given_back() {
        let downloads = Downloads { descriptors: 1024, ..Downloads::new() };
        let admit =
            |holding, client: u8, amount| downloads.admit(holding, Account::Network([10, 0, 0, client].into()), amount);
        let mut slots: Vec<_> = (0..=255).map(|number| admit(HeldResource::File, number / 64, 1).unwrap()).collect();
        assert!(matches!(admit(HeldResource::File, 0, 1), Err(Overload::TooMany)));
        assert!(matches!(admit(HeldResource::File, 9, 1), Err(Overload::Busy)));
        slots.push(admit(HeldResource::Answer, 0, 200 * MB).unwrap());
        assert!(admit(HeldResource::Answer, 9, MB).is_err() && admit(HeldResource::Harvest, 0, MB).is_ok());
        slots.clear();
        assert!(lock(&downloads.held).is_empty());
    }
}
