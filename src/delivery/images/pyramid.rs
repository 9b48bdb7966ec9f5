//! A decoded master at full size, half size and so on, as raw rows in one file. A tile reads only its own rows.

use std::io::{self, Write};

use crate::archive::Span;
use crate::picture::{Raster, Region, Size};

fn levels(full: Size) -> impl Iterator<Item = Size> {
    std::iter::successors(Some(full), |size| {
        (size.width.max(size.height) > 256)
            .then(|| Size::new(size.width.div_ceil(2), size.height.div_ceil(2)))
    })
}

pub fn bytes(full: Size, channels: usize) -> u64 {
    levels(full)
        .map(|size| size.pixels() * channels as u64)
        .sum()
}

pub fn write(mut level: Raster, to: &mut impl Write) -> io::Result<()> {
    for size in levels(level.size) {
        if size != level.size {
            level = level.resized(size);
        }
        to.write_all(&level.samples)?;
    }
    Ok(())
}

/// Scales a region from the smallest level that has enough pixels.
pub fn read(pyramid: &Span, full: Size, region: Region, size: Size) -> io::Result<Raster> {
    let channels = pyramid.size / bytes(full, 1);
    if !matches!(channels, 1 | 3) || pyramid.size != bytes(full, channels as usize) {
        return Err(io::Error::other("a decoded image in the cache is damaged"));
    }
    let is_enough = |shift: &usize| {
        region.size.width.div_ceil(1 << shift) >= size.width
            && region.size.height.div_ceil(1 << shift) >= size.height
    };
    let shift = (0..levels(full).count())
        .take_while(is_enough)
        .last()
        .unwrap_or(0);
    let level = levels(full).nth(shift).unwrap_or(full);
    let start: u64 = levels(full)
        .take(shift)
        .map(|size| size.pixels() * channels)
        .sum();

    // The region on that level, and the whole pixels that hold it.
    let along = |start: u32, length: u32, whole: u32, reduced: u32| {
        let factor = f64::from(reduced) / f64::from(whole);
        let from = f64::from(start) * factor;
        let length = f64::from(length) * factor;
        let first = (from as u32).min(reduced - 1);
        (
            first,
            ((from + length).ceil() as u32).clamp(first + 1, reduced) - first,
            from - f64::from(first),
            length,
        )
    };
    let (left, width, inner_left, inner_width) =
        along(region.left, region.size.width, full.width, level.width);
    let (top, height, inner_top, inner_height) =
        along(region.top, region.size.height, full.height, level.height);
    let mut samples = Vec::with_capacity(width as usize * height as usize * channels as usize);
    for row in top..top + height {
        let offset = start + (u64::from(row) * u64::from(level.width) + u64::from(left)) * channels;
        samples.extend_from_slice(&pyramid.part(offset, u64::from(width) * channels).bytes()?);
    }
    let part = Raster {
        size: Size::new(width, height),
        channels: channels as usize,
        samples,
    };
    Ok(if part.size == size {
        part
    } else {
        part.part_resized([inner_left, inner_top, inner_width, inner_height], size)
    })
}
