//! Reads a div's mptrs, and the names that their addresses give to the other work.

use percent_encoding::percent_decode_str;

use super::xml::{Element, Node};
use crate::archive::paths;
use crate::work::{Pointer, id};
use crate::{links, text};

/// A div's several mptrs are several addresses of one work.
pub fn of_div(div: Node) -> Option<Pointer> {
    let hrefs: Vec<_> = div.all("mptr").filter_map(Element::href).collect();
    let (first, others) = hrefs.split_first()?;
    let mut names: Vec<_> = hrefs.iter().flat_map(|href| names_in(href)).map(|name| id::from_text(&name)).collect();
    names.dedup();
    Some(Pointer {
        href: Some((*first).into()),
        further_hrefs: others.iter().map(|href| (*href).into()).collect(),
        url: links::public_url(first),
        names,
    })
}

/// `…?identifier=oai:library:123` and `…/123/mets.xml` both name `123`.
fn names_in(href: &str) -> Vec<String> {
    let href = href.split('#').next().unwrap_or_default();
    let (path, query) = href.split_once('?').unwrap_or((href, ""));
    let mut names = Vec::new();
    for (argument, value) in url::form_urlencoded::parse(query.as_bytes()) {
        if text::listed(&["identifier", "id", "ppn"], &argument.to_lowercase()) {
            names.push(value.to_string());
            names.extend(value.rsplit(':').next().map(str::to_owned));
        }
    }
    // With a query, a path that is no METS file is that of a service.
    if names.is_empty() && (query.is_empty() || paths::extension(path) == "xml") {
        names.extend(name_in_path(path));
    }
    names
}

fn name_in_path(path: &str) -> Option<String> {
    const GENERIC: &[&str] = &["mets", "metadata", "meta", "data", ".", ".."];
    let is_telling = |name: &&str| !name.is_empty() && !text::listed(GENERIC, &paths::stem(name).to_lowercase());
    let last = path.split(['/', '\\']).rev().find(is_telling)?;
    Some(paths::stem(&percent_decode_str(last).decode_utf8_lossy()).to_owned())
}
