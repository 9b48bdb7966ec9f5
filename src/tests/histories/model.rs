//! What the manual promises each caller, written without the product's code.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::clock::{self, Time};
use crate::tests::server::{AUDIENCE, Sender};

/// A work keeps its slot when its ID, place or content changes.
pub type Slot = usize;

/// The slot of the multi-volume work. It may arrive late, and never leaves.
pub const WHOLE: Slot = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ModelRule {
    /// No statement, which `access.missing` opens.
    Silent,
    Free,
    Domain,
    Audience,
    Wall(Time),
    /// With the year of its crawl. All Recent works are of one site.
    Recent(u32),
    OnDemand,
    Blocked,
    Unclear,
}

impl ModelRule {
    pub fn wording(self) -> String {
        match self {
            Self::Silent => String::new(),
            Self::Wall(time) => format!("Moving Wall frei ab {}", clock::iso(time)),
            Self::Recent(_) => "Recent".into(),
            Self::Audience => AUDIENCE.into(),
            rule => format!("{rule:?}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Packaging {
    Crawl,
    /// Two pages. The second is a chapter with a rule of its own.
    Book {
        chapter: ModelRule,
        is_volume: bool,
    },
    Whole,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ModelPackage {
    pub id: String,
    /// No two versions of any work have the same.
    pub title: String,
    pub rule: ModelRule,
    pub shape: Packaging,
    pub path: String,
    /// A copy of another version over it has stopped halfway.
    pub is_torn: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub hides_restricted: bool,
    pub campus_before_wall: bool,
    pub separates_parts: bool,
    /// `access.copying` is "view".
    pub only_views: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Visitor {
    pub sender: Sender,
    pub has_grant: bool,
}

pub fn random_sender(rng: &mut fastrand::Rng) -> Sender {
    Sender {
        on_campus: rng.bool(),
        in_audience: rng.bool(),
        is_signed_in: rng.bool(),
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Allowed {
    pub description: bool,
    pub content: bool,
    pub chapter: bool,
}

#[derive(Default)]
pub struct Model {
    pub settings: Settings,
    /// The packages as the last sync saw them.
    pub synced: BTreeMap<Slot, ModelPackage>,
    pub blocked: BTreeSet<Slot>,
    /// The works in which the text of the second page was blocked.
    pub with_blocked_file: BTreeSet<Slot>,
    /// The works that the block of the whole has reached. They stay down even if they cease to be its volumes.
    pub down_with_whole: BTreeSet<Slot>,
    /// The works that were volumes of the whole when they were last seen, whether or not they are still here.
    pub volumes: BTreeSet<Slot>,
}

impl Model {
    pub fn note_sync(&mut self, packages: BTreeMap<Slot, ModelPackage>) {
        if packages.contains_key(&WHOLE) {
            // A sync stores what has come before it removes what has gone.
            for (slot, package) in self.synced.iter().chain(&packages) {
                match package.shape {
                    Packaging::Book {
                        is_volume: true, ..
                    } => self.volumes.insert(*slot),
                    _ => self.volumes.remove(slot),
                };
            }
        }
        self.synced = packages;
        self.spread_takedown();
    }

    pub fn spread_takedown(&mut self) {
        if self.blocked.contains(&WHOLE) {
            self.down_with_whole.extend(&self.volumes);
        } else {
            self.down_with_whole.clear();
        }
    }

    /// `None` if the rule withholds.
    fn opens(&self, rule: ModelRule, asker: Visitor, now: Time) -> Option<bool> {
        Some(match rule {
            ModelRule::Blocked | ModelRule::Unclear => return None,
            ModelRule::Silent | ModelRule::Free => true,
            ModelRule::Domain => asker.sender.on_campus,
            ModelRule::Audience => asker.sender.in_audience,
            ModelRule::Wall(time) => {
                now >= time || (asker.sender.on_campus && self.settings.campus_before_wall)
            }
            ModelRule::Recent(year) => self
                .synced
                .values()
                .all(|other| !matches!(other.rule, ModelRule::Recent(later) if later > year)),
            ModelRule::OnDemand => asker.has_grant,
        })
    }

    pub fn allows(&self, slot: Slot, asker: Visitor, now: Time) -> Allowed {
        self.unless_withheld(slot, asker, now).unwrap_or_default()
    }

    /// What of that they may also download.
    pub fn allows_copying(&self, slot: Slot, asker: Visitor, now: Time) -> Allowed {
        let allowed = self.allows(slot, asker, now);
        if !self.settings.only_views {
            return allowed;
        }
        Allowed {
            description: allowed.description,
            ..self.allows(slot, Visitor::default(), now)
        }
    }

    fn unless_withheld(&self, slot: Slot, asker: Visitor, now: Time) -> Option<Allowed> {
        if self.blocked.contains(&slot) || self.down_with_whole.contains(&slot) {
            return None;
        }
        let package = self.synced.get(&slot)?;
        let mut content = self.opens(package.rule, asker, now)?;
        let has_blocked_file = self.with_blocked_file.contains(&slot);
        // A work that has become a crawl has lost the blocked file.
        if has_blocked_file && package.shape == Packaging::Crawl {
            return None;
        }
        let mut chapter_opens = true;
        if let Packaging::Book { chapter, is_volume } = package.shape {
            if let Some(whole) = self.synced.get(&WHOLE)
                && is_volume
                && package.rule == ModelRule::Silent
            {
                content &= self.opens(whole.rule, asker, now)?;
            }
            if self.settings.separates_parts {
                chapter_opens = self.opens(chapter, asker, now) == Some(true);
            } else {
                content &= self.opens(chapter, asker, now)?;
            }
        }
        Some(Allowed {
            description: content || !self.settings.hides_restricted,
            content,
            chapter: content && chapter_opens && !has_blocked_file,
        })
    }
}
