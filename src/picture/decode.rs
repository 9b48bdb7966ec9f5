//! The formats that have no regions: JPEG, which can at least be decoded smaller, and PNG, GIF, BMP and WebP.

use std::io::Cursor;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use jpeg_decoder::{CodingProcess, PixelFormat};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace as JpegSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::Size;
use super::format::{DecodeError, DecodedImage, Patch};
use super::measure::{self, JpegFrame};
use super::raster::{ColourModel, Raster, ycbcr_to_rgb};
use super::source::MasterReader;
use super::window::{Crop, Region};
use crate::base::machine;

/// From here on the decoder that leaves out fine detail is quicker than the one that has to keep it.
const SHRINK_TO_SCALE: f64 = 4.0;

fn is_scaled(frame: &JpegFrame, wanted: Crop) -> bool {
    wanted.shrink() >= SHRINK_TO_SCALE && frame.components < 4
}

/// A progressive JPEG keeps two bytes for every sample, at whatever size it is decoded.
pub(super) fn memory_for_jpeg(frame: &JpegFrame, wanted: Crop) -> u64 {
    let samples = wanted.full.pixels() * u64::from(frame.components);
    match (is_scaled(frame, wanted), frame.is_progressive) {
        (true, false) => samples / 4,
        (true, true) => samples / 4 + samples * 4,
        (false, false) => samples * 2,
        (false, true) => samples * 4,
    }
}

pub(super) fn jpeg(
    file: &MasterReader,
    frame: &JpegFrame,
    wanted: Crop,
) -> Result<Patch, DecodeError> {
    let bytes = &file.read(0..file.size())?;
    // The decoder would fill the rest of a cut-off file with grey. Markers cannot occur within a scan.
    let after = |marker: u8, start: usize| {
        memchr::memmem::find(&bytes[start..], &[0xff, marker]).map(|at| start + at)
    };
    let frame_end = measure::jpeg_frame_end(bytes)?;
    let scan = after(0xda, frame_end).ok_or("it has no scan")?;
    after(0xd9, scan).ok_or("it is cut off")?;
    if is_scaled(frame, wanted) {
        let divisor = if wanted.shrink() >= 8.0 { 8 } else { 4 };
        if let Some(scaled) = scaled_jpeg(bytes, divisor) {
            return Ok(Patch::of_whole(scaled, wanted));
        }
        // The memory that was reserved for this decode is only enough for a scaled one.
        if !machine::has_memory_for(memory_for_jpeg(
            frame,
            Crop::whole(wanted.full, wanted.full),
        )) {
            return Err(file.note_outage(std::io::Error::other(
                "there is too little memory to decode the image",
            )));
        }
    }
    // zune-jpeg reads only the first scan of a sequential JPEG, which need not have all components.
    let components_in_scan = bytes.get(scan + 4).copied().unwrap_or(0);
    if !frame.is_progressive && components_in_scan < frame.components {
        let decoded = scaled_jpeg(bytes, 1).ok_or("its scans are damaged")?;
        return Ok(Patch::of_whole(decoded, wanted));
    }
    if let Some(patch) = upper_rows(bytes, frame, frame_end, wanted) {
        return Ok(patch);
    }
    Ok(Patch::of_whole(whole_jpeg(bytes)?, wanted))
}

/// A sequential JPEG holds its rows from the top, so a decoder that is told of fewer rows stops early.
/// `None` if that saves nothing, or fails.
fn upper_rows(bytes: &[u8], frame: &JpegFrame, frame_end: usize, wanted: Crop) -> Option<Patch> {
    // Colours are blended with those of the next row of blocks, which is 32 pixels high at most.
    const BLOCK_ROWS: u32 = 32;
    let stored = frame.stored_size;
    let extent = [stored.width, stored.height].map(f64::from);
    if frame.is_progressive || stored.pixels() == 0 {
        return None;
    }
    let window = wanted.window(frame.orientation).on(extent);
    let needed = window.pixels_within(stored);
    let rows = (needed.top + needed.size.height + BLOCK_ROWS).next_multiple_of(BLOCK_ROWS);
    if rows >= stored.height {
        return None;
    }
    let mut shortened = bytes.to_vec();
    let height = shortened.get_mut(frame_end.checked_sub(frame.height_from_end)?..)?;
    *height.first_chunk_mut()? = (rows as u16).to_be_bytes();
    let decoded = whole_jpeg(&shortened).ok()?;
    let size = decoded.raster.size;
    if decoded.orientation != frame.orientation || size != Size::new(stored.width, rows) {
        return None;
    }
    let part = window.part_of(Region {
        left: 0,
        top: 0,
        size,
    });
    Some(Patch { decoded, part })
}

/// With each side divided by 1, 4 or 8. `None` for what only the other decoder reads, or words the fault of.
fn scaled_jpeg(bytes: &[u8], divisor: u16) -> Option<DecodedImage> {
    let mut decoder = jpeg_decoder::Decoder::new(bytes);
    decoder.read_info().ok()?;
    let head = decoder
        .info()
        .filter(|head| head.coding_process != CodingProcess::Lossless)?;
    let ink = match head.pixel_format {
        PixelFormat::L8 => ColourModel::Grey,
        PixelFormat::RGB24 => ColourModel::Rgb,
        PixelFormat::CMYK32 => ColourModel::Cmyk,
        PixelFormat::L16 => return None,
    };
    let (width, height) = decoder
        .scale(head.width.div_ceil(divisor), head.height.div_ceil(divisor))
        .ok()?;
    let raster = Raster::flatten(
        Size::new(width.into(), height.into()),
        ink,
        false,
        decoder.decode().ok()?,
        None,
    )
    .ok()?;
    let orientation = decoder
        .exif_data()
        .and_then(Orientation::from_exif_chunk)
        .unwrap_or(Orientation::NoTransforms);
    Some(DecodedImage {
        raster,
        profile: decoder.icc_profile(),
        orientation,
    })
}

fn whole_jpeg(bytes: &[u8]) -> Result<DecodedImage, DecodeError> {
    let unlimited = DecoderOptions::default()
        .set_max_width(1 << 16)
        .set_max_height(1 << 16);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), unlimited);
    decoder.decode_headers()?;
    let (Some(space), Some(profile)) = (
        decoder
            .input_colorspace()
            .filter(|space| space.num_components() == 4),
        decoder.icc_profile(),
    ) else {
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
    let raster = Raster::flatten(
        Size::new(width as u32, height as u32),
        ColourModel::Cmyk,
        false,
        inks,
        Some(&profile),
    )?;
    let orientation = decoder
        .exif()
        .and_then(|exif| Orientation::from_exif_chunk(exif))
        .unwrap_or(Orientation::NoTransforms);
    Ok(DecodedImage {
        raster,
        profile: None,
        orientation,
    })
}

pub(super) fn common(bytes: &[u8], format: ImageFormat) -> Result<DecodedImage, DecodeError> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.no_limits();
    let mut decoder = reader.into_decoder()?;
    let profile = decoder.icc_profile().ok().flatten();
    let orientation = decoder.orientation()?;
    let image = DynamicImage::from_decoder(decoder)?;
    let size = Size::new(image.width(), image.height());
    let colour = image.color();
    let (ink, samples) = match (colour.has_color(), colour.has_alpha()) {
        (false, false) => (ColourModel::Grey, image.into_luma8().into_raw()),
        (false, true) => (ColourModel::Grey, image.into_luma_alpha8().into_raw()),
        (true, false) => (ColourModel::Rgb, image.into_rgb8().into_raw()),
        (true, true) => (ColourModel::Rgb, image.into_rgba8().into_raw()),
    };
    Ok(DecodedImage {
        raster: Raster::flatten(size, ink, colour.has_alpha(), samples, None)?,
        profile,
        orientation,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_upper_rows_of_a_jpeg_are_those_of_the_whole() {
        let full = Size::new(120, 500);
        let mut samples = vec![0; full.pixels() as usize * 3];
        fastrand::Rng::with_seed(1).fill(&mut samples);
        let bytes = Raster {
            size: full,
            channels: 3,
            samples,
        }
        .jpeg()
        .unwrap();
        let frame = measure::jpeg(&mut Cursor::new(&bytes)).unwrap();
        let frame_end = measure::jpeg_frame_end(&bytes).unwrap();
        let whole = whole_jpeg(&bytes).unwrap().raster;
        let from_row = |top| {
            let size = Size::new(100, 64);
            let region = Region {
                left: 10,
                top,
                size,
            };
            upper_rows(&bytes, &frame, frame_end, Crop { full, region, size })
        };

        let patch = from_row(128).unwrap();
        assert_eq!(patch.decoded.raster.size, Size::new(120, 224));
        assert_eq!(patch.part, [10.0, 128.0, 100.0, 64.0]);
        let needed = 120 * 192 * 3;
        assert_eq!(
            patch.decoded.raster.samples[..needed],
            whole.samples[..needed]
        );
        assert!(from_row(430).is_none());
    }
}
