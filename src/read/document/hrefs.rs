//! The paths that an href may stand for, before anything is looked up.

use std::collections::BTreeSet;

use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;

use super::mets::Mets;
use crate::archive::{Package, paths};
use crate::base::text;

/// The folder beside a Rosetta deposit's METS in which its files lie.
pub const ROSETTA_STREAMS: &str = "streams";

/// The ways to read an href as a path, and whether it was a path on the producer's machine.
pub fn spellings(href: &str) -> Option<(Vec<String>, bool)> {
    let scheme = href
        .split_once(':')
        .map(|(scheme, _)| scheme)
        .filter(|scheme| scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphabetic()));
    let path = match scheme {
        Some(scheme) if scheme.eq_ignore_ascii_case("file") => {
            let path = href[5..].strip_prefix("//").unwrap_or(&href[5..]);
            match path.strip_prefix("localhost") {
                Some(rest) if rest.starts_with('/') => rest,
                _ => path,
            }
        }
        Some(scheme)
            if href[scheme.len()..].starts_with("://") || scheme.eq_ignore_ascii_case("urn") =>
        {
            return None;
        }
        _ => href,
    };
    let decoded: Vec<u8> = percent_decode_str(path).collect();
    let mut spellings = vec![
        text::nfc(path).into_owned(),
        text::nfc(&text::decode(&decoded, None).text).into_owned(),
    ];
    spellings.dedup();
    Some((
        spellings,
        path.starts_with(['/', '\\']) || path.as_bytes().get(1) == Some(&b':'),
    ))
}

/// The names beside a loose METS file under which its files would lie.
#[derive(Default)]
pub struct NeighbourNames {
    /// Those with which its relative paths begin.
    stated: BTreeSet<String>,
    /// Those with which an ending of a server's path begins, and Rosetta's folder.
    guessed: BTreeSet<String>,
}

impl NeighbourNames {
    pub fn of(mets: &Mets) -> Self {
        let mut names = Self::default();
        let in_both_forms = |name: &str| [name.to_owned(), name.nfd().collect()];
        for (spellings, is_absolute) in mets.hrefs().filter_map(spellings) {
            for path in spellings.iter().filter_map(|path| paths::normalise(path)) {
                let steps = path.split('/').filter(|name| !name.is_empty());
                if is_absolute {
                    names.guessed.extend(steps.flat_map(in_both_forms));
                } else {
                    names.stated.extend(steps.take(1).flat_map(in_both_forms));
                }
                names.guessed.insert(ROSETTA_STREAMS.into());
            }
        }
        names
    }

    pub fn all(&self) -> Vec<String> {
        self.stated.union(&self.guessed).cloned().collect()
    }

    /// Without the guesses that nothing has come of. Every rescan would have to look for those.
    pub fn in_use(mut self, package: &Package) -> Vec<String> {
        let present: BTreeSet<_> = package
            .files()
            .keys()
            .filter_map(|path| path.split('/').next())
            .collect();
        self.guessed
            .retain(|name| present.contains(&*text::nfc(name)));
        self.all()
    }
}
