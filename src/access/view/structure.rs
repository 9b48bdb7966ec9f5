//! The sections and wholes of a work, as a caller sees them.

use chrono::NaiveDate;

use super::View;
use crate::access::Closure;
use crate::access::description::Redactor;
use crate::access::parts::{ClosedSections, Requester, may_be_work_of_its_own};
use crate::base::position::PageNumber;
use crate::work::Section;

/// Beside a withheld volume, a whole's div that leads neither to another work nor to a page could be that volume's.
fn keep_those_that_lead_somewhere(sections: &mut Vec<Section>) {
    for section in sections.iter_mut() {
        keep_those_that_lead_somewhere(&mut section.children);
    }
    sections.retain(|section| {
        section.pointer.is_some() || !section.pages.is_empty() || !section.children.is_empty()
    });
}

fn leave_out_possible_volumes(sections: &mut Vec<Section>) {
    sections.retain(|section| !may_be_work_of_its_own(section));
    for section in sections {
        leave_out_possible_volumes(&mut section.children);
    }
}

impl View {
    pub fn is_anchor(&self) -> bool {
        self.decision.work.is_anchor()
    }

    pub fn parents(&self) -> &[Section] {
        &self.decision.work.parents
    }

    /// The type of the work's own div.
    pub fn kind(&self) -> &str {
        &self.decision.work.structure.kind
    }

    /// The IDs of the work's own div, and of the div around its pages.
    pub fn div_ids(&self) -> [Option<&str>; 2] {
        let work = &self.decision.work;
        [
            work.structure.div_id.as_deref(),
            work.sequence_div_id.as_deref(),
        ]
    }

    /// The number of a volume that has nothing but its whole's title.
    pub fn number_of_untitled_volume(&self) -> Option<String> {
        let description = self.description();
        let title = &description.title;
        let number = description.part.as_ref()?.volume()?;
        let of_host = description.host().and_then(|host| host.title.as_deref());
        let of_parents = self
            .parents()
            .iter()
            .filter_map(|whole| whole.label.as_deref());
        let mut of_wholes = of_host.into_iter().chain(of_parents).peekable();
        let has_wholes_title =
            of_wholes.peek().is_none() || of_wholes.any(|whole| whole.contains(&title.main));
        let tells_part =
            title.part_number.is_some() || title.main.split(' ').any(|word| word == number);
        let is_volume =
            self.day_of_issue().is_none() && !matches!(self.kind(), "article" | "issue");
        (is_volume && has_wholes_title && !tells_part).then_some(number)
    }

    /// The label of the work's own div.
    pub fn label(&self) -> Option<&str> {
        self.decision.work.structure.label.as_deref()
    }

    pub fn day_of_issue(&self) -> Option<NaiveDate> {
        self.decision.work.day_of_issue()
    }

    pub fn order_label(&self) -> Option<&str> {
        self.decision.work.structure.order_label.as_deref()
    }

    /// The table of contents. An anchor's volumes are part of its description.
    pub fn sections(&self) -> &[Section] {
        let all = &self.decision.work.structure.children;
        if !self.passes() && !self.is_anchor() {
            return &[];
        }
        let redactor = self.redactor();
        if redactor.is_none() && self.passes() {
            return all;
        }
        self.sections.get_or_init(|| {
            let mut sections = redactor.map_or_else(
                || all.clone(),
                |redactor| self.without_withheld(all, redactor),
            );
            if self.decision.admission.withholds_volumes {
                leave_out_possible_volumes(&mut sections);
            }
            // Its other sections are content, which this caller may not have.
            if self.decision.admission.withholds_volumes || !self.passes() {
                keep_those_that_lead_somewhere(&mut sections);
            }
            sections
        })
    }

    fn without_withheld(&self, sections: &[Section], redactor: Redactor) -> Vec<Section> {
        let mut described = Vec::new();
        for section in sections {
            if self.decision.admission.describes(self.closure_of(section)) {
                described.push(
                    redactor.section(section, self.without_withheld(&section.children, redactor)),
                );
            }
        }
        described
    }

    /// Why a section is closed to the caller.
    pub fn closure_of(&self, section: &Section) -> Option<Closure> {
        let gates = &self.decision.admission.gates;
        self.closed_sections
            .get_or_init(|| ClosedSections::new(gates, Requester::Caller))
            .of(section)
    }

    /// The numbers of a section's open pages. `None` if it has pages and all are closed.
    pub fn pages_of(&self, section: &Section) -> Option<Vec<PageNumber>> {
        let numbers: Vec<_> = section
            .pages
            .iter()
            .filter_map(|page| self.number_of(*page))
            .collect();
        if numbers.is_empty() && !section.pages.is_empty() {
            None
        } else {
            Some(numbers)
        }
    }
}
