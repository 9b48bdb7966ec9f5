//! The desk's figures of usage: a chart by month, and the most used works and collections.

use actix_web::http::header;
use askama::Template;
use chrono::{Datelike, Months, NaiveDate};
use serde::Deserialize;

use super::desk::Desk;
use crate::catalogue::{Days, UsageCounts};
use crate::usage::{self, Grouping, UsageRow, UsageSubject};
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::workers;

const MOST_SHOWN: usize = 20;
/// These two are in the units of the chart's SVG.
const CHART_HEIGHT: usize = 200;
const COLUMN_WIDTH: usize = 60;

#[derive(Deserialize)]
pub struct PeriodArguments {
    /// Without one, the last twelve months are shown.
    #[serde(default, deserialize_with = "if_number")]
    year: Option<u16>,
    by: Option<String>,
}

/// One piece of a month's bar.
struct Segment {
    class: &'static str,
    top: usize,
    height: usize,
}

struct Month {
    name: String,
    counts: UsageCounts,
    left: usize,
    /// Where its bar ends.
    top: usize,
    segments: Vec<Segment>,
}

#[derive(Template)]
#[template(path = "desk_usage.html")]
struct Page<'a> {
    frame: &'a Frame,
    year: Option<u16>,
    years: Vec<u16>,
    months: Vec<Month>,
    total: UsageCounts,
    works: Vec<UsageRow>,
    collections: Vec<UsageRow>,
}

impl Page<'_> {
    fn csv_url(&self, by: &str) -> String {
        let year = self.year.map(|year| format!("&year={year}"));
        format!(
            "{}/usage.csv?by={by}{}",
            self.frame.root(),
            year.unwrap_or_default()
        )
    }
}

/// The first day of the twelve months that are meant.
fn start_of(year: Option<u16>, today: NaiveDate) -> Result<NaiveDate, Error> {
    let start = match year {
        Some(year) if year < 9999 => NaiveDate::from_ymd_opt(year.into(), 1, 1),
        Some(_) => None,
        None => today.with_day(1).map(|first| first - Months::new(11)),
    };
    start.ok_or(Error::NotFound)
}

fn twelve_months_from(start: NaiveDate) -> Days {
    Days {
        from: Some(start),
        until: (start + Months::new(12)).pred_opt(),
    }
}

fn chart(start: NaiveDate, used: &[(String, UsageCounts)]) -> Vec<Month> {
    let highest = used.iter().map(|(_, counts)| counts.by_readers()).max();
    let highest = highest.unwrap_or(0).max(1);
    let mut months = Vec::new();
    for position in 0..12 {
        let name = (start + Months::new(position)).format("%Y-%m").to_string();
        let found = used.iter().find(|(month, _)| *month == name);
        let counts = found.map(|(_, counts)| *counts).unwrap_or_default();
        let mut top = CHART_HEIGHT;
        let mut segments = Vec::new();
        for (class, count) in [
            ("views", counts.views),
            ("downloads", counts.downloads),
            ("replays", counts.replays),
        ] {
            let height = count * CHART_HEIGHT / highest;
            top -= height;
            segments.push(Segment { class, top, height });
        }
        months.push(Month {
            name,
            counts,
            left: position as usize * COLUMN_WIDTH,
            top,
            segments,
        });
    }
    months
}

pub async fn page(
    desk: Desk,
    Arguments(asked): Arguments<PeriodArguments>,
) -> Result<Reply, Error> {
    let written = workers::run(move |blocking| {
        let gateway = &desk.app.gateway;
        let start = start_of(asked.year, gateway.today())?;
        let days = twelve_months_from(start);
        let mut session = gateway.session(blocking)?;
        let ever = session.usage_by_month(Days::default(), None)?;
        let mut years = Vec::from_iter(
            ever.iter()
                .filter_map(|(month, _)| month.get(..4)?.parse().ok()),
        );
        years.dedup();
        let used = session.usage_by_month(days, None)?;
        let mut total = UsageCounts::default();
        for (_, counts) in &used {
            total += *counts;
        }
        let mut collections = usage::by_collection(&mut session, days)?;
        collections.truncate(MOST_SHOWN);
        desk.frame.render(&Page {
            frame: &desk.frame,
            year: asked.year,
            years,
            months: chart(start, &used),
            total,
            works: usage::by_work(&mut session, days, MOST_SHOWN)?,
            collections,
        })
    });
    written.await
}

pub async fn csv(desk: Desk, Arguments(asked): Arguments<PeriodArguments>) -> Result<Reply, Error> {
    let grouping =
        Grouping::by_word(asked.by.as_deref().unwrap_or("work")).ok_or(Error::NotFound)?;
    let written = workers::run(move |blocking| {
        let gateway = &desk.app.gateway;
        let days = twelve_months_from(start_of(asked.year, gateway.today())?);
        let rows = usage::report(&mut *gateway.session(blocking)?, days, grouping)?;
        let text = usage::as_csv(&rows, grouping);
        let year = asked
            .year
            .map(|year| format!("-{year}"))
            .unwrap_or_default();
        Ok(
            Reply::document("text/csv; charset=utf-8; header=present", text).header(
                header::CONTENT_DISPOSITION,
                format!("attachment; filename=usage{year}-by-{grouping}.csv"),
            ),
        )
    });
    written.await
}
