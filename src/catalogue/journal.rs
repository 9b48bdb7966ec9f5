//! The journal: every order of the archivist, and every change of a work's state.

use std::collections::HashMap;

use super::error::{Error, Result};
use super::keys::Revision;
use super::sql::connection::{Row, Value, args, json};
use super::{Counters, Session, WorkEntry};
use crate::access::{AccessFacts, Policy, Rule, WorkState};
use crate::base::clock::Time;
use crate::base::vocabulary::vocabulary;
use crate::work::{WorkId, sparse};

/// A dry run tells the resulting facts for so many entries. A spreadsheet may make ten thousand.
pub const FORESEEN_ENTRIES: usize = 200;

/// The actor of what no order has caused.
pub(super) const GATEWAY: &str = "metsgate";

vocabulary! {
    /// What an entry of the journal tells of. All but `Change` are orders.
    pub enum Action {
        Block = "block",
        Unblock = "unblock",
        Grant = "grant",
        Revoke = "revoke",
        Set = "set",
        Unset = "unset",
        Change = "change",
    }
}

/// Who orders something, and why.
#[derive(Clone)]
pub struct Order<'a> {
    pub actor: String,
    pub reason: String,
    /// Nothing of it is kept.
    pub is_dry_run: bool,
    /// By this the journal tells the works' states.
    pub policy: &'a Policy,
}

impl<'a> Order<'a> {
    #[cfg(test)]
    pub fn in_test(policy: &'a Policy) -> Self {
        Self {
            actor: "test".into(),
            reason: String::new(),
            is_dry_run: false,
            policy,
        }
    }

    pub fn because(&self, reason: String) -> Order<'a> {
        Self {
            reason,
            ..self.clone()
        }
    }
}

/// An entry of the journal.
#[derive(Default)]
pub struct JournalEntry {
    pub at: Time,
    pub action: Action,
    pub work_id: WorkId,
    pub reason: String,
    /// Of a grant; else 0.
    pub expires: Time,
    pub details: JournalDetails,
    /// The facts that the work would have. Only the first entries of a dry run have them, and they are not stored.
    pub facts_afterwards: Option<Box<AccessFacts>>,
}

impl JournalEntry {
    /// Its arguments without the digests of statements, which say nothing to a reader.
    pub fn options(&self) -> &[String] {
        let arguments = &self.details.arguments;
        let digests = arguments.iter().position(|word| word == "--replaces");
        &arguments[..digests.unwrap_or(arguments.len())]
    }
}

sparse! {
    /// What formats 1 and 2 did not note.
    pub struct JournalDetails {
        /// A work that is not in the archive has no state.
        pub before: Option<WorkState>,
        pub after: Option<WorkState>,
        pub actor: Option<String>,
        /// What follows the ID in the command that gives the same order. For a change, the order that caused it.
        pub arguments: Vec<String>,
        /// The number of the grant that was made.
        pub grant: Option<u32>,
    }
}

impl WorkEntry {
    /// It is `None` for a work that is not in the archive.
    pub fn state(&self, policy: &Policy, now: Time) -> Option<WorkState> {
        self.state_under(&Rule::new(&self.facts, policy), now)
    }

    pub fn state_under(&self, rule: &Rule, now: Time) -> Option<WorkState> {
        match self.content {
            None => None,
            Some(_) if self.unreadable => Some(WorkState::Failed),
            Some(_) => Some(rule.state(now)),
        }
    }

    /// The state that the journal last gave. Formats 1 and 2 noted none, so there it follows from what was published.
    pub fn last_state(&self, policy: &Policy, now: Time) -> Option<WorkState> {
        if self.noted_state.is_some() || self.content.is_none() {
            return self.noted_state;
        }
        match self.published {
            _ if self.unreadable => Some(WorkState::Failed),
            Some(barriers) if barriers.is_open() => Some(WorkState::Open),
            Some(_) => Some(WorkState::Restricted),
            None if policy.hide_restricted => self.state(policy, now),
            None => Some(WorkState::Withheld),
        }
    }
}

fn journal_entry(row: &Row) -> Result<JournalEntry> {
    Ok(JournalEntry {
        at: row.integer(0)?,
        action: row.word(1, Action::by_word)?,
        work_id: row.work_id(2)?,
        reason: row.text(3)?.into(),
        expires: row.integer(4)?,
        details: row.json(5)?,
        facts_afterwards: None,
    })
}

/// The orders that were given together, by the work that each names.
struct GivenOrders(HashMap<WorkId, Action>);

impl GivenOrders {
    /// The command and ID of the order that has reached `work`. Of several, only one for a whole of it can be told.
    fn cause_for(&self, work: &WorkEntry) -> Vec<String> {
        let cause = if self.0.len() == 1 {
            self.0.iter().next()
        } else {
            let wholes = work.facts.wholes.iter().map(|whole| &whole.id);
            wholes
                .chain(&work.facts.blocked_wholes)
                .find_map(|id| self.0.get_key_value(id))
        };
        match cause {
            Some((id, action)) => vec![action.word().into(), id.to_string()],
            None => Vec::new(),
        }
    }
}

impl Session {
    /// Does all of `act` or none of it. Returns what that has added to the journal, with each change of state that follows.
    pub fn give_order<T, E: From<Error>>(
        &mut self,
        order: &Order,
        act: impl FnOnce(&mut Self) -> std::result::Result<T, E>,
    ) -> std::result::Result<(T, Vec<JournalEntry>), E> {
        self.all_or_nothing(!order.is_dry_run, |session| {
            let start = session.counters()?.revision;
            let value = act(session)?;
            session.note_changes_of_state(start, order)?;
            let mut added =
                session.journal_where("revision > $1 ORDER BY revision", args![start])?;
            if order.is_dry_run {
                for entry in added.iter_mut().take(FORESEEN_ENTRIES) {
                    let work = session.entry(&entry.work_id)?;
                    entry.facts_afterwards = work.map(|work| work.facts.into());
                }
            }
            Ok((value, added))
        })
    }

    /// For the works that an order has reached besides its own, such as the volumes of a whole.
    fn note_changes_of_state(&mut self, since: Revision, order: &Order) -> Result<()> {
        let now = self.clock.now();
        let mut given = GivenOrders(HashMap::new());
        for entry in self.journal_where("revision > $1 ORDER BY revision", args![since])? {
            given.0.insert(entry.work_id, entry.action);
        }
        let mut revision = since;
        loop {
            let changed = self.entries_after(revision)?;
            let Some(last) = changed.last() else {
                return Ok(());
            };
            revision = last.revision;
            for stored in changed {
                let entry = stored.parse()?;
                let has_changed =
                    entry.state(order.policy, now) != entry.last_state(order.policy, now);
                // What a sharer's state will be shows only when it is published.
                if has_changed && !entry.facts.awaits_publishing {
                    self.log_order(order, Action::Change, &entry.id, given.cause_for(&entry))?;
                }
            }
        }
    }

    /// Enters an order that has been carried out. `arguments` are as in `JournalDetails`.
    pub fn log_order(
        &mut self,
        order: &Order,
        action: Action,
        id: &WorkId,
        arguments: Vec<String>,
    ) -> Result<()> {
        self.write(|session, counters| {
            let mut entry = session.entry_of_order(order, action, id)?;
            entry.details.arguments = arguments;
            session.add_to_journal(counters, &entry)
        })
    }

    /// The same within a write.
    pub(super) fn log(
        &mut self,
        counters: &mut Counters,
        order: &Order,
        action: Action,
        id: &WorkId,
    ) -> Result<()> {
        let entry = self.entry_of_order(order, action, id)?;
        self.add_to_journal(counters, &entry)
    }

    /// The work's present state counts as noted afterwards, so that publishing does not enter the change again.
    pub(super) fn entry_of_order(
        &mut self,
        order: &Order,
        action: Action,
        id: &WorkId,
    ) -> Result<JournalEntry> {
        let now = self.clock.now();
        let mut details = JournalDetails {
            actor: Some(order.actor.clone()),
            ..JournalDetails::default()
        };
        if let Some(mut work) = self.entry(id)? {
            details.before = work.last_state(order.policy, now);
            details.after = if work.facts.awaits_publishing {
                details.before
            } else {
                work.state(order.policy, now)
            };
            if work.noted_state != details.after {
                work.noted_state = details.after;
                let sql = "UPDATE works SET entry = $1 WHERE id = $2";
                self.run(sql, args![&json(&work)?, id])?;
            }
        }
        Ok(JournalEntry {
            at: now,
            action,
            work_id: id.clone(),
            reason: order.reason.clone(),
            expires: 0,
            details,
            facts_afterwards: None,
        })
    }

    pub(super) fn add_to_journal(
        &mut self,
        counters: &mut Counters,
        entry: &JournalEntry,
    ) -> Result<()> {
        counters.revision.advance();
        let details = json(&entry.details)?;
        let values = args![
            counters.revision,
            entry.at,
            entry.action.word(),
            &entry.work_id,
            &entry.reason,
            entry.expires,
            &details
        ];
        self.run(
            "INSERT INTO journal VALUES ($1, $2, $3, $4, $5, $6, $7)",
            values,
        )?;
        Ok(())
    }

    /// `selection` has the condition and the order.
    fn journal_where(&mut self, selection: &str, values: &[Value]) -> Result<Vec<JournalEntry>> {
        let sql = format!(
            "SELECT at, action, work_id, reason, expires, details FROM journal WHERE {selection}"
        );
        self.rows(&sql, values)?.iter().map(journal_entry).collect()
    }

    /// The orders from a time on, oldest first.
    pub fn orders_since(&mut self, time: Time) -> Result<Vec<JournalEntry>> {
        self.journal_where(
            "action <> 'change' AND at >= $1 ORDER BY revision",
            args![time],
        )
    }

    /// Newest first.
    pub fn latest_orders(&mut self, most: usize) -> Result<Vec<JournalEntry>> {
        self.journal_where(
            "action <> 'change' ORDER BY revision DESC LIMIT $1",
            args![most],
        )
    }

    /// All that has happened to one work, oldest first.
    pub fn history(&mut self, id: &WorkId) -> Result<Vec<JournalEntry>> {
        self.journal_where("work_id = $1 ORDER BY revision", args![id])
    }
}
