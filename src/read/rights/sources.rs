//! Finds the statements in one piece of metadata, in whatever format it is.

use super::languages::{self, namespace_of};
use crate::base::text;
use crate::read::description::{flat, marc};
use crate::read::document::xml::{Document, Element, Node};
use crate::work::{Licence, Says};

/// A statement whose subject is not yet known.
pub struct RawStatement {
    pub says: Says,
    pub file: String,
    pub line: u32,
    /// Set if it is about something that the described thing belongs to or contains.
    pub relative: Option<Relative>,
    /// The objects that a PREMIS statement links to. `None` in any other format.
    pub objects: Option<Vec<String>>,
}

/// Another resource that a description speaks of, such as a related item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Relative {
    pub name: &'static str,
    /// It is a host or a constituent.
    pub is_related_item: bool,
    /// Where it begins in its document, which tells two apart.
    position: usize,
}

const HOST: &str = "its host";
/// Nobody knows all that such a format may mean, so it can close a work but not open it.
const LOCAL_FORMAT: &str = "its description in a local format";

impl Relative {
    /// Whether it lies within the work, as a constituent does.
    pub fn is_part(self) -> bool {
        self.name != HOST && self.name != LOCAL_FORMAT && self != Self::GARBLED
    }

    /// Nothing tells what a fragment of a garbled file is about.
    pub const GARBLED: Self = Self {
        name: "a garbled file",
        is_related_item: false,
        position: 0,
    };
}

/// Collects the access statements in one document.
pub struct Scanner<'a> {
    document: &'a Document<'a>,
    pub found: Vec<RawStatement>,
}

/// Whether an element at the top of a rightsMD is in a format that is read.
fn is_read(node: Node) -> bool {
    const NAMES: &[&str] = &[
        "mods",
        "accessCondition",
        "rightsStatement",
        "accessrestrict",
    ];
    const NAMESPACES: &[&str] = &[
        "loc.gov/mods",
        "premis",
        "dfg-viewer.de",
        "dla-marbach.de",
        "purl.org/dc/",
        "oai_dc",
        "datacite.org",
    ];
    NAMES.contains(&node.name())
        || NAMESPACES
            .iter()
            .any(|part| node.namespace().contains(part))
        || is_rights_language(node)
}

fn is_copyright_md(node: Node) -> bool {
    node.namespace().contains("copyrightMD")
        || (node.name() == "copyright" && node.attr("copyright.status").is_some())
}

fn is_librml(node: Node) -> bool {
    node.name().eq_ignore_ascii_case("libRML") || node.namespace().contains("librml.org")
}

fn is_unread_language(node: Node) -> bool {
    node.name() == "accessControl"
        || (node.name() == "Policy" && node.namespace().contains("xacml"))
}

fn is_rights_language(node: Node) -> bool {
    node.name() == "RightsDeclarationMD"
        || is_librml(node)
        || is_copyright_md(node)
        || is_unread_language(node)
}

fn is_access_term(uri: &str) -> bool {
    let uri = uri.to_ascii_lowercase();
    uri.contains("coar/access_right")
        || (uri.contains("eu-repo/semantics/") && uri.ends_with("access"))
}

/// The date in `info:eu-repo/date/embargoEnd/2030-12-31`.
fn embargo_end(text: &str) -> Option<String> {
    const PREFIX: &str = "info:eu-repo/date/embargoEnd/";
    let (start, date) = text.trim_start().split_at_checked(PREFIX.len())?;
    start.eq_ignore_ascii_case(PREFIX).then(|| text::tidy(date))
}

fn wording(text: String) -> Says {
    match embargo_end(&text) {
        Some(date) => Says::Embargo(date),
        None if Says::is_label(&text) => Says::Label(text),
        None => Says::Wording(text),
    }
}

/// A rule that is given in words, by a code, or both.
fn coded(text: Option<String>, code: Option<String>) -> Says {
    match (text.map(wording), code.map(wording)) {
        (Some(Says::Wording(text)), Some(Says::Wording(code) | Says::Label(code))) => {
            Says::Coded { text, code }
        }
        (Some(Says::Label(text)), Some(Says::Wording(code))) => Says::Coded { text, code },
        (text, code) => code.or(text).unwrap_or(Says::Wording(String::new())),
    }
}

/// Text in a place for rights of use, where COAR's and OpenAIRE's terms are at home too.
fn prose(text: String, link: Option<&str>) -> Option<Says> {
    if (is_access_term(&text) && !text.contains(' ')) || embargo_end(&text).is_some() {
        return Some(wording(text));
    }
    (!text.is_empty() && !Licence::is_all_of(&text, link)).then_some(Says::Prose(text))
}

/// Text in a place for terms of use, which opens nothing and may read like a restriction.
fn terms_of_use(node: Node) -> Option<Says> {
    let text = node.value()?;
    if Licence::is_all_of(&text, None) {
        None
    } else {
        Some(Says::Prose(text))
    }
}

/// The URI that an element has in place of text, or beside it.
fn uri_of<'a>(node: Node<'a>) -> Option<&'a str> {
    ["href", "resource", "valueURI", "rightsURI"]
        .into_iter()
        .find_map(|name| node.attr(name))
}

fn access_condition(node: Node) -> Vec<Says> {
    let kind = node.keyword("type");
    let link = uri_of(node);
    let is_typed = |words: &[&str]| words.iter().any(|word| kind.contains(word));
    let holds_language = node.elements().any(is_rights_language);
    let own_text = || {
        node.children()
            .filter(Node::is_text)
            .filter_map(|text| text.text())
            .collect::<String>()
    };
    let text = if holds_language {
        text::tidy(&own_text())
    } else {
        node.words()
    };
    let is_about_use =
        is_typed(&["reproduction", "restrictiononuse", "userestrict"]) && !is_typed(&["access"]);
    let is_about_access = is_typed(&[
        "access",
        "restrict",
        "status",
        "zugang",
        "zugriff",
        "sperrvermerk",
    ]) && !is_about_use;
    let said = if is_typed(&["copyrightstatus", "publicationstatus"])
        || (holds_language && text.is_empty())
    {
        None
    } else if is_typed(&["movingwall", "embargo", "sperrfrist", "schutzfrist"]) {
        Some(Says::Embargo(embargo_end(&text).unwrap_or(text)))
    } else if is_about_access || (kind.is_empty() && !Licence::is_all_of(&text, link)) {
        Some(wording(if text.is_empty() {
            link.unwrap_or_default().into()
        } else {
            text
        }))
    } else {
        prose(text, link)
    };
    let linked = link.filter(|uri| is_access_term(uri) || embargo_end(uri).is_some());
    said.into_iter()
        .chain(linked.map(|uri| wording(uri.into())))
        .collect()
}

/// MyCoRe files a work's access under a classification, as in `valueURI=".../accesscondition#openaccess"`.
fn mycore(classification: Node) -> Option<Says> {
    let names_it = |name| classification.keyword(name).contains("accesscondition");
    ["displayLabel", "authority", "authorityURI", "valueURI"]
        .into_iter()
        .any(names_it)
        .then(|| {
            let fragment = classification
                .attr("valueURI")
                .and_then(|uri| uri.rsplit_once('#'))
                .map(|(_, fragment)| fragment);
            coded(classification.value(), fragment.map(str::to_owned))
        })
}

/// EAD's `accessrestrict`, without its heading.
fn ead(restriction: Node) -> Says {
    let parts = restriction
        .children()
        .filter(|part| !["head", "legalstatus"].contains(&part.name()) && !part.is_comment());
    wording(text::tidy(
        &parts.map(Element::words).collect::<Vec<_>>().join(" "),
    ))
}

/// MARC 506: `$a` has the words, `$f` a standard term, `$u` a URI and `$g` the date from which it is available.
fn marc_506(field: Node) -> Vec<Says> {
    let values = |code| {
        field
            .all("subfield")
            .filter(move |part| part.attr("code") == Some(code))
            .filter_map(Element::value)
    };
    let code = values("u")
        .chain(values("0"))
        .find(|uri| is_access_term(uri))
        .or_else(|| values("f").next());
    let mut said: Vec<_> = values("a")
        .map(|text| coded(Some(text), code.clone()))
        .collect();
    if said.is_empty() && (code.is_some() || values("g").next().is_none()) {
        said.push(coded(None, code));
    }
    said.extend(values("g").map(Says::Embargo));
    said
}

/// DataCite's `rights`. Its URI names a licence or an access right.
fn datacite(rights: Node) -> Option<Says> {
    let is_licence = |uri: &str| {
        Licence::recognise(uri).is_some()
            || ["licen", "spdx.org", "govdata.de/dl-de"]
                .iter()
                .any(|word| uri.to_lowercase().contains(word))
    };
    match rights.attr("rightsURI") {
        Some(uri) if !is_licence(uri) => Some(coded(rights.value(), Some(uri.into()))),
        link => prose(rights.words(), link),
    }
}

/// Dublin Core, and the formats that `flat` reads as such.
fn dublin_core(node: Node) -> Vec<Says> {
    let link = uri_of(node);
    let value = || {
        node.value()
            .or_else(|| link.map(str::to_owned))
            .unwrap_or_default()
    };
    let linked = || {
        link.filter(|uri| is_access_term(uri))
            .map(|uri| wording(uri.into()))
    };
    let said = match flat::term(node).as_deref() {
        Some("accessrights") => Some(wording(value())),
        Some("rights") => prose(value(), link),
        Some("embargo") => Some(Says::Embargo(embargo_end(&value()).unwrap_or_else(value))),
        Some("available") if !is_date_of_deposit(node) => node
            .value()
            .map(|date| embargo_end(&date).map_or(Says::Available(date), Says::Embargo)),
        _ => {
            return node
                .text()
                .and_then(embargo_end)
                .map(Says::Embargo)
                .into_iter()
                .collect();
        }
    };
    said.into_iter().chain(linked()).collect()
}

/// DSpace fills `date.available` for every item, with the time of its accession unless there is an embargo.
fn is_date_of_deposit(available: Node) -> bool {
    let day = |node: Node| node.words().chars().take(10).collect::<String>();
    let mut fields = available.parent().into_iter().flat_map(Element::elements);
    fields.any(|field| field.keyword("qualifier") == "accessioned" && day(field) == day(available))
}

fn statements_of(node: Node) -> Vec<Says> {
    match node.name() {
        name if name.eq_ignore_ascii_case("accessCondition") => access_condition(node),
        "classification" => mycore(node).into_iter().collect(),
        "accessrestrict" if node.child("accessrestrict").is_none() => vec![ead(node)],
        "datafield" if marc::tag_of(node) == Some("506") => marc_506(node),
        "datafield" if marc::tag_of(node) == Some("540") => {
            let terms = node
                .all("subfield")
                .filter(|part| part.attr("code") == Some("a"));
            terms.filter_map(terms_of_use).collect()
        }
        "rights" if node.attr("rightsURI").is_some() || node.namespace().contains("datacite") => {
            datacite(node).into_iter().collect()
        }
        "date" if node.keyword("dateType") == "available" => {
            node.value().map(Says::Available).into_iter().collect()
        }
        "availability" if node.keyword("status") == "restricted" => {
            vec![Says::Wording("restricted".into())]
        }
        "availability" => terms_of_use(node).into_iter().collect(),
        _ => dublin_core(node),
    }
}

/// What a statement within this element is about, if that is a relative of the described thing.
fn relative_name(node: Node) -> Option<&'static str> {
    let is_component = |name: &str| {
        name.strip_prefix('c')
            .is_some_and(|level| level.bytes().all(|byte| byte.is_ascii_digit()))
    };
    match node.name() {
        "relatedItem" if node.keyword("type") == "host" => Some(HOST),
        "relatedItem" => Some("a constituent"),
        "datafield"
            if node
                .all("subfield")
                .any(|part| part.attr("code") == Some("3")) =>
        {
            Some("some of its material")
        }
        _ if flat::is_in_local_format(node) => Some(LOCAL_FORMAT),
        name if is_component(name) => Some("a component in its finding aid"),
        _ => None,
    }
}

fn linked_objects(granted: Node) -> Vec<String> {
    let links = granted.parent().into_iter().flat_map(Element::elements);
    let value = |link: Node| match link.name() {
        "linkingObjectIdentifier" => link.value_of("linkingObjectIdentifierValue"),
        "linkingObject" => link.value(),
        _ => None,
    };
    links.filter_map(value).collect()
}

impl<'a> Scanner<'a> {
    pub fn new(document: &'a Document<'a>) -> Self {
        Self {
            document,
            found: Vec::new(),
        }
    }

    pub fn add(&mut self, node: Node, says: Says) {
        self.add_all(node, vec![says], None, None);
    }

    fn add_all(
        &mut self,
        node: Node,
        said: Vec<Says>,
        relative: Option<Relative>,
        objects: Option<Vec<String>>,
    ) {
        for says in said {
            let file = self.document.file().into();
            let line = self.document.line(node);
            self.found.push(RawStatement {
                says,
                file,
                line,
                relative,
                objects: objects.clone(),
            });
        }
    }

    /// For the top of a rightsMD's content, where any format that is not read may hold a restriction.
    pub fn add_if_foreign(&mut self, node: Node) {
        self.add_foreign_within(node, None);
    }

    fn add_foreign_within(&mut self, node: Node, relative: Option<Relative>) {
        // Rosetta writes an empty element where there are no rights.
        let is_empty = node.elements().next().is_none()
            && node.attributes().len() == 0
            && node.value().is_none();
        if !is_read(node) && !is_empty {
            self.add_all(
                node,
                vec![Says::Foreign(namespace_of(node))],
                relative,
                None,
            );
        }
    }

    pub fn scan(&mut self, top: Node) {
        self.walk(top, None);
    }

    /// Goes through private elements too, since a statement binds whether or not it may be shown.
    fn walk(&mut self, node: Node, relative: Option<Relative>) {
        if node.name() == "relatedItem"
            && !["host", "constituent"].contains(&node.keyword("type").as_str())
        {
            return;
        }
        let is_related_item = node.name() == "relatedItem";
        let position = node.range().start;
        let relative = relative_name(node)
            .map(|name| Relative {
                name,
                is_related_item,
                position,
            })
            .or(relative);
        let children = node.children().filter(Node::is_element);
        match node.name() {
            "RightsDeclarationMD" => {
                return self.add_all(node, languages::mets_rights(node), relative, None);
            }
            _ if is_librml(node) => {
                return self.add_all(node, languages::librml(node), relative, None);
            }
            _ if is_copyright_md(node) => {}
            _ if is_unread_language(node) => self.add_all(
                node,
                vec![Says::Foreign(namespace_of(node))],
                relative,
                None,
            ),
            "rightsGranted" | "permissionGranted" => {
                self.add_all(
                    node,
                    languages::premis(node),
                    relative,
                    Some(linked_objects(node)),
                );
            }
            "rightsExtension" => {
                for child in children.clone() {
                    self.add_foreign_within(child, relative);
                }
            }
            _ => self.add_all(node, statements_of(node), relative, None),
        }
        for child in children {
            self.walk(child, relative);
        }
    }
}
