//! The pages that a reader has saved of a work today, where copying is limited to a share.

use chrono::NaiveDate;

use super::Session;
use super::error::Result;
use super::sql::connection::args;
use crate::base::position::PageNumber;
use crate::work::{Runs, WorkId};

/// One reader on one day.
#[derive(Clone, Copy)]
pub struct Saver {
    /// A digest of the day and of their login or address.
    pub digest: u64,
    pub day: NaiveDate,
}

impl Session {
    pub fn saved_pages(&mut self, saver: Saver, id: &WorkId) -> Result<Runs<PageNumber>> {
        let sql = "SELECT page FROM saved_pages WHERE saver = $1 AND work_id = $2 ORDER BY page";
        let mut pages = Vec::new();
        for row in self.rows(sql, args![saver.digest, id])? {
            pages.extend(PageNumber::new(row.index(0)?));
        }
        Ok(pages.into_iter().collect())
    }

    /// Notes all of these pages, unless the reader would then have more than `share`. Returns whether it did.
    pub fn save_pages(
        &mut self,
        saver: Saver,
        id: &WorkId,
        pages: &Runs<PageNumber>,
        share: usize,
    ) -> Result<bool> {
        self.transaction(|session| {
            let saved = session.saved_pages(saver, id)?;
            let new = Vec::from_iter(pages.iter().filter(|page| !saved.contains(*page)));
            if !new.is_empty() && saved.len() + new.len() > share {
                return Ok(false);
            }
            for page in new {
                session.run(
                    "INSERT INTO saved_pages VALUES ($1, $2, $3, $4)",
                    args![saver.digest, id, page.get(), &saver.day.to_string()],
                )?;
            }
            Ok(true)
        })
    }

    /// Nothing is kept of who read what.
    pub fn forget_pages_saved_before(&mut self, day: NaiveDate) -> Result<()> {
        self.run(
            "DELETE FROM saved_pages WHERE day < $1",
            args![&day.to_string()],
        )
    }
}
