//! The mandatory elements and vocabularies of the DLA's application profiles 2.2 and 3.

use super::mets::Mets;
use super::xml::{self, Element};
use crate::finding::{self, Finding};

/// An element, and the children and `@attributes` that it must have. `a|b` allows either.
const MANDATORY: &[(&str, &str)] = &[
    ("mets", "metsHdr dmdSec amdSec fileSec structMap"),
    ("metsHdr", "@CREATEDATE agent metsDocumentID"),
    ("agent", "@ROLE @TYPE name"),
    ("amdSec", "techMD rightsMD"),
    ("dmdSec/mods", "titleInfo name originInfo physicalDescription abstract typeOfResource genre language"),
    ("titleInfo", "title"),
    ("dmdSec/name", "@type namePart role"),
    ("role", "roleTerm"),
    ("originInfo", "dateCreated"),
    ("physicalDescription", "form digitalOrigin"),
    ("language", "languageTerm"),
    ("rightsMD/mods", "accessCondition"),
    ("object", "objectIdentifier environment relationship"),
    ("objectIdentifier", "objectIdentifierType objectIdentifierValue"),
    ("objectCharacteristics", "compositionLevel fixity size format"),
    ("fixity", "messageDigestAlgorithm messageDigest"),
    ("environment", "environmentCharacteristic|environmentCharacteristics environmentPurpose software hardware"),
    ("software", "swName swVersion swType"),
    ("hardware", "hwName hwType"),
    ("fileGrp", "@USE file"),
    ("fileSec/file", "@ID @CREATED FLocat"),
    ("FLocat", "@href"),
    ("structMap", "div"),
    ("fptr", "@FILEID"),
];

const REPRESENTATIONS: &str = "crawl|screencast|screenshot|source code";

/// An element, its attribute or else its text, and the values allowed.
const VOCABULARIES: &[(&str, &str, &str)] = &[
    ("agent", "ROLE", "CREATOR"),
    ("agent", "TYPE", "ORGANIZATION"),
    ("name", "type", "personal|corporate|conference"),
    ("dateCreated", "encoding", "iso8601"),
    ("dateCreated", "point", "start|end"),
    ("url", "displayLabel", "liveweb|archived"),
    ("form", "authority", "marcform"),
    ("abstract", "type", "descriptionByAuthor|reflectiveDescription"),
    ("typeOfResource", "", "text|sound recording|still image|moving image|software, multimedia|mixed material"),
    ("genre", "authority", "marcgt"),
    ("languageTerm", "authority", "iso639-2b"),
    ("accessCondition", "type", "restriction on access|use and reproduction"),
    ("objectIdentifierType", "", "UUID"),
    ("messageDigestAlgorithm", "", "SHA-256|MD5 (deprecated)"),
    ("formatRegistryName", "", "PRONOM|FDD|UDFR|Media types"),
    ("environmentCharacteristic", "", "known to work"),
    ("environmentPurpose", "", "render|extract"),
    ("swType", "", "renderer|ancillary|operating system|driver|server"),
    ("hwType", "", "processor|memory|input/output device|storage device|other"),
    ("fileGrp", "USE", REPRESENTATIONS),
    ("div", "TYPE", REPRESENTATIONS),
];

pub fn check(mets: &Mets) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for node in mets.root.descendants().filter(|node| node.is_element()) {
        let name = node.name();
        let applies = |path: &str| match path.split_once('/') {
            Some((above, element)) => element == name && node.ancestors().any(|ancestor| ancestor.name() == above),
            None => path == name,
        };
        let has = |part: &str| match part.strip_prefix('@') {
            Some(attribute) => node.attr(attribute).is_some(),
            None => node.elements().any(|child| {
                child.name() == part
                    && child.descendants().any(|inner| inner.attributes().len() > 0 || inner.value().is_some())
            }),
        };
        let required = MANDATORY.iter().filter(|(path, _)| applies(path)).flat_map(|(_, parts)| parts.split(' '));
        let missing = required
            .filter(|part| !part.split('|').any(has))
            .map(|part| (finding::PROFILE_MISSING, format!("<{name}> has no {part}")));
        let unknown = VOCABULARIES.iter().filter(|row| row.0 == name).filter_map(|(_, attribute, allowed)| {
            let value = if attribute.is_empty() { node.value() } else { node.label(attribute) }?;
            let is_allowed = allowed.split('|').any(|known| xml::keyword(known) == xml::keyword(&value));
            let place = if attribute.is_empty() { format!("<{name}>") } else { format!("{attribute} of <{name}>") };
            (!is_allowed).then(|| {
                (finding::PROFILE_VALUE, format!("{place} is {value:?}, not one of: {}", allowed.replace('|', "; ")))
            })
        });
        for (kind, cause) in missing.chain(unknown) {
            if seen.insert(cause.clone()) {
                findings.push(mets.document.finding(kind, node, cause));
            }
        }
    }
    findings
}
