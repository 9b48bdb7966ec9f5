//! A rule that the archivist has set. It replaces the statements about the entire work that stood then, and no others.

use std::collections::BTreeSet;

use super::facts::PackageFacts;
use super::{AccessFacts, Policy, Whole, clause};
use crate::base::clock::Time;
use crate::base::digest;
use crate::base::finding::{self, Finding};
use crate::base::text;
use crate::work::{DecidedRule, Reach, Says, StatementKey};

/// Is asked about each statement in turn, and says whether a rule replaces it.
type IsReplaced<'a> = &'a mut dyn FnMut(StatementKey) -> bool;

/// Each of a rule's statements counts once, so the same words in a further package are a further statement.
pub fn replaced_by(rule: &DecidedRule) -> impl FnMut(StatementKey) -> bool + use<> {
    let mut left = rule.replaces.clone();
    move |key| {
        let position = left.iter().position(|known| *known == key);
        position
            .map(|position| left.swap_remove(position))
            .is_some()
    }
}

fn key(owner: &str, place: &str, says: &Says) -> StatementKey {
    let says = serde_json::to_vec(says).unwrap_or_default();
    digest::of(&[owner.as_bytes(), place.as_bytes(), &says])
}

fn place_of(reach: &Reach) -> &'static str {
    match reach {
        Reach::Part(_) => "part",
        Reach::UntoldPart => "untold part",
        Reach::Work => "related",
        Reach::WorkForPart => "part that binds the work",
        Reach::SilentWork => "enclosed whole",
    }
}

impl PackageFacts {
    /// Takes out the replaced statements about the work itself.
    pub fn replace_statements(&mut self, is_replaced: IsReplaced) {
        let is_about_work = |reach: &Reach| matches!(reach, Reach::Work | Reach::SilentWork);
        self.replace("work", is_about_work, is_replaced);
        for remark in &mut self.scoped {
            // A later statement of a whole applies beside the rule, whatever the work had said itself.
            if remark.reach == Reach::SilentWork {
                remark.reach = Reach::Work;
            }
        }
    }

    fn replace(
        &mut self,
        owner: &str,
        is_concerned: impl Fn(&Reach) -> bool,
        is_replaced: IsReplaced,
    ) {
        // A rule says who may read. Only `set --copying` takes the place of a denied download.
        let mut is_replaced = |place: &str, says: &Says| {
            *says != Says::NoDownload && is_replaced(key(owner, place, says))
        };
        let own = std::mem::take(&mut self.own);
        let (replaced, kept): (BTreeSet<_>, _) =
            own.into_iter().partition(|says| is_replaced("own", says));
        self.own = kept;
        self.replaced.extend(replaced);
        for remark in self
            .scoped
            .iter_mut()
            .filter(|remark| is_concerned(&remark.reach))
        {
            let place = place_of(&remark.reach);
            remark.says.retain(|says| !is_replaced(place, says));
        }
        self.scoped.retain(|remark| !remark.says.is_empty());
    }
}

impl Whole {
    /// Whatever a whole says, it says to a volume about all of that volume.
    pub fn replace_statements(&mut self, is_replaced: IsReplaced) {
        let owner = format!("whole {}", self.id);
        for package in &mut self.packages {
            package.replace(&owner, |_| true, is_replaced);
        }
        self.decided_rules.retain(|wording| {
            !is_replaced(key(&owner, "decided", &Says::Wording(wording.clone())))
        });
    }
}

/// What has happened to a work since the decisions about it were made. `mets` is the file to name.
pub(super) fn findings(
    facts: &AccessFacts,
    mets: &str,
    policy: &Policy,
    now: Time,
) -> Vec<Finding> {
    let mut causes = Vec::new();
    if let Some(rule) = &facts.decided_rule {
        for package in &facts.packages {
            let related = package
                .scoped
                .iter()
                .filter(|remark| remark.reach == Reach::Work);
            let statements = package
                .own
                .iter()
                .chain(related.flat_map(|remark| &remark.says));
            for says in
                statements.filter(|says| **says != Says::NoDownload && clause::counts(says, policy))
            {
                let says = says.to_string();
                let says = text::shorten(&says, 300);
                causes.push(format!(
                    "{says} has come since the rule {rule:?} was set, and applies beside it"
                ));
            }
        }
        for whole in &facts.wholes {
            let limits = whole.limits(policy);
            if !limits.is_free() {
                let later = limits.name(now);
                causes.push(format!(
                    "its whole {} has become {later} since the rule {rule:?} was set, and that applies beside it",
                    whole.id
                ));
            }
        }
    }
    for inherited in &facts.inherited_rules {
        causes.push(format!(
            "the rule {:?} was set under its former ID {}, so it still closes and opens nothing",
            inherited.wording, inherited.from
        ));
    }
    for part in &facts.blocked_parts.lost {
        causes.push(format!(
            "{part} was blocked and cannot be found any more, so the entire work is withheld"
        ));
    }
    causes
        .iter()
        .map(|cause| finding::DECISION_OUTDATED.at(mets, cause))
        .collect()
}
