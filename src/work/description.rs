//! The bibliographic description: the part of MODS that the portals use.

use super::sparse;
use crate::vocabulary::vocabulary;

sparse! {
    /// A work's or section's bibliographic description, whatever dialect it came in.
    pub struct Description {
        pub title: Title,
        /// Each has a `kind`.
        pub other_titles: Vec<Title>,
        pub names: Vec<Name>,
        pub resource_type: Option<String>,
        /// Typed by authority.
        pub genres: Vec<Typed>,
        /// One of each kind.
        pub events: Vec<Event>,
        /// ISO 639-2/B codes, typed by script.
        pub languages: Vec<Typed>,
        pub forms: Vec<Typed>,
        pub extents: Vec<String>,
        pub digital_origin: Option<String>,
        pub abstracts: Vec<Typed>,
        pub notes: Vec<Typed>,
        pub subjects: Vec<Subject>,
        pub classifications: Vec<Typed>,
        pub related: Vec<Related>,
        pub part: Option<Part>,
        pub identifiers: Vec<Typed>,
        pub holder: Option<String>,
        pub shelfmark: Option<String>,
        pub live_urls: Vec<String>,
        /// Only while reading: a work's own move to `Work::archived_urls`, which a restricted work does not show.
        pub archived_urls: Vec<String>,
        /// Typed by source.
        pub record: Option<Typed>,
    }
}

impl Description {
    /// When the work was published or made.
    pub fn dates(&self) -> Option<&Dates> {
        let original = || self.events.iter().filter(|event| event.kind != EventKind::Digitization);
        original()
            .find_map(|event| event.issued.as_ref())
            .or_else(|| original().find_map(|event| event.created.as_ref()))
    }

    pub fn year(&self) -> Option<i32> {
        self.dates()?.years().map(|(first, _)| first)
    }

    pub fn authors(&self) -> impl Iterator<Item = &Name> {
        self.names.iter().filter(|name| name.is_author())
    }

    /// The authors, or else everyone who is named, as running text.
    pub fn byline(&self) -> String {
        let has_author = self.authors().next().is_some();
        let named: Vec<_> =
            self.names.iter().filter(|name| !has_author || name.is_author()).map(Name::natural).collect();
        named.join(", ")
    }

    pub fn host(&self) -> Option<&Related> {
        self.related.iter().find(|related| related.kind == Relation::Host)
    }

    /// A copy without the identifiers, its own or a related item's, that `is_unwanted`. `None` if it has none.
    pub fn without_identifiers(&self, is_unwanted: impl Fn(&str) -> bool) -> Option<Self> {
        let mut all = self.identifiers.iter().chain(self.related.iter().flat_map(|related| &related.identifiers));
        all.any(|identifier| is_unwanted(&identifier.value)).then(|| {
            let mut copy = self.clone();
            let of_related = copy.related.iter_mut().map(|related| &mut related.identifiers);
            for identifiers in of_related.chain([&mut copy.identifiers]) {
                identifiers.retain(|identifier| !is_unwanted(&identifier.value));
            }
            copy
        })
    }

    pub fn publishers(&self) -> impl Iterator<Item = &String> {
        self.events.iter().filter(|event| event.kind != EventKind::Digitization).flat_map(|event| &event.publishers)
    }
}

sparse! {
    /// A value with its type, authority or source.
    pub struct Typed {
        pub kind: Option<String>,
        pub value: String,
        pub language: Option<String>,
    }
}

impl Typed {
    pub fn new(kind: Option<&str>, value: impl Into<String>) -> Self {
        Self { kind: kind.map(str::to_owned), value: value.into(), language: None }
    }

    pub fn kind(&self) -> Option<&str> {
        self.kind.as_deref()
    }
}

sparse! {
    /// A title in its MODS parts.
    pub struct Title {
        pub kind: Option<String>,
        pub non_sort: Option<String>,
        pub main: String,
        pub subtitle: Option<String>,
        pub part_number: Option<String>,
        pub part_name: Option<String>,
        pub language: Option<String>,
    }
}

impl Title {
    pub fn plain(main: impl Into<String>) -> Self {
        Self { main: main.into(), ..Self::default() }
    }

    /// With its article and its part, without the subtitle.
    pub fn heading(&self) -> String {
        self.joined(None)
    }

    pub fn full(&self) -> String {
        self.joined(self.subtitle.as_deref())
    }

    fn joined(&self, subtitle: Option<&str>) -> String {
        let mut title = self.non_sort.clone().unwrap_or_default();
        if !title.is_empty() && !title.ends_with(['\'', '’', '-']) {
            title.push(' ');
        }
        title.push_str(&self.main);
        let before_name = if self.part_number.is_some() { ", " } else { ". " };
        for (mark, part) in
            [(": ", subtitle), (". ", self.part_number.as_deref()), (before_name, self.part_name.as_deref())]
        {
            if let Some(part) = part {
                title.push_str(if title.ends_with(['.', '!', '?', ':']) { " " } else { mark });
                title.push_str(part);
            }
        }
        title
    }
}

vocabulary! {
    /// Whose name it is.
    pub enum NameKind {
        Personal = "personal",
        Corporate = "corporate",
        Conference = "conference",
        Family = "family",
    }
}

sparse! {
    /// A person or body, with what they did for the work.
    pub struct Name {
        pub kind: NameKind,
        /// As catalogues write it: "Family, Given".
        pub display: String,
        pub family: Option<String>,
        pub given: Option<String>,
        pub dates: Option<String>,
        pub gnd: Option<String>,
        /// MARC relator codes; at least one.
        pub roles: Vec<String>,
    }
}

impl Name {
    pub fn is_author(&self) -> bool {
        self.roles.iter().any(|role| role == "aut" || role == "cre")
    }

    pub fn natural(&self) -> String {
        match (&self.given, &self.family) {
            (Some(given), Some(family)) => format!("{given} {family}"),
            _ => self.display.clone(),
        }
    }
}

/// MODS leaves the types of event open.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum EventKind {
    #[default]
    Publication,
    Production,
    Digitization,
    #[serde(untagged)]
    Other(String),
}

impl EventKind {
    pub fn word(&self) -> &str {
        match self {
            Self::Publication => "publication",
            Self::Production => "production",
            Self::Digitization => "digitization",
            Self::Other(word) => word,
        }
    }
}

sparse! {
    /// An originInfo.
    pub struct Event {
        pub kind: EventKind,
        pub places: Vec<String>,
        pub publishers: Vec<String>,
        pub edition: Option<String>,
        pub issued: Option<Dates>,
        pub created: Option<Dates>,
        pub captured: Option<Dates>,
    }
}

sparse! {
    /// One date or the two ends of a span, as written.
    pub struct Dates {
        pub single: Option<String>,
        pub start: Option<String>,
        pub end: Option<String>,
    }
}

impl Dates {
    pub fn joined(&self, between: &str) -> String {
        let end = |date: &Option<String>| date.clone().unwrap_or_default();
        self.single.clone().unwrap_or_else(|| format!("{}{between}{}", end(&self.start), end(&self.end)))
    }

    pub fn years(&self) -> Option<(i32, i32)> {
        let text = self.joined(" ");
        let numbers = text.split(|letter: char| !letter.is_ascii_digit());
        let mut years =
            numbers.filter(|digits| matches!(digits.len(), 4 | 8)).filter_map(|digits| digits[..4].parse().ok());
        let first = years.next()?;
        Some((first, years.next_back().unwrap_or(first).max(first)))
    }
}

vocabulary! {
    /// MODS's element for a subject.
    pub enum SubjectKind {
        Topic = "topic",
        Geographic = "geographic",
        Temporal = "temporal",
        Genre = "genre",
    }
}

sparse! {
    /// What the work is about.
    pub struct Subject {
        pub kind: SubjectKind,
        pub value: String,
        pub uri: Option<String>,
    }
}

vocabulary! {
    /// The type of a relatedItem.
    pub enum Relation {
        Host = "host",
        Preceding = "preceding",
        Succeeding = "succeeding",
        Original = "original",
        Constituent = "constituent",
        Series = "series",
        OtherVersion = "otherVersion",
        OtherFormat = "otherFormat",
        IsReferencedBy = "isReferencedBy",
        References = "references",
        ReviewOf = "reviewOf",
    }
}

sparse! {
    /// A relatedItem.
    pub struct Related {
        pub kind: Relation,
        pub title: Option<String>,
        pub record: Option<Typed>,
        pub identifiers: Vec<Typed>,
    }
}

sparse! {
    /// A volume's or issue's place in its whole.
    pub struct Part {
        pub order: Option<u64>,
        pub numbers: Vec<Typed>,
    }
}
