//! A publishing gateway for METS packages. Its interface is the command line; `docs/architecture.md` is the map.

#![forbid(unsafe_code)]

mod access;
mod archive;
mod catalogue;
mod check;
mod cli;
mod clock;
mod config;
mod crawl;
mod finding;
mod formats;
mod fulltext;
mod gateway;
mod hash;
mod index;
mod limits;
mod links;
mod logging;
mod machine;
mod media;
mod memory;
mod messages;
mod network;
mod oai;
mod parallel;
mod pdf;
mod picture;
mod probe;
mod read;
mod recording;
mod replay;
mod sync;
#[cfg(test)]
mod tests;
mod text;
mod unavailable;
mod vocabulary;
mod web;
mod work;
mod workers;

/// Runs the command line of this process.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
