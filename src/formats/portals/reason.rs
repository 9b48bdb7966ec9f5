//! Why a portal refuses a record, and what the archivist can do about it.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::base::text::shorten;

/// Catalogues store these, so a variant keeps its name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reason {
    NotPublic,
    NotJudgedYet,
    /// With the licence's name.
    Licence(String),
    NoLanguage,
    NoLanguageOrType,
    UnknownLanguage(String),
    UnknownRole(String),
    DigitalExtent(String),
    TeiHeader,
    SomePagesWithoutUrn,
    NoHost,
    HostWithoutRecord,
    ThreeLevels,
    WholeWithPages,
    PointerUrl(String),
    /// A newspaper or one of its years, as against an issue.
    Calendar,
    CalendarWithoutNewspaper,
    NotText,
    NoDay,
    NoIssueNumber,
    NoZdbId,
    MalformedZdbId(String),
    SeveralZdbIds,
    NoNewspaperTitle,
    NoPages,
    BelowIssue,
    SectionType(String),
}

impl Reason {
    /// Whether anything in the package or the settings is at fault.
    pub fn can_be_mended(&self) -> bool {
        !matches!(self, Self::NotPublic | Self::NotJudgedYet | Self::Calendar)
    }

    pub fn cause(&self) -> String {
        let quoted = |text: &str| format!("\"{}\"", shorten(text, 200));
        match self {
            Self::NotPublic => "it has no public record".into(),
            Self::NotJudgedYet => "its records are from an earlier version".into(),
            Self::Licence(name) => {
                format!("the portal does not accept the licence {}", quoted(name))
            }
            Self::NoLanguage => "the issue has no language".into(),
            Self::NoLanguageOrType => {
                "it names neither a language nor a type of resource that needs none".into()
            }
            Self::UnknownLanguage(code) => {
                format!("the language {} is not in ISO 639-2", quoted(code))
            }
            Self::UnknownRole(code) => format!(
                "the role {} is not a MARC relator that the DDB takes",
                quoted(code)
            ),
            Self::DigitalExtent(extent) => {
                format!("the extent {} describes the digital copy", quoted(extent))
            }
            Self::TeiHeader => {
                "it is described by a TEI header, and the DDB takes MODS only".into()
            }
            Self::SomePagesWithoutUrn => "some of its pages have a URN and others have none".into(),
            Self::NoHost => {
                "it points to a whole that is not published here, and its description has no host"
                    .into()
            }
            Self::HostWithoutRecord => "its host has no record identifier".into(),
            Self::ThreeLevels => {
                "it belongs to a work in three or more levels, and the DDB takes two".into()
            }
            Self::WholeWithPages => {
                "it is a multi-volume work or periodical, but has images of its own".into()
            }
            Self::PointerUrl(url) => format!(
                "the DDB does not take {} as the address of an mptr",
                quoted(url)
            ),
            Self::Calendar => {
                "it is a newspaper or a year, and the DDB takes the issues only".into()
            }
            Self::CalendarWithoutNewspaper => {
                "it has a year, month or day, but is no issue of a newspaper".into()
            }
            Self::NotText => "the issue does not have the type of resource \"text\"".into(),
            Self::NoDay => "the issue has no day of publication between 1500 and this year".into(),
            Self::NoIssueNumber => "the issue has no number".into(),
            Self::NoZdbId => "the issue does not name its newspaper's ZDB-ID".into(),
            Self::MalformedZdbId(id) => format!("{} is not a ZDB-ID", quoted(id)),
            Self::SeveralZdbIds => "the issue's host has several ZDB-IDs".into(),
            Self::NoNewspaperTitle => "the issue does not name its newspaper's title".into(),
            Self::NoPages => "the issue has no pages of its own".into(),
            Self::BelowIssue => "its div stands below that of another issue".into(),
            Self::SectionType(kind) => format!(
                "the newspaper portal has no sections of the type {}",
                quoted(kind)
            ),
        }
    }

    pub fn remedy(&self) -> &'static str {
        match self {
            Self::NotPublic => "Its state and findings say why.",
            Self::NotJudgedYet => "Run `metsgate sync`.",
            Self::Licence(_) => {
                "If one applies, give Creative Commons 4.0, CC0, the Public Domain Mark or In Copyright in an \
                 accessCondition of type \"use and reproduction\". A package that has none gets rights.default."
            }
            Self::NoLanguage => "Add mods:language/mods:languageTerm.",
            Self::NoLanguageOrType => {
                "Add mods:language/mods:languageTerm, or a mods:typeOfResource for an image, a sound or a film."
            }
            Self::UnknownLanguage(_) => "Correct the mods:languageTerm.",
            Self::UnknownRole(_) => {
                "Give a current relator code in the mods:roleTerm, such as aut, edt or ctb."
            }
            Self::DigitalExtent(_) => "Give the extent of the original, or none.",
            Self::TeiHeader => "Describe it in MODS, in place of the teiHeader.",
            Self::SomePagesWithoutUrn => {
                "Begin the CONTENTIDS of every page's div with a URN, or of none."
            }
            Self::NoHost => {
                "Add the whole's package, or a mods:relatedItem of type \"host\" with the whole's mods:recordIdentifier."
            }
            Self::HostWithoutRecord => {
                "Add the whole's package, or give the host's mods:relatedItem a mods:recordInfo/mods:recordIdentifier."
            }
            Self::ThreeLevels => {
                "Let the top whole and the volumes point to each other, without a level between."
            }
            Self::WholeWithPages => "Give its div the TYPE \"volume\", or take the images out.",
            Self::PointerUrl(_) => {
                "Use a host name, and none of the signs !'*;@. If the other work is here, set server.base_url."
            }
            Self::Calendar => "Nothing is missing.",
            Self::CalendarWithoutNewspaper => {
                "For a newspaper, keep each issue or supplement in a METS of its own, below a div of TYPE \"newspaper\". \
                 Otherwise give those divs other types."
            }
            Self::NotText => "Add mods:typeOfResource.",
            Self::NoDay => {
                "Give one mods:dateIssued such as 1868-06-21, in an originInfo of eventType \"publication\". \
                 A journal's issue needs none if a div of TYPE \"periodical\" with an mptr stands above it."
            }
            Self::NoIssueNumber => {
                "Add a mods:detail of type \"issue\" with its mods:number to the first mods:part."
            }
            Self::NoZdbId => {
                "Add a mods:identifier of type \"zdb\" to the issue's first mods:relatedItem of type \"host\"."
            }
            Self::MalformedZdbId(_) => "Write it as in 1234567-8.",
            Self::SeveralZdbIds => "Keep only that of the digital edition.",
            Self::NoNewspaperTitle => {
                "Add mods:titleInfo/mods:title to the mods:relatedItem of type \"host\"."
            }
            Self::NoPages => "Point to its images from the divs of a physical map.",
            Self::BelowIssue => "Put it right below the day's div.",
            Self::SectionType(_) => "Give the div another TYPE, such as \"section\".",
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut cause = self.cause();
        if let Some(first) = cause.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        write!(f, "{cause}. {}", self.remedy())
    }
}
