//! Paths inside a source or a package: `/` between names, relative, never with `..`.

use crate::base::hash::ALGORITHMS;

/// Resolves `.`, `..` and backslashes. `None` if the path climbs out of its root.
pub fn normalise(path: &str) -> Option<String> {
    let mut names = Vec::new();
    for name in path.split(['/', '\\']) {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()?),
            _ => names.push(name),
        }
    }
    Some(names.join("/"))
}

pub fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() || name.is_empty() {
        format!("{folder}{name}")
    } else {
        format!("{folder}/{name}")
    }
}

/// Whether it is a whole location, as a mapped file has in place of a path in its source.
pub fn is_location(path: &str) -> bool {
    path.starts_with('/') || path.starts_with("s3://")
}

/// Like `join`, for what may be a whole location already.
pub fn located(folder: &str, path: &str) -> String {
    if is_location(path) {
        path.into()
    } else {
        join(folder, path)
    }
}

pub fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub fn name(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

/// The rest of `path` below `folder`.
pub fn below<'a>(path: &'a str, folder: &str) -> Option<&'a str> {
    if folder.is_empty() {
        Some(path)
    } else {
        path.strip_prefix(folder)?.strip_prefix('/')
    }
}

/// The folders above a path, nearest first, without the root.
pub fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    path.rmatch_indices('/').map(|(end, _)| &path[..end])
}

pub fn depth(path: &str) -> usize {
    path.matches('/').count()
}

pub fn extension(path: &str) -> String {
    name(path)
        .rsplit_once('.')
        .map_or_else(String::new, |(_, extension)| extension.to_ascii_lowercase())
}

pub fn without_suffix<'a>(path: &'a str, suffix: &str) -> Option<&'a str> {
    let (start, end) = path.split_at_checked(path.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix).then_some(start)
}

/// Princeton and others give their METS files the ending `.mets`.
pub fn is_xml(path: &str) -> bool {
    matches!(extension(path).as_str(), "xml" | "mets")
}

/// A package's name without the endings that only say how it is packed.
pub fn stem(path: &str) -> &str {
    let endings = [".gz", ".tgz", ".tar", ".zip", ".xml", ".ocrd", ".bag"];
    endings.iter().fold(name(path), |name, ending| {
        without_suffix(name, ending)
            .filter(|s| !s.is_empty())
            .unwrap_or(name)
    })
}

/// What desktops and file servers leave behind.
pub fn is_stray(path: &str) -> bool {
    const NAMES: [&str; 10] = [
        "__MACOSX",
        ".DS_Store",
        "Thumbs.db",
        "desktop.ini",
        "@eaDir",
        "lost+found",
        ".snapshot",
        ".zfs",
        ".Trashes",
        "$RECYCLE.BIN",
    ];
    path.split('/').any(|name| {
        name.starts_with("._") || NAMES.iter().any(|stray| stray.eq_ignore_ascii_case(name))
    })
}

/// The names under which a METS file speaks for its whole folder.
pub fn is_mets_name(name: &str) -> bool {
    let Some(stem) = without_suffix(name, ".xml") else {
        return false;
    };
    let stem = stem.to_ascii_lowercase();
    matches!(stem.as_str(), "mets" | "metadata" | "meta")
        || stem.strip_prefix("mets.").is_some_and(|id| id.len() == 36)
}

/// Goobi and Kitodo keep the METS of a whole beside that of each volume: for `1/meta_anchor.xml` this is `1/meta.xml`.
pub fn volume_beside(path: &str) -> Option<String> {
    let stem = ["_anchor.xml", "_year.xml"]
        .into_iter()
        .find_map(|ending| without_suffix(path, ending))?;
    Some(format!("{stem}.xml"))
}

/// Whether a file of this name marks its folder as a bag, even a half-copied one.
pub fn is_bag_marker(name: &str) -> bool {
    name == "bagit.txt" || name == "bag-info.txt" || manifest_algorithm(name, "manifest-").is_some()
}

/// Folders in which a preservation package keeps METS files and containers that are not works.
pub fn is_payload_folder(name: &str) -> bool {
    [
        "representations",
        "Representations",
        "objects",
        "submission",
        "submissionDocumentation",
        "metadata",
        "documentation",
        "schemas",
    ]
    .contains(&name)
}

pub fn manifest_algorithm(name: &str, prefix: &str) -> Option<&'static str> {
    let algorithm = name.strip_prefix(prefix)?.strip_suffix(".txt")?;
    ALGORITHMS.into_iter().find(|known| *known == algorithm)
}

/// A package may be a folder, or that folder packed.
pub const CONTAINER_ENDINGS: [&str; 5] = ["", ".zip", ".tar", ".tar.gz", ".tgz"];

pub fn without_container_ending(location: &str) -> &str {
    CONTAINER_ENDINGS[1..]
        .iter()
        .find_map(|ending| without_suffix(location, ending))
        .unwrap_or(location)
}

/// `folder` is a location, so it may begin with `/` or `s3://`.
pub fn follow(folder: &str, path: &str) -> String {
    let mut names: Vec<_> = if path.starts_with('/') {
        vec![""]
    } else {
        folder.split('/').collect()
    };
    for name in path.split('/') {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()),
            _ => names.push(name),
        }
    }
    names.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_never_climbs_out() {
        assert_eq!(normalise("./data\\a/../b.txt").unwrap(), "data/b.txt");
        assert_eq!(normalise("/data//x").unwrap(), "data/x");
        assert_eq!(normalise("data/../../x"), None);
        assert_eq!(normalise("..\\x"), None);
    }

    #[test]
    fn a_name_does_not_depend_on_the_container() {
        for path in [
            "a/W.bag",
            "W.bag.tar.gz",
            "W.TGZ",
            "b/W.bag.zip",
            "W.xml",
            "W",
        ] {
            assert_eq!(stem(path), "W");
        }
    }
}
