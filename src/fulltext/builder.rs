//! Puts a page together from the words that a reader of any format finds, and joins those that a line's end breaks.

use std::collections::HashMap;
use std::ops::Range;

use super::page::{Area, Line, PageText, Word};
use super::spreading::spread;
use crate::base::text;
use crate::picture::Size;
use crate::search::tokens::{BREAK_MARKS, is_letter};

/// The page on which text without positions is laid out.
const SHEET: Size = Size::new(2100, 2970);
const MARGIN: u32 = 150;
const LINE_HEIGHT: u32 = 60;

/// After "Ein-" these begin a new word, as in "Ein- und Ausgang".
const CONJUNCTIONS: &[&str] = &["und", "oder", "u.", "bzw.", "and", "or"];

/// Takes words, ends of lines and ends of blocks in reading order.
#[derive(Default)]
pub struct Builder {
    page: PageText,
    is_within_block: bool,
    /// The words that the file calls the first half of a broken one, each with the whole if it is given.
    stated_breaks: Vec<(usize, Option<String>)>,
}

impl Builder {
    /// A text with spaces is several words, which share the area by their lengths.
    pub fn words(&mut self, text: &str, area: Area) {
        if text.bytes().all(|byte| byte > b' ' && byte < 0x7f) {
            return self.word(text, area);
        }
        // A soft hyphen would not show, and its word would seem whole.
        let text = text::tidy(
            &text
                .strip_suffix('\u{ad}')
                .map_or_else(|| text.into(), |start| format!("{start}-")),
        );
        let first = self.page.words.len();
        for word in text.split(' ') {
            self.word(word, area);
        }
        spread(&mut self.page.words[first..], &self.page.printed, area);
    }

    fn word(&mut self, text: &str, area: Area) {
        if !text.is_empty() {
            let start = self.page.printed.len();
            self.page.printed.push_str(text);
            self.page.words.push(Word {
                printed: start..self.page.printed.len(),
                place: 0..0,
                area,
            });
        }
    }

    /// Says that the last word goes on in the next one.
    pub fn breaks_off(&mut self, whole: Option<&str>) {
        let Some(last) = self.page.words.len().checked_sub(1) else {
            return;
        };
        if self
            .stated_breaks
            .last()
            .is_none_or(|(word, _)| *word != last)
        {
            self.stated_breaks.push((
                last,
                whole.map(text::tidy).filter(|whole| !whole.is_empty()),
            ));
        }
    }

    /// Where only the line has an area, its words share it.
    pub fn end_line(&mut self, area: Area) {
        let words = self.page.lines.last().map_or(0, |last| last.words.end)..self.page.words.len();
        if words.is_empty() {
            return;
        }
        let own = self.page.words[words.clone()]
            .iter()
            .fold(Area::default(), |all, word| all.and(word.area));
        if own.is_empty() {
            spread(
                &mut self.page.words[words.clone()],
                &self.page.printed,
                area,
            );
        }
        let begins_block = !std::mem::replace(&mut self.is_within_block, true);
        self.page.lines.push(Line {
            words,
            area: if area.is_empty() { own } else { area },
            begins_block,
        });
    }

    pub fn end_block(&mut self) {
        self.end_line(Area::default());
        self.is_within_block = false;
    }

    pub fn line_count(&self) -> usize {
        self.page.lines.len()
    }

    /// Sorts the finished lines by their ranks, and tells whether any has moved. Lines of one rank keep their order.
    pub fn sort_lines(&mut self, ranks: &[usize]) -> bool {
        if ranks.is_sorted() {
            return false;
        }
        let mut blocks_begun = 0;
        let mut lines = Vec::new();
        for (line, rank) in std::mem::take(&mut self.page.lines).into_iter().zip(ranks) {
            blocks_begun += usize::from(line.begins_block);
            lines.push((*rank, blocks_begun, line));
        }
        lines.sort_by_key(|(rank, ..)| *rank);

        let words = std::mem::take(&mut self.page.words);
        let mut breaks: HashMap<_, _> = std::mem::take(&mut self.stated_breaks)
            .into_iter()
            .collect();
        let mut last_block = None;
        for (_, block, line) in lines {
            let first = self.page.words.len();
            for index in line.words {
                if let Some(whole) = breaks.remove(&index) {
                    self.stated_breaks.push((self.page.words.len(), whole));
                }
                self.page.words.push(words[index].clone());
            }
            self.page.lines.push(Line {
                words: first..self.page.words.len(),
                area: line.area,
                begins_block: last_block != Some(block),
            });
            last_block = Some(block);
        }
        true
    }

    /// Lines of plain text, which share the height of `area`. An empty one ends a block.
    pub fn lines(&mut self, text: &str, area: Area) {
        let text = text.replace("\r\n", "\n");
        let lines: Vec<_> = text.trim().split(['\n', '\r', '\u{c}']).collect();
        let at = |line: usize| {
            area.top + (u64::from(area.height()) * line as u64 / lines.len() as u64) as u32
        };
        for (number, line) in lines.iter().enumerate() {
            self.words(line, Area::default());
            self.end_line(Area {
                top: at(number),
                bottom: at(number + 1),
                ..area
            });
            if line.trim().is_empty() {
                self.end_block();
            }
        }
    }

    pub fn finish(mut self, size: Option<Size>) -> PageText {
        self.end_block();
        self.page.size = size.filter(|size| size.pixels() > 0);
        self.write_text();
        if self.page.lines.iter().all(|line| line.area.is_empty()) {
            lay_out(&mut self.page);
        }
        self.page
    }

    fn write_text(&mut self) {
        let mut text = String::with_capacity(self.page.printed.len() + self.page.words.len() * 2);
        let mut next = 0;
        let mut stated = std::mem::take(&mut self.stated_breaks)
            .into_iter()
            .peekable();
        for number in 0..self.page.lines.len() {
            let Line {
                words,
                begins_block,
                ..
            } = self.page.lines[number].clone();
            let mut gap = if self.follows_drop_capital(number) {
                " "
            } else if begins_block {
                "\n\n"
            } else {
                "\n"
            };
            while next < words.end {
                // Some programs give each mark of punctuation as a word.
                let is_closing = self
                    .page
                    .printed(&self.page.words[next])
                    .bytes()
                    .all(|byte| b".,;:!?)]".contains(&byte));
                let clings =
                    (is_closing && gap != "\n\n") || (gap == " " && text.ends_with(['(', '[']));
                text.push_str(if text.is_empty() || clings { "" } else { gap });
                let first = next;
                let start = text.len();
                while stated.next_if(|(word, _)| *word < first).is_some() {}
                let said = stated
                    .next_if(|(word, _)| *word == first)
                    .map(|(_, whole)| whole);
                let said = if self.follows_drop_capital(number + 1) {
                    Some(None)
                } else {
                    said
                };
                next = self.write_word(first, &words, said, &mut text);
                for word in self.page.words[first..next].iter_mut() {
                    word.place = start..text.len();
                }
                gap = if clings && gap == "\n" { gap } else { " " };
            }
        }
        self.page.text = text;
    }

    /// Whether the line before this one is a single capital that stands right at its beginning, as part of its first word.
    fn follows_drop_capital(&self, line: usize) -> bool {
        let lines = &self.page.lines;
        let (Some(before), Some(line)) = (lines[..line].last(), lines.get(line)) else {
            return false;
        };
        let [capital] = &self.page.words[before.words.clone()] else {
            return false;
        };
        let rest = &self.page.words[line.words.start];
        let is_level = capital.area.top < rest.area.bottom && rest.area.top < capital.area.bottom;
        // A word of one letter is followed by a space, which is wider.
        let touches = capital.area.right.abs_diff(rest.area.left) < rest.area.height() / 2;
        self.page
            .printed(capital)
            .parse()
            .is_ok_and(char::is_uppercase)
            && self.page.printed(rest).starts_with(is_letter)
            && is_level
            && touches
    }

    /// Writes the word that begins at `first`, and returns the index of the next.
    fn write_word(
        &self,
        first: usize,
        line: &Range<usize>,
        said: Option<Option<String>>,
        text: &mut String,
    ) -> usize {
        let words = &self.page.words;
        let printed = |index: usize| words.get(index).map_or("", |word| self.page.printed(word));
        let has_own_mark = first + 2 == line.end
            && is_mark_of(&words[first], &words[first + 1], printed(first + 1));
        let second = first + 1 + usize::from(has_own_mark);
        let stem = printed(first).trim_end_matches(BREAK_MARKS);
        let is_marked = second == line.end && (has_own_mark || stem.len() < printed(first).len());
        match said {
            Some(Some(whole)) => text.extend([&whole, closing_marks(&whole, printed(second))]),
            Some(None) if second < words.len() => text.extend([stem, printed(second)]),
            _ if is_marked && goes_on(stem, printed(second)) => {
                text.extend([stem, printed(second)])
            }
            _ => {
                text.push_str(printed(first));
                return first + 1;
            }
        }
        (second + 1).min(words.len())
    }
}

/// Some programs give the hyphen as a word of its own. A dash stands further off.
fn is_mark_of(word: &Word, mark: &Word, printed: &str) -> bool {
    let is_near = !mark.area.is_empty()
        && mark.area.left.saturating_sub(word.area.right) < word.area.height() / 5;
    matches!(printed, "⸗" | "¬") || (matches!(printed, "-" | "=") && is_near)
}

/// Where it may be a hyphen that belongs there, as in "Nord-Amerika", the text keeps it and `tokens` finds both.
fn goes_on(stem: &str, second: &str) -> bool {
    let is_in_capitals = |word: &str| !word.contains(char::is_lowercase);
    stem.ends_with(is_letter)
        && second.starts_with(is_letter)
        && !text::listed(CONJUNCTIONS, second)
        && (!second.starts_with(char::is_uppercase)
            || (is_in_capitals(stem) && is_in_capitals(second)))
}

/// The punctuation after a second half, unless the whole has it already.
fn closing_marks<'a>(whole: &str, second: &'a str) -> &'a str {
    let marks = &second[second
        .trim_end_matches(|letter: char| !is_letter(letter) && !letter.is_numeric())
        .len()..];
    if whole.ends_with(marks) { "" } else { marks }
}

/// The viewer and a PDF need a place for every line.
fn lay_out(page: &mut PageText) {
    let length = |line: &Line| {
        page.words[line.words.clone()]
            .iter()
            .map(|word| word.printed.len() as u64 + 1)
            .sum()
    };
    let lengths: Vec<u64> = page.lines.iter().map(length).collect();
    let longest = lengths.iter().copied().max().unwrap_or(0).max(60);
    let size = Size::new(
        SHEET.width,
        SHEET
            .height
            .max((page.lines.len() as u32).saturating_mul(4) + 2 * MARGIN),
    );
    let step = ((size.height - 2 * MARGIN) / page.lines.len().max(1) as u32).min(LINE_HEIGHT);
    for ((line, length), number) in page.lines.iter_mut().zip(lengths).zip(0..) {
        let top = MARGIN + number * step;
        let width = u64::from(size.width - 2 * MARGIN) * length / longest;
        line.area = Area {
            left: MARGIN,
            top,
            right: MARGIN + (width as u32).max(1),
            bottom: top + step * 3 / 4,
        };
        spread(
            &mut page.words[line.words.clone()],
            &page.printed,
            line.area,
        );
    }
    page.size = Some(size);
    page.is_laid_out_here = true;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn page(text: &str) -> PageText {
        let mut builder = Builder::default();
        builder.lines(text, Area::default());
        builder.finish(None)
    }

    #[test]
    fn a_broken_word_is_joined_and_a_hyphen_that_may_belong_stays() {
        for (printed, read) in [
            ("ein Regen-\nschirm, der", "ein Regenschirm,\nder"),
            ("Garten⸗\r\nzaun", "Gartenzaun"),
            ("Apfel ¬\n\nbaum da", "Apfelbaum\n\nda"),
            ("Hasel=\nnuss Vogel\u{ad}\nnest", "Haselnuss\nVogelnest"),
            ("( S . 5 ) Unmün-\ndig . Was", "(S. 5) Unmündig.\nWas"),
            ("WASSER-\nFALL", "WASSERFALL"),
            ("Nord-\nAmerika", "Nord-\nAmerika"),
            ("Ein-\nund Ausgang", "Ein-\nund Ausgang"),
            ("er kam -\nging aber", "er kam -\nging aber"),
            ("1914-\n1918 zuletzt-", "1914-\n1918 zuletzt-"),
        ] {
            assert_eq!(page(printed).text, read);
        }
    }

    #[test]
    fn a_broken_word_has_an_area_in_each_of_its_lines() {
        let page = page("ein Regen-\nschirm da");
        assert_eq!(
            page.areas(&(4..15)),
            [page.words[1].area, page.words[2].area]
        );
        assert_eq!(page.areas(&(0..3)), [page.words[0].area]);
        assert!(page.words[1].area.bottom <= page.words[2].area.top);
    }
}
