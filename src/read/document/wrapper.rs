//! EPrints exports its records as METS documents within one `mets-objects` element. Each is a package.

use std::collections::HashSet;
use std::sync::Arc;

use quick_xml::escape::escape;

use super::xml::{Document, Element, Node};
use crate::archive::{Candidate, Extract};
use crate::work::id;

pub const ROOT: &str = "mets-objects";

/// A candidate for each METS in a wrapper, named by its OBJID or else by its position.
pub fn extracts(document: &Document, wrapper: &Candidate) -> Option<Vec<Candidate>> {
    let root = document.root();
    if root.name() != ROOT || !wrapper.is_loose() || wrapper.extract.is_some() {
        return None;
    }
    let opening = opening_tag(root);
    let mut taken = HashSet::new();
    let candidate = |(index, mets): (usize, Node)| {
        let stated = mets
            .attr("OBJID")
            .map(id::from_text)
            .filter(|name| taken.insert(name.clone()));
        let name = stated.unwrap_or_else(|| format!("~{}", index + 1));
        let text = format!("{opening}{}</{ROOT}>", document.source_of(mets));
        wrapper.extracted(
            &name,
            Extract {
                line: document.line(mets),
                text: Arc::from(text),
            },
        )
    };
    Some(root.all("mets").enumerate().map(candidate).collect())
}

/// With the prefixes that the documents inside may rely on.
fn opening_tag(root: Node) -> String {
    let declared = root.namespaces().map(|namespace| {
        let prefix = namespace
            .name()
            .map(|name| format!(":{name}"))
            .unwrap_or_default();
        format!(" xmlns{prefix}=\"{}\"", escape(namespace.uri()))
    });
    format!("<{ROOT}{}>", declared.collect::<String>())
}
