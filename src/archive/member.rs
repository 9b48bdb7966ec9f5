//! Where a package's file lies, and how to get the very bytes that were listed.

use std::io::{self, Read};

use flate2::CrcReader;
use flate2::read::DeflateDecoder;
use serde::{Deserialize, Serialize};

use super::container::{Container, Storage, zip_data_start};
use super::source::Source;
use super::store::{FileIdentity, Span};

/// A file that lies in its package, and not on another server.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member {
    pub place: Storage,
    pub size: u64,
    /// Only a file of its own on a disk has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub identity: Option<FileIdentity>,
}

/// The file that carried a package's rule: its container, or else its METS file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    pub source: String,
    pub path: String,
    pub stamp: u64,
}

impl Origin {
    /// Fails if the file is no longer the one that was read.
    pub fn open(&self, source: &Source) -> io::Result<Span> {
        source.store.open(&self.path, self.stamp)
    }
}

impl Member {
    /// A file in a container.
    pub fn packed(place: Storage, size: u64) -> Self {
        Self {
            place,
            size,
            identity: None,
        }
    }

    /// The bytes where they lie, unless they are compressed. `origin` is the opened [`Origin`].
    pub fn in_place(&self, source: &Source, origin: &Span) -> io::Result<Option<Span>> {
        Ok(match &self.place {
            Storage::File { path, stamp } => Some(source.store.open(path, *stamp)?),
            Storage::Tar { offset } => Some(origin.part(*offset, self.size)),
            Storage::Zip {
                header,
                deflated: false,
                ..
            } => Some(origin.part(zip_data_start(origin, *header)?, self.size)),
            Storage::Zip { .. } | Storage::TarGz { .. } => None,
        })
    }

    /// A stream of the bytes. Members of a tar.gz come only through [`unpack_each`].
    pub(super) fn stream(&self, source: &Source, origin: &Span) -> io::Result<Box<dyn Read>> {
        let Storage::Zip {
            header,
            packed,
            deflated,
            crc,
        } = self.place
        else {
            return Ok(Box::new(
                self.in_place(source, origin)?
                    .ok_or(io::ErrorKind::Unsupported)?
                    .reader(),
            ));
        };
        let raw = origin
            .part(zip_data_start(origin, header)?, packed)
            .reader();
        let bytes: Box<dyn Read> = if deflated {
            Box::new(DeflateDecoder::new(raw))
        } else {
            Box::new(raw)
        };
        Ok(Box::new(Checked {
            bytes: CrcReader::new(bytes.take(self.size)),
            crc,
        }))
    }
}

struct Checked<R> {
    bytes: CrcReader<R>,
    crc: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.bytes.read(buffer)? {
            0 if !buffer.is_empty() && self.bytes.crc().sum() != self.crc => Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "its CRC in the ZIP does not match",
            )),
            length => Ok(length),
        }
    }
}

/// Hands each member's bytes to `take` with its index, passing through a tar.gz only once.
pub fn unpack_each(
    source: &Source,
    origin: &Span,
    members: &[&Member],
    take: &mut dyn FnMut(usize, &mut dyn Read) -> io::Result<()>,
) -> io::Result<()> {
    let mut waiting = std::collections::HashMap::new();
    for (index, member) in members.iter().enumerate() {
        match member.place {
            Storage::TarGz { offset } => drop(waiting.insert(offset, index)),
            _ => take(index, &mut member.stream(source, origin)?)?,
        }
    }
    if waiting.is_empty() {
        return Ok(());
    }
    Container::TarGz.scan(origin, &mut |packed| {
        if let (Some(Storage::TarGz { offset }), Some(stream)) = (packed.place, packed.stream)
            && let Some(index) = waiting.remove(&offset)
        {
            take(index, stream)?;
        }
        Ok(!waiting.is_empty())
    })
}
