//! How one METS names another work: by an `mptr`, or by the identifiers of its host.

use serde::{Deserialize, Serialize};

use super::sparse;

sparse! {
    /// An mptr, or the identifiers of a host. The catalogue says which work it means.
    pub struct Pointer {
        /// As the METS writes it. A host has none, and formats 1 and 2 kept none.
        pub href: Option<String>,
        /// Those of the div's other mptrs.
        pub further_hrefs: Vec<String>,
        /// The first, if it is a URL that a browser could open.
        pub url: Option<String>,
        /// The IDs or package names that the other work may have here, likeliest first.
        pub names: Vec<String>,
        /// Its div is in no table of contents, where another div may stand for the same work.
        pub is_in_other_map: bool,
    }
}

impl Pointer {
    pub fn by_names(names: Vec<String>) -> Self {
        Self {
            names,
            ..Self::default()
        }
    }

    /// What the answer to this pointer is filed under.
    pub fn keys(&self) -> &[String] {
        match &self.href {
            Some(href) => std::slice::from_ref(href),
            None => &self.names,
        }
    }

    /// For the archivist.
    pub fn shown(&self) -> &str {
        self.keys().first().map_or("", String::as_str)
    }
}

/// Which way a pointer goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Direction {
    ToWhole,
    ToVolume,
}
