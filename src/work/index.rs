//! The indexes of a work's files and pages, and the number of a work. Each is stored as a plain number.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};
use typed_index_collections::TiVec;

use crate::base::digest::{NeverZero, StoredBits};
use crate::base::position::Position;

/// An index into `Work::files`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct FileIndex(usize);

/// An index into `Work::pages`. What a reader sees is a `PageNumber`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct PageIndex(usize);

/// One value for each of a work's files.
pub type ByFile<T> = TiVec<FileIndex, T>;

/// One value for each of a work's pages.
pub type ByPage<T> = TiVec<PageIndex, T>;

impl FileIndex {
    /// Among shared files, the indexes from here on are of files that a package lists but does not serve: those in
    /// other packages, and those that only its damaged replacement has.
    pub const FIRST_UNSERVED: Self = Self(1 << 30);

    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// This index and all after it.
    pub fn onwards(self) -> impl Iterator<Item = Self> {
        (self.0..).map(Self)
    }
}

/// `TiVec` needs the two conversions.
macro_rules! impl_index {
    ($name:ident) => {
        impl Position for $name {
            fn at(position: usize) -> Self {
                Self(position)
            }

            fn position(self) -> usize {
                self.0
            }
        }

        impl From<usize> for $name {
            fn from(position: usize) -> Self {
                Self(position)
            }
        }

        impl From<$name> for usize {
            fn from(index: $name) -> Self {
                index.0
            }
        }
    };
}

impl_index!(FileIndex);
impl_index!(PageIndex);

/// A work's number in the catalogue: from 1, without gaps, and never given to another work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WorkNumber(NonZeroU32);

impl WorkNumber {
    /// The number of the next work, when there are so many already.
    pub fn following(count: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(count as u32))
    }

    /// The reverse of `index`.
    pub fn at_index(index: usize) -> Option<Self> {
        Self::from_stored(index as u64)
    }

    /// Its place in a list by number, where the first place stays empty.
    pub fn index(self) -> usize {
        self.0.get() as usize
    }
}

impl StoredBits for WorkNumber {
    fn bits(self) -> u64 {
        self.0.get().into()
    }
}

impl NeverZero for WorkNumber {
    fn from_stored(bits: u64) -> Option<Self> {
        NonZeroU32::new(bits.try_into().ok()?).map(Self)
    }
}
