//! `block` and `unblock` for a whole work.

use crate::base::text::count;
use crate::catalogue::{BlockChange, JournalEntry, Order, Result, Session, WorkEntry};

/// What has come of either order.
pub struct WorkBlockReport {
    pub change: BlockChange,
    pub entries: Vec<JournalEntry>,
    /// What a block has not reached, or what stays blocked after an unblocking. They are whole sentences.
    pub notes: Vec<String>,
    /// Why the work is still down after it was unblocked.
    pub still_down: Option<String>,
}

pub fn set_work_blocked(
    session: &mut Session,
    order: &Order,
    entry: &WorkEntry,
    blocked: bool,
) -> Result<WorkBlockReport> {
    let id = &entry.id;
    let (change, entries) =
        session.give_order(order, |session| session.set_blocked(id, blocked, order))?;
    let mut report = WorkBlockReport {
        change,
        entries,
        notes: Vec::new(),
        still_down: None,
    };
    if blocked {
        report.notes = notes_on_copies(session, entry)?;
        return Ok(report);
    }
    let parts = session.decisions(id)?.blocks.len();
    if parts > 0 {
        let parts = count(parts, "part");
        report.notes.push(format!(
            "The block of {parts} stays. `metsgate unblock` lifts that with --pages, --file or --url."
        ));
    }
    report.still_down = entry.facts.blocked_wholes.first().map(|whole| {
        format!("{id} stays down with its whole. `metsgate unblock {whole}` lifts that.")
    });
    Ok(report)
}

fn notes_on_copies(session: &mut Session, entry: &WorkEntry) -> Result<Vec<String>> {
    let id = &entry.id;
    let mut notes = Vec::new();
    if entry.content.is_none() {
        notes.push(format!(
            "No package has the ID {id} now. If the work is here under another one, block that too."
        ));
    }
    // After a dry run the work itself is not blocked either.
    for other in session
        .possible_copies(id)?
        .into_iter()
        .filter(|other| other != id)
    {
        notes.push(format!(
            "{other} has one of its identifiers or lies in or beside its place, and is not blocked. If it is the same work, run `metsgate block {other}`."
        ));
    }
    Ok(notes)
}
