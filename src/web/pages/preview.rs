//! The image that stands for a work in lists and on its landing page.

use crate::access::{Image, View};
use crate::base::links::WorkLinks;
use crate::base::position::PageNumber;
use crate::gateway::MirrorEntry;

/// A cover may be missing, but an image from deep in the work would mislead.
const PAGES_TRIED: usize = 3;

/// The page that the package chooses, the first that the gateway has an image of, or else the card.
#[derive(Clone, Copy, PartialEq)]
pub enum Preview {
    Page(PageNumber),
    Card,
}

impl Preview {
    pub fn of(view: &View, entry: &MirrorEntry) -> Self {
        let first = view
            .chosen_preview()
            .into_iter()
            .chain(view.pages().take(PAGES_TRIED))
            .find(|page| matches!(page.image, Image::Local(_)));
        match first {
            Some(page) if !entry.unreadable => Self::Page(page.number),
            _ => Self::Card,
        }
    }

    pub fn url(self, links: &WorkLinks) -> String {
        if let Self::Page(number) = self {
            links.page(number, "default")
        } else {
            links.to("card.jpg")
        }
    }

    pub fn thumbnail_url(self, links: &WorkLinks) -> String {
        if let Self::Page(number) = self {
            links.page(number, "thumb")
        } else {
            links.to("card-thumb.jpg")
        }
    }
}
