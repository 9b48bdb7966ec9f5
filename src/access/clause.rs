//! What one statement means under the running settings.

use super::wording::{self, Wording};
use super::{AudienceId, Moment, Policy, date, prose};
use crate::base::clock::Time;
use crate::work::{RightsLanguage, Says};

/// A stretch of time. `None` is no start, or no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TimeSpan {
    pub start: Option<Moment>,
    pub end: Option<Moment>,
}

/// One statement, as it is understood under the running settings.
pub enum Clause {
    Worded(Wording),
    /// A restriction that is over at this time.
    Lapsing(Box<Clause>, Time),
    Allowed(TimeSpan),
    Denied(TimeSpan),
    /// With the cause.
    Unclear(String),
    /// It needs a rule or date beside it that explains it.
    Label,
    /// It may be a restriction, so `access.missing` must not open the work.
    Doubt,
    Nothing,
}

fn not_understood() -> Clause {
    Clause::Unclear("is not understood".into())
}

fn period(allows: bool, dates: [&Option<String>; 2], policy: &Policy) -> Clause {
    match dates.map(|text| {
        text.as_deref()
            .map(|text| date::parse(text, policy.timezone))
            .transpose()
    }) {
        [Err(cause), _] | [_, Err(cause)] => {
            Clause::Unclear(format!("has a date that cannot be used: {cause}"))
        }
        [Ok(Some(start)), Ok(Some(end))] if start.start > end.end => {
            Clause::Unclear("ends before it starts".into())
        }
        // Of a bare year or month, only what is certainly within the term is open.
        [Ok(start), Ok(end)] if allows => Clause::Allowed(TimeSpan {
            start: start.map(|period| {
                if period.is_vague {
                    period.end
                } else {
                    period.start
                }
            }),
            end: end.map(|period| {
                if period.is_vague {
                    period.start
                } else {
                    period.end
                }
            }),
        }),
        [Ok(start), Ok(end)] => Clause::Denied(TimeSpan {
            start: start.map(|period| period.start),
            end: end.map(|period| period.end),
        }),
    }
}

impl Policy {
    /// One of the gateway's own rules or the name of an audience, leaving aside `[access.terms]`.
    pub fn rule_named(&self, text: &str) -> Option<Wording> {
        wording::parse(text, self.timezone).or_else(|| {
            let name = wording::normalise(text);
            let mut audiences = AudienceId::all().zip(&self.audiences);
            let (id, _) = audiences.find(|(_, known)| wording::normalise(known) == name)?;
            Some(Wording::Audience(id))
        })
    }

    fn mapped(&self, text: &str) -> Option<Wording> {
        self.rule_named(self.terms.get(&wording::normalise(text))?)
    }

    fn understood(&self, text: &str) -> Option<Wording> {
        self.mapped(text).or_else(|| self.rule_named(text))
    }
}

/// Either of the two may be understood, but Free does not outweigh one that reads like a restriction.
fn coded(text: &str, code: &str, policy: &Policy) -> Vec<Clause> {
    let both = [text, code].map(|text| (text, policy.understood(text)));
    let known: Vec<_> = both.iter().filter_map(|(_, wording)| *wording).collect();
    let is_contradicted = known == [Wording::Free]
        && both
            .iter()
            .any(|(text, wording)| wording.is_none() && prose::reads_like_restriction(text));
    match known[..] {
        [] if Says::is_label(code) => vec![Clause::Label],
        [] => vec![not_understood()],
        _ if is_contradicted => vec![not_understood()],
        _ => known.into_iter().map(Clause::Worded).collect(),
    }
}

fn free_text(text: &str, policy: &Policy) -> Clause {
    match policy.understood(text) {
        Some(Wording::Free) => Clause::Nothing,
        Some(Wording::Wall(Err(_))) => Clause::Doubt,
        Some(wording) => Clause::Worded(wording),
        None if prose::reads_like_restriction(text) => Clause::Doubt,
        None => Clause::Nothing,
    }
}

pub fn clauses(says: &Says, policy: &Policy) -> Vec<Clause> {
    let worded = |wording: Option<Wording>| wording.map_or_else(not_understood, Clause::Worded);
    let closing = |language: &str| {
        policy
            .mapped(language)
            .filter(|wording| *wording != Wording::Free)
    };
    vec![match says {
        Says::Wording(text) => worded(policy.understood(text)),
        Says::Coded { text, code } => return coded(text, code, policy),
        Says::Label(text) => policy.mapped(text).map_or(Clause::Label, Clause::Worded),
        Says::Foreign(language) => worded(policy.mapped(language)),
        Says::Denial(language) => worded(closing(language)),
        Says::Namespace(language) => closing(language).map_or(Clause::Nothing, Clause::Worded),
        Says::Embargo(text) => {
            let as_wall = wording::parse(text, policy.timezone)
                .filter(|wording| matches!(wording, Wording::Wall(_) | Wording::Blocked));
            Clause::Worded(
                policy
                    .mapped(text)
                    .or(as_wall)
                    .unwrap_or_else(|| wording::wall(text, policy.timezone)),
            )
        }
        Says::Available(text) => Clause::Worded(
            policy
                .mapped(text)
                .unwrap_or_else(|| wording::wall(text, policy.timezone)),
        ),
        Says::Period {
            allows, start, end, ..
        }
        | Says::Term { allows, start, end } => period(*allows, [start, end], policy),
        Says::Restriction { wording, end } => {
            let clause = worded(policy.understood(wording));
            match date::parse(end, policy.timezone) {
                Ok(period) => Clause::Lapsing(clause.into(), period.end.time),
                Err(_) => clause,
            }
        }
        Says::Prose(text) => free_text(text, policy),
        Says::Unread(_) => Clause::Doubt,
        Says::NoDownload => Clause::Nothing,
    }]
}

/// The language whose name a rule takes from a period.
pub fn language_of(says: &Says) -> RightsLanguage {
    if let Says::Period { language, .. } = says {
        *language
    } else {
        RightsLanguage::Premis
    }
}

/// Whether a statement has any bearing on access. Most free text has none.
pub fn counts(says: &Says, policy: &Policy) -> bool {
    *says == Says::NoDownload || !matches!(clauses(says, policy)[..], [Clause::Nothing])
}

/// Whether two wordings mean the same, as "frei" and "Free" do.
pub fn is_same_rule(one: &str, other: &str, policy: &Policy) -> bool {
    policy.understood(one) == policy.understood(other)
}

/// Why the archivist cannot set this wording as a rule, if they cannot.
pub fn fault_of_rule(text: &str, policy: &Policy) -> Option<&'static str> {
    match policy.understood(text) {
        None => Some("it is not understood"),
        Some(Wording::Wall(Err(cause))) => Some(cause),
        Some(_) => None,
    }
}
