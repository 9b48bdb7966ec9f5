//! Why the text index cannot be used.

use std::io;

use tantivy::TantivyError;

/// Why the index cannot be used just now.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the text index cannot be used: {0}")]
    Tantivy(#[from] TantivyError),
    #[error(
        "the text index cannot be written: {0}. Make room on the disk, or make state.dir writable."
    )]
    Folder(#[from] io::Error),
    #[error(
        "no more text is indexed, since the disk has only state.keep_free_mb left. Make room on it."
    )]
    NoRoom,
    #[error("the text index is damaged: {0}")]
    Damaged(&'static str),
}
