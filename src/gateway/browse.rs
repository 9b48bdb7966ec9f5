//! Searching, filtering and counting. Each work passes the caller's access decision before it counts anywhere.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::mirror::Facets;
use super::{Gateway, MirrorEntry};
use crate::access::{self, Admission, Barriers, Caller};
use crate::catalogue::search::Field;
use crate::clock::Time;
use crate::effort::{Effort, Lane, Trouble};
use crate::work::RepresentationKind;

pub const PAGE: usize = 24;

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

#[derive(Default)]
pub struct Results {
    pub total: usize,
    pub page: Vec<(Arc<MirrorEntry>, Admission)>,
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

impl Gateway {
    /// Works whose title matches come first, and otherwise the order is by title.
    pub fn browse(&self, query: &Query, now: Time, caller: Caller, effort: &Effort) -> Result<Results, Trouble> {
        effort.heavy(Lane::Search, None)?;
        // 0 is no match, 1 a match, 2 a match in the title.
        let mut ranks: Option<Vec<u8>> = None;
        if !query.words.is_empty() {
            let (mut session, ranks) = (self.catalogue.session()?, ranks.insert(Vec::new()));
            for field in [Field::Anywhere, Field::Title] {
                for number in session.search(field, &query.words)? {
                    ranks.resize(ranks.len().max(number + 1), 0);
                    ranks[number] += 1;
                }
            }
            drop(session);
            // The index may have the words of a version whose rule the mirror has yet to hear of.
            self.refresh()?;
        }
        let mirror = self.mirror();
        let mut hits = Vec::new();
        // Works share their facets, so they are counted by group first.
        let mut groups: HashMap<(usize, Access), (&Facets, usize)> = HashMap::new();
        for (number, browsed) in mirror.browse_entries() {
            let rank = ranks.as_ref().map_or(1, |ranks| ranks.get(number).copied().unwrap_or(0));
            let Some(admission) = (rank > 0).then(|| access::admit(&browsed.rule, now, caller)).flatten() else {
                continue;
            };
            let access = Access::of(admission.barriers());
            if query.allows(&browsed.facets, access) {
                groups.entry((Arc::as_ptr(&browsed.facets).addr(), access)).or_insert((&browsed.facets, 0)).1 += 1;
                hits.push(((rank < 2, browsed.sort_head), number));
            }
        }
        let mut results = Results { total: hits.len(), ..Results::default() };
        for ((_, access), (facets, count)) in groups {
            *results.access.entry(access).or_default() += count;
            facets.year.iter().for_each(|year| *results.years.entry(*year).or_default() += count);
            facets.languages.iter().for_each(|code| *results.languages.entry(code.clone()).or_default() += count);
            facets.kinds.iter().for_each(|kind| *results.kinds.entry(*kind).or_default() += count);
        }
        type Hit = ((bool, u64), usize);
        let whole_key = |hit: &Hit| mirror.numbered(hit.1).map(|entry| (&entry.sort_key, &entry.id));
        let order = |a: &Hit, b: &Hit| a.0.cmp(&b.0).then_with(|| whole_key(a).cmp(&whole_key(b)));
        let start = query.page.saturating_sub(1).saturating_mul(PAGE).min(hits.len());
        let end = (start + PAGE).min(hits.len());
        if end < hits.len() {
            hits.select_nth_unstable_by(end, order);
        }
        if (1..end).contains(&start) {
            hits[..end].select_nth_unstable_by(start, order);
        }
        hits[start..end].sort_unstable_by(order);
        let entries = hits[start..end].iter().filter_map(|hit| mirror.numbered(hit.1));
        results.page = entries.filter_map(|entry| Some((entry.clone(), entry.admit(now, caller)?))).collect();
        Ok(results)
    }
}
