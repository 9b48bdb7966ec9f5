//! What a reader asks of the text, and where a text has it.

use std::ops::Range;

use super::syntax::{Query, QueryTerm};
use super::tokens::{stands_alone, tokens};
use crate::base::folding;

const MOST_WORDS: usize = 12;
/// In scripts without spaces, so many signs count as one word of a query.
const SIGNS_IN_A_WORD: usize = 5;
/// A shorter beginning would stand for much of the dictionary.
const SHORTEST_BEGINNING: usize = 3;

/// Where a word stands: how many words come before it, and its bytes in the text.
type Places = Vec<(usize, Range<usize>)>;

/// One thing that a page may have.
#[derive(Clone, Debug, PartialEq)]
pub enum QueryClause {
    /// One word, or several that follow one another.
    Words(Vec<String>),
    Beginning(String),
}

/// A page matches if it has one clause of each required set, and none that is excluded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextQuery {
    pub required: Vec<Vec<QueryClause>>,
    pub excluded: Vec<QueryClause>,
}

/// What is written as one, such as "Nord-Amerika", is a phrase too. Words beyond `signs_left` are passed over.
fn clause_of(term: &QueryTerm, signs_left: &mut usize) -> Option<QueryClause> {
    let mut words = Vec::new();
    for word in words_in(&term.text) {
        if *signs_left == 0 {
            break;
        }
        let cost = if word.starts_with(stands_alone) {
            1
        } else {
            SIGNS_IN_A_WORD
        };
        *signs_left = signs_left.saturating_sub(cost);
        words.push(word);
    }
    let has_star = term.text.trim_end_matches(')').ends_with('*');
    match &words[..] {
        [] => None,
        [word] if has_star && word.chars().count() >= SHORTEST_BEGINNING => {
            Some(QueryClause::Beginning(word.clone()))
        }
        _ => Some(QueryClause::Words(words)),
    }
}

fn words_in(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    tokens(&text.replace(folding::is_romanisation_mark, ""), |token| {
        if !token.is_variant {
            words.push(token.text.to_owned());
        }
    });
    words
}

impl TextQuery {
    /// Equal for queries with the same clauses.
    pub fn digest(&self) -> u128 {
        crate::base::hash::name(&[format!("{self:?}").as_bytes()])
    }

    /// A text has no fields, so the terms that name one are left out.
    pub fn parse(written: &str) -> Self {
        let (_, of_text) = Query::parse(written).split_off_fields();
        let mut signs_left = MOST_WORDS * SIGNS_IN_A_WORD;
        let mut clauses_of = |terms: &[QueryTerm]| {
            Vec::from_iter(
                terms
                    .iter()
                    .filter_map(|term| clause_of(term, &mut signs_left)),
            )
        };
        let mut required = Vec::new();
        for terms in &of_text.required {
            let alternatives = clauses_of(terms);
            if !alternatives.is_empty() && !required.contains(&alternatives) {
                required.push(alternatives);
            }
        }
        Self {
            required,
            excluded: clauses_of(&of_text.excluded),
        }
    }

    /// Every word counts as a beginning, and nothing as syntax.
    pub fn of_beginnings(written: &str) -> Self {
        Self {
            required: words_in(written)
                .into_iter()
                .take(MOST_WORDS)
                .map(|word| vec![QueryClause::Beginning(word)])
                .collect(),
            excluded: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.required.is_empty()
    }

    /// The required ones in their order, and then the excluded ones.
    fn clauses(&self) -> impl Iterator<Item = &QueryClause> {
        self.required.iter().flatten().chain(&self.excluded)
    }

    pub fn has_phrase(&self) -> bool {
        self.clauses()
            .any(|clause| matches!(clause, QueryClause::Words(words) if words.len() > 1))
    }

    /// For each of `clauses`, the stretches that have it.
    fn stretches(&self, text: &str) -> Vec<Vec<Range<usize>>> {
        let clauses = Vec::from_iter(self.clauses());
        // For each word of each clause.
        let mut found: Vec<Vec<Places>> = clauses
            .iter()
            .map(|clause| vec![Vec::new(); clause.words().len()])
            .collect();
        tokens(text, |token| {
            for (clause, found) in clauses.iter().zip(&mut found) {
                for (word, found) in clause.words().iter().zip(found) {
                    let is_beginning = matches!(clause, QueryClause::Beginning(_));
                    if token.text == word || (is_beginning && token.text.starts_with(word)) {
                        found.push((token.position, token.place.clone()));
                    }
                }
            }
        });
        found.iter().map(|words| in_a_row(words)).collect()
    }

    /// The stretches that match, in order and apart. There are none unless the text matches as a whole.
    pub fn hits(&self, text: &str) -> Vec<Range<usize>> {
        let mut of_clauses = self.stretches(text).into_iter();
        let mut hits = Vec::new();
        for alternatives in &self.required {
            let before = hits.len();
            hits.extend(of_clauses.by_ref().take(alternatives.len()).flatten());
            if hits.len() == before {
                return Vec::new();
            }
        }
        if of_clauses.any(|excluded| !excluded.is_empty()) {
            return Vec::new();
        }
        hits.sort_by_key(|hit| hit.start);
        hits.dedup_by(|next, hit| {
            let overlaps = next.start < hit.end;
            hit.end = if overlaps {
                hit.end.max(next.end)
            } else {
                hit.end
            };
            overlaps
        });
        hits
    }
}

impl QueryClause {
    fn words(&self) -> &[String] {
        match self {
            Self::Words(words) => words,
            Self::Beginning(word) => std::slice::from_ref(word),
        }
    }
}

/// The stretches in which each word stands right after the one before.
fn in_a_row(words: &[Places]) -> Vec<Range<usize>> {
    let Some((first, others)) = words.split_first() else {
        return Vec::new();
    };
    let stretch = |(position, place): &(usize, Range<usize>)| {
        let end = others
            .iter()
            .zip(position + 1..)
            .try_fold(place.end, |_, (found, wanted)| {
                Some(
                    found[found
                        .binary_search_by_key(&wanted, |(position, _)| *position)
                        .ok()?]
                    .1
                    .end,
                )
            })?;
        Some(place.start..end)
    };
    first.iter().filter_map(stretch).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_matches_if_it_has_every_word_phrase_and_beginning() {
        let text = "Der dichte Nebel,\nder Nebelwald und die Tuͤr in Nord-\nAmerika";
        for (written, expected) in [
            ("nebel", "Nebel"),
            ("nebel dichte", "dichte|Nebel"),
            ("nebel regen", ""),
            ("„Nebel der“ tür", "Nebel,\nder|Tuͤr"),
            ("\"nebel dichte\"", ""),
            ("\"dichte nebel", "dichte Nebel"),
            ("neb* nebel", "Nebel|Nebelwald"),
            ("ne*", ""),
            ("Nordamerika", "Nord-\nAmerika"),
            ("nord-amerika", "Nord-\nAmerika"),
            ("(tur) !^~ \"\"", "Tuͤr"),
            ("text:nebel OR x", ""),
            ("regen OR nebel OR tür", "Nebel|Tuͤr"),
            ("nebel -regen title:regen", "Nebel"),
            ("nebel -\"der dichte\"", ""),
            ("-regen", ""),
            ("", ""),
        ] {
            let hits: Vec<_> = TextQuery::parse(written)
                .hits(text)
                .into_iter()
                .map(|hit| &text[hit])
                .collect();
            assert_eq!(hits.join("|"), expected, "{written}");
        }
    }

    #[test]
    fn a_phrase_may_begin_with_a_drop_capital() {
        let text = "1.\n\nÜ\n\nber dem Tal";
        let hits = TextQuery::parse("\"Über dem Tal\"").hits(text);
        assert_eq!(
            Vec::from_iter(hits.into_iter().map(|hit| &text[hit])),
            ["Ü\n\nber dem Tal"]
        );
    }

    #[test]
    fn a_query_has_twelve_words_at_most() {
        let written: Vec<_> = (0..40)
            .map(|number| format!("\"a{number} b c d e\""))
            .collect();
        let lengths: Vec<_> = TextQuery::parse(&written.join(" "))
            .clauses()
            .map(|clause| clause.words().len())
            .collect();
        assert_eq!(lengths, [5, 5, 2]);
    }
}
