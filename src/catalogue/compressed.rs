//! Works and records are stored compressed, because a book's are several times as large as its METS.

use std::cell::RefCell;
use std::io::{ErrorKind, Read};

use flate2::bufread::ZlibDecoder;
use flate2::{Compress, Compression, FlushCompress, Status};

use super::error::{Error, Result};

/// Stands before a zlib stream. Format 1 stored JSON and XML as they are, and neither begins with one of these marks.
const ZLIB_MARK: u8 = 1;
/// Stands before an LZ4 block, its plain length and the CRC-32 of its plain bytes. Both numbers are little-endian.
const LZ4_MARK: u8 = 2;
/// Deflate spends most of a small value's time on its tables, both ways. It pays off for the lists of a book's files.
const LARGEST_FOR_LZ4: usize = 16 * 1024;
/// Higher levels take twice as long, and save a few percent.
const LEVEL: u32 = 2;

thread_local! {
    /// Setting one up takes longer than compressing a small record.
    static COMPRESSOR: RefCell<Compress> = RefCell::new(Compress::new(Compression::new(LEVEL), true));
}

/// Bytes as the catalogue stores them. They are made before a transaction begins, on any thread.
pub struct Compressed(Vec<u8>);

impl Compressed {
    pub fn of(plain: &[u8]) -> Self {
        if plain.len() <= LARGEST_FOR_LZ4 {
            Self::by_lz4(plain)
        } else {
            Self::by_zlib(plain)
        }
    }

    fn by_lz4(plain: &[u8]) -> Self {
        let mut stored = vec![LZ4_MARK];
        stored.extend(lz4_flex::block::compress(plain));
        stored.extend((plain.len() as u16).to_le_bytes());
        stored.extend(crc32fast::hash(plain).to_le_bytes());
        Self(stored)
    }

    /// It is slower, and takes less room.
    pub(super) fn by_zlib(plain: &[u8]) -> Self {
        COMPRESSOR.with_borrow_mut(|compressor| {
            compressor.reset();
            let mut stored = vec![ZLIB_MARK];
            loop {
                stored.reserve(plain.len() / 4 + 64);
                match compressor.compress_vec(
                    &plain[compressor.total_in() as usize..],
                    &mut stored,
                    FlushCompress::Finish,
                ) {
                    Ok(Status::StreamEnd) => return Self(stored),
                    Ok(Status::Ok | Status::BufError) => {}
                    Err(_) => return Self(plain.into()),
                }
            }
        })
    }

    pub fn plain(&self) -> Result<Vec<u8>> {
        expand(self.0.clone())
    }

    pub(super) fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}

pub(super) fn is_compressed(stored: &[u8]) -> bool {
    matches!(stored.first(), Some(&(ZLIB_MARK | LZ4_MARK)))
}

/// The plain bytes of a stored value, in any of its forms.
pub(super) fn expand(stored: Vec<u8>) -> Result<Vec<u8>> {
    match stored.split_first() {
        Some((&ZLIB_MARK, stream)) => expand_zlib(stream),
        Some((&LZ4_MARK, block)) => {
            expand_lz4(block).ok_or_else(|| Error::Inflating(ErrorKind::InvalidData.into()))
        }
        _ => Ok(stored),
    }
}

/// `None` if it is damaged.
fn expand_lz4(stored: &[u8]) -> Option<Vec<u8>> {
    let (rest, crc) = stored.split_last_chunk()?;
    let (block, length) = rest.split_last_chunk()?;
    let plain = lz4_flex::block::decompress(block, u16::from_le_bytes(*length).into()).ok()?;
    (crc32fast::hash(&plain) == u32::from_le_bytes(*crc)).then_some(plain)
}

fn expand_zlib(stream: &[u8]) -> Result<Vec<u8>> {
    let mut plain = Vec::with_capacity(stream.len() * 6);
    ZlibDecoder::new(stream)
        .read_to_end(&mut plain)
        .map_err(Error::Inflating)?;
    // The memory cache weighs a value by its length. Shrinking in place would leave a hole behind each.
    Ok(plain.as_slice().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_come_back_and_damage_is_an_error() {
        let mut rng = fastrand::Rng::with_seed(1);
        let noise: Vec<u8> = std::iter::repeat_with(|| rng.u8(..))
            .take(100_000)
            .collect();
        for plain in [
            Vec::new(),
            vec![ZLIB_MARK],
            noise[..LARGEST_FOR_LZ4].into(),
            b"<a/>".repeat(50_000),
            noise,
        ] {
            let stored = Compressed::of(&plain);
            assert_eq!(stored.plain().unwrap(), plain);
            assert!(expand(stored.0[..stored.0.len() - 1].into()).is_err());
        }
        assert_eq!(expand(b"{}".into()).unwrap(), b"{}");
    }

    #[test]
    fn a_small_value_keeps_its_stored_form_and_a_changed_letter_is_an_error() {
        let stored = b"\x02\x40<a/>\x04\0";
        let stored = [stored.as_slice(), &crc32fast::hash(b"<a/>").to_le_bytes()].concat();
        assert_eq!(Compressed::of(b"<a/>").0, stored);
        let mut changed = stored;
        changed[3] = b'b';
        assert!(expand(changed).is_err());
    }
}
