//! The search in the text of all works. The index offers pages, and the caller's access decision picks among them.

use std::sync::Arc;

use crate::access::{self, Caller, View};
use crate::base::parallel;
use crate::base::position::PageNumber;
use crate::delivery::Unavailable;
use crate::gateway::mirror::MirrorEntry;
use crate::gateway::state::Gateway;
use crate::search::index::{
    self, CaptureLabel, Hits, Passage, SearchDepth, Snapshot, TextOrigin, Visibility, WorkHits,
    WorkKey,
};
use crate::search::{self, Piece, TextQuery};
use crate::workers::Blocking;

/// Where a snippet leads.
pub enum SnippetTarget {
    Page(PageNumber),
    Capture(CaptureLabel),
}

/// A hit with the words around it.
pub struct Snippet {
    pub target: SnippetTarget,
    pub pieces: Vec<Piece>,
}

/// How many works have text, and how many of those are in the index.
#[derive(Clone, Copy, Default)]
pub struct IndexingProgress {
    pub done: usize,
    pub total: usize,
}

/// The outcome of a search in the text.
pub struct TextSearch {
    query: TextQuery,
    snapshot: Option<Arc<Snapshot>>,
    pub hits: Hits,
}

impl Gateway {
    /// If the index fails, nothing is found until it has been verified again.
    pub fn search_text(
        &self,
        blocking: &Blocking,
        words: &str,
        depth: SearchDepth,
        caller: Caller,
    ) -> Result<TextSearch, Unavailable> {
        let query = TextQuery::parse(words);
        self.text_index.suspect_if_cut(blocking);
        let snapshot = if query.is_empty() {
            None
        } else {
            self.text_index.snapshot()
        };
        let search = |snapshot: &Arc<Snapshot>| {
            snapshot.search(blocking, &query, depth, |blocking, work| {
                self.opening(blocking, work, caller)
            })
        };
        let hits = self.trusting_index(|| snapshot.as_ref().map_or(Ok(Hits::default()), search))?;
        Ok(TextSearch {
            query,
            snapshot,
            hits,
        })
    }

    fn trusting_index<T: Default>(
        &self,
        read: impl FnOnce() -> Result<T, Unavailable>,
    ) -> Result<T, Unavailable> {
        match parallel::contained(read)
            .unwrap_or(Err(index::Error::Damaged("it cannot be read").into()))
        {
            Err(Unavailable::TextIndex(error)) => {
                tracing::error!("{error}");
                self.text_index.suspect();
                Ok(T::default())
            }
            outcome => outcome,
        }
    }

    fn opening(
        &self,
        blocking: &Blocking,
        work: WorkKey,
        caller: Caller,
    ) -> Result<Visibility, Unavailable> {
        let entry = self
            .mirror()
            .numbered(work.number)
            .filter(|entry| entry.key() == Some(work) && !entry.unreadable)
            .cloned();
        let admission = entry
            .as_ref()
            .and_then(|entry| self.mirror().admit(entry, self.clock.now(), caller));
        Ok(
            match entry.zip(admission.filter(|admission| admission.passes())) {
                None => Visibility::Nothing,
                Some((_, admission)) if admission.opens_everything() => Visibility::All,
                Some((entry, admission)) => {
                    Visibility::of(&self.view(blocking, &entry, &admission)?)
                }
            },
        )
    }

    /// The best pages of one work. Its view, which was made after the search, has the last word on each.
    pub fn snippets(
        &self,
        search: &TextSearch,
        entry: &MirrorEntry,
        view: &View,
    ) -> Result<Vec<Snippet>, Unavailable> {
        let current = entry.key().map(|key| key.text_version);
        let is_current =
            |found: &&WorkHits| Some(found.text_version) == current && !entry.unreadable;
        let found = search.hits.works.get(&entry.number).filter(is_current);
        let Some((found, snapshot)) = found.zip(search.snapshot.as_ref()) else {
            return Ok(Vec::new());
        };
        let read = || {
            Ok(found
                .best
                .iter()
                .map(|(_, address)| snapshot.passage(*address))
                .collect::<Result<Vec<_>, _>>()?)
        };
        let replayed = view.for_replay();
        let snippet = |Passage {
                           place,
                           part,
                           text,
                           label,
                       }| {
            let target = match place {
                TextOrigin::Page { file, .. } => {
                    SnippetTarget::Page(view.page_with_text(file, part)?)
                }
                TextOrigin::Capture { crawl, file }
                    if replayed.opens(crawl) && replayed.opens(file) =>
                {
                    SnippetTarget::Capture(label?)
                }
                TextOrigin::Capture { .. } => return None,
            };
            Some(Snippet {
                target,
                pieces: search::snippet(&text, &search.query.hits(&text)),
            })
        };
        Ok(self
            .trusting_index(read)?
            .into_iter()
            .flatten()
            .filter_map(snippet)
            .collect())
    }

    /// Of the works that this caller may open, or without a caller of all that are to be indexed.
    pub fn indexing_progress(&self, caller: Option<Caller>) -> IndexingProgress {
        let now = self.clock.now();
        let snapshot = self.text_index.snapshot();
        let mirror = self.mirror();
        let mut progress = IndexingProgress::default();
        if !self.config.searches_text {
            return progress;
        }
        for (number, entry) in mirror.browse_entries() {
            let Some(text_version) = entry.text else {
                continue;
            };
            let opens = |caller| {
                access::admit(&entry.rule, now, caller).is_some_and(|admission| admission.passes())
            };
            if caller.map_or_else(|| entry.rule.barriers(now).is_some(), opens) {
                let key = WorkKey {
                    number,
                    text_version,
                };
                progress.total += 1;
                progress.done += usize::from(
                    snapshot
                        .as_ref()
                        .is_some_and(|snapshot| snapshot.has_all_of(key)),
                );
            }
        }
        progress
    }
}
