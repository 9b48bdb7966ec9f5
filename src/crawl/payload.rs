//! Frees an archived payload of chunking and content coding. Crawls claim both falsely, so the bytes decide.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use flate2::read::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use super::http::Head;
use super::zstandard;
use crate::archive::{is_damage, too_large};

/// How much is tried before a coding is believed.
const TRIAL_BYTES: u64 = 4096;

type Bytes = Box<dyn Read>;

/// Ends where the damage begins, as a browser shows what it has got.
struct UpToDamage<R>(Option<R>);

impl<R: Read> Read for UpToDamage<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.as_mut().map_or(Ok(0), |input| input.read(buffer)) {
            Err(error) if is_damage(&error) => {
                self.0 = None;
                Ok(0)
            }
            outcome => outcome,
        }
    }
}

/// RFC 9112, section 7.1. From the first line that gives no size, all is passed on as it is.
struct Chunks {
    input: Box<dyn BufRead>,
    /// Of the current chunk.
    left: u64,
    is_first: bool,
    has_ended: bool,
}

fn chunk_size(line: &[u8]) -> Option<u64> {
    let digits = std::str::from_utf8(line.strip_suffix(b"\n")?)
        .ok()?
        .split(';')
        .next()?
        .trim();
    if digits.starts_with('+') {
        return None;
    }
    u64::from_str_radix(digits, 16).ok()
}

impl Chunks {
    fn line(&mut self) -> io::Result<Vec<u8>> {
        let mut line = Vec::new();
        self.input
            .by_ref()
            .take(256)
            .read_until(b'\n', &mut line)
            .map(|_| line)
    }

    fn begin_chunk(&mut self) -> io::Result<()> {
        let mut line = self.line()?;
        if !std::mem::take(&mut self.is_first) && line.trim_ascii().is_empty() {
            line = self.line()?;
        }
        match chunk_size(&line) {
            Some(size) => (self.left, self.has_ended) = (size, size == 0),
            None => {
                let rest = std::mem::replace(&mut self.input, Box::new(io::empty()));
                self.input = Box::new(Cursor::new(line).chain(rest));
                self.left = u64::MAX;
            }
        }
        Ok(())
    }
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 && !self.has_ended {
            self.begin_chunk()?;
        }
        let length = self.input.by_ref().take(self.left).read(buffer)?;
        self.left -= length as u64;
        Ok(length)
    }
}

/// The first bytes, and all of the input again.
pub fn peek(mut input: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut start = Vec::new();
    input.by_ref().take(TRIAL_BYTES).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

/// A text such as "1998\n…" begins like a chunk, but no line ends where that chunk would.
fn is_chunked(start: &[u8]) -> bool {
    let first_line = start
        .split_inclusive(|byte| *byte == b'\n')
        .next()
        .unwrap_or_default();
    let Some(size) = chunk_size(first_line) else {
        return false;
    };
    let end = usize::try_from(size)
        .ok()
        .and_then(|size| start.get(first_line.len().checked_add(size)?));
    end.map_or(
        start.len() as u64 == TRIAL_BYTES || first_line.ends_with(b"\r\n"),
        |byte| b"\r\n".contains(byte),
    )
}

fn decoders(coding: &str) -> &'static [fn(Bytes) -> Bytes] {
    match coding {
        "gzip" | "x-gzip" => &[|input| Box::new(MultiGzDecoder::new(input))],
        // Servers send either under this name.
        "deflate" => &[
            |input| Box::new(ZlibDecoder::new(input)),
            |input| Box::new(DeflateDecoder::new(input)),
        ],
        "br" => &[|input| Box::new(brotli_decompressor::Decompressor::new(input, 8192))],
        "zstd" => &[|input| Box::new(zstandard::Frames::new(BufReader::new(input)))],
        _ => &[],
    }
}

/// Fails once it has given more than so many bytes.
struct AtMost(io::Take<Bytes>);

impl Read for AtMost {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        if self.0.limit() == 0 {
            Err(too_large("it unpacks to too much".into()))
        } else {
            Ok(length)
        }
    }
}

fn decoded(coding: &str, input: Bytes, most: u64) -> io::Result<Bytes> {
    let (start, input) = peek(input)?;
    // No browser takes brotli's large windows, which may need a gigabyte.
    if coding == "br" && start.first() == Some(&0x11) {
        return Ok(input);
    }
    let fits = |decoder: &&fn(Bytes) -> Bytes| {
        // Zstandard gives nothing before a block has ended, which may be far beyond the trial.
        if coding == "zstd" {
            return zstandard::is_start(&start);
        }
        decoder(Box::new(Cursor::new(start.clone())))
            .read(&mut [0; 512])
            .is_ok()
    };
    Ok(match decoders(coding).iter().find(fits) {
        Some(decoder) => Box::new(UpToDamage(Some(AtMost(decoder(input).take(most + 1))))),
        None => input,
    })
}

/// The codings that the head claims, in the order in which they were applied. More than a few are nonsense.
fn codings(head: &Head) -> Vec<String> {
    let lists = head
        .fields
        .all("content-encoding")
        .chain(head.fields.all("transfer-encoding"));
    let named = lists
        .flat_map(|list| list.split(','))
        .map(|coding| coding.trim().to_ascii_lowercase());
    named
        .filter(|coding| coding == "chunked" || !decoders(coding).is_empty())
        .take(4)
        .collect()
}

/// Whether the stored bytes are the payload.
pub fn is_plain(head: &Head) -> bool {
    codings(head).is_empty()
}

/// `stored` begins after the head. The head's Content-Length is often wrong, so the record's end counts.
/// Reading fails as too large where a coding gives more than `most` bytes.
pub fn open(head: &Head, stored: Box<dyn BufRead>, most: u64) -> io::Result<Bytes> {
    let mut payload: Bytes = Box::new(UpToDamage(Some(stored)));
    for coding in codings(head).iter().rev() {
        payload = if coding == "chunked" {
            match peek(payload)? {
                (start, all) if is_chunked(&start) => Box::new(Chunks {
                    input: Box::new(BufReader::new(all)),
                    left: 0,
                    is_first: true,
                    has_ended: false,
                }),
                (_, all) => all,
            }
        } else {
            decoded(coding, payload, most)?
        };
    }
    Ok(payload)
}
