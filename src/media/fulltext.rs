//! The words on a page, from ALTO.

use std::sync::Arc;

use super::{Media, storage, version_of};
use crate::access::OpenFile;
use crate::effort::{Effort, Trouble};
use crate::limits;
use crate::memory::Key;
use crate::read::{self, PageText};

impl Media {
    /// A file that is not ALTO, or is damaged, has no words.
    pub fn text(&self, file: &OpenFile, effort: &Effort) -> Result<Arc<PageText>, Trouble> {
        let key = Key::Words(version_of(file));
        if let Some(text) = self.memory.get(key) {
            return Ok(text);
        }
        let text = match self.file(file, effort) {
            Ok(span) if span.size <= limits::XML_BYTES => read::alto(&file.path, &span.bytes().map_err(storage)?),
            Ok(_) | Err(Trouble::Damaged) => Ok(PageText::default()),
            Err(trouble) => return Err(trouble),
        };
        let text = text.map_err(|finding| effort.findings.borrow_mut().push(finding)).unwrap_or_default();
        let bytes = text.lines.iter().map(|line| line.len() * 140).sum();
        Ok(self.memory.keep(key, text, bytes))
    }
}
