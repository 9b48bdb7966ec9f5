//! The first page: what the work is, how to cite it, and on which terms it may be used.

use pdf_writer::{Content, Rect, Str};

use super::font::{self, FONT, Font};

/// A4, in points.
pub const SHEET: [f32; 2] = [595.0, 842.0];
const MARGIN: f32 = 64.0;
const INK: [f32; 3] = [0.13, 0.12, 0.11];
const SOFT: [f32; 3] = [0.38, 0.35, 0.32];
const ACCENT: [f32; 3] = [0.54, 0.18, 0.14];

/// The words of a cover.
pub struct Cover {
    pub owner: String,
    pub title: String,
    pub subtitle: String,
    pub byline: String,
    /// Each a heading, a text and a link. The last two may be empty.
    pub entries: Vec<(&'static str, String, String)>,
    /// Its page label.
    pub label: &'static str,
}

/// Breaks at spaces, or anywhere in a word that is too long, and ends in an ellipsis after `most` lines.
fn wrapped(text: &str, size: f32, most: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for letter in text.chars() {
        if letter != ' ' && font::width(&line) * size > SHEET[0] - 2.0 * MARGIN - size {
            let carried = line
                .rfind(' ')
                .map_or_else(String::new, |space| line.split_off(space + 1));
            if lines.len() + 1 == most {
                line.push('…');
                break;
            }
            lines.push(std::mem::replace(&mut line, carried));
        }
        line.push(letter);
    }
    if !line.is_empty() {
        lines.push(line);
    }
    lines
}

struct Pen<'a> {
    content: Content,
    font: &'a mut Font,
    /// How far up the sheet it is.
    height: f32,
}

impl Pen<'_> {
    /// Returns the area that the text takes.
    fn write(
        &mut self,
        text: &str,
        size: f32,
        [red, green, blue]: [f32; 3],
        most_lines: usize,
    ) -> Rect {
        let top = self.height;
        let lines = wrapped(text, size, most_lines);
        for line in &lines {
            self.height -= size * 1.35;
            self.content
                .begin_text()
                .set_fill_rgb(red, green, blue)
                .set_font(FONT, size)
                .next_line(MARGIN, self.height);
            self.content.show(Str(&self.font.encode(line))).end_text();
        }
        let width = lines
            .iter()
            .map(|line| font::width(line) * size)
            .fold(0.0, f32::max);
        Rect::new(MARGIN, self.height - size * 0.3, MARGIN + width, top)
    }
}

impl Cover {
    /// The page's content, and where its links are.
    pub(super) fn draw(&self, font: &mut Font) -> (Content, Vec<(Rect, &str)>) {
        let mut pen = Pen {
            content: Content::new(),
            font,
            height: SHEET[1] - MARGIN,
        };
        let mut links = Vec::new();
        pen.write(&self.owner, 11.0, SOFT, 2);
        let [red, green, blue] = ACCENT;
        pen.content
            .set_fill_rgb(red, green, blue)
            .rect(MARGIN, pen.height - 16.0, 48.0, 3.0)
            .fill_nonzero();
        pen.height -= 50.0;
        pen.write(
            &self.title,
            if self.title.len() > 90 { 16.0 } else { 24.0 },
            INK,
            5,
        );
        pen.height -= 6.0;
        pen.write(&self.subtitle, 13.0, SOFT, 3);
        pen.height -= 10.0;
        pen.write(&self.byline, 13.0, INK, 2);
        pen.height = (pen.height - 20.0).min(430.0);
        for (heading, text, url) in &self.entries {
            pen.height -= 12.0;
            pen.write(heading, 8.5, SOFT, 1);
            pen.write(text, 10.0, INK, 6);
            let area = pen.write(url, 10.0, ACCENT, 3);
            if !url.is_empty() {
                links.push((area, url.as_str()));
            }
        }
        (pen.content, links)
    }
}
