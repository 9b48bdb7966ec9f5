//! `grant` and `revoke`: links that open one work for a while.

use super::report::{Error, OrderReport};
use crate::access::{self, Caller, Rule, ticket};
use crate::base::clock::{Clock, DAY, Time};
use crate::base::links::{self, WorkLinks};
use crate::base::messages::Language;
use crate::catalogue::{Grant, GrantNumber, Order, Session, WorkEntry};
use crate::config::Config;
use crate::work::WorkId;

pub const MOST_DAYS: u16 = 3650;
pub const MOST_DAYS_OF_PREVIEW: u16 = 7;

/// Which kind of link is wanted, and for how long.
#[derive(Clone, Copy)]
pub struct GrantRequest {
    pub days: u16,
    pub is_preview: bool,
}

/// A grant that has been made.
pub struct Granted {
    pub grant: Grant,
    /// Only its digest is stored, so it cannot be shown again.
    pub link: String,
    pub report: OrderReport,
}

fn objection(entry: &WorkEntry, rule: &Rule, request: GrantRequest, now: Time) -> Option<String> {
    let id = &entry.id;
    let most = if request.is_preview {
        MOST_DAYS_OF_PREVIEW
    } else {
        MOST_DAYS
    };
    if !(1..=most).contains(&request.days) {
        return Some(format!("such a link lasts from 1 to {most} days."));
    }
    if entry.content.is_none() {
        return Some(format!("{id} is not in the archive, or cannot be read."));
    }
    if request.is_preview || (rule.is_on_demand(now) && rule.barriers(now).is_some()) {
        return None;
    }
    Some(format!(
        "{id} cannot be granted: only works on Demand can, and it is {} ({}). {} For a look by staff, make a preview.",
        rule.state(now),
        rule.name(now),
        rule.explain(now, Language::ENGLISH)
    ))
}

fn note_on_other_rules(rule: &Rule, now: Time) -> Option<String> {
    let holder = Caller {
        holds_grant: true,
        ..Caller::PUBLIC
    };
    if access::admit(rule, now, holder).is_some_and(|admission| admission.is_privileged()) {
        return None;
    }
    Some(format!(
        "The work's other rules still apply: {}.",
        rule.name(now)
    ))
}

pub fn grant(
    session: &mut Session,
    config: &Config,
    order: &Order,
    entry: &WorkEntry,
    request: GrantRequest,
) -> Result<Granted, Error> {
    let rule = Rule::new(&entry.facts, order.policy);
    let now = Clock::system().now();
    if let Some(cause) = objection(entry, &rule, request, now) {
        return Err(Error::refused(cause));
    }
    let secret = ticket::new_secret();
    let (grant, entries) = session.give_order(order, |session| {
        let grant = Grant {
            digest: ticket::grant_digest(&secret),
            work_id: entry.id.clone(),
            number: session.next_grant_number(&entry.id)?,
            expires: now + Time::from(request.days) * DAY,
            is_preview: request.is_preview,
        };
        session.grant(&grant, order)?;
        Ok::<_, Error>(grant)
    })?;
    let mut notes = Vec::new();
    if !request.is_preview {
        notes.extend(note_on_other_rules(&rule, now));
    }
    let landing = WorkLinks::new(&config.publisher.base_url, &entry.id).landing;
    Ok(Granted {
        grant,
        link: links::with_argument(&landing, "grant", secret),
        report: OrderReport { entries, notes },
    })
}

/// Cancels one of a work's grants, or else all. Returns how many were still good.
pub fn revoke(
    session: &mut Session,
    order: &Order,
    id: &WorkId,
    only: Option<GrantNumber>,
) -> Result<(usize, OrderReport), Error> {
    let (cancelled, entries) = session.give_order(order, |session| {
        match (session.revoke(id, only, order)?, only) {
            (0, Some(number)) => Err(Error::refused(format!(
                "{id} has no grant {number} that is still good. `metsgate grants {id}` lists those that are."
            ))),
            (cancelled, _) => Ok(cancelled),
        }
    })?;
    let notes = Vec::new();
    Ok((cancelled, OrderReport { entries, notes }))
}
