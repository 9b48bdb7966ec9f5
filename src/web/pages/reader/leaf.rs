//! A page that lies open in the reader: its image, its text, and why either may be absent.

use super::transcript::{Texts, Transcript};
use crate::access::{Image, ViewPage};
use crate::base::links::{self, WorkLinks};
use crate::base::position::PageNumber;
use crate::formats::citation::{self, CitedPage};
use crate::picture::Size;
use crate::web::admission::admitted::OpenedWork;
use crate::web::pages::advice::Advice;
use crate::web::pages::wording;

/// What the template needs of one open page.
pub struct Leaf {
    pub number: PageNumber,
    pub label: String,
    /// As in "Page 12".
    pub title: String,
    pub image: String,
    /// The image service and the master's size, where there is one to zoom into.
    pub master: Option<(String, Size)>,
    pub may_be_saved: bool,
    /// The archive lacks its scan, so the title card stands in.
    pub lacks_scan: bool,
    pub text: Transcript,
    pub is_text_closed: bool,
    /// A file on another server, which the page links to but does not load.
    pub elsewhere: Option<String>,
    /// Why this page is closed, and what the reader can do.
    pub closed: Option<Advice>,
    pub citation: String,
    pub lasting_link: String,
}

/// The two sizes in which the reader shows a page.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    AsPage,
    AsThumbnail,
}

/// The URL of an image on another server, if `site.image_hosts` has that. A view has such images only if all may see them.
fn remote_url(work: &OpenedWork, leaf: &ViewPage, shown: Shown) -> Option<String> {
    let Image::Remote {
        image, thumbnail, ..
    } = &leaf.image
    else {
        return None;
    };
    let (url, _) = match shown {
        Shown::AsPage => image.remote_image("max"),
        Shown::AsThumbnail => thumbnail.as_ref().unwrap_or(image).remote_image("!150,150"),
    };
    let is_allowed = work
        .app
        .config()
        .image_hosts
        .iter()
        .any(|host| host == links::origin(&url));
    is_allowed.then_some(url)
}

pub fn image_url(work: &OpenedWork, links: &WorkLinks, leaf: &ViewPage, shown: Shown) -> String {
    let (name, card) = match shown {
        Shown::AsPage => ("default", "card"),
        Shown::AsThumbnail => ("thumb", "card-thumb"),
    };
    match leaf.image {
        Image::Local(_) => links.page(leaf.number, name),
        Image::Closed(_) => links.notice(leaf.number, card),
        Image::Remote { .. } | Image::Card => {
            remote_url(work, leaf, shown).unwrap_or_else(|| links.to(&format!("{card}.jpg")))
        }
    }
}

impl Leaf {
    pub fn new(work: &OpenedWork, page: &ViewPage, texts: &Texts) -> Self {
        let links = work.paths();
        let record = work.record();
        let view = &work.view;
        let remote_image = match &page.image {
            Image::Remote { image, .. } if remote_url(work, page, Shown::AsPage).is_none() => {
                Some(image)
            }
            _ => None,
        };
        let mut shown = page.video.iter().chain(&page.audio).chain(remote_image);
        // The card before a screencast takes the place of no scan.
        let is_own_page = view.index_of_page(page.number).is_some() || view.page_count() == 1;
        let label = super::place::label(view, page);
        let cited = CitedPage::new(&record, page);
        Self {
            number: page.number,
            title: wording::page(&label, work.language),
            label,
            image: image_url(work, &links, page, Shown::AsPage),
            master: page
                .image_size()
                .map(|size| (links.image_service(page.number), size)),
            may_be_saved: matches!(&page.image, Image::Local(file) if file.may_be_copied()),
            lacks_scan: matches!(page.image, Image::Card) && !page.is_track() && is_own_page,
            text: texts.transcript(page),
            is_text_closed: page.closure().is_some()
                || (page.text.is_none() && view.closure_of_text(page.number).is_some()),
            elsewhere: shown
                .find(|file| file.member.is_none())
                .map(|file| file.remote_image("max").0),
            closed: page.closure().map(|closure| work.reader().on_part(closure)),
            citation: citation::sentence(&record, Some(&cited), work.language),
            lasting_link: cited.lasting_link(),
        }
    }
}
