//! Reads a div's mptrs, and the names that their addresses give to the other work.

use std::collections::HashSet;

use percent_encoding::percent_decode_str;

use crate::archive::paths;
use crate::base::finding::Finding;
use crate::base::{links, text};
use crate::read::description::dialects::description_in;
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{DescriptionRules, Mets};
use crate::read::document::xml::{Element, Node, Text};
use crate::work::{Direction, Pointer, Work, id};

/// A div's several mptrs are several addresses of one work.
pub fn of_div(div: Node) -> Option<Pointer> {
    of_addresses(&addresses(div))
}

fn addresses<'a>(div: Node<'a>) -> Vec<&'a str> {
    div.all("mptr").filter_map(Element::href).collect()
}

/// The mptrs that the work's outline has no place for: those on its own div, and those in other maps. They tie all the same.
pub fn outside_outline<'a>(
    mets: &Mets<'a>,
    own: Option<Node<'a>>,
    work: &Work,
) -> Vec<(Direction, Pointer)> {
    let mut found = own.map(|own| of_own_div(own, work)).unwrap_or_default();
    // A volume's logical map may list the volumes beside it, which are not tied to it.
    let first_map = mets.map("logical");
    let listed = first_map
        .into_iter()
        .flat_map(|map| map.find_all("mptr"))
        .filter_map(Element::href);
    let mut known: HashSet<_> = listed.collect();
    let in_contents = work
        .structure
        .all()
        .filter_map(|section| section.pointer.as_ref()?.href.as_deref());
    known.extend(in_contents);
    for div in mets
        .maps
        .iter()
        .filter(|map| Some(**map) != first_map)
        .flat_map(|map| map.find_all("div"))
    {
        let hrefs = addresses(div);
        let Some(first) = hrefs.first() else { continue };
        // E-ARK points to the METS files of a package's own representations.
        if first
            .trim_start_matches("./")
            .starts_with("representations/")
            || !known.insert(first)
        {
            continue;
        }
        let stands_below_whole = div.ancestors().skip(1).any(is_whole_around_content);
        // DSpace gives an item's collection as its "AIP Parent Link".
        if is_whole_around_content(div) || div.keyword("TYPE").ends_with("parentlink") {
            found.extend(of_addresses(&hrefs).map(|pointer| (Direction::ToWhole, pointer)));
        } else if !stands_below_whole {
            let pointer = of_addresses(&hrefs).map(|pointer| Pointer {
                is_in_other_map: true,
                ..pointer
            });
            found.extend(pointer.map(|pointer| (Direction::ToVolume, pointer)));
        }
    }
    found
}

/// A div that points to another METS, and has this one's files below it.
pub fn is_whole_around_content(div: Node) -> bool {
    div.child("mptr").is_some()
        && div
            .all("div")
            .any(|child| child.find_all("fptr").next().is_some())
}

/// A work with nothing of its own may point to its volumes from its div. Any other means its whole by that.
fn of_own_div(own: Node, work: &Work) -> Vec<(Direction, Pointer)> {
    let is_empty = work.files.is_empty() && own.child("div").is_none();
    let mut found = Vec::new();
    for href in addresses(own) {
        let leads_up =
            href.starts_with("..") && paths::parent(&href.replace('\\', "/")).ends_with("..");
        let direction = if is_empty && !leads_up {
            Direction::ToVolume
        } else {
            Direction::ToWhole
        };
        found.extend(of_addresses(&[href]).map(|pointer| (direction, pointer)));
    }
    found
}

fn of_addresses(hrefs: &[&str]) -> Option<Pointer> {
    let (first, others) = hrefs.split_first()?;
    let mut names: Vec<_> = hrefs
        .iter()
        .flat_map(|href| names_in(href))
        .map(|name| id::from_text(&name))
        .collect();
    names.dedup();
    Some(Pointer {
        href: Some((*first).into()),
        further_hrefs: others.iter().map(|href| (*href).into()).collect(),
        is_in_other_map: false,
        url: links::public_url(first),
        names,
    })
}

/// `…?identifier=oai:library:123` and `…/123/mets.xml` both name `123`.
fn names_in(href: &str) -> Vec<String> {
    let href = href.split('#').next().unwrap_or_default();
    let (path, query) = href.split_once('?').unwrap_or((href, ""));
    let mut names = Vec::new();
    for (argument, value) in url::form_urlencoded::parse(query.as_bytes()) {
        if text::listed(
            &["identifier", "id", "ppn", "process.id"],
            &argument.to_lowercase(),
        ) {
            names.push(value.to_string());
            names.extend(value.rsplit(':').next().map(str::to_owned));
        }
    }
    // With a query, a path that is no METS file is that of a service.
    if names.is_empty() && (query.is_empty() || paths::is_xml(path)) {
        let name = name_in_path(path);
        let without_mets = name.as_deref().and_then(without_mets_ending);
        names.extend(name.into_iter().chain(without_mets));
    }
    names
}

/// `123.mets.xml` and `123_mets.xml` may name `123`.
fn without_mets_ending(name: &str) -> Option<String> {
    let rest = paths::without_suffix(name, "mets")?.strip_suffix(['.', '_', '-'])?;
    if rest.is_empty() {
        None
    } else {
        Some(rest.to_owned())
    }
}

fn name_in_path(path: &str) -> Option<String> {
    const GENERIC: &[&str] = &["mets", "metadata", "meta", "data", ".", ".."];
    // The Goobi viewer has a METS at `records/123/metadata/source/`.
    let path = path.trim_end_matches('/');
    let path = path.strip_suffix("/metadata/source").unwrap_or(path);
    let is_telling =
        |name: &&str| !name.is_empty() && !text::listed(GENERIC, &paths::stem(name).to_lowercase());
    let last = path.split(['/', '\\']).rev().find(is_telling)?;
    Some(paths::stem(&percent_decode_str(last).decode_utf8_lossy()).to_owned())
}

/// The wholes whose METS lies beside the work's own in a bag or container, as Goobi's `meta_anchor.xml` does. In a folder
/// that file is a package by itself.
pub fn of_enclosed_wholes(
    mets: &Mets,
    layout: &PackageLayout,
) -> Result<Vec<(Direction, Pointer)>, Finding> {
    let mut found = Vec::new();
    for path in layout.nested_mets()? {
        if paths::volume_beside(path).as_deref() != Some(mets.document.file()) {
            continue;
        }
        // Reading the statements reports what cannot be read.
        let Ok(bytes) = layout.package.read(path) else {
            continue;
        };
        let text = Text::new(path, &bytes, &mut Vec::new());
        let Ok(document) = text.parse() else { continue };
        let Ok(whole) = Mets::new(&document, &mut Vec::new()) else {
            continue;
        };
        let records = whole.descriptive.first().and_then(|section| {
            description_in(
                &document,
                *section,
                DescriptionRules::Current,
                &mut Vec::new(),
            )
            .0
            .record
        });
        let identifiers = records
            .map(|record| record.value)
            .into_iter()
            .chain(whole.root.label("OBJID"));
        let names: Vec<_> = identifiers
            .map(|identifier| id::from_text(&identifier))
            .collect();
        if !names.is_empty() {
            found.push((Direction::ToWhole, Pointer::by_names(names)));
        }
    }
    Ok(found)
}
