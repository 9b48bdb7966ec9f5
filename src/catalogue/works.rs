//! Works as they are published: their records, datestamps and tombstones.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use super::compressed::{Compressed, expand};
use super::error::Result;
use super::journal::{Action, GATEWAY, JournalDetails, JournalEntry};
use super::keys::{ContentId, RecordDigest, Revision, SettingsDigest};
use super::sql::connection::{Row, args, json};
use super::{Counters, IdentifierChange, Session};
use crate::access::{AccessFacts, Barriers, Closure, WorkState};
use crate::base::clock::Time;
use crate::base::digest::zero_for_none;
use crate::base::finding::Finding;
use crate::formats::portals::Verdicts;
use crate::formats::sets::{DDB, DDB_NEWSPAPERS};
use crate::formats::{Format, LinkedWorks, NamedWhole};
use crate::work::{
    Alias, Amendments, Decisions, FileKey, KinDigest, Level, RepresentationKind, TextVersion,
    WorkId, WorkNumber,
};

/// A record's header. The default stands for a record that never existed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RecordHeader {
    pub datestamp: Time,
    /// The revision of its last change. Lists go by this, which never disagrees with the order of datestamps.
    pub sequence: Revision,
    /// It is `None` if the record is deleted.
    #[serde(with = "zero_for_none")]
    pub digest: Option<RecordDigest>,
}

impl RecordHeader {
    pub fn exists(self) -> bool {
        self.sequence != Revision::START
    }

    pub fn is_live(self) -> bool {
        self.digest.is_some()
    }
}

/// How much of an open work with closed parts the public gets.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct FileCounts {
    pub open: usize,
    pub closed: usize,
}

/// All that the catalogue knows of a work but its content. Entries are never deleted.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WorkEntry {
    pub id: WorkId,
    /// It is `None` until the entry is first written.
    #[serde(with = "zero_for_none")]
    pub number: Option<WorkNumber>,
    #[serde(rename = "case")]
    pub facts: AccessFacts,
    /// Names the stored `Work`. It is `None` if no package has this ID any more.
    #[serde(with = "zero_for_none")]
    pub content: Option<ContentId>,
    /// One of its packages failed when it was last read, so no file is served.
    pub unreadable: bool,
    /// The barriers under which the records were rendered; `None` if it is not public.
    pub published: Option<Barriers>,
    /// The state that the journal last gave for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noted_state: Option<WorkState>,
    /// Why parts were closed then.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub closures: Vec<Closure>,
    /// How many of its files the public had and lacked then, if it lacked some. Formats 1 and 2 did not note it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file_counts: Option<FileCounts>,
    /// An order has changed what its records should say since.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub is_stale: bool,
    /// The digest of the settings under which they were rendered.
    pub settings: SettingsDigest,
    /// In the order of `Format::all`.
    pub records: Vec<RecordHeader>,
    /// The identifier under which they were published, unless that is the default one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oai_identifier: Option<String>,
    /// That identifier was set by an order, so it ends when the order is undone.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub has_decided_identifier: bool,
    /// What is laid over the stored `Work` wherever that is shown.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub amendments: Amendments,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<Alias>,
    pub sets: Vec<String>,
    pub former_sets: Vec<String>,
    /// What the portals make of its records. It is `None` if it is not public, and in formats 1 and 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub verdicts: Option<Verdicts>,
    /// When it was first public. It is `None` until then, and in formats 1 and 2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entered: Option<Time>,
    /// The whole that its records name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole: Option<NamedWhole>,
    pub parts: LinkedWorks,
    /// One of the works below it was withheld when its records were rendered.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub withholds_volumes: bool,
    /// It has no package any more, and was withheld when the last one went.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub left_withheld: bool,
    /// The digest of title and date, if its last package had no identifier. It outlasts the package.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub namesake: Option<KinDigest>,
    pub sort_key: String,
    pub year: Option<i32>,
    /// The end of a span of years. One that is still running ends at `i32::MAX`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_year: Option<i32>,
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub level: Level,
    pub languages: Vec<String>,
    pub kinds: Vec<RepresentationKind>,
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub has_text: bool,
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub has_large_crawl: bool,
    /// Names what it gives the text index. Formats 1 and 2 stored none, and `content` then stands in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text_version: Option<TextVersion>,
    /// The name of its package's top folder.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub collection: String,
    /// The names of the collections of the settings that it is in, the nearest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub named_collections: Vec<String>,
    /// The day of an issue, and the number of any part.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub day: Option<chrono::NaiveDate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<u32>,
    /// When it came or, if it `has_opened` since, when it did that.
    pub news: Time,
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub has_opened: bool,
    /// The `search::VERSION` by which its words were indexed.
    pub words: u32,
    /// A section or volume was concealed then, so its abstracts were not indexed.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub conceals_a_part: bool,
    /// A part was closed then, so only its summaries were indexed.
    #[serde(skip_serializing_if = "crate::work::is_default")]
    pub has_closed_parts: bool,
}

impl WorkEntry {
    /// Publishing then indexes them again.
    pub fn forget_indexed_words(&mut self) {
        self.words = 0;
    }

    /// The names of the collections that it is in, the nearest first.
    pub fn collections(&self) -> Vec<String> {
        let mut names = self.named_collections.clone();
        if !self.collection.is_empty() && !names.contains(&self.collection) {
            names.push(self.collection.clone());
        }
        names
    }

    pub fn was_public(&self) -> bool {
        self.records.iter().any(|record| record.exists())
    }

    /// Where that was not noted, the oldest of its datestamps stands in.
    pub fn first_published(&self) -> Option<Time> {
        let datestamps = self
            .records
            .iter()
            .filter(|record| record.exists())
            .map(|record| record.datestamp);
        self.entered.or(datestamps.min())
    }

    /// Nobody needs to hear of the end of a record that nobody has seen.
    fn forget_what_was_withdrawn(&mut self) {
        for record in &mut self.records {
            if !record.is_live() {
                *record = RecordHeader::default();
            }
        }
        self.former_sets.clear();
        self.has_opened = false;
        if self.published.is_none() {
            self.entered = None;
        }
    }

    /// Its sets, without those that formats 1 and 2 did not have.
    pub fn sets_without_ddb(&self) -> Vec<&String> {
        self.sets
            .iter()
            .filter(|set| *set != DDB && *set != DDB_NEWSPAPERS)
            .collect()
    }
}

/// An entry as it is stored. Parsing one at a time costs far less memory traffic than parsing thousands.
pub struct ChangedEntry {
    pub revision: Revision,
    row: Row,
}

impl ChangedEntry {
    pub fn parse(&self) -> Result<WorkEntry> {
        self.row.json(1)
    }
}

/// A work that is ready to be written.
pub struct Publication {
    /// The dirty mark from before anything about it was read.
    pub mark: Revision,
    pub before: WorkEntry,
    /// With the old datestamps, but the new digests.
    pub entry: WorkEntry,
    /// The records whose bytes are new.
    pub bodies: Vec<(Format, Compressed)>,
    /// Its package's name; empty unless it is public.
    pub public_name: String,
    pub recent_site: String,
    pub due: Time,
    /// For searching, if the content is new.
    pub words: Option<String>,
    /// The blocked IDs that the work had before, if it is taking over their blocks.
    pub predecessors: BTreeSet<WorkId>,
    /// The stored work of which no record could be made, and why.
    pub incident: Option<(Option<ContentId>, Finding)>,
    /// With what the work takes over from its former IDs.
    pub decisions: Decisions,
    /// The files that the blocks of its parts close.
    pub blocked_files: Vec<FileKey>,
    pub identifier_change: Option<IdentifierChange>,
    /// As in `WorkEntry::last_state`.
    pub state_before: Option<WorkState>,
    /// For the journal, if its state is another now.
    pub reason_of_state: String,
}

/// A record's key.
fn slot(number: WorkNumber, format: Format) -> usize {
    const SLOTS_PER_WORK: usize = 16;
    const { assert!(Format::COUNT <= SLOTS_PER_WORK) };
    number.index() * SLOTS_PER_WORK + format.position()
}

impl Session {
    pub fn entry(&mut self, id: &WorkId) -> Result<Option<WorkEntry>> {
        self.row("SELECT entry FROM works WHERE id = $1", args![id])?
            .map(|row| row.json(0))
            .transpose()
    }

    /// The next entries that changed after a revision.
    pub fn entries_after(&mut self, revision: Revision) -> Result<Vec<ChangedEntry>> {
        let rows = self.rows(
            "SELECT revision, entry FROM works WHERE revision > $1 ORDER BY revision LIMIT 2000",
            args![revision],
        )?;
        rows.into_iter()
            .map(|row| {
                Ok(ChangedEntry {
                    revision: row.revision(0)?,
                    row,
                })
            })
            .collect()
    }

    /// The bytes of these works' records, by digest.
    pub fn records(
        &mut self,
        numbers: &[WorkNumber],
        format: Format,
    ) -> Result<HashMap<RecordDigest, Vec<u8>>> {
        let rows = if let [number] = numbers {
            self.rows(
                "SELECT digest, body FROM records WHERE slot = $1",
                args![slot(*number, format)],
            )?
        } else {
            let slots: Vec<_> = numbers
                .iter()
                .map(|number| slot(*number, format).to_string())
                .collect();
            let sql = format!(
                "SELECT digest, body FROM records WHERE slot {}",
                self.connection.dialect().is_listed
            );
            self.rows(&sql, args![&slots.join(",")])?
        };
        rows.into_iter()
            .map(|mut row| Ok((row.digest(0)?, expand(row.take_blob(1)?)?)))
            .collect()
    }

    /// Whether the public must not learn of a work: it is here and not public, or it was so when it went.
    pub fn is_withheld(&mut self, id: &WorkId) -> Result<bool> {
        if self.is_public(id)? {
            return Ok(false);
        }
        if self.has_package(id)? {
            return Ok(true);
        }
        let is_so = |entry: WorkEntry| {
            entry.left_withheld || entry.content.is_some() || entry.facts.is_taken_down()
        };
        Ok(self.entry(id)?.is_some_and(is_so))
    }

    pub fn is_public(&mut self, id: &WorkId) -> Result<bool> {
        Ok(self
            .row(
                "SELECT id FROM works WHERE id = $1 AND public_name <> ''",
                args![id],
            )?
            .is_some())
    }

    /// How many works have a package but are not public.
    pub fn count_withheld(&mut self) -> Result<usize> {
        Ok(self.integer(
            "SELECT count(*) FROM works WHERE public_name = '' AND content <> 0",
            &[],
        )? as usize)
    }

    pub fn mark_dirty(&mut self, ids: &[WorkId]) -> Result<()> {
        for some in ids.chunks(5000) {
            self.write(|session, counters| {
                for id in some {
                    session.mark(id, counters.revision)?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// Up to `most` of the works whose time has come, or that were rendered under other settings. One may come twice.
    pub fn outdated(
        &mut self,
        now: Time,
        settings: SettingsDigest,
        most: usize,
    ) -> Result<Vec<WorkId>> {
        let sql = "SELECT id FROM works WHERE due <= $1 UNION ALL SELECT id FROM works WHERE settings < $2 \
                   UNION ALL SELECT id FROM works WHERE settings > $2 LIMIT $3";
        self.work_ids(sql, args![now, settings, most.min(i64::MAX as usize)])
    }

    /// Known works come by number, so that a batch rewrites few blocks of the word index.
    pub fn dirty(&mut self) -> Result<Vec<WorkId>> {
        self.work_ids(
            "SELECT work_id FROM dirty LEFT JOIN works ON id = work_id ORDER BY number NULLS LAST, work_id",
            &[],
        )
    }

    /// The dirty works that have a package in this source.
    pub fn dirty_in(&mut self, source: &str) -> Result<Vec<WorkId>> {
        let sql = "SELECT work_id FROM dirty WHERE EXISTS (SELECT 1 FROM packages WHERE work_id = dirty.work_id AND source || '' = $1)";
        self.work_ids(sql, args![source])
    }

    pub fn dirty_mark(&mut self, id: &WorkId) -> Result<Option<Revision>> {
        self.row("SELECT mark FROM dirty WHERE work_id = $1", args![id])?
            .map(|row| row.revision(0))
            .transpose()
    }

    /// Ends an announcement that a crashed writer left. A live writer notices, and announces again.
    pub fn clear_pending(&mut self) -> Result<()> {
        if self.counters()?.pending.is_none() {
            return Ok(());
        }
        self.write(|_, counters| {
            counters.pending = None;
            Ok(())
        })
    }

    /// Writes the works that were not marked again meanwhile. Returns how many had a record change,
    /// and the IDs that are dirty afterwards.
    pub fn publish(&mut self, publications: &mut [Publication]) -> Result<(usize, Vec<WorkId>)> {
        loop {
            // From here until the commit, no responseDate gets past the datestamp that is about to be given.
            self.write(|session, counters| {
                if counters.pending.is_none() {
                    counters.pending = Some(session.now()?);
                }
                Ok(())
            })?;
            let outcome = self.write(|session, counters| {
                let Some(announced) = counters.pending.take() else {
                    return Ok(None);
                };
                counters.datestamp = counters.datestamp.max(announced).max(session.now()?);
                session.write_batch(publications, counters).map(Some)
            })?;
            if let Some(outcome) = outcome {
                return Ok(outcome);
            }
        }
    }

    fn write_batch(
        &mut self,
        publications: &mut [Publication],
        counters: &mut Counters,
    ) -> Result<(usize, Vec<WorkId>)> {
        let mut changed = 0;
        let mut dirty = Vec::new();
        let mut texts = BTreeMap::new();
        let has_marks = self.has_takedowns()? || self.has_decisions()?;
        let is_unserved = self.is_unserved()?;
        let has_own_identifier =
            |publication: &Publication| publication.entry.oai_identifier.is_some();
        let may_have_rivals =
            self.has_oai_identifiers()? || publications.iter().any(has_own_identifier);
        for publication in publications.iter_mut() {
            let id = publication.entry.id.clone();
            let must_choose_again = may_have_rivals && self.has_lost_identifier(publication)?;
            if must_choose_again || !self.clear_dirty_mark(&id, publication.mark)? {
                dirty.push(id);
                continue;
            }
            counters.revision.advance();
            changed += usize::from(stamp(publication, counters));
            if is_unserved {
                publication.entry.forget_what_was_withdrawn();
            }
            dirty.extend(self.write_work(publication, counters.revision)?);
            self.keep_up_block(publication)?;
            if publication.entry.facts.is_taken_down() && !publication.before.facts.is_taken_down()
            {
                self.end_previews_of(&id, counters)?;
            }
            dirty.extend(self.keep_up_decisions(publication, counters.revision)?);
            self.change_identifier(publication, is_unserved, counters)?;
            self.log_publication(publication, counters)?;
            if has_marks && publication.entry.content.is_some() {
                self.forget_new_id(&id)?;
            }
            texts.extend(publication.entry.number.zip(publication.words.as_deref()));
        }
        self.index_words(&texts)?;
        Ok((changed, dirty))
    }

    /// False if the work has been marked again since.
    fn clear_dirty_mark(&mut self, id: &WorkId, mark: Revision) -> Result<bool> {
        Ok(self.changed_rows(
            "DELETE FROM dirty WHERE work_id = $1 AND mark = $2",
            args![id, mark],
        )? > 0)
    }

    /// Returns the other works in which that closes further files.
    fn keep_up_decisions(
        &mut self,
        publication: &Publication,
        revision: Revision,
    ) -> Result<Vec<WorkId>> {
        let id = &publication.entry.id;
        if !publication.decisions.follow_the_work() {
            return Ok(Vec::new());
        }
        self.keep_decisions(id, &publication.decisions)?;
        let listers = self.add_blocked_files(id, &publication.blocked_files)?;
        for lister in &listers {
            self.mark(lister, revision)?;
        }
        Ok(listers)
    }

    /// Enters a block that the work has taken over, or else a change of its state.
    fn log_publication(
        &mut self,
        publication: &Publication,
        counters: &mut Counters,
    ) -> Result<()> {
        let Publication {
            entry,
            predecessors,
            ..
        } = publication;
        let (action, reason) = if !predecessors.is_empty() {
            let former = Vec::from_iter(predecessors.iter().map(WorkId::as_str)).join(" or ");
            (Action::Block, format!("with its former ID {former}"))
        } else if entry.noted_state != publication.state_before {
            (Action::Change, publication.reason_of_state.clone())
        } else {
            return Ok(());
        };
        let logged = JournalEntry {
            at: self.clock.now(),
            action,
            work_id: entry.id.clone(),
            reason,
            expires: 0,
            facts_afterwards: None,
            details: JournalDetails {
                before: publication.state_before,
                after: entry.noted_state,
                actor: Some(GATEWAY.into()),
                ..JournalDetails::default()
            },
        };
        self.add_to_journal(counters, &logged)
    }

    fn keep_up_block(&mut self, publication: &Publication) -> Result<()> {
        let Publication {
            entry,
            predecessors,
            ..
        } = publication;
        for former in predecessors {
            self.remember_predecessor(&entry.id, former)?;
        }
        if entry.facts.taken_down {
            self.remember_block(&entry.id, predecessors.first())?;
        }
        if entry.facts.is_taken_down() {
            self.keep_takedown(&entry.id, &entry.facts.blocked_wholes)?;
        }
        self.note_sharer_of_blocked_parts(entry)?;
        self.note_sharer_of_takedowns(entry)
    }

    /// Deletes the row that an entry has, or gives it a number. Returns the number and the public name that it had.
    fn make_room_for(&mut self, entry: &mut WorkEntry) -> Result<(WorkNumber, String)> {
        if let Some(number) = entry.number {
            let old_name = self.texts(
                "SELECT public_name FROM works WHERE number = $1",
                args![number],
            )?;
            self.run("DELETE FROM works WHERE number = $1", args![number])?;
            return Ok((number, old_name.concat()));
        }
        let highest = self.integer("SELECT coalesce(max(number), 0) FROM works", &[])?;
        let number = WorkNumber::following(highest as usize);
        entry.number = Some(number);
        Ok((number, String::new()))
    }

    pub(super) fn write_entry_without_records(
        &mut self,
        entry: &mut WorkEntry,
        revision: Revision,
    ) -> Result<()> {
        let (number, _) = self.make_room_for(entry)?;
        let written = json(entry)?;
        let values = args![
            number,
            &entry.id,
            revision,
            Time::MAX,
            entry.settings,
            &written
        ];
        self.run(
            "INSERT INTO works VALUES ($1, $2, $3, 0, '', '', $4, $5, $6)",
            values,
        )?;
        Ok(())
    }

    /// Returns the works that point to this one, if they must be rendered again.
    fn write_work(
        &mut self,
        publication: &mut Publication,
        revision: Revision,
    ) -> Result<Vec<WorkId>> {
        let (number, old_name) = self.make_room_for(&mut publication.entry)?;
        let entry = &publication.entry;
        let written = json(entry)?;
        let values = args![
            number,
            &entry.id,
            revision,
            entry.content,
            &publication.public_name,
            &publication.recent_site,
            publication.due,
            entry.settings,
            &written
        ];
        self.run(
            "INSERT INTO works VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
            values,
        )?;

        self.replace_records(number, publication)?;
        let Publication { before, entry, .. } = &*publication;
        self.release(&entry.id, before.content)?;
        if let Some((content, finding)) = &publication.incident {
            self.add_incident(*content, finding)?;
        }
        let stale = self.works_outdated_by(publication, &old_name)?;
        for id in &stale {
            self.mark(id, revision)?;
        }
        Ok(stale.into_iter().collect())
    }

    fn replace_records(&mut self, number: WorkNumber, publication: &Publication) -> Result<()> {
        let Publication {
            before,
            entry,
            bodies,
            ..
        } = publication;
        for ((format, old), new) in Format::all().zip(&before.records).zip(&entry.records) {
            if old.is_live() && old.digest != new.digest {
                self.run(
                    "DELETE FROM records WHERE slot = $1",
                    args![slot(number, format)],
                )?;
            }
        }
        for (format, body) in bodies {
            let digest = entry.records[format.position()].digest;
            self.run(
                "INSERT INTO records VALUES ($1, $2, $3)",
                args![slot(number, *format), digest, body.as_bytes()],
            )?;
        }
        Ok(())
    }

    /// The other works whose records or rules depend on what has changed here. `old_name` is the public name that it had.
    fn works_outdated_by(
        &mut self,
        publication: &Publication,
        old_name: &str,
    ) -> Result<BTreeSet<WorkId>> {
        let Publication {
            before,
            entry,
            public_name,
            ..
        } = publication;
        let wholes = |entry: &WorkEntry| {
            BTreeSet::from_iter(entry.facts.wholes.iter().map(|whole| whole.id.clone()))
        };
        let is_as_visible =
            old_name == public_name && before.content.is_some() == entry.content.is_some();
        // A whole's record depends on whether any work below it is withheld.
        let mut stale = if is_as_visible {
            &wholes(before) ^ &wholes(entry)
        } else {
            &wholes(before) | &wholes(entry)
        };
        if !is_as_visible {
            stale.extend(self.pointing_to(&entry.id)?);
            stale.extend(self.work_ids(
                "SELECT DISTINCT work_id FROM pointers JOIN packages USING (location) WHERE target IN ($1, $2, $3)",
                args![&entry.id, old_name, public_name],
            )?);
        }
        if !is_as_visible && self.has_links()? {
            let packages = self.packages_of(&entry.id)?;
            stale.extend(self.wholes_naming(&packages)?);
        }
        // A volume's MARC record names its whole only while that is public.
        if !is_as_visible && before.content.is_some() {
            stale.extend(self.volumes_below(&BTreeSet::from([entry.id.clone()]))?);
        }
        // What a third work or a withheld volume closes here may close files that this one shares with others.
        let has_other_sharers =
            before.content.is_some() && before.facts.shared != entry.facts.shared;
        if has_other_sharers || before.withholds_volumes != entry.withholds_volumes {
            let packages = self.packages_of(&entry.id)?;
            stale.extend(self.sharers(packages.iter())?);
        }
        stale.remove(&entry.id);
        Ok(stale)
    }
}

/// Moves the datestamp of each record whose bytes, sets or identifier have changed, and of no other.
fn stamp(Publication { before, entry, .. }: &mut Publication, counters: &Counters) -> bool {
    let mut changed = false;
    // Nobody can have harvested the DDB's sets before an upgrade brought them, so joining them then is no change.
    let has_other_sets = match before.verdicts {
        Some(_) => entry.sets != before.sets,
        None => entry.sets_without_ddb() != before.sets_without_ddb(),
    };
    let has_other_header = has_other_sets || entry.oai_identifier != before.oai_identifier;
    for (position, record) in entry.records.iter_mut().enumerate() {
        let old = before.records.get(position).copied().unwrap_or_default();
        if record.digest != old.digest || (record.is_live() && has_other_header) {
            record.datestamp = counters.datestamp;
            record.sequence = counters.revision;
            changed = true;
        }
    }
    changed
}
