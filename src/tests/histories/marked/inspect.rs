//! What a marker looks like, and how to find it in an answer: in text, in an image, and within a ZIP or a PDF.

use std::collections::{BTreeSet, HashMap};
use std::io::{Cursor, Read};

/// Every text has it, so that one search finds them all.
pub const COMMON_WORD: &str = "everywhere";
/// Each channel of a marker's colour has one of so many levels. JPEG moves a plain colour by far less than a step.
const LEVELS: usize = 12;
const STEP: usize = 22;
/// The images in the packages are smaller, and the cards that the gateway draws are larger.
const LARGEST_SIDE: u32 = 64;

/// No marker's word begins another's.
pub fn word(marker: usize) -> String {
    format!("zq{marker}qz")
}

pub fn colour(marker: usize) -> [u8; 3] {
    assert!(marker < LEVELS.pow(3));
    [
        marker % LEVELS,
        marker / LEVELS % LEVELS,
        marker / LEVELS / LEVELS,
    ]
    .map(|level| (level * STEP) as u8)
}

fn marker_of_image(bytes: &[u8]) -> Option<usize> {
    let reader = || {
        image::ImageReader::new(Cursor::new(bytes))
            .with_guessed_format()
            .ok()
    };
    let (width, height) = reader()?.into_dimensions().ok()?;
    if width > LARGEST_SIDE {
        return None;
    }
    let pixel = *reader()?
        .decode()
        .unwrap()
        .into_rgb8()
        .get_pixel(width / 2, height / 2);
    let [red, green, blue] = pixel.0.map(|value| (usize::from(value) + STEP / 2) / STEP);
    Some(red + green * LEVELS + blue * LEVELS * LEVELS)
}

fn words_in(bytes: &[u8]) -> Vec<usize> {
    // A PDF's own strings may be UTF-16.
    let text = String::from_utf8_lossy(bytes).replace('\0', "");
    let number = |rest: &str| rest.split_once("qz")?.0.parse().ok();
    text.split("zq").skip(1).filter_map(number).collect()
}

pub fn markers_in(bytes: &[u8]) -> BTreeSet<usize> {
    if bytes.starts_with(b"\x89PNG") || bytes.starts_with(b"\xff\xd8") {
        return BTreeSet::from_iter(marker_of_image(bytes));
    }
    if bytes.starts_with(b"%PDF-") {
        return markers_in_pdf(bytes);
    }
    let mut found = BTreeSet::from_iter(words_in(bytes));
    if bytes.starts_with(b"PK") {
        let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
        for index in 0..zip.len() {
            let mut member = Vec::new();
            zip.by_index(index)
                .unwrap()
                .read_to_end(&mut member)
                .unwrap();
            found.extend(markers_in(&member));
        }
    }
    found
}

fn position(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes
        .windows(wanted.len())
        .position(|window| window == wanted)
}

fn markers_in_pdf(mut pdf: &[u8]) -> BTreeSet<usize> {
    let mut found = BTreeSet::new();
    let mut unpacked = Vec::new();
    while let Some(start) = position(pdf, b"\nstream\n") {
        found.extend(words_in(&pdf[..start]));
        let rest = &pdf[start + 8..];
        let end = position(rest, b"\nendstream").unwrap();
        let mut plain = Vec::new();
        if flate2::read::ZlibDecoder::new(&rest[..end])
            .read_to_end(&mut plain)
            .is_ok()
        {
            unpacked.push(String::from_utf8_lossy(&plain).into_owned());
        } else {
            found.extend(markers_in(&rest[..end]));
        }
        pdf = &rest[end + 10..];
    }
    found.extend(words_in(pdf));
    found.extend(words_in(shown_text(&unpacked).as_bytes()));
    found
}

fn from_hex(digits: &str) -> Vec<u8> {
    (0..digits.len() / 2)
        .filter_map(|at| u8::from_str_radix(digits.get(at * 2..at * 2 + 2)?, 16).ok())
        .collect()
}

/// The bytes of a string in a content stream (ISO 32000-1, section 7.3.4).
fn string_bytes(written: &str) -> Vec<u8> {
    if let Some(digits) = written.strip_prefix('<') {
        return from_hex(digits.trim_end_matches('>'));
    }
    let mut rest = &written.as_bytes()[1..written.len() - 1];
    let mut bytes = Vec::new();
    while !rest.is_empty() {
        let (byte, length) = match rest {
            [b'\\', high @ b'0'..=b'3', middle, low, ..] => {
                ((high - b'0') * 64 + (middle - b'0') * 8 + (low - b'0'), 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'b', ..] => (8, 2),
            [b'\\', b'f', ..] => (12, 2),
            [b'\\', escaped, ..] => (*escaped, 2),
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}

/// The text of all pages, by the font's table from codes to letters.
fn shown_text(streams: &[String]) -> String {
    let mut letters = HashMap::new();
    let tables = streams
        .iter()
        .filter(|stream| stream.contains("beginbfchar"));
    for (code, letter) in tables
        .flat_map(|table| table.lines())
        .filter_map(|line| line.split_once("> <"))
    {
        letters.insert(
            from_hex(code.trim_start_matches('<')),
            from_hex(letter.trim_end_matches('>')),
        );
    }
    let mut text = Vec::new();
    for string in streams
        .iter()
        .flat_map(|stream| stream.lines())
        .filter_map(|line| line.strip_suffix(" Tj"))
    {
        text.extend(
            string_bytes(string)
                .chunks(2)
                .filter_map(|code| letters.get(code))
                .flatten(),
        );
    }
    String::from_utf8_lossy(&text).into_owned()
}
