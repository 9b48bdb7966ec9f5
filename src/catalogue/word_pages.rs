//! The stored form of the word index: a block of works has its words in order, cut into pages.
//!
//! A page's postings are, for each word: the word's length (one byte), the word, how many works have it (two bytes),
//! and each one's place in the block (two bytes). Numbers are little-endian.

use super::sql::{Error, Result};

/// Works to a block. A change rewrites a block, and a search reads a little of every block.
pub const BLOCK: usize = 4096;
const PAGE_BYTES: usize = 7000;

/// A work's place in its block.
pub type Place = u16;

/// Some of a block's works, as one bit for each.
#[derive(Clone)]
pub struct Works(pub [u8; BLOCK / 8]);

impl Works {
    pub const NONE: Self = Self([0; BLOCK / 8]);

    pub fn add(&mut self, place: Place) {
        self.0[usize::from(place) % BLOCK / 8] |= 1 << (place % 8);
    }

    pub fn has(&self, place: Place) -> bool {
        self.0[usize::from(place) % BLOCK / 8] & (1 << (place % 8)) != 0
    }

    pub fn add_all(&mut self, bits: &[u8]) {
        self.0.iter_mut().zip(bits).for_each(|(own, other)| *own |= other);
    }

    pub fn keep_only(&mut self, others: &Self) {
        self.0.iter_mut().zip(others.0).for_each(|(own, other)| *own &= other);
    }

    pub fn is_empty(&self) -> bool {
        self.0 == Self::NONE.0
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        (0..BLOCK as Place).filter(|place| self.has(*place))
    }
}

pub struct Page {
    pub first_word: Vec<u8>,
    pub last_word: Vec<u8>,
    /// Those that have any of its words.
    pub works: Works,
    pub postings: Vec<u8>,
}

/// A word, and the works that have it.
pub struct Posting<'a> {
    pub word: &'a [u8],
    places: &'a [[u8; 2]],
}

impl<'a> Posting<'a> {
    pub fn places(&self) -> impl Iterator<Item = Place> + use<'a> {
        self.places.iter().copied().map(Place::from_le_bytes)
    }

    fn split_from(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (length, rest) = bytes.split_first()?;
        let (word, rest) = rest.split_at_checked(usize::from(*length))?;
        let (count, rest) = rest.split_first_chunk()?;
        let (places, rest) = rest.split_at_checked(2 * usize::from(u16::from_le_bytes(*count)))?;
        Some((Self { word, places: places.as_chunks().0 }, rest))
    }
}

pub fn postings(mut bytes: &[u8]) -> Result<Vec<Posting<'_>>> {
    let mut postings = Vec::new();
    while !bytes.is_empty() {
        let (posting, rest) = Posting::split_from(bytes)
            .ok_or_else(|| Error::Refused("the catalogue's word index is damaged. Restore it from a backup.".into()))?;
        postings.push(posting);
        bytes = rest;
    }
    Ok(postings)
}

/// What all words on a page begin with, so that a search knows where to start looking.
pub fn initial(word: &[u8]) -> &[u8] {
    &word[..word.len().min(2)]
}

/// Adds a word that follows all others, unless no work has it. `search` cuts words to fit their length byte.
fn append(pages: &mut Vec<Page>, word: &[u8], places: &[Place]) {
    let Some(length) = u8::try_from(word.len()).ok().filter(|_| !places.is_empty()) else { return };
    let bytes = 3 + word.len() + 2 * places.len();
    let fits = |page: &Page| page.postings.len() + bytes <= PAGE_BYTES && initial(&page.first_word) == initial(word);
    let page = match pages.last_mut() {
        Some(page) if fits(page) => page,
        _ => pages.push_mut(Page {
            first_word: word.into(),
            last_word: Vec::new(),
            works: Works::NONE,
            postings: Vec::with_capacity(PAGE_BYTES),
        }),
    };
    word.clone_into(&mut page.last_word);
    page.postings.push(length);
    page.postings.extend(word);
    page.postings.extend((places.len() as u16).to_le_bytes());
    for place in places {
        page.postings.extend(place.to_le_bytes());
        page.works.add(*place);
    }
}

/// A block's pages, after each of `texts` has replaced the words of the work at its place.
pub fn rewrite(old_pages: &[Vec<u8>], texts: &[(Place, &str)]) -> Result<Vec<Page>> {
    let (mut replaced, mut added) = (Works::NONE, Vec::new());
    for (place, text) in texts {
        replaced.add(*place);
        added.extend(text.split_ascii_whitespace().map(|word| (word.as_bytes(), *place)));
    }
    added.sort_unstable();
    added.dedup();
    let mut added = added.chunk_by(|a, b| a.0 == b.0).peekable();
    let places_of = |same_word: &[(&[u8], Place)]| same_word.iter().map(|(_, place)| *place).collect::<Vec<_>>();
    let (mut pages, mut places) = (Vec::new(), Vec::new());
    for old_page in old_pages {
        for old in postings(old_page)? {
            while let Some(new) = added.next_if(|new| new[0].0 < old.word) {
                append(&mut pages, new[0].0, &places_of(new));
            }
            places.clear();
            places.extend(old.places().filter(|place| !replaced.has(*place)));
            places.extend(added.next_if(|new| new[0].0 == old.word).into_iter().flatten().map(|(_, place)| place));
            append(&mut pages, old.word, &places);
        }
    }
    added.for_each(|new| append(&mut pages, new[0].0, &places_of(new)));
    Ok(pages)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_keeps_its_stored_form() {
        let pages = rewrite(&[], &[(258, "wb wa wa"), (1, "wa")]).unwrap();
        let stored: Vec<_> = pages.iter().map(|page| page.postings.as_slice()).collect();
        assert_eq!(stored, [b"\x02wa\x02\0\x01\0\x02\x01".as_slice(), b"\x02wb\x01\0\x02\x01"]);
        assert_eq!([pages[0].works.0[0], pages[0].works.0[32]], [0b10, 0b100]);
    }

    #[test]
    fn a_cut_page_is_reported() {
        let page = rewrite(&[], &[(1, "word")]).unwrap().remove(0).postings;
        for length in 1..page.len() {
            assert!(postings(&page[..length]).is_err_and(|error| error.to_string().contains("index is damaged")));
        }
    }
}
