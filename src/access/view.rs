//! The part of a work that a caller may see.

use std::collections::HashSet;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use chrono::NaiveDate;

use super::parts::{Asker, Closed, Closures};
use super::{Admission, Barriers, Closure};
use crate::archive::Origin;
use crate::picture::Size;
use crate::work::{Activity, Clip, Description, File, Institution, Licence, Representation, Section, Typed, Work};

impl Admission {
    pub fn view(mut self, work: Arc<Work>) -> View {
        self.gates.iter_mut().for_each(|gate| gate.find_twins(&work));
        let mut view = View {
            for_public: Closures::new(&work, &self.gates, Asker::Public),
            for_caller: Closures::new(&work, &self.gates, Asker::Caller),
            work,
            admission: self,
            shown: None,
            card_first: true,
            description: OnceLock::new(),
            sections: OnceLock::new(),
        };
        let work = &view.work;
        if !view.passes() {
            view.shown = Some(Vec::new());
        } else if view.recent_from().is_some()
            || (!view.barriers().is_open() && work.files.iter().any(|file| file.member.is_none()))
        {
            let is_shown = |page: &usize| view.files_of_page(*page).next().is_some();
            view.shown = Some((0..work.pages.len()).filter(is_shown).collect());
        }
        let has_page = (0..view.own_pages()).any(|position| !view.is_track(view.index_at(position)));
        view.card_first = !has_page && !view.work.is_anchor();
        view
    }
}

/// A work as one caller may see it. Nothing else gives out a page, a file or a section.
#[derive(Clone)]
pub struct View {
    work: Arc<Work>,
    admission: Admission,
    for_public: Closures,
    for_caller: Closures,
    /// Indexes of the pages that the work's own rule opens, unless that is all. A page of a closed part stays.
    shown: Option<Vec<usize>>,
    /// The DDB refuses a work with no page, so the title card is one.
    card_first: bool,
    /// Copies, if something in them must be left out.
    description: OnceLock<Option<Description>>,
    sections: OnceLock<Vec<Section>>,
}

/// A file that the caller may have.
#[derive(Clone)]
pub struct OpenFile {
    work: Arc<Work>,
    pub index: usize,
    /// Which image of a multi-page TIFF is meant, from 0.
    pub image: usize,
    is_public: bool,
}

impl Deref for OpenFile {
    type Target = File;

    fn deref(&self) -> &File {
        &self.work.files[self.index]
    }
}

impl OpenFile {
    /// Whether everyone may have it, and whatever is made from it.
    pub fn is_public(&self) -> bool {
        self.is_public
    }

    /// The size of the image that is meant, if its header could be read.
    pub fn image_size(&self) -> Option<Size> {
        self.image.checked_sub(1).map_or(self.pixels, |further| self.further_images.get(further).copied())
    }

    pub fn origin(&self) -> &Origin {
        &self.work.origin
    }

    /// The package's other files, to be unpacked into the cache alongside and never to be shown.
    pub fn neighbours(&self) -> &[File] {
        &self.work.files
    }
}

/// What a page shows to the caller.
#[derive(Clone)]
pub enum Image {
    Local(OpenFile),
    Remote {
        image: OpenFile,
        thumbnail: Option<OpenFile>,
        /// The best for zooming, if that is another.
        large: Option<OpenFile>,
    },
    Card,
    /// The page lies in a closed part, and a notice stands in its place.
    Closed(Closure),
}

/// A page or track as the caller sees it.
pub struct ViewPage<'a> {
    /// From 1.
    pub number: usize,
    pub label: Option<&'a str>,
    pub order_label: Option<&'a str>,
    pub image: Image,
    pub video: Option<OpenFile>,
    pub audio: Option<OpenFile>,
    pub text: Option<OpenFile>,
    pub pdf: Option<OpenFile>,
    pub clip: Option<Clip>,
    pub content_ids: Vec<&'a str>,
}

impl ViewPage<'_> {
    /// A page with no file.
    pub fn bare(number: usize, image: Image) -> Self {
        Self {
            number,
            label: None,
            order_label: None,
            image,
            video: None,
            audio: None,
            text: None,
            pdf: None,
            clip: None,
            content_ids: Vec::new(),
        }
    }

    pub fn closure(&self) -> Option<Closure> {
        if let Image::Closed(closure) = self.image { Some(closure) } else { None }
    }

    /// Of an image in the package whose header could be read.
    pub fn image_size(&self) -> Option<Size> {
        if let Image::Local(file) = &self.image { file.image_size() } else { None }
    }

    /// The text, unless it lies on another server.
    pub fn local_text(&self) -> Option<&OpenFile> {
        self.text.as_ref().filter(|file| file.member.is_some())
    }

    /// Whether the caller gets anything of the work itself here.
    pub fn has_content(&self) -> bool {
        self.is_track() || matches!(self.image, Image::Local(_) | Image::Remote { .. })
    }

    pub fn is_track(&self) -> bool {
        self.video.is_some() || (self.audio.is_some() && matches!(self.image, Image::Card))
    }
}

impl View {
    /// Reduced to what the public record shows.
    pub fn to_public(&self) -> Self {
        self.admission.to_public().view(self.work.clone())
    }

    pub fn id(&self) -> &str {
        &self.work.id
    }

    pub fn ppn(&self) -> Option<&str> {
        self.work.ppn.as_deref()
    }

    pub fn description(&self) -> &Description {
        let redacted = self.description.get_or_init(|| self.redact(&self.work.description));
        redacted.as_ref().unwrap_or(&self.work.description)
    }

    /// A cataloguer's list of contents is a table of contents, and may name a closed chapter.
    fn redact(&self, description: &Description) -> Option<Description> {
        if self.admission.is_wholly_open() {
            return None;
        }
        let redacted = description.without_identifiers(|identifier| self.work.is_file_url(identifier));
        if description.contents.is_empty() {
            return redacted;
        }
        Some(Description { contents: Vec::new(), ..redacted.unwrap_or_else(|| description.clone()) })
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
        self.admission.is_wholly_open()
    }

    /// A persistent link may lead to the pages on another server, so of a restricted work only the other IDs go out.
    fn passed_on<'a>(&self, content_ids: &'a [String]) -> Vec<&'a str> {
        content_ids
            .iter()
            .map(String::as_str)
            .filter(|id| self.may_point_elsewhere() || !id.starts_with("http"))
            .collect()
    }

    /// The persistent identifiers of a section, or of the whole work.
    pub fn content_ids<'a>(&'a self, section: Option<&'a Section>) -> Vec<&'a str> {
        self.passed_on(&section.unwrap_or(&self.work.structure).content_ids)
    }

    pub fn is_right_to_left(&self) -> bool {
        self.work.is_right_to_left
    }

    /// The page that the package chooses to stand for the work, if the caller may see it.
    pub fn chosen_preview(&self) -> Option<ViewPage<'_>> {
        let chosen = Section { pages: vec![self.work.preview?], ..Section::default() };
        self.page(*self.pages_of(&chosen)?.first()?).filter(|page| page.has_content() && !page.is_track())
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

    /// It tells of all files together, so it is only for a caller who may have them all.
    pub fn history(&self) -> &[Activity] {
        let has_all = self.passes() && self.recent_from().is_none() && self.closed_in_parts().is_none();
        if has_all { &self.work.history } else { &[] }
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
        let all = &self.work.structure.children;
        match (self.passes() || self.is_anchor(), self.admission.is_wholly_open()) {
            (false, _) => &[],
            (true, true) => all,
            (true, false) => self.sections.get_or_init(|| self.without_withheld(all)),
        }
    }

    fn without_withheld(&self, sections: &[Section]) -> Vec<Section> {
        let is_described = |section: &&Section| {
            self.closure_of(section).is_none_or(|closure| closure != Closure::Withheld && !self.admission.hides_closed)
        };
        let redacted = |section: &Section| {
            let description = section.description.as_ref().map(|own| self.redact(own).unwrap_or_else(|| own.clone()));
            Section { description, ..section.with_children(self.without_withheld(&section.children)) }
        };
        sections.iter().filter(is_described).map(redacted).collect()
    }

    /// Why a section is closed to the caller.
    pub fn closure_of(&self, section: &Section) -> Option<Closure> {
        self.admission.gates.iter().filter_map(|gate| gate.closure_of(section)).reduce(Closure::and)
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

    /// By the rule of the work itself.
    fn work_opens(&self, file: &File) -> bool {
        self.passes()
            && (file.member.is_some() || self.barriers().is_open())
            && self.recent_from().is_none_or(|day| file.created.is_some_and(|created| created >= day))
    }

    fn open(&self, index: usize) -> Option<OpenFile> {
        let opens = self.work_opens(self.work.files.get(index)?) && self.for_caller.of_file(index).is_none();
        let is_public = self.barriers().is_open() && self.for_public.of_file(index).is_none();
        opens.then(|| OpenFile { work: self.work.clone(), index, image: 0, is_public })
    }

    /// Whether the caller may have the file with this index.
    pub fn opens(&self, index: usize) -> bool {
        self.open(index).is_some()
    }

    fn open_files<'a>(&'a self, indexes: &'a [usize]) -> impl Iterator<Item = OpenFile> + 'a {
        indexes.iter().filter_map(|index| self.open(*index))
    }

    pub fn files(&self) -> impl Iterator<Item = OpenFile> + '_ {
        (0..self.work.files.len()).filter_map(|index| self.open(index))
    }

    /// The open files that may hold captures, the newest crawl first.
    pub fn crawl_files(&self) -> Vec<OpenFile> {
        let mut files: Vec<_> = self.open_files(&self.work.crawl_files()).collect();
        files.sort_by(|a, b| (b.created, &a.path).cmp(&(a.created, &b.path)));
        files
    }

    /// An open file of the package, by its path.
    pub fn file(&self, path: &str) -> Option<OpenFile> {
        self.open(self.index_of(path)?)
    }

    fn index_of(&self, path: &str) -> Option<usize> {
        self.work.files.iter().position(|file| file.member.is_some() && file.path == path)
    }

    /// Why a file is closed to a caller who may open the work.
    pub fn closure_of_file(&self, path: &str) -> Option<Closure> {
        self.for_caller.of_file(self.index_of(path).filter(|index| self.work_opens(&self.work.files[*index]))?)
    }

    /// Why the text of a page is closed to a caller who may open the page.
    pub fn closure_of_text(&self, number: usize) -> Option<Closure> {
        let position = number.checked_sub(1 + usize::from(self.card_first)).filter(|at| *at < self.own_pages())?;
        let mut files = self.work.pages[self.index_at(position)].files.iter();
        files.find_map(|index| self.work.files[*index].text.and(self.for_caller.of_file(*index)))
    }

    /// What the caller may not have, for whatever reason.
    pub fn closed(&self) -> Closed {
        let is_shown = |index: &usize| self.shown.as_ref().is_none_or(|shown| shown.binary_search(index).is_ok());
        let is_closed = |index: &usize| !is_shown(index) || self.for_caller.of_page(*index).is_some();
        Closed {
            pages: (0..self.work.pages.len()).filter(is_closed).collect(),
            files: self.work.files.len() - self.files().count(),
        }
    }

    /// What the caller may not have of a work that they may open, because it lies in a closed part.
    pub fn closed_in_parts(&self) -> Option<Closed> {
        if !self.passes() || self.admission.gates.is_empty() {
            return None;
        }
        let pages = (0..self.work.pages.len()).filter(|index| self.for_caller.of_page(*index).is_some()).collect();
        let files = (0..self.work.files.len()).filter_map(|index| self.for_caller.of_file(index)).count();
        Some(Closed { pages, files }).filter(|closed| *closed != Closed::default())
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

    pub fn pages(&self) -> impl Iterator<Item = ViewPage<'_>> {
        (1..=self.page_count()).filter_map(|number| self.page(number))
    }

    pub fn page(&self, number: usize) -> Option<ViewPage<'_>> {
        (1..=self.page_count()).contains(&number).then(|| match (number - 1).checked_sub(self.card_first.into()) {
            Some(position) => self.leaf(self.index_at(position), number),
            None => ViewPage::bare(number, Image::Card),
        })
    }

    pub fn has_text(&self) -> bool {
        self.pages().any(|page| page.local_text().is_some())
    }

    /// Each page's number and text. A file that several pages share counts for the first.
    pub fn texts(&self) -> Vec<(usize, OpenFile)> {
        let mut seen = HashSet::new();
        let texts = self.pages().filter_map(|page| Some((page.number, page.local_text()?.clone())));
        texts.filter(|(_, file)| seen.insert(file.index)).collect()
    }

    /// The number of the page whose text is the file with this index.
    pub fn page_with_text(&self, file: usize) -> Option<usize> {
        let listing = (0..self.own_pages()).filter(|at| self.work.pages[self.index_at(*at)].files.contains(&file));
        let mut pages = listing.filter_map(|position| self.page(position + 1 + usize::from(self.card_first)));
        pages.find(|page| page.local_text().is_some_and(|text| text.index == file)).map(|page| page.number)
    }

    /// The index among the work's pages of one that is shown.
    fn index_at(&self, position: usize) -> usize {
        self.shown.as_ref().map_or(position, |shown| shown[position])
    }

    /// Those that the work's own rule opens. Page numbers go by these, so closed parts do not shift them.
    fn files_of_page(&self, index: usize) -> impl Iterator<Item = &File> {
        self.work.pages[index].files.iter().map(|file| &self.work.files[*file]).filter(|file| self.work_opens(file))
    }

    fn is_track(&self, index: usize) -> bool {
        let has = |test: fn(&File) -> bool| self.files_of_page(index).any(test);
        has(File::is_video) || (has(File::is_audio) && !has(File::is_image))
    }

    fn leaf(&self, index: usize, number: usize) -> ViewPage<'_> {
        let page = &self.work.pages[index];
        let order_label = page.order_label.as_deref();
        if let Some(closure) = self.for_caller.of_page(index) {
            // A label may be a title, or the name of a file.
            return ViewPage { order_label, ..ViewPage::bare(number, Image::Closed(closure)) };
        }
        // The best file that the public may have, so that a page is the same for all who may see it.
        let first = |test: &dyn Fn(&File) -> bool| {
            let mut fitting = page.files.iter().copied().filter(|index| test(&self.work.files[*index]));
            let public = fitting
                .clone()
                .filter(|index| self.for_public.of_file(*index).is_none())
                .find_map(|index| self.open(index));
            public.or_else(|| fitting.find_map(|index| self.open(index)))
        };
        let image = match first(&File::is_image) {
            Some(file) if file.member.is_some() => {
                Image::Local(OpenFile { image: if file.further_images.is_empty() { 0 } else { page.image }, ..file })
            }
            Some(image) => Image::Remote {
                image,
                thumbnail: first(&|file| file.is_image() && file.is_thumbnail() && file.member.is_none()),
                large: first(&|file| {
                    file.is_image()
                        && file.member.is_none()
                        && (file.iiif_service().is_some() || file.group.eq_ignore_ascii_case("max"))
                }),
            },
            None => Image::Card,
        };
        ViewPage {
            number,
            label: page.label.as_deref(),
            order_label,
            image,
            video: first(&File::is_video),
            audio: first(&File::is_audio),
            text: first(&|file| file.text.is_some()),
            pdf: first(&File::is_pdf),
            clip: page.clip,
            content_ids: self.passed_on(&page.content_ids),
        }
    }
}
