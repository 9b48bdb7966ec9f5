//! Files and what is made from them: page images, IIIF tiles, title cards and full text.

mod card;
mod disk;
mod files;
mod fulltext;
mod images;
mod pyramid;
pub mod request;

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use bytes::Bytes;

pub use card::Card;

use self::disk::Disk;
use crate::access::OpenFile;
use crate::archive::{self, Origin, Source, Span};
use crate::config::Config;
use crate::effort::{Effort, Trouble};
use crate::finding::Finding;
use crate::hash;
use crate::limits::MB;
use crate::memory::{Key, Memory};
use crate::parallel::lock;
use crate::work::File;

/// The memory that all decodes together may take. A larger one runs alone.
const DECODE_MEMORY: u64 = 1024 * MB;

/// What is under way, so that it is not begun twice and does not take too much memory.
#[derive(Default)]
struct Busy {
    keys: HashSet<u128>,
    memory: u64,
}

pub struct Media {
    sources: Vec<Source>,
    disk: Disk,
    memory: Memory,
    busy: Mutex<Busy>,
    freed: Condvar,
    pub decodes: AtomicU64,
    pub unpacks: AtomicU64,
}

struct Claim<'a> {
    media: &'a Media,
    key: Option<u128>,
    memory: u64,
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let mut busy = lock(&self.media.busy);
        busy.keys.retain(|key| Some(*key) != self.key);
        busy.memory -= self.memory;
        self.media.freed.notify_all();
    }
}

/// Names one version of one file. It changes with the file, and with the METS or container that carries the rule.
fn key_of(origin: &Origin, file: &File) -> u128 {
    let stamp = match file.member.as_ref().map(|member| &member.place) {
        Some(archive::Place::File { stamp, .. }) => *stamp,
        _ => 0,
    };
    hash::name(&[
        origin.source.as_bytes(),
        origin.path.as_bytes(),
        &origin.stamp.to_le_bytes(),
        file.path.as_bytes(),
        &stamp.to_le_bytes(),
    ])
}

pub fn version_of(file: &OpenFile) -> u128 {
    key_of(file.origin(), file)
}

/// Names something made from a file or a text.
fn derived(from: u128, recipe: &str) -> u128 {
    hash::name(&[&from.to_le_bytes(), env!("CARGO_PKG_VERSION").as_bytes(), recipe.as_bytes()])
}

fn storage(error: io::Error) -> Trouble {
    if archive::is_changed(&error) { Trouble::PackageChanged } else { Trouble::Storage(error.to_string()) }
}

impl Media {
    pub fn new(config: &Config, memory: Memory) -> Self {
        let disk = Disk::new(config.state_dir.join("cache"), config.disk_cache);
        Self {
            sources: config.sources.clone(),
            disk,
            memory,
            busy: Mutex::default(),
            freed: Condvar::new(),
            decodes: 0.into(),
            unpacks: 0.into(),
        }
    }

    pub fn disk_bytes(&self) -> u64 {
        self.disk.bytes()
    }

    /// Waits until nobody else has the key and the memory is free.
    fn claim(&self, key: Option<u128>, memory: u64) -> Claim<'_> {
        let memory = memory.min(DECODE_MEMORY);
        let is_taken =
            |busy: &mut Busy| key.is_some_and(|key| busy.keys.contains(&key)) || busy.memory + memory > DECODE_MEMORY;
        let mut busy = self.freed.wait_while(lock(&self.busy), is_taken).unwrap_or_else(PoisonError::into_inner);
        busy.keys.extend(key);
        busy.memory += memory;
        Claim { media: self, key, memory }
    }

    /// Opens the file that carried the rule, which proves that the package is still the one that was read.
    fn verify(&self, origin: &Origin, effort: &Effort) -> Result<(&Source, Span), Trouble> {
        effort.blocking()?;
        let source = self.sources.iter().find(|source| source.name == origin.source);
        let source = source.ok_or_else(|| Trouble::Storage(format!("{} is not in archive.sources", origin.source)))?;
        Ok((source, origin.open(source).map_err(storage)?))
    }

    /// Remembers that work on this key failed, so that asking again is cheap.
    fn note_damage(&self, key: u128, finding: Finding, effort: &Effort) {
        self.memory.keep(Key::Damage(key), (), 0);
        effort.findings.borrow_mut().push(finding);
    }

    fn is_damaged(&self, key: u128) -> bool {
        self.memory.get::<()>(Key::Damage(key)).is_some()
    }

    /// An image from memory, from disk, or from `make`. `origin` is checked before anything but memory is used.
    fn cached(
        &self,
        key: u128,
        origin: Option<&Origin>,
        effort: &Effort,
        make: impl FnOnce() -> Result<Vec<u8>, Trouble>,
    ) -> Result<Bytes, Trouble> {
        if let Some(bytes) = self.memory.get::<Bytes>(Key::Image(key)) {
            return Ok(Bytes::clone(&bytes));
        }
        effort.blocking()?;
        origin.map(|origin| self.verify(origin, effort)).transpose()?;
        let bytes = match self.disk.get(key).and_then(|span| span.bytes().ok()) {
            Some(bytes) => bytes,
            None => {
                let bytes = make()?.into_boxed_slice();
                if self.disk.fits(bytes.len() as u64) {
                    self.disk.put(key, bytes.len() as u64, |file| {
                        file.write_all(&bytes).map_err(|error| self.disk.failure(error))
                    })?;
                }
                bytes.into()
            }
        };
        self.memory.keep(Key::Image(key), bytes.clone(), bytes.len());
        Ok(bytes)
    }

    fn count(counter: &AtomicU64) {
        counter.fetch_add(1, Ordering::Relaxed);
    }
}
