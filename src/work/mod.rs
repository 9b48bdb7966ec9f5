//! The model, in the profiles' words. Catalogues store it as JSON, so a new field needs a default.

mod alias;
mod amendments;
mod copying;
mod dates;
mod decisions;
mod description;
mod digests;
mod file;
mod history;
pub mod id;
mod index;
pub mod language;
mod level;
mod licence;
pub mod media_type;
mod placement;
mod pointer;
mod runs;
mod scope;
mod sparse;
mod statement;

pub use alias::{Alias, AliasTarget};
pub use amendments::Amendments;
pub use copying::Copying;
pub use dates::{Dates, Years, day_in};
pub use decisions::{
    DecidedCopying, DecidedRule, Decisions, InheritedRule, KnownFile, PartBlock, PositionInFile,
};
pub use description::{
    Cartographics, Description, Event, EventKind, ListMerge, Name, NameKind, Part, Related,
    Relation, Subject, SubjectKind, Title, TypedValue,
};
pub use digests::{
    AliasKey, FileKey, FileVersion, KinDigest, LayoutDigest, Mark, PartKey, StatementDigest,
    StatementKey, TextVersion,
};
pub use file::{Clip, Component, File, Page, Representation, RepresentationKind, TextFormat};
pub use history::{Activity, Outcome};
pub use id::{Namesake, WorkId};
pub use index::{ByFile, ByPage, FileIndex, PageIndex, WorkNumber};
pub use level::Level;
pub use licence::Licence;
pub use placement::{CouldHold, FormerExtent, Holdings, Placement};
pub use pointer::{Direction, Pointer};
pub use runs::Runs;
pub use scope::Scope;
pub use sparse::is_default;
pub(crate) use sparse::sparse;
pub use statement::{Reach, RightsLanguage, Says, ScopedStatements, Statement, Terms};

use crate::archive::{Container, Origin, Storage, paths};
use crate::base::{digest, links};

sparse! {
    /// What a package holds, free of its dialect. Only `access` may show any of it.
    pub struct Work {
        /// It is `None` for what is legible of a damaged package, unless that states one.
        pub id: Option<WorkId>,
        /// The package's name, by which other METS files may point here.
        pub name: String,
        /// The number in the union catalogue.
        pub ppn: Option<String>,
        /// Further identifiers that `/resolve` accepts.
        pub aliases: Vec<String>,
        pub description: Description,
        pub tei_header: Option<String>,
        pub licence: Option<Licence>,
        pub rights_holders: Vec<String>,
        pub borrowed: Borrowed,
        pub owner: Institution,
        pub aggregator: Institution,
        pub sponsor: Institution,
        /// Only `Amendments` set it.
        pub sponsor_of_collection: Option<Institution>,
        /// The package's own dv:links: label and URL.
        pub references: Vec<TypedValue>,
        /// Copies of the work elsewhere.
        pub archived_urls: Vec<String>,
        pub files: ByFile<File>,
        /// Its files have placements. Formats 1 and 2 stored none.
        pub has_placements: bool,
        /// Some statement is about a part of it, so a page's best text may be closed while another is open.
        pub has_ruled_parts: bool,
        pub representations: Vec<Representation>,
        pub pages: ByPage<Page>,
        /// The ID of each page's div, or the empty text; and that of the div around them all.
        pub page_div_ids: ByPage<String>,
        pub sequence_div_id: Option<String>,
        /// The page that the package chooses to stand for the work.
        pub preview: Option<PageIndex>,
        /// Its pages turn from right to left.
        pub is_right_to_left: bool,
        /// The wholes that this is part of, outermost first.
        pub parents: Vec<Section>,
        pub structure: Section,
        /// The pages and files that it has for its volumes, through their divs in any map.
        pub of_volumes: Scope,
        /// The files that only a further physical map places, each with the pages of which it may be a copy.
        pub further_copies: Vec<(FileIndex, Runs<PageIndex>)>,
        /// The pages whose divs hold other pages, as a double page's does, each with those.
        pub pages_within: Vec<(PageIndex, Runs<PageIndex>)>,
        pub history: Vec<Activity>,
        pub origin: Origin,
    }
}

sparse! {
    /// What a work shows as its own, although only a part of it says so. It goes once a part is concealed.
    pub struct Borrowed {
        /// Its owner, aggregator and sponsor.
        pub institutions: bool,
        pub licence: Option<Licence>,
        pub rights_holders: Vec<String>,
        pub live_urls: Vec<String>,
    }
}

impl Work {
    /// An anchor stands for a set of volumes or issues, and has no pages of its own.
    pub fn is_anchor(&self) -> bool {
        let kind = self.structure.kind.as_str();
        let is_whole = matches!(
            kind,
            "multivolume_work" | "periodical" | "newspaper" | "year"
        );
        self.pages.is_empty()
            && (is_whole
                || self
                    .structure
                    .all()
                    .any(|section| section.pointer.is_some()))
    }

    /// The indexes of the files that may hold captures. The DLA's program takes any file named `crawl_…` for a crawl.
    pub fn crawl_files(&self) -> Vec<FileIndex> {
        let is_packed = |file: &File| Container::by_name(&file.path).is_some();
        let is_named = |file: &File| {
            let is_opaque = || {
                is_packed(file)
                    || matches!(
                        file.media_type.as_str(),
                        media_type::UNKNOWN | "application/gzip"
                    )
            };
            file.is_web_archive()
                || file.path.ends_with(media_type::HTTRACK_LIST)
                || (paths::name(&file.path).starts_with("crawl_") && is_opaque())
        };
        let crawls = self
            .representations
            .iter()
            .filter(|found| found.kind == RepresentationKind::Crawl);
        let packed = crawls
            .flat_map(|crawl| crawl.files.iter().copied())
            .filter(|index| is_packed(&self.files[*index]));
        let mut all: Vec<_> = self
            .files
            .keys()
            .filter(|index| is_named(&self.files[*index]))
            .chain(packed)
            .collect();
        all.retain(|index| self.files[*index].member.is_some());
        all.sort_unstable();
        all.dedup();
        // A mirror's ZIPs are downloads that the site offered.
        let mirrors: Vec<_> = all
            .iter()
            .filter_map(|index| {
                self.files[*index]
                    .path
                    .strip_suffix(media_type::HTTRACK_LIST)
            })
            .collect();
        let is_download = |file: &File| {
            is_packed(file)
                && mirrors.iter().any(|root| {
                    file.path
                        .strip_prefix(root)
                        .is_some_and(|rest| rest.contains('/'))
                })
        };
        all.into_iter()
            .filter(|index| !is_download(&self.files[*index]))
            .collect()
    }

    /// A book may be dated to the day too, but has no place in a calendar.
    pub fn day_of_issue(&self) -> Option<chrono::NaiveDate> {
        let is_serial = |section: &Section| {
            matches!(
                section.kind.as_str(),
                "issue" | "day" | "year" | "newspaper" | "periodical"
            )
        };
        let of_day_div = || dates::day_in(self.structure.order_label.as_ref()?);
        let is_issue =
            !self.is_anchor() && self.parents.iter().chain([&self.structure]).any(is_serial);
        if !is_issue {
            return None;
        }
        self.description.day().or_else(of_day_div)
    }

    /// The order that its description states, or else the first number in its numbering.
    pub fn number_in_whole(&self) -> Option<u32> {
        let part = self.description.part.as_ref()?;
        let first_number = || {
            part.joined()
                .split(|letter: char| !letter.is_ascii_digit())
                .find_map(|digits| digits.parse().ok())
        };
        part.order
            .and_then(|order| order.try_into().ok())
            .or_else(first_number)
    }

    /// Whether the package has anything for the text index.
    pub fn has_text(&self) -> bool {
        let mut of_pages = self
            .pages
            .iter()
            .flat_map(|page| &page.files)
            .map(|index| &self.files[*index]);
        of_pages.any(|file| file.text.is_some() && file.member.is_some())
            || !self.crawl_files().is_empty()
    }

    /// Whether a reader would notice the wait for the indexes of its crawls.
    pub fn has_large_crawl(&self) -> bool {
        const LARGE: u64 = 16 << 20;
        let crawls = self.crawl_files().into_iter();
        let sizes = crawls.filter_map(|index| self.files[index].size());
        sizes.sum::<u64>() >= LARGE
    }

    /// It leaves out the METS, which may be copied in anew.
    pub fn text_version(&self) -> TextVersion {
        let files: Vec<_> = self
            .files
            .iter()
            .map(|file| (&file.path, &file.member, file.text, file.is_disputed))
            .collect();
        let pages: Vec<_> = self.pages.iter().map(|page| &page.files).collect();
        // A member of a container has no stamp of its own.
        let is_packed = |file: &File| {
            file.member
                .as_ref()
                .is_some_and(|member| !matches!(member.place, Storage::File { .. }))
        };
        let container = if self.files.iter().any(is_packed) {
            Some(&self.origin)
        } else {
            None
        };
        let all = (
            files,
            pages,
            container,
            &self.origin.source,
            self.crawl_files(),
            self.has_ruled_parts,
        );
        digest::of(&[&serde_json::to_vec(&all).unwrap_or_default()])
    }

    /// Two packages with the same layout have the same content at each index, so a part of one can be told in the other.
    pub fn layout(&self) -> LayoutDigest {
        let paths: Vec<_> = self
            .files
            .iter()
            .map(|file| (&file.path, &file.placement, file.size(), &file.digest))
            .collect();
        let sections: Vec<_> = self
            .structure
            .all()
            .map(|section| {
                (
                    section.number,
                    &section.div_id,
                    section.title(),
                    &section.pages,
                )
            })
            .collect();
        digest::of(&[&serde_json::to_vec(&(paths, &self.pages, sections)).unwrap_or_default()])
    }

    /// The first URN among its identifiers.
    pub fn urn(&self) -> Option<String> {
        let stated = self
            .description
            .identifiers
            .iter()
            .map(|identifier| &identifier.value);
        stated
            .chain(&self.structure.content_ids)
            .find_map(|identifier| id::urn_in(identifier, "urn:nbn:"))
    }

    pub fn marks(&self) -> impl Iterator<Item = Mark> {
        self.own_identifiers().map(Self::mark_of)
    }

    /// The identifiers that are this work's alone. All volumes of a serial share its ISSN.
    pub fn own_identifiers(&self) -> impl Iterator<Item = &str> {
        const OF_SERIALS: &[&str] = &["issn", "zdb", "coden", "lccn"];
        let is_shared = |alias: &str| {
            let typed = self
                .description
                .identifiers
                .iter()
                .filter(|identifier| identifier.value == alias);
            let mut kinds = typed.filter_map(TypedValue::kind).map(str::to_lowercase);
            kinds.any(|kind| OF_SERIALS.iter().any(|serial| kind.contains(serial)))
        };
        self.aliases
            .iter()
            .filter(move |alias| !is_shared(alias))
            .map(String::as_str)
            .chain(self.id.as_deref())
    }

    pub fn mark_of(identifier: &str) -> Mark {
        digest::of(&[b"identifier", id::alias(identifier).as_bytes()])
    }

    /// Whether an identifier is the address of a file: one that the work lists, or one that looks like a download,
    /// such as `https://repository.example/bitstream/7/1` or `https://repository.example/thesis.pdf`.
    pub fn is_file_url(&self, identifier: &str) -> bool {
        const DOWNLOAD_FOLDERS: &[&str] =
            &["bitstream", "bitstreams", "download", "files", "retrieve"];
        const DOCUMENTS: &[&str] = &[
            "djvu", "doc", "docx", "epub", "odt", "ppt", "pptx", "ps", "rtf", "xls", "xlsx",
        ];
        let scheme = identifier
            .trim()
            .split_once("://")
            .map(|(scheme, _)| scheme.to_ascii_lowercase());
        if matches!(scheme.as_deref(), Some("ftp" | "ftps" | "sftp" | "file")) {
            return true;
        }
        let Some(url) = links::web_url(identifier) else {
            return false;
        };
        let is_name_of_file = |name: &str| {
            !matches!(
                media_type::of(name, None, false).as_str(),
                media_type::UNKNOWN | "text/html"
            ) || DOCUMENTS.contains(&paths::extension(name).as_str())
        };
        let address = url[links::origin(&url).len()..]
            .split('#')
            .next()
            .unwrap_or_default();
        let (path, query) = address.split_once('?').unwrap_or((address, ""));
        let is_listed = |file: &File| {
            (file.member.is_none() && file.path == url) || file.other_urls.contains(&url)
        };
        is_name_of_file(path)
            || query.split('&').any(is_name_of_file)
            || path.split('/').any(|name| DOWNLOAD_FOLDERS.contains(&name))
            || self.files.iter().any(is_listed)
    }
}

sparse! {
    /// An owner, aggregator or sponsor, for `dv:rights`.
    pub struct Institution {
        pub name: Option<String>,
        pub logo: Option<String>,
        pub site_url: Option<String>,
        pub contact: Option<String>,
    }
}

sparse! {
    /// A logical div.
    pub struct Section {
        /// Its div's place among all divs of the METS, from 1; 0 if it has no div.
        pub number: usize,
        /// The ID of that div.
        pub div_id: Option<String>,
        /// A type that the DFG-Viewer allows.
        pub kind: String,
        pub label: Option<String>,
        pub order_label: Option<String>,
        pub description: Option<Description>,
        pub pointer: Option<Pointer>,
        /// Its persistent identifiers.
        pub content_ids: Vec<String>,
        pub pages: Vec<PageIndex>,
        pub downloads: Vec<FileIndex>,
        pub children: Vec<Section>,
    }
}

impl Section {
    /// This section and all below it, in reading order.
    pub fn all(&self) -> impl Iterator<Item = &Section> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let section = waiting.pop()?;
            waiting.extend(section.children.iter().rev());
            Some(section)
        })
    }

    /// Whether it is a volume, or has a record identifier of its own.
    pub fn looks_like_a_work(&self) -> bool {
        let described = self.description.as_ref();
        self.kind == "volume" || described.is_some_and(|description| description.record.is_some())
    }

    /// A copy with other children.
    pub fn with_children(&self, children: Vec<Self>) -> Self {
        Self {
            number: self.number,
            div_id: self.div_id.clone(),
            kind: self.kind.clone(),
            label: self.label.clone(),
            order_label: self.order_label.clone(),
            description: self.description.clone(),
            pointer: self.pointer.clone(),
            content_ids: self.content_ids.clone(),
            pages: self.pages.clone(),
            downloads: self.downloads.clone(),
            children,
        }
    }

    pub fn title(&self) -> Option<String> {
        let described = self
            .description
            .as_ref()
            .map(|description| description.title.full());
        self.label
            .clone()
            .or(described.filter(|title| !title.is_empty()))
            .or_else(|| self.order_label.clone())
    }
}
