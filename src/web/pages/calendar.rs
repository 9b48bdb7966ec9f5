//! The calendar of a newspaper or periodical. It has only the issues that the caller may know of.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use chrono::{Datelike, NaiveDate};

use super::frame::Frame;
use crate::base::links::WorkLinks;
use crate::gateway::MirrorEntry;

/// One year, and the others that there are.
pub struct Calendar {
    pub year: i32,
    pub years: BTreeSet<i32>,
    /// Those that have an issue.
    pub months: Vec<Month>,
    /// The year's parts that have no day, such as a bound volume.
    pub undated: Vec<Arc<MirrorEntry>>,
}

/// Its weeks begin on Monday.
pub struct Month {
    pub name: &'static str,
    pub weeks: Vec<[Option<Day>; 7]>,
}

/// A day, with the address of each of its issues.
pub struct Day {
    pub number: u32,
    pub issues: Vec<String>,
}

fn month(frame: &Frame, first: NaiveDate, issues: &mut BTreeMap<NaiveDate, Vec<String>>) -> Month {
    let mut weeks = vec![<[Option<Day>; 7]>::default()];
    for day in first
        .iter_days()
        .take_while(|day| day.month() == first.month())
    {
        let column = day.weekday().num_days_from_monday() as usize;
        if column == 0 && day != first {
            weeks.push(Default::default());
        }
        if let Some(week) = weeks.last_mut() {
            let issues = issues.remove(&day).unwrap_or_default();
            week[column] = Some(Day {
                number: day.day(),
                issues,
            });
        }
    }
    Month {
        name: frame
            .t("calendar-months")
            .split(' ')
            .nth(first.month0() as usize)
            .unwrap_or_default(),
        weeks,
    }
}

fn year_of(part: &MirrorEntry) -> Option<i32> {
    part.day.map(|day| day.year()).or(part.facets.year)
}

impl Calendar {
    /// The wanted year if it has any parts, or else the first that has.
    pub fn year_to_show(parts: &[Arc<MirrorEntry>], wanted: Option<i32>) -> Option<i32> {
        let years = || parts.iter().filter_map(|part| year_of(part));
        years()
            .find(|year| Some(*year) == wanted)
            .or_else(|| years().min())
    }

    /// `parts` are in order.
    pub fn of(frame: &Frame, kind: &str, parts: &[Arc<MirrorEntry>], year: i32) -> Option<Self> {
        let has_days = parts.iter().any(|part| part.day.is_some());
        if !has_days && !matches!(kind, "newspaper" | "periodical") {
            return None;
        }
        let years: BTreeSet<_> = parts.iter().filter_map(|part| year_of(part)).collect();

        let mut issues = BTreeMap::<_, Vec<_>>::new();
        let mut undated = Vec::new();
        for part in parts.iter().filter(|part| year_of(part) == Some(year)) {
            match part.day {
                Some(day) => issues
                    .entry(day)
                    .or_default()
                    .push(WorkLinks::new(frame.root(), &part.id).landing),
                None => undated.push(part.clone()),
            }
        }
        let firsts: BTreeSet<_> = issues.keys().filter_map(|day| day.with_day(1)).collect();
        Some(Self {
            year,
            years,
            months: firsts
                .into_iter()
                .map(|first| month(frame, first, &mut issues))
                .collect(),
            undated,
        })
    }
}
