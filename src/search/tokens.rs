//! Cuts text into the words that are searched. The index, the search within a work and queries all use this.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::base::folding::{self, Umlauts};

/// What printers and OCR programs put where a line's end breaks a word.
pub const BREAK_MARKS: [char; 5] = ['-', '=', '⸗', '¬', '‐'];
/// In bytes. A longer word is known by its beginning.
const LONGEST: usize = 60;

/// One spelling of one word.
pub struct Token<'a> {
    /// Folded.
    pub text: &'a str,
    pub place: Range<usize>,
    /// How many words come before it.
    pub position: usize,
    /// It is a further spelling of the word at this position.
    pub is_variant: bool,
}

pub fn is_letter(letter: char) -> bool {
    letter.is_alphabetic()
        || is_combining_mark(letter)
        || letter == '\u{ad}'
        || folding::ligature(letter).is_some()
}

fn is_in_word(letter: char) -> bool {
    if letter.is_ascii() {
        letter.is_ascii_alphanumeric()
    } else {
        is_letter(letter) || letter.is_numeric()
    }
}

fn next_word(text: &str, from: usize) -> Option<Range<usize>> {
    let mut letters = text[from..].char_indices();
    let (start, first) = letters.find(|(_, letter)| is_in_word(*letter))?;
    let ends = |(_, letter): &(usize, char)| {
        !is_in_word(*letter)
            || (!is_combining_mark(*letter)
                && (folding::is_sign(first) || folding::is_sign(*letter)))
    };
    Some(from + start..letters.find(ends).map_or(text.len(), |(end, _)| from + end))
}

fn fold_into(folded: &mut String, word: &str, umlauts: Umlauts) {
    folded.clear();
    if word.is_ascii() {
        folded.push_str(word);
        folded.make_ascii_lowercase();
    } else {
        folded.extend(folding::fold(word, umlauts).split(' '));
    }
    folded.truncate(folded.floor_char_boundary(LONGEST));
}

/// Whether only a hyphen and a line's end stand between two words.
fn is_joint(between: &str) -> bool {
    between.ends_with('\n') && between.trim().strip_prefix(BREAK_MARKS) == Some("")
}

/// Whether a word may be a drop capital, which OCR gives a line of its own, and `rest` what belongs to it.
fn is_initial(text: &str, word: &Range<usize>, rest: &Range<usize>) -> bool {
    let begins_line = || word.start == 0 || text[..word.start].ends_with('\n');
    let is_one_capital = || text[word.clone()].parse().is_ok_and(char::is_uppercase);
    matches!(&text[word.end..rest.start], "\n" | "\n\n")
        && begins_line()
        && is_one_capital()
        && text[rest.clone()].starts_with(char::is_lowercase)
}

/// Hands over each word in order. A word with an umlaut comes again without its dots, so that "Turen" finds "Türen".
/// Two words with a hyphen and a line's end between them come again as one, and so do a drop capital and its rest.
pub fn tokens(text: &str, mut take: impl FnMut(Token)) {
    let mut spelt = String::new();
    let mut bare = String::new();
    let mut position = 0;
    let mut previous = None;
    let mut next = next_word(text, 0);
    while let Some(place) = next {
        next = next_word(text, place.end);
        let mut give = |word: &str, place: Range<usize>, is_variant: bool| {
            fold_into(&mut spelt, word, Umlauts::Spelt);
            if spelt.is_empty() {
                return false;
            }
            take(Token {
                text: &spelt,
                place: place.clone(),
                position,
                is_variant,
            });
            if !word.is_ascii() {
                fold_into(&mut bare, word, Umlauts::Bare);
                if bare != spelt {
                    take(Token {
                        text: &bare,
                        place,
                        position,
                        is_variant: true,
                    });
                }
            }
            true
        };
        let is_word = give(&text[place.clone()], place.clone(), false);
        if let Some(second) = next
            .clone()
            .filter(|second| is_word && is_joint(&text[place.end..second.start]))
        {
            give(
                &[&text[place.clone()], &text[second.clone()]].concat(),
                place.start..second.end,
                true,
            );
        }
        if let Some(initial) = previous
            .replace(place.clone())
            .filter(|word| is_word && is_initial(text, word, &place))
        {
            give(
                &[&text[initial.clone()], &text[place.clone()]].concat(),
                initial.start..place.end,
                true,
            );
        }
        position += usize::from(is_word);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_fold_and_come_in_each_spelling_that_finds_them() {
        for (text, expected) in [
            (
                "Aufklaͤrung, Waſſer; Pﬂug",
                "0aufklaerung 0aufklarung 1wasser 2pflug",
            ),
            (
                "Ko\u{308}nig Straße ſi\u{f502} Heꝛr",
                "0koenig 0konig 1strasse 2sich 3herr",
            ),
            ("Nord-\nAmerika", "0nord 0nordamerika 1amerika"),
            ("A\n\nber B\nald\nC\nDa", "0a 1ber 1aber 2b 3ald 4c 5da"),
            ("東京x l'été \u{ad} 3½", "0東 1京 2x 3l 4ete 5312"),
        ] {
            let mut found = Vec::new();
            tokens(text, |token| {
                found.push(format!("{}{}", token.position, token.text))
            });
            assert_eq!(found.join(" "), expected);
        }
    }
}
