//! The invisible words over a page's image.

use pdf_writer::types::TextRenderingMode;
use pdf_writer::{Content, Str};

use super::font::{self, DESCENT, FONT, Font};
use crate::fulltext::{PageText, Word};
use crate::picture::Size;

/// A word in two pieces stands whole at one of them, so that it can be found and copied. That is the first half of a
/// broken word, and what follows a drop capital.
fn carries_text(page: &PageText, index: usize) -> bool {
    let word = &page.words[index];
    let is_same = |other: &&Word| other.place == word.place;
    let is_drop_capital = |piece: &Word| page.printed(piece).parse().is_ok_and(char::is_uppercase);
    match page.words[..index].last().filter(is_same) {
        Some(first_piece) => {
            is_drop_capital(first_piece) && page.words.get(index + 1).filter(is_same).is_none()
        }
        None => !is_drop_capital(word) || page.words.get(index + 1).filter(is_same).is_none(),
    }
}

/// Stretches each word to its box. `image` is the master's size, and `sheet` the page's in points.
pub fn write(
    content: &mut Content,
    font: &mut Font,
    page: &PageText,
    image: Option<Size>,
    sheet: [f32; 2],
) {
    let size = page.size_beside(image);
    let across = sheet[0] / size.width as f32;
    let down = sheet[1] / size.height as f32;
    content
        .begin_text()
        .set_text_rendering_mode(TextRenderingMode::Invisible)
        .set_font(FONT, 1.0);
    for line in &page.lines {
        // All words of a line get its height, or readers would take them for several lines.
        let height = (line.area.height() as f32 * down).max(1.0);
        let bottom = line.area.bottom.min(size.height) as f32 * down;
        let baseline = sheet[1] - bottom + height * DESCENT;
        for index in line.words.clone() {
            let word = &page.words[index];
            if !carries_text(page, index) {
                continue;
            }
            // A PDF's reader finds only what is spelt as it is typed.
            let text =
                crate::base::folding::legible(&page.text[word.place.clone()]).replace('ſ', "s");
            let area = if word.area.is_empty() {
                line.area
            } else {
                word.area
            };
            let stretch = (area.width() as f32 * across).max(1.0) / font::width(&text).max(0.1);
            let matrix = [
                stretch,
                0.0,
                0.0,
                height,
                area.left as f32 * across,
                baseline,
            ];
            content.set_text_matrix(matrix.map(|value| (value * 100.0).round() / 100.0));
            content.show(Str(&font.encode(&format!("{text} "))));
        }
    }
    content.end_text();
}
