//! Pure functions from a [`View`] to records.

mod dc;
pub mod edm;
pub mod iiif;
mod mets;
mod mods;
pub mod xml;

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::access::{Closed, Image, Leaf, OpenFile, View};
use crate::links::{self, WorkLinks};
use crate::messages::Language;
use crate::picture::Size;
use crate::work::{Institution, Licence, Pointer, Section};

/// Raised whenever the same work would be written differently, so that catalogues render it again.
pub const VERSION: u32 = 2;

/// The DDB asks for at least 1000 to 1500 pixels of width. A screenshot of a long page keeps its width.
pub const PAGE_FRAME: Size = Size::new(1600, 16_000);
pub const THUMBNAIL_FRAME: Size = Size::new(150, 150);
pub const CARD_SIZE: Size = Size::new(1500, 1000);

/// The settings that records depend on.
#[derive(Debug)]
pub struct Publisher {
    /// Without a final slash.
    pub base_url: String,
    pub owner: Institution,
    pub serves_logo: bool,
    pub aggregator: Institution,
    pub sponsor: Institution,
    pub catalogue: Option<String>,
    pub default_licence: Licence,
    pub repository_identifier: String,
    pub admin_email: String,
    pub provider: Option<String>,
    pub data_provider: Option<String>,
}

impl Publisher {
    pub fn oai_identifier(&self, id: &str) -> String {
        ["oai:", &self.repository_identifier, ":", id].concat()
    }

    pub fn id_in<'a>(&self, oai_identifier: &'a str) -> Option<&'a str> {
        oai_identifier.strip_prefix("oai:")?.strip_prefix(self.repository_identifier.as_str())?.strip_prefix(':')
    }

    /// The configured details, filled up from a package's and then with placeholders.
    pub fn owner(&self, stated: &Institution) -> Owner {
        let unstated = Institution::default();
        // One body's logo must not appear under another's name.
        let stated = if self.owner.name.is_none() || self.owner.name == stated.name { stated } else { &unstated };
        let pick = |field: fn(&Institution) -> &Option<String>| {
            field(&self.owner).as_ref().or(field(stated).as_ref()).cloned()
        };
        Owner {
            name: pick(|body| &body.name).unwrap_or_else(|| "Archive".into()),
            logo: pick(|body| &body.logo)
                .filter(|_| !self.serves_logo)
                .unwrap_or_else(|| format!("{}/logo", self.base_url)),
            site_url: pick(|body| &body.site_url).unwrap_or_else(|| format!("{}/", self.base_url)),
            contact: pick(|body| &body.contact).unwrap_or_else(|| format!("mailto:{}", self.admin_email)),
        }
    }
}

pub struct Owner {
    pub name: String,
    pub logo: String,
    pub site_url: String,
    pub contact: String,
}

/// The metadata formats of OAI-PMH.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Dc,
    Mets,
    Mods,
    Edm,
}

pub struct Naming {
    pub prefix: &'static str,
    pub file: &'static str,
    pub namespace: &'static str,
    pub schema: &'static str,
}

impl Format {
    /// Catalogues and tokens store positions in this list, so a new format goes at its end.
    pub const ALL: [Self; 4] = [Self::Dc, Self::Mets, Self::Mods, Self::Edm];

    pub fn naming(self) -> Naming {
        let (prefix, file, namespace, schema) = match self {
            Self::Dc => (
                "oai_dc",
                "dc.xml",
                "http://www.openarchives.org/OAI/2.0/oai_dc/",
                "http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
            ),
            Self::Mets => {
                ("mets", "mets.xml", "http://www.loc.gov/METS/", "http://www.loc.gov/standards/mets/mets.xsd")
            }
            Self::Mods => {
                ("mods", "mods.xml", "http://www.loc.gov/mods/v3", "http://www.loc.gov/standards/mods/v3/mods-3-7.xsd")
            }
            Self::Edm => (
                "edm",
                "edm.xml",
                "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
                "http://www.europeana.eu/schemas/edm/EDM.xsd",
            ),
        };
        Naming { prefix, file, namespace, schema }
    }

    pub fn by_prefix(prefix: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|format| format.naming().prefix == prefix)
    }

    fn schema_location(self) -> String {
        format!("{} {}", self.naming().namespace, self.naming().schema)
    }
}

/// The works in this archive that mptrs mean, by the name that the mptr gives: the ID, or `None` if it is withheld.
pub type Parts = BTreeMap<String, Option<String>>;

/// A view with all else that is needed to write about it.
pub struct Record<'a> {
    pub view: &'a View,
    pub publisher: &'a Publisher,
    pub links: WorkLinks,
    parts: &'a Parts,
}

impl<'a> Record<'a> {
    pub fn new(view: &'a View, publisher: &'a Publisher, parts: &'a Parts) -> Self {
        Self { view, publisher, links: WorkLinks::new(&publisher.base_url, view.id()), parts }
    }

    /// XML without a declaration. The error says why the work has no record in this format.
    pub fn render(&self, format: Format) -> Result<String, &'static str> {
        match format {
            Format::Dc => Ok(dc::render(self)),
            Format::Mets => Ok(mets::render(self)),
            Format::Mods => Ok(mods::render(self)),
            Format::Edm => edm::render(self),
        }
    }

    pub fn owner(&self) -> Owner {
        self.publisher.owner(self.view.institutions()[0])
    }

    pub fn licence(&self) -> &Licence {
        self.view.licence().unwrap_or(&self.publisher.default_licence)
    }

    pub fn catalogue_url(&self) -> Option<String> {
        let url = self.publisher.catalogue.as_ref()?.replace("{id}", self.view.id());
        links::web_url(&if url.contains("{ppn}") { url.replace("{ppn}", self.view.ppn()?) } else { url })
    }

    /// The access notice, with the contact where readers are to ask.
    pub fn notice(&self, language: Language) -> String {
        let barriers = self.view.barriers();
        let contact = barriers.on_demand.then(|| {
            language.format("notice-contact", [("contact", self.owner().contact.trim_start_matches("mailto:").into())])
        });
        let sentences = [Some(barriers.notice(language)), contact, self.notice_of_parts(language)];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// How much lies in closed parts. The figures make a record change when a part's wall falls.
    pub fn notice_of_parts(&self, language: Language) -> Option<String> {
        let Closed { pages, files } = self.view.closed_in_parts()?;
        let counts =
            [("notice-pages", pages.len()), ("notice-files", files)].into_iter().filter(|(_, count)| *count > 0);
        let counts: Vec<_> = counts.map(|(key, count)| language.count(key, count)).collect();
        Some(language.format("notice-parts", [("counts", counts.join(", ").into())]))
    }

    pub fn file_url(&self, file: &OpenFile) -> String {
        if file.member.is_some() { self.links.file(&file.path) } else { file.path.clone() }
    }

    /// A page's image and its thumbnail, each with its media type.
    pub fn image_urls<'l>(&self, leaf: &'l Leaf) -> [Option<(String, &'l str)>; 2] {
        let jpeg = |url| Some((url, "image/jpeg"));
        let remote = |file: &'l OpenFile| (file.path.clone(), file.media_type.as_str());
        match &leaf.image {
            Image::Local(_) => ["default", "thumb"].map(|name| jpeg(self.links.page(leaf.number, name))),
            Image::Remote { image, thumbnail } => [Some(remote(image)), thumbnail.as_ref().map(remote)],
            Image::Card => ["card.jpg", "card-thumb.jpg"].map(|name| jpeg(self.links.to(name))),
            Image::Closed(_) => ["card", "card-thumb"].map(|name| jpeg(self.links.notice(leaf.number, name))),
        }
    }

    pub fn crawls(&self) -> Vec<OpenFile> {
        let mut crawls: Vec<_> = self.view.files().filter(|file| file.is_web_archive()).collect();
        crawls.sort_by(|a, b| (b.created, &a.path).cmp(&(a.created, &b.path)));
        crawls
    }

    /// Whether `/sru` has anything to search. The viewer's server asks it, so the text must be open to all.
    pub fn is_searchable(&self) -> bool {
        self.view.pages().any(|leaf| leaf.text.is_some_and(|text| text.member.is_some() && text.is_public()))
    }

    /// The ID of the work that a section's mptr means, if it is published here.
    pub fn held(&self, section: &Section) -> Option<&'a str> {
        section.pointer.as_ref()?.names.iter().find_map(|name| self.parts.get(name)?.as_deref())
    }

    /// The table of contents, without any trace of a volume that is withheld.
    pub fn sections(&self) -> Cow<'a, [Section]> {
        let all = self.view.sections();
        if self.parts.values().all(Option::is_some) { all.into() } else { self.without_withheld(all).into() }
    }

    fn without_withheld(&self, sections: &[Section]) -> Vec<Section> {
        let kept = sections.iter().filter_map(|section| {
            let mut names = section.pointer.iter().flat_map(|pointer| &pointer.names);
            let is_withheld = self.held(section).is_none() && names.any(|name| self.parts.contains_key(name));
            let children = self.without_withheld(&section.children);
            // Such as the day of a newspaper's only issue.
            let is_emptied = children.is_empty() && !section.children.is_empty() && section.pages.is_empty();
            let is_left_out = is_withheld || (is_emptied && section.pointer.is_none());
            (!is_left_out).then(|| section.with_children(children))
        });
        kept.collect()
    }

    fn pointer_url(&self, section: &Section) -> Option<String> {
        let here = self.held(section).map(|id| WorkLinks::new(&self.publisher.base_url, id).to("mets.xml"));
        here.or_else(|| {
            section
                .pointer
                .as_ref()
                .and_then(|Pointer { url, .. }| url.clone())
                .filter(|_| self.view.may_point_elsewhere())
        })
    }
}
