//! Pixels: measuring, decoding, scaling and encoding. Knows nothing of packages.

mod decode;
pub mod film;
mod measure;
mod raster;
mod tiff;

use serde::{Deserialize, Serialize};

#[cfg(test)]
pub use decode::DECODER_FAILED;
pub use decode::{decode, memory_needed};
pub use measure::{measure, measure_stream};
pub use raster::Raster;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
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
        (f64::from(frame.width) / f64::from(self.width)).min(f64::from(frame.height) / f64::from(self.height))
    }

    /// Reduced to fit `frame`, never enlarged.
    pub fn within(self, frame: Self) -> Self {
        self.scaled(self.fit(frame).min(1.0))
    }
}

pub fn is_image_name(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    crate::text::listed("tif tiff jpg jpeg jpe png gif bmp webp jp2 j2k j2c jpx jpf", &extension.to_ascii_lowercase())
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Tiff,
    Jpeg,
    Jpeg2000,
    Other(image::ImageFormat),
}

impl Format {
    /// By content, because names lie.
    fn of(head: &[u8]) -> Result<Self, String> {
        Ok(match head {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [0xff, 0xd8, ..] => Self::Jpeg,
            [0, 0, 0, 12, b'j', b'P', ..] | [0xff, 0x4f, 0xff, 0x51, ..] => Self::Jpeg2000,
            _ => Self::Other(
                image::guess_format(head).map_err(|_| "it is not TIFF, JPEG, JPEG 2000, PNG, GIF, BMP or WebP")?,
            ),
        })
    }
}
