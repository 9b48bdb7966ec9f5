//! The measures of a file's images, from its headers alone.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use image::metadata::Orientation;
use image::{ImageDecoder, ImageReader};

use super::format::{DecodeError, FileFormat};
use super::scan::{ScanMeasures, plausible_dpi};
use super::window::turns;
use super::{Size, tiff};
use crate::base::{limits, parallel};

const INCHES_IN_A_METRE: f64 = 39.37;

/// Each image that is a page, of which there is at least one, or why the file has none.
pub type Measured = Result<Vec<ScanMeasures>, String>;

fn within_limit(scan: ScanMeasures) -> Result<ScanMeasures, String> {
    let size = scan.size;
    let Size { width, height } = size;
    let millions = limits::IMAGE_PIXELS / 1_000_000;
    match size.pixels() {
        0 => Err("it has no pixels".into()),
        1..=limits::IMAGE_PIXELS => Ok(scan),
        _ => Err(format!(
            "its {width} × {height} pixels exceed the limit of {millions} million"
        )),
    }
}

/// The outer error is the storage's and the inner one the image's.
pub fn measure(reader: impl Read + Seek) -> io::Result<Measured> {
    let mut watched = Watched {
        reader,
        failure: None,
    };
    let sizes = parallel::contained(|| headers(&mut watched))
        .unwrap_or_else(|| Err("its header is damaged".into()));
    match watched.failure {
        Some(failure) => Err(failure),
        None => Ok(sizes
            .map_err(|fault| fault.to_string())
            .and_then(|sizes| sizes.into_iter().map(within_limit).collect())),
    }
}

pub fn measure_stream(stream: &mut dyn Read) -> io::Result<Measured> {
    measure(Spool {
        stream,
        kept: Vec::new(),
        tail_start: 0,
        position: 0,
    })
}

trait Input: Read + Seek {}
impl<T: Read + Seek> Input for T {}

/// `size` is that of the stored pixels, made square. A resolution of 0 is unknown.
pub(super) fn upright(size: Size, orientation: Orientation, dpi: f64) -> ScanMeasures {
    ScanMeasures {
        size: if turns(orientation) {
            size.turned()
        } else {
            size
        },
        dpi: plausible_dpi(dpi),
        rotation: orientation.into(),
    }
}

fn headers(reader: &mut dyn Input) -> Result<Vec<ScanMeasures>, DecodeError> {
    let mut head = Vec::new();
    reader.take(256).read_to_end(&mut head)?;
    reader.rewind()?;
    let only = match FileFormat::of(&head)? {
        FileFormat::Tiff => return tiff::headers(reader),
        FileFormat::Jpeg => {
            let frame = jpeg(reader)?;
            upright(frame.size, frame.orientation, frame.dpi)
        }
        FileFormat::Jpeg2000 => jpeg2000(&head, reader).ok_or("its JPEG 2000 header is damaged")?,
        FileFormat::Other(format) => {
            let dpi = match format {
                image::ImageFormat::Png => png_dpi(reader).unwrap_or(0.0),
                image::ImageFormat::Bmp => bmp_dpi(&head).unwrap_or(0.0),
                _ => 0.0,
            };
            reader.rewind()?;
            let mut decoder =
                ImageReader::with_format(BufReader::new(reader), format).into_decoder()?;
            let (width, height) = decoder.dimensions();
            upright(Size::new(width, height), decoder.orientation()?, dpi)
        }
    };
    Ok(vec![only])
}

fn next_bytes<const N: usize>(reader: &mut dyn Input) -> Option<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes).ok()?;
    Some(bytes)
}

fn next_number(reader: &mut dyn Input) -> Option<u32> {
    next_bytes(reader).map(u32::from_be_bytes)
}

/// From `biXPelsPerMeter`, which the oldest and shortest kind of header lacks.
fn bmp_dpi(head: &[u8]) -> Option<f64> {
    const HEADER_LENGTH_AT: usize = 14;
    const RESOLUTION_AT: usize = 38;
    let number_at = |at: usize| Some(u32::from_le_bytes(*head.get(at..)?.first_chunk()?));
    if number_at(HEADER_LENGTH_AT)? < 40 {
        return None;
    }
    Some(f64::from(number_at(RESOLUTION_AT)?) / INCHES_IN_A_METRE)
}

/// From the `pHYs` chunk, which stands before the pixels.
fn png_dpi(reader: &mut dyn Input) -> Option<f64> {
    const SIGNATURE_BYTES: u64 = 8;
    const CRC_BYTES: i64 = 4;
    const MOST_CHUNKS: usize = 100;
    reader.seek(SeekFrom::Start(SIGNATURE_BYTES)).ok()?;
    for _ in 0..MOST_CHUNKS {
        let length = next_number(reader)?;
        match &next_bytes(reader)? {
            b"IDAT" => break,
            b"pHYs" => {
                let dots_across = next_number(reader)?;
                let [_, _, _, _, unit] = next_bytes(reader)?;
                let is_in_metres = unit == 1;
                return is_in_metres.then(|| f64::from(dots_across) / INCHES_IN_A_METRE);
            }
            _ => reader
                .seek(SeekFrom::Current(i64::from(length) + CRC_BYTES))
                .ok()?,
        };
    }
    None
}

/// Where a JPEG's frame header ends, which is after any thumbnail.
pub(super) fn jpeg_frame_end(bytes: &[u8]) -> Result<usize, DecodeError> {
    let mut reader = io::Cursor::new(bytes);
    jpeg(&mut reader).map(|_| reader.position() as usize)
}

/// What a JPEG's headers say.
pub(super) struct JpegFrame {
    size: Size,
    /// Before its pixels are made square.
    pub stored_size: Size,
    /// How far before the end of the frame header the number of rows stands.
    pub height_from_end: usize,
    pub orientation: Orientation,
    dpi: f64,
    pub components: u8,
    pub is_progressive: bool,
}

/// Walks the markers up to the frame header (ITU T.81, annex B). The decoder would read the whole file.
pub(super) fn jpeg(reader: &mut dyn Read) -> Result<JpegFrame, DecodeError> {
    let mut orientation = Orientation::NoTransforms;
    let mut pair = [0; 2];
    let mut density = [1.0; 2];
    let mut dpi = 0.0;
    loop {
        while pair[0] != 0xff || matches!(pair[1], 0 | 0xff | 0xd8) {
            pair[0] = pair[1];
            reader.read_exact(&mut pair[1..])?;
        }
        let marker = pair[1];
        reader.read_exact(&mut pair)?;
        let mut segment = vec![0; usize::from(u16::from_be_bytes(pair)).saturating_sub(2)];
        reader.read_exact(&mut segment)?;
        pair = [0; 2];
        match (marker, &segment[..]) {
            (0xe0, [b'J', b'F', b'I', b'F', 0, _, _, unit, a, b, c, d, ..]) => {
                density = [[*a, *b], [*c, *d]].map(|dots| f64::from(u16::from_be_bytes(dots)));
                match unit {
                    1 => dpi = density[0].max(density[1]),
                    2 => dpi = density[0].max(density[1]) * 2.54,
                    _ => {}
                }
            }
            (0xe1, [b'E', b'x', b'i', b'f', 0, 0, exif @ ..]) => {
                orientation = Orientation::from_exif_chunk(exif).unwrap_or(orientation);
                if plausible_dpi(dpi).is_none() {
                    dpi = tiff::dpi_in_exif(exif);
                }
            }
            (
                0xc0..=0xc3 | 0xc5..=0xc7 | 0xc9..=0xcb | 0xcd..=0xcf,
                [_, a, b, c, d, components, ..],
            ) => {
                let stored_size = Size::new(
                    u16::from_be_bytes([*c, *d]).into(),
                    u16::from_be_bytes([*a, *b]).into(),
                );
                return Ok(JpegFrame {
                    size: stored_size.with_square_pixels(density[0], density[1]),
                    stored_size,
                    height_from_end: segment.len() - 1,
                    orientation,
                    dpi,
                    components: *components,
                    is_progressive: marker & 3 == 2,
                });
            }
            (0xda, _) => return Err("it has no frame header".into()),
            _ => {}
        }
    }
}

/// From the header box, wherever that stands, or from a bare codestream's SIZ marker (ITU T.800, I.5.3 and A.5.1).
fn jpeg2000(head: &[u8], reader: &mut dyn Input) -> Option<ScanMeasures> {
    const MOST_BOXES: usize = 1000;
    if head[0] == 0xff {
        let number = |at: usize| Some(u32::from_be_bytes(*head.get(at..)?.first_chunk()?));
        let width = number(8)?.checked_sub(number(16)?)?;
        let height = number(12)?.checked_sub(number(20)?)?;
        return Some(upright(
            Size::new(width, height),
            Orientation::NoTransforms,
            0.0,
        ));
    }
    let mut size = None;
    let mut dpi = 0.0;
    let mut start = 0;
    for _ in 0..MOST_BOXES {
        let Some((name, length)) = jp2_box(reader, start) else {
            break;
        };
        match &name {
            b"jp2c" => break,
            // The boxes within these come next.
            b"jp2h" | b"res " => {
                start = reader.stream_position().ok()?;
                continue;
            }
            b"ihdr" => {
                let height = next_number(reader)?;
                size = Some(Size::new(next_number(reader)?, height));
            }
            b"resc" | b"resd" if plausible_dpi(dpi).is_none() => dpi = jp2_dpi(next_bytes(reader)?),
            _ => {}
        }
        start = start.saturating_add(length);
    }
    Some(upright(size?, Orientation::NoTransforms, dpi))
}

/// The name and the whole length of the box at `start`. The reader is left at its content.
fn jp2_box(reader: &mut dyn Input, start: u64) -> Option<([u8; 4], u64)> {
    reader.seek(SeekFrom::Start(start)).ok()?;
    let stated = next_number(reader)?;
    let name = next_bytes(reader)?;
    match stated {
        0 => None,
        1 => Some((name, u64::from_be_bytes(next_bytes(reader)?))),
        _ => Some((name, stated.into())),
    }
}

/// A resolution box has the dots to the metre as a fraction and a power of ten, first down and then across.
fn jp2_dpi(content: [u8; 10]) -> f64 {
    let numerator = u16::from_be_bytes([content[0], content[1]]);
    let denominator = u16::from_be_bytes([content[2], content[3]]);
    let factor = 10_f64.powi(content[8].cast_signed().into());
    f64::from(numerator) / f64::from(denominator) * factor / INCHES_IN_A_METRE
}

/// Remembers a failure of the storage, which decoders would report as a fault of the image.
struct Watched<R> {
    reader: R,
    failure: Option<io::Error>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).map_err(|error| {
            let kind = error.kind();
            // Damage to a compressed member is this file's fault, not an outage.
            self.failure = match kind {
                io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => None,
                _ => Some(error),
            };
            kind.into()
        })
    }
}

impl<R: Seek> Seek for Watched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.reader.seek(to)
    }
}

/// Lets a stream seek by keeping its start and its latest part: a TIFF's directory is at one end or the other.
struct Spool<'a> {
    stream: &'a mut dyn Read,
    kept: Vec<u8>,
    /// How many bytes after the first `Spool::END` have been dropped from `kept`.
    tail_start: u64,
    position: u64,
}

impl Spool<'_> {
    const END: usize = 16 << 20;
}

impl Read for Spool<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.position.saturating_add(buffer.len() as u64);
        while let Some(missing @ 1..) = wanted.checked_sub(self.tail_start + self.kept.len() as u64)
        {
            if self.kept.len() >= 3 * Self::END {
                self.kept.drain(Self::END..2 * Self::END);
                self.tail_start += Self::END as u64;
            }
            if self
                .stream
                .take(missing.clamp(4096, Self::END as u64))
                .read_to_end(&mut self.kept)?
                == 0
            {
                break;
            }
        }
        let mut rest = match self.position.checked_sub(self.tail_start) {
            _ if self.position < Self::END as u64 => self
                .kept
                .get(self.position as usize..self.kept.len().min(Self::END)),
            Some(at) if at >= Self::END as u64 => self.kept.get(at as usize..),
            _ => None,
        }
        .unwrap_or_default();
        let length = rest.read(buffer)?;
        self.position += length as u64;
        Ok(length)
    }
}

impl Seek for Spool<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(_) => return Err(io::ErrorKind::Unsupported.into()),
        };
        Ok(self.position)
    }
}
