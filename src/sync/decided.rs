//! What was decided about a work, as `status` and `check` show it.

use serde::Serialize;

use crate::work::{Alias, AliasTarget, Copying, Decisions};

/// Its fields are those of the JSON. One that was not decided is left out.
#[derive(Default, Serialize)]
pub struct Decided {
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    inherited_rules: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    copying: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    licence: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    language: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    oai_identifier: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    aliases: Vec<Alias>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub blocked_parts: Vec<String>,
}

impl Decided {
    pub fn of(decisions: &Decisions) -> Self {
        Self {
            rule: decisions.rule.as_ref().map(|rule| rule.wording.clone()),
            inherited_rules: decisions
                .inherited_rules
                .iter()
                .map(|rule| rule.wording.clone())
                .collect(),
            copying: match decisions.copying {
                None if decisions.inherited_copying == Copying::All => None,
                _ => Some(decisions.limit_on_copying().to_string()),
            },
            title: decisions.title.clone(),
            licence: decisions
                .licence
                .as_ref()
                .map(|licence| licence.uri.clone()),
            language: Some(decisions.languages.join(", ")).filter(|codes| !codes.is_empty()),
            oai_identifier: decisions.oai_identifier.clone(),
            aliases: decisions.aliases.clone(),
            blocked_parts: decisions.blocks.iter().map(ToString::to_string).collect(),
        }
    }

    /// A few words for each decision.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for (name, value) in [
            ("rule", &self.rule),
            ("copying", &self.copying),
            ("title", &self.title),
            ("licence", &self.licence),
            ("language", &self.language),
            ("OAI identifier", &self.oai_identifier),
        ] {
            lines.extend(value.as_ref().map(|value| format!("{name}: {value}")));
        }
        for rule in &self.inherited_rules {
            lines.push(format!("rule of a former ID: {rule}"));
        }
        for Alias { name, target } in &self.aliases {
            lines.push(match target {
                AliasTarget::Work => format!("alias: {name}"),
                AliasTarget::Page(number) => format!("alias of page {number}: {name}"),
                AliasTarget::File(path) => format!("alias of {path}: {name}"),
            });
        }
        for part in &self.blocked_parts {
            lines.push(format!("blocked: {part}"));
        }
        lines
    }
}
