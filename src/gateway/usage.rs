//! Counts how works are used. Who used them is kept only in memory, as a digest whose key ends with the process.

use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::sync::Mutex;

use chrono::NaiveDate;
use chrono_tz::Tz;

use super::state::Gateway;
use crate::base::clock::{self, Time};
use crate::base::parallel::lock;
use crate::catalogue::{self, DailyUsage};
use crate::work::WorkId;
use crate::workers::Blocking;

/// A repeat within so many seconds of the last belongs to the same visit.
const VISIT_SECONDS: Time = 30 * 60;
/// It bounds the memory that a crawler on many addresses can take.
const MOST_VISITS: usize = 400_000;

/// What a caller does with a work.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum UsageKind {
    View,
    Download,
    Replay,
}

/// One successful request.
pub struct Visit<'a, V> {
    pub work: &'a WorkId,
    pub kind: UsageKind,
    /// Whatever tells one caller from another.
    pub visitor: V,
    pub is_robot: bool,
    pub time: Time,
}

#[derive(Default)]
struct Counted {
    /// When each visit was last heard of.
    visits: HashMap<u64, Time>,
    unsaved: DailyUsage,
}

impl Counted {
    fn forget_ended_visits(&mut self, now: Time) {
        self.visits.retain(|_, last| now - *last < VISIT_SECONDS);
    }
}

/// The counts that have not reached the catalogue yet.
pub struct UsageCounter {
    zone: Tz,
    hasher: RandomState,
    counted: Mutex<Counted>,
}

impl UsageCounter {
    pub fn new(zone: Tz) -> Self {
        Self {
            zone,
            hasher: RandomState::new(),
            counted: Mutex::default(),
        }
    }

    pub fn count(&self, visit: Visit<impl Hash>) {
        let Visit {
            work,
            kind,
            visitor,
            is_robot,
            time,
        } = visit;
        let key = self.hasher.hash_one((work, kind, visitor, is_robot));
        let mut counted = lock(&self.counted);
        if counted.visits.len() >= MOST_VISITS {
            counted.visits.clear();
        }
        let last = counted.visits.insert(key, time);
        if last.is_some_and(|last| time - last < VISIT_SECONDS) {
            return;
        }
        let day = clock::local_day(time, self.zone);
        let counts = counted.unsaved.entry((work.clone(), day)).or_default();
        match kind {
            _ if is_robot => counts.robots += 1,
            UsageKind::View => counts.views += 1,
            UsageKind::Download => counts.downloads += 1,
            UsageKind::Replay => counts.replays += 1,
        }
    }

    fn take(&self, now: Time) -> DailyUsage {
        let mut counted = lock(&self.counted);
        counted.forget_ended_visits(now);
        std::mem::take(&mut counted.unsaved)
    }

    fn put_back(&self, usage: DailyUsage) {
        let mut counted = lock(&self.counted);
        for (key, counts) in usage {
            *counted.unsaved.entry(key).or_default() += counts;
        }
    }
}

impl Gateway {
    pub fn today(&self) -> NaiveDate {
        clock::local_day(self.clock.now(), self.config.policy.timezone)
    }

    /// After a failure the counts wait for the next attempt.
    pub fn save_usage(&self, blocking: &Blocking) -> catalogue::Result<()> {
        // A stop must wait for counts that another thread has taken and not yet written.
        let _alone = lock(&self.saving_usage);
        let usage = self.usage.take(self.clock.now());
        if usage.is_empty() {
            return Ok(());
        }
        let saved = self
            .own_session(blocking)
            .and_then(|mut session| session.add_usage(&usage));
        if saved.is_err() {
            self.usage.put_back(usage);
        }
        saved
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_visit_ends_after_thirty_minutes_without_a_request() {
        let counter = UsageCounter::new(Tz::UTC);
        let work = WorkId::of("w");
        for minute in [0, 29, 58, 88] {
            counter.count(Visit {
                work: &work,
                kind: UsageKind::View,
                visitor: "a",
                is_robot: false,
                time: minute * 60,
            });
        }
        let counts = Vec::from_iter(counter.take(0).into_values());
        assert_eq!(counts.len(), 1);
        assert_eq!(counts[0].views, 2);
    }
}
