//! The TIFF flavours that scanners write (TIFF 6.0), on top of the `tiff` crate's decompression.

use std::io::{Cursor, Read, Seek};

use bytes::Bytes;
use image::metadata::Orientation;
use tiff::TiffResult;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::Size;
use super::decode::{Decoded, Fault};
use super::raster::{Ink, Raster};
use crate::{limits, parallel};

const PALETTE: u16 = 3;
const YCBCR: u16 = 6;

fn tag<R: Read + Seek>(decoder: &mut Decoder<R>, tag: Tag) -> Option<u16> {
    decoder.find_tag_unsigned_vec::<u16>(tag).ok()??.first().copied()
}

fn describe<R: Read + Seek>(decoder: &mut Decoder<R>) -> TiffResult<(Size, Orientation)> {
    let (width, height) = decoder.dimensions()?;
    let orientation = tag(decoder, Tag::Orientation).and_then(|value| Orientation::from_exif(value as u8));
    Ok((Size::new(width, height), orientation.unwrap_or(Orientation::NoTransforms)))
}

pub fn header(reader: impl Read + Seek) -> TiffResult<(Size, Orientation)> {
    describe(&mut Decoder::new(reader)?)
}

fn open(bytes: &[u8]) -> TiffResult<Decoder<Cursor<&[u8]>>> {
    let mut allowed = Limits::default();
    (allowed.decoding_buffer_size, allowed.intermediate_buffer_size) =
        (limits::IMAGE_BYTES as usize, limits::IMAGE_BYTES as usize);
    Ok(Decoder::new(Cursor::new(bytes))?.with_limits(allowed))
}

pub fn decode(bytes: Bytes) -> Result<Decoded, Fault> {
    let mut decoder = open(&bytes)?;
    let (size, orientation) = describe(&mut decoder)?;
    let photometric = tag(&mut decoder, Tag::PhotometricInterpretation).unwrap_or(1);
    let bits = tag(&mut decoder, Tag::BitsPerSample).unwrap_or(1);
    let alpha = matches!(tag(&mut decoder, Tag::ExtraSamples), Some(1 | 2));
    let profile = decoder.get_tag_u8_vec(Tag::IccProfile).ok();
    let palette = (photometric == PALETTE).then(|| decoder.get_tag_u16_vec(Tag::ColorMap)).transpose()?;
    let reversed = if tag(&mut decoder, Tag::FillOrder) == Some(2) { chunk_ranges(&mut decoder)? } else { Vec::new() };

    // The crate knows neither palettes nor reversed bits, so such files are rewritten in memory first.
    let mut bytes = bytes;
    if palette.is_some() || !reversed.is_empty() {
        let mut copy = Vec::from(bytes);
        for (start, length) in reversed {
            let chunk = copy.iter_mut().skip(start as usize).take(length as usize);
            chunk.for_each(|byte| *byte = byte.reverse_bits());
        }
        if palette.is_some() {
            declare_grey(&mut copy).ok_or("its directory is damaged")?;
        }
        bytes = copy.into();
    }
    let mut samples = samples(&bytes, size, bits)?;
    drop(bytes);

    let ink = match (photometric, palette) {
        (_, Some(palette)) => {
            let entries = palette.len() / 3;
            let colour = |index: usize| {
                [0, 1, 2].map(|part| palette.get(part * entries + index).map_or(0, |value| (value >> 8) as u8))
            };
            samples =
                samples.iter().flat_map(|sample| colour(usize::from(sample >> 8_u16.saturating_sub(bits)))).collect();
            Ink::Rgb
        }
        (0 | 1, _) => Ink::Grey,
        (5, _) => Ink::Cmyk,
        (2, _) => Ink::Rgb,
        (YCBCR, _) => {
            samples.as_chunks_mut().0.iter_mut().for_each(ycbcr_to_rgb);
            Ink::Rgb
        }
        _ => return Err(format!("its photometric interpretation {photometric} is not supported").into()),
    };
    Ok(Decoded { raster: Raster::flatten(size, ink, alpha, samples, profile.as_deref())?, profile, orientation })
}

fn chunk_ranges(decoder: &mut Decoder<Cursor<&[u8]>>) -> TiffResult<Vec<(u64, u64)>> {
    let (offsets, lengths) = match decoder.get_chunk_type() {
        ChunkType::Strip => (Tag::StripOffsets, Tag::StripByteCounts),
        ChunkType::Tile => (Tag::TileOffsets, Tag::TileByteCounts),
    };
    Ok(decoder.get_tag_u64_vec(offsets)?.into_iter().zip(decoder.get_tag_u64_vec(lengths)?).collect())
}

/// Sets the first directory's PhotometricInterpretation to BlackIsZero.
fn declare_grey(bytes: &mut [u8]) -> Option<()> {
    let little_endian = bytes[0] == b'I';
    let number = |at: usize, length: usize| {
        let part = bytes.get(at..at.checked_add(length)?)?.iter();
        let add = |sum: usize, byte: &u8| sum << 8 | usize::from(*byte);
        Some(if little_endian { part.rev().fold(0, add) } else { part.fold(0, add) })
    };
    // BigTIFF has wider offsets, counts and entries.
    let (word, count_width) = if number(2, 2)? == 43 { (8, 8) } else { (4, 2) };
    let directory = number(word, word)?;
    let mut entries =
        (0..number(directory, count_width)?.min(4096)).map(|index| directory + count_width + index * (4 + 2 * word));
    let value = entries.find(|entry| number(*entry, 2) == Some(262))? + 4 + word;
    bytes.get_mut(value..value + 2)?.copy_from_slice(if little_endian { &[1, 0] } else { &[0, 1] });
    Some(())
}

/// The image's samples, interleaved and scaled to eight bits.
fn samples(bytes: &[u8], size: Size, bits: u16) -> Result<Vec<u8>, Fault> {
    let mut decoder = open(bytes)?;
    let layout = decoder.image_buffer_layout()?;
    if bits == 8
        && layout.planes == 1
        && decoder.get_chunk_type() == ChunkType::Strip
        && layout.len as u64 <= limits::IMAGE_BYTES
    {
        let strip = decoder.image_chunk_buffer_layout(0)?.len;
        return strips_in_parallel(bytes, layout.len, strip.max(1));
    }
    let mut result = DecodingResult::U8(Vec::new());
    decoder.read_image_to_buffer(&mut result)?;
    let samples: Vec<u8> = match result {
        DecodingResult::U8(samples) if bits == 8 => samples,
        DecodingResult::U8(packed) if matches!(bits, 1 | 2 | 4) => {
            let (bits, most) = (usize::from(bits), (1_u8 << bits) - 1);
            let sample = |row: &[u8], x: usize| {
                (row.get(x * bits / 8).unwrap_or(&0) >> (8 - bits - x * bits % 8) & most) * (255 / most)
            };
            let rows = packed.chunks(layout.row_stride.map_or(1, usize::from));
            rows.flat_map(|row| (0..size.width as usize).map(move |x| sample(row, x))).collect()
        }
        DecodingResult::U16(samples) if bits == 16 => samples.iter().map(|sample| (sample >> 8) as u8).collect(),
        DecodingResult::U32(samples) if bits == 32 => samples.iter().map(|sample| (sample >> 24) as u8).collect(),
        DecodingResult::F32(samples) => samples.iter().map(|sample| (sample * 255.0) as u8).collect(),
        _ => return Err(format!("its samples of {bits} bits are not supported").into()),
    };
    let (planes, plane) = (layout.planes, samples.len() / layout.planes.max(1));
    Ok(if planes > 1 {
        (0..plane * planes).map(|at| samples[at % planes * plane + at / planes]).collect()
    } else {
        samples
    })
}

fn strips_in_parallel(bytes: &[u8], length: usize, strip: usize) -> Result<Vec<u8>, Fault> {
    let mut samples = vec![0; length];
    let each = length.div_ceil(strip).div_ceil(parallel::cores());
    let shares: Vec<_> = samples.chunks_mut(each * strip).map(std::sync::Mutex::new).enumerate().collect();
    let done = parallel::map(&shares, shares.len(), |(number, share)| -> TiffResult<()> {
        let mut decoder = open(bytes)?;
        let mut share = parallel::lock(share);
        (number * each..)
            .zip(share.chunks_mut(strip))
            .try_for_each(|(index, strip)| decoder.read_chunk_bytes(index as u32, strip))
    });
    done.into_iter().collect::<TiffResult<()>>()?;
    Ok(samples)
}

/// With the coefficients of ITU-R BT.601, which are TIFF's defaults.
fn ycbcr_to_rgb(pixel: &mut [u8; 3]) {
    let (y, cb, cr) = (f32::from(pixel[0]) + 0.5, f32::from(pixel[1]) - 128.0, f32::from(pixel[2]) - 128.0);
    *pixel = [(y + 1.402 * cr) as u8, (y - 0.344_136 * cb - 0.714_136 * cr) as u8, (y + 1.772 * cb) as u8];
}
