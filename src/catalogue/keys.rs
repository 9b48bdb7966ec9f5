//! The numbers by which the catalogue names what it stores and orders its changes.

use std::fmt;
use std::num::ParseIntError;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::base::digest::{self, NeverZero, StoredBits, digest_type};

digest_type! {
    /// Names a stored `Work` by a digest of its JSON.
    pub struct ContentId, never zero;
}

impl ContentId {
    /// A new version of the reader gives a new ID, so that the words are indexed again.
    pub fn of(work: &[u8], reader_version: u64) -> Self {
        digest::of(&[work, &reader_version.to_le_bytes()])
    }
}

digest_type! {
    /// Names a record by its bytes.
    pub struct RecordDigest, never zero;
}

digest_type! {
    /// Equal for two scans between which a package has not changed.
    pub struct Fingerprint, never zero;
}

impl Fingerprint {
    /// A package with files in cold storage is kept under this. Restoring them changes no stamp, so `sync` reads it again.
    pub fn while_offline(self) -> Option<Self> {
        Self::from_stored(self.bits() & !1)
    }
}

digest_type! {
    /// The stamps of the files that can change a package's rule or its records.
    pub struct StampsDigest, never zero;
}

digest_type! {
    /// Stands for one question about one version of a file.
    pub struct QuestionKey;
}

digest_type! {
    /// Stands for a `Tie`.
    pub struct TieKey;
}

digest_type! {
    /// Tells one of a package's pointers from the others.
    pub struct PointerKey;
}

impl PointerKey {
    /// Stands for the pointer in a tie that an earlier format had found. The keys of real pointers are odd.
    pub const FORMER: Self = Self(0);
    /// Stands for whichever of a whole's loose pointers may mean a withheld volume that it had before.
    pub const LOOSE: Self = Self(2);
}

digest_type! {
    /// Changes whenever the settings might give other records.
    #[derive(Default)]
    pub struct SettingsDigest;
}

impl SettingsDigest {
    const ACCESS_BITS: u64 = u64::MAX << 32;

    /// `access` is the digest of the settings that decide what a record may show, and `rest` that of the others.
    pub fn new(access: u64, rest: u64) -> Self {
        Self((access & Self::ACCESS_BITS) | (rest & !Self::ACCESS_BITS))
    }

    /// Whether records that were rendered under the one keep to the access settings of the other.
    pub fn has_same_access(self, other: Self) -> bool {
        self.0 & Self::ACCESS_BITS == other.0 & Self::ACCESS_BITS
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
