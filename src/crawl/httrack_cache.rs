//! Where a mirror's redirects led. Only HTTrack's cache says so: `hts-cache/new.zip` names each entry by its URL, and
//! has the HTTP head in the extra field of the entry's local header, which ZIP libraries do not hand out.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};

use url::Url;

use super::address;
use super::http::Head;
use crate::archive::is_damage;

pub const CACHE: &str = "hts-cache/new.zip";

const LOCAL_HEADER_MAGIC: &[u8] = b"PK\x03\x04";
const LOCAL_HEADER_BYTES: usize = 30;

/// The target of each redirect, by its URL.
pub type Redirects = HashMap<Url, Url>;

fn bytes_from(cache: &mut dyn BufRead, length: u16) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; length.into()];
    cache.read_exact(&mut bytes).map(|()| bytes)
}

/// The name and the extra field of the next entry. `None` after the last.
fn next_entry(cache: &mut dyn BufRead) -> io::Result<Option<(String, Vec<u8>)>> {
    let mut header = [0; LOCAL_HEADER_BYTES];
    cache.read_exact(&mut header)?;
    if !header.starts_with(LOCAL_HEADER_MAGIC) {
        return Ok(None);
    }
    let number_at = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let stored_size = u64::from(number_at(18)) + (u64::from(number_at(20)) << 16);
    let name = address::latin_1_unless_utf_8(bytes_from(cache, number_at(26))?);
    let extra = bytes_from(cache, number_at(28))?;
    io::copy(&mut cache.take(stored_size), &mut io::sink())?;
    Ok(Some((name, extra)))
}

fn redirect_of(name: &str, mut head: &[u8]) -> Option<(Url, Url)> {
    let head = Head::read(&mut head).ok()??;
    let url = address::parse(name)?;
    let target = url.join(head.location()?).ok()?;
    Some((url, target))
}

/// What was read before any damage stays.
pub fn redirects(cache: &mut dyn BufRead) -> io::Result<Redirects> {
    let mut redirects = Redirects::new();
    loop {
        match next_entry(cache) {
            Ok(Some((name, head))) => redirects.extend(redirect_of(&name, &head)),
            Err(error) if !is_damage(&error) => return Err(error),
            Ok(None) | Err(_) => return Ok(redirects),
        }
    }
}
