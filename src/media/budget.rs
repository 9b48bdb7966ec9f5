//! Keeps the decodes that run together within a fixed amount of memory.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::limits::MB;
use crate::parallel::lock;
use crate::workers::Blocking;

/// A decode that needs more runs alone.
const DECODE_MEMORY: u64 = 1024 * MB;

/// The memory that running decodes have reserved.
#[derive(Default)]
pub struct Budget {
    reserved: Mutex<u64>,
    freed: Condvar,
}

/// Gives its memory back when it is dropped.
pub struct Reservation<'a> {
    budget: &'a Budget,
    bytes: u64,
}

impl Budget {
    /// Waits until the memory is free.
    pub fn reserve(&self, _: &Blocking, bytes: u64) -> Reservation<'_> {
        let bytes = bytes.min(DECODE_MEMORY);
        let is_short = |reserved: &mut u64| *reserved + bytes > DECODE_MEMORY;
        *self.freed.wait_while(lock(&self.reserved), is_short).unwrap_or_else(PoisonError::into_inner) += bytes;
        Reservation { budget: self, bytes }
    }
}

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *lock(&self.budget.reserved) -= self.bytes;
        self.budget.freed.notify_all();
    }
}
