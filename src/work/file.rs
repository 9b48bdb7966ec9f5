//! A work's files, and the pages and representations that they make up.

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use super::description::TypedValue;
use super::placement::{FormerExtent, Placement};
use super::{FileIndex, FileVersion, PageIndex, Runs, media_type, sparse};
use crate::archive::{Member, Origin, Storage, paths};
use crate::base::digest;

use crate::picture::{Rotation, ScanMeasures, Size};

sparse! {
    /// A file of a work. Handlers get it only as an `OpenFile`.
    pub struct File {
        /// The path in the package, or the URL of a file that has no `member`.
        pub path: String,
        pub member: Option<Member>,
        /// The URLs of its further copies on other servers.
        pub other_urls: Vec<String>,
        /// The file group's USE.
        pub group: String,
        pub media_type: String,
        /// The day of CREATED, as written.
        pub created: Option<NaiveDate>,
        pub format: Option<String>,
        pub pronom: Option<String>,
        /// From the bag's manifest: the algorithm and the digest.
        pub digest: Option<TypedValue>,
        /// Of an image whose header could be read.
        pub pixels: Option<Size>,
        /// Of the other pages in a multi-page TIFF.
        pub further_images: Vec<Size>,
        /// The dots to the inch that an image states, unless that is a screen's.
        pub dpi: Option<u16>,
        /// How an image's pixels are turned to stand upright.
        pub rotation: Rotation,
        /// The pages that each have one page of this text, in order. It is empty for the text of a single page.
        pub divided_among: Vec<PageIndex>,
        /// It is the text of several pages, and could not be divided among them.
        pub is_undivided_text: bool,
        /// It is such a text, and marks more pages than point to it.
        pub has_further_pages: bool,
        /// The playing time, if the format states it.
        pub seconds: Option<f64>,
        /// Set if it can give a page its text.
        #[serde(alias = "is_alto", deserialize_with = "TextFormat::or_alto_flag")]
        pub text: Option<TextFormat>,
        /// It was changed under an unchanged METS, and no longer has the size or digest that the package states.
        pub is_disputed: bool,
        pub placement: Placement,
        /// The files that the fileSec nests in it, at any depth, and those that lie at its further places.
        pub nested: Runs<FileIndex>,
        /// The first file of its GROUPID. It is noted only where no page holds all of those together.
        pub first_twin: Option<FileIndex>,
        /// Recent takes it for a crawl, whether or not it can be replayed.
        pub is_crawl: bool,
        /// It counts only in a work that was stored without placements.
        pub extent: FormerExtent,
        /// A container's paths and sizes, from structMD, sorted by path.
        pub contents: Vec<(String, u64)>,
    }
}

impl File {
    pub fn is_image(&self) -> bool {
        match self.member {
            Some(_) => media_type::is_decodable(&self.media_type),
            None => media_type::is_displayable(&self.media_type),
        }
    }

    /// Whether it is an image, also in a format that cannot be shown.
    pub fn is_image_of_any_format(&self) -> bool {
        self.is_image() || self.media_type.starts_with("image/")
    }

    pub fn is_video(&self) -> bool {
        self.media_type.starts_with("video/")
    }

    pub fn is_audio(&self) -> bool {
        self.media_type.starts_with("audio/")
    }

    pub fn is_shown_as_page(&self) -> bool {
        self.is_image() || self.is_video() || self.is_audio()
    }

    /// Whether it is ALTO, hOCR or PAGE.
    pub fn is_text_with_layout(&self) -> bool {
        self.text.is_some_and(|format| format != TextFormat::Plain)
    }

    pub fn is_pdf(&self) -> bool {
        self.media_type == "application/pdf"
    }

    pub fn is_web_archive(&self) -> bool {
        media_type::is_of_records(&self.path)
            || paths::without_suffix(&self.path, ".wacz").is_some()
    }

    /// Whether it is made to hold other files, by its name or its media type.
    pub fn is_container(&self) -> bool {
        media_type::is_of_container(&self.path, &self.media_type)
    }

    /// A file without a date is not.
    pub fn is_made_since(&self, day: NaiveDate) -> bool {
        self.created.is_some_and(|created| created >= day)
    }

    /// The measures of one of its images, counted from 0, if its header could be read.
    pub fn scan(&self, image: usize) -> Option<ScanMeasures> {
        let size = match image.checked_sub(1) {
            Some(further) if self.is_multipage_image() => *self.further_images.get(further)?,
            _ => self.pixels?,
        };
        Some(ScanMeasures {
            size,
            dpi: self.dpi,
            rotation: self.rotation,
        })
    }

    pub fn is_multipage_image(&self) -> bool {
        !self.further_images.is_empty()
    }

    pub fn is_thumbnail(&self) -> bool {
        let group = self.group.to_ascii_lowercase();
        group.starts_with("thumb") || group == "teaser" || group == "frontimage"
    }

    /// Whether its group says that it shows a colour chart or a test target, and nothing of the work.
    pub fn is_calibration_target(&self) -> bool {
        const GROUPS: &[&str] = &[
            "calibration",
            "colorchecker",
            "colorprofile",
            "colortarget",
            "colourtarget",
            "target",
            "targets",
        ];
        let group = self.group.to_ascii_lowercase().replace([' ', '_', '-'], "");
        GROUPS.contains(&group.as_str())
    }

    /// The base URL of the IIIF image service that the file stands for.
    pub fn iiif_service(&self) -> Option<&str> {
        let is_service = self.member.is_none() && self.media_type == media_type::IIIF_SERVICE;
        is_service.then(|| {
            self.path
                .trim_end_matches("/info.json")
                .trim_end_matches('/')
        })
    }

    /// The URL and media type of an image on another server. `size` is for a IIIF service, in its syntax.
    pub fn remote_image(&self, size: &str) -> (String, &str) {
        match self.iiif_service() {
            Some(service) => (format!("{service}/full/{size}/0/default.jpg"), "image/jpeg"),
            None => (self.path.clone(), &self.media_type),
        }
    }

    /// Where it lies, if that is in a folder and not in a container. `source` is its package's.
    pub fn location(&self, source: &str) -> Option<String> {
        match &self.member.as_ref()?.place {
            Storage::File { path, .. } => Some(paths::located(source.trim_end_matches('/'), path)),
            _ => None,
        }
    }

    /// `None` for a file on another server.
    pub fn version(&self, origin: &Origin) -> Option<FileVersion> {
        let (holder, stamp, member) = match &self.member.as_ref()?.place {
            Storage::File { stamp, .. } => (self.location(&origin.source)?, *stamp, ""),
            _ => (
                paths::join(&origin.source, &origin.path),
                origin.stamp,
                self.path.as_str(),
            ),
        };
        Some(digest::of(&[
            holder.as_bytes(),
            &stamp.to_le_bytes(),
            member.as_bytes(),
        ]))
    }

    pub fn size(&self) -> Option<u64> {
        self.member.as_ref().map(|member| member.size)
    }
}

/// The formats of a page's text, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum TextFormat {
    Alto,
    PageXml,
    Hocr,
    Plain,
}

impl TextFormat {
    /// Format 1 knew only ALTO, and stored a flag.
    fn or_alto_flag<'de, D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Self>, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Stored {
            Flag(bool),
            Format(TextFormat),
        }
        Ok(match Stored::deserialize(deserializer)? {
            Stored::Flag(is_alto) => is_alto.then_some(Self::Alto),
            Stored::Format(format) => Some(format),
        })
    }
}

/// The form in which a work was archived.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
pub enum RepresentationKind {
    Crawl,
    Screenshot,
    Screencast,
    Source,
    Images,
    Text,
    Audio,
    Video,
    #[default]
    Files,
}

impl RepresentationKind {
    pub const ALL: [Self; 9] = [
        Self::Crawl,
        Self::Screenshot,
        Self::Screencast,
        Self::Source,
        Self::Images,
        Self::Text,
        Self::Audio,
        Self::Video,
        Self::Files,
    ];

    /// The key of its name for readers.
    pub fn message(self) -> &'static str {
        match self {
            Self::Crawl => "kind-crawl",
            Self::Screenshot => "kind-screenshot",
            Self::Screencast => "kind-screencast",
            Self::Source => "kind-source",
            Self::Images => "kind-images",
            Self::Text => "kind-text",
            Self::Audio => "kind-audio",
            Self::Video => "kind-video",
            Self::Files => "kind-files",
        }
    }

    /// Its word in URLs.
    pub fn word(self) -> &'static str {
        self.message().rsplit('-').next().unwrap_or_default()
    }
}

sparse! {
    /// One archived version of the work.
    pub struct Representation {
        pub kind: RepresentationKind,
        pub files: Vec<FileIndex>,
        pub software: Vec<Component>,
        pub hardware: Vec<Component>,
    }
}

sparse! {
    /// Part of an environment in which a representation is known to work.
    pub struct Component {
        pub name: String,
        pub maker: Option<String>,
        pub version: Option<String>,
        pub kind: Option<String>,
        pub needs: Vec<String>,
    }
}

sparse! {
    /// A page, or a track of audio or video.
    pub struct Page {
        pub label: Option<String>,
        pub order_label: Option<String>,
        /// Best first.
        pub files: Vec<FileIndex>,
        /// Which image of a multi-page TIFF it is, from 0.
        pub image: usize,
        /// For a track that is a stretch of its file.
        pub clip: Option<Clip>,
        /// Its persistent identifiers.
        pub content_ids: Vec<String>,
    }
}

/// A stretch of audio or video, in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Clip {
    pub begin: f64,
    /// `None` if it runs to the end of the file.
    pub end: Option<f64>,
}

impl Clip {
    /// As a URL's fragment (Media Fragments 1.0, section 4.2.1).
    pub fn fragment(self) -> String {
        format!(
            "#t={}{}",
            self.begin,
            self.end.map(|end| format!(",{end}")).unwrap_or_default()
        )
    }
}
