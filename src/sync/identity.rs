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

/// The ID for a package that has just been read. `earlier_id` is the one that its location had, and `former_id` the
/// one that format 1 would have given it.
pub fn settle(
    session: &mut Session,
    uncommitted: UncommittedChanges,
    package: &PackageRow,
    earlier_id: Option<&WorkId>,
    former_id: Option<WorkId>,
) -> Result<Option<WorkId>> {
    let own = package.work_id.as_ref();
    // A work keeps the ID under which the catalogue knows it, even if the reader has since learnt to find a better one.
    let wanted = match (former_id, own) {
        (Some(former), _) if Some(&former) != own && session.entry(&former)?.is_some() => former,
        (_, Some(own)) => own.clone(),
        (_, None) => return Ok(None),
    };
    let Some(namesake) = package
        .summary
        .terms
        .namesake
        .as_ref()
        .filter(|namesake| namesake.name == *wanted)
    else {
        return Ok(Some(wanted));
    };
    let apart = if own == Some(&wanted) {
        WorkId::parse(&id::apart(namesake))
    } else {
        own.cloned()
    };
    if earlier_id == apart.as_ref()
        || earlier_id.is_some_and(|earlier| id::is_apart(earlier, &namesake.name))
    {
        return Ok(earlier_id.cloned());
    }
    let claim = Claim {
        package,
        namesake,
        name: &wanted,
        uncommitted,
    };
    let holders = claim.holders(session)?;
    if earlier_id == Some(&wanted) {
        // Format 1 took all packages of one name for one work. The one that it published keeps the ID.
        let is_published = holders
            .first()
            .is_none_or(|first| first.location == package.location || claim.is_kin(first));
        return Ok(if is_published { Some(wanted) } else { apart });
    }
    if let Some(id) = claim.id_of_kin(session)? {
        return Ok(Some(id));
    }
    let is_known_apart = match &apart {
        Some(apart) => session.entry(apart)?.is_some(),
        None => false,
    };
    let is_available = !is_known_apart && claim.may_take_name(session, &holders)?;
    Ok(if is_available { Some(wanted) } else { apart })
}

/// A package without an identifier, which asks for its name as ID.
struct Claim<'a> {
    package: &'a PackageRow,
    namesake: &'a Namesake,
    name: &'a WorkId,
    uncommitted: UncommittedChanges<'a>,
}

impl Claim<'_> {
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
