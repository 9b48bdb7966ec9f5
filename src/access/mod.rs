//! Who may see what, and when. Only this module can make a [`View`], and nothing else shows a work.

mod account;
mod admission;
mod blocked_parts;
mod caller;
mod clause;
pub mod date;
mod decided;
mod description;
mod facts;
mod findings;
mod limits;
mod notice;
mod open_file;
mod parts;
mod prose;
mod rule;
mod sharing;
pub mod ticket;
mod view;
pub mod wording;

use std::collections::BTreeMap;

use chrono_tz::Tz;

pub use account::{FileAccount, FileState, doubt_finding};
pub use admission::{Admission, admit};
pub use blocked_parts::BlockedParts;
pub use caller::{Caller, Networks};
pub use clause::{counts, fault_of_rule, is_same_rule};
pub use decided::replaced_by;
pub use facts::{AccessFacts, SharedFiles, Whole};
pub use findings::{findings, findings_among_works, findings_beside};
pub use notice::{Barriers, Closure, Moment, Until};
pub use open_file::OpenFile;
pub use parts::Closed;
pub use rule::{Rule, WorkState};
pub use sharing::{SharedFileStatus, Sharer, SharingRole};
pub use view::{Image, View, ViewPage};

/// The settings that bear on what a package's statements mean.
#[derive(Clone, Debug)]
pub struct Policy {
    pub timezone: Tz,
    /// The wording that stands in where a package has none.
    pub missing: String,
    pub campus_before_wall: bool,
    pub hide_restricted: bool,
    /// A restricted part closes only itself.
    pub separates_parts: bool,
    /// From local wordings, normalised, to known ones.
    pub terms: BTreeMap<String, String>,
}

impl Policy {
    /// All its values in a fixed form, for a digest. A new field does not compile until it is added here.
    pub fn values(&self) -> serde_json::Value {
        let Self {
            timezone,
            missing,
            campus_before_wall,
            hide_restricted,
            separates_parts,
            terms,
        } = self;
        serde_json::json!([
            timezone.name(),
            missing,
            campus_before_wall,
            hide_restricted,
            separates_parts,
            terms
        ])
    }
}

#[cfg(test)]
impl Default for Policy {
    fn default() -> Self {
        Self {
            timezone: Tz::Europe__Berlin,
            missing: "blocked".into(),
            campus_before_wall: false,
            hide_restricted: false,
            separates_parts: false,
            terms: BTreeMap::new(),
        }
    }
}
