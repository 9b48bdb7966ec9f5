//! The spelling under which words are searched and sorted.

use unicode_normalization::char::{compose, decompose_compatible, is_combining_mark};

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
    let is_in_their_blocks = matches!(
        letter,
        '\u{3041}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{ff66}'..='\u{ff9d}' | '\u{20000}'..='\u{323af}'
    );
    is_in_their_blocks && letter.is_alphanumeric()
}

/// Thai, Lao, Burmese and Khmer have letters, but no spaces between their words.
pub fn is_spaceless(letter: char) -> bool {
    matches!(letter, '\u{e01}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}')
        && letter.is_alphabetic()
}

/// Whether it belongs to the letter before it. To Unicode, the voicing marks of half-width kana are letters, and so are
/// the Thai and Lao vowels that follow their consonant.
pub fn is_mark(letter: char) -> bool {
    is_combining_mark(letter)
        || matches!(
            letter,
            '\u{ff9e}' | '\u{ff9f}' | '\u{e32}' | '\u{e33}' | '\u{eb2}' | '\u{eb3}'
        )
}

/// The ayn, alif and primes of romanisation, which readers seldom type.
pub fn is_romanisation_mark(letter: char) -> bool {
    ('\u{2b9}'..='\u{2bf}').contains(&letter)
}

/// What stands within a word that is found both in its parts and as one: an apostrophe in any of its forms,
/// Hebrew's marks of abbreviation, and the invisible joiners of Persian.
pub fn is_apostrophe(letter: char) -> bool {
    is_romanisation_mark(letter)
        || matches!(
            letter,
            '\'' | '’'
                | '‘'
                | '‛'
                | '`'
                | '´'
                | '′'
                | '＇'
                | '\u{5f3}'
                | '\u{5f4}'
                | '\u{200c}'
                | '\u{200d}'
        )
}

/// In the scripts of South and Southeast Asia a mark is a vowel or a tone, and tells one word from another.
fn is_vowel_sign(mark: char) -> bool {
    // Writers put a nukta or leave it out as they please.
    let is_nukta = matches!(mark, '\u{93c}' | '\u{9bc}' | '\u{a3c}' | '\u{abc}');
    let is_of_those_scripts = matches!(
        mark,
        '\u{900}'..='\u{1aaf}' | '\u{1b00}'..='\u{1cff}' | '\u{a800}'..='\u{abff}' | '\u{11000}'..='\u{11fff}'
    );
    is_of_those_scripts && !is_nukta
}

/// The usual spelling of a small letter that Unicode does not take apart.
fn plain_letters(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'đ' | 'ð' => "d",
        'ħ' => "h",
        'ı' | 'ɨ' => "i",
        'ł' => "l",
        'ŋ' => "n",
        'ø' => "o",
        'ꝛ' => "r",
        'ŧ' => "t",
        'ς' => "σ",
        // Arabic and Persian keyboards, and OCR for either, give different forms of yeh, kaf, heh and alef.
        '\u{649}' | '\u{6cc}' | '\u{6d2}' => "\u{64a}",
        '\u{6a9}' => "\u{643}",
        '\u{629}' | '\u{6be}' | '\u{6c1}' | '\u{6c3}' | '\u{6d5}' => "\u{647}",
        '\u{671}' => "\u{627}",
        // A soft hyphen, and the stroke that stretches an Arabic word.
        '\u{ad}' | '\u{640}' => "",
        _ => return None,
    })
}

/// The digit that a digit of another script stands for.
fn western_digit(letter: char) -> Option<char> {
    const ZEROS: [u32; 9] = [
        0x660, 0x6f0, 0x966, 0x9e6, 0xe50, 0xed0, 0xf20, 0x1040, 0x17e0,
    ];
    let code = u32::from(letter);
    let zero = ZEROS
        .into_iter()
        .find(|zero| (*zero..zero + 10).contains(&code))?;
    char::from_digit(code - zero, 10)
}

fn as_hiragana(sign: char) -> char {
    const DISTANCE: u32 = 'ア' as u32 - 'あ' as u32;
    if ('ァ'..='ヶ').contains(&sign) {
        char::from_u32(u32::from(sign) - DISTANCE).unwrap_or(sign)
    } else {
        sign
    }
}

/// Puts a voicing mark back on the kana at the end of `folded`, where it stands between spaces.
fn voice_last_sign(folded: &mut String, mark: char) {
    let Some(before_space) = folded.strip_suffix(' ') else {
        return;
    };
    let Some((start, sign)) = before_space.char_indices().next_back() else {
        return;
    };
    if let Some(voiced) = compose(sign, mark) {
        folded.truncate(start);
        folded.extend([voiced, ' ']);
    }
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

/// Adds a letter that is in lower case and cannot be taken apart.
fn push_folded(folded: &mut String, letter: char, umlauts: Umlauts) {
    if letter.is_ascii() {
        folded.push(if letter.is_ascii_alphanumeric() {
            letter
        } else {
            ' '
        });
    } else if let Some(letters) = plain_letters(letter) {
        folded.push_str(letters);
    } else if matches!(letter, '\u{3099}' | '\u{309a}') {
        voice_last_sign(folded, letter);
    } else if is_combining_mark(letter) {
        // Old prints have a small e above the letter in place of the dots.
        let is_umlaut =
            matches!(letter, '\u{308}' | '\u{364}') && folded.ends_with(['a', 'o', 'u']);
        if is_umlaut && umlauts == Umlauts::Spelt {
            folded.push('e');
        } else if is_vowel_sign(letter) {
            folded.push(letter);
        }
    } else if is_sign(letter) {
        folded.extend([' ', as_hiragana(letter), ' ']);
    } else if letter.is_alphanumeric() && !is_apostrophe(letter) {
        folded.push(western_digit(letter).unwrap_or(letter));
    } else {
        folded.push(' ');
    }
}

/// A text in lower case and without accents, with only spaces between its words, for searching and sorting.
pub fn fold(text: &str, umlauts: Umlauts) -> String {
    let mut folded = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_ascii() {
            push_folded(&mut folded, letter.to_ascii_lowercase(), umlauts);
        } else if let Some(letters) = ligature(letter) {
            for part in letters.chars() {
                push_folded(&mut folded, part, umlauts);
            }
        } else {
            decompose_compatible(letter, |part| {
                for lower in part.to_lowercase() {
                    push_folded(&mut folded, lower, umlauts);
                }
            });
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

    #[test]
    fn spellings_of_one_word_fold_alike() {
        for (one, other) in [
            ("ΛΟΓΟΣ", "λόγος"),
            ("IŞIK İzmir", "ışık izmir"),
            ("Đorđe Þór", "dorde thor"),
            ("كتاب تاريخ", "کتاب تاریخ"),
            ("مَدْرَسَة أحـمد", "مدرسه احمد"),
            ("۱۳۱۸ ١٩٠٠", "1318 1900"),
            ("ʿAbd", "abd"),
            ("ｶﾞﾗｽ", "ガラス"),
            ("ガラス", "がらす"),
            ("ज़मीन", "जमीन"),
        ] {
            assert_eq!(words(one, Umlauts::Spelt), words(other, Umlauts::Spelt));
        }
    }

    #[test]
    fn vowel_signs_and_voicing_marks_tell_words_apart() {
        for (one, other) in [("किताब", "कातिब"), ("ガラス", "カラス"), ("ปา", "ป่า")]
        {
            assert_ne!(fold(one, Umlauts::Bare), fold(other, Umlauts::Bare));
        }
    }
}
