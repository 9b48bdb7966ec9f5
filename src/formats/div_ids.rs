//! The IDs of a METS record's divs: the gateway's own, or with `oai.source_div_ids` those of the package.

use std::collections::{HashMap, HashSet};

use super::record::Record;
use crate::base::position::PageNumber;

/// Hands out each of the package's IDs once.
#[derive(Default)]
pub struct SourceDivIds {
    is_on: bool,
    /// How all of the gateway's own IDs in this record end.
    own_ending: String,
    used: HashSet<String>,
    /// By page. `None` is the div around them all.
    physical: HashMap<Option<PageNumber>, String>,
}

/// The part of `xs:ID` that every XML version takes.
fn is_xml_id(text: &str) -> bool {
    text.starts_with(|letter: char| letter.is_ascii_alphabetic() || letter == '_')
        && text
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
}

impl SourceDivIds {
    pub fn of(record: &Record) -> Self {
        if !record.publisher.keeps_div_ids {
            return Self::default();
        }
        let mut ids = Self {
            is_on: true,
            own_ending: format!("_{}", record.view.id()),
            ..Self::default()
        };
        let [_, of_sequence] = record.view.div_ids();
        let pages = record
            .view
            .pages()
            .map(|page| (Some(page.number), page.div_id));
        for (page, stated) in [(None, of_sequence)].into_iter().chain(pages) {
            if let Some(id) = ids.take(stated) {
                ids.physical.insert(page, id);
            }
        }
        ids
    }

    /// `None` if the gateway's own ID must stand in, because this one is malformed or would be there twice.
    pub fn take(&mut self, stated: Option<&str>) -> Option<String> {
        if !self.is_on {
            return None;
        }
        let id = stated.filter(|id| is_xml_id(id) && !self.could_be_own(id))?;
        self.used.insert(id.into()).then(|| id.into())
    }

    fn could_be_own(&self, id: &str) -> bool {
        let number = id
            .strip_suffix(&self.own_ending)
            .and_then(|start| start.split_once('_'));
        number.is_some_and(|(_, number)| {
            number
                .parse::<usize>()
                .is_ok_and(|parsed| parsed.to_string() == number)
        })
    }

    pub fn of_page(&self, page: Option<PageNumber>) -> Option<String> {
        self.physical.get(&page).cloned()
    }
}
