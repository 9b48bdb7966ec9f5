//! Which part of an image is wanted and how large, and where that lies in the pixels as they are stored.

use image::metadata::Orientation;

use super::Size;

/// A part of an image, in its pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    pub left: u32,
    pub top: u32,
    pub size: Size,
}

/// A region of the upright image, and the size that it is to get.
#[derive(Clone, Copy)]
pub struct Crop {
    pub full: Size,
    pub region: Region,
    pub size: Size,
}

/// The same before the image is turned upright.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// Across and down: where it begins and ends, as shares of the whole.
    spans: [[f64; 2]; 2],
    pub size: Size,
}

impl Crop {
    pub fn whole(full: Size, size: Size) -> Self {
        Self {
            full,
            region: Region {
                left: 0,
                top: 0,
                size: full,
            },
            size,
        }
    }

    /// By how much the region shrinks, on the side where it shrinks least.
    pub fn shrink(self) -> f64 {
        1.0 / self
            .region
            .size
            .fit(self.size)
            .max(1.0 / self.size.fit(self.region.size))
    }

    pub(super) fn window(self, orientation: Orientation) -> Window {
        use Orientation::*;
        let Self {
            full,
            region:
                Region {
                    left,
                    top,
                    size: part,
                },
            size,
        } = self;
        let span = |start: u32, length: u32, whole: u32| {
            [start, start + length].map(|at| f64::from(at) / f64::from(whole))
        };
        let across = span(left, part.width, full.width);
        let down = span(top, part.height, full.height);
        let back = |[start, end]: [f64; 2]| [1.0 - end, 1.0 - start];
        let spans = match orientation {
            NoTransforms => [across, down],
            FlipHorizontal => [back(across), down],
            FlipVertical => [across, back(down)],
            Rotate180 => [back(across), back(down)],
            Rotate90 => [down, back(across)],
            Rotate270 => [back(down), across],
            Rotate90FlipH => [down, across],
            Rotate270FlipH => [back(down), back(across)],
        };
        Window {
            spans,
            size: if turns(orientation) {
                size.turned()
            } else {
                size
            },
        }
    }
}

/// A window on one level of an image, in that level's pixels.
#[derive(Clone, Copy)]
pub(super) struct LevelWindow {
    spans: [[f64; 2]; 2],
    size: Size,
}

impl Window {
    /// `extent` is the image's size on a level. It need not be whole, as a level may round an odd side up or down.
    pub fn on(self, extent: [f64; 2]) -> LevelWindow {
        let snapped = |at: f64| {
            if (at - at.round()).abs() < 1e-6 {
                at.round()
            } else {
                at
            }
        };
        LevelWindow {
            spans: [0, 1].map(|axis| self.spans[axis].map(|share| snapped(share * extent[axis]))),
            size: self.size,
        }
    }
}

impl LevelWindow {
    fn wanted(self, axis: usize) -> f64 {
        f64::from([self.size.width, self.size.height][axis])
    }

    pub fn size(self) -> Size {
        self.size
    }

    /// The window in bands of about the same height, from the top. Each gives whole rows of the result.
    pub fn bands(self, count: u32) -> Vec<Self> {
        let [across, [top, bottom]] = self.spans;
        let rows = self.size.height;
        let on_level = |row: u32| top + (bottom - top) * f64::from(row) / f64::from(rows);
        let rows_per_band = rows.div_ceil(count).max(1);
        let mut bands = Vec::new();
        for first in (0..rows).step_by(rows_per_band as usize) {
            let end = (first + rows_per_band).min(rows);
            bands.push(Self {
                spans: [across, [on_level(first), on_level(end)]],
                size: Size::new(self.size.width, end - first),
            });
        }
        bands
    }

    /// Whether the level has as many pixels as are wanted.
    pub fn is_sharp(self) -> bool {
        (0..2).all(|axis| (self.spans[axis][1] - self.spans[axis][0]).ceil() >= self.wanted(axis))
    }

    /// The pixels to decode: where it is scaled, also those that the filter reaches, so that tiles have no seams.
    pub fn pixels_within(self, level: Size) -> Region {
        let [(left, width), (top, height)] =
            [(0, level.width), (1, level.height)].map(|(axis, whole)| {
                let [start, end] = self.spans[axis];
                let is_exact = start.fract() == 0.0 && (end - start).ceil() == self.wanted(axis);
                let reach = if is_exact {
                    0.0
                } else {
                    2.0 * ((end - start) / self.wanted(axis)).max(1.0) + 1.0
                };
                let first = ((start - reach) as u32).min(whole - 1);
                (
                    first,
                    ((end + reach).ceil() as u32).clamp(first + 1, whole) - first,
                )
            });
        Region {
            left,
            top,
            size: Size::new(width, height),
        }
    }

    /// Left, top, width and height within the pixels that were decoded.
    pub fn part_of(self, decoded: Region) -> [f64; 4] {
        let sides = [
            (0, decoded.left, decoded.size.width),
            (1, decoded.top, decoded.size.height),
        ];
        let [(left, width), (top, height)] = sides.map(|(axis, first, count)| {
            let [start, end] = self.spans[axis].map(|at| at - f64::from(first));
            // A tile at the edge has a level's last pixel in full, not a share of it.
            let end = if start.fract() == 0.0 && (end - start).ceil() == self.wanted(axis) {
                end.ceil()
            } else {
                end
            };
            let start = start.clamp(0.0, f64::from(count) - 0.5);
            (start, end.min(f64::from(count)) - start)
        });
        [left, top, width.max(1e-3), height.max(1e-3)]
    }
}

pub(super) fn turns(orientation: Orientation) -> bool {
    use Orientation::*;
    matches!(
        orientation,
        Rotate90 | Rotate270 | Rotate90FlipH | Rotate270FlipH
    )
}
