//! The stored form of the word index: a block of works has its words in order, cut into pages.
//!
//! A page's postings are, for each word: how many bytes it shares with the word before and how many follow (a byte
//! each), those that follow, how many works have it, and each one's place in the block (two bytes each, little-endian).

use super::error::{Error, Result};

/// Works to a block. A change rewrites a block, and a search reads a little of every block.
pub const BLOCK: usize = 4096;
/// With its set of works, a full page just fits one of SQLite's.
const PAGE_BYTES: usize = 15_000;

/// A work's place in its block.
pub type BlockOffset = u16;
type StoredPlace = [u8; 2];

/// Some of a block's works, as one bit for each.
#[derive(Clone)]
pub struct WorkBits(pub [u8; BLOCK / 8]);

impl WorkBits {
    pub const NONE: Self = Self([0; BLOCK / 8]);

    pub fn add(&mut self, place: BlockOffset) {
        self.0[usize::from(place) % BLOCK / 8] |= 1 << (place % 8);
    }

    pub fn has(&self, place: BlockOffset) -> bool {
        self.0[usize::from(place) % BLOCK / 8] & (1 << (place % 8)) != 0
    }

    pub fn add_all(&mut self, bits: &[u8]) {
        for (own, other) in self.0.iter_mut().zip(bits) {
            *own |= other;
        }
    }

    pub fn keep_only(&mut self, others: &Self) {
        for (own, other) in self.0.iter_mut().zip(others.0) {
            *own &= other;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0 == Self::NONE.0
    }

    pub fn places(&self) -> impl Iterator<Item = BlockOffset> {
        (0..BLOCK as BlockOffset).filter(|place| self.has(*place))
    }
}

/// A run of words from one block, with the works that have each.
pub struct WordPage {
    pub first_word: Vec<u8>,
    pub last_word: Vec<u8>,
    /// Those that have any of its words.
    pub works: WorkBits,
    pub postings: Vec<u8>,
}

/// Hands over each word of a page, in order, with the places of the works that have it.
pub fn read(mut postings: &[u8], mut take: impl FnMut(&[u8], &[StoredPlace])) -> Result<()> {
    let mut word = Vec::new();
    while !postings.is_empty() {
        let places = next_word(&mut postings, &mut word).ok_or(Error::Lost("word index"))?;
        take(&word, places);
    }
    Ok(())
}

fn next_word<'a>(postings: &mut &'a [u8], word: &mut Vec<u8>) -> Option<&'a [StoredPlace]> {
    let ([shared, own], rest) = postings.split_first_chunk()?;
    let (ending, rest) = rest.split_at_checked(usize::from(*own))?;
    let (count, rest) = rest.split_first_chunk()?;
    let (places, rest) = rest.split_at_checked(2 * usize::from(u16::from_le_bytes(*count)))?;
    word.truncate(usize::from(*shared));
    word.extend(ending);
    *postings = rest;
    Some(places.as_chunks().0)
}

/// What all words on a page begin with, so that a search knows where to start looking.
pub fn initial(word: &[u8]) -> &[u8] {
    &word[..word.len().min(2)]
}

/// How full a page may get with a word that shares so many bytes with the last. Pages thus tend to end where a
/// beginning does, and always end with an `initial`.
fn room(shared: usize) -> usize {
    PAGE_BYTES * shared.saturating_sub(1).min(6) / 6
}

/// Adds a word that follows all others, unless no work has it.
fn append(pages: &mut Vec<WordPage>, word: &[u8], places: &[BlockOffset]) {
    if places.is_empty() {
        return;
    }
    let last_word = pages.last().map_or(&[][..], |page| &page.last_word);
    let shared = last_word
        .iter()
        .zip(word)
        .take_while(|(a, b)| a == b)
        .count();
    let bytes = 4 + word.len() - shared + 2 * places.len();
    let (page, shared) = match pages.last_mut() {
        Some(page) if page.postings.len() + bytes <= room(shared) => (page, shared),
        _ => {
            let page = WordPage {
                first_word: word.into(),
                last_word: Vec::new(),
                works: WorkBits::NONE,
                postings: Vec::new(),
            };
            (pages.push_mut(page), 0)
        }
    };
    word.clone_into(&mut page.last_word);
    page.postings
        .extend([shared as u8, (word.len() - shared) as u8]);
    page.postings.extend(&word[shared..]);
    page.postings.extend((places.len() as u16).to_le_bytes());
    for place in places {
        page.postings.extend(place.to_le_bytes());
        page.works.add(*place);
    }
}

/// A block's pages, after each of `texts` has replaced the words of the work at its place.
pub fn rewrite(old_pages: &[Vec<u8>], texts: &[(BlockOffset, &str)]) -> Result<Vec<WordPage>> {
    let mut replaced = WorkBits::NONE;
    let mut added = Vec::new();
    for (place, text) in texts {
        replaced.add(*place);
        added.extend(
            text.split_ascii_whitespace()
                .map(|word| (word.as_bytes(), *place)),
        );
    }
    added.sort_unstable();
    added.dedup();
    let mut added = added.chunk_by(|a, b| a.0 == b.0).peekable();
    let places_of = |same_word: &[(&[u8], BlockOffset)]| {
        same_word
            .iter()
            .map(|(_, place)| *place)
            .collect::<Vec<_>>()
    };
    let mut pages = Vec::new();
    let mut places = Vec::new();
    for old_page in old_pages {
        read(old_page, |word, old_places| {
            while let Some(new) = added.next_if(|new| new[0].0 < word) {
                append(&mut pages, new[0].0, &places_of(new));
            }
            places.clear();
            places.extend(
                old_places
                    .iter()
                    .copied()
                    .map(BlockOffset::from_le_bytes)
                    .filter(|place| !replaced.has(*place)),
            );
            places.extend(
                added
                    .next_if(|new| new[0].0 == word)
                    .into_iter()
                    .flatten()
                    .map(|(_, place)| place),
            );
            append(&mut pages, word, &places);
        })?;
    }
    for new in added {
        append(&mut pages, new[0].0, &places_of(new));
    }
    Ok(pages)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_keeps_its_stored_form() {
        let pages = rewrite(&[], &[(258, "wb wa wax wa"), (1, "wa")]).unwrap();
        let stored: Vec<_> = pages.iter().map(|page| page.postings.as_slice()).collect();
        assert_eq!(
            stored,
            [
                b"\0\x02wa\x02\0\x01\0\x02\x01\x02\x01x\x01\0\x02\x01".as_slice(),
                b"\0\x02wb\x01\0\x02\x01"
            ]
        );
        assert_eq!([pages[0].works.0[0], pages[0].works.0[32]], [0b10, 0b100]);
    }

    #[test]
    fn a_cut_page_is_reported() {
        let page = rewrite(&[], &[(1, "word")]).unwrap().remove(0).postings;
        for length in 1..page.len() {
            assert!(
                read(&page[..length], |_, _| {})
                    .is_err_and(|error| matches!(error, Error::Lost("word index")))
            );
        }
    }
}
