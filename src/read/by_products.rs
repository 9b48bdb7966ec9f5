//! METS files that a digitisation leaves beside its works. They are read like any other, since they may hold a rule,
//! and the archivist is told.

use super::document::mets::Mets;
use super::document::xml::Element;
use crate::archive::{Package, paths};
use crate::base::finding::{self, Finding};

/// The file of which this one is the validated copy, as `1_1.xml` is of `1.xml` in an NDNP batch.
fn original_of_copy(mets: &Mets, package: &Package) -> Option<String> {
    let is_validated = mets.header?.keyword("RECORDSTATUS") == "validated";
    let stem = package.loose.as_ref()?.strip_suffix("_1.xml")?;
    let original = format!("{stem}.xml");
    let path = paths::join(paths::parent(&package.path), &original);
    if is_validated && package.source.stamp(&path).is_some() {
        Some(original)
    } else {
        None
    }
}

fn describes_reel(mets: &Mets) -> bool {
    mets.root.keyword("TYPE").ends_with("microfilmreel")
}

pub fn warning(mets: &Mets, package: &Package) -> Option<Finding> {
    let cause = if describes_reel(mets) {
        "it describes a reel of microfilm and its test targets, but becomes a work".into()
    } else {
        let original = original_of_copy(mets, package)?;
        format!("it is the validated copy of {original:?}, but becomes a second work")
    };
    Some(mets.document.finding(finding::BY_PRODUCT, mets.root, cause))
}
