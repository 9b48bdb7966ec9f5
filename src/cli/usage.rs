//! `usage`, which prints how often the works were used.

use chrono::NaiveDate;

use super::console::{CommandResult, Error, open_catalogue, say, say_json};
use crate::access::date;
use crate::base::clock;
use crate::base::text::printable;
use crate::catalogue::{Days, UsageCounts};
use crate::config::Config;
use crate::usage::{self, Grouping, UsageRow, UsageSubject};

#[derive(clap::Args)]
pub struct UsageArguments {
    /// Leave out what came before this day, month or year
    #[arg(long, value_name = "DAY")]
    from: Option<String>,
    /// Leave out what came after this day, month or year
    #[arg(long, value_name = "DAY")]
    until: Option<String>,
    /// work, collection or month
    #[arg(long, value_name = "WHAT", default_value = "work", value_parser = grouping)]
    by: Grouping,
    /// Print CSV with semicolons, as a German Excel opens it
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn grouping(word: &str) -> Result<Grouping, &'static str> {
    Grouping::by_word(word).ok_or("write work, collection or month")
}

/// The first and the last day of what an option names.
fn days_of(option: &str, written: &str, config: &Config) -> Result<[NaiveDate; 2], Error> {
    let zone = config.policy.timezone;
    let period = date::parse(written, zone).map_err(|cause| {
        Error::Usage(format!(
            "{option} {written:?} cannot be used: {cause}. Write it as in 2030-12-31."
        ))
    })?;
    let last_second = (period.end.time - 1).max(period.start.time);
    Ok([period.start.time, last_second].map(|time| clock::local_day(time, zone)))
}

fn days(arguments: &UsageArguments, config: &Config) -> Result<Days, Error> {
    let mut days = Days::default();
    if let Some(written) = &arguments.from {
        days.from = Some(days_of("--from", written, config)?[0]);
    }
    if let Some(written) = &arguments.until {
        days.until = Some(days_of("--until", written, config)?[1]);
    }
    if days.until.is_some() && days.until < days.from {
        return Err(Error::Usage(
            "--until lies before --from. Swap them.".into(),
        ));
    }
    Ok(days)
}

fn say_table(rows: &[UsageRow], grouping: Grouping) {
    if rows.is_empty() {
        return say("Nothing was counted in that time.");
    }
    say(format!(
        "    views  downloads    replays     robots  {grouping}"
    ));
    for row in rows {
        let subject = match &row.subject {
            UsageSubject::Work { id, title } => format!("{id}  {title}"),
            UsageSubject::Collection { collection } if collection.is_empty() => "(none)".into(),
            UsageSubject::Collection { collection } => collection.clone(),
            UsageSubject::Month { month } => month.clone(),
        };
        let UsageCounts {
            views,
            downloads,
            replays,
            robots,
        } = row.counts;
        let subject = printable(&subject);
        say(format!(
            "{views:9}  {downloads:9}  {replays:9}  {robots:9}  {subject}"
        ));
    }
}

pub fn usage(config: &Config, arguments: &UsageArguments) -> CommandResult {
    let days = days(arguments, config)?;
    let rows = usage::report(&mut open_catalogue(config)?, days, arguments.by)?;
    if arguments.json {
        say_json(&rows);
    } else if arguments.csv {
        // Printing ends the last line.
        say(usage::as_csv(&rows, arguments.by).trim_end_matches('\n'));
    } else {
        say_table(&rows, arguments.by);
    }
    if !config.counts_usage {
        eprintln!("Nothing is being counted, because usage.enabled is false.");
    }
    Ok(())
}
