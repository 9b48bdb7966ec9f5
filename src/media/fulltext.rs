//! The words on a page, from ALTO.

use std::sync::Arc;

use super::delivery::Delivery;
use super::files::Readable;
use super::keys::version_of;
use crate::access::OpenFile;
use crate::limits;
use crate::memory::Key;
use crate::read::{self, PageText};
use crate::unavailable::Unavailable;
use crate::workers::{Search, Turn};

/// About what a word takes in memory.
const WORD_BYTES: usize = 140;

enum TextSource {
    Known(Arc<PageText>),
    Unread(Readable),
}

impl Delivery {
    /// The text of each of a few files if it passes `test`, all on one turn.
    /// A file that is not ALTO, or is damaged, has no words.
    pub async fn texts_that(
        &self,
        files: impl Iterator<Item = &OpenFile>,
        test: impl Fn(&PageText) -> bool + Send + 'static,
    ) -> Result<Vec<Option<Arc<PageText>>>, Unavailable> {
        let mut sources = Vec::new();
        for file in files {
            sources.push(self.text_source(file).await?);
        }
        let delivery = self.clone();
        let tested = self.waiter.in_turn(move |turn| {
            let texts = sources.into_iter().map(|source| match source {
                TextSource::Known(text) => Ok(text),
                TextSource::Unread(readable) => delivery.read_text(turn, &readable),
            });
            texts.map(|text| Ok(Some(text?).filter(|text| test(text)))).collect()
        });
        tested.await?
    }

    async fn text_source(&self, file: &OpenFile) -> Result<TextSource, Unavailable> {
        if let Some(text) = self.media.memory.get(Key::Words(version_of(file))) {
            return Ok(TextSource::Known(text));
        }
        match self.readable(file).await {
            Err(Unavailable::Damaged) => Ok(TextSource::Known(Arc::default())),
            readable => readable.map(TextSource::Unread),
        }
    }

    fn read_text(&self, turn: &Turn<Search>, readable: &Readable) -> Result<Arc<PageText>, Unavailable> {
        let (file, span) = (&readable.file, readable.open(&self.media, turn)?);
        let text = if span.size <= limits::XML_BYTES {
            let bytes = span.bytes().map_err(Unavailable::of_storage)?;
            read::alto(&file.path, &bytes).map_err(|finding| (self.report)(turn, finding)).unwrap_or_default()
        } else {
            PageText::default()
        };
        let bytes = text.lines.iter().map(|line| line.len() * WORD_BYTES).sum();
        Ok(self.media.memory.keep(Key::Words(version_of(file)), text, bytes))
    }
}
