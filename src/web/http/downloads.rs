//! Bounds what answers hold while their clients take them: descriptors and memory, in all and for each client.

use std::sync::{Arc, Mutex};

use super::held_answer::HeldAnswers;
use super::permits::{Bounds, DownloadPermit, Held, HeldResource};
use crate::base::machine;
use crate::base::parallel::lock;
use crate::workers::{Account, Overload};

/// The answers that are on their way.
pub struct Downloads {
    held: Arc<Mutex<Held>>,
    descriptors: u64,
    pub answers: HeldAnswers,
}

impl Downloads {
    pub fn new() -> Self {
        Self {
            held: Arc::default(),
            descriptors: machine::descriptors() as u64,
            answers: HeldAnswers::default(),
        }
    }

    /// Stalled answers give up their memory first, or a few clients could keep pages and harvests from everyone.
    pub fn admit(
        &self,
        holding: HeldResource,
        account: Account,
        amount: u64,
    ) -> Result<DownloadPermit, Overload> {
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
        let exceeds = |holder, most| {
            held.get(&(holding, holder))
                .is_some_and(|so_far| so_far + amount > most)
        };
        if exceeds(Some(account), per_client) {
            return Err(Overload::TooMany);
        }
        if exceeds(None, in_all) {
            return Err(Overload::Busy);
        }
        for holder in [Some(account), None] {
            *held.entry((holding, holder)).or_default() += amount;
        }
        Ok(DownloadPermit {
            held: self.held.clone(),
            holding,
            account,
            amount,
        })
    }

    /// Of files and PDFs.
    pub fn count(&self) -> u64 {
        let held = lock(&self.held);
        [HeldResource::File, HeldResource::Pdf]
            .into_iter()
            .filter_map(|holding| held.get(&(holding, None)))
            .sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::limits::MB;

    #[test]
    fn each_kind_is_bounded_for_a_client_and_in_all_until_slots_are_given_back() {
        let downloads = Downloads {
            descriptors: 1024,
            ..Downloads::new()
        };
        let admit = |holding, client: u8, amount| {
            downloads.admit(holding, Account::Network([10, 0, 0, client].into()), amount)
        };
        let mut slots: Vec<_> = (0..=255)
            .map(|number| admit(HeldResource::File, number / 64, 1).unwrap())
            .collect();
        assert!(matches!(
            admit(HeldResource::File, 0, 1),
            Err(Overload::TooMany)
        ));
        assert!(matches!(
            admit(HeldResource::File, 9, 1),
            Err(Overload::Busy)
        ));
        slots.push(admit(HeldResource::Answer, 0, 200 * MB).unwrap());
        assert!(
            admit(HeldResource::Answer, 9, MB).is_err()
                && admit(HeldResource::Harvest, 0, MB).is_ok()
        );
        slots.clear();
        assert!(lock(&downloads.held).is_empty());
    }
}
