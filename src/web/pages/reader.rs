//! The built-in reader. Each page of a work is a page of its own; `reader.js` adds zoom and turns pages in place.

use askama::Template;

use super::{Frame, explain_closure, render};
use crate::access::{Closure, Image, OpenFile, View, ViewPage};
use crate::links::WorkLinks;
use crate::picture::Size;
use crate::web::works::WorkVisit;
use crate::web::{Error, Reply};
use crate::work::Section;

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
    frame: Frame<'a>,
    title: String,
    links: WorkLinks,
    number: usize,
    count: usize,
    label: String,
    image: String,
    /// The image service and the master's size, where there is one to zoom into.
    master: Option<(String, Size)>,
    video: Option<String>,
    audio: Option<String>,
    /// A file on another server, which the page links to but does not load.
    elsewhere: Option<String>,
    /// Why this page is closed, and what the reader can do.
    closed: Option<(String, &'static str)>,
    contact: String,
    thumbnails: Vec<Thumbnail>,
    headings: Vec<Heading>,
}

fn add_headings(view: &View, sections: &[Section], depth: usize, headings: &mut Vec<Heading>) {
    for section in sections {
        if let Some(&page) = view.pages_of(section).unwrap_or_default().first() {
            headings.push(Heading {
                depth: depth.min(3),
                title: section.title().unwrap_or_else(|| section.kind.replace('_', " ")),
                page,
                closure: view.closure_of(section),
            });
        }
        add_headings(view, &section.children, depth + 1, headings);
    }
}

fn image_url(links: &WorkLinks, leaf: &ViewPage, name: &str, card: &str) -> String {
    match leaf.image {
        Image::Local(_) => links.page(leaf.number, name),
        Image::Closed(_) => links.notice(leaf.number, card),
        Image::Remote { .. } | Image::Card => links.to(&format!("{card}.jpg")),
    }
}

pub fn reader(work: &WorkVisit) -> Result<Reply, Error> {
    let (visit, view, links) = (work.visit, work.open_view()?, work.paths());
    visit.effort.blocking()?;
    let leaf = match visit.request.argument("page") {
        Some(number) => work.leaf(&view, &number)?,
        // The card is there for the portals, and a reader wants the screencast behind it.
        None => view.pages().find(ViewPage::has_content).or_else(|| view.page(1)).ok_or(Error::NotFound)?,
    };
    let label =
        |leaf: &ViewPage| leaf.order_label.or(leaf.label).map_or_else(|| leaf.number.to_string(), str::to_owned);
    let nearby = (leaf.number.saturating_sub(NEARBY)..=leaf.number + NEARBY).filter_map(|number| view.page(number));
    let local =
        |file: &Option<OpenFile>| file.as_ref().filter(|file| file.member.is_some()).map(|file| links.file(&file.path));
    let remote_image = if let Image::Remote { image, .. } = &leaf.image { Some(image) } else { None };
    let mut headings = Vec::new();
    add_headings(&view, &work.record(&view).sections(), 0, &mut headings);
    let page = Page {
        frame: Frame::new(visit),
        title: view.description().title.heading(),
        number: leaf.number,
        count: view.page_count(),
        label: label(&leaf),
        image: image_url(&links, &leaf, "default", "card"),
        master: if let Image::Local(file) = &leaf.image {
            file.pixels.map(|size| (links.image_service(leaf.number), size))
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
            .map(|file| file.path.clone()),
        closed: leaf.closure().map(|closure| explain_closure(work, closure)),
        contact: work.record(&view).owner().contact,
        thumbnails: nearby
            .map(|leaf| Thumbnail {
                number: leaf.number,
                url: image_url(&links, &leaf, "thumb", "card-thumb"),
                label: label(&leaf),
                closed: leaf.closure().map(|closure| closure.label(visit.language())),
            })
            .collect(),
        headings,
        links,
    };
    Ok(render(visit, &page).to(work.audience()))
}
