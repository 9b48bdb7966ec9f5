//! WAV, also as the Broadcast Wave and RF64 that archives keep (EBU Tech 3285 and 3306).

use std::io;

use super::cursor::{ForwardCursor, little_endian};

const MOST_CHUNKS: usize = 64;

pub fn playing_time(file: &mut ForwardCursor) -> io::Result<Option<f64>> {
    if !file.bytes::<8>()?.ends_with(b"WAVE") {
        return Ok(None);
    }
    let mut bytes_per_second = 0;
    let mut long_size = None;
    for _ in 0..MOST_CHUNKS {
        let kind = file.bytes::<4>()?;
        let size = little_endian(&file.bytes::<4>()?);
        let mut unread = size + size % 2;
        match &kind {
            b"data" => {
                // A file that was written to a pipe, or cut off, claims more than it has.
                let sound = long_size.unwrap_or(size).min(file.left());
                return Ok(Some(sound as f64 / bytes_per_second as f64));
            }
            b"fmt " if size >= 12 => {
                bytes_per_second = little_endian(&file.bytes::<12>()?[8..]);
                unread -= 12;
            }
            b"ds64" if size >= 16 => {
                long_size = Some(little_endian(&file.bytes::<16>()?[8..]));
                unread -= 16;
            }
            _ => {}
        }
        file.skip(unread)?;
    }
    Ok(None)
}
