//! What every format is written from.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::collections::BTreeMap;

use super::publisher::{Owner, Publisher, Replays};
use crate::access::{Closed, Image, OpenFile, View, ViewPage};
use crate::base::clock::Time;
use crate::base::links::{self, WorkLinks};
use crate::base::messages::Language;
use crate::base::position::PageNumber;
use crate::picture::Size;
use crate::work::{Copying, Institution, Licence, Pointer, Runs, Section, WorkId, media_type};

/// The DDB asks for at least 1000 to 1500 pixels of width. A screenshot of a long page keeps its width.
pub const PAGE_FRAME: Size = Size::new(1600, 16_000);
pub const THUMBNAIL_FRAME: Size = Size::new(150, 150);
pub const CARD_SIZE: Size = Size::new(1500, 1000);

/// The works in this archive that mptrs mean, by `Pointer::keys`: the ID, or `None` if it is withheld.
pub type LinkedWorks = BTreeMap<String, Option<WorkId>>;

fn first_named<'a>(first: &'a Institution, second: &'a Institution) -> &'a Institution {
    if *first == Institution::default() {
        second
    } else {
        first
    }
}

/// A view with all else that is needed to write about it.
pub struct Record<'a> {
    pub view: &'a View,
    pub publisher: &'a Publisher,
    pub links: WorkLinks,
    parts: &'a LinkedWorks,
    /// When the catalogue first published the work. It is `None` outside a catalogue.
    pub(super) entered: Option<Time>,
    pub(super) whole: Option<&'a NamedWhole>,
    /// It is `None` if the work has its default one.
    oai_identifier: Option<&'a str>,
}

impl<'a> Record<'a> {
    pub fn new(view: &'a View, publisher: &'a Publisher, parts: &'a LinkedWorks) -> Self {
        let links = WorkLinks::new(&publisher.base_url, view.id());
        Self {
            view,
            publisher,
            links,
            parts,
            entered: None,
            whole: None,
            oai_identifier: None,
        }
    }

    /// Adds what only a catalogue knows of a work.
    pub fn catalogued(self, entered: Time, whole: Option<&'a NamedWhole>) -> Self {
        Self {
            entered: Some(entered),
            whole,
            ..self
        }
    }

    pub fn identified_as(self, oai_identifier: Option<&'a str>) -> Self {
        Self {
            oai_identifier,
            ..self
        }
    }

    pub fn oai_identifier(&self) -> String {
        match self.oai_identifier {
            Some(identifier) => identifier.into(),
            None => self.publisher.oai_identifier(self.view.id()),
        }
    }

    pub fn owner(&self) -> Owner {
        self.publisher.owner(self.view.institutions()[0])
    }

    /// Where to ask about this work, as records give it.
    pub fn contact(&self) -> String {
        let title = self.view.description().title.heading();
        self.owner().contact_about(self.view.id(), &title)
    }

    /// The same for a link on a page.
    pub fn contact_link(&self) -> String {
        let title = self.view.description().title.heading();
        self.owner().contact_link(self.view.id(), &title)
    }

    pub(super) fn aggregator(&self) -> &Institution {
        let [_, stated, _] = self.view.institutions();
        first_named(&self.publisher.aggregator, stated)
    }

    /// One for the whole archive goes before the package's. One for a collection only stands in for that.
    pub(super) fn sponsor(&self) -> &Institution {
        let [_, _, stated] = self.view.institutions();
        match self.view.sponsor_of_collection() {
            Some(of_collection) => first_named(stated, of_collection),
            None => first_named(&self.publisher.sponsor, stated),
        }
    }

    pub fn licence(&self) -> &Licence {
        self.view
            .licence()
            .unwrap_or(&self.publisher.default_licence)
    }

    pub fn catalogue_url(&self) -> Option<String> {
        let url = self
            .publisher
            .catalogue
            .as_ref()?
            .replace("{id}", self.view.id());
        links::web_url(&if url.contains("{ppn}") {
            url.replace("{ppn}", self.view.ppn()?)
        } else {
            url
        })
    }

    /// The access notice, with the contact where readers are to ask.
    pub fn notice(&self, language: Language) -> String {
        let barriers = self.view.barriers();
        let contact = barriers.on_demand.then(|| {
            let url = self.contact();
            let shown = match url.strip_prefix("mailto:") {
                Some(mail) => mail.split('?').next().unwrap_or(mail),
                None => &url,
            };
            language.format("notice-contact", [("contact", shown.into())])
        });
        let sentences = [
            Some(barriers.notice(language)),
            contact,
            self.notice_of_parts(language),
        ];
        sentences
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// How much lies in closed parts. The figures make a record change when a part's wall falls.
    pub fn notice_of_parts(&self, language: Language) -> Option<String> {
        let Closed { pages, files } = self.view.closed_in_parts()?;
        let counts = [("notice-pages", pages.len()), ("notice-files", files)]
            .into_iter()
            .filter(|(_, count)| *count > 0);
        let counts: Vec<_> = counts
            .map(|(key, count)| language.count(key, count))
            .collect();
        Some(language.format("notice-parts", [("counts", counts.join(", ").into())]))
    }

    pub fn file_url(&self, file: &OpenFile) -> String {
        if file.member.is_some() {
            self.links.file(&file.path)
        } else {
            file.path.clone()
        }
    }

    /// A page's text as ALTO.
    pub fn alto_url(&self, leaf: &ViewPage) -> Option<String> {
        let file = leaf.text.as_ref()?;
        Some(if file.member.is_some() {
            self.links.text(leaf.number, "alto.xml")
        } else {
            file.path.clone()
        })
    }

    /// A page's image and its thumbnail, each with its media type.
    pub fn image_urls<'l>(&self, leaf: &'l ViewPage) -> [Option<(String, &'l str)>; 2] {
        let jpeg = |url| Some((url, "image/jpeg"));
        match &leaf.image {
            Image::Local(_) => {
                ["default", "thumb"].map(|name| jpeg(self.links.page(leaf.number, name)))
            }
            Image::Remote {
                image, thumbnail, ..
            } => {
                let thumbnail = thumbnail
                    .as_ref()
                    .or(Some(image).filter(|image| image.iiif_service().is_some()));
                [
                    Some(image.remote_image("max")),
                    thumbnail.map(|file| file.remote_image("!150,150")),
                ]
            }
            Image::Card => ["card.jpg", "card-thumb.jpg"].map(|name| jpeg(self.links.to(name))),
            Image::Closed(_) => {
                ["card", "card-thumb"].map(|name| jpeg(self.links.notice(leaf.number, name)))
            }
        }
    }

    /// The URL and media type of what shows more of a page than its image does: the image service of a large master,
    /// or the package's own file for zooming.
    pub fn zoom_url<'l>(&self, leaf: &'l ViewPage) -> Option<(String, &'l str)> {
        match &leaf.image {
            Image::Local(file) => {
                let is_reduced = file
                    .image_size()
                    .is_some_and(|size| size.within(PAGE_FRAME) != size);
                is_reduced.then(|| {
                    (
                        self.links.image_service(leaf.number),
                        media_type::IIIF_SERVICE,
                    )
                })
            }
            Image::Remote { image, large, .. } => {
                let large = large.as_ref().filter(|large| {
                    large.index() != image.index() || large.iiif_service().is_some()
                })?;
                Some((large.path.clone(), &large.media_type))
            }
            Image::Card | Image::Closed(_) => None,
        }
    }

    /// The PDF that the gateway makes of these pages, or of all. `None` if it has no image of any that the caller may
    /// save, or if the PDF would use up some of the caller's share.
    pub fn pdf_url(&self, pages: Option<&[PageNumber]>) -> Option<String> {
        let url = self.links.to("work.pdf");
        let Some(pages) = pages else {
            let numbers = self.view.pages().map(|page| page.number);
            return self.offers_pdf_of(numbers).then_some(url);
        };
        let listed = || {
            pages
                .iter()
                .copied()
                .collect::<Runs<PageNumber>>()
                .spelt()
                .replace('–', "-")
                .replace(' ', "")
        };
        self.offers_pdf_of(pages.iter().copied())
            .then(|| format!("{url}?pages={}", listed()))
    }

    fn offers_pdf_of(&self, pages: impl Iterator<Item = PageNumber>) -> bool {
        let mut modes = pages.filter_map(|number| self.view.copying_of_page(number));
        match self.view.copying() {
            Copying::All | Copying::View => modes.any(|mode| mode == Copying::All),
            Copying::Share(_) => modes.reduce(Copying::stricter) == Some(Copying::All),
        }
    }

    pub fn crawls(&self) -> Vec<OpenFile> {
        let mut crawls: Vec<_> = self
            .view
            .files()
            .filter(|file| file.is_web_archive())
            .collect();
        crawls.sort_by(|a, b| (b.created, &a.path).cmp(&(a.created, &b.path)));
        crawls
    }

    /// The files that the gateway itself would replay for this view.
    pub fn replayable(&self) -> Vec<OpenFile> {
        match self.publisher.replays {
            Replays::None => Vec::new(),
            Replays::Open => self
                .view
                .crawl_files()
                .into_iter()
                .filter(OpenFile::is_public)
                .collect(),
            Replays::All => self.view.crawl_files(),
        }
    }

    /// Whether `/sru` has anything to search. The viewer's server asks it, so the text must be open to all.
    pub fn is_searchable(&self) -> bool {
        self.view
            .pages()
            .any(|leaf| leaf.local_text().is_some_and(OpenFile::is_public))
    }

    /// The ID of the work that a section's mptr means, if it is published here.
    pub fn held(&self, section: &Section) -> Option<&'a str> {
        section
            .pointer
            .as_ref()?
            .keys()
            .iter()
            .find_map(|key| self.parts.get(key)?.as_deref())
    }

    /// The table of contents, without any trace of a volume that is withheld.
    pub fn sections(&self) -> Cow<'a, [Section]> {
        let all = self.view.sections();
        if self.parts.values().all(Option::is_some) {
            all.into()
        } else {
            self.without_withheld(all).into()
        }
    }

    fn without_withheld(&self, sections: &[Section]) -> Vec<Section> {
        let kept = sections.iter().filter_map(|section| {
            let mut keys = section.pointer.iter().flat_map(Pointer::keys);
            let is_withheld =
                self.held(section).is_none() && keys.any(|key| self.parts.contains_key(key));
            let children = self.without_withheld(&section.children);
            // Such as the day of a newspaper's only issue.
            let is_emptied =
                children.is_empty() && !section.children.is_empty() && section.pages.is_empty();
            // It may stand for the withheld volume itself, if what is left of it leads to nothing that is here.
            let has_lost_its_work = section.looks_like_a_work()
                && children.len() < section.children.len()
                && section.pages.is_empty()
                && !children
                    .iter()
                    .flat_map(Section::all)
                    .any(|inner| self.held(inner).is_some());
            let is_remnant = section.pointer.is_none() && (is_emptied || has_lost_its_work);
            let is_left_out = is_withheld || is_remnant;
            (!is_left_out).then(|| section.with_children(children))
        });
        kept.collect()
    }

    pub(super) fn pointer_url(&self, section: &Section) -> Option<String> {
        if let Some(id) = self.held(section) {
            return Some(WorkLinks::new(&self.publisher.base_url, id).to("mets.xml"));
        }
        if !self.view.may_point_to_works_elsewhere() {
            return None;
        }
        section
            .pointer
            .as_ref()
            .and_then(|Pointer { url, .. }| url.clone())
    }
}

/// A public whole that the catalogue ties a work to, whichever of the two points to the other.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NamedWhole {
    pub id: WorkId,
    pub title: String,
    /// Its package's own `mods:recordIdentifier`, and the source of that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub record_identifier: Option<(String, Option<String>)>,
}
