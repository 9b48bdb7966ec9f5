//! Searching, filtering and counting. Each work passes the caller's access decision before it counts anywhere.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::mirror::{Facets, Mirror, MirrorEntry};
use super::state::Gateway;
use super::text_search::{Progress, Snippet, TextSearch};
use crate::access::{self, Barriers, Caller, View};
use crate::clock::Time;
use crate::index::Depth;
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
    /// The words are sought in the text, and not in the descriptions.
    pub in_text: bool,
    pub access: Option<Access>,
    pub year: Option<i32>,
    pub language: Option<String>,
    pub kind: Option<RepresentationKind>,
    /// From 1.
    pub page: usize,
}

/// A work in a list.
pub struct Listed {
    pub entry: Arc<MirrorEntry>,
    pub view: View,
    pub snippets: Vec<Snippet>,
    /// On how many pages the text has the words, and whether there may be more.
    pub pages: Option<(usize, bool)>,
}

/// One page of works, and how many of all that match each filter would leave.
#[derive(Default)]
pub struct Results {
    pub total: usize,
    pub page: Vec<Listed>,
    /// How many works have the words in their text, if that was searched.
    pub total_in_text: Option<usize>,
    pub progress: Progress,
    /// The search in the text took too long, and ended early.
    pub is_cut_short: bool,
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

/// How well a work has the words that were asked for. The better is the lower.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Text(Reverse<u32>),
    Title,
    Elsewhere,
    Sections,
    None,
}

/// Each work's match, by its number.
#[derive(Default)]
struct Matches(Vec<Match>);

impl Matches {
    fn set(&mut self, number: usize, found: Match) {
        self.0.resize(self.0.len().max(number + 1), Match::None);
        self.0[number] = found;
    }

    fn in_text(search: &TextSearch) -> Self {
        let mut matches = Self::default();
        for (number, found) in &search.hits.works {
            // Positive floats sort as their bits do.
            matches.set(*number, Match::Text(Reverse(found.relevance().to_bits())));
        }
        matches
    }
}

struct Hit {
    found: Match,
    sort_head: u64,
    number: usize,
}

impl Gateway {
    /// In the text, works come by relevance. Otherwise those whose title matches come first, and then it goes by title.
    pub fn browse(&self, turn: &Turn<Search>, query: &Query, caller: Caller) -> Result<Results, Unavailable> {
        self.confirm_mirror_here(turn)?;
        self.read_current(turn, || {
            let (has_words, depth) = (!query.words.is_empty(), if query.in_text { Depth::Pages } else { Depth::Works });
            let searches_text = has_words && self.config.searches_text;
            // Before the search, so that it claims nothing that came too late for it.
            let progress = searches_text.then(|| self.indexing_progress(Some(caller))).unwrap_or_default();
            let text = searches_text.then(|| self.search_text(turn, &query.words, depth, caller)).transpose()?;
            let in_text = text.as_ref().map(Matches::in_text);
            let described =
                (has_words && !query.in_text).then(|| self.matches(turn, &query.words, caller)).transpose()?;
            self.confirm_mirror_here(turn)?;

            let (now, mirror) = (self.clock.now(), self.mirror());
            let (mut results, mut hits) = count(&mirror, query, described.as_ref().or(in_text.as_ref()), now, caller);
            results.total_in_text = in_text.map(|matches| count(&mirror, query, Some(&matches), now, caller).0.total);
            results.is_cut_short = text.as_ref().is_some_and(|text| text.hits.is_cut_short);
            let shown = page_of(&mut hits, query.page, &mirror).iter().filter_map(|hit| mirror.numbered(hit.number));
            let admitted: Vec<_> = shown.filter_map(|entry| Some((entry.clone(), entry.admit(now, caller)?))).collect();
            drop(mirror);
            for (entry, admission) in admitted {
                let view = self.view(turn, &entry, &admission)?;
                results.page.push(self.listed(entry, view, text.as_ref().filter(|_| query.in_text))?);
            }
            Ok(Results { progress, ..results })
        })
    }

    fn listed(&self, entry: Arc<MirrorEntry>, view: View, text: Option<&TextSearch>) -> Result<Listed, Unavailable> {
        let snippets = text.map(|text| self.snippets(text, &entry, &view)).transpose()?.unwrap_or_default();
        let found = text.and_then(|text| text.hits.works.get(&entry.number));
        // Its rule has changed during the search.
        if found.is_some_and(|found| snippets.len() < found.best.len()) {
            return Err(Unavailable::Outdated);
        }
        Ok(Listed { pages: found.map(|found| (found.pages, found.is_capped)), entry, view, snippets })
    }

    fn matches(&self, blocking: &Blocking, words: &str, caller: Caller) -> Result<Matches, Unavailable> {
        let (found, mut matches) = (self.session(blocking)?.search(words)?, Matches::default());
        // The index may have the words of a version whose rule the mirror has yet to hear of.
        self.refresh(blocking)?;
        found.in_description.into_iter().for_each(|number| matches.set(number, Match::Elsewhere));
        found.in_title.into_iter().for_each(|number| matches.set(number, Match::Title));
        let now = self.clock.now();
        for candidate in found.with_sections {
            let Some(entry) = self.mirror().numbered(candidate.number).cloned() else { continue };
            let Some(admission) = entry.admit(now, caller).filter(|admission| admission.passes()) else { continue };
            if admission.opens_everything()
                || candidate.holds_among(self.view(blocking, &entry, &admission)?.sections())
            {
                matches.set(candidate.number, Match::Sections);
            }
        }
        Ok(matches)
    }
}

/// Without `matches`, every work matches.
fn count(mirror: &Mirror, query: &Query, matches: Option<&Matches>, now: Time, caller: Caller) -> (Results, Vec<Hit>) {
    let mut hits = Vec::new();
    // Works share their facets, so they are counted by group first.
    let mut groups: HashMap<(usize, Access), (&Facets, usize)> = HashMap::new();
    for (number, entry) in mirror.browse_entries() {
        let found = matches.map_or(Match::Elsewhere, |matches| matches.0.get(number).copied().unwrap_or(Match::None));
        let Some(admission) = (found != Match::None).then(|| access::admit(&entry.rule, now, caller)).flatten() else {
            continue;
        };
        // The rule may have changed since the words were found.
        if matches!(found, Match::Text(_) | Match::Sections) && !admission.passes() {
            continue;
        }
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
