//! The form of a cache file. It is a row of blocks, each with a checksum, so that any read finds damage to what it reads.
//!
//! A checksum also covers the file's key and the block's number, and the last block is always a short one. So neither a
//! file that was cut at the end of a block nor one that was swapped for another passes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};

use bytes::Bytes;

use crate::archive::{Blob, Span};

/// File systems give out room in blocks of this size too.
pub const BLOCK: u64 = 4096;
const CHECKSUM: u64 = 4;
const PAYLOAD: u64 = BLOCK - CHECKSUM;
const STRIDE: u64 = 512 * 1024;

#[derive(Debug, thiserror::Error)]
#[error("a file in the disk cache was damaged or has gone, and is made again")]
struct Damage;

/// Its kind is none that would be blamed on the archive.
fn damage() -> io::Error {
    io::Error::other(Damage)
}

/// Whether the error comes from a cache file. That has been removed, so another try makes it again.
pub fn is_cache_damage(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|cause| cause.is::<Damage>())
}

/// The room that a file with so many bytes takes. Its last block is never full, and may have no bytes.
pub fn room_for(size: u64) -> u64 {
    (size / PAYLOAD + 1) * BLOCK
}

fn checksum(key: u128, number: u64, payload: &[u8]) -> [u8; CHECKSUM as usize] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&key.to_le_bytes());
    hasher.update(&number.to_le_bytes());
    hasher.update(payload);
    hasher.finalize().to_le_bytes()
}

/// The whole blocks of a file, or all of it.
struct Blocks {
    key: u128,
    path: PathBuf,
    file: File,
    /// As it lies on the disk.
    length: u64,
}

impl Blocks {
    fn open(key: u128, path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        Ok(Self {
            key,
            path: path.into(),
            file,
            length,
        })
    }

    /// The payload of the blocks from `first` to `last`.
    fn payload(&self, first: u64, last: u64) -> Option<Vec<u8>> {
        let start = first * BLOCK;
        let end = ((last + 1) * BLOCK).min(self.length);
        let mut bytes = vec![0; end.checked_sub(start)? as usize];
        self.file.read_exact_at(&mut bytes, start).ok()?;
        let mut kept = 0;
        for number in first..=last {
            let from = ((number - first) * BLOCK) as usize;
            let block = bytes.get(from..bytes.len().min(from + BLOCK as usize))?;
            let (payload, stated) = block.split_last_chunk()?;
            if checksum(self.key, number, payload) != *stated {
                return None;
            }
            let length = payload.len();
            bytes.copy_within(from..from + length, kept);
            kept += length;
        }
        bytes.truncate(kept);
        Some(bytes)
    }

    /// Removes the file, unless a new one has taken its name.
    fn discard(&self) -> io::Error {
        let inode =
            |metadata: io::Result<fs::Metadata>| metadata.ok().map(|metadata| metadata.ino());
        if inode(fs::metadata(&self.path)) == inode(self.file.metadata())
            && fs::remove_file(&self.path).is_ok()
        {
            tracing::warn!(
                "{} was damaged, and is made again when it is needed",
                self.path.display()
            );
        }
        damage()
    }

    /// How many bytes the file holds, if it ends as a whole file does.
    fn size(&self) -> io::Result<u64> {
        let last = self.length / BLOCK;
        match self.payload(last, last) {
            Some(rest) => Ok(last * PAYLOAD + rest.len() as u64),
            None => Err(self.discard()),
        }
    }
}

impl Blob for Blocks {
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes> {
        let last = (offset + length as u64).saturating_sub(1).max(offset) / PAYLOAD;
        let start = (offset % PAYLOAD) as usize;
        match self.payload(offset / PAYLOAD, last) {
            Some(payload) if payload.len() >= start + length => {
                Ok(Bytes::from(payload).slice(start..start + length))
            }
            _ => Err(self.discard()),
        }
    }

    fn stride(&self) -> u64 {
        STRIDE
    }
}

/// The bytes of a cache file. They can be read for as long as the span lives, even if the file is evicted.
pub fn open(key: u128, path: &Path) -> io::Result<Span> {
    let blocks = Blocks::open(key, path)?;
    let size = blocks.size()?;
    Ok(Span::new(blocks, size))
}

/// A cache file that holds no descriptor between two reads.
struct Unopened {
    key: u128,
    path: PathBuf,
}

impl Blob for Unopened {
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes> {
        match Blocks::open(self.key, &self.path) {
            Ok(blocks) => blocks.read(offset, length),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(damage()),
            Err(error) => Err(io::Error::other(error)),
        }
    }

    fn stride(&self) -> u64 {
        STRIDE
    }
}

pub fn unopened(key: u128, path: PathBuf, size: u64) -> Span {
    Span::new(Unopened { key, path }, size)
}

/// What has been written of a file so far.
struct Unfinished {
    whole_blocks: Blocks,
    rest: Vec<u8>,
}

impl Blob for Unfinished {
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes> {
        let in_blocks = self.whole_blocks.length / BLOCK * PAYLOAD;
        let end = offset + length as u64;
        let mut bytes = Vec::with_capacity(length);
        if offset < in_blocks {
            bytes.extend_from_slice(
                &self
                    .whole_blocks
                    .read(offset, (end.min(in_blocks) - offset) as usize)?,
            );
        }
        let in_rest =
            offset.saturating_sub(in_blocks) as usize..end.saturating_sub(in_blocks) as usize;
        bytes.extend_from_slice(&self.rest[in_rest]);
        Ok(bytes.into())
    }

    fn stride(&self) -> u64 {
        STRIDE
    }
}

/// Writes a cache file.
pub struct BlockWriter {
    key: u128,
    pub path: PathBuf,
    file: File,
    whole_blocks: u64,
    /// The payload of the block that is not full yet.
    rest: Vec<u8>,
}

impl BlockWriter {
    pub fn new(key: u128, path: PathBuf, file: File) -> Self {
        Self {
            key,
            path,
            file,
            whole_blocks: 0,
            rest: Vec::new(),
        }
    }

    pub fn size(&self) -> u64 {
        self.whole_blocks * PAYLOAD + self.rest.len() as u64
    }

    pub fn bytes_on_disk(&self) -> u64 {
        self.whole_blocks * BLOCK
    }

    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        for piece in bytes.chunks(STRIDE as usize) {
            self.rest.extend_from_slice(piece);
            let mut blocks = Vec::with_capacity(room_for(self.rest.len() as u64) as usize);
            for payload in self.rest.chunks_exact(PAYLOAD as usize) {
                blocks.extend_from_slice(payload);
                blocks.extend(checksum(self.key, self.whole_blocks, payload));
                self.whole_blocks += 1;
            }
            self.rest
                .drain(..blocks.len() / BLOCK as usize * PAYLOAD as usize);
            self.file.write_all(&blocks)?;
        }
        Ok(())
    }

    pub fn so_far(&self) -> io::Result<Span> {
        let file = self.file.try_clone()?;
        let whole_blocks = Blocks {
            key: self.key,
            path: self.path.clone(),
            file,
            length: self.bytes_on_disk(),
        };
        Ok(Span::new(
            Unfinished {
                whole_blocks,
                rest: self.rest.clone(),
            },
            self.size(),
        ))
    }

    /// Ends the file and gives it its name. It is not synced, since its checksums show what a power cut leaves.
    pub fn finish(&mut self, path: &Path) -> io::Result<Span> {
        let last = [
            &self.rest[..],
            &checksum(self.key, self.whole_blocks, &self.rest),
        ]
        .concat();
        self.file.write_all(&last)?;
        fs::rename(&self.path, path)?;
        let length = self.bytes_on_disk() + last.len() as u64;
        let blocks = Blocks {
            key: self.key,
            path: path.into(),
            file: self.file.try_clone()?,
            length,
        };
        Ok(Span::new(blocks, self.size()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(folder: &Path, bytes: &[u8]) -> PathBuf {
        let part = folder.join("part");
        let file = File::options()
            .read(true)
            .write(true)
            .create_new(true)
            .open(&part)
            .unwrap();
        let mut writer = BlockWriter::new(7, part, file);
        for piece in bytes.chunks(1000) {
            writer.append(piece).unwrap();
        }
        assert_eq!(writer.so_far().unwrap().bytes().unwrap(), bytes);
        writer.finish(&folder.join("file")).unwrap();
        folder.join("file")
    }

    #[test]
    fn any_range_of_a_file_of_any_size_reads_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        let folder = tempfile::tempdir().unwrap();
        for size in [
            0,
            1,
            PAYLOAD - 1,
            PAYLOAD,
            PAYLOAD + 1,
            BLOCK,
            3 * PAYLOAD,
            20_000,
        ] {
            let bytes: Vec<u8> = (0..size).map(|_| rng.u8(..)).collect();
            let path = written(folder.path(), &bytes);
            assert_eq!(
                fs::metadata(&path).unwrap().len().next_multiple_of(BLOCK),
                room_for(size)
            );
            let span = open(7, &path).unwrap();
            for _ in 0..50 {
                let start = rng.u64(..=size);
                let end = rng.u64(start..=size);
                assert_eq!(
                    span.part(start, end - start).bytes().unwrap(),
                    bytes[start as usize..end as usize]
                );
            }
        }
    }

    #[test]
    fn a_damaged_file_is_noticed_and_removed() {
        let folder = tempfile::tempdir().unwrap();
        let damages: [fn(&mut Vec<u8>); 6] = [
            |bytes| bytes.clear(),
            |bytes| bytes.truncate(2 * BLOCK as usize),
            |bytes| bytes.truncate(5000),
            |bytes| bytes[4096..8192].fill(0),
            |bytes| bytes[9000] ^= 1,
            |bytes| bytes.copy_within(..4096, 4096),
        ];
        for damage in damages {
            let path = written(folder.path(), &[1; 20_000]);
            let mut bytes = fs::read(&path).unwrap();
            damage(&mut bytes);
            fs::write(&path, bytes).unwrap();
            assert!(is_cache_damage(
                &open(7, &path).and_then(|span| span.bytes()).unwrap_err()
            ));
            assert!(!path.exists());
        }
        assert!(open(8, &written(folder.path(), b"of another key")).is_err());
    }
}
