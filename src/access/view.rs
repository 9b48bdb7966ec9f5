//! The part of a work that a caller may see.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use chrono::NaiveDate;

use super::copying::CopyRule;
use super::description::{DescriptionOf, Redactor};
use super::open_file::{Decision, OpenFile};
use super::parts::{Closed, ClosedSections, Requester, may_be_work_of_its_own};
use super::{Admission, Barriers, Closure};
use crate::base::position::{PageNumber, Position};
use crate::picture::Size;
use crate::work::{
    Activity, Clip, Copying, Description, File, FileIndex, Institution, Licence, PageIndex,
    Placement, Representation, Runs, Section, TypedValue, Work,
};

impl Admission {
    pub fn view(self, work: Arc<Work>) -> View {
        let decision = Arc::new(Decision::new(self, work));
        let mut view = View {
            spare_pages: spare_pages(&decision),
            decision,
            shown: None,
            card_first: true,
            description: OnceLock::new(),
            sections: OnceLock::new(),
            closed_sections: OnceLock::new(),
        };
        view.shown = view.pages_to_show();
        let has_page = view.shown_pages().any(|page| !view.is_track(page));
        view.card_first = !has_page && !view.is_anchor();
        view
    }
}

/// Images that no div places follow a work's pages as further ones. Beside a closed part they could be its masters.
fn spare_pages(decision: &Decision) -> Runs<PageIndex> {
    let work = &decision.work;
    if !work.has_placements || !decision.for_public.closes_unplaced() {
        return Runs::default();
    }
    let is_unplaced = |index: &FileIndex| work.files[*index].placement == Placement::Unplaced;
    let is_spare = |page: &PageIndex| {
        !work.pages[*page].files.is_empty() && work.pages[*page].files.iter().all(is_unplaced)
    };
    let spare: Runs<PageIndex> = work.pages.keys().filter(is_spare).collect();
    // Where no div places any image, these are the work's own pages, and they keep their numbers.
    if spare.len() == work.pages.len() {
        Runs::default()
    } else {
        spare
    }
}

/// Beside a withheld volume, a whole's div that leads neither to another work nor to a page could be that volume's.
fn keep_those_that_lead_somewhere(sections: &mut Vec<Section>) {
    for section in sections.iter_mut() {
        keep_those_that_lead_somewhere(&mut section.children);
    }
    sections.retain(|section| {
        section.pointer.is_some() || !section.pages.is_empty() || !section.children.is_empty()
    });
}

fn leave_out_possible_volumes(sections: &mut Vec<Section>) {
    sections.retain(|section| !may_be_work_of_its_own(section));
    for section in sections {
        leave_out_possible_volumes(&mut section.children);
    }
}

/// A work as one caller may see it. Nothing else gives out a page, a file or a section.
#[derive(Clone)]
pub struct View {
    pub(super) decision: Arc<Decision>,
    /// Indexes of the pages that are none for any caller while a part is closed.
    spare_pages: Runs<PageIndex>,
    /// Indexes of the pages that the work's own rule opens, unless that is all. A page of a closed part stays.
    shown: Option<Vec<PageIndex>>,
    /// The DDB refuses a work with no page, so the title card is one.
    card_first: bool,
    /// Copies, if something in them must be left out.
    description: OnceLock<Description>,
    sections: OnceLock<Vec<Section>>,
    closed_sections: OnceLock<ClosedSections>,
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

/// Goobi and Kitodo write a word or a dash for a page that has no number.
fn is_printed_number(order_label: &str) -> bool {
    order_label.contains(char::is_alphanumeric) && !order_label.eq_ignore_ascii_case("uncounted")
}

/// A page or track as the caller sees it.
pub struct ViewPage<'a> {
    pub number: PageNumber,
    pub label: Option<&'a str>,
    pub order_label: Option<&'a str>,
    pub image: Image,
    pub video: Option<OpenFile>,
    pub audio: Option<OpenFile>,
    pub text: Option<OpenFile>,
    pub pdf: Option<OpenFile>,
    pub clip: Option<Clip>,
    pub content_ids: Vec<&'a str>,
    pub div_id: Option<&'a str>,
}

impl ViewPage<'_> {
    /// A page with no file.
    pub fn bare(number: PageNumber, image: Image) -> Self {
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
            div_id: None,
        }
    }

    pub fn printed_number(&self) -> Option<&str> {
        self.order_label.filter(|label| is_printed_number(label))
    }

    pub fn closure(&self) -> Option<Closure> {
        if let Image::Closed(closure) = self.image {
            Some(closure)
        } else {
            None
        }
    }

    /// Of an image in the package whose header could be read.
    pub fn image_size(&self) -> Option<Size> {
        if let Image::Local(file) = &self.image {
            file.image_size()
        } else {
            None
        }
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
    fn pages_to_show(&self) -> Option<Vec<PageIndex>> {
        let work = &self.decision.work;
        if !self.passes() {
            return Some(Vec::new());
        }
        let closes_remote_files =
            !self.barriers().is_open() && work.files.iter().any(|file| file.member.is_none());
        let closes_some_files = closes_remote_files || self.recent_from().is_some();
        if !closes_some_files && self.spare_pages.is_empty() {
            return None;
        }
        let is_shown = |page: &PageIndex| {
            let has_open_file = !closes_some_files || self.files_of_page(*page).next().is_some();
            has_open_file && !self.spare_pages.contains(*page)
        };
        Some(work.pages.keys().filter(is_shown).collect())
    }

    /// Reduced to what the public record shows.
    pub fn to_public(&self) -> Self {
        self.decision
            .admission
            .to_public()
            .view(self.decision.work.clone())
    }

    /// The beginnings of the archived URLs that nobody gets.
    pub fn blocked_urls(&self) -> impl Iterator<Item = &String> {
        self.decision
            .admission
            .gates
            .iter()
            .flat_map(|gate| &gate.scope.urls)
    }

    /// The blocked URLs as one text, for the key of whatever is cached and depends on them.
    pub fn blocked_urls_for_key(&self) -> String {
        Vec::from_iter(self.blocked_urls().map(String::as_str)).join(" ")
    }

    /// With the files that hold blocked captures, and those that may not be copied. Only a reader of single captures
    /// may have it, and must leave out those below `blocked_urls`.
    pub fn for_replay(&self) -> Self {
        if self.blocked_urls().next().is_none() && self.copying() == Copying::All {
            return self.clone();
        }
        let mut admission = self.decision.admission.clone();
        admission.copying = CopyRule::default();
        for gate in &mut admission.gates {
            gate.open_for_replay();
        }
        admission.view(self.decision.work.clone())
    }

    pub fn id(&self) -> &str {
        self.decision.work.id.as_deref().unwrap_or_default()
    }

    pub fn ppn(&self) -> Option<&str> {
        self.decision.work.ppn.as_deref()
    }

    pub fn description(&self) -> &Description {
        let stored = &self.decision.work.description;
        match self.redactor() {
            Some(redactor) => self
                .description
                .get_or_init(|| redactor.description(stored, DescriptionOf::Work)),
            None => stored,
        }
    }

    /// `None` if nothing in the work or below it is closed.
    fn redactor(&self) -> Option<Redactor<'_>> {
        let admission = &self.decision.admission;
        let has_closed_parts = admission.has_closed_parts();
        let guards_files = !admission.is_wholly_open();
        if has_closed_parts || guards_files {
            Some(Redactor {
                work: &self.decision.work,
                has_closed_parts,
                conceals_a_part: admission.conceals_a_part(),
                conceals_borrowed: admission.conceals_anything(),
                guards_files,
            })
        } else {
            None
        }
    }

    pub fn licence(&self) -> Option<&Licence> {
        let work = &self.decision.work;
        if work.borrowed.licence.is_some() && self.decision.admission.conceals_anything() {
            return None;
        }
        work.licence.as_ref()
    }

    pub fn rights_holders(&self) -> Vec<&str> {
        let work = &self.decision.work;
        let conceals_borrowed = self.decision.admission.conceals_anything();
        let is_concealed =
            |holder: &String| conceals_borrowed && work.borrowed.rights_holders.contains(holder);
        work.rights_holders
            .iter()
            .filter(|holder| !is_concealed(holder))
            .map(String::as_str)
            .collect()
    }

    /// Owner, aggregator and sponsor, as the package names them.
    pub fn institutions(&self) -> [&Institution; 3] {
        [
            &self.decision.work.owner,
            &self.decision.work.aggregator,
            &self.decision.work.sponsor,
        ]
    }

    pub fn sponsor_of_collection(&self) -> Option<&Institution> {
        self.decision.work.sponsor_of_collection.as_ref()
    }

    pub fn barriers(&self) -> Barriers {
        self.decision.admission.barriers
    }

    pub fn passes(&self) -> bool {
        self.decision.admission.passes
    }

    /// Under Recent, the day from which files are open.
    pub fn recent_from(&self) -> Option<NaiveDate> {
        self.decision.admission.recent_from
    }

    /// The gateway cannot guard another server, so it names one only if all of the work is open to all.
    pub fn may_point_elsewhere(&self) -> bool {
        self.decision.admission.is_wholly_open()
    }

    /// A withheld volume is no reason to leave out the other volumes that lie elsewhere.
    pub fn may_point_to_works_elsewhere(&self) -> bool {
        self.decision.admission.has_nothing_closed_itself()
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
        self.passed_on(&section.unwrap_or(&self.decision.work.structure).content_ids)
    }

    pub fn is_right_to_left(&self) -> bool {
        self.decision.work.is_right_to_left
    }

    /// The page that the package chooses to stand for the work, if the caller may see it.
    pub fn chosen_preview(&self) -> Option<ViewPage<'_>> {
        self.page(self.number_of(self.decision.work.preview?)?)
            .filter(|page| page.has_content() && !page.is_track())
    }

    pub fn references(&self) -> &[TypedValue] {
        if self.may_point_elsewhere() {
            &self.decision.work.references
        } else {
            &[]
        }
    }

    pub fn archived_urls(&self) -> &[String] {
        if self.may_point_elsewhere() {
            &self.decision.work.archived_urls
        } else {
            &[]
        }
    }

    /// It is passed on as it is, and may list the contents.
    pub fn tei_header(&self) -> Option<&str> {
        if self.redactor().is_none() {
            self.decision.work.tei_header.as_deref()
        } else {
            None
        }
    }

    /// It tells of all files together, so it is only for a caller who may have them all.
    pub fn history(&self) -> &[Activity] {
        let has_all =
            self.passes() && self.recent_from().is_none() && self.closed_in_parts().is_none();
        if has_all && !self.decision.admission.withholds_volumes {
            &self.decision.work.history
        } else {
            &[]
        }
    }

    pub fn is_anchor(&self) -> bool {
        self.decision.work.is_anchor()
    }

    pub fn parents(&self) -> &[Section] {
        &self.decision.work.parents
    }

    /// The type of the work's own div.
    pub fn kind(&self) -> &str {
        &self.decision.work.structure.kind
    }

    /// The IDs of the work's own div, and of the div around its pages.
    pub fn div_ids(&self) -> [Option<&str>; 2] {
        let work = &self.decision.work;
        [
            work.structure.div_id.as_deref(),
            work.sequence_div_id.as_deref(),
        ]
    }

    /// The number of a volume that has nothing but its whole's title.
    pub fn number_of_untitled_volume(&self) -> Option<String> {
        let description = self.description();
        let title = &description.title;
        let number = description.part.as_ref()?.volume()?;
        let of_host = description.host().and_then(|host| host.title.as_deref());
        let of_parents = self
            .parents()
            .iter()
            .filter_map(|whole| whole.label.as_deref());
        let mut of_wholes = of_host.into_iter().chain(of_parents).peekable();
        let has_wholes_title =
            of_wholes.peek().is_none() || of_wholes.any(|whole| whole.contains(&title.main));
        let tells_part =
            title.part_number.is_some() || title.main.split(' ').any(|word| word == number);
        let is_volume =
            self.day_of_issue().is_none() && !matches!(self.kind(), "article" | "issue");
        (is_volume && has_wholes_title && !tells_part).then_some(number)
    }

    /// The label of the work's own div.
    pub fn label(&self) -> Option<&str> {
        self.decision.work.structure.label.as_deref()
    }

    pub fn day_of_issue(&self) -> Option<NaiveDate> {
        self.decision.work.day_of_issue()
    }

    pub fn order_label(&self) -> Option<&str> {
        self.decision.work.structure.order_label.as_deref()
    }

    /// The table of contents. An anchor's volumes are part of its description.
    pub fn sections(&self) -> &[Section] {
        let all = &self.decision.work.structure.children;
        if !self.passes() && !self.is_anchor() {
            return &[];
        }
        let redactor = self.redactor();
        if redactor.is_none() && self.passes() {
            return all;
        }
        self.sections.get_or_init(|| {
            let mut sections = redactor.map_or_else(
                || all.clone(),
                |redactor| self.without_withheld(all, redactor),
            );
            if self.decision.admission.withholds_volumes {
                leave_out_possible_volumes(&mut sections);
            }
            // Its other sections are content, which this caller may not have.
            if self.decision.admission.withholds_volumes || !self.passes() {
                keep_those_that_lead_somewhere(&mut sections);
            }
            sections
        })
    }

    fn without_withheld(&self, sections: &[Section], redactor: Redactor) -> Vec<Section> {
        let mut described = Vec::new();
        for section in sections {
            if self.decision.admission.describes(self.closure_of(section)) {
                described.push(
                    redactor.section(section, self.without_withheld(&section.children, redactor)),
                );
            }
        }
        described
    }

    /// Why a section is closed to the caller.
    pub fn closure_of(&self, section: &Section) -> Option<Closure> {
        let gates = &self.decision.admission.gates;
        self.closed_sections
            .get_or_init(|| ClosedSections::new(gates, Requester::Caller))
            .of(section)
    }

    /// The numbers of a section's open pages. `None` if it has pages and all are closed.
    pub fn pages_of(&self, section: &Section) -> Option<Vec<PageNumber>> {
        let numbers: Vec<_> = section
            .pages
            .iter()
            .filter_map(|page| self.number_of(*page))
            .collect();
        if numbers.is_empty() && !section.pages.is_empty() {
            None
        } else {
            Some(numbers)
        }
    }

    /// The PDFs of a section, or of the whole work, that the caller may download.
    pub fn downloads(&self, section: Option<&Section>) -> Vec<OpenFile> {
        self.open_files(&section.unwrap_or(&self.decision.work.structure).downloads)
            .filter(OpenFile::may_be_copied)
            .collect()
    }

    fn open(&self, index: FileIndex) -> Option<OpenFile> {
        self.decision.open(index)
    }

    /// Whether the caller may have the file with this index.
    pub fn opens(&self, index: FileIndex) -> bool {
        self.open(index).is_some()
    }

    fn open_files<'a>(&'a self, indexes: &'a [FileIndex]) -> impl Iterator<Item = OpenFile> + 'a {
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

    fn page_indexes(&self) -> impl Iterator<Item = PageIndex> {
        self.decision
            .work
            .pages
            .keys()
            .filter(|index| !self.spare_pages.contains(*index))
    }

    fn own_pages(&self) -> usize {
        self.shown
            .as_ref()
            .map_or(self.decision.work.pages.len(), Vec::len)
    }

    pub fn page_count(&self) -> usize {
        self.own_pages() + usize::from(self.card_first)
    }

    pub fn pages(&self) -> impl Iterator<Item = ViewPage<'_>> {
        (0..self.page_count()).filter_map(|position| self.page(PageNumber::at(position)))
    }

    /// Those of these pages that the work has.
    pub fn pages_in(
        &self,
        numbers: &RangeInclusive<PageNumber>,
    ) -> impl Iterator<Item = ViewPage<'_>> + use<'_> {
        let positions = numbers.start().position()..=numbers.end().position();
        positions.map_while(|position| self.page(PageNumber::at(position)))
    }

    pub fn page(&self, number: PageNumber) -> Option<ViewPage<'_>> {
        if self.card_first && number == PageNumber::FIRST {
            return Some(ViewPage::bare(number, Image::Card));
        }
        Some(self.leaf(self.index_of_page(number)?, number))
    }

    pub fn has_printed_numbers(&self) -> bool {
        let pages = &self.decision.work.pages;
        self.shown_pages().any(|index| {
            pages[index]
                .order_label
                .as_deref()
                .is_some_and(is_printed_number)
        })
    }

    pub fn has_text(&self) -> bool {
        self.pages().any(|page| page.local_text().is_some())
    }

    /// Each page's number and text. A file that several pages share, and that is not divided, counts for the first.
    pub fn texts(&self) -> Vec<(PageNumber, OpenFile)> {
        let mut seen = HashSet::new();
        let texts = self
            .pages()
            .filter_map(|page| Some((page.number, page.local_text()?.clone())));
        texts
            .filter(|(_, file)| seen.insert((file.index(), file.text_part())))
            .collect()
    }

    /// The pages' other texts, which take the place of the best for a caller who may not have that.
    pub fn spare_texts(&self) -> Vec<OpenFile> {
        let work = &self.decision.work;
        if !work.has_ruled_parts {
            return Vec::new();
        }
        let mut seen: HashSet<_> = self.texts().iter().map(|(_, file)| file.index()).collect();
        let of_pages = work
            .pages
            .iter()
            .flat_map(|page| self.open_files(&page.files));
        of_pages
            .filter(|file| {
                file.text.is_some() && file.member.is_some() && seen.insert(file.index())
            })
            .collect()
    }

    /// The number of the page whose text is this part of the file with this index.
    pub fn page_with_text(&self, file: FileIndex, part: usize) -> Option<PageNumber> {
        let is_meant = |text: &OpenFile| text.index() == file && text.text_part() == part;
        let listing = self
            .shown_pages()
            .filter(|page| self.decision.work.pages[*page].files.contains(&file));
        let mut pages = listing.filter_map(|page| self.page(self.number_of(page)?));
        pages
            .find(|page| page.local_text().is_some_and(is_meant))
            .map(|page| page.number)
    }

    fn shown_pages(&self) -> impl Iterator<Item = PageIndex> {
        (0..self.own_pages()).filter_map(|position| self.shown_at(position))
    }

    fn shown_at(&self, position: usize) -> Option<PageIndex> {
        match &self.shown {
            Some(shown) => shown.get(position).copied(),
            None if position < self.decision.work.pages.len() => Some(PageIndex::at(position)),
            None => None,
        }
    }

    /// `None` for the title card, and beyond the last page.
    pub fn index_of_page(&self, number: PageNumber) -> Option<PageIndex> {
        self.shown_at(number.position().checked_sub(self.card_first.into())?)
    }

    /// `None` if the page is not shown.
    pub fn number_of(&self, page: PageIndex) -> Option<PageNumber> {
        let position = match &self.shown {
            Some(shown) => shown.binary_search(&page).ok()?,
            None => page.position(),
        };
        Some(PageNumber::at(position + usize::from(self.card_first)))
    }

    /// Those that the work's own rule opens. Page numbers go by these, so closed parts do not shift them.
    fn files_of_page(&self, index: PageIndex) -> impl Iterator<Item = &File> {
        self.decision.work.pages[index]
            .files
            .iter()
            .map(|file| &self.decision.work.files[*file])
            .filter(|file| self.decision.work_opens(file))
    }

    fn is_track(&self, index: PageIndex) -> bool {
        let has = |test: fn(&File) -> bool| self.files_of_page(index).any(test);
        has(File::is_video) || (has(File::is_audio) && !has(File::is_image))
    }

    fn leaf(&self, index: PageIndex, number: PageNumber) -> ViewPage<'_> {
        let page = &self.decision.work.pages[index];
        let order_label = page.order_label.as_deref();
        if let Some(closure) = self.decision.for_caller.of_page(index) {
            // A label may be a title, or the name of a file. The DDB wants a URN on every page or on none,
            // and beside the title card, which has none, a closed track counts as a page.
            let mut content_ids = self.passed_on(&page.content_ids);
            content_ids.retain(|id| id.starts_with("urn:") && !self.card_first);
            return ViewPage {
                order_label,
                content_ids,
                ..ViewPage::bare(number, Image::Closed(closure))
            };
        }
        // The best file that the public may have, so that a page is the same for all who may see it.
        let first = |test: &dyn Fn(&File) -> bool| {
            let mut fitting = page
                .files
                .iter()
                .copied()
                .filter(|index| test(&self.decision.work.files[*index]));
            let public = fitting
                .clone()
                .filter(|index| self.decision.for_public.of_file(*index).is_none())
                .find_map(|index| self.open(index));
            public.or_else(|| fitting.find_map(|index| self.open(index)))
        };
        let image = match first(&File::is_image) {
            Some(file) if file.member.is_some() => Image::Local(file.with_image(page.image)),
            Some(image) => Image::Remote {
                image,
                thumbnail: first(&|file| {
                    file.is_image() && file.is_thumbnail() && file.member.is_none()
                }),
                large: first(&|file| {
                    file.is_image()
                        && file.member.is_none()
                        && (file.iiif_service().is_some() || file.group.eq_ignore_ascii_case("max"))
                })
                .filter(OpenFile::may_be_copied),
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
            text: first(&|file| file.text.is_some()).map(|file| file.on_page(index)),
            pdf: first(&File::is_pdf).filter(OpenFile::may_be_copied),
            clip: page.clip,
            content_ids: self.passed_on(&page.content_ids),
            div_id: self
                .decision
                .work
                .page_div_ids
                .get(index)
                .map(String::as_str),
        }
    }
}
