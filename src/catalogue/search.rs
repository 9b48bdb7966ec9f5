//! Which words of a work are searched, and how. A query is folded as they are, and has no syntax.
//! It gives only numbers: the caller decides which of those works may be known.

use super::Session;
use super::error::Result;
use crate::hash;
use crate::text::{self, Umlauts};
use crate::work::{Work, id};

/// Each word's first letter says where it stands.
#[derive(Clone, Copy)]
pub enum Field {
    Anywhere,
    Title,
}

/// In bytes. The index has one byte for a length.
const LONGEST_WORD: usize = 60;
const MOST_WORDS: usize = 5000;
const MOST_TERMS: usize = 12;

fn marked(field: Field, word: &str) -> [&str; 2] {
    let mark = match field {
        Field::Anywhere => "w",
        Field::Title => "t",
    };
    [mark, &word[..word.floor_char_boundary(LONGEST_WORD)]]
}

fn alias_word(identifier: &str) -> String {
    format!("i{:032x}", hash::name(&[id::alias(identifier).as_bytes()]))
}

/// The words to index. They come from the description alone, which is as public as the work's existence.
pub fn words_of(work: &Work) -> String {
    let description = &work.description;
    let titles: Vec<_> =
        [&description.title].into_iter().chain(&description.other_titles).map(|title| title.full()).collect();
    let titles = titles.join(" ");
    let mut all = vec![titles.as_str(), &work.id];
    all.extend(description.names.iter().map(|name| name.display.as_str()));
    let identifiers = work.aliases.iter().filter(|alias| !work.is_file_url(alias));
    all.extend(identifiers.chain(&description.live_urls).map(String::as_str));
    all.extend(description.subjects.iter().map(|subject| subject.value.as_str()));
    all.extend(description.abstracts.iter().map(|summary| summary.value.as_str()));
    let aliases: Vec<_> =
        work.aliases.iter().chain([&work.id]).take(MOST_WORDS).map(|alias| alias_word(alias)).collect();
    let mut indexed = aliases.join(" ");
    for (field, text) in [(Field::Title, &titles), (Field::Anywhere, &all.join(" "))] {
        let spellings = [Umlauts::Spelt, Umlauts::Bare].map(|umlauts| text::fold(text, umlauts));
        // Both spellings have the same words in the same order.
        for (spelt, bare) in
            spellings[0].split_ascii_whitespace().zip(spellings[1].split_ascii_whitespace()).take(MOST_WORDS)
        {
            for word in [spelt].into_iter().chain((bare != spelt).then_some(bare)) {
                indexed.push(' ');
                indexed.extend(marked(field, word));
            }
        }
    }
    indexed
}

impl Session {
    /// The works in which every word of the query begins a word.
    pub fn search(&mut self, field: Field, query: &str) -> Result<Vec<usize>> {
        let words = text::words(query, Umlauts::Spelt);
        let beginnings: Vec<_> = words.iter().take(MOST_TERMS).map(|word| marked(field, word).concat()).collect();
        self.with_beginnings(&beginnings)
    }

    /// All alias words have one length, so none is the beginning of another.
    pub fn with_identifier(&mut self, identifier: &str) -> Result<Vec<usize>> {
        self.with_beginnings(&[alias_word(identifier)])
    }
}
