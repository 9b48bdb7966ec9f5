//! Brings a page's positions into agreement with its image.

use super::page::{Area, MeasurementUnit, PageText};
use super::spreading::is_right_to_left;
use crate::picture::{Rotation, ScanMeasures, Size};

impl PageText {
    /// Takes the page's size from the scan if the file states none, and turns the areas as the image is turned.
    pub fn fit_to(&mut self, scan: ScanMeasures) {
        if self.is_laid_out_here {
            return;
        }
        if let Some(unit) = self.unit_without_size {
            let guess = self.size_beside(None);
            self.size = Some(self.size_in(unit, scan).unwrap_or(guess));
        }
        if let Some(size) = self.size
            && self.lies_as_stored(size, scan)
        {
            self.turn(size, scan.rotation);
        }
    }

    /// The scan's size in that unit. `None` if the text does not fit on it, as on a copy that is smaller than the master.
    fn size_in(&self, unit: MeasurementUnit, scan: ScanMeasures) -> Option<Size> {
        let upright = match unit {
            MeasurementUnit::Pixel => scan.size,
            MeasurementUnit::PerInch(units) => {
                scan.size.scaled(f64::from(units) / f64::from(scan.dpi?))
            }
        };
        let all = self.extent();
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
        if scan.rotation.swaps_axes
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
    /// that its lines follow each other upwards, or that their words run against their script.
    fn lies_as_stored(&self, size: Size, scan: ScanMeasures) -> bool {
        if scan.rotation.swaps_axes {
            return (size.width > size.height) != (scan.size.width > scan.size.height);
        }
        if scan.rotation.mirrors_across && !scan.rotation.mirrors_down {
            return self.runs_backwards();
        }
        let pairs = self.lines.windows(2);
        let upwards = pairs
            .filter(|pair| pair[1].area.top < pair[0].area.top)
            .count();
        scan.rotation.mirrors_down && upwards * 2 >= self.lines.len()
    }

    fn runs_backwards(&self) -> bool {
        let mut forwards = 0;
        let mut backwards = 0;
        let is_from_right = is_right_to_left(&self.text);
        for line in &self.lines {
            if let [first, .., last] = &self.words[line.words.clone()] {
                if (last.area.left < first.area.left) == is_from_right {
                    forwards += 1;
                } else {
                    backwards += 1;
                }
            }
        }
        backwards > forwards
    }

    fn turn(&mut self, stored: Size, rotation: Rotation) {
        let upright = if rotation.swaps_axes {
            stored.turned()
        } else {
            stored
        };
        for word in &mut self.words {
            word.area = turned(word.area, rotation, upright);
        }
        for line in &mut self.lines {
            line.area = turned(line.area, rotation, upright);
        }
        self.size = Some(upright);
        self.suits_viewer = false;
    }
}

fn turned(stored: Area, rotation: Rotation, upright: Size) -> Area {
    if stored.is_empty() {
        return stored;
    }
    let mut across = [stored.left, stored.right];
    let mut down = [stored.top, stored.bottom];
    if rotation.swaps_axes {
        std::mem::swap(&mut across, &mut down);
    }
    let mirrored =
        |[start, end]: [u32; 2], side: u32| [side.saturating_sub(end), side.saturating_sub(start)];
    if rotation.mirrors_across {
        across = mirrored(across, upright.width);
    }
    if rotation.mirrors_down {
        down = mirrored(down, upright.height);
    }
    Area {
        left: across[0],
        top: down[0],
        right: across[1],
        bottom: down[1],
    }
}
