//! How the samples of one image lie in a TIFF, and reading those of a region.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Mutex;

use bytes::Bytes;

use super::chunk::{self, Codec, YCBCR};
use super::directory::*;
use crate::base::{limits, parallel};
use crate::picture::Size;
use crate::picture::format::DecodeError;
use crate::picture::source::{CUT_OFF, MasterReader};
use crate::picture::window::Region;

/// Fewer pixels are not worth a second thread.
const SHARED_PIXELS: u64 = 1 << 20;

/// A chunk is a strip or a tile. Of uncompressed strips each row counts as one, so that it can be read alone.
pub struct TiffLayout<'a> {
    directory: &'a Directory,
    size: Size,
    bits: usize,
    pub samples: usize,
    planes: usize,
    is_float: bool,
    pub codec: Codec<'a>,
    /// Set if the chunks are such rows.
    rows_per_strip: Option<u32>,
    /// The tags with the chunks' offsets and lengths.
    lists: [u16; 2],
}

/// The bytes of the chunks that are needed, in runs that each begin at an offset.
struct Fetched(Vec<(u64, Bytes)>);

impl Fetched {
    fn get(&self, range: Range<u64>) -> Option<&[u8]> {
        let (start, bytes) =
            self.0[..self.0.partition_point(|(start, _)| *start <= range.start)].last()?;
        bytes.get((range.start - start) as usize..(range.end - start) as usize)
    }
}

/// The predictor's usual case, with the sums in registers.
fn add_up_colours(row: &mut [u8]) {
    let mut sums = [0_u8; 3];
    for pixel in row.as_chunks_mut::<3>().0 {
        sums = std::array::from_fn(|colour| sums[colour].wrapping_add(pixel[colour]));
        *pixel = sums;
    }
}

impl<'a> TiffLayout<'a> {
    pub fn new(
        directory: &'a Directory,
        size: Size,
        photometric: u32,
    ) -> Result<Self, DecodeError> {
        let first = |tag| directory.nth(tag, 0);
        let bits = first(BITS).unwrap_or(1) as usize;
        let samples = directory.number(SAMPLES).unwrap_or(1) as usize;
        let compression = directory.number(COMPRESSION).unwrap_or(1);
        let is_float = first(SAMPLE_FORMAT) == Some(3);
        let tile = directory
            .number(TILE_WIDTH)
            .zip(directory.number(TILE_HEIGHT))
            .map(|(width, height)| Size::new(width, height));
        let rows = directory
            .number(ROWS_PER_STRIP)
            .filter(|rows| *rows > 0)
            .unwrap_or(u32::MAX)
            .min(size.height);
        let rows_per_strip = if tile.is_none() && compression == 1 {
            Some(rows)
        } else {
            None
        };
        let chunk = tile.unwrap_or(Size::new(
            size.width,
            if rows_per_strip.is_some() { 1 } else { rows },
        ));
        let planes = if directory.number(PLANAR) == Some(2) {
            samples
        } else {
            1
        };
        let faults = [
            (!(1..=6).contains(&samples), "that many samples a pixel"),
            (
                !matches!(bits, 1..=16 | 32) || (is_float && bits != 32),
                "that many bits a sample",
            ),
            (
                chunk.pixels() == 0
                    || chunk.pixels() > size.pixels().clamp(1 << 24, limits::IMAGE_PIXELS),
                "that tile size",
            ),
            (
                directory.number(PREDICTOR) == Some(3),
                "the floating-point predictor",
            ),
            (
                compression == 3 && directory.number(T4_OPTIONS).unwrap_or(0) & 1 == 1,
                "two-dimensional Group 3",
            ),
            (
                photometric == YCBCR
                    && compression != chunk::JPEG
                    && directory.numbers(SUBSAMPLING) != [1, 1],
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
            jpeg_tables: directory.bytes(JPEG_TABLES),
            is_ycbcr: photometric == YCBCR,
        };
        let lists = if tile.is_some() {
            [TILE_OFFSETS, TILE_LENGTHS]
        } else {
            [STRIP_OFFSETS, STRIP_LENGTHS]
        };
        Ok(Self {
            directory,
            size,
            bits,
            samples,
            planes,
            is_float,
            codec,
            rows_per_strip,
            lists,
        })
    }

    /// Where a chunk lies. A length that is missing or too great means to the end of the file.
    fn place(&self, [plane, row, column]: [usize; 3], file_size: u64) -> Option<Range<u64>> {
        let rows = self.rows_per_strip.unwrap_or(self.codec.size.height);
        let across = self.size.width.div_ceil(self.codec.size.width) as usize;
        let down = self.size.height.div_ceil(rows) as usize;
        let (band, within) = self
            .rows_per_strip
            .map_or((row, 0), |rows| (row / rows as usize, row % rows as usize));
        let [offset, length] = self.lists.map(|tag| {
            self.directory
                .nth(tag, (plane * down + band) * across + column)
        });
        let start = offset?
            .saturating_add((within * self.codec.row_bytes) as u64)
            .min(file_size);
        let length = if self.rows_per_strip.is_some() {
            Some(self.codec.row_bytes as u64)
        } else {
            length
        };
        Some(
            start
                ..start
                    .saturating_add(length.unwrap_or(u64::MAX))
                    .min(file_size),
        )
    }

    /// Decompresses the first rows of a chunk, and undoes the predictor (TIFF 6.0, section 14).
    fn expand(&self, packed: &[u8], rows: &mut [u8]) -> Result<(), DecodeError> {
        let mut packed = Cow::from(packed);
        if self.directory.number(FILL_ORDER) == Some(2) {
            for byte in packed.to_mut().iter_mut() {
                *byte = byte.reverse_bits();
            }
        }
        self.codec.expand(&packed, rows)?;
        if self.directory.number(PREDICTOR) != Some(2)
            || !matches!(self.codec.compression, 5 | 8 | 32946)
        {
            return Ok(());
        }
        let width = self.bits / 8;
        let back = self.samples / self.planes * self.bits / 8;
        if width == 0 {
            return Ok(());
        }
        for row in rows.chunks_mut(self.codec.row_bytes) {
            if (width, back) == (1, 3) {
                add_up_colours(row);
                continue;
            }
            if width == 1 {
                for at in back..row.len() {
                    row[at] = row[at].wrapping_add(row[at - back]);
                }
                continue;
            }
            for at in (back..=row.len() - width).step_by(width) {
                let sum = self.directory.decode(&row[at..at + width])
                    + self.directory.decode(&row[at - back..][..width]);
                let little = sum.to_le_bytes();
                let big = sum.to_be_bytes();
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
            32 if self.is_float => {
                (f32::from_bits(self.directory.decode(&row[index * 4..][..4]) as u32) * 255.0) as u8
            }
            16 | 32 => {
                row[index * self.bits / 8
                    + if self.directory.little_endian {
                        self.bits / 8 - 1
                    } else {
                        0
                    }]
            }
            1 => (row[index / 8] >> (7 - index % 8) & 1) * 255,
            bits => {
                let window = (0..3).fold(0, |sum, byte| {
                    sum << 8 | usize::from(*row.get(index * bits / 8 + byte).unwrap_or(&0))
                });
                let most = (1 << bits) - 1;
                ((window >> (24 - bits - index * bits % 8) & most) * 255 / most) as u8
            }
        }
    }

    /// The whole chunks that hold a region, as far as they lie within the image.
    pub fn covering(&self, Region { left, top, size }: Region) -> Region {
        let along = |start: u32, length: u32, step: u32, whole: u32| {
            let first = start / step * step;
            (
                first,
                (start + length)
                    .div_ceil(step)
                    .saturating_mul(step)
                    .min(whole)
                    - first,
            )
        };
        let (left, width) = along(left, size.width, self.codec.size.width, self.size.width);
        let (top, height) = along(top, size.height, self.codec.size.height, self.size.height);
        Region {
            left,
            top,
            size: Size::new(width, height),
        }
    }

    /// The plane, row and column of each chunk that a region has in one row of chunks.
    fn chunks(&self, region: Region, row: usize) -> impl Iterator<Item = [usize; 3]> {
        let step = self.codec.size.width;
        let columns = (region.left / step) as usize
            ..(region.left + region.size.width).div_ceil(step) as usize;
        (0..self.planes)
            .flat_map(move |plane| columns.clone().map(move |column| [plane, row, column]))
    }

    /// Fills a region's rows of one strip, or of one row of tiles.
    fn fill_band(
        &self,
        fetched: &Fetched,
        file_size: u64,
        region: Region,
        row: usize,
        band: &mut [u8],
    ) -> Result<(), DecodeError> {
        let width = region.size.width as usize;
        let step = self.codec.size.width as usize;
        let mut rows = Vec::new();
        let line = width * self.samples;
        let is_plain = self.bits == 8 && self.planes == 1;
        for chunk @ [plane, _, column] in self.chunks(region, row) {
            let packed = self
                .place(chunk, file_size)
                .and_then(|place| fetched.get(place))
                .ok_or(CUT_OFF)?;
            if is_plain && step == width {
                return self.expand(packed, band);
            }
            rows.resize(band.len() / line * self.codec.row_bytes, 0);
            self.expand(packed, &mut rows)?;
            let left = column * step - region.left as usize;
            for (row, line) in rows.chunks(self.codec.row_bytes).zip(band.chunks_mut(line)) {
                let part = &mut line[left * self.samples..width.min(left + step) * self.samples];
                if is_plain {
                    part.copy_from_slice(&row[..part.len()]);
                    continue;
                }
                let of_plane = part.iter_mut().skip(plane).step_by(self.planes);
                for (index, sample) in of_plane.enumerate() {
                    *sample = self.sample(row, index);
                }
            }
        }
        Ok(())
    }

    /// The packed bytes that a region has in these rows of chunks.
    fn fetch(
        &self,
        file: &MasterReader,
        region: Region,
        rows: impl Iterator<Item = usize>,
    ) -> Result<Fetched, DecodeError> {
        let places = rows
            .flat_map(|row| self.chunks(region, row))
            .map(|chunk| self.place(chunk, file.size()));
        let mut fetched = Vec::new();
        for range in file.joined(places.collect::<Option<_>>().ok_or(CUT_OFF)?) {
            fetched.push((range.start, file.read(range)?));
        }
        Ok(Fetched(fetched))
    }

    /// The samples of a region from [`Self::covering`], interleaved and eight bits deep.
    pub fn read(&self, file: &MasterReader, region: Region) -> Result<Vec<u8>, DecodeError> {
        let line = region.size.width as usize * self.samples;
        let height = self.codec.size.height;
        let rows = (region.top / height) as usize
            ..(region.top + region.size.height).div_ceil(height) as usize;
        let is_large = region.size.pixels() > SHARED_PIXELS;
        // A large region is fetched bit by bit, so that it is not in memory twice, unless each request is dear.
        let is_fetched_at_once = !is_large || file.readers() > 1;
        let all = if is_fetched_at_once {
            Some(self.fetch(file, region, rows.clone())?)
        } else {
            None
        };

        let mut samples = vec![0; line * region.size.height as usize];
        let bands: Vec<_> = rows
            .zip(samples.chunks_mut(line * height as usize).map(Mutex::new))
            .collect();
        let threads = if is_large { parallel::cores() } else { 1 };
        let runs: Vec<_> = bands.chunks(bands.len().div_ceil(8 * threads)).collect();
        let filled = parallel::map(&runs, threads, |run| {
            let fetched = match &all {
                Some(all) => all,
                None => &self.fetch(file, region, run.iter().map(|(row, _)| *row))?,
            };
            for (row, band) in run.iter() {
                self.fill_band(
                    fetched,
                    file.size(),
                    region,
                    *row,
                    &mut parallel::lock(band),
                )?;
            }
            Ok(())
        });
        filled.into_iter().collect::<Result<(), DecodeError>>()?;
        Ok(samples)
    }
}
