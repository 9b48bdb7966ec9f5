//! The one place that says which work a pointer means: the one at its path, or else the only one of its name.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use percent_encoding::percent_decode_str;

use super::error::Result;
use super::marks::{MarkTable, former_place_mark, name_mark, place_mark};
use super::places::{Place, is_running_number, places};
use super::sql::connection::args;
use super::ties::TiedPackage;
use super::{PackageRow, Session};
use crate::archive::PackageLocation;
use crate::archive::paths::{self, CONTAINER_ENDINGS};
use crate::work::{Direction, Pointer, WorkId};

/// The condition in SQL that the work of a mark has no package.
const IS_GONE: &str = "NOT EXISTS (SELECT 1 FROM packages WHERE work_id = marks.work_id)";

/// The last two names of a package's place or of a URL, as `series/1` is of `https://library.example/series/1/mets.xml`.
fn tail(path: &str) -> String {
    let path = path.split(['#', '?']).next().unwrap_or_default();
    let is_mets_file = paths::is_mets_name(paths::name(path));
    let package = if is_mets_file {
        paths::parent(path).trim_end_matches("/data")
    } else {
        path
    };
    format!(
        "{}/{}",
        paths::name(paths::parent(package)),
        paths::stem(package)
    )
}

/// It remembers what it has looked up, so it must not outlive a change to the packages.
pub(super) struct Resolver {
    has_takedowns: bool,
    by_name: HashMap<String, Rc<Vec<TiedPackage>>>,
}

impl Resolver {
    pub fn new(session: &mut Session) -> Result<Self> {
        Ok(Self {
            has_takedowns: session.has_takedowns()?,
            by_name: HashMap::new(),
        })
    }

    /// `earlier` is the answer that was stored for the same pointer. `None` if no work here is meant.
    pub fn resolve(
        &mut self,
        session: &mut Session,
        package: &PackageRow,
        (direction, pointer): &(Direction, Pointer),
        earlier: Option<&LinkTarget>,
    ) -> Result<Option<LinkTarget>> {
        let Some(own_id) = &package.work_id else {
            return Ok(None);
        };
        let places = places(package, pointer);
        if let Some(id) = session.work_at(package, &places)? {
            return Ok(Some(LinkTarget::ByPath(id)));
        }
        // The work that lay there has moved or gone, and one of the same name is not it.
        if let Some(LinkTarget::ByPath(_)) = earlier {
            return Ok(earlier.cloned());
        }
        if self.has_takedowns
            && let Some(id) = session.taken_down_from(&places, own_id)?
        {
            return Ok(Some(LinkTarget::ByPath(id)));
        }
        let mut named =
            self.by_first_name(session, own_id, *direction, pointer, !places.is_empty())?;
        if named.is_empty() && matches!(earlier, Some(LinkTarget::ByFormerName(_))) {
            return Ok(earlier.cloned());
        }
        if let Some(LinkTarget::ByName(id)) = earlier
            && !named.contains(id)
            && session.still_means(id, own_id, *direction, &named)?
        {
            return Ok(earlier.cloned());
        }
        if named.len() > 1 {
            return Ok(Some(LinkTarget::Ambiguous));
        }
        if let Some(id) = named.pop_first() {
            return Ok(Some(LinkTarget::ByName(id)));
        }
        if self.has_takedowns
            && let Some(target) = session.taken_down_and_gone(&places, &pointer.names)?
        {
            return Ok(Some(target));
        }
        match direction {
            Direction::ToVolume => session.withheld_and_gone(&pointer.names),
            Direction::ToWhole => Ok(None),
        }
    }

    /// The works with the first of a pointer's names that any has. A path that leads nowhere says little of others.
    fn by_first_name(
        &mut self,
        session: &mut Session,
        own_id: &WorkId,
        direction: Direction,
        pointer: &Pointer,
        is_path: bool,
    ) -> Result<BTreeSet<WorkId>> {
        for name in pointer
            .names
            .iter()
            .filter(|name| !(is_path && is_running_number(name)))
        {
            let mut named = self.named(session, own_id, pointer, name)?;
            if is_path && direction == Direction::ToVolume {
                named = session.without_volumes_of_others(named, own_id)?;
            }
            if !named.is_empty() {
                return Ok(named);
            }
        }
        Ok(BTreeSet::new())
    }

    /// The other works that have this name. If a URL ends as the places of some of them do, it means those.
    fn named(
        &mut self,
        session: &mut Session,
        own_id: &WorkId,
        pointer: &Pointer,
        name: &str,
    ) -> Result<BTreeSet<WorkId>> {
        if !self.by_name.contains_key(name) {
            self.by_name
                .insert(name.into(), session.holders_of_name(name)?.into());
        }
        let mut holders: Vec<_> = self.by_name[name]
            .iter()
            .filter(|other| other.work_id != *own_id)
            .collect();
        if let Some(url) = &pointer.url {
            let wanted = tail(&percent_decode_str(url).decode_utf8_lossy());
            if holders.iter().any(|other| tail(&other.location) == wanted) {
                holders.retain(|other| tail(&other.location) == wanted);
            }
        }
        Ok(holders
            .into_iter()
            .map(|other| other.work_id.clone())
            .collect())
    }
}

impl Session {
    /// Whether a pointer still means a work that has gone or lost the name. It does unless a newcomer has the name,
    /// since a work that was here beside it is another.
    fn still_means(
        &mut self,
        id: &WorkId,
        pointing: &WorkId,
        direction: Direction,
        named: &BTreeSet<WorkId>,
    ) -> Result<bool> {
        for other in named {
            if self
                .entry(other)?
                .is_none_or(|entry| entry.content.is_none())
            {
                return Ok(false);
            }
        }
        let is_volume_of_another = self.is_volume_of_another(id, pointing)?;
        Ok(direction == Direction::ToWhole || !is_volume_of_another)
    }

    /// The work at the first of these places that has one, leaving out the package that points.
    fn work_at(&mut self, package: &PackageRow, places: &[Place]) -> Result<Option<WorkId>> {
        const SQL: &str = "SELECT location, work_id FROM packages
            WHERE location IN ($1, $2, $3, $4, $5) AND location <> $6 AND work_id <> '' ORDER BY location";
        for place in places {
            let [plain, zip, tar, tar_gz, tgz] =
                CONTAINER_ENDINGS.map(|ending| format!("{}{ending}", place.location));
            for row in self.rows(
                SQL,
                args![&plain, &zip, &tar, &tar_gz, &tgz, &package.location],
            )? {
                let is_meant = match &place.mets {
                    None => true,
                    Some(mets) => self
                        .package(row.text(0)?)?
                        .is_some_and(|found| found.summary.terms.mets == *mets),
                };
                if is_meant {
                    return Ok(Some(row.work_id(1)?));
                }
            }
        }
        Ok(None)
    }

    /// A volume that was withheld when it went is still found by its ID, so that a whole which comes later does not name it.
    fn withheld_and_gone(&mut self, names: &[String]) -> Result<Option<LinkTarget>> {
        for name in names.iter().filter(|name| !is_running_number(name)) {
            if let Some(id) = WorkId::parse(name)
                && self.entry(&id)?.is_some()
                && !self.has_package(&id)?
                && self.is_withheld(&id)?
            {
                return Ok(Some(LinkTarget::ByName(id)));
            }
        }
        Ok(None)
    }

    /// A whole that was taken down is still found where it lay, so that a late volume goes down too.
    fn taken_down_from(&mut self, places: &[Place], pointing: &WorkId) -> Result<Option<WorkId>> {
        for marks in [MarkTable::Blocks, MarkTable::Takedowns] {
            let table = marks.name();
            let moved = format!("SELECT work_id FROM {table} WHERE mark = $1 ORDER BY work_id");
            let gone = format!("SELECT work_id FROM {table} marks WHERE mark = $1 AND {IS_GONE}");
            for place in places.iter().filter(|place| place.mets.is_none()) {
                for ending in CONTAINER_ENDINGS {
                    let location = PackageLocation::new(format!("{}{ending}", place.location));
                    if let Some(id) = self.work_ids(&gone, args![place_mark(&location)])?.pop() {
                        return Ok(Some(id));
                    }
                }
                for id in self.work_ids(&moved, args![former_place_mark(&place.location)])? {
                    if id != *pointing && self.takes_volumes_down(marks, &id)? {
                        return Ok(Some(id));
                    }
                }
            }
        }
        Ok(None)
    }

    /// A work that was unblocked under a later ID keeps some marks, and takes no volume down by them.
    fn takes_volumes_down(&mut self, marks: MarkTable, id: &WorkId) -> Result<bool> {
        Ok(matches!(marks, MarkTable::Takedowns) || self.has_block_marks(id)?)
    }

    /// Such a whole is also found by its name after its package has gone.
    fn taken_down_and_gone(
        &mut self,
        places: &[Place],
        names: &[String],
    ) -> Result<Option<LinkTarget>> {
        for marks in [MarkTable::Blocks, MarkTable::Takedowns] {
            let table = marks.name();
            let by_mark =
                format!("SELECT work_id FROM {table} marks WHERE mark = $1 AND {IS_GONE}");
            for name in names
                .iter()
                .filter(|name| places.is_empty() || !is_running_number(name))
            {
                let by_id = format!(
                    "SELECT work_id FROM {table} marks WHERE work_id = $1 AND {IS_GONE} LIMIT 1"
                );
                let mut found = self.work_ids(&by_id, args![name])?;
                if found.is_empty() && !is_running_number(name) {
                    found = self.work_ids(&by_mark, args![name_mark(name)])?;
                }
                if let [id] = &found[..]
                    && self.takes_volumes_down(marks, id)?
                {
                    return Ok(Some(LinkTarget::ByName(id.clone())));
                }
            }
        }
        Ok(None)
    }
}

/// What a pointer leads to.
#[derive(Clone, PartialEq)]
pub enum LinkTarget {
    ByPath(WorkId),
    ByName(WorkId),
    /// The package that had the name has been replaced, in its place, by this work's.
    ByFormerName(WorkId),
    /// Several works have its name, so it ties nothing.
    Ambiguous,
}

impl LinkTarget {
    pub fn work_id(&self) -> Option<&WorkId> {
        match self {
            Self::ByPath(id) | Self::ByName(id) | Self::ByFormerName(id) => Some(id),
            Self::Ambiguous => None,
        }
    }

    pub fn basis(&self) -> &'static str {
        match self {
            Self::ByPath(_) => "path",
            Self::ByName(_) => "name",
            Self::ByFormerName(_) => "former name",
            Self::Ambiguous => "ambiguous",
        }
    }

    pub fn of_row(basis: &str, target: &str) -> Self {
        // Only an ambiguous pointer is stored without a target.
        let Some(target) = WorkId::parse(target) else {
            return Self::Ambiguous;
        };
        match basis {
            "path" => Self::ByPath(target),
            "former name" => Self::ByFormerName(target),
            _ => Self::ByName(target),
        }
    }
}
