//! Where a work stands in a serial or a set, so that counts can say what they count.

use super::Work;
use crate::base::vocabulary::vocabulary;

vocabulary! {
    /// What a work is called in a count.
    pub enum Level {
        Work = "work",
        Volume = "volume",
        Year = "year",
        Issue = "issue",
        Article = "article",
    }
}

impl Work {
    /// As far as its own METS tells. Whether it is a volume depends on the archive having its whole.
    pub fn level(&self) -> Level {
        match self.structure.kind.as_str() {
            "year" => Level::Year,
            "issue" => Level::Issue,
            "article" => Level::Article,
            _ if self.day_of_issue().is_some() => Level::Issue,
            _ => Level::Work,
        }
    }
}

impl Level {
    pub fn among_others(self, has_whole: bool) -> Self {
        match self {
            Self::Work if has_whole => Self::Volume,
            Self::Article if !has_whole => Self::Work,
            level => level,
        }
    }
}
