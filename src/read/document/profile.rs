//! The mandatory elements and vocabularies of the DLA's application profiles 2.2 and 3.

use super::mets::Mets;
use super::xml::{self, Element};
use crate::base::finding::{self, Finding};

/// An element, and the children and `@attributes` that it must have. `a|b` allows either.
const MANDATORY: &[(&str, &[&str])] = &[
    (
        "mets",
        &["metsHdr", "dmdSec", "amdSec", "fileSec", "structMap"],
    ),
    ("metsHdr", &["@CREATEDATE", "agent", "metsDocumentID"]),
    ("agent", &["@ROLE", "@TYPE", "name"]),
    ("amdSec", &["techMD", "rightsMD"]),
    (
        "dmdSec/mods",
        &[
            "titleInfo",
            "name",
            "originInfo",
            "physicalDescription",
            "abstract",
            "typeOfResource",
            "genre",
            "language",
        ],
    ),
    ("titleInfo", &["title"]),
    ("dmdSec/name", &["@type", "namePart", "role"]),
    ("role", &["roleTerm"]),
    ("originInfo", &["dateCreated"]),
    ("physicalDescription", &["form", "digitalOrigin"]),
    ("language", &["languageTerm"]),
    ("rightsMD/mods", &["accessCondition"]),
    (
        "object",
        &["objectIdentifier", "environment", "relationship"],
    ),
    (
        "objectIdentifier",
        &["objectIdentifierType", "objectIdentifierValue"],
    ),
    (
        "objectCharacteristics",
        &["compositionLevel", "fixity", "size", "format"],
    ),
    ("fixity", &["messageDigestAlgorithm", "messageDigest"]),
    (
        "environment",
        &[
            "environmentCharacteristic|environmentCharacteristics",
            "environmentPurpose",
            "software",
            "hardware",
        ],
    ),
    ("software", &["swName", "swVersion", "swType"]),
    ("hardware", &["hwName", "hwType"]),
    ("fileGrp", &["@USE", "file"]),
    ("fileSec/file", &["@ID", "@CREATED", "FLocat"]),
    ("FLocat", &["@href"]),
    ("structMap", &["div"]),
    ("fptr", &["@FILEID"]),
];

const REPRESENTATIONS: &[&str] = &["crawl", "screencast", "screenshot", "source code"];

/// The values that an attribute may have. With no attribute, they are those of the text.
struct Vocabulary {
    element: &'static str,
    attribute: &'static str,
    allowed: &'static [&'static str],
}

const fn vocabulary(
    element: &'static str,
    attribute: &'static str,
    allowed: &'static [&'static str],
) -> Vocabulary {
    Vocabulary {
        element,
        attribute,
        allowed,
    }
}

const VOCABULARIES: &[Vocabulary] = &[
    vocabulary("agent", "ROLE", &["CREATOR"]),
    vocabulary("agent", "TYPE", &["ORGANIZATION"]),
    vocabulary("name", "type", &["personal", "corporate", "conference"]),
    vocabulary("dateCreated", "encoding", &["iso8601"]),
    vocabulary("dateCreated", "point", &["start", "end"]),
    vocabulary("url", "displayLabel", &["liveweb", "archived"]),
    vocabulary("form", "authority", &["marcform"]),
    vocabulary(
        "abstract",
        "type",
        &["descriptionByAuthor", "reflectiveDescription"],
    ),
    vocabulary(
        "typeOfResource",
        "",
        &[
            "text",
            "sound recording",
            "still image",
            "moving image",
            "software, multimedia",
            "mixed material",
        ],
    ),
    vocabulary("genre", "authority", &["marcgt"]),
    vocabulary("languageTerm", "authority", &["iso639-2b"]),
    vocabulary(
        "accessCondition",
        "type",
        &["restriction on access", "use and reproduction"],
    ),
    vocabulary("objectIdentifierType", "", &["UUID"]),
    vocabulary(
        "messageDigestAlgorithm",
        "",
        &["SHA-256", "MD5 (deprecated)"],
    ),
    vocabulary(
        "formatRegistryName",
        "",
        &["PRONOM", "FDD", "UDFR", "Media types"],
    ),
    vocabulary("environmentCharacteristic", "", &["known to work"]),
    vocabulary("environmentPurpose", "", &["render", "extract"]),
    vocabulary(
        "swType",
        "",
        &[
            "renderer",
            "ancillary",
            "operating system",
            "driver",
            "server",
        ],
    ),
    vocabulary(
        "hwType",
        "",
        &[
            "processor",
            "memory",
            "input/output device",
            "storage device",
            "other",
        ],
    ),
    vocabulary("fileGrp", "USE", REPRESENTATIONS),
    vocabulary("div", "TYPE", REPRESENTATIONS),
];

pub fn check(mets: &Mets) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    let mut seen = std::collections::HashSet::new();
    for node in mets.root.descendants().filter(|node| node.is_element()) {
        let name = node.name();
        let applies = |path: &str| match path.split_once('/') {
            Some((above, element)) => {
                element == name && node.ancestors().any(|ancestor| ancestor.name() == above)
            }
            None => path == name,
        };
        let has = |part: &str| match part.strip_prefix('@') {
            Some(attribute) => node.attr(attribute).is_some(),
            None => node.elements().any(|child| {
                child.name() == part
                    && child
                        .descendants()
                        .any(|inner| inner.attributes().len() > 0 || inner.value().is_some())
            }),
        };
        let required = MANDATORY
            .iter()
            .filter(|(path, _)| applies(path))
            .flat_map(|(_, parts)| parts.iter());
        let missing = required
            .filter(|part| !part.split('|').any(has))
            .map(|part| (finding::PROFILE_MISSING, format!("<{name}> has no {part}")));
        let unknown = VOCABULARIES
            .iter()
            .filter(|row| row.element == name)
            .filter_map(
                |Vocabulary {
                     attribute, allowed, ..
                 }| {
                    let value = if attribute.is_empty() {
                        node.value()
                    } else {
                        node.label(attribute)
                    }?;
                    let is_allowed = allowed
                        .iter()
                        .any(|known| xml::keyword(known) == xml::keyword(&value));
                    let place = if attribute.is_empty() {
                        format!("<{name}>")
                    } else {
                        format!("{attribute} of <{name}>")
                    };
                    (!is_allowed).then(|| {
                        (
                            finding::PROFILE_VALUE,
                            format!("{place} is {value:?}, not one of: {}", allowed.join("; ")),
                        )
                    })
                },
            );
        for (kind, cause) in missing.chain(unknown) {
            if seen.insert(cause.clone()) {
                findings.push(mets.document.finding(kind, node, cause));
            }
        }
    }
    findings
}
