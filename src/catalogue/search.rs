//! Looks up words in the word index. It gives only numbers: the caller decides which of those works may be known.

use super::Session;
use super::error::Result;
use super::sql::connection::args;
use crate::search::descriptions::{
    Field, SectionMatch, WordMatches, alias_word, link_word, marked, person_word, terms,
};
use crate::work::{WorkId, WorkNumber};

impl Session {
    pub fn search(&mut self, query: &str) -> Result<WordMatches> {
        let terms = terms(query);
        let beginnings =
            |field| Vec::from_iter(terms.iter().map(|term| marked(field, term).concat()));
        let in_description = self.with_beginnings(&beginnings(Field::Anywhere))?;
        let in_title = if in_description.is_empty() {
            Vec::new()
        } else {
            self.with_beginnings(&beginnings(Field::Title))?
        };
        let mut each = |field| -> Result<Vec<_>> {
            beginnings(field)
                .into_iter()
                .map(|beginning| self.with_beginnings(&[beginning]))
                .collect()
        };
        let of_sections = each(Field::Sections)?;
        let mut candidates = of_sections.concat();
        candidates.sort_unstable();
        candidates.dedup();
        candidates.retain(|number| in_description.binary_search(number).is_err());
        let of_description = if candidates.is_empty() {
            Vec::new()
        } else {
            each(Field::Anywhere)?
        };
        let section_match = |number: WorkNumber| {
            let lacking =
                (0..terms.len()).filter(|at| of_description[*at].binary_search(&number).is_err());
            let lacking = lacking.map(|at| {
                of_sections[at]
                    .binary_search(&number)
                    .ok()
                    .map(|_| terms[at].clone())
            });
            Some(SectionMatch {
                number,
                lacking: lacking.collect::<Option<_>>()?,
            })
        };
        Ok(WordMatches {
            in_title,
            in_description,
            with_sections: candidates.into_iter().filter_map(section_match).collect(),
        })
    }

    pub fn with_person(&mut self, name: &str) -> Result<Vec<WorkNumber>> {
        self.with_beginnings(&[person_word(name)])
    }

    pub(super) fn works_with_identifier(&mut self, identifier: &str) -> Result<Vec<WorkId>> {
        let numbers = self.with_identifier(identifier)?;
        self.ids_of(numbers)
    }

    fn ids_of(&mut self, numbers: Vec<WorkNumber>) -> Result<Vec<WorkId>> {
        let mut ids = Vec::new();
        for number in numbers {
            ids.extend(self.work_ids("SELECT id FROM works WHERE number = $1", args![number])?);
        }
        Ok(ids)
    }

    /// The works whose packages have this as an identifier, a live URL, or among their CONTENTIDS.
    pub fn works_that_resolve(&mut self, identifier: &str) -> Result<Vec<WorkId>> {
        let mut numbers = self.with_identifier(identifier)?;
        numbers.extend(self.with_link(identifier)?);
        self.ids_of(numbers)
    }

    /// The works that may have this as a live URL, or among their CONTENTIDS.
    pub fn with_link(&mut self, identifier: &str) -> Result<Vec<WorkNumber>> {
        self.with_beginnings(&[link_word(identifier)])
    }

    /// All alias words have one length, so none is the beginning of another.
    pub fn with_identifier(&mut self, identifier: &str) -> Result<Vec<WorkNumber>> {
        self.with_beginnings(&[alias_word(identifier)])
    }
}
