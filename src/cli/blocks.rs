//! `block` and `unblock`, for a whole work or for a part of it.

use super::console::{CommandResult, Error, say};
use super::decisions::{ChangeArguments, refusal, say_report};
use super::orders::{entry_named, open_for_order, order_of};

use crate::catalogue::{BlockChange, Order, Session, WorkEntry};
use crate::config::Config;
use crate::decide::{self, NamedPart, OrderReport, WorkBlockReport};
use crate::work::WorkId;

#[derive(clap::Args)]
pub struct BlockArguments {
    /// The work's ID or OAI identifier
    id: String,
    /// Only these pages, by their position from 1 and not by their printed numbers: 3, 3-5 or 3-5,9
    #[arg(long, value_name = "PAGES")]
    pages: Vec<String>,
    /// Only this file, by what follows /files/ in its address; may be repeated
    #[arg(long, value_name = "PATH")]
    file: Vec<String>,
    /// Only the captures whose URL begins so; may be repeated
    #[arg(long, value_name = "PREFIX")]
    url: Vec<String>,
    #[command(flatten)]
    change: ChangeArguments,
}

impl BlockArguments {
    fn parts(&self) -> Vec<NamedPart> {
        let pages = self.pages.iter().cloned().map(NamedPart::Pages);
        let files = self.file.iter().cloned().map(NamedPart::File);
        pages
            .chain(files)
            .chain(self.url.iter().cloned().map(NamedPart::Url))
            .collect()
    }
}

pub fn set_blocked(config: &Config, arguments: &BlockArguments, blocked: bool) -> CommandResult {
    let mut session = open_for_order(config)?;
    let entry = entry_named(config, &mut session, &arguments.id)?;
    let change = &arguments.change;
    let order = order_of(config, change.reason.as_deref(), change.dry_run);
    let parts = arguments.parts();
    if parts.is_empty() {
        return set_work_blocked(&mut session, &order, &entry, blocked);
    }
    let report = if blocked {
        decide::block(&mut session, config, &order, &entry, &parts)
    } else {
        decide::unblock(&mut session, &order, &entry, &parts)
    };
    say_report(
        &report.map_err(|error| refusal(error, None))?,
        order.is_dry_run,
    );
    Ok(())
}

fn set_work_blocked(
    session: &mut Session,
    order: &Order,
    entry: &WorkEntry,
    blocked: bool,
) -> CommandResult {
    let WorkBlockReport {
        change,
        entries,
        notes,
        still_down,
    } = decide::set_work_blocked(session, order, entry, blocked)?;
    if order.is_dry_run {
        let notes = Vec::new();
        say_report(&OrderReport { entries, notes }, true);
    } else {
        let id = &entry.id;
        if blocked {
            say_blocked(id, &change);
        } else {
            say_unblocked(id, &change, still_down.is_some());
        }
        say_reach(change, blocked);
    }
    for note in notes {
        if blocked {
            eprintln!("{note}");
        } else {
            say(note);
        }
    }
    match still_down {
        Some(cause) => Err(Error::Refused(cause)),
        None => Ok(()),
    }
}

fn say_blocked(id: &WorkId, change: &BlockChange) {
    if change.is_new {
        say(format!(
            "Blocked {id}. Browsers may keep what they have for five minutes, and the DFG-Viewer its METS for a day."
        ));
    } else {
        say(format!("{id} was blocked already."));
    }
}

fn say_unblocked(id: &WorkId, change: &BlockChange, is_down_with_whole: bool) {
    say(match (change.is_new, is_down_with_whole) {
        (true, false) => format!("Unblocked {id}. Its own rule applies again."),
        (true, true) => format!("Lifted the block that {id} had of its own."),
        (false, true) => format!("{id} has no block of its own."),
        (false, false) => format!(
            "{id} was not blocked. To lift the block of a part, name that with --pages, --file or --url."
        ),
    });
}

/// Names the other works that the order bears on.
fn say_reach(change: BlockChange, blocked: bool) {
    let BlockChange {
        is_new: _,
        successors,
        volumes,
        weakened,
        still_holding,
    } = change;
    if !successors.is_empty() {
        say(format!(
            "Also unblocked under its later IDs: {}.",
            Vec::from_iter(successors).join(", ")
        ));
    }
    if !volumes.is_empty() {
        let done = if blocked {
            "Taken down with it"
        } else {
            "Released with it"
        };
        say(format!("{done}: {}.", Vec::from_iter(volumes).join(", ")));
    }
    for former in weakened {
        say(format!(
            "It was taken for the blocked {former}. If that is another work, run `metsgate block {former}` again."
        ));
    }
    for former in still_holding {
        say(format!(
            "Some volumes are still down with its former ID. `metsgate unblock {former}` releases those."
        ));
    }
}
