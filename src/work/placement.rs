//! Where a METS places a file, and so what the file could hold of the rest of the work.

use serde::{Deserialize, Serialize};

use super::{FileIndex, PageIndex, Runs, sparse};

sparse! {
    /// The parts of a work that one file could hold, besides itself.
    pub struct Holdings {
        pub files: Runs<FileIndex>,
        pub pages: Runs<PageIndex>,
        /// By `Section::number`.
        pub sections: Runs<usize>,
    }
}

impl Holdings {
    pub fn add(&mut self, other: &Self) {
        self.files = Runs::union([&self.files, &other.files]);
        self.pages = Runs::union([&self.pages, &other.pages]);
        self.sections = Runs::union([&self.sections, &other.sections]);
    }
}

/// What the METS says of a file's place in the work. A name that looks like another says nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Placement {
    /// No div points to it, as with a spare master.
    #[default]
    Unplaced,
    /// The work's own div points to it.
    OnWork,
    /// It is a ZIP or the like, which may hold any other file wherever it stands.
    Container,
    /// It describes the work or its parts, and may describe any of them wherever it stands.
    Metadata,
    /// It is a multi-page image with an image for every page, though not every page points to it.
    Master,
    /// It belongs to a section of a book, and the METS does not tell that section's pages.
    InUntoldSection,
    /// Sections point only at stretches of it, so it holds more than those.
    PointedInto,
    /// It is an image, text or PDF of the page with this index.
    Page(PageIndex),
    /// Several pages share it, or it is one page's and has other files within it.
    Pages(Box<Holdings>),
    /// It belongs to a section, as a chapter's PDF does.
    Section(Box<Holdings>),
    /// It is an archived version of its own, as a crawl is beside screenshots.
    Representation(Box<Holdings>),
    /// The work has no statement and every file has one, so they stand side by side.
    OwnStatement(Box<Holdings>),
}

/// What a file could hold, as far as the METS says.
pub enum CouldHold<'a> {
    Anything,
    Page(PageIndex),
    Only(&'a Holdings),
}

impl Placement {
    pub fn could_hold(&self) -> CouldHold<'_> {
        match self {
            Self::Unplaced
            | Self::OnWork
            | Self::Container
            | Self::Metadata
            | Self::Master
            | Self::PointedInto
            | Self::InUntoldSection => CouldHold::Anything,
            Self::Page(page) => CouldHold::Page(*page),
            Self::Pages(holdings)
            | Self::Section(holdings)
            | Self::Representation(holdings)
            | Self::OwnStatement(holdings) => CouldHold::Only(holdings),
        }
    }

    /// The placement in words for the archivist.
    pub fn reason(&self) -> &'static str {
        match self {
            Self::Unplaced => "no div places it",
            Self::OnWork => "the work's own div points to it",
            Self::Container => "it is a container",
            Self::Metadata => "it is metadata",
            Self::Master => "it has an image for every page",
            Self::InUntoldSection => "the pages of its section are not told",
            Self::PointedInto => "sections point only at stretches of it",
            Self::Page(_) => "it belongs to one page",
            Self::Pages(_) => "it belongs to certain pages",
            Self::Section(_) => "it belongs to a section",
            Self::Representation(_) => "it is a representation of its own",
            Self::OwnStatement(_) => "it has a statement of its own, as every file here has",
        }
    }
}

/// What formats 1 and 2 stored in place of a [`Placement`]. Their scopes already name the files that span a part.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum FormerExtent {
    #[default]
    Own,
    Pages(Runs<PageIndex>),
    Whole,
}
