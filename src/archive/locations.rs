//! `[archive.locations]`: folders and buckets that hold the files which a METS names by another server's URL or path.
//!
//! Such a file is stored with its whole location in place of a path in the source, and `Routed` leads to it.

use std::collections::HashMap;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use percent_encoding::percent_decode_str;

use super::listing::{fingerprint, has_mets, is_bag};
use super::paths;
use super::root::Root;
use super::store::{FolderEntry, FolderLister, Span, Store, is_changed};
use crate::base::parallel::lock;
use crate::base::{hash, text};

/// A folder with so many files serves many packages, and is not listed again for each.
const LARGE_FOLDER: usize = 5000;
const LISTING_KEPT: Duration = Duration::from_secs(10);

/// One line of the table.
struct Mapping {
    prefix: String,
    /// Its name has no links in it.
    root: Root,
}

/// The whole table. The default maps nothing.
#[derive(Default)]
pub struct Locations {
    /// The longest prefix first.
    mappings: Vec<Mapping>,
    /// Each with its name without links.
    sources: Vec<(String, Root)>,
    state_dir: String,
    /// It is 0 for an empty table.
    pub digest: u64,
    large_listings: Mutex<HashMap<String, (Instant, Arc<Listing>)>>,
}

/// The files of one folder, at one time.
#[derive(Default)]
pub struct Listing {
    /// Sorted by name.
    items: Vec<FolderEntry>,
    /// The folder's own, from before it was listed. A bucket has none, and neither has a folder that is not there.
    pub stamp: u64,
    pub digest: u64,
}

impl Listing {
    pub fn item(&self, name: &str) -> Option<&FolderEntry> {
        let position = self
            .items
            .binary_search_by(|item| item.path.as_str().cmp(name))
            .ok()?;
        Some(&self.items[position])
    }
}

/// What a prefix makes of an href.
pub enum Target {
    /// Each spelling that the file may have: its path below the mapped folder, and its location.
    Spellings(Vec<(String, String)>),
    /// It climbs out, or leads through a link or into `state.dir`.
    Escapes,
}

fn without_links(name: &str) -> String {
    let real = Path::new(name).canonicalize().ok();
    real.and_then(|path| path.to_str().map(str::to_owned))
        .unwrap_or_else(|| name.into())
}

/// The rest of `href`. Servers move from http to https, and a host has no letter case.
fn after_prefix<'h>(href: &'h str, prefix: &str) -> Option<&'h str> {
    fn web_address(url: &str) -> Option<&str> {
        let (scheme, address) = url.split_once("://")?;
        ["http", "https"]
            .iter()
            .any(|known| scheme.eq_ignore_ascii_case(known))
            .then_some(address)
    }
    fn host_and_path(address: &str) -> (&str, &str) {
        let (host, path) = address.split_at(address.find('/').unwrap_or(address.len()));
        let without_port = host.strip_suffix(":443").or(host.strip_suffix(":80"));
        (without_port.unwrap_or(host), path)
    }
    let rest = match (web_address(href), web_address(prefix)) {
        (Some(address), Some(start)) => {
            let (host, path) = host_and_path(address);
            let (wanted_host, wanted_path) = host_and_path(start);
            if !host.eq_ignore_ascii_case(wanted_host) {
                return None;
            }
            path.strip_prefix(wanted_path)?.split(['?', '#']).next()?
        }
        _ => href
            .strip_prefix(prefix)
            .or_else(|| href.strip_prefix("file://")?.strip_prefix(prefix))?,
    };
    // Without this, `/data` would also cover `/database`.
    let ends_within_name =
        prefix.ends_with(char::is_alphanumeric) && !rest.starts_with(['/', '\\']);
    if ends_within_name { None } else { Some(rest) }
}

fn rest_below<'l>(location: &'l str, root: &str) -> Option<&'l str> {
    let root = root.trim_end_matches('/');
    if location == root {
        return Some("");
    }
    location.strip_prefix(root)?.strip_prefix('/')
}

impl Locations {
    /// `table` has each prefix with its folder or bucket.
    pub fn new(
        table: Vec<(String, Root)>,
        sources: &[Root],
        state_dir: &Path,
    ) -> Result<Self, String> {
        let mut locations = Self {
            sources: sources
                .iter()
                .map(|source| (without_links(&source.name), source.clone()))
                .collect(),
            state_dir: without_links(&state_dir.to_string_lossy()),
            ..Self::default()
        };
        for (prefix, mut root) in table {
            locations.digest = hash::short(&[
                &locations.digest.to_le_bytes(),
                prefix.as_bytes(),
                root.name.as_bytes(),
            ]);
            if !root.is_remote() {
                root = Root::folder(Path::new(&without_links(&root.name)));
            }
            if rest_below(&root.name, &locations.state_dir).is_some() {
                return Err(format!(
                    "{prefix:?} leads into state.dir, which must never be served. Name another folder."
                ));
            }
            locations.mappings.push(Mapping { prefix, root });
        }
        locations
            .mappings
            .sort_by_key(|mapping| std::cmp::Reverse(mapping.prefix.len()));
        Ok(locations)
    }

    pub fn is_empty(&self) -> bool {
        self.mappings.is_empty()
    }

    /// `None` if no prefix fits.
    pub fn target_of(&self, href: &str) -> Option<Target> {
        let (root, rest) = self
            .mappings
            .iter()
            .find_map(|mapping| Some((&mapping.root, after_prefix(href, &mapping.prefix)?)))?;
        let decoded: Vec<u8> = percent_decode_str(rest).collect();
        let mut spellings = Vec::new();
        for written in [&text::decode(&decoded, None).text, rest] {
            let Some(path) = paths::normalise(written) else {
                return Some(Target::Escapes);
            };
            for path in text::in_both_normal_forms(&path) {
                let real = format!("{}/{path}", root.name.trim_end_matches('/'));
                if rest_below(&real, &self.state_dir).is_some() || leads_through_link(root, &path) {
                    return Some(Target::Escapes);
                }
                spellings.push((path, self.as_sources_name_it(real)));
            }
        }
        spellings.dedup();
        Some(Target::Spellings(spellings))
    }

    /// Packages that list one file must know it by one location.
    fn as_sources_name_it(&self, real: String) -> String {
        let in_source = self
            .sources
            .iter()
            .find_map(|(root, source)| Some(source.location(rest_below(&real, root)?)));
        in_source.map_or(real, |location| location.to_string())
    }

    /// The location as it would be without links, if it lies in a source.
    pub fn without_links(&self, location: &str) -> Option<String> {
        self.sources
            .iter()
            .find_map(|(root, source)| Some(paths::join(root, rest_below(location, &source.name)?)))
    }

    fn source_of<'l>(&self, location: &'l str) -> Option<(&Root, &'l str)> {
        self.sources
            .iter()
            .find_map(|(_, source)| Some((source, rest_below(location, &source.name)?)))
    }

    pub fn lies_in_source(&self, location: &str) -> bool {
        self.source_of(location).is_some()
    }

    /// The source or mapped folder that holds a location, and the path in that.
    fn route<'l>(&self, location: &'l str) -> io::Result<(&Root, &'l str)> {
        let mapped = || {
            self.mappings.iter().find_map(|mapping| {
                Some((&mapping.root, rest_below(location, &mapping.root.name)?))
            })
        };
        self.source_of(location)
            .or_else(mapped)
            .ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    /// A folder that is not there is empty, unless the mapped folder itself is gone, as a lost mount is.
    pub fn listing(&self, folder: &str) -> io::Result<Arc<Listing>> {
        lock(&self.large_listings).retain(|_, (made, _)| made.elapsed() < LISTING_KEPT);
        if let Some((_, known)) = lock(&self.large_listings).get(folder) {
            return Ok(known.clone());
        }
        let (root, path) = self.route(folder)?;
        let stamp = if root.is_remote() {
            None
        } else {
            root.stamp(path)
        }
        .unwrap_or(0);
        let mut items = match root.store.lister(path).and_then(|list| list(path)) {
            Err(error) if is_changed(&error) || error.kind() == io::ErrorKind::InvalidInput => {
                root.ping().map_err(|error| {
                    io::Error::new(error.kind(), format!("{}: {error}", root.name))
                })?;
                Vec::new()
            }
            listed => listed?,
        };
        items.sort_unstable_by(|one, other| one.path.cmp(&other.path));
        let digest = fingerprint(items.iter()) ^ stamp;
        let listing = Arc::new(Listing {
            items,
            stamp,
            digest,
        });
        if listing.items.len() >= LARGE_FOLDER {
            lock(&self.large_listings).insert(folder.into(), (Instant::now(), listing.clone()));
        }
        Ok(listing)
    }

    /// Whether a folder is, or lies in, a bag or a folder with its own METS in one of the sources.
    pub fn is_in_package(&self, folder: &str) -> io::Result<bool> {
        // Listing a folder of a bucket lists all that lies below it too.
        const MARKERS: [&str; 6] = [
            "bagit.txt",
            "bag-info.txt",
            "mets.xml",
            "METS.xml",
            "meta.xml",
            "metadata.xml",
        ];
        let Some((source, path)) = self.source_of(folder) else {
            return Ok(false);
        };
        for above in [path].into_iter().chain(paths::ancestors(path)).chain([""]) {
            let is_package = if source.is_remote() {
                MARKERS
                    .iter()
                    .any(|name| source.stamp(&paths::join(above, name)).is_some())
            } else {
                let listing = self.listing(&source.location(above))?;
                is_bag(&listing.items) || has_mets(&listing.items)
            };
            if is_package {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What a scan keeps of a mapped folder, among the names that it watches for a package.
    pub fn watched_name(folder: &str, listing: &Listing) -> String {
        format!("{folder}/{:x}", listing.digest)
    }

    /// Whether the mapped folders among these are as they were. One that does not answer is taken to be.
    pub fn has_same_files(&self, watched: &[String]) -> bool {
        watched
            .iter()
            .filter(|name| paths::is_location(name))
            .all(|name| {
                let folder = paths::parent(name);
                self.listing(folder).map_or(true, |listing| {
                    Self::watched_name(folder, &listing) == *name
                })
            })
    }
}

fn leads_through_link(root: &Root, path: &str) -> bool {
    let is_link = |part: &str| Path::new(&root.name).join(part).is_symlink();
    !root.is_remote() && (is_link(path) || paths::ancestors(path).any(is_link))
}

/// A source's store, which also opens the mapped files of its packages.
pub(super) struct Routed {
    pub own: Arc<dyn Store>,
    pub locations: Arc<Locations>,
}

impl Routed {
    fn store_for<'p>(&self, path: &'p str) -> io::Result<(&dyn Store, &'p str)> {
        if !paths::is_location(path) {
            return Ok((&*self.own, path));
        }
        let (root, path) = self.locations.route(path)?;
        Ok((&*root.store, path))
    }
}

impl Store for Routed {
    fn ping(&self) -> io::Result<()> {
        self.own.ping()
    }

    fn lister(&self, folder: &str) -> io::Result<FolderLister> {
        self.own.lister(folder)
    }

    fn take_misnamed(&self) -> Vec<String> {
        self.own.take_misnamed()
    }

    fn item(&self, path: &str) -> io::Result<FolderEntry> {
        let (store, path) = self.store_for(path)?;
        store.item(path)
    }

    fn open(&self, path: &str, stamp: u64) -> io::Result<Span> {
        let (store, path) = self.store_for(path)?;
        store.open(path, stamp)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_prefix_fits_whole_names_under_either_scheme() {
        for (href, prefix, rest) in [
            (
                "http://OLD.example/data/1/a.jpg?v=2",
                "https://old.example/data/",
                Some("1/a.jpg"),
            ),
            (
                "https://old.example/data/a.jpg",
                "https://old.example/data",
                Some("/a.jpg"),
            ),
            (
                "https://old.example/database/a.jpg",
                "https://old.example/data",
                None,
            ),
            (
                "https://old.example/DATA/a.jpg",
                "https://old.example/data/",
                None,
            ),
            ("https://old.example.org/a.jpg", "https://old.example", None),
            (
                "https://old.example:443/a.jpg",
                "https://old.example/",
                Some("a.jpg"),
            ),
            (
                "https://old.example:8080/a.jpg",
                "https://old.example/",
                None,
            ),
            ("file:///opt/goobi/7/a.tif", "/opt/goobi/", Some("7/a.tif")),
        ] {
            assert_eq!(after_prefix(href, prefix), rest, "{href}");
        }
    }
}
