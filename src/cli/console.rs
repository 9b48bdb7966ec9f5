//! What the commands share: printing, progress, and the errors that become exit codes.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::base::clock::Clock;
use crate::catalogue::{self, Catalogue, SYNC_PATIENCE, Session};
use crate::config::Config;
use crate::sync::SharedProgress;

/// Why a command failed, which gives its exit code.
pub enum Error {
    /// Exit code 1. The message may be empty if the output has said it all.
    Refused(String),
    /// Exit code 2.
    Usage(String),
}

pub type CommandResult = Result<(), Error>;

impl From<catalogue::Error> for Error {
    fn from(error: catalogue::Error) -> Self {
        Self::Refused(error.to_string())
    }
}

pub fn succeed_if(is_fine: bool) -> CommandResult {
    if is_fine {
        Ok(())
    } else {
        Err(Error::Refused(String::new()))
    }
}

/// Prints a line. A reader that has gone, as `head` does, is no error; a full disk is.
pub fn say(line: impl std::fmt::Display) {
    if let Err(error) = writeln!(io::stdout(), "{line}")
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        eprintln!("error: the output cannot be written: {error}");
        std::process::exit(1);
    }
}

pub fn say_json(value: &impl serde::Serialize) {
    say(serde_json::to_string_pretty(value).unwrap_or_default());
}

/// Shown only on a terminal.
pub fn progress_bar(template: &str) -> ProgressBar {
    let bar = ProgressBar::new(0).with_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    bar.enable_steady_tick(Duration::from_millis(150));
    bar
}

/// A bar for a sync, and the function that moves it.
pub fn stage_bar() -> (ProgressBar, SharedProgress) {
    let bar = progress_bar("{spinner} {msg:24} {wide_bar} {pos}/{len}");
    let moved = bar.clone();
    let progress = move |stage: &'static str, done: usize, total: usize| {
        moved.set_message(stage);
        moved.set_length(total as u64);
        moved.set_position(done as u64);
    };
    (bar, Arc::new(progress))
}

pub fn open_catalogue(config: &Config) -> Result<Session, Error> {
    Ok(Catalogue::open(config.catalogue(), Clock::system())?.connect(SYNC_PATIENCE)?)
}
