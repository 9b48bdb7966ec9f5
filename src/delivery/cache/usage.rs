//! Which cache files go first. One that a reader has come back for is protected from those that were used only once.

use std::collections::{BTreeMap, HashMap};

/// What a use of a cache file says of its worth.
#[derive(Clone, Copy, PartialEq)]
pub enum CacheUse {
    /// Someone has asked for it again, which protects it.
    Repeated,
    /// It only counts as recent. That is for bulk work, and for what is large and merely saves time.
    Passing,
}

struct Entry {
    room: u64,
    last_use: u64,
    is_protected: bool,
    /// This process has read or written it since the last count.
    is_used_here: bool,
}

/// The files of the cache.
pub struct Usage {
    entries: HashMap<u128, Entry>,
    /// Both by last use.
    unprotected: BTreeMap<u64, u128>,
    protected: BTreeMap<u64, u128>,
    uses: u64,
    most_protected: u64,
    pub bytes: u64,
    pub bytes_protected: u64,
    pub bytes_used_here: u64,
}

impl Usage {
    /// A fifth of the cache is always left to new files.
    pub fn new(limit: u64) -> Self {
        Self {
            entries: HashMap::new(),
            unprotected: BTreeMap::new(),
            protected: BTreeMap::new(),
            uses: 0,
            most_protected: limit / 5 * 4,
            bytes: 0,
            bytes_protected: 0,
            bytes_used_here: 0,
        }
    }

    pub fn contains(&self, key: u128) -> bool {
        self.entries.contains_key(&key)
    }

    fn insert(&mut self, key: u128, mut entry: Entry) {
        self.uses += 1;
        entry.last_use = self.uses;
        self.bytes += entry.room;
        if entry.is_used_here {
            self.bytes_used_here += entry.room;
        }
        if entry.is_protected {
            self.bytes_protected += entry.room;
            self.protected.insert(entry.last_use, key);
        } else {
            self.unprotected.insert(entry.last_use, key);
        }
        self.entries.insert(key, entry);
    }

    fn take(&mut self, key: u128) -> Option<Entry> {
        let entry = self.entries.remove(&key)?;
        self.bytes -= entry.room;
        if entry.is_used_here {
            self.bytes_used_here -= entry.room;
        }
        if entry.is_protected {
            self.bytes_protected -= entry.room;
            self.protected.remove(&entry.last_use);
        } else {
            self.unprotected.remove(&entry.last_use);
        }
        Some(entry)
    }

    pub fn forget(&mut self, key: u128) {
        self.take(key);
    }

    /// For the files that other processes have left, the oldest first.
    pub fn add_found(&mut self, files: impl IntoIterator<Item = (u128, u64)>) {
        for entry in self.entries.values_mut() {
            entry.is_used_here = false;
        }
        self.bytes_used_here = 0;
        for (key, room) in files {
            if !self.contains(key) {
                self.insert(
                    key,
                    Entry {
                        room,
                        last_use: 0,
                        is_protected: false,
                        is_used_here: false,
                    },
                );
            }
        }
    }

    pub fn note_use(&mut self, key: u128, room: u64, usage: CacheUse) {
        let was_protected = self.take(key).is_some_and(|entry| entry.is_protected);
        let is_protected =
            was_protected || (usage == CacheUse::Repeated && room <= self.most_protected);
        self.insert(
            key,
            Entry {
                room,
                last_use: 0,
                is_protected,
                is_used_here: true,
            },
        );
        while self.bytes_protected > self.most_protected
            && let Some((_, &oldest)) = self.protected.first_key_value()
            && let Some(entry) = self.take(oldest)
        {
            self.insert(
                oldest,
                Entry {
                    is_protected: false,
                    ..entry
                },
            );
        }
    }

    /// For a use that did not open the file. Returns whether the cache has it.
    pub fn note_use_of_known(&mut self, key: u128, usage: CacheUse) -> bool {
        let Some(room) = self.entries.get(&key).map(|entry| entry.room) else {
            return false;
        };
        self.note_use(key, room, usage);
        true
    }

    /// Takes out the file that is to go first, and returns its key and its room.
    pub fn evict(&mut self) -> Option<(u128, u64)> {
        let (_, &key) = self
            .unprotected
            .first_key_value()
            .or(self.protected.first_key_value())?;
        self.take(key).map(|entry| (key, entry.room))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order_of_eviction(mut usage: Usage) -> Vec<u128> {
        std::iter::from_fn(|| usage.evict().map(|(key, _)| key)).collect()
    }

    #[test]
    fn what_was_asked_for_again_outlasts_any_number_of_newer_files() {
        let mut usage = Usage::new(100);
        usage.note_use(1, 10, CacheUse::Passing);
        usage.note_use(1, 10, CacheUse::Repeated);
        for key in [2, 3, 2] {
            usage.note_use(key, 10, CacheUse::Passing);
        }
        assert_eq!(order_of_eviction(usage), [3, 2, 1]);
    }

    #[test]
    fn protection_ends_for_the_oldest_when_too_much_has_it() {
        let mut usage = Usage::new(100);
        for key in 1..=3 {
            usage.note_use(key, 30, CacheUse::Repeated);
        }
        usage.note_use(4, 10, CacheUse::Passing);
        assert_eq!((usage.bytes, usage.bytes_protected), (100, 60));
        assert_eq!(order_of_eviction(usage), [1, 4, 2, 3]);
    }
}
