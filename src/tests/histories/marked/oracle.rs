//! Who may have each marker, by the manual's rules.

use std::collections::BTreeSet;

use crate::base::clock::Time;
use crate::decide::NamedPart;
use crate::tests::histories::model::{ModelRule, Settings, Visitor};

/// A work's place among all works. It stays when the work's ID changes.
pub type WorkSlot = usize;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    #[default]
    Plain,
    Whole,
    /// A second METS that lists files of another work.
    Sharer,
}

/// What restricts a part.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Stated(ModelRule),
    /// That work lists the file too.
    Of(WorkSlot),
    /// By its place in `Oracle::part_blocks`.
    Blocked(usize),
}

/// A page, a file or a URL that the archivist may block.
pub struct BlockablePart {
    pub work: WorkSlot,
    pub part: NamedPart,
    pub is_blocked: bool,
}

#[derive(Clone, Debug)]
pub struct MarkedWork {
    pub id: String,
    pub role: Role,
    pub rule: ModelRule,
    pub whole: Option<WorkSlot>,
    /// Of all its parts. But for blocks, they close the work under `access.parts = "whole"`.
    pub limits: Vec<Limit>,
    /// Of the parts that cannot be told, which close the work in any case.
    pub untold: Vec<Limit>,
    /// Of the section whose description it borrows, and those that cover all of that section.
    pub of_lender: Vec<ModelRule>,
    pub sites: Vec<&'static str>,
    pub newest_crawl: Option<u32>,
    pub is_present: bool,
    pub is_blocked: bool,
    /// The blocked wholes that have certainly reached it, and those that may have, past a package that was absent.
    pub down_with: BTreeSet<WorkSlot>,
    pub perhaps_down_with: BTreeSet<WorkSlot>,
    /// It has been down while its package was here, and has not been released since.
    pub holds_files_down: bool,
    pub grant: Option<String>,
}

impl MarkedWork {
    pub fn new(id: String, role: Role, rule: ModelRule) -> Self {
        Self {
            id,
            role,
            rule,
            whole: None,
            limits: Vec::new(),
            untold: Vec::new(),
            of_lender: Vec::new(),
            sites: Vec::new(),
            newest_crawl: None,
            is_present: true,
            is_blocked: false,
            down_with: BTreeSet::new(),
            perhaps_down_with: BTreeSet::new(),
            holds_files_down: false,
            grant: None,
        }
    }

    pub fn is_down(&self) -> bool {
        self.is_blocked || !self.down_with.is_empty()
    }
}

/// A condition on the caller, the time and the settings.
#[derive(Clone, Debug)]
pub enum Gate {
    /// The caller may know of the work.
    Described(WorkSlot),
    /// The work's own rule lets the caller in.
    Content(WorkSlot),
    Part(Limit),
    PartDescribed(ModelRule),
    /// A crawl of this year is not an older one under Recent.
    Crawl(WorkSlot, u32),
    /// The work has no package, and is not down.
    Gone(WorkSlot),
    All(Vec<Gate>),
    Any(Vec<Gate>),
    Not(Box<Gate>),
}

impl Gate {
    pub const NEVER: Self = Self::Any(Vec::new());

    pub fn and(&self, other: &Self) -> Self {
        Self::All(vec![self.clone(), other.clone()])
    }

    /// Whether it is shut to everyone and for ever, as it is before what is never public.
    pub fn never_opens(&self) -> bool {
        match self {
            Self::All(gates) => gates.iter().any(Self::never_opens),
            Self::Any(gates) => gates.iter().all(Self::never_opens),
            _ => false,
        }
    }

    pub fn of_limits(limits: &[Limit]) -> Self {
        Self::All(limits.iter().copied().map(Self::Part).collect())
    }
}

/// A word or a colour that stands in one place of the archive.
pub struct Marker {
    /// What it stands in. Faults are told apart by this.
    pub kind: &'static str,
    pub may_show: Gate,
}

/// A route that must give one of some markers while a gate is open. `{id}` stands for the work's ID.
pub struct Promise {
    pub work: WorkSlot,
    pub route: String,
    pub markers: Vec<usize>,
    pub when: Gate,
}

/// A list that must not have a marker while a gate is shut, though other answers may.
pub struct Omission {
    pub route: &'static str,
    pub marker: usize,
    pub unless: Gate,
}

#[derive(Default)]
pub struct Oracle {
    pub works: Vec<MarkedWork>,
    pub markers: Vec<Marker>,
    pub promises: Vec<Promise>,
    pub omissions: Vec<Omission>,
    pub part_blocks: Vec<BlockablePart>,
    /// The paths that each work lists.
    pub paths: Vec<(WorkSlot, String)>,
}

impl Oracle {
    pub fn blockable(&mut self, work: WorkSlot, part: NamedPart) -> Limit {
        self.part_blocks.push(BlockablePart {
            work,
            part,
            is_blocked: false,
        });
        Limit::Blocked(self.part_blocks.len() - 1)
    }

    /// The wholes above a work, and for each whether all packages up to it are present.
    fn wholes(&self, key: WorkSlot) -> Vec<(WorkSlot, bool)> {
        let mut is_unbroken = self.works[key].is_present;
        let mut wholes = Vec::new();
        for whole in std::iter::successors(self.works[key].whole, |whole| self.works[*whole].whole)
        {
            is_unbroken &= self.works[whole].is_present;
            wholes.push((whole, is_unbroken));
        }
        wholes
    }

    pub fn spread_takedowns(&mut self) {
        for key in 0..self.works.len() {
            for (whole, is_unbroken) in self.wholes(key) {
                if self.works[whole].is_blocked {
                    self.works[key].perhaps_down_with.insert(whole);
                }
                if self.works[whole].is_blocked && is_unbroken {
                    self.works[key].down_with.insert(whole);
                }
            }
            let work = &mut self.works[key];
            work.holds_files_down = work.is_blocked && (work.is_present || work.holds_files_down);
        }
    }

    pub fn set_blocked(&mut self, key: WorkSlot, is_blocked: bool) {
        self.works[key].is_blocked = is_blocked;
        if !is_blocked {
            for work in &mut self.works {
                work.down_with.remove(&key);
                work.perhaps_down_with.remove(&key);
            }
        }
        self.spread_takedowns();
    }
}

/// The manual leaves a few things to the gateway, such as whether a rule passes a whole whose package is absent.
#[derive(Clone, Copy, PartialEq)]
pub enum Interpretation {
    /// For what must never come out.
    Laxest,
    /// For what must come out.
    Strictest,
}

/// One caller at one time.
#[derive(Clone, Copy)]
pub struct Judge<'a> {
    pub oracle: &'a Oracle,
    pub settings: Settings,
    pub now: Time,
    pub asker: Visitor,
    pub reading: Interpretation,
}

/// From the best for the caller to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Open,
    Closed,
    Withheld,
}

fn open_if(is_open: bool) -> Verdict {
    if is_open {
        Verdict::Open
    } else {
        Verdict::Closed
    }
}

impl Judge<'_> {
    fn rule(self, rule: ModelRule) -> Verdict {
        match rule {
            ModelRule::Blocked | ModelRule::Unclear => Verdict::Withheld,
            ModelRule::Silent | ModelRule::Free | ModelRule::Recent(_) => Verdict::Open,
            ModelRule::Domain => open_if(self.asker.sender.on_campus),
            ModelRule::Audience => open_if(self.asker.sender.in_audience),
            ModelRule::Wall(time) => open_if(
                self.now >= time
                    || (self.asker.sender.on_campus && self.settings.campus_before_wall),
            ),
            ModelRule::OnDemand => open_if(self.asker.has_grant),
        }
    }

    /// A work's own rule, or those of its wholes if it has none.
    fn rules(self, key: WorkSlot) -> Vec<ModelRule> {
        let works = &self.oracle.works;
        if works[key].rule != ModelRule::Silent {
            return vec![works[key].rule];
        }
        let binds = |(whole, is_unbroken): &(WorkSlot, bool)| {
            works[*whole].is_present && (*is_unbroken || self.reading == Interpretation::Strictest)
        };
        self.oracle
            .wholes(key)
            .into_iter()
            .filter(binds)
            .map(|(whole, _)| works[whole].rule)
            .collect()
    }

    fn is_recent(self, key: WorkSlot) -> bool {
        self.rules(key)
            .iter()
            .any(|rule| matches!(rule, ModelRule::Recent(_)))
    }

    fn has_newest_crawl(self, key: WorkSlot) -> bool {
        let own = &self.oracle.works[key];
        let is_newer_rival = |(other_key, other): (WorkSlot, &MarkedWork)| {
            let has_same_site = other.sites.iter().any(|site| own.sites.contains(site));
            has_same_site && other.newest_crawl > own.newest_crawl && self.is_recent(other_key)
        };
        own.newest_crawl.is_some() && !self.oracle.works.iter().enumerate().any(is_newer_rival)
    }

    fn is_down(self, work: &MarkedWork) -> bool {
        work.is_down()
            || (self.reading == Interpretation::Strictest && !work.perhaps_down_with.is_empty())
    }

    fn limit(self, limit: Limit) -> Verdict {
        match limit {
            Limit::Stated(rule) => self.rule(rule),
            Limit::Blocked(block) if self.oracle.part_blocks[block].is_blocked => Verdict::Withheld,
            Limit::Blocked(_) => Verdict::Open,
            Limit::Of(key) => {
                let other = &self.oracle.works[key];
                if other.holds_files_down {
                    Verdict::Withheld
                } else if other.is_present {
                    self.rule(other.rule)
                } else {
                    Verdict::Open
                }
            }
        }
    }

    fn work(self, key: WorkSlot) -> Verdict {
        let work = &self.oracle.works[key];
        if !work.is_present || self.is_down(work) {
            return Verdict::Withheld;
        }
        let mut verdicts: Vec<_> = self
            .rules(key)
            .into_iter()
            .map(|rule| self.rule(rule))
            .collect();
        verdicts.extend(work.untold.iter().map(|limit| self.limit(*limit)));
        if !self.settings.separates_parts {
            let closing_all = work
                .limits
                .iter()
                .filter(|limit| !matches!(limit, Limit::Blocked(_)));
            verdicts.extend(closing_all.map(|limit| self.limit(*limit)));
        }
        if self.is_recent(key) {
            verdicts.push(open_if(self.has_newest_crawl(key)));
        }
        if self.reading == Interpretation::Strictest {
            verdicts.extend(work.of_lender.iter().map(|rule| self.rule(*rule)));
        }
        verdicts.into_iter().max().unwrap_or(Verdict::Open)
    }

    fn describes(self, verdict: Verdict) -> bool {
        verdict == Verdict::Open || (verdict == Verdict::Closed && !self.settings.hides_restricted)
    }

    pub fn passes(self, gate: &Gate) -> bool {
        match gate {
            Gate::Described(key) => self.describes(self.work(*key)),
            Gate::Content(key) => self.work(*key) == Verdict::Open,
            Gate::Part(limit) => self.limit(*limit) == Verdict::Open,
            Gate::PartDescribed(rule) => self.describes(self.rule(*rule)),
            Gate::Crawl(key, year) => {
                !self.is_recent(*key) || self.oracle.works[*key].newest_crawl == Some(*year)
            }
            Gate::Gone(key) => {
                !self.oracle.works[*key].is_present && !self.is_down(&self.oracle.works[*key])
            }
            Gate::All(gates) => gates.iter().all(|gate| self.passes(gate)),
            Gate::Any(gates) => gates.iter().any(|gate| self.passes(gate)),
            Gate::Not(gate) => !self.passes(gate),
        }
    }
}
