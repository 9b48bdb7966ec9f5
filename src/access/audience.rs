//! Audiences: groups of readers that the settings name, each of which is a rule of its own.

use serde::{Deserialize, Serialize};

/// An audience's place among those of the settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AudienceId(u8);

impl AudienceId {
    pub const MOST: usize = u32::BITS as usize;

    /// In the order of the settings.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::MOST as u8).map(Self)
    }

    pub fn position(self) -> usize {
        self.0.into()
    }
}

/// Some of the audiences. It has a meaning only under the settings that it was made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Audiences(u32);

impl Audiences {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);

    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, id: AudienceId) -> bool {
        self.0 & (1 << id.0) != 0
    }

    pub fn contains_all(self, other: Self) -> bool {
        self.and(other) == self
    }
}

impl FromIterator<AudienceId> for Audiences {
    fn from_iter<I: IntoIterator<Item = AudienceId>>(ids: I) -> Self {
        Self(ids.into_iter().fold(0, |bits, id| bits | 1 << id.0))
    }
}
