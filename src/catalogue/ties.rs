//! How packages bear on one another: wholes and their volumes, and files that two of them list.

use std::collections::{BTreeSet, HashSet};

use super::error::Result;
use super::sql::{args, list};
use super::{PackageRow, Session};
use crate::archive::paths;
use crate::hash;
use crate::work::{Namesake, Terms};

/// What a package can be looked up by.
enum Tie<'a> {
    /// It has this name.
    Name(&'a str),
    /// It lies here, and may share files.
    Place(&'a str),
    /// It points in that direction to a work of this name.
    Pointer(Direction, &'a str),
    /// It is the whole of the package that lies here.
    WholeBeside(&'a str),
    /// It has no identifier, but this name, title and date.
    Namesake(&'a Namesake),
    /// It lists the METS file whose location has this digest.
    Part(u64),
}

/// Which way a package's pointer to another goes.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    ToWhole,
    ToVolume,
}

/// A package that has a tie.
struct Holder {
    location: String,
    work_id: String,
}

/// A file that a package has in common with one of another work.
pub struct SharedFile {
    /// Its index among the package's own files.
    pub own_index: usize,
    pub other_id: String,
    pub other_location: String,
    pub other_index: usize,
}

impl Tie<'_> {
    fn digest(&self) -> u64 {
        let (kind, text) = match self {
            Self::Name(name) => ("name", name),
            Self::Place(location) => ("place", location),
            Self::Pointer(Direction::ToWhole, name) => ("whole", name),
            Self::Pointer(Direction::ToVolume, name) => ("volume", name),
            Self::WholeBeside(location) => ("beside", location),
            Self::Namesake(Namesake { name, kin }) => return hash::short(&[name.as_bytes(), &kin.to_le_bytes()]),
            Self::Part(location) => return *location,
        };
        hash::short(&[kind.as_bytes(), text.as_bytes()])
    }
}

impl Direction {
    fn reversed(self) -> Self {
        if self == Self::ToWhole { Self::ToVolume } else { Self::ToWhole }
    }

    fn pointers(self, terms: &Terms) -> &[Vec<String>] {
        if self == Self::ToWhole { &terms.wholes } else { &terms.volumes }
    }
}

impl PackageRow {
    /// By which other packages may point to it.
    pub fn names(&self) -> impl Iterator<Item = &String> {
        [&self.work_id].into_iter().chain(&self.summary.terms.names)
    }

    /// For a `meta_anchor.xml` or its like, where its volume lies.
    fn volume_beside(&self) -> Option<String> {
        let mets = paths::volume_beside(&self.location)?;
        Some(if paths::is_mets_name(paths::name(&mets)) { paths::parent(&mets).into() } else { mets })
    }

    fn ties(&self) -> BTreeSet<u64> {
        let (terms, beside) = (&self.summary.terms, self.volume_beside());
        let pointers = [Direction::ToWhole, Direction::ToVolume].into_iter().flat_map(|direction| {
            direction.pointers(terms).iter().flatten().map(move |name| Tie::Pointer(direction, name))
        });
        let ties = terms.names.iter().map(|name| Tie::Name(name)).chain(pointers);
        let ties = ties.chain(beside.as_deref().map(Tie::WholeBeside));
        let ties =
            ties.chain(terms.namesake.iter().map(Tie::Namesake)).chain(terms.parts.iter().copied().map(Tie::Part));
        ties.chain(terms.may_share_files.then_some(Tie::Place(&self.location))).map(|tie| tie.digest()).collect()
    }
}

/// How many folders two packages have in common.
fn nearness(one: &str, other: &str) -> usize {
    one.split('/').zip(other.split('/')).take_while(|(one, other)| one == other).count()
}

impl Session {
    pub(super) fn tie(&mut self, package: &PackageRow) -> Result<()> {
        let mut ties = package.ties().into_iter().filter(|_| !package.work_id.is_empty());
        ties.try_for_each(|tie| self.run("INSERT INTO ties VALUES ($1, $2)", args![tie, &package.location]).map(drop))
    }

    /// Replaces the files that a package may share. Each is a digest of where it lies, and its index in the work.
    pub(super) fn list_files(&mut self, location: &str, files: &[(u64, usize)]) -> Result<()> {
        let package = Tie::Place(location).digest();
        self.run("DELETE FROM listed_files WHERE package = $1", args![package])?;
        files.iter().try_for_each(|(file, index)| {
            self.run("INSERT INTO listed_files VALUES ($1, $2, $3)", args![package, *file, *index]).map(drop)
        })
    }

    fn holders<'a>(&mut self, ties: impl IntoIterator<Item = Tie<'a>>) -> Result<Vec<Holder>> {
        let listed = self.connection.dialect().is_listed;
        let sql =
            format!("SELECT DISTINCT location, work_id FROM ties JOIN packages USING (location) WHERE tie {listed}");
        let rows = self.rows(&sql, args![&list(ties.into_iter().map(|tie| tie.digest()))])?;
        rows.iter().map(|row| Ok(Holder { location: row.text(0)?.into(), work_id: row.text(1)?.into() })).collect()
    }

    pub fn id_of_namesake(&mut self, namesake: &Namesake) -> Result<Option<String>> {
        Ok(self.holders([Tie::Namesake(namesake)])?.into_iter().map(|holder| holder.work_id).min())
    }

    /// Where the packages lie that list the METS file at `location` as a part.
    pub fn listers_of(&mut self, location: &str) -> Result<Vec<String>> {
        self.texts("SELECT location FROM ties WHERE tie = $1", args![Terms::part_digest(location)])
    }

    /// The works that the package at `from` means by a name: the one with that ID, else the nearest so named.
    pub fn named(&mut self, from: &str, name: &str) -> Result<BTreeSet<String>> {
        let by_id =
            "SELECT work_id FROM packages WHERE work_id = $1 UNION SELECT work_id FROM block_marks WHERE work_id = $1";
        if self.row(by_id, args![name])?.is_some() {
            return Ok([name.into()].into());
        }
        let holders = self.holders([Tie::Name(name)])?;
        let nearest = holders.iter().map(|holder| nearness(from, &holder.location)).max();
        let is_nearest = |holder: &Holder| Some(nearness(from, &holder.location)) == nearest;
        Ok(holders.into_iter().filter(is_nearest).map(|holder| holder.work_id).collect())
    }

    /// The works that one pointer means, by the first of its names that any has.
    fn pointed_at(&mut self, from: &str, names: &[String]) -> Result<BTreeSet<String>> {
        for name in names {
            let found = self.named(from, name)?;
            if !found.is_empty() {
                return Ok(found);
            }
        }
        Ok(BTreeSet::new())
    }

    /// The IDs of these packages' wholes or volumes. It is enough that either side points to the other.
    pub fn linked(&mut self, packages: &[PackageRow], direction: Direction) -> Result<BTreeSet<String>> {
        let mut found = BTreeSet::new();
        for package in packages {
            for names in direction.pointers(&package.summary.terms) {
                found.extend(self.pointed_at(&package.location, names)?);
            }
            if let Some(location) = package.volume_beside().filter(|_| direction == Direction::ToVolume) {
                found.extend(self.package(&location)?.map(|volume| volume.work_id));
            }
        }
        let own_ids: HashSet<_> = packages.iter().map(|package| &package.work_id).collect();
        let own_names: HashSet<_> = packages.iter().flat_map(PackageRow::names).collect();
        let pointing_here = own_names.iter().map(|name| Tie::Pointer(direction.reversed(), name));
        let beside =
            packages.iter().filter(|_| direction == Direction::ToWhole).map(|own| Tie::WholeBeside(&own.location));
        for holder in self.holders(pointing_here.chain(beside))? {
            if found.contains(&holder.work_id) {
                continue;
            }
            let Some(other) = self.package(&holder.location)? else { continue };
            let mut is_linked = other.volume_beside().is_some_and(|at| packages.iter().any(|own| own.location == at));
            for names in direction.reversed().pointers(&other.summary.terms) {
                if !is_linked && names.iter().any(|name| own_names.contains(name)) {
                    is_linked = self.pointed_at(&other.location, names)?.iter().any(|id| own_ids.contains(id));
                }
            }
            found.extend(is_linked.then_some(holder.work_id));
        }
        found.retain(|id| !id.is_empty());
        Ok(found)
    }

    /// The packages of the volumes of these, and of theirs in turn, as a newspaper has years and a year has issues.
    pub(super) fn volumes_below(&mut self, packages: &[PackageRow]) -> Result<Vec<PackageRow>> {
        let (mut volumes, mut seen) = (Vec::new(), HashSet::new());
        let mut next = self.linked(packages, Direction::ToVolume)?;
        while !next.is_empty() {
            let known = volumes.len();
            for id in next.into_iter().filter(|id| seen.insert(id.clone())) {
                volumes.extend(self.packages_of(&id)?);
            }
            next = self.linked(&volumes[known..], Direction::ToVolume)?;
        }
        Ok(volumes)
    }

    pub fn shared_files(&mut self, package: &PackageRow) -> Result<Vec<SharedFile>> {
        if !package.summary.terms.may_share_files {
            return Ok(Vec::new());
        }
        let sql = "SELECT own.place, work_id, location, other.place FROM listed_files own
            JOIN listed_files other ON other.file = own.file AND other.package <> own.package
            JOIN ties ON tie = other.package JOIN packages USING (location)
            WHERE own.package = $1 AND work_id <> $2 ORDER BY location, own.place";
        let rows = self.rows(sql, args![Tie::Place(&package.location).digest(), &package.work_id])?;
        let shared = rows.iter().map(|row| {
            Ok(SharedFile {
                own_index: row.index(0)?,
                other_id: row.text(1)?.into(),
                other_location: row.text(2)?.into(),
                other_index: row.index(3)?,
            })
        });
        shared.collect()
    }

    /// The other works that list a file of one of these packages.
    pub(super) fn sharers<'a>(&mut self, packages: impl Iterator<Item = &'a PackageRow>) -> Result<BTreeSet<String>> {
        let mut ids = BTreeSet::new();
        for package in packages {
            ids.extend(self.shared_files(package)?.into_iter().map(|file| file.other_id));
        }
        Ok(ids)
    }

    /// The works whose rule or record may depend on one of these packages.
    pub(super) fn dependents(&mut self, packages: &[PackageRow]) -> Result<BTreeSet<String>> {
        if packages.is_empty() {
            return Ok(BTreeSet::new());
        }
        let volumes = self.volumes_below(packages)?;
        let mut ids = self.sharers(packages.iter().chain(&volumes))?;
        ids.extend(volumes.into_iter().map(|volume| volume.work_id));
        // A whole's record leaves out the volumes that are withheld.
        let listing = packages.iter().flat_map(PackageRow::names).map(|name| Tie::Pointer(Direction::ToVolume, name));
        ids.extend(self.holders(listing)?.into_iter().map(|whole| whole.work_id));
        Ok(ids)
    }
}
