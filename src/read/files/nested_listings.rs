//! What the further METS files within a package say of its files. Side by side in a folder they would be packages
//! that share those files, and packing the folder must open nothing.

use std::collections::{BTreeSet, HashMap};

use chrono::NaiveDateTime;

use super::file_sec::{FileSec, crawl_ids, created, is_crawl};
use super::never_public;
use crate::base::finding::Finding;
use crate::read::document::layout::{Location, PackageLayout};
use crate::read::document::mets::Mets;
use crate::read::document::xml::{Element, Text};

/// The submission documentation, the superseded descriptions and the crawls that nested METS files list.
#[derive(Default)]
pub struct NestedListings {
    pub private_paths: BTreeSet<String>,
    /// By path, the earliest date that any gives the crawl.
    crawls: HashMap<String, NaiveDateTime>,
    newest_crawl: Option<NaiveDateTime>,
}

impl NestedListings {
    pub fn read(layout: &PackageLayout, findings: &mut Vec<Finding>) -> Result<Self, Finding> {
        let mut listings = Self::default();
        for path in layout.nested_mets()? {
            // Reading the statements reports what cannot be read, and the package then fails.
            let Ok(bytes) = layout.package.read(path) else {
                continue;
            };
            let text = Text::new(path, &bytes, &mut Vec::new());
            if let Ok(document) = text.parse()
                && let Ok(mets) = Mets::new(&document, &mut Vec::new())
            {
                listings.add(&mets, layout, findings)?;
            }
        }
        Ok(listings)
    }

    fn add(
        &mut self,
        mets: &Mets,
        layout: &PackageLayout,
        findings: &mut Vec<Finding>,
    ) -> Result<(), Finding> {
        self.private_paths
            .extend(never_public::submission_documentation(
                mets, layout, findings,
            )?);
        self.private_paths
            .extend(never_public::superseded_metadata(mets, layout)?);
        let in_crawl_divs = crawl_ids(mets);
        for &file in mets
            .files
            .iter()
            .filter(|file| is_crawl(**file, &in_crawl_divs))
        {
            let Some(created) = created(file) else {
                continue;
            };
            self.newest_crawl = self.newest_crawl.max(Some(created));
            for href in file.all("FLocat").filter_map(Element::href) {
                if let Location::Local(path) = layout.locate_from(mets.document.file(), href)? {
                    let earliest = self.crawls.entry(path).or_insert(created);
                    *earliest = created.min(*earliest);
                }
            }
        }
        Ok(())
    }

    /// Of two dates for one file, the one that Recent closes counts.
    pub fn date_crawls(&self, listed: &mut FileSec) {
        listed.newest_crawl = listed.newest_crawl.max(self.newest_crawl);
        for file in &mut listed.files {
            if let Some(created) = self.crawls.get(&file.path) {
                file.is_crawl = true;
                file.created = file.created.min(Some(created.date()));
            }
        }
    }
}
