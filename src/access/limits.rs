//! What the statements about one subject demand together. Every statement must allow; in doubt, closed.

use std::collections::{BTreeMap, BTreeSet};

use super::clause::{self, Clause, TimeSpan};
use super::wording::Wording;
use super::{AudienceId, Barriers, Moment, Policy, Until};
use crate::base::clock::Time;
use crate::work::{RightsLanguage, Says};

/// The default limits nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Limits {
    pub blocked: bool,
    pub unclear: bool,
    pub campus: bool,
    /// With their names. A caller must be in each.
    audiences: BTreeMap<AudienceId, String>,
    pub on_demand: bool,
    pub recent: bool,
    /// Another work has a newer crawl.
    pub outdated: bool,
    wall: Option<Until>,
    /// When nobody has access, sorted.
    closed_spans: BTreeSet<TimeSpan>,
    /// The languages that those spans came from.
    languages: BTreeSet<RightsLanguage>,
    /// Further limits, each with the time at which it is over.
    lapsing: Vec<(Time, Limits)>,
}

/// The statements about one subject, read together.
#[derive(Default)]
pub struct CombinedStatements {
    pub limits: Limits,
    /// One of them is a rule, so the subject is not silent.
    pub has_rule: bool,
    /// One of them may be a restriction.
    pub has_doubt: bool,
    /// A label is among them, and nothing that explains it.
    pub has_bare_label: bool,
}

/// The stretches of time that none of `allowed` covers.
fn gaps_between(mut allowed: Vec<TimeSpan>) -> Vec<TimeSpan> {
    allowed.sort_unstable();
    let mut gaps = Vec::new();
    let mut reached = None;
    for TimeSpan { start, end } in allowed {
        if start > reached {
            gaps.push(TimeSpan {
                start: reached,
                end: start,
            });
        }
        if end.is_none() {
            return gaps;
        }
        reached = reached.max(end).max(start);
    }
    gaps.push(TimeSpan {
        start: reached,
        end: None,
    });
    gaps
}

/// Whether a clause says for whom, or until when, something is restricted. PREMIS often allows from the day of ingest.
fn explains_label(clause: &Clause, says: &Says) -> bool {
    match clause {
        Clause::Worded(wording) => *wording != Wording::Free,
        Clause::Allowed(stretch) => {
            stretch.start.is_some() && clause::language_of(says) != RightsLanguage::Premis
        }
        Clause::Lapsing(..) | Clause::Denied(_) => true,
        Clause::Unclear(_) | Clause::Label | Clause::Doubt | Clause::Nothing => false,
    }
}

impl CombinedStatements {
    pub fn of<'a>(statements: impl IntoIterator<Item = &'a Says>, policy: &Policy) -> Self {
        let mut reading = Self::default();
        let mut allowed: BTreeMap<RightsLanguage, Vec<TimeSpan>> = BTreeMap::new();
        let mut has_label = false;
        let mut is_explained = false;
        for says in statements {
            for clause in clause::clauses(says, policy) {
                is_explained |= explains_label(&clause, says);
                let may_open = says.is_rule() || matches!(says, Says::Prose(_));
                reading.has_rule |=
                    may_open && !matches!(clause, Clause::Label | Clause::Doubt | Clause::Nothing);
                match clause {
                    Clause::Label => has_label = true,
                    Clause::Doubt => reading.has_doubt = true,
                    Clause::Allowed(stretch) if matches!(says, Says::Period { .. }) => {
                        allowed
                            .entry(clause::language_of(says))
                            .or_default()
                            .push(stretch);
                    }
                    clause => reading
                        .limits
                        .add(clause, clause::language_of(says), policy),
                }
            }
        }
        for (language, stretches) in allowed {
            reading.limits.close(gaps_between(stretches), language);
        }
        reading.has_bare_label = has_label && !is_explained;
        reading.has_rule |= reading.has_bare_label;
        reading.limits.unclear |= reading.has_bare_label;
        reading
    }
}

impl Limits {
    fn add(&mut self, clause: Clause, language: RightsLanguage, policy: &Policy) {
        match clause {
            Clause::Worded(Wording::Audience(id)) => {
                let name = policy.audiences[id.position()].clone();
                self.audiences.insert(id, name);
            }
            Clause::Worded(Wording::Domain) => self.campus = true,
            Clause::Worded(Wording::Recent) => self.recent = true,
            Clause::Worded(Wording::OnDemand) => self.on_demand = true,
            Clause::Worded(Wording::Blocked) => self.blocked = true,
            Clause::Worded(Wording::Wall(falls)) => {
                self.wall = self.wall.max(Some(
                    falls.map_or(Until::FurtherNotice, |(moment, _)| Until::Date(moment)),
                ));
            }
            Clause::Allowed(stretch) => self.close(gaps_between(vec![stretch]), language),
            Clause::Denied(stretch) => self.close(vec![stretch], language),
            Clause::Lapsing(clause, end) => {
                let mut meanwhile = Self::default();
                meanwhile.add(*clause, language, policy);
                // Which files Recent opens does not change with time.
                self.recent |= meanwhile.recent;
                self.lapsing.push((end, meanwhile));
            }
            Clause::Unclear(_) => self.unclear = true,
            Clause::Worded(Wording::Free) | Clause::Label | Clause::Doubt | Clause::Nothing => {}
        }
    }

    fn close(&mut self, stretches: Vec<TimeSpan>, language: RightsLanguage) {
        if !stretches.is_empty() {
            self.languages.insert(language);
        }
        self.closed_spans.extend(stretches);
    }

    /// Adds the limits of another subject.
    pub fn tighten(&mut self, other: &Self) {
        self.blocked |= other.blocked;
        self.unclear |= other.unclear;
        self.campus |= other.campus;
        self.audiences.extend(other.audiences.clone());
        self.on_demand |= other.on_demand;
        self.recent |= other.recent;
        self.outdated |= other.outdated;
        self.wall = self.wall.max(other.wall);
        self.closed_spans.extend(&other.closed_spans);
        self.languages.extend(&other.languages);
        self.lapsing.extend_from_slice(&other.lapsing);
    }

    /// Of a rule that the settings or the archivist give in words.
    pub fn of_wording(wording: &str, policy: &Policy) -> Self {
        CombinedStatements::of([&Says::Wording(wording.into())], policy).limits
    }

    pub fn of_blocked() -> Self {
        Self {
            blocked: true,
            ..Self::default()
        }
    }

    pub fn of_outdated() -> Self {
        Self {
            outdated: true,
            ..Self::default()
        }
    }

    /// For a file whose date has been held against Recent already.
    pub fn without_recent(mut self) -> Self {
        self.recent = false;
        self.lapsing = self
            .lapsing
            .into_iter()
            .map(|(end, meanwhile)| (end, meanwhile.without_recent()))
            .collect();
        self
    }

    pub fn is_free(&self) -> bool {
        *self == Self::default()
    }

    /// With the lapsing limits that are still in force.
    pub fn at(&self, now: Time) -> std::borrow::Cow<'_, Self> {
        let mut limits = std::borrow::Cow::Borrowed(self);
        for (end, meanwhile) in &self.lapsing {
            if now < *end {
                limits.to_mut().tighten(meanwhile);
            }
        }
        limits
    }

    /// What keeps the public out at `now`, apart from Recent. `None` if nobody may even learn of the subject.
    pub fn barriers(&self, now: Time, campus_before_wall: bool) -> Option<Barriers> {
        let limits = self.at(now);
        if limits.blocked || limits.unclear {
            return None;
        }
        // The spans are sorted by start, so one pass joins those that touch.
        let mut closed_until: Option<Moment> = None;
        for TimeSpan { start, end } in &limits.closed_spans {
            let reached = closed_until.map_or(now, |moment| moment.time);
            if start.is_none_or(|start| start.time <= reached)
                && end.is_none_or(|end| end.time > reached)
            {
                // A span that has begun and never ends withholds its subject.
                let Some(end) = end else {
                    return None;
                };
                closed_until = Some(*end);
            }
        }
        let wall = limits
            .wall
            .filter(|wall| !matches!(wall, Until::Date(moment) if moment.time <= now));
        Some(Barriers {
            campus: limits.campus,
            audiences: limits.audiences.keys().copied().collect(),
            on_demand: limits.on_demand,
            shut: wall.max(closed_until.map(Until::Date)),
            campus_meanwhile: campus_before_wall
                && matches!(wall, Some(Until::Date(_)))
                && closed_until.is_none(),
            outdated: limits.outdated,
            preview: false,
        })
    }

    /// The next time after `now` at which `barriers` may change.
    pub fn next_change(&self, now: Time) -> Option<Time> {
        let wall = if let Some(Until::Date(moment)) = self.wall {
            Some(moment)
        } else {
            None
        };
        let edges = self
            .closed_spans
            .iter()
            .flat_map(|stretch| [stretch.start, stretch.end])
            .chain([wall])
            .flatten();
        let of_lapsing = self
            .lapsing
            .iter()
            .flat_map(|(end, meanwhile)| [Some(*end), meanwhile.next_change(now)]);
        edges
            .map(|moment| moment.time)
            .chain(of_lapsing.flatten())
            .filter(|time| *time > now)
            .min()
    }

    /// In the words of the DLA's profile.
    pub fn name(&self, now: Time) -> String {
        let limits = self.at(now);
        let named = |names: &[(bool, &str)]| {
            names
                .iter()
                .filter(|(applies, _)| *applies)
                .map(|(_, name)| (*name).to_owned())
                .collect::<Vec<_>>()
        };
        let names = [
            named(&[
                (limits.blocked, "Blocked"),
                (limits.unclear, "not understood"),
                (limits.campus, "Domain"),
                (limits.wall.is_some(), "Moving Wall"),
            ]),
            limits.audiences.values().cloned().collect(),
            limits
                .languages
                .iter()
                .map(|language| format!("{language} term"))
                .collect(),
            named(&[(limits.recent, "Recent"), (limits.on_demand, "on Demand")]),
        ]
        .concat();
        if names.is_empty() {
            "Free".into()
        } else {
            names.join(" + ")
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 2025-06-15
    const NOW: Time = 1_750_000_000;

    fn barriers(statements: &[Says]) -> Option<Barriers> {
        CombinedStatements::of(statements, &Policy::default())
            .limits
            .barriers(NOW, false)
    }

    fn state(statements: &[Says]) -> &'static str {
        barriers(statements).map_or("withheld", |barriers| {
            if barriers.is_open() {
                "open"
            } else {
                "restricted"
            }
        })
    }

    fn date(text: &str) -> Option<String> {
        Some(text.to_owned()).filter(|text| !text.is_empty())
    }

    fn term(allows: bool, start: &str, end: &str) -> Says {
        Says::Period {
            language: RightsLanguage::Premis,
            allows,
            start: date(start),
            end: date(end),
        }
    }

    #[test]
    fn premis_terms_open_and_close_within_their_dates() {
        for (statement, expected) in [
            (term(true, "2000", ""), "open"),
            (term(true, "2025-06-15", "2025-06-15"), "open"),
            (term(true, "2025", ""), "restricted"),
            (term(true, "2025", "2025"), "withheld"),
            (term(true, "2000", "2024-12-31"), "withheld"),
            (term(true, "2022-05-31", "2016-12-31"), "withheld"),
            (term(true, "soon", ""), "withheld"),
            (term(false, "1994", "2025"), "restricted"),
            (term(false, "1994", "2024"), "open"),
            (term(false, "1994", ""), "withheld"),
        ] {
            assert_eq!(
                state(std::slice::from_ref(&statement)),
                expected,
                "{statement:?}"
            );
        }
    }

    #[test]
    fn terms_that_touch_open_only_after_the_last() {
        let barriers =
            barriers(&[term(false, "2027", "2030"), term(false, "2020", "2026")]).unwrap();
        assert_eq!(barriers.opens().unwrap().iso(), "2031-01-01");
    }

    #[test]
    fn allowed_periods_add_up_within_one_language_only() {
        let lapsed = term(true, "2000", "2019-12-31");
        let current = term(true, "2020-01-01", "");
        assert_eq!(state(&[lapsed.clone(), current.clone()]), "open");
        assert_eq!(
            barriers(&[lapsed, term(true, "2030-01-01", "")])
                .unwrap()
                .opens()
                .unwrap()
                .iso(),
            "2030-01-01"
        );
        let later = Says::Period {
            language: RightsLanguage::MetsRights,
            allows: true,
            start: date("2090"),
            end: None,
        };
        assert_eq!(state(&[current.clone(), later]), "restricted");
        assert_eq!(
            state(&[
                current,
                Says::Term {
                    allows: true,
                    start: None,
                    end: date("2019")
                }
            ]),
            "withheld"
        );
    }

    #[test]
    fn the_strictest_statement_wins() {
        let worded = |texts: &[&str]| {
            texts
                .iter()
                .map(|text| Says::Wording((*text).into()))
                .collect::<Vec<_>>()
        };
        assert_eq!(state(&worded(&["Free", "Domain"])), "restricted");
        assert_eq!(state(&worded(&["Free", "reading room"])), "withheld");
        let walls = worded(&["Moving Wall 2090-01-01", "Moving Wall 2001-01-01"]);
        assert_eq!(
            barriers(&walls).unwrap().opens().unwrap().iso(),
            "2090-01-01"
        );
        let walls = worded(&["Moving Wall", "Moving Wall 2001-01-01"]);
        assert_eq!(barriers(&walls).unwrap().shut, Some(Until::FurtherNotice));
    }
}
