//! The indexes of crawls, in the disk cache. They are made on first use, and go on being made when the reader has left.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::jobs::{Indexing, IndexingJob, however_busy};
use crate::access::OpenFile;
use crate::archive::Span;
use crate::base::limits::MB;
use crate::base::memory_cache::CacheKey;
use crate::base::{finding, hash, parallel};
use crate::crawl::{self, Contents, CrawlFile};
use crate::delivery::Unavailable;
use crate::delivery::cache::CacheUse;
use crate::delivery::keys::version_of;
use crate::delivery::media::{ATTEMPTS, Delivery, Media};
use crate::replay::IndexedFile;
use crate::work::media_type;
use crate::workers::{Blocking, Index, Overload, Turn};

/// What is kept in memory of an index.
struct KnownIndex {
    size: u64,
    contents: Arc<Contents>,
}

/// The loose files that a crawl's index is made of, besides the crawl itself. Only a mirror's list has any.
fn mirrored_paths(file: &OpenFile) -> Vec<String> {
    let Some(root) = file.path.strip_suffix(media_type::HTTRACK_LIST) else {
        return Vec::new();
    };
    file.open_neighbours()
        .filter(|other| other.path.starts_with(root))
        .map(|other| other.path.clone())
        .collect()
}

/// Callers who may have different files of a mirror get different indexes of it.
pub(super) fn index_key(file: &OpenFile) -> u128 {
    let mirrored = mirrored_paths(file).join("\n");
    hash::name(&[
        b"crawl",
        &version_of(file).to_le_bytes(),
        &crawl::VERSION.to_le_bytes(),
        mirrored.as_bytes(),
    ])
}

impl Media {
    /// An index that cannot be read counts as absent, and is made again. None is held open, since a work may have more
    /// of them than the process has descriptors.
    fn indexed(
        &self,
        blocking: &Blocking,
        file: &OpenFile,
        usage: CacheUse,
    ) -> Option<IndexedFile> {
        let key = index_key(file);
        if let Some(known) = self.memory.get::<KnownIndex>(CacheKey::Index(key))
            && let Some(index) = self.disk.get_unopened(blocking, key, known.size, usage)
        {
            return Some(IndexedFile {
                file: file.clone(),
                contents: known.contents.clone(),
                index,
            });
        }
        let opened = self.disk.get(blocking, key, usage)?;
        let contents = Arc::new(Contents::read(&opened).ok()?);
        let known = KnownIndex {
            size: opened.size,
            contents: contents.clone(),
        };
        self.memory
            .keep(CacheKey::Index(key), known, contents.bytes_in_memory());
        Some(IndexedFile {
            file: file.clone(),
            contents,
            index: self.disk.unopened(key, opened.size),
        })
    }

    /// After damage to one of these indexes, or its loss, has shown.
    fn notice_lost_indexes(&self, blocking: &Blocking, files: &[OpenFile]) {
        for file in files {
            // Looking for a file that has gone makes the cache forget it.
            self.disk.get(blocking, index_key(file), CacheUse::Passing);
        }
    }
}

impl Delivery {
    async fn indexed(&self, files: &[OpenFile]) -> Option<Vec<IndexedFile>> {
        self.ask_if_indexed(files, |indexed| indexed).await
    }

    /// Finds the indexes and asks them on one worker, since changing threads costs more than either.
    async fn ask_if_indexed<T: Send + 'static>(
        &self,
        files: &[OpenFile],
        question: impl FnOnce(Vec<IndexedFile>) -> T + Send + 'static,
    ) -> Option<T> {
        let files = files.to_vec();
        let usage = self.usage();
        let ask = move |media: &Media, blocking: &Blocking| {
            let indexed = files
                .iter()
                .map(|file| media.indexed(blocking, file, usage));
            indexed.collect::<Option<_>>().map(question)
        };
        self.on_worker(ask).await
    }

    /// Asks the indexes of these files, on a worker, once they are there.
    pub async fn ask_indexes<T: Send + 'static>(
        &self,
        files: &[OpenFile],
        question: impl FnOnce(Vec<IndexedFile>) -> T + Clone + Send + 'static,
    ) -> Result<Indexing<T>, Unavailable> {
        if let Some(answer) = self.ask_if_indexed(files, question.clone()).await {
            return Ok(Indexing::Done(answer));
        }
        Ok(match self.indexes(files).await? {
            Indexing::Done(indexed) => {
                Indexing::Done(self.on_worker(|_, _| question(indexed)).await)
            }
            Indexing::Running { percent } => Indexing::Running { percent },
        })
    }

    /// Runs `attempt`, which reads the indexes of these files, and again as long as that finds one of them damaged.
    pub async fn healing_indexes<T, E, F>(
        &self,
        files: &[OpenFile],
        is_damage: fn(&E) -> bool,
        attempt: impl Fn() -> F,
    ) -> Result<T, E>
    where
        F: Future<Output = Result<T, E>>,
    {
        for _ in 1..ATTEMPTS {
            match attempt().await {
                Err(error) if is_damage(&error) => self.notice_lost_indexes(files).await,
                outcome => return outcome,
            }
        }
        attempt().await
    }

    pub async fn notice_lost_indexes(&self, files: &[OpenFile]) {
        let files = files.to_vec();
        self.on_worker(move |media, blocking| media.notice_lost_indexes(blocking, &files))
            .await;
    }

    /// For a work that has no page to start from. The finding is made once.
    pub async fn report_lack_of_pages(&self, indexes: &[IndexedFile]) {
        let has_captures = |indexed: &&IndexedFile| indexed.contents.summary.captures > 0;
        let Some(IndexedFile { file, .. }) = indexes.iter().find(has_captures) else {
            return;
        };
        let key = hash::name(&[b"no page", &index_key(file).to_le_bytes()]);
        if !self.media.is_damaged(key) {
            let delivery = self.clone();
            let finding = crawl::lack_of_pages(&file.path);
            self.on_worker(move |_, blocking| delivery.note_damage(blocking, key, finding))
                .await;
        }
    }

    /// The index of a crawl, held open for a payload that was copied into it.
    pub async fn opened_index(&self, file: &OpenFile) -> Result<Span, Unavailable> {
        let key = index_key(file);
        let opened =
            self.on_worker(move |media, blocking| media.disk.get(blocking, key, CacheUse::Passing));
        opened.await.ok_or(Unavailable::CacheDamaged)
    }

    pub async fn indexes(
        &self,
        files: &[OpenFile],
    ) -> Result<Indexing<Vec<IndexedFile>>, Unavailable> {
        if let Some(all) = self.indexed(files).await {
            return Ok(Indexing::Done(all));
        }
        let key = hash::name(&[&files
            .iter()
            .flat_map(|file| index_key(file).to_le_bytes())
            .collect::<Vec<_>>()]);
        let job = IndexingJob::new(files, files.iter().filter_map(|file| file.size()).sum());
        let own_files = files.to_vec();
        let work = |delivery: Self, job| async move { delivery.index_all(&own_files, &job).await };
        if let Indexing::Running { percent } = self.await_job(key, job, work).await? {
            return Ok(Indexing::Running { percent });
        }
        self.indexed(files)
            .await
            .map(Indexing::Done)
            .ok_or(Overload::Busy.into())
    }

    async fn index_all(
        &self,
        files: &[OpenFile],
        job: &Arc<IndexingJob>,
    ) -> Result<(), Unavailable> {
        let mut bytes = 0;
        for file in files {
            bytes += however_busy(|| self.guarded(file, || self.index_one(file, job))).await?;
            job.reached.store(0, Ordering::Relaxed);
            job.done
                .fetch_add(file.size().unwrap_or(0), Ordering::Relaxed);
        }
        // The later ones may have pushed the earlier out of the cache.
        self.indexed(files)
            .await
            .map(drop)
            .ok_or(Unavailable::CacheFull {
                megabytes: bytes.div_ceil(MB),
            })
    }

    /// Returns the size of the index.
    async fn index_one(&self, file: &OpenFile, job: &Arc<IndexingJob>) -> Result<u64, Unavailable> {
        let flight = self
            .waiter_for(file)?
            .single_flight(index_key(file))
            .await?;
        if let Some(found) = self.indexed(std::slice::from_ref(file)).await {
            return Ok(found.iter().map(|indexed| indexed.index.size).sum());
        }
        let bytes = self.file(file, CacheUse::Passing).await?;
        let delivery = self.clone();
        let file = file.clone();
        let job = job.clone();
        let build = move |turn: &Turn<Index>| match delivery.media.indexed(
            turn,
            &file,
            CacheUse::Passing,
        ) {
            Some(found) => Ok(found.index.size),
            None => delivery.build(turn, &file, &bytes, &job.reached),
        };
        flight.in_turn(build).await?
    }

    fn build(
        &self,
        turn: &Turn<Index>,
        file: &OpenFile,
        bytes: &Span,
        reached: &AtomicU64,
    ) -> Result<u64, Unavailable> {
        let mut draft = self.media.disk.draft(turn, index_key(file))?;
        let subject = CrawlFile {
            file,
            bytes,
            neighbours: &mirrored_paths(file),
            reached,
        };
        let Some(built) = parallel::contained(|| crawl::build(&subject, &mut draft)) else {
            (self.report)(
                turn,
                finding::CRAWL_EMPTY.at(&file.path, "reading it failed by a fault of the gateway"),
            );
            return Err(Unavailable::Damaged);
        };
        let summary = built.map_err(|error| draft.blame(error))?.summary;
        tracing::info!(
            "indexed {} captures in {}",
            summary.captures,
            crate::base::text::printable(&file.path)
        );
        for finding in summary.findings(&file.path) {
            (self.report)(turn, finding);
        }
        Ok(draft.finish()?.size)
    }
}
