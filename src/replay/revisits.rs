//! Finds the capture whose payload a revisit stands for. What is found for one revisit serves the next, so that a
//! TimeMap of thousands reads each capture about once.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io;

use url::Url;

use super::lookup::Crawls;
use super::memento::{IndexedFile, Memento};
use super::originals::{History, Placed};
use crate::base::clock::Time;
use crate::base::limits;
use crate::crawl::{Capture, Content, IndexSlot, address};

impl Crawls {
    /// By its digest, by the URL and time that it names, or for "not modified" the last capture before it.
    pub(super) fn original_of(&self, revisit: &Capture) -> io::Result<Option<Memento>> {
        let Content::Revisit {
            digest, url, time, ..
        } = &revisit.content
        else {
            return Ok(None);
        };
        let Some(url) = address::parse(url.as_ref().unwrap_or(&revisit.url)) else {
            return Ok(None);
        };
        let mut originals = self.originals.borrow_mut();
        let history = match originals.0.entry(address::key(&url)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(self.history_of(&url)?),
        };
        if let Some(digest) = digest
            && let Some(original) = self.with_digest(history, digest)?
        {
            return Ok(Some(original));
        }
        match (time, digest) {
            (Some(time), _) => self.first_original(history.at(*time).iter().rev()),
            (None, None) => self.last_until(history, revisit.time),
            (None, Some(_)) => Ok(None),
        }
    }

    fn placed(
        &self,
        find: impl Fn(&IndexedFile) -> io::Result<Vec<IndexSlot>>,
    ) -> io::Result<Vec<Placed>> {
        let mut all = Vec::new();
        for (position, crawl) in self.files.iter().enumerate() {
            all.extend(find(crawl)?.into_iter().map(|slot| (position, slot)));
        }
        Ok(all)
    }

    fn history_of(&self, url: &Url) -> io::Result<History> {
        let mut captures = self.placed(|crawl| crawl.contents.of_url(&crawl.index, url))?;
        captures.reverse();
        captures.sort_by_key(|(_, slot)| slot.time);
        Ok(History {
            captures,
            last_original: HashMap::new(),
            by_digest: HashMap::new(),
        })
    }

    fn first_original<'a>(
        &self,
        captures: impl Iterator<Item = &'a Placed>,
    ) -> io::Result<Option<Memento>> {
        for (crawl, slot) in captures.take(limits::MEMENTOS) {
            if let Some(original) = self.original(&self.files[*crawl], *slot)? {
                return Ok(Some(original));
            }
        }
        Ok(None)
    }

    /// One of the same URL goes before one that only has the same bytes.
    fn with_digest(&self, history: &mut History, digest: &str) -> io::Result<Option<Memento>> {
        if let Some(known) = history.by_digest.get(digest) {
            return Ok(known.clone());
        }
        let mut same_bytes = self.placed(|crawl| crawl.contents.of_digest(&crawl.index, digest))?;
        same_bytes.sort_by_key(|(_, slot)| history.at(slot.time).is_empty());
        let original = self.first_original(same_bytes.iter())?;
        history.by_digest.insert(digest.into(), original.clone());
        Ok(original)
    }

    fn last_until(&self, history: &mut History, time: Time) -> io::Result<Option<Memento>> {
        let mut passed = Vec::new();
        let mut found = None;
        for position in (0..history.count_until(time)).rev().take(limits::MEMENTOS) {
            if let Some(known) = history.last_original.get(&position) {
                found.clone_from(known);
                break;
            }
            passed.push(position);
            let (crawl, slot) = history.captures[position];
            found = self.original(&self.files[crawl], slot)?;
            if found.is_some() {
                break;
            }
        }
        history
            .last_original
            .extend(passed.into_iter().map(|position| (position, found.clone())));
        Ok(found)
    }
}
