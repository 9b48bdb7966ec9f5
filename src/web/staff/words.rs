//! How the desk words states, orders and times.

use crate::access::WorkState;
use crate::base::clock::{self, Time};
use crate::base::finding::Level;
use crate::base::links;
use crate::catalogue::{Action, JournalEntry};
use crate::sync::status::Status;
use crate::web::pages::Frame;

impl Frame {
    pub(super) fn state(&self, state: &WorkState) -> &'static str {
        self.t(match state {
            WorkState::Open => "desk-state-open",
            WorkState::Restricted => "desk-state-restricted",
            WorkState::Withheld => "desk-state-withheld",
            WorkState::Failed => "desk-state-failed",
        })
    }

    pub(super) fn level(&self, level: &Level) -> &'static str {
        self.t(match level {
            Level::Error => "desk-level-error",
            Level::Warning => "desk-level-warning",
            Level::Note => "desk-level-note",
        })
    }

    /// In the archive's zone.
    pub(super) fn time(&self, time: &Time) -> String {
        let local = clock::utc(*time).with_timezone(&self.config().policy.timezone);
        local.format(self.t("time-pattern")).to_string()
    }

    pub(super) fn work_url(&self, id: &str) -> String {
        format!("{}/works/{}", self.root(), links::encode(id))
    }

    /// The token for a form, if the visitor has signed in.
    pub(super) fn form_token(&self) -> Option<&str> {
        self.signed_in.as_ref()?.form_token.as_deref()
    }

    /// As in "withheld → open".
    pub(super) fn change_of_state(&self, entry: &JournalEntry) -> String {
        let word = |state: Option<WorkState>| match state {
            Some(state) => self.state(&state),
            None => self.t("desk-state-absent"),
        };
        let details = &entry.details;
        match (details.before, details.after) {
            (None, None) => String::new(),
            (before, after) if before == after => word(after).into(),
            (before, after) => format!("{} → {}", word(before), word(after)),
        }
    }

    /// What was ordered, without the options that it had.
    pub(super) fn order(&self, entry: &JournalEntry) -> String {
        let key = match entry.action {
            Action::Grant if entry.options().is_empty() => "desk-order-grant",
            Action::Grant => "desk-order-preview",
            Action::Block => "desk-order-block",
            Action::Unblock => "desk-order-unblock",
            Action::Revoke => "desk-order-revoke",
            Action::Set => "desk-order-set",
            Action::Unset => "desk-order-unset",
            Action::Change => "desk-order-change",
        };
        self.language
            .format(key, [("date", self.time(&entry.expires).into())])
    }

    /// Why a package has its state. A finding is in English.
    pub(super) fn reason(&self, status: &Status, now: Time) -> String {
        let mut errors = status
            .findings
            .iter()
            .filter(|finding| finding.level == Level::Error);
        match (&status.verdict, errors.next()) {
            (_, Some(error)) if status.state == WorkState::Failed => {
                format!("{}: {}.", error.place(), error.cause)
            }
            (Some(rule), _) => rule.explain(now, self.language),
            (None, _) => String::new(),
        }
    }
}

/// The options of an order, as in `rule Free`. Those of a grant are told in words.
pub fn options_of(entry: &JournalEntry) -> String {
    if entry.action == Action::Grant {
        return String::new();
    }
    let words = entry.options().iter();
    Vec::from_iter(words.map(|word| word.strip_prefix("--").unwrap_or(word))).join(" ")
}
