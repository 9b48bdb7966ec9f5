//! Sums a package up as `Terms`: all that rules and ties between works need, without the work itself.

use std::collections::BTreeSet;

use super::description::bindings;
use super::description::identity::{host_names, other_names};
use super::document::layout::PackageLayout;
use super::document::mets::Mets;
use super::document::xml::{Element, Node};
use super::files::file_sec;
use super::structure::outline::Outline;
use super::structure::pointers;
use super::text;
use crate::archive::bag::Bag;
use crate::archive::{Package, PackageLocation, paths};
use crate::base::digest;
use crate::base::digest::StoredBits;
use crate::base::finding::Finding;
use crate::work::{Direction, File, FileKey, Mark, Pointer, Statement, Terms, Work};

/// The terms that follow from the work and its METS. `nested_urls` are the live URLs in any METS within the package.
pub fn of_work<'a>(
    work: &Work,
    mets: &Mets<'a>,
    mets_bytes: &[u8],
    layout: &PackageLayout,
    bag: Option<&Bag>,
    outline: &Outline<'a>,
    nested_urls: Vec<String>,
) -> Result<Terms, Finding> {
    let package = layout.package;
    let own_div = outline.divs.last().copied();
    let further_urls = [bindings::live_urls(mets, layout)?, nested_urls].concat();
    let mut sites = sites(work, further_urls).into_iter();
    let mut marks: BTreeSet<_> = work.marks().collect();
    marks.insert(digest::of(&[mets_bytes]));
    let stated_date = ["LASTMODDATE", "CREATEDATE"]
        .iter()
        .find_map(|name| mets.header?.attr(name))
        .or_else(|| bag?.tag("bagging-date"));
    let hosts = bindings::hosts(mets, layout, &own_sections(mets, outline))?;
    let mut all_pointers = pointers(work, hosts);
    all_pointers.extend(pointers::outside_outline(mets, own_div, work));
    all_pointers.extend(pointers::of_enclosed_wholes(mets, layout)?);
    Ok(Terms {
        folder: paths::parent(&package.path).into(),
        is_damaged: package.is_salvage,
        layout: work.layout(),
        pages: work.pages.len(),
        files: work.files.len(),
        site: sites.next(),
        further_sites: sites.collect(),
        names: other_names(work, mets, package),
        pointers: all_pointers,
        marks: marks.into_iter().collect(),
        files_mark: files_mark(work, |file| {
            Terms::version_digest(&package.source.name, file)
        }),
        moved_files_mark: files_mark(work, Terms::identity_digest),
        container_key: package.container_identity.map(Terms::key_of_identity),
        made: (stated_date.and_then(file_sec::timestamp), package.modified),
        ..Terms::default()
    })
}

/// The locations of the listed files that would pass for packages.
pub fn parts(work: &Work, layout: &PackageLayout) -> Result<Vec<PackageLocation>, Finding> {
    let empty_texts = work
        .files
        .iter()
        .filter(|file| text::is_empty_text(file))
        .map(|file| file.path.as_str());
    let damaged = layout.damaged_containers();
    let paths = layout
        .parts()?
        .into_iter()
        .chain(empty_texts)
        .chain(damaged.iter().map(String::as_str));
    Ok(paths
        .filter_map(|path| layout.package.location_of(path))
        .map(PackageLocation::new)
        .collect())
}

/// The stamps of the files beside the METS in which the work's own statements stand.
pub fn carriers(statements: &[Statement], mets_path: &str, package: &Package) -> Vec<u64> {
    let files: BTreeSet<_> = statements
        .iter()
        .map(|statement| &statement.file)
        .filter(|file| *file != mets_path)
        .collect();
    files
        .into_iter()
        .filter_map(|file| package.stamp_of(file))
        .collect()
}

/// A web work is described by one dmdSec, but its div may name several.
fn own_sections<'a>(mets: &Mets<'a>, outline: &Outline<'a>) -> Vec<Node<'a>> {
    let mut sections = outline.sections.clone();
    let ids = outline
        .divs
        .last()
        .into_iter()
        .flat_map(|div| div.ids("DMDID"));
    for section in ids.filter_map(|id| mets.section(id)) {
        if !sections.contains(&section) {
            sections.push(section);
        }
    }
    sections
}

/// The pointers to the work's wholes, the nearest first, and then those to its volumes.
fn pointers(work: &Work, unshown_hosts: Vec<Vec<String>>) -> Vec<(Direction, Pointer)> {
    let mut all = Vec::new();
    for pointer in work
        .parents
        .iter()
        .rev()
        .filter_map(|whole| whole.pointer.clone())
    {
        all.push((Direction::ToWhole, pointer));
    }
    for names in host_names(work, unshown_hosts) {
        all.push((Direction::ToWhole, Pointer::by_names(names)));
    }
    for pointer in work
        .structure
        .all()
        .filter_map(|section| section.pointer.clone())
    {
        all.push((Direction::ToVolume, pointer));
    }
    all
}

/// One digest of the keys of all the work's files.
fn files_mark(work: &Work, key_of: impl Fn(&File) -> Option<FileKey>) -> Option<Mark> {
    let versions: BTreeSet<_> = work.files.iter().filter_map(key_of).collect();
    let bytes: Vec<u8> = versions
        .into_iter()
        .flat_map(|version| version.bits().to_le_bytes())
        .collect();
    if bytes.is_empty() {
        None
    } else {
        Some(digest::of(&[b"files", &bytes]))
    }
}

/// The different sites of the work's live URLs, and of those of its crawls and sections.
fn sites(work: &Work, of_parts: Vec<String>) -> Vec<String> {
    let own = work.description.live_urls.iter().cloned();
    let mut seen = BTreeSet::new();
    own.chain(of_parts)
        .map(|url| site(&url))
        .filter(|site| seen.insert(site.clone()))
        .collect()
}

/// Crawls of one site differ in scheme, `www.` and the spelling of the start page.
fn site(url: &str) -> String {
    let address = url
        .split_once("://")
        .map_or(url, |(_, address)| address)
        .split('#')
        .next()
        .unwrap_or_default();
    let address = address.strip_prefix("www.").unwrap_or(address);
    let address = ["/index.html", "/index.htm", "/index.php"]
        .iter()
        .fold(address, |rest, page| {
            rest.strip_suffix(page).unwrap_or(rest)
        });
    crate::base::text::shorten(address.trim_end_matches('/'), 500).into()
}
