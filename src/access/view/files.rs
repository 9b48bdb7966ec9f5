//! The files of a work that a caller may have, and what is closed.

use super::{View, ViewPage};
use crate::access::Closure;
use crate::access::open_file::OpenFile;
use crate::access::parts::Closed;
use crate::base::position::PageNumber;
use crate::work::{FileIndex, PageIndex, Representation, Section};

impl View {
    /// The PDFs of a section, or of the whole work, that the caller may download.
    pub fn downloads(&self, section: Option<&Section>) -> Vec<OpenFile> {
        self.open_files(&section.unwrap_or(&self.decision.work.structure).downloads)
            .filter(OpenFile::may_be_copied)
            .collect()
    }

    pub(super) fn open(&self, index: FileIndex) -> Option<OpenFile> {
        self.decision.open(index)
    }

    /// Whether the caller may have the file with this index.
    pub fn opens(&self, index: FileIndex) -> bool {
        self.open(index).is_some()
    }

    pub(super) fn open_files<'a>(
        &'a self,
        indexes: &'a [FileIndex],
    ) -> impl Iterator<Item = OpenFile> + 'a {
        indexes.iter().filter_map(|index| self.open(*index))
    }

    /// The files that the caller may download.
    pub fn files(&self) -> impl Iterator<Item = OpenFile> + '_ {
        self.all_open_files().filter(OpenFile::may_be_copied)
    }

    fn all_open_files(&self) -> impl Iterator<Item = OpenFile> + '_ {
        self.decision
            .work
            .files
            .keys()
            .filter_map(|index| self.open(index))
    }

    /// The files whose captures may be replayed, the newest crawl first. They are those of [`Self::for_replay`].
    pub fn crawl_files(&self) -> Vec<OpenFile> {
        let mut files: Vec<_> = self
            .for_replay()
            .open_files(&self.decision.work.crawl_files())
            .collect();
        files.sort_by(|a, b| (b.created, &a.path).cmp(&(a.created, &b.path)));
        files
    }

    /// A file of the package that the caller may download or that the player needs, by its path.
    pub fn file(&self, path: &str) -> Option<OpenFile> {
        let file = self.open(self.index_of(path)?)?;
        if file.may_be_copied() || self.is_played(&file) {
            Some(file)
        } else {
            None
        }
    }

    fn is_played(&self, file: &OpenFile) -> bool {
        let plays = |page: ViewPage| {
            let mut recordings = page.video.iter().chain(&page.audio);
            recordings.any(|recording| recording.index() == file.index())
        };
        (file.is_video() || file.is_audio()) && self.pages().any(plays)
    }

    /// Whether the file at this path is open to the caller, whether or not they may download it.
    pub fn opens_path(&self, path: &str) -> bool {
        self.index_of(path).is_some_and(|index| self.opens(index))
    }

    fn index_of(&self, path: &str) -> Option<FileIndex> {
        self.decision
            .work
            .files
            .position(|file| file.member.is_some() && file.path == path)
    }

    /// Why a file is closed to a caller who may open the work.
    pub fn closure_of_file(&self, path: &str) -> Option<Closure> {
        self.decision.for_caller.of_file(
            self.index_of(path)
                .filter(|index| self.decision.work_opens(&self.decision.work.files[*index]))?,
        )
    }

    /// Why the text of a page is closed to a caller who may open the page.
    pub fn closure_of_text(&self, number: PageNumber) -> Option<Closure> {
        let mut files = self.decision.work.pages[self.index_of_page(number)?]
            .files
            .iter();
        files.find_map(|index| {
            self.decision.work.files[*index]
                .text
                .and(self.decision.for_caller.of_file(*index))
        })
    }

    /// What the caller may not have, for whatever reason.
    pub fn closed(&self) -> Closed {
        let is_shown = |index: &PageIndex| {
            self.shown
                .as_ref()
                .is_none_or(|shown| shown.binary_search(index).is_ok())
        };
        let is_closed = |index: &PageIndex| {
            !is_shown(index) || self.decision.for_caller.of_page(*index).is_some()
        };
        Closed {
            pages: self.page_indexes().filter(is_closed).collect(),
            files: self.decision.work.files.len() - self.all_open_files().count(),
        }
    }

    /// What the caller may not have of a work that they may open, because it lies in a closed part.
    pub fn closed_in_parts(&self) -> Option<Closed> {
        if !self.passes() || self.decision.admission.gates.is_empty() {
            return None;
        }
        let pages = self
            .page_indexes()
            .filter(|index| self.decision.for_caller.of_page(*index).is_some())
            .collect();
        let files = self
            .decision
            .work
            .files
            .keys()
            .filter_map(|index| self.decision.for_caller.of_file(index))
            .count();
        Some(Closed { pages, files }).filter(|closed| *closed != Closed::default())
    }

    /// The representations that have open files, with those files. The caller may not be allowed to download them.
    pub fn representations(&self) -> impl Iterator<Item = (&Representation, Vec<OpenFile>)> {
        let with_files = self
            .decision
            .work
            .representations
            .iter()
            .map(|found| (found, self.open_files(&found.files).collect::<Vec<_>>()));
        with_files.filter(|(_, files)| !files.is_empty())
    }
}
