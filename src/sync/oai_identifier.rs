//! Chooses the OAI identifier under which a work is published.

use super::work_packages::WorkPackages;
use crate::catalogue::{IdentifierChange, OaiIdentifier, Result, Session};
use crate::formats::{IdentifierValues, Publisher};

/// It must not outlive the batch that it was made for.
pub struct IdentifierChooser<'a> {
    publisher: &'a Publisher,
    /// Nothing has been published yet, so every work may still get another identifier.
    is_unserved: bool,
    /// Some work has another identifier than its default one.
    has_others: bool,
}

impl<'a> IdentifierChooser<'a> {
    pub fn new(session: &mut Session, publisher: &'a Publisher) -> Result<Self> {
        Ok(Self {
            publisher,
            is_unserved: session.is_unserved()?,
            has_others: session.has_oai_identifiers()?,
        })
    }

    /// What happens to the work's identifier if it turns out to be public. `None` if it keeps the one that it has.
    pub fn change_for(
        &self,
        session: &mut Session,
        work: &WorkPackages,
    ) -> Result<Option<IdentifierChange>> {
        let entry = &work.entry;
        let decided = work.decisions.oai_identifier.clone();
        let is_fixed = entry.was_public() && !self.is_unserved && !entry.has_decided_identifier;
        let Some(package) = work.packages.first() else {
            return Ok(None);
        };
        if is_fixed && decided.is_none() {
            return Ok(None);
        }
        let values = IdentifierValues {
            id: &entry.id,
            record_identifier: package
                .summary
                .record_identifier
                .as_ref()
                .map(|record| record.value.as_str()),
            urn: package.summary.urn.as_deref(),
        };
        let wanted = decided.unwrap_or_else(|| self.publisher.identifier_by_template(&values));
        let new = self.first_free(session, wanted, work)?;
        if !entry.was_public() {
            return Ok(Some(IdentifierChange { old: None, new }));
        }
        let old = entry
            .oai_identifier
            .clone()
            .unwrap_or_else(|| self.publisher.oai_identifier(&entry.id));
        if old == new.text {
            Ok(None)
        } else {
            Ok(Some(IdentifierChange {
                old: Some(old),
                new,
            }))
        }
    }

    /// Two works never share one. The later gets its default identifier, with a number if even that is taken.
    fn first_free(
        &self,
        session: &mut Session,
        wanted: String,
        work: &WorkPackages,
    ) -> Result<OaiIdentifier> {
        let id = &work.entry.id;
        let default = self.publisher.oai_identifier(id);
        let mut identifier = OaiIdentifier::new(wanted, self.publisher);
        if !self.has_others && identifier.text == default {
            return Ok(identifier);
        }
        let mut attempts = 0;
        while session.rival_for(&identifier, id)?.is_some() {
            attempts += 1;
            let text = if attempts == 1 {
                default.clone()
            } else {
                format!("{default}:{attempts}")
            };
            identifier = OaiIdentifier::new(text, self.publisher);
        }
        Ok(identifier)
    }
}
