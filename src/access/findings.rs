//! What is wrong with one package's statements under the running settings.

use super::clause::{self, Clause};
use super::facts::PackageFacts;
use super::limits::{CombinedStatements, Limits};
use super::wording::Wording;
use super::{AccessFacts, Policy, Rule, decided};
use crate::base::clock::Time;
use crate::base::finding::{self, Finding};
use crate::base::text;
use crate::work::{Reach, Runs, Says, ScopedStatements, Statement, Terms};

struct Examiner<'a> {
    terms: &'a Terms,
    policy: &'a Policy,
    now: Time,
    is_silent: bool,
    found: Vec<Finding>,
}

pub fn findings(terms: &Terms, policy: &Policy, now: Time) -> Vec<Finding> {
    let package = PackageFacts::of(terms);
    let is_silent = package.verdict(policy).is_silent;
    let mut examiner = Examiner {
        terms,
        policy,
        now,
        is_silent,
        found: Vec::new(),
    };
    examiner.statements(&terms.statements, "the work");
    for group in terms
        .scoped
        .iter()
        .filter(|group| is_silent || group.reach != Reach::SilentWork)
    {
        let is_separate = policy.separates_parts && group.reach.scope().is_some();
        examiner.statements(
            &group.statements,
            if is_separate { "that part" } else { "the work" },
        );
    }
    examiner.parts_that_close_the_work(&package);
    if is_silent {
        let of_collections = policy.missing_in(&terms.folder).join(" + ");
        let cause = if of_collections.is_empty() {
            format!(
                "the work has no access statement, so access.missing applies: {:?}",
                policy.missing
            )
        } else {
            format!(
                "the work has no access statement, so its collection's rule for such packages applies: {of_collections:?}"
            )
        };
        examiner
            .found
            .push(finding::RULE_MISSING.at(&terms.mets, cause));
    }
    examiner.found
}

/// The same without those about statements that a decided rule has replaced, or about their absence.
pub fn findings_beside(
    facts: &AccessFacts,
    terms: &Terms,
    policy: &Policy,
    now: Time,
) -> Vec<Finding> {
    let mut found = findings(terms, policy, now);
    if facts.decided_rule.is_some() {
        let replaced = || facts.packages.iter().flat_map(|package| &package.replaced);
        let still_applies = |says| {
            facts
                .packages
                .iter()
                .any(|package| package.own.contains(says))
        };
        let is_about_replaced = |finding: &Finding| {
            terms.statements.iter().any(|statement| {
                let is_its_place =
                    statement.file == finding.file && Some(statement.line) == finding.line;
                is_its_place
                    && replaced().any(|says| *says == statement.says)
                    && !still_applies(&statement.says)
            })
        };
        let is_about_parts = |finding: &Finding| {
            finding.is(&finding::PARTS_CLOSE_WORK) || finding.is(&finding::PART_UNTOLD)
        };
        found.retain(|finding| {
            is_about_parts(finding)
                || !(finding.is(&finding::RULE_MISSING) || is_about_replaced(finding))
        });
    }
    found
}

/// What decisions, the work's wholes and works with the same files do to it. `mets` is the file to name.
pub fn findings_among_works(
    facts: &AccessFacts,
    mets: &str,
    policy: &Policy,
    now: Time,
) -> Vec<Finding> {
    let mut found = decided::findings(facts, mets, policy, now);
    for (id, files) in &facts.blocked_parts.of_other_works {
        let common = text::count(files.len(), "file");
        let cause =
            format!("it has {common} in common with {id}, where the block of a part closes them");
        found.push(finding::FILE_SHARED.at(mets, cause));
    }
    for pointer in &facts.ambiguous_pointers {
        let cause =
            format!("{pointer:?} could mean several works, so it ties this one to none of them");
        found.push(finding::POINTER_AMBIGUOUS.at(mets, cause));
    }
    if let Some((count, first)) = &facts.loose_pointers {
        let pointers = text::count(*count, "pointer");
        let cause = format!(
            "no work in the archive is found for {pointers} to its volumes; the first is {first:?}"
        );
        found.push(finding::POINTER_LOOSE.at(mets, cause));
    }
    if facts.wholes.is_empty() && facts.shared.is_empty() && facts.blocked_wholes.is_empty() {
        return found;
    }
    let own = Rule::new(
        &AccessFacts {
            packages: facts.packages.clone(),
            decided_rule: facts.decided_rule.clone(),
            ..AccessFacts::default()
        },
        policy,
    )
    .into_limits();
    let is_silent = facts
        .packages
        .iter()
        .any(|package| package.verdict(policy).is_silent);
    // Beside a decided rule, what a whole says is either replaced or has been reported above.
    let wholes = if facts.decided_rule.is_some() {
        &[][..]
    } else {
        &facts.wholes
    };
    for whole in wholes {
        let limits = whole.limits(policy);
        let id = &whole.id;
        if is_silent && adds_to(&Limits::default(), &limits, now) {
            let cause = format!(
                "it has no statement of its own, so that of its whole {id} binds it: {}",
                limits.name(now)
            );
            found.push(finding::WHOLE_BINDS.at(mets, cause));
        } else if adds_to(&own, &limits, now) {
            let cause = format!(
                "its own rule stands, {}, although its whole {id} is {}",
                own.name(now),
                limits.name(now)
            );
            found.push(finding::VOLUME_LAXER.at(mets, cause));
        }
    }
    for id in &facts.blocked_wholes {
        let cause = format!("it is taken down with its whole {id}, until that is unblocked");
        found.push(Finding {
            remedy: format!("To bring it back, run `metsgate unblock {id}`."),
            ..finding::WHOLE_BINDS.at(mets, cause)
        });
    }
    for shared in &facts.shared {
        let (limits, of_single_files) = Rule::demands(shared, policy);
        let common = format!(
            "it has {} in common with {}",
            text::count(shared.files.len(), "file"),
            shared.id
        );
        if adds_to(&own, &limits, now) {
            let closed = if policy.separates_parts {
                "them"
            } else {
                "the entire work, because access.parts is \"whole\""
            };
            let cause = format!("{common}, whose rule {} closes {closed}", limits.name(now));
            found.push(finding::FILE_SHARED.at(mets, cause));
        } else if !of_single_files.is_free() {
            let there = if shared.is_private {
                "never public"
            } else {
                "not of the newest crawl"
            };
            found.push(finding::FILE_SHARED.at(
                mets,
                format!("{common}, where they are {there}, so they are closed"),
            ));
        }
    }
    found
}

/// Whether `more` closes anything at `now` that `limits` leave open.
fn adds_to(limits: &Limits, more: &Limits, now: Time) -> bool {
    let standing = |limits: &Limits| {
        limits
            .barriers(now, false)
            .map(|barriers| (barriers, limits.recent))
    };
    let mut both = limits.clone();
    both.tighten(more);
    standing(&both) != standing(limits)
}

/// A statement, and what it is about unless that is the work.
fn quote(Statement { says, subject, .. }: &Statement) -> String {
    let says = says.to_string();
    let says = text::shorten(&says, 300);
    if subject.is_empty() {
        says.into()
    } else {
        format!("{says} about {subject}")
    }
}

impl Examiner<'_> {
    fn report(&mut self, kind: finding::FindingKind, statement: &Statement, cause: String) {
        self.found
            .push(kind.at(&statement.file, cause).on_line(statement.line));
    }

    /// `closed` names what these statements close.
    fn statements(&mut self, statements: &[Statement], closed: &str) {
        let reading = CombinedStatements::of(
            statements.iter().map(|statement| &statement.says),
            self.policy,
        );
        for statement in statements {
            for clause in clause::clauses(&statement.says, self.policy) {
                if let Some((kind, cause)) = self.fault(statement, clause, &reading, closed) {
                    self.report(kind, statement, cause);
                }
            }
        }
    }

    fn fault(
        &self,
        statement: &Statement,
        clause: Clause,
        reading: &CombinedStatements,
        closed: &str,
    ) -> Option<(finding::FindingKind, String)> {
        let quote = quote(statement);
        Some(match clause {
            Clause::Lapsing(clause, end) if self.now < end => {
                return self.fault(statement, *clause, reading, closed);
            }
            Clause::Unclear(_) if statement.says == Says::Wording(String::new()) => (
                finding::RULE_UNCLEAR,
                format!("the access statement {quote} is empty, so {closed} is withheld"),
            ),
            Clause::Unclear(cause) => (
                finding::RULE_UNCLEAR,
                format!("{quote} {cause}, so {closed} is withheld"),
            ),
            Clause::Label if reading.has_bare_label => (
                finding::RULE_UNCLEAR,
                format!("{quote} has no rule or date beside it, so {closed} is withheld"),
            ),
            Clause::Doubt => {
                let effect = match self.is_silent && !reading.has_rule {
                    true => format!("so access.missing does not open {closed}"),
                    false => "but the access statement stands".into(),
                };
                match statement.says {
                    Says::Unread(_) => (
                        finding::RULE_UNREAD,
                        format!("{quote} is absent or not XML and may restrict access, {effect}"),
                    ),
                    _ => (
                        finding::RULE_DOUBTFUL,
                        format!("{quote} reads like a restriction, {effect}"),
                    ),
                }
            }
            Clause::Worded(Wording::Wall(Err(cause))) => (
                finding::WALL_UNDATED,
                format!("the wall {quote} stays shut, because {cause}"),
            ),
            // A year long past is the usual way to say since when a work is available.
            Clause::Worded(Wording::Wall(Ok((moment, true))))
                if statement.says.is_rule() || self.now < moment.time =>
            {
                (
                    finding::WALL_VAGUE,
                    format!("{quote} names no day, so it opens on {}", moment.iso()),
                )
            }
            Clause::Worded(Wording::Recent) if self.terms.newest_crawl.is_none() => (
                finding::RECENT_UNDATED,
                "the rule is Recent, but there is no dated crawl, so all files are closed".into(),
            ),
            _ => return None,
        })
    }

    /// Parts that are more closed than the work's own rule, and close all of it.
    fn parts_that_close_the_work(&mut self, package: &PackageFacts) {
        let verdict = package.verdict(self.policy);
        // The verdict has the parts in the order of the scoped statements.
        let parts = self
            .terms
            .scoped
            .iter()
            .filter(|group| matches!(group.reach, Reach::Part(_) | Reach::UntoldPart));
        let closing = parts
            .zip(&verdict.parts)
            .filter(|(_, (limits, _))| adds_to(&verdict.limits, limits, self.now));
        let (told, untold): (Vec<&ScopedStatements>, _) = closing
            .map(|(group, _)| group)
            .partition(|group| group.reach.scope().is_some());
        for statement in untold
            .into_iter()
            .flat_map(|group: &ScopedStatements| &group.statements)
        {
            let cause = format!(
                "{} closes the entire work, because the pages and files of that part cannot be told",
                quote(statement)
            );
            self.report(finding::PART_UNTOLD, statement, cause);
        }
        if !self.policy.separates_parts {
            self.closed_by_setting(&told);
        }
    }

    fn closed_by_setting(&mut self, closing: &[&ScopedStatements]) {
        let Some(first) = closing.first().and_then(|group| group.statements.first()) else {
            return;
        };
        let scopes: Vec<_> = closing
            .iter()
            .filter_map(|group| group.reach.scope())
            .collect();
        let pages = Runs::union(scopes.iter().map(|scope| &scope.pages)).len();
        let files = Runs::union(scopes.iter().map(|scope| &scope.files)).len();
        let cause = format!(
            "restrictions on {pages} of {} and {files} of {} close the entire work, because access.parts is \"whole\"; the first is {}",
            text::count(self.terms.pages, "page"),
            text::count(self.terms.files, "file"),
            quote(first)
        );
        self.report(finding::PARTS_CLOSE_WORK, first, cause);
    }
}
