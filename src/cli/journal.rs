//! `journal` and `history`, which tell what has happened.

use std::borrow::Cow;

use serde::Serialize;

use super::console::{CommandResult, Error, open_catalogue, say, say_json};
use super::orders::entry_named;
use crate::access::{self, WorkState};
use crate::base::clock::{self, Time};
use crate::base::text::printable;
use crate::catalogue::{Action, JournalEntry};
use crate::config::Config;

/// An element of `history --json`.
#[derive(Serialize)]
struct Event<'a> {
    time: String,
    event: Action,
    before: Option<WorkState>,
    after: Option<WorkState>,
    actor: Option<&'a str>,
    reason: &'a str,
    /// The options of an order, or the order that caused a change.
    what: String,
}

/// A word as a POSIX shell reads it.
fn quoted(word: &str) -> Cow<'_, str> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./:,=@%+".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', "'\\''")).into()
    }
}

/// A value that begins with a hyphen would be taken for an option, unless it is joined to its own.
fn shell_words(arguments: &[String]) -> String {
    let mut line = String::new();
    let mut awaits_value = false;
    for argument in arguments {
        let is_joined = awaits_value && argument.starts_with('-');
        if !line.is_empty() {
            line.push(if is_joined { '=' } else { ' ' });
        }
        line.push_str(&quoted(argument));
        awaits_value = !awaits_value && argument.starts_with("--");
    }
    line
}

/// What an order said besides its ID, for a reader.
pub fn options_of(entry: &JournalEntry) -> String {
    if entry.expires != 0 {
        let until = format!("until {}", clock::iso(entry.expires));
        return [&[until], entry.options()].concat().join(" ");
    }
    printable(&shell_words(entry.options())).into()
}

/// As in "withheld → open".
pub fn change_of(entry: &JournalEntry) -> String {
    let word = |state: Option<WorkState>| state.map_or("-", WorkState::word);
    let details = &entry.details;
    if details.before == details.after {
        word(details.after).into()
    } else {
        format!("{} → {}", word(details.before), word(details.after))
    }
}

/// The command that gives the order again.
fn command_of(entry: &JournalEntry) -> String {
    let mut arguments = entry.details.arguments.clone();
    if !entry.reason.is_empty() {
        arguments.extend(["--reason".to_owned(), entry.reason.clone()]);
    }
    let action = entry.action;
    let id = quoted(&entry.work_id);
    let arguments = shell_words(&arguments);
    let command = match action {
        Action::Grant => format!(
            "# {id} had a grant {}, which cannot be made again.",
            options_of(entry)
        ),
        Action::Unset => format!("metsgate {action} {id} {arguments}"),
        _ if id.starts_with('-') => format!("metsgate {action} {arguments} -- {id}"),
        _ => format!("metsgate {action} {id} {arguments}"),
    };
    command.trim_end().into()
}

fn start_of(day: &str, config: &Config) -> Result<Time, Error> {
    match access::date::parse(day, config.policy.timezone) {
        Ok(period) => Ok(period.start.time),
        Err(cause) => Err(Error::Usage(format!(
            "--since {day:?} cannot be used: {cause}. Write it as in 2030-12-31."
        ))),
    }
}

pub fn journal(config: &Config, since: Option<&str>, as_script: bool) -> CommandResult {
    let start = since.map_or(Ok(Time::MIN), |day| start_of(day, config))?;
    let orders = open_catalogue(config)?.orders_since(start)?;
    if as_script {
        for order in &orders {
            say(command_of(order));
        }
        return Ok(());
    }
    for order in orders.iter().rev() {
        let subject = format!("{} {}", order.work_id, options_of(order));
        let time = clock::iso(order.at);
        let line = format!(
            "{time}  {:7} {}  {}",
            order.action,
            subject.trim_end(),
            order.reason
        );
        say(line.trim_end());
    }
    Ok(())
}

pub fn history(config: &Config, name: &str, json: bool) -> CommandResult {
    let mut session = open_catalogue(config)?;
    let work = entry_named(config, &mut session, name)?;
    let id = &work.id;
    let entries = session.history(id)?;
    if json {
        let events = entries.iter().map(|entry| Event {
            time: clock::iso(entry.at),
            event: entry.action,
            before: entry.details.before,
            after: entry.details.after,
            actor: entry.details.actor.as_deref(),
            reason: &entry.reason,
            what: options_of(entry),
        });
        say_json(&Vec::from_iter(events));
        return Ok(());
    }
    if entries.is_empty() {
        say(format!(
            "Nothing has happened to {id} since this version began to note it."
        ));
    }
    for entry in &entries {
        say_event(entry);
    }
    // A block changes nothing in a volume that was withheld already or came later, so it is not among its entries.
    for whole in &work.facts.blocked_wholes {
        say(format!("{id} is down with its whole {whole}."));
        let of_whole = session.history(whole)?;
        let is_block_of_work = |entry: &&JournalEntry| {
            entry.action == Action::Block && entry.details.arguments.is_empty()
        };
        if let Some(block) = of_whole.iter().rfind(is_block_of_work) {
            say_event(block);
        }
    }
    Ok(())
}

fn say_event(entry: &JournalEntry) {
    let actor = entry.details.actor.as_deref().unwrap_or("-");
    let time = clock::iso(entry.at);
    let told = [options_of(entry), entry.reason.clone()].join("  ");
    let line = format!(
        "{time}  {:7}  {:23}  {actor:10}  {}",
        entry.action,
        change_of(entry),
        told.trim()
    );
    say(printable(line.trim_end()));
}
