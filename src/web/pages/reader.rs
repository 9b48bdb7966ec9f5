//! The built-in reader. Each page of a work is a page of its own; `reader.js` adds zoom and turns pages in place.

use askama::Template;
use serde::Deserialize;

use super::frame::Frame;
use crate::access::{Closure, Image, OpenFile, View, ViewPage};
use crate::links::WorkLinks;
use crate::messages::Language;
use crate::picture::Size;
use crate::web::admitted::Opened;
use crate::web::advice::Advice;
use crate::web::error::Error;
use crate::web::extract::Arguments;
use crate::web::reply::Reply;
use crate::work::{Clip, Section};
use crate::workers;

/// How many thumbnails stand on either side of the current page.
const NEARBY: usize = 40;

struct Thumbnail {
    number: usize,
    url: String,
    label: String,
    closed: Option<String>,
}

struct Heading {
    depth: usize,
    title: String,
    page: usize,
    closure: Option<Closure>,
}

#[derive(Template)]
#[template(path = "reader.html")]
struct Page<'a> {
    frame: &'a Frame,
    title: String,
    links: WorkLinks,
    number: usize,
    count: usize,
    /// In which the pages follow one another.
    direction: &'static str,
    label: String,
    image: String,
    /// The image service and the master's size, where there is one to zoom into.
    master: Option<(String, Size)>,
    video: Option<String>,
    audio: Option<String>,
    /// A file on another server, which the page links to but does not load.
    elsewhere: Option<String>,
    /// Why this page is closed, and what the reader can do.
    closed: Option<Advice>,
    contact: String,
    thumbnails: Vec<Thumbnail>,
    headings: Vec<Heading>,
}

fn add_headings(view: &View, words: Language, sections: &[Section], depth: usize, headings: &mut Vec<Heading>) {
    for section in sections {
        if let Some(&page) = view.pages_of(section).unwrap_or_default().first() {
            headings.push(Heading {
                depth: depth.min(3),
                title: section.title().unwrap_or_else(|| words.name_of_div_type(&section.kind).into()),
                page,
                closure: view.closure_of(section),
            });
        }
        add_headings(view, words, &section.children, depth + 1, headings);
    }
}

fn image_url(links: &WorkLinks, leaf: &ViewPage, name: &str, card: &str) -> String {
    match leaf.image {
        Image::Local(_) => links.page(leaf.number, name),
        Image::Closed(_) => links.notice(leaf.number, card),
        Image::Remote { .. } | Image::Card => links.to(&format!("{card}.jpg")),
    }
}

#[derive(Deserialize)]
pub struct Place {
    page: Option<String>,
}

pub async fn reader(work: Opened, frame: Frame, Arguments(place): Arguments<Place>) -> Result<Reply, Error> {
    workers::run(move |_| render(&work, &frame, place.page.as_deref())).await
}

fn render(work: &Opened, frame: &Frame, number: Option<&str>) -> Result<Reply, Error> {
    let (view, record, links) = (&work.view, work.record(), work.paths());
    let leaf = match number {
        Some(number) => work.page(number)?,
        // The card is there for the portals, and a reader wants the screencast behind it.
        None => view.pages().find(ViewPage::has_content).or_else(|| view.page(1)).ok_or(Error::NotFound)?,
    };
    let label =
        |leaf: &ViewPage| leaf.order_label.or(leaf.label).map_or_else(|| leaf.number.to_string(), str::to_owned);
    let nearby = (leaf.number.saturating_sub(NEARBY)..=leaf.number + NEARBY).filter_map(|number| view.page(number));
    let stretch = leaf.clip.map(Clip::fragment).unwrap_or_default();
    let local = |file: &Option<OpenFile>| {
        file.as_ref().filter(|file| file.member.is_some()).map(|file| links.file(&file.path) + &stretch)
    };
    let remote_image = if let Image::Remote { image, .. } = &leaf.image { Some(image) } else { None };
    let mut headings = Vec::new();
    add_headings(view, frame.language, &record.sections(), 0, &mut headings);
    let page = Page {
        frame,
        title: view.description().title.heading(),
        number: leaf.number,
        count: view.page_count(),
        direction: if view.is_right_to_left() { "rtl" } else { "ltr" },
        label: label(&leaf),
        image: image_url(&links, &leaf, "default", "card"),
        master: if let Image::Local(file) = &leaf.image {
            file.image_size().map(|size| (links.image_service(leaf.number), size))
        } else {
            None
        },
        video: local(&leaf.video),
        audio: local(&leaf.audio),
        elsewhere: leaf
            .video
            .iter()
            .chain(&leaf.audio)
            .chain(remote_image)
            .find(|file| file.member.is_none())
            .map(|file| file.remote_image("max").0),
        closed: leaf.closure().map(|closure| work.reader().on_part(closure)),
        contact: record.owner().contact,
        thumbnails: nearby
            .map(|leaf| Thumbnail {
                number: leaf.number,
                url: image_url(&links, &leaf, "thumb", "card-thumb"),
                label: label(&leaf),
                closed: leaf.closure().map(|closure| closure.label(frame.language)),
            })
            .collect(),
        headings,
        links,
    };
    Ok(frame.render(&page)?.to(&work.admission))
}
