//! The playing time of an MP4 file (ISO/IEC 14496-12, section 8.2.2), which a IIIF canvas must state.

use std::io::{self, Read};

pub fn is_mp4_name(name: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, extension)| {
        crate::text::listed(&["mp4", "m4v", "m4a", "mov"], &extension.to_ascii_lowercase())
    })
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |sum, byte| sum << 8 | u64::from(*byte))
}

/// Walks the boxes up to `mvhd`. `skip` moves on by so many bytes, which in a container means reading them.
pub fn playing_time<R: Read>(reader: &mut R, skip: impl Fn(&mut R, u64) -> io::Result<()>) -> io::Result<Option<f64>> {
    let mut bytes = [0; 32];
    let mut walk = || {
        for _ in 0..64 {
            reader.read_exact(&mut bytes[..8])?;
            let rest = match number(&bytes[..4]) {
                1 => reader.read_exact(&mut bytes[8..16]).map(|()| number(&bytes[8..16]).checked_sub(16))?,
                size => size.checked_sub(8),
            };
            match (&bytes[4..8], rest) {
                (b"moov", _) => {}
                (b"mvhd", _) => {
                    reader.read_exact(&mut bytes)?;
                    let (scale, length) = if bytes[0] == 1 {
                        (number(&bytes[20..24]), number(&bytes[24..]))
                    } else {
                        (number(&bytes[12..16]), number(&bytes[16..20]))
                    };
                    return Ok((scale > 0 && length > 0).then(|| length as f64 / scale as f64));
                }
                (_, Some(rest)) if rest < 1 << 60 => skip(reader, rest)?,
                _ => break,
            }
        }
        Ok(None)
    };
    walk().or_else(|error: io::Error| match error.kind() {
        io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Ok(None),
        _ => Err(error),
    })
}

pub fn playing_time_of_stream(mut stream: &mut dyn Read) -> io::Result<Option<f64>> {
    playing_time(&mut stream, |stream, bytes| io::copy(&mut stream.take(bytes), &mut io::sink()).map(drop))
}
