//! A Bloom filter of the names in an index. With it, a request reads only the indexes that are likely to have its URL.

use serde::{Deserialize, Serialize};

/// With four bits set for each name, this lets about one absent name in fifty through.
const BITS_PER_NAME: usize = 10;

/// Each name sets its bits within one word.
#[derive(Serialize, Deserialize)]
pub struct NameFilter(Vec<u64>);

impl NameFilter {
    pub fn of(names: impl ExactSizeIterator<Item = u64>) -> Self {
        let mut filter = Self(vec![0; names.len() * BITS_PER_NAME / 64 + 1]);
        for name in names {
            let word = filter.word_of(name);
            filter.0[word] |= bits_of(name);
        }
        filter
    }

    pub fn may_have(&self, name: u64) -> bool {
        self.0
            .get(self.word_of(name))
            .is_some_and(|word| word & bits_of(name) == bits_of(name))
    }

    pub fn bytes_in_memory(&self) -> usize {
        size_of_val(self.0.as_slice())
    }

    fn word_of(&self, name: u64) -> usize {
        (name >> 24) as usize % self.0.len().max(1)
    }
}

/// A name is a digest, so its own bits serve as hashes.
fn bits_of(name: u64) -> u64 {
    [0, 6, 12, 18]
        .into_iter()
        .fold(0, |bits, shift| bits | 1 << (name >> shift & 63))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_has_every_name_that_was_put_in_and_few_others() {
        let mut rng = fastrand::Rng::with_seed(1);
        let names: Vec<_> = (0..5000).map(|_| rng.u64(..)).collect();
        let filter = NameFilter::of(names.iter().copied());
        assert!(names.iter().all(|name| filter.may_have(*name)));
        assert!((0..5000).filter(|_| filter.may_have(rng.u64(..))).count() < 150);
    }
}
