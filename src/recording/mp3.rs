//! MP3 has no header of its own (ISO/IEC 11172-3, section 2.4.2.3). Most encoders count the frames in the first one.

use std::io;

use super::cursor::{ForwardCursor, big_endian};

/// Without a count, the bit rate of this many frames is taken for that of the whole file. They last about a minute.
const SAMPLED_FRAMES: usize = 2500;
/// Some programs leave zeros between the tag and the first frame.
const MOST_PADDING: usize = 64 * 1024;

/// A frame of Layer III.
struct Frame {
    /// Without its header.
    bytes: u64,
    seconds: f64,
}

impl Frame {
    fn of(header: [u8; 4]) -> Option<Self> {
        const KILOBITS_OF_MPEG_1: [u64; 14] = [
            32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320,
        ];
        const KILOBITS_OF_MPEG_2: [u64; 14] =
            [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
        const RATES_OF_MPEG_1: [u64; 3] = [44_100, 48_000, 32_000];
        let is_layer_3 = header[0] == 0xff && header[1] & 0xe6 == 0xe2;
        if !is_layer_3 {
            return None;
        }
        let (kilobits, samples, rate_divisor) = match (header[1] >> 3) & 3 {
            3 => (KILOBITS_OF_MPEG_1, 1152, 1),
            2 => (KILOBITS_OF_MPEG_2, 576, 2),
            0 => (KILOBITS_OF_MPEG_2, 576, 4),
            _ => return None,
        };
        let bits_per_second = kilobits.get(usize::from(header[2] >> 4).checked_sub(1)?)? * 1000;
        let rate = RATES_OF_MPEG_1.get(usize::from((header[2] >> 2) & 3))? / rate_divisor;
        let padding = u64::from((header[2] >> 1) & 1);
        Some(Self {
            bytes: samples / 8 * bits_per_second / rate + padding - 4,
            seconds: samples as f64 / rate as f64,
        })
    }
}

/// The number of frames that a Xing, Info or VBRI tag states.
fn stated_frames(first_frame: &[u8]) -> Option<u64> {
    // The tag follows the side information, which is 32 bytes long at most.
    let is_tag = |name: &[u8]| matches!(name, b"Xing" | b"Info" | b"VBRI");
    let tag = &first_frame[first_frame.windows(4).take(35).position(is_tag)?..];
    if tag.starts_with(b"VBRI") {
        return tag.get(14..18).map(big_endian);
    }
    let has_count = tag.get(7)? & 1 == 1;
    if has_count {
        tag.get(8..12).map(big_endian)
    } else {
        None
    }
}

/// `header` is the first four bytes after any tag.
pub fn playing_time(file: &mut ForwardCursor, mut header: [u8; 4]) -> io::Result<Option<f64>> {
    for _ in 0..MOST_PADDING {
        if header[0] != 0 {
            break;
        }
        header = [header[1], header[2], header[3], file.bytes::<1>()?[0]];
    }
    let Some(first) = Frame::of(header) else {
        return Ok(None);
    };
    let all_bytes = file.left();
    let mut content = vec![0; first.bytes as usize];
    file.fill(&mut content)?;
    if let Some(frames) = stated_frames(&content).filter(|frames| *frames > 0) {
        return Ok(Some(frames as f64 * first.seconds));
    }
    let mut seconds = first.seconds;
    for _ in 0..SAMPLED_FRAMES {
        let next = if file.left() >= 4 {
            Frame::of(file.bytes()?)
        } else {
            None
        };
        // The end has come, or the tag that stands there.
        let Some(frame) = next.filter(|frame| frame.bytes <= file.left()) else {
            if file.left() < all_bytes / 2 {
                return Ok(Some(seconds));
            }
            break;
        };
        file.skip(frame.bytes)?;
        seconds += frame.seconds;
    }
    Ok(Some(
        seconds * all_bytes as f64 / (all_bytes - file.left()) as f64,
    ))
}
