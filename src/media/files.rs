//! A package's file as bytes that can be read in ranges: in place if possible, else from an unpacked copy.

use std::io::{self, Read, Write};

use super::{Media, derived, key_of, storage};
use crate::access::OpenFile;
use crate::archive::{Member, Origin, Place, Source, Span, fixity, unpack_each};
use crate::effort::{Effort, Lane, Trouble};
use crate::finding;
use crate::limits::MB;
use crate::work::File;

/// Up to this size a container's member is unpacked, and so verified, even if it could be read in place.
const SMALL: u64 = 64 * MB;

/// Tells a failure to write from a failure to read.
struct Output<'a> {
    file: &'a mut std::fs::File,
    written: u64,
    failed: bool,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).inspect(|length| self.written += *length as u64).inspect_err(|_| self.failed = true)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn member_of(file: &File) -> Result<Option<&Member>, Trouble> {
    if file.is_disputed { Err(Trouble::Damaged) } else { Ok(file.member.as_ref()) }
}

fn offset_in_stream(file: &File) -> Option<u64> {
    if let Place::TarGz { offset } = file.member.as_ref()?.place { Some(offset) } else { None }
}

impl Media {
    /// Whether the file could be served, without unpacking it.
    pub fn check(&self, file: &OpenFile, effort: &Effort) -> Result<(), Trouble> {
        member_of(file)?;
        let (source, container) = self.verify(file.origin(), effort)?;
        file.member.as_ref().map(|member| member.in_place(source, &container)).transpose().map_err(storage)?;
        if self.is_damaged(key_of(file.origin(), file)) { Err(Trouble::Damaged) } else { Ok(()) }
    }

    pub fn file(&self, file: &OpenFile, effort: &Effort) -> Result<Span, Trouble> {
        let (origin, member) = (file.origin(), member_of(file)?.ok_or(Trouble::Damaged)?);
        let (source, container) = self.verify(origin, effort)?;
        let is_remote_large = source.is_remote() && member.size > 4 * MB;
        let is_verified = !matches!(member.place, Place::File { .. })
            && member.size <= SMALL
            && !is_remote_large
            && self.disk.fits(member.size);
        if !is_verified && let Some(span) = member.in_place(source, &container).map_err(storage)? {
            return Ok(span);
        }
        let key = key_of(origin, file);
        let unpacked = || {
            if self.is_damaged(key) {
                Some(Err(Trouble::Damaged))
            } else {
                self.disk.get(key).filter(|span| span.size == member.size).map(Ok)
            }
        };
        if let Some(outcome) = unpacked() {
            return outcome;
        }
        // Small members of a tar.gz are unpacked together, so they wait for one another.
        let shares_a_pass = offset_in_stream(file).is_some() && member.size <= SMALL;
        let turn = if shares_a_pass { derived(origin.stamp.into(), &origin.path) } else { key };
        effort.heavy(Lane::Unpack, Some(turn))?;
        let _alone = self.claim(Some(turn), 0);
        unpacked().unwrap_or_else(|| {
            let mut files = vec![&**file];
            files.extend(if shares_a_pass { self.following(file) } else { Vec::new() });
            self.unpack(source, &container, origin, &files, effort)
        })
    }

    /// The members right after this one, up to as many bytes as had to be skipped to reach it.
    /// So reading a book page by page passes through its container only a few times.
    fn following<'a>(&self, file: &'a OpenFile) -> Vec<&'a File> {
        let start = offset_in_stream(file).unwrap_or(0);
        let reach = start + start.max(8 * MB).min(self.disk.limit / 4);
        let is_near = |other: &&File| {
            offset_in_stream(other)
                .zip(other.size())
                .is_some_and(|(offset, size)| offset > start && offset + size <= reach && size <= SMALL)
        };
        file.neighbours()
            .iter()
            .filter(is_near)
            .filter(|other| self.disk.get(key_of(file.origin(), other)).is_none())
            .collect()
    }

    /// Returns the first of `files`. A failure of any other costs nothing.
    fn unpack(
        &self,
        source: &Source,
        container: &Span,
        origin: &Origin,
        files: &[&File],
        effort: &Effort,
    ) -> Result<Span, Trouble> {
        Self::count(&self.unpacks);
        let members: Vec<&Member> = files.iter().filter_map(|file| file.member.as_ref()).collect();
        let mut first = None;
        let passed = unpack_each(source, container, &members, &mut |index, stream| {
            let stored = self.store(key_of(origin, files[index]), files[index], stream, effort);
            if index == 0 {
                first = Some(stored);
            }
            Ok(())
        });
        first.unwrap_or_else(|| Err(passed.err().map_or(Trouble::PackageChanged, storage)))
    }

    fn store(&self, key: u128, file: &File, stream: &mut dyn Read, effort: &Effort) -> Result<Span, Trouble> {
        let size = file.size().unwrap_or(0);
        self.disk.put(key, size, |copy| {
            let mut output = Output { file: copy, written: 0, failed: false };
            let algorithms = Vec::from_iter(file.digest.as_ref().and_then(|digest| digest.kind()));
            let cause = match fixity::copy_and_hash(stream, &mut output, &algorithms) {
                Err(error) if output.failed => return Err(self.disk.failure(error)),
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof
                    ) =>
                {
                    error.to_string()
                }
                Err(error) => return Err(storage(error)),
                Ok(_) if output.written != size => format!("it has {} bytes, not {size}", output.written),
                Ok(digests) if digests.first() != file.digest.as_ref().map(|digest| &digest.value) => {
                    "its digest is not the one in the manifest".into()
                }
                Ok(_) => return Ok(()),
            };
            self.note_damage(key, finding::FIXITY.at(&file.path, format!("{cause}, so it is not served")), effort);
            Err(Trouble::Damaged)
        })
    }
}
