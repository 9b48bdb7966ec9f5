//! The two threads of a server: one follows the catalogue, the other keeps the catalogue up to date.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use super::state::Gateway;
use crate::workers::{self, Blocking};
use crate::{catalogue, parallel, sync};

const TICK: Duration = Duration::from_millis(200);
/// The least pause between passes, however many requests find a changed package.
const PAUSE: Duration = Duration::from_secs(1);

/// Logs a failure when it begins and when it ends, not every time that it recurs.
#[derive(Default)]
struct Outage(Option<String>);

impl Outage {
    fn note(&mut self, activity: &str, outcome: catalogue::Result<()>) {
        let failure = outcome.err().map(|error| error.to_string());
        match &failure {
            Some(cause) if self.0 != failure => tracing::error!("{activity} failed: {}", crate::text::printable(cause)),
            None if self.0.is_some() => tracing::info!("{activity} works again"),
            _ => {}
        }
        self.0 = failure;
    }
}

impl Gateway {
    pub fn start_background(self: &Arc<Self>) {
        let gateway = self.clone();
        workers::run_in_background(move |blocking| {
            let mut outage = Outage::default();
            loop {
                thread::sleep(TICK);
                outage.note("following the catalogue", gateway.refresh(blocking));
            }
        });
        let gateway = self.clone();
        workers::run_in_background(move |blocking| gateway.keep_syncing(blocking));
    }

    fn keep_syncing(&self, blocking: &Blocking) {
        let (mut outage, mut alerts) = (Outage::default(), Vec::new());
        let mut last: Option<(Instant, Duration)> = None;
        loop {
            let is_asked = |took: Duration, since: Duration| self.wants_rescan() && since >= took.max(PAUSE);
            let is_time = last
                .is_none_or(|(ended, took)| ended.elapsed() >= self.config.rescan || is_asked(took, ended.elapsed()));
            let began = Instant::now();
            let step =
                || if is_time { self.rescan(blocking, &mut alerts) } else { self.settle(blocking).map(|()| false) };
            let outcome = parallel::contained(step).unwrap_or(Err(catalogue::Error::Panicked));
            if matches!(outcome, Ok(true)) {
                last = Some((Instant::now(), began.elapsed()));
            }
            let pause = if outcome.is_ok() { TICK } else { PAUSE };
            outage.note("syncing", outcome.map(drop));
            thread::sleep(pause);
        }
    }

    /// Returns whether the archive has been scanned, by this process or lately by another replica.
    fn rescan(&self, blocking: &Blocking, alerts: &mut Vec<String>) -> catalogue::Result<bool> {
        if self.is_shared() && self.has_synced() && !self.wants_rescan() {
            let last = sync::last_report(&mut *self.session(blocking)?)?;
            let age = last.map(|report| self.clock.now() - report.finished);
            if age.is_some_and(|age| (0..self.config.rescan.as_secs() as i64).contains(&age)) {
                return self.settle(blocking).map(|()| false);
            }
        }
        let is_first = !self.has_synced();
        let Some(report) = self.sync(blocking)? else { return Ok(false) };
        if is_first || report.changed + report.removed + report.read > 0 {
            tracing::info!("synced {}", report.summary());
        }
        for alert in report.alerts.iter().filter(|alert| !alerts.contains(alert)) {
            tracing::error!("{}", crate::text::printable(alert));
        }
        *alerts = report.alerts;
        Ok(true)
    }
}
