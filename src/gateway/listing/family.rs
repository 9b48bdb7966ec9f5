//! Wholes and their parts, as far as one caller may know of them.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::Arc;

use super::tally::VisibleWorks;
use crate::access::{Caller, View};
use crate::base::clock::Time;
use crate::base::text;
use crate::delivery::Unavailable;
use crate::formats::Record;
use crate::gateway::mirror::{Facets, MirrorEntry};
use crate::gateway::state::Gateway;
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

/// The works that stand below and beside one work.
#[derive(Default)]
pub struct Family {
    /// At any depth, in order.
    pub parts: Vec<Arc<MirrorEntry>>,
    /// The previous and the next volume or issue.
    pub neighbours: [Option<View>; 2],
}

impl Gateway {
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
            let on_side = |side| {
                visible
                    .parts_of(&whole.id)
                    .filter(move |part| part.day.is_some() && order_of_parts(part, entry) == side)
            };
            let previous = on_side(Ordering::Less).max_by(|a, b| order_of_parts(a, b));
            return Ok([
                previous.cloned(),
                on_side(Ordering::Greater)
                    .min_by(|a, b| order_of_parts(a, b))
                    .cloned(),
            ]);
        }
        let Some(whole) = visible.wholes(&entry.facets).next().cloned() else {
            return Ok([None, None]);
        };
        drop(mirror);
        let volumes = self.volumes(blocking, &whole, caller)?;
        let Some(at) = volumes.iter().position(|volume| volume.id == entry.id) else {
            return Ok([None, None]);
        };
        Ok([volumes[..at].last().cloned(), volumes.get(at + 1).cloned()])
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
