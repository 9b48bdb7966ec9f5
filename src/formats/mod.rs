//! Pure functions from a `View` to records, and the list of OAI-PMH's formats.

pub mod alto;
pub mod citation;
mod dc;
mod definition;
mod div_ids;
mod edm;
pub mod edm_tiers;
mod epicur;
mod identifier;
pub mod iiif;
mod marc;
pub mod mets;
mod mets_description;
mod mods;
pub mod portals;
mod publisher;
mod record;
pub mod sets;
pub mod viewer;
mod wholes;
pub mod xml;

use std::ops::Deref;

pub use identifier::{DEFAULT_TEMPLATE, IdentifierValues, is_oai_identifier, is_template};
pub use mets_description::MetsProfile;
pub use publisher::{Publisher, Replays};
pub use record::NamedWhole;
pub use record::{CARD_SIZE, LinkedWorks, PAGE_FRAME, Record, THUMBNAIL_FRAME};

use self::definition::Definition;

/// Raised whenever the same work would be written differently, so that catalogues render it again.
pub const VERSION: u32 = 6;

/// Catalogues store positions in this list, so a new format goes at its end.
const FORMATS: &[Definition] = &[
    dc::FORMAT,
    mets::FORMAT,
    mods::FORMAT,
    edm::FORMAT,
    marc::FORMAT,
    epicur::FORMAT,
];

/// A metadata format of OAI-PMH.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format(usize);

impl Deref for Format {
    type Target = Definition;

    fn deref(&self) -> &Definition {
        &FORMATS[self.0]
    }
}

impl Format {
    pub const COUNT: usize = FORMATS.len();
    pub const METS: Self = Self(1);
    pub const EDM: Self = Self(3);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT).map(Self)
    }

    pub fn by_prefix(prefix: &str) -> Option<Self> {
        Self::all().find(|format| format.prefix == prefix)
    }

    pub fn position(self) -> usize {
        self.0
    }

    /// Why the work has no record in this format, if it has none.
    pub fn obstacle_for(self, record: &Record) -> Option<&'static str> {
        if (self.is_offered)(record.publisher) {
            (self.obstacle)(record)
        } else {
            Some("the configuration does not turn that format on")
        }
    }

    pub fn render(self, record: &Record) -> Result<String, &'static str> {
        self.obstacle_for(record)
            .map_or_else(|| Ok((self.write)(record)), Err)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn released_formats_keep_their_positions() {
        assert_eq!(
            Format::all()
                .take(4)
                .map(|format| format.prefix)
                .collect::<Vec<_>>(),
            ["oai_dc", "mets", "mods", "edm"]
        );
        assert_eq!([Format::METS.prefix, Format::EDM.prefix], ["mets", "edm"]);
    }
}
