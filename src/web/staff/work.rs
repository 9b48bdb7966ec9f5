//! One work at the desk: its verdict and the reasons for that, its history and usage, and the forms that change it.

use actix_web::web::Path;
use askama::Template;

use super::desk::Desk;

use crate::access::{self, Rule, WorkState};
use crate::base::clock::Time;
use crate::base::links::WorkLinks;
use crate::catalogue::{Days, Grant, JournalEntry, Session, UsageCounts, WorkEntry};
use crate::decide::DecisionField;
use crate::formats::portals::Verdict;
use crate::sync::status::{self, Status};
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::work::{Copying, Decisions, Statement, WorkId};
use crate::workers;

/// A book may repeat one statement for each of its pages.
const STATEMENTS_SHOWN: usize = 50;
const RULES: [&str; 5] = ["Free", "Domain", "Recent", "on Demand", "Blocked"];

/// One thing that was set, and can be undone.
struct DecidedValue {
    field: DecisionField,
    value: String,
}

struct GrantRow {
    grant: Grant,
    /// Who made it, and why.
    note: String,
}

/// What only a work with an ID has, and a package that could not be read at all has not.
struct Known {
    is_present: bool,
    is_blocked: bool,
    can_be_granted: bool,
    /// It is `None` unless the public may know of the work.
    public_url: Option<String>,
    copying: String,
    decided: Vec<DecidedValue>,
    blocked_parts: Vec<String>,
    grants: Vec<GrantRow>,
    /// Newest first.
    history: Vec<JournalEntry>,
    usage: Vec<(String, UsageCounts)>,
}

#[derive(Template)]
#[template(path = "desk_work.html")]
struct Page<'a> {
    frame: &'a Frame,
    id: &'a str,
    now: Time,
    /// The first is the one that is published.
    packages: Vec<Status>,
    known: Option<Known>,
}

impl Page<'_> {
    fn statements<'s>(&self, status: &'s Status) -> Vec<&'s Statement> {
        let policy = &self.frame.config().policy;
        let all = status.terms.all_statements();
        all.filter(|statement| access::counts(&statement.says, policy))
            .take(STATEMENTS_SHOWN)
            .collect()
    }

    fn rules(&self) -> Vec<&str> {
        let audiences = self.frame.config().policy.audiences.iter();
        RULES
            .into_iter()
            .chain(audiences.map(String::as_str))
            .collect()
    }

    fn is_unreadable(&self) -> bool {
        self.packages
            .iter()
            .any(|status| status.state == WorkState::Failed)
    }
}

fn portals(status: &Status) -> [(&'static str, &Verdict); 2] {
    [("DDB", &status.ddb), ("Europeana", &status.europeana)]
}

fn decided_values(decisions: &Decisions) -> Vec<DecidedValue> {
    let mut values = Vec::new();
    let mut add = |field, value: &str| {
        if !value.is_empty() {
            let value = value.into();
            values.push(DecidedValue { field, value });
        }
    };
    let rules = Vec::from_iter(decisions.wordings().map(String::as_str));
    add(DecisionField::Rule, &rules.join(" + "));
    if decisions.copying.is_some() || decisions.inherited_copying != Copying::All {
        add(
            DecisionField::Copying,
            &decisions.limit_on_copying().to_string(),
        );
    }
    add(
        DecisionField::Title,
        decisions.title.as_deref().unwrap_or_default(),
    );
    if let Some(licence) = &decisions.licence {
        add(DecisionField::Licence, &licence.uri);
    }
    add(DecisionField::Language, &decisions.languages.join(", "));
    add(
        DecisionField::OaiIdentifier,
        decisions.oai_identifier.as_deref().unwrap_or_default(),
    );
    for alias in &decisions.aliases {
        add(DecisionField::Alias, &alias.name);
    }
    values
}

fn grant_row(grant: Grant, history: &[JournalEntry]) -> GrantRow {
    let mut told = Vec::new();
    if let Some(order) = grant.order_in(history) {
        told.extend(order.details.actor.as_deref());
        told.push(&order.reason);
    }
    told.retain(|text| !text.is_empty());
    GrantRow {
        note: told.join(": "),
        grant,
    }
}

fn known(
    desk: &Desk,
    session: &mut Session,
    mut entry: WorkEntry,
    now: Time,
) -> Result<Known, Error> {
    let config = desk.app.config();
    entry.facts.copying_of_collections = config
        .collections
        .copying_in(&entry.named_collections, config.policy.copying);
    let rule = Rule::new(&entry.facts, &config.policy);
    let id = &entry.id;
    let decisions = session.decisions(id)?;
    let mut history = session.history(id)?;
    let grants = session.grants_to(id)?.into_iter();
    let grants = grants.map(|grant| grant_row(grant, &history)).collect();
    history.reverse();
    let is_present = entry.content.is_some();
    let is_known = is_present && rule.state(now) != WorkState::Withheld;
    Ok(Known {
        is_present,
        is_blocked: entry.facts.taken_down,
        can_be_granted: is_known && rule.is_on_demand(now),
        public_url: is_known.then(|| WorkLinks::new(desk.app.base_url(), id).landing),
        copying: desk.frame.copying(rule.copying(now)),
        decided: decided_values(&decisions),
        blocked_parts: decisions.blocks.iter().map(ToString::to_string).collect(),
        grants,
        history,
        usage: session.usage_by_month(Days::default(), Some(id))?,
    })
}

pub async fn page(desk: Desk, id: Path<String>) -> Result<Reply, Error> {
    let written = workers::run(move |blocking| {
        let mut session = desk.app.gateway.session(blocking)?;
        let now = desk.app.gateway.clock.now();
        let packages = status::of_id(&mut session, &desk.app.config().policy, now, &id)?;
        let entry = match WorkId::parse(&id) {
            Some(id) => session.entry(&id)?,
            None => None,
        };
        if packages.is_empty() && entry.is_none() {
            return Err(Error::NotFound);
        }
        let known = entry.map(|entry| known(&desk, &mut session, entry, now));
        desk.frame.render(&Page {
            frame: &desk.frame,
            id: &id,
            now,
            packages,
            known: known.transpose()?,
        })
    });
    written.await
}
