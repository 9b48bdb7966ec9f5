//! A work's citation: as a sentence, and for reference managers as RIS and BibTeX.

use super::record::Record;
use crate::work::{Description, Name, NameKind, Part, language};

/// Up to the permalink, as in "Muster, Erna: Vom Bau der Wehre. 2. Auflage. Talheim: Bachverlag, 1788. Stadtarchiv. "
pub fn sentence(record: &Record) -> String {
    let description = record.view.description();
    let authors = description
        .authors()
        .map(|name| name.display.as_str())
        .collect::<Vec<_>>()
        .join("; ");
    let parts = [description.title.full()]
        .into_iter()
        .chain(description.edition().cloned());
    let parts = parts
        .chain(place_in_host(record))
        .chain([description.imprint()])
        .chain(description.series())
        .chain([record.owner().name]);
    let sentence = |part: String| {
        if part.ends_with(['.', '!', '?']) {
            part + " "
        } else {
            part + ". "
        }
    };
    let sentences: String = parts
        .filter(|part| !part.is_empty())
        .map(sentence)
        .collect();
    if authors.is_empty() {
        sentences
    } else {
        format!("{authors}: {sentences}")
    }
}

/// A work without a logical map is told for one by its pages within a host.
fn is_article(record: &Record) -> bool {
    let description = record.view.description();
    let has_pages = description
        .part
        .as_ref()
        .is_some_and(|part| part.first_page.is_some());
    match record.view.kind() {
        "article" => true,
        "monograph" => has_pages && description.host().is_some(),
        _ => false,
    }
}

/// As in "In: Wasserblatt 12, 3: 45–67".
fn place_in_host(record: &Record) -> Option<String> {
    if !is_article(record) {
        return None;
    }
    let description = record.view.description();
    let host = description.host()?.title.as_ref()?;
    Some(match &description.part {
        Some(part) => format!("In: {host} {}", part.shown()),
        None => format!("In: {host}"),
    })
}

/// The type of a reference in RIS and in BibTeX.
fn types(record: &Record) -> (&'static str, &'static str) {
    let description = record.view.description();
    match (
        record.view.kind(),
        description.resource_type.as_deref().unwrap_or_default(),
    ) {
        _ if !description.live_urls.is_empty() => ("ELEC", "misc"),
        _ if is_article(record) => ("JOUR", "article"),
        // docWorks puts a volume's div around each issue.
        _ if matches!(record.view.sections(), [only] if only.kind == "issue") => ("JFULL", "misc"),
        ("periodical" | "newspaper" | "year" | "issue", _) => ("JFULL", "misc"),
        ("manuscript" | "letter", _) => ("MANSCPT", "misc"),
        ("map", _) | (_, "cartographic") => ("MAP", "misc"),
        (_, "notated music") => ("MUSIC", "misc"),
        (_, "moving image") => ("VIDEO", "misc"),
        (_, "still image") => ("ART", "misc"),
        (_, kind) if kind.starts_with("sound") => ("SOUND", "misc"),
        _ => ("BOOK", "book"),
    }
}

fn editors(description: &Description) -> impl Iterator<Item = &Name> {
    description
        .names
        .iter()
        .filter(|name| !name.is_author() && name.roles.iter().any(|role| role == "edt"))
}

fn identifier<'a>(description: &'a Description, wanted: &str) -> Option<&'a str> {
    let typed = description.identifiers.iter().find(|id| {
        id.kind()
            .is_some_and(|kind| kind.eq_ignore_ascii_case(wanted))
    });
    typed.map(|id| id.value.as_str())
}

fn doi(description: &Description) -> Option<&str> {
    identifier(description, "doi").and_then(|doi| doi.get(doi.find("10.")?..))
}

fn one_line(text: &str) -> String {
    text.split(|letter: char| letter.is_whitespace() || letter.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

pub fn ris(record: &Record) -> String {
    let description = record.view.description();
    let mut text = String::new();
    let mut add = |tag: &str, values: &mut dyn Iterator<Item = String>| {
        for value in values {
            text.extend([tag, "  - ", &one_line(&value), "\r\n"]);
        }
    };
    let one = |value: Option<&str>| value.map(str::to_owned).into_iter();
    add("TY", &mut one(Some(types(record).0)));
    add("ID", &mut one(Some(record.view.id())));
    add("TI", &mut one(Some(&description.title.full())));
    add(
        "AU",
        &mut description.authors().map(|name| name.display.clone()),
    );
    add(
        "A3",
        &mut editors(description).map(|name| name.display.clone()),
    );
    add(
        "T2",
        &mut description
            .host()
            .and_then(|host| host.title.clone())
            .into_iter()
            .chain(description.series())
            .take(1),
    );
    if let Some(part) = &description.part {
        add("VL", &mut one(part.volume().as_deref()));
        add("IS", &mut one(part.issue()));
        add("SP", &mut one(part.first_page.as_deref()));
        add("EP", &mut one(part.last_page.as_deref()));
    }
    add("ET", &mut description.edition().cloned().into_iter());
    add("CY", &mut description.places_of_origin().take(1).cloned());
    add("PB", &mut description.publishers().take(1).cloned());
    add(
        "PY",
        &mut description.year().map(|year| year.to_string()).into_iter(),
    );
    add(
        "DA",
        &mut description
            .day()
            .map(|day| day.format("%Y/%m/%d/").to_string())
            .into_iter(),
    );
    add(
        "LA",
        &mut one(description
            .languages
            .first()
            .map(|code| language::tag(&code.value))),
    );
    add(
        "AB",
        &mut one(description
            .abstracts
            .first()
            .map(|summary| summary.value.as_str())),
    );
    add(
        "KW",
        &mut description
            .subjects
            .iter()
            .map(|subject| subject.value.clone()),
    );
    add(
        "SN",
        &mut one(identifier(description, "isbn").or(identifier(description, "issn"))),
    );
    add("DO", &mut one(doi(description)));
    add("CN", &mut one(description.shelfmark.as_deref()));
    add("DP", &mut one(Some(&record.owner().name)));
    add("UR", &mut one(Some(&record.links.landing)));
    text + "ER  - \r\n"
}

/// BibTeX counts braces even after a backslash, so they are spelt as commands.
fn tex(text: &str) -> String {
    let spelt = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' => format!("\\{letter}"),
        '{' => "\\textbraceleft{}".into(),
        '}' => "\\textbraceright{}".into(),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        _ => letter.into(),
    };
    one_line(text).chars().map(spelt).collect()
}

/// Braces keep a name whole that BibTeX would take apart wrongly.
fn tex_names<'a>(names: impl Iterator<Item = &'a Name>) -> Option<String> {
    let spelt = |name: &Name| {
        let is_plain = name.display.matches(',').count() <= 1
            && !name.display.to_lowercase().contains(" and ");
        if name.kind == NameKind::Personal && is_plain {
            tex(&name.display)
        } else {
            format!("{{{}}}", tex(&name.display))
        }
    };
    Some(names.map(spelt).collect::<Vec<_>>().join(" and ")).filter(|names| !names.is_empty())
}

pub fn bibtex(record: &Record) -> String {
    let description = record.view.description();
    let kind = types(record).1;
    let part = description.part.as_ref();
    let verbatim = |value: &str| value.replace(['{', '}', '\\', ' '], "");
    let host = description
        .host()
        .and_then(|host| host.title.as_deref())
        .map(tex);
    let fields = [
        ("author", tex_names(description.authors())),
        ("editor", tex_names(editors(description))),
        // The second pair of braces keeps the capitals.
        (
            "title",
            Some(format!("{{{}}}", tex(&description.title.full()))),
        ),
        (
            if kind == "article" {
                "journal"
            } else {
                "series"
            },
            host.or(description.series().next().map(|series| tex(&series))),
        ),
        ("volume", part.and_then(Part::volume).as_deref().map(tex)),
        ("number", part.and_then(Part::issue).map(tex)),
        (
            "pages",
            part.and_then(|part| part.pages("--")).as_deref().map(tex),
        ),
        ("edition", description.edition().map(|edition| tex(edition))),
        (
            "address",
            description
                .places_of_origin()
                .next()
                .map(|place| tex(place)),
        ),
        (
            "publisher",
            description
                .publishers()
                .next()
                .map(|publisher| tex(publisher)),
        ),
        ("year", description.year().map(|year| year.to_string())),
        ("isbn", identifier(description, "isbn").map(tex)),
        ("doi", doi(description).map(verbatim)),
        ("note", Some(tex(&record.owner().name))),
        ("url", Some(verbatim(&record.links.landing))),
    ];
    let lines: String = fields
        .into_iter()
        .filter_map(|(name, value)| Some(format!("  {name} = {{{}}},\n", value?)))
        .collect();
    format!("@{kind}{{{},\n{lines}}}\n", record.view.id())
}
