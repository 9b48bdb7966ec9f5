//! A TEI header, as a description and as a copy for the viewer.

use std::collections::HashSet;
use std::fmt::Write;

use quick_xml::escape::escape;

use super::{mods, names, numbering};
use crate::read::document::xml::{self, Element, Node};
use crate::work::{
    Dates, Description, Event, EventKind, ListMerge, Name, Part, Related, Relation, Subject, Title,
    TypedValue, language,
};

/// The source is what was scanned, so its facts count, and not those of the electronic text.
pub fn read(header: Node) -> Description {
    let source = header.find_all("sourceDesc").next();
    let parts = source.map(parts_of).unwrap_or_default();
    let is_of_work = |node: &Node| !node.ancestors().any(|above| parts.contains(&above));
    let in_source = |name| {
        source
            .into_iter()
            .flat_map(move |source| source.find_all(name))
            .filter(is_of_work)
    };
    let statement = header.find_all("titleStmt").next();
    let stated = |name| {
        statement
            .into_iter()
            .flat_map(move |statement| statement.all(name))
    };
    let first = |name| in_source(name).find_map(Element::value);
    let identifier = in_source("msIdentifier").next();

    let is_subtitle = |title: &Node| title.keyword("type").starts_with("sub");
    let subtitle = stated("title").filter(is_subtitle).find_map(Element::value);
    let mut titles = stated("title")
        .filter(|title| !is_subtitle(title))
        .filter_map(Element::value);
    let title = titles
        .next()
        .or_else(|| first("title"))
        .or_else(|| first("head"));
    let other = |title| Title {
        kind: Some("alternative".into()),
        ..Title::plain(title)
    };
    let author = |node| person(node, "aut");
    let mut people: Vec<_> = stated("author").filter_map(author).collect();
    if people.is_empty() {
        people.extend(in_source("author").filter_map(author));
        people.dedup();
    }
    people.extend(stated("editor").filter_map(|node| person(node, "edt")));
    let profile = header.child("profileDesc");
    let in_profile = |name| {
        profile
            .into_iter()
            .flat_map(move |profile| profile.find_all(name))
    };
    let mut description = Description {
        title: Title {
            subtitle,
            ..Title::plain(title.unwrap_or_default())
        },
        other_titles: titles.map(other).collect(),
        names: people,
        subjects: in_profile("keywords").flat_map(subjects).collect(),
        identifiers: persistent_identifiers(header),
        languages: languages(header),
        extents: first("extent").into_iter().collect(),
        abstracts: in_profile("abstract")
            .find_map(Element::value)
            .or_else(|| first("summary"))
            .map(|summary| TypedValue::new(None, summary))
            .into_iter()
            .collect(),
        holder: identifier.and_then(|identifier| identifier.value_of("repository")),
        shelfmark: identifier.and_then(|identifier| identifier.value_of("idno")),
        ..Description::default()
    };
    if let Some(analytic) = in_source("analytic").next() {
        add_journal(&mut description, analytic);
    }
    let sent = in_profile("correspAction").filter(|action| action.keyword("type") == "sent");
    let production = Event {
        kind: EventKind::Production,
        places: first("origPlace").into_iter().collect(),
        created: in_source("origDate")
            .chain(in_profile("creation").flat_map(|creation| creation.find_all("date")))
            .chain(sent.flat_map(|action| action.find_all("date")))
            .find_map(dates),
        ..Event::default()
    };
    // A book that a manuscript's description cites has a date too.
    let in_imprint = |date: &Node| {
        let is_cited = date.ancestors().any(|above| above.name() == "msDesc");
        let parent = date.parent().map_or("", Element::name);
        !is_cited && ["imprint", "publicationStmt", "bibl"].contains(&parent)
    };
    let publication = Event {
        places: first("pubPlace").into_iter().collect(),
        publishers: first("publisher").into_iter().collect(),
        issued: if identifier.is_some() && production.created.is_some() {
            None
        } else {
            in_source("date").filter(in_imprint).find_map(dates)
        },
        ..Event::default()
    };
    for event in [production, publication] {
        description.add_event(event, ListMerge::Join);
    }
    description
}

/// The journal and the place in it, which stand beside an article's `analytic`.
fn add_journal(description: &mut Description, analytic: Node) {
    let Some(source) = analytic.parent() else {
        return;
    };
    let Some(title) = source
        .child("monogr")
        .and_then(|journal| journal.value_of("title"))
    else {
        return;
    };
    description.set_host(Related {
        kind: Relation::Host,
        title: Some(title),
        ..Related::default()
    });
    let mut part = Part::default();
    for scope in source.find_all("biblScope") {
        let Some(value) = scope.value().or_else(|| scope.label("from")) else {
            continue;
        };
        match [scope.keyword("unit"), scope.keyword("type")]
            .concat()
            .as_str()
        {
            "volume" | "vol" => part.numbers.push(TypedValue::new(Some("volume"), value)),
            "issue" => part.numbers.push(TypedValue::new(Some("issue"), value)),
            "page" | "pages" | "pp" => {
                let [first, last] = numbering::pages_in(&value);
                part.first_page = scope.label("from").or(first);
                part.last_page = scope.label("to").or(last);
            }
            _ => {}
        }
    }
    if part != Part::default() {
        description.part = Some(part);
    }
}

fn person(node: Node, role: &str) -> Option<Name> {
    let named = node.child("persName").unwrap_or(node);
    let written = match named.value_of("surname") {
        Some(family) if named.child("forename").is_some() => {
            let given = named.values("forename").chain(named.values("nameLink"));
            format!("{family}, {}", Vec::from_iter(given).join(" "))
        }
        _ => named.value()?,
    };
    let mut name = names::from_text(&written, None, vec![role.into()]);
    name.gnd = [named, node]
        .iter()
        .find_map(|node| names::gnd_uri(node.attr("ref")?));
    Some(name)
}

fn subjects(keywords: Node) -> Vec<Subject> {
    let mut values = Vec::from_iter(keywords.find_all("term").filter_map(Element::value));
    if values.is_empty() {
        values.extend(keywords.find_all("item").filter_map(Element::value));
    }
    let subject = |value| Subject {
        value,
        ..Subject::default()
    };
    values.into_iter().map(subject).collect()
}

/// Those of the electronic text, which is what the package holds.
fn persistent_identifiers(header: Node) -> Vec<TypedValue> {
    let statements = header
        .all("fileDesc")
        .flat_map(|file| file.all("publicationStmt"));
    let mut identifiers = Vec::new();
    for number in statements.flat_map(|statement| statement.find_all("idno")) {
        let Some(value) = number.value() else {
            continue;
        };
        let kind = number.keyword("type");
        if ["urn", "doi", "handle", "isbn"].contains(&kind.as_str()) {
            identifiers.push(mods::identifier(Some(&kind), value));
        } else if value.starts_with("urn:") {
            identifiers.push(mods::identifier(None, value));
        }
    }
    identifiers
}

/// The elements that describe a part of the source, whose author or date is not the work's, and which may be closed by itself.
fn parts_of<'a>(source: Node<'a>) -> HashSet<Node<'a>> {
    let named = |names: &[&str]| {
        Vec::from_iter(
            source
                .descendants()
                .filter(|node| names.contains(&node.name())),
        )
    };
    let mut parts = HashSet::from_iter(named(&["msPart", "msFrag"]));
    // A single one of these is the work itself.
    for names in [
        &["msItem", "msItemStruct"][..],
        &["msDesc"],
        &["bibl"],
        &["biblStruct"],
        &["biblFull"],
    ] {
        let mut alike = named(names);
        alike.retain(|node| {
            names[0].starts_with("ms") || node.ancestors().all(|above| above.name() != "msDesc")
        });
        if alike.len() > 1 {
            parts.extend(alike);
        }
    }
    parts
}

fn languages(header: Node) -> Vec<TypedValue> {
    let of_text = header
        .find_all("textLang")
        .flat_map(|node| node.ids("mainLang").chain(node.ids("otherLangs")));
    let mut codes: Vec<_> = of_text.filter_map(language::code).collect();
    if codes.is_empty() {
        codes.extend(
            header
                .find_all("language")
                .filter_map(|node| language::code(node.attr("ident")?)),
        );
    }
    let mut seen = HashSet::new();
    codes
        .into_iter()
        .filter(|code| seen.insert(code.clone()))
        .map(|code| TypedValue::new(None, code))
        .collect()
}

fn dates(node: Node) -> Option<Dates> {
    let either = |one, other| node.label(one).or_else(|| node.label(other));
    let start = either("notBefore", "from");
    let end = either("notAfter", "to");
    let text = node.value();
    Some(match node.label("when") {
        Some(day) => Dates {
            written: text.filter(|text| *text != day),
            ..Dates::single(day)
        },
        None if start.is_some() || end.is_some() => Dates {
            written: text,
            ..Dates::span(start, end)
        },
        None => Dates::single(text?),
    })
}

/// A TEI header as XML that stands on its own. `xml:id`s are left out, since they could clash within an OAI-PMH page.
pub fn standalone_copy(header: Node) -> String {
    fn copy(node: Node, outer: &str, out: &mut String) {
        if node.is_text() {
            return out.push_str(&escape(node.text().unwrap_or_default()));
        }
        // A validator would hold embedded MODS or METS to its schema.
        if !node.is_element()
            || xml::is_private(node)
            || (!outer.is_empty() && node.namespace() != outer)
        {
            return;
        }
        let _ = write!(out, "<{}", node.name());
        if outer.is_empty() {
            out.push_str(" xmlns=\"http://www.tei-c.org/ns/1.0\"");
        }
        for attribute in node
            .attributes()
            .filter(|attribute| attribute.namespace().is_none())
        {
            let _ = write!(
                out,
                " {}=\"{}\"",
                attribute.name(),
                escape(attribute.value())
            );
        }
        out.push('>');
        let inner = if node.namespace().is_empty() {
            outer
        } else {
            node.namespace()
        };
        for child in node.children() {
            copy(child, inner, out);
        }
        let _ = write!(out, "</{}>", node.name());
    }
    let mut out = String::new();
    copy(header, "", &mut out);
    out
}
