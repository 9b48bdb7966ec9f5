//! What may be said of a work or section of which something is closed.
//!
//! Every field is named here, so one that is added later does not compile until it has a reason to go out.

use crate::work::{Description, Related, Relation, Section, TypedValue, Work};

/// Whose description it is.
#[derive(Clone, Copy, PartialEq)]
pub enum DescriptionOf {
    Work,
    Section,
}

/// Takes out of descriptions what could tell of something that is closed.
#[derive(Clone, Copy)]
pub struct Redactor<'a> {
    pub work: &'a Work,
    /// Some section, file or volume is closed, and not only the work as a whole.
    pub has_closed_parts: bool,
    /// The public may not even know of some section or volume.
    pub conceals_a_part: bool,
    /// The part that lent the work something may be one of which the public may not know.
    pub conceals_borrowed: bool,
    /// Not all of the work is open to all, so nothing may lead to a file on another server.
    pub guards_files: bool,
}

/// Only a note whose type says that it is about the thing itself is known to name none of its parts.
fn is_about_the_thing_itself(note: &TypedValue) -> bool {
    const KINDS: &[&str] = &[
        "acquisition",
        "additional physical form",
        "bibliographic history",
        "condition",
        "date",
        "date/sequential designation",
        "funding",
        "language",
        "numbering",
        "original location",
        "original version",
        "ownership",
        "preferred citation",
        "reproduction",
        "source characteristics",
        "source note",
        "statement of responsibility",
        "system details",
        "thesis",
    ];
    note.kind().is_some_and(|kind| KINDS.contains(&kind))
}

impl Redactor<'_> {
    pub fn description(self, description: &Description, described: DescriptionOf) -> Description {
        let Description {
            // These say what the described thing itself is, and who made it.
            title,
            other_titles,
            names,
            resource_type,
            genres,
            events,
            languages,
            forms,
            extents,
            digital_origin,
            subjects,
            places,
            maps,
            classifications,
            part,
            // These say where it is kept or was found, and lead to none of its content.
            holder,
            shelfmark,
            record,
            // These go out piece by piece.
            live_urls,
            abstracts,
            notes,
            related,
            identifiers,
            // A list of contents may name a closed chapter, and a copy elsewhere cannot be guarded.
            contents: _,
            archived_urls: _,
            // No record has these.
            further_hosts: _,
        } = description.clone();
        Description {
            title,
            other_titles,
            names,
            resource_type,
            genres,
            events,
            languages,
            forms,
            extents,
            digital_origin,
            subjects,
            places,
            maps,
            classifications,
            part,
            holder,
            shelfmark,
            record,
            live_urls: self.live_urls(live_urls, described),
            abstracts: self.abstracts(abstracts),
            notes: self.texts(notes, is_about_the_thing_itself),
            related: related
                .into_iter()
                .filter_map(|item| self.related(item, described))
                .collect(),
            identifiers: self.identifiers(identifiers),
            contents: Vec::new(),
            archived_urls: Vec::new(),
            further_hosts: Vec::new(),
        }
    }

    /// For a section that may be described. `children` are those below it that may be too.
    pub fn section(self, section: &Section, children: Vec<Section>) -> Section {
        let Section {
            // These are the section's own.
            number,
            div_id,
            kind,
            label,
            order_label,
            // The view and the record decide on each of these when it is asked for.
            pointer,
            content_ids,
            pages,
            downloads,
            description,
            children: _,
        } = section;
        Section {
            number: *number,
            div_id: div_id.clone(),
            kind: kind.clone(),
            label: label.clone(),
            order_label: order_label.clone(),
            pointer: pointer.clone(),
            content_ids: content_ids.clone(),
            pages: pages.clone(),
            downloads: downloads.clone(),
            description: description
                .as_ref()
                .map(|own| self.description(own, DescriptionOf::Section)),
            children,
        }
    }

    fn live_urls(self, mut urls: Vec<String>, described: DescriptionOf) -> Vec<String> {
        if self.conceals_borrowed && described == DescriptionOf::Work {
            urls.retain(|url| !self.work.borrowed.live_urls.contains(url));
        }
        urls
    }

    /// Nothing says which parts a summary speaks of.
    fn abstracts(self, abstracts: Vec<TypedValue>) -> Vec<TypedValue> {
        if self.conceals_a_part {
            Vec::new()
        } else {
            self.texts(abstracts, TypedValue::is_summary)
        }
    }

    fn texts(
        self,
        mut texts: Vec<TypedValue>,
        names_no_part: fn(&TypedValue) -> bool,
    ) -> Vec<TypedValue> {
        if self.has_closed_parts {
            texts.retain(names_no_part);
        }
        texts
    }

    fn identifiers(self, mut identifiers: Vec<TypedValue>) -> Vec<TypedValue> {
        if self.guards_files {
            identifiers.retain(|identifier| !self.work.is_file_url(&identifier.value));
        }
        identifiers
    }

    fn related(
        self,
        Related {
            kind,
            title,
            record,
            identifiers,
            part,
        }: Related,
        described: DescriptionOf,
    ) -> Option<Related> {
        let may_name_a_part = match kind {
            Relation::Host | Relation::Series => false,
            Relation::Constituent => true,
            // Beside a work these are other works. Beside a section they may be the next section.
            Relation::Preceding
            | Relation::Succeeding
            | Relation::Original
            | Relation::OtherVersion
            | Relation::OtherFormat
            | Relation::IsReferencedBy
            | Relation::References
            | Relation::ReviewOf => described == DescriptionOf::Section,
        };
        if may_name_a_part && self.has_closed_parts {
            return None;
        }
        Some(Related {
            kind,
            title,
            record,
            identifiers: self.identifiers(identifiers),
            part,
        })
    }
}
