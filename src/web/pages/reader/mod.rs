//! The built-in reader. Each page of a work is a page of its own; `reader.js` adds zoom and turns pages in place.

mod transcript;

use std::ops::RangeInclusive;

use askama::Template;
use serde::Deserialize;

use self::transcript::{Texts, Transcript};
use super::advice::Advice;
use super::frame::Frame;
use crate::access::{Closure, Image, OpenFile, View, ViewPage};
use crate::base::links::{self, WorkLinks};
use crate::base::messages::Language;
use crate::base::position::PageNumber;
use crate::base::text;
use crate::formats::Record;
use crate::picture::Size;
use crate::search::{self, Piece};
use crate::web::admission::admitted::OpenedWork;
use crate::web::admission::extract::Arguments;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::work::{Clip, Section, language};
use crate::workers::{self, Blocking};

/// How many thumbnails stand on either side of the current page.
const NEARBY: usize = 40;

struct Thumbnail {
    number: PageNumber,
    url: String,
    label: String,
    closed: Option<String>,
}

struct Heading {
    depth: usize,
    title: String,
    page: PageNumber,
    closure: Option<Closure>,
    /// The query that asks for its PDF.
    pdf: Option<String>,
}

/// A page that lies open.
struct Leaf {
    number: PageNumber,
    label: String,
    image: String,
    /// The image service and the master's size, where there is one to zoom into.
    master: Option<(String, Size)>,
    text: Transcript,
    /// A file on another server, which the page links to but does not load.
    elsewhere: Option<String>,
    /// Why this page is closed, and what the reader can do.
    closed: Option<Advice>,
}

/// A page in the list of hits.
struct Hit {
    number: PageNumber,
    label: String,
    pieces: Vec<Piece>,
}

#[derive(Template)]
#[template(path = "reader.html")]
struct Page<'a> {
    frame: &'a Frame,
    title: String,
    links: WorkLinks,
    options: ViewOptions,
    /// The page that was asked for, and all that lie open.
    number: PageNumber,
    open: RangeInclusive<PageNumber>,
    /// The pages right before and after those.
    previous: Option<PageNumber>,
    next: Option<PageNumber>,
    count: usize,
    /// In which the pages follow one another.
    direction: &'static str,
    leaves: Vec<Leaf>,
    /// The images that turning will soon need.
    ahead: Vec<String>,
    video: Option<String>,
    audio: Option<String>,
    contact: String,
    thumbnails: Vec<Thumbnail>,
    headings: Vec<Heading>,
    /// The pages that the form for a PDF proposes, if any may be saved.
    pdf_pages: Option<String>,
    /// What may be saved, and how much of that is left. It is empty if all may.
    copying: String,
    has_text: bool,
    text_language: &'a str,
    /// How many there are, if there was a search, and those near this page.
    hit_count: Option<String>,
    hits: Vec<Hit>,
}

/// How the reader has chosen to read. It lasts from page to page.
#[derive(Clone)]
struct ViewOptions {
    words: String,
    faces_pages: bool,
    hides_text: bool,
}

impl ViewOptions {
    fn url(&self, page: impl std::borrow::Borrow<PageNumber>) -> String {
        let words = (!self.words.is_empty()).then(|| format!("&q={}", links::encode(&self.words)));
        let rest = [
            words.as_deref(),
            self.faces_pages.then_some("&view=facing"),
            self.hides_text.then_some("&text=off"),
        ];
        format!(
            "?page={}{}",
            page.borrow(),
            rest.into_iter().flatten().collect::<String>()
        )
    }

    fn with_other_view(&self) -> Self {
        Self {
            faces_pages: !self.faces_pages,
            ..self.clone()
        }
    }

    fn with_other_text(&self) -> Self {
        Self {
            hides_text: !self.hides_text,
            ..self.clone()
        }
    }

    /// A book's first page stands alone, and then each even page faces the next.
    fn open_at(&self, view: &View, number: PageNumber) -> RangeInclusive<PageNumber> {
        let pair = if number.get().is_multiple_of(2) {
            number
                ..=view
                    .page(number.after(1))
                    .map_or(number, |page| page.number)
        } else {
            number.before(1)..=number
        };
        let is_still = |page: ViewPage| page.video.is_none() && page.audio.is_none();
        if self.faces_pages && view.pages_in(&pair).all(is_still) {
            pair
        } else {
            number..=number
        }
    }
}

fn add_headings(
    record: &Record,
    words: Language,
    sections: &[Section],
    depth: usize,
    headings: &mut Vec<Heading>,
) {
    let view = record.view;
    for section in sections {
        let pages = view.pages_of(section).unwrap_or_default();
        if let Some(&page) = pages.first() {
            headings.push(Heading {
                depth: depth.min(3),
                title: section
                    .title()
                    .unwrap_or_else(|| words.name_of_div_type(&section.kind).into()),
                page,
                closure: view.closure_of(section),
                pdf: record
                    .pdf_url(Some(&pages))
                    .and_then(|url| Some(url.split_once('?')?.1.to_owned())),
            });
        }
        add_headings(record, words, &section.children, depth + 1, headings);
    }
}

/// The two sizes in which the reader shows a page.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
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

fn image_url(work: &OpenedWork, links: &WorkLinks, leaf: &ViewPage, shown: Shown) -> String {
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

#[derive(Deserialize)]
pub struct ReaderArguments {
    page: Option<String>,
    #[serde(default)]
    q: String,
    view: Option<String>,
    text: Option<String>,
}

/// Without a page, a search opens at its first hit.
async fn page_to_open(
    work: &OpenedWork,
    page: Option<&str>,
    words: &str,
) -> Result<PageNumber, Error> {
    if let Some(number) = page {
        return Ok(work.page(number)?.number);
    }
    let found = work
        .delivery()
        .find(&work.view, &search::TextQuery::parse(words), |_| 0..0)
        .await?;
    // The card is there for the portals, and a reader wants the screencast behind it.
    let first = || {
        work.view
            .pages()
            .find(ViewPage::has_content)
            .or_else(|| work.view.page(PageNumber::FIRST))
            .map(|page| page.number)
    };
    found
        .counts
        .first()
        .map(|(number, _)| *number)
        .or_else(first)
        .ok_or(Error::NotFound)
}

pub async fn reader(
    work: OpenedWork,
    frame: Frame,
    Arguments(arguments): Arguments<ReaderArguments>,
) -> Result<Reply, Error> {
    let options = ViewOptions {
        words: text::tidy(&text::shorten(&arguments.q, 200)),
        faces_pages: arguments.view.is_some_and(|view| view == "facing"),
        hides_text: arguments.text.is_some_and(|text| text == "off"),
    };
    let number = page_to_open(&work, arguments.page.as_deref(), &options.words).await?;
    let texts = Texts::fetch(&work, options.open_at(&work.view, number), &options.words).await?;
    let frame = frame.showing(&work.admission);
    let rendered = workers::run(move |blocking| {
        let saved = pages_saved_today(blocking, &work)?;
        render(&work, &frame, number, options, &texts, saved)
    });
    rendered.await
}

/// `None` unless a share limits what the caller may save.
fn pages_saved_today(blocking: &Blocking, work: &OpenedWork) -> Result<Option<usize>, Error> {
    if work.view.pages_in_share().is_none() {
        return Ok(None);
    }
    let mut session = work.app.gateway.session(blocking)?;
    Ok(Some(
        session.saved_pages(work.saver(), &work.entry.id)?.len(),
    ))
}

/// Where a share limits the PDFs, the page that lies open is proposed, and otherwise all.
fn pages_for_pdf(record: &Record, open: PageNumber) -> Option<String> {
    let view = record.view;
    if record.pdf_url(None).is_some() {
        return Some(format!("1-{}", view.page_count()));
    }
    let has_share = !view.savable_pages().within_share.is_empty();
    has_share.then(|| open.to_string())
}

fn label(page: &ViewPage) -> String {
    page.order_label
        .or(page.label)
        .map_or_else(|| page.number.to_string(), str::to_owned)
}

fn leaf(work: &OpenedWork, page: &ViewPage, texts: &Texts) -> Leaf {
    let links = work.paths();
    let remote_image = match &page.image {
        Image::Remote { image, .. } if remote_url(work, page, Shown::AsPage).is_none() => {
            Some(image)
        }
        _ => None,
    };
    let mut shown = page.video.iter().chain(&page.audio).chain(remote_image);
    Leaf {
        number: page.number,
        label: label(page),
        image: image_url(work, &links, page, Shown::AsPage),
        master: page
            .image_size()
            .map(|size| (links.image_service(page.number), size)),
        text: texts.transcript(page),
        elsewhere: shown
            .find(|file| file.member.is_none())
            .map(|file| file.remote_image("max").0),
        closed: page.closure().map(|closure| work.reader().on_part(closure)),
    }
}

fn hits(view: &View, texts: &Texts) -> Vec<Hit> {
    let hit = |page: &crate::delivery::PageHits| {
        let pieces = search::snippet(&page.text.text, &page.hits);
        Some(Hit {
            number: page.number,
            label: label(&view.page(page.number)?),
            pieces,
        })
    };
    texts
        .found
        .iter()
        .flat_map(|found| &found.shown)
        .filter_map(hit)
        .collect()
}

fn thumbnails(work: &OpenedWork, frame: &Frame, around: PageNumber) -> Vec<Thumbnail> {
    let links = work.paths();
    let nearby = around.before(NEARBY)..=around.after(NEARBY);
    let thumbnail = |page: ViewPage| Thumbnail {
        number: page.number,
        url: image_url(work, &links, &page, Shown::AsThumbnail),
        label: label(&page),
        closed: page.closure().map(|closure| closure.label(frame.language)),
    };
    work.view.pages_in(&nearby).map(thumbnail).collect()
}

/// The images of the next two turns forward, and then of one turn back.
fn images_ahead(work: &OpenedWork, open: &RangeInclusive<PageNumber>) -> Vec<String> {
    let links = work.paths();
    let step = open.end().get() + 1 - open.start().get();
    let forward = open.end().after(1)..=open.end().after(2 * step);
    let back = open.start().before(step)..=*open.start();
    let pages = work
        .view
        .pages_in(&forward)
        .chain(work.view.pages_in(&back));
    pages
        .filter(|page| !open.contains(&page.number))
        .map(|page| image_url(work, &links, &page, Shown::AsPage))
        .collect()
}

fn render(
    work: &OpenedWork,
    frame: &Frame,
    number: PageNumber,
    options: ViewOptions,
    texts: &Texts,
    saved: Option<usize>,
) -> Result<Reply, Error> {
    let view = &work.view;
    let record = work.record();
    let links = work.paths();
    let asked = view.page(number).ok_or(Error::NotFound)?;
    let open = options.open_at(view, number);
    let stretch = asked.clip.map(Clip::fragment).unwrap_or_default();
    let local = |file: &Option<OpenFile>| {
        file.as_ref()
            .filter(|file| file.member.is_some())
            .map(|file| links.file(&file.path) + &stretch)
    };
    let mut headings = Vec::new();
    add_headings(
        &record,
        frame.language,
        &record.sections(),
        0,
        &mut headings,
    );
    let page = Page {
        frame,
        title: view.description().title.heading(),
        options,
        number,
        count: view.page_count(),
        direction: if view.is_right_to_left() {
            "rtl"
        } else {
            "ltr"
        },
        leaves: view
            .pages_in(&open)
            .map(|page| leaf(work, &page, texts))
            .collect(),
        ahead: images_ahead(work, &open),
        previous: PageNumber::new(open.start().get() - 1),
        next: view.page(open.end().after(1)).map(|page| page.number),
        open,
        video: local(&asked.video),
        audio: local(&asked.audio),
        contact: record.contact_link(),
        thumbnails: thumbnails(work, frame, number),
        headings,
        pdf_pages: pages_for_pdf(&record, number),
        copying: work.reader().on_copying(view, saved),
        has_text: view.has_text(),
        text_language: view
            .description()
            .languages
            .first()
            .map_or("", |code| language::tag(&code.value)),
        hit_count: texts
            .found
            .as_ref()
            .map(|found| frame.language.count("reader-hit-count", found.counts.len())),
        hits: hits(view, texts),
        links,
    };

    Ok(frame
        .render(&page)?
        .personal_if(saved.is_some())
        .to(&work.admission))
}
