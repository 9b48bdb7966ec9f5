//! structMD: the DLA's list of what a container holds.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::archive::{Container, Package, Span, list_container, paths};
use crate::base::finding::{self, Finding};
use crate::base::text;
use crate::read::document::layout::PackageLayout;
use crate::read::document::xml::{Element, Node, Text};
use crate::work::{ByFile, File, FileIndex};

type Contents = Vec<(String, u64)>;

/// Gives each container the entries of its structMD.
pub fn attach(
    layout: &PackageLayout,
    files: &mut ByFile<File>,
    findings: &mut Vec<Finding>,
) -> Result<(), Finding> {
    let package = layout.package;
    let containers: Vec<_> = files
        .keys()
        .filter(|index| {
            files[*index].member.is_some() && Container::by_name(&files[*index].path).is_some()
        })
        .collect();
    if containers.is_empty() {
        return Ok(());
    }
    let is_structmd = |path: &&String| {
        paths::is_xml(path)
            && paths::name(path)
                .to_lowercase()
                .replace('_', "")
                .contains("structmd")
    };
    for path in package.files().keys().filter(is_structmd) {
        let bytes = package.read(path)?;
        let text = Text::new(path, &bytes, findings);
        let document = match text.parse() {
            Ok(document) => document,
            Err(fault) => {
                findings.push(Finding {
                    line: fault.line,
                    ..finding::STRUCTMD.at(path, fault.cause)
                });
                continue;
            }
        };
        for top in tops(document.root()) {
            match container_of(top, path, files, &containers) {
                Some(index) => files[index].contents = entries_below(top),
                None => findings
                    .push(finding::STRUCTMD.at(path, "it names none of the package's containers")),
            }
        }
    }
    drop_repeated_entries(files, &containers);
    for &index in &containers {
        // Of two entries for one path, the later counts.
        let by_path: BTreeMap<_, _> = files[index].contents.drain(..).collect();
        files[index].contents = by_path.into_iter().collect();
    }
    Ok(())
}

/// The elements that each list one container.
fn tops<'a>(root: Node<'a>) -> Vec<Node<'a>> {
    let marked: Vec<_> = root
        .all("dir")
        .filter(|dir| dir.attr("type") == Some("root"))
        .collect();
    if marked.is_empty() {
        vec![root]
    } else {
        marked
    }
}

/// The container that the list names, or that the structMD at `path` is named after, or the only one.
fn container_of(
    top: Node,
    path: &str,
    files: &ByFile<File>,
    containers: &[FileIndex],
) -> Option<FileIndex> {
    let named = |name: &str| {
        containers.iter().copied().find(|index| {
            let container = &files[*index].path;
            paths::name(container) == name || paths::stem(container) == name
        })
    };
    let by_file_name = paths::without_suffix(paths::name(path), "structmd.xml")
        .and_then(|name| named(name.trim_end_matches(['_', '.', '-'])));
    let only = match containers {
        [only] => Some(*only),
        _ => None,
    };
    top.attr("name").and_then(named).or(by_file_name).or(only)
}

fn entries_below(top: Node) -> Contents {
    let mut entries = Vec::new();
    collect(top, "", &mut entries);
    // The packaging program lists a tar's folders as empty files.
    let folders: HashSet<_> = entries
        .iter()
        .map(|(path, _)| paths::parent(path).to_owned())
        .collect();
    entries.retain(|(path, _)| !folders.contains(path));
    entries
}

fn collect(dir: Node, folder: &str, entries: &mut Contents) {
    for node in dir.elements() {
        let Some(path) = node
            .attr("name")
            .and_then(|name| paths::normalise(&paths::join(folder, &text::tidy(name))))
        else {
            continue;
        };
        match node.name() {
            "dir" => collect(node, &path, entries),
            "file" => {
                let size = node.value_of("filesize").or_else(|| node.value_of("size"));
                entries.push((path, size.and_then(|size| size.parse().ok()).unwrap_or(0)));
            }
            _ => {}
        }
    }
}

/// The packaging program never empties its list, so each structMD repeats all of the one before.
/// Under Recent that would show a closed container's names.
fn drop_repeated_entries(files: &mut ByFile<File>, containers: &[FileIndex]) {
    let mut order: Vec<_> = containers
        .iter()
        .copied()
        .filter(|index| !files[*index].contents.is_empty())
        .collect();
    order.sort_by_key(|index| files[*index].contents.len());
    for pair in order.windows(2).rev() {
        let earlier = files[pair[0]].contents.clone();
        let later = &mut files[pair[1]].contents;
        let later_paths: HashSet<_> = later.iter().map(|(path, _)| path).collect();
        if earlier.len() < later.len() && earlier.iter().all(|(path, _)| later_paths.contains(path))
        {
            take_out_once(later, &earlier);
        }
    }
}

/// A file that both containers hold is listed twice in the later structMD, and keeps one of its entries.
fn take_out_once(entries: &mut Contents, repeated: &Contents) {
    let mut left: HashMap<_, usize> = HashMap::new();
    for entry in repeated {
        *left.entry(entry).or_default() += 1;
    }
    entries.retain(|entry| match left.get_mut(entry) {
        Some(count) if *count > 0 => {
            *count -= 1;
            false
        }
        _ => true,
    });
}

/// Compares a container with its structMD. `span` is the container itself.
pub fn verify(package: &Package, file: &File, span: &Span) -> Vec<Finding> {
    let mut actual: Contents = match list_container(span) {
        Ok(entries) => entries,
        Err(error) => {
            return vec![finding::STRUCTMD.at(
                &file.path,
                format!(
                    "it cannot be listed: {}",
                    package.failure(&file.path, &error).cause
                ),
            )];
        }
    };
    actual.retain(|(path, _)| !paths::is_stray(path));
    let actual: BTreeMap<_, _> = actual.into_iter().collect();
    let differences = file
        .contents
        .iter()
        .filter(|(path, _)| !paths::is_stray(path))
        .filter_map(|(path, size)| match actual.get(path) {
            None => Some(format!("its structMD lists {path}, which it does not hold")),
            Some(real) => (real != size)
                .then(|| format!("its structMD gives {path} {size} bytes, but it has {real}")),
        });
    let unlisted = actual.keys().filter(|path| {
        file.contents
            .binary_search_by(|(listed, _)| listed.cmp(path))
            .is_err()
    });
    let causes = differences
        .chain(unlisted.map(|path| format!("it holds {path}, which its structMD does not list")));
    causes
        .map(|cause| finding::STRUCTMD.at(&file.path, cause))
        .collect()
}
