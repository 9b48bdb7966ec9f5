//! The decision: what one caller may have of one work at one time.

use chrono::NaiveDate;

use super::copying::CopyRule;
use super::parts::{PartGate, PartKind};
use super::rule::PartRule;
use super::{Barriers, Caller, Closure, Rule};
use crate::base::clock::Time;
use crate::work::{Copying, Scope};

/// Proof that a caller may know of a work, and whether they may open it.
#[derive(Clone, Debug, PartialEq)]
pub struct Admission {
    pub(super) barriers: Barriers,
    pub(super) passes: bool,
    pub(super) recent_from: Option<NaiveDate>,
    /// One for each part that is not wholly open to the public.
    pub(super) gates: Vec<PartGate>,
    /// A closed section has no description either.
    pub(super) hides_closed: bool,
    /// The work is a whole, and the public may not know of one of its volumes.
    pub(super) withholds_volumes: bool,
    pub(super) copying: CopyRule,
}

/// `None` for a part that is open to all.
fn gate(rule: &Rule, part: &PartRule, now: Time, caller: Caller) -> Option<PartGate> {
    let barriers = rule.barriers_of(&part.limits, now);
    let closure = match barriers {
        None => Some(Closure::Withheld),
        Some(barriers) if barriers.is_open() => None,
        Some(barriers) => Some(Closure::Behind(barriers)),
    };
    let recent_from = rule.recent_from_of(&part.limits);
    if closure.is_none() && recent_from.is_none() {
        return None;
    }
    let passes = barriers.is_some_and(|barriers| barriers.let_pass(caller));
    Some(PartGate {
        closure,
        passes,
        recent_from,
        scope: part.scope.clone(),
        kind: part.kind,
        current_elsewhere: rule.current_elsewhere.clone(),
    })
}

/// `None` means that the work does not exist for this caller.
pub fn admit(rule: &Rule, now: Time, caller: Caller) -> Option<Admission> {
    let barriers = rule.barriers(now)?;
    let passes_work =
        barriers.let_pass(caller) || rule.ways_in(now).any(|way_in| way_in.let_pass(caller));
    if rule.hidden && !passes_work {
        return None;
    }
    Some(Admission {
        barriers,
        passes: passes_work,
        recent_from: rule.recent_from(),
        gates: rule
            .parts
            .iter()
            .filter_map(|part| gate(rule, part, now, caller))
            .collect(),
        hides_closed: rule.hidden,
        withholds_volumes: false,
        copying: rule.copying,
    })
}

impl Admission {
    /// Whether a section or file with this closure may be named.
    pub(super) fn describes(&self, closure: Option<Closure>) -> bool {
        match closure {
            None => true,
            Some(Closure::Withheld) => false,
            Some(Closure::Behind(_)) => !self.hides_closed,
        }
    }

    /// For the text index and `warm`, which keep what any caller might open. Nothing made from it may go into an answer
    /// without that caller's own admission.
    pub fn for_caches() -> Self {
        let barriers = Barriers {
            on_demand: true,
            ..Barriers::default()
        };
        Self {
            barriers,
            passes: true,
            recent_from: None,
            gates: Vec::new(),
            hides_closed: false,
            withholds_volumes: false,
            copying: CopyRule::default(),
        }
    }

    /// For the holder of a preview link, who gets all but what is never public. It counts as restricted, whatever the
    /// rule is, so that nothing made from it passes for the public's.
    pub fn for_preview(rule: &Rule) -> Self {
        let mut admission = Self::for_caches();
        admission.barriers = Barriers {
            preview: true,
            ..Barriers::default()
        };
        if !rule.never_public.is_empty() {
            let scope = Scope::of_files(rule.never_public.clone());
            let gate = PartGate::withheld(scope, PartKind::SingleFiles);
            admission.gates.push(gate);
        }
        admission
    }

    /// The same without the captures that the rule blocks. No caller gets those, and the index cannot tell them apart.
    pub fn for_text_index(rule: &Rule) -> Self {
        let mut admission = Self::for_caches();
        let urls: Vec<_> = rule.blocked_urls().cloned().collect();
        if !urls.is_empty() {
            let scope = Scope {
                urls,
                ..Scope::default()
            };
            let mut gate = PartGate::withheld(scope, PartKind::Captures);
            gate.open_for_replay();
            admission.gates.push(gate);
        }
        admission
    }

    /// A whole's own rule does not say whether one of its volumes is withheld. Whoever writes its record must.
    pub fn among_volumes(self, is_any_withheld: bool) -> Self {
        Self {
            withholds_volumes: is_any_withheld,
            ..self
        }
    }

    /// For a whole, whose files could hold that volume.
    pub fn limit_copying_as_in(&mut self, volume: &Rule) {
        if !self.barriers.preview {
            self.copying.tighten(volume.copying);
        }
    }

    /// Whether some section, file or volume is closed, and not only the work as a whole.
    pub fn has_closed_parts(&self) -> bool {
        self.withholds_volumes || !self.gates.is_empty()
    }

    /// Whether the public may not even know of some section or volume. Running text could name it.
    pub fn conceals_a_part(&self) -> bool {
        let is_concealed =
            |gate: &PartGate| !gate.scope.sections.is_empty() && !self.describes(gate.closure);
        self.withholds_volumes || self.gates.iter().any(is_concealed)
    }

    /// Whether the public may not even know of some volume, section, page or file.
    pub fn conceals_anything(&self) -> bool {
        self.withholds_volumes || self.gates.iter().any(|gate| !self.describes(gate.closure))
    }

    pub fn withholds_volumes(&self) -> bool {
        self.withholds_volumes
    }

    /// What stands in the public's way, whether or not this caller passes.
    pub fn barriers(&self) -> Barriers {
        self.barriers
    }

    pub fn passes(&self) -> bool {
        self.passes
    }

    /// Why each part that is closed to the public is so.
    pub fn closures(&self) -> Vec<Closure> {
        self.gates.iter().filter_map(|gate| gate.closure).collect()
    }

    /// Whether both may open the same pages and files.
    pub fn opens_same_as(&self, other: &Self) -> bool {
        self.passes == other.passes && (!self.passes || self.gates == other.gates)
    }

    /// The strictest mode that holds for anything that this caller may open.
    pub fn strictest_copying(&self) -> Copying {
        if self.is_privileged() {
            self.copying.of_restricted
        } else {
            self.copying.of_open
        }
    }

    /// Whether this caller may have anything that the public may not.
    pub fn is_privileged(&self) -> bool {
        self.passes
            && (!self.barriers.is_open()
                || self
                    .gates
                    .iter()
                    .any(|gate| gate.passes && gate.closure.is_some()))
    }

    /// Whether the work is open, and no caller may have more of it than any other.
    pub fn is_alike_for_all(&self) -> bool {
        let opens_to_some =
            |closure| matches!(closure, Closure::Behind(barriers) if barriers.depend_on_caller());
        self.barriers.is_open()
            && !self
                .gates
                .iter()
                .filter_map(|gate| gate.closure)
                .any(opens_to_some)
    }

    /// Whether the public may have every page and file.
    pub fn is_wholly_open(&self) -> bool {
        self.has_nothing_closed_itself() && !self.withholds_volumes
    }

    /// The same, leaving aside what a withheld volume closes.
    pub(super) fn has_nothing_closed_itself(&self) -> bool {
        self.barriers.is_open() && self.recent_from.is_none() && self.gates.is_empty()
    }

    /// Whether this caller may have every page and file in the package, whatever they are.
    pub fn opens_everything(&self) -> bool {
        self.passes
            && self.recent_from.is_none()
            && self.gates.is_empty()
            && !self.withholds_volumes
    }

    /// Reduced to what the public record shows.
    pub fn to_public(&self) -> Self {
        let gates = self.gates.iter().map(|gate| PartGate {
            passes: gate.closure.is_none(),
            ..gate.clone()
        });
        Self {
            passes: self.barriers.is_open(),
            gates: gates.collect(),
            ..*self
        }
    }
}
