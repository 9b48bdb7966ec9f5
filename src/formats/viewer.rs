//! What the DFG-Viewer needs beyond the harvested METS, and where it gets that.

use std::collections::BTreeMap;

use crate::access::{View, ViewPage};
use crate::base::links::{self, WorkLinks};
use crate::base::position::PageNumber;

/// Tickets for the volumes that a campus reader may reach from a whole, by the volume's ID.
pub type VolumeTickets = BTreeMap<String, String>;

/// The address of the METS that `/view` hands to the viewer.
pub fn mets_url(links: &WorkLinks, ticket: Option<&str>) -> String {
    let url = links::with_argument(&links.to("mets.xml"), "viewer", 1);
    match ticket {
        Some(ticket) => links::with_argument(&url, "ticket", ticket),
        None => url,
    }
}

/// The viewer's player takes a page's number for that of its chapter. So the tracks come first, and the title card last.
pub fn pages(view: &View) -> Vec<ViewPage<'_>> {
    let (mut tracks, mut others): (Vec<_>, Vec<_>) = view.pages().partition(ViewPage::is_track);
    tracks.append(&mut others);
    tracks
}

/// Turns the gateway's page numbers into the viewer's.
pub struct Numbering {
    /// The gateway's numbers of the tracks, in order.
    tracks: Vec<PageNumber>,
}

impl Numbering {
    pub fn of(view: &View) -> Self {
        Self {
            tracks: view
                .pages()
                .filter(ViewPage::is_track)
                .map(|track| track.number)
                .collect(),
        }
    }

    pub fn in_viewer(&self, number: PageNumber) -> usize {
        match self.tracks.binary_search(&number) {
            Ok(tracks_before) => tracks_before + 1,
            Err(tracks_before) => number.get() + (self.tracks.len() - tracks_before),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tracks_move_to_the_front_and_the_pages_keep_their_order() {
        let page = |number| PageNumber::new(number).unwrap();
        let numbering = Numbering {
            tracks: vec![page(2), page(4)],
        };
        assert_eq!(
            [1, 2, 3, 4, 5].map(|number| numbering.in_viewer(page(number))),
            [3, 1, 4, 2, 5]
        );
    }
}
