//! The upright sizes of a file's images, with square pixels, from its headers alone.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use image::metadata::Orientation;
use image::{ImageDecoder, ImageReader};

use super::Size;
use super::format::{DecodeError, FileFormat};
use super::window::turns;
use crate::base::{limits, parallel};

/// The size of each image that is a page, of which there is at least one, or why the file has none.
pub type Measured = Result<Vec<Size>, String>;

fn within_limit(size: Size) -> Result<Size, String> {
    let Size { width, height } = size;
    let millions = limits::IMAGE_PIXELS / 1_000_000;
    match size.pixels() {
        0 => Err("it has no pixels".into()),
        1..=limits::IMAGE_PIXELS => Ok(size),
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

fn headers(reader: &mut dyn Input) -> Result<Vec<Size>, DecodeError> {
    let upright = |(size, orientation): (Size, Orientation)| {
        if turns(orientation) {
            size.turned()
        } else {
            size
        }
    };
    let mut head = Vec::new();
    reader.take(256).read_to_end(&mut head)?;
    reader.rewind()?;
    let only = match FileFormat::of(&head)? {
        FileFormat::Tiff => {
            return Ok(super::tiff::headers(reader)?
                .into_iter()
                .map(upright)
                .collect());
        }
        FileFormat::Jpeg => jpeg(reader).map(|frame| (frame.size, frame.orientation))?,
        FileFormat::Jpeg2000 => (
            jpeg2000(&head).ok_or("its JPEG 2000 header is damaged")?,
            Orientation::NoTransforms,
        ),
        FileFormat::Other(format) => {
            let mut decoder =
                ImageReader::with_format(BufReader::new(reader), format).into_decoder()?;
            (
                Size::new(decoder.dimensions().0, decoder.dimensions().1),
                decoder.orientation()?,
            )
        }
    };
    Ok(vec![upright(only)])
}

/// Where a JPEG's frame header ends, which is after any thumbnail.
pub(super) fn jpeg_frame_end(bytes: &[u8]) -> Result<usize, DecodeError> {
    let mut reader = io::Cursor::new(bytes);
    jpeg(&mut reader).map(|_| reader.position() as usize)
}

/// What a JPEG's headers say.
pub(super) struct JpegFrame {
    size: Size,
    orientation: Orientation,
    pub components: u8,
    pub is_progressive: bool,
}

/// Walks the markers up to the frame header (ITU T.81, annex B). The decoder would read the whole file.
pub(super) fn jpeg(reader: &mut dyn Read) -> Result<JpegFrame, DecodeError> {
    let mut orientation = Orientation::NoTransforms;
    let mut pair = [0; 2];
    let mut density = [1.0; 2];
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
            (0xe0, [b'J', b'F', b'I', b'F', 0, _, _, _, a, b, c, d, ..]) => {
                density = [[*a, *b], [*c, *d]].map(|dots| f64::from(u16::from_be_bytes(dots)));
            }
            (0xe1, [b'E', b'x', b'i', b'f', 0, 0, exif @ ..]) => {
                orientation = Orientation::from_exif_chunk(exif).unwrap_or(orientation);
            }
            (
                0xc0..=0xc3 | 0xc5..=0xc7 | 0xc9..=0xcb | 0xcd..=0xcf,
                [_, a, b, c, d, components, ..],
            ) => {
                let size = Size::new(
                    u16::from_be_bytes([*c, *d]).into(),
                    u16::from_be_bytes([*a, *b]).into(),
                );
                let size = size.with_square_pixels(density[0], density[1]);
                return Ok(JpegFrame {
                    size,
                    orientation,
                    components: *components,
                    is_progressive: marker & 3 == 2,
                });
            }
            (0xda, _) => return Err("it has no frame header".into()),
            _ => {}
        }
    }
}

/// The `ihdr` box, or a bare codestream's SIZ marker (ITU T.800, I.5.3.1 and A.5.1).
fn jpeg2000(head: &[u8]) -> Option<Size> {
    let number = |at: usize| Some(u32::from_be_bytes(*head.get(at..)?.first_chunk()?));
    match head.windows(4).position(|name| name == b"ihdr") {
        Some(at) => Some(Size::new(number(at + 8)?, number(at + 4)?)),
        None if head[0] == 0xff => Some(Size::new(
            number(8)?.checked_sub(number(16)?)?,
            number(12)?.checked_sub(number(20)?)?,
        )),
        None => None,
    }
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
