//! Which pages, files and sections of a work are closed because a part of it is.
//!
//! Once a part is closed, every file starts closed. It opens only if its placement shows that it holds none of that part.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use chrono::NaiveDate;

use super::Closure;
use crate::work::{
    ByFile, ByPage, CouldHold, File, FileIndex, FormerExtent, Holdings, Page, PageIndex, Placement,
    Runs, Scope, Section, Work,
};

/// Where a part's rule comes from, which decides what closes with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PartKind {
    /// A statement in the work's own package.
    Stated,
    /// Another work lists these files. Their pages close with them.
    Shared,
    /// Another work keeps these files as an older crawl or as never public. As there, they close only what could hold them.
    SingleFiles,
    /// These files hold blocked captures. They close as single files do, but their other captures are replayed.
    Captures,
}

/// A part of a work that is not wholly open to the public, and whether the caller passes.
#[derive(Clone, Debug, PartialEq)]
pub struct PartGate {
    /// What stands in the public's way, apart from `recent_from`.
    pub closure: Option<Closure>,
    pub passes: bool,
    pub recent_from: Option<NaiveDate>,
    pub scope: Arc<Scope>,
    pub kind: PartKind,
    /// Other works keep these files as their newest crawl, so they hold no older one.
    pub current_elsewhere: Runs<FileIndex>,
}

/// For whom closures are worked out.
#[derive(Clone, Copy, PartialEq)]
pub enum Requester {
    Public,
    Caller,
}

/// How much of a work is closed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Closed {
    pub pages: Runs<PageIndex>,
    pub files: usize,
}

/// Why each closed section is closed to one asker, by the section's number.
#[derive(Clone, Default)]
pub struct ClosedSections(BTreeMap<usize, Closure>);

/// Why each page and file is closed to one asker. It leaves aside the rule of the work itself.
#[derive(Clone, Default)]
pub struct Closures {
    /// Both are empty if no part is closed.
    files: ByFile<Option<Closure>>,
    pages: ByPage<Option<Closure>>,
    sections: ClosedSections,
    /// What keeps the asker from a file that could hold anything.
    of_anything: Option<Closure>,
}

impl PartGate {
    /// For a part that nobody gets.
    pub fn withheld(scope: Scope, kind: PartKind) -> Self {
        Self {
            closure: Some(Closure::Withheld),
            passes: false,
            recent_from: None,
            scope: scope.into(),
            kind,
            current_elsewhere: Runs::default(),
        }
    }

    /// For the files of a whole, one of whose volumes is withheld. Any div with an mptr may be that volume's,
    /// and so may one that leads neither to another work nor to a page, or that looks like a work.
    pub fn of_withheld_volume(whole: &Work) -> Self {
        let leads_nowhere = |section: &Section| {
            section
                .all()
                .all(|inner| inner.pointer.is_none() && inner.pages.is_empty())
        };
        let below_top = whole.structure.all().skip(1);
        let volumes = below_top.filter(|section| {
            section.pointer.is_some() || leads_nowhere(section) || may_be_work_of_its_own(section)
        });
        let sections: Vec<_> = volumes.flat_map(Section::all).collect();
        let scope = Scope {
            sections: sections.iter().map(|section| section.number).collect(),
            pages: sections
                .iter()
                .flat_map(|section| section.pages.iter().copied())
                .collect(),
            ..Scope::of_files(
                sections
                    .iter()
                    .flat_map(|section| section.downloads.iter().copied())
                    .collect(),
            )
        };
        Self::withheld(Scope::union(&[&scope, &whole.of_volumes]), PartKind::Stated)
    }

    /// Adds what a statement about the shared files would cover: their twins and nested files, the pages that those
    /// are copies of, and the other files of those pages.
    pub fn find_twins(&mut self, work: &Work) {
        if self.kind != PartKind::Shared {
            return;
        }
        let covered = with_twins_and_nested(work, &self.scope.files);
        let pages = pages_copied_by(work, &self.scope.files, &covered);
        let of_pages = pages.iter().flat_map(|page| &work.pages[page].files);
        let files = covered.iter().chain(of_pages.copied()).collect();
        self.scope = Scope {
            pages,
            ..Scope::of_files(files)
        }
        .into();
        self.kind = PartKind::Stated;
    }

    /// Leaves only the URLs closed, and not the files that hold them.
    pub fn open_for_replay(&mut self) {
        if self.kind == PartKind::Captures {
            self.closure = None;
            self.passes = true;
        }
    }

    fn closure_for(&self, asker: Requester) -> Option<Closure> {
        if asker == Requester::Caller && self.passes {
            None
        } else {
            self.closure
        }
    }

    /// Why a file that the part covers is closed to the asker.
    pub fn closure_of_covered(&self, file: &File, asker: Requester) -> Option<Closure> {
        let is_outdated = self.recent_from.is_some_and(|day| !file.is_made_since(day));
        both(self.closure_for(asker), is_outdated.then(Closure::outdated))
    }
}

/// Whether a div without an mptr could stand for a volume that points to its whole, and is not pointed to.
pub fn may_be_work_of_its_own(section: &Section) -> bool {
    let points_nowhere = section.all().all(|inner| inner.pointer.is_none());
    points_nowhere && section.looks_like_a_work()
}

/// The pages that close with the `named` files. `covered` has those files with their twins and nested ones.
fn pages_copied_by(
    work: &Work,
    named: &Runs<FileIndex>,
    covered: &Runs<FileIndex>,
) -> Runs<PageIndex> {
    let mut pages_with = ByFile::from(vec![0_usize; work.files.len()]);
    for &index in work.pages.iter().flat_map(|page| &page.files) {
        pages_with[index] += 1;
    }
    // A text or PDF that several pages share closes alone. Their image or recording takes them all with it.
    let closes_its_pages = |index: &FileIndex| {
        let file = &work.files[*index];
        let is_master =
            file.is_multipage_image() || (named.contains(*index) && file.is_shown_as_page());
        covered.contains(*index) && (pages_with[*index] == 1 || is_master)
    };
    let has_such_file = |page: &PageIndex| work.pages[*page].files.iter().any(closes_its_pages);
    let own: Runs<PageIndex> = work.pages.keys().filter(has_such_file).collect();

    let copies = work
        .further_copies
        .iter()
        .filter(|(file, _)| covered.contains(*file));
    let pages = Runs::union(copies.map(|(_, pages)| pages).chain([&own]));
    let holders = work
        .pages_within
        .iter()
        .filter(|(page, _)| pages.contains(*page));
    Runs::union(holders.map(|(_, within)| within).chain([&pages]))
}

fn with_twins_and_nested(work: &Work, files: &Runs<FileIndex>) -> Runs<FileIndex> {
    let with_nested = |files: &Runs<FileIndex>| {
        let present = files.iter().filter_map(|index| work.files.get(index));
        Runs::union(present.map(|file| &file.nested).chain([files]))
    };
    let inner = with_nested(files);
    let groups: HashSet<_> = inner
        .iter()
        .filter_map(|index| work.files.get(index)?.first_twin)
        .collect();
    let is_twin = |index: &FileIndex| {
        work.files[*index]
            .first_twin
            .is_some_and(|first| groups.contains(&first))
    };
    with_nested(
        &work
            .files
            .keys()
            .filter(is_twin)
            .chain(inner.iter())
            .collect(),
    )
}

/// For what is closed for either of two reasons.
fn both(one: Option<Closure>, other: Option<Closure>) -> Option<Closure> {
    one.into_iter().chain(other).reduce(Closure::and)
}

/// Returns whether that changed anything. A page or file that the work does not have is passed over.
fn close(slot: Option<&mut Option<Closure>>, closure: Option<Closure>) -> bool {
    let Some(slot) = slot else {
        return false;
    };
    let before = *slot;
    *slot = both(before, closure);
    *slot != before
}

/// The files that could hold a crawl from before `day` or a piece of one, or that have any older file nested in them.
pub fn holders_of_older_crawls(work: &Work, day: NaiveDate) -> Runs<FileIndex> {
    let all = work.files.keys();
    let said_to_be = all.clone().filter(|index| work.files[*index].is_crawl);
    let crawls: Runs<FileIndex> = work.crawl_files().into_iter().chain(said_to_be).collect();
    let older: Runs<FileIndex> = crawls
        .iter()
        .filter(|index| !work.files[*index].is_made_since(day))
        .collect();
    let is_older = |index: FileIndex| {
        older.contains(index) || work.files[index].created.is_some_and(|made| made < day)
    };
    let made_of_older = made_of_older_crawls(work, &crawls, &older);
    let could_hold_older = |index: &FileIndex| {
        let file = &work.files[*index];
        if made_of_older.contains(*index) || file.nested.iter().any(is_older) {
            return true;
        }
        match (&file.placement, file.placement.could_hold()) {
            (Placement::Container, _) => !older.is_empty() && !crawls.contains(*index),
            // A log of the newest crawl is said to hold all crawls, but is open by its date.
            (Placement::Representation(_), _) if !file.is_container() => false,
            (_, CouldHold::Only(holdings)) => holdings.files.overlaps(&older),
            (_, CouldHold::Anything | CouldHold::Page(_)) => false,
        }
    };
    all.filter(could_hold_older).collect()
}

/// The files that are nested in an older crawl, and its twins, such as an index that was made of it later.
/// A GROUPID that a newer crawl has too joins all versions of a site, and tells nothing of one.
fn made_of_older_crawls(
    work: &Work,
    crawls: &Runs<FileIndex>,
    older: &Runs<FileIndex>,
) -> Runs<FileIndex> {
    let group_of = |index: FileIndex| work.files[index].first_twin;
    let newer = crawls.iter().filter(|index| !older.contains(*index));
    let is_web_archive = |index: &FileIndex| work.files[*index].is_web_archive();
    let of_newer: HashSet<_> = newer.filter(is_web_archive).filter_map(group_of).collect();
    let of_older: HashSet<_> = older.iter().filter_map(group_of).collect();
    let groups = &of_older - &of_newer;
    let is_twin = |index: &FileIndex| group_of(*index).is_some_and(|group| groups.contains(&group));
    let nested = older
        .iter()
        .flat_map(|index| work.files[index].nested.iter());
    work.files.keys().filter(is_twin).chain(nested).collect()
}

impl ClosedSections {
    pub fn new(gates: &[PartGate], asker: Requester) -> Self {
        let mut closed = BTreeMap::<usize, Closure>::new();
        for gate in gates {
            let Some(closure) = gate.closure_for(asker) else {
                continue;
            };
            for number in gate.scope.sections.iter() {
                closed
                    .entry(number)
                    .and_modify(|earlier| *earlier = earlier.and(closure))
                    .or_insert(closure);
            }
        }
        Self(closed)
    }

    pub fn of(&self, section: &Section) -> Option<Closure> {
        self.0.get(&section.number).copied()
    }

    fn of_any(&self, numbers: &Runs<usize>) -> Option<Closure> {
        let closed = numbers.ranges().flat_map(|range| self.0.range(range));
        closed.map(|(_, closure)| *closure).reduce(Closure::and)
    }
}

impl Closures {
    pub fn new(work: &Work, gates: &[PartGate], asker: Requester) -> Self {
        if gates.is_empty() {
            return Self::default();
        }
        let mut closures = Self {
            files: vec![None; work.files.len()].into(),
            pages: vec![None; work.pages.len()].into(),
            sections: ClosedSections::new(gates, asker),
            of_anything: None,
        };
        for gate in gates {
            closures.close_covered(work, gate, asker);
        }
        // A closed file may leave a page without an image, and that page closes further files.
        loop {
            let has_closed_files = closures.close_what_could_hold_closed(work);
            let has_closed_pages = closures.close_pages_without_image(work);
            let has_closed_texts = closures.close_texts_of_closed_images(work);
            if !has_closed_files && !has_closed_pages && !has_closed_texts {
                return closures;
            }
        }
    }

    /// The gateway cannot guard another server, so a file there is closed to all if it is closed to the public.
    pub fn close_remote_files(&mut self, work: &Work, for_public: &Self) {
        if self.files.is_empty() {
            return;
        }
        for (index, file) in work.files.iter_enumerated() {
            if file.member.is_none() {
                close(self.files.get_mut(index), for_public.of_file(index));
            }
        }
        self.close_pages_without_image(work);
    }

    fn close_covered(&mut self, work: &Work, gate: &PartGate, asker: Requester) {
        let mut of_part = gate.closure_for(asker);
        if let Some(closure) = of_part {
            for page in gate.scope.pages.iter() {
                close(self.pages.get_mut(page), Some(closure));
            }
        }
        for index in gate.scope.files.iter() {
            let closure = work
                .files
                .get(index)
                .and_then(|file| gate.closure_of_covered(file, asker));
            close(self.files.get_mut(index), closure);
            of_part = both(of_part, closure);
        }
        match gate.kind {
            PartKind::SingleFiles => self.close_containers(work, gate, of_part),
            PartKind::Captures => self.close_what_could_hold_captures(work, of_part),
            _ => self.of_anything = both(self.of_anything, of_part),
        }
    }

    /// The files of the crawls have been read, so those that hold the captures are known. Any other file may hold them.
    fn close_what_could_hold_captures(&mut self, work: &Work, closure: Option<Closure>) {
        let crawls: Runs<FileIndex> = work.crawl_files().into_iter().collect();
        for (index, file) in work.files.iter_enumerated() {
            let could_hold_them = matches!(file.placement.could_hold(), CouldHold::Anything);
            if could_hold_them && !crawls.contains(index) {
                close(self.files.get_mut(index), closure);
            }
        }
    }

    /// A container could hold a file that closes alone. One that is itself a crawl goes by its own date.
    fn close_containers(&mut self, work: &Work, gate: &PartGate, closure: Option<Closure>) {
        for (index, file) in work.files.iter_enumerated() {
            let is_crawl = file.is_crawl || gate.current_elsewhere.contains(index);
            if file.placement == Placement::Container && !is_crawl {
                close(self.files.get_mut(index), closure);
            }
        }
    }

    /// Returns whether it closed any file further.
    fn close_what_could_hold_closed(&mut self, work: &Work) -> bool {
        let of_any_page = self.pages.iter().copied().fold(None, both);
        let mut has_changed = false;
        for (index, file) in work.files.iter_enumerated() {
            let closure = match (work.has_placements, &file.extent) {
                (true, _) => self.of_placement(file, of_any_page),
                (false, FormerExtent::Own) => None,
                (false, FormerExtent::Pages(pages)) => self.of_pages(pages),
                (false, FormerExtent::Whole) => of_any_page,
            };
            let of_nested = file
                .nested
                .iter()
                .map(|inner| self.of_file(inner))
                .fold(None, both);
            has_changed |= close(self.files.get_mut(index), both(closure, of_nested));
        }
        has_changed
    }

    fn of_placement(&self, file: &File, of_any_page: Option<Closure>) -> Option<Closure> {
        match file.placement.could_hold() {
            CouldHold::Anything => both(self.of_anything, of_any_page),
            CouldHold::Page(page) => self.of_page(page),
            CouldHold::Only(holdings) => self.of_holdings(holdings),
        }
    }

    fn of_pages(&self, pages: &Runs<PageIndex>) -> Option<Closure> {
        pages.iter().map(|page| self.of_page(page)).fold(None, both)
    }

    fn of_holdings(
        &self,
        Holdings {
            files,
            pages,
            sections,
        }: &Holdings,
    ) -> Option<Closure> {
        let mut closure = self.of_pages(pages);
        for file in files.iter() {
            closure = both(closure, self.of_file(file));
        }
        both(closure, self.sections.of_any(sections))
    }

    /// What keeps the asker from all of a page's files of one sort. `None` if one is open, or the page has none.
    fn of_all(&self, work: &Work, page: &Page, is_of_sort: fn(&File) -> bool) -> Option<Closure> {
        let mut reason = None;
        for &index in page
            .files
            .iter()
            .filter(|index| is_of_sort(&work.files[**index]))
        {
            // One open file is enough.
            let closure = self.files[index]?;
            // A reader is told of a barrier that they may pass, if any of the files has one.
            let says_more = reason == Some(Closure::Withheld) && closure != Closure::Withheld;
            if reason.is_none() || says_more {
                reason = Some(closure);
            }
        }
        reason
    }

    /// A page is closed too if every image or recording of it is. Returns whether it closed any.
    fn close_pages_without_image(&mut self, work: &Work) -> bool {
        let mut has_changed = false;
        for (page_index, page) in work.pages.iter_enumerated() {
            if self.pages[page_index].is_none() {
                let closure = self.of_all(work, page, File::is_shown_as_page);
                has_changed |= close(self.pages.get_mut(page_index), closure);
            }
        }
        has_changed
    }

    /// A page's text and PDF close with its images, even if those cannot be shown or a recording keeps the page open.
    fn close_texts_of_closed_images(&mut self, work: &Work) -> bool {
        let mut has_changed = false;
        for (page_index, page) in work.pages.iter_enumerated() {
            if !work.has_placements || self.pages[page_index].is_some() {
                continue;
            }
            let closure = self.of_all(work, page, |file| file.is_image_of_any_format());
            for &index in &page.files {
                if work.files[index].text.is_some() || work.files[index].is_pdf() {
                    has_changed |= close(self.files.get_mut(index), closure);
                }
            }
        }
        has_changed
    }

    /// Under Recent, a new file is closed if it could hold an older crawl.
    pub fn close_as_outdated(&mut self, work: &Work, files: &Runs<FileIndex>) {
        if files.is_empty() {
            return;
        }
        self.files.resize(work.files.len(), None);
        self.pages.resize(work.pages.len(), None);
        for index in files.iter() {
            close(self.files.get_mut(index), Some(Closure::outdated()));
        }
    }

    pub fn of_file(&self, index: FileIndex) -> Option<Closure> {
        *self.files.get(index)?
    }

    pub fn of_page(&self, index: PageIndex) -> Option<Closure> {
        *self.pages.get(index)?
    }

    /// Whether a file that no div places is closed.
    pub fn closes_unplaced(&self) -> bool {
        self.of_anything.is_some()
    }
}
