//! The institution's own pages: the Markdown files in `site.pages`.

use std::collections::BTreeMap;
use std::path::Path;

use bytes::Bytes;

use crate::base::messages::Language;
use crate::base::text;
use crate::work::media_type;

/// All that the folder has.
#[derive(Default)]
pub struct PageFolder {
    /// In the order of their names.
    pub pages: Vec<PageSource>,
    /// The images that pages may show, by the name of their file.
    pub images: BTreeMap<String, Bytes>,
}

/// One page in one language.
pub struct PageSource {
    pub name: String,
    /// `None` if it is for every language.
    pub language: Option<Language>,
    pub markdown: String,
}

/// The page's name, and the tag of its language. `None` if the file is not called `.md`.
pub fn name_and_tag(file_name: &str) -> Option<(&str, Option<&str>)> {
    let (stem, ending) = file_name.rsplit_once('.')?;
    if !ending.eq_ignore_ascii_case("md") {
        return None;
    }
    let is_tag = |tag: &str| tag.len() == 2 && tag.bytes().all(|byte| byte.is_ascii_alphabetic());
    Some(match stem.rsplit_once('.') {
        Some((name, tag)) if is_tag(tag) => (name, Some(tag)),
        _ => (stem, None),
    })
}

/// With plain ends of lines. A Mac's keyboard easily puts a no-break space after `#` or `-`, where Markdown wants a plain one.
fn as_typed(markdown: &str) -> String {
    let mut typed = String::new();
    for line in text::nfc(markdown)
        .replace("\r\n", "\n")
        .split(['\n', '\r'])
    {
        match line.split_once('\u{a0}') {
            Some((mark, rest))
                if !mark.is_empty() && mark.chars().all(|sign| "#-*".contains(sign)) =>
            {
                typed.extend([mark, " ", rest]);
            }
            _ => typed.push_str(line),
        }
        typed.push('\n');
    }
    typed
}

fn read_page(
    path: &Path,
    file_name: &str,
    warnings: &mut Vec<String>,
) -> Result<Option<PageSource>, String> {
    let place = format!("site.pages: {}", text::printable(&path.to_string_lossy()));
    let named = if path.is_dir() {
        None
    } else {
        name_and_tag(file_name)
    };
    let Some((name, tag)) = named else {
        warnings.push(format!(
            "{place} is not served. Only files named NAME.md, NAME.de.md or NAME.en.md are, and images in PNG, JPEG, GIF or WebP."
        ));
        return Ok(None);
    };
    let language = tag.and_then(Language::by_tag);
    if tag.is_some() && language.is_none() {
        warnings.push(format!("{place} is not served, because the site does not speak that language. Name it {name}.md to show it to all readers."));
        return Ok(None);
    }
    let bytes = std::fs::read(path)
        .map_err(|error| format!("{place}: {error}. Make the file readable, or remove it."))?;
    let decoded = text::decode(&bytes, None);
    if let Some(encoding) = decoded.guessed {
        warnings.push(format!("{place} is not UTF-8, and was read as {encoding}. If its letters look wrong, save it as UTF-8."));
    }
    let markdown = decoded
        .text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\u{1a}', '\0']);
    if markdown.contains('\0') {
        return Err(format!(
            "{place} is no text file. Save it as plain text in UTF-8."
        ));
    }
    if markdown.trim().is_empty() {
        warnings.push(format!("{place} is empty, and is not served."));
        return Ok(None);
    }
    Ok(Some(PageSource {
        name: text::nfc(name).into(),
        language,
        markdown: as_typed(markdown),
    }))
}

/// SVG is left out, because it can hold scripts.
pub fn is_image(file_name: &str) -> bool {
    let media_type = media_type::of(file_name, None, true);
    text::listed(
        &["image/png", "image/jpeg", "image/gif", "image/webp"],
        &media_type,
    )
}

pub fn read(folder: &Path, warnings: &mut Vec<String>) -> Result<PageFolder, String> {
    let unreadable = |error| {
        format!(
            "site.pages: {}: {error}. Name a folder of Markdown files.",
            folder.display()
        )
    };
    let mut pages = Vec::new();
    let mut images = BTreeMap::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let file_name = entry.file_name().to_string_lossy().into_owned();
        // Editors and macOS leave such files.
        if file_name.starts_with('.') || file_name.ends_with('~') {
            continue;
        }
        if is_image(&file_name) {
            let bytes = std::fs::read(entry.path()).map_err(|error| {
                format!(
                    "site.pages: {}: {error}. Make the file readable, or remove it.",
                    entry.path().display()
                )
            })?;
            images.insert(text::nfc(&file_name).into(), bytes.into());
        } else {
            pages.extend(read_page(&entry.path(), &file_name, warnings)?);
        }
    }
    pages.sort_by(|a, b| text::natural_order(&a.name, &b.name));
    Ok(PageFolder { pages, images })
}
