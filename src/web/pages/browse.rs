//! The list of works, with search and filters, and the collections.

use actix_web::HttpRequest;
use actix_web::web::{Data, Path};
use askama::Template;

use super::filters::{Choice, Filter, Filters};
use super::frame::Frame;
use super::link::{Link, link};
use super::list_item::{ListItem, item};
use super::listing::{self, arguments};
use super::shelves::{self, Shelf};
use super::{home, wording};
use crate::access::Caller;
use crate::base::text;
use crate::gateway::listing::browse::Results;
use crate::gateway::listing::query::ListQuery;
use crate::gateway::listing::text_search::IndexingProgress;
use crate::search::TextQuery;
use crate::web::admission::extract;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::workers::{Blocking, Waiter};

#[derive(Template)]
#[template(path = "browse.html")]
struct Page<'a> {
    frame: &'a Frame,
    query: &'a ListQuery,
    heading: String,
    /// For a collection: those that it stands within, the outermost first, and what the settings say of it.
    above: Vec<Link>,
    description: Option<&'a str>,
    collections: Vec<Shelf>,
    count: String,
    items: Vec<ListItem>,
    filters: Vec<Filter>,
    orders: Vec<Choice>,
    in_force: Vec<Link>,
    /// The hidden fields of the two forms.
    beside_words: Vec<(&'static str, String)>,
    beside_years: Vec<(&'static str, String)>,
    /// The first and the last year of the works that match.
    years: [String; 2],
    is_narrowed: bool,
    previous: Option<String>,
    next: Option<String>,
    position: Option<String>,
    /// The same search in the other place, if that is worth offering.
    other_search: Option<Link>,
    /// What to tell a reader who has found nothing.
    advice: &'static str,
    /// Why the list may not be what the reader expects.
    caveats: Vec<String>,
    feed: String,
}

/// The collection that the list is narrowed to, if the caller may know of it.
fn collection_of<'q>(query: &'q ListQuery, results: &Results) -> Option<&'q str> {
    query
        .collection
        .as_deref()
        .filter(|name| results.counts.collections.contains_key(*name))
}

fn heading(frame: &Frame, query: &ListQuery, results: &Results) -> String {
    let whole = results
        .whole
        .as_ref()
        .map(|whole| whole.description().title.heading());
    let person = query.person.as_ref().map(|name| {
        frame
            .language
            .format("browse-works-of", [("subject", name.into())])
    });
    let collection = collection_of(query, results).map(|name| {
        frame
            .config()
            .collections
            .title(name, frame.language)
            .into()
    });
    whole
        .or(person)
        .or(collection)
        .unwrap_or_else(|| frame.t("browse-heading").into())
}

fn advice(query: &ListQuery, results: &Results) -> &'static str {
    let is_in_text = results
        .total_in_text
        .as_ref()
        .is_some_and(|found| found.total() > 0);
    if !query.in_text || query.words.is_empty() {
        if is_in_text {
            "browse-only-in-text"
        } else {
            "browse-nothing"
        }
    } else if TextQuery::parse(&query.words).is_empty() {
        "browse-no-word-for-text"
    } else {
        "browse-nothing-in-text"
    }
}

fn caveats(frame: &Frame, results: &Results) -> Vec<String> {
    let mut caveats = Vec::new();
    if results.is_taken_as_words {
        caveats.push(frame.t("browse-taken-as-words").into());
    }
    let IndexingProgress { done, total } = results.progress;
    if done < total {
        let percent = done * 100 / total;
        caveats.push(
            frame
                .language
                .format("browse-indexing", [("percent", percent.into())]),
        );
    } else if results.is_cut_short {
        caveats.push(frame.t("browse-cut-short").into());
    }
    caveats
}

fn render(
    blocking: &Blocking,
    caller: Caller,
    frame: &Frame,
    query: &ListQuery,
    results: &Results,
) -> Result<Reply, Error> {
    let pages = results.items.div_ceil(query.page_size);
    let counts = &results.counts;
    let address = |query: ListQuery| listing::address(frame.root(), &query);
    let in_other_place = || {
        address(ListQuery {
            in_text: !query.in_text,
            page: 1,
            ..query.clone()
        })
    };
    let selection = arguments(&ListQuery {
        page: 1,
        sort: None,
        in_text: query.in_text && !query.words.is_empty(),
        ..query.clone()
    });
    let known = &frame.config().collections;
    let collection = collection_of(query, results);
    let mut above = Vec::new();
    for outer in collection.iter().flat_map(|name| known.above(name)) {
        above.insert(0, shelves::link_to(frame, &outer.name));
    }
    let mut collections = Vec::new();
    if query.page == 1 && query.words.is_empty() && collection.is_some() {
        collections = shelves::within(frame, &counts.collections, collection);
        shelves::add_pictures(blocking, frame, caller, &mut collections)?;
    }
    let filters = Filters {
        frame,
        query,
        results,
    };
    let page = Page {
        frame,
        query,
        heading: heading(frame, query, results),
        above,
        description: collection.and_then(|name| known.description(name, frame.language)),
        collections,
        count: wording::count(&counts.all, frame.language),
        items: results
            .page
            .iter()
            .map(|listed| item(frame, query, listed))
            .collect(),
        filters: filters.offered(),
        orders: filters.orders(),
        in_force: filters.in_force(),
        beside_words: filters.kept_beside(&["q", "in"]),
        beside_years: filters.kept_beside(&["from", "until"]),
        years: [counts.years.keys().next(), counts.years.keys().last()]
            .map(|year| year.map(i32::to_string).unwrap_or_default()),
        is_narrowed: selection != "?",
        previous: (query.page > 1).then(|| {
            address(ListQuery {
                page: (query.page - 1).min(pages),
                ..query.clone()
            })
        }),
        next: (query.page < pages).then(|| {
            address(ListQuery {
                page: query.page + 1,
                ..query.clone()
            })
        }),
        position: (pages > 1).then(|| {
            frame.language.format(
                "browse-page-of",
                [("page", query.page.into()), ("pages", pages.into())],
            )
        }),
        other_search: match &results.total_in_text {
            Some(_) if query.in_text => Some(link(
                frame.t("browse-search-descriptions"),
                in_other_place(),
            )),
            Some(found) if found.total() > 0 => Some(link(
                frame.language.format(
                    "browse-found-in-text",
                    [("counts", wording::count(found, frame.language).into())],
                ),
                in_other_place(),
            )),
            _ => None,
        },
        caveats: caveats(frame, results),
        advice: frame.t(advice(query, results)),
        feed: format!(
            "{}/feed.atom{}",
            frame.root(),
            selection.trim_end_matches('?')
        ),
    };
    frame.render(&page)
}

/// Without a query or a filter it is the home page.
pub async fn browse(
    app: Data<App>,
    request: HttpRequest,
    caller: Caller,
    waiter: Waiter,
    frame: Frame,
    query: ListQuery,
) -> Result<Reply, Error> {
    let sent = extract::pairs(request.query_string());
    let asks_for_list = sent
        .iter()
        .any(|(name, _)| text::listed(&["q", "page", "from"], name));
    let is_home = !asks_for_list && listing::fields(&query).is_empty();
    let query = if is_home { home::query() } else { query };
    let write = move |blocking: &Blocking, _: &App, query: &ListQuery, results: &Results| {
        if is_home {
            home::render(blocking, &frame, caller, results)
        } else {
            render(blocking, caller, &frame, query, results)
        }
    };
    listing::answer_blocking(app, caller, waiter, query, write).await
}

/// A collection with no work that the caller may know of is like one that does not exist.
pub async fn collection(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    frame: Frame,
    name: Path<String>,
    query: ListQuery,
) -> Result<Reply, Error> {
    let name = text::tidy(&name);
    let query = ListQuery {
        collection: Some(name.clone()),
        ..query
    };
    let write = move |blocking: &Blocking, app: &App, query: &ListQuery, results: &Results| {
        let exists = results.counts.collections.contains_key(&name)
            || app.gateway.collections(caller).contains_key(&name);
        if exists {
            render(blocking, caller, &frame, query, results)
        } else {
            Err(Error::NotFound)
        }
    };
    listing::answer_blocking(app, caller, waiter, query, write).await
}

#[derive(Template)]
#[template(path = "collections.html")]
struct Collections<'a> {
    frame: &'a Frame,
    collections: Vec<Shelf>,
}

pub async fn collections(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    frame: Frame,
) -> Result<Reply, Error> {
    let write = move |blocking: &Blocking, _: &App, _: &ListQuery, results: &Results| {
        let mut collections = shelves::within(&frame, &results.counts.collections, None);
        shelves::add_pictures(blocking, &frame, caller, &mut collections)?;
        frame.render(&Collections {
            frame: &frame,
            collections,
        })
    };
    listing::answer_blocking(
        app,
        caller,
        waiter,
        ListQuery {
            page_size: 0,
            ..ListQuery::default()
        },
        write,
    )
    .await
}
