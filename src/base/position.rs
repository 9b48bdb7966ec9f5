//! Places in a sequence, as types. A page's number is not its index, and neither is a file's.

use std::fmt;
use std::num::{NonZeroUsize, ParseIntError};
use std::str::FromStr;

/// A place in some sequence. Its position counts from 0, however people count it.
pub trait Position: Copy {
    fn at(position: usize) -> Self;
    fn position(self) -> usize;
}

impl Position for usize {
    fn at(position: usize) -> Self {
        position
    }

    fn position(self) -> usize {
        self
    }
}

/// A page as URLs and readers count it, from 1. Only a `View` knows which of the work's pages that is, since the
/// title card may come first and some pages may be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PageNumber(NonZeroUsize);

impl PageNumber {
    pub const FIRST: Self = Self(NonZeroUsize::MIN);

    /// `None` for 0.
    pub fn new(number: usize) -> Option<Self> {
        NonZeroUsize::new(number).map(Self)
    }

    pub fn get(self) -> usize {
        self.0.get()
    }

    pub fn after(self, pages: usize) -> Self {
        Self(self.0.saturating_add(pages))
    }

    /// It stops at the first page.
    pub fn before(self, pages: usize) -> Self {
        Self::at(self.position().saturating_sub(pages))
    }
}

impl Position for PageNumber {
    fn at(position: usize) -> Self {
        Self(NonZeroUsize::MIN.saturating_add(position))
    }

    fn position(self) -> usize {
        self.get() - 1
    }
}

impl fmt::Display for PageNumber {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for PageNumber {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        text.parse().map(Self)
    }
}
