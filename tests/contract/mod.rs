//! What must hold on either catalogue. `cargo test` runs it on SQLite, and `tests/services/run` on PostgreSQL.

mod access;
mod beside;
mod blocked_parts;
mod closed_by_default;
mod collections;
mod copying;
mod decisions;
mod desk;
mod finding;
mod identity;
mod oai;
mod parts;
mod readers;
mod recent;
mod replay;
mod rescan;
mod search;
mod shared_files;
mod takedowns;
mod takeover;
pub mod text;
mod ties;
mod time;
mod trouble;
pub mod upgrade;
mod usage;
mod wholes;
