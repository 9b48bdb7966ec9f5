//! A package's file as bytes that can be read in ranges: in place if possible, else from an unpacked copy.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use bytes::Bytes;

use super::Unavailable;
use super::cache::CacheUse;
use super::keys::{derived, version_of};
use super::media::{Delivery, Media};
use super::sources::ServedSource;
use crate::access::OpenFile;
use crate::archive::{Member, Span, Storage, fixity, unpack_each};
use crate::base::clock::Time;
use crate::base::finding;
use crate::base::limits::MB;
use crate::work::File;
use crate::workers::{self, Blocking, Turn, Unpack};

/// Up to this size a container's member is unpacked, and so verified, even if it could be read in place.
const SMALL: u64 = 64 * MB;
/// The same on object storage, where the first byte would wait for the whole download.
const SMALL_IF_REMOTE: u64 = 4 * MB;

/// So much of a copy in the cache is checked before a download of it begins.
pub(super) const CHECKED_BEFOREHAND: u64 = 4 * MB;

/// Bytes that are to be sent.
#[derive(Clone)]
pub struct Download {
    pub bytes: Span,
    /// Its threads read them. A file of the gateway's own has none.
    pub(super) source: Option<Arc<ServedSource>>,
}

impl Download {
    pub fn of_own_file(bytes: Span) -> Self {
        Self {
            bytes,
            source: None,
        }
    }

    /// Whether each read is a request over the network.
    pub fn is_remote(&self) -> bool {
        self.source
            .as_ref()
            .is_some_and(|served| served.source.is_remote())
    }

    pub fn part(&self, start: u64, length: u64) -> Self {
        Self {
            bytes: self.bytes.part(start, length),
            source: self.source.clone(),
        }
    }

    /// All of it, so this is for a part.
    pub async fn read(self) -> Result<Bytes, Unavailable> {
        let read = move |_: &Blocking| self.bytes.bytes().map_err(Unavailable::of_storage);
        match self.source {
            Some(source) => source.run(read).await?,
            None => workers::run(read).await,
        }
    }
}

fn member_of(file: &File) -> Result<&Member, Unavailable> {
    if file.is_disputed {
        return Err(Unavailable::Damaged);
    }
    file.member.as_ref().ok_or(Unavailable::Damaged)
}

fn offset_in_stream(file: &File) -> Option<u64> {
    if let Storage::TarGz { offset } = file.member.as_ref()?.place {
        Some(offset)
    } else {
        None
    }
}

/// Small members of a tar.gz are unpacked together.
fn shares_a_pass(file: &File) -> bool {
    offset_in_stream(file).is_some() && file.size().is_some_and(|size| size <= SMALL)
}

/// A file that needs no more unpacking, so that it can be read on a turn in any lane.
pub(super) struct Readable {
    pub file: OpenFile,
    /// A file in a folder is opened only when it is read, so that a long queue holds no descriptors.
    opened: Option<Span>,
}

impl Readable {
    pub fn open(&self, media: &Media, blocking: &Blocking) -> Result<Span, Unavailable> {
        match &self.opened {
            Some(span) => Ok(span.clone()),
            None => media
                .at_hand(blocking, &self.file, CacheUse::Passing)?
                .ok_or(Unavailable::PackageChanged),
        }
    }
}

impl Media {
    /// The bytes, unless they must be unpacked first.
    pub(super) fn at_hand(
        &self,
        blocking: &Blocking,
        file: &OpenFile,
        usage: CacheUse,
    ) -> Result<Option<Span>, Unavailable> {
        let member = member_of(file)?;
        let (source, container) = self.verify(blocking, file.origin())?;
        let is_small = member.size
            <= if source.is_remote() {
                SMALL_IF_REMOTE
            } else {
                SMALL
            };
        let is_to_be_verified = !matches!(member.place, Storage::File { .. })
            && is_small
            && self.disk.fits(member.size);
        if !is_to_be_verified
            && let Some(span) = member
                .in_place(source, &container)
                .map_err(Unavailable::of_storage)?
        {
            return Ok(Some(span));
        }
        self.unpacked(blocking, file, usage)
    }

    fn last_change(
        &self,
        blocking: &Blocking,
        file: &OpenFile,
    ) -> Result<Option<Time>, Unavailable> {
        let (source, container) = self.verify(blocking, file.origin())?;
        let in_place = member_of(file)?
            .in_place(source, &container)
            .map_err(Unavailable::of_storage)?;
        if self.is_damaged(version_of(file)) {
            return Err(Unavailable::Damaged);
        }
        Ok(in_place.unwrap_or(container).changed())
    }

    fn unpacked(
        &self,
        blocking: &Blocking,
        file: &OpenFile,
        usage: CacheUse,
    ) -> Result<Option<Span>, Unavailable> {
        let key = version_of(file);
        if self.is_damaged(key) {
            return Err(Unavailable::Damaged);
        }
        Ok(self
            .disk
            .get(blocking, key, usage)
            .filter(|span| Some(span.size) == file.size()))
    }

    /// The members right after this one, up to as many bytes as had to be skipped to reach it.
    /// So reading a book page by page passes through its container only a few times.
    fn following(&self, blocking: &Blocking, file: &OpenFile) -> Vec<OpenFile> {
        let start = offset_in_stream(file).unwrap_or(0);
        let reach = start + start.max(8 * MB).min(self.disk.limit / 4);
        let is_near = |other: &OpenFile| {
            offset_in_stream(other)
                .zip(other.size())
                .is_some_and(|(offset, size)| {
                    offset > start && offset + size <= reach && size <= SMALL
                })
        };
        let is_wanted = |other: &OpenFile| !self.disk.contains(blocking, version_of(other));
        file.open_neighbours()
            .filter(is_near)
            .filter(is_wanted)
            .collect()
    }
}

impl Delivery {
    /// Whether the file could be served, without unpacking it. Returns when it or its container last changed.
    pub async fn check(&self, file: &OpenFile) -> Result<Option<Time>, Unavailable> {
        // A dispute does not change the version, so it cannot be left to the batch.
        member_of(file)?;
        let look = || {
            self.look_at(file, |media, blocking, file| {
                media.last_change(blocking, file)
            })
        };
        self.media.checks.ask(version_of(file), look).await
    }

    /// What can go wrong at once does so here, before an answer has begun.
    pub async fn download(&self, file: &OpenFile) -> Result<Download, Unavailable> {
        let source = self.media.source_of(file.origin())?;
        let attempt = || async {
            let bytes = self.file(file, self.usage()).await?;
            let is_copy = bytes.changed().is_none();
            let download = Download {
                bytes,
                source: Some(source.clone()),
            };
            if is_copy {
                download.part(0, CHECKED_BEFOREHAND).read().await?;
            } else if source.source.is_remote() {
                // A bucket tells only by a read that an object is in cold storage.
                download.part(0, 1).read().await?;
            }
            Ok(download)
        };
        self.guarded(file, attempt).await
    }

    /// `usage` is for the unpacked copy, if the file needs one.
    pub(super) async fn file(&self, file: &OpenFile, usage: CacheUse) -> Result<Span, Unavailable> {
        if let Some(span) = self
            .look_at(file, move |media, blocking, file| {
                media.at_hand(blocking, file, usage)
            })
            .await?
        {
            return Ok(span);
        }
        let origin = file.origin();
        let pass = if shares_a_pass(file) {
            derived(origin.stamp.into(), &origin.path)
        } else {
            version_of(file)
        };
        let flight = self.waiter_for(file)?.single_flight(pass).await?;
        let delivery = self.clone();
        let wanted = file.clone();
        let unpack = move |turn: &Turn<Unpack>| match delivery.media.unpacked(
            turn,
            &wanted,
            CacheUse::Passing,
        )? {
            Some(span) => Ok(span),
            None => delivery.unpack(turn, &wanted),
        };
        let wanted = file.clone();
        match self
            .on_worker(move |media, blocking| media.unpacked(blocking, &wanted, CacheUse::Passing))
            .await?
        {
            Some(span) => Ok(span),
            None => flight.in_turn(unpack).await?,
        }
    }

    pub(super) async fn readable(&self, file: &OpenFile) -> Result<Readable, Unavailable> {
        let is_in_folder = matches!(member_of(file)?.place, Storage::File { .. });
        let opened = if is_in_folder {
            None
        } else {
            Some(self.file(file, CacheUse::Passing).await?)
        };
        Ok(Readable {
            file: file.clone(),
            opened,
        })
    }

    /// A failure of any file that is unpacked alongside costs nothing.
    fn unpack(&self, turn: &Turn<Unpack>, wanted: &OpenFile) -> Result<Span, Unavailable> {
        let (source, container) = self.media.verify(turn, wanted.origin())?;
        let mut files = vec![wanted.clone()];
        if shares_a_pass(wanted) {
            files.extend(self.media.following(turn, wanted));
        }
        self.media.unpacks.fetch_add(1, Ordering::Relaxed);
        let members: Vec<&Member> = files
            .iter()
            .filter_map(|file| file.member.as_ref())
            .collect();
        let mut first = None;
        let passed = unpack_each(source, &container, &members, &mut |index, stream| {
            let stored = self.store(turn, version_of(&files[index]), &files[index], stream);
            if index == 0 {
                first = Some(stored);
            }
            Ok(())
        });
        first.unwrap_or_else(|| {
            Err(passed
                .err()
                .map_or(Unavailable::PackageChanged, Unavailable::of_storage))
        })
    }

    /// Copies a member into the cache, provided that it has the size and digest that the package states.
    fn store(
        &self,
        blocking: &Blocking,
        key: u128,
        file: &File,
        stream: &mut dyn Read,
    ) -> Result<Span, Unavailable> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        let disk = &self.media.disk;
        let size = file.size().unwrap_or(0);
        disk.put(blocking, key, size, |copy| {
            let algorithms = Vec::from_iter(file.digest.as_ref().and_then(|digest| digest.kind()));
            let cause = match fixity::copy_and_hash(stream, copy, &algorithms) {
                Err(error) if copy.has_failed() => return Err(copy.blame(error)),
                Err(error)
                    if matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof) =>
                {
                    error.to_string()
                }
                Err(error) => return Err(Unavailable::of_storage(error)),
                Ok(_) if copy.size() != size => format!("it has {} bytes, not {size}", copy.size()),
                Ok(digests)
                    if digests.first() != file.digest.as_ref().map(|digest| &digest.value) =>
                {
                    "its digest is not the one in the manifest".into()
                }
                Ok(_) => return Ok(()),
            };
            self.note_damage(
                blocking,
                key,
                finding::FIXITY.at(&file.path, format!("{cause}, so it is not served")),
            );
            Err(Unavailable::Damaged)
        })
    }
}
