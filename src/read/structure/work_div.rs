//! Which div of the logical map is the work, and which stand for the wholes above it.

use super::div_types::{allowed_type, is_whole};
use crate::read::document::mets::{DescriptionRules, Mets, dla_kind};
use crate::read::document::xml::{Element, Node};

/// The divs from the top down to the work's own. That is the first which does not stand for a whole above the work.
/// In `newspaper > year > month > day > issue` it is the issue, and in `multivolume_work > volume` the volume,
/// unless the file is the anchor itself: then the volumes have mptrs, and the top div is the work.
pub fn path_to_work<'a>(top: Node<'a>, is_paged: bool) -> Vec<Node<'a>> {
    let mut chain: Vec<_> = std::iter::successors(Some(top), |div| only_child(*div)).collect();
    let first_own = (0..chain.len())
        .find(|at| !stands_above_work(chain[*at], chain.get(at + 1).copied(), is_paged));
    let own = first_own
        .or_else(|| chain.iter().position(|div| !points_elsewhere(*div)))
        .unwrap_or(0);
    chain.truncate(own + 1);
    chain
}

/// Whether the pages in a whole's METS are the whole's own, as a title page for all volumes is. Otherwise they are
/// those of one volume, and that volume is the work.
pub fn has_pages_of_whole(mets: &Mets, top: Node) -> bool {
    // Earlier formats took such a section for the work, and an ID may have come from that.
    let heeds_sections = mets.edition == DescriptionRules::Current;
    (heeds_sections && has_section_beside_volumes(top)) || only_points_to_its_volume(mets, top)
}

/// Whether a whole has pointers to its volumes, and beside them one div that is no volume.
pub fn has_section_beside_volumes(top: Node) -> bool {
    const WORKS: &[&str] = &["volume", "issue", "monograph", "manuscript", "map", "file"];
    let is_section =
        |div: Node| !is_whole(div) && allowed_type(div).is_some_and(|kind| !WORKS.contains(&kind));
    if !is_whole(top) || points_elsewhere(top) || !top.all("div").any(points_elsewhere) {
        return false;
    }
    only_child(top).is_some_and(|child| !points_elsewhere(child) && is_section(child))
}

/// Whether the pages are linked to a whole, and the one volume below it is nothing but a pointer.
fn only_points_to_its_volume(mets: &Mets, top: Node) -> bool {
    let has_content = |div: Node| {
        div.child("fptr").is_some()
            || mets
                .links()
                .into_iter()
                .any(|link| div.attr("ID") == Some(link.from))
    };
    let Some(lowest) = std::iter::successors(only_child(top), |div| only_child(*div)).last() else {
        return false;
    };
    let is_bare_pointer =
        points_elsewhere(lowest) && lowest.child("div").is_none() && !has_content(lowest);
    is_bare_pointer && !points_elsewhere(top) && has_content(top)
}

/// Whether the top div of a web work's map is more than the first of its representations.
pub fn is_work_or_whole(top: Node) -> bool {
    let is_described = top.attr("DMDID").is_some() && top.next_sibling_element().is_none();
    dla_kind(&top.keyword("TYPE")).is_none()
        && (is_described || top.find_all("mptr").next().is_some())
}

/// Whether the div and all divs above it have no other div beside them.
pub fn stands_alone(div: Node) -> bool {
    let mut levels = div.ancestors().filter(|node| node.name() == "div");
    levels.all(|level| {
        let parent = level.parent();
        parent.is_none_or(|parent| parent.all("div").nth(1).is_none())
    })
}

pub fn points_elsewhere(div: Node) -> bool {
    div.child("mptr").is_some()
}

/// A volume's file may list the other volumes beside its own div, each with an mptr. Those do not count.
fn only_child(div: Node) -> Option<Node> {
    let has_several = div.all("div").nth(1).is_some();
    let mut children = div
        .all("div")
        .filter(|child| !(has_several && points_elsewhere(*child)));
    let first = children.next();
    if children.next().is_some() {
        return None;
    }
    first
}

/// Told by its type, or else by an mptr: one on a div that has no description, or that holds an issue or a volume.
fn stands_above_work(div: Node, child: Option<Node>, is_paged: bool) -> bool {
    let holds_issue = child
        .is_some_and(|child| allowed_type(child) == Some("issue") && child.attr("DMDID").is_some());
    let holds_volume = child
        .is_some_and(|child| !points_elsewhere(child) && allowed_type(child) == Some("volume"));
    let is_undescribed = div.attr("DMDID").is_none();
    (is_whole(div) && is_paged)
        || (points_elsewhere(div)
            && (is_whole(div) || holds_issue || holds_volume || is_undescribed))
}
