//! Grants and previews.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use super::error::Result;
use super::journal::{Action, JournalEntry, Order};
use super::sql::connection::{Row, Value, args};
use super::{Counters, Session};
use crate::base::clock::Time;
use crate::work::WorkId;

/// A grant's place among all that its work has ever had, from 1.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct GrantNumber(u32);

impl FromStr for GrantNumber {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

impl fmt::Display for GrantNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl From<GrantNumber> for Value<'_> {
    fn from(number: GrantNumber) -> Self {
        i64::from(number.0).into()
    }
}

/// Leave to open one work, until it expires.
#[derive(Clone)]
pub struct Grant {
    pub digest: String,
    pub work_id: WorkId,
    pub number: GrantNumber,
    pub expires: Time,
    /// It opens the work whatever its rule is. Any other grant only passes the rule on Demand.
    pub is_preview: bool,
}

impl Grant {
    /// The entry that made it, among its work's history. Formats 1 and 2 noted no numbers, so there its end tells.
    pub fn order_in<'h>(&self, history: &'h [JournalEntry]) -> Option<&'h JournalEntry> {
        history.iter().find(|entry| {
            entry.expires == self.expires
                && entry
                    .details
                    .grant
                    .is_none_or(|number| number == self.number.0)
        })
    }
}

fn grant_of(row: &Row) -> Result<Grant> {
    Ok(Grant {
        digest: row.text(0)?.into(),
        work_id: row.work_id(1)?,
        expires: row.integer(2)?,
        number: GrantNumber(row.integer(3)? as u32),
        is_preview: row.integer(4)? != 0,
    })
}

impl Session {
    /// The journal keeps every grant, so no number is given twice.
    pub fn next_grant_number(&mut self, id: &WorkId) -> Result<GrantNumber> {
        let sql = "SELECT count(*) FROM journal WHERE work_id = $1 AND action = 'grant'";
        Ok(GrantNumber(self.integer(sql, args![id])? as u32 + 1))
    }

    pub fn grant(&mut self, grant: &Grant, order: &Order) -> Result<()> {
        let Grant {
            digest,
            work_id,
            number,
            expires,
            is_preview,
        } = grant;
        self.write(|session, counters| {
            counters.grants = counters.revision;
            session.run(
                "INSERT INTO grants VALUES ($1, $2, $3, $4, $5)",
                args![digest, work_id, *expires, *number, *is_preview],
            )?;
            let mut entry = session.entry_of_order(order, Action::Grant, work_id)?;
            entry.expires = *expires;
            entry.details.grant = Some(number.0);
            if *is_preview {
                entry.details.arguments.push("--preview".into());
            }
            session.add_to_journal(counters, &entry)
        })
    }

    /// Cancels one of a work's grants, or else all. Returns how many were still good.
    pub fn revoke(
        &mut self,
        id: &WorkId,
        only: Option<GrantNumber>,
        order: &Order,
    ) -> Result<usize> {
        self.write(|session, counters| {
            counters.grants = counters.revision;
            let now = session.clock.now();
            let cancelled = session.changed_rows(
                "DELETE FROM grants WHERE work_id = $1 AND expires > $2 AND (number = $3 OR $4 = 1)",
                args![id, now, only.unwrap_or(GrantNumber(0)), only.is_none()],
            )?;
            if cancelled > 0 {
                let mut entry = session.entry_of_order(order, Action::Revoke, id)?;
                if let Some(number) = only {
                    entry.details.arguments = vec!["--grant".into(), number.to_string()];
                }
                session.add_to_journal(counters, &entry)?;
            }
            Ok(cancelled as usize)
        })
    }

    /// For a block of a work or of a part. It ends the previews of that work, of its volumes, and of the works that list their files.
    pub fn end_previews_around(&mut self, id: &WorkId) -> Result<()> {
        if self
            .grants_where("is_preview = $2 LIMIT 1", true.into())?
            .is_empty()
        {
            return Ok(());
        }
        let mut reached = BTreeSet::from([id.clone()]);
        reached.extend(self.volumes_below(&reached)?);
        for id in reached.clone() {
            let packages = self.packages_of(&id)?;
            reached.extend(self.sharers(packages.iter())?);
        }
        self.write(|session, counters| {
            for id in &reached {
                session.end_previews_of(id, counters)?;
            }
            Ok(())
        })
    }

    pub(super) fn end_previews_of(&mut self, id: &WorkId, counters: &mut Counters) -> Result<()> {
        let sql = "DELETE FROM grants WHERE work_id = $1 AND is_preview = 1";
        if self.changed_rows(sql, args![id])? > 0 {
            counters.grants = counters.revision;
        }
        Ok(())
    }

    /// Those that have not expired.
    pub fn grants(&mut self) -> Result<Vec<Grant>> {
        self.grants_where("$2 = 1 ORDER BY expires", true.into())
    }

    /// The same for one work, oldest first.
    pub fn grants_to(&mut self, id: &WorkId) -> Result<Vec<Grant>> {
        self.grants_where("work_id = $2 ORDER BY number", id.into())
    }

    /// `selection` has a further condition on `$2`, and the order.
    fn grants_where(&mut self, selection: &str, value: Value) -> Result<Vec<Grant>> {
        let sql = format!(
            "SELECT digest, work_id, expires, number, is_preview FROM grants WHERE expires > $1 AND {selection}"
        );
        let rows = self.rows(&sql, &[self.clock.now().into(), value])?;
        rows.iter().map(grant_of).collect()
    }
}
