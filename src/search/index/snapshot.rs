//! The index as of one commit, and which works it holds.

use std::sync::Arc;

use tantivy::columnar::ColumnValues;
use tantivy::schema::Value;
use tantivy::{DocAddress, DocId, Searcher, SegmentReader, TantivyDocument};

use super::error::Error;
use super::schema::{COLUMNS, FIELDS, Passage, SPARE, TextOrigin, WorkKey};
use crate::work::TextVersion;

/// Documents of one work that follow one another. With these a search can step over a work.
pub(super) struct DocumentRun {
    pub end: DocId,
    pub work: WorkKey,
}

/// What is known of a segment besides its words. Only deletions change a segment, so this is worked out once.
pub(super) struct SegmentLayout {
    pub stretches: Vec<DocumentRun>,
    file: Arc<dyn ColumnValues<u64>>,
    crawl: Arc<dyn ColumnValues<u64>>,
}

impl SegmentLayout {
    fn of(segment: &SegmentReader) -> tantivy::Result<Self> {
        let [number, text_version, file, crawl] = COLUMNS.map(|name| {
            segment
                .fast_fields()
                .u64(name)
                .map(|column| column.first_or_default_col(0))
        });
        let number = number?;
        let text_version = text_version?;
        let mut stretches = Vec::<DocumentRun>::new();
        for document in 0..segment.max_doc() {
            let work =
                WorkKey::from_columns(number.get_val(document), text_version.get_val(document))
                    .ok_or_else(|| {
                        tantivy::TantivyError::InternalError("a document names no work".into())
                    })?;
            match stretches.last_mut().filter(|last| last.work == work) {
                Some(last) => last.end += 1,
                None => stretches.push(DocumentRun {
                    end: document + 1,
                    work,
                }),
            }
        }
        Ok(Self {
            stretches,
            file: file?,
            crawl: crawl?,
        })
    }

    pub fn stretch_of(&self, document: DocId) -> &DocumentRun {
        &self.stretches[self
            .stretches
            .partition_point(|stretch| stretch.end <= document)]
    }

    /// Where the last stretch ends that does not reach beyond `place`.
    pub fn boundary_before(&self, place: usize) -> DocId {
        let before = &self.stretches[..self
            .stretches
            .partition_point(|stretch| stretch.end as usize <= place)];
        before.last().map_or(0, |stretch| stretch.end)
    }

    pub fn may_have_spare_texts(&self) -> bool {
        self.crawl.max_value() >= SPARE as u64
    }

    /// `None` for a work's mark.
    pub fn place(&self, document: DocId) -> Option<TextOrigin> {
        TextOrigin::from_columns(self.file.get_val(document), self.crawl.get_val(document))
    }
}

/// What a search runs on.
pub struct Snapshot {
    pub(super) searcher: Searcher,
    pub(super) layouts: Vec<Arc<SegmentLayout>>,
    /// By the works' numbers: the version whose text is all here.
    complete: Vec<Option<TextVersion>>,
}

impl Snapshot {
    pub(super) fn new(searcher: Searcher, earlier: Option<&Self>) -> tantivy::Result<Self> {
        let layout = |segment: &SegmentReader| {
            let mut known = earlier.into_iter().flat_map(Self::segments);
            let same = known.find(|(other, _)| other.segment_id() == segment.segment_id());
            same.map_or_else(
                || SegmentLayout::of(segment).map(Arc::new),
                |(_, layout)| Ok(layout.clone()),
            )
        };
        let layouts = searcher
            .segment_readers()
            .iter()
            .map(layout)
            .collect::<Result<_, _>>()?;
        let mut snapshot = Self {
            searcher,
            layouts,
            complete: Vec::new(),
        };
        let mut complete = Vec::new();
        for (work, _) in snapshot
            .living_stretches()
            .filter(|(_, is_marked)| *is_marked)
        {
            complete.resize(complete.len().max(work.number.index() + 1), None);
            complete[work.number.index()] = Some(work.text_version);
        }
        snapshot.complete = complete;
        Ok(snapshot)
    }

    pub(super) fn segments(&self) -> impl Iterator<Item = (&SegmentReader, &Arc<SegmentLayout>)> {
        self.searcher.segment_readers().iter().zip(&self.layouts)
    }

    /// The work of each stretch that is not deleted, and whether the stretch ends with the work's mark.
    fn living_stretches(&self) -> impl Iterator<Item = (WorkKey, bool)> {
        self.segments().flat_map(|(segment, layout)| {
            let living = layout
                .stretches
                .iter()
                .filter(|stretch| !segment.is_deleted(stretch.end - 1));
            living.map(|stretch| (stretch.work, layout.place(stretch.end - 1).is_none()))
        })
    }

    /// Each work that has any text here. One may come more than once.
    pub fn works(&self) -> impl Iterator<Item = WorkKey> {
        self.living_stretches().map(|(work, _)| work)
    }

    pub fn has_all_of(&self, work: WorkKey) -> bool {
        self.complete.get(work.number.index()) == Some(&Some(work.text_version))
    }

    pub fn passage(&self, address: DocAddress) -> Result<Option<Passage>, Error> {
        let document: TantivyDocument = self.searcher.doc(address)?;
        let stored = |field| document.get_first(field).and_then(|value| value.as_str());
        let label = stored(FIELDS.label).and_then(|label| serde_json::from_str(label).ok());
        let place = self.layouts[address.segment_ord as usize].place(address.doc_id);
        let part = document
            .get_first(FIELDS.part)
            .and_then(|value| value.as_u64());
        Ok(place.map(|place| Passage {
            part: part.unwrap_or(0) as usize,
            place,
            text: stored(FIELDS.text).unwrap_or_default().into(),
            label,
        }))
    }
}
