//! Who may see what, and when. Only this module can make a [`View`], and nothing else shows a work.

mod account;
mod admission;
mod audience;
mod blocked_parts;
mod caller;
mod clause;
mod copying;
pub mod date;
mod decided;
mod description;
mod facts;
mod findings;
mod limits;
mod login;
mod notice;
mod open_file;
mod parts;
mod places;
mod prose;
mod rule;
mod seal;
mod sharing;
pub mod ticket;
mod view;
pub mod wording;

use std::collections::BTreeMap;

use chrono_tz::Tz;

use crate::archive::paths;
use crate::base::text;
use crate::work::Copying;

pub use account::{FileAccount, FileState, doubt_finding};
pub use admission::{Admission, admit};
pub use audience::{AudienceId, Audiences};
pub use blocked_parts::BlockedParts;
pub use caller::{Caller, Networks};
pub use clause::{counts, fault_of_rule, is_same_rule};
pub use decided::replaced_by;
pub use facts::{AccessFacts, SharedFiles, Whole};
pub use findings::{findings, findings_among_works, findings_beside};
pub use login::{Groups, Login, LoginId, LoginSettings};
pub use notice::{Barriers, Closure, Moment, Until};
pub use open_file::OpenFile;
pub use parts::Closed;
pub use rule::{Rule, WorkState};
pub use seal::Seal;
pub use sharing::{SharedFileStatus, Sharer, SharingRole};
pub use view::{Image, View, ViewPage};

/// The settings that bear on what a package's statements mean.
#[derive(Clone, Debug)]
pub struct Policy {
    pub timezone: Tz,
    /// The wording that stands in where a package has none.
    pub missing: String,
    /// The same for the packages below a folder, in its place. Each is a folder and its wording.
    pub missing_by_folder: Vec<(String, String)>,
    pub campus_before_wall: bool,
    pub hide_restricted: bool,
    /// A restricted part closes only itself.
    pub separates_parts: bool,
    /// From local wordings, normalised, to known ones.
    pub terms: BTreeMap<String, String>,
    /// Their names, in the order of their `AudienceId`s.
    pub audiences: Vec<String>,
    /// For restricted content, where neither a collection nor a decision says otherwise.
    pub copying: Copying,
    /// The strictest of that and of all collections, for a work whose collections are not known.
    pub strictest_copying: Copying,
}

impl Policy {
    /// The wordings of the collections that a silent package in this folder lies in. All of them count.
    fn missing_in(&self, folder: &str) -> Vec<&str> {
        let folder = text::nfc(folder);
        let is_within = |outer: &str| folder == outer || paths::below(&folder, outer).is_some();
        let reaching = self
            .missing_by_folder
            .iter()
            .filter(|(outer, _)| is_within(outer));
        reaching.map(|(_, wording)| wording.as_str()).collect()
    }

    /// All its values in a fixed form, for a digest. A new field does not compile until it is added here.
    pub fn values(&self) -> serde_json::Value {
        let Self {
            timezone,
            missing,
            missing_by_folder,
            campus_before_wall,
            hide_restricted,
            separates_parts,
            terms,
            audiences,
            // These limit only what no public record has.
            copying: _,
            strictest_copying: _,
        } = self;
        serde_json::json!([
            timezone.name(),
            missing,
            missing_by_folder,
            campus_before_wall,
            hide_restricted,
            separates_parts,
            terms,
            audiences
        ])
    }
}

#[cfg(test)]
impl Default for Policy {
    fn default() -> Self {
        Self {
            timezone: Tz::Europe__Berlin,
            missing: "blocked".into(),
            missing_by_folder: Vec::new(),
            campus_before_wall: false,
            hide_restricted: false,
            separates_parts: false,
            terms: BTreeMap::new(),
            audiences: Vec::new(),
            copying: Copying::All,
            strictest_copying: Copying::All,
        }
    }
}
