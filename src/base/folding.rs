//! The spelling under which words are searched and sorted.

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

use super::text::nfc;

/// How umlauts are folded for searching.
#[derive(Clone, Copy, PartialEq)]
pub enum Umlauts {
    /// ü becomes ue
    Spelt,
    /// ü becomes u
    Bare,
}

/// Chinese and Japanese have no spaces, so each sign counts as a word.
pub fn is_sign(letter: char) -> bool {
    ('\u{3041}'..='\u{9fff}').contains(&letter) && letter.is_alphanumeric()
}

/// With umlauts for a small e above, and plain letters for private ligatures. Few fonts or screen readers know those.
pub fn legible(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        match ligature(letter) {
            Some(letters) => plain.push_str(letters),
            None => plain.push(letter),
        }
    }
    if plain.contains('\u{364}') {
        nfc(&plain.replace('\u{364}', "\u{308}")).to_string()
    } else {
        plain
    }
}

/// The letters for which transcriptions of old prints use a private code point of MUFI's.
pub fn ligature(letter: char) -> Option<&'static str> {
    Some(match letter {
        '\u{e42c}' => "a\u{364}",
        '\u{e644}' => "o\u{364}",
        '\u{e72b}' => "u\u{364}",
        '\u{eada}' => "st",
        '\u{eba2}' => "si",
        '\u{eba6}' => "ss",
        '\u{eba7}' => "ssi",
        '\u{eec4}' => "ck",
        '\u{eec5}' => "ct",
        '\u{eedc}' => "tz",
        '\u{f4f9}' => "ll",
        '\u{f502}' => "ch",
        _ => return None,
    })
}

/// A text in lower case and without accents, with only spaces between its words, for searching and sorting.
pub fn fold(text: &str, umlauts: Umlauts) -> String {
    let mut folded = String::with_capacity(text.len());
    let mut push = |letter: char| match letter {
        'a'..='z' | '0'..='9' => folded.push(letter),
        '\0'..='\x7f' => folded.push(' '),
        // Old prints have a small e above the letter in place of the dots.
        '\u{308}' | '\u{364}' if umlauts == Umlauts::Spelt && folded.ends_with(['a', 'o', 'u']) => {
            folded.push('e')
        }
        'ß' => folded.push_str("ss"),
        'æ' => folded.push_str("ae"),
        'œ' => folded.push_str("oe"),
        'ø' => folded.push('o'),
        'ł' => folded.push('l'),
        '\u{ad}' => {}
        'ꝛ' => folded.push('r'),
        _ if is_sign(letter) => folded.extend([' ', letter, ' ']),
        _ if is_combining_mark(letter) => {}
        _ if letter.is_alphanumeric() => folded.push(letter),
        _ => folded.push(' '),
    };
    for letter in text.chars() {
        match ligature(letter) {
            _ if letter.is_ascii() => push(letter.to_ascii_lowercase()),
            Some(letters) => {
                for letter in letters.chars() {
                    push(letter);
                }
            }
            None => decompose_compatible(letter, |part| {
                for lower in part.to_lowercase() {
                    push(lower);
                }
            }),
        }
    }
    folded
}

pub fn words(text: &str, umlauts: Umlauts) -> Vec<String> {
    fold(text, umlauts)
        .split_ascii_whitespace()
        .map(str::to_owned)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_fold_german_spellings() {
        assert_eq!(
            words("Türen, Straße; É", Umlauts::Spelt),
            ["tueren", "strasse", "e"]
        );
        assert_eq!(words("Türen", Umlauts::Bare), ["turen"]);
    }
}
