//! What the archive says of a work in place of its package. The stored work stays as it was read.

use super::{Decisions, Licence, Title, TypedValue, Work, sparse};

sparse! {
    /// It is laid over a work wherever that is shown.
    pub struct Amendments {
        pub title: Option<String>,
        pub licence: Option<Licence>,
        pub languages: Vec<String>,
    }
}

impl Amendments {
    pub fn follow(&mut self, decisions: &Decisions) {
        self.title.clone_from(&decisions.title);
        self.licence.clone_from(&decisions.licence);
        self.languages.clone_from(&decisions.languages);
    }

    pub fn apply_to(&self, work: &mut Work) {
        if let Some(title) = &self.title {
            work.description.title = Title::plain(title);
        }
        if self.licence.is_some() {
            work.licence.clone_from(&self.licence);
        }
        if !self.languages.is_empty() {
            let codes = self
                .languages
                .iter()
                .map(|code| TypedValue::new(None, code));
            work.description.languages = codes.collect();
        }
    }
}
