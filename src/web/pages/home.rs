//! The home page: the archive's introduction, its collections, and what is new in it.

use askama::Template;

use super::frame::Frame;
use super::list_item::{ListItem, item};
use super::shelves::{self, Shelf};
use super::wording;
use crate::access::Caller;
use crate::gateway::listing::browse::Results;
use crate::gateway::listing::query::{ListQuery, Sort};
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::own_pages::{self, OwnPage};
use crate::workers::Blocking;

/// The page of collections has the others.
const MOST_COLLECTIONS: usize = 6;

#[derive(Template)]
#[template(path = "home.html")]
struct Page<'a> {
    frame: &'a Frame,
    heading: &'a str,
    introduction: Option<&'a OwnPage>,
    count: String,
    collections: Vec<Shelf>,
    has_more_collections: bool,
    news: Vec<ListItem>,
}

pub fn query() -> ListQuery {
    ListQuery {
        sort: Some(Sort::Newest),
        ..ListQuery::default()
    }
}

pub fn render(
    blocking: &Blocking,
    frame: &Frame,
    caller: Caller,
    results: &Results,
) -> Result<Reply, Error> {
    let introduction = frame.own_page(own_pages::HOME);
    let mut collections = shelves::within(frame, &results.counts.collections, None);
    let has_more_collections = collections.len() > MOST_COLLECTIONS;
    collections.truncate(MOST_COLLECTIONS);
    shelves::add_pictures(blocking, frame, caller, &mut collections)?;
    let query = query();
    frame.render(&Page {
        frame,
        heading: introduction
            .and_then(|page| page.heading.as_deref())
            .unwrap_or(frame.t("browse-heading")),
        introduction,
        count: wording::count(&results.counts.all, frame.language),
        collections,
        has_more_collections,
        news: results
            .page
            .iter()
            .map(|listed| item(frame, &query, listed))
            .collect(),
    })
}
