//! Which pages, files and sections of a work a statement covers.

use serde::{Deserialize, Serialize};

use super::file::Extent;
use super::{File, Page, Runs};

/// A part of a work.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Scope {
    /// Indexes into `Work::files`.
    pub files: Runs,
    /// Indexes into `Work::pages`.
    pub pages: Runs,
    /// By `Section::number`.
    pub sections: Runs,
    /// The names by which those sections point to other works.
    pub volumes: Vec<String>,
}

impl Scope {
    pub fn union<'a>(scopes: impl IntoIterator<Item = &'a Self, IntoIter: Clone>) -> Self {
        let scopes = scopes.into_iter();
        let all = |field: fn(&Self) -> &Runs| Runs::union(scopes.clone().map(field));
        Self {
            files: all(|scope| &scope.files),
            pages: all(|scope| &scope.pages),
            sections: all(|scope| &scope.sections),
            volumes: scopes.clone().flat_map(|scope| scope.volumes.clone()).collect(),
        }
    }

    /// These files, and the pages that they are copies of.
    pub fn of_files(closed: Runs, files: &[File], pages: &[Page]) -> Self {
        let is_closed = |index: &usize| {
            closed.contains(*index) && (files[*index].extent == Extent::Own || !files[*index].further_images.is_empty())
        };
        let pages = (0..pages.len()).filter(|page| pages[*page].files.iter().any(is_closed)).collect();
        Self { files: closed, pages, ..Self::default() }
    }

    /// With every file that shows any of its pages or sections.
    pub fn completed(self, files: &[File], pages: &[Page]) -> Self {
        let of_pages = self.pages.iter().filter_map(|page| pages.get(page)).flat_map(|page| page.files.iter().copied());
        let spanning = (0..files.len()).filter(|index| match &files[*index].extent {
            Extent::Own => false,
            Extent::Pages(shown) => shown.overlaps(&self.pages),
            Extent::Whole => !self.pages.is_empty() || !self.sections.is_empty(),
        });
        Self { files: Runs::union([&self.files, &of_pages.chain(spanning).collect()]), ..self }
    }
}
