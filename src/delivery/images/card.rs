//! The title card, which stands in where a work has no image or its files are closed.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont, point};

use crate::access::Closure;
use crate::base::hash;
use crate::base::messages::Language;
use crate::formats::{CARD_SIZE, Record};
use crate::picture::{Raster, Size};

const PAPER: [u8; 3] = [250, 247, 240];
const INK: [u8; 3] = [33, 31, 28];
const SOFT: [u8; 3] = [96, 90, 82];
const ACCENT: [u8; 3] = [138, 45, 35];
const MARGIN: f32 = 130.0;
/// A card is the same for every caller.
const LANGUAGES: [Language; 2] = [Language::GERMAN, Language::ENGLISH];

static SERIF: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::serif::regular()).expect("the built-in font is valid")
});
static SANS: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the built-in font is valid")
});

/// The words of a card, which are its cache key too.
pub struct Card {
    owner: String,
    title: String,
    subtitle: String,
    byline: String,
    /// In German and in English.
    notices: [String; 2],
}

struct Style {
    font: &'static FontRef<'static>,
    size: f32,
    colour: [u8; 3],
}

impl Style {
    /// The sans face covers more scripts.
    fn font_for(&self, letter: char) -> &'static FontRef<'static> {
        if self.font.glyph_id(letter).0 == 0 {
            &SANS
        } else {
            self.font
        }
    }

    fn advance(&self, letter: char) -> f32 {
        let font = self.font_for(letter);
        font.as_scaled(self.size).h_advance(font.glyph_id(letter))
    }

    /// Breaks at spaces, or anywhere in a word that is too long, and ends in an ellipsis after `most` lines.
    fn wrap(&self, text: &str, most: usize) -> Vec<String> {
        let room = CARD_SIZE.width as f32 - 2.0 * MARGIN;
        let mut lines = Vec::new();
        let mut line = String::new();
        let mut width = 0.0;
        for letter in text.chars() {
            if width + self.advance(letter) > room && letter != ' ' {
                let carried = line
                    .rfind(' ')
                    .map_or_else(String::new, |space| line.split_off(space + 1));
                if lines.len() + 1 == most {
                    line = format!("{} …", line.trim_end());
                    break;
                }
                width = carried.chars().map(|letter| self.advance(letter)).sum();
                lines.push(std::mem::replace(&mut line, carried));
            }
            line.push(letter);
            width += self.advance(letter);
        }
        if !line.is_empty() {
            lines.push(line);
        }
        lines
    }

    /// Draws from `top` down, and returns where the text ends.
    fn write(&self, raster: &mut Raster, text: &str, most: usize, mut top: f32) -> f32 {
        for line in self.wrap(text, most) {
            let mut left = MARGIN;
            for letter in line.chars() {
                let font = self.font_for(letter);
                if let Some(glyph) = font.outline_glyph(
                    font.glyph_id(letter)
                        .with_scale_and_position(self.size, point(left, top + self.size * 0.8)),
                ) {
                    let corner = glyph.px_bounds().min;
                    glyph.draw(|x, y, cover| {
                        paint(
                            raster,
                            corner.x as u32 + x,
                            corner.y as u32 + y,
                            self.colour,
                            cover.min(1.0),
                        )
                    });
                }
                left += self.advance(letter);
            }
            top += self.size * 1.2;
        }
        top
    }
}

fn paint(raster: &mut Raster, x: u32, y: u32, colour: [u8; 3], cover: f32) {
    if x < raster.size.width && y < raster.size.height {
        let pixel = &mut raster.samples[(y * raster.size.width + x) as usize * 3..];
        for (sample, ink) in pixel.iter_mut().zip(colour) {
            *sample = (f32::from(*sample) * (1.0 - cover) + f32::from(ink) * cover) as u8;
        }
    }
}

fn rule(raster: &mut Raster, top: u32, size: Size, colour: [u8; 3]) {
    for (x, y) in (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y))) {
        paint(raster, MARGIN as u32 + x, top + y, colour, 1.0);
    }
}

impl Card {
    pub fn of(record: &Record) -> Self {
        let description = record.view.description();
        let year = description.dates().map(|dates| dates.shown());
        let byline: Vec<_> = Some(description.byline())
            .filter(|names| !names.is_empty())
            .into_iter()
            .chain(year)
            .collect();
        Self {
            owner: record.owner().name,
            title: description.title.heading(),
            subtitle: description.title.subtitle.clone().unwrap_or_default(),
            byline: byline.join("  ·  "),
            notices: LANGUAGES.map(|language| record.notice(language)),
        }
    }

    /// For a page of a closed part.
    pub fn closed(record: &Record, closure: Closure) -> Self {
        Self {
            owner: record.owner().name,
            title: LANGUAGES
                .map(|language| language.text("card-closed"))
                .join(" · "),
            subtitle: record.view.description().title.heading(),
            byline: String::new(),
            notices: LANGUAGES.map(|language| closure.notice(language)),
        }
    }

    pub fn placeholder() -> Self {
        let notices = LANGUAGES.map(|language| language.text("card-undecodable").into());
        Self {
            owner: String::new(),
            title: LANGUAGES
                .map(|language| language.text("card-no-image"))
                .join(" · "),
            subtitle: String::new(),
            byline: String::new(),
            notices,
        }
    }

    pub fn key(&self) -> u128 {
        hash::name(
            &[
                &self.owner,
                &self.title,
                &self.subtitle,
                &self.byline,
                &self.notices[0],
                &self.notices[1],
            ]
            .map(|text| text.as_bytes()),
        )
    }

    pub fn draw(&self) -> Raster {
        let mut raster = Raster::filled(CARD_SIZE, PAPER);
        let serif = |size, colour| Style {
            font: &SERIF,
            size,
            colour,
        };
        let sans = |size, colour| Style {
            font: &SANS,
            size,
            colour,
        };
        sans(32.0, SOFT).write(&mut raster, &self.owner, 1, 96.0);
        rule(&mut raster, 160, Size::new(120, 8), ACCENT);
        let fitting = [(124.0, 2), (88.0, 3)]
            .into_iter()
            .find(|(size, lines)| serif(*size, INK).wrap(&self.title, lines + 1).len() <= *lines);
        let (size, lines) = fitting.unwrap_or((64.0, 4));
        let mut top = serif(size, INK).write(&mut raster, &self.title, lines, 210.0);
        top = serif(50.0, SOFT).write(
            &mut raster,
            &self.subtitle,
            if top > 480.0 { 1 } else { 2 },
            top + 14.0,
        );
        serif(50.0, INK).write(
            &mut raster,
            &self.byline,
            if top > 560.0 { 1 } else { 2 },
            top + 36.0,
        );
        rule(
            &mut raster,
            744,
            Size::new(CARD_SIZE.width - 2 * MARGIN as u32, 2),
            [214, 207, 194],
        );
        top = sans(36.0, ACCENT).write(&mut raster, &self.notices[0], 2, 774.0);
        sans(36.0, SOFT).write(&mut raster, &self.notices[1], 2, top + 10.0);
        raster
    }

    /// In the middle of a sheet of any size.
    pub fn draw_on(&self, size: Size) -> Raster {
        let card = self.draw().resized(CARD_SIZE.within(size));
        let mut sheet = Raster::filled(size, PAPER);
        let left = (size.width - card.size.width) as usize / 2;
        let top = (size.height - card.size.height) as usize / 2;
        for (row, samples) in card
            .samples
            .chunks(card.size.width as usize * 3)
            .enumerate()
        {
            sheet.samples[((top + row) * size.width as usize + left) * 3..][..samples.len()]
                .copy_from_slice(samples);
        }
        sheet
    }
}
