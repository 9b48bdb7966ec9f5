//! Every work's rule and headers, in memory, so that deciding on a request needs no database.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use crate::access::{self, Admission, Caller, Policy, Rule};
use crate::catalogue::{Entry, Grant, Stored};
use crate::clock::Time;
use crate::formats::{Format, Parts};
use crate::work::{Kind, id};

const FORMATS: usize = Format::COUNT;

#[derive(PartialEq, Eq, Hash)]
pub struct Sets {
    pub current: Vec<String>,
    pub former: Vec<String>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Facets {
    pub year: Option<i32>,
    pub languages: Vec<String>,
    pub kinds: Vec<Kind>,
}

pub struct Listing {
    pub id: Arc<str>,
    pub number: usize,
    /// Read from the statements under this process's settings, whatever they were at the last sync.
    pub rule: Arc<Rule>,
    pub content: u64,
    pub unreadable: bool,
    pub records: [Stored; FORMATS],
    pub sets: Arc<Sets>,
    pub parts: Parts,
    pub sort_key: Box<str>,
    pub facets: Arc<Facets>,
    /// Until when the stored records agree with the rule.
    pub due: Time,
    /// Whether the stored records were rendered under this process's settings.
    pub has_own_settings: bool,
}

impl Listing {
    pub fn admit(&self, now: Time, caller: Caller) -> Option<Admission> {
        access::admit(&self.rule, now, caller).filter(|_| self.content != 0)
    }

    pub fn was_public(&self) -> bool {
        self.records.iter().any(|record| record.exists())
    }
}

/// Turns entries into listings, sharing the parts that many works have in common.
#[derive(Default)]
pub struct Compiler {
    rules: HashSet<Arc<Rule>>,
    sets: HashSet<Arc<Sets>>,
    facets: HashSet<Arc<Facets>>,
    /// The names of the collections, by setSpec.
    pub collections: BTreeMap<String, String>,
}

fn shared<T: Eq + Hash>(known: &mut HashSet<Arc<T>>, value: T) -> Arc<T> {
    known.get(&value).cloned().unwrap_or_else(|| {
        let value = Arc::new(value);
        known.insert(value.clone());
        value
    })
}

impl Compiler {
    fn specs(&mut self, sets: Vec<String>) -> Vec<String> {
        let spec = |set: String| {
            let Some(name) = set.strip_prefix("collection:") else { return set };
            let spec = format!("collection:{}", id::from_text(name));
            self.collections.entry(spec.clone()).or_insert_with(|| name.into());
            spec
        };
        sets.into_iter().map(spec).collect()
    }

    pub fn compile(&mut self, mut entry: Entry, policy: &Policy, settings: u64, now: Time) -> Listing {
        let has_own_settings = entry.settings == settings;
        // Other settings may make another package Recent, and only publishing finds that out.
        entry.case.superseded |= !has_own_settings;
        let sets = Sets { current: self.specs(entry.sets), former: self.specs(entry.former_sets) };
        let mut listing = Listing {
            id: entry.id.into(),
            number: entry.number,
            rule: shared(&mut self.rules, Rule::new(&entry.case, policy)),
            content: entry.content,
            unreadable: entry.unreadable,
            records: std::array::from_fn(|at| entry.records.get(at).copied().unwrap_or_default()),
            sets: shared(&mut self.sets, sets),
            parts: entry.parts,
            sort_key: entry.sort_key.into(),
            facets: shared(
                &mut self.facets,
                Facets { year: entry.year, languages: entry.languages, kinds: entry.kinds },
            ),
            due: Time::MIN,
            has_own_settings,
        };
        let standing = listing.admit(now, Caller::PUBLIC).map(|admission| (admission.barriers(), admission.closures()));
        if !entry.is_stale && standing == entry.published.map(|barriers| (barriers, entry.closures)) {
            listing.due = listing.rule.next_change(now).unwrap_or(Time::MAX);
        }
        listing
    }
}

/// The little of a listing that browsing needs of every work. Side by side, 100,000 are read in a millisecond.
#[derive(Clone)]
pub struct Spine {
    pub rule: Arc<Rule>,
    pub facets: Arc<Facets>,
    /// The first bytes of the sort key.
    pub sort_head: u64,
}

impl Spine {
    fn of(listing: &Listing) -> Option<Self> {
        let sort_head =
            listing.sort_key.bytes().chain([0; 8]).take(8).fold(0, |head, byte| head << 8 | u64::from(byte));
        (listing.content != 0).then(|| Self { rule: listing.rule.clone(), facets: listing.facets.clone(), sort_head })
    }
}

/// A record's place in the order of changes.
#[derive(Clone, Copy)]
struct Change {
    sequence: i64,
    datestamp: Time,
    number: u32,
}

#[derive(Default)]
pub struct Ledger {
    by_id: HashMap<Arc<str>, u32>,
    by_number: Vec<Option<Arc<Listing>>>,
    spines: Vec<Option<Spine>>,
    /// For each format, in order. A change that a later one has replaced stays until the next tidying.
    changes: [Vec<Change>; FORMATS],
    due: BTreeSet<(Time, usize)>,
    grants: HashMap<String, Grant>,
    pub collections: BTreeMap<String, String>,
    /// The responseDate: whatever is not in here yet will have this datestamp or a later one.
    pub horizon: Time,
}

impl Ledger {
    /// `listings` must be all that has changed up to some revision.
    pub fn apply(&mut self, listings: Vec<Arc<Listing>>) {
        let known = self.changes.each_ref().map(Vec::len);
        for listing in listings {
            let number = listing.number;
            if self.by_number.len() <= number {
                self.by_number.resize(number + 1, None);
                self.spines.resize(number + 1, None);
            }
            self.spines[number] = Spine::of(&listing);
            let old = self.by_number[number].replace(listing.clone());
            if let Some(old) = &old {
                self.due.remove(&(old.due, number));
            }
            self.due.extend((listing.due < Time::MAX).then_some((listing.due, number)));
            self.by_id.insert(listing.id.clone(), number as u32);
            for (at, record) in listing.records.iter().enumerate() {
                if record.sequence != old.as_ref().map_or(0, |old| old.records[at].sequence) {
                    self.changes[at].push(Change {
                        sequence: record.sequence,
                        datestamp: record.datestamp,
                        number: number as u32,
                    });
                }
            }
        }
        for (at, changes) in self.changes.iter_mut().enumerate() {
            changes[known[at]..].sort_unstable_by_key(|change| change.sequence);
            if changes.len() > self.by_id.len() * 3 / 2 {
                changes.retain(|change| {
                    self.by_number[change.number as usize]
                        .as_ref()
                        .is_some_and(|listing| listing.records[at].sequence == change.sequence)
                });
            }
        }
    }

    pub fn set_grants(&mut self, grants: Vec<Grant>) {
        self.grants = grants.into_iter().map(|grant| (grant.digest.clone(), grant)).collect();
    }

    /// When the grant with this secret expires, if it is for this work and still good.
    pub fn grant(&self, id: &str, secret: &str, now: Time) -> Option<Time> {
        self.grants
            .get(&access::ticket::grant_digest(secret))
            .filter(|grant| grant.work_id == id && now < grant.expires)
            .map(|grant| grant.expires)
    }

    pub fn get(&self, id: &str) -> Option<&Arc<Listing>> {
        self.numbered(*self.by_id.get(id)? as usize)
    }

    pub fn numbered(&self, number: usize) -> Option<&Arc<Listing>> {
        self.by_number.get(number)?.as_ref()
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<Listing>> {
        self.by_number.iter().flatten()
    }

    /// The works that have a package, by number.
    pub fn spines(&self) -> impl Iterator<Item = (usize, &Spine)> {
        self.spines.iter().enumerate().filter_map(|(number, spine)| Some((number, spine.as_ref()?)))
    }

    /// The works whose stored records no longer agree with their rule.
    pub fn due(&self, now: Time) -> impl Iterator<Item = &Arc<Listing>> {
        self.due.iter().take_while(move |(due, _)| *due <= now).filter_map(|(_, number)| self.numbered(*number))
    }

    /// The records of a format that changed after a sequence number and within two datestamps, oldest change first.
    pub fn changed(&self, format: Format, after: i64, from: Time, until: Time) -> impl Iterator<Item = &Arc<Listing>> {
        let changes = &self.changes[format.position()];
        let start = changes.partition_point(|change| change.sequence <= after || change.datestamp < from);
        changes[start..].iter().take_while(move |change| change.datestamp <= until).filter_map(move |change| {
            self.numbered(change.number as usize)
                .filter(|listing| listing.records[format.position()].sequence == change.sequence)
        })
    }
}
