//! Reads a description in whichever dialect it is written.

use super::{flat, goobi, marc, mods, tei, unimarc};
use crate::base::finding::Finding;
use crate::read::document::mets::DescriptionRules;
use crate::read::document::xml::{self, Element, Node};
use crate::work::Description;

fn read_marc(record: Node) -> Description {
    if unimarc::is_unimarc(record) {
        unimarc::read(record)
    } else {
        marc::read(record)
    }
}

/// The description inside an element, and whether it is MODS.
pub fn description_in(
    document: &xml::Document,
    node: Node,
    edition: DescriptionRules,
    findings: &mut Vec<Finding>,
) -> (Description, bool) {
    let fields = goobi::has_fields(node).then(|| goobi::read(node));
    // Goobi's working files are MODS with nothing but an extension.
    if let Some(mods) = node
        .find_all("mods")
        .next()
        .filter(|mods| mods.elements().any(|child| child.name() != "extension"))
    {
        let mut description = mods::read(document, mods, findings);
        description.fill_from(fields.unwrap_or_default());
        return (description, true);
    }
    let mut description = fields
        .or_else(|| node.find_all("teiHeader").next().map(tei::read))
        .or_else(|| marc::record_in(node).map(read_marc))
        .unwrap_or_default();
    description.fill_from(flat::read(node));
    if edition == DescriptionRules::First {
        description.record = flat::record_in_format_1(node);
    }
    (description, false)
}
