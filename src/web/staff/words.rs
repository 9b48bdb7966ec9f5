//! How the desk words states, orders and times.

use crate::access::{Rule, WorkState};
use crate::base::clock::{self, Time};
use crate::base::finding::Level;
use crate::base::links;
use crate::catalogue::{Action, JournalEntry};
use crate::decide::DecisionField;
use crate::sync::status::Status;
use crate::web::pages::Frame;
use crate::web::pages::advice::titles_of;
use crate::work::Copying;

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

    /// What was ordered.
    pub(super) fn order(&self, entry: &JournalEntry) -> String {
        let key = match entry.action {
            Action::Grant if !entry.options().is_empty() => "desk-order-preview",
            action => message_of(action),
        };
        let number = entry.details.grant.map(|number| number.to_string());
        let date = self.time(&entry.expires);
        let arguments = [
            ("date", date.into()),
            ("number", number.unwrap_or_default().into()),
        ];
        let order = self.language.format(key, arguments);
        if entry.action == Action::Grant {
            return order;
        }
        if entry.action == Action::Change
            && let [command, id] = entry.options()
            && let Some(cause) = Action::by_word(command)
        {
            return format!(
                "{order} ({id}, {})",
                self.t(message_of(cause)).trim_end_matches(':')
            );
        }
        format!("{order} {}", self.options(entry))
    }

    pub(super) fn field(&self, field: &DecisionField) -> &'static str {
        self.t(match field {
            DecisionField::Rule => "desk-rule",
            DecisionField::Licence => "field-licence",
            DecisionField::Title => "desk-title",
            DecisionField::Language => "field-language",
            DecisionField::Copying => "desk-copying",
            DecisionField::Alias => "desk-alias",
            DecisionField::OaiIdentifier => "desk-oai-identifier",
        })
    }

    /// The words of the command, with each option under the name that its form has.
    fn options(&self, entry: &JournalEntry) -> String {
        let mut words = Vec::new();
        let mut is_value = false;
        for word in entry.options() {
            if is_value {
                words.push(format!("“{word}”"));
                is_value = false;
                continue;
            }
            is_value = word.starts_with("--");
            let name = match word.as_str() {
                "--pages" | "--alias-page" => self.t("desk-option-pages"),
                "--file" | "--alias-file" => self.t("desk-option-file"),
                "--grant" => self.t("desk-option-grant"),
                "--url" => "URL",
                other => DecisionField::by_name(other).map_or(other, |field| self.field(&field)),
            };
            words.push(name.into());
        }
        words.join(" ")
    }

    pub(super) fn copying(&self, mode: Copying) -> String {
        match mode {
            Copying::All => self.t("desk-copying-all").into(),
            Copying::View => self.t("desk-copying-view").into(),
            Copying::Share(percent) => self
                .language
                .format("desk-copying-share", [("percent", percent.into())]),
        }
    }

    /// Who may open a work, and why.
    pub(super) fn verdict(&self, rule: &Rule, now: Time) -> String {
        let mut verdict = rule.explain(now, self.language);
        let audiences = rule.barriers(now).unwrap_or_default().audiences;
        if !audiences.is_empty() {
            let titles = titles_of(audiences, &self.config().audience_titles, self.language);
            let named = self
                .language
                .format("advice-outside-audience", [("name", titles.into())]);
            verdict = format!("{verdict} {named}");
        }
        verdict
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
            (Some(rule), _) => self.verdict(rule, now),
            (None, _) => String::new(),
        }
    }
}

fn message_of(action: Action) -> &'static str {
    match action {
        Action::Grant => "desk-order-grant",
        Action::Block => "desk-order-block",
        Action::Unblock => "desk-order-unblock",
        Action::Revoke => "desk-order-revoke",
        Action::Set => "desk-order-set",
        Action::Unset => "desk-order-unset",
        Action::Change => "desk-order-change",
    }
}
