//! From a package as it is now, and as it was last read, to what the catalogue is to hold of it.

use std::collections::HashSet;
use std::time::{Duration, SystemTime};

use super::changes;
use super::held::Rereading;
use super::identity::{self, UncommittedChanges};
use crate::archive::{Candidate, CandidateShape, Nesting, PackageLocation, Source, paths};
use crate::base::finding::{self, Finding};
use crate::catalogue::{
    Compressed, ContentId, LastScan, PackageRow, PackageState, PackageSummary, PackageUpdate,
    Result, Session,
};
use crate::config::Config;
use crate::read::{self, ReadDepth, ReadError, ReadPackage, StatedFixity};
use crate::work::{ByFile, FileIndex, FileKey, Terms, Work, WorkId, id};

/// A package that has just been read, small enough to keep for a batch.
pub struct FreshPackage {
    update: PackageUpdate,
    former_id: Option<WorkId>,
    placeholder_id: Option<WorkId>,
    /// As in [`ReadPackage`].
    pub parts: Vec<PackageLocation>,
    /// Its METS names no work, so another package may list it as a part.
    pub may_be_part: bool,
    stated: ByFile<StatedFixity>,
    /// Nothing in it has changed for `archive.settle_seconds`.
    is_still: bool,
}

/// What the catalogue is to hold of a package. It has no content if the package is incomplete.
pub fn update_of(source: &Source, candidate: &Candidate, reading: &ReadPackage) -> PackageUpdate {
    let ReadPackage {
        work, incomplete, ..
    } = reading;
    let json = if *incomplete {
        None
    } else {
        serde_json::to_vec(work).ok()
    };
    let mut summary = PackageSummary {
        path: candidate.path.clone(),
        title: work.description.title.heading(),
        record_identifier: work.description.record.clone(),
        urn: work.urn(),
        terms: reading.terms.clone(),
        findings: finding::condense(reading.findings.clone()),
        ..PackageSummary::default()
    };
    // An incomplete package is compared with its last sound version, statement by statement.
    if !incomplete {
        summary.terms.condense();
    }
    let state = if json.is_some() {
        PackageState::Read
    } else {
        PackageState::Failed
    };
    let package = PackageRow {
        location: source.location(&candidate.path),
        source: source.name.clone(),
        seen: LastScan {
            fingerprint: None,
            watched: reading.watched.clone(),
            state,
        },
        work_id: work.id.clone(),
        content: json.as_deref().map(content_id),
        summary,
    };
    PackageUpdate {
        package,
        work: json.as_deref().map(Compressed::of),
        files: Some(reading.shareable.clone()),
        stamps: changes::stamps_of(&reading.package),
    }
}

fn content_id(work: &[u8]) -> ContentId {
    ContentId::of(work, read::VERSION)
}

fn change_work(
    PackageUpdate { package, work, .. }: &mut PackageUpdate,
    change: impl FnOnce(&mut Work, &mut PackageSummary),
) -> Result<()> {
    if let Some(stored) = work {
        let mut work = serde_json::from_slice(&stored.plain()?)?;
        change(&mut work, &mut package.summary);
        let json = serde_json::to_vec(&work)?;
        package.content = Some(content_id(&json));
        *stored = Compressed::of(&json);
    }
    Ok(())
}

/// Files are stamped by the real clock, so the gateway's own, which may be set for a trial, has no say.
fn is_still(changed: i64, settle: Duration) -> bool {
    // Stamps are cut to whole seconds.
    let last_change = SystemTime::UNIX_EPOCH + Duration::from_secs(changed.max(0) as u64 + 1);
    settle.is_zero() || last_change.elapsed().is_ok_and(|quiet| quiet >= settle)
}

pub fn read(
    source: &Source,
    candidate: &Candidate,
    config: &Config,
) -> std::result::Result<FreshPackage, ReadError> {
    let reading = match read::read(source, candidate, ReadDepth::Publish) {
        Err(ReadError::Broken(finding)) => match read::salvage(source, candidate) {
            Some(salvaged) => ReadPackage {
                findings: vec![finding],
                ..salvaged
            },
            None => return Err(finding.into()),
        },
        outcome => outcome?,
    };
    Ok(FreshPackage {
        update: update_of(source, candidate, &reading),
        is_still: is_still(reading.package.changed, config.settle),
        former_id: reading.former_id.as_deref().and_then(WorkId::parse),
        placeholder_id: reading.placeholder_id.as_deref().and_then(WorkId::parse),
        parts: reading.parts,
        may_be_part: reading.may_be_part,
        stated: reading.stated,
    })
}

/// Why a candidate that was never published is not a work, or not yet.
pub fn stray_part(candidate: &Candidate, is_still: bool) -> Option<Finding> {
    let cause = match candidate.standing() {
        Nesting::Part => {
            "it lies within a package whose own METS or bagit.txt has not arrived; if it is a work by itself, move it out"
        }
        Nesting::MaybePart if !is_still => {
            "it may lie within a package that is being copied, and waits for archive.settle_seconds"
        }
        _ => return None,
    };
    Some(finding::INCOMPLETE.at(paths::name(&candidate.path), cause))
}

/// Returns the update, and whether it is to be made again even if nothing changes.
pub fn update_after(
    session: &mut Session,
    uncommitted: UncommittedChanges,
    source: &Source,
    candidate: &Candidate,
    earlier: PackageRow,
    outcome: std::result::Result<FreshPackage, ReadError>,
) -> Result<(PackageUpdate, bool)> {
    // Whatever a failure leaves unknown stays as it was, so the record is kept.
    let summary = PackageSummary {
        path: candidate.path.clone(),
        is_away: false,
        ..earlier.summary
    };
    let mut row = PackageRow {
        location: source.location(&candidate.path),
        source: source.name.clone(),
        summary,
        ..earlier
    };
    // The state of a mapped folder counts only from the last attempt.
    row.seen.watched.retain(|name| !paths::is_location(name));
    row.seen.state = PackageState::Failed;
    let mut files = None;
    match outcome {
        Ok(fresh) if fresh.update.work.is_some() || row.work_id.is_none() => {
            return adopt(session, uncommitted, source, candidate, &row, fresh);
        }
        // A damaged or half-copied replacement cannot open anything, but it can close.
        Ok(damaged) => files = take_restrictions(session, &mut row, damaged.update)?,
        Err(ReadError::Broken(finding)) => {
            let is_no_package = matches!(
                candidate.shape,
                CandidateShape::Link | CandidateShape::Misnamed
            );
            let named = if row.work_id.is_none() && !is_no_package {
                id::ppn_in_name(paths::name(&row.location))
            } else {
                None
            };
            if let Some(ppn) = named {
                row.work_id = WorkId::parse(&id::of_ppn(&ppn));
                row.summary.terms = Terms {
                    is_damaged: true,
                    ..Terms::default()
                };
            }
            row.summary.findings = vec![finding];
        }
        Err(ReadError::Wrapper(_)) => {
            row.seen.state = PackageState::Other;
            row.summary.findings = Vec::new();
        }
        Err(ReadError::NotAPackage) if row.work_id.is_none() => {
            row.seen.state = PackageState::Other;
            row.summary.findings = Vec::new();
        }
        Err(ReadError::NotAPackage) => {
            let name = paths::name(&row.location);
            row.summary.findings =
                vec![finding::NO_METS.at(name, "it held METS, but no longer does")];
        }
    }
    Ok((
        PackageUpdate {
            files,
            ..PackageUpdate::of_row(row)
        },
        false,
    ))
}

/// Adds to `row` what its damaged replacement closes. Returns its shared files, if the replacement lists any.
fn take_restrictions(
    session: &mut Session,
    row: &mut PackageRow,
    damaged: PackageUpdate,
) -> Result<Option<Vec<(FileKey, FileIndex)>>> {
    let PackageUpdate {
        package,
        files: of_damaged,
        ..
    } = damaged;
    let mut files = None;
    if let Some(of_damaged) = of_damaged.filter(|files| !files.is_empty()) {
        let mut listed = session.listed_files(&row.location)?;
        add_files_of_damaged(
            &mut listed,
            &row.summary.terms,
            &of_damaged,
            &package.summary.terms,
        );
        files = Some(listed);
    }
    row.summary.terms.add_restrictions_of(package.summary.terms);
    row.summary.findings = package.summary.findings;
    row.seen.watched.extend(package.seen.watched);
    row.seen.watched.sort_unstable();
    row.seen.watched.dedup();
    if row.content.is_none() && package.work_id.is_some() {
        row.work_id = package.work_id;
        row.summary.title = package.summary.title;
    }
    Ok(files)
}

/// Adds the shared files that only a damaged replacement lists, or that only it calls never public.
fn add_files_of_damaged(
    listed: &mut Vec<(FileKey, FileIndex)>,
    terms: &Terms,
    of_damaged: &[(FileKey, FileIndex)],
    damaged: &Terms,
) {
    let private_indexes = terms.private_indexes();
    let mut known = HashSet::new();
    let mut known_as_private = HashSet::new();
    let mut next_private = private_indexes.start;
    let mut next_unserved = private_indexes.end;
    for &(digest, index) in listed.iter() {
        known.insert(digest);
        if private_indexes.contains(&index) {
            known_as_private.insert(digest);
            next_private = next_private.max(index.next());
        }
        next_unserved = next_unserved.max(index.next());
    }
    for &(digest, index) in of_damaged {
        let is_private = damaged.private_indexes().contains(&index);
        if is_private && known_as_private.insert(digest) {
            listed.push((digest, next_private));
            next_private = next_private.next();
        } else if known.insert(digest) {
            listed.push((digest, next_unserved));
            next_unserved = next_unserved.next();
        }
    }
}

pub fn settle_id(
    session: &mut Session,
    uncommitted: UncommittedChanges,
    update: &mut PackageUpdate,
    earlier_id: Option<&WorkId>,
    former_id: Option<WorkId>,
) -> Result<()> {
    let id = identity::settle(session, uncommitted, &update.package, earlier_id, former_id)?;
    if id != update.package.work_id {
        change_work(update, |work, _| work.id.clone_from(&id))?;
        update.package.work_id = id;
    }
    Ok(())
}

fn adopt(
    session: &mut Session,
    uncommitted: UncommittedChanges,
    source: &Source,
    candidate: &Candidate,
    earlier: &PackageRow,
    FreshPackage {
        mut update,
        former_id,
        placeholder_id,
        stated,
        is_still,
        ..
    }: FreshPackage,
) -> Result<(PackageUpdate, bool)> {
    let former_id = match placeholder_id {
        Some(id) if identity::is_published_as(session, earlier, &id)? => Some(id),
        _ => former_id,
    };
    settle_id(
        session,
        uncommitted,
        &mut update,
        earlier.work_id.as_ref(),
        former_id,
    )?;
    update.package.summary.terms.condense();
    if earlier.content.is_none() {
        let Some(finding) = stray_part(candidate, is_still) else {
            return Ok((update, false));
        };
        let package = &mut update.package;
        package.seen.state = PackageState::Failed;
        package.content = None;
        package.summary.terms.is_damaged = true;
        package.summary.findings.insert(0, finding);
        return Ok((
            PackageUpdate {
                work: None,
                ..update
            },
            !is_still,
        ));
    }
    if let Some(work) = session
        .content(earlier.content)?
        .and_then(|json| serde_json::from_slice(&json).ok())
    {
        let rereading = Rereading {
            source,
            earlier: &work,
            earlier_summary: &earlier.summary,
            stated: &stated,
            is_still,
        };
        change_work(&mut update, |work, summary| {
            rereading.hold_back(work, summary)
        })?;
    }
    let is_waiting = update
        .package
        .summary
        .findings
        .iter()
        .any(|found| found.is(&finding::FILE_SETTLING));
    Ok((update, is_waiting))
}
