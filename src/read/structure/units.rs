//! Which divs of a map are pages or tracks. That goes by what a div points at, whatever its type is called.

use std::collections::{HashMap, HashSet};

use crate::base::text;
use crate::read::document::mets::{Mets, file_ids};
use crate::read::document::xml::{Element, Node};
use crate::read::files::file_sec::FileSec;
use crate::work::{Clip, FileIndex};

/// The divs that make one page, with the files that they point at.
pub struct Unit<'a> {
    pub divs: Vec<Node<'a>>,
    pub files: Vec<FileIndex>,
}

/// The pages and tracks of one map, in order.
pub struct Units<'a> {
    pub map: Node<'a>,
    pub units: Vec<Unit<'a>>,
    /// Some div is called a page, so the files that no div points at are not meant to be pages.
    pub is_declared: bool,
    /// The map lists pages and little else. One that mirrors a folder of mixed files does not.
    pub is_sequence: bool,
}

/// Whether its type or its place says that it is a page, so that it is one even if its files are missing.
pub fn is_declared(div: Node) -> bool {
    let is_sequence =
        |div: Node| matches!(div.keyword("TYPE").as_str(), "physsequence" | "boundbook");
    text::listed(&["page", "doublepage", "track"], &div.keyword("TYPE"))
        || (div.parent().is_some_and(is_sequence) && div.child("fptr").is_some())
}

pub fn order(div: Node) -> Option<i64> {
    div.attr("ORDER")?.parse().ok()
}

/// `hh:mm:ss.s`, `mm:ss` or seconds.
fn seconds(text: &str) -> Option<f64> {
    let parts: Vec<f64> = text
        .split(':')
        .take(3)
        .map(|part| part.trim_end_matches('s').parse().ok())
        .collect::<Option<_>>()?;
    Some(parts.iter().fold(0.0, |sum, part| sum * 60.0 + part))
        .filter(|seconds| (0.0..1e7).contains(seconds))
}

/// The stretch of audio or video that a div points at.
pub fn clip(div: Node) -> Option<Clip> {
    let is_timed = |area: &Node| {
        area.keyword("BETYPE") == "time"
            || area.attr("BEGIN").is_some_and(|begin| begin.contains(':'))
    };
    let area = div
        .all("fptr")
        .flat_map(|pointer| pointer.find_all("area"))
        .find(is_timed)?;
    let time = |name| area.attr(name).and_then(seconds);
    let begin = seconds(area.attr("BEGIN")?)?;
    Some(Clip {
        begin,
        end: time("END")
            .or(time("EXTENT").map(|length| begin + length))
            .filter(|end| *end > begin),
    })
}

struct Finder<'a, 'r> {
    listed: &'r FileSec<'a>,
    /// The files that can be shown as a page or track.
    shown: &'r HashSet<FileIndex>,
}

impl<'a> Finder<'a, '_> {
    fn shown_among(&self, files: &[FileIndex]) -> Vec<FileIndex> {
        files
            .iter()
            .copied()
            .filter(|file| self.shown.contains(file))
            .collect()
    }

    /// Copies of one page lie in different groups or have different formats. Files that share both are different pages.
    fn are_copies(&self, files: &[FileIndex]) -> bool {
        let mut seen = HashSet::new();
        let sort = |index: FileIndex| {
            let node = self.listed.nodes[index];
            (
                node.parent(),
                node.attr("USE"),
                &self.listed.files[index].media_type,
            )
        };
        self.shown_among(files)
            .into_iter()
            .all(|index| seen.insert(sort(index)))
    }

    /// Whether it points at one whole image or recording, and holds no divs that point at others.
    fn shows_one_page(&self, div: Node<'a>) -> bool {
        let own = self.shown_among(&self.listed.of_div(div));
        let is_cutting = |(node, id): (Node, &str)| {
            node.attr("COORDS").is_some()
                && self
                    .listed
                    .by_id(id)
                    .iter()
                    .any(|file| self.shown.contains(file))
        };
        let mut below = div
            .find_all("div")
            .skip(1)
            .flat_map(|inner| self.shown_among(&self.listed.of_div(inner)));
        !own.is_empty()
            && self.are_copies(&own)
            && !file_ids(div).any(is_cutting)
            && below.all(|file| own.contains(&file))
    }

    fn unit(&self, div: Node<'a>) -> Unit<'a> {
        let mut files = self.listed.of_div(div);
        // A page may hang its master, copy and text on divs of their own.
        if self.shown_among(&files).is_empty() {
            let below = div
                .find_all("div")
                .skip(1)
                .take_while(|inner| !is_declared(*inner));
            let mut seen: HashSet<_> = files.iter().copied().collect();
            files.extend(
                below
                    .flat_map(|inner| self.listed.of_div(inner))
                    .filter(|file| seen.insert(*file)),
            );
        }
        Unit {
            divs: vec![div],
            files,
        }
    }

    /// The units below a map or div. ORDER counts among siblings only, and only if all of them have one.
    fn collect(&self, parent: Node<'a>, found: &mut Vec<Unit<'a>>) {
        let mut children: Vec<_> = parent.all("div").collect();
        let pages: HashSet<_> = children
            .iter()
            .copied()
            .filter(|div| is_declared(*div) || self.shows_one_page(*div))
            .collect();
        let (orders, types): (HashSet<_>, HashSet<_>) = pages
            .iter()
            .map(|div| (order(*div), div.attr("TYPE")))
            .unzip();
        // A page that has only its text, or whose image is missing.
        let is_like_them = |div: Node<'a>| {
            let has_no_file = || self.listed.of_div(div).is_empty();
            div.child("fptr").is_some()
                && div.child("div").is_none()
                && ((order(div).is_some() && orders.contains(&order(div)))
                    || (types.contains(&div.attr("TYPE"))
                        && has_no_file()
                        && self.listed.is_missing_image(div)))
        };
        let is_unit = |div: Node<'a>| pages.contains(&div) || is_like_them(div);
        if children.iter().all(|div| order(*div).is_some()) {
            children.sort_by_cached_key(|div| order(*div));
        } else if children
            .iter()
            .filter(|div| is_unit(**div))
            .all(|div| order(*div).is_some())
        {
            for run in children.chunk_by_mut(|a, b| is_unit(*a) && is_unit(*b)) {
                run.sort_by_cached_key(|div| order(*div));
            }
        }
        let mut siblings = 0;
        for div in children {
            if !is_unit(div) {
                self.collect(div, found);
                siblings = 0;
                continue;
            }
            let unit = self.unit(div);
            match found
                .last_mut()
                .filter(|last| siblings > 0 && self.is_same_page(last, &unit))
            {
                Some(last) => last.join(unit),
                None => found.push(unit),
            }
            siblings += 1;
            // Such as the two pages of a double page.
            for inner in div
                .find_all("div")
                .skip(1)
                .filter(|inner| is_declared(*inner))
            {
                found.push(self.unit(inner));
            }
        }
    }

    fn is_same_page(&self, one: &Unit, other: &Unit) -> bool {
        let has_same_order =
            order(one.divs[0]).is_some() && order(one.divs[0]) == order(other.divs[0]);
        has_same_order
            && clip(other.divs[0]).is_none()
            && self.are_copies(&[&one.files[..], &other.files].concat())
    }

    /// Leaves out a div that only names one of another div's several copies, as the one for a work's thumbnail does.
    fn without_single_copies(&self, mut units: Vec<Unit<'a>>) -> Vec<Unit<'a>> {
        let mut among_several = HashSet::new();
        for unit in &units {
            let shown = self.shown_among(&unit.files);
            if shown.len() > 1 {
                among_several.extend(shown);
            }
        }
        units.retain(|unit| {
            let div = unit.divs[0];
            let is_copy = match unit.files[..] {
                [only] => {
                    among_several.contains(&only) && !self.listed.files[only].is_multipage_image()
                }
                _ => false,
            };
            !is_copy || is_declared(div) || clip(div).is_some()
        });
        units
    }

    /// Joins the units that show the same file or its twins, as an original and its preservation copy do.
    fn join_twins(&self, units: Vec<Unit<'a>>) -> Vec<Unit<'a>> {
        let mut joined: Vec<Unit> = Vec::new();
        let mut by_key = HashMap::new();
        for unit in units {
            let keys: Vec<_> = self
                .shown_among(&unit.files)
                .into_iter()
                .flat_map(|file| self.listed.twin_keys(file))
                .collect();
            let may_join = !is_declared(unit.divs[0]) && clip(unit.divs[0]).is_none();
            let is_twin = |at: &usize| {
                let new = unit
                    .files
                    .iter()
                    .filter(|file| !joined[*at].files.contains(file));
                self.are_copies(
                    &joined[*at]
                        .files
                        .iter()
                        .chain(new)
                        .copied()
                        .collect::<Vec<_>>(),
                )
            };
            match keys
                .iter()
                .filter_map(|key| by_key.get(key).copied())
                .find(|at| may_join && is_twin(at))
            {
                Some(at) => joined[at].join(unit),
                None => {
                    by_key.extend(keys.into_iter().map(|key| (key, joined.len())));
                    joined.push(unit);
                }
            }
        }
        joined
    }

    fn of_map(&self, map: Node<'a>) -> Units<'a> {
        let mut units = Vec::new();
        self.collect(map, &mut units);
        let units = self.join_twins(self.without_single_copies(units));
        let divs: HashSet<_> = units
            .iter()
            .flat_map(|unit| unit.divs.iter().copied())
            .collect();
        let on_pages: HashSet<_> = units
            .iter()
            .flat_map(|unit| self.shown_among(&unit.files))
            .collect();
        let is_other_file = |div: &Node<'a>| {
            let has_other = self
                .listed
                .of_div(*div)
                .iter()
                .any(|file| !self.listed.files[*file].is_pdf() && !on_pages.contains(file));
            div.child("div").is_none()
                && has_other
                && !div.ancestors().any(|above| divs.contains(&above))
        };
        let is_declared = divs.iter().any(|div| is_declared(*div));
        let is_only_div = map.find_all("div").nth(1).is_none();
        let is_sequence =
            is_declared || !(is_only_div || map.find_all("div").any(|div| is_other_file(&div)));
        Units {
            map,
            units,
            is_declared,
            is_sequence,
        }
    }
}

impl Unit<'_> {
    fn join(&mut self, other: Self) {
        self.divs.extend(other.divs);
        let new: Vec<_> = other
            .files
            .into_iter()
            .filter(|file| !self.files.contains(file))
            .collect();
        self.files.extend(new);
    }
}

/// The units of the map that tells most about pages: one that calls them so, the physical one, or the fullest.
/// The DLA's maps list files by representation, in no order.
pub fn find<'a>(
    mets: &Mets<'a>,
    listed: &FileSec<'a>,
    shown: &HashSet<FileIndex>,
) -> Option<Units<'a>> {
    let finder = Finder { listed, shown };
    let all = mets.maps.iter().map(|map| finder.of_map(*map));
    let usable = all.filter(|found| !found.units.is_empty() && (found.is_declared || !mets.is_dla));
    usable.min_by_key(|found| {
        let fullness = if found.is_declared {
            0
        } else {
            found.units.len()
        };
        // A package may have a map for its texts beside that for its images.
        let mut files = found.units.iter().flat_map(|unit| &unit.files);
        let shows_nothing = !files.any(|file| shown.contains(file));
        (
            !found.is_declared,
            shows_nothing,
            found.map.keyword("TYPE") != "physical",
            std::cmp::Reverse(fullness),
        )
    })
}
