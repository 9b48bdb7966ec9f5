//! A publishing gateway for METS packages. Its interface is the command line; `docs/architecture.md` is the map.

#![forbid(unsafe_code)]

mod access;
mod archive;
mod base;
mod catalogue;
mod cli;
mod config;
mod crawl;
mod decide;
mod delivery;
mod formats;
mod fulltext;
mod gateway;
mod logging;
mod oai;
mod pdf;
mod picture;
mod read;
mod recording;
mod replay;
mod search;
mod sync;
#[cfg(test)]
mod tests;
mod usage;
mod web;
mod work;
mod workers;

/// Runs the command line of this process.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
