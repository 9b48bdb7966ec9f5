//! A codestream's main header, and where its tiles lie (T.800, annex A).

use std::ops::Range;

use bytes::Bytes;

use crate::picture::format::DecodeError;
use crate::picture::source::{CUT_OFF, HeaderCursor, MasterReader, number};

pub const SOT: u16 = 0xff90;
pub const SOD: u16 = 0xff93;
pub const EOC: u16 = 0xffd9;
pub const PLT: u16 = 0xff58;
const CAP: u16 = 0xff50;
const SIZ: u16 = 0xff51;
const COD: u16 = 0xff52;
const COC: u16 = 0xff53;
const TLM: u16 = 0xff55;
const PLM: u16 = 0xff57;
const POC: u16 = 0xff5f;
const PPM: u16 = 0xff60;
const PPT: u16 = 0xff61;
/// With any of these, packets do not lie as the main header's COD says.
pub const REARRANGING: [u16; 5] = [COD, COC, POC, PPM, PPT];

const DAMAGED: &str = "its JPEG 2000 header is damaged";
const LONGEST_HEADER: u64 = 1 << 26;
const MOST_TILE_PARTS: usize = 1 << 20;

/// On the reference grid, or on a reduced one. The right and the bottom edge lie outside it.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Rectangle {
    pub left: u64,
    pub top: u64,
    pub right: u64,
    pub bottom: u64,
}

impl Rectangle {
    pub fn width(self) -> u64 {
        self.right.saturating_sub(self.left)
    }

    pub fn height(self) -> u64 {
        self.bottom.saturating_sub(self.top)
    }

    pub fn is_empty(self) -> bool {
        self.width() == 0 || self.height() == 0
    }

    pub fn within(self, other: Self) -> Self {
        let left = self.left.max(other.left);
        let top = self.top.max(other.top);
        Self {
            left,
            top,
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    /// Equation B-14.
    pub fn halved(self, times: u8) -> Self {
        let [left, top, right, bottom] =
            [self.left, self.top, self.right, self.bottom].map(|at| at.div_ceil(1 << times));
        Self {
            left,
            top,
            right,
            bottom,
        }
    }

    /// The columns and rows that it touches, of a grid whose cells' sides are these powers of two.
    pub fn cells(self, [across, down]: [u8; 2]) -> Self {
        let right = self.right.div_ceil(1 << across);
        let bottom = self.bottom.div_ceil(1 << down);
        if self.is_empty() {
            Self {
                left: 0,
                top: 0,
                right: 0,
                bottom: 0,
            }
        } else {
            Self {
                left: self.left >> across,
                top: self.top >> down,
                right,
                bottom,
            }
        }
    }

    pub fn cell(column: u64, row: u64, [across, down]: [u8; 2]) -> Self {
        Self {
            left: column << across,
            top: row << down,
            right: (column + 1) << across,
            bottom: (row + 1) << down,
        }
    }

    /// Each column and row, row by row.
    pub fn points(self) -> impl Iterator<Item = (u64, u64)> {
        (self.top..self.bottom)
            .flat_map(move |row| (self.left..self.right).map(move |column| (column, row)))
    }
}

/// What the COD marker says (section A.6.1). Sides are powers of two.
pub struct Coding {
    pub has_end_marks: bool,
    pub progression: u8,
    pub layers: u16,
    pub block: [u8; 2],
    pub block_style: u8,
    /// For each resolution, the lowest first.
    pub precincts: Vec<[u8; 2]>,
}

impl Coding {
    fn read(segment: &[u8]) -> Option<Self> {
        let [
            style,
            progression,
            high,
            low,
            _,
            levels,
            width,
            height,
            block_style,
            _,
            precincts @ ..,
        ] = segment
        else {
            return None;
        };
        let sides = |at: usize| {
            if style & 1 == 0 {
                Some([15, 15])
            } else {
                precincts.get(at).map(|both| [both & 15, both >> 4])
            }
        };
        let precincts: Vec<_> = (0..=usize::from(*levels))
            .map(sides)
            .collect::<Option<_>>()?;
        // The two highest bits of the style are for HTJ2K, whose packets differ.
        let is_known =
            *progression < 5 && *levels <= 32 && block_style & 0xc0 == 0 && width.max(height) <= &8;
        (is_known && !precincts[1..].as_flattened().contains(&0)).then(|| Self {
            has_end_marks: style & 4 != 0,
            progression: *progression,
            layers: u16::from_be_bytes([*high, *low]),
            block: [width + 2, height + 2],
            block_style: *block_style,
            precincts,
        })
    }
}

/// Hands out the marker segments of a header, and stops after the marker `last`.
pub fn segments(cursor: &mut HeaderCursor, last: u16) -> Result<Vec<(u16, Bytes)>, DecodeError> {
    let mut all = Vec::new();
    let start = cursor.position;
    loop {
        match cursor.number(2)? as u16 {
            marker if marker == last => return Ok(all),
            marker if marker > 0xff00 && cursor.position - start < LONGEST_HEADER => {
                let length = (cursor.number(2)? as usize).checked_sub(2).ok_or(DAMAGED)?;
                all.push((marker, cursor.next_bytes(length)?));
            }
            _ => return Err(DAMAGED.into()),
        }
    }
}

/// The parts that are kept of a codestream.
pub struct Codestream {
    /// The main header, without the lists of lengths that an excerpt would belie.
    pub header: Vec<u8>,
    pub image: Rectangle,
    first_tile: Rectangle,
    pub components: usize,
    /// How often the image can be halved.
    pub levels: u8,
    /// `None` if its packets cannot be told apart here. Whole tiles are then read.
    pub coding: Option<Coding>,
    /// The main header holds the packets' headers, so no tile can be left out.
    pub is_indivisible: bool,
    /// It states further capabilities, which in practice are those of HTJ2K (T.814).
    pub is_high_throughput: bool,
    /// Each tile-part's tile and bytes, in the order of the file.
    pub parts: Vec<(u16, Range<u64>)>,
}

/// From the TLM markers (section A.7.1), if they add up.
fn listed_parts(header: &[(u16, Bytes)], within: &Range<u64>) -> Option<Vec<(u16, Range<u64>)>> {
    let mut parts = Vec::new();
    let mut start = within.start;
    for (_, list) in header.iter().filter(|(marker, _)| *marker == TLM) {
        let index_bytes = usize::from(list.get(1)? >> 4 & 3);
        let length_bytes = if list[1] & 0x40 == 0 { 2 } else { 4 };
        for entry in list[2..].chunks_exact(index_bytes + length_bytes) {
            let tile = if index_bytes == 0 {
                parts.len() as u64
            } else {
                number(&entry[..index_bytes])
            };
            let end = start + number(&entry[index_bytes..]);
            parts.push((tile as u16, std::mem::replace(&mut start, end)..end));
        }
    }
    (start + 2 == within.end && !parts.is_empty()).then_some(parts)
}

/// From each part's SOT marker to the next (section A.4.2).
fn walked_parts(
    file: &MasterReader,
    within: &Range<u64>,
) -> Result<Vec<(u16, Range<u64>)>, DecodeError> {
    let mut parts = Vec::new();
    let mut start = within.start;
    while parts.len() < MOST_TILE_PARTS && start + 12 <= within.end {
        let head = file.read(start..start + 10)?;
        if head[..2] != SOT.to_be_bytes() {
            break;
        }
        let tile = number(&head[4..6]) as u16;
        let length = number(&head[6..]);
        // The last may leave out its length. Then only the final marker shows that it is whole.
        let is_last =
            length == 0 && file.read(within.end - 2..within.end)?[..] == EOC.to_be_bytes();
        let end = if is_last {
            within.end - 2
        } else {
            start + length
        };
        if end < start + 14 || end > within.end {
            return Err(CUT_OFF.into());
        }
        parts.push((tile, std::mem::replace(&mut start, end)..end));
    }
    Ok(parts)
}

impl Codestream {
    pub fn read(file: &MasterReader, place: Range<u64>) -> Result<Self, DecodeError> {
        let mut cursor = file.cursor();
        cursor.position = place.start;
        let mut header = cursor.next_bytes(2)?.to_vec();
        let all = segments(&mut cursor, SOT)?;
        for (marker, segment) in all
            .iter()
            .filter(|(marker, _)| ![TLM, PLM].contains(marker))
        {
            header.extend(
                [
                    &marker.to_be_bytes()[..],
                    &(segment.len() as u16 + 2).to_be_bytes(),
                    segment,
                ]
                .concat(),
            );
        }
        let with = |wanted: u16| {
            all.iter()
                .filter(move |(marker, _)| *marker == wanted)
                .map(|(_, segment)| segment)
        };
        let sizes = with(SIZ)
            .next()
            .filter(|sizes| sizes.len() >= 39)
            .ok_or(DAMAGED)?;
        let [right, bottom, left, top, across, down, tile_left, tile_top] =
            std::array::from_fn(|at| u64::from(u32::from_be_bytes(sizes[2..].as_chunks().0[at])));
        let samplings = sizes[36..].as_chunks::<3>().0;
        if across == 0 || down == 0 || tile_left > left || tile_top > top || samplings.len() > 8 {
            return Err(DAMAGED.into());
        }
        let levels = with(COD)
            .map(|coding| coding.get(5))
            .chain(with(COC).map(|coding| coding.get(2)))
            .flatten()
            .min();
        let is_regular = samplings
            .iter()
            .all(|[_, across, down]| (*across, *down) == (1, 1))
            && all
                .iter()
                .filter(|(marker, _)| REARRANGING.contains(marker))
                .count()
                == 1;
        let tiles = cursor.position - 2..place.end;
        let stream = Self {
            header,
            image: Rectangle {
                left,
                top,
                right,
                bottom,
            },
            first_tile: Rectangle {
                left: tile_left,
                top: tile_top,
                right: tile_left + across,
                bottom: tile_top + down,
            },
            components: samplings.len(),
            levels: *levels.ok_or(DAMAGED)?.min(&31),
            coding: match with(COD).next() {
                Some(segment) if is_regular => Coding::read(segment),
                _ => None,
            },
            is_indivisible: with(PPM).next().is_some(),
            is_high_throughput: with(CAP).next().is_some(),
            parts: listed_parts(&all, &tiles).map_or_else(|| walked_parts(file, &tiles), Ok)?,
        };
        let present = stream
            .parts
            .iter()
            .map(|(tile, _)| *tile)
            .collect::<std::collections::HashSet<_>>();
        let [columns, rows] = stream.tile_counts();
        if (present.len() as u64) < columns.saturating_mul(rows) {
            Err(CUT_OFF.into())
        } else {
            Ok(stream)
        }
    }

    fn tile_counts(&self) -> [u64; 2] {
        let first = self.first_tile;
        let image = self.image;
        [
            image
                .right
                .saturating_sub(first.left)
                .div_ceil(first.width()),
            image
                .bottom
                .saturating_sub(first.top)
                .div_ceil(first.height()),
        ]
    }

    /// Section B.3.
    pub fn tile(&self, index: u16) -> Rectangle {
        let first = self.first_tile;
        let columns = self.tile_counts()[0].max(1);
        let left = first.left + u64::from(index) % columns * first.width();
        let top = first.top + u64::from(index) / columns * first.height();
        Rectangle {
            left,
            top,
            right: left + first.width(),
            bottom: top + first.height(),
        }
        .within(self.image)
    }

    /// The whole tiles that an area touches.
    pub fn tiles_around(&self, area: Rectangle) -> Rectangle {
        let first = self.first_tile;
        let down_to =
            |at: u64, origin: u64, step: u64| origin + at.saturating_sub(origin) / step * step;
        let up_to = |at: u64, origin: u64, step: u64| {
            origin + at.saturating_sub(origin).next_multiple_of(step)
        };
        let tiles = Rectangle {
            left: down_to(area.left, first.left, first.width()),
            top: down_to(area.top, first.top, first.height()),
            right: up_to(area.right, first.left, first.width()),
            bottom: up_to(area.bottom, first.top, first.height()),
        };
        tiles.within(self.image)
    }

    /// An area in up to `most` bands of about the same height, cut only between rows of tiles.
    pub fn bands(&self, area: Rectangle, most: usize) -> Vec<Rectangle> {
        let origin = self.first_tile.top;
        let step = self.first_tile.height();
        // With less than a row and a half each, the cuts would leave them too unequal.
        let count = if self.is_indivisible {
            1
        } else {
            (area.height() * 2 / (step * 3)).clamp(1, most as u64)
        };
        let cut = |at: u64| match area.top + area.height() * at / count {
            edge if at == 0 || at == count => edge,
            even => origin + (even - origin + step / 2) / step * step,
        };
        (0..count)
            .map(|at| Rectangle {
                top: cut(at),
                bottom: cut(at + 1),
                ..area
            })
            .collect()
    }

    pub fn bytes_in_memory(&self) -> usize {
        self.header.len() + size_of_val(&self.parts[..])
    }
}
