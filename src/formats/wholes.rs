//! What a record says of the wholes above its work.

use super::mets_description::is_known_to_viewer;
use super::record::Record;
use crate::work::{Description, Related, Relation, Section, TypedValue};

/// A div above the work's own in the METS.
pub struct ParentDiv<'a> {
    pub section: &'a Section,
    /// That of its mptr.
    pub url: Option<String>,
}

pub(super) fn is_calendar_level(kind: &str) -> bool {
    matches!(kind, "newspaper" | "year" | "month" | "day")
}

impl<'a> Record<'a> {
    /// The divs that the METS has above the work's, the outermost first.
    pub(super) fn levels(&self) -> Vec<ParentDiv<'a>> {
        let parents = self.view.parents().iter();
        let mut levels: Vec<_> = parents
            .map(|section| ParentDiv {
                section,
                url: self.pointer_url(section),
            })
            .collect();
        // The viewer's calendar needs every level from the newspaper down, whether or not it is held.
        // An issue that leads to no year has no calendar.
        let leads_to_year = levels
            .iter()
            .any(|level| level.section.kind == "year" && level.url.is_some());
        let shows_calendar = self.view.kind() != "issue" || leads_to_year;
        levels.retain(|level| {
            level.url.is_some() || (shows_calendar && is_calendar_level(&level.section.kind))
        });
        levels
    }

    pub(super) fn points_to_whole(&self) -> bool {
        self.view
            .parents()
            .iter()
            .any(|whole| self.pointer_url(whole).is_some())
    }

    /// The DDB's newspaper portal takes an issue that stands below a newspaper's div, or that has no mptr and names
    /// a ZDB-ID. The ZDB is the German union catalogue of serials.
    pub(super) fn is_newspaper_issue(&self) -> bool {
        if !matches!(self.view.kind(), "issue" | "additional") {
            return false;
        }
        let levels = self.levels();
        let sections = self.sections();
        let mut below = sections.iter().flat_map(Section::all);
        if levels.iter().any(|level| level.section.kind == "newspaper") {
            return true;
        }
        let has_mptr =
            !levels.is_empty() || below.any(|section| self.pointer_url(section).is_some());
        !has_mptr && names_serial(self.view.description())
    }

    /// The ID of the outermost whole that the work's own METS points to, if it is published here.
    fn held_whole(&self) -> Option<&'a str> {
        self.held(self.view.parents().first()?)
    }

    /// As the whole's own record has it. The DDB ties a volume to its whole by that.
    fn record_identifier_of(&self, whole_id: &str) -> TypedValue {
        let whole = self.whole.filter(|whole| *whole.id == *whole_id);
        match whole.and_then(|whole| whole.record_identifier.as_ref()) {
            Some((value, source)) if self.publisher.keeps_record_identifiers => {
                TypedValue::new(source.as_deref(), value)
            }
            _ => TypedValue::new(None, whole_id),
        }
    }

    /// The host that the description states. Where it gives no record identifier, that of the whole here stands in.
    pub(super) fn stated_host(&self) -> Option<Related> {
        let mut host = self.view.description().host()?.clone();
        if host.record.is_none() {
            host.record = self.held_whole().map(|id| self.record_identifier_of(id));
        }
        Some(host)
    }

    /// The stated host, or else the whole that an mptr of the work leads to.
    pub(super) fn host(&self) -> Option<Related> {
        if let Some(stated) = self.stated_host() {
            return Some(stated);
        }
        let id = self.held_whole()?;
        let catalogued = self
            .whole
            .filter(|whole| *whole.id == *id)
            .map(|whole| whole.title.clone());
        let title = self.view.parents()[0].label.clone().or(catalogued);
        Some(Related {
            kind: Relation::Host,
            title,
            record: Some(self.record_identifier_of(id)),
            ..Related::default()
        })
    }
}

fn names_serial(description: &Description) -> bool {
    let mut related = description
        .related
        .iter()
        .filter(|item| is_known_to_viewer(item.kind));
    let has_typed_id =
        related.any(|item| item.identifiers.iter().any(|id| id.kind() == Some("zdb")));
    has_typed_id
        || description
            .host()
            .is_some_and(|host| host.zdb_id().is_some())
}
