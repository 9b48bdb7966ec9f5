//! Works and records are stored deflated, because a book's are several times as large as its METS.

use std::cell::RefCell;
use std::io::Read;

use flate2::bufread::ZlibDecoder;
use flate2::{Compress, Compression, FlushCompress, Status};

use super::error::{Error, Result};

/// Stands before a zlib stream. Format 1 stored JSON and XML as they are, and neither begins with this.
const MARK: u8 = 1;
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
        COMPRESSOR.with_borrow_mut(|compressor| {
            compressor.reset();
            let mut stored = vec![MARK];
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
    stored.first() == Some(&MARK)
}

/// The plain bytes of a stored value, in either form.
pub(super) fn expand(stored: Vec<u8>) -> Result<Vec<u8>> {
    if !is_compressed(&stored) {
        return Ok(stored);
    }
    let mut plain = Vec::with_capacity(stored.len() * 6);
    ZlibDecoder::new(&stored[1..])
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
        for plain in [Vec::new(), vec![MARK], b"<a/>".repeat(50_000), noise] {
            let stored = Compressed::of(&plain);
            assert_eq!(stored.plain().unwrap(), plain);
            assert!(expand(stored.0[..stored.0.len() - 1].into()).is_err());
        }
        assert_eq!(expand(b"{}".into()).unwrap(), b"{}");
    }
}
