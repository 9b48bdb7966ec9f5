//! The files that `[archive.locations]` adds to one package.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::sync::Arc;

use super::locations::{Listing, Locations, Target};
use super::store::{FolderEntry, ItemKind};
use super::{Member, Source, Storage, paths};
use crate::base::{hash, text};

/// The folder in which mapped files appear among a package's own.
const FOLDER: &str = "mapped";

/// What a mapped href leads to.
pub enum Mapped {
    /// By its path among the package's files.
    File(String),
    /// The locations at which it would lie.
    Missing(Vec<String>),
    /// It lies at this location, within another package.
    Foreign(String),
    Escapes,
}

/// One package's mapped hrefs, and the folders that were listed for them.
#[derive(Default)]
pub struct MappedFiles {
    by_href: HashMap<String, Mapped>,
    /// The paths that were added to the package, each with whether the file lies in a source.
    added: HashMap<String, bool>,
    /// By location, each with whether it lies in a package.
    folders: BTreeMap<String, (Arc<Listing>, bool)>,
    /// When the storage last noticed a change to one of the files.
    pub changed: i64,
}

/// A package's files, which mapped ones are added to.
struct Files<'a> {
    by_path: &'a mut BTreeMap<String, Member>,
    /// One file has one path, by whichever href it is named. Otherwise it could carry two rules.
    by_location: HashMap<String, String>,
}

impl Files<'_> {
    /// `below_root` is the file's path in its mapped folder. Returns the path that it gets in the package.
    fn add(&mut self, below_root: &str, location: String, item: &FolderEntry) -> String {
        let name = text::nfc(below_root);
        let mut path = format!("{FOLDER}/{name}");
        if self.by_path.contains_key(&path) {
            path = format!("{FOLDER}/{:x}/{name}", hash::short(&[location.as_bytes()]));
        }
        self.by_location.insert(location.clone(), path.clone());
        let place = Storage::File {
            path: location,
            stamp: item.stamp,
        };
        self.by_path.insert(
            path.clone(),
            Member {
                place,
                size: item.size,
                identity: item.identity,
            },
        );
        path
    }
}

impl MappedFiles {
    /// Adds the files that these hrefs are mapped to. The error has the href that could not be looked up.
    pub(super) fn find<'h>(
        source: &Source,
        hrefs: impl Iterator<Item = &'h str>,
        by_path: &mut BTreeMap<String, Member>,
    ) -> Result<Self, (&'h str, io::Error)> {
        let mut mapped = Self::default();
        let locations = &source.locations;
        if locations.is_empty() {
            return Ok(mapped);
        }
        let mut by_location = HashMap::new();
        for (path, member) in by_path.iter() {
            if let Storage::File {
                path: in_source, ..
            } = &member.place
            {
                by_location.insert(source.location(in_source).to_string(), path.clone());
            }
        }
        let mut files = Files {
            by_path,
            by_location,
        };
        for href in hrefs {
            let outcome = match locations.target_of(href) {
                None => continue,
                Some(Target::Escapes) => Mapped::Escapes,
                Some(Target::Spellings(spellings)) => mapped
                    .look_up(locations, spellings, &mut files)
                    .map_err(|error| (href, error))?,
            };
            mapped.by_href.insert(href.into(), outcome);
        }
        Ok(mapped)
    }

    fn look_up(
        &mut self,
        locations: &Locations,
        spellings: Vec<(String, String)>,
        files: &mut Files,
    ) -> io::Result<Mapped> {
        let mut tried = Vec::new();
        for (below_root, location) in spellings {
            // `check` knows a package by a path that has no links in it.
            let real = locations.without_links(&location).unwrap_or_default();
            if let Some(path) = files
                .by_location
                .get(&location)
                .or_else(|| files.by_location.get(&real))
            {
                return Ok(Mapped::File(path.clone()));
            }
            let (listing, is_in_package) = self.folder(locations, paths::parent(&location))?;
            let Some(item) = listing
                .item(paths::name(&location))
                .filter(|item| item.kind == ItemKind::File)
            else {
                tried.push(location);
                continue;
            };
            if is_in_package {
                return Ok(Mapped::Foreign(location));
            }
            self.changed = self.changed.max(item.changed);
            let lies_in_source = locations.lies_in_source(&location);
            let path = files.add(&below_root, location, item);
            self.added.insert(path.clone(), lies_in_source);
            return Ok(Mapped::File(path));
        }
        Ok(Mapped::Missing(tried))
    }

    fn folder(&mut self, locations: &Locations, folder: &str) -> io::Result<(Arc<Listing>, bool)> {
        if !self.folders.contains_key(folder) {
            let found = (locations.listing(folder)?, locations.is_in_package(folder)?);
            self.folders.insert(folder.into(), found);
        }
        Ok(self.folders[folder].clone())
    }

    pub fn of_href(&self, href: &str) -> Option<&Mapped> {
        self.by_href.get(href)
    }

    pub fn is_empty(&self) -> bool {
        self.by_href.is_empty()
    }

    /// `None` for one of the package's own files.
    pub fn lies_in_source(&self, path: &str) -> Option<bool> {
        self.added.get(path).copied()
    }

    /// By these a scan knows that the files are as they were read.
    pub fn watched(&self) -> impl Iterator<Item = String> {
        self.folders
            .iter()
            .map(|(folder, (listing, _))| Locations::watched_name(folder, listing))
    }

    /// The location and the stamp of each folder on a file system. A file that comes or goes changes the stamp.
    pub(super) fn folder_stamps(&self) -> impl Iterator<Item = (String, u64)> {
        let local = self
            .folders
            .iter()
            .filter(|(folder, _)| folder.starts_with('/'));
        local.map(|(folder, (listing, _))| (folder.clone(), listing.stamp))
    }
}
