//! MODS after the DFG-Viewer's and the DDB's profiles.

use chrono::NaiveDate;

use super::definition::Definition;
use super::mets_description::with_viewer_types;
use super::record::Record;
use super::xml::{XLINK, XSI, Xml, or_empty};
use crate::base::messages::Language;
use crate::work::{
    Dates, Description, Event, EventKind, Name, NameKind, Part, Related, Relation, Title,
    TypedValue, id, language,
};

pub const FORMAT: Definition = Definition {
    prefix: "mods",
    name: "MODS",
    file: "mods.xml",
    namespace: "http://www.loc.gov/mods/v3",
    schema: "http://www.loc.gov/standards/mods/v3/mods-3-7.xsd",
    is_offered: |_| true,
    obstacle: |_| None,
    write,
};

fn write(record: &Record) -> String {
    let mut xml = Xml::with_capacity(4096);
    let namespace = FORMAT.namespace;
    let location = FORMAT.schema_location();
    let attributes = [
        ("xmlns:mods", namespace),
        ("xmlns:xlink", XLINK),
        ("xmlns:xsi", XSI),
        ("xsi:schemaLocation", &location),
        ("version", "3.7"),
    ];
    let mut description = record.view.description().clone();
    if let Some(host) = record.stated_host() {
        description.set_host(host);
    }
    xml.parent("mods:mods", &attributes, |xml| {
        of_work(xml, record, &description, Imprint::Once)
    });
    xml.text
}

/// Where place, publisher, year and shelfmark are written.
#[derive(Clone, Copy, PartialEq)]
pub enum Imprint {
    Once,
    /// The viewer shows them only from the relatedItem of the type `original`.
    AlsoInOriginal,
}

/// The children of the work's own `mods` element.
pub fn of_work(xml: &mut Xml, record: &Record, description: &Description, imprint: Imprint) {
    let view = record.view;
    of_part(xml, record, description, imprint);
    xml.leaf(
        "mods:identifier",
        &[("type", "purl")],
        &record.links.landing,
    );
    let is_unlisted = |ppn: &&str| {
        description
            .identifiers
            .iter()
            .all(|known| known.value != *ppn)
    };
    xml.leaves(
        "mods:identifier",
        &[("type", "ppn")],
        view.ppn().filter(is_unlisted),
    );
    xml.parent("mods:location", &[], |xml| {
        locations_of_work(xml, record, description);
    });
    access_conditions(xml, record);
    match &description.record {
        Some(own) if record.publisher.keeps_record_identifiers || own.value == view.id() => {
            record_info(xml, record, own.kind(), &own.value);
        }
        _ => record_info(xml, record, None, view.id()),
    }
}

fn locations_of_work(xml: &mut Xml, record: &Record, description: &Description) {
    const IN_CONTEXT: (&str, &str) = ("access", "object in context");
    let view = record.view;
    let owner = record.owner().name;
    let holder = description.holder.as_ref().unwrap_or(&owner);
    xml.leaf("mods:physicalLocation", &[], holder);
    xml.leaves("mods:shelfLocator", &[], &description.shelfmark);
    let primary = [IN_CONTEXT, ("usage", "primary display")];
    xml.leaf("mods:url", &primary, &record.links.landing);
    let live = [IN_CONTEXT, ("displayLabel", "liveweb")];
    xml.leaves("mods:url", &live, &description.live_urls);
    let archived = [IN_CONTEXT, ("displayLabel", "archived")];
    xml.leaves("mods:url", &archived, view.archived_urls());
    for file in view.files() {
        if file.is_web_archive() || crate::archive::Container::by_name(&file.path).is_some() {
            let name = crate::archive::paths::name(&file.path);
            let raw = [("access", "raw object"), ("displayLabel", name)];
            xml.leaf("mods:url", &raw, &record.file_url(&file));
        }
    }
}

fn access_conditions(xml: &mut Xml, record: &Record) {
    let view = record.view;
    let licence = record.licence();
    let of_use = [
        ("type", "use and reproduction"),
        ("xlink:href", &licence.uri),
    ];
    xml.leaf("mods:accessCondition", &of_use, &licence.label);
    let notice = if view.barriers().is_open() && view.closed_in_parts().is_none() {
        "Open Access".into()
    } else {
        format!(
            "{} / {}",
            record.notice(Language::GERMAN),
            record.notice(Language::ENGLISH)
        )
    };
    let of_access = [
        ("type", "restriction on access"),
        ("xlink:href", view.barriers().coar()),
    ];
    xml.leaf("mods:accessCondition", &of_access, &notice);
    let of_holder = [("type", "copyright holder")];
    xml.leaves("mods:accessCondition", &of_holder, view.rights_holders());
}

fn record_info(xml: &mut Xml, record: &Record, source: Option<&str>, id: &str) {
    let source = source.unwrap_or(&record.publisher.repository_identifier);
    xml.parent("mods:recordInfo", &[], |xml| {
        xml.leaf("mods:recordIdentifier", &[("source", source)], id)
    });
}

fn typed(xml: &mut Xml, name: &str, attribute: &str, values: &[TypedValue]) {
    for value in values {
        xml.leaf(
            name,
            &[
                (attribute, or_empty(&value.kind)),
                ("lang", or_empty(&value.language)),
            ],
            &value.value,
        );
    }
}

/// What a work and a chapter have in common.
pub fn of_part(xml: &mut Xml, record: &Record, description: &Description, imprint: Imprint) {
    for found in [&description.title]
        .into_iter()
        .chain(&description.other_titles)
    {
        title(xml, found);
    }
    for found in &description.names {
        name(xml, found);
    }
    xml.leaves("mods:typeOfResource", &[], &description.resource_type);
    typed(xml, "mods:genre", "authority", &description.genres);
    for event in events(description) {
        origin(xml, &event, KeyDate::OfPublication);
    }
    for code in &description.languages {
        xml.parent("mods:language", &[], |xml| {
            xml.leaf(
                "mods:languageTerm",
                &[("type", "code"), ("authority", "iso639-2b")],
                &code.value,
            );
            let script = code
                .kind()
                .unwrap_or_else(|| language::script(&code.value, &description.title.main));
            xml.leaf(
                "mods:scriptTerm",
                &[("type", "code"), ("authority", "iso15924")],
                script,
            );
        });
    }
    xml.parent("mods:physicalDescription", &[], |xml| {
        typed(xml, "mods:form", "authority", &description.forms);
        xml.leaves("mods:extent", &[], &description.extents);
        xml.leaves("mods:digitalOrigin", &[], &description.digital_origin);
    });
    typed(xml, "mods:abstract", "type", &description.abstracts);
    xml.leaves("mods:tableOfContents", &[], &description.contents);
    typed(xml, "mods:note", "type", &description.notes);
    // The DDB allows one date of a kind, and MODS 3.7 has no element for the text beside it.
    xml.leaves(
        "mods:note",
        &[("type", "date")],
        description.dates().and_then(|dates| dates.written.as_ref()),
    );
    geography(xml, description);
    for subject in &description.subjects {
        xml.parent("mods:subject", &[], |xml| {
            xml.leaf(
                &format!("mods:{}", subject.kind),
                &[("valueURI", or_empty(&subject.uri))],
                &subject.value,
            )
        });
    }
    typed(
        xml,
        "mods:classification",
        "authority",
        &description.classifications,
    );
    related_items(xml, record, description, imprint);
    if let Some(numbering) = &description.part {
        part(xml, numbering);
    }
    typed(xml, "mods:identifier", "type", &description.identifiers);
}

fn geography(xml: &mut Xml, description: &Description) {
    for levels in &description.places {
        xml.parent("mods:subject", &[], |xml| {
            xml.parent("mods:hierarchicalGeographic", &[], |xml| {
                for level in levels.iter() {
                    xml.leaf(
                        &format!("mods:{}", or_empty(&level.kind)),
                        &[],
                        &level.value,
                    );
                }
            });
        });
    }
    for map in &description.maps {
        xml.parent("mods:subject", &[], |xml| {
            xml.parent("mods:cartographics", &[], |xml| {
                xml.leaves("mods:scale", &[], &map.scale);
                xml.leaves("mods:projection", &[], &map.projection);
                xml.leaves("mods:coordinates", &[], &map.coordinates);
            });
        });
    }
}

fn related_items(xml: &mut Xml, record: &Record, description: &Description, imprint: Imprint) {
    let has_imprint =
        description.original_events().next().is_some() || description.shelfmark.is_some();
    let mut owes_imprint = imprint == Imprint::AlsoInOriginal && has_imprint;
    for item in &description.related {
        xml.parent("mods:relatedItem", &[("type", item.kind.word())], |xml| {
            related(xml, record, item);
            if item.kind == Relation::Original && owes_imprint {
                imprint_of_original(xml, record, description);
                owes_imprint = false;
            }
        });
    }
    if owes_imprint {
        xml.parent("mods:relatedItem", &[("type", "original")], |xml| {
            title(xml, &description.title);
            imprint_of_original(xml, record, description);
        });
    }
}

fn related(xml: &mut Xml, record: &Record, item: &Related) {
    xml.parent("mods:titleInfo", &[], |xml| {
        xml.leaves("mods:title", &[], &item.title)
    });
    typed(xml, "mods:identifier", "type", &item.identifiers);
    if let Some(numbering) = &item.part {
        part(xml, &with_viewer_types(numbering));
    }
    if let Some(identifier) = &item.record {
        // It must be spelt as in the record that it names.
        let value = if record.publisher.keeps_record_identifiers {
            identifier.value.clone()
        } else {
            id::from_text(&identifier.value)
        };
        record_info(xml, record, identifier.kind(), &value);
    }
}

fn imprint_of_original(xml: &mut Xml, record: &Record, description: &Description) {
    for event in events(description)
        .iter()
        .filter(|event| event.kind != EventKind::Digitization)
    {
        origin(xml, event, KeyDate::OfEveryEvent);
    }
    xml.parent("mods:physicalDescription", &[], |xml| {
        xml.leaves("mods:extent", &[], &description.extents)
    });
    if let Some(shelfmark) = &description.shelfmark {
        xml.parent("mods:location", &[], |xml| {
            xml.leaf(
                "mods:physicalLocation",
                &[],
                description.holder.as_ref().unwrap_or(&record.owner().name),
            );
            xml.leaf("mods:shelfLocator", &[], shelfmark);
        });
    }
}

fn part(xml: &mut Xml, part: &Part) {
    xml.parent(
        "mods:part",
        &[(
            "order",
            &part
                .order
                .map(|order| order.to_string())
                .unwrap_or_default(),
        )],
        |xml| {
            for number in &part.numbers {
                xml.parent("mods:detail", &[("type", or_empty(&number.kind))], |xml| {
                    xml.leaf("mods:number", &[], &number.value)
                });
            }
            xml.parent("mods:extent", &[("unit", "pages")], |xml| {
                xml.leaves("mods:start", &[], &part.first_page);
                xml.leaves("mods:end", &[], &part.last_page);
            });
        },
    );
}

fn title(xml: &mut Xml, title: &Title) {
    xml.parent(
        "mods:titleInfo",
        &[
            ("type", or_empty(&title.kind)),
            ("lang", or_empty(&title.language)),
        ],
        |xml| {
            // Consumers join nonSort and title without a space of their own.
            xml.leaves(
                "mods:nonSort",
                &[],
                title.non_sort.iter().map(|article| {
                    if article.ends_with(['\'', '’', '-']) {
                        article.clone()
                    } else {
                        format!("{article} ")
                    }
                }),
            );
            xml.leaf("mods:title", &[], &title.main);
            xml.leaves("mods:subTitle", &[], &title.subtitle);
            xml.leaves("mods:partNumber", &[], &title.part_number);
            xml.leaves("mods:partName", &[], &title.part_name);
        },
    );
}

fn name(xml: &mut Xml, name: &Name) {
    let authority = if name.gnd.is_some() { "gnd" } else { "" };
    xml.parent(
        "mods:name",
        &[
            ("type", name.kind.word()),
            ("authority", authority),
            ("valueURI", or_empty(&name.gnd)),
        ],
        |xml| {
            if name.kind == NameKind::Personal {
                xml.leaf(
                    "mods:namePart",
                    &[("type", "family")],
                    name.family.as_ref().unwrap_or(&name.display),
                );
                xml.leaves("mods:namePart", &[("type", "given")], &name.given);
                xml.leaves(
                    "mods:namePart",
                    &[("type", "termsOfAddress")],
                    &name.terms_of_address,
                );
                xml.leaves("mods:namePart", &[("type", "date")], &name.dates);
            } else {
                xml.leaf("mods:namePart", &[], &name.display);
            }
            xml.leaf("mods:displayForm", &[], &name.display);
            for form in &name.other_forms {
                xml.parent("mods:alternativeName", &[], |xml| {
                    xml.leaf("mods:namePart", &[], form)
                });
            }
            typed(xml, "mods:nameIdentifier", "type", &name.identifiers);
            for role in &name.roles {
                xml.parent("mods:role", &[], |xml| {
                    xml.leaf(
                        "mods:roleTerm",
                        &[("type", "code"), ("authority", "marcrelator")],
                        role,
                    )
                });
            }
        },
    );
}

/// The events as they are written. The viewer reads only `dateIssued`, so another date stands in where there is none.
pub fn events(description: &Description) -> Vec<Event> {
    let is_dated = description
        .original_events()
        .any(|event| event.issued.is_some() || event.created.is_some());
    let mut events = description.events.clone();
    for event in &mut events {
        if !is_dated && event.kind == EventKind::Publication {
            event.issued = description.dates().cloned();
        }
    }
    // A work on the web is published by being made.
    let is_published =
        |event: &Event| event.kind == EventKind::Publication || event.issued.is_some();
    if description.is_on_the_web() && !description.events.iter().any(is_published) {
        events.push(Event {
            kind: EventKind::Publication,
            issued: description.dates().cloned(),
            ..Event::default()
        });
    }
    events
}

/// Which dates are marked as the one to sort by.
#[derive(Clone, Copy)]
enum KeyDate {
    /// That of the publication, if it is in ISO's form.
    OfPublication,
    /// The viewer shows no date of an original that lacks the mark.
    OfEveryEvent,
}

fn origin(xml: &mut Xml, event: &Event, key_date: KeyDate) {
    xml.parent(
        "mods:originInfo",
        &[("eventType", event.kind.word())],
        |xml| {
            for place in &event.places {
                xml.parent("mods:place", &[], |xml| {
                    xml.leaf("mods:placeTerm", &[("type", "text")], place)
                });
            }
            xml.leaves("mods:publisher", &[], &event.publishers);
            for (name, dates) in [
                ("mods:dateIssued", &event.issued),
                ("mods:dateCreated", &event.created),
                ("mods:dateCaptured", &event.captured),
                ("mods:copyrightDate", &event.copyright),
                ("mods:dateOther", &event.other),
            ] {
                let Some(Dates {
                    single, start, end, ..
                }) = dates
                else {
                    continue;
                };
                for (point, date) in [("", single), ("start", start), ("end", end)] {
                    let date = or_empty(date);
                    let is_iso = [date, &format!("{date}-01"), &format!("{date}-01-01")]
                        .iter()
                        .any(|day| day.len() == 10 && day.parse::<NaiveDate>().is_ok());
                    let is_key = match key_date {
                        KeyDate::OfPublication => {
                            is_iso
                                && name == "mods:dateIssued"
                                && event.kind == EventKind::Publication
                        }
                        KeyDate::OfEveryEvent => {
                            matches!(name, "mods:dateIssued" | "mods:dateCreated")
                        }
                    };
                    let key = if is_key && point != "end" { "yes" } else { "" };
                    xml.leaf(
                        name,
                        &[
                            ("encoding", if is_iso { "iso8601" } else { "" }),
                            ("keyDate", key),
                            ("point", point),
                        ],
                        date,
                    );
                }
            }
            xml.leaves("mods:edition", &[], &event.edition);
        },
    );
}
