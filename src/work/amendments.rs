//! What the archive says of a work in place of its package. The stored work stays as it was read.

use super::{Decisions, Institution, Licence, Title, TypedValue, Work, sparse};

sparse! {
    /// It is laid over a work wherever that is shown.
    pub struct Amendments {
        pub title: Option<String>,
        pub licence: Option<Licence>,
        pub languages: Vec<String>,
        /// These are its collections', and stand in where the package is silent.
        pub default_licence: Option<Licence>,
        pub default_language: Option<String>,
        pub default_sponsor: Option<Institution>,
    }
}

impl Amendments {
    pub fn follow(&mut self, decisions: &Decisions) {
        self.title.clone_from(&decisions.title);
        self.licence.clone_from(&decisions.licence);
        self.languages.clone_from(&decisions.languages);
    }

    pub fn apply_to(&self, work: &mut Work) {
        work.licence = work.licence.take().or_else(|| self.default_licence.clone());
        if let Some(code) = &self.default_language
            && work.description.languages.is_empty()
        {
            work.description.languages.push(TypedValue::new(None, code));
        }
        work.sponsor_of_collection.clone_from(&self.default_sponsor);
        if let Some(title) = &self.title {
            work.description.title = Title::plain(title);
        }
        if self.licence.is_some() {
            work.licence.clone_from(&self.licence);
            work.borrowed.licence = None;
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
