//! BagIt 0.93 to 1.0 (RFC 8493): tag files, and whether a bag is complete.

use std::collections::{BTreeMap, HashSet};

use super::{Package, paths};
use crate::base::finding::{self, Finding};
use crate::base::hash::{self, ALGORITHMS};
use crate::base::text;

/// One of a bag's lists of checksums.
pub struct Manifest {
    pub file: String,
    pub algorithm: &'static str,
    /// Lower-case digests by path.
    pub digests: BTreeMap<String, String>,
}

/// What a bag's tag files say (RFC 8493).
#[derive(Default)]
pub struct Bag {
    info: Vec<(String, String)>,
    /// Strongest first.
    pub manifests: Vec<Manifest>,
    pub tag_manifests: Vec<Manifest>,
    pub fetched: HashSet<String>,
    pub findings: Vec<Finding>,
}

/// Lines may end in LF, CR or both (section 2).
fn lines(text: &str) -> impl Iterator<Item = (u32, &str)> {
    (1..)
        .zip(text.lines().flat_map(|line| line.split('\r')))
        .filter(|(_, line)| !line.trim().is_empty())
}

pub fn parse_tags(text: &str) -> Vec<(String, String)> {
    let mut tags: Vec<(String, String)> = Vec::new();
    for (_, line) in lines(text) {
        match (tags.last_mut(), line.split_once(':')) {
            (Some((_, value)), _) if line.starts_with([' ', '\t']) => {
                *value = format!("{value} {}", line.trim())
            }
            (_, Some((label, value))) => {
                tags.push((label.trim().to_ascii_lowercase(), value.trim().into()))
            }
            _ => {}
        }
    }
    tags
}

/// What `bagit.txt` says.
pub struct Declaration {
    pub is_rfc: bool,
    pub encoding: Option<String>,
    pub fault: Option<String>,
}

pub fn parse_declaration(bytes: &[u8]) -> Declaration {
    let text = text::decode(bytes, None).text;
    let tags = parse_tags(&text);
    let tag = |label: &str| {
        tags.iter()
            .find(|(known, _)| known == label)
            .map(|(_, value)| value.clone())
    };
    let version = tag("bagit-version").unwrap_or_default();
    let encoding = tag("tag-file-character-encoding");
    let is_rfc = version == "1.0";
    let fault = if encoding_rs::Encoding::for_bom(bytes).is_some() {
        Some("it begins with a byte-order mark".into())
    } else if !text::listed(&["0.93", "0.94", "0.95", "0.96", "0.97", "1.0"], &version) {
        Some(format!(
            "{version:?} is not a BagIt version from 0.93 to 1.0"
        ))
    } else if encoding
        .as_ref()
        .is_none_or(|label| encoding_rs::Encoding::for_label(label.as_bytes()).is_none())
    {
        Some("it names no known Tag-File-Character-Encoding".into())
    } else if is_rfc && (text.contains(" :") || text.contains("\t:") || tags.len() != 2) {
        Some("it has a space before a colon, or more than two lines".into())
    } else {
        None
    };
    Declaration {
        is_rfc,
        encoding,
        fault,
    }
}

/// A listed path as the package knows it. Section 2.1.3 encodes only CR, LF and `%`, and most tools not even `%`.
fn listed_path(written: &str, exists: &dyn Fn(&str) -> bool) -> Option<String> {
    let outside = written.starts_with(['/', '~', '\\']) || written.as_bytes().get(1) == Some(&b':');
    let literal = text::nfc(written);
    if exists(&literal) {
        return Some(literal.into());
    }
    if outside {
        return None;
    }
    let literal = paths::normalise(&literal)?;
    let decoded = [
        ("%0A", "\n"),
        ("%0a", "\n"),
        ("%0D", "\r"),
        ("%0d", "\r"),
        ("%25", "%"),
    ]
    .iter()
    .fold(literal.clone(), |path, (code, letter)| {
        path.replace(code, letter)
    });
    Some(if exists(&literal) { literal } else { decoded })
}

pub fn parse_manifest(
    file: &str,
    algorithm: &'static str,
    text: &str,
    is_rfc: bool,
    exists: &dyn Fn(&str) -> bool,
    findings: &mut Vec<Finding>,
) -> Manifest {
    let length = hash::by_algorithm(algorithm).map_or(0, |hasher| hasher.output_size() * 2);
    let mut digests = BTreeMap::new();
    for (number, line) in lines(text) {
        let mut report = |kind: finding::FindingKind, cause: String| {
            findings.push(kind.at(file, cause).on_line(number))
        };
        let (digest, written) = line
            .trim_start()
            .split_once([' ', '\t'])
            .unwrap_or((line, ""));
        // md5sum marks binary mode with an asterisk.
        let written = written
            .trim_start_matches([' ', '\t'])
            .trim_start_matches('*');
        if written.is_empty()
            || digest.len() != length
            || !digest.bytes().all(|byte| byte.is_ascii_hexdigit())
        {
            report(
                finding::BAG_MANIFEST,
                format!("the line is not a {algorithm} digest and a path"),
            );
        } else if let Some(path) = listed_path(written, exists) {
            let digest = digest.to_ascii_lowercase();
            if digests
                .insert(path, digest.clone())
                .is_some_and(|earlier| is_rfc || earlier != digest)
            {
                report(finding::BAG_MANIFEST, format!("{written} is listed twice"));
            }
        } else {
            report(
                finding::PATH_ESCAPES,
                format!("{written} is outside the bag"),
            );
        }
    }
    Manifest {
        file: file.into(),
        algorithm,
        digests,
    }
}

impl Bag {
    /// Reads the tag files and compares them with the listing. No payload is read.
    pub fn read(package: &Package) -> Result<Self, Finding> {
        let mut bag = Self::default();
        let exists = |path: &str| package.files().contains_key(path);
        let declaration = match exists("bagit.txt") {
            true => parse_declaration(&package.read("bagit.txt")?),
            false => Declaration {
                is_rfc: false,
                encoding: None,
                fault: Some("the file is missing".into()),
            },
        };
        bag.findings.extend(
            declaration
                .fault
                .map(|cause| finding::BAG_DECLARATION.at("bagit.txt", cause)),
        );
        let read = |path: &str| -> Result<Option<String>, Finding> {
            let bytes = exists(path).then(|| package.read(path)).transpose()?;
            Ok(bytes.map(|bytes| {
                text::decode(&bytes, declaration.encoding.as_deref())
                    .text
                    .into_owned()
            }))
        };
        // Versions before 0.96 have the second name.
        bag.info = parse_tags(
            &read("bag-info.txt")?
                .or(read("package-info.txt")?)
                .unwrap_or_default(),
        );
        for (number, line) in lines(&read("fetch.txt")?.unwrap_or_default()) {
            let written = (0..2).fold(line.trim(), |rest, _| {
                rest.split_once([' ', '\t'])
                    .map_or("", |(_, rest)| rest.trim_start())
            });
            match listed_path(written, &exists) {
                Some(path) => drop(bag.fetched.insert(path)),
                None => bag.findings.push(
                    finding::PATH_ESCAPES
                        .at("fetch.txt", format!("{written} is outside the bag"))
                        .on_line(number),
                ),
            }
        }
        for algorithm in ALGORITHMS {
            for (prefix, manifests) in [
                ("manifest", &mut bag.manifests),
                ("tagmanifest", &mut bag.tag_manifests),
            ] {
                let file = format!("{prefix}-{algorithm}.txt");
                if let Some(text) = read(&file)? {
                    manifests.push(parse_manifest(
                        &file,
                        algorithm,
                        &text,
                        declaration.is_rfc,
                        &exists,
                        &mut bag.findings,
                    ));
                }
            }
        }
        bag.compare(package, declaration.is_rfc);
        Ok(bag)
    }

    fn compare(&mut self, package: &Package, is_rfc: bool) {
        let mut found = Vec::new();
        if self.manifests.is_empty() {
            found.push(
                finding::BAG_MANIFEST.at("manifest-sha512.txt", "the bag has no payload manifest"),
            );
        }
        for manifest in self.manifests.iter().chain(&self.tag_manifests) {
            let absent =
                |path: &&String| !package.files().contains_key(*path) && !paths::is_stray(path);
            for path in manifest.digests.keys().filter(absent) {
                found.push(match package.links.contains(path) {
                    true => {
                        finding::PATH_ESCAPES.at(path, "it is a link, and links are not followed")
                    }
                    false => finding::BAG_FILE_ABSENT.at(
                        path,
                        format!("{} lists it, but it is not there", manifest.file),
                    ),
                });
            }
        }
        if !self.manifests.is_empty() {
            for (path, _) in payload(package) {
                let listed = self
                    .manifests
                    .iter()
                    .filter(|manifest| manifest.digests.contains_key(path))
                    .count();
                // Before 1.0, one manifest was enough (section 3).
                if listed == 0 || (is_rfc && listed < self.manifests.len()) {
                    found.push(
                        finding::BAG_FILE_UNLISTED.at(path, "a payload manifest does not list it"),
                    );
                }
            }
        }
        found.extend(
            package
                .strays
                .iter()
                .map(|path| finding::BAG_STRAY.at(path, "a desktop or file server left it here")),
        );
        if let Some((stated, actual)) = self
            .oxum(package)
            .filter(|(stated, actual)| stated != actual)
        {
            let cause = format!(
                "Payload-Oxum says {} bytes in {} files, but there are {} in {}",
                stated.0, stated.1, actual.0, actual.1
            );
            found.push(finding::BAG_OXUM.at("bag-info.txt", cause));
        }
        self.findings.extend(found);
    }

    pub fn tag(&self, label: &str) -> Option<&str> {
        self.info
            .iter()
            .find(|(known, _)| known == label)
            .map(|(_, value)| value.as_str())
    }

    /// The payload's bytes and files, as stated and as found. Strays and links have no known size.
    pub fn oxum(&self, package: &Package) -> Option<((u64, u64), (u64, u64))> {
        let (bytes, files) = self.tag("payload-oxum")?.split_once('.')?;
        let uncounted = |path: &String| paths::is_stray(path) || package.links.contains(path);
        if self
            .manifests
            .iter()
            .any(|manifest| manifest.digests.keys().any(uncounted))
        {
            return None;
        }
        let actual = payload(package).fold((0, 0), |(bytes, files), (_, size)| {
            (bytes + size, files + 1)
        });
        Some(((bytes.parse().ok()?, files.parse().ok()?), actual))
    }

    /// The strongest algorithm that covers a file, and the digest.
    pub fn digest(&self, path: &str) -> Option<(&'static str, &str)> {
        self.manifests
            .iter()
            .find_map(|manifest| Some((manifest.algorithm, manifest.digests.get(path)?.as_str())))
    }
}

fn payload(package: &Package) -> impl Iterator<Item = (&String, u64)> {
    package
        .files()
        .iter()
        .filter(|(path, _)| path.starts_with("data/"))
        .map(|(path, member)| (path, member.size))
}
