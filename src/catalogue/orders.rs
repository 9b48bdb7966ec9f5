//! Grants, and the journal of all the archivist's orders.

use super::error::Result;
use super::sql::connection::{Row, args};
use super::{Counters, Session};
use crate::base::clock::Time;
use crate::base::vocabulary::vocabulary;
use crate::work::WorkId;

/// Leave to open one work on demand, until it expires.
pub struct Grant {
    pub digest: String,
    pub work_id: WorkId,
    pub expires: Time,
}

vocabulary! {
    /// What an order does.
    pub enum Action {
        Block = "block",
        Unblock = "unblock",
        Grant = "grant",
        Revoke = "revoke",
    }
}

/// An entry of the journal.
pub struct JournalEntry {
    pub at: Time,
    pub action: Action,
    pub work_id: WorkId,
    pub reason: String,
    /// Of a grant; else 0.
    pub expires: Time,
}

impl Session {
    pub(super) fn log(
        &mut self,
        counters: &Counters,
        action: Action,
        id: &WorkId,
        reason: &str,
        expires: Time,
    ) -> Result<()> {
        let values = args![
            counters.revision,
            self.clock.now(),
            action.word(),
            id,
            reason,
            expires
        ];
        self.run(
            "INSERT INTO journal VALUES ($1, $2, $3, $4, $5, $6)",
            values,
        )
        .map(drop)
    }

    pub fn grant(&mut self, grant: &Grant, reason: &str) -> Result<()> {
        self.write(|session, counters| {
            counters.grants = counters.revision;
            session.run(
                "INSERT INTO grants VALUES ($1, $2, $3)",
                args![&grant.digest, &grant.work_id, grant.expires],
            )?;
            session.log(
                counters,
                Action::Grant,
                &grant.work_id,
                reason,
                grant.expires,
            )
        })
    }

    /// Cancels all of a work's grants, and returns how many were still good.
    pub fn revoke(&mut self, id: &WorkId, reason: &str) -> Result<usize> {
        self.write(|session, counters| {
            counters.grants = counters.revision;
            let now = session.clock.now();
            let cancelled = session.run(
                "DELETE FROM grants WHERE work_id = $1 AND expires > $2",
                args![id, now],
            )?;
            if cancelled > 0 {
                session.log(counters, Action::Revoke, id, reason, 0)?;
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

    /// Newest first.
    pub fn journal(&mut self) -> Result<Vec<JournalEntry>> {
        let rows = self.rows(
            "SELECT at, action, work_id, reason, expires FROM journal ORDER BY revision DESC",
            &[],
        )?;
        let order = |row: &Row| {
            Ok(JournalEntry {
                at: row.integer(0)?,
                action: row.word(1, Action::by_word)?,
                work_id: row.work_id(2)?,
                reason: row.text(3)?.into(),
                expires: row.integer(4)?,
            })
        };
        rows.iter().map(order).collect()
    }
}
