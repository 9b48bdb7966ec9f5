//! Gathers the facts that a work's rule depends on, from its own packages and from those that bear on it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use super::ancestry::Ancestry;
use super::part_blocks::{self, BlockFinder};
use super::work_packages::WorkPackages;
use crate::access::{
    AccessFacts, BlockedParts, Policy, Rule, SharedFileStatus, SharedFiles, Sharer, SharingRole,
};
use crate::archive::PackageLocation;
use crate::catalogue::{LinkTarget, PackageRow, Result, Session, SharedFile, WorkEntry};
use crate::work::{Decisions, FileIndex, Runs, StatementKey, WorkId};

/// With more sharers than this, a file such as a logo is in all of them. What closes in those at one remove is then
/// not looked up, as that would take time by the cube.
const MOST_SHARERS_FOLLOWED: usize = 200;

/// How far the rules of other works are followed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Depth {
    /// What the works that list the same files say themselves.
    Direct,
    /// Also what they close because of files that they share with third works.
    OneRemove,
}

/// It remembers what it has looked up, so it must not outlive the dirty marks that were read before it began.
pub struct FactFinder<'a> {
    pub session: &'a mut Session,
    pub(super) policy: &'a Policy,
    has_takedowns: bool,
    has_takedown_files: bool,
    has_decisions: bool,
    has_blocked_files: bool,
    pub(super) has_links: bool,
    other_works: HashMap<WorkId, Rc<WorkPackages>>,
    pub(super) ancestry: Ancestry,
    /// Whether each work that has the site of another is Recent.
    recent: HashMap<WorkId, bool>,
    /// The works that share files, by the location of the package that does.
    sharers: HashMap<(PackageLocation, Depth), Rc<Sharer>>,
}

/// Joins the files that have the same facts.
fn add_shared(all: &mut Vec<SharedFiles>, new: SharedFiles) {
    let is_alike = |known: &&mut SharedFiles| {
        known.facts == new.facts
            && known.is_current == new.is_current
            && known.is_private == new.is_private
    };
    match all.iter_mut().find(is_alike) {
        Some(known) => known.files = Runs::union([&known.files, &new.files]),
        None => all.push(new),
    }
}

impl<'a> FactFinder<'a> {
    pub fn new(session: &'a mut Session, policy: &'a Policy) -> Result<Self> {
        Ok(Self {
            has_takedowns: session.has_takedowns()?,
            has_takedown_files: session.has_takedown_files()?,
            has_decisions: session.has_decisions()?,
            has_blocked_files: session.has_blocked_files()?,
            has_links: session.has_links()?,
            session,
            policy,
            other_works: HashMap::new(),
            ancestry: Ancestry::default(),
            recent: HashMap::new(),
            sharers: HashMap::new(),
        })
    }

    pub fn work_packages(&mut self, id: &WorkId) -> Result<WorkPackages> {
        let entry = self.session.entry(id)?.unwrap_or_else(|| WorkEntry {
            id: id.clone(),
            ..WorkEntry::default()
        });
        let packages = self.session.packages_of(id)?;
        let mut work = WorkPackages {
            entry,
            packages,
            predecessors: BTreeSet::new(),
            takedowns: BTreeSet::new(),
            decisions: Decisions::default(),
        };
        if self.has_decisions {
            work.decisions = self
                .session
                .decisions_with_inherited(&work.entry, &work.packages)?;
        }
        if self.has_takedowns {
            work.takedowns = self.session.takedowns_of(&work.entry, &work.packages)?;
            if !work.entry.facts.taken_down {
                work.predecessors = self
                    .session
                    .blocked_predecessors(&work.entry, &work.packages)?;
            }
        }
        Ok(work)
    }

    /// For a whole, a rival or a sharer, which many works may ask about.
    pub(super) fn other_work(&mut self, id: &WorkId) -> Result<Rc<WorkPackages>> {
        if !self.other_works.contains_key(id) {
            let work = self.work_packages(id)?;
            self.other_works.insert(id.clone(), work.into());
        }
        Ok(self.other_works[id].clone())
    }

    pub fn facts(&mut self, work: &WorkPackages) -> Result<AccessFacts> {
        let mut facts = self.without_sharers(work, work.facts())?;
        if let Some(published) = work.packages.first() {
            facts.shared = self.shared_files(published, Depth::OneRemove)?;
            self.add_takedown_files(work, published, &mut facts.shared)?;
            facts.blocked_parts = self.blocked_parts(work, published)?;
            self.add_private_files(work, published, &mut facts.shared)?;
            for link in self.session.links_of(published)? {
                let shown = || link.pointer.shown().to_owned();
                if link.answer == Some(LinkTarget::Ambiguous) {
                    facts.ambiguous_pointers.push(shown());
                } else if link.answer.is_none()
                    && link.is_stated_for_volume()
                    && !published.was_read_in_earlier_format()
                {
                    let (count, _) = facts.loose_pointers.get_or_insert_with(|| (0, shown()));
                    *count += 1;
                }
            }
        }
        Ok(facts)
    }

    /// The statements that a rule would replace if it were set now: the work's own, and those of its wholes.
    pub fn standing_statements(&mut self, work: &WorkPackages) -> Result<Vec<StatementKey>> {
        let mut keys = Vec::new();
        let mut note = |key| {
            keys.push(key);
            false
        };
        let terms = work.packages.iter().map(|package| &package.summary.terms);
        let mut facts =
            AccessFacts::adjusted(terms, |package| package.replace_statements(&mut note));
        self.add_wholes(&work.without_decisions(), &mut facts)?;
        for whole in &mut facts.wholes {
            whole.replace_statements(&mut note);
        }
        keys.sort_unstable();
        Ok(keys)
    }

    /// Returns whether that has changed the work's rule. A package that is only away may come back as it was.
    pub fn forget_lapsed_statements(&mut self, work: &mut WorkPackages) -> Result<bool> {
        if work.decisions.rule.is_none() || work.packages.is_empty() {
            return Ok(false);
        }
        let before = work.decisions.rule.clone();
        let standing = self.standing_statements(work)?;
        work.decisions.forget_lapsed_statements(standing);
        Ok(work.decisions.rule != before)
    }

    /// Where its own blocks lie in this package, and which of its files the blocks of other works close.
    fn blocked_parts(&mut self, work: &WorkPackages, package: &PackageRow) -> Result<BlockedParts> {
        let blocks = &work.decisions.blocks;
        if blocks.is_empty() && !self.has_blocked_files {
            return Ok(BlockedParts::default());
        }
        let Some(content) = self.session.stored_work(package.content)? else {
            return Ok(BlockedParts::default());
        };
        let mut parts = BlockFinder::new(self.session, &content, blocks)?.locate(blocks);
        let indexes = part_blocks::files_by_key(&work.entry.id, package, &content);
        let mut by_work: BTreeMap<WorkId, Vec<FileIndex>> = BTreeMap::new();
        for (key, id) in self.session.blocked_files(indexes.keys().copied())? {
            if id != work.entry.id && !self.has_taken_over_all_blocks(work, &id)? {
                by_work.entry(id).or_default().extend(&indexes[&key]);
            }
        }
        for (id, files) in by_work {
            parts.of_other_works.push((id, files.into_iter().collect()));
        }
        Ok(parts)
    }

    /// A work has the blocks of a former ID as its own. One that is still here, or was blocked further, is another work.
    fn has_taken_over_all_blocks(
        &mut self,
        work: &WorkPackages,
        former_id: &WorkId,
    ) -> Result<bool> {
        let Some(changes) = work.decisions.taken_over.get(former_id) else {
            return Ok(false);
        };
        let former = self.other_work(former_id)?;
        let is_own = |block| work.decisions.blocks.contains(block);
        let has_all =
            *changes == former.decisions.changes || former.decisions.blocks.iter().all(is_own);
        Ok(former.packages.is_empty() && has_all)
    }

    fn without_sharers(
        &mut self,
        work: &WorkPackages,
        mut facts: AccessFacts,
    ) -> Result<AccessFacts> {
        facts.taken_down = work.is_blocked();
        facts.blocked_wholes.clone_from(&work.takedowns);
        self.add_wholes(work, &mut facts)?;
        facts.blocked_wholes.remove(&work.entry.id);
        let has_site = work
            .packages
            .iter()
            .any(|package| package.summary.terms.site.is_some());
        if has_site && Rule::new(&facts, self.policy).is_recent() {
            facts.superseded = self.has_newer_rival(work)?;
        }
        Ok(facts)
    }

    /// Whether another Recent work has one of this one's live URLs, and a newer crawl.
    fn has_newer_rival(&mut self, work: &WorkPackages) -> Result<bool> {
        for id in self.session.works_of_same_sites(&work.packages)? {
            let rival = self.other_work(&id)?;
            if rival.newest_crawl() > work.newest_crawl() && self.is_recent(&rival)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_recent(&mut self, work: &WorkPackages) -> Result<bool> {
        if let Some(known) = self.recent.get(&work.entry.id) {
            return Ok(*known);
        }
        let mut is_recent = self.has_rule_recent(work)?;
        // A decision about the newest crawl must not open an older one.
        if !is_recent && work.decisions.rule.is_some() {
            is_recent = self.has_rule_recent(&work.without_decisions())?;
        }
        self.recent.insert(work.entry.id.clone(), is_recent);
        Ok(is_recent)
    }

    fn has_rule_recent(&mut self, work: &WorkPackages) -> Result<bool> {
        let mut facts = work.facts();
        self.add_wholes(work, &mut facts)?;
        Ok(Rule::new(&facts, self.policy).is_recent())
    }

    /// Another work, with its parts and files as they lie in the package at `location`.
    fn sharer(
        &mut self,
        id: &WorkId,
        location: &PackageLocation,
        depth: Depth,
    ) -> Result<Rc<Sharer>> {
        let key = (location.to_owned(), depth);
        if let Some(known) = self.sharers.get(&key) {
            return Ok(known.clone());
        }
        let work = self.other_work(id)?;
        let mut packages: Vec<_> = work.packages.iter().collect();
        packages.sort_by_key(|package| package.location != *location);
        let facts = work.facts_of(packages.iter().copied());
        let mut facts = self.without_sharers(&work, facts)?;
        let blocked = match packages.first() {
            Some(listing) => self.blocked_parts(&work, listing)?,
            None => BlockedParts::default(),
        };
        // A blocked part that cannot be found may be any of the shared files.
        facts.blocked_parts.lost.clone_from(&blocked.lost);
        let files = packages
            .first()
            .map_or(0, |listing| listing.summary.terms.files);
        let mut sharer = Sharer::new(facts, files, self.policy);
        if let Some(listing) = packages.first() {
            let mut of_thirds = Vec::new();
            if depth == Depth::OneRemove {
                of_thirds = self.shared_files(listing, Depth::Direct)?;
                self.add_takedown_files(&work, listing, &mut of_thirds)?;
                self.add_private_files(&work, listing, &mut of_thirds)?;
            }
            let is_closed_by_thirds = of_thirds
                .iter()
                .any(|third| third.closes_anything(self.policy));
            let has_blocks = !work.decisions.blocks.is_empty();
            let needs_content = sharer.needs_content()
                || has_blocks
                || is_closed_by_thirds
                || !blocked.of_other_works.is_empty()
                || work.entry.withholds_volumes;
            let content = if needs_content {
                self.session.stored_work(listing.content)?
            } else {
                None
            };
            if let Some(content) = &content {
                sharer.look_at(content);
                sharer.pass_on_blocks(content, &blocked);
                if has_blocks && work.packages[0].location == listing.location {
                    sharer.note_blocks(Runs::default());
                } else if has_blocks {
                    sharer.note_blocks(blocked.closed_in(content).files);
                }
                if work.entry.withholds_volumes {
                    sharer.withhold_volume(content);
                }
            }
            sharer.pass_on(of_thirds, content.as_ref(), self.policy);
        }
        Ok(self.sharers.entry(key).or_insert(sharer.into()).clone())
    }

    fn shared_files(&mut self, package: &PackageRow, depth: Depth) -> Result<Vec<SharedFiles>> {
        let Some(own_id) = &package.work_id else {
            return Ok(Vec::new());
        };
        let mut listed = self.session.shared_files(package)?;
        // The others are never public here.
        listed.retain(|file| package.summary.terms.serves(file.own_index));
        let mut shared = Vec::new();
        let by_sharer: Vec<_> = listed
            .chunk_by(|a, b| a.other_location == b.other_location)
            .collect();
        let depth = if by_sharer.len() > MOST_SHARERS_FOLLOWED {
            Depth::Direct
        } else {
            depth
        };
        for files in by_sharer {
            let SharedFile {
                other_id,
                other_location,
                ..
            } = &files[0];
            let sharer = self.sharer(other_id, other_location, depth)?;
            let lister = if sharer.withholds_a_volume()
                && self.all_above(own_id, Vec::new())?.contains(other_id)
            {
                SharingRole::Volume
            } else {
                SharingRole::Other
            };
            let mut alike: BTreeMap<SharedFileStatus, Vec<FileIndex>> = BTreeMap::new();
            for file in files {
                alike
                    .entry(sharer.standing_of(file.other_index, lister))
                    .or_default()
                    .push(file.own_index);
                for third in sharer.passed_on_to(file.other_index) {
                    // The work's own rule may come back by way of the sharer. Only that of a part adds anything.
                    if third.id == *own_id {
                        let own = self.sharer(own_id, &package.location, Depth::Direct)?;
                        if own.demands_everywhere(third, self.policy) {
                            continue;
                        }
                    }
                    let passed_on = SharedFiles {
                        files: Runs::from_iter([file.own_index]),
                        ..third.clone()
                    };
                    add_shared(&mut shared, passed_on);
                }
            }
            for (standing, indexes) in alike {
                let new = SharedFiles {
                    files: indexes.into_iter().collect(),
                    id: other_id.clone(),
                    facts: sharer.facts_for(&standing),
                    is_current: standing.is_current,
                    is_private: standing.is_private,
                };
                add_shared(&mut shared, new);
            }
        }
        Ok(shared)
    }

    /// Adds the files that another package of the same work keeps as never public.
    fn add_private_files(
        &mut self,
        work: &WorkPackages,
        package: &PackageRow,
        shared: &mut Vec<SharedFiles>,
    ) -> Result<()> {
        for other in &work.packages {
            if other.location == package.location {
                continue;
            }
            let mut private = self.session.files_private_in(package, other)?;
            private.retain(|index| package.summary.terms.serves(*index));
            if !private.is_empty() {
                let files = private.into_iter().collect();
                add_shared(shared, SharedFiles::never_public(files, &work.entry.id));
            }
        }
        Ok(())
    }

    /// Adds the files that went down with another work, whether or not that work still lists them.
    fn add_takedown_files(
        &mut self,
        work: &WorkPackages,
        package: &PackageRow,
        shared: &mut Vec<SharedFiles>,
    ) -> Result<()> {
        if !self.has_takedown_files {
            return Ok(());
        }
        let Some(content) = self.session.stored_work(package.content)? else {
            return Ok(());
        };
        let indexes = part_blocks::files_by_key(&work.entry.id, package, &content);
        let mut closed = Vec::new();
        for (digest, id) in self.session.takedown_files(indexes.keys().copied())? {
            closed.extend(indexes[&digest].iter().map(|index| (*index, id.clone())));
        }
        for (index, id) in closed {
            let is_known = shared
                .iter()
                .any(|known| known.facts.is_taken_down() && known.files.contains(index));
            if id != work.entry.id && !is_known {
                let facts = AccessFacts {
                    taken_down: true,
                    ..AccessFacts::default()
                };
                let files = Runs::from_iter([index]);
                add_shared(
                    shared,
                    SharedFiles {
                        files,
                        id,
                        facts,
                        is_current: false,
                        is_private: false,
                    },
                );
            }
        }
        Ok(())
    }
}
