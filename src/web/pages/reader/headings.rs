//! The table of contents in the reader.

use crate::access::Closure;
use crate::base::messages::Language;
use crate::base::position::PageNumber;
use crate::formats::Record;
use crate::work::Section;

const DEEPEST_INDENT: usize = 3;

/// One line of the table.
pub struct Heading {
    pub depth: usize,
    pub title: String,
    pub page: PageNumber,
    pub closure: Option<Closure>,
    /// The query that asks for its PDF.
    pub pdf: Option<String>,
    /// It is the innermost section that has the open page.
    pub is_current: bool,
}

/// Flattens the sections, and notes which of them the open page lies in.
struct Collector<'a> {
    record: &'a Record<'a>,
    words: Language,
    open: PageNumber,
    headings: Vec<Heading>,
    /// The index of the last heading that has the open page.
    current: Option<usize>,
}

impl Collector<'_> {
    fn add(&mut self, sections: &[Section], depth: usize) {
        let view = self.record.view;
        for section in sections {
            let pages = view.pages_of(section).unwrap_or_default();
            if let Some(&page) = pages.first() {
                if pages.contains(&self.open) {
                    self.current = Some(self.headings.len());
                }
                let pdf = self.record.pdf_url(Some(&pages));
                self.headings.push(Heading {
                    depth: depth.min(DEEPEST_INDENT),
                    title: section
                        .title()
                        .unwrap_or_else(|| self.words.name_of_div_type(&section.kind).into()),
                    page,
                    closure: view.closure_of(section),
                    pdf: pdf.and_then(|url| Some(url.split_once('?')?.1.to_owned())),
                    is_current: false,
                });
            }
            self.add(&section.children, depth + 1);
        }
    }
}

pub fn all(record: &Record, words: Language, open: PageNumber) -> Vec<Heading> {
    let mut collector = Collector {
        record,
        words,
        open,
        headings: Vec::new(),
        current: None,
    };
    collector.add(&record.sections(), 0);
    let mut headings = collector.headings;
    // Some producers link a section to its first page only.
    let last_begun = || {
        let begun = (0..headings.len()).filter(|index| headings[*index].page <= open);
        begun.max_by_key(|index| headings[*index].page)
    };
    if let Some(index) = collector.current.or_else(last_begun) {
        headings[index].is_current = true;
    }
    headings
}
