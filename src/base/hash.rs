//! Digests for identity and for fixity.

use std::fmt::Write;

use sha2::digest::{Digest, DynDigest};
use sha2::{Sha224, Sha256, Sha384, Sha512};

pub const ALGORITHMS: [&str; 6] = ["sha512", "sha384", "sha256", "sha224", "sha1", "md5"];

pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .fold(String::with_capacity(bytes.len() * 2), |mut text, byte| {
            let _ = write!(text, "{byte:02x}");
            text
        })
}

/// A 128-bit name for a sequence of byte strings. Catalogues store these, so the method is fixed.
pub fn name(parts: &[&[u8]]) -> u128 {
    let mut hasher = Sha256::new();
    for part in parts {
        Digest::update(&mut hasher, (part.len() as u64).to_le_bytes());
        Digest::update(&mut hasher, part);
    }
    hasher.finalize()[..16]
        .iter()
        .fold(0, |sum, byte| sum << 8 | u128::from(*byte))
}

pub fn short(parts: &[&[u8]]) -> u64 {
    (name(parts) >> 64) as u64
}

/// A hasher for an algorithm as BagIt names it (RFC 8493, section 2.4).
pub fn by_algorithm(algorithm: &str) -> Option<Box<dyn DynDigest>> {
    Some(match algorithm {
        "md5" => Box::new(md5::Md5::new()),
        "sha1" => Box::new(sha1::Sha1::new()),
        "sha224" => Box::new(Sha224::new()),
        "sha256" => Box::new(Sha256::new()),
        "sha384" => Box::new(Sha384::new()),
        "sha512" => Box::new(Sha512::new()),
        _ => return None,
    })
}
