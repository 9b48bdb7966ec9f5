//! From a div, file or file group to the pages and files that it stands for.

use std::collections::{BTreeSet, HashMap};

use crate::read::files::{Listed, file_ids, is_never_public};
use crate::read::mets::{Mets, dla_kind};
use crate::read::pages::Paging;
use crate::read::representations::ABOUT_THE_PACKAGE;
use crate::read::sections::pointer;
use crate::read::xml::{Element, Node};
use crate::text;
use crate::work::{Extent, Runs, Scope};

/// How the elements of one METS hang together. It goes by elements, since a file that is missing still has twins.
pub struct Scopes<'a, 'r> {
    mets: &'r Mets<'a>,
    listed: &'r Listed<'a>,
    paging: &'r Paging<'a>,
    /// The `file` elements that the ID of a file or a group stands for.
    files_by_id: HashMap<&'a str, Vec<Node<'a>>>,
    files_by_group_id: HashMap<&'a str, Vec<Node<'a>>>,
    /// Where the links from a div lead; `None` for one that leads nowhere.
    links: HashMap<&'a str, Vec<Option<Node<'a>>>>,
    pages_of_div: HashMap<Node<'a>, Vec<usize>>,
    pages_of_file: HashMap<Node<'a>, Vec<usize>>,
    files_of_page: Vec<Vec<Node<'a>>>,
}

/// What a div stands for.
#[derive(Default)]
struct Covered<'a> {
    pages: BTreeSet<usize>,
    files: BTreeSet<Node<'a>>,
    has_dangling_link: bool,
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
    pub fn new(mets: &'r Mets<'a>, listed: &'r Listed<'a>, paging: &'r Paging<'a>) -> Self {
        let mut scopes = Self {
            mets,
            listed,
            paging,
            files_by_id: HashMap::new(),
            files_by_group_id: HashMap::new(),
            links: HashMap::new(),
            pages_of_div: paging.pages_by_div(),
            pages_of_file: HashMap::new(),
            files_of_page: Vec::new(),
        };
        for &file in &mets.files {
            let named = file.ancestors().filter(|node| *node == file || node.name() == "fileGrp");
            named
                .filter_map(|node| node.attr("ID"))
                .for_each(|id| scopes.files_by_id.entry(id).or_default().push(file));
            file.attr("GROUPID").into_iter().for_each(|id| scopes.files_by_group_id.entry(id).or_default().push(file));
        }
        let mut divs_by_id: HashMap<_, Vec<_>> = HashMap::new();
        for &div in &mets.divs {
            div.attr("ID").into_iter().for_each(|id| divs_by_id.entry(id).or_default().push(Some(div)));
        }
        for link in mets.links() {
            scopes
                .links
                .entry(link.from)
                .or_default()
                .extend(divs_by_id.get(link.to).map_or(&[None][..], Vec::as_slice));
        }
        scopes.index_pages();
        scopes
    }

    fn index_pages(&mut self) {
        let mut elements_of = vec![Vec::new(); self.listed.files.len()];
        for &file in &self.mets.files {
            self.listed.index_of(file).into_iter().for_each(|index| elements_of[index].push(file));
        }
        for (number, page) in self.paging.pages.iter().enumerate() {
            let below = self.paging.divs[number].iter().flat_map(|div| div.find_all("div"));
            let present = page.files.iter().flat_map(|index| elements_of[*index].iter().copied());
            let files: BTreeSet<_> = below.flat_map(|div| self.files_of(div)).chain(present).collect();
            files.iter().for_each(|file| self.pages_of_file.entry(*file).or_default().push(number));
            self.files_of_page.push(files.into_iter().collect());
        }
    }

    /// The files that a div itself points to.
    fn files_of(&self, div: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        file_ids(div).filter_map(|(_, id)| self.files_by_id.get(id)).flatten().copied()
    }

    fn group_twins(&self, file: Node<'a>) -> &[Node<'a>] {
        file.attr("GROUPID").and_then(|id| self.files_by_group_id.get(id)).map_or(&[], Vec::as_slice)
    }

    /// The page that a file is a copy of, or the pages of a multi-page image. A file that spans pages has none.
    fn own_pages(&self, file: Node<'a>) -> &[usize] {
        let is_image =
            || self.listed.index_of(file).is_some_and(|index| !self.listed.files[index].further_images.is_empty());
        let has_same_divs = |pages: &[usize]| {
            pages.iter().all(|page| {
                self.paging.divs[*page] == self.paging.divs[pages[0]] && !self.paging.divs[*page].is_empty()
            })
        };
        self.pages_of_file
            .get(&file)
            .map(Vec::as_slice)
            .filter(|pages| pages.len() == 1 || is_image() || has_same_divs(pages))
            .unwrap_or_default()
    }

    /// A div with those below it, and all that they link to.
    fn below(&self, top: Node<'a>) -> Covered<'a> {
        let targets: Vec<_> = top.find_all("div").filter_map(|div| self.links.get(div.attr("ID")?)).flatten().collect();
        let mut covered = Covered { has_dangling_link: targets.contains(&&None), ..Covered::default() };
        for div in targets.into_iter().flatten().chain([&top]).flat_map(|div| div.find_all("div")) {
            let page = div.ancestors().find_map(|above| self.pages_of_div.get(&above));
            covered.pages.extend(page.into_iter().flatten());
            for file in self.files_of(div) {
                covered.files.insert(file);
                covered.pages.extend(self.pages_of_file.get(&file).filter(|_| page.is_none()).into_iter().flatten());
            }
        }
        covered
    }

    /// Adds the other files of the same page or GROUPID, and theirs in turn.
    fn add_twins(&self, covered: &mut Covered<'a>) {
        let mut waiting: Vec<_> = covered.files.iter().copied().collect();
        waiting.extend(covered.pages.iter().flat_map(|page| &self.files_of_page[*page]));
        let mut seen_groups = BTreeSet::new();
        while let Some(file) = waiting.pop() {
            covered.files.insert(file);
            if file.attr("GROUPID").is_some_and(|id| seen_groups.insert(id)) {
                waiting.extend(self.group_twins(file));
            }
            for page in self.own_pages(file).iter().filter(|page| covered.pages.insert(**page)) {
                waiting.extend(&self.files_of_page[*page]);
            }
        }
    }

    fn covered_by(&self, subject: Node<'a>) -> Covered<'a> {
        let mut covered = match subject.name() {
            "div" => self.below(subject),
            _ => Covered { files: subject.find_all("file").collect(), ..Covered::default() },
        };
        if is_group(subject) {
            covered.pages.clear();
        } else {
            self.add_twins(&mut covered);
        }
        covered
    }

    /// Without the files that span its pages. `None` if its pages and files cannot be told.
    pub fn of(&self, subject: Node<'a>) -> Option<Scope> {
        let mut covered = self.covered_by(subject);
        let mut scope = Scope::default();
        if subject.name() == "div" && !is_group(subject) {
            let pointers = subject.find_all("mptr").filter_map(Element::href).map(pointer);
            scope.volumes = pointers.flat_map(|pointer| pointer.names).collect();
            // In a book, a section that has nothing but a PDF has pages too, and nothing says which.
            let is_book = self.paging.is_paged && self.paging.map.is_some() && !self.paging.pages.is_empty();
            let is_told = if is_book { !covered.pages.is_empty() } else { !covered.files.is_empty() };
            if covered.has_dangling_link || !(is_told || subject.find_all("mptr").next().is_some()) {
                return None;
            }
            scope.sections = subject.find_all("div").map(|div| self.mets.number_of(div)).collect();
            // The PDF of a chapter holds its subchapters.
            let above = subject.ancestors().flat_map(|div| self.files_of(div));
            covered.files.extend(above.filter(|file| !self.pages_of_file.contains_key(file)));
        }
        scope.files = covered.files.iter().filter_map(|file| self.listed.index_of(*file)).collect();
        scope.pages = covered.pages.into_iter().collect();
        Some(scope)
    }

    /// Whether these divs, files and groups together cover every content file, of which there is at least one.
    pub fn cover_all_content(&self, subjects: impl IntoIterator<Item = Node<'a>>) -> bool {
        let covered: BTreeSet<_> = subjects.into_iter().flat_map(|subject| self.covered_by(subject).files).collect();
        let mut content = self.mets.files.iter().filter(|file| is_content(**file)).peekable();
        content.peek().is_some() && content.all(|file| covered.contains(file))
    }

    /// Whether a div has pages, but not all of them.
    pub fn has_some_pages_only(&self, div: Node<'a>) -> bool {
        (1..self.paging.pages.len()).contains(&self.below(div).pages.len())
    }

    /// The extent of each listed file. `is_whole` tells the divs that stand for the whole work.
    pub fn extents(&self, is_whole: impl Fn(Node<'a>) -> bool) -> Vec<Extent> {
        let mut divs_of: HashMap<Node, Vec<Node>> = HashMap::new();
        for &div in &self.mets.divs {
            let unplaced = self.files_of(div).filter(|file| !self.pages_of_file.contains_key(file));
            unplaced.for_each(|file| divs_of.entry(file).or_default().push(div));
        }
        let extent = |file: &Node<'a>| {
            if let Some(pages) = self.pages_of_file.get(file) {
                let is_listed = |index| self.paging.pages[pages[0]].files.contains(&index);
                let is_own = pages.len() == 1 && self.listed.index_of(*file).is_some_and(is_listed);
                return if is_own { Extent::Own } else { Extent::Pages(pages.iter().copied().collect()) };
            }
            let divs = divs_of.get(file).map_or(&[][..], Vec::as_slice);
            if divs.iter().any(|div| is_whole(*div)) {
                return Extent::Whole;
            }
            let of_twins = self.group_twins(*file).iter().flat_map(|twin| self.own_pages(*twin)).copied();
            let pages: Runs = divs.iter().flat_map(|div| self.below(*div).pages).chain(of_twins).collect();
            match (pages.is_empty(), divs.is_empty() || !self.paging.pages.is_empty()) {
                (false, _) => Extent::Pages(pages),
                (true, true) => Extent::Whole,
                (true, false) => Extent::Own,
            }
        };
        self.listed.nodes.iter().map(extent).collect()
    }
}
