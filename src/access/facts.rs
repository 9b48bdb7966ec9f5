//! The facts that a work's rule depends on. They are stored as written, and read under the running settings.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::limits::{CombinedStatements, Limits};
use super::{BlockedParts, Policy};
use crate::work::{
    Copying, DecidedCopying, FileIndex, InheritedRule, Reach, Runs, Says, Scope, Statement, Terms,
    WorkId, sparse,
};

sparse! {
    /// The facts about a work, gathered from all its packages.
    pub struct AccessFacts {
        /// One for each package with the work's ID.
        pub packages: Vec<PackageFacts>,
        /// Those in other packages, the nearest first.
        pub wholes: Vec<Whole>,
        pub shared: Vec<SharedFiles>,
        /// Format 1 pooled the statements of all packages here.
        pub statements: Vec<Says>,
        /// In format 1, one of the packages had no statement of its own.
        pub unstated: bool,
        pub newest_crawl: Option<NaiveDate>,
        /// Another Recent package has a newer crawl of the same site.
        pub superseded: bool,
        /// By `metsgate block`.
        pub taken_down: bool,
        /// The blocked wholes whose takedown has reached the work. It is a copy of what the catalogue keeps.
        pub blocked_wholes: BTreeSet<WorkId>,
        /// By `metsgate set`. The statements that it replaces are left out of these facts.
        pub decided_rule: Option<String>,
        pub inherited_rules: Vec<InheritedRule>,
        pub decided_copying: Option<DecidedCopying>,
        pub inherited_copying: Copying,
        /// It follows from the running settings, so whoever needs it fills it in.
        #[serde(skip)]
        pub copying_of_collections: Option<Copying>,
        pub blocked_parts: BlockedParts,
        /// An order has reached the work, and what that closes here is not known until it is published again.
        pub awaits_publishing: bool,
        /// Its pointers whose name several works have, so that they tie it to none.
        pub ambiguous_pointers: Vec<String>,
        /// How many of its pointers to volumes lead to no work in the archive, and the first of them.
        pub loose_pointers: Option<(usize, String)>,
    }
}

sparse! {
    /// What one package says, without where it says it.
    pub struct PackageFacts {
        pub own: BTreeSet<Says>,
        /// Its own statements that a decided rule replaces. They only show that it is not silent.
        pub replaced: BTreeSet<Says>,
        pub scoped: Vec<ScopedFacts>,
        /// As in `Terms`. It is `None` where no setting could make the package silent, and in formats 1 and 2.
        pub folder: Option<String>,
        pub covers_every_file: bool,
        pub is_damaged: bool,
    }
}

/// A work that this one is a volume of. A statement on the volume's own div there counts as one on the whole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Whole {
    pub id: WorkId,
    pub packages: Vec<PackageFacts>,
    /// The wordings that the archivist has set for it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub decided_rules: Vec<String>,
    #[serde(default, skip_serializing_if = "crate::work::is_default")]
    pub copying: Copying,
}

/// Files that another work lists too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SharedFiles {
    pub files: Runs<FileIndex>,
    /// One of the works with these facts.
    pub id: WorkId,
    /// A statement on these files there counts as one on that work.
    #[serde(rename = "case")]
    pub facts: AccessFacts,
    /// In that work they are no older than the newest crawl.
    #[serde(default, skip_serializing_if = "crate::work::is_default")]
    pub is_current: bool,
    /// In that work they are never public.
    #[serde(default, skip_serializing_if = "crate::work::is_default")]
    pub is_private: bool,
}

/// What a package says of something other than the work itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScopedFacts {
    pub reach: Reach,
    pub says: BTreeSet<Says>,
}

/// What one package says, under the running settings.
#[derive(Default)]
pub struct PackageRule<'a> {
    /// On the whole work, leaving aside `access.missing` and the parts.
    pub limits: Limits,
    /// Each part that has a statement, and where it lies if that can be told.
    pub parts: Vec<(Limits, Option<&'a Scope>)>,
    /// The work has no statement of its own, and not one for every file.
    pub is_silent: bool,
    /// It has none of its own, so those of its files decide.
    pub is_decided_by_files: bool,
}

impl AccessFacts {
    /// The first package is the one that is published.
    pub fn of<'a>(packages: impl IntoIterator<Item = &'a Terms>) -> Self {
        Self::adjusted(packages, |_| {})
    }

    /// `adjust` gets the facts of each package, before those that are alike are joined.
    pub fn adjusted<'a>(
        packages: impl IntoIterator<Item = &'a Terms>,
        mut adjust: impl FnMut(&mut PackageFacts),
    ) -> Self {
        let mut packages = packages.into_iter().peekable();
        let Some(published) = packages.peek().copied() else {
            return Self::default();
        };
        let mut facts = Self {
            newest_crawl: published.newest_crawl.map(|time| time.date()),
            ..Self::default()
        };
        for terms in packages {
            let mut package = PackageFacts::of(terms);
            adjust(&mut package);
            if terms.layout != published.layout {
                package.change_parts(|_| Reach::UntoldPart);
            }
            if !facts.packages.contains(&package) {
                facts.packages.push(package);
            }
            let day = terms.newest_crawl.map(|time| time.date());
            facts.newest_crawl = facts.newest_crawl.map(|own| own.max(day.unwrap_or(own)));
        }
        facts
    }

    /// The facts of a part of the work: what is said of a scope that `is_concerned` is said of all of it.
    pub fn narrowed(mut self, is_concerned: impl Fn(&Scope) -> bool) -> Self {
        for package in &mut self.packages {
            package.change_parts(|scope| {
                if is_concerned(scope) {
                    Reach::Work
                } else {
                    Reach::Part(Scope::default())
                }
            });
        }
        self
    }

    /// Whether the LibRML of one of its packages or wholes denies or limits downloads.
    pub fn denies_copying(&self) -> bool {
        let of_wholes = self.wholes.iter().flat_map(|whole| &whole.packages);
        let mut packages = self.packages.iter().chain(of_wholes);
        packages.any(PackageFacts::denies_copying)
    }

    pub fn is_taken_down(&self) -> bool {
        self.taken_down || !self.blocked_wholes.is_empty()
    }
}

impl Whole {
    /// What it demands of a volume that has no statement of its own.
    pub(super) fn limits(&self, policy: &Policy) -> Limits {
        let mut limits = Limits::default();
        for wording in &self.decided_rules {
            limits.tighten(&Limits::of_wording(wording, policy));
        }
        for verdict in self.packages.iter().map(|package| package.verdict(policy)) {
            limits.tighten(&verdict.limits);
            let closing_all = verdict
                .parts
                .iter()
                .filter(|(_, scope)| scope.is_none() || !policy.separates_parts);
            for (part, _) in closing_all {
                limits.tighten(part);
            }
        }
        limits
    }
}

impl PackageFacts {
    pub fn of(terms: &Terms) -> Self {
        let said = |statements: &[Statement], nested: bool| {
            let chosen = statements
                .iter()
                .filter(|statement| statement.nested == nested);
            chosen
                .map(|statement| statement.says.clone())
                .collect::<BTreeSet<_>>()
        };
        let scoped = terms.scoped.iter().map(|group| ScopedFacts {
            reach: group.reach.clone(),
            says: said(&group.statements, false),
        });
        let nested = ScopedFacts {
            reach: Reach::Work,
            says: said(&terms.statements, true),
        };
        let own = said(&terms.statements, false);
        let has_wording = own.iter().any(|says| matches!(says, Says::Wording(_)));
        Self {
            own,
            folder: if has_wording {
                None
            } else {
                Some(terms.folder.clone())
            },
            replaced: BTreeSet::new(),
            scoped: scoped
                .chain([nested])
                .filter(|remark| !remark.says.is_empty())
                .collect(),
            covers_every_file: terms.covers_every_file,
            is_damaged: terms.is_damaged,
        }
    }

    /// A denial for one part holds for all of the work.
    pub(super) fn denies_copying(&self) -> bool {
        let is_denial = |says: &BTreeSet<Says>| says.contains(&Says::NoDownload);
        is_denial(&self.own) || self.scoped.iter().any(|remark| is_denial(&remark.says))
    }

    fn change_parts(&mut self, change: impl Fn(&Scope) -> Reach) {
        for remark in &mut self.scoped {
            if let Reach::Part(scope) = &remark.reach {
                remark.reach = change(scope);
            }
        }
    }

    pub(super) fn verdict(&self, policy: &Policy) -> PackageRule<'_> {
        let own = CombinedStatements::of(&self.own, policy);
        let has_rule = own.has_rule || CombinedStatements::of(&self.replaced, policy).has_rule;
        let is_silent = !has_rule && !self.covers_every_file && !self.is_damaged;
        // What may be a restriction is one unless a rule stands beside it.
        let settled = |CombinedStatements {
                           mut limits,
                           has_rule,
                           has_doubt,
                           ..
                       }| {
            limits.unclear |= is_silent && has_doubt && !has_rule;
            limits
        };
        let is_decided_by_files = !has_rule && self.covers_every_file;
        let mut verdict = PackageRule {
            limits: settled(own),
            parts: Vec::new(),
            is_silent,
            is_decided_by_files,
        };
        for ScopedFacts { reach, says } in &self.scoped {
            let limits = settled(CombinedStatements::of(says, policy));
            match reach {
                Reach::Part(_) | Reach::UntoldPart => verdict.parts.push((limits, reach.scope())),
                Reach::SilentWork if !is_silent => {}
                Reach::Work | Reach::WorkForPart | Reach::SilentWork => {
                    verdict.limits.tighten(&limits)
                }
            }
        }
        verdict
    }
}
