//! Searches a listed file for a part that is never public.

use super::never_public::is_never_public;
use crate::archive::{self, Package};
use crate::base::finding::Finding;
use crate::base::limits;
use crate::read::document::mets::is_superseded;
use crate::read::document::xml::{self, Element, Node, Text};
use crate::work::File;

pub const HEAD_BYTES: u64 = 4096;

pub const IS_OFFLINE: &str =
    "it lies in a cold storage class, and cannot be searched for private parts";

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
    let start = xml::decode(&head).text;
    let is_xml = xml::begins_as_xml(&head) || has_xml_after_text(&start);
    if !is_xml || (!is_metadata && is_abbyy_output(&start)) {
        return Ok(None);
    }
    if package.files()[path].size > limits::XML_BYTES {
        return Ok(is_metadata.then_some("it is too large to be searched for private parts"));
    }
    let bytes = package.read(path)?;
    let text = Text::new(path, &bytes, &mut Vec::new());
    let cause = match text.parse() {
        Ok(document) => document.root().descendants().find_map(private_part),
        Err(_) => private_part_in_garbled(text.as_str()),
    };
    Ok(cause)
}

/// An export may have a server's warning or a line of a log before its root.
pub fn has_xml_after_text(head: &str) -> bool {
    let is_binary = head.contains('\0') || head.starts_with("%PDF");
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
        Some("it has a note or element that is marked as not for the public")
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
