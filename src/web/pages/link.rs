//! An entry in a list on a page.

/// A text, which may be a link and may have a note beside it.
pub struct Link {
    pub label: String,
    pub url: Option<String>,
    pub note: Option<String>,
    /// The name of an authority file, and the entry there.
    pub authority: Option<(&'static str, String)>,
}

pub fn plain(label: impl Into<String>) -> Link {
    Link {
        label: label.into(),
        url: None,
        note: None,
        authority: None,
    }
}

pub fn link(label: impl Into<String>, url: impl Into<String>) -> Link {
    Link {
        url: Some(url.into()),
        ..plain(label)
    }
}
