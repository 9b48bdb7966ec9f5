//! Text files that hold several pages, as OCR of a multi-page TIFF gives them.

use std::cmp::Ordering;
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
    let mut texts = pages_by_text(listed, paging);
    for (index, pages) in texts_that_run_on(package, listed, paging) {
        texts.entry(index).or_insert(pages);
    }
    for (index, pages) in texts {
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
            file.has_further_pages = pages_in_file > pointing;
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

fn is_local_text(file: &File) -> bool {
    file.text.is_some() && file.member.is_some()
}

/// The texts of each page. The chapters of a recording share its transcript, and count as having none.
fn texts_by_page(listed: &FileSec, paging: &Paging) -> Vec<(PageIndex, Vec<FileIndex>)> {
    let mut by_page = Vec::new();
    let mut texts = Vec::new();
    for (page_index, page) in paging.pages.iter_enumerated() {
        if page.clip.is_some() {
            texts.clear();
        } else if !is_further_image(paging, page_index) {
            texts = page.files.clone();
            texts.retain(|index| is_local_text(&listed.files[*index]));
        }
        by_page.push((page_index, texts.clone()));
    }
    by_page
}

/// The texts that mark more pages than point to them, as a chapter's does that hangs on its first page.
/// Each stands for its own pages and for those after them that have no text.
///
/// Reading every text would take too long, so only those are read that a page has beside one with fewer texts.
fn texts_that_run_on(
    package: &Package,
    listed: &FileSec,
    paging: &Paging,
) -> BTreeMap<FileIndex, Vec<PageIndex>> {
    let by_page = texts_by_page(listed, paging);
    let mut suspects: BTreeMap<FileIndex, Vec<PageIndex>> = BTreeMap::new();
    for pair in by_page.windows(2) {
        let (_, texts) = &pair[0];
        let (_, next_texts) = &pair[1];
        let more = match texts.len().cmp(&next_texts.len()) {
            Ordering::Greater => texts,
            Ordering::Less => next_texts,
            Ordering::Equal => continue,
        };
        suspects.extend(more.iter().map(|index| (*index, Vec::new())));
    }
    for (page, texts) in &by_page {
        for index in texts {
            if let Some(pages) = suspects.get_mut(index) {
                pages.push(*page);
            }
        }
    }
    suspects.retain(|index, pages| page_count(package, &listed.files[*index]) > pages.len());
    for pages in suspects.values_mut() {
        let after = pages.last().map_or(0, |last| usize::from(*last) + 1);
        let without_text = by_page[after..]
            .iter()
            .take_while(|(_, texts)| texts.is_empty());
        pages.extend(without_text.map(|(page, _)| *page));
    }
    suspects
}

/// The texts that may stand for several pages, with those pages.
fn pages_by_text(listed: &FileSec, paging: &Paging) -> BTreeMap<FileIndex, Vec<PageIndex>> {
    let is_text = |index: &FileIndex| is_local_text(&listed.files[*index]);
    let mut pages_of: BTreeMap<FileIndex, Vec<PageIndex>> = BTreeMap::new();
    for (page, texts) in texts_by_page(listed, paging) {
        if let Some(best) = texts.first() {
            pages_of.entry(*best).or_default().push(page);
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
