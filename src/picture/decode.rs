//! From a master's bytes to upright sRGB pixels.

use std::error::Error;
use std::io::Cursor;

use bytes::Bytes;
use hayro_jpeg2000::{ColorSpace, DecodeSettings, DecoderContext};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::raster::{Ink, Raster};
use super::{Format, Size, measure, tiff};
use crate::parallel;

pub(super) type Fault = Box<dyn Error + Send + Sync>;

pub(super) struct Decoded {
    pub raster: Raster,
    pub profile: Option<Vec<u8>>,
    pub orientation: Orientation,
}

/// A generous estimate of a decode's peak memory. JPEG 2000 works in floating point.
pub fn memory_needed(size: Size, file_bytes: u64, is_jpeg2000: bool) -> u64 {
    file_bytes + size.pixels() * if is_jpeg2000 { 28 } else { 9 }
}

/// Decodes the first image of a file, reduced to fit `frame` if one is given.
pub fn decode(bytes: Bytes, frame: Option<Size>) -> Result<Raster, String> {
    let full = measure(Cursor::new(&bytes)).map_err(|error| error.to_string())??;
    let wanted = frame.map_or(full, |frame| full.within(frame));
    let decoded = parallel::contained(|| -> Result<Raster, Fault> {
        let Decoded { mut raster, profile, orientation } = match Format::of(&bytes)? {
            Format::Tiff => tiff::decode(bytes)?,
            Format::Jpeg2000 => jpeg2000(&bytes, full, wanted)?,
            Format::Jpeg => common(&bytes, ImageFormat::Jpeg)?,
            Format::Other(format) => common(&bytes, format)?,
        };
        let stored = if measure::turns(orientation) { wanted.turned() } else { wanted };
        if raster.size != stored {
            raster = raster.resized(stored);
        }
        Ok(raster.into_srgb(profile.as_deref()).oriented(orientation))
    });
    decoded.ok_or("its data is damaged")?.map_err(|fault| fault.to_string())
}

fn common(bytes: &[u8], format: ImageFormat) -> Result<Decoded, Fault> {
    // The decoder would fill the rest of a cut-off JPEG with grey. The end marker cannot occur within a scan.
    let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xff, marker]);
    if format == ImageFormat::Jpeg
        && last(0xd9).is_none_or(|end| bytes[end..].windows(3).any(|run| run == [0xff, 0xda, 0]))
    {
        return Err("it is cut off".into());
    }
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    let mut decoder = reader.into_decoder()?;
    let (profile, orientation) = (decoder.icc_profile().ok().flatten(), decoder.orientation()?);
    let image = DynamicImage::from_decoder(decoder)?;
    let (size, colour) = (Size::new(image.width(), image.height()), image.color());
    let (ink, samples) = match (colour.has_color(), colour.has_alpha()) {
        (false, false) => (Ink::Grey, image.into_luma8().into_raw()),
        (false, true) => (Ink::Grey, image.into_luma_alpha8().into_raw()),
        (true, false) => (Ink::Rgb, image.into_rgb8().into_raw()),
        (true, true) => (Ink::Rgb, image.into_rgba8().into_raw()),
    };
    Ok(Decoded { raster: Raster::flatten(size, ink, colour.has_alpha(), samples, None)?, profile, orientation })
}

fn jpeg2000(bytes: &[u8], full: Size, wanted: Size) -> Result<Decoded, Fault> {
    let target_resolution = (wanted != full).then_some((wanted.width, wanted.height));
    // Only strict decoding notices a cut-off file.
    let image =
        hayro_jpeg2000::Image::new(bytes, &DecodeSettings { strict: true, target_resolution, ..Default::default() })?;
    let size = Size::new(image.width(), image.height());
    if size.pixels() > full.pixels() {
        return Err("its codestream is larger than its header says".into());
    }
    let samples = image.decode(&mut DecoderContext::default())?.data_u8().map_err(|_| "decoding was cancelled")?;
    let ink = match image.color_space().num_channels() {
        1 | 2 => Ink::Grey,
        3 => Ink::Rgb,
        _ => Ink::Cmyk,
    };
    let profile = if let ColorSpace::Icc { profile, .. } = image.color_space() { Some(profile.clone()) } else { None };
    let raster = Raster::flatten(size, ink, image.has_alpha(), samples, profile.as_deref())?;
    Ok(Decoded { raster, profile, orientation: Orientation::NoTransforms })
}
