//! The bounded cache on disk. A file appears under its name only when it is whole, and any may vanish at any time.

mod blocks;
mod usage;

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, Once};

pub use blocks::is_cache_damage;
pub use usage::CacheUse;

use self::blocks::{BLOCK, BlockWriter, room_for};
use self::usage::Usage;
use super::Unavailable;
use crate::archive::Span;
use crate::base::limits::MB;
use crate::base::machine::StateDisk;
use crate::base::parallel::lock;
use crate::crawl::IndexFile;
use crate::workers::Blocking;

/// Another process writes a new word into this file when it has added others.
const NEWS: &str = "news";

/// Its writer holds a lock on it. An empty one may be so new that it has none yet, and takes no room.
fn is_abandoned(part: &Path) -> bool {
    File::open(part).is_ok_and(|file| {
        file.metadata().is_ok_and(|metadata| metadata.len() > 0) && file.try_lock().is_ok()
    })
}

/// Files by key. Some go when the limit is reached, or when the disk has no more to spare.
pub struct DiskCache {
    folder: PathBuf,
    pub limit: u64,
    device: StateDisk,
    usage: Mutex<Usage>,
    /// The room that is promised to the files being written, and how much of that they have yet to fill.
    promised: AtomicU64,
    unwritten: AtomicU64,
    counted: Once,
    /// What [`NEWS`] said before the last count.
    news: Mutex<Option<Vec<u8>>>,
}

impl DiskCache {
    pub fn new(folder: PathBuf, limit: u64, keep_free: Option<u64>) -> Self {
        Self {
            device: StateDisk::new(folder.clone(), keep_free),
            folder,
            limit,
            usage: Mutex::new(Usage::new(limit)),
            promised: 0.into(),
            unwritten: 0.into(),
            counted: Once::new(),
            news: Mutex::default(),
        }
    }

    fn path(&self, key: u128) -> PathBuf {
        self.folder.join(format!("{:02x}/{key:032x}", key >> 120))
    }

    /// Done on first use, so a start is quick.
    fn count_once(&self) {
        self.counted.call_once(|| self.count_if_there_is_news());
    }

    fn count_if_there_is_news(&self) {
        let news = Some(fs::read(self.folder.join(NEWS)).unwrap_or_default());
        if std::mem::replace(&mut *lock(&self.news), news.clone()) != news {
            self.count();
        }
    }

    /// Counts what other processes left, and clears away their unfinished files.
    fn count(&self) {
        let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
        let mut found = Vec::new();
        for entry in entries(&self.folder).flat_map(|folder| entries(&folder.path())) {
            let name = entry.file_name().to_string_lossy().into_owned();
            if let (Ok(key), Ok(metadata)) = (u128::from_str_radix(&name, 16), entry.metadata()) {
                found.push((
                    metadata.modified().ok(),
                    key,
                    metadata.len().next_multiple_of(BLOCK),
                ));
            } else if name.ends_with(".part") && is_abandoned(&entry.path()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        found.sort_unstable();
        lock(&self.usage).add_found(found.into_iter().map(|(_, key, room)| (key, room)));
        self.evict();
    }

    /// Without a folder, nothing has been added.
    pub fn announce(&self) {
        let word = uuid::Uuid::new_v4().to_string();
        self.count_once();
        *lock(&self.news) = Some(word.clone().into());
        let _ = fs::write(self.folder.join(NEWS), word);
    }

    /// Of the files that have been read or written since the last count.
    pub fn bytes_used_here(&self) -> u64 {
        lock(&self.usage).bytes_used_here
    }

    /// Removes files until all that is promised fits, and returns whether it does.
    /// A download that is under way keeps its file open, and goes on.
    fn evict(&self) -> bool {
        let mut shortage = self.device.shortage(self.unwritten.load(Ordering::Relaxed));
        loop {
            let mut usage = lock(&self.usage);
            if shortage == 0 && usage.bytes + self.promised.load(Ordering::Relaxed) <= self.limit {
                return true;
            }
            let Some((key, room)) = usage.evict() else {
                return false;
            };
            drop(usage);
            let _ = fs::remove_file(self.path(key));
            shortage = shortage.saturating_sub(room);
        }
    }

    /// Gives room back if something else has filled the disk.
    pub fn keep_disk_free(&self, _: &Blocking) -> bool {
        if self.device.shortage(0) == 0 {
            return true;
        }
        self.count_once();
        self.evict()
    }

    pub fn bytes(&self) -> u64 {
        lock(&self.usage).bytes + self.promised.load(Ordering::Relaxed)
    }

    /// A file that turns out to be damaged is removed, here or by the read that finds the damage.
    pub fn get(&self, _: &Blocking, key: u128, usage: CacheUse) -> Option<Span> {
        self.count_once();
        match blocks::open(key, &self.path(key)) {
            Ok(span) => {
                lock(&self.usage).note_use(key, room_for(span.size), usage);
                Some(span)
            }
            Err(error) => {
                if error.kind() == io::ErrorKind::NotFound || is_cache_damage(&error) {
                    lock(&self.usage).forget(key);
                }
                None
            }
        }
    }

    /// A file whose size is known, without a descriptor. Reading it fails as damage if it has gone meanwhile.
    pub fn get_unopened(
        &self,
        _: &Blocking,
        key: u128,
        size: u64,
        usage: CacheUse,
    ) -> Option<Span> {
        let is_known = lock(&self.usage).note_use_of_known(key, usage);
        if is_known {
            Some(self.unopened(key, size))
        } else {
            None
        }
    }

    pub fn unopened(&self, key: u128, size: u64) -> Span {
        blocks::unopened(key, self.path(key), size)
    }

    pub fn contains(&self, _: &Blocking, key: u128) -> bool {
        self.path(key).exists()
    }

    /// For what was answered from memory. It touches no file.
    pub fn note_repeated_use(&self, key: u128) {
        lock(&self.usage).note_use_of_known(key, CacheUse::Repeated);
    }

    /// Whether there would be room if all other files went.
    pub fn fits(&self, size: u64) -> bool {
        self.fits_beside(size, 0)
    }

    /// Whether there is room without taking that of files which readers have come back for.
    pub fn has_spare_room(&self, size: u64) -> bool {
        let protected = lock(&self.usage).bytes_protected;
        self.fits_beside(size, protected)
    }

    fn fits_beside(&self, size: u64, staying: u64) -> bool {
        let evictable = lock(&self.usage).bytes.saturating_sub(staying);
        room_for(size) + staying <= self.limit && self.device.shortage(room_for(size)) <= evictable
    }

    pub fn failure(&self, source: io::Error) -> Unavailable {
        Unavailable::Cache {
            folder: self.folder.clone(),
            source,
        }
    }

    /// Makes room for `more` bytes of a file that will then have `size`.
    fn promise(&self, more: u64, size: u64) -> Result<(), Unavailable> {
        let evictable = lock(&self.usage).bytes;
        let megabytes = size.div_ceil(MB);
        if room_for(size) > self.limit {
            return Err(Unavailable::CacheFull { megabytes });
        }
        if self.device.shortage(more) > evictable {
            return Err(Unavailable::DiskFull { megabytes });
        }
        self.promised.fetch_add(more, Ordering::Relaxed);
        self.unwritten.fetch_add(more, Ordering::Relaxed);
        if self.evict() {
            return Ok(());
        }
        self.promised.fetch_sub(more, Ordering::Relaxed);
        self.unwritten.fetch_sub(more, Ordering::Relaxed);
        Err(Unavailable::CacheFull { megabytes })
    }

    /// Begins a file whose size is not known yet.
    pub fn draft(&self, _: &Blocking, key: u128) -> Result<Draft<'_>, Unavailable> {
        self.count_once();
        self.count_if_there_is_news();
        let part = self
            .path(key)
            .with_extension(format!("{}.part", uuid::Uuid::new_v4().simple()));
        let create = || -> io::Result<File> {
            // The cache holds copies of restricted files.
            fs::DirBuilder::new()
                .recursive(true)
                .mode(0o700)
                .create(part.parent().unwrap_or(&self.folder))?;
            let file = File::options()
                .read(true)
                .write(true)
                .create_new(true)
                .open(&part)?;
            file.lock().map(|()| file)
        };
        let file = create().map_err(|error| self.failure(error))?;
        Ok(Draft {
            disk: self,
            key,
            writer: BlockWriter::new(key, part, file),
            room: 0,
            unwritten: 0,
            failure: None,
        })
    }

    /// Stores the `size` bytes that `fill` writes, unless it fails.
    pub fn put(
        &self,
        blocking: &Blocking,
        key: u128,
        size: u64,
        fill: impl FnOnce(&mut Draft) -> Result<(), Unavailable>,
    ) -> Result<Span, Unavailable> {
        let mut draft = self.draft(blocking, key)?;
        draft.make_room(size)?;
        fill(&mut draft)?;
        draft.finish()
    }
}

/// A file that is being written, and takes room as it grows. Unless it is finished, it is removed.
pub struct Draft<'a> {
    disk: &'a DiskCache,
    key: u128,
    writer: BlockWriter,
    /// What has been promised to it, and how much of that it has yet to fill.
    room: u64,
    unwritten: u64,
    failure: Option<Unavailable>,
}

impl Draft<'_> {
    pub fn size(&self) -> u64 {
        self.writer.size()
    }

    fn make_room(&mut self, size: u64) -> Result<(), Unavailable> {
        let more = room_for(size).saturating_sub(self.room);
        if more > 0 {
            self.disk.promise(more, size)?;
            self.room += more;
            self.unwritten += more;
        }
        Ok(())
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), Unavailable> {
        self.make_room(self.size() + bytes.len() as u64)?;
        self.writer
            .append(bytes)
            .map_err(|error| self.disk.failure(error))?;
        let unwritten = self.room - self.writer.bytes_on_disk();
        self.disk
            .unwritten
            .fetch_sub(self.unwritten - unwritten, Ordering::Relaxed);
        self.unwritten = unwritten;
        Ok(())
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// For an error of copying into it: the cache's own failure, or else the archive's.
    pub fn blame(&mut self, error: io::Error) -> Unavailable {
        self.failure
            .take()
            .unwrap_or_else(|| Unavailable::of_storage(error))
    }

    pub fn finish(mut self) -> Result<Span, Unavailable> {
        let span = self
            .writer
            .finish(&self.disk.path(self.key))
            .map_err(|error| self.disk.failure(error))?;
        let mut usage = lock(&self.disk.usage);
        self.disk
            .promised
            .fetch_sub(std::mem::take(&mut self.room), Ordering::Relaxed);
        usage.note_use(self.key, room_for(span.size), CacheUse::Passing);
        Ok(span)
    }
}

impl Write for Draft<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.append(bytes) {
            Ok(()) => Ok(bytes.len()),
            Err(failure) => {
                self.failure = Some(failure);
                Err(io::ErrorKind::StorageFull.into())
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl IndexFile for Draft<'_> {
    fn contents(&mut self) -> io::Result<Span> {
        self.writer.so_far()
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        self.disk.promised.fetch_sub(self.room, Ordering::Relaxed);
        self.disk
            .unwritten
            .fetch_sub(self.unwritten, Ordering::Relaxed);
        let _ = fs::remove_file(&self.writer.path);
    }
}
