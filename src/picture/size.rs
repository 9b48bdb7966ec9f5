//! Widths and heights in pixels.

use serde::{Deserialize, Serialize};

/// A width and a height in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    /// Stretches the side that has the lower resolution, as a fax's height. Figures that no scanner gives are ignored.
    pub fn with_square_pixels(self, dots_across: f64, dots_down: f64) -> Self {
        let stretched = |side: u32, factor: f64| {
            if (1.05..=4.2).contains(&factor) {
                (f64::from(side) * factor).round() as u32
            } else {
                side
            }
        };
        Self::new(
            stretched(self.width, dots_down / dots_across),
            stretched(self.height, dots_across / dots_down),
        )
    }

    pub const fn new(width: u32, height: u32) -> Self {
        Self { width, height }
    }

    pub fn pixels(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    pub fn turned(self) -> Self {
        Self::new(self.height, self.width)
    }

    pub fn scaled(self, factor: f64) -> Self {
        let side = |length: u32| (f64::from(length) * factor).round().max(1.0) as u32;
        Self::new(side(self.width), side(self.height))
    }

    /// The factor by which this just fits into `frame`.
    pub fn fit(self, frame: Self) -> f64 {
        (f64::from(frame.width) / f64::from(self.width))
            .min(f64::from(frame.height) / f64::from(self.height))
    }

    /// Reduced to fit `frame`, never enlarged.
    pub fn within(self, frame: Self) -> Self {
        self.scaled(self.fit(frame).min(1.0))
    }
}
