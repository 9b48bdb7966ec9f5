//! What must hold on either catalogue. `cargo test` runs it on SQLite, and `tests/services/run` on PostgreSQL.

mod access;
mod beside;
mod finding;
mod identity;
mod oai;
mod parts;
mod replay;
mod rescan;
mod search;
mod time;
mod trouble;
pub mod upgrade;
mod wholes;
