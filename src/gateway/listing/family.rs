//! Wholes and their parts, as far as one caller may know of them.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use super::counts::Count;
use super::query::Access;
use super::tally::VisibleWorks;
use crate::access::{self, Barriers, Caller, View};
use crate::base::clock::Time;
use crate::base::text;
use crate::delivery::Unavailable;
use crate::formats::Record;
use crate::gateway::mirror::{Facets, MirrorEntry};
use crate::gateway::state::Gateway;
use crate::work::{Level, WorkId};
use crate::workers::Blocking;

/// By day and number, as far as the parts state them, and then by year and title.
pub fn order_of_parts(a: &MirrorEntry, b: &MirrorEntry) -> Ordering {
    let place = |entry: &MirrorEntry| (entry.place_in_whole(), entry.facets.year);
    place(a)
        .cmp(&place(b))
        .then_with(|| text::natural_order(&a.sort_key, &b.sort_key))
        .then_with(|| a.id.cmp(&b.id))
}

impl<'m> VisibleWorks<'m> {
    fn knows(self, entry: &MirrorEntry) -> bool {
        entry.is_known_to(self.now, self.caller)
    }

    /// The nearest first.
    pub fn wholes(self, facets: &Facets) -> impl DoubleEndedIterator<Item = &'m Arc<MirrorEntry>> {
        facets
            .wholes
            .iter()
            .filter_map(move |id| self.mirror.get(id))
            .filter(move |whole| self.knows(whole))
    }

    pub fn level_of(self, facets: &Facets) -> Level {
        facets
            .level
            .among_others(self.wholes(facets).next().is_some())
    }

    /// Works that are each other's wholes have none, or all of them would vanish from the list.
    pub fn outermost_whole(self, facets: &Facets) -> Option<&'m Arc<MirrorEntry>> {
        self.wholes(facets)
            .rfind(|whole| self.wholes(&whole.facets).next().is_none())
    }

    /// Its volumes, and theirs in turn, in no order.
    fn parts_of(self, id: &str) -> impl Iterator<Item = &'m Arc<MirrorEntry>> {
        self.mirror
            .parts_of(id)
            .filter(move |part| self.knows(part))
    }

    fn is_right_below(self, part: &MirrorEntry, id: &str) -> bool {
        self.wholes(&part.facets)
            .next()
            .is_some_and(|whole| *whole.id == *id)
    }
}

fn neighbours_among(
    parts: &[Arc<MirrorEntry>],
    entry: &MirrorEntry,
) -> [Option<Arc<MirrorEntry>>; 2] {
    match parts.iter().position(|part| part.id == entry.id) {
        Some(at) => [parts[..at].last().cloned(), parts.get(at + 1).cloned()],
        None => [None, None],
    }
}

/// The works that stand below and beside one work.
#[derive(Default)]
pub struct Family {
    /// At any depth, in order.
    pub parts: Vec<Arc<MirrorEntry>>,
    /// The previous and the next volume or issue.
    pub neighbours: [Option<View>; 2],
}

/// Puts the editions of one day into the order of their year's table of contents.
pub struct EditionOrder<'g> {
    gateway: &'g Gateway,
    blocking: &'g Blocking,
    caller: Caller,
    /// For each whole that has been looked at, the place of each of its parts.
    places: HashMap<WorkId, HashMap<WorkId, usize>>,
}

impl EditionOrder<'_> {
    /// `editions` are those of one day. Any that the year does not list stay behind the others.
    pub fn sort(&mut self, editions: &mut [Arc<MirrorEntry>]) -> Result<(), Unavailable> {
        let [first, _, ..] = editions else {
            return Ok(());
        };
        let nearest = first.facets.wholes.first();
        let Some(whole) = nearest.and_then(|id| self.gateway.mirror().get(id).cloned()) else {
            return Ok(());
        };
        if !self.places.contains_key(&whole.id) {
            let volumes = self.gateway.volumes(self.blocking, &whole, self.caller)?;
            let ids = volumes.iter().map(|volume| volume.id.clone());
            self.places.insert(whole.id.clone(), ids.zip(0..).collect());
        }
        let places = &self.places[&whole.id];
        editions.sort_by_key(|edition| places.get(&edition.id).copied().unwrap_or(usize::MAX));
        Ok(())
    }
}

impl Gateway {
    pub fn edition_order<'g>(&'g self, blocking: &'g Blocking, caller: Caller) -> EditionOrder<'g> {
        EditionOrder {
            gateway: self,
            blocking,
            caller,
            places: HashMap::new(),
        }
    }

    /// `None` if the caller may not know of the work.
    pub fn view_for(
        &self,
        blocking: &Blocking,
        entry: &MirrorEntry,
        caller: Caller,
    ) -> Result<Option<View>, Unavailable> {
        let admission = self.mirror().admit(entry, self.clock.now(), caller);
        admission
            .map(|admission| self.view(blocking, entry, &admission))
            .transpose()
    }

    /// The parts right below a whole: in the order of its table of contents, and after them any that it does not list.
    pub fn volumes(
        &self,
        blocking: &Blocking,
        whole: &MirrorEntry,
        caller: Caller,
    ) -> Result<Vec<Arc<MirrorEntry>>, Unavailable> {
        let Some(view) = self.view_for(blocking, whole, caller)? else {
            return Ok(Vec::new());
        };
        let now = self.clock.now();
        let record = Record::new(&view, &self.config.publisher, &whole.parts);
        let listed = view
            .sections()
            .iter()
            .flat_map(|top| top.all())
            .filter_map(|section| record.held(section));
        let places: HashMap<_, _> = listed.zip(0..).collect();
        let mirror = self.mirror();
        let visible = VisibleWorks {
            mirror: &mirror,
            now,
            caller,
        };
        let mut volumes: Vec<_> = visible
            .parts_of(&whole.id)
            .filter(|part| visible.is_right_below(part, &whole.id))
            .cloned()
            .collect();
        drop(mirror);
        let place = |entry: &MirrorEntry| places.get(&*entry.id).copied().unwrap_or(usize::MAX);
        volumes.sort_by(|a, b| place(a).cmp(&place(b)).then_with(|| order_of_parts(a, b)));
        Ok(volumes)
    }

    /// Whether a caller gets more than the public of this work, or of any below it.
    pub fn gets_more(&self, caller: Caller, id: &str, now: Time) -> bool {
        let mirror = self.mirror();
        let mut works = mirror.get(id).into_iter().chain(mirror.parts_of(id));
        works.any(|work| {
            mirror
                .admit(work, now, caller)
                .is_some_and(|admission| admission.is_privileged())
        })
    }

    /// An issue's neighbours go by the day, across the ends of years.
    fn neighbours(
        &self,
        blocking: &Blocking,
        entry: &MirrorEntry,
        caller: Caller,
    ) -> Result<[Option<Arc<MirrorEntry>>; 2], Unavailable> {
        let now = self.clock.now();
        let mirror = self.mirror();
        let visible = VisibleWorks {
            mirror: &mirror,
            now,
            caller,
        };
        if entry.day.is_some()
            && let Some(whole) = visible.outermost_whole(&entry.facets)
        {
            let days = || visible.parts_of(&whole.id).filter_map(|part| part.day);
            let before = days().filter(|day| Some(*day) < entry.day).max();
            let after = days().filter(|day| Some(*day) > entry.day).min();
            let is_near = |part: &&Arc<MirrorEntry>| {
                part.day.is_some() && [before, entry.day, after].contains(&part.day)
            };
            let mut near: Vec<_> = visible
                .parts_of(&whole.id)
                .filter(is_near)
                .cloned()
                .collect();
            drop(mirror);
            near.sort_by(|a, b| order_of_parts(a, b));
            let mut order = self.edition_order(blocking, caller);
            for editions in near.chunk_by_mut(|a, b| a.day == b.day) {
                order.sort(editions)?;
            }
            return Ok(neighbours_among(&near, entry));
        }
        let Some(whole) = visible.wholes(&entry.facets).next().cloned() else {
            return Ok([None, None]);
        };
        drop(mirror);
        let mut volumes = self.volumes(blocking, &whole, caller)?;
        // An issue whose year the archive lacks stands right below the newspaper, beside the years.
        let is_issue = |part: &MirrorEntry| part.facets.level == Level::Issue;
        volumes.retain(|other| is_issue(other) == is_issue(entry));
        Ok(neighbours_among(&volumes, entry))
    }

    /// What stands between the public and a work. `None` if the caller may not know of the work.
    pub fn barriers_of(&self, id: &str, caller: Caller) -> Option<Barriers> {
        let mirror = self.mirror();
        let entry = mirror.get(id)?;
        entry.content?;
        Some(access::admit(&entry.rule, self.clock.now(), caller)?.barriers())
    }

    /// Whether the caller knows of a part whose access is of another kind than that of its whole.
    pub fn has_parts_of_other_access(&self, whole: &View, caller: Caller) -> bool {
        let own = Access::of(whole.barriers());
        let now = self.clock.now();
        self.mirror().parts_of(whole.id()).any(|part| {
            let admission = part.content.and(access::admit(&part.rule, now, caller));
            admission.is_some_and(|admission| Access::of(admission.barriers()) != own)
        })
    }

    pub fn count_of(&self, parts: &[Arc<MirrorEntry>]) -> Count {
        let mut count = Count::default();
        for part in parts {
            count.add(&Count::of(part.facets.level.among_others(true), 1));
        }
        count
    }

    pub fn family(
        &self,
        blocking: &Blocking,
        entry: &MirrorEntry,
        caller: Caller,
    ) -> Result<Family, Unavailable> {
        let now = self.clock.now();
        let mut parts: Vec<_> = VisibleWorks {
            mirror: &self.mirror(),
            now,
            caller,
        }
        .parts_of(&entry.id)
        .cloned()
        .collect();
        parts.sort_by(|a, b| order_of_parts(a, b));
        let [previous, next] = self.neighbours(blocking, entry, caller)?.map(|neighbour| {
            neighbour.map_or(Ok(None), |neighbour| {
                self.view_for(blocking, &neighbour, caller)
            })
        });
        Ok(Family {
            parts,
            neighbours: [previous?, next?],
        })
    }
}
