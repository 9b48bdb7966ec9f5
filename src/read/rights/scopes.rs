//! From a div, file or file group to the pages and files that it stands for.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::parallel_maps::{self, Counterpart};
use crate::base::text;
use crate::read::document::mets::{ABOUT_THE_PACKAGE, Mets, dla_kind, file_ids};
use crate::read::document::xml::{Element, Node};
use crate::read::files::file_sec::FileSec;
use crate::read::files::never_public::is_never_public;
use crate::read::structure::div_types::{allowed_type, is_whole};
use crate::read::structure::pages::Paging;
use crate::work::{ByFile, ByPage, File, FileIndex, PageIndex, Runs, Scope};

/// How the elements of one METS hang together. It goes by elements, since a file that is missing still has twins.
///
/// A twin that is only guessed from its name counts here, because a guess may close a file. It opens none.
pub struct Scopes<'a, 'r> {
    pub mets: &'r Mets<'a>,
    pub listed: &'r FileSec<'a>,
    pub paging: &'r Paging<'a>,
    /// The `file` elements that the ID of a file or a group stands for.
    files_by_id: HashMap<&'a str, Vec<Node<'a>>>,
    files_by_group_id: HashMap<&'a str, Vec<Node<'a>>>,
    /// Where the links from a div lead; `None` for one that leads nowhere.
    links: HashMap<&'a str, Vec<Option<Node<'a>>>>,
    pages_of_div: HashMap<Node<'a>, Vec<PageIndex>>,
    pages_of_file: HashMap<Node<'a>, Vec<PageIndex>>,
    files_of_page: ByPage<Vec<Node<'a>>>,
    counterparts: HashMap<Node<'a>, Counterpart>,
    /// A link from no known div leads to a page that no section has, so any section may have that page.
    has_page_of_unknown_section: bool,
}

/// What a div stands for.
#[derive(Default)]
pub struct Covered<'a> {
    pub pages: BTreeSet<PageIndex>,
    pub files: BTreeSet<Node<'a>>,
    /// One of its links or pointers leads to no page and no file.
    pub has_dangling_reference: bool,
    /// The METS says so of at least one of the pages. The others follow from the names of files.
    pub has_stated_page: bool,
}

/// A file group, or one of the DLA's representations.
pub fn is_group(node: Node) -> bool {
    node.name() == "fileGrp" || (node.name() == "div" && dla_kind(&node.keyword("TYPE")).is_some())
}

fn is_content(file: Node) -> bool {
    let is_side_group = |node: Node| {
        let group = node.keyword("USE");
        group.starts_with("thumb") || text::listed(ABOUT_THE_PACKAGE, &group)
    };
    !is_never_public(file) && !file.ancestors().any(is_side_group)
}

impl<'a, 'r> Scopes<'a, 'r> {
    pub fn new(mets: &'r Mets<'a>, listed: &'r FileSec<'a>, paging: &'r Paging<'a>) -> Self {
        let mut scopes = Self {
            mets,
            listed,
            paging,
            files_by_id: HashMap::new(),
            files_by_group_id: HashMap::new(),
            links: HashMap::new(),
            pages_of_div: paging.pages_by_div(),
            pages_of_file: HashMap::new(),
            files_of_page: ByPage::new(),
            counterparts: HashMap::new(),
            has_page_of_unknown_section: false,
        };
        scopes.index_files();
        scopes.index_links();
        scopes.index_pages();
        scopes.counterparts = parallel_maps::counterparts(&scopes);
        scopes
    }

    fn index_files(&mut self) {
        for &file in &self.mets.files {
            let named = file
                .ancestors()
                .filter(|node| *node == file || node.name() == "fileGrp");
            for id in named.filter_map(|node| node.attr("ID")) {
                self.files_by_id.entry(id).or_default().push(file);
            }
            if let Some(id) = file.attr("GROUPID") {
                self.files_by_group_id.entry(id).or_default().push(file);
            }
        }
    }

    fn index_links(&mut self) {
        let mut divs_by_id: HashMap<_, Vec<_>> = HashMap::new();
        for &div in &self.mets.divs {
            if let Some(id) = div.attr("ID") {
                divs_by_id.entry(id).or_default().push(Some(div));
            }
        }
        let divs_with = |id| divs_by_id.get(id).map_or(&[None][..], Vec::as_slice);
        for link in self.mets.links() {
            let is_page = |id| {
                divs_with(id)
                    .iter()
                    .flatten()
                    .any(|div| self.pages_of_div.contains_key(div))
            };
            // Some producers link from the page to its section.
            if is_page(link.from) && !is_page(link.to) {
                self.links
                    .entry(link.to)
                    .or_default()
                    .extend(divs_with(link.from));
            } else {
                self.links
                    .entry(link.from)
                    .or_default()
                    .extend(divs_with(link.to));
            }
        }
        let mut strays = self.links.iter();
        if strays.any(|(from, _)| !divs_by_id.contains_key(from)) {
            let known = divs_by_id.into_keys().collect();
            self.has_page_of_unknown_section = self.has_page_linked_only_from_outside(&known);
        }
    }

    /// `known` has the IDs of all divs.
    fn has_page_linked_only_from_outside(&self, known: &HashSet<&'a str>) -> bool {
        let pages_of = |targets: &[Option<Node<'a>>]| -> Vec<PageIndex> {
            let divs = targets.iter().flatten().flat_map(|top| top.find_all("div"));
            divs.flat_map(|div| self.pages_at(div)).copied().collect()
        };
        let mut claimed = HashSet::new();
        for &div in &self.mets.divs {
            let pages: HashSet<_> = pages_of(self.link_targets(div)).into_iter().collect();
            // The work itself is linked to all pages, which says nothing of its sections.
            if pages.len() < self.paging.pages.len() {
                claimed.extend(pages);
            }
        }
        let strays = self.links.iter().filter(|(from, _)| !known.contains(*from));
        let mut pages = strays.flat_map(|(_, targets)| pages_of(targets));
        pages.any(|page| !claimed.contains(&page))
    }

    fn index_pages(&mut self) {
        let elements_of = self.elements_of_files();
        for (page_index, page) in self.paging.pages.iter_enumerated() {
            let own_divs = &self.paging.divs[page_index];
            // The pages within a double page have their files to themselves.
            let is_of_this_page = |div: &Node<'a>| self.pages_at(*div).contains(&page_index);
            let below = own_divs
                .iter()
                .flat_map(|div| div.find_all("div"))
                .filter(is_of_this_page);
            let present = page
                .files
                .iter()
                .flat_map(|index| elements_of[*index].iter().copied());
            let files: BTreeSet<_> = below
                .flat_map(|div| self.files_of(div))
                .chain(present)
                .collect();
            for file in &files {
                self.pages_of_file
                    .entry(*file)
                    .or_default()
                    .push(page_index);
            }
            self.files_of_page.push(files.into_iter().collect());
        }
    }

    /// The `file` elements of each listed file. A METS may list one path several times.
    pub fn elements_of_files(&self) -> ByFile<Vec<Node<'a>>> {
        let mut elements = ByFile::from(vec![Vec::new(); self.listed.files.len()]);
        for &file in &self.mets.files {
            if let Some(index) = self.listed.index_of(file) {
                elements[index].push(file);
            }
        }
        elements
    }

    /// Whether the METS lists the work's pages one by one, so that every section is expected to name its own.
    pub fn is_book(&self) -> bool {
        self.paging.is_paged && self.paging.map.is_some() && !self.paging.pages.is_empty()
    }

    /// Whether a div is a section of a book whose pages cannot be shown, and so have no numbers to go by.
    pub fn lies_on_unshown_pages(&self, div: Node<'a>) -> bool {
        !self.paging.unshown_pages.is_empty()
            && !div.ancestors().any(|above| Some(above) == self.paging.map)
    }

    /// The files that a div itself points to.
    pub fn files_of(&self, div: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        file_ids(div)
            .filter_map(|(_, id)| self.files_by_id.get(id))
            .flatten()
            .copied()
    }

    /// The indexes of those of these files that the work has.
    pub fn indexes(&self, files: impl IntoIterator<Item = Node<'a>>) -> Runs<FileIndex> {
        files
            .into_iter()
            .filter_map(|file| self.listed.index_of(file))
            .collect()
    }

    /// The numbers of a div and of all below it.
    pub fn numbers_from(&self, top: Node<'a>) -> Runs<usize> {
        top.find_all("div")
            .map(|div| self.mets.number_of(div))
            .collect()
    }

    pub fn group_twins(&self, file: Node<'a>) -> &[Node<'a>] {
        file.attr("GROUPID")
            .and_then(|id| self.files_by_group_id.get(id))
            .map_or(&[], Vec::as_slice)
    }

    /// Each file of a GROUPID that no page holds together, with the first file of that.
    pub fn first_twins(&self) -> Vec<(FileIndex, FileIndex)> {
        let mut pairs = Vec::new();
        for twins in self.files_by_group_id.values() {
            let pages = self.pages_with(twins[0]);
            if pages.len() == 1 && twins.iter().all(|twin| self.pages_with(*twin) == pages) {
                continue;
            }
            let indexes: Vec<_> = self.indexes(twins.iter().copied()).iter().collect();
            if let [first, _, ..] = indexes[..] {
                pairs.extend(indexes.iter().map(|index| (*index, first)));
            }
        }
        // A file that is listed twice may be in two groups, and must get the same one at every reading.
        pairs.sort_unstable();
        pairs
    }

    /// As in `Work`. A copy in a map that is numbered differently may be of any page.
    pub fn further_copies(&self) -> Vec<(FileIndex, Runs<PageIndex>)> {
        let all_pages: Runs<PageIndex> = self.paging.pages.keys().collect();
        let mut copies = Vec::new();
        for file in &self.mets.files {
            let pages = match self.counterparts.get(file) {
                Some(Counterpart::Pages(pages)) => pages.iter().copied().collect(),
                Some(Counterpart::Untold) => all_pages.clone(),
                None => continue,
            };
            if let Some(index) = self.listed.index_of(*file) {
                copies.push((index, pages));
            }
        }
        copies
    }

    /// As `Work::pages_within`.
    pub fn pages_that_hold_others(&self) -> Vec<(PageIndex, Runs<PageIndex>)> {
        let mut holders = Vec::new();
        for (page, divs) in self.paging.divs.iter_enumerated() {
            let within: Runs<PageIndex> = divs
                .iter()
                .flat_map(|div| self.pages_within(*div))
                .collect();
            if !within.is_empty() {
                holders.push((page, within));
            }
        }
        holders
    }

    /// The pages that a div is, or lies in.
    pub fn pages_at(&self, div: Node<'a>) -> &[PageIndex] {
        div.ancestors()
            .find_map(|above| self.pages_of_div.get(&above))
            .map_or(&[], Vec::as_slice)
    }

    /// The pages whose divs lie below this one, as the two of a double page do.
    pub fn pages_within(&self, div: Node<'a>) -> impl Iterator<Item = PageIndex> {
        div.find_all("div")
            .skip(1)
            .filter_map(|inner| self.pages_of_div.get(&inner))
            .flatten()
            .copied()
    }

    /// The pages that have this file among theirs.
    pub fn pages_with(&self, file: Node<'a>) -> &[PageIndex] {
        self.pages_of_file.get(&file).map_or(&[], Vec::as_slice)
    }

    /// Whether the pages of several divs share the file, as they may a multi-page master.
    fn spans_pages(&self, file: Node<'a>) -> bool {
        let [first, others @ ..] = self.pages_with(file) else {
            return false;
        };
        let divs = &self.paging.divs;
        others.iter().any(|other| divs[*other] != divs[*first])
    }

    pub fn has_links(&self, div: Node<'a>) -> bool {
        !self.link_targets(div).is_empty()
    }

    fn link_targets(&self, div: Node<'a>) -> &[Option<Node<'a>>] {
        div.attr("ID")
            .and_then(|id| self.links.get(id))
            .map_or(&[], Vec::as_slice)
    }

    /// Adds what one div is or points to.
    fn add_div(&self, div: Node<'a>, covered: &mut Covered<'a>) {
        let own_pages = self.pages_at(div);
        covered.pages.extend(own_pages);
        covered.has_stated_page |= !own_pages.is_empty();
        covered.has_dangling_reference |= file_ids(div).any(|(_, id)| !self.listed.knows(id));
        for file in self.files_of(div) {
            covered.files.insert(file);
            // Links say which of a shared file's pages are meant.
            let is_narrowed = self.spans_pages(file) && self.has_links(div);
            if own_pages.is_empty() && !is_narrowed {
                let pages = self.pages_with(file);
                covered.pages.extend(pages);
                let is_guessed = self
                    .listed
                    .index_of(file)
                    .is_some_and(|index| self.paging.guessed.contains(&index));
                covered.has_stated_page |= !pages.is_empty() && !is_guessed;
            }
        }
    }

    /// Adds what one div is, points to or links to.
    fn add_div_and_links(&self, div: Node<'a>, covered: &mut Covered<'a>) {
        self.add_div(div, covered);
        for target in self.link_targets(div) {
            let Some(target) = target else {
                covered.has_dangling_reference = true;
                continue;
            };
            // A link to a section says that more belongs to this div, but not which pages.
            covered.has_dangling_reference |= self.is_section_of_book(*target);
            for inner in target.find_all("div") {
                self.add_div(inner, covered);
            }
        }
    }

    fn is_section_of_book(&self, div: Node<'a>) -> bool {
        let is_logical =
            |node: Node| node.name() == "structMap" && node.keyword("TYPE") == "logical";
        self.is_book() && self.pages_at(div).is_empty() && div.ancestors().any(is_logical)
    }

    /// A div with those below it, and all that they link to.
    pub fn below(&self, top: Node<'a>) -> Covered<'a> {
        let mut covered = Covered::default();
        for div in top.find_all("div") {
            self.add_div_and_links(div, &mut covered);
        }
        covered
    }

    /// The pages that a div itself is, points to or links to.
    pub fn own_pages(&self, div: Node<'a>) -> BTreeSet<PageIndex> {
        let mut own = Covered::default();
        self.add_div_and_links(div, &mut own);
        own.pages
    }

    /// Whether a div only stands for another package. An article with an mptr has pages in its issue all the same.
    fn lies_elsewhere(&self, div: Node<'a>) -> bool {
        if div.child("mptr").is_none() {
            return false;
        }
        if !self.is_book() {
            return true;
        }
        let is_volume = is_whole(div)
            || matches!(allowed_type(div), Some("volume" | "issue" | "monograph"))
            || div.parent().is_some_and(is_whole);
        is_volume && self.below(div).pages.is_empty()
    }

    /// Whether the METS says where all of a div lies: by the div itself, or else by every div right below it.
    pub fn is_told(&self, div: Node<'a>) -> bool {
        let mut own = Covered::default();
        self.add_div_and_links(div, &mut own);
        // In a book, a section that has nothing but a PDF has pages too, and nothing says which.
        let says_itself = if self.is_book() {
            // A subsection on a further page shows that the section's own links are not all of it.
            own.has_stated_page && self.below(div).pages.is_subset(&own.pages)
        } else if self.lies_on_unshown_pages(div) {
            self.has_links(div)
        } else {
            !own.files.is_empty()
        };
        if says_itself || self.lies_elsewhere(div) {
            return true;
        }
        div.child("div").is_some() && div.all("div").all(|child| self.is_told(child))
    }

    /// Adds the other files of the same page or GROUPID, and theirs in turn.
    fn add_twins(&self, covered: &mut Covered<'a>) {
        let mut waiting: Vec<_> = covered.files.iter().copied().collect();
        waiting.extend(
            covered
                .pages
                .iter()
                .flat_map(|page| &self.files_of_page[*page]),
        );
        let mut seen_groups = BTreeSet::new();
        while let Some(file) = waiting.pop() {
            covered.files.insert(file);
            let elsewhere = self.listed.at_further_places(file);
            waiting.extend(elsewhere.filter(|other| !covered.files.contains(other)));
            // A file that several pages share closes with each of them, and takes no other page with it.
            if self.spans_pages(file) {
                continue;
            }
            if file
                .attr("GROUPID")
                .is_some_and(|id| seen_groups.insert(id))
            {
                waiting.extend(self.group_twins(file));
            }
            for &page in self.pages_with(file) {
                let within = self.paging.divs[page]
                    .iter()
                    .flat_map(|div| self.pages_within(*div));
                for reached in within.chain([page]) {
                    if covered.pages.insert(reached) {
                        waiting.extend(&self.files_of_page[reached]);
                    }
                }
            }
        }
    }

    /// A file with those nested in it, its twins by GROUPID, and the pages that show it.
    fn of_file(&self, subject: Node<'a>) -> Covered<'a> {
        let mut covered = Covered::default();
        for file in subject.find_all("file") {
            covered.files.insert(file);
            covered.files.extend(self.group_twins(file));
            let listed = self
                .listed
                .index_of(file)
                .map(|index| &self.listed.files[index]);
            if listed.is_some_and(File::is_shown_as_page) {
                covered.pages.extend(self.pages_with(file));
            }
        }
        covered
    }

    fn covered_by(&self, subject: Node<'a>) -> Covered<'a> {
        let mut covered = match subject.name() {
            "div" => self.below(subject),
            "file" => self.of_file(subject),
            _ => Covered {
                files: subject.find_all("file").collect(),
                ..Covered::default()
            },
        };
        let nested: Vec<_> = covered
            .files
            .iter()
            .flat_map(|file| file.find_all("file"))
            .collect();
        for &file in &nested {
            covered.files.extend(self.listed.at_further_places(file));
        }
        covered.files.extend(nested);
        if is_group(subject) {
            covered.pages.clear();
            self.add_pages_of_missing_images(&mut covered);
        } else {
            self.add_twins(&mut covered);
        }
        covered
    }

    /// Adds the pages that the covered files of a further physical map show. `None` if those cannot be told.
    fn with_counterparts(&self, mut covered: Covered<'a>) -> Option<Covered<'a>> {
        let pages_before = covered.pages.len();
        for file in &covered.files {
            match self.counterparts.get(file) {
                Some(Counterpart::Pages(pages)) => covered.pages.extend(pages),
                Some(Counterpart::Untold) => return None,
                None => {}
            }
        }
        if covered.pages.len() > pages_before {
            self.add_twins(&mut covered);
        }
        Some(covered)
    }

    /// A closed image takes its page's text with it, even if the image is not in the package.
    fn add_pages_of_missing_images(&self, covered: &mut Covered<'a>) {
        let missing: BTreeSet<_> = covered
            .files
            .iter()
            .copied()
            .filter(|file| self.listed.lacks_image(*file))
            .collect();
        let has_image = |files: &[FileIndex]| {
            let mut all = files.iter().map(|index| &self.listed.files[*index]);
            all.any(File::is_image_of_any_format)
        };
        for page in missing.iter().flat_map(|file| self.pages_with(*file)) {
            if !has_image(&self.paging.pages[*page].files) {
                covered.pages.insert(*page);
            }
        }
        for page in &self.paging.unshown_pages {
            let files = || page.divs.iter().flat_map(|div| self.files_of(*div));
            // Only its name could tell that a missing file in an unusual format is an image.
            let is_closed_and_missing =
                |file| covered.files.contains(&file) && self.listed.index_of(file).is_none();
            if !has_image(&page.files) && files().any(is_closed_and_missing) {
                covered.files.extend(files());
            }
        }
    }

    /// Whether a div or file lies within a statement's subject, or has nothing but what the statement covers.
    fn is_covered(&self, node: Node<'a>, subject: Node<'a>, covered: &Covered<'a>) -> bool {
        if node.ancestors().any(|above| above == subject) || covered.files.contains(&node) {
            return true;
        }
        let own = self.below(node);
        let has_all_pages = !own.pages.is_empty() && own.pages.is_subset(&covered.pages);
        has_all_pages || (!own.files.is_empty() && own.files.is_subset(&covered.files))
    }

    /// What a statement about this div, file or group covers. `None` if that cannot be told, or is nothing.
    /// `lenders` are the divs and files whose description the work shows as its own.
    pub fn of(&self, subject: Node<'a>, lenders: &[Node<'a>]) -> Option<Scope> {
        let mut covered = self.covered_by(subject);
        if !is_group(subject) {
            covered = self.with_counterparts(covered)?;
        }
        // A nested file may have no path of its own, and is then closed by closing the file around it.
        let with_outer = covered
            .files
            .iter()
            .flat_map(|file| file.ancestors().filter(|node| node.name() == "file"));
        let mut scope = Scope {
            files: self.indexes(with_outer),
            pages: covered.pages.iter().copied().collect(),
            lends_description: lenders
                .iter()
                .any(|lender| self.is_covered(*lender, subject, &covered)),
            ..Scope::default()
        };
        if subject.name() == "div" {
            let may_have_further_page =
                self.has_page_of_unknown_section && self.is_section_of_book(subject);
            let is_in_doubt = covered.has_dangling_reference || may_have_further_page;
            if !is_group(subject) && (is_in_doubt || !self.is_told(subject)) {
                return None;
            }
            scope.sections = self.numbers_from(subject);
            scope.volumes = subject
                .find_all("mptr")
                .filter_map(Element::href)
                .map(str::to_owned)
                .collect();
        }
        // Masters that were left out of the package are still told by their pages.
        let is_on_pages = covered
            .files
            .iter()
            .any(|file| !self.pages_with(*file).is_empty());
        if scope.files.is_empty()
            && scope.pages.is_empty()
            && scope.volumes.is_empty()
            && !is_on_pages
        {
            return None;
        }
        Some(scope)
    }

    /// The pages and files that these divs lead to. One whose pages in a book are not told may have any of them.
    pub fn content_of(&self, divs: impl Iterator<Item = Node<'a>>) -> Scope {
        let mut files = BTreeSet::new();
        let mut pages = BTreeSet::new();
        for div in divs {
            let covered = self.covered_by(div);
            let is_in_doubt = covered.has_dangling_reference || !self.is_told(div);
            if is_in_doubt && self.is_book() {
                pages.extend(self.paging.pages.keys());
                files.extend(self.files_of_page.iter().flatten());
            }
            files.extend(covered.files);
            pages.extend(covered.pages);
        }
        Scope {
            pages: pages.into_iter().collect(),
            ..Scope::of_files(self.indexes(files))
        }
    }

    /// Whether these divs, files and groups together cover every content file, of which there is at least one.
    pub fn cover_all_content(&self, subjects: impl IntoIterator<Item = Node<'a>>) -> bool {
        let covered: BTreeSet<_> = subjects
            .into_iter()
            .flat_map(|subject| self.covered_by(subject).files)
            .collect();
        let mut content = self
            .mets
            .files
            .iter()
            .filter(|file| is_content(**file))
            .peekable();
        content.peek().is_some() && content.all(|file| covered.contains(file))
    }

    /// Whether a div has pages, but not all of them.
    pub fn has_some_pages_only(&self, div: Node<'a>) -> bool {
        (1..self.paging.pages.len()).contains(&self.below(div).pages.len())
    }
}
