//! `grant`, `grants` and `revoke`.

use serde::Serialize;

use super::console::{CommandResult, Error, open_catalogue, say, say_json};
use super::decisions::{ChangeArguments, refusal, say_report};
use super::orders::{entry_named, open_for_order, order_of};
use crate::base::{clock, text};
use crate::catalogue::{Action, GrantNumber};
use crate::config::Config;
use crate::decide::grants::{self, GrantRequest, MOST_DAYS, MOST_DAYS_OF_PREVIEW};

#[derive(clap::Args)]
pub struct GrantArguments {
    /// The work's ID or OAI identifier
    id: String,
    /// For how many days the link is good; required, except that a preview lasts one day unless you say otherwise
    #[arg(
        long,
        value_name = "N",
        required_unless_present = "preview",
        value_parser = clap::value_parser!(u16).range(1..=i64::from(MOST_DAYS))
    )]
    days: Option<u16>,
    /// Open the work whatever its rule is, for staff and for seven days at most
    #[arg(long)]
    preview: bool,
    #[command(flatten)]
    change: ChangeArguments,
}

#[derive(clap::Args)]
pub struct RevokeArguments {
    /// The work's ID or OAI identifier
    id: String,
    /// Cancel only the grant with this number
    #[arg(long, value_name = "N")]
    grant: Option<GrantNumber>,
    #[command(flatten)]
    change: ChangeArguments,
}

pub fn grant(config: &Config, arguments: &GrantArguments) -> CommandResult {
    let request = GrantRequest {
        days: arguments.days.unwrap_or(1),
        is_preview: arguments.preview,
    };
    if request.is_preview && request.days > MOST_DAYS_OF_PREVIEW {
        return Err(Error::Usage(format!(
            "a preview lasts {MOST_DAYS_OF_PREVIEW} days at most. Give fewer with --days."
        )));
    }
    let mut session = open_for_order(config)?;
    let entry = entry_named(config, &mut session, &arguments.id)?;
    let change = &arguments.change;
    let order = order_of(config, change.reason.as_deref(), change.dry_run);
    let granted = grants::grant(&mut session, config, &order, &entry, request)
        .map_err(|error| refusal(error, None))?;
    if order.is_dry_run {
        say_report(&granted.report, true);
        return Ok(());
    }
    say(granted.link);
    let id = &entry.id;
    let number = granted.grant.number;
    eprintln!("This is grant {number}. `metsgate revoke {id} --grant {number}` cancels it.");
    eprintln!(
        "Whoever has this link may open {id} until {}. It cannot be shown again.",
        clock::iso(granted.grant.expires)
    );
    for note in granted.report.notes {
        eprintln!("{note}");
    }
    Ok(())
}

pub fn revoke(config: &Config, arguments: &RevokeArguments) -> CommandResult {
    let mut session = open_for_order(config)?;
    let id = entry_named(config, &mut session, &arguments.id)?.id;
    let change = &arguments.change;
    let order = order_of(config, change.reason.as_deref(), change.dry_run);
    let (cancelled, _) = grants::revoke(&mut session, &order, &id, arguments.grant)
        .map_err(|error| refusal(error, None))?;
    let links = text::count(cancelled, "link");
    say(if order.is_dry_run {
        format!("This would cancel {links} to {id}. Nothing was changed.")
    } else {
        format!("Cancelled {links} to {id}.")
    });
    Ok(())
}

/// An element of `grants --json`.
#[derive(Serialize)]
struct ListedGrant {
    number: GrantNumber,
    expires: String,
    preview: bool,
    actor: Option<String>,
    reason: String,
}

pub fn list(config: &Config, name: &str, json: bool) -> CommandResult {
    let mut session = open_catalogue(config)?;
    let id = entry_named(config, &mut session, name)?.id;
    let history = session.history(&id)?;
    let mut listed = Vec::new();
    for grant in session.grants_to(&id)? {
        let order = grant.order_in(&history);
        listed.push(ListedGrant {
            number: grant.number,
            expires: clock::iso(grant.expires),
            preview: grant.is_preview,
            actor: order.and_then(|order| order.details.actor.clone()),
            reason: order.map(|order| order.reason.clone()).unwrap_or_default(),
        });
    }
    if json {
        say_json(&listed);
        return Ok(());
    }
    if listed.is_empty() {
        say(format!("{id} has no grant that is still good."));
    }
    for grant in listed {
        let kind = if grant.preview {
            "preview"
        } else {
            Action::Grant.word()
        };
        let actor = grant.actor.as_deref().unwrap_or("-");
        let line = format!(
            "{}  {kind:7}  until {}  {actor:10}  {}",
            grant.number, grant.expires, grant.reason
        );
        say(text::printable(line.trim_end()));
    }
    Ok(())
}
