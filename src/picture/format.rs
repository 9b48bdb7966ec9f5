//! The formats of masters, and what each one's decoder gives.

use std::error::Error;

use image::metadata::Orientation;

use super::raster::Raster;
use super::window::{Crop, Region};

pub(super) type DecodeError = Box<dyn Error + Send + Sync>;

/// A decoder's pixels, before their profile and orientation are applied.
pub(super) struct DecodedImage {
    pub raster: Raster,
    pub profile: Option<Vec<u8>>,
    pub orientation: Orientation,
}

/// Pixels that hold what is wanted.
pub(super) struct Patch {
    pub decoded: DecodedImage,
    /// Where that lies in them: left, top, width and height.
    pub part: [f64; 4],
}

impl Patch {
    pub fn of_whole(decoded: DecodedImage, wanted: Crop) -> Self {
        let size = decoded.raster.size;
        let placed = wanted
            .window(decoded.orientation)
            .on([size.width, size.height].map(f64::from));
        Self {
            part: placed.part_of(Region {
                left: 0,
                top: 0,
                size,
            }),
            decoded,
        }
    }
}

pub fn is_image_name(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    crate::base::text::listed(
        &[
            "tif", "tiff", "jpg", "jpeg", "jpe", "png", "gif", "bmp", "webp", "jp2", "j2k", "j2c",
            "jpx", "jpf", "jph", "jhc",
        ],
        &extension.to_ascii_lowercase(),
    )
}

/// The media type of a scan, by its first bytes.
pub fn media_type_of(head: &[u8]) -> Option<&'static str> {
    match FileFormat::of(head).ok()? {
        FileFormat::Tiff => Some("image/tiff"),
        FileFormat::Jpeg => Some("image/jpeg"),
        FileFormat::Jpeg2000 => Some("image/jp2"),
        FileFormat::Other(image::ImageFormat::Png) => Some("image/png"),
        FileFormat::Other(_) => None,
    }
}

/// The kind of an image file, by its first bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileFormat {
    Tiff,
    Jpeg,
    Jpeg2000,
    Other(image::ImageFormat),
}

impl FileFormat {
    /// By content, because names lie.
    pub fn of(head: &[u8]) -> Result<Self, String> {
        Ok(match head {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [0xff, 0xd8, ..] => Self::Jpeg,
            [0, 0, 0, 12, b'j', b'P', ..] | [0xff, 0x4f, 0xff, 0x51, ..] => Self::Jpeg2000,
            _ => Self::Other(
                image::guess_format(head)
                    .map_err(|_| "it is not TIFF, JPEG, JPEG 2000, PNG, GIF, BMP or WebP")?,
            ),
        })
    }
}
