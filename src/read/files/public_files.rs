//! Lists the files that may be published, which leaves out metadata that has a private part.

use std::collections::{BTreeSet, HashSet};

use super::file_sec::{FileSec, list};
use super::nested_listings::NestedListings;
use super::never_public::{self, superseded_metadata, with_outer_files};
use super::private_parts::{HEAD_BYTES, IS_OFFLINE, cause_to_withhold, has_xml_after_text};
use crate::archive::bag::Bag;
use crate::archive::{self, Package, paths};
use crate::base::finding::{self, Finding};
use crate::base::text;
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{Mets, holds_the_work_itself};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{File, media_type};

/// The listed files that have a part which is never public.
fn private_metadata<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    listed: &FileSec<'a>,
    findings: &mut Vec<Finding>,
) -> Result<BTreeSet<String>, Finding> {
    let mut private = HashSet::new();
    let superseded = superseded_metadata(mets, layout)?;
    for (index, file) in listed.files.iter_enumerated() {
        let is_metadata = listed.is_metadata(index);
        if file.member.is_none() || file.is_text_with_layout() {
            continue;
        }
        if !is_metadata
            && !may_be_metadata(file, listed.nodes[index])
            && !is_xml_named_as_text(layout.package, file)?
        {
            continue;
        }
        let cause = if superseded.contains(&file.path) {
            Some("it is a description that is superseded or deleted")
        } else {
            cause_to_withhold(layout.package, file, is_metadata)?
        };
        if let Some(cause) = cause {
            let kind = if cause == IS_OFFLINE {
                finding::FILE_OFFLINE
            } else {
                finding::PRIVATE_METADATA
            };
            findings.push(kind.at(&file.path, format!("it is left out, because {cause}")));
            private.insert(index);
        }
    }
    let is_private = |node: &Node<'a>| {
        listed
            .index_of(*node)
            .is_some_and(|index| private.contains(&index))
    };
    let elements: Vec<_> = mets.files.iter().copied().filter(is_private).collect();
    let mut paths = with_outer_files(&elements, mets, layout)?;
    paths.extend(
        private
            .iter()
            .map(|index| listed.files[*index].path.clone()),
    );
    Ok(paths)
}

/// The XML within a crawl or source code is the work itself.
fn may_be_metadata(file: &File, element: Node) -> bool {
    let is_xml =
        |media_type: &str| media_type.ends_with("xml") && !media_type.starts_with("image/");
    // An ending may stand before another, as in `mods.xml.bak`.
    let name = paths::name(&file.path).to_lowercase();
    let is_named_for_format = name.split('.').skip(1).any(|ending| {
        text::listed(
            &[
                "xml", "mods", "mets", "ead", "tei", "rdf", "dc", "marcxml", "marc", "mrc",
            ],
            ending,
        )
    });
    let is_said_to_be = is_xml(&file.media_type) || element.attr("MIMETYPE").is_some_and(is_xml);
    let is_of_no_known_type = file.media_type == media_type::UNKNOWN;
    (is_said_to_be || is_named_for_format || is_of_no_known_type)
        && !holds_the_work_itself(&file.group)
}

/// Whether a file of text, such as `record.txt`, is XML by its first bytes. A web page does not count.
fn is_xml_named_as_text(package: &Package, file: &File) -> Result<bool, Finding> {
    if !file.media_type.starts_with("text/") || holds_the_work_itself(&file.group) {
        return Ok(false);
    }
    let head = match package.head(&file.path, HEAD_BYTES) {
        Ok(head) => head,
        // Restoring it has the package read again.
        Err(error) if archive::is_offline(&error) => return Ok(false),
        Err(error) => return Err(package.failure(&file.path, &error)),
    };
    let start = xml::decode(&head).text.to_lowercase();
    Ok(xml::begins_as_xml(&head) && has_xml_after_text(&start) && !start.contains("<html"))
}

pub fn read<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    bag: Option<&Bag>,
    findings: &mut Vec<Finding>,
) -> Result<FileSec<'a>, Finding> {
    let mut private_paths = never_public::submission_documentation(mets, layout, findings)?;
    let mut of_listing = Vec::new();
    let mut listed = list(mets, layout, bag, private_paths.clone(), &mut of_listing)?;
    // Only the listing tells the pages' texts from other XML, and finds the parts that have a METS of their own.
    // It is made again in the rare case that those make any file private.
    let nested = NestedListings::read(layout, findings)?;
    let mut further = &nested.private_paths - &private_paths;
    if !layout.package.is_salvage {
        further.extend(private_metadata(mets, layout, &listed, findings)?);
    }
    if !further.is_empty() {
        private_paths.append(&mut further);
        of_listing.clear();
        listed = list(mets, layout, bag, private_paths, &mut of_listing)?;
    }
    nested.date_crawls(&mut listed);
    findings.append(&mut of_listing);
    Ok(listed)
}
