//! Figures for Prometheus.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::{ConstCounter, Counter};
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::{ConstGauge, Gauge};
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use crate::gateway::Gateway;
use crate::sync;
use crate::workers::Blocking;

type Route = [(&'static str, &'static str); 1];
type Status = [(&'static str, u16); 1];

/// The counters of requests. All other figures are read when they are asked for.
pub struct Metrics {
    requests: Family<(Route, Status), Counter>,
    durations: Family<Route, Histogram, fn() -> Histogram>,
}

impl Metrics {
    pub fn new() -> Self {
        Self {
            requests: Family::default(),
            durations: Family::new_with_constructor(|| {
                Histogram::new(exponential_buckets(0.0005, 4.0, 9))
            }),
        }
    }

    /// The label is the path's first part. Only known ones become labels, or callers could make up series.
    pub fn count(&self, path: &str, status: u16, took: Duration) {
        let top = path.split('/').nth(1).unwrap_or_default();
        let known = ["oai", "works", "iiif", "resolve", "replay"]
            .into_iter()
            .find(|route| *route == top);
        let route = [(
            "route",
            known.unwrap_or(if top.is_empty() { "browse" } else { "other" }),
        )];
        self.requests
            .get_or_create(&(route, [("status", status)]))
            .inc();
        self.durations
            .get_or_create(&route)
            .observe(took.as_secs_f64());
    }

    pub fn render(&self, blocking: &Blocking, gateway: &Gateway, downloads: u64) -> String {
        let mut registry = Registry::with_prefix("metsgate");
        registry.register("requests", "Requests answered", self.requests.clone());
        registry.register(
            "request_duration_seconds",
            "Time until the answer began",
            self.durations.clone(),
        );
        registry.register("works", "Works by state", works_by_state(gateway));
        register_health(&mut registry, blocking, gateway);
        register_load(&mut registry, blocking, gateway, downloads);
        register_work_done(&mut registry, gateway);
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = encode(&mut text, &registry);
        text
    }
}

fn works_by_state(gateway: &Gateway) -> Family<Route, Gauge> {
    let now = gateway.clock.now();
    let works = Family::<Route, Gauge>::default();
    for state in ["open", "restricted", "withheld", "failed"] {
        drop(works.get_or_create(&[("state", state)]));
    }
    for entry in gateway
        .mirror()
        .all()
        .filter(|entry| entry.content.is_some())
    {
        let state = if entry.unreadable {
            "failed"
        } else {
            entry.rule.state(now).word()
        };
        works.get_or_create(&[("state", state)]).inc();
    }
    works
}

fn register_health(registry: &mut Registry, blocking: &Blocking, gateway: &Gateway) {
    let is_ready = gateway.has_synced() && gateway.confirm_mirror_here(blocking).is_ok();
    // The figures are wanted most when the catalogue is down.
    let last = gateway
        .session(blocking)
        .and_then(|mut session| sync::last_report(&mut session));
    let last = last.ok().flatten().unwrap_or_default();
    let silent = gateway.silent_sources().len();
    // A sync reports a silent source too, if it has met it.
    let alerts = last.alerts.len().max(silent);
    let mut gauge = |name, help, value: f64| registry.register(name, help, ConstGauge::new(value));
    gauge(
        "ready",
        "1 if /readyz would answer 200",
        f64::from(is_ready),
    );
    gauge(
        "last_sync_timestamp_seconds",
        "When the last sync ended",
        last.finished as f64,
    );
    gauge(
        "last_sync_duration_seconds",
        "How long it took",
        last.seconds,
    );
    gauge(
        "source_alerts",
        "Sources that are unreachable or silent, or whose removals are held back",
        alerts as f64,
    );
    gauge(
        "silent_sources",
        "Sources that have answered nothing for archive.deadline_seconds",
        silent as f64,
    );
}

fn register_load(registry: &mut Registry, blocking: &Blocking, gateway: &Gateway, downloads: u64) {
    let text = gateway.indexing_progress(None);
    let mut gauge = |name, help, value: u64| {
        registry.register(name, help, ConstGauge::new(value as f64));
    };
    gauge("downloads", "Files and PDFs that are being sent", downloads);
    gauge(
        "memory_cache_bytes",
        "Size of the memory cache",
        gateway.memory.bytes(),
    );
    gauge(
        "disk_cache_bytes",
        "Size of the disk cache, once it has been used",
        gateway.media.disk_bytes(),
    );
    gauge(
        "text_index_bytes",
        "Size of the text index",
        gateway.text_index.bytes(blocking),
    );
    gauge(
        "text_index_waiting_works",
        "Works whose text is not indexed yet",
        (text.total - text.done) as u64,
    );
}

fn register_work_done(registry: &mut Registry, gateway: &Gateway) {
    let media = &gateway.media;
    let mut counter = |name, help, total: &AtomicU64| {
        registry.register(name, help, ConstCounter::new(total.load(Ordering::Relaxed)));
    };
    counter("image_decodes", "Master images decoded", &media.decodes);
    counter("unpacks", "Passes through a container", &media.unpacks);
    counter(
        "pages_searched",
        "Pages searched within one work",
        &media.pages_searched,
    );
    counter(
        "work_loads",
        "Works read from the catalogue",
        &gateway.work_loads,
    );
    counter(
        "works_indexed",
        "Works whose text was indexed",
        &gateway.works_indexed,
    );
}
