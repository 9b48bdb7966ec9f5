//! Who owns a work and on what terms it may be reused: licence, rights holders, dv:rights and dv:links.

use super::flat;
use crate::base::finding::{self, Finding};
use crate::base::links;
use crate::read::document::mets::{Mets, wrapped};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{Institution, Licence, TypedValue, Work};

/// `own` are the metadata sections of the work itself, and `of_parts` the administrative ones of its parts. The licence
/// of a plate or a related item is not the book's.
pub fn read<'a>(
    work: &mut Work,
    mets: &Mets<'a>,
    own: &[Node<'a>],
    of_parts: &[Node<'a>],
    findings: &mut Vec<Finding>,
) {
    read_licence_and_holders(work, mets, own, findings);
    borrow_from_parts(work, mets, of_parts);
    if let Some(rights) = viewer_section(own, "rights") {
        read_institutions(work, rights);
    } else if let Some(rights) = viewer_section(of_parts, "rights") {
        read_institutions(work, rights);
        work.borrowed.institutions = true;
    }
    if work.owner.name.is_none() {
        let agents = mets
            .header
            .into_iter()
            .flat_map(|header| header.all("agent"));
        work.owner.name = agents
            .filter(|agent| agent.keyword("TYPE") == "organization")
            .find_map(|agent| agent.value_of("name"));
    }
    let links = viewer_section(own, "links").or_else(|| viewer_section(of_parts, "links"));
    for link in links.into_iter().flat_map(Element::elements) {
        let label = match link.name() {
            "reference" => link.label("linktext").unwrap_or_else(|| "Katalog".into()),
            "presentation" => "Digitale Sammlung".into(),
            _ => continue,
        };
        if let Some(url) = links::public_url(&link.words()) {
            work.references.push(TypedValue::new(Some(&label), url));
        }
    }
}

/// The DLA's profiles may state the work's licence and rights holders in the rightsMDs of its representations.
fn borrow_from_parts<'a>(work: &mut Work, mets: &Mets<'a>, of_parts: &[Node<'a>]) {
    if !mets.is_dla {
        return;
    }
    let mut parts = Work::default();
    read_licence_and_holders(&mut parts, mets, of_parts, &mut Vec::new());
    if work.licence.is_none() {
        work.licence.clone_from(&parts.licence);
        work.borrowed.licence = parts.licence;
    }
    for holder in parts.rights_holders {
        if !work.rights_holders.contains(&holder) {
            work.rights_holders.push(holder.clone());
            work.borrowed.rights_holders.push(holder);
        }
    }
}

fn read_licence_and_holders<'a>(
    work: &mut Work,
    mets: &Mets<'a>,
    own: &[Node<'a>],
    findings: &mut Vec<Finding>,
) {
    let mut first_unknown = None;
    let elements = own
        .iter()
        .copied()
        .flat_map(xml::public_nodes)
        .filter(Node::is_element);
    for node in elements {
        if node.ancestors().any(|above| above.name() == "relatedItem") {
            continue;
        }
        if let Some(licence) = licence_in(node) {
            work.licence.get_or_insert(licence);
        } else if node.name() == "rights.holder" {
            work.rights_holders.extend(node.values("name"));
        } else if is_condition_of_use(node) && mets.is_dla {
            // In the DLA's profiles this element holds the names of people.
            work.rights_holders.extend(node.value());
        } else if is_condition_of_use(node) && node.value().is_some() {
            first_unknown.get_or_insert(node);
        }
    }
    work.rights_holders.dedup();
    if work.licence.is_none()
        && let Some(node) = first_unknown
    {
        let cause = format!(
            "{:?} is not a known licence, so rights.default applies",
            node.words()
        );
        findings.push(mets.document.finding(finding::LICENCE_UNKNOWN, node, cause));
    }
}

fn is_condition_of_use(node: Node) -> bool {
    if node.name() != "accessCondition" {
        return false;
    }
    let kind = node.keyword("type");
    kind.contains("reproduction") || kind.starts_with("licen")
}

fn licence_in(node: Node) -> Option<Licence> {
    let may_name_one = match node.name() {
        "rights.holder" => false,
        "license" if node.namespace().contains("dfg-viewer.de") => {
            return Licence::from_viewer_code(&node.words());
        }
        "accessCondition" if is_condition_of_use(node) => true,
        "accessCondition" if !node.keyword("type").contains("access") => true,
        "licenseDocumentationIdentifierValue" | "licenseIdentifierValue" => true,
        _ => matches!(flat::term(node).as_deref(), Some("rights" | "license")),
    };
    if !may_name_one {
        return None;
    }
    let link = node.href().or_else(|| node.attr("target"));
    link.and_then(Licence::recognise)
        .or_else(|| Licence::recognise(&node.words()))
}

fn is_of_viewer(element: &Node) -> bool {
    element.namespace().contains("dfg-viewer.de")
}

/// Whether a metadata section holds `dv:rights` or `dv:links`.
pub fn is_for_viewer(section: Node) -> bool {
    wrapped(section).any(|top| is_of_viewer(&top))
}

/// The first `dv:rights` or `dv:links` in these sections.
fn viewer_section<'a>(sections: &[Node<'a>], name: &str) -> Option<Node<'a>> {
    sections
        .iter()
        .flat_map(|section| wrapped(*section))
        .find(|top| top.name() == name && is_of_viewer(top))
}

fn read_institutions(work: &mut Work, rights: Node) {
    let url = |element| links::public_url(&rights.value_of(element)?);
    let institution = |name, logo, site| Institution {
        name: rights.value_of(name),
        logo: url(logo),
        site_url: url(site),
        contact: None,
    };
    work.owner = institution("owner", "ownerLogo", "ownerSiteURL");
    work.owner.contact = rights
        .value_of("ownerContact")
        .and_then(|contact| links::contact_url(&contact))
        .filter(|url| !url.starts_with("http") || links::has_dotted_host(url));
    work.aggregator = institution("aggregator", "aggregatorLogo", "aggregatorSiteURL");
    work.sponsor = institution("sponsor", "sponsorLogo", "sponsorSiteURL");
}
