//! From all the facts about a work to its rule.

use std::borrow::Cow;
use std::sync::Arc;

use chrono::NaiveDate;

use super::limits::{Limits, Reading};
use super::{AccessFacts, Barriers, Policy};
use crate::clock::Time;
use crate::messages::Language;
use crate::vocabulary::vocabulary;
use crate::work::{Says, Scope};

vocabulary! {
    /// How a work stands for the public. `Failed` is for a package that could not be read.
    pub enum WorkState {
        Open = "open",
        Restricted = "restricted",
        Withheld = "withheld",
        Failed = "failed",
    }
}

/// All that restricts one work, from its statements and the running settings.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    limits: Limits,
    /// Those that close on their own.
    pub(super) parts: Vec<PartRule>,
    /// The work has no statement of its own, and every one of its files lies in one of `parts`.
    has_only_parts: bool,
    taken_down: bool,
    blocked_whole: Option<String>,
    /// The day of the newest crawl, unless there is none or another work has a newer one.
    newest_crawl: Option<NaiveDate>,
    campus_before_wall: bool,
    pub(super) hidden: bool,
}

/// What restricts one part beyond the work's own rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PartRule {
    pub limits: Limits,
    pub scope: Arc<Scope>,
    /// The scope names files only, and their twins are yet to be found.
    pub lacks_twins: bool,
}

impl Rule {
    pub fn new(facts: &AccessFacts, policy: &Policy) -> Self {
        let (campus_before_wall, hidden) = (policy.campus_before_wall, policy.hide_restricted);
        let mut rule = Self {
            taken_down: facts.is_taken_down() || facts.awaits_publishing,
            blocked_whole: facts.blocked_wholes.first().cloned(),
            campus_before_wall,
            hidden,
            ..Self::default()
        };
        rule.limits = Reading::of(&facts.statements, policy).limits;
        let mut has_silent_package = facts.unstated || (facts.packages.is_empty() && facts.statements.is_empty());
        for verdict in facts.packages.iter().map(|package| package.verdict(policy)) {
            has_silent_package |= verdict.is_silent;
            rule.has_only_parts |=
                verdict.is_decided_by_files && verdict.parts.iter().all(|(limits, _)| !limits.is_free());
            rule.limits.tighten(&verdict.limits);
            verdict.parts.into_iter().for_each(|(limits, scope)| rule.add_part(limits, scope.cloned(), false, policy));
        }
        if has_silent_package {
            rule.limits.tighten(&Reading::of([&Says::Wording(policy.missing.clone())], policy).limits);
            facts.wholes.iter().for_each(|whole| rule.limits.tighten(&whole.limits(policy)));
        }
        let mut newest_crawl = facts.newest_crawl;
        for shared in &facts.shared {
            let other = Self::new(&shared.facts, policy);
            newest_crawl = newest_crawl.max(other.recent_from());
            let scope = Scope { files: shared.files.clone(), ..Scope::default() };
            rule.add_part(other.into_limits(), Some(scope), true, policy);
        }
        rule.newest_crawl = newest_crawl.filter(|_| rule.is_recent() && !facts.superseded);
        rule
    }

    fn add_part(&mut self, limits: Limits, scope: Option<Scope>, lacks_twins: bool, policy: &Policy) {
        match scope {
            _ if limits.is_free() => {}
            Some(scope) if policy.separates_parts => {
                self.parts.push(PartRule { limits, scope: scope.into(), lacks_twins })
            }
            _ => self.limits.tighten(&limits),
        }
    }

    /// What the work demands for a file of its own in another work.
    pub(super) fn into_limits(self) -> Limits {
        let has_no_crawl_open = self.limits.recent && self.newest_crawl.is_none();
        let mut limits = self.limits;
        limits.blocked |= self.taken_down || has_no_crawl_open;
        limits
    }

    /// The limits on the work itself. One whose files decide, and are all closed, is closed too: by the limits of those
    /// that anyone may learn of, if there are any.
    fn limits_at(&self, now: Time) -> Cow<'_, Limits> {
        let mut limits = self.limits.at(now);
        let barriers = |part: &PartRule| self.barriers_of(&part.limits, now);
        if self.has_only_parts && !self.parts.iter().filter_map(barriers).any(Barriers::is_open) {
            let is_any_known = self.parts.iter().any(|part| barriers(part).is_some());
            let deciding = self.parts.iter().filter(|part| barriers(part).is_some() == is_any_known);
            deciding.for_each(|part| limits.to_mut().tighten(&part.limits.at(now)));
        }
        limits
    }

    pub(super) fn barriers_of(&self, limits: &Limits, now: Time) -> Option<Barriers> {
        let barriers = limits.barriers(now, self.campus_before_wall)?;
        Some(Barriers { outdated: limits.recent && self.newest_crawl.is_none(), ..barriers })
    }

    /// Under Recent, the day from which files are open, unless none are.
    pub(super) fn recent_from_of(&self, limits: &Limits) -> Option<NaiveDate> {
        self.newest_crawl.filter(|_| limits.recent)
    }

    pub(super) fn recent_from(&self) -> Option<NaiveDate> {
        self.recent_from_of(&self.limits)
    }

    /// What keeps the public from the files at `now`. `None` if nobody may even learn of the work.
    pub fn barriers(&self, now: Time) -> Option<Barriers> {
        self.barriers_of(&self.limits_at(now), now).filter(|_| !self.taken_down)
    }

    fn all_limits(&self) -> impl Iterator<Item = &Limits> {
        self.parts.iter().map(|part| &part.limits).chain([&self.limits])
    }

    /// The next time after `now` at which the barriers of the work or a part may change.
    pub fn next_change(&self, now: Time) -> Option<Time> {
        self.all_limits().filter_map(|limits| limits.next_change(now)).min()
    }

    /// Of the work or a part.
    pub fn is_recent(&self) -> bool {
        self.all_limits().any(|limits| limits.recent)
    }

    /// Of the work or a part.
    pub fn is_on_demand(&self, now: Time) -> bool {
        self.all_limits().any(|limits| limits.at(now).on_demand)
    }

    /// In the words of the DLA's profile.
    pub fn name(&self, now: Time) -> String {
        self.limits_at(now).name(now)
    }

    /// `open`, `restricted` or `withheld`
    pub fn state(&self, now: Time) -> WorkState {
        self.barriers(now).map_or(WorkState::Withheld, |barriers| {
            if barriers.is_open() { WorkState::Open } else { WorkState::Restricted }
        })
    }

    /// The date on which a wall or term that is in force ends.
    pub fn opens(&self, now: Time) -> Option<String> {
        Some(self.barriers(now)?.opens()?.iso())
    }

    /// The verdict in a sentence, for the archivist.
    pub fn explain(&self, now: Time) -> String {
        let limits = self.limits_at(now);
        match (self.barriers(now), self.recent_from()) {
            (None, _) if let Some(whole) = &self.blocked_whole => {
                format!("Its whole {whole} was taken down with `metsgate block`.")
            }
            (None, _) if self.taken_down => "It was taken down with `metsgate block`.".into(),
            (None, _) if limits.blocked => "Its rule is Blocked.".into(),
            (None, _) if limits.unclear => "An access statement is empty or not understood.".into(),
            (None, _) => "A rights statement closes it with no end.".into(),
            (Some(barriers), Some(day)) => {
                format!("{} Files from before {day}, and undated ones, are closed.", barriers.notice(Language::ENGLISH))
            }
            (Some(barriers), None) if self.hidden && !barriers.is_open() => {
                format!(
                    "{} access.restricted_metadata hides it from everyone else.",
                    barriers.notice(Language::ENGLISH)
                )
            }
            (Some(barriers), None) => barriers.notice(Language::ENGLISH),
        }
    }
}
