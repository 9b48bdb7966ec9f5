//! Finds the pages that match and that the caller may open, work by work.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::time::{Duration, Instant};

use tantivy::query::{Bm25StatisticsProvider, EnableScoring, Scorer, Weight};
use tantivy::schema::Field;
use tantivy::{DocAddress, DocId, DocSet, SegmentReader, Term};

use super::error::Error;
use super::schema::{TextOrigin, WorkKey};
use super::snapshot::{DocumentRun, SegmentLayout, Snapshot};
use super::terms::translated;
use crate::access::View;
use crate::base::parallel;
use crate::search::TextQuery;
use crate::work::{FileIndex, TextVersion, WorkNumber};
use crate::workers::{self, Blocking};

/// After this a search gives what it has.
const PATIENCE: Duration = Duration::from_secs(3);
const BEST_PAGES: usize = 3;
/// Checking a phrase costs many times what a word does, so only so many pages of a work are weighed.
const PAGES_FOR_A_PHRASE: usize = 10;
/// The unit tests have few pages, and must still see a search divided.
const PAGES_FOR_A_THREAD: usize = if cfg!(test) { 2 } else { 50_000 };
const MOST_THREADS: usize = 4;

/// What a caller may open of one work.
pub enum Visibility {
    Nothing,
    All,
    /// By indexes into the work's files.
    Some {
        texts: HashSet<FileIndex>,
        files: HashSet<FileIndex>,
    },
}

impl Visibility {
    pub fn of(view: &View) -> Self {
        let texts = view
            .texts()
            .into_iter()
            .map(|(_, file)| file.index())
            .collect();
        Self::Some {
            texts,
            // The index has no blocked capture.
            files: view.for_replay().files().map(|file| file.index()).collect(),
        }
    }

    pub fn includes(&self, place: TextOrigin) -> bool {
        match (self, place) {
            (Self::Nothing, _) => false,
            (Self::All, TextOrigin::Page { is_spare, .. }) => !is_spare,
            (Self::All, TextOrigin::Capture { .. }) => true,
            (Self::Some { texts, .. }, TextOrigin::Page { file, .. }) => texts.contains(&file),
            (Self::Some { files, .. }, TextOrigin::Capture { crawl, file }) => {
                files.contains(&crawl) && files.contains(&file)
            }
        }
    }
}

/// How much a search finds out.
#[derive(Clone, Copy, PartialEq)]
pub enum SearchDepth {
    /// Only which works match.
    Works,
    Pages,
}

/// The pages of one work that match.
pub struct WorkHits {
    pub text_version: TextVersion,
    pub pages: usize,
    /// The search went on to the next work, so there may be more.
    pub is_capped: bool,
    /// The best first.
    pub best: Vec<(f32, DocAddress)>,
}

impl WorkHits {
    /// The best page counts most, and further pages count less and less.
    pub fn relevance(&self) -> f32 {
        self.best.first().map_or(0.0, |(score, _)| {
            score * (1.0 + (self.pages as f32).ln() / 4.0)
        })
    }

    fn add(&mut self, score: f32, address: DocAddress) {
        self.pages += 1;
        if self
            .best
            .get(BEST_PAGES - 1)
            .is_none_or(|(least, _)| score > *least)
        {
            self.best.truncate(BEST_PAGES - 1);
            self.best.insert(
                self.best.partition_point(|(other, _)| *other >= score),
                (score, address),
            );
        }
    }
}

/// The works that match, by number.
#[derive(Default)]
pub struct Hits {
    pub works: HashMap<WorkNumber, WorkHits>,
    pub is_cut_short: bool,
}

/// Weighs all words alike and takes a page to have 250. With the index's own figures, the order of open works would
/// tell how often closed ones have a word. Little is lost, since every word of a query must be there anyway.
struct NoStatistics;

impl Bm25StatisticsProvider for NoStatistics {
    fn total_num_tokens(&self, _: Field) -> tantivy::Result<u64> {
        Ok(250 * 100)
    }

    fn total_num_docs(&self) -> tantivy::Result<u64> {
        Ok(100)
    }

    fn doc_freq(&self, _: &Term) -> tantivy::Result<u64> {
        Ok(30)
    }
}

/// A search on its way through one segment.
struct Walk<'a> {
    scorer: Box<dyn Scorer>,
    ordinal: u32,
    segment: &'a SegmentReader,
    layout: &'a SegmentLayout,
}

impl Walk<'_> {
    fn skip_to(&mut self, document: DocId) {
        if self.scorer.doc() < document {
            self.scorer.seek(document);
        }
    }

    /// Adds the open pages of a stretch, until the work has `most`.
    fn collect(
        &mut self,
        stretch: &DocumentRun,
        opening: &Visibility,
        most: usize,
        found: &mut WorkHits,
    ) {
        let is_all_open = matches!(opening, Visibility::All) && !self.layout.may_have_spare_texts();
        let mut document = self.scorer.doc();
        while document < stretch.end && found.pages < most {
            let is_open = || {
                is_all_open
                    || self
                        .layout
                        .place(document)
                        .is_some_and(|place| opening.includes(place))
            };
            if !self.segment.is_deleted(document) && is_open() {
                found.add(self.scorer.score(), DocAddress::new(self.ordinal, document));
            }
            document = self.scorer.advance();
        }
        found.is_capped = found.pages >= most;
    }
}

/// What the threads of one search have in common.
struct Plan<F> {
    weight: Box<dyn Weight>,
    /// Of one work's pages.
    most: usize,
    began: Instant,
    opening_of: F,
}

impl Hits {
    fn absorb(mut self, other: Self, most: usize) -> Self {
        for (number, more) in other.works {
            match self.works.get_mut(&number) {
                Some(found) if found.text_version == more.text_version => {
                    let pages = found.pages + more.pages;
                    for (score, address) in more.best {
                        found.add(score, address);
                    }
                    found.pages = pages.min(most);
                    found.is_capped = pages >= most;
                }
                _ => {
                    self.works.insert(number, more);
                }
            }
        }
        Self {
            is_cut_short: self.is_cut_short || other.is_cut_short,
            ..self
        }
    }
}

impl Snapshot {
    pub fn search<E: From<Error> + Send>(
        &self,
        blocking: &Blocking,
        query: &TextQuery,
        depth: SearchDepth,
        opening_of: impl Fn(&Blocking, WorkKey) -> Result<Visibility, E> + Sync,
    ) -> Result<Hits, E> {
        use tantivy::query::Query as _;
        let most = match depth {
            SearchDepth::Works => 1,
            SearchDepth::Pages if query.has_phrase() => PAGES_FOR_A_PHRASE,
            SearchDepth::Pages => usize::MAX,
        };
        let scoring =
            EnableScoring::enabled_from_statistics_provider(&NoStatistics, &self.searcher);
        let all = translated(query);
        let plan = Plan {
            weight: all.weight(scoring).map_err(Error::from)?,
            most,
            began: Instant::now(),
            opening_of,
        };

        let documents: usize = self
            .segments()
            .map(|(segment, _)| segment.max_doc() as usize)
            .sum();
        let threads = documents
            .div_ceil(PAGES_FOR_A_THREAD)
            .clamp(1, parallel::cores().min(MOST_THREADS));
        let shares = Vec::from_iter(
            (0..threads).map(|at| documents * at / threads..documents * (at + 1) / threads),
        );
        let found = workers::spread(blocking, &shares, |blocking, share| {
            self.search_share(blocking, &plan, share)
        });
        found
            .into_iter()
            .try_fold(Hits::default(), |all, hits| Ok(all.absorb(hits?, most)))
    }

    /// Goes through the stretches that end within `share`, which counts the documents of all segments in a row.
    fn search_share<E: From<Error>>(
        &self,
        blocking: &Blocking,
        plan: &Plan<impl Fn(&Blocking, WorkKey) -> Result<Visibility, E>>,
        share: &Range<usize>,
    ) -> Result<Hits, E> {
        let mut hits = Hits::default();
        let mut passed = 0;
        for ((segment, layout), ordinal) in self.segments().zip(0..) {
            let [start, end] = [share.start, share.end]
                .map(|at| layout.boundary_before(at.saturating_sub(passed)));
            passed += segment.max_doc() as usize;
            if start == end {
                continue;
            }
            let mut walk = Walk {
                scorer: plan.weight.scorer(segment, 1.0).map_err(Error::from)?,
                ordinal,
                segment,
                layout,
            };
            walk.skip_to(start);
            while walk.scorer.doc() < end {
                if plan.began.elapsed() > PATIENCE {
                    return Ok(Hits {
                        is_cut_short: true,
                        ..hits
                    });
                }
                let stretch = layout.stretch_of(walk.scorer.doc());
                let WorkKey {
                    number,
                    text_version,
                } = stretch.work;
                let opening = (plan.opening_of)(blocking, stretch.work)?;
                if !matches!(opening, Visibility::Nothing) {
                    let known = hits
                        .works
                        .remove(&number)
                        .filter(|known| known.text_version == text_version);
                    let mut found = known.unwrap_or(WorkHits {
                        text_version,
                        pages: 0,
                        is_capped: false,
                        best: Vec::new(),
                    });
                    walk.collect(stretch, &opening, plan.most, &mut found);
                    if found.pages > 0 {
                        hits.works.insert(number, found);
                    }
                }
                walk.skip_to(stretch.end);
            }
        }
        Ok(hits)
    }
}
