//! hOCR 1.2. Many such files are HTML and not XML, so they are read as a browser would read them.

use std::cell::RefCell;
use std::rc::Rc;

use lol_html::end_tag;
use lol_html::html_content::Element;

use super::coordinates::coordinate;
use super::html::{decode, unescaped, walk};
use crate::fulltext::{Area, Builder, MeasurementUnit, PageText};
use crate::picture::Size;

const WORDS: &[&str] = &["ocrx_word", "ocr_word"];
const LINES: &[&str] = &[
    "ocr_line",
    "ocrx_line",
    "ocr_header",
    "ocr_footer",
    "ocr_caption",
    "ocr_textfloat",
];
const LETTERS: &[&str] = &["ocrx_cinfo", "ocr_cinfo"];
const BLOCKS: &[&str] = &["ocr_par", "ocr_carea", "ocrx_block"];

/// From `title="bbox 10 20 30 40; x_wconf 93"`.
fn bounding_box(element: &Element) -> Area {
    let title = element.get_attribute("title").unwrap_or_default();
    let corners = title
        .split(';')
        .find_map(|property| property.trim().strip_prefix("bbox"))
        .unwrap_or_default();
    match corners
        .split_whitespace()
        .map(coordinate)
        .collect::<Vec<_>>()[..]
    {
        [left, top, right, bottom] => Area {
            left,
            top,
            right,
            bottom,
        },
        _ => Area::default(),
    }
}

/// A reading that the program weighed and did not take: hOCR's `del`, or one of Tesseract's choices.
fn is_alternative(element: &Element) -> bool {
    element.tag_name() == "del"
        || element
            .get_attribute("id")
            .is_some_and(|id| id.starts_with("choice_"))
}

/// Each word and line lasts until the next begins, so no end tag is needed.
#[derive(Default)]
struct Reader {
    is_dividing: bool,
    earlier_pages: Vec<PageText>,
    builder: Builder,
    page: Option<Size>,
    line: Area,
    word: Option<Area>,
    text: String,
    is_in_alternative: bool,
}

impl Reader {
    fn end_word(&mut self) {
        self.builder.words(
            unescaped(&std::mem::take(&mut self.text)).trim(),
            self.word.take().unwrap_or_default(),
        );
    }

    fn end_page(&mut self) -> PageText {
        self.end_word();
        self.builder.end_line(std::mem::take(&mut self.line));
        let mut page = std::mem::take(&mut self.builder).finish(self.page.take());
        if page.size.is_none() {
            page.unit_without_size = Some(MeasurementUnit::Pixel);
        }
        page
    }

    fn begin(&mut self, element: &Element) {
        let classes = element.get_attribute("class").unwrap_or_default();
        let is_among = |names: &[&str]| {
            classes
                .split_whitespace()
                .any(|class| names.contains(&class))
        };
        if is_among(&["ocr_page"]) {
            if self.is_dividing && self.page.is_some() {
                let page = self.end_page();
                self.earlier_pages.push(page);
            }
            let area = bounding_box(element);
            self.page = self.page.or(Some(Size::new(area.right, area.bottom)));
        } else if is_among(WORDS) {
            self.end_word();
            self.word = Some(bounding_box(element));
        } else if is_among(LETTERS) && self.word.is_some() {
            // Tesseract gives each letter a line of its own.
            self.text.truncate(self.text.trim_end().len());
        } else if is_among(LINES) || is_among(BLOCKS) {
            self.end_word();
            self.builder
                .end_line(std::mem::replace(&mut self.line, bounding_box(element)));
            if is_among(BLOCKS) {
                self.builder.end_block();
            }
        }
    }
}

pub fn read(bytes: &[u8], is_dividing: bool) -> Result<Vec<PageText>, String> {
    let reader = Rc::new(RefCell::new(Reader {
        is_dividing,
        ..Reader::default()
    }));
    let begin = |element: &mut Element| {
        let mut own = reader.borrow_mut();
        let later = reader.clone();
        if own.is_in_alternative {
            return;
        }
        if is_alternative(element) {
            let resume = end_tag!(move |_| {
                later.borrow_mut().is_in_alternative = false;
                Ok(())
            });
            own.is_in_alternative =
                element.on_end_tag(resume).is_ok() && !element.is_self_closing();
        } else {
            own.begin(element);
        }
    };
    let add_text = |text: &str| {
        let mut reader = reader.borrow_mut();
        if reader.page.is_some() && !reader.is_in_alternative {
            reader.text.push_str(text);
        }
    };
    let html = decode(bytes, None);
    // In the head, XHTML's `<title/>` or `<script/>` would swallow the rest of an HTML file.
    walk(
        &html[html.find("<body").unwrap_or(0)..],
        begin,
        |text, _| add_text(text),
    )?;
    let mut reader = reader.take();
    if reader.page.is_none() {
        return Err("it has no ocr_page".into());
    }
    let last = reader.end_page();
    reader.earlier_pages.push(last);
    Ok(reader.earlier_pages)
}
