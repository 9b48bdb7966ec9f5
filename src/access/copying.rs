//! What a caller who may open a work may also save of it.

use super::{AccessFacts, Image, OpenFile, Policy, View};
use crate::base::position::PageNumber;
use crate::work::{Copying, Runs};

/// The default limits nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CopyRule {
    /// For what is closed to the public.
    pub of_restricted: Copying,
    /// For what is open to everyone. Only a package's own LibRML limits that.
    pub of_open: Copying,
}

impl CopyRule {
    /// `has_own_rule` says that no whole's statement binds the work.
    pub(super) fn new(facts: &AccessFacts, has_own_rule: bool, policy: &Policy) -> Self {
        let mut rule = Self::default();
        let mut standing = facts.copying_of_collections.unwrap_or(policy.copying);
        let mut is_denied = facts
            .packages
            .iter()
            .any(|package| package.denies_copying());
        for whole in &facts.wholes {
            standing = standing.stricter(whole.copying);
            is_denied |= !has_own_rule
                && whole
                    .packages
                    .iter()
                    .any(|package| package.denies_copying());
        }
        rule.of_restricted = standing;
        if is_denied {
            rule.of_open = Copying::View;
        }
        if let Some(decided) = facts.decided_copying {
            rule.of_restricted = decided.mode;
            if is_denied && decided.replaces_denial {
                rule.of_open = decided.mode;
            }
        }
        rule.of_restricted = rule
            .of_restricted
            .stricter(facts.inherited_copying)
            .stricter(rule.of_open);
        rule
    }

    /// For a work whose files are, or could hold, those of another.
    pub(super) fn tighten(&mut self, other: Self) {
        self.of_restricted = self.of_restricted.stricter(other.of_restricted);
        self.of_open = self.of_open.stricter(other.of_open);
    }
}

/// The pages that a caller may see, by whether they may save them as a PDF. Any other may only be viewed.
#[derive(Default)]
pub struct SavablePages {
    pub freely: Runs<PageNumber>,
    /// Each of these counts against the caller's share.
    pub within_share: Runs<PageNumber>,
}

impl SavablePages {
    pub fn contains(&self, number: PageNumber) -> bool {
        self.freely.contains(number) || self.within_share.contains(number)
    }
}

impl View {
    /// The strictest mode that holds for anything that the caller may open.
    pub fn copying(&self) -> Copying {
        self.decision.admission.strictest_copying()
    }

    /// How many pages the caller may save in one day, where a share limits that.
    pub fn pages_in_share(&self) -> Option<usize> {
        let Copying::Share(percent) = self.copying() else {
            return None;
        };
        Some((self.page_count() * usize::from(percent) / 100).max(1))
    }

    /// For the PDF of one page. `None` if the gateway has no image of it for the caller.
    pub fn copying_of_page(&self, number: PageNumber) -> Option<Copying> {
        let page = self.page(number)?;
        let Image::Local(image) = &page.image else {
            return None;
        };
        Some(image.copying())
    }

    /// Whether a page's text goes into a PDF with its image. It does not if it may be copied less freely than that.
    pub fn copies_text_with(&self, image: &OpenFile, text: &OpenFile) -> bool {
        !self.keeps_back_text(text) && image.copying().stricter(text.copying()) == image.copying()
    }

    /// Whether a page's text is that of other pages too, and the caller may not copy it. Only the reader shows it then.
    pub fn keeps_back_text(&self, text: &OpenFile) -> bool {
        if text.may_be_copied() {
            return false;
        }
        let pages = self.decision.work.pages.iter();
        let mut listing = pages.filter(|page| page.files.contains(&text.index()));
        text.is_undivided_text || (text.divided_among.is_empty() && listing.nth(1).is_some())
    }

    pub fn savable_pages(&self) -> SavablePages {
        let numbers = Vec::from_iter(self.pages().map(|page| page.number));
        let having = |is_meant: fn(Copying) -> bool| {
            let each = numbers.iter().copied();
            each.filter(|number| self.copying_of_page(*number).is_some_and(is_meant))
                .collect()
        };
        SavablePages {
            freely: having(|mode| mode == Copying::All),
            within_share: having(|mode| matches!(mode, Copying::Share(_))),
        }
    }
}
