//! Text files that hold several pages, as OCR of a multi-page TIFF gives them.

use std::collections::BTreeMap;

use super::pages::Paging;
use crate::archive::Package;
use crate::base::finding::{self, Finding};
use crate::base::limits;
use crate::base::text::count;
use crate::read::files::file_sec::FileSec;
use crate::read::text;
use crate::work::{File, FileIndex, PageIndex};

/// A package with more loose texts has one for each page or chapter, and none for all.
const MOST_LOOSE_TEXTS: usize = 3;

/// Divides each text among the pages that it stands for, if it has as many as they are.
pub fn divide(
    package: &Package,
    listed: &mut FileSec,
    paging: &mut Paging,
    findings: &mut Vec<Finding>,
) {
    for (index, pages) in pages_by_text(listed, paging) {
        let file = &mut listed.files[index];
        let pages_in_file = page_count(package, file);
        let is_on = |page: &&PageIndex| paging.pages[**page].files.contains(&index);
        let pointing = pages.iter().filter(is_on).count();
        let is_of_one_page = pointing == 1
            && pages_in_file == 1
            && !pages.iter().any(|page| is_further_image(paging, *page));
        if pages_in_file == pages.len() {
            for page in &pages {
                let files = &mut paging.pages[*page].files;
                if !files.contains(&index) {
                    files.push(index);
                }
            }
            if pages.len() > 1 {
                file.divided_among = pages;
            }
        } else if pointing > 0 && pages_in_file > 0 && !is_of_one_page {
            file.is_undivided_text = true;
            let cause = format!(
                "it stands for {} but marks {}, so it is not divided among them",
                count(pages.len(), "page"),
                count(pages_in_file, "page"),
            );
            findings.push(finding::TEXT_UNDIVIDED.at(&file.path, cause));
        }
    }
}

/// It is 0 for a file that cannot be read. Whoever asks for its text hears why.
fn page_count(package: &Package, file: &File) -> usize {
    if text::oversize(file).is_some() {
        return 0;
    }
    let bytes = package.head(&file.path, limits::TEXT_BYTES);
    bytes.map_or(0, |bytes| text::page_count(file, &bytes))
}

/// Whether a page is a further image of a TIFF and has no div of its own, so that it goes on with the text of the page before.
fn is_further_image(paging: &Paging, page: PageIndex) -> bool {
    let Some(before) = usize::from(page).checked_sub(1).map(PageIndex::from) else {
        return false;
    };
    paging.pages[page].image > 0 && paging.divs[page] == paging.divs[before]
}

/// The texts that may stand for several pages, with those pages.
fn pages_by_text(listed: &FileSec, paging: &Paging) -> BTreeMap<FileIndex, Vec<PageIndex>> {
    let is_text = |index: &FileIndex| {
        let file = &listed.files[*index];
        file.text.is_some() && file.member.is_some()
    };
    let mut pages_of: BTreeMap<FileIndex, Vec<PageIndex>> = BTreeMap::new();
    let mut best_text = None;
    for (page_index, page) in paging.pages.iter_enumerated() {
        if !is_further_image(paging, page_index) {
            best_text = page.files.iter().copied().find(is_text);
        }
        // The chapters of a recording share its transcript.
        if let Some(index) = best_text
            && page.clip.is_none()
        {
            pages_of.entry(index).or_default().push(page_index);
        }
    }
    // A work's only text may hang on its first page.
    if pages_of.len() == 1
        && let Some(pages) = pages_of.values_mut().next()
        && pages[..] == [PageIndex::from(0)]
    {
        *pages = paging.pages.keys().collect();
    }
    if !pages_of.is_empty() || paging.pages.is_empty() {
        pages_of.retain(|_, pages| pages.len() > 1);
        return pages_of;
    }
    let may_be_of_all = |index: &FileIndex| {
        is_text(index) && (paging.pages.len() > 1 || text::is_for_a_page(&listed.files[*index]))
    };
    let loose: Vec<_> = listed.files.keys().filter(may_be_of_all).collect();
    if loose.len() <= MOST_LOOSE_TEXTS {
        for index in loose {
            pages_of.insert(index, paging.pages.keys().collect());
        }
    }
    pages_of
}
