//! The playing time of sound and film, which a IIIF canvas must state.
//!
//! A file in a tar.gz or a compressed ZIP can only be read forwards. The libraries for these formats need to seek.

mod cursor;
mod matroska;
mod mp3;
mod mp4;
mod riff;
mod xiph;

use std::io::{self, BufReader, Read, Seek};

use self::cursor::{Forward, ForwardCursor, Unseekable};
use crate::base::text;

pub fn is_recording_name(name: &str) -> bool {
    const ENDINGS: &[&str] = &[
        "flac", "m4a", "m4v", "mka", "mkv", "mov", "mp3", "mp4", "oga", "ogg", "opus", "wav",
        "webm",
    ];
    name.rsplit_once('.')
        .is_some_and(|(_, ending)| text::listed(ENDINGS, &ending.to_ascii_lowercase()))
}

/// In seconds, for a file of `size` bytes. It is `None` if the file does not tell, or is damaged.
pub fn playing_time(reader: impl Read + Seek, size: u64) -> io::Result<Option<f64>> {
    measure(&mut BufReader::new(reader), size)
}

pub fn playing_time_of_stream(stream: &mut dyn Read, size: u64) -> io::Result<Option<f64>> {
    measure(&mut Unseekable(BufReader::new(stream)), size)
}

fn measure(reader: &mut dyn Forward, size: u64) -> io::Result<Option<f64>> {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match by_content(&mut ForwardCursor::new(reader, size)) {
        Ok(seconds) => Ok(seconds.filter(|seconds| seconds.is_finite() && *seconds > 0.0)),
        Err(error) if matches!(error.kind(), UnexpectedEof | InvalidData | InvalidInput) => {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

/// Each format's reader goes on after the first four bytes.
fn by_content(file: &mut ForwardCursor) -> io::Result<Option<f64>> {
    let mut start = file.bytes()?;
    // An ID3 tag has its length in four bytes of seven bits.
    while start.starts_with(b"ID3") {
        let [_, flags, length @ ..] = file.bytes::<6>()?;
        let length = length
            .iter()
            .fold(0, |sum, byte| sum << 7 | u64::from(byte & 0x7f));
        let footer = if flags & 0x10 == 0 { 0 } else { 10 };
        file.skip(length + footer)?;
        start = file.bytes()?;
    }
    match &start {
        b"RIFF" | b"RF64" => riff::playing_time(file),
        b"fLaC" => xiph::playing_time_of_flac(file),
        b"OggS" => xiph::playing_time_of_ogg(file),
        [0x1a, 0x45, 0xdf, 0xa3] => matroska::playing_time(file),
        [0xff, ..] | [0, 0, 0, 0] => mp3::playing_time(file, start),
        _ => mp4::playing_time(file, start),
    }
}
