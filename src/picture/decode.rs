//! From a master's bytes to upright sRGB pixels.

use std::io::Cursor;

use bytes::Bytes;
use hayro_jpeg2000::{ColorSpace, DecodeSettings, DecoderContext};
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace as JpegSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::format::{DecodeError, Decoded, Format};
use super::raster::{Ink, Raster, ycbcr_to_rgb};
use super::{Size, measure, tiff};
use crate::parallel;

pub const DECODER_FAILED: &str = "its data is so damaged that the decoder gave up";

/// A generous estimate of a decode's peak memory. JPEG 2000 works in floating point.
pub fn memory_needed(size: Size, file_bytes: u64, is_jpeg2000: bool) -> u64 {
    file_bytes + size.pixels() * if is_jpeg2000 { 28 } else { 9 }
}

/// Decodes one of a file's images, counted from 0, reduced to fit `frame` if one is given.
pub fn decode(bytes: Bytes, image: usize, frame: Option<Size>) -> Result<Raster, String> {
    let sizes = measure(Cursor::new(&bytes)).map_err(|error| error.to_string())??;
    let full = *sizes.get(image).ok_or("it has fewer images")?;
    let wanted = frame.map_or(full, |frame| full.within(frame));
    let decoded = parallel::contained(|| -> Result<Raster, DecodeError> {
        let Decoded { mut raster, profile, orientation } = match Format::of(&bytes)? {
            Format::Tiff => tiff::decode(&bytes, image)?,
            Format::Jpeg2000 => jpeg2000(&bytes, full, wanted)?,
            Format::Jpeg => jpeg(&bytes)?,
            Format::Other(format) => common(&bytes, format)?,
        };
        let stored = if measure::turns(orientation) { wanted.turned() } else { wanted };
        if raster.size != stored {
            raster = raster.resized(stored);
        }
        Ok(raster.into_srgb(profile.as_deref()).oriented(orientation))
    });
    decoded.ok_or(DECODER_FAILED)?.map_err(|fault| fault.to_string())
}

fn jpeg(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    // The decoder would fill the rest of a cut-off file with grey. Markers cannot occur within a scan.
    let after = |marker: u8, start: usize| {
        bytes[start..].windows(2).position(|pair| pair == [0xff, marker]).map(|at| start + at)
    };
    let scan = after(0xda, measure::jpeg_frame_end(bytes)?).ok_or("it has no scan")?;
    after(0xd9, scan).ok_or("it is cut off")?;
    let unlimited = DecoderOptions::default().set_max_width(1 << 16).set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), unlimited);
    decoder.decode_headers()?;
    let (Some(space), Some(profile)) =
        (decoder.input_colorspace().filter(|space| space.num_components() == 4), decoder.icc_profile())
    else {
        return common(bytes, ImageFormat::Jpeg);
    };
    // A profile needs the inks themselves, which Adobe stores inverted (Technical Note 5116, section 13).
    decoder.set_options(unlimited.jpeg_set_out_colorspace(space));
    let mut inks = decoder.decode()?;
    for [colours @ .., black] in inks.as_chunks_mut::<4>().0 {
        if space == JpegSpace::YCCK {
            ycbcr_to_rgb(colours)
        } else {
            *colours = colours.map(|ink| 255 - ink)
        }
        *black = 255 - *black;
    }
    let (width, height) = decoder.dimensions().unwrap_or_default();
    let raster = Raster::flatten(Size::new(width as u32, height as u32), Ink::Cmyk, false, inks, Some(&profile))?;
    let orientation =
        decoder.exif().and_then(|exif| Orientation::from_exif_chunk(exif)).unwrap_or(Orientation::NoTransforms);
    Ok(Decoded { raster, profile: None, orientation })
}

fn common(bytes: &[u8], format: ImageFormat) -> Result<Decoded, DecodeError> {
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

fn jpeg2000(bytes: &[u8], full: Size, wanted: Size) -> Result<Decoded, DecodeError> {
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
