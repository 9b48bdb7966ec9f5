//! From one file of a crawl to its index: finds out what the file is, and what lies in it.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::bufread::MultiGzDecoder;

use super::address::latin_1_unless_utf_8;
use super::capture::{Block, MirrorLocation, Packing};
use super::httrack::{self, SiteMirror};
use super::httrack_cache::{self, Redirects};
use super::index::{Contents, CrawlIndexWriter, IndexFile, Summary};
use super::records::{Records, ScanEvent};
use super::stream::{RecordStream, StreamPosition, find_in};
use super::warc::RecordIndexer;
use super::{wacz, zstandard};
use crate::archive::{
    Container, Packed, Span, Storage, is_damage, paths, unpacking_allowance, zip_data_start,
};
use crate::base::clock::Time;
use crate::base::finding::{self, Finding};
use crate::base::{limits, text};
use crate::work::{File, media_type};

/// A file of a crawl, ready to be read.
pub struct CrawlFile<'a> {
    pub file: &'a File,
    pub bytes: &'a Span,
    /// The paths of the package's files that a mirror may be made of, if it is not packed.
    pub neighbours: &'a [String],
    /// Hears how many bytes have been read.
    pub reached: &'a AtomicU64,
}

/// What a crawl's file holds besides the captures that are replayed.
pub enum PassedOver<'a> {
    /// A record such as a request or a conversion, by its target.
    Record(&'a str),
    /// The members of a container that are neither records nor a mirror, such as a WACZ's list of pages.
    OtherMembers,
}

/// Fails only for the storage. What is wrong with the file is in the summary.
pub fn build(subject: &CrawlFile, output: &mut dyn IndexFile) -> io::Result<Contents> {
    build_noting(subject, output, &mut |_| {})
}

/// The same, and `note` hears of all that the index leaves out.
pub fn build_noting(
    subject: &CrawlFile,
    output: &mut dyn IndexFile,
    note: &mut dyn FnMut(PassedOver),
) -> io::Result<Contents> {
    let mut builder = Builder {
        index: CrawlIndexWriter::new(output),
        records: RecordIndexer::default(),
        subject,
        note,
    };
    match builder.read_file() {
        Err(error) if is_damage(&error) || error.kind() == io::ErrorKind::FileTooLarge => {
            builder
                .index
                .note_fault(format!("reading stopped: {error}"));
        }
        outcome => outcome?,
    }
    builder.finish_records()?;
    builder.index.finish()
}

impl Summary {
    pub fn findings(&self, path: &str) -> Vec<Finding> {
        if self.captures + self.continuations == 0 {
            let cause = self
                .faults
                .first()
                .map(|fault| format!(": {fault}"))
                .unwrap_or_default();
            return vec![finding::CRAWL_EMPTY.at(path, format!("it holds no capture{cause}"))];
        }
        let all = if self.fault_count > 1 {
            format!(" (one of {} faults)", self.fault_count)
        } else {
            String::new()
        };
        self.faults
            .iter()
            .map(|fault| finding::CRAWL_DAMAGED.at(path, format!("{fault}{all}")))
            .collect()
    }
}

/// For a work whose crawls have captures, but nothing from which a reader could set out.
pub fn lack_of_pages(path: &str) -> Finding {
    let cause = "the work's crawls hold no web page to start from, but only other files, errors or redirects";
    finding::CRAWL_WITHOUT_PAGE.at(path, cause)
}

/// The first bytes, unpacked if they are gzip.
fn first_bytes(file: &Span) -> io::Result<Vec<u8>> {
    let raw = file.part(0, 4096).bytes()?;
    let mut unpacked = Vec::new();
    // The end of these bytes is no damage.
    let _ = MultiGzDecoder::new(&raw[..])
        .take(512)
        .read_to_end(&mut unpacked);
    Ok(if unpacked.is_empty() {
        raw.into()
    } else {
        unpacked
    })
}

/// Where the bytes that are being read lie: in the crawl's file or in the index, and from which offset.
#[derive(Clone, Copy)]
struct Site {
    is_copy: bool,
    offset: u64,
}

struct Builder<'a> {
    index: CrawlIndexWriter<'a>,
    records: RecordIndexer,
    subject: &'a CrawlFile<'a>,
    note: &'a mut dyn FnMut(PassedOver),
}

impl Builder<'_> {
    fn read_file(&mut self) -> io::Result<()> {
        let CrawlFile { file, bytes, .. } = *self.subject;
        if let Some(root) = file.path.strip_suffix(media_type::HTTRACK_LIST) {
            return self.read_loose_mirror(root);
        }
        let start = first_bytes(bytes)?;
        if start.starts_with(b"PK") || start.get(257..262) == Some(b"ustar") {
            self.read_container()
        } else {
            self.read_records(
                bytes,
                Site {
                    is_copy: false,
                    offset: 0,
                },
                &file.path,
            )
        }
    }

    fn finish_records(&mut self) -> io::Result<()> {
        std::mem::take(&mut self.records).finish(&mut self.index)
    }

    /// Unpacks a file in Zstandard into the index. Damage costs the frame that has it, which is usually one record.
    fn copy_of_zstandard(&mut self, bytes: &Span) -> io::Result<(Span, Site)> {
        let offset = self.index.written();
        let most = unpacking_allowance(bytes.size);
        let mut frames = zstandard::Frames::of_warc(bytes.reader()).take(most);
        while let Err(error) = self.index.copy(&mut frames) {
            if !is_damage(&error) {
                return Err(error);
            }
            // The search begins at the damaged frame, since that may claim bytes that are not its own.
            let damaged = frames.get_ref().start_of_frame();
            let cause = format!("after byte {damaged}, a record cannot be unpacked ({error})");
            self.index.note_fault(cause);
            let next = find_in(bytes, damaged + 1, &zstandard::FRAME_MAGIC)?;
            frames.get_mut().go_on_at(next.unwrap_or(bytes.size))?;
        }
        if frames.limit() == 0 {
            let cause = format!(
                "reading stopped: its {} bytes unpack to too much",
                bytes.size
            );
            self.index.note_fault(cause);
        }
        let site = Site {
            is_copy: true,
            offset,
        };
        Ok((self.index.written_from(offset)?, site))
    }

    fn read_records(&mut self, bytes: &Span, site: Site, name: &str) -> io::Result<()> {
        let start = first_bytes(bytes)?;
        if zstandard::is_start(&start) {
            let (copy, site) = self.copy_of_zstandard(bytes)?;
            let is_arc = copy.part(0, 8).bytes()?.starts_with(b"filedesc");
            return self.scan(&copy, Packing::Plain, site, is_arc);
        }
        let is_named_arc =
            name.to_ascii_lowercase().contains(".arc") && !start.starts_with(b"WARC/");
        let packing = if bytes.part(0, 2).bytes()? == b"\x1f\x8b"[..] {
            Packing::Gzip
        } else {
            Packing::Plain
        };
        self.scan(
            bytes,
            packing,
            site,
            start.starts_with(b"filedesc") || is_named_arc,
        )
    }

    fn scan(&mut self, bytes: &Span, packing: Packing, site: Site, is_arc: bool) -> io::Result<()> {
        let unheard = AtomicU64::new(0);
        let is_whole_file = !site.is_copy && bytes.size == self.subject.bytes.size;
        let stream = RecordStream::new(
            bytes,
            packing,
            if is_whole_file {
                self.subject.reached
            } else {
                &unheard
            },
        );
        let mut records = Records::new(stream, is_arc);
        loop {
            match records.next()? {
                ScanEvent::Record(record) => {
                    let block = Block {
                        is_copy: site.is_copy,
                        packing,
                        start: site.offset + record.block.member,
                        skip: record.block.skip,
                        length: record.length,
                    };
                    let mut pass_over = |target: &str| (self.note)(PassedOver::Record(target));
                    self.records
                        .add(record, block, &mut self.index, &mut pass_over)?;
                }
                ScanEvent::Damage(cause) => self.index.note_fault(cause),
                ScanEvent::Solid(position) => {
                    return self.scan_copy(&mut records.stream, position, is_arc);
                }
                ScanEvent::End => return self.finish_records(),
            }
        }
    }

    /// Unpacks the rest of a file that is compressed as a whole, and goes on in that copy.
    fn scan_copy(
        &mut self,
        stream: &mut RecordStream,
        position: StreamPosition,
        is_arc: bool,
    ) -> io::Result<()> {
        let offset = self.index.written();
        match self.index.copy(stream) {
            Err(error) if is_damage(&error) => {
                self.index.note_fault(format!(
                    "after byte {}, the rest cannot be unpacked ({error})",
                    position.member
                ));
            }
            outcome => outcome?,
        }
        let copy = self.index.written_from(offset)?;
        self.scan(
            &copy,
            Packing::Plain,
            Site {
                is_copy: true,
                offset,
            },
            is_arc,
        )
    }

    fn read_container(&mut self) -> io::Result<()> {
        let bytes = self.subject.bytes;
        let mut others = BTreeMap::new();
        let mut has_records = false;
        let scanned = Container::by_content(bytes)?.scan(bytes, &mut |packed| {
            let Some(path) =
                paths::normalise(&text::nfc(&packed.name)).filter(|path| !paths::is_stray(path))
            else {
                return Ok(true);
            };
            match self.block_of(packed)? {
                Some(block) if media_type::is_of_records(&path) => {
                    has_records = true;
                    self.read_member(block, &path)?;
                }
                block => others.extend(block.map(|block| (path, block))),
            }
            Ok(true)
        });
        match scanned {
            Err(error) if is_damage(&error) => self
                .index
                .note_fault(format!("the container is damaged: {error}")),
            outcome => outcome?,
        }
        let roots: Vec<_> = others
            .keys()
            .filter_map(|path| path.strip_suffix(media_type::HTTRACK_LIST))
            .collect();
        let is_mirrored = |path: &String| roots.iter().any(|root| path.starts_with(root));
        if (has_records || !roots.is_empty()) && !others.keys().all(is_mirrored) {
            (self.note)(PassedOver::OtherMembers);
        }
        if has_records {
            self.index.summary().named_page = self.page_named_by_wacz(&others)?;
        }
        let bare_root = (roots.is_empty() && !has_records).then_some("");
        for root in roots.into_iter().chain(bare_root) {
            self.read_packed_mirror(&others, root)?;
        }
        Ok(())
    }

    fn page_named_by_wacz(
        &mut self,
        members: &BTreeMap<String, Block>,
    ) -> io::Result<Option<String>> {
        // One that was unpacked and packed again lies in a folder.
        let member = |name: &str| {
            let mut all = members.iter();
            all.find(|(path, _)| path.ends_with(name))
                .map(|(_, block)| block)
        };
        let manifest = self.text_of(member(wacz::MANIFEST), limits::CAPTURE_READ_BYTES)?;
        if let Some(page) = manifest.as_deref().and_then(wacz::main_page) {
            return Ok(Some(page));
        }
        let page_list = self.text_of(member(wacz::PAGE_LIST), limits::MB)?;
        Ok(page_list.as_deref().and_then(wacz::first_seed))
    }

    /// A member of a tar.gz cannot be reached again, so it is copied. `None` for a link.
    fn block_of(
        &mut self,
        Packed {
            place,
            size,
            stream,
            ..
        }: Packed,
    ) -> io::Result<Option<Block>> {
        let block = |is_copy, packing, start| {
            Some(Block {
                is_copy,
                packing,
                start,
                skip: 0,
                length: size,
            })
        };
        Ok(match (place, stream) {
            (Some(Storage::Tar { offset }), _) => block(false, Packing::Plain, offset),
            (
                Some(Storage::Zip {
                    header, deflated, ..
                }),
                _,
            ) => {
                let packing = if deflated {
                    Packing::Deflate
                } else {
                    Packing::Plain
                };
                block(false, packing, zip_data_start(self.subject.bytes, header)?)
            }
            (Some(Storage::TarGz { .. }), Some(stream)) => {
                let start = self.index.written();
                match self.index.copy(stream) {
                    // The container's scan meets the same damage next.
                    Err(error) if !is_damage(&error) => return Err(error),
                    _ => block(true, Packing::Plain, start).map(|block| Block {
                        length: self.index.written() - start,
                        ..block
                    }),
                }
            }
            _ => None,
        })
    }

    fn holder_of(&mut self, block: &Block) -> io::Result<Span> {
        if block.is_copy {
            self.index.written_from(0)
        } else {
            Ok(self.subject.bytes.clone())
        }
    }

    fn read_member(&mut self, block: Block, path: &str) -> io::Result<()> {
        let holder = self.holder_of(&block)?;
        if !block.is_copy {
            self.subject.reached.store(block.start, Ordering::Relaxed);
        }
        if let Some(bytes) = block.in_place(&holder) {
            return self.read_records(
                &bytes,
                Site {
                    is_copy: block.is_copy,
                    offset: block.start,
                },
                path,
            );
        }
        let offset = self.index.written();
        match self.index.copy(&mut block.open(&holder)?) {
            Err(error) if is_damage(&error) => self
                .index
                .note_fault(format!("{path} cannot be unpacked ({error})")),
            outcome => outcome?,
        }
        let copy = self.index.written_from(offset)?;
        self.read_records(
            &copy,
            Site {
                is_copy: true,
                offset,
            },
            path,
        )
    }

    fn text_of(&mut self, block: Option<&Block>, most: u64) -> io::Result<Option<String>> {
        let Some(block) = block else { return Ok(None) };
        let mut bytes = Vec::new();
        block
            .open(&self.holder_of(block)?)?
            .take(most)
            .read_to_end(&mut bytes)?;
        Ok(Some(latin_1_unless_utf_8(bytes)))
    }

    /// For a mirror whose log does not say when it was made.
    fn day_of_file(&self) -> Time {
        self.subject.file.created.map_or(0, |day| {
            day.and_time(chrono::NaiveTime::MIN).and_utc().timestamp()
        })
    }

    fn write_mirror(&mut self, mirror: SiteMirror) -> io::Result<()> {
        let left_out = mirror.write(&mut self.index)?;
        for url in &left_out.urls {
            (self.note)(PassedOver::Record(url));
        }
        if left_out.has_other_files {
            (self.note)(PassedOver::OtherMembers);
        }
        Ok(())
    }

    fn read_packed_mirror(
        &mut self,
        members: &BTreeMap<String, Block>,
        root: &str,
    ) -> io::Result<()> {
        let member = |path: &str| members.get(&format!("{root}{path}"));
        let mut began = None;
        for log in httrack::LOGS {
            began = began.or(self
                .text_of(member(log), 4096)?
                .as_deref()
                .and_then(httrack::launch_time));
        }
        let below = members.iter().filter_map(|(path, block)| {
            Some((
                path.strip_prefix(root)?.into(),
                MirrorLocation::Packed(*block),
            ))
        });
        let list = self.text_of(member(media_type::HTTRACK_LIST), limits::XML_BYTES)?;
        let redirects = match member(httrack_cache::CACHE) {
            Some(cache) => httrack_cache::redirects(&mut cache.open(&self.holder_of(cache)?)?)?,
            None => Redirects::new(),
        };
        self.write_mirror(SiteMirror {
            files: below.collect(),
            list,
            redirects,
            container: self.subject.bytes.clone(),
            began: began.unwrap_or(self.day_of_file()),
        })
    }

    fn read_loose_mirror(&mut self, root: &str) -> io::Result<()> {
        let paths = self.subject.neighbours.iter();
        let below = paths.filter_map(|path| {
            Some((
                path.strip_prefix(root)?.into(),
                MirrorLocation::Loose(path.clone()),
            ))
        });
        let list = latin_1_unless_utf_8(
            self.subject
                .bytes
                .part(0, limits::XML_BYTES)
                .bytes()?
                .into(),
        );
        self.write_mirror(SiteMirror {
            files: below.collect(),
            list: Some(list),
            redirects: Redirects::new(),
            container: self.subject.bytes.clone(),
            began: self.day_of_file(),
        })
    }
}
