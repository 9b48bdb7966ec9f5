//! The places in the archive that a pointer's path may mean.

use percent_encoding::percent_decode_str;

use super::PackageRow;
use crate::archive;
use crate::archive::PackageLocation;
use crate::archive::paths::{self, CONTAINER_ENDINGS, follow, without_container_ending};
use crate::base::text;
use crate::work::Pointer;

/// Where a pointer's path may find a package.
pub struct Place {
    /// Without a container's ending.
    pub location: String,
    /// Set if the package there is meant only if this is the path of its METS.
    pub mets: Option<String>,
}

/// A location with each ending that its package might have.
pub(super) fn packed_and_unpacked(location: &PackageLocation) -> Vec<PackageLocation> {
    let stem = without_container_ending(location);
    let with_ending = |ending| PackageLocation::new(format!("{stem}{ending}"));
    let mut spellings = Vec::from(CONTAINER_ENDINGS.map(with_ending));
    spellings.push(location.clone());
    spellings
}

/// The path that an href is, unless it is a URL or an identifier.
fn local_path(href: &str) -> Option<String> {
    let href = href
        .strip_prefix("file://")
        .or_else(|| href.strip_prefix("file:"))
        .unwrap_or(href);
    let has_scheme = href
        .split(['/', '\\'])
        .next()
        .is_some_and(|start| start.contains(':'));
    let path = href.split(['?', '#']).next().unwrap_or_default();
    // With a query, only the name of a METS file shows that it is no request to a server.
    let is_request = href.contains('?') && paths::extension(path) != "xml";
    if has_scheme || href.is_empty() || is_request {
        return None;
    }
    Some(
        percent_decode_str(path)
            .decode_utf8_lossy()
            .replace('\\', "/"),
    )
}

/// The folders from which a package's relative paths may start. A METS that was bagged later still means the bag's.
fn bases(package: &PackageRow) -> Vec<String> {
    let location = archive::wrapper_of(&package.location).unwrap_or(&package.location);
    if paths::is_xml(location) {
        return vec![paths::parent(location).into()];
    }
    let root = without_container_ending(location);
    let mut bases = vec![
        paths::join(root, paths::parent(&package.summary.terms.mets)),
        root.into(),
    ];
    bases.dedup();
    bases
}

/// The places that a pointer's path may mean, likeliest first. A URL has none.
pub fn places(package: &PackageRow, pointer: &Pointer) -> Vec<Place> {
    let mut targets = Vec::new();
    for path in pointer
        .href
        .iter()
        .chain(&pointer.further_hrefs)
        .filter_map(|href| local_path(href))
    {
        for form in text::in_both_normal_forms(&path) {
            targets.extend(bases(package).iter().map(|base| follow(base, &form)));
        }
    }
    let mut places = Vec::new();
    for target in targets {
        let name = paths::name(&target);
        let folder = paths::parent(&target);
        places.push(Place {
            location: without_container_ending(&target).into(),
            mets: None,
        });
        let required = |mets: String| {
            if paths::is_mets_name(name) {
                None
            } else {
                Some(mets)
            }
        };
        places.push(Place {
            location: without_container_ending(folder).into(),
            mets: required(name.into()),
        });
        if paths::name(folder) == "data" {
            let location = without_container_ending(paths::parent(folder)).into();
            places.push(Place {
                location,
                mets: required(format!("data/{name}")),
            });
        }
    }
    places
}

/// All that a package could be known by if a pointer were to mean it.
pub(super) fn places_and_names(package: &PackageRow, pointer: &Pointer) -> Vec<String> {
    let places = places(package, pointer);
    let names = pointer
        .names
        .iter()
        .filter(|name| places.is_empty() || !is_running_number(name));
    let locations = places
        .iter()
        .filter(|place| place.mets.is_none())
        .map(|place| &place.location);
    locations.chain(names).cloned().collect()
}

/// Such as a volume's `1` or a year's `1900`, which every series has.
pub fn is_running_number(name: &str) -> bool {
    name.len() <= 4 && name.bytes().all(|byte| byte.is_ascii_digit())
}
