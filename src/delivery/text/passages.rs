//! All text of a work, for the index. It is read straight from the archive, and pushes no page out of a cache.

use std::collections::HashSet;
use std::io::{self, Read};

use tokio::runtime::Runtime;

use crate::access::{OpenFile, View};
use crate::archive::{self, Source, Span, Storage, unpack_each};
use crate::base::finding::{self, Finding};
use crate::base::{hash, parallel};
use crate::crawl::Role;
use crate::delivery::Unavailable;
use crate::delivery::cache::CacheUse;
use crate::delivery::crawls::captures::text_of;
use crate::delivery::crawls::jobs::Indexing;
use crate::delivery::media::Delivery;
use crate::read;
use crate::replay::{Crawls, Memento};
use crate::search::index::{CaptureLabel, Passage, TextOrigin};
use crate::workers::Blocking;

type Take<'a> = &'a mut dyn FnMut(Passage) -> Result<(), Unavailable>;

/// The text of each page in one file.
type PageTexts = Result<Vec<String>, Finding>;
type HandOver<'a> = &'a mut dyn FnMut(&OpenFile, PageTexts) -> Result<(), Unavailable>;

/// Reading a small file that is not in the page cache is mostly waiting.
const READERS: usize = 4;
const FILES_AT_A_TIME: usize = 64;

/// The error is one of the storage, and not of the file.
fn page_texts(file: &OpenFile, stream: &mut dyn Read) -> io::Result<PageTexts> {
    let mut bytes = Vec::with_capacity(file.size().unwrap_or(0) as usize);
    match stream.read_to_end(&mut bytes) {
        Ok(_) => {
            let pages = read::text::page_texts(file, &bytes);
            Ok(pages.map(|pages| pages.into_iter().map(|page| page.text).collect()))
        }
        Err(error) if archive::is_damage(&error) => {
            Ok(Err(finding::TEXT_UNREADABLE.at(&file.path, error)))
        }
        Err(error) => Err(error),
    }
}

fn read_in_one_pass(
    source: &Source,
    container: &Span,
    files: &[OpenFile],
    hand_over: HandOver,
) -> Result<(), Unavailable> {
    let members = Vec::from_iter(files.iter().filter_map(|file| file.member.as_ref()));
    let mut taken = Ok(());
    let unpacked = unpack_each(source, container, &members, &mut |index, stream| {
        let file = &files[index];
        taken = hand_over(file, page_texts(file, stream)?);
        if taken.is_ok() {
            Ok(())
        } else {
            Err(io::ErrorKind::Interrupted.into())
        }
    });
    taken.and(unpacked.map_err(Unavailable::of_storage))
}

fn read_side_by_side(
    source: &Source,
    container: &Span,
    files: &[OpenFile],
    hand_over: HandOver,
) -> Result<(), Unavailable> {
    let read = |file: &OpenFile| -> io::Result<PageTexts> {
        let mut texts = Ok(Vec::new());
        unpack_each(
            source,
            container,
            file.member.as_ref().as_slice(),
            &mut |_, stream| {
                texts = page_texts(file, stream)?;
                Ok(())
            },
        )?;
        Ok(texts)
    };
    for some in files.chunks(FILES_AT_A_TIME) {
        for (file, texts) in some.iter().zip(parallel::map(some, READERS, read)) {
            hand_over(file, texts.map_err(Unavailable::of_storage)?)?;
        }
    }
    Ok(())
}

impl Delivery {
    /// `runtime` belongs to this thread, and runs the steps that requests share, such as indexing a crawl.
    pub fn each_passage(
        &self,
        blocking: &Blocking,
        runtime: &Runtime,
        view: &View,
        take: Take,
    ) -> Result<(), Unavailable> {
        self.each_page(blocking, view, take)?;
        for file in view.crawl_files() {
            match self.each_capture(runtime, view, &file, take) {
                // Each has been reported, and trying again would not help.
                Err(Unavailable::Damaged) => {}
                Err(Unavailable::CacheDamaged) => {
                    runtime.block_on(self.notice_lost_indexes(&[file]));
                    return Err(Unavailable::CacheDamaged);
                }
                Err(error @ (Unavailable::CacheFull { .. } | Unavailable::Offline)) => {
                    tracing::error!("{}: a crawl is not searched: {error}", view.id())
                }
                outcome => outcome?,
            }
        }
        Ok(())
    }

    fn each_page(&self, blocking: &Blocking, view: &View, take: Take) -> Result<(), Unavailable> {
        let mut files = view.spare_texts();
        let spare: HashSet<_> = files.iter().map(OpenFile::index).collect();
        files.splice(..0, view.texts().into_iter().map(|(_, file)| file));
        let mut seen = HashSet::new();
        files.retain(|file| !file.is_disputed && seen.insert(file.index()));
        files.retain(|file| {
            read::text::oversize(file)
                .map(|finding| (self.report)(blocking, finding))
                .is_none()
        });
        let Some(first) = files.first() else {
            return Ok(());
        };
        let (source, container) = self.media.verify(blocking, first.origin())?;
        let mut hand_over = |file: &OpenFile, text: PageTexts| {
            let pages = match text {
                Ok(pages) => pages,
                Err(finding) => {
                    (self.report)(blocking, finding);
                    return Ok(());
                }
            };
            let place = TextOrigin::Page {
                file: file.index(),
                is_spare: spare.contains(&file.index()),
            };
            for (part, text) in pages.into_iter().enumerate() {
                take(Passage {
                    place,
                    part,
                    text,
                    label: None,
                })?;
            }
            Ok(())
        };
        let is_in_stream = |file: &OpenFile| {
            let member = file.member.as_ref();
            member.is_some_and(|member| matches!(member.place, Storage::TarGz { .. }))
        };
        if files.iter().any(is_in_stream) {
            read_in_one_pass(source, &container, &files, &mut hand_over)
        } else {
            read_side_by_side(source, &container, &files, &mut hand_over)
        }
    }

    fn each_capture(
        &self,
        runtime: &Runtime,
        view: &View,
        crawl: &OpenFile,
        take: Take,
    ) -> Result<(), Unavailable> {
        let files = loop {
            if let Indexing::Done(files) =
                runtime.block_on(self.indexes(std::slice::from_ref(crawl)))?
            {
                break files;
            }
        };
        let whole = runtime.block_on(self.file(crawl, CacheUse::Passing))?;
        let mut seen = HashSet::new();
        let crawls = Crawls::new(view, files);
        for memento in crawls.originals() {
            let memento = memento.map_err(Unavailable::of_storage)?;
            let Memento {
                url,
                time,
                stored,
                status: 200,
                role: Role::Whole,
                ..
            } = &memento
            else {
                continue;
            };
            let holder = match stored.block {
                Some(block) if block.is_copy => stored.index.clone(),
                Some(_) => whole.clone(),
                None => match runtime.block_on(self.file(&stored.file, CacheUse::Passing)) {
                    Err(Unavailable::Damaged) => continue,
                    loose => loose?,
                },
            };
            let Some(found) = text_of(&memento, holder).map_err(Unavailable::of_storage)? else {
                continue;
            };
            // A crawler meets the same page under many addresses.
            if !found.text.is_empty() && seen.insert(hash::short(&[found.text.as_bytes()])) {
                let label = Some(CaptureLabel {
                    url: url.to_string(),
                    time: *time,
                    title: found.title,
                });
                take(Passage {
                    place: TextOrigin::Capture {
                        crawl: crawl.index(),
                        file: stored.file.index(),
                    },
                    part: 0,
                    text: found.text,
                    label,
                })?;
            }
        }
        Ok(())
    }
}
