//! The digests by which a work that is down is known again under another ID or in another place.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::archive::{PackageLocation, paths};
use crate::base::digest;
use crate::base::digest::StoredBits;
use crate::work::{Mark, WorkId};

/// Where marks are kept.
#[derive(Clone, Copy)]
pub(super) enum MarkTable {
    /// For the works that were blocked themselves.
    Blocks,
    /// For those that went down with a whole.
    Takedowns,
    /// For those with decisions that follow them to a new ID.
    Decisions,
}

impl MarkTable {
    pub const ALL: [Self; 3] = [Self::Blocks, Self::Takedowns, Self::Decisions];

    pub fn name(self) -> &'static str {
        match self {
            Self::Blocks => "block_marks",
            Self::Takedowns => "takedown_marks",
            Self::Decisions => "decision_marks",
        }
    }
}

/// The digests by which a package is known again.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Marks {
    /// They are replaced when the work moves.
    pub places: Vec<Mark>,
    pub identifiers: BTreeSet<Mark>,
}

pub(super) fn place_mark(location: &PackageLocation) -> Mark {
    digest::of(&[b"place", location.as_bytes()])
}

/// By this a path still finds a work that is down and has moved away. No block follows to another work in that place.
pub(super) fn former_place_mark(location: &str) -> Mark {
    let unpacked = paths::without_container_ending(location);
    digest::of(&[b"former place", unpacked.as_bytes()])
}

/// By this a pointer still finds a work that is down and has gone. No block follows a work by its package's name.
pub(super) fn name_mark(name: &str) -> Mark {
    digest::of(&[b"name", name.as_bytes()])
}

/// A whole that is down keeps this for each volume that it points to and that has not come: by its place or its name.
pub fn awaited_mark(place_or_name: &str) -> Mark {
    digest::of(&[b"awaited", place_or_name.as_bytes()])
}

/// A work that is down keeps this for the new ID that one of its packages has taken in its place.
pub fn successor_mark(new_id: &WorkId) -> Mark {
    digest::of(&[b"successor", new_id.as_bytes()])
}

/// It also keeps this for each mark that the package had before. If such a package turns up elsewhere under the old ID,
/// the work has only moved, and what came to its place is another.
pub fn moving_mark(new_id: &WorkId, mark_of_package: Mark) -> Mark {
    digest::of(&[
        b"moving",
        new_id.as_bytes(),
        &mark_of_package.bits().to_be_bytes(),
    ])
}

/// A work keeps this if it had taken over another's block, and the archivist then blocked it by its own ID.
pub fn own_order_mark(id: &WorkId) -> Mark {
    digest::of(&[b"own order", id.as_bytes()])
}

/// A work keeps this for each blocked ID whose block it has taken over.
pub fn following_mark(predecessor: &WorkId) -> Mark {
    digest::of(&[b"following", predecessor.as_bytes()])
}
