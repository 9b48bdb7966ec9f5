//! What the reader shows of the text: that of the open pages, the boxes of hits, and the list of a search's hits.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::access::ViewPage;
use crate::base::position::PageNumber;
use crate::delivery::{HitCount, SearchResult};
use crate::fulltext::{Area, PageText};
use crate::search::{self, Piece, TextQuery};
use crate::web::admission::admitted::OpenedWork;
use crate::web::error::Error;

/// The list has so many pages with hits before the open one, and so many in all.
const LISTED_BEFORE: usize = 50;
const LISTED: usize = 150;

/// The text of one page, with what was searched for marked.
#[derive(Default)]
pub struct Transcript {
    pub paragraphs: Vec<Vec<Piece>>,
    /// On the page's image, in its pixels.
    pub boxes: Vec<Area>,
}

/// The text that a page of the reader needs.
pub struct Texts {
    query: TextQuery,
    of_pages: Vec<(PageNumber, Arc<PageText>)>,
    /// `None` unless there is a search.
    pub found: Option<SearchResult>,
}

impl Texts {
    pub async fn fetch(
        work: &OpenedWork,
        numbers: RangeInclusive<PageNumber>,
        words: &str,
    ) -> Result<Self, Error> {
        let query = TextQuery::parse(words);
        let delivery = work.delivery().for_page();
        let mut of_pages = Vec::new();
        for page in work.view.pages_in(&numbers) {
            if let Some(file) = page.local_text() {
                of_pages.push((page.number, delivery.text(file).await?));
            }
        }
        if words.is_empty() {
            return Ok(Self {
                query,
                of_pages,
                found: None,
            });
        }
        let around_open_page = |counts: &[HitCount]| {
            let before = counts.partition_point(|(number, _)| number < numbers.start());
            let start = if counts.len() > LISTED {
                before.saturating_sub(LISTED_BEFORE)
            } else {
                0
            };
            start..start + LISTED
        };
        let found = work
            .delivery()
            .find(&work.view, &query, around_open_page)
            .await?;
        Ok(Self {
            query,
            of_pages,
            found: Some(found),
        })
    }

    pub fn transcript(&self, page: &ViewPage) -> Transcript {
        let Some((_, text)) = self
            .of_pages
            .iter()
            .find(|(number, _)| *number == page.number)
        else {
            return Transcript::default();
        };
        let hits = self.query.hits(&text.text);
        let mut start = 0;
        let paragraph = |words: &str| {
            let within = start..start + words.len();
            start = within.end + 2;
            search::marked(&text.text, within, &hits)
        };
        let on_image = |size| {
            hits.iter()
                .flat_map(|hit| text.areas_on(hit, Some(size), size))
                .collect()
        };
        Transcript {
            paragraphs: text
                .text
                .split("\n\n")
                .map(paragraph)
                .filter(|pieces| !pieces.is_empty())
                .collect(),
            boxes: page.image_size().map(on_image).unwrap_or_default(),
        }
    }
}
