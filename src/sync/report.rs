//! What a sync tells of itself, while it runs and afterwards.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::clock::{self, Time};
use crate::base::text::count;
use crate::catalogue::{Result, Session};

pub const LAST_REPORT: &str = "last sync";

/// What one sync did. The last is kept in the catalogue.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SyncReport {
    pub finished: Time,
    pub seconds: f64,
    pub packages: usize,
    pub read: usize,
    pub failed: usize,
    pub removed: usize,
    pub withheld: usize,
    /// Works of which a record is new, changed or deleted.
    pub changed: usize,
    /// Sources that need the archivist.
    pub alerts: Vec<String>,
}

impl SyncReport {
    pub fn figures(&self) -> String {
        let Self {
            read,
            failed,
            removed,
            withheld,
            seconds,
            ..
        } = self;
        let packages = count(self.packages, "package");
        let changed = count(self.changed, "work");
        format!(
            "{packages} in {seconds:.1} s: {read} new or changed, {removed} removed. Records changed for {changed}. \
             {withheld} withheld, {failed} unreadable."
        )
    }

    pub fn summary(&self) -> String {
        self.figures()
            + if self.failed + self.withheld > 0 {
                " `metsgate status` says why."
            } else {
                ""
            }
    }
}

/// Hears of a stage's name, how much of it is done, and how much there is.
pub type Progress<'a> = &'a (dyn Fn(&'static str, usize, usize) + Sync);

/// The same, for threads that may outlive the call that started them.
pub type SharedProgress = Arc<dyn Fn(&'static str, usize, usize) + Send + Sync>;

pub fn last_report(session: &mut Session) -> Result<Option<SyncReport>> {
    session.note(LAST_REPORT)
}

pub fn clock_alert(reached: Time) -> String {
    format!(
        "datestamps have reached {}, which is in the future: the clock is behind, or once was ahead. Check the clock. \
         Until it gets there, changes are stamped with that time, so that no harvester misses them.",
        clock::iso(reached)
    )
}
