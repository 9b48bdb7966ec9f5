//! A bibliographic record in MARC 21, as MARCXML.

use super::{mods, names, numbering};
use crate::base::links;
use crate::read::document::xml::{Element, Node};
use crate::work::{
    Cartographics, Dates, Description, Event, EventKind, ListMerge, Name, Part, Related, Relation,
    Subject, SubjectKind, Title, TypedValue, language,
};

/// The first element with MARC's fields in it.
pub fn record_in(top: Node) -> Option<Node> {
    top.find_all("datafield").next()?.parent()
}

/// A field's tag, or for one in another script the tag of the field that it repeats.
pub fn tag_of<'a>(field: Node<'a>) -> Option<&'a str> {
    DataField::new(field).map(|field| field.tag)
}

/// A data field. One in another script has the tag of the field that it repeats.
#[derive(Clone, Copy)]
pub struct DataField<'a> {
    node: Node<'a>,
    pub tag: &'a str,
    /// What pairs it with the same field in another script.
    link: Option<&'a str>,
}

impl<'a> DataField<'a> {
    fn new(node: Node<'a>) -> Option<Self> {
        let mut subfields = node.all("subfield");
        let linkage = subfields.find(|subfield| subfield.attr("code") == Some("6"));
        let linkage = linkage.and_then(|subfield| subfield.text()?.trim().split_once('-'));
        let tag = match node.attr("tag")? {
            "880" => linkage?.0,
            tag => tag,
        };
        let link = linkage
            .and_then(|(_, rest)| rest.get(..2))
            .filter(|number| *number != "00");
        Some(Self { node, tag, link })
    }

    /// The subfields with any of these codes, as written.
    fn written(self, codes: &'static str) -> impl Iterator<Item = String> + use<'a> {
        let is_wanted = move |subfield: &Node| {
            subfield
                .attr("code")
                .is_some_and(|code| codes.contains(code))
        };
        self.node
            .all("subfield")
            .filter(is_wanted)
            .filter_map(Element::value)
    }

    pub fn values(self, codes: &'static str) -> impl Iterator<Item = String> + use<'a> {
        let values = self.written(codes).map(|value| without_punctuation(&value));
        values.filter(|value| !value.is_empty())
    }

    pub fn value(self, codes: &'static str) -> Option<String> {
        self.values(codes).next()
    }

    /// The subfields as one text, with the punctuation between them.
    fn joined(self, codes: &'static str) -> Option<String> {
        let joined = without_punctuation(&Vec::from_iter(self.written(codes)).join(" "));
        if joined.is_empty() {
            None
        } else {
            Some(joined)
        }
    }

    fn indicator(self, name: &str) -> &'a str {
        self.node.attr(name).unwrap_or_default()
    }
}

/// Leaves out the mark that ISBD puts before the next subfield, and the marks around words that do not sort.
fn without_punctuation(value: &str) -> String {
    let value = value.replace("<<", "").replace(">>", "");
    let trimmed = value.trim_end_matches([' ', ',', ':', ';', '/', '=']);
    let Some(before_stop) = trimmed.strip_suffix('.') else {
        return trimmed.into();
    };
    // The stop after an initial or a short abbreviation belongs to it.
    let last_word = before_stop.rsplit([' ', '.']).next().unwrap_or_default();
    let is_abbreviation =
        last_word.chars().count() < 4 && last_word.chars().all(char::is_alphabetic);
    if is_abbreviation {
        trimmed.into()
    } else {
        before_stop.into()
    }
}

pub fn data_fields<'a>(record: Node<'a>) -> impl Iterator<Item = DataField<'a>> {
    record.all("datafield").filter_map(DataField::new)
}

/// A printer or a distributor stands in the imprint only where there is no publisher.
fn is_of_printer(field: DataField) -> bool {
    field.tag == "264" && matches!(field.indicator("ind2"), "2" | "3")
}

pub fn read(record: Node) -> Description {
    let mut fields: Vec<_> = data_fields(record).collect();
    fields.sort_by_key(|field| (field.node.attr("tag") == Some("880"), is_of_printer(*field)));
    let mut description = Description {
        names: people(&fields),
        resource_type: resource_type(record).map(str::to_owned),
        ..Description::default()
    };
    for field in fields {
        match field.tag.as_bytes().first() {
            Some(b'0') => add_code(&mut description, field),
            Some(b'1' | b'2' | b'3') => add_title_or_imprint(&mut description, field),
            Some(b'5') => add_note(&mut description, field),
            Some(b'6') => add_subjects(&mut description, field),
            _ => add_link(&mut description, field),
        }
    }
    let mut control_fields = record.all("controlfield");
    if let Some(fixed) = control_fields.find(|field| field.attr("tag") == Some("008")) {
        fill_from_fixed_field(&mut description, fixed.text().unwrap_or_default());
    }
    description
}

fn resource_type(record: Node) -> Option<&'static str> {
    Some(match record.child("leader")?.text()?.as_bytes().get(6)? {
        b'a' | b't' => "text",
        b'c' | b'd' => "notated music",
        b'e' | b'f' => "cartographic",
        b'g' => "moving image",
        b'i' | b'j' => "sound recording",
        b'k' => "still image",
        b'm' => "software, multimedia",
        b'p' => "mixed material",
        b'r' => "three dimensional object",
        _ => return None,
    })
}

/// Field 008 has the year at position 7, and the language at 35.
fn fill_from_fixed_field(description: &mut Description, fixed: &str) {
    if description.year().is_none()
        && let Some(date) = fixed.get(7..11).map(Dates::single)
        && date.years().is_some()
    {
        let event = Event {
            issued: Some(date),
            ..Event::default()
        };
        description.add_event(event, ListMerge::KeepKnown);
    }
    if description.languages.is_empty()
        && let Some(code) = fixed.get(35..38).and_then(language::code)
    {
        description.languages.push(TypedValue::new(None, code));
    }
}

fn people(fields: &[DataField]) -> Vec<Name> {
    let mut people: Vec<(Option<&str>, Name)> = Vec::new();
    for field in fields {
        let Some(name) = person(*field) else { continue };
        let is_same = |(link, known): &&mut (Option<&str>, Name)| {
            (link.is_some() && *link == field.link)
                || (known.gnd.is_some() && known.gnd == name.gnd)
        };
        match people.iter_mut().find(is_same) {
            Some((_, known)) if field.link.is_some() => known.other_forms.push(name.display),
            Some((_, known)) => known.absorb(name),
            None => people.push((field.link, name)),
        }
    }
    people.into_iter().map(|(_, name)| name).collect()
}

fn person(field: DataField) -> Option<Name> {
    // An analytical entry names the author of one part, and that part may be closed.
    if field.tag.starts_with('7') && (field.indicator("ind2") == "2" || field.value("t").is_some())
    {
        return None;
    }
    let (kind, written) = match field.tag {
        "100" | "700" => ("personal", field.value("a")?),
        "720" => ("personal", field.value("a")?),
        "110" | "710" => ("corporate", field.joined("ab")?),
        "111" | "711" => ("conference", field.joined("a")?),
        _ => return None,
    };
    let coded = field
        .values("4")
        .filter_map(|code| names::role_code(&code, true));
    let mut roles: Vec<_> = coded.collect();
    if roles.is_empty() {
        roles.extend(
            field
                .values("e")
                .filter_map(|term| names::role_code(&term, false)),
        );
    }
    if roles.is_empty() {
        roles.push(
            if field.tag.starts_with('1') {
                "cre"
            } else {
                "ctb"
            }
            .into(),
        );
    }
    let mut name = names::from_text(&written, Some(kind), roles);
    if kind == "personal" {
        name.dates = field.value("d").or(name.dates);
        name.terms_of_address = field.joined("bc");
    }
    name.gnd = field
        .written("0")
        .find_map(|number| names::gnd_uri(&number.replace("(DE-588)", "https://d-nb.info/gnd/")));
    Some(name)
}

fn add_code(description: &mut Description, field: DataField) {
    let kind = match field.tag {
        "010" => Some("lccn".into()),
        "020" => Some("isbn".into()),
        "022" => Some("issn".into()),
        "024" => field.value("2"),
        "046" => {
            let event = Event {
                kind: EventKind::Production,
                created: field.value("ck").map(Dates::single),
                ..Event::default()
            };
            return description.add_event(event, ListMerge::Join);
        }
        "041" => {
            let codes = field.values("a").filter_map(|code| language::code(&code));
            description
                .languages
                .extend(codes.map(|code| TypedValue::new(None, code)));
            return;
        }
        _ => return,
    };
    if let Some(value) = field.value("a") {
        description
            .identifiers
            .push(mods::identifier(kind.as_deref(), value));
    }
}

fn title(field: DataField) -> Option<Title> {
    let mut title = Title {
        subtitle: field.value("b"),
        part_number: field.joined("n"),
        part_name: field.joined("p"),
        ..Title::plain(field.value("a").or_else(|| field.value("k"))?)
    };
    // The second indicator counts the characters of a leading article.
    if field.tag == "245"
        && let Ok(length @ 1..) = field.indicator("ind2").parse()
        && let Some((start, _)) = title.main.char_indices().nth(length)
        && title.main[..start].ends_with([' ', '\'', '’', '-'])
    {
        let rest = title.main.split_off(start);
        title.non_sort = Some(std::mem::replace(&mut title.main, rest).trim_end().into());
    }
    Some(title)
}

fn add_title_or_imprint(description: &mut Description, field: DataField) {
    match field.tag {
        "245" if description.title.main.is_empty() => {
            description.title = title(field).unwrap_or_default();
            let statement = field.value("c");
            let note =
                statement.map(|text| TypedValue::new(Some("statement of responsibility"), text));
            description.notes.extend(note);
        }
        "130" | "240" | "242" | "245" | "246" => {
            let kind = match field.tag {
                "130" | "240" => "uniform",
                "242" => "translated",
                _ => "alternative",
            };
            description
                .other_titles
                .extend(title(field).map(|title| Title {
                    kind: Some(kind.into()),
                    ..title
                }));
        }
        "250" => {
            let event = Event {
                edition: field.written("a").next(),
                ..Event::default()
            };
            description.add_event(event, ListMerge::Join);
        }
        "255" => description.maps.push(Cartographics {
            scale: field.value("a"),
            projection: field.value("b"),
            coordinates: field.values("c").collect(),
        }),
        "264" if is_of_printer(field) => {
            description.add_event(imprint(field), ListMerge::KeepKnown)
        }
        "260" | "264" => description.add_event(imprint(field), ListMerge::Join),
        "300" => description.extents.extend(field.joined("abc")),
        _ => {}
    }
}

fn imprint(field: DataField) -> Event {
    let date = field.value("c").map(Dates::single);
    let mut event = Event {
        places: field.values("a").collect(),
        publishers: field.values("b").collect(),
        ..Event::default()
    };
    match (field.tag, field.indicator("ind2")) {
        ("264", "0") => {
            event.kind = EventKind::Production;
            event.created = date;
        }
        ("264", "4") => event.copyright = date,
        _ => event.issued = date,
    }
    event
}

/// Notes on acquisition, ownership and treatment may be private, and are not read.
fn add_note(description: &mut Description, field: DataField) {
    let text = Vec::from_iter(field.written("abgrt")).join(" ");
    if text.is_empty() {
        return;
    }
    match field.tag {
        "500" => description
            .notes
            .push(mods::note(TypedValue::new(None, text))),
        "502" => description
            .notes
            .push(TypedValue::new(Some("thesis"), text)),
        "504" => description
            .notes
            .push(TypedValue::new(Some("bibliography"), text)),
        "505" => description.contents.push(text),
        // This indicator means "scope and content", which may name the parts.
        "520" if field.indicator("ind1") == "2" => description
            .abstracts
            .push(TypedValue::new(Some("content"), text)),
        "520" => description.abstracts.push(TypedValue::new(None, text)),
        _ => {}
    }
}

fn add_subjects(description: &mut Description, field: DataField) {
    let kind = match field.tag {
        "600" | "610" | "611" | "630" | "650" | "653" | "689" => SubjectKind::Topic,
        "648" => SubjectKind::Temporal,
        "651" => SubjectKind::Geographic,
        "655" => {
            let authority = field.value("2");
            let genres = field
                .values("a")
                .map(|genre| TypedValue::new(authority.as_deref(), genre));
            description.genres.extend(genres);
            return;
        }
        _ => return,
    };
    let subdivisions = [
        ("x", SubjectKind::Topic),
        ("y", SubjectKind::Temporal),
        ("z", SubjectKind::Geographic),
        ("v", SubjectKind::Genre),
    ];
    for (codes, kind) in [("a", kind)].into_iter().chain(subdivisions) {
        for value in field.values(codes) {
            let subject = Subject {
                kind,
                value,
                uri: None,
            };
            if !description.subjects.contains(&subject) {
                description.subjects.push(subject);
            }
        }
    }
}

fn add_link(description: &mut Description, field: DataField) {
    let numbered = |number: String| Part {
        numbers: vec![TypedValue::new(None, number)],
        ..Part::default()
    };
    match field.tag {
        "440" | "490" if field.value("a").is_some() => description.related.push(Related {
            kind: Relation::Series,
            title: field.value("a"),
            part: field.value("v").map(numbered),
            ..Related::default()
        }),
        "773" if description.host().is_none() && field.value("t").is_some() => {
            description.set_host(Related {
                kind: Relation::Host,
                title: field.value("t"),
                ..Related::default()
            });
            if let Some(numbering) = field.joined("g").map(|text| numbering::read(&text)) {
                description.part = Some(numbering.part);
                let event = Event {
                    issued: numbering.year,
                    ..Event::default()
                };
                description.add_event(event, ListMerge::KeepKnown);
            }
        }
        "852" if description.shelfmark.is_none() => {
            description.holder = field.value("a");
            description.shelfmark = field.joined("hij").or_else(|| field.value("c"));
        }
        // A second indicator of 2 marks a related resource, such as a table of contents.
        "856" if field.indicator("ind2") != "2" => {
            let addresses = field
                .written("u")
                .filter_map(|address| persistent_identifier(&address));
            for identifier in addresses {
                if description
                    .identifiers
                    .iter()
                    .all(|known| known.value != identifier.value)
                {
                    description.identifiers.push(identifier);
                }
            }
        }
        _ => {}
    }
}

/// A URN, or the address of a DOI or a handle. Any other address may be that of a file.
fn persistent_identifier(address: &str) -> Option<TypedValue> {
    if let Some(start) = address.find("urn:nbn:") {
        return Some(mods::identifier(None, address[start..].into()));
    }
    let url = links::public_url(address)?;
    let is_resolver = ["doi.org", "hdl.handle.net"]
        .iter()
        .any(|host| links::origin(&url).ends_with(host));
    if is_resolver {
        Some(mods::identifier(None, url))
    } else {
        None
    }
}
