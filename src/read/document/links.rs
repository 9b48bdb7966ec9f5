//! The links of the `structLink`, which say what pages a section has.

use std::collections::HashMap;

use super::mets::Mets;
use super::xml::{Element, Node};

/// A link from one div to another, with their IDs. An end that names no div is as the METS writes it.
pub struct SmLink<'a> {
    pub node: Node<'a>,
    pub from: &'a str,
    pub to: &'a str,
}

/// The arcs of an `smLinkGrp`.
fn arcs_in(group: Node) -> Vec<SmLink> {
    let mut labelled: HashMap<&str, Vec<&str>> = HashMap::new();
    let mut located = Vec::new();
    for locator in group.all("smLocatorLink") {
        let id = locator.href().unwrap_or_default();
        let label = locator.attr("label").unwrap_or_default();
        labelled.entry(label).or_default().push(id);
        located.push(id);
    }
    let ids_with = |label| labelled.get(label).cloned().unwrap_or_else(|| vec![label]);
    let mut arcs = Vec::new();
    for node in group.all("smArcLink") {
        let targets = ids_with(node.attr("to").unwrap_or_default());
        // In XLink, an arc that names no start leads from every locator.
        let starts = match node.attr("from") {
            Some(label) => ids_with(label),
            None => located.clone(),
        };
        for from in starts {
            arcs.extend(targets.iter().map(|&to| SmLink { node, from, to }));
        }
    }
    arcs
}

/// It is not the div's `LABEL`, which is a heading.
fn xlink_label(div: Node<'_>) -> Option<&str> {
    let mut attributes = div.attributes();
    let label = attributes.find(|found| found.name() == "label" && found.namespace().is_some());
    Some(label?.value().trim())
}

impl<'a> Mets<'a> {
    /// Each `smLink`, and each arc of an `smLinkGrp`.
    pub fn links(&self) -> Vec<SmLink<'a>> {
        let mut links = Vec::new();
        for node in self.root.all("structLink").flat_map(Element::elements) {
            if node.name() == "smLink" {
                let from = node.attr("from").unwrap_or_default();
                let to = node.attr("to").unwrap_or_default();
                links.push(SmLink { node, from, to });
            } else {
                links.append(&mut arcs_in(node));
            }
        }
        if links.is_empty() {
            return links;
        }
        let ids = self.ids_by_name();
        let id_of = |name: &'a str| {
            let bare = name.trim_start_matches('#');
            ids.get(name)
                .or_else(|| ids.get(bare))
                .map_or(bare, |id| *id)
        };
        for link in &mut links {
            link.from = id_of(link.from);
            link.to = id_of(link.to);
        }
        links
    }

    /// Most producers name a div by its ID, and the schema means its `xlink:label`. An ID goes first.
    fn ids_by_name(&self) -> HashMap<&'a str, &'a str> {
        let mut ids = HashMap::new();
        for &div in &self.divs {
            let Some(id) = div.attr("ID") else { continue };
            ids.insert(id, id);
            if let Some(label) = xlink_label(div) {
                ids.entry(label).or_insert(id);
            }
        }
        ids
    }
}
