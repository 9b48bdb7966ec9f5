//! The admin listener: a read-only page for staff, and `/metrics`.

use std::collections::BTreeMap;

use actix_web::web::Data;
use askama::Template;

use super::app::App;
use super::error::Error;
use super::harvests::Harvest;
use super::pages::Frame;
use super::reply::Reply;
use crate::access::WorkState;
use crate::catalogue::{Grant, Order};
use crate::clock::{self, Time};
use crate::finding::Level;
use crate::sync::status::{self, Status};
use crate::sync::{self, Report};
use crate::workers::{self, Blocking};

/// `metsgate status` has the rest.
const SHOWN: usize = 200;
const WALLS_SHOWN: usize = 20;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Wall {
    opens: String,
    id: String,
    title: String,
}

#[derive(Template)]
#[template(path = "staff.html")]
struct Page<'a> {
    frame: &'a Frame,
    base_url: &'a str,
    states: BTreeMap<WorkState, usize>,
    last_sync: Option<Report>,
    troubled: Vec<Status>,
    troubled_in_all: usize,
    walls: Vec<Wall>,
    /// The ID and title of each.
    blocked: Vec<(String, String)>,
    grants: Vec<Grant>,
    journal: Vec<Order>,
    harvests: Vec<Harvest>,
}

impl Page<'_> {
    fn time(&self, time: &Time) -> String {
        clock::utc(*time).format("%Y-%m-%d %H:%M UTC").to_string()
    }

    fn add(&mut self, status: Status) {
        let gravest = |status: &Status| status.findings.first().map(|finding| finding.level);
        *self.states.entry(status.state).or_default() += 1;
        if let Some(opens) = status.opens.clone() {
            self.walls.push(Wall { opens, id: status.id.clone(), title: status.title.clone() });
        }
        if status.blocked {
            self.blocked.push((status.id.clone(), status.title.clone()));
        }
        if gravest(&status).is_some_and(|level| level != Level::Note) {
            self.troubled_in_all += 1;
            self.troubled.insert(self.troubled.partition_point(|other| gravest(other) <= gravest(&status)), status);
            self.troubled.truncate(SHOWN);
        }
    }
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
        troubled: Vec::new(),
        troubled_in_all: 0,
        walls: Vec::new(),
        blocked: Vec::new(),
        grants: session.grants()?,
        journal: session.journal()?.into_iter().take(SHOWN).collect(),
        harvests: app.harvests.all(),
    };
    status::each(&mut session, &app.config().policy, app.gateway.clock.now(), |status| page.add(status))?;
    page.walls.sort_unstable();
    page.walls.truncate(WALLS_SHOWN);
    frame.render(&page)
}

pub async fn metrics(app: Data<App>) -> Reply {
    let text = workers::run(move |blocking| app.metrics.render(blocking, &app.gateway)).await;
    Reply::document("application/openmetrics-text; version=1.0.0; charset=utf-8", text)
}
