//! What all orders have in common: finding their work, and making changed decisions hold.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::access::{self, AccessFacts, Admission, Caller, Policy, Rule, View};
use crate::base::clock::Clock;
use crate::catalogue::{Result, Session, WorkEntry};
use crate::formats::Publisher;
use crate::sync::{FactFinder, WorkPackages, part_blocks};
use crate::work::{Decisions, FileKey, Terms, Work, WorkId, id};

/// `name` is an ID, an OAI identifier, or the identifier from which an ID was made.
pub fn find_work(
    session: &mut Session,
    publisher: &Publisher,
    name: &str,
) -> Result<Option<WorkEntry>> {
    let mut ids = vec![WorkId::parse(&id::from_text(name))];
    ids.push(session.work_with_oai_identifier(name)?);
    ids.push(publisher.id_in(name).and_then(WorkId::parse));
    for id in ids.into_iter().flatten() {
        if let Some(entry) = session.entry(&id)? {
            return Ok(Some(entry));
        }
    }
    Ok(None)
}

/// With what the work has yet to take over from its former IDs.
pub(super) fn decisions_of(session: &mut Session, entry: &WorkEntry) -> Result<Decisions> {
    let packages = session.packages_of(&entry.id)?;
    session.decisions_with_inherited(entry, &packages)
}

/// A view that numbers the pages as the reader does. For a withheld work, that is as if it were open.
pub(super) fn numbered_view(entry: &WorkEntry, work: Arc<Work>, policy: &Policy) -> View {
    let now = Clock::system().now();
    let rule = Rule::new(&entry.facts, policy);
    let admission = access::admit(&rule, now, Caller::PRIVILEGED).filter(Admission::passes);
    let as_if_open = || access::admit(&Rule::default(), now, Caller::PUBLIC);
    admission
        .or_else(as_if_open)
        .unwrap_or_else(Admission::for_caches)
        .view(work)
}

pub(super) fn store(session: &mut Session, id: &WorkId, mut decisions: Decisions) -> Result<()> {
    decisions.changes += 1;
    session.keep_decisions(id, &decisions)
}

/// For a work in which something is about to be undone. What its former IDs still have would otherwise close it,
/// or catch it again under a further ID. Returns the other works that this bears on.
pub(super) fn release_from_former_ids(
    session: &mut Session,
    id: &WorkId,
    decisions: &Decisions,
) -> Result<Vec<WorkId>> {
    let mut reached = Vec::new();
    for former_id in decisions.taken_over.keys() {
        if session.has_package(former_id)? {
            continue;
        }
        let mut former = session.decisions(former_id)?;
        former.aliases.clear();
        session.keep_decisions(former_id, &former)?;
        session.forget_marks_shared_with(former_id, id)?;

        reached.push(former_id.clone());
    }
    Ok(reached)
}

/// The keys of the files that a work's published package has now.
fn present_files(session: &mut Session, id: &WorkId) -> Result<Vec<FileKey>> {
    let Some(package) = session.packages_of(id)?.into_iter().next() else {
        return Ok(Vec::new());
    };
    let content = session.stored_work(package.content)?.unwrap_or_default();
    let mut keys = package.keys_as_file();
    for (key, _) in part_blocks::file_keys(&package, &content) {
        keys.push(key);
    }
    for file in &content.files {
        keys.push(Terms::listing_digest(id, &file.path));
    }
    Ok(keys)
}

/// Makes room for `note_blocked_files` after a work's blocks have narrowed. Returns the other works that this bears on.
///
/// Nothing says to which block a file of an earlier package belongs, so those stay closed until the last block is lifted.
pub(super) fn forget_blocked_files(
    session: &mut Session,
    id: &WorkId,
    decisions: &Decisions,
) -> Result<Vec<WorkId>> {
    if decisions.blocks.is_empty() {
        return session.forget_blocked_files(id);
    }
    let present = present_files(session, id)?;
    session.forget_blocked_files_among(id, &present)
}

/// For a work in which a part is unblocked. Its former IDs let go of the files that it has, and keep all others,
/// because it may be another work that only came to lie in their place.
pub(super) fn release_files_from_former_ids(
    session: &mut Session,
    id: &WorkId,
    decisions: &Decisions,
) -> Result<Vec<WorkId>> {
    let present = present_files(session, id)?;
    let mut reached = Vec::new();
    for former_id in decisions.taken_over.keys() {
        if !session.has_package(former_id)? {
            reached.extend(session.forget_blocked_files_among(former_id, &present)?);
        }
    }
    Ok(reached)
}

/// Stores which files the blocks of a work's parts close now. Returns the other works that list those.
pub(super) fn note_blocked_files(
    session: &mut Session,
    policy: &Policy,
    id: &WorkId,
) -> Result<Vec<WorkId>> {
    let mut finder = FactFinder::new(session, policy)?;
    let work = finder.work_packages(id)?;
    let Some(package) = work.packages.first() else {
        return Ok(Vec::new());
    };
    if work.decisions.blocks.is_empty() {
        return Ok(Vec::new());
    }
    let parts = finder.facts(&work)?.blocked_parts;
    let content = session.stored_work(package.content)?.unwrap_or_default();
    session.add_blocked_files(
        id,
        &part_blocks::closed_file_keys(package, &content, &parts),
    )
}

/// Brings the entries of these works, and of all that depend on them, in line with the stored decisions.
pub(super) fn carry_out(
    session: &mut Session,
    policy: &Policy,
    ids: &BTreeSet<WorkId>,
) -> Result<()> {
    let reached = session.reached_by_decisions(ids)?;
    let mut finder = FactFinder::new(session, policy)?;
    for id in &reached {
        let mut work = finder.work_packages(id)?;
        if finder.forget_lapsed_statements(&mut work)? {
            finder.session.keep_decisions(id, &work.decisions)?;
        }
        let facts = finder.facts(&work)?;
        finder
            .session
            .revise_entry(id, |entry| revise(entry, &work, facts))?;
    }
    Ok(())
}

fn revise(entry: &mut WorkEntry, work: &WorkPackages, facts: AccessFacts) {
    // A sync may have stored what it has not published yet, and the new facts then do not fit the published content.
    let is_as_published = work.packages.first().and_then(|package| package.content)
        == entry.content
        && facts.taken_down == entry.facts.taken_down
        && facts.blocked_wholes == entry.facts.blocked_wholes;
    if is_as_published {
        entry.facts = facts;
    } else {
        entry.facts.awaits_publishing = true;
    }
    if entry.amendments.title != work.decisions.title {
        entry.forget_indexed_words();
    }
    entry.amendments.follow(&work.decisions);
    entry.aliases.clone_from(&work.decisions.aliases);
}
