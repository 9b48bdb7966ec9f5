//! The bounded cache on disk. A file appears under its name only when it is whole, and any may vanish at any time.

use std::collections::{BTreeMap, HashMap};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, Once};

use crate::archive::Span;
use crate::crawl::Scratch;
use crate::limits::MB;
use crate::parallel::lock;
use crate::unavailable::Unavailable;
use crate::workers::Blocking;

/// File systems give out room in blocks.
const BLOCK: u64 = 4096;
/// Another process writes a new word into this file when it has added others.
const NEWS: &str = "news";

#[derive(Default)]
struct Usage {
    /// Each file's size and turn of last use.
    files: HashMap<u128, (u64, u64)>,
    by_turn: BTreeMap<u64, u128>,
    turn: u64,
    /// Includes the room that is promised to files being written.
    bytes: u64,
    /// Up to this turn, files were only found.
    last_found: u64,
    bytes_used_here: u64,
}

impl Usage {
    fn forget(&mut self, key: u128) {
        if let Some((size, turn)) = self.files.remove(&key) {
            self.by_turn.remove(&turn);
            self.bytes -= size;
            self.bytes_used_here -= if turn > self.last_found { size } else { 0 };
        }
    }

    fn touch(&mut self, key: u128, size: u64) {
        self.forget(key);
        let size = size.next_multiple_of(BLOCK);
        (self.turn, self.bytes) = (self.turn + 1, self.bytes + size);
        self.bytes_used_here += size;
        self.files.insert(key, (size, self.turn));
        self.by_turn.insert(self.turn, key);
    }
}

/// Its writer holds a lock on it. An empty one may be so new that it has none yet, and takes no room.
fn is_abandoned(part: &Path) -> bool {
    File::open(part)
        .is_ok_and(|file| file.metadata().is_ok_and(|metadata| metadata.len() > 0) && file.try_lock().is_ok())
}

/// Files by key, of which the least recently used go when the limit is reached.
pub struct Disk {
    folder: PathBuf,
    pub limit: u64,
    usage: Mutex<Usage>,
    counted: Once,
    /// What [`NEWS`] said before the last count.
    news: Mutex<Option<Vec<u8>>>,
}

impl Disk {
    pub fn new(folder: PathBuf, limit: u64) -> Self {
        Self { folder, limit, usage: Mutex::default(), counted: Once::new(), news: Mutex::default() }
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
                found.push((metadata.modified().ok(), key, metadata.len()));
            } else if name.ends_with(".part") && is_abandoned(&entry.path()) {
                let _ = fs::remove_file(entry.path());
            }
        }
        found.sort_unstable();
        let mut usage = lock(&self.usage);
        found.retain(|(_, key, _)| !usage.files.contains_key(key));
        found.into_iter().for_each(|(_, key, size)| usage.touch(key, size));
        (usage.last_found, usage.bytes_used_here) = (usage.turn, 0);
        self.evict(&mut usage);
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

    /// A download that is under way keeps its file open, and goes on.
    fn evict(&self, usage: &mut Usage) {
        while usage.bytes > self.limit
            && let Some((_, &oldest)) = usage.by_turn.first_key_value()
        {
            usage.forget(oldest);
            let _ = fs::remove_file(self.path(oldest));
        }
    }

    pub fn bytes(&self) -> u64 {
        lock(&self.usage).bytes
    }

    pub fn get(&self, _: &Blocking, key: u128) -> Option<Span> {
        self.count_once();
        let span = File::open(self.path(key)).and_then(Span::of_file).ok();
        match &span {
            Some(span) => lock(&self.usage).touch(key, span.size),
            None => lock(&self.usage).forget(key),
        }
        span
    }

    pub fn fits(&self, size: u64) -> bool {
        size.next_multiple_of(BLOCK) <= self.limit
    }

    pub fn failure(&self, source: io::Error) -> Unavailable {
        Unavailable::Cache { folder: self.folder.clone(), source }
    }

    /// Makes room for `more` bytes of a file that will then have `size`.
    fn promise(&self, more: u64, size: u64) -> Result<(), Unavailable> {
        let mut usage = lock(&self.usage);
        usage.bytes += more;
        if self.fits(size) {
            self.evict(&mut usage);
        }
        if usage.bytes > self.limit {
            usage.bytes -= more;
            return Err(Unavailable::CacheFull { megabytes: size.div_ceil(MB) });
        }
        Ok(())
    }

    /// Begins a file whose size is not known yet.
    pub fn draft(&self, _: &Blocking, key: u128) -> Result<Draft<'_>, Unavailable> {
        self.count_once();
        self.count_if_there_is_news();
        let part = self.path(key).with_extension(format!("{}.part", uuid::Uuid::new_v4().simple()));
        let create = || -> io::Result<File> {
            // The cache holds copies of restricted files.
            fs::DirBuilder::new().recursive(true).mode(0o700).create(part.parent().unwrap_or(&self.folder))?;
            let file = File::options().read(true).write(true).create_new(true).open(&part)?;
            file.lock().map(|()| file)
        };
        let file = create().map_err(|error| self.failure(error))?;
        Ok(Draft { disk: self, key, file, part, room: 0, written: 0, failure: None })
    }

    /// Stores the `size` bytes that `fill` writes, unless it fails.
    pub fn put(
        &self,
        blocking: &Blocking,
        key: u128,
        size: u64,
        fill: impl FnOnce(&mut File) -> Result<(), Unavailable>,
    ) -> Result<Span, Unavailable> {
        let mut draft = self.draft(blocking, key)?;
        draft.make_room(size)?;
        fill(&mut draft.file)?;
        draft.finish()
    }
}

/// A file that is being written, and takes room as it grows. Unless it is finished, it is removed.
pub struct Draft<'a> {
    disk: &'a Disk,
    key: u128,
    file: File,
    part: PathBuf,
    /// What has been promised to it.
    room: u64,
    written: u64,
    failure: Option<Unavailable>,
}

impl Draft<'_> {
    fn make_room(&mut self, size: u64) -> Result<(), Unavailable> {
        let more = size.next_multiple_of(BLOCK).saturating_sub(self.room);
        self.disk.promise(more, size).map(|()| self.room += more)
    }

    /// For an error of copying into it: the cache's own failure, or else the archive's.
    pub fn blame(&mut self, error: io::Error) -> Unavailable {
        self.failure.take().unwrap_or_else(|| Unavailable::of_storage(error))
    }

    pub fn finish(mut self) -> Result<Span, Unavailable> {
        let renamed = self.file.sync_data().and_then(|()| fs::rename(&self.part, self.disk.path(self.key)));
        let span = renamed.and_then(|()| self.contents()).map_err(|error| self.disk.failure(error))?;
        let mut usage = lock(&self.disk.usage);
        usage.bytes -= std::mem::take(&mut self.room);
        usage.touch(self.key, span.size);
        Ok(span)
    }
}

impl Write for Draft<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = self.make_room(self.written + bytes.len() as u64);
        match room.and_then(|()| self.file.write_all(bytes).map_err(|error| self.disk.failure(error))) {
            Ok(()) => self.written += bytes.len() as u64,
            Err(failure) => {
                self.failure = Some(failure);
                return Err(io::ErrorKind::StorageFull.into());
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Scratch for Draft<'_> {
    fn contents(&mut self) -> io::Result<Span> {
        self.file.contents()
    }
}

impl Drop for Draft<'_> {
    fn drop(&mut self) {
        lock(&self.disk.usage).bytes -= self.room;
        let _ = fs::remove_file(&self.part);
    }
}
