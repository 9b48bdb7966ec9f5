//! From a package to a `Work` and its findings. The only module that knows the input dialects.

mod description;
mod document;
mod error;
mod files;
mod rights;
mod structure;
pub mod text;
mod unused;

use std::collections::BTreeSet;

pub use error::ReadError;
pub use files::file_sec::StatedFixity;
pub use files::structmd::verify as verify_contents;
pub use unused::{Unused, UnusedKind};

use self::description::identity::{Identity, former_record, host_names, identify, other_names};
use self::description::{provenance, reuse};
use self::document::layout::{self, PackageLayout};
use self::document::mets::Mets;
use self::document::xml::{Element, Text};
use self::document::{profile, wrapper};
use self::files::{file_sec, public_files, representations, shareable, structmd};
use self::structure::{pages, pointers, sections};
use self::unused::UsageAudit;
use crate::archive::bag::Bag;
use crate::archive::{Candidate, Package, Source, paths};
use crate::base::finding::{self, Finding};
use crate::base::{hash, parallel};
use crate::work::{Direction, Pointer, Terms, Work};

/// Raised whenever the same package would be read differently, so that catalogues read it again.
pub const VERSION: u64 = 5;

/// How much of a package is examined.
#[derive(Clone, Copy, PartialEq)]
pub enum ReadDepth {
    /// What publishing needs.
    Publish,
    /// Also the DLA profile's requirements, and an account of what was not used.
    Check,
}

/// All that comes of reading one package.
pub struct ReadPackage {
    pub package: Package,
    pub bag: Option<Bag>,
    pub work: Work,
    pub terms: Terms,
    pub findings: Vec<Finding>,
    /// Set if the package looks half-copied. Its rule counts, but nothing else of it may be published.
    pub incomplete: bool,
    /// The neighbours that a loose METS file names.
    pub watched: Vec<String>,
    /// The files that another package might list too: a digest of where each lies, and its index in the work.
    pub shareable: Vec<(u64, usize)>,
    /// For each of the work's files, what the METS states of its bytes.
    pub stated: Vec<StatedFixity>,
    /// The ID that format 1 gave the package, where that may be another.
    pub former_id: Option<String>,
    /// The locations of the files that it lists and that would pass for packages: METS files, and empty texts.
    pub parts: Vec<String>,
    /// Its METS names no work, so another package may list it as a part.
    pub may_be_part: bool,
    /// Empty unless it was read for a check.
    pub unused: Vec<Unused>,
}

pub fn read(
    source: &Source,
    candidate: &Candidate,
    depth: ReadDepth,
) -> Result<ReadPackage, ReadError> {
    let reading =
        parallel::contained(|| read_package(Package::open(source, candidate)?, candidate, depth));
    reading.unwrap_or_else(|| {
        Err(finding::UNREADABLE
            .at(
                &candidate.path,
                "the reader failed on it; please report this",
            )
            .into())
    })
}

/// What is legible of a package that could not be read. It counts as incomplete, and has no ID unless it states one.
pub fn salvage(source: &Source, candidate: &Candidate) -> Option<ReadPackage> {
    let attempt = || {
        read_package(
            Package::open_damaged(source, candidate).ok()?,
            candidate,
            ReadDepth::Publish,
        )
        .ok()
    };
    parallel::contained(attempt).flatten()
}

fn read_package(
    mut package: Package,
    candidate: &Candidate,
    depth: ReadDepth,
) -> Result<ReadPackage, ReadError> {
    let mut findings = std::mem::take(&mut package.findings);
    let bag = match package.is_bag().then(|| Bag::read(&package)) {
        Some(Err(_)) if package.is_salvage => Some(Bag::default()),
        bag => bag.transpose()?,
    };
    let path = layout::main_mets(&package, bag.as_ref())?;
    let bytes = package.read(&path)?;
    let text = Text::new(&path, &bytes, &mut findings);
    let is_mended = package.is_salvage && text.parse().is_err();
    let text = if is_mended { text.mended() } else { text };
    let document = text.parse()?;
    if !package.is_salvage
        && let Some(extracts) = wrapper::extracts(&document, candidate)
    {
        return Err(ReadError::Wrapper(extracts));
    }
    let mets = Mets::new(&document, &mut findings)?;

    let watched = if package.loose.is_some() {
        layout::neighbours_named(&mets)
    } else {
        Vec::new()
    };
    package.add_neighbours(candidate, &watched);
    let layout = PackageLayout::new(&package, &mets);
    let mut listed = public_files::read(&mets, &layout, bag.as_ref(), &mut findings)?;
    if !package.is_salvage {
        structmd::attach(&layout, &mut listed.files, &mut findings)?;
    }
    let representations = representations::read(&mets, &listed);
    let paging = pages::read(&mets, &listed, &representations, &mut findings);
    let outline = sections::read(&mets, &layout, &listed, &paging, &mut findings);
    let rights = rights::read(&mets, &layout, &listed, &paging, &outline, &representations)?;
    let former_record = former_record(&mets, &layout, &listed, &paging);
    if depth == ReadDepth::Check && mets.is_dla {
        findings.extend(profile::check(&mets));
    }
    let shortfall = listed.shortfall(&mets, &package, bag.as_ref());
    findings.extend(
        shortfall
            .clone()
            .into_iter()
            .chain(bag.iter().flat_map(|bag| bag.findings.clone())),
    );

    // Goobi says it by the type of the top physical div, as in `RTLBoundManuscript`.
    let is_bound_on_the_right = paging
        .map
        .and_then(|map| map.child("div"))
        .is_some_and(|top| top.keyword("TYPE").starts_with("rtl"));
    let is_right_to_left = is_bound_on_the_right || outline.description.is_right_to_left();
    let mut work = Work {
        name: paths::stem(&package.names[0]).into(),
        description: outline.description,
        tei_header: outline.tei_header,
        parents: outline.parents,
        structure: outline.structure,
        of_volumes: rights.of_volumes,
        representations,
        preview: paging.chosen_preview(&mets, &listed),
        is_right_to_left,
        pages: paging.pages.clone(),
        history: if package.is_salvage {
            Vec::new()
        } else {
            provenance::read(&mets, &layout)
        },
        origin: package.origin(&path),
        ..Work::default()
    };
    work.archived_urls = std::mem::take(&mut work.description.archived_urls);
    let Identity {
        is_stated,
        former_id,
        namesake,
    } = identify(&mut work, &mets, &package, former_record);
    if is_mended && !is_stated {
        work.id.clear();
    }
    reuse::read(
        &mut work,
        &mets,
        &[outline.sections.as_slice(), &rights.sections].concat(),
        &mut findings,
    );
    let sections = &outline.sections;
    let top_divs = &outline.divs;
    let account = UsageAudit {
        mets: &mets,
        package: &package,
        listed: &listed,
        paging: &paging,
        sections,
        top_divs,
        work: &work,
    };
    findings.extend(account.warnings());
    let unused = if depth == ReadDepth::Check {
        account.unused()
    } else {
        Vec::new()
    };
    let shareable = shareable::read(&mets, &layout, &listed)?;
    work.files = listed.files;
    for (file, placement) in work.files.iter_mut().zip(rights.placements) {
        file.placement = placement;
    }
    work.has_placements = true;
    work.has_ruled_parts = rights
        .scoped
        .iter()
        .any(|group| group.reach.scope().is_some());
    let mut sites = sites(&work).into_iter();
    let stated = ["LASTMODDATE", "CREATEDATE"]
        .iter()
        .find_map(|name| mets.header?.attr(name));
    let empty_texts = work
        .files
        .iter()
        .filter(|file| text::is_empty_text(file))
        .map(|file| file.path.as_str());
    let parts: Vec<_> = layout
        .parts()?
        .into_iter()
        .chain(empty_texts)
        .filter_map(|path| package.location_of(path))
        .collect();
    let may_be_part = candidate.is_loose() && !mets.names_a_work();
    let mut terms = Terms {
        namesake,
        parts: parts
            .iter()
            .map(|location| Terms::part_digest(location))
            .collect(),
        mets: path.clone(),
        is_damaged: package.is_salvage,
        carriers: Vec::new(),
        statements: rights.own,
        scoped: rights.scoped,
        about_parts: rights.about_parts,
        covers_every_file: rights.covers_every_file,
        layout: work.layout(),
        pages: work.pages.len(),
        files: work.files.len(),
        private_files: listed.private_paths.len(),
        newest_crawl: listed.newest_crawl,
        site: sites.next(),
        further_sites: sites.collect(),
        names: other_names(&work, &mets, &package),
        pointers: [
            pointers(&work),
            pointers::outside_outline(&mets, outline.divs.last().copied(), &work),
            pointers::of_enclosed_wholes(&mets, &layout)?,
        ]
        .concat(),
        wholes: Vec::new(),
        volumes: Vec::new(),
        may_share_files: !shareable.files.is_empty(),
        foreign_folders: shareable.foreign_folders,
        marks: work
            .marks()
            .chain([hash::short(&[&bytes])])
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect(),
        files_mark: files_mark(&work, &package),
        made: (
            stated
                .or_else(|| bag.as_ref()?.tag("bagging-date"))
                .and_then(file_sec::timestamp),
            package.modified,
        ),
    };
    let carriers: BTreeSet<_> = terms
        .statements
        .iter()
        .map(|said| &said.file)
        .filter(|file| **file != path)
        .collect();
    terms.carriers = carriers
        .into_iter()
        .filter_map(|file| package.stamp_of(file))
        .collect();
    drop(layout);
    let incomplete = shortfall.is_some() || package.is_salvage;
    let stated = listed.stated;
    Ok(ReadPackage {
        package,
        bag,
        work,
        terms,
        findings,
        incomplete,
        watched,
        shareable: shareable.files,
        stated,
        former_id,
        parts,
        may_be_part,
        unused,
    })
}

/// The pointers to the work's wholes, the nearest first, and then those to its volumes.
fn pointers(work: &Work) -> Vec<(Direction, Pointer)> {
    let mut all = Vec::new();
    for pointer in work
        .parents
        .iter()
        .rev()
        .filter_map(|whole| whole.pointer.clone())
    {
        all.push((Direction::ToWhole, pointer));
    }
    for names in host_names(work) {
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

/// It stays the same when the folder is moved.
fn files_mark(work: &Work, package: &Package) -> Option<u64> {
    let versions: BTreeSet<_> = work
        .files
        .iter()
        .filter_map(|file| Terms::version_digest(&package.source.name, file))
        .collect();
    let bytes: Vec<u8> = versions.into_iter().flat_map(u64::to_le_bytes).collect();
    if bytes.is_empty() {
        None
    } else {
        Some(hash::short(&[b"files", &bytes]))
    }
}

/// The different sites of the work's live URLs.
fn sites(work: &Work) -> Vec<String> {
    let mut seen = BTreeSet::new();
    work.description
        .live_urls
        .iter()
        .map(|url| site(url))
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
