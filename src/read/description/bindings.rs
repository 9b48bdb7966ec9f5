//! The live URLs and hosts that bind a work to others. They count wherever they stand, and whether or not they are shown.

use super::mods;
use crate::base::finding::Finding;
use crate::read::document::attached::{self, Attached};
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{Mets, is_superseded};
use crate::read::document::xml::{Element, Node, Text};

/// What `read` finds in a dmdSec of `mets`, and in the XML that it has in base64 or in a file.
fn found_in<T>(
    mets: &Mets,
    layout: &PackageLayout,
    section: Node,
    read: fn(Node) -> Vec<T>,
) -> Result<Vec<T>, Finding> {
    let from = mets.document.file();
    let mut found = read(section);
    for part in section.all("mdWrap").chain(section.all("mdRef")) {
        if let Some(Attached::Xml { path, bytes }) = attached::fetch(layout, from, part)? {
            let path = path.as_deref().unwrap_or(from);
            let text = Text::new(path, &bytes, &mut Vec::new()).mended_if_damaged();
            if let Ok(document) = text.parse() {
                found.extend(read(document.root()));
            }
        }
    }
    Ok(found)
}

/// The live URLs in all current dmdSecs of one METS.
pub fn live_urls(mets: &Mets, layout: &PackageLayout) -> Result<Vec<String>, Finding> {
    let mut urls = Vec::new();
    for section in &mets.descriptive {
        if !is_superseded(*section) {
            urls.extend(found_in(mets, layout, *section, mods::all_live_urls)?);
        }
    }
    Ok(urls)
}

/// For each host in these dmdSecs, its identifiers.
pub fn hosts(
    mets: &Mets,
    layout: &PackageLayout,
    sections: &[Node],
) -> Result<Vec<Vec<String>>, Finding> {
    let mut hosts = Vec::new();
    for section in sections {
        hosts.extend(found_in(mets, layout, *section, mods::all_hosts)?);
    }
    Ok(hosts)
}
