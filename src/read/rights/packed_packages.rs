//! Finds the METS files within the ZIP and tar files that a bag or container lists. In an open folder such a file
//! is a package of its own, so its rule must go on holding when that folder is packed.

use std::io::{self, Read};

use crate::archive::scratch::spooled;
use crate::archive::{self, Container, Member, Package, Span, paths, unpack_each};
use crate::base::finding::Finding;
use crate::base::limits;
use crate::read::document::mets::holds_the_work_itself;
use crate::read::document::xml;
use crate::work::{ByFile, File, FileIndex};

/// So many XML files of one container are looked at. The likeliest come first.
const MOST_CANDIDATES: usize = 40;
const HEAD_BYTES: u64 = 32 * 1024;

/// A METS within a listed file.
pub struct PackedMets {
    pub container: FileIndex,
    /// The container's path, and then its own within that.
    pub path: String,
    pub bytes: Vec<u8>,
}

/// A crawl or source code is the work itself, and may be far too large to unpack in a sync.
fn may_be_package(file: &File) -> bool {
    Container::by_name(&file.path).is_some()
        && !holds_the_work_itself(&file.group)
        && !paths::name(&file.path).starts_with("crawl_")
}

fn candidates(container: &Span) -> io::Result<Vec<(String, Member)>> {
    let mut found = Vec::new();
    Container::by_content(container)?.scan(container, &mut |packed| {
        if let Some(place) = packed.place
            && let Some(path) = paths::normalise(&packed.name)
            && paths::is_xml(&path)
            && !paths::is_stray(&path)
        {
            let size = packed.size;
            found.push((path, Member::packed(place, size)));
        }
        Ok(true)
    })?;
    found.sort_by_key(|(path, _)| (!paths::is_mets_name(paths::name(path)), paths::depth(path)));
    found.truncate(MOST_CANDIDATES);
    Ok(found)
}

fn add_mets_in(
    package: &Package,
    files: &ByFile<File>,
    index: FileIndex,
    container: &Span,
    found: &mut Vec<PackedMets>,
) -> io::Result<()> {
    let candidates = candidates(container)?;
    let members = Vec::from_iter(candidates.iter().map(|(_, member)| member));
    unpack_each(
        &package.source,
        container,
        &members,
        &mut |position, stream| {
            let mut bytes = Vec::new();
            stream.take(HEAD_BYTES).read_to_end(&mut bytes)?;
            if xml::begins_mets(&bytes) {
                stream.take(limits::XML_BYTES).read_to_end(&mut bytes)?;
                found.push(PackedMets {
                    container: index,
                    path: format!("{}/{}", files[index].path, candidates[position].0),
                    bytes,
                });
            }
            Ok(())
        },
    )
}

/// What cannot be opened as a container is a plain file. One in cold storage is read when it has been restored.
fn unless_illegible(outcome: io::Result<()>) -> io::Result<()> {
    match outcome {
        Err(error) if archive::is_offline(&error) || archive::is_damage(&error) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::FileTooLarge => Ok(()),
        outcome => outcome,
    }
}

pub fn find(package: &Package, files: &ByFile<File>) -> Result<Vec<PackedMets>, Finding> {
    let mut found = Vec::new();
    let mut compressed = Vec::new();
    for (index, file) in files.iter_enumerated() {
        let (Some(member), true) = (&file.member, may_be_package(file)) else {
            continue;
        };
        let outcome = match package.in_place(member) {
            Ok(Some(container)) => add_mets_in(package, files, index, &container, &mut found),
            Ok(None) => {
                compressed.push((index, member));
                Ok(())
            }
            Err(error) => Err(error),
        };
        unless_illegible(outcome).map_err(|error| package.failure(&file.path, &error))?;
    }
    if compressed.is_empty() {
        return Ok(found);
    }
    let members = Vec::from_iter(compressed.iter().map(|(_, member)| *member));
    let unpacked = package.unpack(&members, &mut |position, stream| {
        let container = spooled(stream)?;
        let (index, _) = compressed[position];
        unless_illegible(add_mets_in(package, files, index, &container, &mut found))
    });
    unpacked.map_err(|error| package.failure(&package.names[0], &error))?;
    Ok(found)
}
