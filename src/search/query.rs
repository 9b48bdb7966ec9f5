//! What a reader asks of the text, and where a text has it. Quotes and a final `*` are all the syntax there is.

use std::ops::Range;

use super::tokens::{stands_alone, tokens};
use crate::base::folding;

const MOST_WORDS: usize = 12;
/// In scripts without spaces, so many signs count as one word of a query.
const SIGNS_IN_A_WORD: usize = 5;
/// A shorter beginning would stand for much of the dictionary.
const SHORTEST_BEGINNING: usize = 3;
const QUOTES: [char; 6] = ['"', '„', '“', '”', '«', '»'];

/// Where a word stands: how many words come before it, and its bytes in the text.
type Places = Vec<(usize, Range<usize>)>;

/// One thing that a page must have.
#[derive(Clone, Debug, PartialEq)]
pub enum QueryClause {
    /// One word, or several that follow one another.
    Words(Vec<String>),
    Beginning(String),
}

/// A page matches if it has every clause.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TextQuery {
    pub clauses: Vec<QueryClause>,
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
        let mut parts: Vec<&[u8]> = Vec::new();
        for clause in &self.clauses {
            // No word is empty or has a star, so these mark where a clause of either kind begins.
            match clause {
                QueryClause::Words(words) => {
                    parts.push(b"");
                    parts.extend(words.iter().map(String::as_bytes));
                }
                QueryClause::Beginning(start) => parts.extend([b"*", start.as_bytes()]),
            }
        }
        crate::base::hash::name(&parts)
    }

    /// What is written as one, such as "Nord-Amerika", is a phrase too. Words beyond the twelfth are passed over.
    pub fn parse(written: &str) -> Self {
        let mut clauses = Vec::new();
        let mut signs_left = MOST_WORDS * SIGNS_IN_A_WORD;
        for (number, stretch) in written.split(QUOTES).enumerate() {
            let is_quoted = number % 2 == 1;
            for chunk in stretch.split(|letter: char| !is_quoted && letter.is_whitespace()) {
                let mut words = Vec::new();
                for word in words_in(chunk) {
                    if signs_left == 0 {
                        break;
                    }
                    let cost = if word.starts_with(stands_alone) {
                        1
                    } else {
                        SIGNS_IN_A_WORD
                    };
                    signs_left = signs_left.saturating_sub(cost);
                    words.push(word);
                }
                let clause = match &words[..] {
                    [] => continue,
                    [word]
                        if chunk.ends_with('*') && word.chars().count() >= SHORTEST_BEGINNING =>
                    {
                        QueryClause::Beginning(word.clone())
                    }
                    _ => QueryClause::Words(words),
                };
                if !clauses.contains(&clause) {
                    clauses.push(clause);
                }
            }
        }
        Self { clauses }
    }

    /// Every word counts as a beginning, and nothing as syntax.
    pub fn of_beginnings(written: &str) -> Self {
        Self {
            clauses: words_in(written)
                .into_iter()
                .take(MOST_WORDS)
                .map(QueryClause::Beginning)
                .collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    pub fn has_phrase(&self) -> bool {
        self.clauses
            .iter()
            .any(|clause| matches!(clause, QueryClause::Words(words) if words.len() > 1))
    }

    /// The stretches that match, in order and apart. There are none unless every clause has one.
    pub fn hits(&self, text: &str) -> Vec<Range<usize>> {
        // For each word of each clause.
        let mut found: Vec<Vec<Places>> = self
            .clauses
            .iter()
            .map(|clause| vec![Vec::new(); clause.words().len()])
            .collect();
        tokens(text, |token| {
            for (clause, found) in self.clauses.iter().zip(&mut found) {
                for (word, found) in clause.words().iter().zip(found) {
                    let is_beginning = matches!(clause, QueryClause::Beginning(_));
                    if token.text == word || (is_beginning && token.text.starts_with(word)) {
                        found.push((token.position, token.place.clone()));
                    }
                }
            }
        });
        let each: Vec<_> = found.iter().map(|words| in_a_row(words)).collect();
        let mut hits = if each.iter().any(Vec::is_empty) {
            Vec::new()
        } else {
            each.concat()
        };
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
            .clauses
            .iter()
            .map(|clause| clause.words().len())
            .collect();
        assert_eq!(lengths, [5, 5, 2]);
    }
}
