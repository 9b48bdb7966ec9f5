//! Collections as links, with their titles in the reader's language.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::link::{Link, link};
use super::preview::Preview;
use super::wording;
use crate::access::Caller;
use crate::base::links::{self, WorkLinks};
use crate::base::text;
use crate::delivery::Unavailable;
use crate::gateway::listing::counts::Count;
use crate::workers::Blocking;

/// Each picture costs a look at the catalogue.
const MOST_PICTURES: usize = 48;

/// A collection in a list of them.
pub struct Shelf {
    name: String,
    pub link: Link,
    pub picture: Option<String>,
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
pub fn within(frame: &Frame, counts: &BTreeMap<String, Count>, parent: Option<&str>) -> Vec<Shelf> {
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
            name: name.clone(),
            link: Link {
                note: Some(wording::count(count, frame.language)),
                ..link_to(frame, name)
            },
            picture: None,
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

/// Gives each of the first collections the first page of one of its works.
pub fn add_pictures(
    blocking: &Blocking,
    frame: &Frame,
    caller: Caller,
    shelves: &mut [Shelf],
) -> Result<(), Unavailable> {
    let names = Vec::from_iter(
        shelves
            .iter()
            .take(MOST_PICTURES)
            .map(|shelf| shelf.name.as_str()),
    );
    let covers = frame.app().gateway.covers(blocking, &names, caller)?;
    for shelf in shelves {
        if let Some(cover) = covers.get(&shelf.name) {
            let links = WorkLinks::new(frame.root(), cover.view.id());
            shelf.picture = Some(Preview::of(&cover.view, &cover.entry).thumbnail_url(&links));
        }
    }
    Ok(())
}
