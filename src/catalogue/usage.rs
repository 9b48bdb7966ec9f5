//! How often each work was used on each day.

use std::collections::HashMap;
use std::ops::AddAssign;

use chrono::NaiveDate;
use serde::Serialize;

use super::Session;
use super::error::Result;
use super::sql::connection::{Row, args};
use crate::work::WorkId;

/// Its fields are those of the JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct UsageCounts {
    pub views: usize,
    pub downloads: usize,
    pub replays: usize,
    pub robots: usize,
}

impl UsageCounts {
    pub fn by_readers(&self) -> usize {
        self.views + self.downloads + self.replays
    }
}

impl AddAssign for UsageCounts {
    fn add_assign(&mut self, other: Self) {
        self.views += other.views;
        self.downloads += other.downloads;
        self.replays += other.replays;
        self.robots += other.robots;
    }
}

pub type DailyUsage = HashMap<(WorkId, NaiveDate), UsageCounts>;

/// From one day to another, with both. Without a day, it is open at that end.
#[derive(Clone, Copy, Default)]
pub struct Days {
    pub from: Option<NaiveDate>,
    pub until: Option<NaiveDate>,
}

impl Days {
    /// As text that sorts like the stored days.
    fn bounds(self) -> [String; 2] {
        [
            self.from
                .map_or_else(|| "0000-01-01".into(), |day| day.to_string()),
            self.until
                .map_or_else(|| "9999-12-31".into(), |day| day.to_string()),
        ]
    }
}

/// PostgreSQL's sum of integers is a decimal.
const SUMS: &str = "CAST(sum(views) AS BIGINT), CAST(sum(downloads) AS BIGINT), \
    CAST(sum(replays) AS BIGINT), CAST(sum(robots) AS BIGINT)";

fn sums_in(row: &Row) -> Result<UsageCounts> {
    Ok(UsageCounts {
        views: row.index(1)?,
        downloads: row.index(2)?,
        replays: row.index(3)?,
        robots: row.index(4)?,
    })
}

impl Session {
    pub fn add_usage(&mut self, usage: &DailyUsage) -> Result<()> {
        const SQL: &str = "INSERT INTO usage_counts VALUES ($1, $2, $3, $4, $5, $6)
            ON CONFLICT (work_id, day) DO UPDATE SET
                views = usage_counts.views + excluded.views, downloads = usage_counts.downloads + excluded.downloads,
                replays = usage_counts.replays + excluded.replays, robots = usage_counts.robots + excluded.robots";
        self.transaction(|session| {
            for ((id, day), counts) in usage {
                let UsageCounts {
                    views,
                    downloads,
                    replays,
                    robots,
                } = *counts;
                session.run(
                    SQL,
                    args![id, &day.to_string(), views, downloads, replays, robots],
                )?;
            }
            Ok(())
        })
    }

    pub fn usage_by_work(&mut self, days: Days) -> Result<Vec<(WorkId, UsageCounts)>> {
        let [from, until] = days.bounds();
        let sql = format!(
            "SELECT work_id, {SUMS} FROM usage_counts WHERE day BETWEEN $1 AND $2 GROUP BY work_id"
        );
        let rows = self.rows(&sql, args![&from, &until])?;
        rows.iter()
            .map(|row| Ok((row.work_id(0)?, sums_in(row)?)))
            .collect()
    }

    /// Of one work, or else of all. The months are as in 2030-12, and in order.
    pub fn usage_by_month(
        &mut self,
        days: Days,
        of_work: Option<&WorkId>,
    ) -> Result<Vec<(String, UsageCounts)>> {
        let [from, until] = days.bounds();
        let works = match of_work {
            Some(_) => "work_id = $3",
            None => "$3 = ''",
        };
        let sql = format!(
            "SELECT substr(day, 1, 7), {SUMS} FROM usage_counts WHERE day BETWEEN $1 AND $2 AND {works} GROUP BY 1 ORDER BY 1"
        );
        let rows = self.rows(&sql, args![&from, &until, of_work])?;
        rows.iter()
            .map(|row| Ok((row.text(0)?.into(), sums_in(row)?)))
            .collect()
    }
}
