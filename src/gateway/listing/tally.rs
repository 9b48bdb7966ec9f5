//! Counts, groups and sorts the works that match. Each passes the caller's access decision before it counts anywhere.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use super::counts::{Count, Counts};
use super::query::{Access, ListQuery, Sort};
use crate::access::{self, Caller};
use crate::base::clock::Time;
use crate::gateway::mirror::{BrowseEntry, Facets, Mirror};
use crate::work::WorkNumber;

/// How well a work has the words that were asked for. The better is the lower.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Text(Reverse<u32>),
    Title,
    Elsewhere,
    Sections,
}

/// Each work's match, by its number.
#[derive(Clone, Default)]
pub struct Matches {
    by_number: Vec<Option<Match>>,
    /// That of every work beyond those.
    of_others: Option<Match>,
}

impl Matches {
    pub fn of_all() -> Self {
        Self {
            by_number: Vec::new(),
            of_others: Some(Match::Elsewhere),
        }
    }

    pub fn of(numbers: &[WorkNumber]) -> Self {
        let mut matches = Self::default();
        for &number in numbers {
            matches.set(number, Match::Elsewhere);
        }
        matches
    }

    fn slot(&mut self, number: WorkNumber) -> &mut Option<Match> {
        if self.by_number.len() <= number.index() {
            self.by_number.resize(number.index() + 1, self.of_others);
        }
        &mut self.by_number[number.index()]
    }

    pub fn set(&mut self, number: WorkNumber, found: Match) {
        *self.slot(number) = Some(found);
    }

    pub fn remove(&mut self, number: WorkNumber) {
        *self.slot(number) = None;
    }

    fn at(&self, index: usize) -> Option<Match> {
        self.by_number.get(index).copied().unwrap_or(self.of_others)
    }

    pub fn get(&self, number: WorkNumber) -> Option<Match> {
        self.at(number.index())
    }

    /// Leaves only the works that `other` has too.
    pub fn narrow_to(&mut self, other: &Self) {
        let length = self.by_number.len().max(other.by_number.len());
        self.by_number.resize(length, self.of_others);
        for (index, found) in self.by_number.iter_mut().enumerate() {
            *found = other.at(index).and(*found);
        }
        self.of_others = other.of_others.and(self.of_others);
    }
}

/// An item of the list.
#[derive(Clone, Copy)]
pub struct Hit {
    /// The lower comes first, and then it goes by title.
    rank: (Match, i64),
    sort_head: u64,
    pub number: WorkNumber,
}

/// The works that have the same facets and the same kind of access.
struct Alike<'m> {
    facets: &'m Facets,
    count: usize,
    /// The number of the work that they stand under.
    whole: Option<WorkNumber>,
}

/// All that match.
#[derive(Default)]
pub struct Tally {
    pub counts: Counts,
    pub hits: Vec<Hit>,
    /// The works that match and stand under a whole, by its number.
    pub parts: HashMap<WorkNumber, Vec<WorkNumber>>,
}

/// One caller's look at the mirror.
#[derive(Clone, Copy)]
pub struct VisibleWorks<'m> {
    pub mirror: &'m Mirror,
    pub now: Time,
    pub caller: Caller,
}

impl VisibleWorks<'_> {
    fn rank(
        self,
        query: &ListQuery,
        number: WorkNumber,
        entry: &BrowseEntry,
        found: Match,
    ) -> (Match, i64) {
        match query.sort {
            None if query.whole.is_some() && query.words.is_empty() => (
                found,
                self.mirror
                    .numbered(number)
                    .map_or(0, |entry| entry.place_in_whole()),
            ),
            None => (found, 0),
            Some(Sort::Title) => (Match::Title, 0),
            Some(Sort::Year) => (Match::Title, entry.facets.year.map_or(i64::MAX, i64::from)),
            Some(Sort::Newest) => (Match::Title, -entry.news),
        }
    }

    pub fn tally(self, query: &ListQuery, matches: &Matches) -> Tally {
        let mut tally = Tally::default();
        let mut groups = HashMap::<(usize, Access), Alike>::new();
        // A whole ranks as the best of its parts.
        let mut wholes = HashMap::new();
        for (number, entry) in self.mirror.browse_entries() {
            let Some(found) = matches.get(number) else {
                continue;
            };
            let Some(admission) = access::admit(&entry.rule, self.now, self.caller) else {
                continue;
            };
            // The rule may have changed since the words were found.
            let is_open_enough =
                admission.passes() || !matches!(found, Match::Text(_) | Match::Sections);
            let access = Access::of(admission.barriers());
            if !is_open_enough || !query.allows(&entry.facets, access) {
                continue;
            }
            let alike = groups
                .entry((Arc::as_ptr(&entry.facets).addr(), access))
                .or_insert_with(|| {
                    let whole = query
                        .groups_parts
                        .then(|| self.outermost_whole(&entry.facets))
                        .flatten();
                    Alike {
                        facets: &entry.facets,
                        count: 0,
                        whole: whole.map(|whole| whole.number),
                    }
                });
            alike.count += 1;
            let rank = self.rank(query, number, entry, found);
            match alike.whole {
                None => tally.hits.push(Hit {
                    rank,
                    sort_head: entry.sort_head,
                    number,
                }),
                Some(whole) => {
                    tally.parts.entry(whole).or_default().push(number);
                    wholes
                        .entry(whole)
                        .and_modify(|best| *best = rank.min(*best))
                        .or_insert(rank);
                }
            }
        }
        for ((_, access), alike) in groups {
            let count = Count::of(self.level_of(alike.facets), alike.count);
            tally.counts.add(alike.facets, access, &count);
        }
        if !wholes.is_empty() {
            for hit in tally.hits.iter_mut() {
                hit.rank = wholes
                    .remove(&hit.number)
                    .map_or(hit.rank, |best| best.min(hit.rank));
            }
            let hit = |(number, rank)| {
                Some(Hit {
                    rank,
                    sort_head: self.mirror.browse_entry(number)?.sort_head,
                    number,
                })
            };
            tally.hits.extend(wholes.into_iter().filter_map(hit));
        }
        tally
    }

    /// Sorts no more than the page that was asked for.
    pub fn page_of<'h>(self, hits: &'h mut [Hit], query: &ListQuery) -> &'h [Hit] {
        let whole_key = |hit: &Hit| {
            self.mirror
                .numbered(hit.number)
                .map(|entry| (&entry.sort_key, entry.place_in_whole(), &entry.id))
        };
        let order = |a: &Hit, b: &Hit| {
            (a.rank, a.sort_head)
                .cmp(&(b.rank, b.sort_head))
                .then_with(|| whole_key(a).cmp(&whole_key(b)))
        };
        let start = query
            .page
            .saturating_sub(1)
            .saturating_mul(query.page_size)
            .min(hits.len());
        let end = (start + query.page_size).min(hits.len());
        if end < hits.len() {
            hits.select_nth_unstable_by(end, order);
        }
        if (1..end).contains(&start) {
            hits[..end].select_nth_unstable_by(start, order);
        }
        hits[start..end].sort_unstable_by(order);
        &hits[start..end]
    }
}
