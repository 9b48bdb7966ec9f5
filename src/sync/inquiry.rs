//! Gathers the facts that a work's rule depends on, from its own packages and from those that bear on it.

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::rc::Rc;

use crate::access::{Case, Policy, Rule, SharedFiles, Whole};
use crate::catalogue::{Direction, Entry, PackageRow, Result, Session, SharedFile};
use crate::formats::Parts;
use crate::work::Runs;

/// What the catalogue holds under one ID.
pub struct Holding {
    pub entry: Entry,
    /// The first is the one to publish.
    pub packages: Vec<PackageRow>,
    /// The blocked ID that the work had before, if it has yet to take over that block.
    pub predecessor: Option<String>,
}

/// It remembers what it has looked up, so it must not outlive the dirty marks that were read before it began.
pub struct Inquiry<'a> {
    pub session: &'a mut Session,
    policy: &'a Policy,
    has_blocks: bool,
    holdings: HashMap<String, Rc<Holding>>,
    /// The cases of works that share files, by the location of the package that does.
    sharers: HashMap<String, Rc<Case>>,
}

impl Holding {
    fn is_taken_down(&self) -> bool {
        self.entry.case.taken_down || self.predecessor.is_some()
    }

    fn case(&self) -> Case {
        Case::of(self.packages.iter().map(|package| &package.summary.terms))
    }
}

impl<'a> Inquiry<'a> {
    pub fn new(session: &'a mut Session, policy: &'a Policy) -> Result<Self> {
        Ok(Self {
            has_blocks: session.has_blocks()?,
            session,
            policy,
            holdings: HashMap::new(),
            sharers: HashMap::new(),
        })
    }

    pub fn holding(&mut self, id: &str) -> Result<Holding> {
        let entry = self.session.entry(id)?.unwrap_or_else(|| Entry { id: id.into(), ..Entry::default() });
        let packages = self.session.packages_of(id)?;
        let may_inherit = self.has_blocks && !entry.case.taken_down;
        let predecessor = if may_inherit { self.session.blocked_predecessor(&entry, &packages)? } else { None };
        Ok(Holding { entry, packages, predecessor })
    }

    /// For a whole or a sharer, which many works may ask about.
    fn other_holding(&mut self, id: &str) -> Result<Rc<Holding>> {
        if !self.holdings.contains_key(id) {
            let holding = self.holding(id)?;
            self.holdings.insert(id.into(), holding.into());
        }
        Ok(self.holdings[id].clone())
    }

    pub fn case(&mut self, holding: &Holding) -> Result<Case> {
        let mut case = self.without_sharers(holding, holding.case())?;
        if let Some(published) = holding.packages.first() {
            case.shared = self.shared_files(published)?;
        }
        Ok(case)
    }

    fn without_sharers(&mut self, holding: &Holding, mut case: Case) -> Result<Case> {
        case.taken_down = holding.is_taken_down();
        self.add_wholes(holding, &mut case)?;
        let is_recent = |case: &Case| Rule::new(case, self.policy).is_recent();
        if let Some(terms) = holding.packages.first().map(|package| &package.summary.terms)
            && let Some(site) = terms.site.as_ref().filter(|_| is_recent(&case))
        {
            let rivals = self.session.rivals(site, &holding.entry.id)?;
            let mut rivals = rivals.iter().map(|rival| &rival.summary.terms);
            case.superseded =
                rivals.any(|rival| rival.newest_crawl > terms.newest_crawl && is_recent(&Case::of([rival])));
        }
        Ok(case)
    }

    fn add_wholes(&mut self, holding: &Holding, case: &mut Case) -> Result<()> {
        let mut seen = HashSet::from([holding.entry.id.clone()]);
        let mut waiting: VecDeque<Option<Rc<Holding>>> = [None].into();
        while let Some(above) = waiting.pop_front() {
            let volume = above.as_deref().unwrap_or(holding);
            let names: HashSet<_> = volume.packages.iter().flat_map(PackageRow::names).collect();
            for id in self
                .session
                .linked(&volume.packages, Direction::ToWhole)?
                .into_iter()
                .filter(|id| seen.insert(id.clone()))
            {
                let whole = self.other_holding(&id)?;
                if whole.is_taken_down() {
                    case.blocked_wholes.insert(id.clone());
                }
                let about_volume = whole.case().narrowed(|scope| scope.volumes.iter().any(|name| names.contains(name)));
                case.wholes.push(Whole { id, packages: about_volume.packages });
                waiting.push_back(Some(whole));
            }
        }
        // A block outlives the whole's package, unless the whole lives on under another ID.
        for id in holding.entry.case.blocked_wholes.iter().filter(|_| case.wholes.is_empty()) {
            let whole = self.other_holding(id)?;
            if whole.is_taken_down() && whole.packages.is_empty() {
                case.blocked_wholes.insert(id.clone());
            }
        }
        Ok(())
    }

    /// The case of another work, with the parts as they lie in the package at `location`.
    fn sharer(&mut self, id: &str, location: &str) -> Result<Rc<Case>> {
        if !self.sharers.contains_key(location) {
            let holding = self.other_holding(id)?;
            let (listing, others): (Vec<_>, Vec<_>) =
                holding.packages.iter().partition(|package| package.location == location);
            let case = Case::of(listing.into_iter().chain(others).map(|package| &package.summary.terms));
            let case = self.without_sharers(&holding, case)?;
            self.sharers.insert(location.into(), case.into());
        }
        Ok(self.sharers[location].clone())
    }

    fn shared_files(&mut self, package: &PackageRow) -> Result<Vec<SharedFiles>> {
        let mut shared: Vec<SharedFiles> = Vec::new();
        for files in self.session.shared_files(package)?.chunk_by(|a, b| a.other_location == b.other_location) {
            let other = self.sharer(&files[0].other_id, &files[0].other_location)?;
            let scopes = || {
                other.packages.iter().flat_map(|testimony| &testimony.asides).filter_map(|aside| aside.reach.scope())
            };
            // Files that lie in the same parts of the other work have the same case.
            let mut alike: BTreeMap<Vec<bool>, Vec<&SharedFile>> = BTreeMap::new();
            for file in files {
                alike
                    .entry(scopes().map(|scope| scope.files.contains(file.other_index)).collect())
                    .or_default()
                    .push(file);
            }
            for files in alike.into_values() {
                let case = Case::clone(&other).narrowed(|scope| scope.files.contains(files[0].other_index));
                let indexes = files.iter().map(|file| file.own_index).collect();
                match shared.iter_mut().find(|known| known.case == case) {
                    Some(known) => known.files = Runs::union([&known.files, &indexes]),
                    None => shared.push(SharedFiles { files: indexes, id: files[0].other_id.clone(), case }),
                }
            }
        }
        Ok(shared)
    }

    /// The works that a package's mptrs mean.
    pub fn parts(&mut self, package: &PackageRow) -> Result<Parts> {
        let mut parts = Parts::new();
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
