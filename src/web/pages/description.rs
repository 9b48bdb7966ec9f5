//! A work's description as the landing page words it: its facts and its parts.

use super::frame::Frame;
use super::link::{Badge, Link, link, plain};
use crate::access::Caller;
use crate::base::links::{self, WorkLinks};
use crate::formats::Record;
use crate::work::{Cartographics, Dates, Name, Part, Relation, Section, Title, TypedValue};

/// A link to the other work that a section points to. `day` is the date of the div above a newspaper's issue.
fn pointer(record: &Record, frame: &Frame, section: &Section, day: Option<&str>) -> Option<Link> {
    let url = record
        .held(section)
        .map(|id| WorkLinks::new(frame.root(), id).landing);
    let title = match (day, section.title()) {
        (Some(day), Some(title)) if !title.contains(day) => format!("{day} · {title}"),
        (_, Some(title)) => title,
        (day, None) => day
            .unwrap_or(frame.language.name_of_div_type(&section.kind))
            .into(),
    };
    section.pointer.is_some().then(|| Link {
        url,
        ..plain(title)
    })
}

/// The volumes or issues of a whole.
pub fn parts(record: &Record, frame: &Frame, caller: Caller) -> Vec<Link> {
    let sections = record.sections();
    let mut waiting: Vec<(&Section, Option<&str>)> = sections
        .iter()
        .rev()
        .map(|section| (section, None))
        .collect();
    let mut links = Vec::new();
    while let Some((section, day)) = waiting.pop() {
        if let Some(mut link) = pointer(record, frame, section, day) {
            let held = record.held(section);
            let barriers = held.and_then(|id| frame.app().gateway.barriers_of(id, caller));
            link.badge = barriers.map(|barriers| Badge::of(barriers, frame.language));
            links.push(link);
        }
        let own_day = if section.kind == "day" {
            section.order_label.as_deref().or(section.label.as_deref())
        } else {
            None
        };
        waiting.extend(
            section
                .children
                .iter()
                .rev()
                .map(|child| (child, own_day.or(day))),
        );
    }
    links
}

fn person(name: &Name, frame: &Frame) -> Link {
    let words = frame.language;
    // `aut` is only added to `cre` for the viewer's sake.
    let roles = name
        .roles
        .iter()
        .filter(|role| *role != "aut" || !name.roles.iter().any(|role| role == "cre"));
    let roles: Vec<_> = roles.map(|role| words.name_of_role(role)).collect();
    let identifier = |id: &TypedValue| {
        format!(
            "{} {}",
            id.kind().unwrap_or_default().to_uppercase(),
            id.value
        )
        .trim()
        .to_owned()
    };
    let notes = name
        .other_forms
        .iter()
        .cloned()
        .chain(name.dates.clone())
        .chain([roles.join(", ")])
        .chain(name.identifiers.iter().map(identifier));
    Link {
        note: Some(notes.collect::<Vec<_>>().join(" · ")),
        authority: name.gnd.clone().map(|uri| ("GND", uri)),
        ..link(
            name.natural(),
            format!("{}/?person={}", frame.root(), links::encode(&name.display)),
        )
    }
}

fn texts(values: impl IntoIterator<Item = impl Into<String>>) -> Vec<Link> {
    values.into_iter().map(plain).collect()
}

fn identifiers(record: &Record) -> Vec<Link> {
    let stated = &record.view.description().identifiers;
    let ppn = record
        .view
        .ppn()
        .filter(|ppn| stated.iter().all(|id| id.value != *ppn));
    let typed = |id: &TypedValue| Link {
        note: id.kind().map(str::to_uppercase),
        ..plain(&id.value)
    };
    ppn.map(|ppn| TypedValue::new(Some("PPN"), ppn))
        .iter()
        .chain(stated)
        .map(typed)
        .collect()
}

/// The wholes that the gateway holds, or else the host that the description names.
fn wholes(record: &Record, frame: &Frame) -> Vec<Link> {
    let view = record.view;
    let held: Vec<_> = view
        .parents()
        .iter()
        .filter_map(|whole| pointer(record, frame, whole, None))
        .collect();
    if held.is_empty() {
        texts(
            view.description()
                .host()
                .and_then(|host| host.title.as_ref()),
        )
    } else {
        held
    }
}

fn elsewhere(record: &Record, frame: &Frame) -> Vec<Link> {
    let mut links = Vec::new();
    for url in record.view.archived_urls() {
        links.push(link(frame.language.text("landing-archived-copy"), url));
    }
    for reference in record.view.references() {
        links.push(link(reference.kind().unwrap_or_default(), &reference.value));
    }
    links
}

/// Each fact that the work has, with its label.
pub fn facts(record: &Record, frame: &Frame) -> Vec<(&'static str, Vec<Link>)> {
    let view = record.view;
    let description = view.description();
    let words = frame.language;
    let licence = record.licence();
    let people = description.names.iter().map(|name| person(name, frame));
    let other_titles = description.other_titles.iter().map(Title::full);
    let numbering = description.part.iter().map(Part::shown);
    let languages = description
        .languages
        .iter()
        .map(|code| words.name_of_language(&code.value));
    let genres = description.genres.iter().map(|genre| &genre.value);
    let constituents = description
        .related
        .iter()
        .filter(|item| item.kind == Relation::Constituent)
        .filter_map(|item| item.title.as_ref());
    let maps = description.maps.iter().map(Cartographics::shown);
    let subjects = description.subjects.iter().map(|subject| Link {
        url: subject.uri.clone(),
        ..plain(&subject.value)
    });
    let notes = description.notes.iter().map(|note| &note.value);
    let facts = [
        ("field-people", people.collect()),
        ("field-other-titles", texts(other_titles)),
        ("field-part-of", wholes(record, frame)),
        ("field-numbering", texts(numbering)),
        ("field-series", texts(description.series())),
        ("field-edition", texts(description.edition())),
        ("field-place", texts(description.places_of_origin())),
        ("field-publisher", texts(description.publishers())),
        ("field-date", texts(description.dates().map(Dates::shown))),
        ("field-language", texts(languages)),
        ("field-genre", texts(genres)),
        ("field-extent", texts(&description.extents)),
        ("field-map", texts(maps)),
        ("field-places", texts(description.places_shown())),
        ("field-subjects", subjects.collect()),
        (
            "field-contents",
            texts(description.contents.iter().chain(constituents)),
        ),
        ("field-notes", texts(notes)),
        ("field-shelfmark", texts(&description.shelfmark)),
        ("field-rights-holders", texts(view.rights_holders())),
        ("field-licence", vec![link(&licence.label, &licence.uri)]),
        ("field-provided-by", texts([record.owner().name])),
        ("field-identifiers", identifiers(record)),
        ("field-elsewhere", elsewhere(record, frame)),
    ];
    facts
        .into_iter()
        .filter(|(_, values)| !values.is_empty())
        .map(|(key, values)| (words.text(key), values))
        .collect()
}
