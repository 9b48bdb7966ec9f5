//! Cuts text into the words that are searched. The index, the search within a work and queries all use this.

use std::ops::Range;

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
    (letter.is_alphabetic() && !folding::is_apostrophe(letter))
        || folding::is_mark(letter)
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

/// Where nothing shows the ends of words, each letter counts as one, and a word is found as a phrase of them.
pub fn stands_alone(letter: char) -> bool {
    !letter.is_ascii() && (folding::is_sign(letter) || folding::is_spaceless(letter))
}

fn next_word(text: &str, from: usize) -> Option<Range<usize>> {
    let mut letters = text[from..].char_indices();
    let (start, first) = letters.find(|(_, letter)| is_in_word(*letter))?;
    let is_single = stands_alone(first);
    let ends = |(_, letter): &(usize, char)| {
        !is_in_word(*letter) || ((is_single || stands_alone(*letter)) && !folding::is_mark(*letter))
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

/// Whether nothing but apostrophes stands between two words.
fn is_elision(between: &str) -> bool {
    !between.is_empty() && between.chars().all(folding::is_apostrophe)
}

/// The end of the word whose first part ends at `end`, and whose further parts each follow an apostrophe.
fn end_after_apostrophes(text: &str, mut end: usize) -> usize {
    const MOST_PARTS: usize = 4;
    for _ in 0..MOST_PARTS {
        match next_word(text, end) {
            Some(part) if is_elision(&text[end..part.start]) => end = part.end,
            _ => break,
        }
    }
    end
}

/// Hands over the spellings of words, and counts the words.
struct Spellings<F> {
    take: F,
    position: usize,
    spelt: String,
    bare: String,
}

impl<F: FnMut(Token)> Spellings<F> {
    /// Tells whether anything is left of the word when it is folded.
    fn give(&mut self, word: &str, place: Range<usize>, is_variant: bool) -> bool {
        fold_into(&mut self.spelt, word, Umlauts::Spelt);
        if self.spelt.is_empty() {
            return false;
        }
        (self.take)(Token {
            text: &self.spelt,
            place: place.clone(),
            position: self.position,
            is_variant,
        });
        if !word.is_ascii() {
            fold_into(&mut self.bare, word, Umlauts::Bare);
            if self.bare != self.spelt {
                (self.take)(Token {
                    text: &self.bare,
                    place,
                    position: self.position,
                    is_variant: true,
                });
            }
        }
        true
    }

    /// Gives the words in a stretch of the text as one.
    fn give_joined(&mut self, text: &str, stretch: Range<usize>) {
        let joined = text[stretch.clone()].replace(|letter| !is_in_word(letter), "");
        self.give(&joined, stretch, true);
    }
}

/// Hands over each word in order. A word with an umlaut comes again without its dots, so that "Turen" finds "Türen".
/// Two words with a hyphen and a line's end between them come again as one, and so do a drop capital and its rest.
/// A word with an apostrophe comes in its parts, and as one beside the first and the last of them.
pub fn tokens(text: &str, take: impl FnMut(Token)) {
    let mut spellings = Spellings {
        take,
        position: 0,
        spelt: String::new(),
        bare: String::new(),
    };
    let mut previous: Option<Range<usize>> = None;
    let mut with_apostrophe = 0..0;
    let mut next = next_word(text, 0);
    while let Some(place) = next {
        next = next_word(text, place.end);
        if !spellings.give(&text[place.clone()], place.clone(), false) {
            continue;
        }
        if place.end == with_apostrophe.end {
            spellings.give_joined(text, with_apostrophe.clone());
        }
        if let Some(second) = &next {
            let between = &text[place.end..second.start];
            if is_joint(between) {
                spellings.give_joined(text, place.start..second.end);
            } else if is_elision(between) && place.start >= with_apostrophe.end {
                with_apostrophe = place.start..end_after_apostrophes(text, place.end);
                spellings.give_joined(text, with_apostrophe.clone());
            }
        }
        if let Some(initial) = &previous
            && is_initial(text, initial, &place)
        {
            spellings.give_joined(text, initial.start..place.end);
        }
        previous = Some(place);
        spellings.position += 1;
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
            (
                "東京x l'été \u{ad} 3½",
                "0東 1京 2x 3l 3lete 4ete 4lete 5312",
            ),
            ("ʿUmān Qurʾān’s", "0uman 1qur 1qurans 2an 3s 3qurans"),
            ("แม่น้ำ ｶﾞｽ", "0แ 1ม่ 2น\u{e49}\u{e4d}า 3が 4す"),
        ] {
            let mut found = Vec::new();
            tokens(text, |token| {
                found.push(format!("{}{}", token.position, token.text))
            });
            assert_eq!(found.join(" "), expected);
        }
    }
}
