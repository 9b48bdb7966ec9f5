//! The desk's list of all packages, each with its state and the reason for that.

use askama::Template;
use serde::Deserialize;

use super::desk::Desk;
use super::table;
use crate::access::WorkState;
use crate::base::csv::Separator;
use crate::base::folding::{self, Umlauts};
use crate::catalogue::{self, Session};
use crate::sync::status::{self, Status};
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::workers;

const PAGE_SIZE: usize = 100;
const COLUMNS: [&str; 7] = ["id", "title", "state", "rule", "opens", "reason", "package"];

/// Which packages are wanted. An empty field lets all through.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct PackageFilter {
    state: String,
    /// Words that must all be in the ID, title, package, rule or reason.
    q: String,
    #[serde(deserialize_with = "if_number")]
    page: Option<usize>,
}

struct Row {
    status: Status,
    reason: String,
}

impl PackageFilter {
    fn each(
        &self,
        desk: &Desk,
        session: &mut Session,
        mut take: impl FnMut(Row),
    ) -> catalogue::Result<()> {
        let now = desk.app.gateway.clock.now();
        let wanted = folding::words(&self.q, Umlauts::Bare);
        status::each(session, &desk.app.config().policy, now, |status| {
            if !self.state.is_empty() && self.state != status.state.word() {
                return;
            }
            let reason = desk.frame.reason(&status, now);
            let texts = [
                &status.id,
                &status.title,
                &status.package,
                &status.rule,
                &reason,
            ];
            let searched =
                folding::words(&texts.map(String::as_str).join(" "), Umlauts::Bare).join(" ");
            if wanted.iter().all(|word| searched.contains(word)) {
                take(Row { status, reason });
            }
        })
    }

    fn query(&self) -> String {
        url::form_urlencoded::Serializer::new(String::new())
            .extend_pairs([("state", &self.state), ("q", &self.q)])
            .finish()
    }
}

#[derive(Template)]
#[template(path = "desk_packages.html")]
struct Page<'a> {
    frame: &'a Frame,
    filter: &'a PackageFilter,
    rows: Vec<Row>,
    count: usize,
    page: usize,
    pages: usize,
}

pub async fn list(desk: Desk, Arguments(filter): Arguments<PackageFilter>) -> Result<Reply, Error> {
    let listed = workers::run(move |blocking| {
        let page = filter.page.unwrap_or(1).max(1);
        let mut rows = Vec::new();
        let mut count = 0;
        let mut session = desk.app.gateway.session(blocking)?;
        filter.each(&desk, &mut session, |row| {
            if count / PAGE_SIZE + 1 == page {
                rows.push(row);
            }
            count += 1;
        })?;
        desk.frame.render(&Page {
            frame: &desk.frame,
            filter: &filter,
            rows,
            count,
            page,
            pages: count.div_ceil(PAGE_SIZE),
        })
    });
    listed.await
}

pub async fn csv(desk: Desk, Arguments(filter): Arguments<PackageFilter>) -> Reply {
    table::download("works.csv", Separator::Semicolon, move |blocking, table| {
        table.add(&COLUMNS);
        let mut session = desk.app.gateway.own_session(blocking)?;
        filter.each(&desk, &mut session, |Row { status, reason }| {
            table.add(&[
                &status.id,
                &status.title,
                status.state.word(),
                &status.rule,
                status.opens.as_deref().unwrap_or_default(),
                &reason,
                &status.package,
            ]);
        })
    })
}
