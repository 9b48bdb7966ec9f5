//! Brings the catalogue up to date. Every package is read before any work is published,
//! because a second package with the same ID, or a newer crawl, can close a work.

mod facts;
mod held;
mod publish;
mod report;
mod scan;
pub mod status;
mod update;

use std::time::Instant;

pub use facts::FactFinder;
pub use publish::{EUROPEANA, OPEN, RESTRICTED, publish};
pub use report::{Progress, Report, last_report};
pub use update::{stray_part, update_of};

use crate::catalogue::{Result, Session};
use crate::clock::Clock;
use crate::config::Config;

/// One pass. The session must hold the sync lock.
pub fn run(
    session: &mut Session,
    config: &Config,
    clock: &Clock,
    allow_removals: bool,
    progress: Progress,
) -> Result<Report> {
    let (started, _span) = (Instant::now(), tracing::info_span!("sync").entered());
    let mut report = scan::scan(session, config, clock.now(), allow_removals, progress)?;
    let outdated = session.outdated(clock.now(), config.digest())?;
    session.mark_dirty(&outdated)?;
    let dirty = session.dirty()?;
    report.changed = publish(session, config, clock, dirty, progress)?;
    session.clear_pending()?;
    report.alerts.extend(session.time_ahead_of_clock()?.map(report::clock_alert));
    report.withheld = session.count_withheld()?;
    (report.finished, report.seconds) = (clock.now(), started.elapsed().as_secs_f64());
    session.set_note(report::LAST_REPORT, &report)?;
    Ok(report)
}
