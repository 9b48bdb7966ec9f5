//! Grants.

use super::Session;
use super::error::Result;
use super::journal::{Action, Order};
use super::sql::connection::{Row, args};
use crate::base::clock::Time;
use crate::work::WorkId;

/// Leave to open one work on demand, until it expires.
pub struct Grant {
    pub digest: String,
    pub work_id: WorkId,
    pub expires: Time,
}

impl Session {
    pub fn grant(&mut self, grant: &Grant, order: &Order) -> Result<()> {
        self.write(|session, counters| {
            counters.grants = counters.revision;
            session.run(
                "INSERT INTO grants VALUES ($1, $2, $3)",
                args![&grant.digest, &grant.work_id, grant.expires],
            )?;
            let mut entry = session.entry_of_order(order, Action::Grant, &grant.work_id)?;
            entry.expires = grant.expires;
            session.add_to_journal(counters, &entry)
        })
    }

    /// Cancels all of a work's grants, and returns how many were still good.
    pub fn revoke(&mut self, id: &WorkId, order: &Order) -> Result<usize> {
        self.write(|session, counters| {
            counters.grants = counters.revision;
            let now = session.clock.now();
            let cancelled = session.changed_rows(
                "DELETE FROM grants WHERE work_id = $1 AND expires > $2",
                args![id, now],
            )?;
            if cancelled > 0 {
                session.log(counters, order, Action::Revoke, id)?;
            }
            Ok(cancelled as usize)
        })
    }

    /// Those that have not expired.
    pub fn grants(&mut self) -> Result<Vec<Grant>> {
        let now = self.clock.now();
        let rows = self.rows(
            "SELECT digest, work_id, expires FROM grants WHERE expires > $1 ORDER BY expires",
            args![now],
        )?;
        let grant = |row: &Row| {
            Ok(Grant {
                digest: row.text(0)?.into(),
                work_id: row.work_id(1)?,
                expires: row.integer(2)?,
            })
        };
        rows.iter().map(grant).collect()
    }
}
