//! The terms under which a text is indexed, and those that a query looks for.

use std::ops::Bound;

use tantivy::Term;
use tantivy::query::{PhraseQuery, RangeQuery, TermQuery};
use tantivy::schema::IndexRecordOption;
use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

use super::schema::FIELDS;
use crate::fulltext::{self, Clause};

/// [`fulltext::tokens`] as tantivy takes it.
#[derive(Clone, Default)]
pub struct Folding {
    /// All words of one text, and for each its end in that and its position.
    words: String,
    ends: Vec<(usize, usize)>,
    token: Token,
}

/// The words of one text.
pub struct Folded<'a> {
    folding: &'a mut Folding,
    next: usize,
    start: usize,
}

impl Tokenizer for Folding {
    type TokenStream<'a> = Folded<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Folded<'a> {
        self.words.clear();
        self.ends.clear();
        fulltext::tokens(text, |token| {
            self.words.push_str(token.text);
            self.ends.push((self.words.len(), token.position));
        });
        Folded { folding: self, next: 0, start: 0 }
    }
}

impl TokenStream for Folded<'_> {
    fn advance(&mut self) -> bool {
        let Folding { words, ends, token } = self.folding;
        let Some(&(end, position)) = ends.get(self.next) else { return false };
        token.text.clear();
        token.text.push_str(&words[self.start..end]);
        (token.position, self.start, self.next) = (position, end, self.next + 1);
        true
    }

    fn token(&self) -> &Token {
        &self.folding.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.folding.token
    }
}

pub fn translated(clause: &Clause) -> Box<dyn tantivy::query::Query> {
    let term = |word: &str| Term::from_field_text(FIELDS.text, word);
    match clause {
        Clause::Words(words) if words.len() == 1 => {
            Box::new(TermQuery::new(term(&words[0]), IndexRecordOption::WithFreqs))
        }
        Clause::Words(words) => Box::new(PhraseQuery::new(words.iter().map(|word| term(word)).collect())),
        Clause::Beginning(start) => {
            let beyond = format!("{start}{}", char::MAX);
            Box::new(RangeQuery::new(Bound::Included(term(start)), Bound::Excluded(term(&beyond))))
        }
    }
}
