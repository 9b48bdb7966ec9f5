//! The Atom feed (RFC 4287) of new and newly opened works.

use actix_web::web::Data;

use crate::access::Caller;
use crate::base::clock;
use crate::base::links::WorkLinks;
use crate::base::messages::Language;
use crate::formats::xml::{DECLARATION, Xml};
use crate::gateway::listing::browse::{ListedWork, Results};
use crate::gateway::listing::query::{ListQuery, Sort};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::{listing, wording};
use crate::workers::Waiter;

const ENTRIES: usize = 50;

pub async fn atom(
    app: Data<App>,
    caller: Caller,
    waiter: Waiter,
    query: ListQuery,
    language: Language,
) -> Result<Reply, Error> {
    let query = ListQuery {
        sort: Some(Sort::Newest),
        groups_parts: false,
        page_size: ENTRIES,
        ..query
    };
    let write = move |app: &App, query: &ListQuery, results: &Results| {
        let reply = Reply::document(
            "application/atom+xml; charset=utf-8",
            feed(app, query, results, language),
        );
        Ok(reply.header(actix_web::http::header::VARY, "Accept-Language, Cookie"))
    };
    listing::answer(app, caller, waiter, query, write).await
}

fn feed(app: &App, query: &ListQuery, results: &Results, words: Language) -> String {
    let config = app.config();
    let base = app.base_url();
    let owner = config
        .publisher
        .owner
        .name
        .as_deref()
        .or(config.repository_name.as_deref())
        .unwrap_or(words.text("site-name"));
    let address = |page| {
        let arguments = listing::arguments(&ListQuery {
            page,
            sort: None,
            ..query.clone()
        });
        format!("{base}/feed.atom{}", arguments.trim_end_matches('?'))
    };
    let updated = results
        .page
        .first()
        .map_or(app.gateway.created(), |newest| newest.entry.news);
    let mut xml = Xml {
        text: DECLARATION.into(),
    };
    xml.parent("feed", &[("xmlns", "http://www.w3.org/2005/Atom")], |xml| {
        xml.leaf("id", &[], &address(1));
        xml.leaf(
            "title",
            &[],
            &format!("{owner}: {}", words.text("feed-title")),
        );
        xml.leaf("updated", &[], &clock::iso(updated));
        xml.parent("author", &[], |xml| xml.leaf("name", &[], owner));
        xml.empty("link", &[("rel", "self"), ("href", &address(query.page))]);
        xml.empty(
            "link",
            &[
                ("rel", "alternate"),
                ("type", "text/html"),
                ("href", &listing::address(base, query)),
            ],
        );
        // RFC 5005, section 3
        if results.items > query.page * query.page_size {
            xml.empty(
                "link",
                &[("rel", "next"), ("href", &address(query.page + 1))],
            );
        }
        for listed in &results.page {
            xml.parent("entry", &[], |xml| entry(xml, base, listed, words));
        }
    });
    xml.text
}

fn entry(xml: &mut Xml, base: &str, ListedWork { entry, view, .. }: &ListedWork, words: Language) {
    let description = view.description();
    let landing = WorkLinks::new(base, view.id()).landing;
    let mut title = wording::heading(view, words);
    if title == description.title.heading() {
        title = description.title.full();
    }
    // Feed readers show an ID only once, so that a work has opened is an entry of its own.
    xml.leaf(
        "id",
        &[],
        &if entry.has_opened {
            format!("{landing}#opened-{}", entry.news)
        } else {
            landing.clone()
        },
    );
    xml.leaf("title", &[], &title);
    xml.leaf("updated", &[], &clock::iso(entry.news));
    xml.empty(
        "link",
        &[
            ("rel", "alternate"),
            ("type", "text/html"),
            ("href", &landing),
        ],
    );
    for name in description.authors() {
        xml.parent("author", &[], |xml| xml.leaf("name", &[], &name.natural()));
    }
    xml.empty(
        "category",
        &[("term", if entry.has_opened { "opened" } else { "new" })],
    );
    let summary = [
        entry.has_opened.then(|| words.text("feed-opened").into()),
        Some(description.imprint()).filter(|imprint| !imprint.is_empty()),
        Some(view.barriers().label(words)),
        description
            .abstracts
            .first()
            .map(|summary| crate::base::text::shorten(&summary.value, 400).into()),
    ];
    xml.leaf(
        "summary",
        &[],
        &Vec::from_iter(summary.into_iter().flatten()).join(" · "),
    );
}
