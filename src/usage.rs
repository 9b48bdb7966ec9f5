//! The figures of usage, added up by work, collection or month.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use crate::base::csv::{self, Separator};
use crate::base::vocabulary::vocabulary;
use crate::catalogue::{Days, Result, Session, UsageCounts};
use crate::work::WorkId;

vocabulary! {
    /// What the figures are added up by.
    pub enum Grouping {
        Work = "work",
        Collection = "collection",
        Month = "month",
    }
}

/// What a row is about. Its fields are those of the JSON.
#[derive(Serialize)]
#[serde(untagged)]
pub enum UsageSubject {
    Work { id: WorkId, title: String },
    Collection { collection: String },
    Month { month: String },
}

/// One element of `usage --json`.
#[derive(Serialize)]
pub struct UsageRow {
    #[serde(flatten)]
    pub subject: UsageSubject,
    #[serde(flatten)]
    pub counts: UsageCounts,
}

impl UsageRow {
    /// Under `Grouping::columns`.
    pub fn cells(&self) -> Vec<String> {
        let mut cells = match &self.subject {
            UsageSubject::Work { id, title } => vec![id.to_string(), title.clone()],
            UsageSubject::Collection { collection } => vec![collection.clone()],
            UsageSubject::Month { month } => vec![month.clone()],
        };
        let UsageCounts {
            views,
            downloads,
            replays,
            robots,
        } = self.counts;
        cells.extend([views, downloads, replays, robots].map(|count| count.to_string()));
        cells
    }
}

impl Grouping {
    pub fn columns(self) -> Vec<&'static str> {
        let mut columns = match self {
            Self::Work => vec!["id", "title"],
            Self::Collection | Self::Month => vec![self.word()],
        };
        columns.extend(["views", "downloads", "replays", "robots"]);
        columns
    }
}

/// The `most` works that were used most.
pub fn by_work(session: &mut Session, days: Days, most: usize) -> Result<Vec<UsageRow>> {
    let mut used = session.usage_by_work(days)?;
    used.sort_by_cached_key(|(id, counts)| (Reverse(counts.by_readers()), id.clone()));
    let mut rows = Vec::new();
    for (id, counts) in used.into_iter().take(most) {
        let title = session.title_of(&id)?;
        rows.push(UsageRow {
            subject: UsageSubject::Work { id, title },
            counts,
        });
    }
    Ok(rows)
}

/// A work counts in each collection that it is in now. Those that are in none count under the empty name.
pub fn by_collection(session: &mut Session, days: Days) -> Result<Vec<UsageRow>> {
    let mut sums = BTreeMap::<String, UsageCounts>::new();
    for (id, counts) in session.usage_by_work(days)? {
        let mut names = session.entry(&id)?.unwrap_or_default().collections();
        if names.is_empty() {
            names.push(String::new());
        }
        for name in names {
            *sums.entry(name).or_default() += counts;
        }
    }
    let row = |(collection, counts)| UsageRow {
        subject: UsageSubject::Collection { collection },
        counts,
    };
    let mut rows = Vec::from_iter(sums.into_iter().map(row));
    rows.sort_by_key(|row| Reverse(row.counts.by_readers()));
    Ok(rows)
}

pub fn report(session: &mut Session, days: Days, grouping: Grouping) -> Result<Vec<UsageRow>> {
    match grouping {
        Grouping::Work => by_work(session, days, usize::MAX),
        Grouping::Collection => by_collection(session, days),
        Grouping::Month => {
            let row = |(month, counts)| UsageRow {
                subject: UsageSubject::Month { month },
                counts,
            };
            let months = session.usage_by_month(days, None)?;
            Ok(months.into_iter().map(row).collect())
        }
    }
}

pub fn as_csv(rows: &[UsageRow], grouping: Grouping) -> String {
    let mut text = csv::BYTE_ORDER_MARK.to_owned();
    text += &csv::line(&grouping.columns(), Separator::Semicolon);
    for row in rows {
        text += &csv::line(&row.cells(), Separator::Semicolon);
    }
    text
}
