//! IIIF collections: the top one, one for each collection, and one for each whole.

use std::sync::Arc;

use actix_web::web::{Data, Path};
use serde_json::{Value, json};

use super::iiif::Json;
use super::site::PageOfList;
use crate::access::Caller;
use crate::access::View;
use crate::base::links::{self, WorkLinks};
use crate::base::messages::Language;
use crate::config::Translated;
use crate::formats::iiif::{self, PRESENTATION_CONTEXT, words};
use crate::gateway::listing::browse::Results;
use crate::gateway::listing::query::ListQuery;
use crate::gateway::{Gateway, MirrorEntry};
use crate::web::admission::admitted::DescribedWork;
use crate::web::admission::extract::Arguments;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::listing;
use crate::workers::{Search, Turn, Waiter};

/// Presentation 3 has no paging, so a larger collection holds collections of this size.
const ITEMS: usize = 100;

fn reference(id: String, kind: &str, label: &str) -> Value {
    json!({ "id": id, "type": kind, "label": words("", label) })
}

/// A IIIF language map.
fn language_map(texts: &Translated) -> Value {
    let mut map = json!({});
    for (language, text) in &texts.0 {
        if let (Value::Object(all), Value::Object(one)) = (&mut map, words(language, text)) {
            all.extend(one);
        }
    }
    map
}

/// With the title and the description that the settings give it.
fn reference_to_collection(app: &App, name: &str) -> Value {
    let mut value = reference(
        iiif::collection_url(app.base_url(), name),
        "Collection",
        name,
    );
    if let Some(collection) = app.config().collections.get(name) {
        for (key, texts) in [
            ("label", &collection.title),
            ("summary", &collection.description),
        ] {
            if let Some(texts) = texts {
                value[key] = language_map(texts);
            }
        }
    }
    value
}

/// Those of these collections that stand right within `parent`, or at the top.
fn collections_within<'n>(
    app: &App,
    names: impl Iterator<Item = &'n String>,
    parent: Option<&str>,
) -> Vec<Value> {
    let known = &app.config().collections;
    names
        .filter(|name| known.parent_of(name) == parent && known.is_listed(name))
        .map(|name| reference_to_collection(app, name))
        .collect()
}

fn item(gateway: &Gateway, view: &View) -> Value {
    let links = WorkLinks::new(&gateway.config.publisher.base_url, view.id());
    let title = view.description().title.heading();
    let mut item = if view.is_anchor() {
        reference(links.collection(), "Collection", &title)
    } else {
        reference(links.manifest(), "Manifest", &title)
    };
    if let Some(day) = view.description().day() {
        item["navDate"] = format!("{day}T00:00:00Z").into();
    }
    item
}

/// One collection. Of its `count` works, it lists those of the `page`, or else the pages if there are several.
struct Collection<'a> {
    id: String,
    label: &'a str,
    /// What the undivided collection says of itself in place of that label.
    head: Option<Value>,
    page: Option<usize>,
    count: usize,
}

impl Collection<'_> {
    fn is_divided(&self) -> bool {
        self.page.is_none() && self.count > ITEMS
    }

    /// `items` are those that stand before the works.
    fn write(
        self,
        mut items: Vec<Value>,
        works: impl Iterator<Item = Value>,
        json: Json,
    ) -> Result<Reply, Error> {
        let part = |page: usize| {
            let label = format!(
                "{} ({}–{})",
                self.label,
                (page - 1) * ITEMS + 1,
                (page * ITEMS).min(self.count)
            );
            reference(
                links::with_argument(&self.id, "page", page),
                "Collection",
                &label,
            )
        };
        let pages = 1..=self.count.div_ceil(ITEMS);
        let mut document = match self.page {
            Some(page) if pages.contains(&page) => part(page),
            Some(_) => return Err(Error::NotFound),
            None => self
                .head
                .clone()
                .unwrap_or_else(|| reference(self.id.clone(), "Collection", self.label)),
        };
        if self.is_divided() {
            items.extend(pages.map(part))
        } else {
            items.extend(works)
        }
        document["@context"] = PRESENTATION_CONTEXT.into();
        document["items"] = items.into();
        json.reply(&document, PRESENTATION_CONTEXT)
    }
}

fn query(collection: Option<String>, page: Option<usize>) -> ListQuery {
    ListQuery {
        collection,
        page: page.unwrap_or(1).clamp(1, 1 << 30),
        page_size: ITEMS,
        ..ListQuery::default()
    }
}

fn works<'a>(app: &'a App, results: &'a Results) -> impl Iterator<Item = Value> {
    results
        .page
        .iter()
        .map(|listed| item(&app.gateway, &listed.view))
}

/// The collections, and the works that are in none.
pub async fn top(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    Arguments(asked): Arguments<PageOfList>,
    json: Json,
) -> Result<Reply, Error> {
    let write = move |app: &App, _: &ListQuery, results: &Results| {
        let config = app.config();
        let base = app.base_url();
        let names = if asked.page.is_none() {
            app.gateway.collections(caller)
        } else {
            Default::default()
        };
        let collections = collections_within(app, names.keys(), None);
        let label = config
            .publisher
            .owner
            .name
            .as_deref()
            .or(config.repository_name.as_deref())
            .unwrap_or("Digital archive");
        let collection = Collection {
            id: format!("{base}/iiif/collection.json"),
            head: None,
            label,
            page: asked.page,
            count: results.items,
        };
        collection.write(collections, works(app, results), json)
    };
    listing::answer(
        app,
        caller,
        waiter,
        query(Some(String::new()), asked.page),
        write,
    )
    .await
}

pub async fn named(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    name: Path<String>,
    Arguments(asked): Arguments<PageOfList>,
    json: Json,
) -> Result<Reply, Error> {
    let query = query(Some(crate::base::text::tidy(&name)), asked.page);
    let write = move |app: &App, query: &ListQuery, results: &Results| {
        let name = query
            .collection
            .as_deref()
            .filter(|name| !name.is_empty() && results.items > 0)
            .ok_or(Error::NotFound)?;
        let known = &app.config().collections;
        let mut head = reference_to_collection(app, name);
        if let Some(parent) = known.parent_of(name) {
            head["partOf"] = json!([reference_to_collection(app, parent)]);
        }
        let within = match asked.page {
            None => collections_within(app, results.counts.collections.keys(), Some(name)),
            Some(_) => Vec::new(),
        };
        let collection = Collection {
            id: iiif::collection_url(app.base_url(), name),
            label: known.title(name, Language::ENGLISH),
            head: Some(head),
            page: asked.page,
            count: results.items,
        };
        collection.write(within, works(app, results), json)
    };
    listing::answer(app, caller, waiter, query, write).await
}

pub async fn whole(
    work: DescribedWork,
    Arguments(asked): Arguments<PageOfList>,
    json: Json,
) -> Result<Reply, Error> {
    let waiter = work.waiter();
    let written = waiter.in_turn(move |turn: &Turn<Search>| {
        let gateway = &work.app.gateway;
        let caller = work.caller_elsewhere();
        let label = work.view.description().title.heading();
        let volumes = gateway.volumes(turn, &work.entry, caller)?;
        if volumes.is_empty() && !work.view.is_anchor() {
            return Err(Error::NotFound);
        }
        let collection = Collection {
            id: work.record().links.collection(),
            label: &label,
            head: None,
            page: asked.page,
            count: volumes.len(),
        };
        let shown = if collection.is_divided() {
            None
        } else {
            volumes
                .chunks(ITEMS)
                .nth(asked.page.unwrap_or(1).saturating_sub(1))
        };
        let view = |volume: &Arc<MirrorEntry>| gateway.view_for(turn, volume, caller).transpose();
        let views = shown
            .unwrap_or_default()
            .iter()
            .filter_map(view)
            .collect::<Result<Vec<_>, _>>()?;
        Ok(collection
            .write(
                Vec::new(),
                views.iter().map(|view| item(gateway, view)),
                json,
            )?
            .to(work.family_recipients()))
    });
    written.await?
}
