//! Further names of a work, such as the links of an earlier system.

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};

use super::{AliasKey, id};
use crate::base::{digest, text};

/// A name that leads to a work. One that begins with a slash is a path on the gateway's host.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alias {
    pub name: String,
    #[serde(default, skip_serializing_if = "super::is_default")]
    pub target: AliasTarget,
}

/// What an alias leads to within its work.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum AliasTarget {
    #[default]
    Work,
    /// As readers count it.
    Page(usize),
    File(String),
}

impl Alias {
    pub fn key(&self) -> AliasKey {
        AliasKey::of(&self.name)
    }
}

impl AliasKey {
    /// Paths are equal whatever their escapes, a slash at their end and the order of their arguments.
    pub fn of(name: &str) -> Self {
        if !name.starts_with('/') {
            return digest::of(&[b"name", id::alias(name).as_bytes()]);
        }
        let address = name.split('#').next().unwrap_or_default();
        let (path, query) = address.split_once('?').unwrap_or((address, ""));
        let unescaped = |written: &str| {
            let bytes: Vec<u8> = percent_decode_str(written).collect();
            text::nfc(&text::decode(&bytes, None).text).into_owned()
        };
        let mut parts: Vec<_> = query
            .split('&')
            .filter(|argument| !argument.is_empty())
            .map(|argument| unescaped(&argument.replace('+', " ")))
            .collect();
        parts.sort_unstable();
        parts.push(unescaped(path.trim_end_matches('/')));
        digest::of(&Vec::from_iter(parts.iter().map(String::as_bytes)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_link_have_one_key() {
        let key = AliasKey::of("/viewer/Grüße?id=7&tx[page]=a b");
        assert_eq!(
            key,
            AliasKey::of("/viewer/Gr%C3%BC%C3%9Fe/?tx%5Bpage%5D=a+b&id=7#top")
        );
        assert_ne!(key, AliasKey::of("/viewer/Grüße?id=8&tx[page]=a b"));
        assert_ne!(key, AliasKey::of("/viewer/Grüße"));
    }
}
