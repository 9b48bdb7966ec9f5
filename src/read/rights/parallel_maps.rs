//! Some producers give each representation a physical map of its own. Only one of those maps makes the pages.

use std::collections::{BTreeSet, HashMap};

use super::scopes::Scopes;
use crate::read::document::xml::{Element, Node};
use crate::read::structure::units::order;
use crate::read::text::is_for_a_page;
use crate::work::PageIndex;

/// The pages of which a file in a further map is a copy.
pub enum Counterpart {
    Pages(Vec<PageIndex>),
    /// The two maps are numbered differently, so it may be any page.
    Untold,
}

/// For each image and page text that only a further physical map places.
pub fn counterparts<'a>(scopes: &Scopes<'a, '_>) -> HashMap<Node<'a>, Counterpart> {
    let mut found = HashMap::new();
    if !scopes.is_book() {
        return found;
    }
    let pages_by_order = pages_by_order(scopes);
    let page_orders: BTreeSet<_> = pages_by_order.keys().copied().map(Some).collect();
    let further_maps = scopes
        .mets
        .maps
        .iter()
        .filter(|map| map.keyword("TYPE") == "physical" && Some(**map) != scopes.paging.map);
    for sequence in further_maps.flat_map(|map| map.find_all("div")) {
        let orders: BTreeSet<_> = sequence.all("div").map(order).collect();
        let is_numbered_alike = orders == page_orders;
        for div in sequence.all("div") {
            let pages = match order(div) {
                Some(order) if is_numbered_alike => pages_by_order.get(&order),
                _ => None,
            };
            let copies = scopes
                .files_of(div)
                .filter(|file| is_copy_on_no_page(scopes, *file));
            for file in copies {
                let counterpart = match pages {
                    Some(pages) => Counterpart::Pages(pages.clone()),
                    None => Counterpart::Untold,
                };
                found.insert(file, counterpart);
            }
        }
    }
    found
}

fn pages_by_order(scopes: &Scopes) -> HashMap<i64, Vec<PageIndex>> {
    let mut pages: HashMap<_, Vec<_>> = HashMap::new();
    for (page, divs) in scopes.paging.divs.iter_enumerated() {
        if let Some(order) = divs.first().copied().and_then(order) {
            pages.entry(order).or_default().push(page);
        }
    }
    pages
}

fn is_copy_on_no_page<'a>(scopes: &Scopes<'a, '_>, file: Node<'a>) -> bool {
    if !scopes.pages_with(file).is_empty() {
        return false;
    }
    match scopes.listed.index_of(file) {
        Some(index) => {
            let listed = &scopes.listed.files[index];
            listed.is_image_of_any_format() || is_for_a_page(listed)
        }
        None => scopes.listed.lacks_image(file),
    }
}
