//! The bibliographic description: the part of MODS that the portals use.

use super::dates::Dates;
use super::{language, sparse};
use crate::base::vocabulary::vocabulary;

sparse! {
    /// A work's or section's bibliographic description, whatever dialect it came in.
    pub struct Description {
        pub title: Title,
        /// Each has a `kind`.
        pub other_titles: Vec<Title>,
        pub names: Vec<Name>,
        pub resource_type: Option<String>,
        /// Typed by authority.
        pub genres: Vec<TypedValue>,
        /// One of each kind.
        pub events: Vec<Event>,
        /// ISO 639-2/B codes, typed by script.
        pub languages: Vec<TypedValue>,
        pub forms: Vec<TypedValue>,
        pub extents: Vec<String>,
        pub digital_origin: Option<String>,
        pub abstracts: Vec<TypedValue>,
        pub notes: Vec<TypedValue>,
        /// The cataloguer's list of what the work holds.
        pub contents: Vec<String>,
        pub subjects: Vec<Subject>,
        /// Each from the largest area to the smallest, typed by MODS's element, such as `country`.
        pub places: Vec<Vec<TypedValue>>,
        pub maps: Vec<Cartographics>,
        pub classifications: Vec<TypedValue>,
        pub related: Vec<Related>,
        pub part: Option<Part>,
        pub identifiers: Vec<TypedValue>,
        pub holder: Option<String>,
        pub shelfmark: Option<String>,
        pub live_urls: Vec<String>,
        /// Only while reading: a work's own move to `Work::archived_urls`, which a restricted work does not show.
        pub archived_urls: Vec<String>,
        /// Records name one host only. These others, and the hosts of hosts, still tie the work to their wholes.
        pub further_hosts: Vec<Related>,
        /// Typed by source.
        pub record: Option<TypedValue>,
    }
}

impl Description {
    /// The events of the work itself, as against its scanning.
    pub fn original_events(&self) -> impl Iterator<Item = &Event> {
        self.events
            .iter()
            .filter(|event| event.kind != EventKind::Digitization)
    }

    /// When the work was published or made, or else whatever date it has.
    pub fn dates(&self) -> Option<&Dates> {
        let kinds: [fn(&Event) -> &Option<Dates>; 4] = [
            |event| &event.issued,
            |event| &event.created,
            |event| &event.copyright,
            |event| &event.other,
        ];
        let all = || {
            kinds.iter().flat_map(|kind| {
                self.original_events()
                    .filter_map(|event| kind(event).as_ref())
            })
        };
        all()
            .find(|dates| dates.years().is_some())
            .or_else(|| all().next())
    }

    pub fn year(&self) -> Option<i32> {
        self.dates()?.years().map(|years| years.first)
    }

    /// The day on which it appeared, if one is given.
    pub fn day(&self) -> Option<chrono::NaiveDate> {
        super::dates::day_in(self.dates()?.single.as_ref()?)
    }

    pub fn places_of_origin(&self) -> impl Iterator<Item = &String> {
        self.original_events().flat_map(|event| &event.places)
    }

    /// As in "Praha: Orbis, 1919".
    pub fn imprint(&self) -> String {
        let join = |parts: Vec<String>, between| {
            parts
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(between)
        };
        let places = self.places_of_origin().cloned().collect();
        let publishers = self.publishers().cloned().collect();
        let maker = join(vec![join(places, " ; "), join(publishers, " ; ")], ": ");
        join(
            vec![maker, self.dates().map(Dates::shown).unwrap_or_default()],
            ", ",
        )
    }

    pub fn edition(&self) -> Option<&String> {
        self.original_events()
            .find_map(|event| event.edition.as_ref())
    }

    /// Each with the work's number in it.
    pub fn series(&self) -> impl Iterator<Item = String> {
        let series = self
            .related
            .iter()
            .filter(|related| related.kind == Relation::Series);
        series.filter_map(|series| {
            Some(
                [series.title.clone()?]
                    .into_iter()
                    .chain(series.part.as_ref().map(Part::joined))
                    .collect::<Vec<_>>()
                    .join(" ; "),
            )
        })
    }

    /// The places that it is about, each with the areas that it lies in.
    pub fn places_shown(&self) -> impl Iterator<Item = String> {
        self.places.iter().map(|levels| {
            levels
                .iter()
                .map(|level| level.value.as_str())
                .collect::<Vec<_>>()
                .join(" – ")
        })
    }

    /// Whether its first language is written from right to left, unless it names another script.
    pub fn is_right_to_left(&self) -> bool {
        self.languages
            .first()
            .is_some_and(|first| language::is_right_to_left(&first.value, first.kind()))
    }

    /// Takes from another description of the same work what this one lacks. The record's identifier is not among
    /// that, since the work's ID may come from it.
    pub fn fill_from(&mut self, other: Self) {
        macro_rules! fill {
            ($($field:ident),*) => { $(if super::is_default(&self.$field) { self.$field = other.$field; })* };
        }
        fill!(
            title,
            other_titles,
            names,
            resource_type,
            genres,
            languages,
            forms,
            extents,
            digital_origin,
            abstracts
        );
        fill!(
            notes,
            contents,
            subjects,
            places,
            maps,
            classifications,
            part,
            identifiers,
            holder,
            shelfmark
        );
        fill!(archived_urls);
        self.further_hosts.extend(other.further_hosts);
        // Recent goes by every live URL.
        for url in other.live_urls {
            if !self.live_urls.contains(&url) {
                self.live_urls.push(url);
            }
        }
        for related in other.related {
            if self.related.iter().all(|known| known.kind != related.kind) {
                self.related.push(related);
            } else if related.kind == Relation::Host {
                self.further_hosts.push(related);
            }
        }
        for event in other.events {
            self.add_event(event, ListMerge::KeepKnown);
        }
    }

    /// There is one event of each kind, so a second one fills the gaps of the first.
    pub fn add_event(&mut self, new: Event, lists: ListMerge) {
        let Some(event) = self.events.iter_mut().find(|event| event.kind == new.kind) else {
            let is_empty = new
                == Event {
                    kind: new.kind.clone(),
                    ..Event::default()
                };
            if !is_empty {
                self.events.push(new);
            }
            return;
        };
        for (known, more) in [
            (&mut event.places, new.places),
            (&mut event.publishers, new.publishers),
        ] {
            if lists == ListMerge::Join || known.is_empty() {
                let unknown: Vec<_> = more
                    .into_iter()
                    .filter(|value| !known.contains(value))
                    .collect();
                known.extend(unknown);
            }
        }
        event.edition = event.edition.take().or(new.edition);
        for (known, more) in [
            (&mut event.issued, new.issued),
            (&mut event.created, new.created),
            (&mut event.copyright, new.copyright),
            (&mut event.other, new.other),
            (&mut event.captured, new.captured),
        ] {
            let is_better = |more: &Dates| {
                known
                    .as_ref()
                    .is_none_or(|known| more.says_more_than(known))
            };
            if let Some(more) = more.filter(is_better) {
                *known = Some(more);
            }
        }
    }

    pub fn authors(&self) -> impl Iterator<Item = &Name> {
        self.names.iter().filter(|name| name.is_author())
    }

    /// The authors, or else everyone who is named, as running text.
    pub fn byline(&self) -> String {
        let has_author = self.authors().next().is_some();
        let named: Vec<_> = self
            .names
            .iter()
            .filter(|name| !has_author || name.is_author())
            .map(Name::natural)
            .collect();
        named.join(", ")
    }

    pub fn host(&self) -> Option<&Related> {
        self.related
            .iter()
            .find(|related| related.kind == Relation::Host)
    }

    pub fn set_host(&mut self, host: Related) {
        match self
            .related
            .iter_mut()
            .find(|related| related.kind == Relation::Host)
        {
            Some(stated) => *stated = host,
            None => self.related.push(host),
        }
    }

    pub fn is_on_the_web(&self) -> bool {
        !self.live_urls.is_empty() || self.genres.iter().any(|genre| genre.value == "web site")
    }

    /// Whether it is a copy of something that is not digital, as far as it tells.
    pub fn is_digitised(&self) -> bool {
        match self.digital_origin.as_deref() {
            Some(origin) => origin != "born digital",
            None => !self.is_on_the_web(),
        }
    }

    pub fn publishers(&self) -> impl Iterator<Item = &String> {
        self.original_events().flat_map(|event| &event.publishers)
    }
}

/// What becomes of a second event's places and publishers.
#[derive(Clone, Copy, PartialEq)]
pub enum ListMerge {
    Join,
    /// It is from another description, which may spell the same ones differently.
    KeepKnown,
}

sparse! {
    /// A map's mathematical data.
    pub struct Cartographics {
        pub scale: Option<String>,
        pub projection: Option<String>,
        pub coordinates: Vec<String>,
    }
}

impl Cartographics {
    pub fn shown(&self) -> String {
        self.scale
            .iter()
            .chain(&self.projection)
            .chain(&self.coordinates)
            .cloned()
            .collect::<Vec<_>>()
            .join(" ; ")
    }
}

sparse! {
    /// A value with its type, authority or source.
    pub struct TypedValue {
        pub kind: Option<String>,
        pub value: String,
        pub language: Option<String>,
    }
}

impl TypedValue {
    pub fn new(kind: Option<&str>, value: impl Into<String>) -> Self {
        Self {
            kind: kind.map(str::to_owned),
            value: value.into(),
            language: None,
        }
    }

    pub fn kind(&self) -> Option<&str> {
        self.kind.as_deref()
    }

    /// Whether an identifier's type or source names the ZDB, whose ISIL is DE-600.
    pub fn is_of_zdb(&self) -> bool {
        let kind = self.kind().unwrap_or_default().to_lowercase();
        matches!(
            kind.as_str(),
            "zdb" | "zdb-id" | "zdbid" | "zdb_id" | "de-600"
        )
    }

    /// Whether an abstract is about the thing as a whole. One of any other type may list its contents, and so may
    /// one that begins as cataloguers begin such a list.
    pub fn is_summary(&self) -> bool {
        const KINDS: &[&str] = &[
            "abstract",
            "description",
            "inhaltsangabe",
            "kurzfassung",
            "review",
            "subject",
            "summary",
            "zusammenfassung",
        ];
        const BEGINNINGS_OF_LISTS: &[&str] = &[
            "aus dem inhalt",
            "contains",
            "contents",
            "darin",
            "enth.",
            "enthält",
            "includes",
            "inhalt:",
        ];
        let beginning: String = self
            .value
            .chars()
            .take(20)
            .flat_map(char::to_lowercase)
            .collect();
        let begins_as_list = BEGINNINGS_OF_LISTS
            .iter()
            .any(|words| beginning.starts_with(words));
        !begins_as_list
            && self
                .kind()
                .is_none_or(|kind| KINDS.contains(&kind.to_lowercase().as_str()))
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
        Self {
            main: main.into(),
            ..Self::default()
        }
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
        let before_name = if self.part_number.is_some() {
            ", "
        } else {
            ". "
        };
        for (mark, part) in [
            (": ", subtitle),
            (". ", self.part_number.as_deref()),
            (before_name, self.part_name.as_deref()),
        ] {
            if let Some(part) = part {
                title.push_str(if title.ends_with(['.', '!', '?', ':']) {
                    " "
                } else {
                    mark
                });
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
        /// The same name in other scripts or spellings.
        pub other_forms: Vec<String>,
        pub family: Option<String>,
        pub given: Option<String>,
        pub dates: Option<String>,
        /// Such as "II., Bischof von Talheim".
        pub terms_of_address: Option<String>,
        pub gnd: Option<String>,
        /// Typed by their authority file.
        pub identifiers: Vec<TypedValue>,
        /// MARC relator codes; at least one.
        pub roles: Vec<String>,
    }
}

impl Name {
    pub fn is_author(&self) -> bool {
        self.roles.iter().any(|role| role == "aut" || role == "cre")
    }

    pub fn forms(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.display)
            .chain(&self.other_forms)
            .map(String::as_str)
    }

    /// Takes in what another entry says of the same person.
    pub fn absorb(&mut self, other: Self) {
        if self.forms().all(|form| form != other.display) {
            self.other_forms.push(other.display);
        }
        for role in other.roles {
            if !self.roles.contains(&role) {
                self.roles.push(role);
            }
        }
        // This role only stands in where there is no other.
        if self.roles.len() > 1 {
            self.roles.retain(|role| role != "asn");
        }
        for identifier in other.identifiers {
            if !self.identifiers.contains(&identifier) {
                self.identifiers.push(identifier);
            }
        }
        self.dates = self.dates.take().or(other.dates);
        self.gnd = self.gnd.take().or(other.gnd);
    }

    pub fn natural(&self) -> String {
        let name = match (&self.given, &self.family) {
            (Some(given), Some(family)) => format!("{given} {family}"),
            _ => self.display.clone(),
        };
        match self
            .terms_of_address
            .as_ref()
            .filter(|terms| !name.contains(*terms))
        {
            Some(terms) => format!("{name} {terms}"),
            None => name,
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
        pub copyright: Option<Dates>,
        pub other: Option<Dates>,
        pub captured: Option<Dates>,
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
        pub record: Option<TypedValue>,
        pub identifiers: Vec<TypedValue>,
        /// The work's number in a series.
        pub part: Option<Part>,
    }
}

impl Related {
    /// Its number in the ZDB, the German union catalogue of serials.
    pub fn zdb_id(&self) -> Option<&str> {
        let of_zdb = self
            .identifiers
            .iter()
            .chain(&self.record)
            .find(|identifier| identifier.is_of_zdb())?;
        Some(&of_zdb.value)
    }
}

sparse! {
    /// A volume's or issue's place in its whole.
    pub struct Part {
        pub order: Option<u64>,
        pub numbers: Vec<TypedValue>,
        /// The pages that an article takes up in its issue.
        pub first_page: Option<String>,
        pub last_page: Option<String>,
    }
}

impl Part {
    fn is_of_issue(number: &TypedValue) -> bool {
        let kind = number.kind().unwrap_or_default().to_lowercase();
        // SobekCM counts the levels of a serial, and calls the second so.
        matches!(kind.as_str(), "issue" | "number" | "heft" | "enum2")
    }

    pub fn issue(&self) -> Option<&str> {
        let number = self
            .numbers
            .iter()
            .find(|number| Self::is_of_issue(number))?;
        Some(&number.value)
    }

    /// All numbers but those of the issue and of its edition.
    pub fn volume(&self) -> Option<String> {
        let others = self
            .numbers
            .iter()
            .filter(|number| !Self::is_of_issue(number) && number.kind() != Some("edition"));
        let values = Vec::from_iter(others.map(|number| number.value.as_str()));
        if values.is_empty() {
            None
        } else {
            Some(values.join(", "))
        }
    }

    pub fn pages(&self, dash: &str) -> Option<String> {
        let first = self.first_page.as_ref()?;
        Some(match &self.last_page {
            Some(last) if last != first => format!("{first}{dash}{last}"),
            _ => first.clone(),
        })
    }

    /// The numbers, and after them any pages, as in "12, 3: 45–67".
    pub fn shown(&self) -> String {
        match self.pages("–") {
            Some(pages) if self.numbers.is_empty() => pages,
            Some(pages) => format!("{}: {pages}", self.joined()),
            None => self.joined(),
        }
    }

    pub fn joined(&self) -> String {
        self.numbers
            .iter()
            .map(|number| number.value.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    }
}
