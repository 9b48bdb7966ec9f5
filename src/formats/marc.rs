//! MARC 21 bibliographic in the slim schema. It describes the copy that is online, and the original in its imprint.

use super::definition::Definition;
use super::record::{NamedWhole, Record};
use super::xml::{XSI, Xml, or_empty};
use crate::base::clock::{self, Clock};
use crate::base::messages::Language;
use crate::work::{
    Description, Name, NameKind, Part, Related, Relation, SubjectKind, Title, TypedValue, id,
};

pub const FORMAT: Definition = Definition {
    prefix: "marcxml",
    name: "MARC 21",
    file: "marc.xml",
    namespace: "http://www.loc.gov/MARC21/slim",
    schema: "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd",
    is_offered: |_| true,
    obstacle: |_| None,
    write,
};

/// Catalogues convert to ISO 2709, where a field has 9,999 bytes at most.
const LONGEST_VALUE: usize = 2000;

/// The ISIL of the ZDB, the German union catalogue of serials.
const ZDB: &str = "DE-600";

/// Data fields, which are written in the order of their tags.
#[derive(Default)]
struct Fields(Vec<(&'static str, Xml)>);

impl Fields {
    /// Empty subfields are left out, and so is a field that has no other.
    fn add(&mut self, tag: &'static str, indicators: &str, subfields: &[(&str, &str)]) {
        let mut xml = Xml::default();
        xml.parent(
            "datafield",
            &[
                ("tag", tag),
                ("ind1", &indicators[..1]),
                ("ind2", &indicators[1..]),
            ],
            |xml| {
                for (code, value) in subfields {
                    xml.leaf(
                        "subfield",
                        &[("code", code)],
                        &crate::base::text::shorten(value, LONGEST_VALUE),
                    );
                }
            },
        );
        self.0.push((tag, xml));
    }

    fn add_each(
        &mut self,
        tag: &'static str,
        indicators: &str,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        for value in values {
            self.add(tag, indicators, &[("a", value.as_ref())]);
        }
    }
}

/// Leader/06
fn type_of_record(description: &Description) -> char {
    match description.resource_type.as_deref().unwrap_or_default() {
        "cartographic" => 'e',
        "notated music" => 'c',
        "sound recording-musical" => 'j',
        "sound recording" | "sound recording-nonmusical" => 'i',
        "still image" => 'k',
        "moving image" => 'g',
        "three dimensional object" => 'r',
        "software, multimedia" => 'm',
        _ => 'a',
    }
}

/// Leader/07
fn level(kind: &str) -> char {
    match kind {
        "periodical" | "newspaper" => 's',
        "article" => 'a',
        _ => 'm',
    }
}

/// Field 008.
fn fixed_field(record: &Record, record_type: char, is_serial: bool) -> String {
    let description = record.view.description();
    // Outside a catalogue the record is made today.
    let entered =
        clock::utc(record.entered.unwrap_or_else(|| Clock::system().now())).format("%y%m%d");
    let is_span = description
        .dates()
        .is_some_and(|dates| dates.single.is_none());
    let four_digits = |year: i32| (1..=9999).contains(&year).then(|| format!("{year:04}"));
    let years = description.dates().and_then(|dates| dates.years());
    let dates = match years.and_then(|years| Some((four_digits(years.first)?, years))) {
        None => "nuuuuuuuu".into(),
        Some((first, years)) => match (years.last.and_then(four_digits), is_serial) {
            (None, true) => format!("c{first}9999"),
            (None, false) => format!("m{first}9999"),
            // One year does not say that a serial has ceased.
            (Some(last), true) if last == first && !is_span => format!("u{first}uuuu"),
            (Some(last), true) => format!("d{first}{last}"),
            (Some(last), false) if last == first => format!("s{first}    "),
            (Some(last), false) => format!("m{first}{last}"),
        },
    };
    // "Online" stands at 29 for maps and visual materials, and at 23 for all others.
    let material = if "egkr".contains(record_type) {
        "|||||||||||o|||||"
    } else {
        "|||||o|||||||||||"
    };
    let language = description
        .languages
        .first()
        .map(|code| code.value.as_str());
    let language = language
        .filter(|code| code.len() == 3 && code.is_ascii())
        .unwrap_or("und");
    format!("{entered}{dates}xx {material}{language} d")
}

fn add_name(fields: &mut Fields, name: &Name, is_main: bool) {
    let (main_tag, added_tag, indicators) = match name.kind {
        NameKind::Corporate => ("110", "710", "2 "),
        NameKind::Conference => ("111", "711", "2 "),
        NameKind::Family => ("100", "700", "3 "),
        NameKind::Personal => (
            "100",
            "700",
            if name.display.contains(',') {
                "1 "
            } else {
                "0 "
            },
        ),
    };
    let mut subfields = vec![("a", name.display.as_str())];
    if matches!(name.kind, NameKind::Family | NameKind::Personal) {
        subfields.extend([
            ("c", or_empty(&name.terms_of_address)),
            ("d", or_empty(&name.dates)),
        ]);
    }
    subfields.push(("0", or_empty(&name.gnd)));
    subfields.extend(name.roles.iter().map(|role| ("4", role.as_str())));
    let tag = if is_main { main_tag } else { added_tag };
    fields.add(tag, indicators, &subfields);
}

fn add_titles(fields: &mut Fields, description: &Description, has_main_entry: bool) {
    let title = &description.title;
    let proper = Title {
        non_sort: title.non_sort.clone(),
        ..Title::plain(&title.main)
    }
    .heading();
    let skipped =
        Some(proper.chars().count() - title.main.chars().count()).filter(|letters| *letters <= 9);
    let indicators = format!("{}{}", u8::from(has_main_entry), skipped.unwrap_or(0));
    let number = or_empty(&title.part_number);
    let part = or_empty(&title.part_name);
    let rest = or_empty(&title.subtitle);
    fields.add(
        "245",
        &indicators,
        &[("a", &proper), ("n", number), ("p", part), ("b", rest)],
    );
    fields.add_each(
        "246",
        "3 ",
        description.other_titles.iter().map(Title::full),
    );
}

fn add_identifier(fields: &mut Fields, TypedValue { kind, value, .. }: &TypedValue) {
    match or_empty(kind).to_lowercase().as_str() {
        "isbn" => fields.add("020", "  ", &[("a", value)]),
        "issn" => fields.add("022", "  ", &[("a", value)]),
        "" => fields.add("024", "8 ", &[("a", value)]),
        // Subfield 2 takes only MARC's own codes for sources of identifiers.
        source @ ("ark" | "doi" | "hdl" | "isan" | "istc" | "iswc" | "uri" | "urn") => {
            fields.add("024", "7 ", &[("a", value), ("2", source)])
        }
        "handle" => fields.add("024", "7 ", &[("a", value), ("2", "hdl")]),
        "purl" | "url" => fields.add("024", "7 ", &[("a", value), ("2", "uri")]),
        other => fields.add("024", "8 ", &[("a", value), ("q", other)]),
    }
}

/// A number with the code of the organisation that gave it, as in `(DE-600)1234567-8`.
fn control_number(organisation: &str, number: &str) -> String {
    format!("({organisation}){number}")
}

/// `None` unless a record identifier's source is an ISIL, or the usual name of a union catalogue.
fn control_number_of(identifier: &TypedValue) -> Option<String> {
    let source = identifier.kind()?;
    let is_isil = source.split_once('-').is_some_and(|(country, code)| {
        let has_country =
            country.len() == 2 && country.bytes().all(|byte| byte.is_ascii_uppercase());
        has_country
            && code
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    });
    let organisation = match source.to_lowercase().as_str() {
        _ if identifier.is_of_zdb() => ZDB,
        _ if is_isil => source,
        "gbv-ppn" | "k10plus-ppn" | "kxp-ppn" => "DE-627",
        "swb-ppn" => "DE-576",
        _ => return None,
    };
    Some(control_number(organisation, &identifier.value))
}

fn add_control_numbers(fields: &mut Fields, record: &Record) {
    let organisation = record.publisher.organisation_code();
    let mut numbers = vec![control_number(organisation, record.view.id())];
    if let Some(stated) = &record.view.description().record {
        match control_number_of(stated) {
            Some(number) => numbers.push(number),
            None if stated.value == record.view.id() => {}
            None => fields.add(
                "024",
                "8 ",
                &[("a", &stated.value), ("q", or_empty(&stated.kind))],
            ),
        }
    }
    numbers.dedup();
    fields.add_each("035", "  ", numbers);
    fields.add(
        "024",
        "7 ",
        &[("a", &record.oai_identifier()), ("2", "uri")],
    );
    fields.add("040", "  ", &[("a", organisation), ("c", organisation)]);
}

/// The host that the work names, and the whole that the catalogue ties it to. One field has both if they are the same.
fn add_hosts(fields: &mut Fields, record: &Record) {
    let by_label = || {
        let title = record.levels().first()?.section.label.clone()?;
        Some(Related {
            title: Some(title),
            ..Related::default()
        })
    };
    let host = record.host().or_else(by_label);
    let is_host = |whole: &NamedWhole, host: &Related| {
        let has_its_id = host
            .record
            .as_ref()
            .is_some_and(|stated| id::from_text(&stated.value) == *whole.id);
        has_its_id
            || host
                .title
                .as_ref()
                .is_none_or(|title| *title == whole.title)
    };
    match (host, record.whole) {
        (Some(host), Some(whole)) if is_host(whole, &host) => {
            add_host(fields, record, &host, Some(whole))
        }
        (host, whole) => {
            if let Some(host) = host {
                add_host(fields, record, &host, None);
            }
            if whole.is_some() {
                add_host(fields, record, &Related::default(), whole);
            }
        }
    }
}

fn add_host(fields: &mut Fields, record: &Record, host: &Related, whole: Option<&NamedWhole>) {
    let mut numbers = Vec::new();
    let mut other_identifier = "";
    numbers
        .extend(whole.map(|whole| control_number(record.publisher.organisation_code(), &whole.id)));
    if let Some(stated) = &host.record {
        match control_number_of(stated) {
            Some(number) => numbers.push(number),
            None if whole.is_some_and(|whole| *whole.id == stated.value) => {}
            None => other_identifier = &stated.value,
        }
    }
    numbers.extend(host.zdb_id().map(|zdb_id| control_number(ZDB, zdb_id)));
    numbers.dedup();
    let title = host
        .title
        .as_ref()
        .or(whole.map(|whole| &whole.title))
        .map_or("", String::as_str);
    let numbering = record
        .view
        .description()
        .part
        .as_ref()
        .map(Part::shown)
        .unwrap_or_default();
    let mut subfields = vec![("t", title), ("g", &numbering), ("o", other_identifier)];
    subfields.extend(issn_of(host).map(|issn| ("x", issn)));
    subfields.extend(numbers.iter().map(|number| ("w", number.as_str())));
    fields.add("773", "0 ", &subfields);
}

fn issn_of(serial: &Related) -> Option<&str> {
    let is_issn = |identifier: &&TypedValue| {
        identifier
            .kind()
            .is_some_and(|kind| kind.eq_ignore_ascii_case("issn"))
    };
    serial
        .identifiers
        .iter()
        .find(is_issn)
        .map(|issn| issn.value.as_str())
}

fn add_description(fields: &mut Fields, description: &Description) {
    for identifier in &description.identifiers {
        add_identifier(fields, identifier);
    }
    let languages: Vec<_> = description
        .languages
        .iter()
        .map(|code| ("a", code.value.as_str()))
        .collect();
    fields.add("041", "  ", &languages);
    let main = description.names.iter().position(Name::is_author);
    for (at, name) in description.names.iter().enumerate() {
        add_name(fields, name, Some(at) == main);
    }
    add_titles(fields, description, main.is_some());
    add_edition_and_series(fields, description);
    let notes = description.notes.iter().map(|note| &note.value);
    fields.add_each("500", "  ", notes);
    fields.add_each("505", "0 ", &description.contents);
    let summaries = description.abstracts.iter().map(|summary| &summary.value);
    fields.add_each("520", "  ", summaries);
    add_subjects(fields, description);
    let holding = [
        ("a", or_empty(&description.holder)),
        ("j", or_empty(&description.shelfmark)),
    ];
    fields.add("852", "  ", &holding);
}

/// The fields 250 to 490.
fn add_edition_and_series(fields: &mut Fields, description: &Description) {
    fields.add_each("250", "  ", description.edition());
    for map in &description.maps {
        let coordinates = map.coordinates.join(" ; ");
        let subfields = [
            ("a", or_empty(&map.scale)),
            ("b", or_empty(&map.projection)),
            ("c", &coordinates),
        ];
        fields.add("255", "  ", &subfields);
    }
    let date = description
        .dates()
        .map(|dates| dates.shown())
        .unwrap_or_default();
    let mut imprint = Vec::new();
    for place in description.places_of_origin() {
        imprint.push(("a", place.as_str()));
    }
    for publisher in description.publishers() {
        imprint.push(("b", publisher.as_str()));
    }
    imprint.push(("c", &date));
    fields.add("264", " 1", &imprint);
    fields.add_each("300", "  ", &description.extents);
    for series in description
        .related
        .iter()
        .filter(|related| related.kind == Relation::Series)
    {
        let number = series.part.as_ref().map(Part::joined).unwrap_or_default();
        let issn = issn_of(series).unwrap_or_default();
        let subfields = [("a", or_empty(&series.title)), ("x", issn), ("v", &number)];
        fields.add("490", "0 ", &subfields);
    }
}

fn add_subjects(fields: &mut Fields, description: &Description) {
    for subject in &description.subjects {
        let tag = match subject.kind {
            SubjectKind::Topic => "650",
            SubjectKind::Geographic => "651",
            SubjectKind::Temporal => "648",
            SubjectKind::Genre => "655",
        };
        let subfields = [("a", &*subject.value), ("0", or_empty(&subject.uri))];
        fields.add(tag, " 4", &subfields);
    }
    fields.add_each("651", " 4", description.places_shown());
    let genres = description.genres.iter().map(|genre| &genre.value);
    fields.add_each("655", " 4", genres);
}

fn add_access(fields: &mut Fields, record: &Record) {
    let barriers = record.view.barriers();
    let licence = record.licence();
    fields.add(
        "337",
        "  ",
        &[("a", "computer"), ("b", "c"), ("2", "rdamedia")],
    );
    fields.add(
        "338",
        "  ",
        &[("a", "online resource"), ("b", "cr"), ("2", "rdacarrier")],
    );
    let indicators = if barriers.is_open() { "0 " } else { "1 " };
    fields.add(
        "506",
        indicators,
        &[
            ("a", &record.notice(Language::ENGLISH)),
            ("u", barriers.coar()),
        ],
    );
    fields.add("540", "  ", &[("a", &licence.label), ("u", &licence.uri)]);
    for holder in record.view.rights_holders() {
        fields.add("542", "  ", &[("d", holder)]);
    }
    fields.add(
        "856",
        "40",
        &[
            ("u", &record.links.landing),
            ("q", "text/html"),
            ("7", &indicators[..1]),
        ],
    );
    for url in record.view.description().live_urls.iter() {
        fields.add("856", "42", &[("3", "Live web"), ("u", url)]);
    }
}

fn write(record: &Record) -> String {
    let description = record.view.description();
    let mut fields = Fields::default();
    add_description(&mut fields, description);
    add_access(&mut fields, record);
    add_control_numbers(&mut fields, record);
    add_hosts(&mut fields, record);
    fields.0.sort_by_key(|(tag, _)| *tag);

    let record_type = type_of_record(description);
    let level = level(record.view.kind());
    let location = FORMAT.schema_location();
    let mut xml = Xml::with_capacity(4096);
    xml.parent(
        "record",
        &[
            ("xmlns", FORMAT.namespace),
            ("xmlns:xsi", XSI),
            ("xsi:schemaLocation", &location),
        ],
        |xml| {
            // The "c" at 18 says that ISBD's punctuation is left out.
            xml.leaf(
                "leader",
                &[],
                &format!("00000n{record_type}{level} a2200000uc 4500"),
            );
            xml.leaf("controlfield", &[("tag", "001")], record.view.id());
            xml.leaf(
                "controlfield",
                &[("tag", "003")],
                record.publisher.organisation_code(),
            );
            xml.leaf("controlfield", &[("tag", "007")], "cr |||||||||||");
            xml.leaf(
                "controlfield",
                &[("tag", "008")],
                &fixed_field(record, record_type, level == 's'),
            );
            for (_, field) in &fields.0 {
                xml.text.push_str(&field.text);
            }
        },
    );
    xml.text
}
