//! Which work has which OAI identifier. One that a work has given up lives on as an entry with deleted records.

use std::collections::BTreeSet;

use super::error::Result;
use super::sql::connection::args;
use super::{Counters, Publication, RecordHeader, Session, WorkEntry};
use crate::formats::Publisher;
use crate::work::WorkId;

/// An identifier, and the work that has it unless that was given another.
#[derive(Clone, PartialEq)]
pub struct OaiIdentifier {
    pub text: String,
    pub default_of: Option<WorkId>,
}

impl OaiIdentifier {
    pub fn new(text: String, publisher: &Publisher) -> Self {
        let default_of = publisher.id_in(&text).and_then(WorkId::parse);
        Self { text, default_of }
    }

    /// As `WorkEntry` has it.
    pub fn unless_default_of(&self, id: &WorkId) -> Option<String> {
        if self.default_of.as_ref() == Some(id) {
            None
        } else {
            Some(self.text.clone())
        }
    }
}

/// A work is about to be published under an identifier that it did not have.
#[derive(Clone)]
pub struct IdentifierChange {
    /// It is `None` if the work was never public.
    pub old: Option<String>,
    pub new: OaiIdentifier,
}

/// No work's ID has a `#`.
fn id_of_retired(identifier: &str) -> WorkId {
    WorkId::parse(&format!("#{identifier}")).unwrap_or_default()
}

impl Session {
    pub fn has_oai_identifiers(&mut self) -> Result<bool> {
        Ok(self
            .row("SELECT work_id FROM oai_identifiers LIMIT 1", &[])?
            .is_some())
    }

    /// The work that has or had this identifier, unless that is its default one.
    pub fn work_with_oai_identifier(&mut self, identifier: &str) -> Result<Option<WorkId>> {
        let sql = "SELECT work_id FROM oai_identifiers WHERE identifier = $1";
        Ok(self.work_ids(sql, args![identifier])?.pop())
    }

    /// The other work that has or had this identifier, if there is one.
    pub fn rival_for(&mut self, identifier: &OaiIdentifier, id: &WorkId) -> Result<Option<WorkId>> {
        if let Some(holder) = self.work_with_oai_identifier(&identifier.text)? {
            return Ok(Some(holder).filter(|holder| holder != id));
        }
        let Some(other) = identifier.default_of.as_ref().filter(|other| *other != id) else {
            return Ok(None);
        };
        let uses_default = |entry: &WorkEntry| entry.oai_identifier.is_none() && entry.was_public();
        Ok(self
            .entry(other)?
            .filter(uses_default)
            .map(|entry| entry.id))
    }

    pub fn reserve_oai_identifier(&mut self, identifier: &str, id: &WorkId) -> Result<()> {
        let sql = "INSERT INTO oai_identifiers VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.run(sql, args![identifier, id])?;
        Ok(())
    }

    /// Frees an identifier that was set for a work, unless a harvester may have seen it.
    pub fn release_oai_identifier(&mut self, identifier: &str, id: &WorkId) -> Result<()> {
        let is_in_use = self
            .entry(id)?
            .is_some_and(|entry| entry.oai_identifier.as_deref() == Some(identifier));
        let is_retired = self.entry(&id_of_retired(identifier))?.is_some();
        if self.is_unserved()? || !(is_in_use || is_retired) {
            self.run(
                "DELETE FROM oai_identifiers WHERE identifier = $1",
                args![identifier],
            )?;
        }
        Ok(())
    }

    /// Whether another work has taken the identifier since the publication was prepared.
    pub(super) fn has_lost_identifier(&mut self, publication: &Publication) -> Result<bool> {
        match &publication.identifier_change {
            Some(change) => Ok(self
                .rival_for(&change.new, &publication.entry.id)?
                .is_some()),
            None => Ok(false),
        }
    }

    /// For a work that has just been written. `is_unserved` means that nobody has seen the old identifier.
    pub(super) fn change_identifier(
        &mut self,
        publication: &Publication,
        is_unserved: bool,
        counters: &mut Counters,
    ) -> Result<()> {
        let Publication { before, entry, .. } = publication;
        let Some(IdentifierChange { old, new }) = &publication.identifier_change else {
            return Ok(());
        };
        if let Some(identifier) = &entry.oai_identifier {
            self.reserve_oai_identifier(identifier, &entry.id)?;
        }
        let Some(old) = old else {
            return Ok(());
        };
        if is_unserved {
            let sql = "DELETE FROM oai_identifiers WHERE identifier = $1 AND work_id = $2";
            self.run(sql, args![old, &entry.id])?;
            return Ok(());
        }
        if let Some(mut revived) = self.entry(&id_of_retired(&new.text))? {
            counters.revision.advance();
            revived.records.clear();
            self.write_entry_without_records(&mut revived, counters.revision)?;
        }
        self.reserve_oai_identifier(old, &entry.id)?;
        self.retire(old, before, counters)
    }

    /// Gives the identifier a deleted record for each that `work` had under it.
    fn retire(
        &mut self,
        identifier: &str,
        work: &WorkEntry,
        counters: &mut Counters,
    ) -> Result<()> {
        counters.revision.advance();
        let id = id_of_retired(identifier);
        let deleted = RecordHeader {
            datestamp: counters.datestamp,
            sequence: counters.revision,
            digest: None,
        };
        let ended = |record: &RecordHeader| if record.exists() { deleted } else { *record };
        let sets: BTreeSet<_> = work.sets.iter().chain(&work.former_sets).cloned().collect();
        let mut retired = WorkEntry {
            number: self.entry(&id)?.and_then(|earlier| earlier.number),
            id,
            oai_identifier: Some(identifier.into()),
            records: work.records.iter().map(ended).collect(),
            former_sets: sets.into_iter().collect(),
            settings: work.settings,
            ..WorkEntry::default()
        };
        self.write_entry_without_records(&mut retired, counters.revision)
    }
}
