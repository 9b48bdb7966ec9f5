//! The one interface to folders and object storage.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::sync::Arc;

use bytes::{Buf, Bytes};

use super::paths;
use crate::base::digest::digest_type;
use crate::base::limits;

/// What a name in a folder stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ItemKind {
    File,
    Folder,
    Link,
}

digest_type! {
    /// By this a file on a disk is known again after it has been moved, renamed or given other permissions.
    pub struct FileIdentity;
}

/// A file, folder or link, as a listing gives it.
#[derive(Clone, Debug)]
pub struct FolderEntry {
    pub path: String,
    pub kind: ItemKind,
    pub size: u64,
    /// Changes whenever the file may have.
    pub stamp: u64,
    /// An object in a bucket has none, since moving it there makes a copy.
    pub identity: Option<FileIdentity>,
    pub modified: i64,
    /// By the storage's own clock. Unlike `modified`, copying does not preserve it.
    pub changed: i64,
}

/// Gives the items in one folder, each by its bare name.
pub type FolderLister = Arc<dyn Fn(&str) -> io::Result<Vec<FolderEntry>> + Send + Sync>;

/// A place that holds files: a folder or a bucket.
pub trait Store: Send + Sync {
    /// Returns once the storage has given any answer, or has failed to.
    fn ping(&self) -> io::Result<()>;
    /// Prepares to walk `folder` and all below it.
    fn lister(&self, folder: &str) -> io::Result<FolderLister>;
    /// The names that listings have passed over since the last call, because they cannot be paths.
    fn take_misnamed(&self) -> Vec<String> {
        Vec::new()
    }
    /// One file, by its bare name. On a file system it may be a folder, whose stamp changes with the names in it.
    fn item(&self, path: &str) -> io::Result<FolderEntry>;
    /// Opens a file, provided that it still has this stamp.
    fn open(&self, path: &str, stamp: u64) -> io::Result<Span>;
}

/// Every file and link below `folder`, by its path from there, sorted. `top` is the folder's own listing.
pub fn files_below(
    list: &dyn Fn(&str) -> io::Result<Vec<FolderEntry>>,
    folder: &str,
    top: Vec<FolderEntry>,
) -> io::Result<Vec<FolderEntry>> {
    let mut files = Vec::new();
    let mut waiting = top;
    while let Some(item) = waiting.pop() {
        if item.kind != ItemKind::Folder {
            files.push(item);
        } else if paths::depth(&item.path) >= limits::FOLDER_DEPTH {
            return Err(too_large(format!(
                "folders are nested more than {} deep",
                limits::FOLDER_DEPTH
            )));
        } else {
            let inside = list(&paths::join(folder, &item.path))?;
            waiting.extend(inside.into_iter().map(|inner| FolderEntry {
                path: paths::join(&item.path, &inner.path),
                ..inner
            }));
        }
    }
    files.sort_unstable_by(|a, b| a.path.cmp(&b.path));
    Ok(files)
}

pub fn too_large(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, cause)
}

pub fn changed() -> io::Error {
    io::Error::new(
        io::ErrorKind::StaleNetworkFileHandle,
        "the file has changed since it was listed",
    )
}

/// Whether the error means that the archive no longer holds what was read from it.
pub fn is_changed(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        io::ErrorKind::StaleNetworkFileHandle
            | io::ErrorKind::NotFound
            | io::ErrorKind::NotADirectory
    )
}

pub fn offline() -> io::Error {
    io::Error::new(
        io::ErrorKind::ResourceBusy,
        "it lies in a cold storage class, and must be restored before it can be read",
    )
}

/// Whether the error means that a file is there, but on tape or the like.
pub fn is_offline(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::ResourceBusy
}

/// Whether a read failed for what the bytes are, and not for the storage that they lie on.
pub fn is_damage(error: &io::Error) -> bool {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof)
}

/// An open file or object.
pub trait Blob: Send + Sync {
    /// Exactly `length` bytes, or an error.
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes>;
    /// The size of read that amortises the cost of asking.
    fn stride(&self) -> u64;
    /// By the storage's own clock, for a file of the archive.
    fn changed(&self) -> Option<i64> {
        None
    }
}

impl Blob for Bytes {
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes> {
        Ok(self.slice(offset as usize..offset as usize + length))
    }

    fn stride(&self) -> u64 {
        limits::MB
    }
}

/// A run of bytes that can be read in any order.
#[derive(Clone)]
pub struct Span {
    blob: Arc<dyn Blob>,
    start: u64,
    pub size: u64,
}

impl Span {
    pub fn new(blob: impl Blob + 'static, size: u64) -> Self {
        Self {
            blob: Arc::new(blob),
            start: 0,
            size,
        }
    }

    pub fn of_bytes(bytes: Bytes) -> Self {
        let size = bytes.len() as u64;
        Self::new(bytes, size)
    }

    /// The part that lies within this span.
    pub fn part(&self, offset: u64, size: u64) -> Self {
        let offset = offset.min(self.size);
        Self {
            blob: self.blob.clone(),
            start: self.start + offset,
            size: size.min(self.size - offset),
        }
    }

    pub fn changed(&self) -> Option<i64> {
        self.blob.changed()
    }

    pub fn bytes(&self) -> io::Result<Bytes> {
        if self.size == 0 {
            Ok(Bytes::new())
        } else {
            self.blob.read(self.start, self.size as usize)
        }
    }

    /// The size of read that amortises the cost of asking.
    pub fn stride(&self) -> u64 {
        self.blob.stride()
    }

    pub fn reader(&self) -> SpanReader {
        SpanReader {
            span: self.clone(),
            position: 0,
            ahead: Bytes::new(),
            step: 0,
        }
    }
}

impl crate::picture::ImageSource for Span {
    fn size(&self) -> u64 {
        self.size
    }

    fn read(&self, range: std::ops::Range<u64>) -> io::Result<Bytes> {
        self.part(range.start, range.end - range.start).bytes()
    }

    fn stride(&self) -> u64 {
        self.blob.stride()
    }
}

/// Reads ahead further the longer it goes straight on, so headers are cheap and so are whole files.
pub struct SpanReader {
    span: Span,
    position: u64,
    ahead: Bytes,
    step: u64,
}

impl SpanReader {
    pub fn position(&self) -> u64 {
        self.position
    }
}

impl BufRead for SpanReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.ahead.is_empty() {
            let stride = self.span.blob.stride();
            self.step = (self.step * 4).clamp(stride / 128, stride);
            self.ahead = self.span.part(self.position, self.step).bytes()?;
        }
        Ok(&self.ahead)
    }

    fn consume(&mut self, length: usize) {
        self.ahead.advance(length);
        self.position += length as u64;
    }
}

impl Read for SpanReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

impl Seek for SpanReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.span.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        let target = target.ok_or(io::ErrorKind::InvalidInput)?;
        match target
            .checked_sub(self.position)
            .filter(|skip| *skip <= self.ahead.len() as u64)
        {
            Some(skip) => self.ahead.advance(skip as usize),
            None => (self.ahead, self.step) = (Bytes::new(), 0),
        }
        self.position = target;
        Ok(target)
    }
}
