//! The TIFF flavours that scanners write. The `tiff` crate refuses too many of them: palettes, reversed bits,
//! Group 3, and any file with one odd tag. Decompression is still left to libraries.

mod chunk;
mod directory;

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{Cursor, Read, Seek};
use std::sync::Mutex;

use image::metadata::Orientation;

use self::chunk::Codec;
use self::directory::*;
use super::Size;
use super::format::{DecodeError, Decoded};
use super::raster::{Ink, Raster, ycbcr_to_rgb};
use crate::{limits, parallel};

const WHITE_IS_ZERO: u32 = 0;
const RGB: u32 = 2;
const PALETTED: u32 = 3;
const CMYK: u32 = 5;
const YCBCR: u32 = 6;
const LAB: u32 = 8;

fn describe(directory: &Directory) -> Result<(Size, Orientation), DecodeError> {
    let (width, height) = directory.number(WIDTH).zip(directory.number(HEIGHT)).ok_or("it states no size")?;
    let orientation = directory.number(ORIENTATION).and_then(|value| Orientation::from_exif(value as u8));
    Ok((Size::new(width, height), orientation.unwrap_or(Orientation::NoTransforms)))
}

/// The bits of `SUBFILE_TYPE` (TIFF 6.0, section 8).
const IS_REDUCED_OR_MASK: u32 = 0b101;
const IS_PAGE: u32 = 0b10;

/// Whether an image after the first is another page. A pyramid's levels and a thumbnail are much smaller than the
/// image before them, and not all programs mark them.
fn is_page(directory: &Directory, size: Size, before: Size) -> bool {
    let flags = directory.number(SUBFILE_TYPE).unwrap_or(0);
    let is_half = |side: u32, of: u32| u64::from(side) * 100 <= u64::from(of) * 55;
    let is_much_smaller = is_half(size.width, before.width) && is_half(size.height, before.height);
    flags & IS_REDUCED_OR_MASK == 0 && (flags & IS_PAGE != 0 || !is_much_smaller)
}

/// Hands out the directory of each page until `take` returns false. Tells whether the chain breaks off.
fn each_page<R: Read + Seek + ?Sized>(
    reader: &mut R,
    mut take: impl FnMut(&Directory, &mut R) -> bool,
) -> Result<bool, DecodeError> {
    let mut directory = Directory::first(reader).map_err(|_| "its directory is cut off")?;
    let (mut before, mut seen) = (describe(&directory)?.0, HashSet::new());
    let mut wants_more = take(&directory, reader);
    while wants_more && directory.next != 0 && seen.insert(directory.next) {
        let next = directory.following(reader).ok().filter(|_| seen.len() < limits::IMAGES_IN_FILE);
        let Some((Ok((size, _)), next)) = next.map(|next| (describe(&next), next)) else { return Ok(true) };
        wants_more = !is_page(&next, size, before) || take(&next, reader);
        (directory, before) = (next, size);
    }
    Ok(false)
}

/// The size of each page with square pixels, and its orientation.
pub fn headers(reader: &mut (impl Read + Seek + ?Sized)) -> Result<Vec<(Size, Orientation)>, DecodeError> {
    let mut pages = Vec::new();
    let breaks_off = each_page(reader, |directory, reader| {
        let [across, down] = [X_RESOLUTION, Y_RESOLUTION].map(|tag| directory.fraction(tag, reader).unwrap_or(0.0));
        pages.extend(
            describe(directory).map(|(size, orientation)| (size.with_square_pixels(across, down), orientation)),
        );
        true
    })?;
    // A page that cannot be decoded stands for the rest. After a single image, a stray pointer is common and harmless.
    if breaks_off && pages.len() > 1 {
        pages.extend_from_within(pages.len() - 1..);
    }
    Ok(pages)
}

/// How the samples lie in the file.
struct Layout<'a> {
    file: &'a [u8],
    directory: &'a Directory,
    size: Size,
    bits: usize,
    samples: usize,
    planes: usize,
    is_float: bool,
    codec: Codec<'a>,
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

impl<'a> Layout<'a> {
    fn new(file: &'a [u8], directory: &'a Directory, size: Size, photometric: u32) -> Result<Self, DecodeError> {
        let first = |tag| directory.numbers(tag, file).first().copied();
        let (bits, samples) = (first(BITS).unwrap_or(1) as usize, directory.number(SAMPLES).unwrap_or(1) as usize);
        let (compression, is_float) = (directory.number(COMPRESSION).unwrap_or(1), first(SAMPLE_FORMAT) == Some(3));
        let tile = directory
            .number(TILE_WIDTH)
            .zip(directory.number(TILE_HEIGHT))
            .map(|(width, height)| Size::new(width, height));
        let chunk = tile.unwrap_or_else(|| {
            Size::new(
                size.width,
                directory.number(ROWS_PER_STRIP).filter(|rows| *rows > 0).unwrap_or(u32::MAX).min(size.height),
            )
        });
        let planes = if directory.number(PLANAR) == Some(2) { samples } else { 1 };
        let faults = [
            (!(1..=6).contains(&samples), "that many samples a pixel"),
            (!matches!(bits, 1..=16 | 32) || (is_float && bits != 32), "that many bits a sample"),
            (
                chunk.pixels() == 0 || chunk.pixels() > size.pixels().clamp(1 << 24, limits::IMAGE_PIXELS),
                "that tile size",
            ),
            (directory.number(PREDICTOR) == Some(3), "the floating-point predictor"),
            (compression == 3 && directory.number(T4_OPTIONS).unwrap_or(0) & 1 == 1, "two-dimensional Group 3"),
            (
                photometric == YCBCR && compression != chunk::JPEG && directory.numbers(SUBSAMPLING, file) != [1, 1],
                "subsampled YCbCr",
            ),
        ];
        if let Some((_, what)) = faults.iter().find(|(applies, _)| *applies) {
            return Err(format!("TIFF with {what} is not supported").into());
        }
        let row_bytes = (chunk.width as usize * (samples / planes) * bits).div_ceil(8);
        let codec = Codec {
            compression,
            size: chunk,
            row_bytes,
            jpeg_tables: directory.bytes(JPEG_TABLES, file),
            is_ycbcr: photometric == YCBCR,
        };
        let (offsets, lengths) =
            if tile.is_some() { (TILE_OFFSETS, TILE_LENGTHS) } else { (STRIP_OFFSETS, STRIP_LENGTHS) };
        let (offsets, lengths) = (directory.numbers(offsets, file), directory.numbers(lengths, file));
        Ok(Self { file, directory, size, bits, samples, planes, is_float, codec, offsets, lengths })
    }

    /// Decompresses the first rows of a chunk, and undoes the predictor (TIFF 6.0, section 14).
    fn expand(&self, index: usize, rows: &mut [u8]) -> Result<(), DecodeError> {
        let rest = self.offsets.get(index).and_then(|start| self.file.get(*start as usize..)).ok_or("it is cut off")?;
        let mut packed =
            Cow::from(self.lengths.get(index).and_then(|length| rest.get(..*length as usize)).unwrap_or(rest));
        if self.directory.number(FILL_ORDER) == Some(2) {
            packed.to_mut().iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        self.codec.expand(&packed, rows)?;
        if self.directory.number(PREDICTOR) != Some(2) || !matches!(self.codec.compression, 5 | 8 | 32946) {
            return Ok(());
        }
        let (width, back) = (self.bits / 8, self.samples / self.planes * self.bits / 8);
        for row in rows.chunks_mut(self.codec.row_bytes).filter(|_| width > 0) {
            if width == 1 {
                (back..row.len()).for_each(|at| row[at] = row[at].wrapping_add(row[at - back]));
                continue;
            }
            for at in (back..=row.len() - width).step_by(width) {
                let sum =
                    self.directory.decode(&row[at..at + width]) + self.directory.decode(&row[at - back..][..width]);
                let (little, big) = (sum.to_le_bytes(), sum.to_be_bytes());
                row[at..at + width].copy_from_slice(if self.directory.little_endian {
                    &little[..width]
                } else {
                    &big[8 - width..]
                });
            }
        }
        Ok(())
    }

    /// A row's sample, scaled to eight bits.
    fn sample(&self, row: &[u8], index: usize) -> u8 {
        match self.bits {
            8 => row[index],
            32 if self.is_float => (f32::from_bits(self.directory.decode(&row[index * 4..][..4]) as u32) * 255.0) as u8,
            16 | 32 => row[index * self.bits / 8 + if self.directory.little_endian { self.bits / 8 - 1 } else { 0 }],
            1 => (row[index / 8] >> (7 - index % 8) & 1) * 255,
            bits => {
                let window =
                    (0..3).fold(0, |sum, byte| sum << 8 | usize::from(*row.get(index * bits / 8 + byte).unwrap_or(&0)));
                let most = (1 << bits) - 1;
                ((window >> (24 - bits - index * bits % 8) & most) * 255 / most) as u8
            }
        }
    }

    /// Fills the rows of one strip, or of one row of tiles.
    fn fill_band(&self, number: usize, band: &mut [u8]) -> Result<(), DecodeError> {
        let (width, chunk) = (self.size.width as usize, self.codec.size);
        let line = width * self.samples;
        if self.bits == 8 && self.planes == 1 && chunk.width == self.size.width {
            return self.expand(number, band);
        }
        let (across, down) =
            (self.size.width.div_ceil(chunk.width) as usize, self.size.height.div_ceil(chunk.height) as usize);
        let mut rows = vec![0; band.len() / line * self.codec.row_bytes];
        for (plane, column) in (0..self.planes).flat_map(|plane| (0..across).map(move |column| (plane, column))) {
            self.expand((plane * down + number) * across + column, &mut rows)?;
            let left = column * chunk.width as usize;
            for (row, line) in rows.chunks(self.codec.row_bytes).zip(band.chunks_mut(line)) {
                let part = &mut line[left * self.samples..width.min(left + chunk.width as usize) * self.samples];
                part.iter_mut()
                    .skip(plane)
                    .step_by(self.planes)
                    .enumerate()
                    .for_each(|(index, sample)| *sample = self.sample(row, index));
            }
        }
        Ok(())
    }

    /// All samples, interleaved and eight bits deep.
    fn read(&self) -> Result<Vec<u8>, DecodeError> {
        let line = self.size.width as usize * self.samples;
        let mut samples = vec![0; line * self.size.height as usize];
        let bands: Vec<_> =
            samples.chunks_mut(line * self.codec.size.height as usize).map(Mutex::new).enumerate().collect();
        let runs: Vec<_> = bands.chunks(bands.len().div_ceil(8 * parallel::cores())).collect();
        let filled = parallel::map(&runs, parallel::cores(), |run| {
            run.iter().try_for_each(|(number, band)| self.fill_band(*number, &mut parallel::lock(band)))
        });
        filled.into_iter().collect::<Result<(), _>>()?;
        Ok(samples)
    }
}

/// `page` counts from 0.
pub fn decode(file: &[u8], page: usize) -> Result<Decoded, DecodeError> {
    let (mut passed, mut decoded) = (0, None);
    each_page(&mut Cursor::new(file), |directory, _| {
        decoded = (passed == page).then(|| decode_image(file, directory));
        passed += 1;
        decoded.is_none()
    })?;
    decoded.ok_or("it has fewer pages")?
}

fn decode_image(file: &[u8], directory: &Directory) -> Result<Decoded, DecodeError> {
    let (size, orientation) = describe(directory)?;
    let photometric =
        directory.number(PHOTOMETRIC).unwrap_or(if directory.number(SAMPLES) > Some(2) { RGB } else { WHITE_IS_ZERO });
    let layout = Layout::new(file, directory, size, photometric)?;
    let (mut samples, stride) = (layout.read()?, layout.samples);
    let mut alpha = matches!(directory.numbers(EXTRA_SAMPLES, file).first(), Some(1 | 2));
    let ink = match photometric {
        WHITE_IS_ZERO | 1 => Ink::Grey,
        RGB | PALETTED | YCBCR | LAB => Ink::Rgb,
        CMYK => Ink::Cmyk,
        _ => return Err(format!("TIFF with the photometric interpretation {photometric} is not supported").into()),
    };
    let pixels = samples.chunks_mut(stride);
    match photometric {
        WHITE_IS_ZERO => pixels.for_each(|pixel| pixel[0] = 255 - pixel[0]),
        YCBCR if layout.codec.compression != chunk::JPEG => {
            pixels.filter_map(|pixel| pixel.first_chunk_mut()).for_each(ycbcr_to_rgb)
        }
        LAB => pixels.filter_map(|pixel| pixel.first_chunk_mut()).for_each(lab_to_rgb),
        PALETTED => {
            let palette = directory.numbers(PALETTE, file);
            let entry = |sample: u8| (usize::from(sample) * (palette.len() / 3).saturating_sub(1) + 127) / 255;
            let colour = |sample: u8| {
                [0, 1, 2].map(|part| {
                    palette.get(part * palette.len() / 3 + entry(sample)).map_or(0, |value| (value >> 8) as u8)
                })
            };
            let colours: Vec<_> = (0..=255).map(colour).collect();
            (samples, alpha) = (pixels.flat_map(|pixel| colours[usize::from(pixel[0])]).collect(), false);
        }
        _ => {}
    }
    let profile = directory.bytes(ICC_PROFILE, file);
    Ok(Decoded {
        raster: Raster::flatten(size, ink, alpha, samples, profile)?,
        profile: profile.map(Vec::from),
        orientation,
    })
}

/// CIELAB under D50 (TIFF 6.0, section 23) to sRGB.
fn lab_to_rgb(pixel: &mut [u8; 3]) {
    let lightness = (f32::from(pixel[0]) / 2.55 + 16.0) / 116.0;
    let linear = |value: f32| if value > 6.0 / 29.0 { value.powi(3) } else { (value - 4.0 / 29.0) * 0.128_418 };
    let (a, b) = (f32::from(pixel[1].cast_signed()), f32::from(pixel[2].cast_signed()));
    let [x, y, z] = [0.9642 * linear(lightness + a / 500.0), linear(lightness), 0.8252 * linear(lightness - b / 200.0)];
    let rgb = [
        3.1339 * x - 1.6169 * y - 0.4906 * z,
        -0.9788 * x + 1.9161 * y + 0.0335 * z,
        0.0719 * x - 0.229 * y + 1.4052 * z,
    ];
    *pixel = rgb.map(|light| {
        (255.0 * if light > 0.003_130_8 { 1.055 * light.powf(1.0 / 2.4) - 0.055 } else { 12.92 * light } + 0.5) as u8
    });
}
