//! Decompresses one strip or tile.

use std::convert::Infallible;
use std::io::Read;

use fax::decoder::{DecodeStatus, Group3Decoder, Group4Decoder};
use fax::maps::{black, white};
use fax::{BitReader, ByteReader};
use weezl::{BitOrder, LzwStatus};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use crate::picture::Size;
use crate::picture::format::DecodeError;
use crate::picture::source::CUT_OFF;

pub const JPEG: u32 = 7;

/// How the strips or tiles of one TIFF are packed.
pub struct Codec<'a> {
    pub compression: u32,
    /// Of a whole chunk.
    pub size: Size,
    pub row_bytes: usize,
    pub jpeg_tables: Option<&'a [u8]>,
    pub is_ycbcr: bool,
}

impl Codec<'_> {
    /// Fills `rows`, which may be fewer than the chunk has.
    pub fn expand(&self, packed: &[u8], rows: &mut [u8]) -> Result<(), DecodeError> {
        match self.compression {
            1 => rows.copy_from_slice(packed.get(..rows.len()).ok_or(CUT_OFF)?),
            2..=4 => self.fax(packed, rows)?,
            5 => lzw(packed, rows)?,
            JPEG => self.jpeg(packed, rows)?,
            8 | 32946 => flate2::bufread::ZlibDecoder::new(packed).read_exact(rows)?,
            32773 => pack_bits(packed, rows).ok_or(CUT_OFF)?,
            other => return Err(format!("its TIFF compression {other} is not supported").into()),
        }
        Ok(())
    }

    fn fax(&self, packed: &[u8], rows: &mut [u8]) -> Result<(), DecodeError> {
        const DAMAGED: &str = "its fax data is damaged";
        let width = u16::try_from(self.size.width)?;
        let paint = |row: &mut [u8], changes: &[u16]| {
            row.fill(0);
            let black = changes
                .chunks(2)
                .flat_map(|run| run[0]..run.get(1).map_or(width, |end| width.min(*end)));
            for x in black {
                row[usize::from(x / 8)] |= 0x80 >> (x % 8);
            }
        };
        // The decoders look ahead, and want a code after the last line: an end of line, then padding.
        let bytes = packed
            .iter()
            .chain(&[0, 1, 0xff, 0xff, 0xff, 0xff])
            .map(|byte| Ok::<_, Infallible>(*byte));
        if self.compression == 2 {
            let Ok(mut bits) = ByteReader::new(bytes);
            for row in rows.chunks_mut(self.row_bytes) {
                paint(row, &modified_huffman_row(&mut bits, width).ok_or(DAMAGED)?);
            }
        } else if self.compression == 3 {
            let mut decoder = Group3Decoder::new(bytes).map_err(|_| DAMAGED)?;
            for row in rows.chunks_mut(self.row_bytes) {
                decoder.advance().map_err(|_| DAMAGED)?;
                paint(row, decoder.transitions());
            }
        } else {
            let mut decoder = Group4Decoder::new(bytes, width).map_err(|_| DAMAGED)?;
            for row in rows.chunks_mut(self.row_bytes) {
                if decoder.advance().map_err(|_| DAMAGED)? == DecodeStatus::End {
                    break;
                }
                paint(row, decoder.transition());
            }
        }
        Ok(())
    }

    /// The tables end and the chunk begins with a marker of two bytes (TIFF Technical Note 2).
    fn jpeg(&self, packed: &[u8], rows: &mut [u8]) -> Result<(), DecodeError> {
        let joined = self.jpeg_tables.and_then(|tables| {
            Some(
                [
                    tables.get(..tables.len().checked_sub(2)?)?,
                    packed.get(2..)?,
                ]
                .concat(),
            )
        });
        let limited = DecoderOptions::default()
            .set_max_width(self.size.width as usize + 16)
            .set_max_height(self.size.height as usize + 16);
        let mut decoder = JpegDecoder::new_with_options(
            ZCursor::new(joined.as_deref().unwrap_or(packed)),
            limited,
        );
        decoder.decode_headers()?;
        // The TIFF says what the samples mean, and the JPEG stream may not.
        let space = match decoder.input_colorspace() {
            Some(space) if !self.is_ycbcr => space,
            _ => ColorSpace::RGB,
        };
        decoder.set_options(limited.jpeg_set_out_colorspace(space));
        let samples = decoder.decode()?;
        let mut decoded = samples
            .chunks(samples.len() / decoder.dimensions().map_or(1, |(_, height)| height.max(1)));
        for row in rows.chunks_mut(self.row_bytes) {
            row.copy_from_slice(
                decoded
                    .next()
                    .and_then(|decoded| decoded.get(..row.len()))
                    .ok_or(CUT_OFF)?,
            );
        }
        Ok(())
    }
}

/// Where the colour changes in the next row. Rows have no end mark, and each begins with a new byte (TIFF 6.0, section 10).
fn modified_huffman_row(bits: &mut impl BitReader, width: u16) -> Option<Vec<u16>> {
    const SHORTEST_MAKE_UP: u16 = 64;
    let mut changes = Vec::new();
    let mut position: u16 = 0;
    loop {
        let is_white = changes.len() % 2 == 0;
        let run = if is_white {
            white::decode(bits)?
        } else {
            black::decode(bits)?
        };
        position = position.checked_add(run)?;
        if run >= SHORTEST_MAKE_UP {
            continue;
        }
        if position >= width {
            bits.consume(bits.bits_to_byte_boundary()).ok()?;
            return Some(changes);
        }
        changes.push(position);
    }
}

/// Some writers leave out the end code, so this stops when the rows are full.
fn lzw(mut packed: &[u8], mut rows: &mut [u8]) -> Result<(), DecodeError> {
    let mut decoder = weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8)
        .with_yield_on_full_buffer(true)
        .build();
    while !rows.is_empty() {
        let step = decoder.decode_bytes(packed, rows);
        packed = &packed[step.consumed_in..];
        rows = &mut rows[step.consumed_out..];
        if !rows.is_empty() && !matches!(step.status?, LzwStatus::Ok) && step.consumed_out == 0 {
            return Err(CUT_OFF.into());
        }
    }
    Ok(())
}

/// TIFF 6.0, section 9.
fn pack_bits(mut packed: &[u8], mut rows: &mut [u8]) -> Option<()> {
    while !rows.is_empty() {
        let (header, rest) = packed.split_first()?;
        let length = if *header == 128 {
            0
        } else {
            usize::from(header.cast_signed().unsigned_abs()) + 1
        };
        let (run, later) = rows.split_at_mut(length.min(rows.len()));
        let (source, unread) = rest.split_at_checked(if *header > 128 { 1 } else { run.len() })?;
        if *header > 128 {
            run.fill(source[0])
        } else {
            run.copy_from_slice(source)
        }
        packed = unread;
        rows = later;
    }
    Some(())
}

pub const YCBCR: u32 = 6;
