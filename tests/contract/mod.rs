//! What must hold on either catalogue. `cargo test` runs it on SQLite, and `tests/services/run` on PostgreSQL.

mod access;
mod beside;
mod closed_by_default;
mod finding;
mod identity;
mod oai;
mod parts;
mod recent;
mod replay;
mod rescan;
mod search;
mod shared_files;
mod takedowns;
pub mod text;
mod ties;
mod time;
mod trouble;
pub mod upgrade;
mod wholes;
