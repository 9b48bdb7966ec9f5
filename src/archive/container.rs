//! ZIP, tar and tar.gz.

use std::io::{self, Read, Seek, SeekFrom};

use flate2::read::MultiGzDecoder;
use serde::{Deserialize, Serialize};
use zip::{CompressionMethod, ZipArchive};

use super::paths;
use super::store::{Span, too_large};
use crate::base::{limits, text};

/// Where a file's bytes lie.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Storage {
    /// A file of its own, at a path in the source.
    File {
        path: String,
        stamp: u64,
    },
    Tar {
        offset: u64,
    },
    TarGz {
        offset: u64,
    },
    Zip {
        header: u64,
        packed: u64,
        deflated: bool,
        crc: u32,
    },
}

/// A kind of file that holds a whole package.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Zip,
    Tar,
    TarGz,
}

/// One entry of a container, as a scan meets it.
pub struct Packed<'a> {
    /// As written, and perhaps hostile.
    pub name: String,
    pub size: u64,
    /// `None` for a link.
    pub place: Option<Storage>,
    /// Present where reading it later would mean unpacking from the start.
    pub stream: Option<&'a mut dyn Read>,
}

/// Returns false to stop.
type Visit<'a> = &'a mut dyn FnMut(Packed) -> io::Result<bool>;

/// How many bytes a file of this size may unpack to.
pub fn unpacking_allowance(size: u64) -> u64 {
    size.saturating_mul(limits::UNPACKED_RATIO)
        .clamp(limits::UNPACKED_RATIO_FROM, limits::UNPACKED_BYTES)
}

impl Container {
    pub fn by_name(name: &str) -> Option<Self> {
        [
            (".zip", Self::Zip),
            (".tar", Self::Tar),
            (".tar.gz", Self::TarGz),
            (".tgz", Self::TarGz),
        ]
        .into_iter()
        .find_map(|(ending, container)| paths::without_suffix(name, ending).map(|_| container))
    }

    /// Browsers unzip a tar.gz and keep its name, so the first bytes decide.
    pub fn by_content(span: &Span) -> io::Result<Self> {
        Ok(match &span.part(0, 2).bytes()?[..] {
            b"PK" => Self::Zip,
            b"\x1f\x8b" => Self::TarGz,
            _ => Self::Tar,
        })
    }

    /// Visits each file in stored order, within the limits on their number and size.
    pub fn scan(self, span: &Span, visit: Visit) -> io::Result<()> {
        let allowed = unpacking_allowance(span.size);
        let mut files = 0;
        let mut bytes = 0_u64;
        let mut counted = |packed: Packed| {
            files += 1;
            bytes = bytes.saturating_add(packed.size);
            if files > limits::PACKAGE_FILES {
                return Err(too_large(format!(
                    "it holds more than {} files",
                    limits::PACKAGE_FILES
                )));
            }
            if bytes > allowed {
                return Err(too_large(format!(
                    "its {} bytes would unpack to more than {allowed}",
                    span.size
                )));
            }
            visit(packed)
        };
        match self {
            Self::Zip => scan_zip(span, &mut counted),
            Self::Tar => scan_tar(span.reader(), Some(span.size), &mut counted),
            Self::TarGz => scan_tar(
                Forward(
                    MultiGzDecoder::new(span.reader()).take(allowed.saturating_mul(2)),
                    0,
                ),
                None,
                &mut counted,
            ),
        }
    }
}

/// The names and sizes in a container that is itself a package's file.
pub fn list_container(span: &Span) -> io::Result<Vec<(String, u64)>> {
    let mut entries = Vec::new();
    Container::by_content(span)?.scan(span, &mut |packed| {
        entries.extend(paths::normalise(&text::nfc(&packed.name)).map(|path| (path, packed.size)));
        Ok(true)
    })?;
    Ok(entries)
}

fn damaged(cause: impl ToString) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, cause.to_string())
}

fn scan_zip(span: &Span, visit: Visit) -> io::Result<()> {
    let zip_error = |error| match error {
        zip::result::ZipError::Io(error) => error,
        error => damaged(error),
    };
    let archive = ZipArchive::new(span.reader()).map_err(zip_error)?;
    // Two files of one name could carry two rules, and the library shows only one.
    if archive.has_duplicate_names() {
        return Err(damaged("it holds two files of one name"));
    }
    for index in 0..archive.len() {
        let entry = archive.by_index_data(index).map_err(zip_error)?;
        // macOS writes UTF-8 names without setting the flag for them.
        let name = match std::str::from_utf8(entry.name_raw()) {
            Ok(name) => name.to_owned(),
            Err(_) => entry.name().map_err(zip_error)?.into_owned(),
        };
        let deflated = match entry.compression() {
            _ if entry.is_dir() => continue,
            _ if entry.encrypted() => return Err(damaged(format!("{name} is encrypted"))),
            CompressionMethod::Stored => false,
            CompressionMethod::Deflated => true,
            method => {
                return Err(damaged(format!(
                    "{name} is compressed with {method}, not Deflate"
                )));
            }
        };
        let place = Storage::Zip {
            header: entry.header_start(),
            packed: entry.compressed_size(),
            deflated,
            crc: entry.crc32(),
        };
        if !visit(Packed {
            name,
            size: entry.size(),
            place: (!entry.is_symlink()).then_some(place),
            stream: None,
        })? {
            break;
        }
    }
    Ok(())
}

/// Where a ZIP member's bytes begin (APPNOTE, section 4.3.7).
pub fn zip_data_start(span: &Span, header: u64) -> io::Result<u64> {
    match span.part(header, 30).bytes()?[..] {
        [b'P', b'K', 3, 4, ref rest @ ..] if rest.len() == 26 => {
            let length = |at: usize| u64::from(u16::from_le_bytes([rest[at], rest[at + 1]]));
            Ok(header + 30 + length(22) + length(24))
        }
        _ => Err(damaged("a member's header is damaged")),
    }
}

/// `length` is known for a plain tar, whose members can be read in place.
fn scan_tar(reader: impl Read + Seek, length: Option<u64>, visit: Visit) -> io::Result<()> {
    let mut archive = tar::Archive::new(reader);
    let mut long_name = None;
    let mut stated_size = None;
    // Raw entries, because the library would read an extended header of any size into memory.
    for entry in archive.entries_with_seek()?.raw(true) {
        let mut entry = entry?;
        let kind = entry.header().entry_type();
        let size = entry.size();
        let offset = entry.raw_file_position();
        if kind.is_gnu_longname() || kind.is_pax_local_extensions() {
            let mut bytes = Vec::new();
            entry.by_ref().take(64 * 1024).read_to_end(&mut bytes)?;
            for extension in
                tar::PaxExtensions::new(if kind.is_gnu_longname() { &[] } else { &bytes }).flatten()
            {
                match extension.key() {
                    Ok("path") => long_name = Some(extension.value_bytes().to_vec()),
                    Ok("size") => {
                        stated_size = extension
                            .value()
                            .ok()
                            .and_then(|size| size.parse::<u64>().ok())
                    }
                    _ => {}
                }
            }
            if kind.is_gnu_longname() {
                long_name = bytes.split(|byte| *byte == 0).next().map(<[u8]>::to_vec);
            }
            continue;
        }
        if kind.is_gnu_longlink() || kind.is_pax_global_extensions() {
            continue;
        }
        let name = long_name
            .take()
            .unwrap_or_else(|| entry.header().path_bytes().into_owned());
        let name = text::decode(&name, None).text.into_owned();
        if stated_size.take().is_some_and(|stated| stated != size) {
            return Err(damaged(format!(
                "{name} is over 8 GB in pax format; use GNU tar's format or ZIP"
            )));
        }
        if kind.is_dir() || name.ends_with('/') {
            continue;
        }
        let is_file = kind.is_file() || kind.is_contiguous();
        let place = is_file.then_some(if length.is_some() {
            Storage::Tar { offset }
        } else {
            Storage::TarGz { offset }
        });
        if !visit(Packed {
            name,
            size,
            place,
            stream: length.is_none().then_some(&mut entry),
        })? {
            return Ok(());
        }
    }
    // A tar ends in two blocks of zeros. Reading on also checks the gzip trailer.
    let mut rest = archive.into_inner();
    if io::copy(&mut rest.by_ref().take(64 * limits::MB), &mut io::sink())? == 0 {
        return Err(damaged("it ends before its end marker"));
    }
    Ok(())
}

/// Lets a stream seek forward by reading.
struct Forward<R>(R, u64);

impl<R: Read> Read for Forward<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        self.1 += length as u64;
        Ok(length)
    }
}

impl<R: Read> Seek for Forward<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Current(skip @ 0..) = to else {
            return Err(io::ErrorKind::Unsupported.into());
        };
        let mut skipped = io::BufReader::with_capacity(
            skip.clamp(1, 1 << 17) as usize,
            self.by_ref().take(skip as u64),
        );
        if io::copy(&mut skipped, &mut io::sink())? < skip as u64 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(self.1)
    }
}
