//! The terms under which a text is indexed, and those that a query looks for.

use std::ops::Bound;

use tantivy::Term;
use tantivy::query::{BooleanQuery, Occur, PhraseQuery, RangeQuery, TermQuery};
use tantivy::schema::IndexRecordOption;
use tantivy::tokenizer::{Token, TokenStream, Tokenizer};

use super::schema::FIELDS;
use crate::search::{self, QueryClause, TextQuery};

/// In bytes. The most common words of a language are its shortest, and stand on nearly every page. So two of them in a
/// row are a term as well, which spares a phrase of such words a look at every page's positions.
const LONGEST_IN_A_PAIR: usize = 3;

fn is_short(word: &str) -> bool {
    word.len() <= LONGEST_IN_A_PAIR
}

/// No word begins with a space, so no search for a beginning meets a pair.
fn pair<'a>(first: &'a str, second: &'a str) -> [&'a str; 4] {
    [" ", first, " ", second]
}

/// [`fulltext::tokens`] as tantivy takes it, with the pairs.
#[derive(Clone, Default)]
pub struct Folding {
    /// All terms of one text, and for each its end in that and its position.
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
        // The short spellings at the latest two positions.
        let mut short: Vec<(usize, String)> = Vec::new();
        let mut add = |pieces: &[&str], position| {
            self.words.extend(pieces.iter().copied());
            self.ends.push((self.words.len(), position));
        };
        search::tokens(text, |token| {
            add(&[token.text], token.position);
            if is_short(token.text) {
                short.retain(|(position, _)| position + 1 >= token.position);
                for (_, before) in short
                    .iter()
                    .filter(|(position, _)| *position < token.position)
                {
                    add(&pair(before, token.text), token.position);
                }
                short.push((token.position, token.text.into()));
            }
        });
        Folded {
            folding: self,
            next: 0,
            start: 0,
        }
    }
}

impl TokenStream for Folded<'_> {
    fn advance(&mut self) -> bool {
        let Folding { words, ends, token } = self.folding;
        let Some(&(end, position)) = ends.get(self.next) else {
            return false;
        };
        token.text.clear();
        token.text.push_str(&words[self.start..end]);
        token.position = position;
        self.start = end;
        self.next += 1;
        true
    }

    fn token(&self) -> &Token {
        &self.folding.token
    }

    fn token_mut(&mut self) -> &mut Token {
        &mut self.folding.token
    }
}

fn term(word: &str) -> Term {
    Term::from_field_text(FIELDS.text, word)
}

/// With their positions. A pair has that of its second word, and stands for both.
fn terms_of_phrase(words: &[String]) -> Vec<(usize, Term)> {
    let ends_pair = |at: usize| {
        (1..words.len()).contains(&at) && is_short(&words[at - 1]) && is_short(&words[at])
    };
    let term_at = |at: usize| {
        if ends_pair(at) {
            Some(term(&pair(&words[at - 1], &words[at]).concat()))
        } else {
            (!ends_pair(at + 1)).then(|| term(&words[at]))
        }
    };
    (0..words.len())
        .filter_map(|at| Some((at, term_at(at)?)))
        .collect()
}

pub fn translated(query: &TextQuery) -> BooleanQuery {
    let mut parts = Vec::new();
    for alternatives in &query.required {
        let one_of = match &alternatives[..] {
            [only] => translated_clause(only),
            several => Box::new(BooleanQuery::union(
                several.iter().map(translated_clause).collect(),
            )),
        };
        parts.push((Occur::Must, one_of));
    }
    for clause in &query.excluded {
        parts.push((Occur::MustNot, translated_clause(clause)));
    }
    BooleanQuery::new(parts)
}

fn translated_clause(clause: &QueryClause) -> Box<dyn tantivy::query::Query> {
    match clause {
        QueryClause::Words(words) => match &terms_of_phrase(words)[..] {
            [(_, only)] => Box::new(TermQuery::new(only.clone(), IndexRecordOption::WithFreqs)),
            several => Box::new(PhraseQuery::new_with_offset(several.to_vec())),
        },
        QueryClause::Beginning(start) => {
            let beyond = format!("{start}{}", char::MAX);
            Box::new(RangeQuery::new(
                Bound::Included(term(start)),
                Bound::Excluded(term(&beyond)),
            ))
        }
    }
}

#[cfg(test)]
mod tests {
    use tantivy::collector::DocSetCollector;
    use tantivy::{Index, IndexWriter, doc};

    use super::*;
    use crate::search::index::schema::TOKENIZER;

    const WORDS: [&str; 9] = ["in", "der", "für", "fur", "öl", "a", "ina", "nebel", "東"];

    fn invented(chance: &mut fastrand::Rng, length: usize, gaps: &[&str]) -> String {
        (0..length)
            .flat_map(|_| {
                [
                    WORDS[chance.usize(..WORDS.len())],
                    gaps[chance.usize(..gaps.len())],
                ]
            })
            .collect()
    }

    #[test]
    fn the_index_finds_the_texts_in_which_a_phrase_is_marked() {
        let mut chance = fastrand::Rng::with_seed(1);
        let texts: Vec<_> = (0..60)
            .map(|_| invented(&mut chance, 25, &[" ", ", ", "-\n"]))
            .collect();
        let index = Index::create_in_ram(FIELDS.schema.clone());
        index.tokenizers().register(TOKENIZER, Folding::default());
        let mut writer: IndexWriter = index.writer_with_num_threads(1, 15_000_000).unwrap();
        for text in &texts {
            writer
                .add_document(doc!(FIELDS.text => text.as_str()))
                .unwrap();
        }
        writer.commit().unwrap();
        let searcher = index.reader().unwrap().searcher();

        let phrases =
            (0..600).map(|round| format!("\"{}\"", invented(&mut chance, 1 + round % 4, &[" "])));
        let mut with_hits = 0;
        for written in phrases
            .chain(["der*", "neb*", "\"in der\" OR \"a a\" -\"öl a\"", "a -neb*"].map(String::from))
        {
            let query = TextQuery::parse(&written);
            let addresses = searcher
                .search(&translated(&query), &DocSetCollector)
                .unwrap();
            let mut found: Vec<_> = addresses
                .iter()
                .map(|address| address.doc_id as usize)
                .collect();
            found.sort_unstable();
            let marked: Vec<_> = (0..texts.len())
                .filter(|&at| !query.hits(&texts[at]).is_empty())
                .collect();
            assert_eq!(found, marked, "{written}");
            with_hits += usize::from(!found.is_empty());
        }
        assert!((400..590).contains(&with_hits), "{with_hits}");
    }

    #[test]
    fn a_phrase_asks_for_no_short_word_that_a_pair_covers() {
        let words = ["in", "der", "tat", "nebel", "am", "morgen"].map(String::from);
        let expected = [
            (1, " in der"),
            (2, " der tat"),
            (3, "nebel"),
            (4, "am"),
            (5, "morgen"),
        ];
        assert_eq!(
            terms_of_phrase(&words),
            expected.map(|(at, text)| (at, term(text)))
        );
    }
}
