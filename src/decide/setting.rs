//! What `set` is to put in place of a package's word, checked value by value.

use crate::access::{self, Policy};
use crate::base::digest::StoredBits;
use crate::base::text;
use crate::base::vocabulary::vocabulary;
use crate::formats;
use crate::work::{Alias, AliasTarget, Copying, Licence, StatementKey, language};

/// In bytes. No request could be longer.
const LONGEST_VALUE: usize = 4000;
const NO_STATEMENTS: &str = "none";

vocabulary! {
    /// What can be decided about a work. Each word is an option of `set` and a column of its spreadsheet.
    pub enum DecisionField {
        Rule = "rule",
        Licence = "licence",
        Title = "title",
        Language = "language",
        Copying = "copying",
        Alias = "alias",
        OaiIdentifier = "oai-identifier",
    }
}

impl DecisionField {
    /// In any letter case, with or without the hyphens of an option.
    pub fn by_name(name: &str) -> Option<Self> {
        match plain_name(name).as_str() {
            "license" => Some(Self::Licence),
            "aliases" => Some(Self::Alias),
            word => Self::by_word(word),
        }
    }

    pub fn all_names() -> String {
        Vec::from_iter(Self::ALL.iter().map(|field| field.word())).join(", ")
    }
}

/// As the option is spelt: "OAI identifier" and "--oai_identifier" give `oai-identifier`.
pub(super) fn plain_name(name: &str) -> String {
    text::tidy(name)
        .to_lowercase()
        .trim_start_matches('-')
        .replace([' ', '_'], "-")
}

/// What values are checked against.
#[derive(Clone, Copy)]
pub struct Checks<'a> {
    pub policy: &'a Policy,
    /// Whether the gateway itself answers at a path.
    pub is_route: &'a dyn Fn(&str) -> bool,
}

/// The values for one work. What is `None` or empty stays as it is.
#[derive(Clone, Default, PartialEq)]
pub struct Setting {
    pub(super) rule: Option<String>,
    pub(super) licence: Option<Licence>,
    pub(super) title: Option<String>,
    pub(super) languages: Option<Vec<String>>,
    pub(super) copying: Option<Copying>,
    pub(super) oai_identifier: Option<String>,
    pub(super) aliases: Vec<Alias>,
    /// The statements that the rule is to replace, where an order is given again. Otherwise those that stand now.
    pub replaces: Option<Vec<StatementKey>>,
}

fn rule(text: String, policy: &Policy) -> Result<String, String> {
    match access::fault_of_rule(&text, policy) {
        None => Ok(text),
        Some(cause) => Err(format!(
            "the rule {text:?} cannot be used: {cause}. Write Free, Domain, Recent, on Demand, Blocked, \
             \"Moving Wall\" with a date such as 31.12.2030, the name of an audience, or a wording from [access.terms]."
        )),
    }
}

fn copying(text: &str) -> Result<Copying, String> {
    Copying::parse(text)
        .ok_or_else(|| format!("{text:?} is no mode of copying. {}", Copying::REMEDY))
}

fn licence(text: &str) -> Result<Licence, String> {
    Licence::recognise(text).ok_or_else(|| {
        format!("the licence {text:?} is not known. Give a Creative Commons or rightsstatements.org URI.")
    })
}

fn languages(text: &str) -> Result<Vec<String>, String> {
    let mut codes = Vec::new();
    for written in text.split([',', ';']) {
        let code = language::code(written).ok_or_else(|| {
            format!(
                "the language {:?} is not known. Give an ISO 639 code, such as ger or de.",
                written.trim()
            )
        })?;
        if !codes.contains(&code) {
            codes.push(code);
        }
    }
    Ok(codes)
}

fn oai_identifier(text: String) -> Result<String, String> {
    if formats::is_oai_identifier(&text) {
        return Ok(text);
    }
    Err(format!(
        "{text:?} cannot be an OAI identifier. It must be a URI of 500 letters at most, without spaces or umlauts."
    ))
}

fn alias(name: String, target: &AliasTarget, checks: Checks) -> Result<Alias, String> {
    let path = name.split(['?', '#']).next().unwrap_or_default();
    if name.starts_with('/') && (checks.is_route)(path) {
        return Err(format!(
            "the alias {name:?} is a route of the gateway, which would always win. Redirect that link in the proxy."
        ));
    }
    Ok(Alias {
        name,
        target: target.clone(),
    })
}

/// Keeps the first of two values. Returns whether they agree.
fn join<T>(known: &mut Option<T>, new: Option<T>, is_same: impl Fn(&T, &T) -> bool) -> bool {
    match (&known, new) {
        (Some(known), Some(new)) => is_same(known, &new),
        (None, new) => {
            *known = new;
            true
        }
        (Some(_), None) => true,
    }
}

impl Setting {
    /// One value as it was typed. `target` counts only for an alias. The error is the cause, with its remedy.
    pub fn of(
        field: DecisionField,
        typed: &str,
        target: &AliasTarget,
        checks: Checks,
    ) -> Result<Self, String> {
        let text = text::tidy(typed);
        if text.is_empty() {
            return Err(format!(
                "the {field} is empty. `metsgate unset` returns to the package's word."
            ));
        }
        if text.len() > LONGEST_VALUE {
            return Err(format!(
                "the {field} is longer than {LONGEST_VALUE} bytes. Shorten it."
            ));
        }
        let mut setting = Self::default();
        match field {
            DecisionField::Rule => setting.rule = Some(rule(text, checks.policy)?),
            DecisionField::Licence => setting.licence = Some(licence(&text)?),
            DecisionField::Title => setting.title = Some(text),
            DecisionField::Language => setting.languages = Some(languages(&text)?),
            DecisionField::Copying => setting.copying = Some(copying(&text)?),
            DecisionField::Alias => setting.aliases.push(alias(text, target, checks)?),
            DecisionField::OaiIdentifier => setting.oai_identifier = Some(oai_identifier(text)?),
        }
        Ok(setting)
    }

    /// Adds another's values. The error is a field in which the two disagree.
    pub fn join(&mut self, other: Self, policy: &Policy) -> Result<(), DecisionField> {
        let is_same_rule = |one: &String, other: &String| access::is_same_rule(one, other, policy);
        let agreements = [
            (
                DecisionField::Rule,
                join(&mut self.rule, other.rule, is_same_rule),
            ),
            (
                DecisionField::Licence,
                join(&mut self.licence, other.licence, PartialEq::eq),
            ),
            (
                DecisionField::Title,
                join(&mut self.title, other.title, PartialEq::eq),
            ),
            (
                DecisionField::Language,
                join(&mut self.languages, other.languages, PartialEq::eq),
            ),
            (
                DecisionField::Copying,
                join(&mut self.copying, other.copying, PartialEq::eq),
            ),
            (
                DecisionField::OaiIdentifier,
                join(
                    &mut self.oai_identifier,
                    other.oai_identifier,
                    PartialEq::eq,
                ),
            ),
        ];
        self.replaces = self.replaces.take().or(other.replaces);
        for alias in other.aliases {
            match self.aliases.iter().find(|known| known.key() == alias.key()) {
                None => self.aliases.push(alias),
                Some(known) if known.target == alias.target => {}
                Some(_) => return Err(DecisionField::Alias),
            }
        }
        match agreements.into_iter().find(|(_, agrees)| !agrees) {
            Some((field, _)) => Err(field),
            None => Ok(()),
        }
    }
}

/// The value of `--replaces`.
pub(super) fn spelt_keys(keys: &[StatementKey]) -> String {
    if keys.is_empty() {
        return NO_STATEMENTS.into();
    }
    Vec::from_iter(keys.iter().map(|key| format!("{:x}", key.bits()))).join(",")
}

/// The reverse.
pub fn statement_keys(text: &str) -> Option<Vec<StatementKey>> {
    if text == NO_STATEMENTS {
        return Some(Vec::new());
    }
    text.split(',')
        .map(|key| u64::from_str_radix(key, 16).ok().map(StatementKey::from))
        .collect()
}
