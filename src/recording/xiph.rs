//! FLAC (RFC 9639, section 8.2), and Vorbis and Opus in Ogg (RFC 3533 and RFC 7845).

use std::io;

use super::cursor::{ForwardCursor, big_endian, little_endian};

/// No page of an Ogg file is longer, so the last one begins within this many bytes of the end.
const LONGEST_PAGE: u64 = 65_307;
const OPUS_RATE: u64 = 48_000;

pub fn playing_time_of_flac(file: &mut ForwardCursor) -> io::Result<Option<f64>> {
    // The block's header and the sizes of blocks and frames come first.
    file.skip(14)?;
    let fields = big_endian(&file.bytes::<8>()?);
    let rate = fields >> 44;
    let samples = fields & 0xf_ffff_ffff;
    Ok(Some(samples as f64 / rate as f64))
}

pub fn playing_time_of_ogg(file: &mut ForwardCursor) -> io::Result<Option<f64>> {
    let header = file.bytes::<23>()?;
    let stream = &header[10..14];
    file.skip(header[22].into())?;
    let packet = file.bytes::<16>()?;
    let (rate, skipped_samples) = if packet.starts_with(b"\x01vorbis") {
        (little_endian(&packet[12..]), 0)
    } else if packet.starts_with(b"OpusHead") {
        (OPUS_RATE, little_endian(&packet[10..12]))
    } else {
        return Ok(None);
    };
    file.skip(file.left().saturating_sub(LONGEST_PAGE))?;
    let mut end = vec![0; file.left() as usize];
    file.fill(&mut end)?;
    let is_page = |page: &&[u8]| page.starts_with(b"OggS\0") && page[14..] == *stream;
    // A page says how many samples lie before its end, unless no packet ends on it.
    let mut positions = end
        .windows(18)
        .filter(is_page)
        .map(|page| little_endian(&page[6..14]));
    let samples = positions.rfind(|position| *position != u64::MAX);
    Ok(samples.map(|samples| samples.saturating_sub(skipped_samples) as f64 / rate as f64))
}
