//! Blocks and grants.

use super::console::{CommandResult, Error, open_catalogue, say};
use crate::access::{self, Caller, Rule, ticket};
use crate::base::clock::{self, Clock, DAY, Time};
use crate::base::links::{self, WorkLinks};
use crate::base::text;
use crate::catalogue::{BlockChange, Grant, Order, Session, WorkEntry};
use crate::config::Config;
use crate::work::WorkId;

#[derive(clap::Args)]
pub struct OrderArguments {
    /// The work's ID or OAI identifier
    id: String,
    /// Kept in the journal
    #[arg(long, value_name = "TEXT")]
    reason: Option<String>,
}

/// The system user who runs this command, or who has called `sudo` for it.
fn actor() -> String {
    let named = ["SUDO_USER", "USER", "LOGNAME"]
        .iter()
        .filter_map(|variable| std::env::var(variable).ok())
        .map(|name| text::tidy(&name))
        .find(|name| !name.is_empty());
    named.unwrap_or_else(|| format!("user {}", rustix::process::getuid().as_raw()))
}

pub fn order_of<'c>(config: &'c Config, reason: Option<&str>, is_dry_run: bool) -> Order<'c> {
    Order {
        actor: actor(),
        reason: text::tidy(reason.unwrap_or_default()),
        is_dry_run,
        policy: &config.policy,
    }
}

/// `name` is an ID or an OAI identifier.
pub fn entry_named(config: &Config, session: &mut Session, name: &str) -> Result<WorkEntry, Error> {
    let id = config.publisher.id_in(name).unwrap_or(name);
    let entry = match WorkId::parse(id) {
        Some(id) => session.entry(&id)?,
        None => None,
    };
    entry.ok_or_else(|| {
        Error::Refused(format!(
            "no work has the ID {id:?}. `metsgate status` lists the IDs; a new package needs `metsgate sync` first."
        ))
    })
}

fn find(config: &Config, order: &OrderArguments) -> Result<(Session, WorkEntry), Error> {
    config.state_disk().drop_ballast_if_full();
    let mut session = open_catalogue(config)?;
    entry_named(config, &mut session, &order.id).map(|entry| (session, entry))
}

pub fn set_blocked(config: &Config, order: &OrderArguments, blocked: bool) -> CommandResult {
    let (mut session, entry) = find(config, order)?;
    let WorkEntry {
        id, content, facts, ..
    } = entry;
    let order = order_of(config, order.reason.as_deref(), false);
    let (change, _) =
        session.give_order(&order, |session| session.set_blocked(&id, blocked, &order))?;
    let BlockChange {
        is_new,
        successors,
        volumes,
        weakened,
        still_holding,
    } = change;
    say(match (is_new, blocked) {
        (true, true) => format!(
            "Blocked {id}. Browsers may keep what they have for five minutes, and the DFG-Viewer its METS for a day."
        ),
        (true, false) => format!("Unblocked {id}. Its own rule applies again."),
        (false, true) => format!("{id} was blocked already."),
        (false, false) => format!("{id} was not blocked."),
    });
    if !successors.is_empty() {
        say(format!(
            "Also unblocked under its later IDs: {}.",
            Vec::from_iter(successors).join(", ")
        ));
    }
    if !volumes.is_empty() {
        let done = if blocked {
            "Taken down with it"
        } else {
            "Released with it"
        };
        say(format!("{done}: {}.", Vec::from_iter(volumes).join(", ")));
    }
    for former in weakened {
        say(format!(
            "It was taken for the blocked {former}. If that is another work, run `metsgate block {former}` again."
        ));
    }
    for former in still_holding {
        say(format!(
            "Some volumes are still down with its former ID. `metsgate unblock {former}` releases those."
        ));
    }
    if !blocked && let Some(whole) = facts.blocked_wholes.first() {
        return Err(Error::Refused(format!(
            "{id} stays down with its whole. `metsgate unblock {whole}` lifts that."
        )));
    }
    if blocked && content.is_none() {
        eprintln!(
            "No package has the ID {id} now. If the work is here under another one, block that too."
        );
    }
    if blocked {
        for other in session.possible_copies(&id)? {
            eprintln!(
                "{other} has one of its identifiers or lies in or beside its place, and is not blocked. If it is the same work, run `metsgate block {other}`."
            );
        }
    }
    Ok(())
}

pub fn grant(config: &Config, order: &OrderArguments, days: u16) -> CommandResult {
    let (mut session, entry) = find(config, order)?;
    let id = entry.id;
    let rule = Rule::new(&entry.facts, &config.policy);
    let now = Clock::system().now();
    if entry.content.is_none() {
        return Err(Error::Refused(format!(
            "{id} is not in the archive, or cannot be read."
        )));
    }
    if !rule.is_on_demand(now) || rule.barriers(now).is_none() {
        return Err(Error::Refused(format!(
            "{id} cannot be granted: only works on Demand can, and it is {} ({}). {}",
            rule.state(now),
            rule.name(now),
            rule.explain(now)
        )));
    }
    let secret = ticket::new_secret();
    let expires = now + Time::from(days) * DAY;
    session.grant(
        &Grant {
            digest: ticket::grant_digest(&secret),
            work_id: id.clone(),
            expires,
        },
        &order_of(config, order.reason.as_deref(), false),
    )?;
    say(links::with_argument(
        &WorkLinks::new(&config.publisher.base_url, &id).landing,
        "grant",
        secret,
    ));
    eprintln!(
        "Whoever has this link may open {id} until {}. It cannot be shown again.",
        clock::iso(expires)
    );
    if !access::admit(
        &rule,
        now,
        Caller {
            on_campus: false,
            holds_grant: true,
        },
    )
    .is_some_and(|admission| admission.is_privileged())
    {
        eprintln!("The work's other rules still apply: {}.", rule.name(now));
    }
    Ok(())
}

pub fn revoke(config: &Config, order: &OrderArguments) -> CommandResult {
    let (mut session, entry) = find(config, order)?;
    let order = order_of(config, order.reason.as_deref(), false);
    say(format!(
        "Cancelled {} to {}.",
        text::count(session.revoke(&entry.id, &order)?, "link"),
        entry.id
    ));
    Ok(())
}
