//! What packages are looked up by: their names, their pointers, their sites and the files that two of them list.

use std::collections::BTreeSet;

use super::error::Result;
use super::keys::TieKey;
use super::places::{packed_and_unpacked, places};
use super::sql::connection::{Row, args, json, list};
use super::{PackageRow, Session};
use crate::archive::PackageLocation;
use crate::archive::paths::{self, without_container_ending};
use crate::base::digest::StoredBits;
use crate::base::{digest, links};
use crate::work::{Direction, FileIndex, FileKey, Namesake, PartKey, Pointer, Terms, WorkId};

/// What a package can be looked up by.
pub(super) enum Tie<'a> {
    /// It has this name.
    Name(&'a str),
    /// It lies here, and may share files.
    Place(&'a str),
    /// It points in that direction to a work of this name.
    Pointer(Direction, &'a str),
    /// It points to whatever lies here, packed or not.
    PointerToPlace(&'a str),
    /// It is a crawl of this site, though not by its first live URL.
    FurtherSite(&'a str),
    /// It has no identifier, but this name, title and date.
    Namesake(&'a Namesake),
    /// It lists the METS file whose location has this digest.
    Part(PartKey),
    /// It lists a file of another package in this folder.
    ForeignFolder(&'a str),
}

/// A package that has a tie.
pub(super) struct TiedPackage {
    pub location: PackageLocation,
    pub work_id: WorkId,
}

/// A file that a package has in common with one of another work.
pub struct SharedFile {
    /// As in `Terms::file_digest`.
    pub digest: FileKey,
    /// Its index among the package's own files.
    pub own_index: FileIndex,
    pub other_id: WorkId,
    pub other_location: PackageLocation,
    pub other_index: FileIndex,
}

impl Tie<'_> {
    pub fn digest(&self) -> TieKey {
        let (kind, text) = match self {
            Self::Name(name) => ("name", name),
            Self::Place(location) => ("place", location),
            Self::Pointer(Direction::ToWhole, name) => ("whole", name),
            Self::Pointer(Direction::ToVolume, name) => ("volume", name),
            Self::PointerToPlace(location) => ("path", location),
            Self::ForeignFolder(location) => ("folder", location),
            Self::FurtherSite(site) => ("site", site),
            Self::Namesake(Namesake { name, kin }) => {
                return digest::of(&[name.as_bytes(), &kin.bits().to_le_bytes()]);
            }
            Self::Part(location) => return TieKey::from(location.bits()),
        };
        digest::of(&[kind.as_bytes(), text.as_bytes()])
    }
}

impl PackageRow {
    /// By which other packages may point to it.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.work_id
            .as_deref()
            .into_iter()
            .chain(self.summary.terms.names.iter().map(String::as_str))
    }

    /// Its pointers to other works. A `meta_anchor.xml` or its like points to the volume beside it, by lying there.
    pub(super) fn pointers(&self) -> Vec<(Direction, Pointer)> {
        let mut pointers = self.summary.terms.all_pointers();
        if let Some(volume) = paths::volume_beside(paths::name(&self.location)) {
            let href = Some(format!("./{}", links::encode(&volume)));
            pointers.push((
                Direction::ToVolume,
                Pointer {
                    href,
                    ..Pointer::default()
                },
            ));
        }
        pointers
    }

    /// Whether it has pointers of which only the names were kept.
    pub fn was_read_in_earlier_format(&self) -> bool {
        let terms = &self.summary.terms;
        !self.summary.targets.is_empty() || !terms.wholes.is_empty() || !terms.volumes.is_empty()
    }

    /// The digests of the ties that another package has if it points to this one.
    pub(super) fn ties_of_pointers_to_it(&self) -> Vec<TieKey> {
        let mut ties = vec![Tie::PointerToPlace(without_container_ending(&self.location)).digest()];
        for name in self.names() {
            ties.push(Tie::Pointer(Direction::ToWhole, name).digest());
            ties.push(Tie::Pointer(Direction::ToVolume, name).digest());
        }
        ties
    }

    fn ties(&self) -> BTreeSet<TieKey> {
        let terms = &self.summary.terms;
        let mut ties: Vec<_> = terms.names.iter().map(|name| Tie::Name(name)).collect();
        ties.extend(
            terms
                .further_sites
                .iter()
                .map(|site| Tie::FurtherSite(site)),
        );
        ties.extend(terms.namesake.iter().map(Tie::Namesake));
        ties.extend(terms.parts.iter().copied().map(Tie::Part));
        ties.extend(
            terms
                .foreign_folders
                .iter()
                .map(|folder| Tie::ForeignFolder(folder)),
        );
        if terms.may_share_files {
            ties.push(Tie::Place(&self.location));
        }
        let mut digests: BTreeSet<_> = ties.iter().map(Tie::digest).collect();
        for (direction, pointer) in self.pointers() {
            digests.extend(ties_of(self, direction, &pointer));
        }
        digests
    }
}

fn holder(row: &Row) -> Result<TiedPackage> {
    Ok(TiedPackage {
        location: row.location(0)?,
        work_id: row.work_id(1)?,
    })
}

impl Session {
    pub(super) fn tie(&mut self, package: &PackageRow) -> Result<()> {
        if package.work_id.is_none() {
            return Ok(());
        }
        for tie in package.ties() {
            self.run(
                "INSERT INTO ties VALUES ($1, $2)",
                args![tie, &package.location],
            )?;
        }
        Ok(())
    }

    /// Replaces the files that a package may share. Each is a digest of where it lies, and its index in the work.
    pub(super) fn list_files(
        &mut self,
        location: &PackageLocation,
        files: &[(FileKey, FileIndex)],
    ) -> Result<()> {
        let package = Tie::Place(location).digest();
        self.run(
            "DELETE FROM listed_files WHERE package = $1",
            args![package],
        )?;
        for (file, index) in files {
            self.run(
                "INSERT INTO listed_files VALUES ($1, $2, $3)",
                args![package, *file, *index],
            )?;
        }
        Ok(())
    }

    /// What `list_files` was last given.
    pub fn listed_files(
        &mut self,
        location: &PackageLocation,
    ) -> Result<Vec<(FileKey, FileIndex)>> {
        let sql = "SELECT file, place FROM listed_files WHERE package = $1 ORDER BY place";
        let rows = self.rows(sql, args![Tie::Place(location).digest()])?;
        rows.iter()
            .map(|row| Ok((row.digest(0)?, row.file_index(1)?)))
            .collect()
    }

    /// A package with a folder to itself does not list its files for sharing. This does it for those that the new
    /// packages reach into, and for those among the new ones that another reaches into.
    pub(super) fn list_files_of_reached_packages(&mut self, new: &mut [PackageRow]) -> Result<()> {
        let mut reached = BTreeSet::new();
        for package in new.iter() {
            let folders = &package.summary.terms.foreign_folders;
            for folder in folders {
                reached.extend(packed_and_unpacked(&PackageLocation::new(folder)));
            }
        }
        // One query for the whole batch spares one for each package, since it hardly ever finds any.
        let of_all = new
            .iter()
            .map(|package| Tie::ForeignFolder(without_container_ending(&package.location)));
        if !self.holders(of_all)?.is_empty() {
            for package in new.iter() {
                let reaching = self.holders([Tie::ForeignFolder(without_container_ending(
                    &package.location,
                ))])?;
                if !reaching.is_empty() {
                    reached.insert(package.location.clone());
                }
            }
        }
        for location in reached {
            let Some(mut package) = self.package(&location)? else {
                continue;
            };
            if package.summary.terms.may_share_files || package.work_id.is_none() {
                continue;
            }
            let files = self.stored_files(package.content)?;
            self.list_files(
                &location,
                &Terms::shareable_files(&package.source, &package.location, &files),
            )?;
            self.run(
                "INSERT INTO ties VALUES ($1, $2)",
                args![Tie::Place(&location).digest(), &location],
            )?;
            package.summary.terms.may_share_files = true;
            let summary = json(&package.summary)?;
            self.run(
                "UPDATE packages SET summary = $1 WHERE location = $2",
                args![&summary, &location],
            )?;
            if let Some(in_batch) = new.iter_mut().find(|other| other.location == location) {
                *in_batch = package;
            }
        }
        Ok(())
    }

    pub(super) fn holders_of_digests(
        &mut self,
        ties: impl IntoIterator<Item = TieKey>,
    ) -> Result<Vec<TiedPackage>> {
        let listed = self.connection.dialect().is_listed;
        let sql = format!(
            "SELECT DISTINCT location, work_id FROM ties JOIN packages USING (location) WHERE tie {listed}"
        );
        self.rows(&sql, args![&list(ties)])?
            .iter()
            .map(holder)
            .collect()
    }

    fn holders<'a>(&mut self, ties: impl IntoIterator<Item = Tie<'a>>) -> Result<Vec<TiedPackage>> {
        self.holders_of_digests(ties.into_iter().map(|tie| tie.digest()))
    }

    pub fn id_of_namesake(&mut self, namesake: &Namesake) -> Result<Option<WorkId>> {
        Ok(self
            .holders([Tie::Namesake(namesake)])?
            .into_iter()
            .map(|holder| holder.work_id)
            .min())
    }

    /// Where the packages lie that list the METS file at `location` as a part.
    pub fn listers_of(&mut self, location: &PackageLocation) -> Result<Vec<PackageLocation>> {
        self.locations(
            "SELECT location FROM ties WHERE tie = $1",
            args![Terms::part_digest(location)],
        )
    }

    /// The packages that have this name, as their work's ID or otherwise.
    pub(super) fn holders_of_name(&mut self, name: &str) -> Result<Vec<TiedPackage>> {
        let with_id = self.rows(
            "SELECT location, work_id FROM packages WHERE work_id = $1",
            args![name],
        )?;
        let mut holders = with_id.iter().map(holder).collect::<Result<Vec<_>>>()?;
        holders.extend(self.holders([Tie::Name(name)])?);
        Ok(holders)
    }

    pub fn works_named(&mut self, name: &str) -> Result<BTreeSet<WorkId>> {
        Ok(self
            .holders_of_name(name)?
            .into_iter()
            .map(|holder| holder.work_id)
            .collect())
    }

    /// The wholes that have a pointer with one of these packages' names, whichever work it means.
    pub(super) fn wholes_naming(&mut self, packages: &[PackageRow]) -> Result<Vec<WorkId>> {
        let ties = packages
            .iter()
            .flat_map(PackageRow::names)
            .map(|name| Tie::Pointer(Direction::ToVolume, name));
        Ok(self
            .holders(ties)?
            .into_iter()
            .map(|whole| whole.work_id)
            .collect())
    }

    /// The works that have one of these packages' live URLs, their own among them.
    pub fn works_of_same_sites(&mut self, packages: &[PackageRow]) -> Result<BTreeSet<WorkId>> {
        const SQL: &str = "SELECT work_id FROM packages WHERE site = $1
            UNION SELECT work_id FROM ties JOIN packages USING (location) WHERE tie = $2";
        let mut ids = BTreeSet::new();
        for site in BTreeSet::from_iter(
            packages
                .iter()
                .flat_map(|package| package.summary.terms.sites()),
        ) {
            ids.extend(self.work_ids(SQL, args![site, Tie::FurtherSite(site).digest()])?);
        }
        Ok(ids)
    }

    /// Those of them that were published as Recent.
    fn recent_works_of_same_sites(&mut self, packages: &[PackageRow]) -> Result<BTreeSet<WorkId>> {
        let mut ids = BTreeSet::new();
        if self
            .row("SELECT id FROM works WHERE recent_site > '' LIMIT 1", &[])?
            .is_none()
        {
            return Ok(ids);
        }
        for id in self.works_of_same_sites(packages)? {
            ids.extend(self.work_ids(
                "SELECT id FROM works WHERE id = $1 AND recent_site <> ''",
                args![&id],
            )?);
        }
        Ok(ids)
    }

    pub fn shared_files(&mut self, package: &PackageRow) -> Result<Vec<SharedFile>> {
        if !package.summary.terms.may_share_files {
            return Ok(Vec::new());
        }
        let sql = "SELECT own.place, work_id, location, other.place, own.file FROM listed_files own
            JOIN listed_files other ON other.file = own.file AND other.package <> own.package
            JOIN ties ON tie = other.package JOIN packages USING (location)
            WHERE own.package = $1 AND work_id <> $2 ORDER BY location, own.place";
        let rows = self.rows(
            sql,
            args![
                Tie::Place(&package.location).digest(),
                package.work_id.as_ref()
            ],
        )?;
        let shared = rows.iter().map(|row| {
            Ok(SharedFile {
                digest: row.digest(4)?,
                own_index: row.file_index(0)?,
                other_id: row.work_id(1)?,
                other_location: row.location(2)?,
                other_index: row.file_index(3)?,
            })
        });
        shared.collect()
    }

    /// The indexes of those of a package's files that another package of the same work has as never public.
    pub fn files_private_in(
        &mut self,
        package: &PackageRow,
        other: &PackageRow,
    ) -> Result<Vec<FileIndex>> {
        const SQL: &str = "SELECT own.place FROM listed_files own JOIN listed_files other ON other.file = own.file
            WHERE own.package = $1 AND other.package = $2 AND other.place >= $3 AND other.place < $4";
        let own_place = Tie::Place(&package.location).digest();
        let other_place = Tie::Place(&other.location).digest();
        let first_private = other.summary.terms.files;
        let rows = self.rows(
            SQL,
            args![
                own_place,
                other_place,
                first_private,
                FileIndex::FIRST_UNSERVED
            ],
        )?;
        rows.iter().map(|row| row.file_index(0)).collect()
    }

    /// The other works that list a file of one of these packages.
    pub(super) fn sharers<'a>(
        &mut self,
        packages: impl Iterator<Item = &'a PackageRow>,
    ) -> Result<BTreeSet<WorkId>> {
        let mut ids = BTreeSet::new();
        for package in packages {
            ids.extend(
                self.shared_files(package)?
                    .into_iter()
                    .map(|file| file.other_id),
            );
        }
        Ok(ids)
    }

    /// The works whose rule may depend on one of these packages or volumes, with those themselves.
    pub(super) fn dependents(
        &mut self,
        packages: &[PackageRow],
        volumes: BTreeSet<WorkId>,
    ) -> Result<BTreeSet<WorkId>> {
        let own: BTreeSet<_> = packages
            .iter()
            .filter_map(|package| package.work_id.clone())
            .collect();
        let mut ids = &own | &volumes;
        let below = self.volumes_below(&ids)?;
        ids.extend(below);
        let mut others = Vec::new();
        for id in ids.difference(&own) {
            others.extend(self.packages_of(id)?);
        }
        let rivals = &self.recent_works_of_same_sites(packages)?
            | &self.recent_works_of_same_sites(&others)?;
        // A newer crawl closes the files that its rivals share with others too.
        for id in rivals.difference(&ids) {
            others.extend(self.packages_of(id)?);
        }
        ids.extend(rivals);
        ids.extend(self.sharers(packages.iter().chain(&others))?);
        Ok(ids)
    }
}

/// The digests of all by which a package that comes or goes may change the answer to a pointer.
pub(super) fn ties_of(
    package: &PackageRow,
    direction: Direction,
    pointer: &Pointer,
) -> Vec<TieKey> {
    let by_path = places(package, pointer)
        .into_iter()
        .map(|place| Tie::PointerToPlace(&place.location).digest());
    by_path
        .chain(
            pointer
                .names
                .iter()
                .map(|name| Tie::Pointer(direction, name).digest()),
        )
        .collect()
}
