//! Collects every statement about access, wherever in the package it stands. `access` says what they mean.

use super::flat;
use super::layout::{Layout, Location};
use super::mets::{Mets, is_superseded, usage, wrapped};
use super::xml::{self, Document, Element, Node, Text};
use crate::archive::paths;
use crate::finding::Finding;
use crate::text::listed;
use crate::work::{Licence, Says, Statement};

struct Collector<'a> {
    layout: &'a Layout<'a>,
    statements: Vec<Statement>,
    nested: bool,
}

pub fn statements(mets: &Mets, layout: &Layout) -> Result<Vec<Statement>, Finding> {
    let mut collector = Collector { layout, statements: Vec::new(), nested: false };
    collector.mets(mets)?;
    collector.nested = true;
    for path in layout.nested_mets()? {
        let bytes = layout.package.read(path)?;
        let text = Text::new(path, &bytes, &mut Vec::new());
        let document = text.parse()?;
        collector.mets(&Mets::new(&document, &mut Vec::new())?)?;
    }
    let mut seen = std::collections::HashSet::new();
    collector.statements.retain(|statement| seen.insert((statement.says.clone(), statement.nested)));
    Ok(collector.statements)
}

fn is_read(node: Node) -> bool {
    const NAMESPACES: [&str; 6] =
        ["loc.gov/mods", "premis", "dfg-viewer.de", "dla-marbach.de", "purl.org/dc/", "oai_dc"];
    listed("mods accessCondition rightsStatement", node.name())
        || NAMESPACES.iter().any(|part| node.namespace().contains(part))
}

/// The top of a statement in a rights language that may also stand outside a rightsMD.
fn is_rights_language(node: Node) -> bool {
    matches!(node.name(), "libRML" | "RightsDeclarationMD" | "accessControl")
        || (node.name() == "Policy" && node.namespace().contains("xacml"))
}

fn is_access_term(uri: &str) -> bool {
    uri.contains("coar/access_right") || (uri.contains("eu-repo/semantics/") && uri.ends_with("Access"))
}

impl Collector<'_> {
    fn add(&mut self, document: &Document, node: Node, says: Says) {
        if !is_superseded(node) {
            self.statements.push(Statement {
                says,
                file: document.file().into(),
                line: document.line(node),
                nested: self.nested,
            });
        }
    }

    fn add_foreign(&mut self, document: &Document, node: Node) {
        // Rosetta writes an empty element where there are no rights.
        if node.elements().next().is_some() || node.attributes().len() > 0 || node.value().is_some() {
            let language = Some(node.namespace())
                .filter(|uri| !uri.is_empty() && !uri.contains("loc.gov/METS"))
                .unwrap_or(node.name());
            self.add(document, node, Says::Foreign(language.into()));
        }
    }

    fn mets(&mut self, mets: &Mets) -> Result<(), Finding> {
        self.scan(mets.document, mets.root);
        for &section in mets.descriptive.iter().chain(&mets.administrative).filter(|section| !is_superseded(**section))
        {
            let is_rights = usage(section) == "rights";
            for part in section.elements() {
                let kind = part.attr("OTHERMDTYPE").or_else(|| part.attr("MDTYPE")).unwrap_or("rightsMD");
                let is_licence = ["licen", "creativecommons"].iter().any(|word| xml::keyword(kind).contains(word));
                let understood = match part.href().filter(|_| part.name() == "mdRef") {
                    Some(href) => self.referenced(mets.document.file(), href, is_rights)?,
                    None => {
                        part.child("binData").is_none() && (wrapped(section).next().is_some() || part.value().is_none())
                    }
                };
                if is_rights && !understood && !is_licence {
                    self.add(mets.document, part, Says::Foreign(kind.into()));
                }
            }
            for top in wrapped(section).filter(|top| is_rights && !is_read(*top) && top.name() != "binData") {
                self.add_foreign(mets.document, top);
            }
        }
        Ok(())
    }

    /// Scans a metadata file that an mdRef names. Returns whether it could be read.
    fn referenced(&mut self, from: &str, href: &str, is_rights: bool) -> Result<bool, Finding> {
        let Location::Local(path) = self.layout.locate_from(from, href)? else { return Ok(false) };
        if paths::extension(&path) != "xml" && !is_rights {
            return Ok(false);
        }
        let bytes = self.layout.package.read(&path)?;
        let text = Text::new(&path, &bytes, &mut Vec::new());
        let document = match text.parse() {
            Ok(document) => document,
            Err(_) if is_rights => return Ok(false),
            // It may hold a restriction, so the package cannot be published without it.
            Err(finding) => return Err(finding),
        };
        self.scan(&document, document.root());
        if is_rights && !is_read(document.root()) {
            self.add_foreign(&document, document.root());
        }
        Ok(true)
    }

    fn scan(&mut self, document: &Document, top: Node) {
        for node in top.descendants().filter(Node::is_element) {
            match node.name() {
                name if name.eq_ignore_ascii_case("accessCondition") => self.condition(document, node),
                "rightsGranted" | "permissionGranted" => self.premis(document, node),
                "rightsExtension" => {
                    node.elements().filter(|child| !is_read(*child)).for_each(|child| self.add_foreign(document, child))
                }
                "availability" if node.keyword("status") == "restricted" => {
                    self.add(document, node, Says::Wording("restricted".into()))
                }
                "accessRights" | "rights" | "field" | "dcvalue" | "statement" | "metadata" => {
                    let value = || {
                        node.value()
                            .or_else(|| Some(node.attr("resource").or_else(|| node.attr("valueURI"))?.into()))
                            .unwrap_or_default()
                    };
                    match flat::term(node).as_deref() {
                        Some("accessrights") => self.add(document, node, Says::Wording(value())),
                        Some("rights") if is_access_term(&value()) => self.add(document, node, Says::Wording(value())),
                        Some("embargo") => self.add(document, node, Says::Embargo(value())),
                        _ => {}
                    }
                }
                _ if is_rights_language(node) => self.add_foreign(document, node),
                _ => {}
            }
        }
    }

    fn condition(&mut self, document: &Document, node: Node) {
        let (kind, text, href) = (node.keyword("type"), node.words(), node.href());
        let says_any = |words: &[&str]| words.iter().any(|word| kind.contains(word));
        let is_licence =
            || Licence::recognise(&text).is_some() || (text.is_empty() && href.and_then(Licence::recognise).is_some());
        let is_about_use = says_any(&["reproduction", "restrictiononuse", "userestrict"]) && !says_any(&["access"]);
        if says_any(&["movingwall", "embargo", "sperrfrist"]) {
            self.add(document, node, Says::Embargo(text));
        } else if (kind.is_empty() && !is_licence())
            || (says_any(&["access", "restrict", "status", "zugang", "zugriff"]) && !is_about_use)
        {
            let wording = if text.is_empty() { href.unwrap_or_default().into() } else { text };
            self.add(document, node, Says::Wording(wording));
        }
        if let Some(uri) = href.filter(|uri| is_access_term(uri)) {
            self.add(document, node, Says::Wording(uri.into()));
        }
    }

    fn premis(&mut self, document: &Document, granted: Node) {
        let acts: Vec<_> = granted.values("act").map(|act| act.to_lowercase()).collect();
        if !acts.iter().any(|act| ["disseminat", "publish", "publicat", "access"].iter().any(|word| act.contains(word)))
        {
            return;
        }
        let term = |name, allows| {
            let term = granted.child(name)?;
            let date = |name| term.value_of(name).filter(|date| !date.eq_ignore_ascii_case("open"));
            Some(Says::Term { allows, start: date("startDate"), end: date("endDate") })
        };
        let always = |allows| Says::Term { allows, start: None, end: None };
        let mut restrictions: Vec<_> = granted.values("restriction").collect();
        if restrictions.is_empty() {
            restrictions.push(String::new());
        }
        for restriction in restrictions {
            let said = match xml::keyword(&restriction).as_str() {
                "allow" => [term("termOfGrant", true).or(Some(always(true))), term("termOfRestriction", false)],
                // PREMIS 1 has only the one kind of term.
                "disallow" => [
                    term("termOfRestriction", false).or_else(|| term("termOfGrant", false)).or(Some(always(false))),
                    None,
                ],
                _ => [Some(Says::Wording(restriction)), None],
            };
            said.into_iter().flatten().for_each(|says| self.add(document, granted, says));
        }
    }
}
