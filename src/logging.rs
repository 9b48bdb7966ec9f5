//! Logs on standard error. A server collects its lines and writes them from a thread of its own,
//! so that no request waits for a slow terminal or a full pipe.

use std::io::{self, Write};
use std::net::IpAddr;
use std::sync::Mutex;
use std::time::Duration;

use ipnet::IpNet;
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::{self, writer::BoxMakeWriter};
use tracing_subscriber::prelude::*;

use crate::base::parallel::lock;
use crate::config::{Log, LogFormat, LogLevel};

/// Beyond this, lines are dropped.
const BACKLOG: usize = 16 << 20;

static WAITING: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct Collector;

impl Write for Collector {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let mut waiting = lock(&WAITING);
        if waiting.len() < BACKLOG {
            waiting.extend_from_slice(line);
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn flush() {
    let mut stderr = io::stderr().lock();
    let lines = std::mem::take(&mut *lock(&WAITING));
    // There is nowhere left to report a failure.
    let _ = stderr.write_all(&lines);
}

pub fn start(settings: &Log, is_server: bool) {
    let level = match settings.level {
        LogLevel::Error => Level::ERROR,
        LogLevel::Warn => Level::WARN,
        LogLevel::Info => Level::INFO,
        LogLevel::Debug => Level::DEBUG,
    };
    let writer = if is_server {
        BoxMakeWriter::new(|| Collector)
    } else {
        BoxMakeWriter::new(io::stderr)
    };
    let lines = fmt::layer().with_writer(writer).with_target(false);
    let lines = match settings.format {
        LogFormat::Text => lines.boxed(),
        LogFormat::Json => lines.json().flatten_event(true).boxed(),
    };
    // Libraries may log whole URLs, with their secrets.
    tracing_subscriber::registry()
        .with(lines)
        .with(Targets::new().with_target("metsgate", level))
        .init();
    if is_server {
        std::thread::spawn(|| {
            loop {
                std::thread::sleep(Duration::from_millis(50));
                flush();
            }
        });
    }
}

/// An address without the part that points to a person.
pub fn network_of(address: IpAddr) -> IpAddr {
    IpNet::new_assert(address, if address.is_ipv4() { 24 } else { 48 }).network()
}
