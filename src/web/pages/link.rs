//! An entry in a list on a page.

use crate::access::Barriers;
use crate::base::messages::Language;

/// The state of a work's access, in a few words.
pub struct Badge {
    pub label: String,
    pub is_open: bool,
}

impl Badge {
    pub fn of(barriers: Barriers, language: Language) -> Self {
        Self {
            label: barriers.label(language),
            is_open: barriers.is_open(),
        }
    }
}

/// A text, which may be a link and may have a note beside it.
pub struct Link {
    pub label: String,
    pub url: Option<String>,
    pub note: Option<String>,
    /// The name of an authority file, and the entry there.
    pub authority: Option<(&'static str, String)>,
    pub badge: Option<Badge>,
}

pub fn plain(label: impl Into<String>) -> Link {
    Link {
        label: label.into(),
        url: None,
        note: None,
        authority: None,
        badge: None,
    }
}

pub fn link(label: impl Into<String>, url: impl Into<String>) -> Link {
    Link {
        url: Some(url.into()),
        ..plain(label)
    }
}
