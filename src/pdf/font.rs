//! The one font of a PDF. Each letter gets a code when it is first used, so that any script can be searched and
//! copied, even one for which the font has no shapes.

use std::collections::HashMap;
use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Name, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::objects::PdfObjects;

/// How pages name it.
pub const FONT: Name = Name(b"F");
/// A subset's name begins with six capitals (ISO 32000-1, section 9.6.4).
const BASE_NAME: Name = Name(b"METSGA+DejaVuSans");
const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
/// As shares of the font's size.
pub const DESCENT: f32 = 0.24;

static FACE: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});

fn advance(letter: char) -> f32 {
    FACE.h_advance_unscaled(FACE.glyph_id(letter)) / FACE.units_per_em().unwrap_or(2048.0)
}

/// At a size of 1.
pub fn width(text: &str) -> f32 {
    text.chars().map(advance).sum()
}

fn is_right_to_left(letter: char) -> bool {
    matches!(letter, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
        && !letter.is_numeric()
}

/// A PDF holds letters from left to right, and its readers turn Hebrew and Arabic back.
fn from_left_to_right(text: &str) -> Vec<char> {
    let mut letters: Vec<_> = text.chars().collect();
    for run in letters.split_mut(|letter| letter.is_alphanumeric() && !is_right_to_left(*letter)) {
        let mut places = (0..run.len()).filter(|at| is_right_to_left(run[*at]));
        if let Some((first, last)) = places.next().zip(places.next_back()) {
            run[first..=last].reverse();
        }
    }
    letters
}

/// The letters that have been used.
#[derive(Default)]
pub struct Font {
    codes: HashMap<char, u16>,
    /// By code, from 1.
    letters: Vec<char>,
}

impl Font {
    pub fn encode(&mut self, text: &str) -> Vec<u8> {
        let mut code = |letter: char| match self.codes.get(&letter) {
            Some(code) => *code,
            None if self.letters.len() == usize::from(u16::MAX) => 0,
            None => {
                self.letters.push(letter);
                *self
                    .codes
                    .entry(letter)
                    .or_insert(self.letters.len() as u16)
            }
        };
        from_left_to_right(text)
            .into_iter()
            .flat_map(|letter| code(letter).to_be_bytes())
            .collect()
    }

    pub fn write(&self, objects: &mut PdfObjects, id: Ref) -> Result<(), String> {
        let mut glyphs = GlyphRemapper::new();
        let mut meanings = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        let mut glyph_of_code = vec![0, 0];
        for (letter, code) in self.letters.iter().zip(1..=u16::MAX) {
            glyph_of_code.extend(glyphs.remap(FACE.glyph_id(*letter).0).to_be_bytes());
            meanings.pair(code, *letter);
        }
        let program = subsetter::subset(dejavu::sans::regular(), 0, &glyphs)
            .map_err(|error| error.to_string())?;
        let [program, glyph_of_code, meanings] = [&program[..], &glyph_of_code, &meanings.finish()]
            .map(|bytes| objects.add_stream(bytes));
        let descriptor = objects.add(|chunk, id| {
            let mut descriptor = chunk.font_descriptor(id);
            descriptor
                .name(BASE_NAME)
                .flags(FontFlags::SYMBOLIC)
                .bbox(Rect::new(-1021.0, -463.0, 1793.0, 1232.0));
            descriptor
                .italic_angle(0.0)
                .ascent(1000.0 * (1.0 - DESCENT))
                .descent(-1000.0 * DESCENT);
            descriptor
                .cap_height(729.0)
                .stem_v(80.0)
                .font_file2(program);
        });
        let descendant = objects.add(|chunk, id| {
            let mut font = chunk.cid_font(id);
            font.subtype(CidFontType::Type2)
                .base_font(BASE_NAME)
                .system_info(IDENTITY)
                .font_descriptor(descriptor);
            font.cid_to_gid_map_stream(glyph_of_code);
            font.widths().consecutive(
                1,
                self.letters.iter().map(|letter| 1000.0 * advance(*letter)),
            );
        });
        objects.write(id, |chunk, id| {
            let mut font = chunk.type0_font(id);
            font.base_font(BASE_NAME)
                .encoding_predefined(Name(b"Identity-H"))
                .descendant_font(descendant)
                .to_unicode(meanings);
        });
        Ok(())
    }
}
