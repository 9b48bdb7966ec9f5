//! Writes a PDF page by page, so that only the offsets and labels of earlier pages stay in memory.

mod cover;
mod document;
mod font;
mod layer;
mod objects;
mod outline;

pub use cover::Cover;
pub use document::{PdfPage, PdfWriter};
pub use outline::Bookmark;
