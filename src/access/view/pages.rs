//! The pages of a work, their numbers and their texts, as a caller sees them.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::View;
use crate::access::Closure;
use crate::access::open_file::OpenFile;
use crate::base::position::{PageNumber, Position};
use crate::picture::Size;
use crate::work::{Clip, File, FileIndex, PageIndex};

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
    pub(super) fn pages_to_show(&self) -> Option<Vec<PageIndex>> {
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

    pub(super) fn page_indexes(&self) -> impl Iterator<Item = PageIndex> {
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

    pub(super) fn shown_pages(&self) -> impl Iterator<Item = PageIndex> {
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

    pub(super) fn is_track(&self, index: PageIndex) -> bool {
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
