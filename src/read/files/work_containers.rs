//! The containers that could hold everything in a package, such as its submission documentation or an older crawl.

use std::collections::HashSet;

use crate::base::finding::Finding;
use crate::read::document::layout::{Location, PackageLayout};
use crate::read::document::mets::{Mets, dla_kind, file_ids};
use crate::read::document::xml::{Element, Node};
use crate::read::structure::work_div::{path_to_work, stands_alone};
use crate::work::{File, Placement, media_type};

/// A tar file has its mark last, within its first block.
const SIGNATURE_BYTES: u64 = 512;

/// A container is among them unless a div shows that it is only one piece of the work.
pub fn find<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    documents: &[Node<'a>],
) -> Result<Vec<Node<'a>>, Finding> {
    let placed = ids_at(mets.divs.iter().copied());
    let of_wide_divs = ids_at(wide_divs(mets, documents));
    let of_divs_above_versions = ids_at(divs_above_versions(mets));
    let mut containers = Vec::new();
    for &file in &mets.files {
        let id = file.attr("ID").unwrap_or_default();
        let could_hold_all = if is_archived_version(file) {
            of_divs_above_versions.contains(id)
        } else {
            of_wide_divs.contains(id) || !placed.contains(id)
        };
        if could_hold_all && !documents.contains(&file) && is_container(file, mets, layout)? {
            containers.push(file);
        }
    }
    Ok(containers)
}

/// The IDs of the files that these divs point to.
fn ids_at<'a>(divs: impl IntoIterator<Item = Node<'a>>) -> HashSet<&'a str> {
    let pointers = divs.into_iter().flat_map(file_ids);
    pointers.map(|(_, id)| id).collect()
}

/// The divs that stand for the work, for further divs, or for submission documentation.
fn wide_divs<'a>(mets: &Mets<'a>, documents: &[Node<'a>]) -> Vec<Node<'a>> {
    let document_ids: HashSet<_> = documents
        .iter()
        .filter_map(|file| file.attr("ID"))
        .collect();
    let tops = mets.maps.iter().flat_map(|map| map.all("div"));
    let mut wide: Vec<_> = tops.flat_map(|top| path_to_work(top, true)).collect();
    for &div in &mets.divs {
        let describes_work = div.attr("DMDID").is_some() && stands_alone(div);
        let has_document = file_ids(div).any(|(_, id)| document_ids.contains(id));
        if describes_work || has_document || div.child("div").is_some() {
            wide.push(div);
        }
    }
    wide
}

/// A work's div without further divs may stand for one crawl. One with further divs stands for more.
fn divs_above_versions<'a>(mets: &Mets<'a>) -> Vec<Node<'a>> {
    let mut above = Vec::new();
    for &map in &mets.maps {
        if mets.maps.len() > 1 && map.keyword("TYPE") != "logical" {
            continue;
        }
        for div in map.find_all("div") {
            let is_of_work = div.parent() == Some(map) || stands_alone(div);
            let is_version = dla_kind(&div.keyword("TYPE")).is_some();
            if is_of_work && !is_version && div.child("div").is_some() {
                above.push(div);
            }
        }
    }
    above
}

/// Whether the file is in the group of a crawl, of source code or of another version of an archived site.
fn is_archived_version(file: Node) -> bool {
    file.ancestors()
        .any(|group| dla_kind(&group.keyword("USE")).is_some())
}

/// Each of a file's places counts, since any of them may be the one that is served.
fn is_container(file: Node, mets: &Mets, layout: &PackageLayout) -> Result<bool, Finding> {
    for href in file.all("FLocat").filter_map(Element::href) {
        let location = layout.locate_from(mets.document.file(), href)?;
        let path = match &location {
            Location::Local(path) => path,
            _ => href,
        };
        if media_type::is_of_records(path) {
            continue;
        }
        let media_type = media_type::of(path, file.attr("MIMETYPE"), true);
        if media_type::is_of_container(path, &media_type) {
            return Ok(true);
        }
        let is_local = matches!(location, Location::Local(_));
        if is_local && media_type == media_type::UNKNOWN && may_be_packed(path, layout) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a file that could hold anything is a container, though neither its name nor its media type says so.
pub fn is_unnamed_container(file: &File, layout: &PackageLayout) -> bool {
    matches!(file.placement, Placement::OnWork | Placement::Unplaced)
        && file.media_type == media_type::UNKNOWN
        && file.member.is_some()
        && !file.is_web_archive()
        && may_be_packed(&file.path, layout)
}

/// It goes by the file's first bytes. One that cannot be read may be anything.
fn may_be_packed(path: &str, layout: &PackageLayout) -> bool {
    /// Those of ZIP, gzip, bzip2, xz, Zstandard, 7z and RAR.
    const SIGNATURES: &[&[u8]] = &[
        b"PK",
        b"\x1f\x8b",
        b"BZh",
        b"\xfd7zXZ",
        b"\x28\xb5\x2f\xfd",
        b"7z\xbc\xaf",
        b"Rar!",
    ];
    let Ok(start) = layout.package.head(path, SIGNATURE_BYTES) else {
        return true;
    };
    let is_tar = start.get(257..262) == Some(b"ustar");
    is_tar || SIGNATURES.iter().any(|mark| start.starts_with(mark))
}
