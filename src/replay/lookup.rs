//! Chooses the capture for a URL and a time, from the files that the caller may open and no others.

use std::cell::RefCell;
use std::io;

use url::Url;

use super::memento::{IndexedFile, Memento, PayloadLocation};
use super::originals::Originals;
use crate::access::View;
use crate::base::clock::Time;
use crate::base::limits;
use crate::crawl::address::Prefixes;
use crate::crawl::http::Head;
use crate::crawl::{Capture, Content, IndexSlot, MirrorLocation, Timestamp, address};
use crate::work::media_type;

/// How many captures of a URL are looked at, nearest first.
const CANDIDATES: usize = 100;
/// Within one crawl, a capture of the URL as it is spelt goes before a nearer one of another spelling.
const SAME_CRAWL: Time = 3600;

/// All crawls of a work that one caller may open, newest first.
pub struct Crawls {
    view: View,
    blocked: Prefixes,
    pub files: Vec<IndexedFile>,
    pub(super) originals: RefCell<Originals>,
}

type Candidate<'a> = (&'a IndexedFile, IndexSlot);

impl Crawls {
    pub fn new(view: &View, files: Vec<IndexedFile>) -> Self {
        Self {
            blocked: Prefixes::of(view.blocked_urls()),
            view: view.for_replay(),
            files,
            originals: RefCell::default(),
        }
    }

    fn candidates(
        &self,
        find: impl Fn(&IndexedFile) -> io::Result<Vec<IndexSlot>>,
    ) -> io::Result<Vec<Candidate<'_>>> {
        let mut all = Vec::new();
        for crawl in &self.files {
            all.extend(find(crawl)?.into_iter().map(|slot| (crawl, slot)));
        }
        Ok(all)
    }

    /// Nearest first, and of two that are as near the later.
    fn of_url(&self, url: &Url, wanted: &Timestamp) -> io::Result<Vec<Candidate<'_>>> {
        let mut all = self.candidates(|crawl| crawl.contents.of_url(&crawl.index, url))?;
        all.sort_by_key(|(_, slot)| (wanted.distance(slot.time), -slot.time));
        Ok(all)
    }

    /// `None` for a revisit, and for a mirror's file that is closed to the caller.
    fn own_payload(&self, crawl: &IndexedFile, content: Content) -> Option<PayloadLocation> {
        let stored = |block, head, local_path| PayloadLocation {
            file: crawl.file.clone(),
            index: crawl.index.clone(),
            block,
            head,
            local_path,
        };
        Some(match content {
            Content::Response(block) => stored(Some(block), None, None),
            Content::Resource { block, media_type } => {
                stored(Some(block), Some(Head::bare(media_type.as_deref())), None)
            }
            Content::Mirrored {
                home,
                local_path,
                media_type,
            } => {
                let head = Some(Head::bare(
                    media_type
                        .as_deref()
                        .or(media_type::on_the_web(&local_path)),
                ));
                match home {
                    MirrorLocation::Packed(block) => stored(Some(block), head, Some(local_path)),
                    MirrorLocation::Loose(path) => PayloadLocation {
                        file: self.view.file(&path)?,
                        ..stored(None, head, Some(local_path))
                    },
                }
            }
            Content::Revisit { .. } => return None,
        })
    }

    /// `None` for a blocked one. Every capture comes through here, so no revisit can reach such a one either.
    fn capture(&self, crawl: &IndexedFile, slot: IndexSlot) -> io::Result<Option<Capture>> {
        let capture = slot.capture(&crawl.index)?;
        if self.blocked.cover_capture(&capture) {
            Ok(None)
        } else {
            Ok(Some(capture))
        }
    }

    /// `None` unless the capture has a payload of its own that the caller may have.
    pub(super) fn original(
        &self,
        crawl: &IndexedFile,
        slot: IndexSlot,
    ) -> io::Result<Option<Memento>> {
        let Some(capture) = self.capture(crawl, slot)? else {
            return Ok(None);
        };
        Ok(self
            .own_payload(crawl, capture.content.clone())
            .and_then(|stored| memento(capture, stored)))
    }

    fn memento(&self, (crawl, slot): Candidate) -> io::Result<Option<Memento>> {
        let Some(capture) = self.capture(crawl, slot)? else {
            return Ok(None);
        };
        let Content::Revisit { has_status, .. } = capture.content else {
            return Ok(self
                .own_payload(crawl, capture.content.clone())
                .and_then(|stored| memento(capture, stored)));
        };
        let Some(Memento {
            status,
            location,
            stored,
            ..
        }) = self.original_of(&capture)?
        else {
            return Ok(None);
        };
        let own = memento(capture, stored);
        Ok(if has_status {
            own
        } else {
            own.map(|own| Memento {
                status,
                location,
                ..own
            })
        })
    }

    /// Every capture that has a payload of its own.
    pub fn originals(&self) -> impl Iterator<Item = io::Result<Memento>> {
        let all = self.files.iter().flat_map(|crawl| {
            crawl
                .contents
                .all(&crawl.index)
                .map(move |slot| (crawl, slot))
        });
        all.filter_map(|(crawl, slot)| slot.and_then(|slot| self.original(crawl, slot)).transpose())
    }

    /// A redirect to another spelling of the same URL is given only if there is nothing else.
    pub fn nearest(&self, url: &Url, wanted: &Timestamp) -> io::Result<Option<Memento>> {
        let mut near = Vec::<Memento>::new();
        let mut last_resort = None;
        for candidate in self.of_url(url, wanted)?.into_iter().take(CANDIDATES) {
            let reach = near
                .first()
                .map(|first| wanted.distance(first.time) + SAME_CRAWL);
            if reach.is_some_and(|reach| wanted.distance(candidate.1.time) > reach) {
                break;
            }
            match self.memento(candidate)? {
                Some(found) if found.redirects_to_itself() => {
                    last_resort.get_or_insert(found);
                }
                Some(found) if found.url == *url && near.is_empty() => return Ok(Some(found)),
                found => near.extend(found),
            }
        }
        let rank = |found: &Memento| {
            let is_spelt_otherwise =
                address::path_and_query(&found.url) != address::path_and_query(url);
            (
                is_spelt_otherwise,
                wanted.distance(found.time),
                found.url != *url,
            )
        };
        Ok(near.into_iter().min_by_key(rank).or(last_resort))
    }

    /// For `logo.gif?0.8371`, the nearest capture of `logo.gif` under whatever query.
    pub fn nearest_of_file(&self, url: &Url, wanted: &Timestamp) -> io::Result<Option<Memento>> {
        let mut all = self.candidates(|crawl| crawl.contents.of_file(&crawl.index, url))?;
        all.sort_by_key(|(_, slot)| wanted.distance(slot.time));
        for candidate in all.into_iter().take(CANDIDATES) {
            if let Some(found) = self.memento(candidate)?.filter(|found| found.status == 200) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The `most` captures of a URL that are nearest to a time, oldest first.
    pub fn timeline(&self, url: &Url, around: &Timestamp, most: usize) -> io::Result<Vec<Memento>> {
        let mut all = Vec::new();
        for candidate in self.of_url(url, around)?.into_iter().take(most) {
            all.extend(self.memento(candidate)?);
        }
        if !all.iter().all(Memento::redirects_to_itself) {
            all.retain(|found| !found.redirects_to_itself());
        }
        all.sort_by_key(|found| found.time);
        all.dedup_by_key(|found| found.time);
        Ok(all)
    }

    /// Whether following this capture's redirects would never end.
    pub fn redirects_endlessly(&self, first: &Memento, wanted: &Timestamp) -> io::Result<bool> {
        let mut target = first.location.clone();
        for _ in 0..limits::REDIRECTS {
            let Some(url) = target else { return Ok(false) };
            target = self.nearest(&url, wanted)?.and_then(|next| next.location);
        }
        Ok(target.is_some())
    }

    /// The newest capture of the work's live URL, or else the first page of its newest crawl.
    pub fn start(&self) -> io::Result<Option<Memento>> {
        let first_pages = self
            .files
            .iter()
            .filter_map(|crawl| crawl.contents.summary.first_page.as_ref());
        for url in self
            .view
            .description()
            .live_urls
            .iter()
            .chain(first_pages)
            .filter_map(|url| address::parse(url))
        {
            let Some(found) = self.nearest(&url, &Timestamp::newest())? else {
                continue;
            };
            let leads_on = |target| {
                Ok::<_, io::Error>(self.nearest(target, &Timestamp::at(found.time))?.is_some())
            };
            if found.status < 400 && found.location.as_ref().map_or(Ok(true), leads_on)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

fn memento(
    Capture {
        url,
        time,
        status,
        location,
        ..
    }: Capture,
    stored: PayloadLocation,
) -> Option<Memento> {
    let location = location.and_then(|target| Url::parse(&target).ok());
    Some(Memento {
        url: Url::parse(&url).ok()?,
        time,
        status,
        location,
        stored,
    })
}
