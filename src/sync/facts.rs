//! Gathers the facts that a work's rule depends on, from its own packages and from those that bear on it.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::rc::Rc;

use crate::access::{AccessFacts, Policy, Rule, SharedFiles, Whole};
use crate::catalogue::{Direction, PackageRow, Result, Session, SharedFile, WorkEntry};
use crate::formats::LinkedWorks;
use crate::work::Runs;

/// What the catalogue holds under one ID.
pub struct WorkPackages {
    pub entry: WorkEntry,
    /// The first is the one to publish.
    pub packages: Vec<PackageRow>,
    /// The blocked ID that the work had before, if it has yet to take over that block.
    pub predecessor: Option<String>,
}

/// It remembers what it has looked up, so it must not outlive the dirty marks that were read before it began.
pub struct FactFinder<'a> {
    pub session: &'a mut Session,
    policy: &'a Policy,
    has_blocks: bool,
    other_works: HashMap<String, Rc<WorkPackages>>,
    /// The facts of works that share files, by the location of the package that does.
    sharers: HashMap<String, Rc<AccessFacts>>,
}

impl WorkPackages {
    fn is_taken_down(&self) -> bool {
        self.entry.facts.taken_down || self.predecessor.is_some()
    }

    fn facts(&self) -> AccessFacts {
        AccessFacts::of(self.packages.iter().map(|package| &package.summary.terms))
    }
}

impl<'a> FactFinder<'a> {
    pub fn new(session: &'a mut Session, policy: &'a Policy) -> Result<Self> {
        Ok(Self {
            has_blocks: session.has_blocks()?,
            session,
            policy,
            other_works: HashMap::new(),
            sharers: HashMap::new(),
        })
    }

    pub fn work_packages(&mut self, id: &str) -> Result<WorkPackages> {
        let entry = self.session.entry(id)?.unwrap_or_else(|| WorkEntry { id: id.into(), ..WorkEntry::default() });
        let packages = self.session.packages_of(id)?;
        let may_inherit = self.has_blocks && !entry.facts.taken_down;
        let predecessor = if may_inherit { self.session.blocked_predecessor(&entry, &packages)? } else { None };
        Ok(WorkPackages { entry, packages, predecessor })
    }

    /// For a whole or a sharer, which many works may ask about.
    fn other_work(&mut self, id: &str) -> Result<Rc<WorkPackages>> {
        if !self.other_works.contains_key(id) {
            let work_packages = self.work_packages(id)?;
            self.other_works.insert(id.into(), work_packages.into());
        }
        Ok(self.other_works[id].clone())
    }

    pub fn facts(&mut self, work_packages: &WorkPackages) -> Result<AccessFacts> {
        let mut facts = self.without_sharers(work_packages, work_packages.facts())?;
        if let Some(published) = work_packages.packages.first() {
            facts.shared = self.shared_files(published)?;
        }
        Ok(facts)
    }

    fn without_sharers(&mut self, work_packages: &WorkPackages, mut facts: AccessFacts) -> Result<AccessFacts> {
        facts.taken_down = work_packages.is_taken_down();
        self.add_wholes(work_packages, &mut facts)?;
        let is_recent = |facts: &AccessFacts| Rule::new(facts, self.policy).is_recent();
        if let Some(terms) = work_packages.packages.first().map(|package| &package.summary.terms)
            && let Some(site) = terms.site.as_ref().filter(|_| is_recent(&facts))
        {
            let rivals = self.session.rivals(site, &work_packages.entry.id)?;
            let mut rivals = rivals.iter().map(|rival| &rival.summary.terms);
            facts.superseded =
                rivals.any(|rival| rival.newest_crawl > terms.newest_crawl && is_recent(&AccessFacts::of([rival])));
        }
        Ok(facts)
    }

    fn add_wholes(&mut self, work_packages: &WorkPackages, facts: &mut AccessFacts) -> Result<()> {
        let mut seen = HashSet::from([work_packages.entry.id.clone()]);
        let mut waiting: VecDeque<Option<Rc<WorkPackages>>> = [None].into();
        while let Some(above) = waiting.pop_front() {
            let volume = above.as_deref().unwrap_or(work_packages);
            let names: HashSet<_> = volume.packages.iter().flat_map(PackageRow::names).collect();
            for id in self
                .session
                .linked(&volume.packages, Direction::ToWhole)?
                .into_iter()
                .filter(|id| seen.insert(id.clone()))
            {
                let whole = self.other_work(&id)?;
                if whole.is_taken_down() {
                    facts.blocked_wholes.insert(id.clone());
                }
                let about_volume =
                    whole.facts().narrowed(|scope| scope.volumes.iter().any(|name| names.contains(name)));
                facts.wholes.push(Whole { id, packages: about_volume.packages });
                waiting.push_back(Some(whole));
            }
        }
        // A block outlives the whole's package, unless the whole lives on under another ID.
        for id in work_packages.entry.facts.blocked_wholes.iter().filter(|_| facts.wholes.is_empty()) {
            let whole = self.other_work(id)?;
            if whole.is_taken_down() && whole.packages.is_empty() {
                facts.blocked_wholes.insert(id.clone());
            }
        }
        Ok(())
    }

    /// The facts of another work, with the parts as they lie in the package at `location`.
    fn sharer(&mut self, id: &str, location: &str) -> Result<Rc<AccessFacts>> {
        if !self.sharers.contains_key(location) {
            let work_packages = self.other_work(id)?;
            let (listing, others): (Vec<_>, Vec<_>) =
                work_packages.packages.iter().partition(|package| package.location == location);
            let facts = AccessFacts::of(listing.into_iter().chain(others).map(|package| &package.summary.terms));
            let facts = self.without_sharers(&work_packages, facts)?;
            self.sharers.insert(location.into(), facts.into());
        }
        Ok(self.sharers[location].clone())
    }

    fn shared_files(&mut self, package: &PackageRow) -> Result<Vec<SharedFiles>> {
        let mut shared: Vec<SharedFiles> = Vec::new();
        for files in self.session.shared_files(package)?.chunk_by(|a, b| a.other_location == b.other_location) {
            let other = self.sharer(&files[0].other_id, &files[0].other_location)?;
            let scopes =
                || other.packages.iter().flat_map(|package| &package.scoped).filter_map(|group| group.reach.scope());
            // Files that lie in the same parts of the other work have the same facts.
            let mut alike: BTreeMap<Vec<bool>, Vec<&SharedFile>> = BTreeMap::new();
            for file in files {
                alike
                    .entry(scopes().map(|scope| scope.files.contains(file.other_index)).collect())
                    .or_default()
                    .push(file);
            }
            for files in alike.into_values() {
                let facts = AccessFacts::clone(&other).narrowed(|scope| scope.files.contains(files[0].other_index));
                let indexes = files.iter().map(|file| file.own_index).collect();
                match shared.iter_mut().find(|known| known.facts == facts) {
                    Some(known) => known.files = Runs::union([&known.files, &indexes]),
                    None => shared.push(SharedFiles { files: indexes, id: files[0].other_id.clone(), facts }),
                }
            }
        }
        Ok(shared)
    }

    /// The works that a package's mptrs mean.
    pub fn parts(&mut self, package: &PackageRow) -> Result<LinkedWorks> {
        let mut parts = LinkedWorks::new();
        for name in &package.summary.targets {
            if let Some(id) = self.session.public_work(name)?.filter(|id| *id != package.work_id) {
                parts.insert(name.clone(), Some(id));
                continue;
            }
            for id in self.session.named(&package.location, name)?.into_iter().filter(|id| *id != package.work_id) {
                if !self.session.is_public(&id)? {
                    parts.insert(name.clone(), None);
                }
            }
        }
        Ok(parts)
    }
}
