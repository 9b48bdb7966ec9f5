//! WebM and Matroska state their playing time in the element `Info` (RFC 9559, section 5.1.2).

use std::io;

use super::cursor::{ForwardCursor, big_endian};

const MOST_ELEMENTS: usize = 64;
const SEGMENT: u64 = 0x1853_8067;
const INFO: u64 = 0x1549_a966;
const TIMESTAMP_SCALE: u64 = 0x2a_d7b1;
const DURATION: u64 = 0x4489;
const TRACKS: u64 = 0x1654_ae6b;
const CLUSTER: u64 = 0x1f43_b675;

/// An ID or size as it is written. The leading zeros of its first byte say how many more bytes follow.
fn number(file: &mut ForwardCursor) -> io::Result<(u64, u32)> {
    let mut bytes = [0; 8];
    file.fill(&mut bytes[..1])?;
    let length = bytes[0].leading_zeros() + 1;
    let rest = bytes
        .get_mut(1..length as usize)
        .ok_or(io::ErrorKind::InvalidData)?;
    file.fill(rest)?;
    Ok((big_endian(&bytes[..length as usize]), length))
}

/// A size leaves out the bit that ends the leading zeros.
fn size(file: &mut ForwardCursor) -> io::Result<u64> {
    let (written, length) = number(file)?;
    Ok(written ^ (1 << (7 * length)))
}

pub fn playing_time(file: &mut ForwardCursor) -> io::Result<Option<f64>> {
    let header = size(file)?;
    file.skip(header)?;
    let mut nanoseconds_per_tick = 1_000_000;
    let mut ticks = None;
    for _ in 0..MOST_ELEMENTS {
        let (id, _) = number(file)?;
        match (id, size(file)?) {
            (SEGMENT | INFO, _) => {}
            (TIMESTAMP_SCALE, size @ 1..=8) => {
                let value = &mut [0; 8][..size as usize];
                file.fill(value)?;
                nanoseconds_per_tick = big_endian(value);
            }
            (DURATION, 4) => ticks = Some(f32::from_be_bytes(file.bytes()?).into()),
            (DURATION, 8) => ticks = Some(f64::from_be_bytes(file.bytes()?)),
            (CLUSTER, _) => break,
            (TRACKS, _) if ticks.is_some() => break,
            (_, size) => file.skip(size)?,
        }
    }
    Ok(ticks.map(|ticks| ticks * nanoseconds_per_tick as f64 / 1e9))
}
