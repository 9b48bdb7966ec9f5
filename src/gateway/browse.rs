//! Searching, filtering and counting. Each work passes the caller's access decision before it counts anywhere.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::mirror::{Facets, Mirror, MirrorEntry};
use super::state::Gateway;
use crate::access::{self, Barriers, Caller, View};
use crate::catalogue::search::Field;
use crate::clock::Time;
use crate::unavailable::Unavailable;
use crate::work::RepresentationKind;
use crate::workers::{Blocking, Search, Turn};

pub const PAGE: usize = 24;

/// The kinds of access that readers can filter by.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Access {
    Open,
    Campus,
    Embargo,
    Request,
    Earlier,
}

impl Access {
    pub const ALL: [Self; 5] = [Self::Open, Self::Campus, Self::Embargo, Self::Request, Self::Earlier];

    /// The key of its name for readers.
    pub fn message(self) -> &'static str {
        match self {
            Self::Open => "label-open",
            Self::Campus => "label-campus",
            Self::Embargo => "label-embargo",
            Self::Request => "label-request",
            Self::Earlier => "label-earlier",
        }
    }

    /// Its word in URLs.
    pub fn word(self) -> &'static str {
        self.message().rsplit('-').next().unwrap_or_default()
    }

    pub fn of(barriers: Barriers) -> Self {
        match barriers {
            Barriers { outdated: true, .. } => Self::Earlier,
            Barriers { shut: Some(_), .. } => Self::Embargo,
            Barriers { on_demand: true, .. } => Self::Request,
            Barriers { campus: true, .. } => Self::Campus,
            _ => Self::Open,
        }
    }
}

/// What a reader searches and filters for.
#[derive(Clone, Default)]
pub struct Query {
    pub words: String,
    pub access: Option<Access>,
    pub year: Option<i32>,
    pub language: Option<String>,
    pub kind: Option<RepresentationKind>,
    /// From 1.
    pub page: usize,
}

/// One page of works, and how many of all that match each filter would leave.
#[derive(Default)]
pub struct Results {
    pub total: usize,
    pub page: Vec<(Arc<MirrorEntry>, View)>,
    pub access: BTreeMap<Access, usize>,
    pub years: BTreeMap<i32, usize>,
    pub languages: BTreeMap<String, usize>,
    pub kinds: BTreeMap<RepresentationKind, usize>,
}

impl Query {
    fn allows(&self, facets: &Facets, access: Access) -> bool {
        self.access.is_none_or(|wanted| wanted == access)
            && self.year.is_none_or(|year| facets.year == Some(year))
            && self.language.as_ref().is_none_or(|language| facets.languages.contains(language))
            && self.kind.is_none_or(|kind| facets.kinds.contains(&kind))
    }
}

/// Where a work has the words that were asked for. The better comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Title,
    Elsewhere,
    None,
}

struct Hit {
    found: Match,
    sort_head: u64,
    number: usize,
}

impl Gateway {
    /// Works whose title matches come first, and otherwise the order is by title.
    pub fn browse(&self, turn: &Turn<Search>, query: &Query, caller: Caller) -> Result<Results, Unavailable> {
        self.confirm_mirror_here(turn)?;
        self.read_current(turn, || {
            let matches = (!query.words.is_empty()).then(|| self.matches(turn, &query.words)).transpose()?;
            let (now, mirror) = (self.clock.now(), self.mirror());
            let (mut results, mut hits) = count(&mirror, query, matches.as_deref(), now, caller);
            let shown = page_of(&mut hits, query.page, &mirror).iter().filter_map(|hit| mirror.numbered(hit.number));
            let admitted: Vec<_> = shown.filter_map(|entry| Some((entry.clone(), entry.admit(now, caller)?))).collect();
            drop(mirror);
            for (entry, admission) in admitted {
                let view = self.view(turn, &entry, &admission)?;
                results.page.push((entry, view));
            }
            Ok(results)
        })
    }

    /// By the works' numbers.
    fn matches(&self, blocking: &Blocking, words: &str) -> Result<Vec<Match>, Unavailable> {
        let (mut session, mut matches) = (self.session(blocking)?, Vec::new());
        for (field, found) in [(Field::Anywhere, Match::Elsewhere), (Field::Title, Match::Title)] {
            for number in session.search(field, words)? {
                matches.resize(matches.len().max(number + 1), Match::None);
                matches[number] = found;
            }
        }
        drop(session);
        // The index may have the words of a version whose rule the mirror has yet to hear of.
        self.refresh(blocking)?;
        Ok(matches)
    }
}

/// Without `matches`, every work matches.
fn count(mirror: &Mirror, query: &Query, matches: Option<&[Match]>, now: Time, caller: Caller) -> (Results, Vec<Hit>) {
    let mut hits = Vec::new();
    // Works share their facets, so they are counted by group first.
    let mut groups: HashMap<(usize, Access), (&Facets, usize)> = HashMap::new();
    for (number, entry) in mirror.browse_entries() {
        let found = matches.map_or(Match::Elsewhere, |matches| matches.get(number).copied().unwrap_or(Match::None));
        let Some(admission) = (found != Match::None).then(|| access::admit(&entry.rule, now, caller)).flatten() else {
            continue;
        };
        let access = Access::of(admission.barriers());
        if query.allows(&entry.facets, access) {
            groups.entry((Arc::as_ptr(&entry.facets).addr(), access)).or_insert((&entry.facets, 0)).1 += 1;
            hits.push(Hit { found, sort_head: entry.sort_head, number });
        }
    }
    let mut results = Results { total: hits.len(), ..Results::default() };
    for ((_, access), (facets, count)) in groups {
        *results.access.entry(access).or_default() += count;
        facets.year.iter().for_each(|year| *results.years.entry(*year).or_default() += count);
        facets.languages.iter().for_each(|code| *results.languages.entry(code.clone()).or_default() += count);
        facets.kinds.iter().for_each(|kind| *results.kinds.entry(*kind).or_default() += count);
    }
    (results, hits)
}

/// Sorts no more than that page.
fn page_of<'h>(hits: &'h mut [Hit], page: usize, mirror: &Mirror) -> &'h [Hit] {
    let whole_key = |hit: &Hit| mirror.numbered(hit.number).map(|entry| (&entry.sort_key, &entry.id));
    let order = |a: &Hit, b: &Hit| {
        (a.found, a.sort_head).cmp(&(b.found, b.sort_head)).then_with(|| whole_key(a).cmp(&whole_key(b)))
    };
    let start = page.saturating_sub(1).saturating_mul(PAGE).min(hits.len());
    let end = (start + PAGE).min(hits.len());
    if end < hits.len() {
        hits.select_nth_unstable_by(end, order);
    }
    if (1..end).contains(&start) {
        hits[..end].select_nth_unstable_by(start, order);
    }
    hits[start..end].sort_unstable_by(order);
    &hits[start..end]
}
