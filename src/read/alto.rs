//! ALTO full text: words and where they stand.

use super::xml::{Element, Node, Text};
use crate::finding::Finding;
use crate::text::{self, Umlauts};

/// The words of one page, line by line.
#[derive(Default)]
pub struct PageText {
    /// In the file's own unit, as are the words' corners.
    pub width: u32,
    pub height: u32,
    pub lines: Vec<Vec<Word>>,
}

/// A word and its box.
pub struct Word {
    pub text: String,
    /// For searching. The halves of a hyphenated word both have the whole.
    pub folded: String,
    /// Left, top, right, bottom.
    pub corners: [u32; 4],
}

pub fn read(path: &str, bytes: &[u8]) -> Result<PageText, Finding> {
    let text = Text::new(path, bytes, &mut Vec::new());
    let document = text.parse()?;
    let number =
        |node: Node, name| node.attr(name).and_then(|number| number.parse::<f64>().ok()).unwrap_or(0.0).round() as u32;
    let word = |node: Node| {
        let (text, left, top) = (node.label("CONTENT")?, number(node, "HPOS"), number(node, "VPOS"));
        let folded = text::words(node.attr("SUBS_CONTENT").unwrap_or(&text), Umlauts::Spelt).join(" ");
        Some(Word {
            text,
            folded,
            corners: [
                left,
                top,
                left.saturating_add(number(node, "WIDTH")),
                top.saturating_add(number(node, "HEIGHT")),
            ],
        })
    };
    let page = document.root().find_all("Page").next().unwrap_or(document.root());
    let lines =
        document.root().find_all("TextLine").map(|line| line.all("String").filter_map(word).collect()).collect();
    Ok(PageText { width: number(page, "WIDTH"), height: number(page, "HEIGHT"), lines })
}
