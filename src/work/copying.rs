//! How much of restricted content a reader who may open it may also save.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A value of the setting `copying`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Copying {
    #[default]
    All,
    /// PDFs of so many percent of the pages, each day.
    Share(u8),
    /// Nothing beyond what the reader, the player and replay show.
    View,
}

impl Copying {
    pub const REMEDY: &str = "Write all, view, or a share from 1% to 100%.";

    pub fn parse(written: &str) -> Option<Self> {
        match written.trim().to_lowercase().as_str() {
            "all" => Some(Self::All),
            "view" => Some(Self::View),
            share => {
                let percent = share.strip_suffix('%')?.trim_end().parse().ok()?;
                (1..=100).contains(&percent).then_some(Self::Share(percent))
            }
        }
    }

    pub fn stricter(self, other: Self) -> Self {
        match (self, other) {
            (Self::All, mode) | (mode, Self::All) => mode,
            (Self::Share(one), Self::Share(other)) => Self::Share(one.min(other)),
            (Self::View, _) | (_, Self::View) => Self::View,
        }
    }
}

impl fmt::Display for Copying {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::All => formatter.write_str("all"),
            Self::Share(percent) => write!(formatter, "{percent}%"),
            Self::View => formatter.write_str("view"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_may_be_written_as_spreadsheets_write_it() {
        for written in ["10%", "10 %", " 10\u{a0}%"] {
            assert_eq!(Copying::parse(written), Some(Copying::Share(10)));
        }
        for written in ["0%", "101%", "10", "0.1", "%", "none"] {
            assert_eq!(Copying::parse(written), None, "{written}");
        }
    }
}
