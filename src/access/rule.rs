//! From all the facts about a work to its rule.

use std::borrow::Cow;
use std::sync::Arc;

use chrono::NaiveDate;

use super::copying::CopyRule;
use super::limits::{CombinedStatements, Limits};
use super::parts::PartKind;
use super::{AccessFacts, Barriers, Policy, SharedFiles};
use crate::base::clock::Time;
use crate::base::messages::Language;
use crate::base::vocabulary::vocabulary;
use crate::work::{Copying, FileIndex, Runs, Scope, WorkId};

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
    blocked_whole: Option<WorkId>,
    /// A part of it was blocked, and cannot be found any more.
    has_lost_block: bool,
    /// The day of the newest crawl, unless there is none or another work has a newer one.
    newest_crawl: Option<NaiveDate>,
    /// As in `PartGate`.
    pub(super) current_elsewhere: Runs<FileIndex>,
    /// The files that another work keeps as never public.
    pub(super) never_public: Runs<FileIndex>,
    pub(super) copying: CopyRule,
    campus_before_wall: bool,
    pub(super) hidden: bool,
    basis: Basis,
}

/// Where the rule of the work itself comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Basis {
    #[default]
    Package,
    /// A package is silent, so `access.missing` applies.
    Missing,
    /// The same, where a collection has a rule for such packages.
    MissingOfCollection,
    /// The archivist has set it.
    Decision,
    /// The same, and something that it does not replace is stricter.
    DecisionAndStatement,
}

/// What restricts one part beyond the work's own rule.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct PartRule {
    pub limits: Limits,
    pub scope: Arc<Scope>,
    pub kind: PartKind,
}

impl Rule {
    pub fn new(facts: &AccessFacts, policy: &Policy) -> Self {
        let campus_before_wall = policy.campus_before_wall;
        let hidden = policy.hide_restricted;
        let mut rule = Self {
            taken_down: facts.is_taken_down() || facts.awaits_publishing,
            blocked_whole: facts.blocked_wholes.first().cloned(),
            has_lost_block: !facts.blocked_parts.lost.is_empty(),
            campus_before_wall,
            hidden,
            ..Self::default()
        };
        rule.limits = CombinedStatements::of(&facts.statements, policy).limits;
        // The folder of each silent package, if that is known.
        let mut silent = Vec::new();
        if facts.unstated || (facts.packages.is_empty() && facts.statements.is_empty()) {
            silent.push(None);
        }
        for package in &facts.packages {
            let verdict = package.verdict(policy);
            if verdict.is_silent {
                silent.push(package.folder.as_deref());
            }
            rule.has_only_parts |= verdict.is_decided_by_files
                && verdict.parts.iter().all(|(limits, _)| !limits.is_free());
            rule.limits.tighten(&verdict.limits);
            for (limits, scope) in verdict.parts {
                rule.add_part(limits, scope.cloned(), PartKind::Stated, policy);
            }
        }
        if let Some(wording) = &facts.decided_rule {
            rule.basis = Basis::Decision;
            rule.limits.tighten(&Limits::of_wording(wording, policy));
        } else {
            for folder in silent {
                rule.add_missing(folder, policy);
            }
        }
        for inherited in &facts.inherited_rules {
            rule.limits
                .tighten(&Limits::of_wording(&inherited.wording, policy));
        }
        if rule.basis != Basis::Package {
            for whole in &facts.wholes {
                rule.limits.tighten(&whole.limits(policy));
            }
        }
        if let Some(wording) = &facts.decided_rule
            && rule.limits != Limits::of_wording(wording, policy)
        {
            rule.basis = Basis::DecisionAndStatement;
        }
        rule.copying = CopyRule::new(facts, rule.basis == Basis::Package, policy);
        for shared in &facts.shared {
            rule.add_shared(shared, policy);
        }
        for (scope, kind) in facts.blocked_parts.scopes() {
            rule.parts.push(PartRule {
                limits: Limits::of_blocked(),
                scope: scope.into(),
                kind,
            });
        }
        if rule.is_recent() && !facts.superseded {
            rule.newest_crawl = facts.newest_crawl;
        }
        rule
    }

    /// For a silent package. One whose folder is not known could lie in any.
    fn add_missing(&mut self, folder: Option<&str>, policy: &Policy) {
        let mut wordings = match folder {
            Some(folder) => policy.missing_in(folder),
            None => policy
                .missing_by_folder
                .iter()
                .map(|(_, wording)| wording.as_str())
                .collect(),
        };
        self.basis = Basis::MissingOfCollection;
        if wordings.is_empty() || folder.is_none() {
            self.basis = Basis::Missing;
            wordings.push(&policy.missing);
        }
        for wording in wordings {
            self.limits.tighten(&Limits::of_wording(wording, policy));
        }
    }

    fn add_part(&mut self, limits: Limits, scope: Option<Scope>, kind: PartKind, policy: &Policy) {
        match scope {
            _ if limits.is_free() => {}
            Some(scope) if policy.separates_parts || kind == PartKind::SingleFiles => {
                self.parts.push(PartRule {
                    limits,
                    scope: scope.into(),
                    kind,
                });
            }
            _ => self.limits.tighten(&limits),
        }
    }

    fn add_shared(&mut self, shared: &SharedFiles, policy: &Policy) {
        let scope = Scope::of_files(shared.files.clone());
        let (of_part, of_single_files) = Self::demands(shared, policy);
        if shared.is_private {
            self.never_public = Runs::union([&self.never_public, &shared.files]);
        } else {
            self.add_copying_of(&shared.facts, policy);
        }
        if shared.is_current && of_single_files.is_free() {
            self.current_elsewhere = Runs::union([&self.current_elsewhere, &shared.files]);
        }
        self.add_part(of_part, Some(scope.clone()), PartKind::Shared, policy);
        self.add_part(of_single_files, Some(scope), PartKind::SingleFiles, policy);
    }

    /// The other work's collections are not known here, so it could be in the strictest.
    fn add_copying_of(&mut self, other: &AccessFacts, policy: &Policy) {
        let facts = AccessFacts {
            copying_of_collections: Some(policy.strictest_copying),
            ..other.clone()
        };
        self.copying.tighten(Self::new(&facts, policy).copying);
    }

    /// The mode for all that is restricted, unless everything is open.
    pub fn copying(&self, now: Time) -> Copying {
        if self.state(now) == WorkState::Open && self.parts.is_empty() {
            self.copying.of_open
        } else {
            self.copying.of_restricted
        }
    }

    /// What the other work demands for shared files: as for a part, and for those files alone.
    pub(super) fn demands(shared: &SharedFiles, policy: &Policy) -> (Limits, Limits) {
        if shared.is_private {
            return (Limits::default(), Limits::of_blocked());
        }
        let other = Self::new(&shared.facts, policy);
        let is_current = shared.is_current && other.newest_crawl.is_some();
        let limits = other.into_limits();
        let of_single_files = if limits.recent && !is_current {
            Limits::of_outdated()
        } else {
            Limits::default()
        };
        (limits.without_recent(), of_single_files)
    }

    /// What the work demands for all of its files.
    pub(super) fn into_limits(self) -> Limits {
        let mut limits = self.limits;
        limits.blocked |= self.taken_down || self.has_lost_block;
        limits
    }

    /// Where the files decide, the parts that they make up.
    fn deciding_parts(&self) -> impl Iterator<Item = &PartRule> {
        self.parts
            .iter()
            .filter(|part| self.has_only_parts && part.kind == PartKind::Stated)
    }

    /// The limits that hold whichever of the work's files is asked for.
    fn common_limits_at(&self, now: Time) -> Cow<'_, Limits> {
        let mut limits = self.limits.at(now);
        for part in self
            .parts
            .iter()
            .filter(|part| part.scope.lends_description)
        {
            let is_described = self
                .barriers_of(&part.limits, now)
                .is_some_and(|barriers| barriers.is_open() || !self.hidden);
            // The work shows this part's description, so nobody may know of the one who may not know of the other.
            if !is_described {
                limits.to_mut().tighten(&part.limits.at(now));
            }
        }
        limits
    }

    /// The limits on the work itself. One whose files decide, and are all closed, is closed too: by the limits of those
    /// that anyone may learn of, if there are any.
    fn limits_at(&self, now: Time) -> Cow<'_, Limits> {
        let mut limits = self.common_limits_at(now);
        let barriers = |part: &PartRule| self.barriers_of(&part.limits, now);
        if self
            .deciding_parts()
            .filter_map(barriers)
            .any(Barriers::is_open)
        {
            return limits;
        }
        let is_any_known = self.deciding_parts().any(|part| barriers(part).is_some());
        for part in self.deciding_parts() {
            if barriers(part).is_some() == is_any_known {
                limits.to_mut().tighten(&part.limits.at(now));
            }
        }
        limits
    }

    /// Where the files decide, whoever may have one of them may open the work. These are the barriers before each.
    pub(super) fn ways_in(&self, now: Time) -> impl Iterator<Item = Barriers> {
        let common = self.common_limits_at(now);
        self.deciding_parts().filter_map(move |part| {
            let mut limits = common.clone().into_owned();
            limits.tighten(&part.limits);
            self.barriers_of(&limits, now)
        })
    }

    pub(super) fn barriers_of(&self, limits: &Limits, now: Time) -> Option<Barriers> {
        let mut barriers = limits.barriers(now, self.campus_before_wall)?;
        barriers.outdated |= limits.recent && self.newest_crawl.is_none();
        Some(barriers)
    }

    /// Under Recent, the day from which files are open, unless none are.
    pub(super) fn recent_from_of(&self, limits: &Limits) -> Option<NaiveDate> {
        if limits.recent {
            self.newest_crawl
        } else {
            None
        }
    }

    pub(super) fn recent_from(&self) -> Option<NaiveDate> {
        self.recent_from_of(&self.limits)
    }

    /// What keeps the public from the files at `now`. `None` if nobody may even learn of the work.
    pub fn barriers(&self, now: Time) -> Option<Barriers> {
        if self.taken_down || self.has_lost_block {
            return None;
        }
        self.barriers_of(&self.limits_at(now), now)
    }

    fn all_limits(&self) -> impl Iterator<Item = &Limits> {
        self.parts
            .iter()
            .map(|part| &part.limits)
            .chain([&self.limits])
    }

    /// The next time after `now` at which the barriers of the work or a part may change.
    pub fn next_change(&self, now: Time) -> Option<Time> {
        self.all_limits()
            .filter_map(|limits| limits.next_change(now))
            .min()
    }

    /// The beginnings of the archived URLs that are blocked.
    pub fn blocked_urls(&self) -> impl Iterator<Item = &String> {
        self.parts.iter().flat_map(|part| &part.scope.urls)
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
            if barriers.is_open() {
                WorkState::Open
            } else {
                WorkState::Restricted
            }
        })
    }

    /// The date on which a wall or term that is in force ends.
    pub fn opens(&self, now: Time) -> Option<String> {
        Some(self.barriers(now)?.opens()?.iso())
    }

    /// Why the work has its state, in a few words that are the same for all works like it.
    pub fn reason(&self, now: Time) -> String {
        let name = self.name(now);
        match self.basis {
            _ if self.taken_down => "taken down".into(),
            _ if self.has_lost_block => "a blocked part cannot be found".into(),
            Basis::Package => name,
            Basis::MissingOfCollection => {
                format!("no statement, so that of its collection applies: {name}")
            }
            Basis::Decision => format!("decided: {name}"),
            Basis::DecisionAndStatement => format!("closed beyond the rule that was set: {name}"),
            Basis::Missing => format!("no statement, so access.missing applies: {name}"),
        }
    }

    /// The verdict in a sentence or two, for the archivist.
    pub fn explain(&self, now: Time, words: Language) -> String {
        let effect = self.effect(now, words);
        let basis = match self.basis {
            _ if self.taken_down => return effect,
            _ if self.has_lost_block => return words.text("verdict-lost-block").into(),
            Basis::Package => return effect,
            Basis::MissingOfCollection => "verdict-by-collection",
            Basis::Decision => "verdict-by-decision",
            Basis::DecisionAndStatement => "verdict-beside-decision",
            Basis::Missing => "verdict-by-default",
        };
        format!("{} {effect}", words.text(basis))
    }

    fn effect(&self, now: Time, words: Language) -> String {
        let Some(barriers) = self.barriers(now) else {
            return self.why_withheld(now, words);
        };
        let notice = barriers.notice(words);
        if let Some(day) = self.recent_from() {
            let closed = words.format("verdict-older-files", [("date", words.day(day).into())]);
            format!("{notice} {closed}")
        } else if self.hidden && !barriers.is_open() {
            format!("{notice} {}", words.text("verdict-hidden"))
        } else {
            notice
        }
    }

    fn why_withheld(&self, now: Time, words: Language) -> String {
        if let Some(whole) = &self.blocked_whole {
            return words.format("verdict-whole-down", [("name", whole.as_str().into())]);
        }
        let limits = self.limits_at(now);
        let key = if self.taken_down {
            "verdict-down"
        } else if limits.blocked && self.basis != Basis::Package {
            "verdict-blocked"
        } else if limits.blocked {
            "verdict-rule-blocked"
        } else if limits.unclear {
            "verdict-unclear"
        } else {
            "verdict-no-end"
        };
        words.text(key).into()
    }
}
