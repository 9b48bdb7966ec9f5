//! The list of works, with search and filters.

use actix_web::web::Data;
use askama::Template;
use serde::Deserialize;

use super::frame::Frame;
use super::link::{Link, link, plain};
use super::preview::Preview;
use crate::access::{Caller, View};
use crate::formats::{LinkedWorks, Record};
use crate::fulltext::Piece;
use crate::gateway::browse::{Access, Listed, PAGE, Query, Results};
use crate::gateway::text_search::{Progress, Snippet, Target};
use crate::index::CaptureLabel;
use crate::links::{self, WorkLinks};
use crate::web::app::App;
use crate::web::audience::Audience;
use crate::web::error::Error;
use crate::web::extract::{Arguments, if_number};
use crate::web::reply::Reply;
use crate::work::{RepresentationKind, language};
use crate::workers::Waiter;
use crate::{clock, crawl, text};

struct Item {
    url: String,
    thumbnail: String,
    title: String,
    subtitle: Option<String>,
    byline: String,
    summary: Option<String>,
    access: String,
    is_open: bool,
    excerpts: Vec<Excerpt>,
    /// How many pages have hits, and where they are listed.
    all_hits: Option<Link>,
}

/// A snippet with its link.
struct Excerpt {
    label: String,
    url: String,
    pieces: Vec<Piece>,
}

struct Filter {
    name: &'static str,
    label: &'static str,
    choices: Vec<Choice>,
}

struct Choice {
    value: String,
    label: String,
    count: String,
    is_chosen: bool,
}

#[derive(Template)]
#[template(path = "browse.html")]
struct Page<'a> {
    frame: &'a Frame,
    words: String,
    total: usize,
    items: Vec<Item>,
    filters: Vec<Filter>,
    is_filtered: bool,
    page: usize,
    pages: usize,
    position: String,
    /// The address of this list, up to the page number.
    page_url: String,
    in_text: bool,
    /// The same search in the other place, if that is worth offering.
    other_search: Option<Link>,
    /// Why the search in the text may have missed works.
    caveat: Option<String>,
}

/// The search form. A value that means nothing here is passed over.
#[derive(Deserialize)]
pub struct Form {
    #[serde(default)]
    q: String,
    #[serde(rename = "in")]
    place: Option<String>,
    access: Option<String>,
    #[serde(default, deserialize_with = "if_number")]
    year: Option<i32>,
    language: Option<String>,
    kind: Option<String>,
    #[serde(default, deserialize_with = "if_number")]
    page: Option<usize>,
}

impl From<Form> for Query {
    fn from(form: Form) -> Self {
        Self {
            words: text::tidy(&text::shorten(&form.q, 200)),
            in_text: form.place.is_some_and(|place| place == "text"),
            access: form.access.and_then(|word| Access::ALL.into_iter().find(|access| access.word() == word)),
            year: form.year,
            language: form.language.and_then(|word| language::code(&word)),
            kind: form.kind.and_then(|word| RepresentationKind::ALL.into_iter().find(|kind| kind.word() == word)),
            page: form.page.unwrap_or(1).clamp(1, 1 << 30),
        }
    }
}

fn filters(frame: &Frame, query: &Query, results: &Results) -> Vec<Filter> {
    let words = frame.language;
    // A chosen value stays in its list even if nothing has it, so that it can be seen and undone.
    let choice = |value: &str, label: &str, count: Option<&usize>, is_chosen: bool| {
        (count.is_some() || is_chosen).then(|| Choice {
            value: value.into(),
            label: label.into(),
            count: words.number(count.copied().unwrap_or(0)),
            is_chosen,
        })
    };
    let access = Access::ALL.into_iter().filter_map(|access| {
        choice(access.word(), words.text(access.message()), results.access.get(&access), query.access == Some(access))
    });
    let kinds = RepresentationKind::ALL.into_iter().filter_map(|kind| {
        choice(kind.word(), words.text(kind.message()), results.kinds.get(&kind), query.kind == Some(kind))
    });
    let years = results.years.keys().rev().chain(query.year.iter().filter(|_| results.total == 0));
    let years = years.filter_map(|year| {
        choice(&year.to_string(), &year.to_string(), results.years.get(year), query.year == Some(*year))
    });
    let languages = results.languages.keys().chain(query.language.iter().filter(|_| results.total == 0));
    let languages = languages.filter_map(|code| {
        choice(code, words.name_of_language(code), results.languages.get(code), query.language.as_ref() == Some(code))
    });
    vec![
        Filter { name: "access", label: words.text("field-access"), choices: access.collect() },
        Filter { name: "year", label: words.text("field-year"), choices: years.collect() },
        Filter { name: "language", label: words.text("field-language"), choices: languages.collect() },
        Filter { name: "kind", label: words.text("field-archived-as"), choices: kinds.collect() },
    ]
}

fn excerpt(frame: &Frame, view: &View, query: &Query, Snippet { target, pieces }: &Snippet) -> Excerpt {
    let (links, words) = (WorkLinks::new(frame.root(), view.id()), frame.language);
    let (label, url) = match target {
        Target::Page(number) => {
            let printed =
                view.page(*number).and_then(|page| page.order_label).map_or(number.to_string(), str::to_owned);
            let url = format!("{}?page={number}&q={}", links.to("read"), links::encode(&query.words));
            (words.format("browse-on-page", [("page", printed.into())]), url)
        }
        Target::Capture(CaptureLabel { url, time, title }) => {
            let day = words.day(clock::utc(*time).with_timezone(&frame.config().policy.timezone).date_naive());
            let label = format!("{} · {day}", text::shorten(if title.is_empty() { url } else { title }, 80));
            let is_replayed =
                !Record::new(view, &frame.config().publisher, &LinkedWorks::new()).replayable().is_empty();
            let replay = format!("{}/{}/{url}", links.to("replay"), crawl::digits(*time));
            (label, if is_replayed { replay } else { links.landing })
        }
    };
    Excerpt { label, url, pieces: pieces.clone() }
}

fn all_hits(frame: &Frame, query: &Query, listed: &Listed) -> Option<Link> {
    let (pages, is_capped) = listed.pages.filter(|(pages, _)| *pages > listed.snippets.len())?;
    let label = frame.language.count(if is_capped { "browse-pages-at-least" } else { "browse-pages-with-hits" }, pages);
    let reader = WorkLinks::new(frame.root(), listed.view.id()).to("read");
    let has_pages = listed.snippets.iter().any(|snippet| matches!(snippet.target, Target::Page(_)));
    Some(Link { url: has_pages.then(|| format!("{reader}?q={}", links::encode(&query.words))), ..plain(label) })
}

fn item(frame: &Frame, query: &Query, listed: &Listed) -> Item {
    let Listed { entry, view, snippets, .. } = listed;
    let (links, description) = (WorkLinks::new(frame.root(), view.id()), view.description());
    let byline = [Some(description.byline()), description.dates().map(|dates| dates.shown())];
    Item {
        thumbnail: Preview::of(view, entry).thumbnail_url(&links),
        url: links.landing,
        title: description.title.heading(),
        subtitle: description.title.subtitle.as_ref().map(|subtitle| text::shorten(subtitle, 160).into()),
        byline: byline.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · "),
        summary: description
            .abstracts
            .first()
            .filter(|_| snippets.is_empty())
            .map(|summary| text::shorten(&summary.value, 180).into()),
        access: view.barriers().label(frame.language),
        is_open: view.barriers().is_open(),
        excerpts: snippets.iter().map(|snippet| excerpt(frame, view, query, snippet)).collect(),
        all_hits: all_hits(frame, query, listed),
    }
}

pub async fn browse(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    frame: Frame,
    Arguments(form): Arguments<Form>,
) -> Result<Reply, Error> {
    app.after_first_sync()?;
    let listed = waiter.in_turn(move |turn| {
        let mut query = Query::from(form);
        query.in_text &= app.config().searches_text;
        let results = app.gateway.browse(turn, &query, caller)?;
        let audience = Audience::everyone_if(app.config().networks.campus.is_empty());
        let is_provisional = caveat(&frame, &results).is_some();
        Ok(render(&frame, query, &results)?.to(if is_provisional { audience.only_now() } else { audience }))
    });
    listed.await?
}

fn caveat(frame: &Frame, results: &Results) -> Option<String> {
    let Progress { done, total } = results.progress;
    let indexing =
        (done < total).then(|| frame.language.format("browse-indexing", [("percent", (done * 100 / total).into())]));
    indexing.or_else(|| results.is_cut_short.then(|| frame.t("browse-cut-short").into()))
}

fn render(frame: &Frame, query: Query, results: &Results) -> Result<Reply, Error> {
    let filters = filters(frame, &query, results);
    let chosen = filters.iter().flat_map(|filter| {
        filter.choices.iter().filter(|choice| choice.is_chosen).map(|choice| (filter.name, &choice.value))
    });
    let address = |in_text: bool| {
        let mut url = url::form_urlencoded::Serializer::for_suffix("?".to_owned(), 1);
        url.extend_pairs(Some(("q", &query.words)).filter(|_| !query.words.is_empty()));
        url.extend_pairs(in_text.then_some(("in", "text"))).extend_pairs(chosen.clone());
        url
    };
    let page_url = address(query.in_text).append_pair("page", "").finish();
    let other_search = match results.total_in_text {
        Some(_) if query.in_text => Some(link(frame.t("browse-search-descriptions"), address(false).finish())),
        Some(works @ 1..) => Some(link(frame.language.count("browse-found-in-text", works), address(true).finish())),
        _ => None,
    };
    let (is_filtered, pages) = (chosen.count() > 0, results.total.div_ceil(PAGE));
    let page = Page {
        position: frame.language.format("browse-page-of", [("page", query.page.into()), ("pages", pages.into())]),
        frame,
        total: results.total,
        items: results.page.iter().map(|listed| item(frame, &query, listed)).collect(),
        is_filtered,
        page: query.page,
        pages,
        page_url,
        in_text: query.in_text,
        other_search,
        caveat: caveat(frame, results),
        filters,
        words: query.words,
    };
    frame.render(&page)
}
