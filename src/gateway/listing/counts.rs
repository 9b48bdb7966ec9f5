//! How many works match a query, and how many of those each filter would leave.

use std::collections::BTreeMap;

use super::query::Access;
use crate::gateway::mirror::Facets;
use crate::work::{Level, RepresentationKind};

/// A number of works, by what they are.
#[derive(Clone, Default)]
pub struct Count(BTreeMap<Level, usize>);

impl Count {
    pub fn of(level: Level, number: usize) -> Self {
        Self([(level, number)].into())
    }

    pub fn add(&mut self, other: &Self) {
        for (level, number) in other.by_level() {
            *self.0.entry(level).or_default() += number;
        }
    }

    pub fn total(&self) -> usize {
        self.0.values().sum()
    }

    pub fn by_level(&self) -> impl Iterator<Item = (Level, usize)> {
        self.0.iter().map(|(level, number)| (*level, *number))
    }
}

/// The count of all that match, and that for each value of each filter.
#[derive(Default)]
pub struct Counts {
    pub all: Count,
    pub access: BTreeMap<Access, Count>,
    /// By the first year of each work.
    pub years: BTreeMap<i32, usize>,
    pub languages: BTreeMap<String, Count>,
    pub kinds: BTreeMap<RepresentationKind, Count>,
    pub collections: BTreeMap<String, Count>,
}

impl Counts {
    pub fn add(&mut self, facets: &Facets, access: Access, count: &Count) {
        let add_to =
            |counts: &mut BTreeMap<String, Count>, name: &String| match counts.get_mut(name) {
                Some(known) => known.add(count),
                None => drop(counts.insert(name.clone(), count.clone())),
            };
        self.all.add(count);
        self.access.entry(access).or_default().add(count);
        if let Some(year) = facets.year {
            *self.years.entry(year).or_default() += count.total();
        }
        for code in &facets.languages {
            add_to(&mut self.languages, code);
        }
        for kind in &facets.kinds {
            self.kinds.entry(*kind).or_default().add(count);
        }
        for name in &facets.collections {
            add_to(&mut self.collections, name);
        }
    }
}
