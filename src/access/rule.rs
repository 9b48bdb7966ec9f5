//! From all the statements about a work to one rule. Every statement must allow; in doubt, closed.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::wording::{self, Wording};
use super::{Barriers, Moment, Policy, Until, date};
use crate::clock::Time;
use crate::finding::{self, Finding};
use crate::work::{Says, Terms};

/// The facts about a work that its rule depends on, gathered from all its packages.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Case {
    pub statements: Vec<Says>,
    /// One of its packages has no statement of its own.
    pub unstated: bool,
    pub newest_crawl: Option<NaiveDate>,
    /// Another Recent package has a newer crawl of the same site.
    pub superseded: bool,
    /// By `metsgate block`.
    pub taken_down: bool,
}

impl Case {
    /// The first package is the one that is published.
    pub fn of<'a>(packages: impl IntoIterator<Item = &'a Terms>) -> Self {
        let mut case = Self::default();
        for (number, terms) in packages.into_iter().enumerate() {
            case.statements.extend(terms.statements.iter().map(|statement| statement.says.clone()));
            case.unstated |= terms.statements.iter().all(|statement| statement.nested);
            let day = terms.newest_crawl.map(|time| time.date());
            case.newest_crawl =
                if number == 0 { day } else { case.newest_crawl.map(|own| own.max(day.unwrap_or(own))) };
        }
        case
    }
}

/// A stretch of time in which nobody may open the work. `None` is no start, or no end.
type Closure = (Option<Time>, Option<Moment>);

enum Clause {
    Worded(Wording),
    Closed(Vec<Closure>),
    Unclear(String),
}

fn clause(says: &Says, policy: &Policy) -> Clause {
    let zone = policy.timezone;
    let mapped = |text: &str| wording::parse(policy.terms.get(&wording::normalise(text))?, zone);
    let worded = match says {
        Says::Wording(text) => mapped(text).or_else(|| wording::parse(text, zone)),
        Says::Foreign(language) => mapped(language),
        Says::Embargo(text) => {
            let as_wall =
                wording::parse(text, zone).filter(|wording| matches!(wording, Wording::Wall(_) | Wording::Blocked));
            mapped(text).or(as_wall).or_else(|| Some(wording::wall(text, zone)))
        }
        Says::Term { allows, start, end } => {
            let period = |text: &Option<String>| text.as_deref().map(|text| date::parse(text, zone)).transpose();
            return match (period(start), period(end), allows) {
                (Err(cause), _, _) | (_, Err(cause), _) => {
                    Clause::Unclear(format!("has a date that cannot be used: {cause}"))
                }
                (Ok(Some(start)), Ok(Some(end)), _) if start.start > end.end => {
                    Clause::Unclear("ends before it starts".into())
                }
                (Ok(start), Ok(end), false) => {
                    Clause::Closed(vec![(start.map(|period| period.start.time), end.map(|period| period.end))])
                }
                // Of a bare year or month, only what is certainly within the term is open.
                (Ok(start), Ok(end), true) => {
                    let before =
                        start.map(|period| (None, Some(if period.is_vague { period.end } else { period.start })));
                    let after =
                        end.map(|period| (Some(if period.is_vague { period.start } else { period.end }.time), None));
                    Clause::Closed(before.into_iter().chain(after).collect())
                }
            };
        }
    };
    worded.map_or_else(|| Clause::Unclear("is not understood".into()), Clause::Worded)
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rule {
    blocked: bool,
    unclear: bool,
    taken_down: bool,
    campus: bool,
    on_demand: bool,
    wall: Option<Until>,
    closures: Vec<Closure>,
    recent: bool,
    /// Under Recent, the day from which files are open, unless none are.
    pub(super) recent_from: Option<NaiveDate>,
    campus_before_wall: bool,
    pub(super) hidden: bool,
}

impl Rule {
    pub fn new(case: &Case, policy: &Policy) -> Self {
        let (campus_before_wall, hidden) = (policy.campus_before_wall, policy.hide_restricted);
        let mut rule = Self { taken_down: case.taken_down, campus_before_wall, hidden, ..Self::default() };
        let stand_in = (case.unstated || case.statements.is_empty()).then(|| Says::Wording(policy.missing.clone()));
        for says in case.statements.iter().chain(&stand_in) {
            match clause(says, policy) {
                Clause::Worded(Wording::Free) => {}
                Clause::Worded(Wording::Domain) => rule.campus = true,
                Clause::Worded(Wording::Recent) => rule.recent = true,
                Clause::Worded(Wording::OnDemand) => rule.on_demand = true,
                Clause::Worded(Wording::Blocked) => rule.blocked = true,
                Clause::Worded(Wording::Wall(falls)) => {
                    rule.wall =
                        rule.wall.max(Some(falls.map_or(Until::FurtherNotice, |(moment, _)| Until::Date(moment))));
                }
                Clause::Closed(closures) => rule.closures.extend(closures),
                Clause::Unclear(_) => rule.unclear = true,
            }
        }
        rule.closures.sort_unstable();
        rule.recent_from = case.newest_crawl.filter(|_| rule.recent && !case.superseded);
        rule
    }

    /// What keeps the public from the files at `now`. `None` if nobody may even learn of the work.
    pub fn barriers(&self, now: Time) -> Option<Barriers> {
        if self.blocked || self.unclear || self.taken_down {
            return None;
        }
        // Closures are sorted by start, so one pass joins those that touch.
        let mut closed_until: Option<Moment> = None;
        for (start, end) in &self.closures {
            let reached = closed_until.map_or(now, |moment| moment.time);
            if start.is_none_or(|start| start <= reached) && end.is_none_or(|end| end.time > reached) {
                closed_until = Some((*end)?);
            }
        }
        let wall = self.wall.filter(|wall| !matches!(wall, Until::Date(moment) if moment.time <= now));
        Some(Barriers {
            campus: self.campus,
            on_demand: self.on_demand,
            shut: wall.max(closed_until.map(Until::Date)),
            campus_meanwhile: self.campus_before_wall && matches!(wall, Some(Until::Date(_))) && closed_until.is_none(),
            outdated: self.recent && self.recent_from.is_none(),
        })
    }

    /// The next time after `now` at which `barriers` may change.
    pub fn next_change(&self, now: Time) -> Option<Time> {
        let wall = if let Some(Until::Date(moment)) = self.wall { Some(moment.time) } else { None };
        let edges = self.closures.iter().flat_map(|(start, end)| [*start, end.map(|end| end.time)]);
        edges.chain([wall]).flatten().filter(|time| *time > now).min()
    }

    pub fn is_recent(&self) -> bool {
        self.recent
    }

    pub fn is_on_demand(&self) -> bool {
        self.on_demand
    }

    /// In the words of the DLA's profile.
    pub fn name(&self) -> String {
        let parts = [
            (self.blocked, "Blocked"),
            (self.unclear, "not understood"),
            (self.campus, "Domain"),
            (self.wall.is_some(), "Moving Wall"),
            (!self.closures.is_empty(), "PREMIS term"),
            (self.recent, "Recent"),
            (self.on_demand, "on Demand"),
        ];
        let named: Vec<_> = parts.iter().filter(|(applies, _)| *applies).map(|(_, name)| *name).collect();
        if named.is_empty() { "Free".into() } else { named.join(" + ") }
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
        match (self.barriers(now), self.recent_from) {
            (None, _) if self.taken_down => "It was taken down with `metsgate block`.".into(),
            (None, _) if self.blocked => "Its rule is Blocked.".into(),
            (None, _) if self.unclear => "An access statement is empty or not understood.".into(),
            (None, _) => "A PREMIS term closes it with no end.".into(),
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

/// What is wrong with one package's statements under this policy.
pub fn findings(terms: &Terms, policy: &Policy) -> Vec<Finding> {
    let mut found = Vec::new();
    let case = Case::of([terms]);
    for statement in &terms.statements {
        let quote = statement.quote();
        let (kind, cause) = match clause(&statement.says, policy) {
            Clause::Unclear(_) if quote == "\"\"" => {
                (finding::RULE_UNCLEAR, "the access statement \"\" is empty, so the work is withheld".into())
            }
            Clause::Unclear(cause) => (finding::RULE_UNCLEAR, format!("{quote} {cause}, so the work is withheld")),
            Clause::Worded(Wording::Wall(Err(cause))) => {
                (finding::WALL_UNDATED, format!("the wall {quote} stays shut, because {cause}"))
            }
            Clause::Worded(Wording::Wall(Ok((moment, true)))) => {
                (finding::WALL_VAGUE, format!("{quote} names no day, so it opens on {}", moment.iso()))
            }
            Clause::Worded(Wording::Recent) if case.newest_crawl.is_none() => (
                finding::RECENT_UNDATED,
                "the rule is Recent, but there is no dated crawl, so all files are closed".into(),
            ),
            _ => continue,
        };
        found.push(kind.at(&statement.file, cause).on_line(statement.line));
    }
    if case.unstated {
        found.push(
            finding::RULE_MISSING.at(
                &terms.mets,
                format!("there is no access statement, so access.missing applies: {:?}", policy.missing),
            ),
        );
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 2025-06-15
    const NOW: Time = 1_750_000_000;

    fn rule(statements: &[Says]) -> Rule {
        Rule::new(&Case { statements: statements.into(), ..Case::default() }, &Policy::default())
    }

    fn term(allows: bool, start: &str, end: &str) -> Says {
        let date = |text: &str| Some(text.to_owned()).filter(|text| !text.is_empty());
        Says::Term { allows, start: date(start), end: date(end) }
    }

    #[test]
    fn premis_terms_open_and_close_within_their_dates() {
        for (statement, state) in [
            (term(true, "2000", ""), "open"),
            (term(true, "2025-06-15", "2025-06-15"), "open"),
            (term(true, "2025", ""), "restricted"),
            (term(true, "2000", "2024-12-31"), "withheld"),
            (term(true, "2022-05-31", "2016-12-31"), "withheld"),
            (term(true, "soon", ""), "withheld"),
            (term(false, "1994", "2025"), "restricted"),
            (term(false, "1994", "2024"), "open"),
            (term(false, "1994", ""), "withheld"),
        ] {
            assert_eq!(rule(std::slice::from_ref(&statement)).state(NOW), state, "{statement:?}");
        }
    }

    #[test]
    fn terms_that_touch_open_only_after_the_last() {
        let rule = rule(&[term(false, "2027", "2030"), term(false, "2020", "2026")]);
        assert_eq!(rule.barriers(NOW).unwrap().opens().unwrap().iso(), "2031-01-01");
    }

    #[test]
    fn the_strictest_statement_wins() {
        let worded = |texts: &[&str]| rule(&texts.iter().map(|text| Says::Wording((*text).into())).collect::<Vec<_>>());
        assert_eq!(worded(&["Free", "Domain"]).state(NOW), "restricted");
        assert_eq!(worded(&["Free", "reading room"]).state(NOW), "withheld");
        assert_eq!(
            worded(&["Moving Wall 2090-01-01", "Moving Wall 2001-01-01"]).barriers(NOW).unwrap().opens().unwrap().iso(),
            "2090-01-01"
        );
        assert_eq!(
            worded(&["Moving Wall", "Moving Wall 2001-01-01"]).barriers(NOW).unwrap().shut,
            Some(Until::FurtherNotice)
        );
        assert_eq!(worded(&[]).state(NOW), "withheld");
    }
}
