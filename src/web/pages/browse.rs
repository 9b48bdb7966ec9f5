//! The list of works, with search and filters, and the collections.

use std::collections::BTreeMap;

use actix_web::web::{Data, Path};
use askama::Template;

use super::frame::Frame;
use super::link::{Link, link};
use super::list_item::{ListItem, item};
use super::listing::{self, arguments};
use super::shelves::{self, Shelf};
use crate::access::Caller;
use crate::base::text;
use crate::gateway::listing::browse::Results;
use crate::gateway::listing::query::{Access, ListQuery, Sort};
use crate::gateway::listing::text_search::IndexingProgress;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::work::RepresentationKind;
use crate::workers::Waiter;

/// With more, the home page only points to the list of them.
const COLLECTIONS_AT_HOME: usize = 12;

struct Filter {
    name: &'static str,
    label: &'static str,
    /// What no choice means.
    unset: &'static str,
    choices: Vec<Choice>,
}

struct Choice {
    value: String,
    label: String,
    is_chosen: bool,
}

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
    total: usize,
    items: Vec<ListItem>,
    filters: Vec<Filter>,
    /// The first and the last year of the works that match.
    years: [String; 2],
    is_narrowed: bool,
    previous: Option<String>,
    next: Option<String>,
    position: Option<String>,
    /// The same search in the other place, if that is worth offering.
    other_search: Option<Link>,
    /// Why the search in the text may have missed works.
    caveat: Option<String>,
    feed: String,
}

/// A chosen value stays in its list even if nothing has it, so that it can be seen and undone.
fn choices<T: Ord>(
    frame: &Frame,
    counts: &BTreeMap<T, usize>,
    chosen: Option<&T>,
    spell: impl Fn(&T) -> [String; 2],
) -> Vec<Choice> {
    let absent = chosen
        .filter(|chosen| !counts.contains_key(chosen))
        .map(|chosen| (chosen, &0));
    let choice = |(key, count): (&T, &usize)| {
        let [value, name] = spell(key);
        Choice {
            value,
            label: format!("{name} ({})", frame.language.number(*count)),
            is_chosen: Some(key) == chosen,
        }
    };
    counts.iter().chain(absent).map(choice).collect()
}

fn filters(frame: &Frame, query: &ListQuery, Results { counts, .. }: &Results) -> Vec<Filter> {
    let filter = |name, label, choices| Filter {
        name,
        label: frame.t(label),
        unset: frame.t("browse-all"),
        choices,
    };
    let access = |access: &Access| [access.word(), frame.t(access.message())].map(str::to_owned);
    let kind =
        |kind: &RepresentationKind| [kind.word(), frame.t(kind.message())].map(str::to_owned);
    let language = |code: &String| [code, frame.language.name_of_language(code)].map(str::to_owned);
    let sort = |sort: Sort| Choice {
        value: sort.word().into(),
        label: frame.t(sort.message()).into(),
        is_chosen: query.sort == Some(sort),
    };
    let known = &frame.config().collections;
    let collection = |name: &String| [name, known.title(name, frame.language)].map(str::to_owned);
    let mut collections = counts.collections.clone();
    collections.retain(|name, _| known.is_listed(name) || query.collection.as_ref() == Some(name));
    let mut filters = vec![
        filter(
            "collection",
            "field-collection",
            choices(frame, &collections, query.collection.as_ref(), collection),
        ),
        filter(
            "access",
            "field-access",
            choices(frame, &counts.access, query.access.as_ref(), access),
        ),
        filter(
            "language",
            "field-language",
            choices(frame, &counts.languages, query.language.as_ref(), language),
        ),
        filter(
            "kind",
            "field-archived-as",
            choices(frame, &counts.kinds, query.kind.as_ref(), kind),
        ),
        Filter {
            unset: frame.t("sort-default"),
            ..filter("sort", "browse-sort", Sort::ALL.map(sort).into())
        },
    ];
    filters.retain(|filter| !filter.choices.is_empty());
    filters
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

fn caveat(frame: &Frame, results: &Results) -> Option<String> {
    if results.is_taken_as_words {
        return Some(frame.t("browse-taken-as-words").into());
    }
    let IndexingProgress { done, total } = results.progress;
    let indexing = (done < total).then(|| {
        frame.language.format(
            "browse-indexing",
            [("percent", (done * 100 / total).into())],
        )
    });
    indexing.or_else(|| {
        results
            .is_cut_short
            .then(|| frame.t("browse-cut-short").into())
    })
}

fn render(frame: &Frame, query: &ListQuery, results: &Results) -> Result<Reply, Error> {
    let pages = results.items.div_ceil(query.page_size);
    let counts = &results.counts;
    let address = |query: ListQuery| format!("{}/{}", frame.root(), arguments(&query));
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
    let is_home = selection == "?";
    let mut collections = Vec::new();
    if query.page == 1 && query.words.is_empty() && (is_home || collection.is_some()) {
        collections = shelves::within(frame, &counts.collections, collection);
    }
    if is_home && collections.len() > COLLECTIONS_AT_HOME {
        collections.clear();
    }
    let page = Page {
        frame,
        query,
        heading: heading(frame, query, results),
        above,
        description: collection.and_then(|name| known.description(name, frame.language)),
        collections,
        total: counts.total,
        items: results
            .page
            .iter()
            .map(|listed| item(frame, query, listed))
            .collect(),
        filters: filters(frame, query, results),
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
        other_search: match results.total_in_text {
            Some(_) if query.in_text => Some(link(
                frame.t("browse-search-descriptions"),
                in_other_place(),
            )),
            Some(works @ 1..) => Some(link(
                frame.language.count("browse-found-in-text", works),
                in_other_place(),
            )),
            _ => None,
        },
        caveat: caveat(frame, results),
        feed: format!(
            "{}/feed.atom{}",
            frame.root(),
            selection.trim_end_matches('?')
        ),
    };
    frame.render(&page)
}

pub async fn browse(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    frame: Frame,
    query: ListQuery,
) -> Result<Reply, Error> {
    listing::answer(app, caller, waiter, query, move |_, query, results| {
        render(&frame, query, results)
    })
    .await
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
    let write = move |app: &App, query: &ListQuery, results: &Results| {
        let exists = results.counts.collections.contains_key(&name)
            || app.gateway.collections(caller).contains_key(&name);
        if exists {
            render(&frame, query, results)
        } else {
            Err(Error::NotFound)
        }
    };
    listing::answer(app, caller, waiter, query, write).await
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
    let write = move |_: &App, _: &ListQuery, results: &Results| {
        frame.render(&Collections {
            frame: &frame,
            collections: shelves::within(&frame, &results.counts.collections, None),
        })
    };
    listing::answer(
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
