//! Which pages, files and sections of a work lie in a closed part.

use std::sync::Arc;

use chrono::NaiveDate;

use super::{Barriers, Closure};
use crate::work::{Extent, RepresentationKind, Runs, Scope, Section, Work};

/// A part of a work that is not wholly open to the public, and whether the caller passes.
#[derive(Clone, Debug, PartialEq)]
pub struct PartGate {
    /// What stands in the public's way, apart from `recent_from`.
    pub closure: Option<Closure>,
    pub passes: bool,
    pub recent_from: Option<NaiveDate>,
    pub scope: Arc<Scope>,
    pub lacks_twins: bool,
}

/// For whom closures are worked out.
#[derive(Clone, Copy, PartialEq)]
pub enum Asker {
    Public,
    Caller,
}

/// How much of a work is closed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Closed {
    pub pages: Runs,
    pub files: usize,
}

/// Why each page and file is closed to one asker. It leaves aside the rule of the work itself.
#[derive(Clone, Default)]
pub struct Closures {
    /// Both are empty if no part is closed.
    files: Vec<Option<Closure>>,
    pages: Vec<Option<Closure>>,
}

impl PartGate {
    pub fn find_twins(&mut self, Work { files, pages, .. }: &Work) {
        if std::mem::take(&mut self.lacks_twins) {
            self.scope = Scope::of_files(self.scope.files.clone(), files, pages).completed(files, pages).into();
        }
    }

    fn closure_for(&self, asker: Asker) -> Option<Closure> {
        self.closure.filter(|_| asker == Asker::Public || !self.passes)
    }

    /// Why a section of this part is closed to the caller.
    pub fn closure_of(&self, section: &Section) -> Option<Closure> {
        self.closure_for(Asker::Caller).filter(|_| self.scope.sections.contains(section.number))
    }
}

fn close(slot: Option<&mut Option<Closure>>, closure: Closure) {
    if let Some(slot) = slot {
        *slot = Some(slot.map_or(closure, |known| known.and(closure)));
    }
}

impl Closures {
    pub fn new(work: &Work, gates: &[PartGate], asker: Asker) -> Self {
        if gates.is_empty() {
            return Self::default();
        }
        let mut closures = Self { files: vec![None; work.files.len()], pages: vec![None; work.pages.len()] };
        for gate in gates {
            for (index, file) in gate.scope.files.iter().filter_map(|index| Some((index, work.files.get(index)?))) {
                let is_outdated = gate.recent_from.is_some_and(|day| file.created.is_none_or(|created| created < day));
                let outdated =
                    is_outdated.then_some(Closure::Behind(Barriers { outdated: true, ..Barriers::default() }));
                // The gateway cannot guard another server, so a file there is closed to all if it is closed to any.
                let asker = if file.member.is_some() { asker } else { Asker::Public };
                outdated
                    .into_iter()
                    .chain(gate.closure_for(asker))
                    .for_each(|why| close(closures.files.get_mut(index), why));
            }
            if let Some(closure) = gate.closure_for(asker) {
                gate.scope.pages.iter().for_each(|page| close(closures.pages.get_mut(page), closure));
            }
        }
        closures.close_pages_without_copy(work);
        closures
    }

    /// A page is closed too if every copy of it is, and then so is a file that spans it.
    fn close_pages_without_copy(&mut self, work: &Work) {
        let mut bare = Vec::new();
        for (number, page) in work.pages.iter().enumerate() {
            let copies = page.files.iter().filter(|index| work.files[**index].is_shown_as_page());
            let closures: Option<Vec<_>> = copies.map(|index| self.files[*index]).collect();
            let laxest = closures.into_iter().flatten().min_by_key(|closure| *closure == Closure::Withheld);
            if let Some(closure) = laxest.filter(|_| self.pages[number].is_none()) {
                self.pages[number] = Some(closure);
                bare.push((number, closure));
            }
        }
        // A crawl or a screencast is not made of the screenshots.
        let is_made_of_pages = |kind: RepresentationKind| {
            !matches!(kind, RepresentationKind::Crawl | RepresentationKind::Screencast | RepresentationKind::Source)
        };
        let representations =
            work.representations.iter().filter(|found| !bare.is_empty() && is_made_of_pages(found.kind));
        for &index in representations.flat_map(|found| &found.files) {
            let pages = match &work.files[index].extent {
                Extent::Own => continue,
                Extent::Pages(pages) => Some(pages),
                Extent::Whole => None,
            };
            let spanned = bare.iter().filter(|(page, _)| pages.is_none_or(|pages| pages.contains(*page)));
            spanned.for_each(|(_, closure)| close(self.files.get_mut(index), *closure));
        }
    }

    pub fn of_file(&self, index: usize) -> Option<Closure> {
        *self.files.get(index)?
    }

    pub fn of_page(&self, index: usize) -> Option<Closure> {
        *self.pages.get(index)?
    }
}
