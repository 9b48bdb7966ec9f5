//! XML as editors save it. Elements are matched by local name, because producers get namespaces wrong.

use std::borrow::Cow;
use std::cell::OnceCell;

use quick_xml::events::Event;
use roxmltree::ParsingOptions;

use super::mend::mend;
use crate::base::finding::{self, Finding};
use crate::base::{limits, text};

pub type Node<'a> = roxmltree::Node<'a, 'a>;

pub fn decode(bytes: &[u8]) -> text::DecodedText<'_> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head
        .split_once("<?xml")
        .and_then(|(_, rest)| rest.split("?>").next());
    text::decode(
        bytes,
        declaration.and_then(|text| text.split_once("encoding")?.1.split(['"', '\'']).nth(1)),
    )
}

/// Whether a file's first bytes begin a METS document, or an OAI-PMH answer or an EPrints export that holds one.
pub fn begins_mets(head: &[u8]) -> bool {
    let text = decode(head).text;
    let mut reader = quick_xml::Reader::from_str(&text);
    let mut in_envelope = false;
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => match tag.local_name().as_ref() {
                b"mets" | b"mets-objects" => return true,
                b"OAI-PMH" | b"record" => in_envelope = true,
                _ if !in_envelope => return false,
                _ => {}
            },
            // A file that breaks off inside its root tag.
            Err(_) => return !in_envelope && (text.contains("<mets") || text.contains(":mets ")),
            Ok(Event::Eof) => return false,
            Ok(_) => {}
        }
    }
}

/// A file's text, ready to parse.
pub struct Text<'a> {
    file: &'a str,
    text: Cow<'a, str>,
    line_starts: OnceCell<Vec<usize>>,
}

impl<'a> Text<'a> {
    pub fn new(file: &'a str, bytes: &'a [u8], findings: &mut Vec<Finding>) -> Self {
        let decoded = decode(bytes);
        if let Some(encoding) = decoded.guessed {
            findings.push(finding::ENCODING.at(
                file,
                format!("it is not in its declared encoding, and was read as {encoding}"),
            ));
        }
        let mut text = decoded.text;
        // A blank line before the declaration is a slip that parsers refuse.
        if let Some((before, rest)) = text
            .split_once("<?xml ")
            .filter(|(before, _)| !before.is_empty() && text::tidy(before).is_empty())
        {
            text = format!(
                "{}<!--{}",
                before.replace('\u{feff}', ""),
                rest.replacen("?>", "-->", 1)
            )
            .into();
        }
        if let Some((at, cleaned)) = without_control_characters(&text) {
            let line = text[..at].matches('\n').count() as u32 + 1;
            findings.push(
                finding::CONTROL_CHARACTER
                    .at(file, "a control character was read as a space")
                    .on_line(line),
            );
            text = cleaned.into();
        }
        Self {
            file,
            text,
            line_starts: OnceCell::new(),
        }
    }

    /// What is legible of a file that does not parse.
    pub fn mended(&self) -> Self {
        let start = &self.text[..self.text.floor_char_boundary(limits::MENDED_BYTES as usize)];
        Self {
            file: self.file,
            text: mend(start).into(),
            line_starts: OnceCell::new(),
        }
    }

    /// Another text under the same file's name.
    pub fn replaced_by(&self, text: String) -> Self {
        Self {
            file: self.file,
            text: text.into(),
            line_starts: OnceCell::new(),
        }
    }

    pub fn mended_if_damaged(self) -> Self {
        if self.parse().is_ok() {
            self
        } else {
            self.mended()
        }
    }

    pub fn file(&self) -> &str {
        self.file
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Whether it is UTF-8 that needed no mending.
    pub fn is_as_saved(&self) -> bool {
        matches!(self.text, Cow::Borrowed(_))
    }

    pub fn line_at(&self, offset: usize) -> u32 {
        let starts = self.line_starts.get_or_init(|| {
            let ending = if self.text.contains('\n') { '\n' } else { '\r' };
            self.text
                .match_indices(ending)
                .map(|(at, _)| at + 1)
                .collect()
        });
        starts.partition_point(|start| *start <= offset) as u32 + 1
    }

    /// Refuses what would cost the tree builder more than linear time or memory.
    fn check_limits(&self) -> Result<(), Finding> {
        let mut reader = quick_xml::Reader::from_str(&self.text);
        reader.config_mut().check_end_names = false;
        let mut open: Vec<usize> = Vec::new();
        loop {
            let refuse = |kind: finding::FindingKind, cause: String, at: u64| {
                Err(kind.at(self.file, cause).on_line(self.line_at(at as usize)))
            };
            let start = reader.buffer_position();
            match reader.read_event() {
                Ok(ref event @ (Event::Start(ref tag) | Event::Empty(ref tag))) => {
                    let attributes = open.last().unwrap_or(&0)
                        + tag.iter().filter(|byte| **byte == b'=').count();
                    if open.len() >= limits::XML_DEPTH {
                        return refuse(
                            finding::TOO_LARGE,
                            format!("elements are nested more than {} deep", limits::XML_DEPTH),
                            start,
                        );
                    }
                    if attributes > limits::XML_ATTRIBUTES {
                        let cause = format!(
                            "an element and its parents have more than {} attributes",
                            limits::XML_ATTRIBUTES
                        );
                        return refuse(finding::TOO_LARGE, cause, start);
                    }
                    if matches!(event, Event::Start(_)) {
                        open.push(attributes);
                    }
                }
                Ok(Event::End(_)) => drop(open.pop()),
                Ok(Event::DocType(_)) if self.text.contains("<!ENTITY") => {
                    return refuse(
                        finding::XML_DOCTYPE,
                        "it declares entities, which are never expanded".into(),
                        start,
                    );
                }
                // The tree builder stops at the same place, and words the fault better.
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => {}
            }
        }
    }

    pub fn parse(&self) -> Result<Document<'_>, Finding> {
        self.check_limits()?;
        let options = ParsingOptions {
            allow_dtd: !self.text.contains("<!ENTITY"),
            ..Default::default()
        };
        match roxmltree::Document::parse_with_options(&self.text, options) {
            Ok(tree) => Ok(Document { text: self, tree }),
            Err(error) => {
                use roxmltree::Error::{NoRootNode, UnclosedRootNode, UnexpectedEndOfStream};
                let (cause, line) = match error {
                    NoRootNode => ("it is empty".into(), 1),
                    UnclosedRootNode | UnexpectedEndOfStream => {
                        ("it ends too early".into(), self.line_at(self.text.len()))
                    }
                    error => (format!("it is not well-formed: {error}"), error.pos().row),
                };
                Err(finding::XML_MALFORMED.at(self.file, cause).on_line(line))
            }
        }
    }
}

/// The first forbidden character's offset and the mended text, if there is one, raw or as a reference.
fn without_control_characters(text: &str) -> Option<(usize, String)> {
    let forbidden = |code: u32| code < 0x20 && !matches!(code, 9 | 10 | 13);
    let reference_length = |rest: &str| {
        let digits = rest
            .strip_prefix("&#")?
            .get(..12)
            .unwrap_or(&rest[2..])
            .split_once(';')?
            .0;
        let code = digits
            .strip_prefix('x')
            .map_or_else(|| digits.parse(), |hex| u32::from_str_radix(hex, 16))
            .ok()?;
        forbidden(code).then_some(digits.len() + 3)
    };
    let suspect = |byte: u8| byte == b'&' || forbidden(byte.into());
    // Testing in blocks without an early exit lets the compiler use vector instructions.
    let blocks = text
        .as_bytes()
        .chunks(64)
        .enumerate()
        .filter(|(_, block)| block.iter().fold(false, |any, byte| any | suspect(*byte)));
    let places = blocks
        .flat_map(|(number, block)| (number * 64..).zip(block))
        .filter(|(_, byte)| suspect(**byte));
    let faults: Vec<_> = places
        .filter_map(|(at, byte)| {
            Some((
                at,
                if *byte == b'&' {
                    reference_length(&text[at..])?
                } else {
                    1
                },
            ))
        })
        .collect();
    let mut mended = String::new();
    let mut done = 0;
    for (at, length) in &faults {
        mended.extend([&text[done..*at], " "]);
        done = at + length;
    }
    Some((faults.first()?.0, mended + &text[done..]))
}

/// A parsed file, which can give the line of any node.
pub struct Document<'a> {
    text: &'a Text<'a>,
    tree: roxmltree::Document<'a>,
}

impl Document<'_> {
    pub fn root(&self) -> Node<'_> {
        self.tree.root_element()
    }

    pub fn file(&self) -> &str {
        self.text.file
    }

    /// An element as it is written.
    pub fn source_of(&self, node: Node) -> &str {
        &self.text.text[node.range()]
    }

    pub fn line(&self, node: Node) -> u32 {
        self.text.line_at(node.range().start)
    }

    pub fn finding(
        &self,
        kind: finding::FindingKind,
        node: Node,
        cause: impl std::fmt::Display,
    ) -> Finding {
        kind.at(self.file(), cause).on_line(self.line(node))
    }
}

/// Ways to get at an element's content. All of them pass over what [`is_private`].
pub trait Element<'a>: Copy {
    fn name(self) -> &'a str;
    fn namespace(self) -> &'a str;
    fn elements(self) -> impl Iterator<Item = Node<'a>>;
    /// An attribute in any namespace, trimmed, unless it is empty.
    fn attr(self, name: &str) -> Option<&'a str>;
    /// All the text inside, as one tidy line.
    fn words(self) -> String;
    /// Descendants of a name, this element included.
    fn find_all(self, name: &'static str) -> impl Iterator<Item = Node<'a>>;

    fn all(self, name: &'static str) -> impl Iterator<Item = Node<'a>> {
        self.elements().filter(move |child| child.name() == name)
    }

    fn child(self, name: &'static str) -> Option<Node<'a>> {
        self.all(name).next()
    }

    fn value(self) -> Option<String> {
        Some(self.words()).filter(|text| !text.is_empty())
    }

    fn values(self, name: &'static str) -> impl Iterator<Item = String> {
        self.all(name).filter_map(Element::value)
    }

    fn value_of(self, name: &'static str) -> Option<String> {
        self.values(name).next()
    }

    fn find_value(self, name: &'static str) -> Option<String> {
        self.find_all(name).find_map(Element::value)
    }

    /// An attribute that is text for people.
    fn label(self, name: &str) -> Option<String> {
        let label = text::tidy(self.attr(name)?);
        // An export template that nobody filled in leaves a word such as DOCUMENT_TITLE_PLACEHOLDER.
        let is_unfilled = name == "LABEL" && label.ends_with("_PLACEHOLDER");
        if label.is_empty() || is_unfilled {
            return None;
        }
        Some(label)
    }

    /// An attribute from a vocabulary, without case, spaces or punctuation.
    fn keyword(self, name: &str) -> String {
        keyword(self.attr(name).unwrap_or_default())
    }

    /// The IDs in an IDREFS attribute.
    fn ids(self, name: &str) -> impl Iterator<Item = &'a str> {
        self.attr(name).unwrap_or_default().split_whitespace()
    }

    /// `xlink:href`, or METS 2's `LOCREF`.
    fn href(self) -> Option<&'a str> {
        self.attr("href").or_else(|| self.attr("LOCREF"))
    }
}

pub fn keyword(text: &str) -> String {
    text.chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

pub fn begins_as_xml(head: &[u8]) -> bool {
    decode(head)
        .text
        .trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}')
        .starts_with('<')
}

/// Whether an element is marked as not for the public: `shareable="no"` in MODS, `audience="internal"` in EAD,
/// a note with a type such as `internal` or `privateNote`, or one of MARC's private notes.
pub fn is_private(node: Node) -> bool {
    node.attributes().any(|attribute| match attribute.name() {
        // An ID is public in any case, and must not change.
        "shareable" => {
            !matches!(node.name(), "recordInfo" | "recordIdentifier")
                && text::listed(&["no", "false", "0", "nein"], &keyword(attribute.value()))
        }
        "audience" => keyword(attribute.value()) == "internal",
        "ind1" if attribute.value() == "0" => {
            node.attribute("tag").is_some_and(is_private_by_indicator)
        }
        "code" if attribute.value() == "x" => {
            let tag = node.parent().and_then(|field| field.attribute("tag"));
            tag.is_some_and(has_private_subfield_x)
        }
        "type" | "qualifier"
            if matches!(
                node.name(),
                "note" | "recordInfoNote" | "description" | "field" | "dcvalue"
            ) =>
        {
            let kind = keyword(attribute.value());
            let is_internal =
                kind.contains("intern") && !kind.contains("internat") && !kind.contains("internet");
            is_internal || kind.contains("privat") || kind.contains("nonpublic")
        }
        _ => false,
    })
}

/// Whether a first indicator of 0 makes this field of MARC private.
pub fn is_private_by_indicator(tag: &str) -> bool {
    matches!(tag, "361" | "541" | "542" | "561" | "583")
}

/// Whether the subfield x of this field of MARC is a note that is not for the public.
pub fn has_private_subfield_x(tag: &str) -> bool {
    matches!(
        tag.parse::<u16>(),
        Ok(526 | 583 | 852 | 856 | 857 | 863..=868 | 876..=878)
    )
}

/// `top` and the nodes below it in document order, without those that are private.
pub fn public_nodes<'a>(top: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    let mut private_until = 0;
    top.descendants().filter(move |node| {
        if node.range().start < private_until {
            return false;
        }
        if *node != top && is_private(*node) {
            private_until = node.range().end;
            return false;
        }
        true
    })
}

impl<'a> Element<'a> for Node<'a> {
    fn name(self) -> &'a str {
        self.tag_name().name()
    }

    fn namespace(self) -> &'a str {
        self.tag_name().namespace().unwrap_or_default()
    }

    fn elements(self) -> impl Iterator<Item = Node<'a>> {
        self.children()
            .filter(|child| child.is_element() && !is_private(*child))
    }

    fn attr(self, name: &str) -> Option<&'a str> {
        self.attributes()
            .filter(|found| found.name().eq_ignore_ascii_case(name))
            .map(|found| found.value().trim())
            .find(|value| !value.is_empty())
    }

    fn words(self) -> String {
        if let Some(only) = self
            .first_child()
            .filter(|first| first.is_text() && first.next_sibling().is_none())
        {
            return text::tidy(only.text().unwrap_or_default());
        }
        text::tidy(
            &public_nodes(self)
                .filter(Node::is_text)
                .filter_map(|node| node.text())
                .collect::<String>(),
        )
    }

    fn find_all(self, name: &'static str) -> impl Iterator<Item = Node<'a>> {
        public_nodes(self).filter(move |node| node.name() == name)
    }
}
