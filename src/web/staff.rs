//! The admin listener: a read-only page for staff, and `/metrics`.

use std::collections::BTreeMap;

use actix_web::http::Method;
use askama::Template;

use super::oai::Harvest;
use super::pages::{Frame, render};
use super::{Error, Reply, Visit, site, split};
use crate::access::WorkState;
use crate::catalogue::{Grant, Order};
use crate::clock::{self, Time};
use crate::finding::Level;
use crate::parallel::lock;
use crate::sync::status::{self, Status};
use crate::sync::{self, Report};

/// `metsgate status` has the rest.
const SHOWN: usize = 200;

#[derive(Template)]
#[template(path = "staff.html")]
struct Staff<'a> {
    frame: Frame<'a>,
    base_url: &'a str,
    states: BTreeMap<WorkState, usize>,
    last_sync: Option<Report>,
    troubled: Vec<Status>,
    troubled_in_all: usize,
    walls: Vec<(String, String, String)>,
    blocked: Vec<(String, String)>,
    grants: Vec<Grant>,
    journal: Vec<Order>,
    harvests: Vec<Harvest>,
}

impl Staff<'_> {
    fn time(&self, time: &Time) -> String {
        clock::utc(*time).format("%Y-%m-%d %H:%M UTC").to_string()
    }
}

pub fn route(visit: &Visit) -> Result<Reply, Error> {
    if !matches!(visit.request.method, Method::GET | Method::HEAD) {
        return Err(Error::Method);
    }
    visit.effort.blocking()?;
    let gateway = visit.gateway;
    match split(visit.app.local(visit.request.uri.path())) {
        ("", "") => staff(visit),
        ("metrics", "") => {
            // The figures are wanted most when the catalogue is down.
            let last_sync =
                gateway.catalogue.session().and_then(|mut session| sync::last_report(&mut session)).ok().flatten();
            let text = visit.app.metrics.render(gateway, last_sync.as_ref(), visit.now);
            Ok(Reply::document("application/openmetrics-text; version=1.0.0; charset=utf-8", text))
        }
        ("static", name) => site::asset(visit, name),
        ("logo", "") => Ok(site::logo(visit)),
        _ => Err(Error::NotFound),
    }
}

fn staff(visit: &Visit) -> Result<Reply, Error> {
    let mut session = visit.gateway.catalogue.session()?;
    let mut page = Staff {
        frame: Frame::new(visit).for_staff(),
        base_url: visit.base_url(),
        states: WorkState::ALL.iter().map(|state| (*state, 0)).collect(),
        last_sync: sync::last_report(&mut session)?,
        troubled: Vec::new(),
        troubled_in_all: 0,
        walls: Vec::new(),
        blocked: Vec::new(),
        grants: session.grants()?,
        journal: session.journal()?.into_iter().take(SHOWN).collect(),
        harvests: lock(&visit.app.harvests.0).iter().cloned().collect(),
    };
    let gravest = |status: &Status| status.findings.first().map(|finding| finding.level);
    status::each(&mut session, &visit.gateway.config.policy, visit.now, |status| {
        *page.states.entry(status.state).or_default() += 1;
        page.walls.extend(status.opens.clone().map(|opens| (opens, status.id.clone(), status.title.clone())));
        page.blocked.extend(status.blocked.then(|| (status.id.clone(), status.title.clone())));
        if gravest(&status).is_some_and(|level| level != Level::Note) {
            page.troubled_in_all += 1;
            page.troubled.insert(page.troubled.partition_point(|other| gravest(other) <= gravest(&status)), status);
            page.troubled.truncate(SHOWN);
        }
    })?;
    page.walls.sort_unstable();
    page.walls.truncate(20);
    Ok(render(visit, &page))
}
