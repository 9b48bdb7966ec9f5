//! PREMIS 1, 2 and 3 events and agents, folded into a short history. No free text goes into it, and no agent that is
//! not software, so it names no member of staff.

use std::collections::{BTreeMap, HashMap};

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::base::text;
use crate::read::document::attached::{self, Attached};
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{Mets, is_superseded, usage};
use crate::read::document::xml::{self, Element, Node, Text};
use crate::read::files::file_sec::timestamp;
use crate::work::{Activity, Outcome};

const MOST_SOFTWARE: usize = 4;

/// Each type that readers have a name for, with the other words that producers use for it.
const EVENT_TYPES: &[(&str, &[&str])] = &[
    ("accession", &["acquisition", "registration"]),
    (
        "capture",
        &[
            "digitization",
            "digitisation",
            "digitalization",
            "scanning",
            "imaging",
            "crawl",
            "harvest",
        ],
    ),
    ("compression", &["packing", "zipping"]),
    ("creation", &["informationpackagecreation", "sipcreation"]),
    ("decompression", &["unpacking", "extraction"]),
    ("deletion", &["deaccession", "deselection"]),
    ("derivation", &["transformation", "imagecompression"]),
    ("dissemination", &["exporting"]),
    ("filename-change", &["namecleanup"]),
    ("fixity-check", &["checksumvalidation"]),
    ("format-identification", &["identification"]),
    ("ingestion", &["ingest", "ingestionstart", "ingestionend"]),
    (
        "message-digest-calculation",
        &["checksumcalculation", "pagemd5create"],
    ),
    ("metadata-extraction", &["characterization"]),
    ("metadata-modification", &["metadatacreation"]),
    ("migration", &["conversion"]),
    ("modification", &["redaction"]),
    ("normalization", &["normalisation"]),
    ("quarantine", &["unquarantine"]),
    ("replication", &["backup"]),
    ("transcription", &["ocr", "textrecognition"]),
    ("transfer", &[]),
    (
        "validation",
        &[
            "packagevalidation",
            "wellformednesscheck",
            "digitalsignaturevalidation",
        ],
    ),
    ("virus-check", &["virusscan", "malwarescan"]),
];

fn kind_of(event: Node) -> &'static str {
    let word = xml::keyword(&event.value_of("eventType").unwrap_or_default());
    let fits = |(kind, others): &&(&str, &[&str])| {
        xml::keyword(kind) == word || text::listed(others, &word)
    };
    EVENT_TYPES.iter().find(fits).map_or("", |(kind, _)| kind)
}

fn outcome_of(event: Node) -> Outcome {
    match xml::keyword(&event.find_value("eventOutcome").unwrap_or_default()).as_str() {
        "success" | "successful" | "succeeded" | "pass" | "passed" | "positive" | "ok"
        | "valid" | "erfolgreich" => Outcome::Success,
        "warning" | "partial" | "partialsuccess" | "partialpass" | "tentative" => Outcome::Warning,
        "fail" | "failed" | "failure" | "unsuccessful" | "negative" | "error" | "invalid" => {
            Outcome::Failure
        }
        _ => Outcome::Unstated,
    }
}

fn time_of(event: Node) -> Option<NaiveDateTime> {
    let written = event.value_of("eventDateTime")?;
    let compact = || {
        NaiveDate::parse_from_str(written.get(..8)?, "%Y%m%d")
            .ok()
            .map(|day| day.and_time(NaiveTime::MIN))
    };
    timestamp(&written).or_else(compact)
}

fn means_software(word: Option<String>) -> bool {
    text::listed(
        &["software", "tool", "executingprogram", "preservationsystem"],
        &xml::keyword(&word.unwrap_or_default()),
    )
}

/// From Archivematica's `program="Siegfried"; version="1.8.0"`.
fn program_in(detail: &str) -> Option<String> {
    let value = |name: &str| {
        Some(
            detail
                .split_once(&format!("{name}=\""))?
                .1
                .split_once('"')?
                .0,
        )
    };
    let is_number =
        |word: &&str| word.starts_with(|letter: char| letter.is_ascii_digit()) && word.len() <= 12;
    let version = value("version").and_then(|version| version.split(' ').find(is_number));
    Some(
        [value("program")?]
            .into_iter()
            .chain(version)
            .collect::<Vec<_>>()
            .join(" "),
    )
}

/// An agent's identifier, with whether the event itself says that it is software.
type AgentLink = (String, bool);

#[derive(Default)]
struct Tally {
    count: usize,
    times: Option<(NaiveDateTime, NaiveDateTime)>,
    programs: Vec<String>,
    agents: Vec<AgentLink>,
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if list.len() < 50 && !list.contains(&item) {
        list.push(item);
    }
}

#[derive(Default)]
struct History {
    tallies: BTreeMap<(&'static str, Outcome), Tally>,
    /// By identifier: the name of software, or `None` for any other agent.
    agents: HashMap<String, Option<String>>,
}

impl History {
    fn add_agent(&mut self, agent: Node) {
        let name = if means_software(agent.value_of("agentType")) {
            agent.value_of("agentName")
        } else {
            None
        };
        let name = name.map(|name| {
            [name]
                .into_iter()
                .chain(agent.value_of("agentVersion"))
                .collect::<Vec<_>>()
                .join(" ")
        });
        for id in agent
            .find_all("agentIdentifierValue")
            .filter_map(Element::value)
        {
            // Where a person and a program have one identifier, the person counts.
            self.agents
                .entry(id)
                .or_insert_with(|| name.clone())
                .take_if(|_| name.is_none());
        }
    }

    fn add_event(&mut self, event: Node) {
        let tally = self
            .tallies
            .entry((kind_of(event), outcome_of(event)))
            .or_default();
        tally.count += 1;
        if let Some(time) = time_of(event) {
            tally.times = Some(tally.times.map_or((time, time), |(first, last)| {
                (first.min(time), last.max(time))
            }));
        }
        for program in event
            .find_all("eventDetail")
            .filter_map(|detail| program_in(&detail.words()))
        {
            add_new(&mut tally.programs, program);
        }
        for link in event.all("linkingAgentIdentifier") {
            let is_software = ["linkingAgentIdentifierType", "linkingAgentRole"]
                .iter()
                .any(|name| means_software(link.value_of(name)));
            if let Some(id) = link.value_of("linkingAgentIdentifierValue") {
                add_new(&mut tally.agents, (id, is_software));
            }
        }
    }

    fn add_all_in(&mut self, top: Node) {
        for node in xml::public_nodes(top) {
            match node.name() {
                "event" if node.child("eventType").is_some() && !is_superseded(node) => {
                    self.add_event(node)
                }
                "agent" => self.add_agent(node),
                _ => {}
            }
        }
    }

    fn add_file(&mut self, path: &str, bytes: &[u8]) {
        let text = Text::new(path, bytes, &mut Vec::new());
        if let Some(document) = text
            .as_str()
            .contains("eventType")
            .then(|| text.parse().ok())
            .flatten()
        {
            self.add_all_in(document.root());
        }
    }

    fn finish(self) -> Vec<Activity> {
        let mut tallies = Vec::from_iter(self.tallies);
        tallies.sort_by_key(|(_, tally)| (tally.times.is_none(), tally.times));
        let activity = |((kind, outcome), tally): ((&str, Outcome), Tally)| {
            let named = |(id, is_software): AgentLink| {
                self.agents
                    .get(&id)
                    .cloned()
                    .unwrap_or(is_software.then_some(id))
            };
            let mut software = Vec::new();
            for name in tally
                .programs
                .into_iter()
                .chain(tally.agents.into_iter().filter_map(named))
            {
                add_new(&mut software, text::shorten(&name, 60).into_owned());
            }
            software.truncate(MOST_SOFTWARE);
            let days = tally.times.map(|(first, last)| (first.date(), last.date()));
            Activity {
                kind: kind.into(),
                outcome,
                count: tally.count,
                days,
                software,
            }
        };
        tallies.into_iter().map(activity).collect()
    }
}

/// From the METS, the provenance files that it refers to, and its nested METS files. One that is damaged is passed over.
pub fn read(mets: &Mets, layout: &PackageLayout) -> Vec<Activity> {
    let mut history = History::default();
    let mut paths = layout.nested_mets().unwrap_or_default();
    let mut seen: Vec<String> = Vec::new();
    for &section in &mets.administrative {
        history.add_all_in(section);
        if usage(section) != "provenance" {
            continue;
        }
        for part in section.elements() {
            if let Ok(Some(Attached::Xml { path, bytes })) =
                attached::fetch(layout, mets.document.file(), part)
                && path.as_ref().is_none_or(|path| !seen.contains(path))
            {
                history.add_file(path.as_deref().unwrap_or_default(), &bytes);
                seen.extend(path);
            }
        }
    }
    paths.retain(|path| !seen.iter().any(|known| known == path));
    for path in paths {
        history.add_file(path, &layout.package.read(path).unwrap_or_default());
    }
    history.finish()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::messages::Language;

    #[test]
    fn every_type_of_event_has_a_name_for_readers() {
        let other = Language::ENGLISH.name_of_event("");
        assert!(
            EVENT_TYPES
                .iter()
                .all(|(kind, _)| Language::ENGLISH.name_of_event(kind) != other)
        );
    }
}
