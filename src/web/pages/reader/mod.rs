//! The built-in reader. Each page of a work is a page of its own; `reader.js` adds zoom and turns pages in place.

mod headings;
mod leaf;
mod place;
mod transcript;

use std::ops::RangeInclusive;

use askama::Template;
use serde::Deserialize;

pub use self::place::in_page_box;

use self::headings::Heading;
use self::leaf::{Leaf, Shown, image_url};
use self::place::{Place, PlaceArguments, label};
use self::transcript::Texts;
use super::frame::Frame;
use super::wording;
use crate::access::{OpenFile, View, ViewPage};
use crate::base::links::{self, WorkLinks};
use crate::base::messages::Language;
use crate::base::position::PageNumber;
use crate::base::text;
use crate::formats::Record;
use crate::search::{self, Piece};
use crate::web::admission::admitted::OpenedWork;
use crate::web::admission::extract::Arguments;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::work::{Clip, language};
use crate::workers::{self, Blocking};

/// How many thumbnails stand on either side of the current page.
const NEARBY: usize = 40;

struct Thumbnail {
    number: PageNumber,
    url: String,
    label: String,
    closed: Option<String>,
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
    id: &'a str,
    title: String,
    links: WorkLinks,
    options: ViewOptions,
    /// The page that was asked for, and all that lie open.
    number: PageNumber,
    open: RangeInclusive<PageNumber>,
    in_page_box: String,
    /// Which scan of how many it is.
    position: String,
    /// That no page has the printed number which was asked for.
    unknown_label: Option<String>,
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
    has_whole_text: bool,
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

#[derive(Deserialize)]
pub struct ReaderArguments {
    #[serde(default)]
    q: String,
    view: Option<String>,
    text: Option<String>,
}

pub async fn reader(
    work: OpenedWork,
    frame: Frame,
    Arguments(arguments): Arguments<ReaderArguments>,
    Arguments(place): Arguments<PlaceArguments>,
) -> Result<Reply, Error> {
    let options = ViewOptions {
        words: text::tidy(&text::shorten(&arguments.q, 200)),
        faces_pages: arguments.view.is_some_and(|view| view == "facing"),
        hides_text: arguments.text.is_some_and(|text| text == "off"),
    };
    let place = Place::asked_for(&work, &place, &options.words).await?;
    let texts = Texts::fetch(
        &work,
        options.open_at(&work.view, place.number),
        &options.words,
    )
    .await?;
    let frame = frame.showing(&work.admission);
    let rendered = workers::run(move |blocking| {
        let saved = pages_saved_today(blocking, &work)?;
        render(&work, &frame, place, options, &texts, saved)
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

fn hits(view: &View, texts: &Texts, words: Language) -> Vec<Hit> {
    let hit = |page: &crate::delivery::PageHits| {
        let pieces = search::snippet(&page.text.text, &page.hits);
        Some(Hit {
            number: page.number,
            label: wording::page(&label(view, &view.page(page.number)?), words),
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
        label: label(&work.view, &page),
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
    Place {
        number,
        unknown_label,
    }: Place,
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
    let words = frame.language;
    let counts = [
        ("page", number.get().into()),
        ("pages", view.page_count().into()),
    ];
    let position = if view.has_printed_numbers() && !asked.is_track() {
        words.format("reader-scan-of", counts)
    } else {
        words.format("reader-of", counts)
    };
    let page = Page {
        frame,
        id: view.id(),
        title: wording::heading(view, words),
        in_page_box: in_page_box(view, &asked),
        position,
        unknown_label: unknown_label
            .map(|label| words.format("reader-unknown-label", [("page", label.into())])),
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
            .map(|page| Leaf::new(work, &page, texts))
            .collect(),
        ahead: images_ahead(work, &open),
        previous: PageNumber::new(open.start().get() - 1),
        next: view.page(open.end().after(1)).map(|page| page.number),
        open,
        video: local(&asked.video),
        audio: local(&asked.audio),
        contact: record.contact_link(),
        thumbnails: thumbnails(work, frame, number),
        headings: headings::all(&record, words, number),
        pdf_pages: pages_for_pdf(&record, number),
        copying: work.reader().on_copying(view, saved),
        has_text: view.has_text(),
        has_whole_text: view.texts().iter().any(|(_, file)| file.may_be_copied()),
        text_language: view
            .description()
            .languages
            .first()
            .map_or("", |code| language::tag(&code.value)),
        hit_count: texts
            .found
            .as_ref()
            .map(|found| frame.language.count("reader-hit-count", found.counts.len())),
        hits: hits(view, texts, words),
        links,
    };

    Ok(frame
        .render(&page)?
        .personal_if(saved.is_some())
        .to(&work.admission))
}
