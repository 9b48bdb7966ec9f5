//! A source on a file system. Symbolic links below its root are never followed.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use bytes::Bytes;

use super::store::{Blob, FileIdentity, FolderEntry, FolderLister, ItemKind, Span, Store, changed};

/// A store on the local file system.
pub struct Folder(pub PathBuf);

/// Bytes of a name that are not UTF-8 are carried as private-use letters from here on.
const RAW_BYTES: u32 = 0x10_ff00;

fn name_to_text(name: &OsStr) -> String {
    let mut text = String::with_capacity(name.len());
    for chunk in name.as_bytes().utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(
            chunk
                .invalid()
                .iter()
                .filter_map(|byte| char::from_u32(RAW_BYTES + u32::from(*byte))),
        );
    }
    text
}

fn text_to_bytes(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for letter in text.chars() {
        match u32::from(letter).checked_sub(RAW_BYTES + 0x80) {
            Some(high) => bytes.push(high as u8 + 0x80),
            None => bytes.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    bytes
}

/// A listed path as a METS file would spell it, if it was saved in a legacy code page.
pub fn readable(path: &str) -> String {
    if path.is_ascii() {
        path.into()
    } else {
        crate::base::text::decode(&text_to_bytes(path), None)
            .text
            .into()
    }
}

/// The change time is included because copying tools preserve the modification time.
fn stamp(metadata: &Metadata) -> u64 {
    let times = [
        metadata.mtime(),
        metadata.mtime_nsec(),
        metadata.ctime(),
        metadata.ctime_nsec(),
    ];
    mix(metadata.len(), &times.map(i64::cast_unsigned))
}

/// A file system gives the inode of a deleted file to a new one, so the size and the times must agree as well.
/// The device is left out, because its number may change with each mount.
fn identity(metadata: &Metadata) -> Option<FileIdentity> {
    // A program that saves room by hard links makes one file of the blank pages of unrelated books.
    if metadata.nlink() > 1 {
        return None;
    }
    let born = metadata.created().unwrap_or(UNIX_EPOCH);
    let born = born.duration_since(UNIX_EPOCH).unwrap_or_default();
    let parts = [
        metadata.ino(),
        metadata.mtime().cast_unsigned(),
        metadata.mtime_nsec().cast_unsigned(),
        born.as_secs(),
        born.subsec_nanos().into(),
    ];
    // The size goes in apart from the inode, so that a difference in one cannot make up for one in the other.
    Some(FileIdentity::from(mix(mix(0, &[metadata.len()]), &parts)))
}

/// Catalogues store the result, so the method is fixed.
fn mix(start: u64, parts: &[u64]) -> u64 {
    parts.iter().fold(start, |sum, part| {
        (sum.rotate_left(23) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

impl Folder {
    fn full(&self, path: &str) -> PathBuf {
        self.0.join(OsString::from_vec(text_to_bytes(path)))
    }

    fn list(&self, folder: &str) -> io::Result<Vec<FolderEntry>> {
        let mut items = Vec::new();
        for entry in fs::read_dir(self.full(folder))? {
            let entry = entry?;
            let path = name_to_text(&entry.file_name());
            let kind = match entry.file_type()? {
                kind if kind.is_dir() => ItemKind::Folder,
                kind if kind.is_symlink() => ItemKind::Link,
                kind if kind.is_file() => ItemKind::File,
                _ => continue,
            };
            match (kind == ItemKind::File)
                .then(|| entry.metadata())
                .transpose()
            {
                Ok(Some(metadata)) => items.push(file_item(path, &metadata)),
                Ok(None) => items.push(FolderEntry {
                    path,
                    kind,
                    size: 0,
                    stamp: 0,
                    identity: None,
                    modified: 0,
                    changed: 0,
                }),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(error),
            }
        }
        Ok(items)
    }
}

fn file_item(path: String, metadata: &Metadata) -> FolderEntry {
    FolderEntry {
        path,
        kind: ItemKind::File,
        size: metadata.len(),
        stamp: stamp(metadata),
        identity: identity(metadata),
        modified: metadata.mtime(),
        changed: metadata.ctime(),
    }
}

impl Store for Folder {
    fn ping(&self) -> io::Result<()> {
        fs::read_dir(&self.0).map(drop)
    }

    fn lister(&self, _: &str) -> io::Result<FolderLister> {
        let root = Self(self.0.clone());
        Ok(Arc::new(move |folder| root.list(folder)))
    }

    fn item(&self, path: &str) -> io::Result<FolderEntry> {
        Ok(file_item(
            super::paths::name(path).into(),
            &fs::metadata(self.full(path))?,
        ))
    }

    fn open(&self, path: &str, expected: u64) -> io::Result<Span> {
        let file = File::open(self.full(path))?;
        let metadata = file.metadata()?;
        if stamp(&metadata) != expected {
            return Err(changed());
        }
        Ok(Span::new(
            LocalFile {
                file,
                watched: Some(metadata.modified()?),
                changed: Some(metadata.ctime()),
            },
            metadata.len(),
        ))
    }
}

struct LocalFile {
    file: File,
    /// Set for the archive's files, which `cp` may overwrite in the middle of a download.
    watched: Option<std::time::SystemTime>,
    changed: Option<i64>,
}

impl Span {
    /// For a file of the gateway's own, which nothing overwrites.
    pub fn of_file(file: File) -> io::Result<Self> {
        let size = file.metadata()?.len();
        Ok(Self::new(
            LocalFile {
                file,
                watched: None,
                changed: None,
            },
            size,
        ))
    }
}

impl Blob for LocalFile {
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes> {
        let mut bytes = vec![0; length];
        self.file.read_exact_at(&mut bytes, offset)?;
        match self.watched {
            Some(modified) if self.file.metadata()?.modified()? != modified => Err(changed()),
            _ => Ok(bytes.into()),
        }
    }

    fn changed(&self) -> Option<i64> {
        self.changed
    }

    fn stride(&self) -> u64 {
        512 * 1024
    }
}
