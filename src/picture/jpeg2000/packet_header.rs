//! Reads a packet's header, which says how many bytes each code-block has in its body (T.800, section B.10).

use super::codestream::Coding;
use super::packets::Band;
use crate::picture::format::DecodeError;
use crate::picture::source::HeaderCursor;

const DAMAGED: &str = "a packet's header is damaged";
const START_OF_PACKET: u64 = 0xff91;
/// Bits of a code-block's style (table A.19).
const BYPASS: u8 = 1;
const TERMINATES_EACH_PASS: u8 = 4;

/// After a byte of 0xFF, the next has only seven bits.
struct Bits<'a, 'f> {
    cursor: &'a mut HeaderCursor<'f>,
    byte: u64,
    left: u8,
}

impl Bits<'_, '_> {
    fn number(&mut self, bits: u32) -> Result<u64, DecodeError> {
        let mut number = 0;
        for _ in 0..bits {
            if self.left == 0 {
                self.left = if self.byte == 0xff { 7 } else { 8 };
                self.byte = self.cursor.number(1)?;
            }
            self.left -= 1;
            number = number << 1 | (self.byte >> self.left & 1);
        }
        Ok(number)
    }

    fn is_set(&mut self) -> Result<bool, DecodeError> {
        Ok(self.number(1)? == 1)
    }

    /// Table B.4.
    fn passes(&mut self) -> Result<u32, DecodeError> {
        let mut passes = 1;
        for bits in [1, 1, 2, 5, 7] {
            let more = self.number(bits)? as u32;
            passes += more;
            if more + 1 < 1 << bits {
                break;
            }
        }
        Ok(passes)
    }
}

/// A number for each code-block, of which each header tells a little more (section B.10.2).
struct TagTree {
    /// From the leaves up: a level's width, and each node's least value and whether that is its value.
    levels: Vec<(u64, Vec<(u32, bool)>)>,
}

impl TagTree {
    fn new(width: u64, height: u64) -> Self {
        let above = |(width, height): &(u64, u64)| {
            (width * height > 1).then(|| (width.div_ceil(2), height.div_ceil(2)))
        };
        let sizes = std::iter::successors(Some((width, height)), above);
        Self {
            levels: sizes
                .map(|(width, height)| (width, vec![(0, false); (width * height) as usize]))
                .collect(),
        }
    }

    fn is_below(
        &mut self,
        bits: &mut Bits,
        (column, row): (u64, u64),
        threshold: u32,
    ) -> Result<bool, DecodeError> {
        let mut least = 0;
        for (level, (width, nodes)) in self.levels.iter_mut().enumerate().rev() {
            let (value, is_known) =
                &mut nodes[((row >> level) * *width + (column >> level)) as usize];
            *value = least.max(*value);
            while !*is_known && *value < threshold {
                *is_known = bits.is_set()?;
                *value += u32::from(!*is_known);
            }
            least = *value;
        }
        Ok(least < threshold)
    }
}

/// What earlier layers have said of a code-block.
#[derive(Clone, Copy, Default)]
struct Block {
    passes: u32,
    /// Beyond the three that every length has.
    length_bits: u32,
}

/// The same for the code-blocks that a precinct has in one subband.
pub struct BandState {
    band: Band,
    inclusion: TagTree,
    empty_planes: TagTree,
    blocks: Vec<Block>,
}

impl BandState {
    pub fn new(band: Band) -> Self {
        let width = band.blocks.width();
        let height = band.blocks.height();
        let blocks = vec![Block::default(); (width * height) as usize];
        Self {
            band,
            inclusion: TagTree::new(width, height),
            empty_planes: TagTree::new(width, height),
            blocks,
        }
    }
}

impl Block {
    /// Its bytes in this packet. Each stretch of passes that ends in a termination has a length (section B.10.7).
    fn length(&mut self, bits: &mut Bits, style: u8) -> Result<u64, DecodeError> {
        let end = self.passes + bits.passes()?;
        let mut length = 0;
        let mut in_stretch = 0_u32;
        while bits.is_set()? {
            self.length_bits = Some(self.length_bits + 1)
                .filter(|bits| *bits < 30)
                .ok_or(DAMAGED)?;
        }
        for pass in std::mem::replace(&mut self.passes, end)..end {
            in_stretch += 1;
            let ends_raw_or_coded = style & BYPASS != 0 && pass >= 9 && pass % 3 != 1;
            if pass + 1 == end || style & TERMINATES_EACH_PASS != 0 || ends_raw_or_coded {
                length +=
                    bits.number(3 + self.length_bits + std::mem::take(&mut in_stretch).ilog2())?;
            }
        }
        Ok(length)
    }
}

/// Leaves the cursor at the body. Returns the length of each code-block in that, and whether it is needed.
pub fn read(
    cursor: &mut HeaderCursor,
    coding: &Coding,
    bands: &mut [BandState],
    layer: u16,
) -> Result<Vec<(u64, bool)>, DecodeError> {
    let start = cursor.position;
    cursor.position = if cursor.number(2)? == START_OF_PACKET {
        start + 6
    } else {
        start
    };
    let mut bits = Bits {
        cursor,
        byte: 0,
        left: 0,
    };
    let mut lengths = Vec::new();
    let is_filled = bits.is_set()?;
    let filled_bands = if is_filled { &mut bands[..] } else { &mut [] };
    for BandState {
        band,
        inclusion,
        empty_planes,
        blocks,
    } in filled_bands
    {
        for (block, (column, row)) in blocks.iter_mut().zip(band.blocks.points()) {
            let place = (column - band.blocks.left, row - band.blocks.top);
            let is_new = block.passes == 0;
            if !(if is_new {
                inclusion.is_below(&mut bits, place, u32::from(layer) + 1)?
            } else {
                bits.is_set()?
            }) {
                continue;
            }
            if is_new && !empty_planes.is_below(&mut bits, place, 256)? {
                return Err(DAMAGED.into());
            }
            let is_needed = (band.needed.left..band.needed.right).contains(&column)
                && (band.needed.top..band.needed.bottom).contains(&row);
            lengths.push((block.length(&mut bits, coding.block_style)?, is_needed));
        }
    }
    bits.cursor.position += u64::from(bits.byte == 0xff) + if coding.has_end_marks { 2 } else { 0 };
    Ok(lengths)
}
