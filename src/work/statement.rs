//! What a package says about access, kept as written so that a new configuration can read it anew.

use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};

use super::sparse;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Says {
    /// A rule in words, or a URI.
    Wording(String),
    /// The text of an element that is typed as a wall or an embargo.
    Embargo(String),
    /// A PREMIS right. An end of "OPEN" is `None`.
    Term { allows: bool, start: Option<String>, end: Option<String> },
    /// Rights in a language that is not read: its namespace or type.
    Foreign(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement {
    pub says: Says,
    pub file: String,
    pub line: u32,
    /// From a METS file nested in the package: it can close the work, but is not the work's own rule.
    pub nested: bool,
}

impl Statement {
    pub fn quote(&self) -> String {
        let date = |date: &Option<String>| date.clone().unwrap_or_else(|| "open".into());
        match &self.says {
            Says::Wording(text) => format!("{text:?}"),
            Says::Embargo(text) => format!("the embargo {text:?}"),
            Says::Term { allows, start, end } => {
                format!("PREMIS {} from {} to {}", if *allows { "Allow" } else { "Disallow" }, date(start), date(end))
            }
            Says::Foreign(language) => format!("the rights statement in {language:?}"),
        }
    }
}

sparse! {
    /// All that deciding on access needs from one package.
    pub struct Terms {
        pub mets: String,
        pub statements: Vec<Statement>,
        pub newest_crawl: Option<NaiveDateTime>,
        /// The live URL in a form that is equal for one site.
        pub site: Option<String>,
        /// By what a block knows the work again: `Work::marks`, and a digest of the METS.
        pub marks: Vec<u64>,
        /// For choosing between packages with one ID: the date that it states, and that of its files.
        pub made: (Option<NaiveDateTime>, i64),
    }
}
