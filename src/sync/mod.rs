//! Brings the catalogue up to date. Every package is read before any work is published,
//! because a second package with the same ID, or a newer crawl, can close a work.

mod facts;
mod held;
mod publish;
mod scan;
pub mod status;
mod update;

use std::time::Instant;

use serde::{Deserialize, Serialize};

pub use facts::FactFinder;
pub use publish::{EUROPEANA, OPEN, RESTRICTED, publish};
pub use update::{stray_part, update_of};

use crate::catalogue::{Result, Session};
use crate::clock::{Clock, Time};
use crate::config::Config;
use crate::text::count;

const LAST_REPORT: &str = "last sync";

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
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

impl Report {
    pub fn figures(&self) -> String {
        let Self { read, failed, removed, withheld, seconds, .. } = self;
        let (packages, changed) = (count(self.packages, "package"), count(self.changed, "work"));
        format!(
            "{packages} in {seconds:.1} s: {read} new or changed, {removed} removed. Records changed for {changed}. \
             {withheld} withheld, {failed} unreadable."
        )
    }

    pub fn summary(&self) -> String {
        self.figures() + if self.failed + self.withheld > 0 { " `metsgate status` says why." } else { "" }
    }
}

/// Hears of a stage's name, how much of it is done, and how much there is.
pub type Progress<'a> = &'a (dyn Fn(&'static str, usize, usize) + Sync);

/// One pass. The session must hold the sync lock.
pub fn run(
    session: &mut Session,
    config: &Config,
    clock: &Clock,
    allow_removals: bool,
    progress: Progress,
) -> Result<Report> {
    let started = Instant::now();
    let mut report = scan::scan(session, config, clock.now(), allow_removals, progress)?;
    let outdated = session.outdated(clock.now(), config.digest())?;
    session.mark_dirty(&outdated)?;
    let dirty = session.dirty()?;
    report.changed = publish(session, config, clock, dirty, progress)?;
    session.clear_pending()?;
    report.withheld = session.count_withheld()?;
    (report.finished, report.seconds) = (clock.now(), started.elapsed().as_secs_f64());
    session.set_note(LAST_REPORT, &report)?;
    Ok(report)
}

pub fn last_report(session: &mut Session) -> Result<Option<Report>> {
    session.note(LAST_REPORT)
}
