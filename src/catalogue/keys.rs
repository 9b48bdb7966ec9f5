//! The numbers by which the catalogue names a stored work and orders its changes.

use std::fmt;
use std::num::{NonZeroU64, ParseIntError};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::hash;

/// Names a stored `Work` by a digest of its JSON. Where there is none, tables and stored JSON have 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContentId(NonZeroU64);

impl ContentId {
    /// A new version of the reader gives a new ID, so that the words are indexed again.
    pub fn of(work: &[u8], reader_version: u64) -> Self {
        Self(NonZeroU64::MIN | hash::short(&[work, &reader_version.to_le_bytes()]))
    }

    pub fn from_stored(stored: u64) -> Option<Self> {
        NonZeroU64::new(stored).map(Self)
    }

    pub fn to_stored(id: Option<Self>) -> u64 {
        id.map_or(0, Self::digest)
    }

    pub fn digest(self) -> u64 {
        self.0.get()
    }
}

/// For serde's `with`, on an `Option<ContentId>`.
pub(super) mod stored_content {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::ContentId;

    pub fn serialize<S: Serializer>(
        id: &Option<ContentId>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(ContentId::to_stored(*id))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<ContentId>, D::Error> {
        u64::deserialize(deserializer).map(ContentId::from_stored)
    }
}

/// A change's place in the order of all changes to one catalogue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Revision(pub(super) i64);

impl Revision {
    /// That of an empty catalogue. Every change has a later one.
    pub const START: Self = Self(0);

    pub(super) fn advance(&mut self) {
        self.0 += 1;
    }
}

impl fmt::Display for Revision {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for Revision {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        text.parse().map(Self)
    }
}
