//! A TIFF's directories (TIFF 6.0, section 2, and BigTIFF). A tag that makes no sense is ignored, not refused.

use std::collections::HashMap;
use std::io::{self, Read, Seek, SeekFrom};

pub const SUBFILE_TYPE: u16 = 254;
pub const WIDTH: u16 = 256;
pub const HEIGHT: u16 = 257;
pub const BITS: u16 = 258;
pub const COMPRESSION: u16 = 259;
pub const PHOTOMETRIC: u16 = 262;
pub const FILL_ORDER: u16 = 266;
pub const STRIP_OFFSETS: u16 = 273;
pub const ORIENTATION: u16 = 274;
pub const SAMPLES: u16 = 277;
pub const ROWS_PER_STRIP: u16 = 278;
pub const STRIP_LENGTHS: u16 = 279;
pub const X_RESOLUTION: u16 = 282;
pub const Y_RESOLUTION: u16 = 283;
pub const PLANAR: u16 = 284;
pub const T4_OPTIONS: u16 = 292;
pub const RESOLUTION_UNIT: u16 = 296;
pub const PREDICTOR: u16 = 317;
pub const PALETTE: u16 = 320;
pub const TILE_WIDTH: u16 = 322;
pub const TILE_HEIGHT: u16 = 323;
pub const TILE_OFFSETS: u16 = 324;
pub const TILE_LENGTHS: u16 = 325;
pub const SUB_DIRECTORIES: u16 = 330;
pub const EXTRA_SAMPLES: u16 = 338;
pub const SAMPLE_FORMAT: u16 = 339;
pub const JPEG_TABLES: u16 = 347;
pub const SUBSAMPLING: u16 = 530;
pub const ICC_PROFILE: u16 = 34675;

/// The tags with several values that decoding needs.
const LISTS: [u16; 12] = [
    BITS,
    STRIP_OFFSETS,
    STRIP_LENGTHS,
    PALETTE,
    TILE_OFFSETS,
    TILE_LENGTHS,
    SUB_DIRECTORIES,
    EXTRA_SAMPLES,
    SAMPLE_FORMAT,
    JPEG_TABLES,
    SUBSAMPLING,
    ICC_PROFILE,
];
const LONGEST_LIST: usize = 1 << 25;

#[derive(Clone)]
struct Field {
    /// Of one value, in bytes.
    width: usize,
    count: usize,
    /// Where the values are in the file.
    start: u64,
    /// The first value, if the values are in the entry itself.
    inline: Option<u64>,
    /// All values, once they are loaded.
    loaded: Option<Vec<u8>>,
}

/// The fields of one image in a TIFF.
#[derive(Clone)]
pub struct Directory {
    pub little_endian: bool,
    is_big: bool,
    fields: HashMap<u16, Field>,
    /// Where the next directory is, or 0.
    pub next: u64,
}

impl Directory {
    pub fn first(reader: &mut (impl Read + Seek + ?Sized)) -> io::Result<Self> {
        let mut bytes = [0; 16];
        reader.read_exact(&mut bytes)?;
        let mut header = Self {
            little_endian: bytes[0] == b'I',
            is_big: false,
            fields: HashMap::new(),
            next: 0,
        };
        header.is_big = header.decode(&bytes[2..4]) == 43;
        header.at(
            header.decode(if header.is_big {
                &bytes[8..16]
            } else {
                &bytes[4..8]
            }),
            reader,
        )
    }

    /// Another directory of the same file.
    pub fn at(&self, offset: u64, reader: &mut (impl Read + Seek + ?Sized)) -> io::Result<Self> {
        let mut bytes = [0; 20];
        let mut directory = Self {
            fields: HashMap::new(),
            next: 0,
            ..*self
        };
        // BigTIFF has wider offsets and counts.
        let (word, count_width) = if self.is_big { (8, 8) } else { (4, 2) };
        let mut position = reader.seek(SeekFrom::Start(offset))?;
        reader.read_exact(&mut bytes[..count_width])?;
        position += count_width as u64;
        for _ in 0..directory.decode(&bytes[..count_width]).min(4096) {
            let entry = &mut bytes[..4 + 2 * word];
            reader.read_exact(entry)?;
            position += entry.len() as u64;
            let width = match directory.decode(&entry[2..4]) {
                1 | 7 => 1,
                3 | 8 => 2,
                4 | 9 | 13 => 4,
                5 | 16 | 18 => 8,
                _ => continue,
            };
            let count = directory.decode(&entry[4..4 + word]) as usize;
            let value = &entry[4 + word..];
            let inline = (count.saturating_mul(width) <= word)
                .then(|| directory.decode(&value[..width.min(word)]));
            let start = if inline.is_some() {
                position - word as u64
            } else {
                directory.decode(value)
            };
            directory.fields.insert(
                directory.decode(&entry[..2]) as u16,
                Field {
                    width,
                    count,
                    start,
                    inline,
                    loaded: None,
                },
            );
        }
        if reader.read_exact(&mut bytes[..word]).is_ok() {
            directory.next = directory.decode(&bytes[..word]);
        }
        Ok(directory)
    }

    /// A tag whose value is a fraction.
    pub fn fraction(&self, tag: u16, reader: &mut (impl Read + Seek + ?Sized)) -> Option<f64> {
        let mut bytes = [0; 8];
        reader
            .seek(SeekFrom::Start(
                self.fields
                    .get(&tag)
                    .filter(|field| field.width == 8)?
                    .start,
            ))
            .ok()?;
        reader.read_exact(&mut bytes).ok()?;
        Some(self.decode(&bytes[..4]) as f64 / self.decode(&bytes[4..]) as f64)
    }

    pub fn decode(&self, bytes: &[u8]) -> u64 {
        let add = |sum: u64, byte: &u8| sum << 8 | u64::from(*byte);
        if self.little_endian {
            bytes.iter().rev().fold(0, add)
        } else {
            bytes.iter().fold(0, add)
        }
    }

    /// A tag that has one value.
    pub fn number(&self, tag: u16) -> Option<u32> {
        self.fields.get(&tag)?.inline?.try_into().ok()
    }

    /// A list that does not lie within the file counts as absent.
    pub fn load_lists(&mut self, reader: &mut (impl Read + Seek)) {
        let mut fields: Vec<_> = self
            .fields
            .iter_mut()
            .filter(|(tag, _)| LISTS.contains(tag))
            .map(|(_, field)| field)
            .collect();
        fields.sort_unstable_by_key(|field| field.start);
        for field in fields {
            let Some(length) = field
                .count
                .checked_mul(field.width)
                .filter(|length| *length <= LONGEST_LIST)
            else {
                continue;
            };
            let mut bytes = vec![0; length];
            field.loaded = reader
                .seek(SeekFrom::Start(field.start))
                .and_then(|_| reader.read_exact(&mut bytes))
                .ok()
                .map(|()| bytes);
        }
    }

    pub fn bytes(&self, tag: u16) -> Option<&[u8]> {
        self.fields.get(&tag)?.loaded.as_deref()
    }

    pub fn nth(&self, tag: u16, index: usize) -> Option<u64> {
        Some(
            self.decode(
                self.bytes(tag)?
                    .chunks(self.fields[&tag].width)
                    .nth(index)?,
            ),
        )
    }

    pub fn numbers(&self, tag: u16) -> Vec<u64> {
        (0..).map_while(|index| self.nth(tag, index)).collect()
    }

    pub fn bytes_in_memory(&self) -> usize {
        self.fields
            .values()
            .map(|field| 2 * size_of::<Field>() + field.loaded.as_ref().map_or(0, Vec::len))
            .sum()
    }
}
