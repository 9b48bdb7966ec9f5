//! A work's citation: as a sentence, and for reference managers as RIS and BibTeX.

use chrono::{Datelike, NaiveDate};

use super::record::Record;
use crate::access::ViewPage;
use crate::base::messages::Language;
use crate::base::position::PageNumber;
use crate::work::{Description, Name, NameKind, Part, language};

/// One page of a work, as a citation names it.
pub struct CitedPage {
    number: PageNumber,
    printed: Option<String>,
    urn: Option<String>,
    /// It leads into the reader.
    url: String,
}

impl CitedPage {
    pub fn new(record: &Record, page: &ViewPage) -> Self {
        let urn = page
            .content_ids
            .iter()
            .find(|id| id.to_lowercase().starts_with("urn:"));
        Self {
            number: page.number,
            printed: page.printed_number().map(str::to_owned),
            urn: urn.map(|urn| (*urn).into()),
            url: record.links.to(&format!("read?page={}", page.number)),
        }
    }

    /// A page without a printed number has its position in brackets.
    fn locator(&self) -> String {
        self.printed
            .clone()
            .unwrap_or_else(|| format!("[{}]", self.number))
    }

    /// Only a national bibliography's URN has a resolver.
    fn resolver_url(&self) -> Option<String> {
        let urn = self
            .urn
            .as_ref()
            .filter(|urn| urn.to_lowercase().starts_with("urn:nbn:"))?;
        Some(format!("https://nbn-resolving.org/{urn}"))
    }

    pub fn lasting_link(&self) -> String {
        self.resolver_url().unwrap_or_else(|| self.url.clone())
    }

    fn in_words(&self, words: Language) -> String {
        match &self.printed {
            // Such a label says by itself what it counts, as "Tafel XII" does.
            Some(printed) if printed.contains(' ') => printed.clone(),
            Some(printed) => words.format("cite-page", [("page", printed.into())]),
            None => words.format("cite-scan", [("page", self.number.to_string().into())]),
        }
    }
}

fn joined<'a>(names: impl Iterator<Item = &'a Name>) -> String {
    Vec::from_iter(names.map(|name| name.display.as_str())).join("; ")
}

/// Up to the permalink, as in "Muster, Erna: Vom Bau der Wehre. 2. Auflage. Talheim: Bachverlag, 1788. Stadtarchiv. "
pub fn sentence(record: &Record, page: Option<&CitedPage>, words: Language) -> String {
    let description = record.view.description();
    let mut makers = joined(description.authors());
    let mut edited_by = None;
    let editor_count = editors(description).count();
    if editor_count > 0 {
        let names = || {
            [
                ("name", joined(editors(description)).into()),
                ("count", editor_count.into()),
            ]
        };
        if makers.is_empty() {
            makers = words.format("cite-editors", names());
        } else {
            edited_by = Some(words.format("cite-edited-by", names()));
        }
    }
    let parts = [description.title.full()]
        .into_iter()
        .chain(place_in_set(record, words))
        .chain(edited_by)
        .chain(description.edition().cloned());
    let parts = parts
        .chain(place_in_host(record))
        .chain(numbers_of_issue(record))
        .chain([description.imprint()])
        .chain(day_beyond_imprint(record))
        .chain(description.series())
        .chain(page.map(|page| page.in_words(words)))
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
    if makers.is_empty() {
        sentences
    } else {
        format!("{makers}: {sentences}")
    }
}

/// As in "vol. 10" for a bare number. Any other says by itself what it counts.
pub fn volume_in_words(number: &str, words: Language) -> String {
    if number.contains(' ') {
        return number.into();
    }
    words.format("cite-volume", [("name", number.into())])
}

/// A volume with a title of its own is cited with that of its whole.
fn place_in_set(record: &Record, words: Language) -> Option<String> {
    let view = record.view;
    if let Some(number) = view.number_of_untitled_volume() {
        return Some(volume_in_words(&number, words));
    }
    let description = view.description();
    let part = description
        .part
        .as_ref()
        .filter(|part| part.issue().is_none() && !is_article(record))?;
    let whole = description
        .host()?
        .title
        .as_ref()
        .filter(|whole| !whole.contains(&description.title.main))?;
    Some(format!(
        "{whole}, {}",
        volume_in_words(&part.volume()?, words)
    ))
}

/// Those that its title does not have.
fn numbers_of_issue(record: &Record) -> Option<String> {
    let description = record.view.description();
    if is_article(record) || description.title.part_number.is_some() {
        return None;
    }
    let part = description.part.as_ref()?;
    let issue = part.issue()?;
    Some(match part.volume() {
        Some(volume) => format!("{volume}, {issue}"),
        None => issue.into(),
    })
}

/// An issue may have its day only from the calendar of its year.
fn day_beyond_imprint(record: &Record) -> Option<String> {
    if record.view.description().day().is_some() {
        return None;
    }
    record.view.day_of_issue().map(|day| day.to_string())
}

fn day(record: &Record) -> Option<NaiveDate> {
    record
        .view
        .description()
        .day()
        .or(record.view.day_of_issue())
}

/// The page that is cited, or else the first and last page of an article.
fn page_range(record: &Record, page: Option<&CitedPage>) -> [Option<String>; 2] {
    match (page, &record.view.description().part) {
        (Some(page), _) => [Some(page.locator()), None],
        (None, Some(part)) => [part.first_page.clone(), part.last_page.clone()],
        (None, None) => [None, None],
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

pub fn ris(record: &Record, page: Option<&CitedPage>) -> String {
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
    }
    let [first_page, last_page] = page_range(record, page);
    add("SP", &mut first_page.into_iter());
    add("EP", &mut last_page.into_iter());
    add("ET", &mut description.edition().cloned().into_iter());
    add("CY", &mut description.places_of_origin().take(1).cloned());
    add("PB", &mut description.publishers().take(1).cloned());
    add(
        "PY",
        &mut description.year().map(|year| year.to_string()).into_iter(),
    );
    add(
        "DA",
        &mut day(record)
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
    add(
        "UR",
        &mut one(page.and_then(CitedPage::resolver_url).as_deref()),
    );
    add(
        "UR",
        &mut one(Some(page.map_or(&record.links.landing, |page| &page.url))),
    );
    add("AN", &mut one(page.and_then(|page| page.urn.as_deref())));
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

pub fn bibtex(record: &Record, page: Option<&CitedPage>) -> String {
    let day = day(record);
    let description = record.view.description();
    let kind = types(record).1;
    let part = description.part.as_ref();
    let pages = match page {
        Some(page) => Some(page.locator()),
        None => part.and_then(|part| part.pages("--")),
    };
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
        ("pages", pages.as_deref().map(tex)),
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
        // BibTeX's styles read the month, and biblatex reads the date.
        ("month", day.map(|day| day.month().to_string())),
        ("day", day.map(|day| day.day().to_string())),
        ("date", day.map(|day| day.to_string())),
        ("isbn", identifier(description, "isbn").map(tex)),
        ("doi", doi(description).map(verbatim)),
        ("note", Some(tex(&record.owner().name))),
        (
            "urn",
            page.and_then(|page| page.urn.as_deref()).map(verbatim),
        ),
        (
            "url",
            Some(verbatim(
                page.map_or(&record.links.landing, |page| &page.url),
            )),
        ),
    ];
    let lines: String = fields
        .into_iter()
        .filter_map(|(name, value)| Some(format!("  {name} = {{{}}},\n", value?)))
        .collect();
    // Several pages of one work may stand in one bibliography.
    let of_page = page
        .map(|page| format!("-{}", page.number))
        .unwrap_or_default();
    format!("@{kind}{{{}{of_page},\n{lines}}}\n", record.view.id())
}
