//! Text as people save and type it.

use std::borrow::Cow;
use std::cmp::Ordering;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

/// Text, and whether its encoding had to be guessed.
pub struct DecodedText<'a> {
    pub text: Cow<'a, str>,
    /// The encoding that was used, if it is neither marked nor the declared one.
    pub guessed: Option<&'static str>,
}

/// Decodes by byte-order mark, else as UTF-8 if that fits, else as declared, else as windows-1252.
/// Text in a legacy code page is almost never valid UTF-8, so that test outranks a declaration.
pub fn decode<'a>(bytes: &'a [u8], declared: Option<&str>) -> DecodedText<'a> {
    let with = |encoding: &'static Encoding, bytes: &'a [u8], guessed: bool| DecodedText {
        text: encoding.decode_without_bom_handling(bytes).0,
        guessed: guessed.then(|| encoding.name()),
    };
    match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => return utf32(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => return utf32(rest, u32::from_be_bytes),
        (_, Some((encoding, length))) if encoding == UTF_8 => {
            return decode(&bytes[length..], declared);
        }
        (_, Some((encoding, length))) => return with(encoding, &bytes[length..], false),
        ([1..=127, 0, _, 0, ..], _) => return with(UTF_16LE, bytes, false),
        ([0, 1..=127, 0, _, ..], _) => return with(UTF_16BE, bytes, false),
        _ => {}
    }
    let declared = declared.and_then(|label| Encoding::for_label(label.as_bytes()));
    match (std::str::from_utf8(bytes), declared) {
        (Ok(text), _) => {
            let misdeclared =
                declared.is_some_and(|encoding| encoding != UTF_8) && !text.is_ascii();
            DecodedText {
                text: text.into(),
                guessed: misdeclared.then_some("UTF-8"),
            }
        }
        (Err(_), declared) => {
            let legacy =
                declared.filter(|encoding| *encoding != UTF_8 && encoding.is_ascii_compatible());
            let encoding = legacy.unwrap_or(WINDOWS_1252);
            let mixed = (encoding == WINDOWS_1252)
                .then(|| with_stray_bytes(bytes))
                .flatten();
            mixed.unwrap_or_else(|| with(encoding, bytes, legacy.is_none()))
        }
    }
}

/// UTF-8 into which some windows-1252 was pasted. `None` if what looks like UTF-8 may be chance, as "ß“" is.
fn with_stray_bytes(bytes: &[u8]) -> Option<DecodedText<'static>> {
    let letters = || {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
            .filter(|letter| !letter.is_ascii())
    };
    let strays: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    (letters().count() > strays || letters().any(|letter| ('À'..='ÿ').contains(&letter))).then(
        || {
            let parts = bytes.utf8_chunks().flat_map(|chunk| {
                [
                    chunk.valid().into(),
                    WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0,
                ]
            });
            DecodedText {
                text: parts.collect::<String>().into(),
                guessed: Some("UTF-8 mixed with windows-1252"),
            }
        },
    )
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> DecodedText<'static> {
    let letters = bytes
        .as_chunks()
        .0
        .iter()
        .map(|unit| char::from_u32(number(*unit)).unwrap_or('\u{fffd}'));
    DecodedText {
        text: letters.collect::<String>().into(),
        guessed: None,
    }
}

pub fn nfc(text: &str) -> Cow<'_, str> {
    // No letter below U+0300, whose first byte is 0xCC, combines with another.
    if text.bytes().all(|byte| byte < 0xcc) || unicode_normalization::is_nfc(text) {
        text.into()
    } else {
        text.nfc().collect::<String>().into()
    }
}

fn is_invisible(letter: char) -> bool {
    letter.is_control()
        || matches!(
            letter,
            '\u{200b}' | '\u{feff}' | '\u{2060}' | '\u{fffe}' | '\u{ffff}'
        )
}

/// One line in NFC, with single spaces and no control characters.
pub fn tidy(text: &str) -> String {
    let text = text.trim_ascii();
    if text.bytes().all(|byte| (b' '..=b'~').contains(&byte)) && !text.contains("  ") {
        return text.into();
    }
    let mut tidied = String::with_capacity(text.len());
    for word in nfc(text)
        .split_whitespace()
        .filter(|word| !word.chars().all(is_invisible))
    {
        if !tidied.is_empty() {
            tidied.push(' ');
        }
        tidied.extend(word.split(is_invisible));
    }
    tidied
}

/// Safe for a terminal or a log: control characters are spelt out.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let spell = |letter: char| {
        if letter.is_control() {
            letter.escape_default().to_string()
        } else {
            letter.into()
        }
    };
    text.chars().map(spell).collect::<String>().into()
}

pub fn shorten(text: &str, letters: usize) -> Cow<'_, str> {
    match text.char_indices().nth(letters) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()).into(),
        None => text.into(),
    }
}

/// "1 work", "2 works"
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Orders `page2` before `page10`.
pub fn natural_order(left: &str, right: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (usize, &[u8])> {
        text.as_bytes()
            .chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit())
            .map(|run| {
                if !run[0].is_ascii_digit() {
                    return (usize::MAX, run);
                }
                let digits = &run[run.iter().take_while(|digit| **digit == b'0').count()..];
                (digits.len(), digits)
            })
    }
    runs(left).cmp(runs(right)).then_with(|| left.cmp(right))
}

/// Like `contains`, for a word that does not live as long as the list.
pub fn listed(vocabulary: &[&str], word: &str) -> bool {
    vocabulary.contains(&word)
}

/// A path as it is written, and as other systems would store it: macOS decomposes the letters of a name.
pub fn in_both_normal_forms(path: &str) -> Vec<String> {
    let mut forms = vec![path.to_owned()];
    for form in [
        nfc(path).into_owned(),
        unicode_normalization::UnicodeNormalization::nfd(path).collect(),
    ] {
        if !forms.contains(&form) {
            forms.push(form);
        }
    }
    forms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16: Vec<u8> = "<Tür".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&[0xff, 0xfe], &utf16[..]].concat();
        for bytes in [
            "<Tür".as_bytes(),
            b"\xef\xbb\xbf<T\xc3\xbcr",
            b"<T\xfcr",
            &utf16,
            &marked,
        ] {
            for declared in [None, Some("UTF-8"), Some("ISO-8859-1"), Some("UTF-16")] {
                assert_eq!(decode(bytes, declared).text, "<Tür");
            }
        }
    }

    #[test]
    fn a_stray_byte_spoils_no_other_letter() {
        assert_eq!(
            decode(b"T\xc3\xbcr \x96 Stra\xdfe", Some("UTF-8")).text,
            "Tür – Straße"
        );
        assert_eq!(decode(b"\xd0\xb4\xd0\xb0 \xa9", None).text, "да ©");
        assert_eq!(decode(b"\x84Spa\xdf\x93", None).text, "„Spaß“");
    }

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["s10", "s02", "s1", "s1b"];
        names.sort_by(|a, b| natural_order(a, b));
        assert_eq!(names, ["s1", "s1b", "s02", "s10"]);
    }
}
