//! Looks up words in the word index. It gives only numbers: the caller decides which of those works may be known.

use std::sync::Arc;

use super::Session;
use super::error::Result;
use super::sql::connection::args;
use super::word_index::WordLookup;
use crate::search::descriptions::{
    Alternatives, DescriptionQuery, Field, FieldWords, SectionMatch, WordMatches, alias_word,
    link_word, person_word,
};
use crate::work::{WorkId, WorkNumber};

impl WordLookup<'_> {
    fn search(&mut self, query: &DescriptionQuery) -> Result<WordMatches> {
        let in_description = self.with_all(&query.required, Field::Anywhere)?;
        let in_title = if in_description.is_empty() {
            Vec::new()
        } else {
            self.with_all(&query.required, Field::Title)?
        };
        Ok(WordMatches {
            with_sections: self.with_help_of_sections(&query.required, &in_description)?,
            excluded: self.with_any(&query.excluded, Field::Anywhere)?,
            in_title,
            in_description,
        })
    }

    /// In order. `unless_named` is where to look for words that name no field.
    fn with_any(
        &mut self,
        alternatives: &[FieldWords],
        unless_named: Field,
    ) -> Result<Vec<WorkNumber>> {
        let mut numbers = Vec::new();
        for words in alternatives {
            numbers.extend(self.with_beginnings(&words.marked(unless_named))?);
        }
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }

    /// The words that have no alternative are looked up together, since each narrows the search for the next.
    fn with_all(
        &mut self,
        required: &[Alternatives],
        unless_named: Field,
    ) -> Result<Vec<WorkNumber>> {
        let mut together = Vec::new();
        let mut sets = Vec::new();
        for alternatives in required {
            match &alternatives[..] {
                [only] => together.extend(only.marked(unless_named)),
                several => sets.push(self.with_any(several, unless_named)?),
            }
        }
        if !together.is_empty() {
            sets.push(self.with_beginnings(&together)?);
        }
        let mut common = sets.pop().unwrap_or_default();
        common.retain(|number| sets.iter().all(|set| set.binary_search(number).is_ok()));
        Ok(common)
    }

    /// The works that are not among `described`, and have in their sections whatever their description lacks.
    fn with_help_of_sections(
        &mut self,
        required: &[Alternatives],
        described: &[WorkNumber],
    ) -> Result<Vec<SectionMatch>> {
        let mut of_sections = Vec::new();
        for alternatives in required {
            let mut without_field = alternatives.clone();
            without_field.retain(|words| words.field == Field::Anywhere);
            of_sections.push(self.with_any(&without_field, Field::Sections)?);
        }
        let mut numbers = of_sections.concat();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.retain(|number| described.binary_search(number).is_err());
        let mut candidates = Vec::from_iter(numbers.into_iter().map(|number| SectionMatch {
            number,
            lacking: Vec::new(),
        }));
        for (alternatives, in_sections) in required.iter().zip(of_sections) {
            if candidates.is_empty() {
                break;
            }
            let in_description = self.with_any(alternatives, Field::Anywhere)?;
            let alternatives = Arc::new(alternatives.clone());
            candidates.retain_mut(|candidate| {
                if in_description.binary_search(&candidate.number).is_ok() {
                    return true;
                }
                candidate.lacking.push(alternatives.clone());
                in_sections.binary_search(&candidate.number).is_ok()
            });
        }
        Ok(candidates)
    }
}

impl Session {
    pub fn search(&mut self, query: &DescriptionQuery) -> Result<WordMatches> {
        self.word_lookup()?.search(query)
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
