//! From all the facts about a work to its rule.

use chrono::NaiveDate;

use super::limits::{Limits, Reading};
use super::{Barriers, Case, Policy};
use crate::clock::Time;
use crate::work::Says;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    limits: Limits,
    taken_down: bool,
    /// Under Recent, the day from which files are open, unless none are.
    pub(super) recent_from: Option<NaiveDate>,
    campus_before_wall: bool,
    pub(super) hidden: bool,
}

impl Rule {
    pub fn new(case: &Case, policy: &Policy) -> Self {
        let (campus_before_wall, hidden) = (policy.campus_before_wall, policy.hide_restricted);
        let mut rule = Self { taken_down: case.taken_down, campus_before_wall, hidden, ..Self::default() };
        rule.limits = Reading::of(&case.statements, policy).limits;
        let mut has_silent_package = case.unstated || (case.packages.is_empty() && case.statements.is_empty());
        for verdict in case.packages.iter().map(|testimony| testimony.verdict(policy)) {
            has_silent_package |= verdict.is_silent;
            rule.limits.tighten(&verdict.limits);
            verdict.parts.iter().for_each(|(limits, _)| rule.limits.tighten(limits));
        }
        if has_silent_package {
            rule.limits.tighten(&Reading::of([&Says::Wording(policy.missing.clone())], policy).limits);
        }
        rule.recent_from = case.newest_crawl.filter(|_| rule.is_recent() && !case.superseded);
        rule
    }

    /// What keeps the public from the files at `now`. `None` if nobody may even learn of the work.
    pub fn barriers(&self, now: Time) -> Option<Barriers> {
        let barriers = self.limits.barriers(now, self.campus_before_wall).filter(|_| !self.taken_down)?;
        Some(Barriers { outdated: self.limits.recent && self.recent_from.is_none(), ..barriers })
    }

    /// The next time after `now` at which `barriers` may change.
    pub fn next_change(&self, now: Time) -> Option<Time> {
        self.limits.next_change(now)
    }

    pub fn is_recent(&self) -> bool {
        self.limits.recent
    }

    pub fn is_on_demand(&self, now: Time) -> bool {
        self.limits.at(now).on_demand
    }

    /// In the words of the DLA's profile.
    pub fn name(&self, now: Time) -> String {
        self.limits.name(now)
    }

    /// `open`, `restricted` or `withheld`
    pub fn state(&self, now: Time) -> &'static str {
        self.barriers(now).map_or("withheld", |barriers| if barriers.is_open() { "open" } else { "restricted" })
    }

    /// The date on which a wall or term that is in force ends.
    pub fn opens(&self, now: Time) -> Option<String> {
        Some(self.barriers(now)?.opens()?.iso())
    }

    /// The verdict in a sentence, for the archivist.
    pub fn explain(&self, now: Time) -> String {
        let limits = self.limits.at(now);
        match (self.barriers(now), self.recent_from) {
            (None, _) if self.taken_down => "It was taken down with `metsgate block`.".into(),
            (None, _) if limits.blocked => "Its rule is Blocked.".into(),
            (None, _) if limits.unclear => "An access statement is empty or not understood.".into(),
            (None, _) => "A rights statement closes it with no end.".into(),
            (Some(barriers), Some(day)) => {
                format!("{} Files from before {day}, and undated ones, are closed.", barriers.notice(false))
            }
            (Some(barriers), None) if self.hidden && !barriers.is_open() => {
                format!("{} access.restricted_metadata hides it from everyone else.", barriers.notice(false))
            }
            (Some(barriers), None) => barriers.notice(false),
        }
    }
}
