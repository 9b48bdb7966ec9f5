//! The part of a work that a caller may see.

mod files;
mod pages;
mod structure;

pub use pages::{Image, ViewPage};

use std::sync::{Arc, LazyLock, OnceLock};

use chrono::NaiveDate;

use super::copying::CopyRule;
use super::description::{DescriptionOf, Redactor};
use super::open_file::Decision;
use super::parts::ClosedSections;
use super::{Admission, Barriers};
use crate::work::{
    Activity, Copying, Description, FileIndex, Institution, Licence, PageIndex, Placement, Runs,
    Section, TypedValue, Work,
};

impl Admission {
    pub fn view(self, work: Arc<Work>) -> View {
        let decision = Arc::new(Decision::new(self, work));
        let mut view = View {
            spare_pages: spare_pages(&decision),
            decision,
            shown: None,
            card_first: true,
            description: OnceLock::new(),
            sections: OnceLock::new(),
            closed_sections: OnceLock::new(),
        };
        view.shown = view.pages_to_show();
        let has_page = view.shown_pages().any(|page| !view.is_track(page));
        view.card_first = !has_page && !view.is_anchor();
        view
    }
}

/// Images that no div places follow a work's pages as further ones. Beside a closed part they could be its masters.
fn spare_pages(decision: &Decision) -> Runs<PageIndex> {
    let work = &decision.work;
    if !work.has_placements || !decision.for_public.closes_unplaced() {
        return Runs::default();
    }
    let is_unplaced = |index: &FileIndex| work.files[*index].placement == Placement::Unplaced;
    let is_spare = |page: &PageIndex| {
        !work.pages[*page].files.is_empty() && work.pages[*page].files.iter().all(is_unplaced)
    };
    let spare: Runs<PageIndex> = work.pages.keys().filter(is_spare).collect();
    // Where no div places any image, these are the work's own pages, and they keep their numbers.
    if spare.len() == work.pages.len() {
        Runs::default()
    } else {
        spare
    }
}

/// A work as one caller may see it. Nothing else gives out a page, a file or a section.
#[derive(Clone)]
pub struct View {
    pub(super) decision: Arc<Decision>,
    /// Indexes of the pages that are none for any caller while a part is closed.
    spare_pages: Runs<PageIndex>,
    /// Indexes of the pages that the work's own rule opens, unless that is all. A page of a closed part stays.
    shown: Option<Vec<PageIndex>>,
    /// The DDB refuses a work with no page, so the title card is one.
    card_first: bool,
    /// Copies, if something in them must be left out.
    description: OnceLock<Description>,
    sections: OnceLock<Vec<Section>>,
    closed_sections: OnceLock<ClosedSections>,
}

impl View {
    /// Reduced to what the public record shows.
    pub fn to_public(&self) -> Self {
        self.decision
            .admission
            .to_public()
            .view(self.decision.work.clone())
    }

    /// The beginnings of the archived URLs that nobody gets.
    pub fn blocked_urls(&self) -> impl Iterator<Item = &String> {
        self.decision
            .admission
            .gates
            .iter()
            .flat_map(|gate| &gate.scope.urls)
    }

    /// The blocked URLs as one text, for the key of whatever is cached and depends on them.
    pub fn blocked_urls_for_key(&self) -> String {
        Vec::from_iter(self.blocked_urls().map(String::as_str)).join(" ")
    }

    /// With the files that hold blocked captures, and those that may not be copied. Only a reader of single captures
    /// may have it, and must leave out those below `blocked_urls`.
    pub fn for_replay(&self) -> Self {
        if self.blocked_urls().next().is_none() && self.copying() == Copying::All {
            return self.clone();
        }
        let mut admission = self.decision.admission.clone();
        admission.copying = CopyRule::default();
        for gate in &mut admission.gates {
            gate.open_for_replay();
        }
        admission.view(self.decision.work.clone())
    }

    pub fn id(&self) -> &str {
        self.decision.work.id.as_deref().unwrap_or_default()
    }

    pub fn ppn(&self) -> Option<&str> {
        self.decision.work.ppn.as_deref()
    }

    pub fn description(&self) -> &Description {
        let stored = &self.decision.work.description;
        match self.redactor() {
            Some(redactor) => self
                .description
                .get_or_init(|| redactor.description(stored, DescriptionOf::Work)),
            None => stored,
        }
    }

    /// `None` if nothing in the work or below it is closed.
    fn redactor(&self) -> Option<Redactor<'_>> {
        let admission = &self.decision.admission;
        let has_closed_parts = admission.has_closed_parts();
        let guards_files = !admission.is_wholly_open();
        if has_closed_parts || guards_files {
            Some(Redactor {
                work: &self.decision.work,
                has_closed_parts,
                conceals_a_part: admission.conceals_a_part(),
                conceals_borrowed: admission.conceals_anything(),
                guards_files,
            })
        } else {
            None
        }
    }

    pub fn licence(&self) -> Option<&Licence> {
        let work = &self.decision.work;
        if work.borrowed.licence.is_some() && self.decision.admission.conceals_anything() {
            return None;
        }
        work.licence.as_ref()
    }

    pub fn rights_holders(&self) -> Vec<&str> {
        let work = &self.decision.work;
        let conceals_borrowed = self.decision.admission.conceals_anything();
        let is_concealed =
            |holder: &String| conceals_borrowed && work.borrowed.rights_holders.contains(holder);
        work.rights_holders
            .iter()
            .filter(|holder| !is_concealed(holder))
            .map(String::as_str)
            .collect()
    }

    /// Owner, aggregator and sponsor, as the package names them.
    pub fn institutions(&self) -> [&Institution; 3] {
        static NOBODY: LazyLock<Institution> = LazyLock::new(Institution::default);
        if self.decision.work.borrowed.institutions && self.decision.admission.conceals_anything() {
            return [&NOBODY; 3];
        }
        [
            &self.decision.work.owner,
            &self.decision.work.aggregator,
            &self.decision.work.sponsor,
        ]
    }

    pub fn sponsor_of_collection(&self) -> Option<&Institution> {
        self.decision.work.sponsor_of_collection.as_ref()
    }

    pub fn barriers(&self) -> Barriers {
        self.decision.admission.barriers
    }

    pub fn passes(&self) -> bool {
        self.decision.admission.passes
    }

    /// Under Recent, the day from which files are open.
    pub fn recent_from(&self) -> Option<NaiveDate> {
        self.decision.admission.recent_from
    }

    /// The gateway cannot guard another server, so it names one only if all of the work is open to all.
    pub fn may_point_elsewhere(&self) -> bool {
        self.decision.admission.is_wholly_open()
    }

    /// A withheld volume is no reason to leave out the other volumes that lie elsewhere.
    pub fn may_point_to_works_elsewhere(&self) -> bool {
        self.decision.admission.has_nothing_closed_itself()
    }

    /// A persistent link may lead to the pages on another server, so of a restricted work only the other IDs go out.
    fn passed_on<'a>(&self, content_ids: &'a [String]) -> Vec<&'a str> {
        content_ids
            .iter()
            .map(String::as_str)
            .filter(|id| self.may_point_elsewhere() || !id.starts_with("http"))
            .collect()
    }

    /// The persistent identifiers of a section, or of the whole work.
    pub fn content_ids<'a>(&'a self, section: Option<&'a Section>) -> Vec<&'a str> {
        self.passed_on(&section.unwrap_or(&self.decision.work.structure).content_ids)
    }

    pub fn is_right_to_left(&self) -> bool {
        self.decision.work.is_right_to_left
    }

    /// The page that the package chooses to stand for the work, if the caller may see it.
    pub fn chosen_preview(&self) -> Option<ViewPage<'_>> {
        self.page(self.number_of(self.decision.work.preview?)?)
            .filter(|page| page.has_content() && !page.is_track())
    }

    pub fn references(&self) -> &[TypedValue] {
        if self.may_point_elsewhere() {
            &self.decision.work.references
        } else {
            &[]
        }
    }

    pub fn archived_urls(&self) -> &[String] {
        if self.may_point_elsewhere() {
            &self.decision.work.archived_urls
        } else {
            &[]
        }
    }

    /// It is passed on as it is, and may list the contents.
    pub fn tei_header(&self) -> Option<&str> {
        if self.redactor().is_none() {
            self.decision.work.tei_header.as_deref()
        } else {
            None
        }
    }

    /// It tells of all files together, so it is only for a caller who may have them all.
    pub fn history(&self) -> &[Activity] {
        let has_all =
            self.passes() && self.recent_from().is_none() && self.closed_in_parts().is_none();
        if has_all && !self.decision.admission.withholds_volumes {
            &self.decision.work.history
        } else {
            &[]
        }
    }
}
