//! A master's bytes, read in ranges.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Mutex;

use bytes::Bytes;

use super::format::DecodeError;
use crate::base::parallel::lock;

pub const CUT_OFF: &str = "it is cut off";

/// A file on disk or in object storage.
pub trait ImageSource: Sync {
    fn size(&self) -> u64;
    /// The range lies within the file.
    fn read(&self, range: Range<u64>) -> io::Result<Bytes>;
    /// The size of read that amortises the cost of asking.
    fn stride(&self) -> u64;
}

/// Why there are no pixels.
#[derive(Debug)]
pub enum PictureFault {
    /// Of the storage or the machine. Another try may work.
    Outage(io::Error),
    Image(String),
}

/// A source that remembers an outage, which decoders would report as a fault of the image.
pub(super) struct MasterReader<'a> {
    source: &'a dyn ImageSource,
    outage: Mutex<Option<io::Error>>,
}

impl<'a> MasterReader<'a> {
    /// Runs a decoder, so that neither its error nor its panic is taken for anything but what it is.
    pub fn decode<T>(
        source: &'a dyn ImageSource,
        decode: impl FnOnce(&Self) -> Result<T, DecodeError>,
    ) -> Result<T, PictureFault> {
        let file = Self {
            source,
            outage: Mutex::default(),
        };
        let decoded = crate::base::parallel::contained(|| decode(&file))
            .unwrap_or_else(|| Err(self::DECODER_FAILED.into()));
        let outage = lock(&file.outage).take();
        outage.map_or_else(
            || decoded.map_err(|cause| PictureFault::Image(cause.to_string())),
            |outage| Err(PictureFault::Outage(outage)),
        )
    }

    pub fn size(&self) -> u64 {
        self.source.size()
    }

    pub fn note_outage(&self, error: io::Error) -> DecodeError {
        *lock(&self.outage) = Some(error);
        "it cannot be read just now".into()
    }

    pub fn read(&self, range: Range<u64>) -> Result<Bytes, DecodeError> {
        if range.start > range.end || range.end > self.size() {
            return Err(CUT_OFF.into());
        }
        if range.end - range.start > crate::base::limits::IMAGE_BYTES {
            return Err(format!(
                "it is larger than {} MB",
                crate::base::limits::IMAGE_BYTES >> 20
            )
            .into());
        }
        self.source
            .read(range)
            .map_err(|error| self.note_outage(error))
    }

    /// Joins ranges that lie so near that what is between costs less than asking twice.
    pub fn joined(&self, mut ranges: Vec<Range<u64>>) -> Vec<Range<u64>> {
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, range| {
            let is_near = next.start <= range.end.saturating_add(self.source.stride() / 16);
            range.end = if is_near {
                range.end.max(next.end)
            } else {
                range.end
            };
            is_near
        });
        ranges
    }

    /// How many reads are worth waiting for at once: several where asking is dear, as on object storage.
    pub fn readers(&self) -> usize {
        if self.source.stride() > crate::base::limits::MB {
            16
        } else {
            1
        }
    }

    pub fn cursor(&self) -> HeaderCursor<'_> {
        HeaderCursor {
            file: self,
            position: 0,
            start: 0,
            window: Bytes::new(),
        }
    }
}

/// Big-endian.
pub(super) fn number(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0, |sum, byte| sum << 8 | u64::from(*byte))
}

/// For headers. It reads further ahead while they lie close together.
pub(super) struct HeaderCursor<'a> {
    file: &'a MasterReader<'a>,
    pub position: u64,
    start: u64,
    window: Bytes,
}

impl HeaderCursor<'_> {
    /// Moves on by `length` bytes, and returns them.
    pub fn next_bytes(&mut self, length: usize) -> Result<Bytes, DecodeError> {
        let end = self.position.saturating_add(length as u64);
        let window_end = self.start + self.window.len() as u64;
        if self.position < self.start || end > window_end {
            let stride = self.file.source.stride();
            let last = self.window.len() as u64;
            let is_near = (self.start..window_end + stride / 128).contains(&self.position);
            let ahead = if is_near {
                (last * 2).clamp(stride / 128, stride)
            } else {
                stride / 128
            };
            let until = self
                .position
                .saturating_add(ahead)
                .min(self.file.size())
                .max(end);
            self.window = self.file.read(self.position..until)?;
            self.start = self.position;
        }
        let at = (self.position - self.start) as usize;
        self.position = end;
        Ok(self.window.slice(at..at + length))
    }

    /// A big-endian number of `length` bytes.
    pub fn number(&mut self, length: usize) -> Result<u64, DecodeError> {
        Ok(number(&self.next_bytes(length)?))
    }
}

impl Read for HeaderCursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer
            .len()
            .min(self.file.size().saturating_sub(self.position).min(1 << 30) as usize);
        if length > 0 {
            buffer[..length].copy_from_slice(&self.next_bytes(length).map_err(io::Error::other)?);
        }
        Ok(length)
    }
}

impl Seek for HeaderCursor<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
            SeekFrom::End(offset) => self.file.size().saturating_add_signed(offset),
        };
        Ok(self.position)
    }
}

pub const DECODER_FAILED: &str = "its data is so damaged that the decoder gave up";
