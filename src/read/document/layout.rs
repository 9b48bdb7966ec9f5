//! Where things lie in a package: its METS, the files that an href means, and what belongs to other packages.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::hrefs::{ROSETTA_STREAMS, spellings};
use super::mets::Mets;
use super::xml::{self, Element, Node, Text};
use crate::archive::bag::Bag;
use crate::archive::{self, Candidate, Container, Mapped, Package, Storage, list_container, paths};
use crate::base::finding::{self, Finding};
use crate::base::{links, text};
use crate::read::ReadError;
use crate::work::id;

/// So many unlisted XML files in one folder that are no METS show that it holds something else, such as pages' text.
const MOST_MISSES_IN_FOLDER: usize = 20;

fn is_mets(package: &Package, path: &str) -> Result<bool, Finding> {
    Ok(paths::is_xml(path)
        && xml::begins_mets(
            &package
                .head(path, 32 * 1024)
                .map_err(|error| package.failure(path, &error))?,
        ))
}

fn is_in_text_group(file: &Node) -> bool {
    let is_for_text = |usage: String| {
        ["fulltext", "alto", "ocr"]
            .iter()
            .any(|word| usage.contains(word))
    };
    file.ancestors()
        .map(|node| node.keyword("USE"))
        .any(is_for_text)
}

/// Whether a file lies where a Rosetta deposit has its METS: in `content`, beside the folder of its files.
fn lies_beside_streams(package: &Package, path: &str) -> bool {
    let folder = paths::parent(path);
    if !matches!(folder, "content" | "data/content") {
        return false;
    }
    let streams = format!("{folder}/{ROSETTA_STREAMS}/");
    let mut from_there = package.files().range(streams.clone()..);
    from_there
        .next()
        .is_some_and(|(first, _)| first.starts_with(&streams))
}

/// The XML files that may be METS, likeliest first.
fn possible_mets(package: &Package) -> Vec<&str> {
    let at_top = |path: &str| {
        matches!(paths::parent(path), "" | "data") || lies_beside_streams(package, path)
    };
    let named = |path: &str| paths::is_mets_name(paths::name(path));
    let mut found: Vec<_> = package
        .files()
        .keys()
        .map(String::as_str)
        .filter(|path| paths::is_xml(path))
        .collect();
    found.retain(|path| {
        at_top(path) || named(path) || paths::name(path).to_ascii_lowercase().contains("mets")
    });
    found.sort_by_key(|path| (!at_top(path), !named(path), paths::depth(path)));
    found
}

pub fn main_mets(package: &Package, bag: Option<&Bag>) -> Result<String, ReadError> {
    if let Some(name) = &package.loose {
        let head = package
            .head(name, 32 * 1024)
            .map_err(|error| package.failure(name, &error))?;
        return if head.is_empty() || xml::begins_mets(&head) {
            Ok(name.clone())
        } else {
            Err(ReadError::NotAPackage)
        };
    }
    let declared = bag
        .and_then(|bag| bag.tag("ocrd-mets"))
        .and_then(|name| paths::normalise(&format!("data/{name}")));
    if let Some(path) = declared.filter(|path| package.files().contains_key(path)) {
        return Ok(path);
    }
    let mut possible = possible_mets(package);
    // A METS file further down is a part's, and must not stand in while the package's own is being copied.
    possible.retain(|path| {
        paths::parent(path).is_empty()
            || (bag.is_some() && paths::parent(path) == "data")
            || lies_beside_streams(package, path)
    });
    if let [only] = possible[..]
        && bag.is_some()
        && paths::is_mets_name(paths::name(only))
    {
        return Ok(only.into());
    }
    for path in &possible {
        // A broken mets.xml is this package's METS all the same.
        if paths::name(path).to_ascii_lowercase().starts_with("mets.") || is_mets(package, path)? {
            return Ok((*path).into());
        }
    }
    match possible.first() {
        Some(path) if bag.is_some() && paths::is_mets_name(paths::name(path)) => Ok((*path).into()),
        _ if bag.is_some() => Err(finding::NO_METS
            .at(
                &package.names[0],
                "the bag has no METS file in its root or in data/; if it is a batch of several works, make its data folder a source",
            )
            .into()),
        // A failed export leaves an empty file, and the archivist should hear of it.
        Some(path) if package.head(path, 1).is_ok_and(|head| head.is_empty()) => Ok((*path).into()),
        _ => Err(ReadError::NotAPackage),
    }
}

/// Where an FLocat or mdRef leads.
pub enum Location {
    Local(String),
    Remote(String),
    Missing,
    Outside,
    /// A container in cold storage. Nothing shows whether it is another package.
    Offline,
    /// A container that cannot be listed, and shows no sign of being a package. It might be the start of one, so it is not served.
    Damaged,
    /// A URL or identifier that no browser could open.
    Unusable,
}

/// Resolves the paths that a METS file names within its package.
pub struct PackageLayout<'a> {
    pub package: &'a Package,
    mets: &'a str,
    /// The hrefs in the METS that may mean another METS.
    xml_hrefs: Vec<&'a str>,
    listed_xml: OnceCell<BTreeSet<String>>,
    /// The hrefs of the files that are listed as pages' text.
    text_hrefs: Vec<&'a str>,
    listed_texts: OnceCell<BTreeSet<String>>,
    /// The containers that have turned out to lie in cold storage.
    offline_containers: RefCell<BTreeSet<String>>,
    /// See [`Location::Damaged`].
    damaged_containers: RefCell<BTreeSet<String>>,
    /// The listed METS files that discovery would take for packages, and whether each is a part of this one.
    listed_mets: RefCell<BTreeMap<String, bool>>,
    mets_of_other_names: OnceCell<Vec<String>>,
    /// A bag or container holds nothing but its own payload.
    is_sealed: bool,
    by_lower_case: OnceCell<HashMap<String, String>>,
    foreign_folders: RefCell<HashMap<String, bool>>,
    packed_folders: RefCell<HashMap<String, bool>>,
}

impl<'a> PackageLayout<'a> {
    pub fn new(package: &'a Package, mets: &Mets<'a>) -> Self {
        let texts = mets.files.iter().filter(|file| is_in_text_group(file));
        Self {
            package,
            mets: mets.document.file(),
            xml_hrefs: mets.hrefs().filter(|href| paths::is_xml(href)).collect(),
            listed_xml: OnceCell::new(),
            text_hrefs: texts
                .flat_map(|file| file.all("FLocat"))
                .filter_map(Element::href)
                .collect(),
            listed_texts: OnceCell::new(),
            offline_containers: RefCell::default(),
            damaged_containers: RefCell::default(),
            listed_mets: RefCell::default(),
            mets_of_other_names: OnceCell::new(),
            is_sealed: package.is_container() || package.is_bag(),
            by_lower_case: OnceCell::new(),
            foreign_folders: RefCell::default(),
            packed_folders: RefCell::default(),
        }
    }

    pub fn locate(&self, href: &str) -> Result<Location, Finding> {
        self.locate_from(self.mets, href)
    }

    /// What an href means in the document at `from`.
    pub fn locate_from(&self, from: &str, href: &str) -> Result<Location, Finding> {
        Ok(match self.find(from, href) {
            Ok(path) if !self.is_foreign(path)? => Location::Local(path.into()),
            Ok(path) if self.offline_containers.borrow().contains(path) => Location::Offline,
            Ok(path) if self.damaged_containers.borrow().contains(path) => Location::Damaged,
            Ok(_) => Location::Outside,
            Err(elsewhere) => elsewhere,
        })
    }

    /// The locations that an href may mean, if it leads out of this package or into another.
    pub fn foreign_locations(&self, href: &str) -> Result<Vec<String>, Finding> {
        match self.package.mapped.of_href(href) {
            // A file that is missing now is under this work's rule from the moment that it comes.
            Some(Mapped::Missing(locations)) => return Ok(locations.clone()),
            Some(Mapped::Foreign(location)) => return Ok(vec![location.clone()]),
            Some(Mapped::File(path)) if self.is_foreign(path)? => {
                return Ok(Vec::from_iter(self.package.location_of(path)));
            }
            Some(Mapped::File(_)) => return Ok(Vec::new()),
            Some(Mapped::Escapes) | None => {}
        }
        let Some((spellings, is_absolute)) = spellings(href) else {
            return Ok(Vec::new());
        };
        let source = &self.package.source;
        let leads_out = match self.find(self.mets, href) {
            Ok(path) if self.is_foreign(path)? => {
                return Ok(Vec::from_iter(self.package.location_of(path)));
            }
            Ok(_) => false,
            Err(Location::Outside) => true,
            Err(_) if !is_absolute => spellings
                .iter()
                .any(|path| self.lies_in_packed_folder(path)),
            Err(_) => spellings
                .iter()
                .any(|path| paths::below(path, &source.name).is_some()),
        };
        if !leads_out {
            return Ok(Vec::new());
        }
        // The paths in a container are those of the folder that it was made of.
        let in_container = || {
            let location = source.location(&self.package.path);
            paths::join(paths::without_container_ending(&location), self.mets)
        };
        let mets = self
            .package
            .location_of(self.mets)
            .unwrap_or_else(in_container);
        let in_both_forms = spellings
            .iter()
            .flat_map(|path| text::in_both_normal_forms(path));
        Ok(in_both_forms
            .map(|path| paths::follow(paths::parent(&mets), &path.replace('\\', "/")))
            .collect())
    }

    /// Whether a folder on this path has become a container, as `sub` has if `sub.zip` lies in its place.
    fn lies_in_packed_folder(&self, path: &str) -> bool {
        if self.is_sealed {
            return false;
        }
        let Some(path) = paths::normalise(path) else {
            return false;
        };
        let is_packed = |folder: &str| {
            let mut names = paths::CONTAINER_ENDINGS
                .iter()
                .map(|ending| format!("{folder}{ending}"));
            names.any(|name| Container::by_name(&name).is_some() && self.has_beside_mets(&name))
        };
        let mut known = self.packed_folders.borrow_mut();
        paths::ancestors(&path).any(|folder| {
            *known
                .entry(folder.into())
                .or_insert_with(|| is_packed(folder))
        })
    }

    /// A loose METS has only those neighbours among its files that it names.
    fn has_beside_mets(&self, path: &str) -> bool {
        let package = self.package;
        if package.loose.is_none() {
            return package.files().contains_key(path);
        }
        package
            .source
            .stamp(&paths::join(paths::parent(&package.path), path))
            .is_some()
    }

    /// The listed file that an href means, whichever package it belongs to; or else where the href leads.
    fn find(&self, from: &str, href: &str) -> Result<&'a str, Location> {
        match self.package.mapped.of_href(href) {
            None => self.find_in_package(from, href),
            Some(Mapped::File(path)) => {
                let listed = self.package.files().get_key_value(path);
                listed
                    .map(|(path, _)| path.as_str())
                    .ok_or(Location::Missing)
            }
            // The path of a producer's server may still mean a file that has come with the package.
            Some(Mapped::Missing(_)) => self
                .find_in_package(from, href)
                .map_err(|_| Location::Missing),
            Some(Mapped::Foreign(_) | Mapped::Escapes) => Err(Location::Outside),
        }
    }

    fn find_in_package(&self, from: &str, href: &str) -> Result<&'a str, Location> {
        let Some((spellings, is_absolute)) = spellings(href) else {
            return Err(links::public_url(href).map_or(Location::Unusable, Location::Remote));
        };
        let streams = paths::join(paths::parent(from), ROSETTA_STREAMS);
        let bases = [paths::parent(from), ""];
        let tried: Vec<_> = spellings
            .iter()
            .flat_map(|path| bases.map(|base| paths::normalise(&paths::join(base, path))))
            .flatten()
            .collect();
        if tried.is_empty() {
            return Err(Location::Outside);
        }
        let files = self.package.files();
        let exact = |path: &str| files.get_key_value(path).map(|(path, _)| path.as_str());
        let found = tried.iter().find_map(|path| exact(path)).or_else(|| {
            // Windows ignores case, and workflow tools write the path on their own server.
            let lower = self.by_lower_case.get_or_init(|| {
                files
                    .keys()
                    .map(|path| (path.to_lowercase(), path.clone()))
                    .collect()
            });
            let by_case = tried
                .iter()
                .find_map(|path| exact(lower.get(&path.to_lowercase())?));
            let in_streams = || {
                let mut paths = spellings.iter().filter_map(|path| paths::normalise(path));
                paths.find_map(|path| exact(&paths::join(&streams, &path)))
            };
            let nearby = by_case.or_else(in_streams);
            if nearby.is_some() || !is_absolute {
                return nearby;
            }
            let payload = if self.package.is_bag() {
                "data"
            } else {
                bases[0]
            };
            let in_a_folder = |ending: &str| {
                [bases[0], &streams, payload]
                    .iter()
                    .find_map(|folder| exact(&paths::join(folder, ending)))
            };
            tried.iter().find_map(|path| {
                let mut endings = path.match_indices('/').map(|(at, _)| &path[at + 1..]);
                endings.find_map(in_a_folder)
            })
        });
        let through_link = |path: &String| {
            paths::ancestors(path)
                .chain([path.as_str()])
                .any(|part| self.package.links.iter().any(|link| link == part))
        };
        found.ok_or_else(|| {
            if tried.iter().any(through_link) {
                Location::Outside
            } else {
                Location::Missing
            }
        })
    }

    fn paths_of(&self, hrefs: &[&str]) -> BTreeSet<String> {
        hrefs
            .iter()
            .filter_map(|href| self.find(self.mets, href).ok())
            .map(String::from)
            .collect()
    }

    /// An XML file in cold storage could hold a restriction, so that is a failure, unless it is listed as a page's text.
    fn is_mets(&self, path: &str) -> Result<bool, Finding> {
        let is_text = || {
            self.listed_texts
                .get_or_init(|| self.paths_of(&self.text_hrefs))
                .contains(path)
        };
        match is_mets(self.package, path) {
            Err(fault) if fault.is(&finding::FILE_OFFLINE) && is_text() => Ok(false),
            outcome => outcome,
        }
    }

    /// Whether a file is the METS of another package. One that this METS lists and that names no work is a part.
    fn is_other_mets(&self, path: &str) -> Result<bool, Finding> {
        if let Some(is_part) = self.listed_mets.borrow().get(path) {
            return Ok(!is_part);
        }
        if !self.is_mets(path)? {
            return Ok(false);
        }
        let resolve = || self.paths_of(&self.xml_hrefs);
        if paths::is_mets_name(paths::name(path))
            || !self.listed_xml.get_or_init(resolve).contains(path)
        {
            return Ok(true);
        }
        let bytes = self.package.read(path)?;
        let text = Text::new(path, &bytes, &mut Vec::new());
        let names_no_work =
            |document| Mets::new(&document, &mut Vec::new()).is_ok_and(|mets| !mets.names_a_work());
        let is_part = text.parse().is_ok_and(names_no_work);
        self.listed_mets.borrow_mut().insert(path.into(), is_part);
        Ok(!is_part)
    }

    /// The METS files that are parts of this package because it lists them. They are known once its files are located.
    pub fn parts(&self) -> Result<Vec<&'a str>, Finding> {
        let listed = self.listed_mets.borrow().clone();
        let mut parts = Vec::new();
        for (path, is_part) in listed {
            if is_part && !self.is_foreign(&path)? {
                parts.extend(
                    self.package
                        .files()
                        .get_key_value(&path)
                        .map(|(path, _)| path.as_str()),
                );
            }
        }
        Ok(parts)
    }

    /// Whether discovery takes the file, or a folder above it, for another package.
    fn is_foreign(&self, path: &str) -> Result<bool, Finding> {
        match self.package.mapped.lies_in_source(path) {
            Some(true) if Container::by_name(path).is_some() => return self.may_hold_package(path),
            Some(true) => return self.is_mets(path),
            Some(false) => return Ok(false),
            None => {}
        }
        if self.is_sealed || path == self.mets {
            return Ok(false);
        }
        if self.package.loose.is_none()
            && path
                .split_once('/')
                .is_some_and(|(top, _)| paths::is_payload_folder(top))
        {
            return Ok(false);
        }
        for folder in paths::ancestors(path) {
            if self.holds_package(folder)? {
                return Ok(true);
            }
        }
        if Container::by_name(path).is_some() {
            return self.may_hold_package(path);
        }
        Ok(!paths::is_mets_name(path) && !path.contains('/') && self.is_other_mets(path)?)
    }

    /// A container that cannot be listed may be a package that is still being copied.
    fn may_hold_package(&self, container: &str) -> Result<bool, Finding> {
        let opened = self.package.in_place(&self.package.files()[container]);
        let Some(span) = opened.map_err(|error| self.package.failure(container, &error))? else {
            return Ok(true);
        };
        let marks_package = |name: &str| {
            paths::is_bag_marker(name)
                || paths::is_mets_name(name)
                || name.to_ascii_lowercase().ends_with("mets.xml")
        };
        match list_container(&span) {
            Ok(entries)
                if entries
                    .iter()
                    .any(|(path, _)| marks_package(paths::name(path))) =>
            {
                Ok(true)
            }
            Ok(entries) => {
                let has_xml_at_top = entries
                    .iter()
                    .any(|(path, _)| paths::is_xml(path) && paths::depth(path) <= 1);
                Ok(has_xml_at_top && self.has_mets_of_other_name(container))
            }
            Err(error) => {
                if archive::is_offline(&error) {
                    self.offline_containers
                        .borrow_mut()
                        .insert(container.into());
                } else if !self.shows_sign_of_package(container) {
                    self.damaged_containers
                        .borrow_mut()
                        .insert(container.into());
                }
                Ok(true)
            }
        }
    }

    /// Whether the name of a damaged container, or what is legible of it, is that of a package.
    fn shows_sign_of_package(&self, container: &str) -> bool {
        let source = &self.package.source;
        let Storage::File { path, .. } = &self.package.files()[container].place else {
            return true;
        };
        let Ok(candidate) = Candidate::of_container(source, path) else {
            return true;
        };
        if id::ppn_in_name(paths::name(container)).is_some() {
            return true;
        }
        Package::open_damaged(source, &candidate).is_ok_and(|inner| {
            inner.is_bag() || !matches!(main_mets(&inner, None), Err(ReadError::NotAPackage))
        })
    }

    /// The listed containers that are damaged. They are known once the files are located.
    pub fn damaged_containers(&self) -> BTreeSet<String> {
        self.damaged_containers.borrow().clone()
    }

    /// Asks what a scan would: Goobi names a METS after its work, as in `PPN123.xml`.
    fn has_mets_of_other_name(&self, container: &str) -> bool {
        let source = &self.package.source;
        let Storage::File { path, .. } = &self.package.files()[container].place else {
            return false;
        };
        let Ok(candidate) = Candidate::of_container(source, path) else {
            return true;
        };
        let Ok(inner) = Package::open(source, &candidate) else {
            return true;
        };
        !matches!(main_mets(&inner, None), Err(ReadError::NotAPackage))
    }

    fn holds_package(&self, folder: &str) -> Result<bool, Finding> {
        if let Some(known) = self.foreign_folders.borrow().get(folder) {
            return Ok(*known);
        }
        let start = format!("{folder}/");
        let inside = self
            .package
            .files()
            .range(start.clone()..)
            .map_while(|(path, _)| Some((path, path.strip_prefix(&start)?)));
        let mut holds = false;
        for (path, name) in inside.filter(|(_, name)| !name.contains('/')) {
            holds = holds
                || paths::is_bag_marker(name)
                || name.eq_ignore_ascii_case("mets.xml")
                || self.is_other_mets(path)?;
        }
        self.foreign_folders
            .borrow_mut()
            .insert(folder.into(), holds);
        Ok(holds)
    }

    /// Whether another package may list the same files: its METS lies beside this one, or some of them are mapped.
    pub fn shares_folder(&self) -> Result<bool, Finding> {
        if self.package.loose.is_some() || !self.package.mapped.is_empty() {
            return Ok(true);
        }
        for path in self
            .package
            .files()
            .keys()
            .filter(|path| !path.contains('/') && paths::is_xml(path))
        {
            if self.is_foreign(path)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A METS of any name and in any place binds the work that lists it, in a bag or container as in a folder.
    fn mets_of_other_names(&self) -> Result<&[String], Finding> {
        if let Some(known) = self.mets_of_other_names.get() {
            return Ok(known);
        }
        let texts: BTreeSet<_> = self.text_hrefs.iter().collect();
        let mut found = Vec::new();
        for href in self.xml_hrefs.iter().filter(|href| !texts.contains(href)) {
            if let Ok(path) = self.find(self.mets, href)
                && path != self.mets
                && !self.is_foreign(path)?
                && self.is_mets(path)?
            {
                found.push(path.to_owned());
            }
        }
        found.extend(self.unlisted_mets_in_sealed_package()?);
        Ok(self.mets_of_other_names.get_or_init(|| found))
    }

    /// A METS that was a package of its own while its folder lay open goes on binding once that is packed or bagged.
    fn unlisted_mets_in_sealed_package(&self) -> Result<Vec<String>, Finding> {
        let mut found = Vec::new();
        if !self.is_sealed {
            return Ok(found);
        }
        let listed = self
            .listed_xml
            .get_or_init(|| self.paths_of(&self.xml_hrefs));
        let mut misses: HashMap<&str, usize> = HashMap::new();
        for path in self.package.files().keys() {
            if !paths::is_xml(path) || path == self.mets || listed.contains(path) {
                continue;
            }
            let in_folder = misses.entry(paths::parent(path)).or_default();
            if *in_folder == MOST_MISSES_IN_FOLDER {
                continue;
            }
            if self.is_mets(path)? {
                found.push(path.clone());
            } else {
                *in_folder += 1;
            }
        }
        Ok(found)
    }

    /// The further METS files that are part of this package.
    pub fn nested_mets(&self) -> Result<Vec<&'a str>, Finding> {
        let mut nested = Vec::new();
        for path in possible_mets(self.package)
            .into_iter()
            .filter(|path| *path != self.mets && self.package.loose.is_none())
        {
            // A failed export leaves an empty file, in place of one that may have had a restriction.
            let is_failed_export = self.package.files()[path].size == 0
                && paths::name(path).eq_ignore_ascii_case("mets.xml");
            if !self.is_foreign(path)? && (is_failed_export || self.is_mets(path)?) {
                nested.push(path);
            }
        }
        nested.extend(self.parts()?);
        for path in self.mets_of_other_names()? {
            nested.extend(
                self.package
                    .files()
                    .get_key_value(path)
                    .map(|(path, _)| path.as_str()),
            );
        }
        nested.sort_unstable();
        nested.dedup();
        Ok(nested)
    }
}
