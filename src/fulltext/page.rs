//! The text of one page.

use std::ops::Range;

use crate::picture::Size;

/// A rectangle on a page.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Area {
    pub left: u32,
    pub top: u32,
    pub right: u32,
    pub bottom: u32,
}

impl Area {
    pub fn width(self) -> u32 {
        self.right.saturating_sub(self.left)
    }

    pub fn height(self) -> u32 {
        self.bottom.saturating_sub(self.top)
    }

    pub fn is_empty(self) -> bool {
        self.width() == 0 || self.height() == 0
    }

    /// The smallest area that holds both. An empty one counts for nothing.
    pub fn and(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (_, true) => self,
            (true, false) => other,
            (false, false) => Self {
                left: self.left.min(other.left),
                top: self.top.min(other.top),
                right: self.right.max(other.right),
                bottom: self.bottom.max(other.bottom),
            },
        }
    }

    /// The same part of a page that is measured in another unit.
    pub fn scaled(self, from: Size, to: Size) -> Self {
        let along = |at: u32, from: u32, to: u32| {
            (u64::from(at.min(from)) * u64::from(to) / u64::from(from.max(1))) as u32
        };
        let across = |at| along(at, from.width, to.width);
        let down = |at| along(at, from.height, to.height);
        Self {
            left: across(self.left),
            top: down(self.top),
            right: across(self.right),
            bottom: down(self.bottom),
        }
    }
}

/// A word as it is printed, or one half of a broken word.
#[derive(Clone, Debug)]
pub struct Word {
    /// In `PageText::printed`.
    pub(super) printed: Range<usize>,
    /// In `PageText::text`. Both halves of a broken word have the whole.
    pub place: Range<usize>,
    /// Empty if it is not known.
    pub area: Area,
}

/// A line that has words.
#[derive(Clone, Debug)]
pub struct Line {
    /// Indexes into `PageText::words`.
    pub words: Range<usize>,
    pub area: Area,
    pub begins_block: bool,
}

/// What a file's positions are measured in.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum MeasurementUnit {
    #[default]
    Pixel,
    /// So many make an inch.
    PerInch(u32),
}

/// The words of one page in reading order.
#[derive(Clone, Debug, Default)]
pub struct PageText {
    /// What is read and searched. A broken word stands whole in its first line, and an empty line ends a block.
    pub text: String,
    pub(super) printed: String,
    pub words: Vec<Word>,
    pub lines: Vec<Line>,
    /// In the unit of the areas.
    pub size: Option<Size>,
    /// Set if the file states no size for its page, so that `size` is at best a guess.
    pub unit_without_size: Option<MeasurementUnit>,
    /// The areas are made up, because the file has none.
    pub is_laid_out_here: bool,
    /// The file is ALTO with all that the DFG-Viewer needs.
    pub suits_viewer: bool,
}

impl PageText {
    pub fn printed(&self, word: &Word) -> &str {
        &self.printed[word.printed.clone()]
    }

    /// The smallest area that holds all lines.
    pub(super) fn extent(&self) -> Area {
        self.lines
            .iter()
            .fold(Area::default(), |all, line| all.and(line.area))
    }

    /// The size that the areas refer to: the file's own, else the image's, else one that holds them all.
    pub fn size_beside(&self, image: Option<Size>) -> Size {
        let all = self.extent();
        let holding = || {
            Size::new(
                all.right.saturating_add(all.left).max(1),
                all.bottom.saturating_add(all.top).max(1),
            )
        };
        self.size.or(image).unwrap_or_else(holding)
    }

    /// Where a stretch of the text stands: one area for each line that it touches.
    pub fn areas(&self, stretch: &Range<usize>) -> Vec<Area> {
        let first = self
            .words
            .partition_point(|word| word.place.end <= stretch.start);
        let end = self
            .words
            .partition_point(|word| word.place.start < stretch.end);
        let from_line = self.lines.partition_point(|line| line.words.end <= first);
        let touched = self.lines[from_line..]
            .iter()
            .take_while(|line| line.words.start < end);
        let within = |line: &Line| {
            let words = &self.words[line.words.start.max(first)..line.words.end.min(end)];
            words
                .iter()
                .fold(Area::default(), |all, word| all.and(word.area))
        };
        touched.map(within).collect()
    }

    /// The same on an image of `size`, without the areas that are unknown or made up.
    pub fn areas_on(&self, stretch: &Range<usize>, image: Option<Size>, size: Size) -> Vec<Area> {
        let own = self.size_beside(image);
        let scaled = self
            .areas(stretch)
            .into_iter()
            .map(|area| area.scaled(own, size));
        scaled
            .filter(|area| !area.is_empty() && !self.is_laid_out_here)
            .collect()
    }

    pub fn bytes_in_memory(&self) -> usize {
        let lists =
            self.words.capacity() * size_of::<Word>() + self.lines.capacity() * size_of::<Line>();
        self.text.capacity() + self.printed.capacity() + lists
    }
}
