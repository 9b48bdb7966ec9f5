//! From a package to a `Work` and its findings. The only module that knows the input dialects.

mod by_products;
mod contents;
mod description;
mod document;
mod error;
mod files;
mod rights;
mod structure;
mod terms;
pub mod text;
mod unused;

pub use contents::ReadDepth;
pub use error::ReadError;
pub use files::file_sec::StatedFixity;
pub use files::structmd::verify as verify_contents;
pub use unused::{Unused, UnusedKind};

use self::contents::MainDocument;
use self::document::hrefs::NeighbourNames;
use self::document::layout::{self, PackageLayout};
use self::document::mets::Mets;
use self::document::xml::Text;
use self::document::{inlining, wrapper};
use crate::archive::bag::Bag;
use crate::archive::{Candidate, Package, PackageLocation, Source};
use crate::base::finding::{self, Finding};
use crate::base::parallel;
use crate::work::{ByFile, FileIndex, FileKey, Terms, Work};

/// Raised whenever the same package would be read differently, so that catalogues read it again.
pub const VERSION: u64 = 14;

/// Changes whenever the same package in this source would be read differently.
pub fn version_for(source: &Source) -> u64 {
    VERSION.wrapping_add(source.locations.digest)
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
    /// The neighbours that a loose METS file names, and the folders of mapped files.
    pub watched: Vec<String>,
    /// The files that another package might list too: a digest of where each lies, and its index in the work.
    pub shareable: Vec<(FileKey, FileIndex)>,
    /// For each of the work's files, what the METS states of its bytes.
    pub stated: ByFile<StatedFixity>,
    /// The ID that format 1 gave the package, where that may be another.
    pub former_id: Option<String>,
    /// The ID that formats 1 and 2 made of a placeholder, and so gave to every package that has it.
    pub placeholder_id: Option<String>,
    /// The locations of the files that it lists and that would pass for packages: METS files, empty texts and damaged containers.
    pub parts: Vec<PackageLocation>,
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
    let bag = read_bag(&package)?;
    let path = layout::main_mets(&package, bag.as_ref())?;
    let bytes = package.read(&path)?;
    let text = Text::new(&path, &bytes, &mut findings);
    let is_mended = package.is_salvage && text.parse().is_err();
    let text = if is_mended { text.mended() } else { text };
    let inlined = inlining::with_representations(&text, &package);
    let text = inlined.unwrap_or(text);
    let document = text.parse()?;
    if !package.is_salvage
        && let Some(extracts) = wrapper::extracts(&document, candidate)
    {
        return Err(ReadError::Wrapper(extracts));
    }
    let mets = Mets::new(&document, &mut findings)?;

    let neighbours = if package.loose.is_some() {
        NeighbourNames::of(&mets)
    } else {
        NeighbourNames::default()
    };
    package.add_neighbours(candidate, &neighbours.all());
    package.add_mapped(mets.hrefs())?;
    let layout = PackageLayout::new(&package, &mets);
    let document = MainDocument {
        mets: &mets,
        layout: &layout,
        bag: bag.as_ref(),
        path: &path,
        bytes: &bytes,
        is_mended,
    };
    let contents = document.read(depth, &mut findings)?;
    drop(layout);
    let awaits_files = findings
        .iter()
        .any(|found| found.is(&finding::FILE_MISSING));
    let mut watched = if awaits_files {
        neighbours.all()
    } else {
        neighbours.in_use(&package)
    };
    watched.extend(package.mapped.watched());
    Ok(ReadPackage {
        incomplete: contents.is_short || package.is_salvage,
        may_be_part: candidate.is_loose() && !mets.names_a_work(),
        package,
        bag,
        work: contents.work,
        terms: contents.terms,
        findings,
        watched,
        shareable: contents.shareable,
        stated: contents.stated,
        former_id: contents.former_id,
        placeholder_id: contents.placeholder_id,
        parts: contents.parts,
        unused: contents.unused,
    })
}

fn read_bag(package: &Package) -> Result<Option<Bag>, Finding> {
    if !package.is_bag() {
        return Ok(None);
    }
    match Bag::read(package) {
        Ok(bag) => Ok(Some(bag)),
        Err(_) if package.is_salvage => Ok(Some(Bag::default())),
        Err(finding) => Err(finding),
    }
}
