//! The permission to have one file. Nothing outside `access` can make one, or point one at another file.

use std::borrow::Cow;
use std::ops::Deref;
use std::sync::Arc;

use super::Admission;
use super::parts::{Closures, PartGate, Requester, holders_of_older_crawls};
use crate::archive::Origin;
use crate::picture::{ScanMeasures, Size};
use crate::work::{Copying, File, FileIndex, PageIndex, Work};

/// One caller's admission, applied to the files and pages of the work.
pub(super) struct Decision {
    pub work: Arc<Work>,
    pub admission: Admission,
    pub for_public: Closures,
    pub for_caller: Closures,
}

impl Decision {
    pub fn new(mut admission: Admission, work: Arc<Work>) -> Self {
        for gate in &mut admission.gates {
            gate.find_twins(&work);
        }
        let mut gates = Cow::from(&admission.gates);
        if admission.withholds_volumes {
            gates.to_mut().push(PartGate::of_withheld_volume(&work));
        }
        let mut for_public = Closures::new(&work, &gates, Requester::Public);
        let mut for_caller = Closures::new(&work, &gates, Requester::Caller);
        if let Some(day) = admission.recent_from {
            let holders = holders_of_older_crawls(&work, day);
            for_public.close_as_outdated(&work, &holders);
            for_caller.close_as_outdated(&work, &holders);
        }
        for_caller.close_remote_files(&work, &for_public);
        Self {
            work,
            admission,
            for_public,
            for_caller,
        }
    }

    /// Whether the rule of the work itself gives the caller this file.
    pub fn work_opens(&self, file: &File) -> bool {
        let Admission {
            passes,
            barriers,
            recent_from,
            ..
        } = self.admission;
        let is_guarded = file.member.is_some() || barriers.is_open();
        let is_recent_enough = recent_from.is_none_or(|day| file.is_made_since(day));
        passes && is_guarded && is_recent_enough
    }

    pub fn open(self: &Arc<Self>, index: FileIndex) -> Option<OpenFile> {
        let file = self.work.files.get(index)?;
        if !self.work_opens(file) || self.for_caller.of_file(index).is_some() {
            return None;
        }
        Some(OpenFile {
            decision: self.clone(),
            index,
            image: 0,
            page: None,
        })
    }
}

/// A file that the caller may have.
#[derive(Clone)]
pub struct OpenFile {
    decision: Arc<Decision>,
    index: FileIndex,
    image: usize,
    /// The page whose text it is meant as.
    page: Option<PageIndex>,
}

impl Deref for OpenFile {
    type Target = File;

    fn deref(&self) -> &File {
        &self.decision.work.files[self.index]
    }
}

impl OpenFile {
    /// Its place among the work's files.
    pub fn index(&self) -> FileIndex {
        self.index
    }

    /// Which image of a multi-page TIFF is meant, from 0.
    pub fn image(&self) -> usize {
        self.image
    }

    pub(super) fn with_image(self, image: usize) -> Self {
        if self.is_multipage_image() {
            Self { image, ..self }
        } else {
            self
        }
    }

    pub(super) fn on_page(self, page: PageIndex) -> Self {
        Self {
            page: Some(page),
            ..self
        }
    }

    /// Which page of a divided text is meant, from 0.
    pub fn text_part(&self) -> usize {
        let position = self
            .page
            .and_then(|page| self.divided_among.binary_search(&page).ok());
        position.unwrap_or(0)
    }

    /// The same text for each page that has a part of it. Whoever may have the file may have all of those.
    pub fn text_parts(&self) -> Vec<Self> {
        if self.divided_among.is_empty() {
            return vec![self.clone()];
        }
        let pages = self.divided_among.iter();
        pages.map(|page| self.clone().on_page(*page)).collect()
    }

    /// The measures of the image in which a page's text was recognised, which is taken to be the page's best.
    pub fn scan_of_text(&self) -> Option<ScanMeasures> {
        let work = &self.decision.work;
        let page = &work.pages[self.page?];
        page.files
            .iter()
            .find_map(|index| work.files[*index].scan(page.image))
    }

    /// Whether everyone may have it, and whatever is made from it.
    pub fn is_public(&self) -> bool {
        self.decision.admission.barriers.is_open()
            && self.decision.for_public.of_file(self.index).is_none()
    }

    /// How far the caller may save it, and what is made from it.
    pub fn copying(&self) -> Copying {
        let rule = self.decision.admission.copying;
        if self.is_public() {
            rule.of_open
        } else {
            rule.of_restricted
        }
    }

    /// Whether the caller may download the file itself.
    pub fn may_be_copied(&self) -> bool {
        self.copying() == Copying::All
    }

    /// The size of the image that is meant, if its header could be read.
    pub fn image_size(&self) -> Option<Size> {
        self.scan(self.image).map(|scan| scan.size)
    }

    pub fn origin(&self) -> &Origin {
        &self.decision.work.origin
    }

    /// The files of the same package that the same caller may have, this one among them.
    pub fn open_neighbours(&self) -> impl Iterator<Item = OpenFile> + '_ {
        let all = self
            .decision
            .work
            .files
            .keys()
            .filter_map(|index| self.decision.open(index));
        all.filter(|file| file.member.is_some())
    }
}
