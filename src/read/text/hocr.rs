//! hOCR 1.2. Many such files are HTML and not XML, so they are read as a browser would read them.

use std::cell::RefCell;

use lol_html::html_content::Element;

use super::coordinate;
use super::html::{decode, unescaped, walk};
use crate::fulltext::{Area, Builder, PageText};
use crate::picture::Size;

const WORDS: &[&str] = &["ocrx_word", "ocr_word"];
const LINES: &[&str] = &["ocr_line", "ocrx_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat"];
const BLOCKS: &[&str] = &["ocr_par", "ocr_carea", "ocrx_block"];

/// From `title="bbox 10 20 30 40; x_wconf 93"`.
fn bounding_box(element: &Element) -> Area {
    let title = element.get_attribute("title").unwrap_or_default();
    let corners = title.split(';').find_map(|property| property.trim().strip_prefix("bbox")).unwrap_or_default();
    match corners.split_whitespace().map(coordinate).collect::<Vec<_>>()[..] {
        [left, top, right, bottom] => Area { left, top, right, bottom },
        _ => Area::default(),
    }
}

/// Each word and line lasts until the next begins, so no end tag is needed.
#[derive(Default)]
struct Reader {
    builder: Builder,
    page: Option<Size>,
    line: Area,
    word: Area,
    text: String,
}

impl Reader {
    fn end_word(&mut self) {
        self.builder.words(unescaped(&std::mem::take(&mut self.text)).trim(), std::mem::take(&mut self.word));
    }

    fn begin(&mut self, element: &Element) {
        let classes = element.get_attribute("class").unwrap_or_default();
        let is_among = |names: &[&str]| classes.split_whitespace().any(|class| names.contains(&class));
        if is_among(&["ocr_page"]) {
            let area = bounding_box(element);
            self.page = self.page.or(Some(Size::new(area.right, area.bottom)));
        } else if is_among(WORDS) {
            self.end_word();
            self.word = bounding_box(element);
        } else if is_among(LINES) || is_among(BLOCKS) {
            self.end_word();
            self.builder.end_line(std::mem::replace(&mut self.line, bounding_box(element)));
            if is_among(BLOCKS) {
                self.builder.end_block();
            }
        }
    }
}

pub fn read(bytes: &[u8]) -> Result<PageText, String> {
    let reader = RefCell::new(Reader::default());
    let add_text = |text: &str| {
        let mut reader = reader.borrow_mut();
        if reader.page.is_some() {
            reader.text.push_str(text);
        }
    };
    // XHTML's empty title would swallow the rest of an HTML file.
    let html = decode(bytes, None).replace("<title/>", "").replace("<title />", "");
    walk(&html, |element| reader.borrow_mut().begin(element), |text, _| add_text(text))?;
    let mut reader = reader.into_inner();
    reader.end_word();
    reader.builder.end_line(reader.line);
    Ok(reader.builder.finish(Some(reader.page.ok_or("it has no ocr_page")?)))
}
