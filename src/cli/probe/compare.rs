//! `probe --compare`: what a harvester that knew the old system would miss in this gateway.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::harvester::{Inventory, OaiClient};
use crate::base::text::{count, printable};
use crate::cli::console::{CommandResult, Error, progress_bar, say, succeed_if};

/// How the gateway differs from the old system.
#[derive(Default)]
struct Differences<'a> {
    lost: Vec<&'a str>,
    /// Each old identifier with the one that its work seems to have here.
    renamed: Vec<(&'a str, &'a str)>,
    new: Vec<&'a str>,
    /// Each with the set that has the same records here, if there is one.
    lost_sets: Vec<(&'a str, Option<&'a str>)>,
    /// The records that are not in one of their old sets, though the gateway has that set.
    left_sets: BTreeMap<&'a str, Vec<&'a str>>,
}

/// What two identifiers of one work are likely to have in common: the letters and digits after the last colon.
fn stem(identifier: &str) -> String {
    let local = identifier.rsplit([':', '/']).next().unwrap_or_default();
    local
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .collect::<String>()
        .to_lowercase()
}

/// The ID that is made of a record identifier such as `oai:db:id-4711` is `oai_db_id-4711`, and a digest.
fn stem_before_digest(identifier: &str) -> Option<String> {
    let (start, digest) = identifier.rsplit_once('-')?;
    let is_digest = digest.len() == 10 && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_digest.then(|| stem(start.rsplit('_').next().unwrap_or_default()))
}

fn is_in(sets: &[String], wanted: &str) -> bool {
    let is_at_or_below = |rest: &str| rest.is_empty() || rest.starts_with(':');
    sets.iter()
        .any(|set| set.strip_prefix(wanted).is_some_and(is_at_or_below))
}

impl<'a> Differences<'a> {
    fn between(old: &'a Inventory, here: &'a Inventory) -> Self {
        let mut differences = Self::default();
        differences.compare_records(old, here);
        let mut counterparts: HashMap<_, _> = differences.renamed.iter().copied().collect();
        for identifier in old
            .records
            .keys()
            .filter(|identifier| here.records.contains_key(*identifier))
        {
            counterparts.insert(identifier, identifier);
        }
        let mut members: BTreeMap<&str, Vec<&str>> = old
            .sets
            .iter()
            .map(|set| (set.as_str(), Vec::new()))
            .collect();
        for (identifier, sets) in &old.records {
            for set in sets {
                members
                    .entry(set)
                    .or_default()
                    .extend(counterparts.get(identifier.as_str()));
            }
        }
        for (set, members) in members {
            differences.compare_set(set, &members, here);
        }
        differences
    }

    fn compare_records(&mut self, old: &'a Inventory, here: &'a Inventory) {
        let only_here = || {
            here.records
                .keys()
                .filter(|identifier| !old.records.contains_key(*identifier))
        };
        let mut by_stem: HashMap<String, Vec<&str>> = HashMap::new();
        for identifier in only_here() {
            for stem in [stem(identifier)]
                .into_iter()
                .chain(stem_before_digest(identifier))
            {
                by_stem.entry(stem).or_default().push(identifier);
            }
        }
        let mut matched = HashSet::new();
        for identifier in old
            .records
            .keys()
            .filter(|identifier| !here.records.contains_key(*identifier))
        {
            match by_stem.get(&stem(identifier)).map(Vec::as_slice) {
                Some([only]) if matched.insert(*only) => self.renamed.push((identifier, only)),
                _ => self.lost.push(identifier),
            }
        }
        self.new = only_here()
            .map(String::as_str)
            .filter(|identifier| !matched.contains(identifier))
            .collect();
    }

    /// `members` are the identifiers that the set's records have here.
    fn compare_set(&mut self, set: &'a str, members: &[&'a str], here: &'a Inventory) {
        let has = |identifier: &str, set: &str| is_in(&here.records[identifier], set);
        if here.sets.contains(set) {
            let left: Vec<_> = members
                .iter()
                .copied()
                .filter(|identifier| !has(identifier, set))
                .collect();
            if !left.is_empty() {
                self.left_sets.insert(set, left);
            }
            return;
        }
        let has_just_these = |other: &&String| {
            other.starts_with("collection:")
                && members.iter().all(|identifier| has(identifier, other))
                && here
                    .records
                    .values()
                    .filter(|sets| is_in(sets, other))
                    .count()
                    == members.len()
        };
        let likely = members
            .first()
            .and_then(|first| here.records[*first].iter().find(has_just_these));
        self.lost_sets.push((set, likely.map(String::as_str)));
    }

    fn say_each(&self) {
        let line = |word: &str, text: String| say(format!("{word:12} {}", printable(&text)));
        for identifier in &self.lost {
            line("lost", identifier.to_string());
        }
        for (old, new) in &self.renamed {
            line("renamed", format!("{old} → {new}"));
        }
        for identifier in &self.new {
            line("new", identifier.to_string());
        }
        for (set, likely) in &self.lost_sets {
            match likely {
                Some(other) => line("renamed set", format!("{set} → {other}")),
                None => line("lost set", set.to_string()),
            }
        }
        for (set, identifiers) in &self.left_sets {
            for identifier in identifiers {
                line("left set", format!("{identifier} is not in {set} here"));
            }
        }
    }

    fn say_remedies(&self) {
        if !self.lost.is_empty() {
            say(
                "A lost record is withheld here, is not in the archive, or has quite another identifier. `metsgate status` says which.",
            );
        }
        if !self.renamed.is_empty() {
            say(
                "Keep the old identifiers with oai.identifier before the first start, or with `metsgate set --oai-identifier`.",
            );
        }
        if !self.lost_sets.is_empty() || !self.left_sets.is_empty() {
            say("Keep an old set by naming it in the key sets of a collection.");
        }
    }
}

fn harvest(url: &str) -> Result<Inventory, Error> {
    let bar = progress_bar("{spinner} {pos} records of {msg}");
    bar.set_message(url.to_owned());
    let inventory = OaiClient::new(url)
        .and_then(|harvester| harvester.inventory(&|records| bar.set_position(records as u64)));
    bar.finish_and_clear();
    inventory.map_err(Error::Refused)
}

/// Both are base URLs of OAI-PMH. A record that only the gateway has is listed, and is no fault.
pub fn compare(gateway_url: &str, old_url: &str) -> CommandResult {
    let here = harvest(gateway_url)?;
    let old = harvest(old_url)?;
    if old.records.is_empty() {
        return Err(Error::Refused(format!(
            "{old_url} lists no record, so there is nothing to compare. Check the URL."
        )));
    }
    let differences = Differences::between(&old, &here);
    differences.say_each();
    let Differences {
        lost,
        renamed,
        new,
        lost_sets,
        left_sets,
    } = &differences;
    let changed_sets = lost_sets.len() + left_sets.len();
    say(format!(
        "The old system has {} and {}. Of the records, {} would be lost and {} renamed, and {} would be new. {} would be lost or lack records.",
        count(old.records.len(), "record"),
        count(old.sets.len(), "set"),
        lost.len(),
        renamed.len(),
        new.len(),
        count(changed_sets, "set")
    ));
    differences.say_remedies();
    succeed_if(lost.len() + renamed.len() + changed_sets == 0)
}
