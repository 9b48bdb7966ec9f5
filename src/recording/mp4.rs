//! MP4 and QuickTime state their playing time in the box `mvhd` (ISO/IEC 14496-12, section 8.2.2).

use std::io;

use super::cursor::{ForwardCursor, big_endian};

const MOST_BOXES: usize = 64;

/// `size` is that of the first box.
pub fn playing_time(file: &mut ForwardCursor, mut size: [u8; 4]) -> io::Result<Option<f64>> {
    for _ in 0..MOST_BOXES {
        let kind = file.bytes::<4>()?;
        let content = match big_endian(&size) {
            1 => big_endian(&file.bytes::<8>()?).checked_sub(16),
            size => size.checked_sub(8),
        };
        match (&kind, content) {
            (b"moov", _) => {}
            (b"mvhd", _) => return Ok(Some(seconds_in_header(file.bytes()?))),
            (_, Some(content)) => file.skip(content)?,
            (_, None) => break,
        }
        size = file.bytes()?;
    }
    Ok(None)
}

fn seconds_in_header(header: [u8; 32]) -> f64 {
    let has_long_times = header[0] == 1;
    let (ticks_per_second, ticks) = if has_long_times {
        (&header[20..24], &header[24..])
    } else {
        (&header[12..16], &header[16..20])
    };
    big_endian(ticks) as f64 / big_endian(ticks_per_second) as f64
}
