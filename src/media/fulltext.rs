//! A page's text, and the search within one work. Neither needs the index.

use std::ops::Range;
use std::sync::Arc;

use super::delivery::Delivery;
use super::files::Readable;
use super::keys::version_of;
use crate::access::{OpenFile, View};
use crate::fulltext::{PageText, Query};
use crate::memory::Key;
use crate::read;
use crate::unavailable::Unavailable;
use crate::workers::{Search, Turn};

/// So a thick book lets other searches in between.
const PAGES_IN_A_TURN: usize = 32;

/// A page that has all that was asked for.
pub struct PageHits {
    pub number: usize,
    pub text: Arc<PageText>,
    pub hits: Vec<Range<usize>>,
}

/// The outcome of a search within a work.
#[derive(Default)]
pub struct Found {
    /// The number of each page that matches, and how many hits it has.
    pub counts: Vec<(usize, usize)>,
    /// Only the pages that were wanted, so that a search holds no whole book in memory.
    pub shown: Vec<PageHits>,
}

enum TextSource {
    Known(Arc<PageText>),
    Unread(Readable),
}

impl Delivery {
    /// A file that cannot be read has no words, and gives a finding.
    pub async fn text(&self, file: &OpenFile) -> Result<Arc<PageText>, Unavailable> {
        match self.text_source(file).await? {
            TextSource::Known(text) => Ok(text),
            unread => {
                let delivery = self.clone();
                self.waiter.in_turn(move |turn| delivery.read_text(turn, unread)).await?
            }
        }
    }

    /// Searches the pages that the view opens. `is_wanted` gets each page that matches, after those before it.
    pub async fn find(
        &self,
        view: &View,
        query: &Query,
        is_wanted: impl Fn(&Found, &PageHits) -> bool,
    ) -> Result<Found, Unavailable> {
        let (mut found, files) = (Found::default(), if query.is_empty() { Vec::new() } else { view.texts() });
        for some in files.chunks(PAGES_IN_A_TURN) {
            let mut sources = Vec::new();
            for (number, file) in some {
                sources.push((*number, self.text_source(file).await?));
            }
            let (delivery, query) = (self.clone(), query.clone());
            let searched = self.waiter.in_turn(move |turn| {
                let search = |(number, source)| {
                    let text = delivery.read_text(turn, source)?;
                    Ok(PageHits { number, hits: query.hits(&text.text), text })
                };
                sources.into_iter().map(search).collect::<Result<Vec<_>, Unavailable>>()
            });
            for page in searched.await??.into_iter().filter(|page| !page.hits.is_empty()) {
                let count = (page.number, page.hits.len());
                found.shown.extend(is_wanted(&found, &page).then_some(page));
                found.counts.push(count);
            }
        }
        Ok(found)
    }

    async fn text_source(&self, file: &OpenFile) -> Result<TextSource, Unavailable> {
        if let Some(text) = self.media.memory.get(Key::Words(version_of(file))).filter(|_| !file.is_disputed) {
            return Ok(TextSource::Known(text));
        }
        match self.readable(file).await {
            Err(Unavailable::Damaged) => Ok(TextSource::Known(Arc::default())),
            readable => readable.map(TextSource::Unread),
        }
    }

    fn read_text(&self, turn: &Turn<Search>, source: TextSource) -> Result<Arc<PageText>, Unavailable> {
        let readable = match source {
            TextSource::Known(text) => return Ok(text),
            TextSource::Unread(readable) => readable,
        };
        let (file, span) = (&readable.file, readable.open(&self.media, turn)?);
        let read = match read::text::oversize(file) {
            Some(finding) => Err(finding),
            None => read::text::page_text(file, &span.bytes().map_err(Unavailable::of_storage)?),
        };
        let text = read.map_err(|finding| (self.report)(turn, finding)).unwrap_or_default();
        let bytes = text.bytes_in_memory();
        Ok(self.media.memory.keep(Key::Words(version_of(file)), text, bytes))
    }
}
