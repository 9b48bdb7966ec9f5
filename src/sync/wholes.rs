//! What the stored links mean for one work: the wholes above it, and the works that its record may point to.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet, VecDeque};
use std::rc::Rc;

use super::ancestry::PointerKeys;
use super::facts::FactFinder;
use super::loose_pointers::WithheldAddresses;
use super::work_packages::WorkPackages;
use crate::access::{self, AccessFacts, Caller, Rule, Whole};
use crate::base::clock::Time;
use crate::catalogue::{LinkTarget, PackageRow, ResolvedPointer, Result};
use crate::formats::{LinkedWorks, NamedWhole};
use crate::work::{Direction, Scope, WorkId};

/// The keys of a whole's pointers that stand for any of these works. A statement on such a div binds the work.
fn keys_of_divs_for<'p>(
    works: &[&'p WorkPackages],
    whole: &WorkPackages,
    pointers: &'p PointerKeys,
) -> HashSet<&'p str> {
    let mut keys: HashSet<_> = works.iter().flat_map(|work| pointers.about(work)).collect();
    let is_pointed_to = |work: &&WorkPackages| {
        work.entry.id != whole.entry.id && pointers.by_volume.contains_key(&work.entry.id)
    };
    let has_answers = !whole
        .packages
        .iter()
        .any(PackageRow::was_read_in_earlier_format);
    // The volume names the whole, but no pointer of the whole leads to it. So any that leads nowhere could be its own.
    if has_answers && !works.iter().any(is_pointed_to) {
        keys.extend(pointers.loose.iter().map(String::as_str));
    }
    keys
}

/// What a record makes of the work that one of its pointers means.
enum PointedWork {
    Public(WorkId),
    /// The pointer's div is left out.
    Withheld,
    /// The pointer is passed on as it is.
    Unknown,
}

impl FactFinder<'_> {
    fn right_above(&mut self, id: &WorkId) -> Result<BTreeSet<WorkId>> {
        if !self.ancestry.right_above.contains_key(id) {
            let wholes = self.session.linked(id, Direction::ToWhole)?;
            self.ancestry.right_above.insert(id.clone(), wholes);
        }
        Ok(self.ancestry.right_above[id].clone())
    }

    /// A work's wholes at any level. `nearest` are those to name first.
    pub(super) fn all_above(&mut self, id: &WorkId, nearest: Vec<WorkId>) -> Result<Vec<WorkId>> {
        let mut waiting = VecDeque::from(nearest);
        waiting.extend(self.right_above(id)?);
        let mut found = Vec::new();
        while let Some(whole) = waiting.pop_front() {
            if whole != *id && !found.contains(&whole) {
                waiting.extend(self.right_above(&whole)?);
                found.push(whole);
            }
        }
        Ok(found)
    }

    /// An issue may point to its year and to its newspaper. The year is the nearer, since it has a whole itself.
    fn wholes_nearest_first(&mut self, work: &WorkPackages) -> Result<Vec<WorkId>> {
        let mut own_order = Vec::new();
        if let Some(published) = work.packages.first() {
            let upward = self
                .session
                .links_of(published)?
                .into_iter()
                .filter(|link| link.direction == Direction::ToWhole);
            own_order.extend(upward.filter_map(|link| Some(link.answer?.work_id()?.to_owned())));
        }
        let mut ranked = Vec::new();
        for whole in self.all_above(&work.entry.id, own_order)? {
            ranked.push((Reverse(self.all_above(&whole, Vec::new())?.len()), whole));
        }
        ranked.sort_by_key(|(depth, _)| *depth);
        Ok(ranked.into_iter().map(|(_, whole)| whole).collect())
    }

    fn pointer_keys(&mut self, whole: &WorkPackages) -> Result<Rc<PointerKeys>> {
        if let Some(known) = self.ancestry.pointers.get(&whole.entry.id) {
            return Ok(known.clone());
        }
        let mut keys = PointerKeys::default();
        for package in &whole.packages {
            for ResolvedPointer {
                pointer, answer, ..
            } in self.session.links_of(package)?
            {
                if let Some(volume) = answer.as_ref().and_then(LinkTarget::work_id) {
                    keys.by_volume
                        .entry(volume.clone())
                        .or_default()
                        .extend_from_slice(pointer.keys());
                    continue;
                }
                keys.loose.extend_from_slice(pointer.keys());
                for name in &pointer.names {
                    keys.by_name
                        .entry(name.clone())
                        .or_default()
                        .extend_from_slice(pointer.keys());
                }
            }
        }
        Ok(self
            .ancestry
            .pointers
            .entry(whole.entry.id.clone())
            .or_insert(keys.into())
            .clone())
    }

    /// Adds what the work's wholes say of it, and their blocks.
    pub(super) fn add_wholes(
        &mut self,
        work: &WorkPackages,
        facts: &mut AccessFacts,
    ) -> Result<()> {
        if !self.has_links {
            return Ok(());
        }
        let ids = self.wholes_nearest_first(work)?;
        let wholes = ids
            .iter()
            .map(|id| self.other_work(id))
            .collect::<Result<Vec<_>>>()?;
        for (id, whole) in ids.into_iter().zip(&wholes) {
            if whole.is_blocked()
                && (!whole.packages.is_empty() || self.session.has_block_marks(&id)?)
            {
                facts.blocked_wholes.insert(id.clone());
            }
            facts.blocked_wholes.extend(whole.takedowns.iter().cloned());
            let pointers = self.pointer_keys(whole)?;
            // What a newspaper says of a year, it says of that year's issues.
            let work_and_wholes: Vec<_> = wholes.iter().map(Rc::as_ref).chain([work]).collect();
            let keys = keys_of_divs_for(&work_and_wholes, whole, &pointers);
            let is_about_volume =
                |scope: &Scope| scope.volumes.iter().any(|key| keys.contains(key.as_str()));
            let packages = whole.facts().narrowed(is_about_volume).packages;
            let decided_rules = whole.decisions.wordings().cloned().collect();
            facts.wholes.push(Whole {
                id,
                packages,
                decided_rules,
                copying: whole.decisions.limit_on_copying(),
            });
        }
        if let Some(rule) = &work.decisions.rule {
            let mut is_replaced = access::replaced_by(rule);
            for whole in &mut facts.wholes {
                whole.replace_statements(&mut is_replaced);
            }
        }
        Ok(())
    }

    /// Those of a work's wholes that the public may know of, the nearest first.
    pub fn public_wholes(&mut self, facts: &AccessFacts, now: Time) -> Result<Vec<NamedWhole>> {
        let mut public = Vec::new();
        for Whole { id, .. } in &facts.wholes {
            if let Some(title) = self.public_title(id, now)? {
                let whole = self.other_work(id)?;
                let stated = whole
                    .packages
                    .first()
                    .and_then(|package| package.summary.record_identifier.clone());
                public.push(NamedWhole {
                    record_identifier: stated.map(|stated| (stated.value, stated.kind)),
                    id: id.clone(),
                    title,
                });
            }
        }
        Ok(public)
    }

    /// It goes by the rule and not by what is published, since the work's turn to be published may come later.
    pub fn public_title(&mut self, id: &WorkId, now: Time) -> Result<Option<String>> {
        if let Some(known) = self.ancestry.public_titles.get(id) {
            return Ok(known.clone());
        }
        let work = self.other_work(id)?;
        let mut title = None;
        if work
            .packages
            .first()
            .is_some_and(|package| package.content.is_some())
        {
            let rule = Rule::new(&self.facts(&work)?, self.policy);
            title = access::admit(&rule, now, Caller::PUBLIC).map(|_| work.title());
        }
        self.ancestry
            .public_titles
            .insert(id.clone(), title.clone());
        Ok(title)
    }

    /// A work that is arriving counts as public already if its rule will make it so. Otherwise the works that point to it
    /// would first be published without it, and harvesters would get a record that is about to change.
    fn is_public(&mut self, id: &WorkId, now: Time) -> Result<bool> {
        if self.session.is_public(id)? {
            return Ok(true);
        }
        let is_arriving = self.other_work(id)?.entry.content.is_none();
        Ok(is_arriving && self.public_title(id, now)?.is_some())
    }

    pub(super) fn is_withheld(&mut self, id: &WorkId, now: Time) -> Result<bool> {
        Ok(self.session.is_withheld(id)? && !self.is_public(id, now)?)
    }

    /// The works that a package's pointers mean. `earlier` is what its last record was made with.
    pub fn parts(
        &mut self,
        package: &PackageRow,
        earlier: &LinkedWorks,
        now: Time,
    ) -> Result<LinkedWorks> {
        let mut parts = LinkedWorks::new();
        if package.was_read_in_earlier_format() {
            for (key, id) in earlier {
                let is_public = id
                    .as_ref()
                    .map_or(Ok(false), |id| self.session.is_public(id))?;
                parts.insert(key.clone(), if is_public { id.clone() } else { None });
            }
        }
        let links = self.session.links_of(package)?;
        let withheld = self.withheld_addresses(package, &links, now)?;
        for link in links {
            let part = match self.pointed_work(package, &link, &withheld, now)? {
                PointedWork::Public(id) => Some(id),
                PointedWork::Withheld => None,
                PointedWork::Unknown => continue,
            };
            for key in link.pointer.keys() {
                parts.insert(key.clone(), part.clone());
            }
        }
        Ok(parts)
    }

    fn pointed_work(
        &mut self,
        package: &PackageRow,
        link: &ResolvedPointer,
        withheld: &WithheldAddresses,
        now: Time,
    ) -> Result<PointedWork> {
        let is_withheld = match link.answer.as_ref().and_then(LinkTarget::work_id) {
            Some(id) if Some(id) == package.work_id.as_ref() => false,
            Some(id) if self.is_public(id, now)? => return Ok(PointedWork::Public(id.clone())),
            Some(id) => self.is_withheld(id, now)?,
            None if link.direction == Direction::ToWhole => false,
            None => {
                withheld.could_include(&link.pointer) || self.may_mean_withheld_volume(link, now)?
            }
        };
        Ok(if is_withheld {
            PointedWork::Withheld
        } else {
            PointedWork::Unknown
        })
    }

    /// A pointer whose name several works have may be meant for one that is withheld, and must not give its title.
    fn may_mean_withheld_volume(&mut self, link: &ResolvedPointer, now: Time) -> Result<bool> {
        if link.answer != Some(LinkTarget::Ambiguous) {
            return Ok(false);
        }
        for name in &link.pointer.names {
            for id in self.session.works_named(name)? {
                if self.is_withheld(&id, now)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether any work below this one is withheld, or may be.
    pub fn withholds_volumes(
        &mut self,
        package: &PackageRow,
        parts: &LinkedWorks,
        now: Time,
    ) -> Result<bool> {
        if package.summary.terms.points_to_withheld_volume(parts) {
            return Ok(true);
        }
        if !self.has_links {
            return Ok(false);
        }
        for volume in self
            .session
            .volumes_below(&BTreeSet::from_iter(package.work_id.clone()))?
        {
            if self.is_withheld(&volume, now)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
