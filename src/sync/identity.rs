//! Settles a package's ID in view of the catalogue, because an ID that was published never changes.

use crate::archive::PackageLocation;
use crate::catalogue::{PackageRow, PackageUpdate, Result, Session};
use crate::work::{Namesake, WorkId, id};

/// What a package's ID is settled against, besides the catalogue.
#[derive(Clone, Copy, Default)]
pub struct UncommittedChanges<'a> {
    /// Packages that have been read, and are about to be stored.
    pub pending: &'a [PackageUpdate],
    /// The locations that the source no longer has, sorted.
    pub vanished: &'a [PackageLocation],
}

/// The ID for a package that has just been read. `id_at_location` is the one that its location had before, and
/// `id_in_format_1` the one that format 1 would have given it.
pub fn settle(
    session: &mut Session,
    uncommitted: UncommittedChanges,
    package: &PackageRow,
    id_at_location: Option<&WorkId>,
    id_in_format_1: Option<WorkId>,
) -> Result<Option<WorkId>> {
    let as_read = package.work_id.as_ref();
    // A work keeps the ID under which the catalogue knows it, even if the reader has since learnt to find a better one.
    let wanted = match (id_in_format_1, as_read) {
        (Some(old), _) if Some(&old) != as_read && session.entry(&old)?.is_some() => old,
        (_, Some(as_read)) => as_read.clone(),
        (_, None) => return Ok(None),
    };
    match &package.summary.terms.namesake {
        Some(namesake) if namesake.name == *wanted => {
            let claim = Claim {
                package,
                namesake,
                name: &wanted,
                uncommitted,
            };
            claim.settle(session, id_at_location)
        }
        _ => Ok(Some(wanted)),
    }
}

/// Whether this is the package that is published under an ID which a placeholder once gave to several.
pub fn is_published_as(session: &mut Session, package: &PackageRow, id: &WorkId) -> Result<bool> {
    if package.work_id.as_ref() != Some(id) {
        return Ok(false);
    }
    let holders = session.packages_of(id)?;
    Ok(holders
        .first()
        .is_some_and(|first| first.location == package.location))
}

/// A package without an identifier, which asks for its name as ID.
struct Claim<'a> {
    package: &'a PackageRow,
    namesake: &'a Namesake,
    name: &'a WorkId,
    uncommitted: UncommittedChanges<'a>,
}

impl Claim<'_> {
    /// The name if the package may have it, and otherwise an ID that sets it apart from the work that has.
    fn settle(
        &self,
        session: &mut Session,
        id_at_location: Option<&WorkId>,
    ) -> Result<Option<WorkId>> {
        let fallback = self.fallback_id();
        let was_set_apart = id_at_location == fallback.as_ref()
            || id_at_location.is_some_and(|id| id::is_apart(id, &self.namesake.name));
        if was_set_apart {
            return Ok(id_at_location.cloned());
        }
        let holders = self.holders(session)?;
        let gets_name = if id_at_location == Some(self.name) {
            // Format 1 took all packages of one name for one work. The one that it published keeps the ID.
            holders
                .first()
                .is_none_or(|first| first.location == self.package.location || self.is_kin(first))
        } else if let Some(id) = self.id_of_kin(session)? {
            return Ok(Some(id));
        } else if let Some(fallback) = &fallback
            && session.entry(fallback)?.is_some()
        {
            false
        } else {
            self.may_take_name(session, &holders)?
        };
        Ok(if gets_name {
            Some(self.name.clone())
        } else {
            fallback
        })
    }

    /// The ID that it states, if it has the name only from format 1. Otherwise one is made from its title and date.
    fn fallback_id(&self) -> Option<WorkId> {
        if self.package.work_id.as_ref() == Some(self.name) {
            WorkId::parse(&id::apart(self.namesake))
        } else {
            self.package.work_id.clone()
        }
    }

    fn pending(&self) -> impl Iterator<Item = &PackageRow> {
        self.uncommitted
            .pending
            .iter()
            .map(|update| &update.package)
    }

    /// The packages that have the name as their ID, the published one first.
    fn holders(&self, session: &mut Session) -> Result<Vec<PackageRow>> {
        let mut holders = session.packages_of(self.name)?;
        holders.extend(
            self.pending()
                .filter(|other| other.work_id.as_ref() == Some(self.name))
                .cloned(),
        );
        Ok(holders)
    }

    /// Whether the other package is a copy or a version of the same work.
    fn is_kin(&self, other: &PackageRow) -> bool {
        match &other.summary.terms.namesake {
            Some(namesake) => namesake == self.namesake,
            None => other.summary.title == self.package.summary.title,
        }
    }

    fn id_of_kin(&self, session: &mut Session) -> Result<Option<WorkId>> {
        let pending = self
            .pending()
            .find(|other| other.summary.terms.namesake.as_ref() == Some(self.namesake));
        pending.map_or_else(
            || session.id_of_namesake(self.namesake),
            |kin| Ok(kin.work_id.clone()),
        )
    }

    fn may_take_name(&self, session: &mut Session, holders: &[PackageRow]) -> Result<bool> {
        let folder = |row: &PackageRow| {
            row.location
                .rsplit_once('/')
                .map(|(folder, _)| folder.to_owned())
        };
        let has_left = |other: &PackageRow| {
            self.uncommitted
                .vanished
                .binary_search(&other.location)
                .is_ok()
        };
        let is_replaced =
            |other: &PackageRow| has_left(other) && folder(other) == folder(self.package);
        if holders
            .iter()
            .any(|other| self.is_kin(other) || is_replaced(other))
        {
            return Ok(true);
        }
        if !holders.iter().all(has_left) {
            return Ok(false);
        }
        // A withdrawn work's links must not lead to another, but a new title must not end a block.
        let entry = session.entry(self.name)?;
        Ok(entry.is_none_or(|entry| {
            entry.facts.taken_down || entry.namesake.is_none_or(|had| had == self.namesake.kin)
        }))
    }
}
