//! Metadata that a section does not hold as XML: a file that its `mdRef` names, or base64 in `binData`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use bytes::Bytes;

use super::layout::{Location, PackageLayout};
use super::xml::{Element, Node, begins_as_xml};
use crate::archive::paths;
use crate::base::finding::Finding;

/// What a metadata section holds or refers to.
pub enum Attached {
    /// What at least begins as XML, with its path if it is a file.
    Xml { path: Option<String>, bytes: Bytes },
    /// On another server, or in a catalogue.
    Elsewhere,
    /// Absent, outside the package, or not XML.
    Unreadable,
}

/// `part` is an `mdRef` or `mdWrap` in the document at `from`. `None` if its content is plain XML.
pub fn fetch(layout: &PackageLayout, from: &str, part: Node) -> Result<Option<Attached>, Finding> {
    if part.name() == "mdRef" {
        return referenced(layout, from, part).map(Some);
    }
    Ok(part.child("binData").map(|data| match decoded(data) {
        Some(bytes) if begins_as_xml(&bytes) => Attached::Xml {
            path: None,
            bytes: bytes.into(),
        },
        _ => Attached::Unreadable,
    }))
}

/// The bytes in a `binData`. `None` if it holds no base64.
pub fn decoded(data: Node) -> Option<Vec<u8>> {
    STANDARD_NO_PAD
        .decode(data.words().replace([' ', '='], ""))
        .ok()
}

fn referenced(layout: &PackageLayout, from: &str, reference: Node) -> Result<Attached, Finding> {
    let is_identifier =
        ["ark", "urn", "purl", "handle", "doi"].contains(&reference.keyword("LOCTYPE").as_str());
    let Some(href) = reference.href() else {
        return Ok(Attached::Elsewhere);
    };
    let path = match layout.locate_from(from, href)? {
        Location::Local(path) => path,
        Location::Missing | Location::Outside | Location::Offline | Location::Damaged
            if !is_identifier =>
        {
            return Ok(Attached::Unreadable);
        }
        _ => return Ok(Attached::Elsewhere),
    };
    let package = layout.package;
    if !paths::is_xml(&path) && !begins_as_xml(&package.peek(&path)?) {
        return Ok(Attached::Unreadable);
    }
    Ok(Attached::Xml {
        bytes: package.read(&path)?,
        path: Some(path),
    })
}
