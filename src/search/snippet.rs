//! Hits with the words around them.

use std::ops::Range;

use crate::base::folding::legible;

/// In bytes: how much stands before the first hit, and how long a snippet is.
const LEAD: usize = 70;
const LENGTH: usize = 220;

/// A stretch of text that is a hit, or lies between two.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub text: String,
    pub is_hit: bool,
}

/// `within` of a text, cut at the edges of the hits.
pub fn marked(text: &str, within: Range<usize>, hits: &[Range<usize>]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut done = within.start;
    let mut add = |stretch: Range<usize>, is_hit| {
        if !stretch.is_empty() {
            pieces.push(Piece {
                text: legible(&text[stretch]),
                is_hit,
            });
        }
    };
    let later = &hits[hits.partition_point(|hit| hit.end <= within.start)..];
    for hit in later.iter().take_while(|hit| hit.start < within.end) {
        let hit = hit.start.max(done)..hit.end.min(within.end);
        add(done..hit.start, false);
        done = hit.end;
        add(hit, true);
    }
    add(done..within.end, false);
    pieces
}

/// A stretch with up to so many bytes before and after it, in whole words where there are spaces.
fn widened(text: &str, stretch: &Range<usize>, before: usize, after: usize) -> Range<usize> {
    let start = text.ceil_char_boundary(stretch.start.saturating_sub(before));
    let end = text.floor_char_boundary(stretch.end + after);
    let first_space = if start > 0 {
        text[start..stretch.start].find([' ', '\n'])
    } else {
        None
    };
    let last_space = if end < text.len() {
        text[stretch.end..end].rfind([' ', '\n'])
    } else {
        None
    };
    first_space.map_or(start, |at| start + at + 1)..last_space.map_or(end, |at| stretch.end + at)
}

fn on_one_line(text: &str) -> String {
    text.replace("\n\n", " ").replace('\n', " ")
}

/// What stands before a hit, the hit, and what follows it.
pub fn around(text: &str, hit: &Range<usize>) -> [String; 3] {
    let Range { start, end } = widened(text, hit, 50, 50);
    [start..hit.start, hit.clone(), hit.end..end]
        .map(|stretch| on_one_line(&legible(&text[stretch])))
}

/// The place where the most different words were hit.
pub fn snippet(text: &str, hits: &[Range<usize>]) -> Vec<Piece> {
    let variety = |first: &usize| {
        let near = hits[*first..]
            .iter()
            .take_while(|hit| hit.end <= hits[*first].start + LENGTH - LEAD);
        let mut words: Vec<_> = near.map(|hit| text[hit.clone()].to_lowercase()).collect();
        words.sort_unstable();
        words.dedup();
        words.len()
    };
    // Of equals the last wins, so they are tried from the end.
    let best = (0..hits.len().min(200))
        .rev()
        .max_by_key(variety)
        .map_or(0..0, |first| hits[first].clone());
    let within = widened(
        text,
        &best,
        LEAD,
        (LENGTH - LEAD).saturating_sub(best.len()),
    );
    let ellipsis = |mark: &str, is_cut: bool| {
        is_cut.then(|| Piece {
            text: mark.into(),
            is_hit: false,
        })
    };
    let pieces = marked(text, within.clone(), hits).into_iter();
    let pieces = pieces.map(|piece| Piece {
        text: on_one_line(&piece.text),
        ..piece
    });
    ellipsis("… ", within.start > 0)
        .into_iter()
        .chain(pieces)
        .chain(ellipsis(" …", within.end < text.len()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::TextQuery;

    #[test]
    fn old_letters_are_shown_as_any_font_has_them() {
        let text = "Was iſt Aufkla\u{364}rung, Stu\u{364}\u{eec4}";
        let pieces = snippet(text, &TextQuery::parse("Aufklärung").hits(text));
        assert_eq!(
            Vec::from_iter(pieces.iter().map(|piece| &piece.text)),
            ["Was iſt ", "Aufklärung", ", Stück"]
        );
    }

    #[test]
    fn a_snippet_shows_where_the_words_meet_and_cuts_no_word() {
        let filler = "größer ".repeat(60);
        let text = format!("Nebel {filler}im Nebel\nliegt der Hafen {filler}");
        let pieces = snippet(&text, &TextQuery::parse("hafen nebel").hits(&text));
        let shown: String = pieces
            .iter()
            .map(|piece| {
                if piece.is_hit {
                    format!("[{}]", piece.text)
                } else {
                    piece.text.clone()
                }
            })
            .collect();
        assert!(
            shown.starts_with("… größer ") && shown.ends_with(" größer …"),
            "{shown}"
        );
        assert!(
            shown.contains(" im [Nebel] liegt der [Hafen] ") && shown.len() < 250,
            "{shown}"
        );
    }
}
