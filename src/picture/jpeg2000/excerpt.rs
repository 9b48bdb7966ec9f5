//! A codestream that decodes to the same pixels as its original in one region at one resolution.
//! Other tiles are left out, other packets are empty, and other code-blocks are zeros.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ops::Range;

use super::codestream::{self, Codestream, EOC, PLT, REARRANGING, Rectangle, SOD, SOT};
use super::packet_header::{self, BandState};
use super::packets::Tile;
use crate::base::parallel;
use crate::picture::format::DecodeError;
use crate::picture::source::{HeaderCursor, MasterReader};

const IRREGULAR: &str = "its packets cannot be told apart";
/// The marker, its length, the tile, the part's length, its number and the count of parts.
const SOT_BYTES: u64 = 12;

/// A file whose runs of zeros are not spelt out.
#[derive(Default)]
pub struct SparseCodestream {
    pub bytes: Vec<u8>,
    /// Each run's place in `bytes`, and its length.
    pub holes: Vec<(usize, usize)>,
}

/// Goes through the packets of one tile, whose parts are opened only when it gets to them.
struct Walk<'a> {
    cursor: HeaderCursor<'a>,
    waiting: std::slice::Iter<'a, Range<u64>>,
    /// Of the part at hand.
    end: u64,
    listed_lengths: VecDeque<u64>,
    /// The marker segments that the decoder needs from the parts' headers.
    header: Vec<u8>,
}

impl Walk<'_> {
    fn go_to_packet(&mut self) -> Result<(), DecodeError> {
        while self.cursor.position >= self.end {
            if self.cursor.position != self.end {
                return Err(IRREGULAR.into());
            }
            let part = self.waiting.next().ok_or(IRREGULAR)?;
            self.cursor.position = part.start + SOT_BYTES;
            self.end = part.end;
            let mut lengths = VecDeque::new();
            let mut length = 0_u64;
            for (marker, segment) in codestream::segments(&mut self.cursor, SOD)? {
                if REARRANGING.contains(&marker) {
                    return Err(IRREGULAR.into());
                } else if marker != PLT {
                    self.header.extend(
                        [
                            &marker.to_be_bytes()[..],
                            &(segment.len() as u16 + 2).to_be_bytes(),
                            &segment,
                        ]
                        .concat(),
                    );
                    continue;
                }
                // Seven bits to the byte, and the eighth says that more follow (section A.7.3).
                for byte in segment.iter().skip(1) {
                    length = (length << 7 | u64::from(byte & 0x7f)) & u64::from(u32::MAX);
                    if byte & 0x80 == 0 {
                        lengths.push_back(std::mem::take(&mut length));
                    }
                }
            }
            let adds_up = self.cursor.position + lengths.iter().sum::<u64>() == self.end;
            self.listed_lengths = if adds_up { lengths } else { VecDeque::new() };
        }
        Ok(())
    }
}

impl SparseCodestream {
    fn length(&self) -> usize {
        self.bytes.len() + self.holes.iter().map(|(_, length)| length).sum::<usize>()
    }

    /// Copies the `needed` stretches of a packet, and leaves holes between.
    fn add_packet(
        &mut self,
        file: &MasterReader,
        cursor: &mut HeaderCursor,
        packet: Range<u64>,
        needed: Vec<Range<u64>>,
    ) -> Result<(), DecodeError> {
        cursor.position = packet.start;
        for stretch in file
            .joined(needed)
            .into_iter()
            .chain(std::iter::once(packet.end..packet.end))
        {
            if stretch.start > cursor.position {
                self.holes
                    .push((self.bytes.len(), (stretch.start - cursor.position) as usize));
            }
            cursor.position = stretch.start;
            if !stretch.is_empty() {
                self.bytes
                    .extend_from_slice(&cursor.next_bytes((stretch.end - stretch.start) as usize)?);
            }
        }
        Ok(())
    }

    /// The packets of a tile, and the marker segments of its header.
    fn of_tile(
        file: &MasterReader,
        tile: &Tile,
        parts: &[Range<u64>],
    ) -> Result<(Self, Vec<u8>), DecodeError> {
        let packets = tile.packets().ok_or(IRREGULAR)?;
        let needed = packets
            .iter()
            .rposition(|(precinct, _)| tile.needs(*precinct))
            .map_or(0, |last| last + 1);
        let empty: &[u8] = if tile.coding.has_end_marks {
            &[0, 0xff, 0x92]
        } else {
            &[0]
        };
        let mut walk = Walk {
            cursor: file.cursor(),
            waiting: parts.iter(),
            end: 0,
            listed_lengths: VecDeque::new(),
            header: Vec::new(),
        };
        let mut excerpt = Self::default();
        let mut states = HashMap::<_, Vec<_>>::new();
        for &(precinct, layer) in &packets[..needed] {
            walk.go_to_packet()?;
            let start = walk.cursor.position;
            let is_needed = tile.needs(precinct);
            let listed_length = walk.listed_lengths.pop_front();
            if !is_needed && let Some(length) = listed_length {
                walk.cursor.position += length;
                excerpt.bytes.extend(empty);
                continue;
            }
            let bands = states
                .entry(precinct)
                .or_insert_with(|| tile.bands(precinct).map(BandState::new).collect());
            let blocks = packet_header::read(&mut walk.cursor, tile.coding, bands, layer)?;
            let mut end = walk.cursor.position;
            let mut stretches = Vec::from_iter(std::iter::once(start..walk.cursor.position));
            for (length, is_needed) in blocks {
                if is_needed {
                    stretches.push(end..end + length);
                }
                end += length;
            }
            match (end <= walk.end, is_needed) {
                (false, _) => return Err(IRREGULAR.into()),
                (true, true) => {
                    excerpt.add_packet(file, &mut walk.cursor, start..end, stretches)?
                }
                (true, false) => excerpt.bytes.extend(empty),
            }
            walk.cursor.position = end;
        }
        excerpt.bytes.extend(empty.repeat(packets.len() - needed));
        Ok((excerpt, walk.header))
    }

    /// As a tile of one part (section A.4.2).
    fn add_tile(&mut self, index: u16, (packets, header): (Self, Vec<u8>)) {
        let length = (SOT_BYTES as usize + header.len() + 2 + packets.length()) as u32;
        let start = [
            &SOT.to_be_bytes()[..],
            &[0, 10],
            &index.to_be_bytes(),
            &length.to_be_bytes(),
            &[0, 1],
            &header,
            &SOD.to_be_bytes(),
        ];
        self.bytes.extend(start.concat());
        self.holes.extend(
            packets
                .holes
                .into_iter()
                .map(|(at, length)| (self.bytes.len() + at, length)),
        );
        self.bytes.extend(packets.bytes);
    }

    pub fn add_codestream(
        &mut self,
        file: &MasterReader,
        stream: &Codestream,
        area: Rectangle,
        halvings: u8,
    ) -> Result<(), DecodeError> {
        self.bytes.extend(&stream.header);
        let mut tiles = BTreeMap::<u16, Vec<_>>::new();
        let mut whole_parts = Vec::new();
        for (index, part) in &stream.parts {
            if stream.is_indivisible || !stream.tile(*index).within(area).is_empty() {
                tiles.entry(*index).or_default().push(part.clone());
            }
        }
        let tiles = Vec::from_iter(tiles);
        let excerpts = parallel::map(&tiles, file.readers(), |(index, parts)| {
            let coding = stream.coding.as_ref()?;
            let bounds = stream.tile(*index);
            Self::of_tile(
                file,
                &Tile {
                    coding,
                    components: stream.components,
                    bounds,
                    area,
                    halvings,
                },
                parts,
            )
            .ok()
        });
        for ((index, parts), excerpt) in tiles.into_iter().zip(excerpts) {
            match excerpt {
                Some(packets) => self.add_tile(index, packets),
                // Of a tile that is odd or damaged, the decoder gets all, and is the judge.
                None => whole_parts.extend(parts),
            }
        }
        whole_parts.sort_unstable_by_key(|part| part.start);
        for part in whole_parts {
            self.bytes.extend_from_slice(&file.read(part)?);
        }
        self.bytes.extend(EOC.to_be_bytes());
        Ok(())
    }
}
