//! The decision, and the part of a work that it lets a caller see.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use chrono::NaiveDate;

use super::{Barriers, Caller, Rule};
use crate::archive::Origin;
use crate::clock::Time;
use crate::work::{Description, File, Institution, Licence, Page, Representation, Section, Typed, Work};

/// Proof that a caller may know of a work, and whether they may open it.
#[derive(Clone, Copy, Debug)]
pub struct Admission {
    barriers: Barriers,
    passes: bool,
    recent_from: Option<NaiveDate>,
}

/// `None` means that the work does not exist for this caller.
pub fn admit(rule: &Rule, now: Time, caller: Caller) -> Option<Admission> {
    let barriers = rule.barriers(now)?;
    let passes = !barriers.outdated
        && (!barriers.campus || caller.on_campus)
        && (!barriers.on_demand || caller.holds_grant)
        && (barriers.shut.is_none() || (barriers.campus_meanwhile && caller.on_campus));
    (passes || !rule.hidden).then_some(Admission { barriers, passes, recent_from: rule.recent_from })
}

impl Admission {
    /// What stands in the public's way, whether or not this caller passes.
    pub fn barriers(self) -> Barriers {
        self.barriers
    }

    pub fn passes(self) -> bool {
        self.passes
    }

    /// Reduced to what the public record shows.
    pub fn as_public(self) -> Self {
        Self { passes: self.barriers.is_open(), ..self }
    }

    pub fn view(self, work: Arc<Work>) -> View {
        let mut view = View { work, admission: self, shown: None, card_first: true, redacted: OnceLock::new() };
        let work = &view.work;
        if !self.passes {
            view.shown = Some(Vec::new());
        } else if self.recent_from.is_some()
            || (!self.barriers.is_open() && work.files.iter().any(|file| file.member.is_none()))
        {
            let is_shown = |page: &usize| work.pages[*page].files.iter().any(|file| view.may_open(&work.files[*file]));
            view.shown = Some((0..work.pages.len()).filter(is_shown).collect());
        }
        let has_page = (0..view.own_pages()).any(|position| !view.leaf_at(position, 0).is_track());
        view.card_first = !has_page && !view.work.is_anchor();
        view
    }
}

#[derive(Clone)]
pub struct View {
    work: Arc<Work>,
    admission: Admission,
    /// Indexes of the pages that are open, unless all are.
    shown: Option<Vec<usize>>,
    /// The DDB refuses a work with no page, so the title card is one.
    card_first: bool,
    /// The description, if some of it must be left out.
    redacted: OnceLock<Option<Description>>,
}

/// A file that the caller may have.
#[derive(Clone)]
pub struct OpenFile {
    work: Arc<Work>,
    pub index: usize,
}

impl Deref for OpenFile {
    type Target = File;

    fn deref(&self) -> &File {
        &self.work.files[self.index]
    }
}

impl OpenFile {
    pub fn origin(&self) -> &Origin {
        &self.work.origin
    }

    /// The package's other files, to be unpacked into the cache alongside and never to be shown.
    pub fn neighbours(&self) -> &[File] {
        &self.work.files
    }
}

#[derive(Clone)]
pub enum Image {
    Local(OpenFile),
    Remote { image: OpenFile, thumbnail: Option<OpenFile> },
    Card,
}

/// A page or track as the caller sees it.
pub struct Leaf<'a> {
    /// From 1.
    pub number: usize,
    pub label: Option<&'a str>,
    pub order_label: Option<&'a str>,
    pub image: Image,
    pub video: Option<OpenFile>,
    pub audio: Option<OpenFile>,
    pub text: Option<OpenFile>,
    pub pdf: Option<OpenFile>,
}

impl Leaf<'_> {
    pub fn is_track(&self) -> bool {
        self.video.is_some() || (self.audio.is_some() && matches!(self.image, Image::Card))
    }
}

impl View {
    pub fn id(&self) -> &str {
        &self.work.id
    }

    pub fn ppn(&self) -> Option<&str> {
        self.work.ppn.as_deref()
    }

    pub fn description(&self) -> &Description {
        let redacted = self.redacted.get_or_init(|| self.redact(&self.work.description));
        redacted.as_ref().unwrap_or(&self.work.description)
    }

    fn redact(&self, description: &Description) -> Option<Description> {
        description.without_identifiers(|identifier| !self.may_point_elsewhere() && self.work.is_file_url(identifier))
    }

    pub fn licence(&self) -> Option<&Licence> {
        self.work.licence.as_ref()
    }

    pub fn rights_holders(&self) -> &[String] {
        &self.work.rights_holders
    }

    /// Owner, aggregator and sponsor, as the package names them.
    pub fn institutions(&self) -> [&Institution; 3] {
        [&self.work.owner, &self.work.aggregator, &self.work.sponsor]
    }

    pub fn barriers(&self) -> Barriers {
        self.admission.barriers
    }

    pub fn passes(&self) -> bool {
        self.admission.passes
    }

    /// Under Recent, the day from which files are open.
    pub fn recent_from(&self) -> Option<NaiveDate> {
        self.admission.recent_from
    }

    /// The gateway cannot guard another server, so it names one only if all of the work is open to all.
    pub fn may_point_elsewhere(&self) -> bool {
        self.barriers().is_open() && self.recent_from().is_none()
    }

    pub fn references(&self) -> &[Typed] {
        if self.may_point_elsewhere() { &self.work.references } else { &[] }
    }

    pub fn archived_urls(&self) -> &[String] {
        if self.may_point_elsewhere() { &self.work.archived_urls } else { &[] }
    }

    pub fn tei_header(&self) -> Option<&str> {
        self.work.tei_header.as_deref().filter(|_| self.may_point_elsewhere())
    }

    pub fn is_anchor(&self) -> bool {
        self.work.is_anchor()
    }

    pub fn parents(&self) -> &[Section] {
        &self.work.parents
    }

    /// The type of the work's own div.
    pub fn kind(&self) -> &str {
        &self.work.structure.kind
    }

    pub fn order_label(&self) -> Option<&str> {
        self.work.structure.order_label.as_deref()
    }

    /// The table of contents. An anchor's volumes are part of its description.
    pub fn sections(&self) -> &[Section] {
        if self.passes() || self.is_anchor() { &self.work.structure.children } else { &[] }
    }

    /// The numbers of a section's open pages. `None` if it has pages and all are closed.
    pub fn pages_of(&self, section: &Section) -> Option<Vec<usize>> {
        let position = |page: &usize| self.shown.as_ref().map_or(Some(*page), |shown| shown.binary_search(page).ok());
        let numbers: Vec<_> = section
            .pages
            .iter()
            .filter_map(position)
            .map(|position| position + 1 + usize::from(self.card_first))
            .collect();
        (section.pages.is_empty() || !numbers.is_empty()).then_some(numbers)
    }

    /// The PDFs of a section, or of the whole work.
    pub fn downloads(&self, section: Option<&Section>) -> Vec<OpenFile> {
        self.open_files(&section.unwrap_or(&self.work.structure).downloads).collect()
    }

    fn may_open(&self, file: &File) -> bool {
        self.passes()
            && (file.member.is_some() || self.barriers().is_open())
            && self.recent_from().is_none_or(|day| file.created.is_some_and(|created| created >= day))
    }

    fn open(&self, index: usize) -> Option<OpenFile> {
        self.may_open(self.work.files.get(index)?).then(|| OpenFile { work: self.work.clone(), index })
    }

    fn open_files<'a>(&'a self, indexes: &'a [usize]) -> impl Iterator<Item = OpenFile> + 'a {
        indexes.iter().filter_map(|index| self.open(*index))
    }

    pub fn files(&self) -> impl Iterator<Item = OpenFile> + '_ {
        (0..self.work.files.len()).filter_map(|index| self.open(index))
    }

    /// An open file of the package, by its path.
    pub fn file(&self, path: &str) -> Option<OpenFile> {
        self.open(self.work.files.iter().position(|file| file.member.is_some() && file.path == path)?)
    }

    /// The representations that have open files, with those files.
    pub fn representations(&self) -> impl Iterator<Item = (&Representation, Vec<OpenFile>)> {
        let with_files =
            self.work.representations.iter().map(|found| (found, self.open_files(&found.files).collect::<Vec<_>>()));
        with_files.filter(|(_, files)| !files.is_empty())
    }

    fn own_pages(&self) -> usize {
        self.shown.as_ref().map_or(self.work.pages.len(), Vec::len)
    }

    pub fn page_count(&self) -> usize {
        self.own_pages() + usize::from(self.card_first)
    }

    pub fn pages(&self) -> impl Iterator<Item = Leaf<'_>> {
        (1..=self.page_count()).filter_map(|number| self.page(number))
    }

    pub fn page(&self, number: usize) -> Option<Leaf<'_>> {
        const CARD: &Page = &Page { label: None, order_label: None, files: Vec::new() };
        (1..=self.page_count()).contains(&number).then(|| match (number - 1).checked_sub(self.card_first.into()) {
            Some(position) => self.leaf_at(position, number),
            None => self.leaf(CARD, number),
        })
    }

    fn leaf_at(&self, position: usize, number: usize) -> Leaf<'_> {
        self.leaf(&self.work.pages[self.shown.as_ref().map_or(position, |shown| shown[position])], number)
    }

    fn leaf<'a>(&self, page: &'a Page, number: usize) -> Leaf<'a> {
        let first = |test: &dyn Fn(&File) -> bool| {
            page.files.iter().filter(|index| test(&self.work.files[**index])).find_map(|index| self.open(*index))
        };
        let image = match first(&File::is_image) {
            Some(image) if image.member.is_some() => Image::Local(image),
            Some(image) => Image::Remote {
                image,
                thumbnail: first(&|file| file.is_image() && file.is_thumbnail() && file.member.is_none()),
            },
            None => Image::Card,
        };
        Leaf {
            number,
            label: page.label.as_deref(),
            order_label: page.order_label.as_deref(),
            image,
            video: first(&File::is_video),
            audio: first(&File::is_audio),
            text: first(&|file| file.is_alto),
            pdf: first(&File::is_pdf),
        }
    }
}
