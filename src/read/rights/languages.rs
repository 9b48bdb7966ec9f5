//! The rights languages that the gateway reads: PREMIS, METSRights and LibRML.

use crate::read::document::xml::{self, Element, Node};
use crate::work::{RightsLanguage, Says};

/// How `[access.terms]` names the language of an element.
pub fn namespace_of(node: Node) -> String {
    let namespace =
        Some(node.namespace()).filter(|uri| !uri.is_empty() && !uri.contains("loc.gov/METS"));
    namespace.unwrap_or(node.name()).into()
}

/// An `xs:boolean`, or what people write for one.
fn flag(node: Node, name: &str) -> Option<bool> {
    match node.keyword(name).as_str() {
        "true" | "1" | "yes" => Some(true),
        "false" | "0" | "no" => Some(false),
        _ => None,
    }
}

/// A `rightsGranted`, or a `permissionGranted` of PREMIS 1.
pub fn premis(granted: Node) -> Vec<Says> {
    const ACTS: &[&str] = &["disseminat", "publish", "publicat", "access"];
    if !granted
        .values("act")
        .any(|act| ACTS.iter().any(|word| act.to_lowercase().contains(word)))
    {
        return Vec::new();
    }
    let date = |term: Option<Node>, name| {
        term?
            .value_of(name)
            .filter(|date| !date.eq_ignore_ascii_case("open"))
    };
    let period = |allows, term: Option<Node>| Says::Period {
        language: RightsLanguage::Premis,
        allows,
        start: date(term, "startDate"),
        end: date(term, "endDate"),
    };
    let is_filled = |term: &Node| term.value().is_some();
    let [grant, restricted] =
        ["termOfGrant", "termOfRestriction"].map(|name| granted.child(name).filter(is_filled));
    let mut restrictions: Vec<_> = granted.values("restriction").collect();
    if restrictions.is_empty() {
        restrictions.push("allow".into());
    }
    let mut said = Vec::new();
    for wording in restrictions {
        match (xml::keyword(&wording).as_str(), date(restricted, "endDate")) {
            ("allow", _) => said.extend(
                [period(true, grant)]
                    .into_iter()
                    .chain(restricted.map(|_| period(false, restricted))),
            ),
            // PREMIS 1 has only the one kind of term.
            ("disallow", _) if restricted.is_none() => said.push(period(false, grant)),
            ("disallow", _) => said.extend(
                [period(false, restricted)]
                    .into_iter()
                    .chain(grant.map(|_| period(true, grant))),
            ),
            (_, Some(end)) => said.extend(
                [Says::Restriction { wording, end }]
                    .into_iter()
                    .chain(grant.map(|_| period(true, grant))),
            ),
            (_, None) => {
                said.push(Says::Wording(wording));
                said.extend(grant.map(|_| period(true, grant)));
            }
        }
    }
    said
}

/// A `RightsDeclarationMD`. The dates and `in-effect` are DSpace's additions.
pub fn mets_rights(declaration: Node) -> Vec<Says> {
    let namespace = namespace_of(declaration);
    let period = |allows, start, end| Says::Period {
        language: RightsLanguage::MetsRights,
        allows,
        start,
        end,
    };
    let mut said = Vec::new();
    for context in declaration
        .all("Context")
        .filter(|context| context.keyword("CONTEXTCLASS") == "generalpublic")
    {
        let start = context.label("start-date");
        let end = context.label("end-date");
        let displays: Vec<_> = context
            .all("Permissions")
            .filter_map(|permissions| flag(permissions, "DISPLAY"))
            .collect();
        let is_void = flag(context, "in-effect") == Some(false) && start.is_none() && end.is_none();
        let limits_access = |constraint: Node| {
            !["attribution", "reuse"].contains(&constraint.keyword("CONSTRAINTTYPE").as_str())
        };
        if displays.is_empty() || context.all("Constraints").any(limits_access) {
            said.push(Says::Foreign(namespace.clone()));
        }
        if is_void {
            said.push(period(false, None, None));
        } else {
            said.push(period(!displays.contains(&false), start, end));
        }
    }
    if said.is_empty() && declaration.find_all("Permissions").next().is_some() {
        said.push(period(false, None, None));
    } else if said.is_empty() && declaration.child("Context").is_some() {
        // A context that grants and denies nothing names a policy, which only the archive knows.
        said.push(Says::Foreign(namespace.clone()));
    }
    said.push(Says::Namespace(namespace));
    said
}

/// A `libRML` element or one of its items. An action that is left out is not permitted.
pub fn librml(top: Node) -> Vec<Says> {
    let namespace = namespace_of(top);
    let period = |allows, end| Says::Period {
        language: RightsLanguage::LibRml,
        allows,
        start: None,
        end,
    };
    let actions = |kind: &'static str| {
        top.find_all("action")
            .filter(move |action| action.keyword("type") == kind)
    };
    let is_permitted = |action: Node| flag(action, "permission") == Some(true);
    let mut said = vec![Says::Namespace(namespace.clone())];
    if actions("read").next().is_none() || !actions("read").all(is_permitted) {
        said.push(period(false, None));
        return said;
    }
    let limits_of = |action: Node| {
        action
            .elements()
            .flat_map(|limit| librml_limit(limit, &namespace))
            .collect::<Vec<_>>()
    };
    let on_reading: Vec<_> = actions("read").flat_map(limits_of).collect();
    if on_reading.is_empty() {
        said.push(period(true, None));
    }

    let limits_more = |action: Node| {
        limits_of(action)
            .iter()
            .any(|limit| !on_reading.contains(limit))
    };
    if !actions("download").all(is_permitted) || actions("download").any(limits_more) {
        said.push(Says::NoDownload);
    }
    // Whoever may read a work here also sees its description.
    if !actions("displaymetadata").all(is_permitted) {
        said.push(Says::Denial(namespace.clone()));
    }
    said.extend(on_reading);
    said
}

fn librml_limit(restriction: Node, namespace: &str) -> Vec<Says> {
    let mut said = Vec::new();
    let mut is_understood = restriction.elements().next().is_none();
    for attribute in restriction
        .attributes()
        .filter(|attribute| attribute.name() != "type")
    {
        let value = attribute.value().trim().to_owned();
        match xml::keyword(attribute.name()).as_str() {
            "fromdate" => said.push(Says::Embargo(value)),
            "todate" => said.push(Says::Period {
                language: RightsLanguage::LibRml,
                allows: true,
                start: None,
                end: Some(value),
            }),
            "inside" if value.eq_ignore_ascii_case("library") => {
                said.push(Says::Wording("Domain".into()))
            }
            _ => is_understood = false,
        }
    }
    if !is_understood || said.is_empty() {
        said.push(Says::Foreign(namespace.into()));
    }
    said
}
