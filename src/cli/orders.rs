//! Grants, and what all orders have in common.

use super::console::{CommandResult, Error, open_catalogue, say};
use crate::access::{self, Caller, Rule, ticket};
use crate::base::clock::{self, Clock, DAY, Time};
use crate::base::links::{self, WorkLinks};
use crate::base::text;
use crate::catalogue::{Grant, Order, Session, WorkEntry};
use crate::config::Config;
use crate::decide;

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
    decide::find_work(session, &config.publisher, name)?.ok_or_else(|| {
        Error::Refused(format!(
            "no work has the ID {id:?}. `metsgate status` lists the IDs; a new package needs `metsgate sync` first."
        ))
    })
}

/// An order may be a takedown, which must find room even on a full disk.
pub fn open_for_order(config: &Config) -> Result<Session, Error> {
    config.state_disk().drop_ballast_if_full();
    open_catalogue(config)
}

fn find(config: &Config, order: &OrderArguments) -> Result<(Session, WorkEntry), Error> {
    let mut session = open_for_order(config)?;
    entry_named(config, &mut session, &order.id).map(|entry| (session, entry))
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
