//! Makes well-formed XML of what is legible in a damaged file, so that its restrictions can still be read.

use std::fmt::Write;

use quick_xml::escape::{escape, unescape};

use crate::base::limits;

/// Leaves room below the limits on depth and on attributes.
const DEPTH: usize = limits::XML_DEPTH / 2;
const ATTRIBUTES: usize = limits::XML_ATTRIBUTES / DEPTH - 1;

struct Open<'a> {
    name: &'a str,
    /// The namespace prefixes that it declares.
    prefixes: Vec<&'a str>,
    /// Where it begins in the output, unless it has children.
    leaf_from: Option<usize>,
}

#[derive(Default)]
struct Mender<'a> {
    xml: String,
    open: Vec<Open<'a>>,
}

fn is_name(name: &str) -> bool {
    let is_part = |part: &str| {
        part.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && part
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
    };
    name.splitn(2, ':').all(is_part)
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// Text as XML, whether or not its references were sound.
fn escaped(raw: &str) -> String {
    let text = unescape(raw).unwrap_or(raw.into());
    escape(text.replace(['\u{fffe}', '\u{ffff}'], " ")).into()
}

/// The attributes of a start tag, up to the first that is illegible.
fn attributes(mut rest: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (before, value) = rest.split_once('=')?;
        let value = value.trim_start();
        let (value, after) = match value.chars().next()? {
            quote @ ('"' | '\'') => value[1..].split_once(quote)?,
            _ => value.split_once(char::is_whitespace).unwrap_or((value, "")),
        };
        rest = after;
        Some((before.split_whitespace().last()?, value))
    })
}

impl<'a> Mender<'a> {
    fn text(&mut self, raw: &str) {
        if self.open.is_empty() {
            self.xml.extend(raw.matches('\n'));
        } else {
            self.xml.push_str(&escaped(raw));
        }
    }

    /// The name without a prefix that nothing declares.
    fn bound(&self, name: &'a str, own_prefixes: &[&str]) -> &'a str {
        let Some((prefix, rest)) = name.split_once(':') else {
            return name;
        };
        let is_declared = own_prefixes.contains(&prefix)
            || self.open.iter().any(|open| open.prefixes.contains(&prefix));
        if is_declared || prefix == "xmlns" {
            name
        } else {
            rest
        }
    }

    fn start(&mut self, name: &'a str, rest: &'a str) {
        if self.open.len() >= DEPTH {
            return;
        }
        let mut kept: Vec<(&str, &str)> = Vec::new();
        for (name, value) in
            attributes(rest).filter(|(name, value)| is_name(name) && !value.is_empty())
        {
            if kept.len() < ATTRIBUTES && kept.iter().all(|(known, _)| local(known) != local(name))
            {
                kept.push((name, value));
            }
        }
        let prefixes: Vec<_> = kept
            .iter()
            .filter_map(|(name, _)| name.strip_prefix("xmlns:"))
            .collect();
        let name = self.bound(name, &prefixes);
        let from = self.xml.len();
        let _ = write!(self.xml, "<{name}");
        for (name, value) in kept {
            let _ = write!(
                self.xml,
                " {}=\"{}\"",
                self.bound(name, &prefixes),
                escaped(value).replace('\n', " ")
            );
        }
        self.xml.push('>');
        if let Some(parent) = self.open.last_mut() {
            parent.leaf_from = None;
        }
        self.open.push(Open {
            name,
            prefixes,
            leaf_from: Some(from),
        });
        if rest.ends_with('/') {
            self.close_down_to(self.open.len() - 1);
        }
    }

    /// An end tag that matches nothing is taken for a misspelling if text came before it.
    fn end(&mut self, name: &str) {
        let matching = self
            .open
            .iter()
            .rposition(|open| local(open.name) == local(name));
        let leaf = || self.open.last()?.leaf_from.map(|_| self.open.len() - 1);
        if let Some(depth) = matching.or_else(leaf) {
            self.close_down_to(depth);
        }
    }

    /// The root stays open, for whatever follows its end.
    fn close_down_to(&mut self, depth: usize) {
        for open in self.open.drain(depth.max(1)..).rev() {
            let _ = write!(self.xml, "</{}>", open.name);
        }
    }

    /// Reads what follows a `<`, and returns the rest. `None` if the file breaks off in it.
    fn markup(&mut self, after: &'a str) -> Option<&'a str> {
        if let Some(data) = after.strip_prefix("![CDATA[") {
            let (text, rest) = data.split_once("]]>").unwrap_or((data, ""));
            self.text(&escape(text));
            return Some(rest);
        }
        let end = match after.strip_prefix("!--") {
            Some(comment) => comment.find("-->")? + "!----".len(),
            None => after.find(['<', '>'])?,
        };
        let (tag, rest) = after.split_at(end);
        let (name, attributes) = tag.split_at(
            tag.find(|c: char| c.is_whitespace() || c == '/')
                .unwrap_or(tag.len()),
        );
        match tag.strip_prefix('/') {
            Some(name) => self.end(name.trim()),
            None if is_name(name) => self.start(name, attributes),
            None if tag.starts_with(['!', '?']) => {}
            None => self.text(&tag.replace('\n', " ")),
        }
        self.xml.extend(tag.matches('\n'));
        Some(rest.strip_prefix('>').unwrap_or(rest))
    }
}

/// Lines keep their numbers. A value that breaks off is left out, because half a rule may be another rule.
pub fn mend(text: &str) -> String {
    let mut mender = Mender::default();
    let mut rest = text;
    while let Some((text, after)) = rest.split_once('<') {
        mender.text(text);
        rest = mender.markup(after).unwrap_or_default();
    }
    if let [
        _,
        ..,
        Open {
            leaf_from: Some(from),
            ..
        },
    ] = mender.open[..]
    {
        mender.xml.truncate(from);
        mender.open.pop();
    }
    let ends: String = mender
        .open
        .iter()
        .rev()
        .map(|open| format!("</{}>", open.name))
        .collect();
    mender.xml + &ends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn common_damage_is_mended() {
        for (damaged, mended) in [
            ("<a><b>Blocked</b><c>Fr", "<a><b>Blocked</b></a>"),
            (
                "<a><b>x & y &amp;</b><c d='1",
                "<a><b>x &amp; y &amp;amp;</b></a>",
            ),
            (
                "<a><p:b q:t=one>x</p:c><d/></a><e/>",
                "<a><b t=\"one\">x</b><d></d><e></e></a>",
            ),
            (
                "<!DOCTYPE a [<!ENTITY e 'x'>]>\n<a><!-- <b> --><b t='1' t='2'>1 < 2</b>",
                "\n<a><b t=\"1\">1  2</b></a>",
            ),
        ] {
            assert_eq!(mend(damaged), mended);
        }
    }

    #[test]
    fn whatever_comes_out_is_well_formed() {
        let pieces = [
            "<",
            ">",
            "</",
            "/>",
            "a",
            "b:c",
            " ",
            "=",
            "'",
            "\"",
            "&",
            "<!--",
            "-->",
            "]]>",
            "<![CDATA[",
            "ä",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let damaged: String = (0..30).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let mended = mend(&format!("<root>{damaged}"));
            assert!(
                roxmltree::Document::parse(&mended).is_ok(),
                "{damaged}\n{mended}"
            );
        }
    }
}
