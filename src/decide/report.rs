//! What comes of an order.

use crate::catalogue::{self, JournalEntry};

/// What an order has done, or would do in a dry run.
pub struct OrderReport {
    /// What the journal has gained. It is empty if all was so already.
    pub entries: Vec<JournalEntry>,
    /// What the archivist may not have expected, in whole sentences.
    pub notes: Vec<String>,
}

/// Why an order is refused.
pub struct Fault {
    /// In a spreadsheet, from 1.
    pub line: Option<u64>,
    /// With the remedy.
    pub cause: String,
}

/// Nothing has been changed after either.
pub enum Error {
    Refused(Vec<Fault>),
    Catalogue(catalogue::Error),
}

impl Error {
    pub fn refused(cause: String) -> Self {
        Self::Refused(vec![Fault { line: None, cause }])
    }
}

impl From<catalogue::Error> for Error {
    fn from(error: catalogue::Error) -> Self {
        Self::Catalogue(error)
    }
}
