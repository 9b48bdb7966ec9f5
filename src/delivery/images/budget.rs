//! Keeps the decodes that run together within a fixed amount of memory, and within what the process really has.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::base::limits::MB;
use crate::base::machine;
use crate::base::parallel::lock;
use crate::delivery::Unavailable;
use crate::workers::Blocking;

/// A decode that needs more runs alone.
const DECODE_MEMORY: u64 = 1024 * MB;

/// The memory that running decodes have reserved.
#[derive(Default)]
pub struct DecodeBudget {
    reserved: Mutex<u64>,
    freed: Condvar,
}

/// Gives its memory back when it is dropped.
pub struct Reservation<'a> {
    budget: &'a DecodeBudget,
    bytes: u64,
}

impl DecodeBudget {
    /// Waits until the memory is free. A decode that does not fit even alone is refused, since a process that cannot
    /// allocate ends.
    pub fn reserve(&self, _: &Blocking, wanted: u64) -> Result<Reservation<'_>, Unavailable> {
        let bytes = wanted.min(DECODE_MEMORY);
        let mut reserved = lock(&self.reserved);
        // What running decodes have taken by now counts twice, which can only make this one wait.
        while *reserved + bytes > DECODE_MEMORY || !machine::has_memory_for(*reserved + wanted) {
            if *reserved == 0 {
                return Err(Unavailable::ShortOfMemory {
                    megabytes: wanted.div_ceil(MB),
                });
            }
            reserved = self
                .freed
                .wait(reserved)
                .unwrap_or_else(PoisonError::into_inner);
        }
        *reserved += bytes;
        Ok(Reservation {
            budget: self,
            bytes,
        })
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *lock(&self.budget.reserved) -= self.bytes;
        self.budget.freed.notify_all();
    }
}
