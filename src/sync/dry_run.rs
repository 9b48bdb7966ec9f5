//! `sync --dry-run`: syncs a copy of the catalogue, and says what became of each work there.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::Serialize;

use super::report::{SharedProgress, SyncReport};
use super::syncer::{SyncMode, Syncer};
use crate::access::{self, Caller, Policy, Rule, WorkState};
use crate::base::clock::{Clock, Time};
use crate::base::hash;
use crate::base::vocabulary::vocabulary;
use crate::catalogue::{
    Catalogue, RecordDigest, Result, Revision, SYNC_PATIENCE, ScratchFolder, Session, WorkEntry,
};
use crate::config::Config;
use crate::work::WorkId;

vocabulary! {
    /// What a sync would do to a work.
    pub enum Change {
        Differ = "change",
        Open = "open",
        Close = "close",
        Appear = "appear",
        Go = "go",
    }
}

/// One line of the list. Its fields are those of the JSON, where a work that is not there has the state `null`.
#[derive(Serialize)]
pub struct PlannedChange {
    pub id: WorkId,
    pub title: String,
    pub change: Change,
    pub before: Option<WorkState>,
    pub after: Option<WorkState>,
}

/// How much of a work the public gets, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Nothing,
    Description,
    /// With the number of closed parts.
    Content(std::cmp::Reverse<usize>),
}

/// A work that has a package, as it is published.
struct Standing {
    title: String,
    state: WorkState,
    reach: Reach,
    /// Digests of the paths that are closed to the public though the work is open.
    closed_files: BTreeSet<u64>,
    /// How many of the files that it lists can be had by anyone at all, and how many are never public.
    files: usize,
    private_files: usize,
    /// The digest of the record in each format.
    records: Vec<Option<RecordDigest>>,
    sets: u64,
}

impl Standing {
    /// It goes by what was published, since the settings of that time are not known.
    fn of(session: &mut Session, entry: &WorkEntry, policy: &Policy, now: Time) -> Result<Self> {
        let published = if entry.facts.is_taken_down() {
            None
        } else {
            entry.published
        };
        let (state, reach) = match published {
            Some(_) if entry.unreadable => (WorkState::Failed, Reach::Description),
            None if entry.unreadable => (WorkState::Failed, Reach::Nothing),
            Some(barriers) if barriers.is_open() => (
                WorkState::Open,
                Reach::Content(std::cmp::Reverse(entry.closures.len())),
            ),
            Some(_) => (WorkState::Restricted, Reach::Description),
            None if policy.hide_restricted
                && Rule::new(&entry.facts, policy).state(now) == WorkState::Restricted =>
            {
                (WorkState::Restricted, Reach::Nothing)
            }
            None => (WorkState::Withheld, Reach::Nothing),
        };
        let records = entry.records.iter().map(|record| record.digest).collect();
        let summary = session
            .packages_of(&entry.id)?
            .into_iter()
            .next()
            .unwrap_or_default()
            .summary;
        Ok(Self {
            title: entry.amendments.title.clone().unwrap_or(summary.title),
            state,
            reach,
            closed_files: closed_files(session, entry, policy, now)?,
            files: summary.terms.files,
            private_files: summary.terms.private_files,
            records,
            sets: hash::short(&Vec::from_iter(
                entry.sets_without_ddb().iter().map(|set| set.as_bytes()),
            )),
        })
    }

    /// For a work that is as open as before. If some files close and others open, the closing is what is said.
    fn change_of_files_to(&self, after: &Self) -> Option<Change> {
        let has_more_private = after.private_files > self.private_files && after.files < self.files;
        if has_more_private || !after.closed_files.is_subset(&self.closed_files) {
            Some(Change::Close)
        } else if after.closed_files.len() < self.closed_files.len() && after.files >= self.files {
            Some(Change::Open)
        } else {
            None
        }
    }

    fn change_to(&self, after: &Self) -> Option<Change> {
        let is_as_open = self.state == after.state && self.state != WorkState::Withheld;
        match after.reach.cmp(&self.reach) {
            std::cmp::Ordering::Equal
                if is_as_open && let Some(change) = self.change_of_files_to(after) =>
            {
                Some(change)
            }
            std::cmp::Ordering::Greater => Some(Change::Open),
            std::cmp::Ordering::Less => Some(Change::Close),
            std::cmp::Ordering::Equal => {
                // A format that an upgrade adds would make every work differ, and drown the ones that matter.
                let is_same = after.records.starts_with(&self.records)
                    && (self.sets, self.state) == (after.sets, after.state);
                (!is_same).then_some(Change::Differ)
            }
        }
    }
}

fn closed_files(
    session: &mut Session,
    entry: &WorkEntry,
    policy: &Policy,
    now: Time,
) -> Result<BTreeSet<u64>> {
    let admission = access::admit(&Rule::new(&entry.facts, policy), now, Caller::PUBLIC);
    let admission = admission.map(|admission| admission.among_volumes(entry.withholds_volumes));
    let Some(admission) =
        admission.filter(|admission| admission.passes() && !admission.opens_everything())
    else {
        return Ok(BTreeSet::new());
    };
    let Some(work) = session.stored_work(entry.content)?.map(Arc::new) else {
        return Ok(BTreeSet::new());
    };
    let view = admission.view(work.clone());
    let closed = work
        .files
        .iter_enumerated()
        .filter(|(index, _)| !view.opens(*index));
    Ok(closed
        .map(|(_, file)| hash::short(&[file.path.as_bytes()]))
        .collect())
}

fn standings(
    session: &mut Session,
    policy: &Policy,
    now: Time,
) -> Result<BTreeMap<WorkId, Standing>> {
    let mut all = BTreeMap::new();
    let mut revision = Revision::START;
    loop {
        let entries = session.entries_after(revision)?;
        let Some(last) = entries.last() else {
            return Ok(all);
        };
        revision = last.revision;
        for changed in entries {
            let entry = changed.parse()?;
            if entry.content.is_none() {
                continue;
            }
            all.insert(
                entry.id.clone(),
                Standing::of(session, &entry, policy, now)?,
            );
        }
    }
}

/// The works that would change, by ID, and the report that the sync would give.
pub fn dry_run(
    config: Arc<Config>,
    clock: Clock,
    allow_removals: bool,
    progress: SharedProgress,
) -> Result<(Vec<PlannedChange>, SyncReport)> {
    progress("Copying the catalogue", 0, 0);
    let folder = ScratchFolder::new()?;
    let copy = Arc::new(Catalogue::copy_for_rehearsal(
        &config.catalogue(),
        &folder,
        clock.clone(),
    )?);
    let mut session = copy.connect(SYNC_PATIENCE)?;
    let mut before = standings(&mut session, &config.policy, clock.now())?;
    let mode = SyncMode::Thorough { allow_removals };
    let mut syncer = Syncer::new(copy, config.clone(), clock.clone(), mode).with_progress(progress);
    syncer.begin(&[])?;
    let report = syncer.finish()?;

    let mut changes = Vec::new();
    for (id, after) in standings(&mut session, &config.policy, clock.now())? {
        let before = before.remove(&id);
        if let Some(change) = before
            .as_ref()
            .map_or(Some(Change::Appear), |before| before.change_to(&after))
        {
            let before = before.map(|before| before.state);
            changes.push(PlannedChange {
                id,
                title: after.title,
                change,
                before,
                after: Some(after.state),
            });
        }
    }
    for (id, Standing { title, state, .. }) in before {
        changes.push(PlannedChange {
            id,
            title,
            change: Change::Go,
            before: Some(state),
            after: None,
        });
    }
    changes.sort_by(|a, b| a.id.cmp(&b.id));
    Ok((changes, report))
}
