//! The files that another package may list too. Such a file is under the rules of both.

use std::collections::{BTreeSet, HashSet};

use super::file_sec::FileSec;
use super::never_public::{descriptive_metadata, is_never_public, superseded_metadata};
use crate::archive::paths;
use crate::base::finding::Finding;
use crate::read::document::layout::{Location, PackageLayout};
use crate::read::document::mets::Mets;
use crate::read::document::xml::Element;
use crate::work::{FileIndex, FileKey, Terms};

/// What the catalogue needs in order to find the packages that list the same files.
#[derive(Default)]
pub struct Shareable {
    /// A digest of where each file lies, and its index. The work's own come first, then those that are never public,
    /// and from `FileIndex::FIRST_UNSERVED` those that it only names: in other packages, as a file's further location, or by an `mdRef`.
    pub files: Vec<(FileKey, FileIndex)>,
    /// As in `Terms`.
    pub foreign_folders: BTreeSet<String>,
}

pub fn read(mets: &Mets, layout: &PackageLayout, listed: &FileSec) -> Result<Shareable, Finding> {
    let package = layout.package;
    let mut shareable = Shareable::default();
    let mut private: BTreeSet<_> = listed
        .private_paths
        .iter()
        .filter_map(|path| package.location_of(path))
        .collect();
    let mut foreign = BTreeSet::new();
    let own_paths: HashSet<_> = listed.files.iter().map(|file| file.path.as_str()).collect();
    for &file in &mets.files {
        let is_served = listed.index_of(file).is_some();
        if is_served && file.all("FLocat").nth(1).is_none() {
            continue;
        }
        for href in file.all("FLocat").filter_map(Element::href) {
            // The work is served from one location of a file, and its rule holds at the others too.
            if is_served
                && let Location::Local(path) = layout.locate(href)?
                && !own_paths.contains(path.as_str())
            {
                foreign.extend(package.location_of(&path));
            }
            for location in layout.foreign_locations(href)? {
                shareable
                    .foreign_folders
                    .extend(paths::ancestors(&location).map(str::to_owned));
                let locations = if is_never_public(file) {
                    &mut private
                } else {
                    &mut foreign
                };
                locations.insert(location);
            }
        }
    }
    // A package may yet come to lie around a mapped file, and must then list its files too.
    for file in &listed.files {
        if package.mapped.lies_in_source(&file.path) == Some(true)
            && let Some(location) = package.location_of(&file.path)
        {
            shareable
                .foreign_folders
                .extend(paths::ancestors(&location).map(str::to_owned));
        }
    }
    // Most packages have a folder to themselves. The catalogue lists their files only if another reaches into it.
    if foreign.is_empty() && private.is_empty() && !layout.shares_folder()? {
        return Ok(shareable);
    }
    // A description that only an mdRef names is not served here, but another package may list it.
    let unlisted = |paths: HashSet<String>| -> Vec<String> {
        let others = paths
            .iter()
            .filter(|path| !own_paths.contains(path.as_str()));
        others
            .filter_map(|path| package.location_of(path))
            .collect()
    };
    private.extend(unlisted(superseded_metadata(mets, layout)?));
    foreign.extend(unlisted(descriptive_metadata(mets, layout)?));
    foreign.retain(|location| !private.contains(location));
    let location = package.source.location(&package.path);
    shareable.files = Terms::shareable_files(&package.source.name, &location, &listed.files);
    let digest = |location: &String| Terms::file_digest(location);
    shareable.files.extend(
        private
            .iter()
            .map(digest)
            .zip(listed.files.next_key().onwards()),
    );
    shareable.files.extend(
        foreign
            .iter()
            .map(digest)
            .zip(FileIndex::FIRST_UNSERVED.onwards()),
    );
    Ok(shareable)
}
