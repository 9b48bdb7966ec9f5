//! The desk's first page, which leads with what needs attention; and `/metrics`.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use actix_web::web::Data;
use askama::Template;

use super::desk::Desk;
use super::harvests::Harvest;

use crate::access::WorkState;
use crate::base::clock::{DAY, Time};
use crate::base::finding::{self, Finding, Level};
use crate::base::messages::Language;
use crate::base::text;
use crate::catalogue::{self, Grant, JournalEntry, Session};
use crate::gateway::Stage;
use crate::gateway::listing::text_search::IndexingProgress;
use crate::sync::status::{self, Status};
use crate::sync::{self, SyncReport};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::work::WorkId;
use crate::workers::{self, Blocking};

/// `metsgate journal` has the rest.
const ORDERS_SHOWN: usize = 50;
const WORKS_SHOWN: usize = 5;
const WALLS_SHOWN: usize = 20;
/// A wall that falls within this time needs attention.
const SOON: Time = 90 * DAY;
/// Only so many failed packages are looked up to find the newest.
const FAILURES_DATED: usize = 500;

/// A work in one of the page's lists.
struct Listed {
    id: String,
    title: String,
    /// Why it is listed.
    detail: String,
}

impl Listed {
    fn new(status: &Status, detail: String) -> Self {
        Self {
            id: status.id.clone(),
            title: status.title.clone(),
            detail,
        }
    }
}

/// One kind of thing that needs attention.
struct Concern {
    heading: String,
    first: Vec<Listed>,
    /// The route that lists all, if some are left out here.
    more: Option<&'static str>,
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
}

/// What one pass over all packages has shown.
#[derive(Default)]
struct Survey {
    states: BTreeMap<WorkState, usize>,
    failed: Vec<Listed>,
    outdated: Vec<Listed>,
    unclear: Vec<Listed>,
    refused: Vec<Listed>,
    /// Each with the time at which it falls.
    walls: Vec<(Time, Listed)>,
    blocked: Vec<Listed>,
    /// The gravest first.
    groups: BTreeMap<(Level, String), Group>,
}

impl Survey {
    fn add(&mut self, status: Status, frame: &Frame, now: Time) {
        *self.states.entry(status.state).or_default() += 1;
        if status.state == WorkState::Failed {
            self.failed
                .push(Listed::new(&status, frame.reason(&status, now)));
        }
        for (kind, list) in [
            (finding::DECISION_OUTDATED, &mut self.outdated),
            (finding::RULE_UNCLEAR, &mut self.unclear),
            (finding::DDB_REFUSES, &mut self.refused),
        ] {
            if let Some(found) = status.findings.iter().find(|found| found.is(&kind)) {
                list.push(Listed::new(&status, found.cause.clone()));
            }
        }
        let barriers = status.verdict.as_ref().and_then(|rule| rule.barriers(now));
        if let Some(moment) = barriers.and_then(|barriers| barriers.opens()) {
            let wall = Listed::new(&status, moment.plain(frame.language));
            self.walls.push((moment.time, wall));
        }
        if status.blocked {
            self.blocked
                .push(Listed::new(&status, frame.t("desk-whole-work").into()));
        }
        if !status.decisions.blocked_parts.is_empty() {
            let parts = status.decisions.blocked_parts.join(", ");
            self.blocked
                .push(Listed::new(&status, text::shorten(&parts, 200).into()));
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

/// The journal says when a work failed. A package that never had an ID has no history, and counts as new.
fn newest_first(session: &mut Session, failed: Vec<Listed>) -> catalogue::Result<Vec<Listed>> {
    let mut dated = Vec::new();
    for (position, listed) in failed.into_iter().enumerate() {
        let since = match WorkId::parse(&listed.id) {
            _ if position >= FAILURES_DATED => Time::MIN,
            Some(id) => session
                .history(&id)?
                .last()
                .map_or(Time::MAX, |entry| entry.at),
            None => Time::MAX,
        };
        dated.push((since, listed));
    }
    dated.sort_by_key(|(since, _)| Reverse(*since));
    Ok(dated.into_iter().map(|(_, listed)| listed).collect())
}

fn concern(
    words: Language,
    heading: &'static str,
    mut works: Vec<Listed>,
    route: &'static str,
) -> Option<Concern> {
    if works.is_empty() {
        return None;
    }
    let count = works.len();
    works.truncate(WORKS_SHOWN);
    Some(Concern {
        heading: words.count(heading, count),
        first: works,
        more: (count > WORKS_SHOWN).then_some(route),
    })
}

#[derive(Template)]
#[template(path = "desk_overview.html")]
struct Page<'a> {
    frame: &'a Frame,
    alerts: Vec<String>,
    concerns: Vec<Concern>,
    states: Vec<(WorkState, usize)>,
    last_sync: Option<SyncReport>,
    under_way: Vec<Task>,
    groups: Vec<Group>,
    later_walls: Vec<Listed>,
    blocked: Vec<Listed>,
    grants: Vec<Grant>,
    journal: Vec<JournalEntry>,
    harvests: Vec<Harvest>,
}

fn under_way(app: &App, words: Language) -> Vec<Task> {
    let mut tasks = Vec::new();
    if let Some(Stage { name, done, total }) = app.gateway.sync_stage() {
        let name = words.format("desk-task-sync", [("name", name.into())]);
        tasks.push(Task { name, done, total });
    }
    for (package, percent) in app.gateway.media.crawls_being_indexed() {
        tasks.push(Task {
            name: words.format("desk-task-crawls", [("name", package.into())]),
            done: percent.into(),
            total: 100,
        });
    }
    let IndexingProgress { done, total } = app.gateway.indexing_progress(None);
    if done < total {
        let name = words.text("desk-task-text").into();
        tasks.push(Task { name, done, total });
    }
    tasks
}

pub async fn overview(desk: Desk) -> Result<Reply, Error> {
    workers::run(move |blocking| write_overview(blocking, &desk.app, &desk.frame)).await
}

fn write_overview(blocking: &Blocking, app: &App, frame: &Frame) -> Result<Reply, Error> {
    let mut session = app.gateway.session(blocking)?;
    let now = app.gateway.clock.now();
    let words = frame.language;
    let mut survey = Survey::default();
    status::each(&mut session, &app.config().policy, now, |status| {
        survey.add(status, frame, now)
    })?;

    survey.walls.sort_by_key(|(time, _)| *time);
    let soon = survey
        .walls
        .partition_point(|(time, _)| *time <= now + SOON);
    let mut walls = Vec::from_iter(survey.walls.into_iter().map(|(_, wall)| wall));
    let mut later_walls = walls.split_off(soon);
    later_walls.truncate(WALLS_SHOWN);
    let failed = newest_first(&mut session, survey.failed)?;
    let concerns = [
        concern(words, "desk-concern-failed", failed, "/works?state=failed"),
        concern(
            words,
            "desk-concern-outdated",
            survey.outdated,
            "/findings?code=decision-outdated",
        ),
        concern(
            words,
            "desk-concern-unclear",
            survey.unclear,
            "/findings?code=access-not-understood",
        ),
        concern(
            words,
            "desk-concern-walls",
            walls,
            "/works?state=restricted&q=Moving+Wall",
        ),
        concern(
            words,
            "desk-concern-ddb",
            survey.refused,
            "/findings?code=ddb-refuses",
        ),
    ];

    let last_sync = sync::last_report(&mut session)?;
    let mut alerts = app.gateway.silent_sources();
    alerts.extend(last_sync.iter().flat_map(|report| report.alerts.clone()));
    let count_of = |state: &WorkState| (*state, survey.states.get(state).copied().unwrap_or(0));
    frame.render(&Page {
        frame,
        alerts,
        concerns: concerns.into_iter().flatten().collect(),
        states: WorkState::ALL.iter().map(count_of).collect(),
        last_sync,
        under_way: under_way(app, words),
        groups: survey.groups.into_values().collect(),
        later_walls,
        blocked: survey.blocked,
        grants: session.grants()?,
        journal: session.latest_orders(ORDERS_SHOWN)?,
        harvests: app.harvests.all(),
    })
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
