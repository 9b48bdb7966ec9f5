//! What was done to a work in the archive, from its PREMIS events.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::sparse;

/// How an event ended. Archives word this freely, and their words may name people, so only the sense is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Outcome {
    #[default]
    Unstated,
    Success,
    Warning,
    Failure,
}

sparse! {
    /// All events of one type that ended alike.
    pub struct Activity {
        /// A term of the Library of Congress's vocabulary in lower case, or empty for a type that is not known.
        pub kind: String,
        pub outcome: Outcome,
        pub count: usize,
        /// The first and the last day.
        pub days: Option<(NaiveDate, NaiveDate)>,
        pub software: Vec<String>,
    }
}
