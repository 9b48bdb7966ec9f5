//! Where in a work a persistent identifier leads, as far as the caller may learn that.

use super::View;
use crate::work::{AliasTarget, PageIndex, Section, id};

impl View {
    /// For a live URL, or one of the CONTENTIDS of the work, a section or a page. `None` if the work has no such
    /// thing, or if the caller may not know of it.
    pub fn target_of(&self, identifier: &str) -> Option<AliasTarget> {
        let work = &self.decision.work;
        let wanted = id::link(identifier);
        let is_among =
            |identifiers: &[String]| identifiers.iter().any(|known| id::link(known) == wanted);
        if is_among(&work.structure.content_ids) || is_among(&self.description().live_urls) {
            return Some(AliasTarget::Work);
        }
        if let Some(page) = work.pages.position(|page| is_among(&page.content_ids)) {
            return self
                .is_page_described(page)
                .then(|| self.target_of_page(Some(page)));
        }
        let section = work
            .structure
            .all()
            .find(|section| is_among(&section.content_ids))?;
        self.is_section_described(section)
            .then(|| self.target_of_page(section.pages.first().copied()))
    }

    /// A caller who gets no page is led to the work, which tells them why.
    fn target_of_page(&self, page: Option<PageIndex>) -> AliasTarget {
        match page.and_then(|page| self.number_of(page)) {
            Some(number) => AliasTarget::Page(number.get()),
            None => AliasTarget::Work,
        }
    }

    fn is_page_described(&self, page: PageIndex) -> bool {
        let admission = &self.decision.admission;
        let is_of_withheld_volume =
            admission.withholds_volumes && self.decision.for_caller.of_page(page).is_some();
        let mut concealing = admission.gates.iter().filter(|gate| {
            !gate.passes && !gate.scope.sections.is_empty() && !admission.describes(gate.closure)
        });
        !is_of_withheld_volume && !concealing.any(|gate| gate.scope.pages.contains(page))
    }

    /// A volume answers for itself. Beside one that is withheld, any div of its whole could be that volume's.
    fn is_section_described(&self, section: &Section) -> bool {
        let admission = &self.decision.admission;
        section.pointer.is_none()
            && !admission.withholds_volumes
            && admission.describes(self.closure_of(section))
    }
}
