//! Collections as links, with their titles in the reader's language.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::link::{Link, link};
use crate::base::{links, text};

/// A collection in a list of them.
pub struct Shelf {
    pub link: Link,
    pub description: Option<String>,
    /// The collections right within it.
    pub within: Vec<Shelf>,
}

pub fn link_to(frame: &Frame, name: &str) -> Link {
    link(
        frame.config().collections.title(name, frame.language),
        format!("{}/collections/{}", frame.root(), links::encode(name)),
    )
}

/// The collections right within `parent`, or at the top, by title. `counts` has those that the caller may know of.
pub fn within(frame: &Frame, counts: &BTreeMap<String, usize>, parent: Option<&str>) -> Vec<Shelf> {
    let collections = &frame.config().collections;
    let mut shelves = Vec::new();
    for (name, count) in counts {
        if collections.parent_of(name) != parent || !collections.is_listed(name) {
            continue;
        }
        // A folder without a table has nothing within it, and an archive may have thousands of those.
        let inner = match collections.get(name) {
            Some(_) => within(frame, counts, Some(name)),
            None => Vec::new(),
        };
        shelves.push(Shelf {
            link: Link {
                note: Some(frame.language.count("browse-work-count", *count)),
                ..link_to(frame, name)
            },
            description: collections
                .description(name, frame.language)
                .map(|text| text::shorten(text, 160).into()),
            within: inner,
        });
    }
    shelves.sort_by(|a, b| {
        text::natural_order(&a.link.label.to_lowercase(), &b.link.label.to_lowercase())
    });
    shelves
}
