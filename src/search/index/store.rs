//! The index's folder: opening and verifying it, starting it anew, and writing to it.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::DirBuilderExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use tantivy::indexer::IndexWriterOptions;
use tantivy::{Index, IndexReader, IndexWriter, ReloadPolicy, Term};

use super::error::Error;
use super::schema::{self, FIELDS, Passage, TOKENIZER, WorkKey};
use super::snapshot::Snapshot;
use super::terms::Folding;
use crate::base::limits::MB;
use crate::base::parallel::{self, lock};
use crate::workers::Blocking;

/// For the words of a segment that is being written.
const WRITER_BYTES: u64 = 120 * MB;
/// Text waits in a queue for its turn, so this much at most is handed over between two commits.
const UNCOMMITTED_BYTES: u64 = 64 * MB;

fn is_of_segment(name: &str) -> bool {
    name.split_once('.')
        .is_some_and(|(id, _)| id.len() == 32 && uuid::Uuid::try_parse(id).is_ok())
}

/// Whether tantivy would give a file this name. Whatever else lies in the folder, such as `lost+found`, is not ours.
fn is_of_index(name: &str) -> bool {
    is_of_segment(name) || matches!(name, "meta.json" | ".managed.json") || name.starts_with(".tmp")
}

/// The index as all threads of a server share it.
pub struct TextIndex {
    folder: PathBuf,
    snapshot: Mutex<Option<Arc<Snapshot>>>,
    is_suspect: AtomicBool,
    /// The segments' files, with the lengths that they had when the snapshot was made.
    lengths: Mutex<Arc<Vec<(PathBuf, u64)>>>,
}

impl TextIndex {
    pub fn new(folder: PathBuf) -> Self {
        Self {
            folder,
            snapshot: Mutex::default(),
            is_suspect: false.into(),
            lengths: Mutex::default(),
        }
    }

    /// `None` until the index has been verified.
    pub fn snapshot(&self) -> Option<Arc<Snapshot>> {
        lock(&self.snapshot).clone()
    }

    /// Stops all searching until the index has been verified again.
    pub fn suspect(&self) {
        self.is_suspect.store(true, Ordering::Relaxed);
        *lock(&self.snapshot) = None;
    }

    /// The files are mapped into memory, and reading past the end of one that has been cut would kill the process.
    pub fn suspect_if_cut(&self, _: &Blocking) {
        let lengths = lock(&self.lengths).clone();
        let is_cut = |(path, length): &(PathBuf, u64)| {
            fs::metadata(path).is_ok_and(|now| now.len() < *length)
        };
        if lengths.iter().any(is_cut) {
            self.suspect();
        }
    }

    fn note_lengths(&self) -> io::Result<()> {
        let mut lengths = Vec::new();
        for entry in fs::read_dir(&self.folder)?.flatten() {
            if is_of_segment(&entry.file_name().to_string_lossy())
                && let Ok(metadata) = entry.metadata()
            {
                lengths.push((entry.path(), metadata.len()));
            }
        }
        *lock(&self.lengths) = lengths.into();
        Ok(())
    }

    pub fn needs_opening(&self, blocking: &Blocking) -> bool {
        self.suspect_if_cut(blocking);
        self.is_suspect.load(Ordering::Relaxed) || !self.folder.join("meta.json").exists()
    }

    fn publish(&self, reader: &IndexReader) -> Result<(), Error> {
        reader.reload()?;
        self.note_lengths()?;
        let snapshot = Snapshot::new(reader.searcher(), self.snapshot().as_deref())?;
        let is_suspect = self.is_suspect.load(Ordering::Relaxed);
        *lock(&self.snapshot) = if is_suspect {
            None
        } else {
            Some(Arc::new(snapshot))
        };
        Ok(())
    }

    /// Reads every byte once: a damaged index might give one work's text as another's.
    fn verified(&self) -> Result<Index, Error> {
        let attempt = || {
            let index = Index::open_in_dir(&self.folder)?;
            if index.load_metas()?.payload != Some(schema::VERSION.to_string())
                || index.schema() != FIELDS.schema
            {
                return Err(Error::Damaged("another version of metsgate wrote it"));
            }
            // Opening a segment proves that none of its files is missing.
            for segment in index.searchable_segments()? {
                tantivy::SegmentReader::open(&segment)?;
            }
            if index.validate_checksum()?.is_empty() {
                Ok(index)
            } else {
                Err(Error::Damaged("a checksum is wrong"))
            }
        };
        parallel::contained(attempt).unwrap_or(Err(Error::Damaged("it cannot be read")))
    }

    fn started_anew(&self) -> Result<Index, Error> {
        // The folder itself stays, since it may be a mount point or a link. It holds restricted text.
        let folder = fs::read_link(&self.folder).map_or(self.folder.clone(), |target| {
            self.folder.with_file_name(target)
        });
        fs::DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(folder)?;
        for entry in fs::read_dir(&self.folder)? {
            let entry = entry?;
            if is_of_index(&entry.file_name().to_string_lossy()) {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(Index::create_in_dir(&self.folder, FIELDS.schema.clone())?)
    }

    fn reader(&self, index: &Index) -> Result<IndexReader, Error> {
        self.note_lengths()?;
        self.is_suspect.store(false, Ordering::Relaxed);
        let builder = index
            .reader_builder()
            .reload_policy(ReloadPolicy::Manual)
            .doc_store_cache_num_blocks(0);
        Ok(builder.try_into()?)
    }

    /// Opens the index, or an empty one in place of one that is lost or damaged.
    /// `None` if another server with the same state folder is writing it.
    pub fn writer(self: &Arc<Self>, _: &Blocking) -> Result<Option<TextIndexWriter>, Error> {
        if let Some(parent) = self.folder.parent() {
            fs::create_dir_all(parent)?;
        }
        let sole_right = File::create(self.folder.with_extension("lock"))?;
        if sole_right.try_lock().is_err() {
            return Ok(None);
        }
        *lock(&self.snapshot) = None;
        let index = self.verified().or_else(|cause| {
            if self.folder.join("meta.json").exists() {
                tracing::warn!("{cause}. It is built anew.");
            }
            self.started_anew()
        })?;
        index.tokenizers().register(TOKENIZER, Folding::default());
        // One thread keeps the pages of a work together.
        let options = IndexWriterOptions::builder()
            .num_worker_threads(1)
            .num_merge_threads(1);
        let inner = index.writer_with_options(
            options
                .memory_budget_per_thread(WRITER_BYTES as usize)
                .build(),
        )?;
        let mut writer = TextIndexWriter {
            inner,
            reader: self.reader(&index)?,
            shared: self.clone(),
            uncommitted: 0,
            _sole_right: sole_right,
        };
        writer.commit().map(|()| Some(writer))
    }

    /// Follows the commits of another server. `reader` is what the last call returned.
    pub fn follow(
        &self,
        blocking: &Blocking,
        reader: Option<IndexReader>,
    ) -> Result<IndexReader, Error> {
        let reader = match reader {
            Some(reader) if !self.needs_opening(blocking) => reader,
            _ => self.reader(&self.verified()?)?,
        };
        self.publish(&reader)?;
        Ok(reader)
    }

    pub fn bytes(&self, _: &Blocking) -> u64 {
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        files
            .filter_map(|file| file.metadata().ok())
            .map(|metadata| metadata.len())
            .sum()
    }
}

/// The sole right to change the index. Nothing shows, or outlasts the process, before it is committed.
pub struct TextIndexWriter {
    inner: IndexWriter,
    reader: IndexReader,
    shared: Arc<TextIndex>,
    uncommitted: u64,
    _sole_right: File,
}

impl TextIndexWriter {
    pub fn add(&mut self, work: WorkKey, passage: &Passage) -> Result<(), Error> {
        self.inner
            .add_document(schema::document(work, Some(passage)))?;
        self.uncommitted += passage.text.len() as u64;
        if self.uncommitted > UNCOMMITTED_BYTES {
            self.commit()
        } else {
            Ok(())
        }
    }

    pub fn mark_complete(&mut self, work: WorkKey) -> Result<(), Error> {
        Ok(self
            .inner
            .add_document(schema::document(work, None))
            .map(drop)?)
    }

    pub fn remove(&mut self, work: WorkKey) {
        self.inner
            .delete_term(Term::from_field_u64(FIELDS.key, work.term()));
    }

    pub fn commit(&mut self) -> Result<(), Error> {
        let mut commit = self.inner.prepare_commit()?;
        commit.set_payload(&schema::VERSION.to_string());
        commit.commit()?;
        self.uncommitted = 0;
        self.refresh()
    }

    /// Lets searches use the segments that have been merged meanwhile, so that the old ones can go.
    pub fn refresh(&self) -> Result<(), Error> {
        self.shared.publish(&self.reader)
    }

    pub fn has_merged(&self) -> Result<bool, Error> {
        let searcher = self.reader.searcher();
        let current = self.inner.index().searchable_segment_ids()?;
        Ok(searcher
            .segment_readers()
            .iter()
            .any(|segment| !current.contains(&segment.segment_id())))
    }
}
