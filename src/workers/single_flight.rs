//! Lets workers that need the same thing at the same time make it once.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::Blocking;
use crate::base::parallel::lock;

/// What is being made, by the digest of its input.
pub struct SingleFlight<T>(Mutex<HashMap<u64, Arc<Mutex<Option<T>>>>>);

impl<T> Default for SingleFlight<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> SingleFlight<T> {
    /// Only a success is shared. After a failure the next in line tries.
    pub fn run<E>(
        &self,
        _: &Blocking,
        key: u64,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let flight = lock(&self.0).entry(key).or_default().clone();
        let mut made = lock(&flight);
        if let Some(value) = &*made {
            return Ok(value.clone());
        }
        let outcome = make();
        *made = outcome.as_ref().ok().cloned();
        lock(&self.0).remove(&key);
        outcome
    }
}
