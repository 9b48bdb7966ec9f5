//! The facts that a work's rule depends on. They are stored as written, and read under the running settings.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::Policy;
use super::limits::{Limits, Reading};
use crate::work::{Reach, Says, Scope, Statement, Terms, sparse};

sparse! {
    /// The facts about a work, gathered from all its packages.
    pub struct Case {
        /// One for each package with the work's ID.
        pub packages: Vec<Testimony>,
        /// Format 1 pooled the statements of all packages here.
        pub statements: Vec<Says>,
        /// In format 1, one of the packages had no statement of its own.
        pub unstated: bool,
        pub newest_crawl: Option<NaiveDate>,
        /// Another Recent package has a newer crawl of the same site.
        pub superseded: bool,
        /// By `metsgate block`.
        pub taken_down: bool,
    }
}

sparse! {
    /// What one package says, without where it says it.
    pub struct Testimony {
        pub own: BTreeSet<Says>,
        pub asides: Vec<Remark>,
        pub covers_every_file: bool,
    }
}

/// An `Aside` of a [`Testimony`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    pub reach: Reach,
    pub says: BTreeSet<Says>,
}

/// A testimony under the running settings.
#[derive(Default)]
pub struct Verdict<'a> {
    /// On the whole work, leaving aside `access.missing` and the parts.
    pub limits: Limits,
    /// Each part that has a statement, and where it lies if that can be told.
    pub parts: Vec<(Limits, Option<&'a Scope>)>,
    /// The work has no statement of its own, and not one for every file.
    pub is_silent: bool,
    /// It has none of its own, so those of its files decide.
    pub is_decided_by_files: bool,
}

impl Case {
    /// The first package is the one that is published.
    pub fn of<'a>(packages: impl IntoIterator<Item = &'a Terms>) -> Self {
        let mut packages = packages.into_iter().peekable();
        let Some(published) = packages.peek().copied() else { return Self::default() };
        let mut case = Self { newest_crawl: published.newest_crawl.map(|time| time.date()), ..Self::default() };
        for terms in packages {
            let mut testimony = Testimony::of(terms);
            if terms.layout != published.layout {
                testimony.change_parts(|_| Reach::UntoldPart);
            }
            if !case.packages.contains(&testimony) {
                case.packages.push(testimony);
            }
            let day = terms.newest_crawl.map(|time| time.date());
            case.newest_crawl = case.newest_crawl.map(|own| own.max(day.unwrap_or(own)));
        }
        case
    }
}

impl Testimony {
    pub fn of(terms: &Terms) -> Self {
        let said = |statements: &[Statement], nested: bool| {
            let chosen = statements.iter().filter(|statement| statement.nested == nested);
            chosen.map(|statement| statement.says.clone()).collect::<BTreeSet<_>>()
        };
        let asides = terms
            .asides
            .iter()
            .map(|aside| Remark { reach: aside.reach.clone(), says: said(&aside.statements, false) });
        let nested = Remark { reach: Reach::Work, says: said(&terms.statements, true) };
        Self {
            own: said(&terms.statements, false),
            asides: asides.chain([nested]).filter(|remark| !remark.says.is_empty()).collect(),
            covers_every_file: terms.covers_every_file,
        }
    }

    fn change_parts(&mut self, change: impl Fn(&Scope) -> Reach) {
        for remark in &mut self.asides {
            if let Reach::Part(scope) = &remark.reach {
                remark.reach = change(scope);
            }
        }
    }

    pub(super) fn verdict(&self, policy: &Policy) -> Verdict<'_> {
        let own = Reading::of(&self.own, policy);
        let is_silent = !own.has_rule && !self.covers_every_file;
        // What may be a restriction is one unless a rule stands beside it.
        let settled = |Reading { mut limits, has_rule, has_doubt, .. }| {
            limits.unclear |= is_silent && has_doubt && !has_rule;
            limits
        };
        let is_decided_by_files = !own.has_rule && self.covers_every_file;
        let mut verdict = Verdict { limits: settled(own), parts: Vec::new(), is_silent, is_decided_by_files };
        for Remark { reach, says } in &self.asides {
            let limits = settled(Reading::of(says, policy));
            match reach {
                Reach::Part(_) | Reach::UntoldPart => verdict.parts.push((limits, reach.scope())),
                Reach::SilentWork if !is_silent => {}
                Reach::Work | Reach::SilentWork => verdict.limits.tighten(&limits),
            }
        }
        verdict
    }
}
