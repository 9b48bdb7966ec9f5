//! How much a piece of code may do on the thread that it runs on.
//!
//! Handlers are plain functions. Each is first tried on a request thread; if it needs more than memory it says so,
//! and is run again elsewhere, from the access decision on.

use std::cell::RefCell;

use crate::catalogue;
use crate::finding::Finding;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Pace {
    /// On a request thread: memory only.
    Instant,
    /// May wait for a disk or the database.
    Blocking,
    /// Has its turn at expensive work.
    Heavy,
}

/// Expensive work queues by kind, so that a long unpacking holds up no thumbnail.
#[derive(Clone, Copy, Debug)]
pub enum Lane {
    Unpack,
    Decode,
    Search,
}

#[derive(Debug)]
pub enum Trouble {
    NeedsBlocking,
    /// Requests with the same key wait for one another, so that the work is done once.
    NeedsTurn(Lane, Option<u128>),
    /// The catalogue has moved on since the request began.
    Outdated,
    /// The package in the archive is not the one whose rule was read.
    PackageChanged,
    /// The file cannot be served until the archivist has mended it.
    Damaged,
    /// These carry the details for the log.
    Storage(String),
    Cache(String),
    Catalogue(String),
}

impl From<catalogue::Error> for Trouble {
    fn from(error: catalogue::Error) -> Self {
        Self::Catalogue(error.to_string())
    }
}

pub struct Effort {
    pub pace: Pace,
    /// Faults that showed while doing the work.
    pub findings: RefCell<Vec<Finding>>,
}

impl Effort {
    pub fn new(pace: Pace) -> Self {
        Self { pace, findings: RefCell::default() }
    }

    pub fn blocking(&self) -> Result<(), Trouble> {
        if self.pace >= Pace::Blocking { Ok(()) } else { Err(Trouble::NeedsBlocking) }
    }

    pub fn heavy(&self, lane: Lane, key: Option<u128>) -> Result<(), Trouble> {
        if self.pace == Pace::Heavy { Ok(()) } else { Err(Trouble::NeedsTurn(lane, key)) }
    }
}
