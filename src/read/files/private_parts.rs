//! Searches a listed file for a part that is never public.

use std::borrow::Cow;
use std::io::Read;

use flate2::read::MultiGzDecoder;

use super::never_public::is_never_public;
use crate::archive::{self, Package};
use crate::base::finding::Finding;
use crate::base::limits;
use crate::read::document::attached;
use crate::read::document::mets::is_superseded;
use crate::read::document::xml::{self, Element, Node, Text};
use crate::work::File;

pub const HEAD_BYTES: u64 = 4096;

pub const IS_OFFLINE: &str =
    "it lies in a cold storage class, and cannot be searched for private parts";

const IS_TOO_LARGE: &str = "it is too large to be searched for private parts";
const HAS_PRIVATE_NOTE: &str = "it has a note or element that is marked as not for the public";
const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

/// The forms of metadata that can be searched.
#[derive(Clone, Copy)]
enum Form {
    Xml,
    /// MARC's own format of exchange, ISO 2709.
    BinaryMarc,
}

impl Form {
    fn by_head(head: &[u8], is_metadata: bool) -> Option<Self> {
        let has_length = head
            .get(..5)
            .is_some_and(|length| length.iter().all(u8::is_ascii_digit));
        if has_length && head.get(20..23) == Some(b"450") {
            return Some(Self::BinaryMarc);
        }
        let start = xml::decode(head).text;
        let is_xml = xml::begins_as_xml(head) || has_xml_after_text(&start);
        if is_xml && (is_metadata || !is_abbyy_output(&start)) {
            Some(Self::Xml)
        } else {
            None
        }
    }

    fn private_part_in(self, path: &str, bytes: &[u8]) -> Option<&'static str> {
        match self {
            Self::Xml => private_part_in_xml(path, bytes),
            Self::BinaryMarc => has_private_marc_note(bytes).then_some(HAS_PRIVATE_NOTE),
        }
    }
}

/// Up to `most` bytes of what `bytes` hold, which may be gzip that is cut off.
fn unpacked(bytes: &[u8], most: u64) -> Cow<'_, [u8]> {
    if !bytes.starts_with(GZIP_MAGIC) {
        return bytes.into();
    }
    let mut plain = Vec::new();
    // What came before any damage is all that a reader of the file would get.
    MultiGzDecoder::new(bytes)
        .take(most)
        .read_to_end(&mut plain)
        .ok();
    plain.into()
}

pub fn cause_to_withhold(
    package: &Package,
    file: &File,
    is_metadata: bool,
) -> Result<Option<&'static str>, Finding> {
    let path = file.path.as_str();
    let head = match package.head(path, HEAD_BYTES) {
        Ok(head) => head,
        Err(error) if archive::is_offline(&error) => return Ok(Some(IS_OFFLINE)),
        Err(error) => return Err(package.failure(path, &error)),
    };
    let Some(form) = Form::by_head(&unpacked(&head, HEAD_BYTES), is_metadata) else {
        return Ok(None);
    };
    if package.files()[path].size > limits::XML_BYTES {
        return Ok(Some(IS_TOO_LARGE));
    }
    let stored = package.read(path)?;
    let bytes = unpacked(&stored, limits::XML_BYTES + 1);
    if bytes.len() as u64 > limits::XML_BYTES {
        return Ok(Some(IS_TOO_LARGE));
    }
    Ok(form.private_part_in(path, &bytes))
}

fn private_part_in_xml(path: &str, bytes: &[u8]) -> Option<&'static str> {
    let text = Text::new(path, bytes, &mut Vec::new());
    let Ok(document) = text.parse() else {
        return private_part_in_garbled(text.as_str());
    };
    document.root().descendants().find_map(|node| {
        if node.name() != "binData" {
            return private_part(node);
        }
        let embedded = attached::decoded(node)?;
        let head = &embedded[..embedded.len().min(HEAD_BYTES as usize)];
        Form::by_head(head, true)?.private_part_in(path, &embedded)
    })
}

/// A record is a leader of 24 bytes, a directory with 12 bytes for each field, and those fields in the same order.
fn has_private_marc_note(records: &[u8]) -> bool {
    const END_OF_RECORD: u8 = 0x1d;
    const END_OF_FIELD: u8 = 0x1e;
    const START_OF_SUBFIELD: u8 = 0x1f;
    for record in records.split(|byte| *byte == END_OF_RECORD) {
        let mut pieces = record
            .trim_ascii_start()
            .split(|byte| *byte == END_OF_FIELD);
        let directory = pieces.next().and_then(|head| head.get(24..));
        for (entry, field) in directory.unwrap_or_default().chunks_exact(12).zip(pieces) {
            let tag = String::from_utf8_lossy(&entry[..3]);
            let is_marked = field.starts_with(b"0") && xml::is_private_by_indicator(&tag);
            let has_subfield_x = field
                .windows(2)
                .any(|pair| pair == [START_OF_SUBFIELD, b'x']);
            if is_marked || (has_subfield_x && xml::has_private_subfield_x(&tag)) {
                return true;
            }
        }
    }
    false
}

/// An export may have a server's warning or a line of a log before its root.
pub fn has_xml_after_text(head: &str) -> bool {
    let is_binary = head.contains('\0') || head.starts_with("%PDF") || head.starts_with("WARC/");
    !is_binary
        && ["<?xml", "xmlns", "<mods", "<ead"]
            .iter()
            .any(|sign| head.contains(sign))
}

/// FineReader's output is large, comes for every page, and has no notes.
fn is_abbyy_output(head: &str) -> bool {
    let mut tags = head
        .split('<')
        .skip(1)
        .filter(|tag| !tag.starts_with(['?', '!']));
    tags.next()
        .is_some_and(|root| root.starts_with("document") && root.contains("abbyy.com/FineReader"))
}

fn private_part(node: Node) -> Option<&'static str> {
    if xml::is_private(node) {
        Some(HAS_PRIVATE_NOTE)
    } else if node.name() == "file" && is_never_public(node) {
        Some("it lists submission documentation")
    } else if node.name() == "dmdSec" && is_superseded(node) {
        Some("it has a description that is superseded or deleted")
    } else {
        None
    }
}

/// Without a tree, the words that mark a private part must do.
fn private_part_in_garbled(text: &str) -> Option<&'static str> {
    const MARKS: &[&str] = &[
        "shareable",
        "intern",
        "privat",
        "nonpublic",
        "non-public",
        "submissiondocumentation",
    ];
    let lower_case = text.to_lowercase();
    let is_marked = MARKS.iter().any(|mark| lower_case.contains(mark));
    is_marked.then_some("it cannot be read as XML, and may have a part that is not for the public")
}
