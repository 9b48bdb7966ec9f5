//! Files at which divs point only in stretches, by an `area`. What lies between those could be anything.

use crate::read::document::mets::file_ids;
use crate::read::document::xml::{Element, Node};
use crate::read::structure::units;
use crate::work::File;

/// Producers round their times, so a shorter gap between two stretches is none.
const LEAST_GAP_SECONDS: f64 = 1.0;

/// Whether a div points only at stretches of a file, as an article does at blocks of a page's text.
pub fn points_into(div: Node, file: Node) -> bool {
    const BOUNDS: &[&str] = &["BEGIN", "END", "EXTENT", "COORDS"];
    let mut pointers = file_ids(div)
        .filter(|(_, id)| file.attr("ID") == Some(id))
        .peekable();
    let is_bounded = |area: Node| BOUNDS.iter().any(|name| area.attr(name).is_some());
    pointers.peek().is_some() && pointers.all(|(area, _)| is_bounded(area))
}

/// Whether the stretches that these divs point at are known to be all of the file.
pub fn are_all_of(file: &File, divs: &[Node]) -> bool {
    if file.is_audio() || file.is_video() {
        return fill_recording(file, divs);
    }
    // A page often names its own text by the ID of the page within that.
    let is_text_of_page = file.is_text_with_layout();
    file.is_image()
        || !file.divided_among.is_empty()
        || (is_text_of_page && !file.is_undivided_text)
}

fn fill_recording(file: &File, divs: &[Node]) -> bool {
    let mut clips: Vec<_> = divs.iter().filter_map(|div| units::clip(*div)).collect();
    clips.sort_by(|one, other| one.begin.total_cmp(&other.begin));
    let mut reached = 0.0_f64;
    for clip in clips {
        if clip.begin > reached + LEAST_GAP_SECONDS {
            return false;
        }
        match clip.end {
            Some(end) => reached = reached.max(end),
            None => return true,
        }
    }
    file.seconds
        .is_some_and(|length| length <= reached + LEAST_GAP_SECONDS)
}
