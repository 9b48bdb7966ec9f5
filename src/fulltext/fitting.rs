//! Brings a page's positions into agreement with its image.

use super::page::{Area, PageText, Unit};
use crate::picture::{Scan, Size, Turn};

impl PageText {
    /// Takes the page's size from the scan if the file states none, and turns the areas as the image is turned.
    pub fn fit_to(&mut self, scan: Scan) {
        if self.is_laid_out_here {
            return;
        }
        if let Some(unit) = self.unit_without_size
            && let Some(size) = self.size_in(unit, scan)
        {
            self.size = Some(size);
        }
        if let Some(size) = self.size
            && self.lies_as_stored(size, scan)
        {
            self.turn(size, scan.turn);
        }
    }

    /// The scan's size in that unit. `None` if the text does not fit on it, as on a copy that is smaller than the master.
    fn size_in(&self, unit: Unit, scan: Scan) -> Option<Size> {
        let upright = match unit {
            Unit::Pixel => scan.size,
            Unit::PerInch(units) => scan.size.scaled(f64::from(units) / f64::from(scan.dpi?)),
        };
        let all = self
            .lines
            .iter()
            .fold(Area::default(), |all, line| all.and(line.area));
        // Boxes may reach a little over the edge.
        let holds_text = |size: Size| {
            let roomy = size.scaled(1.02);
            all.right <= roomy.width && all.bottom <= roomy.height
        };
        let stands_on_end = self
            .lines
            .iter()
            .filter(|line| line.area.height() > line.area.width());
        let is_sideways = stands_on_end.count() * 2 > self.lines.len();
        if scan.turn.swaps_axes
            && (is_sideways || !holds_text(upright))
            && holds_text(upright.turned())
        {
            Some(upright.turned())
        } else if holds_text(upright) {
            Some(upright)
        } else {
            None
        }
    }

    /// Some OCR programs heed an image's orientation and others do not. The page's shape tells which, or else
    /// that its lines follow each other upwards.
    fn lies_as_stored(&self, size: Size, scan: Scan) -> bool {
        if scan.turn.swaps_axes {
            return (size.width > size.height) != (scan.size.width > scan.size.height);
        }
        let pairs = self.lines.windows(2);
        let upwards = pairs
            .filter(|pair| pair[1].area.top < pair[0].area.top)
            .count();
        scan.turn.mirrors_down && upwards * 2 >= self.lines.len()
    }

    fn turn(&mut self, stored: Size, turn: Turn) {
        let upright = if turn.swaps_axes {
            stored.turned()
        } else {
            stored
        };
        for word in &mut self.words {
            word.area = turned(word.area, turn, upright);
        }
        for line in &mut self.lines {
            line.area = turned(line.area, turn, upright);
        }
        self.size = Some(upright);
        self.suits_viewer = false;
    }
}

fn turned(stored: Area, turn: Turn, upright: Size) -> Area {
    if stored.is_empty() {
        return stored;
    }
    let mut across = [stored.left, stored.right];
    let mut down = [stored.top, stored.bottom];
    if turn.swaps_axes {
        std::mem::swap(&mut across, &mut down);
    }
    let mirrored =
        |[start, end]: [u32; 2], side: u32| [side.saturating_sub(end), side.saturating_sub(start)];
    if turn.mirrors_across {
        across = mirrored(across, upright.width);
    }
    if turn.mirrors_down {
        down = mirrored(down, upright.height);
    }
    Area {
        left: across[0],
        top: down[0],
        right: across[1],
        bottom: down[1],
    }
}
