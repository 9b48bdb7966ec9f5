//! Who owns a work and on what terms it may be reused: licence, rights holders, dv:rights and dv:links.

use super::flat;
use crate::base::finding::{self, Finding};
use crate::base::links;
use crate::read::document::mets::{Mets, is_superseded, wrapped};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{Institution, Licence, TypedValue, Work};

/// `own` are the dmdSecs and rightsMDs of the work itself: the licence of a plate or a related item is not the book's.
pub fn read<'a>(work: &mut Work, mets: &Mets<'a>, own: &[Node<'a>], findings: &mut Vec<Finding>) {
    let current = || {
        mets.administrative
            .iter()
            .copied()
            .filter(|section| !is_superseded(*section))
    };
    let mut unknown = None;
    for node in own
        .iter()
        .copied()
        .flat_map(xml::public_nodes)
        .filter(Node::is_element)
    {
        if node.ancestors().any(|above| above.name() == "relatedItem") {
            continue;
        }
        let kind = node.keyword("type");
        let text = || node.words();
        let recognised = || {
            node.href()
                .or_else(|| node.attr("target"))
                .and_then(Licence::recognise)
                .or_else(|| Licence::recognise(&text()))
        };
        let licence = match node.name() {
            "rights.holder" => {
                work.rights_holders.extend(node.values("name"));
                None
            }
            "accessCondition" if kind.contains("reproduction") || kind.starts_with("licen") => {
                recognised().or_else(|| {
                    // In the DLA's profiles this element holds the names of people.
                    match mets.is_dla {
                        true => work.rights_holders.extend(node.value()),
                        false => {
                            unknown = unknown.or(Some(node).filter(|node| node.value().is_some()))
                        }
                    }
                    None
                })
            }
            "accessCondition" if !kind.contains("access") => recognised(),
            "license" if node.namespace().contains("dfg-viewer.de") => {
                Licence::from_viewer_code(&text())
            }
            "licenseDocumentationIdentifierValue" | "licenseIdentifierValue" => recognised(),
            _ if matches!(flat::term(node).as_deref(), Some("rights" | "license")) => recognised(),
            _ => None,
        };
        work.licence = work.licence.take().or(licence);
    }
    work.rights_holders.dedup();
    if work.licence.is_none()
        && let Some(node) = unknown
    {
        findings.push(mets.document.finding(
            finding::LICENCE_UNKNOWN,
            node,
            format!(
                "{:?} is not a known licence, so rights.default applies",
                node.words()
            ),
        ));
    }

    let viewer = |name: &str| {
        current()
            .flat_map(wrapped)
            .find(|top| top.name() == name && top.namespace().contains("dfg-viewer.de"))
    };
    if let Some(rights) = viewer("rights") {
        let institution = |[name, logo, site]: [&'static str; 3]| Institution {
            name: rights.value_of(name),
            logo: rights
                .value_of(logo)
                .and_then(|url| links::public_url(&url)),
            site_url: rights
                .value_of(site)
                .and_then(|url| links::public_url(&url)),
            contact: None,
        };
        work.owner = institution(["owner", "ownerLogo", "ownerSiteURL"]);
        work.owner.contact = rights
            .value_of("ownerContact")
            .and_then(|contact| links::contact_url(&contact));
        work.owner
            .contact
            .take_if(|url| url.starts_with("http") && !links::has_dotted_host(url));
        work.aggregator = institution(["aggregator", "aggregatorLogo", "aggregatorSiteURL"]);
        work.sponsor = institution(["sponsor", "sponsorLogo", "sponsorSiteURL"]);
    }
    let mut bodies = mets
        .header
        .into_iter()
        .flat_map(|header| header.all("agent"))
        .filter(|agent| agent.keyword("TYPE") == "organization");
    work.owner.name = work
        .owner
        .name
        .take()
        .or_else(|| bodies.find_map(|agent| agent.value_of("name")));
    for link in viewer("links").into_iter().flat_map(Element::elements) {
        let label = match link.name() {
            "reference" => link.label("linktext").unwrap_or_else(|| "Katalog".into()),
            "presentation" => "Digitale Sammlung".into(),
            _ => continue,
        };
        work.references
            .extend(links::public_url(&link.words()).map(|url| TypedValue::new(Some(&label), url)));
    }
}
