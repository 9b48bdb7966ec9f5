//! The time by which datestamps and `responseDate` go. It stands still while the clock is behind it,
//! or a harvester would miss the changes that are stamped before its last visit.

use super::error::Result;
use super::{Counters, Session};
use crate::base::clock::Time;

/// Clocks are corrected by a few seconds now and then, and nobody needs to hear of that.
const TOLERANCE: Time = 10;

impl Counters {
    /// `kept` is a time that was kept before these counters were read.
    fn horizon_at(self, kept: Time) -> Time {
        let now = kept.max(self.datestamp);
        self.pending.map_or(now, |announced| now.min(announced))
    }
}

impl Session {
    /// Replicas use the database's clock, so that their own cannot hide a change.
    fn clock_time(&mut self) -> Result<Time> {
        match self.connection.dialect().now {
            Some(sql) => self.integer(sql, &[]),
            None => Ok(self.clock.now()),
        }
    }

    /// No `responseDate` so far was later.
    pub(super) fn now(&mut self) -> Result<Time> {
        Ok(self.clock_time()?.max(self.connection.latest_time()?))
    }

    /// The counters, and a time such that every change not yet committed will have that datestamp or a later one.
    /// The time is kept before the counters are read: a writer announces itself before it reads its own.
    pub fn horizon(&mut self) -> Result<(Counters, Time)> {
        // Within one second the time has been kept already, and one statement answers all.
        if let Some(sql) = self.connection.dialect().counters_and_times
            && let Some(row) = self.row(sql, &[])?
        {
            let latest = row.integer(4)?;
            let clock = row.integer(5)?;
            if clock <= latest {
                let counters = Counters::in_row(&row)?;
                return Ok((counters, counters.horizon_at(latest)));
            }
        }
        let clock = self.clock_time()?;
        let latest = self.connection.latest_time()?;
        if clock > latest {
            self.connection.keep_time(clock)?;
        }
        let counters = self.counters()?;
        Ok((counters, counters.horizon_at(clock.max(latest))))
    }

    /// The time that changes are stamped with, if that lies in the future.
    pub fn time_ahead_of_clock(&mut self) -> Result<Option<Time>> {
        let reached = self
            .connection
            .latest_time()?
            .max(self.counters()?.datestamp);
        Ok((reached > self.clock_time()? + TOLERANCE).then_some(reached))
    }
}
