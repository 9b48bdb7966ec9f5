//! The admin listener: a read-only page for staff, and `/metrics`.

use std::collections::BTreeMap;

use actix_web::web::Data;
use askama::Template;

use super::harvests::Harvest;
use crate::access::WorkState;
use crate::base::clock::{self, Time};
use crate::base::finding::{Finding, Level};
use crate::catalogue::{Grant, JournalEntry};
use crate::gateway::Stage;
use crate::gateway::listing::text_search::IndexingProgress;
use crate::sync::status::{self, Status};
use crate::sync::{self, SyncReport};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::workers::{self, Blocking};

/// `metsgate journal` has the rest.
const SHOWN: usize = 200;
const WALLS_SHOWN: usize = 20;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Wall {
    opens: String,
    id: String,
    title: String,
}

/// All findings of one code, with the first as an example.
struct Group {
    packages: usize,
    first: Finding,
    first_id: String,
}

/// A total of 0 is not known yet.
struct Task {
    name: String,
    done: usize,
    total: usize,
    unit: &'static str,
}

#[derive(Template)]
#[template(path = "staff.html")]
struct Page<'a> {
    frame: &'a Frame,
    base_url: &'a str,
    states: BTreeMap<WorkState, usize>,
    last_sync: Option<SyncReport>,
    silent_sources: Vec<String>,
    under_way: Vec<Task>,
    /// The gravest first.
    groups: BTreeMap<(Level, String), Group>,
    walls: Vec<Wall>,
    /// The ID and title of each.
    blocked: Vec<(String, String)>,
    grants: Vec<Grant>,
    journal: Vec<JournalEntry>,
    harvests: Vec<Harvest>,
}

impl Page<'_> {
    fn time(&self, time: &Time) -> String {
        clock::utc(*time).format("%Y-%m-%d %H:%M UTC").to_string()
    }

    fn add(&mut self, status: Status) {
        *self.states.entry(status.state).or_default() += 1;
        if let Some(opens) = status.opens.clone() {
            self.walls.push(Wall {
                opens,
                id: status.id.clone(),
                title: status.title.clone(),
            });
        }
        if status.blocked {
            self.blocked.push((status.id.clone(), status.title.clone()));
        }
        for alike in status.findings.chunk_by(|a, b| a.code == b.code) {
            let new = || Group {
                packages: 0,
                first: alike[0].clone(),
                first_id: status.id.clone(),
            };
            self.groups
                .entry((alike[0].level, alike[0].code.clone()))
                .or_insert_with(new)
                .packages += 1;
        }
    }
}

fn under_way(app: &App) -> Vec<Task> {
    let sync = app
        .gateway
        .sync_stage()
        .map(|Stage { name, done, total }| Task {
            name: name.into(),
            done,
            total,
            unit: "",
        });
    let crawls = app.gateway.media.crawls_being_indexed().into_iter();
    let crawls = crawls.map(|(package, percent)| Task {
        name: format!("Indexing the crawls in {package}"),
        done: percent.into(),
        total: 100,
        unit: " %",
    });
    let IndexingProgress { done, total } = app.gateway.indexing_progress(None);
    let text = (done < total).then(|| Task {
        name: "Indexing the full text".into(),
        done,
        total,
        unit: " works",
    });
    sync.into_iter().chain(crawls).chain(text).collect()
}

pub async fn overview(app: Data<App>, frame: Frame) -> Result<Reply, Error> {
    workers::run(move |blocking| write_overview(blocking, &app, &frame.for_staff())).await
}

fn write_overview(blocking: &Blocking, app: &App, frame: &Frame) -> Result<Reply, Error> {
    let mut session = app.gateway.session(blocking)?;
    let mut page = Page {
        frame,
        base_url: app.base_url(),
        states: WorkState::ALL.iter().map(|state| (*state, 0)).collect(),
        last_sync: sync::last_report(&mut session)?,
        silent_sources: app.gateway.silent_sources(),
        under_way: under_way(app),
        groups: BTreeMap::new(),
        walls: Vec::new(),
        blocked: Vec::new(),
        grants: session.grants()?,
        journal: session.latest_orders(SHOWN)?,
        harvests: app.harvests.all(),
    };
    status::each(
        &mut session,
        &app.config().policy,
        app.gateway.clock.now(),
        |status| page.add(status),
    )?;
    page.walls.sort_unstable();
    page.walls.truncate(WALLS_SHOWN);
    frame.render(&page)
}

pub async fn metrics(app: Data<App>) -> Reply {
    let text = workers::run(move |blocking| {
        app.metrics
            .render(blocking, &app.gateway, app.downloads.count())
    })
    .await;
    Reply::document(
        "application/openmetrics-text; version=1.0.0; charset=utf-8",
        text,
    )
}
