//! Why the catalogue cannot be used. Each message ends in a remedy.

use std::sync::Arc;

use crate::base::network::explain;

/// A driver's or the operating system's own error.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

/// Why a call to the catalogue failed.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the catalogue at {place} cannot be used: {}. {remedy}", explain(&**source))]
    Database {
        place: String,
        source: Cause,
        remedy: &'static str,
    },
    #[error(
        "the catalogue has format {found}, but this version of metsgate knows only up to {known}. It was left untouched; run the newer version."
    )]
    Newer { found: i64, known: i64 },
    #[error("the catalogue holds a damaged entry: {0}. Restore it from a backup.")]
    Json(#[from] serde_json::Error),
    #[error("the catalogue holds a damaged entry: {0}. Restore it from a backup.")]
    Inflating(#[source] std::io::Error),
    #[error(
        "the catalogue gave no {expected} in column {column} of an answer. Restore it from a backup, or report this."
    )]
    Column {
        column: usize,
        expected: &'static str,
    },
    #[error(
        "nothing has been synced into this catalogue yet. Check state.dir and state.database_url."
    )]
    Unused,
    #[error("the catalogue has lost its {0}. Restore it from a backup.")]
    Lost(&'static str),
    #[error("all connections to the catalogue are busy")]
    Busy,
    #[error(
        "the PostgreSQL catalogue is in use already, and was left untouched. Give an empty database."
    )]
    InUse,
    /// Of a query that several callers waited for.
    #[error(transparent)]
    Shared(Arc<Error>),
    #[error("an internal error; please report it")]
    Panicked,
}

pub type Result<T> = std::result::Result<T, Error>;
