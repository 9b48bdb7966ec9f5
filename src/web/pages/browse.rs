//! The list of works, with search and filters.

use actix_web::web::Data;
use askama::Template;
use serde::Deserialize;

use super::frame::Frame;
use super::preview::Preview;
use crate::access::{Caller, View};
use crate::gateway::MirrorEntry;
use crate::gateway::browse::{Access, PAGE, Query, Results};
use crate::links::WorkLinks;
use crate::text;
use crate::web::app::App;
use crate::web::audience::Audience;
use crate::web::error::Error;
use crate::web::extract::{Arguments, if_number};
use crate::web::reply::Reply;
use crate::work::{RepresentationKind, language};
use crate::workers::Waiter;

struct Item {
    url: String,
    thumbnail: String,
    title: String,
    subtitle: Option<String>,
    byline: String,
    summary: Option<String>,
    access: String,
    is_open: bool,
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
}

/// The search form. A value that means nothing here is passed over.
#[derive(Deserialize)]
pub struct Form {
    #[serde(default)]
    q: String,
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

fn item(frame: &Frame, entry: &MirrorEntry, view: &View) -> Item {
    let (links, description) = (WorkLinks::new(frame.root(), view.id()), view.description());
    let byline = [Some(description.byline()), description.dates().map(|dates| dates.shown())];
    Item {
        thumbnail: Preview::of(view, entry).thumbnail_url(&links),
        url: links.landing,
        title: description.title.heading(),
        subtitle: description.title.subtitle.as_ref().map(|subtitle| text::shorten(subtitle, 160).into()),
        byline: byline.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · "),
        summary: description.abstracts.first().map(|summary| text::shorten(&summary.value, 180).into()),
        access: view.barriers().label(frame.language),
        is_open: view.barriers().is_open(),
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
        let query = Query::from(form);
        let results = app.gateway.browse(turn, &query, caller)?;
        Ok(render(&frame, query, &results)?.to(Audience::everyone_if(app.config().networks.campus.is_empty())))
    });
    listed.await?
}

fn render(frame: &Frame, query: Query, results: &Results) -> Result<Reply, Error> {
    let filters = filters(frame, &query, results);
    let chosen = filters.iter().flat_map(|filter| {
        filter.choices.iter().filter(|choice| choice.is_chosen).map(|choice| (filter.name, &choice.value))
    });
    let mut page_url = url::form_urlencoded::Serializer::for_suffix("?".to_owned(), 1);
    page_url
        .extend_pairs(Some(("q", &query.words)).filter(|_| !query.words.is_empty()))
        .extend_pairs(chosen.clone())
        .append_pair("page", "");
    let (is_filtered, pages) = (chosen.count() > 0, results.total.div_ceil(PAGE));
    let page = Page {
        position: frame.language.format("browse-page-of", [("page", query.page.into()), ("pages", pages.into())]),
        frame,
        total: results.total,
        items: results.page.iter().map(|(entry, view)| item(frame, entry, view)).collect(),
        is_filtered,
        page: query.page,
        pages,
        page_url: page_url.finish(),
        filters,
        words: query.words,
    };
    frame.render(&page)
}
