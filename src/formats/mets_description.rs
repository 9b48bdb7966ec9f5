//! What a description becomes inside METS, where it must keep to the viewer's validator and to the DDB's rules.
//! The writer and the DDB's verdict both go by these functions.

use super::record::Record;
use crate::work::{
    Dates, Description, EventKind, Name, Part, Related, Relation, Section, TypedValue, day_in,
};

/// The types of number that the viewer's validator knows.
const NUMBER_TYPES: [&str; 4] = ["volume", "issue", "chapter", "album"];

pub fn of_work(record: &Record, edition: MetsProfile) -> Description {
    let mut description = record.view.description().clone();
    // The portals take no part without a number.
    description.part.take_if(|part| part.numbers.is_empty());
    let is_issue = record.is_newspaper_issue();
    // The DDB takes a host only below a div that points to it, or for a newspaper's issue.
    let keeps_host = is_issue || record.points_to_whole();
    if keeps_host && let Some(host) = record.host() {
        description.set_host(if is_issue { as_newspaper(host) } else { host });
    }
    fit_related(&mut description, keeps_host);
    if is_issue {
        fit_issue(&mut description, record);
    } else {
        description.part = description.part.as_ref().map(with_viewer_types);
    }
    if keeps_host && description.host().is_some() {
        // A label may stand in for the viewer, but the newspaper portal would take it for the issue's number.
        if description.part.is_none() && (!is_issue || edition == MetsProfile::Viewer) {
            description.part = Some(part_by_label(record, &description));
        }
        give_order_to_part(&mut description);
    }
    if edition == MetsProfile::Viewer {
        move_uris_into_identifiers(&mut description.names);
    }
    description
}

/// `None` if the section has no dmdSec in this edition. `is_in_issue` is `Record::is_newspaper_issue`.
pub fn of_section(
    record: &Record,
    section: &Section,
    edition: MetsProfile,
    is_in_issue: bool,
) -> Option<Description> {
    let mut description = section.description.clone()?;
    description.part.take_if(|part| part.numbers.is_empty());
    // The DDB refuses a whole work for one section's description that has no title.
    if description.title.main.is_empty()
        && edition != MetsProfile::Viewer
        && !is_in_issue
        && !record.view.is_anchor()
    {
        return None;
    }
    fit_related(&mut description, false);
    description.part = description.part.as_ref().map(with_viewer_types);
    if is_in_issue && description.resource_type.is_none() {
        description.resource_type = match section.kind.as_str() {
            "illustration" | "image" | "photograph" => Some("still image".into()),
            "map" => Some("cartographic".into()),
            "musical_notation" => Some("notated music".into()),
            _ => record.view.description().resource_type.clone(),
        };
    }
    if edition == MetsProfile::Viewer {
        move_uris_into_identifiers(&mut description.names);
    }
    Some(description)
}

/// Leaves out the relations that the viewer's validator does not know. A host that cannot stay becomes a series.
fn fit_related(description: &mut Description, keeps_host: bool) {
    for item in &mut description.related {
        if item.kind == Relation::Host && !keeps_host && item.title.is_some() {
            item.kind = Relation::Series;
        }
    }
    description.related.retain(|item| match item.kind {
        Relation::Host => keeps_host,
        kind => is_known_to_viewer(kind),
    });
}

pub fn is_known_to_viewer(kind: Relation) -> bool {
    use Relation::{Host, Original, Preceding, Series, Succeeding};
    matches!(kind, Host | Original | Preceding | Series | Succeeding)
}

/// The newspaper portal knows a newspaper by an identifier of the type `zdb`, and wants a record identifier too.
fn as_newspaper(mut host: Related) -> Related {
    let Some(zdb_id) = host.zdb_id().map(str::to_owned) else {
        return host;
    };
    host.identifiers
        .retain(|identifier| identifier.value != zdb_id);
    host.identifiers
        .insert(0, TypedValue::new(Some("zdb"), &zdb_id));
    if host.record.is_none() {
        host.record = Some(TypedValue::new(Some("zdb"), zdb_id));
    }
    host
}

/// Spells an issue's day and number as the newspaper portal reads them.
fn fit_issue(description: &mut Description, record: &Record) {
    for event in description
        .events
        .iter_mut()
        .filter(|event| event.kind == EventKind::Publication)
    {
        if let Some(single) = event
            .issued
            .as_mut()
            .and_then(|issued| issued.single.as_mut())
            && let Some(day) = day_in(single)
        {
            *single = day.to_string();
        }
    }
    let mut part = description.part.take().unwrap_or_default();
    if let [only] = &mut part.numbers[..]
        && viewer_type(only).is_none()
    {
        only.kind = Some("issue".into());
    }
    // A number of the type `issue` that is there already comes first, and so it stays.
    if let Some(label) = record
        .view
        .order_label()
        .filter(|label| is_number_of_issue(label))
    {
        part.numbers.push(TypedValue::new(Some("issue"), label));
    }
    if !part.numbers.is_empty() {
        description.part = Some(with_viewer_types(&part));
    }
}

/// Such as `143` or `Nr. 143a`. The label may also be a dash, or the date in any spelling.
fn is_number_of_issue(label: &str) -> bool {
    let mut numbers = label
        .split(|letter: char| !letter.is_ascii_digit())
        .filter(|digits| !digits.is_empty());
    let is_one_short_number =
        numbers.next().is_some_and(|digits| digits.len() <= 5) && numbers.next().is_none();
    is_one_short_number
        && label
            .chars()
            .filter(|letter| letter.is_alphabetic())
            .count()
            <= 3
}

fn viewer_type(number: &TypedValue) -> Option<&'static str> {
    let stated = number.kind()?;
    NUMBER_TYPES
        .into_iter()
        .find(|kind| stated.eq_ignore_ascii_case(kind))
}

/// The DDB takes each type of number once. A number of another type takes the first that is free.
pub fn with_viewer_types(part: &Part) -> Part {
    let is_free = |kind: &&str| {
        part.numbers
            .iter()
            .all(|number| viewer_type(number) != Some(kind))
    };
    let mut free = ["volume", "issue"].into_iter().filter(is_free);
    let mut numbers: Vec<TypedValue> = Vec::new();
    for number in &part.numbers {
        let Some(kind) = viewer_type(number).or_else(|| free.next()) else {
            continue;
        };
        if numbers.iter().all(|known| known.kind() != Some(kind)) {
            numbers.push(TypedValue::new(Some(kind), &number.value));
        }
    }
    Part {
        numbers,
        ..part.clone()
    }
}

/// The viewer's validator wants a part beside a host.
fn part_by_label(record: &Record, description: &Description) -> Part {
    let order_label = record.view.order_label().map(str::to_owned);
    let label = order_label.or_else(|| description.dates().map(Dates::shown));
    let label = label.unwrap_or_else(|| description.title.heading());
    let kind = if record.view.kind() == "issue" {
        "issue"
    } else {
        "volume"
    };
    Part {
        numbers: vec![TypedValue::new(Some(kind), label)],
        ..Part::default()
    }
}

/// A part beside a host needs an order. The day gives one, or else the first number.
fn give_order_to_part(description: &mut Description) {
    let digits = |text: &str| {
        text.chars()
            .filter(char::is_ascii_digit)
            .take(12)
            .collect::<String>()
            .parse()
            .ok()
    };
    let by_day = description
        .dates()
        .filter(|dates| dates.is_day())
        .and_then(|dates| digits(&dates.encoded()));
    let Some(part) = &mut description.part else {
        return;
    };
    let by_number = part.numbers.iter().find_map(|number| digits(&number.value));
    part.order = part.order.or(by_day).or(by_number).or(Some(1));
}

/// The viewer's metadata panel fails if only some names have a `valueURI`, and its player if any has.
fn move_uris_into_identifiers(names: &mut [Name]) {
    for name in names {
        let Some(uri) = name.gnd.take() else { continue };
        if name.identifiers.iter().all(|known| known.value != uri) {
            name.identifiers.push(TypedValue::new(Some("gnd"), uri));
        }
    }
}

/// Whom a METS is written for.
#[derive(Clone, Copy, PartialEq)]
pub enum MetsProfile {
    /// The public record, which keeps to the DDB's rules.
    Harvested,
    /// The same with a MAX group. The viewer zooms through it, and the validator that the portals use refuses it.
    WithZoom,
    /// With the MAX group, and with all else that works round the DFG-Viewer.
    Viewer,
}
