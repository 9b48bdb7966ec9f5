//! How an image relates to the sheet that it shows.

use image::metadata::Orientation;
use serde::{Deserialize, Serialize};

use super::Size;

/// The measures of one scanned page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScanMeasures {
    /// Upright, and with square pixels.
    pub size: Size,
    pub dpi: Option<u16>,
    pub rotation: Rotation,
}

impl ScanMeasures {
    /// The width and height of the original in inches.
    pub fn inches(self) -> Option<[f64; 2]> {
        let dpi = f64::from(self.dpi?);
        Some([self.size.width, self.size.height].map(|side| f64::from(side) / dpi))
    }
}

/// What sets stored pixels upright, as an EXIF or TIFF orientation says. The axes are swapped first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Hash, Serialize, Deserialize)]
pub struct Rotation {
    pub swaps_axes: bool,
    pub mirrors_across: bool,
    pub mirrors_down: bool,
}

impl From<Orientation> for Rotation {
    fn from(orientation: Orientation) -> Self {
        use Orientation::{
            FlipHorizontal, FlipVertical, Rotate90, Rotate180, Rotate270, Rotate270FlipH,
        };
        Self {
            swaps_axes: super::window::turns(orientation),
            mirrors_across: matches!(
                orientation,
                FlipHorizontal | Rotate180 | Rotate90 | Rotate270FlipH
            ),
            mirrors_down: matches!(
                orientation,
                FlipVertical | Rotate180 | Rotate270 | Rotate270FlipH
            ),
        }
    }
}

/// The resolution, if a scanner may have stated it. Programs that know none write 1, 72 or 96.
pub(super) fn plausible_dpi(dots_to_the_inch: f64) -> Option<u16> {
    let rounded = dots_to_the_inch.round();
    if (100.0..=12_800.0).contains(&rounded) {
        Some(rounded as u16)
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use image::{DynamicImage, GrayImage};

    use super::*;

    #[test]
    fn a_rotation_moves_a_pixel_as_its_orientation_does() {
        for orientation in (1..=8).filter_map(Orientation::from_exif) {
            let mut stored = GrayImage::new(3, 5);
            stored.put_pixel(0, 1, [255].into());
            let mut upright = DynamicImage::from(stored);
            upright.apply_orientation(orientation);
            let upright = upright.into_luma8();

            let rotation = Rotation::from(orientation);
            let [mut x, mut y] = if rotation.swaps_axes { [1, 0] } else { [0, 1] };
            if rotation.mirrors_across {
                x = upright.width() - 1 - x;
            }
            if rotation.mirrors_down {
                y = upright.height() - 1 - y;
            }
            assert_eq!(upright.get_pixel(x, y).0, [255], "{orientation:?}");
        }
    }
}
