//! A work's identifier. Harvesters store these, so the method is fixed.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::KinDigest;
use crate::base::digest::StoredBits;
use crate::base::hash;

const LONGEST: usize = 120;

/// The ID under which the catalogue knows a work. The default, which is empty, only fills a stored entry's gap.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct WorkId(Arc<str>);

impl WorkId {
    /// `None` for the empty text, which the catalogue's tables have in place of no ID.
    pub fn parse(text: &str) -> Option<Self> {
        if text.is_empty() {
            None
        } else {
            Some(Self(text.into()))
        }
    }

    #[cfg(test)]
    pub fn of(text: &str) -> Self {
        Self(text.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Deref for WorkId {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// With this, a map of works can be asked for an ID as a request spells it.
impl Borrow<str> for WorkId {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for WorkId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

/// Keeps `A-Za-z0-9._-`. Anything else is replaced, and a hash keeps different originals apart.
pub fn from_text(text: &str) -> String {
    let allowed =
        |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, '.' | '_' | '-');
    // Browsers drop a path segment of dots.
    if text.len() <= LONGEST
        && text.chars().all(allowed)
        && !text.chars().all(|letter| letter == '.')
    {
        return text.into();
    }
    let kept: String = text
        .chars()
        .take(LONGEST - 11)
        .map(|letter| if allowed(letter) { letter } else { '_' })
        .collect();
    format!("{kept}-{:010x}", hash::short(&[text.as_bytes()]) >> 24)
}

/// What tells a package without an identifier from others of its name, such as `manifest.xml`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Namesake {
    /// The package's name, as an ID.
    pub name: String,
    pub kin: KinDigest,
}

fn start_of_apart(name: &str) -> String {
    format!("{}--", &name[..name.len().min(LONGEST - 12)])
}

/// The ID of a work whose package's name is the ID of another.
pub fn apart(Namesake { name, kin }: &Namesake) -> String {
    format!("{}{:010x}", start_of_apart(name), kin.bits() >> 24)
}

pub fn is_apart(id: &str, name: &str) -> bool {
    id.strip_prefix(&start_of_apart(name))
        .is_some_and(|digest| digest.len() == 10)
}

/// The PPN in a name such as `BSZ90000002X.bag`.
pub fn ppn_in_name(name: &str) -> Option<String> {
    let ppn = name
        .strip_prefix("BSZ")?
        .split(|letter: char| !letter.is_ascii_alphanumeric())
        .next()?;
    is_ppn(ppn).then(|| ppn.to_ascii_uppercase())
}

/// The ID of a package with this PPN in its name.
pub fn of_ppn(ppn: &str) -> String {
    format!("BSZ{ppn}")
}

pub fn is_ppn(text: &str) -> bool {
    let digits = text.strip_suffix(['X', 'x']).unwrap_or(text);
    (1..=16).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// The URN that begins with `start`. It may be written as a resolver's URL.
pub fn urn_in(identifier: &str, start: &str) -> Option<String> {
    let rest = &identifier[identifier.to_ascii_lowercase().find(start)? + start.len()..];
    if rest.is_empty() || rest.contains([' ', '#', '?', '&']) {
        None
    } else {
        Some(format!("{start}{rest}"))
    }
}

/// The form in which identifiers are compared when they are resolved.
pub fn alias(identifier: &str) -> String {
    const PREFIXES: [&str; 15] = [
        "https://",
        "http://",
        "dx.",
        "doi.org/",
        "doi:",
        "nbn-resolving.org/",
        "nbn-resolving.de/",
        "hdl.handle.net/",
        "hdl:",
        "urn:uuid:",
        "uuid:",
        "_",
        "ppn",
        ":",
        " ",
    ];
    let lower = identifier.trim().to_lowercase();
    PREFIXES
        .iter()
        .fold(lower.as_str(), |rest, prefix| {
            rest.strip_prefix(prefix).unwrap_or(rest)
        })
        .into()
}

/// The same for what may be the address of a site, which is cited with and without `www.` and a last slash.
pub fn link(identifier: &str) -> String {
    let alias = alias(identifier);
    alias
        .strip_prefix("www.")
        .unwrap_or(&alias)
        .trim_end_matches('/')
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replaced_letters_keep_identifiers_apart() {
        assert_eq!(from_text("a-1_b.c"), "a-1_b.c");
        assert_eq!(from_text("hdl:1/2"), "hdl_1_2-b1a2edf33f");
        assert_ne!(from_text("hdl:1/2"), from_text("hdl/1:2"));
        assert!(from_text("..").len() > 2 && from_text(&"x".repeat(500)).len() == LONGEST);
    }

    #[test]
    fn only_a_catalogue_number_counts_as_one() {
        assert_eq!(ppn_in_name("BSZ90000002x.bag.tar.gz").unwrap(), "90000002X");
        assert_eq!(
            (ppn_in_name("BSZ-notes"), ppn_in_name("BSZ12ab")),
            (None, None)
        );
    }
}
