//! The arguments of every list of works, and asking the gateway for one.

use actix_web::HttpRequest;
use actix_web::web::Data;
use serde::Deserialize;
use url::form_urlencoded::Serializer;

use crate::access::Caller;
use crate::base::text;
use crate::gateway::listing::browse::Results;
use crate::gateway::listing::query::{Access, ListQuery, Sort};
use crate::web::admission::extract::{Arguments, extractor, if_number};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;
use crate::work::{RepresentationKind, language};
use crate::workers::{Blocking, Waiter};

/// The search form. A value that means nothing here is passed over.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Form {
    q: String,
    #[serde(rename = "in")]
    place: String,
    access: String,
    #[serde(deserialize_with = "if_number")]
    year: Option<i32>,
    #[serde(deserialize_with = "if_number")]
    from: Option<i32>,
    #[serde(deserialize_with = "if_number")]
    until: Option<i32>,
    language: Option<String>,
    kind: String,
    collection: Option<String>,
    person: Option<String>,
    whole: Option<String>,
    sort: String,
    #[serde(deserialize_with = "if_number")]
    page: Option<usize>,
}

fn tidied(written: &str) -> String {
    text::tidy(&text::shorten(written, 200))
}

fn query_of(request: &HttpRequest) -> ListQuery {
    let form = Arguments::<Form>::of(request)
        .map(|form| form.0)
        .unwrap_or_default();
    let words = tidied(&form.q);
    let in_text = form.place == "text" && App::of(request).config().searches_text;
    ListQuery {
        groups_parts: form.whole.is_none() && (!in_text || words.is_empty()),
        words,
        in_text,
        access: Access::ALL
            .into_iter()
            .find(|access| access.word() == form.access),
        from: form.year.or(form.from),
        until: form.year.or(form.until),
        language: form.language.and_then(|word| language::code(&word)),
        kind: RepresentationKind::ALL
            .into_iter()
            .find(|kind| kind.word() == form.kind),
        collection: form.collection.map(|name| text::tidy(&name)),
        person: form.person.as_deref().map(tidied),
        whole: form.whole,
        sort: Sort::ALL.into_iter().find(|sort| sort.word() == form.sort),
        page: form.page.unwrap_or(1).clamp(1, 1 << 30),
        ..ListQuery::default()
    }
}

extractor!(ListQuery, query_of);

/// The arguments that ask for this list.
pub fn fields(query: &ListQuery) -> Vec<(&'static str, String)> {
    let arguments = [
        ("q", Some(query.words.clone())),
        ("in", query.in_text.then(|| "text".into())),
        ("access", query.access.map(|access| access.word().into())),
        ("from", query.from.map(|year| year.to_string())),
        ("until", query.until.map(|year| year.to_string())),
        ("language", query.language.clone()),
        ("kind", query.kind.map(|kind| kind.word().into())),
        ("collection", query.collection.clone()),
        ("person", query.person.clone()),
        ("whole", query.whole.clone()),
        ("sort", query.sort.map(|sort| sort.word().into())),
        ("page", (query.page > 1).then(|| query.page.to_string())),
    ];
    arguments
        .into_iter()
        .filter_map(|(name, value)| Some((name, value.filter(|value| !value.is_empty())?)))
        .collect()
}

/// The query part of a list's address, with its `?`.
pub fn arguments(query: &ListQuery) -> String {
    format!(
        "?{}",
        Serializer::new(String::new())
            .extend_pairs(fields(query))
            .finish()
    )
}

/// Without any argument it would be that of the home page.
pub fn address(root: &str, query: &ListQuery) -> String {
    match arguments(query).as_str() {
        "?" => format!("{root}/?q="),
        arguments => format!("{root}/{arguments}"),
    }
}

/// Waits for a turn, lists the works that the client may know of, and has `write` make the answer.
pub async fn answer(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    query: ListQuery,
    write: impl FnOnce(&App, &ListQuery, &Results) -> Result<Reply, Error> + Send + 'static,
) -> Result<Reply, Error> {
    let write =
        |_: &Blocking, app: &App, query: &ListQuery, results: &Results| write(app, query, results);
    answer_blocking(app, caller, waiter, query, write).await
}

/// The same for an answer that needs more from the catalogue.
pub async fn answer_blocking(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    query: ListQuery,
    write: impl FnOnce(&Blocking, &App, &ListQuery, &Results) -> Result<Reply, Error> + Send + 'static,
) -> Result<Reply, Error> {
    app.after_first_sync()?;
    let listed = waiter.in_turn(move |turn| {
        let results = app.gateway.browse(turn, &query, caller)?;
        let recipients = Recipients::everyone_if(!app.config().favours_any_caller());
        let is_provisional = results.is_provisional();
        Ok(write(turn, &app, &query, &results)?.to(if is_provisional {
            recipients.only_now()
        } else {
            recipients
        }))
    });
    listed.await?
}
