//! What the catalogue holds under one ID.

use std::collections::BTreeSet;

use crate::access::{self, AccessFacts};
use crate::catalogue::{PackageRow, WorkEntry};
use crate::work::{Decisions, WorkId};

/// What the catalogue holds under one ID.
#[derive(Clone)]
pub struct WorkPackages {
    pub entry: WorkEntry,
    /// The first is the one to publish.
    pub packages: Vec<PackageRow>,
    /// The blocked IDs that the work had before, if it has yet to take over their blocks.
    pub predecessors: BTreeSet<WorkId>,
    /// The blocked wholes that are known to have reached it, under this ID or an earlier one.
    pub takedowns: BTreeSet<WorkId>,
    /// With those that it has yet to take over from its former IDs.
    pub decisions: Decisions,
}

impl WorkPackages {
    pub(super) fn is_blocked(&self) -> bool {
        self.entry.facts.taken_down || !self.predecessors.is_empty()
    }

    pub(super) fn without_decisions(&self) -> Self {
        Self {
            decisions: Decisions::default(),
            ..self.clone()
        }
    }

    pub(super) fn facts(&self) -> AccessFacts {
        self.facts_of(self.packages.iter())
    }

    /// What these of its packages say, and the rules that were set for it.
    pub(super) fn facts_of<'p>(
        &self,
        packages: impl Iterator<Item = &'p PackageRow>,
    ) -> AccessFacts {
        let terms = packages.map(|package| &package.summary.terms);
        let mut facts = match &self.decisions.rule {
            None => AccessFacts::of(terms),
            Some(rule) => {
                let mut is_replaced = access::replaced_by(rule);
                AccessFacts {
                    decided_rule: Some(rule.wording.clone()),
                    ..AccessFacts::adjusted(terms, |package| {
                        package.replace_statements(&mut is_replaced)
                    })
                }
            }
        };
        facts
            .inherited_rules
            .clone_from(&self.decisions.inherited_rules);
        facts.decided_copying = self.decisions.copying;
        facts.inherited_copying = self.decisions.inherited_copying;
        facts
    }

    /// As lists and other works' records have it.
    pub fn title(&self) -> String {
        let stated = || Some(self.packages.first()?.summary.title.clone());
        self.decisions
            .title
            .clone()
            .or_else(stated)
            .unwrap_or_default()
    }

    pub fn newest_crawl(&self) -> Option<chrono::NaiveDateTime> {
        self.packages
            .iter()
            .filter_map(|package| package.summary.terms.newest_crawl)
            .max()
    }
}
