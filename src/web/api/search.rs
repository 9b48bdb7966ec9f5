//! The site's search as JSON, for programs.

use std::collections::BTreeMap;

use actix_web::http::header;
use actix_web::web::Data;
use serde::Serialize;

use crate::access::Caller;
use crate::base::links::WorkLinks;
use crate::base::messages::Language;
use crate::crawl;
use crate::gateway::listing::browse::{ListedWork, Results};
use crate::gateway::listing::counts::{Count, Counts};
use crate::gateway::listing::query::{Access, ListQuery};
use crate::gateway::listing::text_search::{Snippet, SnippetTarget};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::preview::Preview;
use crate::web::pages::{listing, wording};
use crate::workers::Waiter;

#[derive(Serialize)]
struct Answer {
    total: usize,
    page: usize,
    page_size: usize,
    next: Option<String>,
    /// It is false if the query was searched as plain words.
    understood: bool,
    /// It is false while text is being indexed, or if the search ended early.
    complete: bool,
    works: Vec<FoundWork>,
    facets: Facets,
}

#[derive(Serialize)]
struct FoundWork {
    id: String,
    title: String,
    url: String,
    access: &'static str,
    people: Vec<String>,
    date: Option<String>,
    year: Option<i32>,
    thumbnail: String,
    hits: Vec<Hit>,
}

#[derive(Serialize)]
struct Hit {
    /// It is `None` for a capture of an archived site.
    page: Option<usize>,
    url: String,
    text: String,
}

/// Each key is a filter of the search, with a count for each of its values.
#[derive(Serialize)]
struct Facets {
    access: BTreeMap<String, usize>,
    collection: BTreeMap<String, usize>,
    kind: BTreeMap<String, usize>,
    language: BTreeMap<String, usize>,
    year: BTreeMap<i32, usize>,
}

fn totals<T>(counts: &BTreeMap<T, Count>, word: impl Fn(&T) -> &str) -> BTreeMap<String, usize> {
    let each = counts.iter();
    each.map(|(value, count)| (word(value).into(), count.total()))
        .collect()
}

fn facets(app: &App, counts: &Counts) -> Facets {
    let mut collection = totals(&counts.collections, String::as_str);
    collection.retain(|name, _| app.config().collections.is_listed(name));
    Facets {
        access: totals(&counts.access, |access| access.word()),
        collection,
        kind: totals(&counts.kinds, |kind| kind.word()),
        language: totals(&counts.languages, String::as_str),
        year: counts.years.clone(),
    }
}

fn hit(links: &WorkLinks, snippet: &Snippet) -> Hit {
    let text = snippet
        .pieces
        .iter()
        .map(|piece| piece.text.as_str())
        .collect();
    match &snippet.target {
        SnippetTarget::Page(number) => Hit {
            page: Some(number.get()),
            url: links.to(&format!("read?page={number}")),
            text,
        },
        SnippetTarget::Capture(capture) => Hit {
            page: None,
            url: links.to(&format!(
                "replay/{}/{}",
                crawl::digits(capture.time),
                capture.url
            )),
            text,
        },
    }
}

fn found_work(app: &App, listed: &ListedWork, words: Language) -> FoundWork {
    let view = &listed.view;
    let description = view.description();
    let links = WorkLinks::new(app.base_url(), view.id());
    FoundWork {
        id: view.id().into(),
        title: wording::heading(view, words),
        access: Access::of(view.barriers()).word(),
        people: description
            .names
            .iter()
            .map(|name| name.display.clone())
            .collect(),
        date: description.dates().map(|dates| dates.shown()),
        year: description.year(),
        thumbnail: Preview::of(view, &listed.entry).thumbnail_url(&links),
        hits: listed
            .snippets
            .iter()
            .map(|snippet| hit(&links, snippet))
            .collect(),
        url: links.landing,
    }
}

fn answer(app: &App, query: &ListQuery, results: &Results, words: Language) -> Answer {
    let mut next = None;
    if results.items > query.page * query.page_size {
        let following = ListQuery {
            page: query.page + 1,
            ..query.clone()
        };
        next = Some(format!(
            "{}/search.json{}",
            app.base_url(),
            listing::arguments(&following)
        ));
    }

    Answer {
        total: results.items,
        page: query.page,
        page_size: query.page_size,
        next,
        understood: !results.is_taken_as_words,
        complete: !(query.in_text && results.is_provisional()),
        works: results
            .page
            .iter()
            .map(|listed| found_work(app, listed, words))
            .collect(),
        facets: facets(app, &results.counts),
    }
}

/// Volumes and issues are listed by themselves, so that a program gets every work that matches.
pub async fn json(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    query: ListQuery,
    language: Language,
) -> Result<Reply, Error> {
    let query = ListQuery {
        groups_parts: false,
        ..query
    };
    let write = move |app: &App, query: &ListQuery, results: &Results| {
        let bytes =
            serde_json::to_vec(&answer(app, query, results, language)).map_err(Error::internal)?;
        Ok(Reply::document("application/json", bytes)
            .header(header::VARY, "Accept-Language, Cookie"))
    };
    listing::answer(app, caller, waiter, query, write).await
}
