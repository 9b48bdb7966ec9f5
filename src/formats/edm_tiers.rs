//! The tiers that a record would reach by Europeana's Publishing Framework.

use super::record::{PAGE_FRAME, Record};
use super::{dc, edm};
use crate::access::{Image, View};
use crate::work::{Description, SubjectKind};

/// The metadata tiers, from the lowest. The functions below give a position in this list.
const METADATA_TIERS: [&str; 4] = ["0", "A", "B", "C"];
const BEST_METADATA: usize = 3;
const BEST_CONTENT: u8 = 4;

/// An estimate of a record's tiers.
#[derive(serde::Serialize)]
pub struct Tiers {
    pub metadata: &'static str,
    pub content: u8,
    pub held_back_by: Vec<String>,
}

impl Tiers {
    pub fn none(cause: &str) -> Self {
        Self {
            metadata: "none",
            content: 0,
            held_back_by: vec![cause.into()],
        }
    }
}

pub fn estimate(record: &Record) -> Result<Tiers, &'static str> {
    edm::offered(record)?;
    let view = record.view;
    let mut held_back_by = Vec::new();
    let metadata = by_languages(view, &mut held_back_by)
        .min(by_enabling_elements(view.description(), &mut held_back_by))
        .min(by_contextual_classes(view, &mut held_back_by));
    let content = by_files(record, &mut held_back_by).min(by_licence(record, &mut held_back_by));
    Ok(Tiers {
        metadata: METADATA_TIERS[metadata],
        content,
        held_back_by,
    })
}

fn has_subject(description: &Description, kind: SubjectKind) -> bool {
    description
        .subjects
        .iter()
        .any(|subject| subject.kind == kind)
}

fn has_topic(description: &Description) -> bool {
    has_subject(description, SubjectKind::Topic) || has_subject(description, SubjectKind::Genre)
}

fn has_place(description: &Description) -> bool {
    has_subject(description, SubjectKind::Geographic) || !description.places.is_empty()
}

fn has_format(description: &Description) -> bool {
    edm::formats(description).next().is_some()
}

/// The text properties that the record uses, each with whether one of its values has a language.
fn text_properties(view: &View) -> Vec<(&'static str, bool)> {
    let description = view.description();
    let mut used = vec![("title", !edm::title_language(description).is_empty())];
    let titles = &description.other_titles;
    if !titles.is_empty() {
        let is_tagged = titles.iter().any(|title| title.language.is_some());
        used.push(("other titles", is_tagged));
    }
    let abstracts = &description.abstracts;
    if !abstracts.is_empty() || !dc::remarks(description).is_empty() {
        let is_tagged = abstracts.iter().any(|summary| summary.language.is_some());
        used.push(("abstract or notes", is_tagged));
    }
    used.push(("genre", !edm::concepts(view).is_empty()));
    if has_format(description) {
        used.push(("form", true));
    }
    used.push(("rights", true));
    if has_topic(description) {
        used.push(("subjects", false));
    }
    if has_place(description) {
        used.push(("places", false));
    }
    if has_subject(description, SubjectKind::Temporal) {
        used.push(("periods", false));
    }
    let has_host = description.host().is_some_and(|host| host.title.is_some());
    if has_host || description.series().next().is_some() {
        used.push(("host or series", false));
    }
    used
}

/// Each quarter of the text properties that has a language gives one tier.
fn by_languages(view: &View, held_back_by: &mut Vec<String>) -> usize {
    let used = text_properties(view);
    let untagged: Vec<_> = used
        .iter()
        .filter(|(_, is_tagged)| !is_tagged)
        .map(|(name, _)| *name)
        .collect();
    let quarters = (used.len() - untagged.len()) * 4 / used.len();
    if quarters < BEST_METADATA {
        let names = untagged.join(", ");
        held_back_by.push(format!("no language is stated for: {names}"));
    }
    quarters.min(BEST_METADATA)
}

fn by_enabling_elements(description: &Description, held_back_by: &mut Vec<String>) -> usize {
    let of_time = [
        description.dates().is_some(),
        has_subject(description, SubjectKind::Temporal),
    ];
    // Every record has a type.
    let of_subject_and_type = [true, has_format(description), has_topic(description)];
    let of_agents = [
        description.authors().next().is_some(),
        description.names.iter().any(|name| !name.is_author()),
        description.publishers().next().is_some(),
    ];
    let of_place = [has_place(description)];
    let groups: [&[bool]; 4] = [&of_time, &of_subject_and_type, &of_agents, &of_place];
    let elements = groups.concat().iter().filter(|present| **present).count();
    let filled_groups = groups.iter().filter(|group| group.contains(&true)).count();
    let tier = if filled_groups < 2 {
        1
    } else {
        (elements - 1).clamp(1, BEST_METADATA)
    };
    if tier < BEST_METADATA {
        held_back_by.push(format!(
            "it has {elements} of the 4 enabling elements needed, such as date, author, publisher, form or subject"
        ));
    }
    tier
}

fn by_contextual_classes(view: &View, held_back_by: &mut Vec<String>) -> usize {
    let has_concept = !edm::concepts(view).is_empty();
    let has_time_span = view.description().year().is_some();
    if !has_concept {
        held_back_by.push("it has no typeOfResource".into());
    } else if !has_time_span {
        held_back_by.push("it has no year".into());
    }
    1 + usize::from(has_concept) + usize::from(has_time_span)
}

fn by_files(record: &Record, held_back_by: &mut Vec<String>) -> u8 {
    let first_image = record.view.pages().find_map(|page| match page.image {
        Image::Local(file) => file.image_size(),
        _ => None,
    });
    let tier = if edm::resources(record, "").is_empty() {
        1
    } else {
        match first_image.map(|size| size.within(PAGE_FRAME).pixels()) {
            Some(..100_000) => 0,
            Some(..420_000) => 1,
            Some(..950_000) => 2,
            _ => BEST_CONTENT,
        }
    };
    if tier < BEST_CONTENT {
        held_back_by.push("it has no open image of 950,000 pixels or more".into());
    }
    tier
}

fn by_licence(record: &Record, held_back_by: &mut Vec<String>) -> u8 {
    let licence = record.licence();
    let cap = licence.europeana_cap().unwrap_or(0);
    if cap < BEST_CONTENT {
        held_back_by.push(format!(
            "\"{}\" caps the content tier at {cap}",
            licence.label
        ));
    }
    cap
}
