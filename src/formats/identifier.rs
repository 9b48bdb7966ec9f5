//! The template from which new works get their OAI identifiers.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

pub const DEFAULT_TEMPLATE: &str = "oai:{repository}:{id}";
const PLACEHOLDERS_OF_WORK: [&str; 3] = ["{id}", "{record_identifier}", "{urn}"];
/// In bytes. PostgreSQL cannot index much more, and no harvester expects it.
const LONGEST: usize = 500;

/// What the guidelines for OAI identifiers allow without an escape.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'!')
    .remove(b'~')
    .remove(b'*')
    .remove(b'\'')
    .remove(b'(')
    .remove(b')')
    .remove(b';')
    .remove(b'/')
    .remove(b'?')
    .remove(b':')
    .remove(b'@')
    .remove(b'&')
    .remove(b'=')
    .remove(b'+')
    .remove(b'$')
    .remove(b',');

/// What a work has for the placeholders.
pub struct IdentifierValues<'a> {
    pub id: &'a str,
    pub record_identifier: Option<&'a str>,
    pub urn: Option<&'a str>,
}

/// Whether a text can stand in a record's header, where the schema wants a URI. A bare word such as `PPN123` is one.
pub fn is_oai_identifier(text: &str) -> bool {
    let is_escape = |after: &str| {
        after.len() >= 2 && after.bytes().take(2).all(|byte| byte.is_ascii_hexdigit())
    };
    let bare = text.replace('%', "");
    let scheme = text.split_once(':').map_or("a", |(scheme, _)| scheme);
    let is_scheme = scheme.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && scheme
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
    (1..=LONGEST).contains(&text.len())
        && is_scheme
        && text.split('%').skip(1).all(is_escape)
        && utf8_percent_encode(&bare, ESCAPED).to_string() == bare
}

/// Whether it gives identifiers, and other ones for other works.
pub fn is_template(template: &str) -> bool {
    let values = IdentifierValues {
        id: "a",
        record_identifier: Some("a"),
        urn: Some("urn:nbn:de:1"),
    };
    PLACEHOLDERS_OF_WORK
        .iter()
        .any(|placeholder| template.contains(placeholder))
        && fill(template, "example.org", &values).is_some()
}

/// `None` if the work lacks a value, or if the result is no identifier.
pub(super) fn fill(template: &str, repository: &str, values: &IdentifierValues) -> Option<String> {
    let mut identifier = template.replace("{repository}", repository);
    let of_work = [Some(values.id), values.record_identifier, values.urn];
    for (placeholder, value) in PLACEHOLDERS_OF_WORK.into_iter().zip(of_work) {
        if identifier.contains(placeholder) {
            identifier = identifier.replace(
                placeholder,
                &utf8_percent_encode(value?, ESCAPED).to_string(),
            );
        }
    }
    Some(identifier).filter(|identifier| is_oai_identifier(identifier))
}
