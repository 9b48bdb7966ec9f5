//! A page's text, and the search within one work. Neither needs the index.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use crate::access::{OpenFile, View};
use crate::base::hash;
use crate::base::memory_cache::CacheKey;
use crate::base::position::PageNumber;
use crate::delivery::Unavailable;
use crate::delivery::files::Readable;
use crate::delivery::keys::{derived, version_of};
use crate::delivery::media::Delivery;
use crate::fulltext::PageText;
use crate::read;
use crate::search::TextQuery;
use crate::workers::{Search, Turn};

/// So a thick book lets other searches in between.
const PAGES_IN_A_TURN: usize = 32;

/// The number of a page that matches, and how many hits it has.
pub type HitCount = (PageNumber, usize);

/// A page that has all that was asked for.
pub struct PageHits {
    pub number: PageNumber,
    pub text: Arc<PageText>,
    pub hits: Vec<Range<usize>>,
}

/// The outcome of a search within a work.
#[derive(Default)]
pub struct SearchResult {
    pub counts: Arc<Vec<HitCount>>,
    /// Only the pages that were wanted, so that a search holds no whole book in memory.
    pub shown: Vec<PageHits>,
}

enum TextSource {
    Known(Arc<PageText>),
    Unread(Readable),
}

/// Names one page's text as it lies on that page's image.
fn words_key(file: &OpenFile) -> CacheKey {
    let recipe = format!(
        "{} {} {:?}",
        file.text_part(),
        file.divided_among.len(),
        file.scan_of_text()
    );
    CacheKey::Words(derived(version_of(file), &recipe))
}

/// Callers who may read different pages get different keys.
fn search_key(files: &[(PageNumber, OpenFile)], query: &TextQuery) -> u128 {
    let mut pages = Vec::new();
    for (number, file) in files {
        pages.extend(number.get().to_le_bytes());
        pages.extend(version_of(file).to_le_bytes());
        pages.push(file.is_disputed.into());
    }
    hash::name(&[b"search", &pages, &query.digest().to_le_bytes()])
}

impl Delivery {
    /// A file that cannot be read has no words, and gives a finding.
    pub async fn text(&self, file: &OpenFile) -> Result<Arc<PageText>, Unavailable> {
        if let Some(text) = self.known_text(file) {
            return Ok(text);
        }
        let attempt = || async {
            let source = self.text_source(file).await?;
            let delivery = self.clone();
            self.waiter_for(file)?
                .in_turn(move |turn| delivery.read_text(turn, source))
                .await?
        };
        self.guarded(file, attempt).await
    }

    /// Searches the pages that the view opens. `choose` gets all that match, and picks those to show by their positions.
    pub async fn find(
        &self,
        view: &View,
        query: &TextQuery,
        choose: impl FnOnce(&[HitCount]) -> Range<usize>,
    ) -> Result<SearchResult, Unavailable> {
        let mut files = if query.is_empty() {
            Vec::new()
        } else {
            view.texts()
        };
        let counts = self.count_hits(&files, query).await?;
        let chosen = choose(&counts);
        let chosen: HashSet<_> = counts
            .iter()
            .take(chosen.end)
            .skip(chosen.start)
            .map(|(number, _)| *number)
            .collect();
        files.retain(|(number, _)| chosen.contains(number));
        let mut shown = Vec::new();
        for some in files.chunks(PAGES_IN_A_TURN) {
            shown.extend(self.search_pages(some, query).await?);
        }
        Ok(SearchResult { counts, shown })
    }

    /// The counts are kept, since a reader turns many pages with one query.
    async fn count_hits(
        &self,
        files: &[(PageNumber, OpenFile)],
        query: &TextQuery,
    ) -> Result<Arc<Vec<HitCount>>, Unavailable> {
        if files.is_empty() {
            return Ok(Arc::default());
        }
        let key = search_key(files, query);
        if let Some(counts) = self.media.memory.get(CacheKey::Hits(key)) {
            return Ok(counts);
        }
        let _flight = self.waiter.single_flight(key).await?;
        if let Some(counts) = self.media.memory.get(CacheKey::Hits(key)) {
            return Ok(counts);
        }
        let mut counts = Vec::new();
        for some in files.chunks(PAGES_IN_A_TURN) {
            counts.extend(
                self.search_pages(some, query)
                    .await?
                    .iter()
                    .map(|page| (page.number, page.hits.len())),
            );
            self.media
                .pages_searched
                .fetch_add(some.len() as u64, Ordering::Relaxed);
        }
        let bytes = size_of_val(counts.as_slice());
        Ok(self.media.memory.keep(CacheKey::Hits(key), counts, bytes))
    }

    /// Those of these pages that match, in one turn.
    async fn search_pages(
        &self,
        files: &[(PageNumber, OpenFile)],
        query: &TextQuery,
    ) -> Result<Vec<PageHits>, Unavailable> {
        let Some((_, first)) = files.first() else {
            return Ok(Vec::new());
        };
        let attempt = || async {
            let mut sources = Vec::new();
            for (number, file) in files {
                sources.push((*number, self.text_source(file).await?));
            }
            let delivery = self.clone();
            let query = query.clone();
            let search = move |turn: &Turn<Search>| {
                let mut matching = Vec::new();
                for (number, source) in sources {
                    let text = delivery.read_text(turn, source)?;
                    let hits = query.hits(&text.text);
                    if !hits.is_empty() {
                        matching.push(PageHits { number, text, hits });
                    }
                }
                Ok(matching)
            };
            self.waiter_for(first)?.in_turn(search).await?
        };
        self.guarded(first, attempt).await
    }

    fn known_text(&self, file: &OpenFile) -> Option<Arc<PageText>> {
        if file.is_disputed {
            None
        } else {
            self.media.memory.get(words_key(file))
        }
    }

    async fn text_source(&self, file: &OpenFile) -> Result<TextSource, Unavailable> {
        if let Some(text) = self.known_text(file) {
            return Ok(TextSource::Known(text));
        }
        match self.readable(file).await {
            Err(Unavailable::Damaged) => Ok(TextSource::Known(Arc::default())),
            readable => readable.map(TextSource::Unread),
        }
    }

    fn read_text(
        &self,
        turn: &Turn<Search>,
        source: TextSource,
    ) -> Result<Arc<PageText>, Unavailable> {
        let readable = match source {
            TextSource::Known(text) => return Ok(text),
            TextSource::Unread(readable) => readable,
        };
        let file = &readable.file;
        // An earlier page of the same file may have been read since this one was asked for.
        if let Some(text) = self.known_text(file) {
            return Ok(text);
        }
        let span = readable.open(&self.media, turn)?;
        let read = match read::text::oversize(file) {
            Some(finding) => Err(finding),
            None => read::text::page_texts(file, &span.bytes().map_err(Unavailable::of_storage)?),
        };
        let mut pages = read
            .map_err(|finding| (self.report)(turn, finding))
            .unwrap_or_default()
            .into_iter();
        let mut wanted = Arc::default();
        for part in file.text_parts() {
            let mut text = pages.next().unwrap_or_default();
            if let Some(scan) = part.scan_of_text() {
                text.fit_to(scan);
            }
            let bytes = text.bytes_in_memory();
            let kept = self.media.memory.keep(words_key(&part), text, bytes);
            if part.text_part() == file.text_part() {
                wanted = kept;
            }
        }
        Ok(wanted)
    }
}
