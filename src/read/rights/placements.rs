//! Where the METS places each file. Beside a closed part, a file opens only for the reason that is found here.

use std::collections::{HashMap, HashSet};

use super::scopes::{Scopes, is_group};
use super::stretches::{self, points_into};
use super::subjects::Subjects;
use crate::base::text;
use crate::read::document::inlining::is_inlined;
use crate::read::document::mets::file_ids;
use crate::read::document::xml::{Element, Node};
use crate::work::{
    ByFile, CouldHold, File, FileIndex, Holdings, PageIndex, Placement, Representation,
    RepresentationKind, Runs,
};

/// Works out the placements of one METS.
pub struct Placer<'a, 'r> {
    scopes: &'r Scopes<'a, 'r>,
    subjects: &'r Subjects<'a, 'r>,
    /// The `file` elements of each listed file.
    elements: ByFile<Vec<Node<'a>>>,
    /// The divs that point to each `file` element.
    divs_of: HashMap<Node<'a>, Vec<Node<'a>>>,
    /// The kind of representation of each listed file.
    kinds: ByFile<RepresentationKind>,
    versions: HashMap<RepresentationKind, Version>,
    /// The numbers of the divs that are parts of the work's content, such as its chapters.
    chapters: Runs<usize>,
    /// The pages that no section leads to.
    unclaimed_pages: Runs<PageIndex>,
    /// The divs that each stand for a form of the whole work, as E-ARK's representations do.
    forms: HashSet<Node<'a>>,
    /// How many of those have images.
    forms_with_images: usize,
    /// Some div points to a screenshot, so one that has no div is a spare.
    places_screenshots: bool,
}

/// The files of all crawls, of all screencasts, or of all source code.
struct Version {
    /// Those that are a crawl, a film or a container by themselves.
    main: Runs<FileIndex>,
    /// The others, such as logs, listings and a mirror's loose files.
    companions: Runs<FileIndex>,
    /// The main files to which a div points that stands for less than the whole work.
    with_own_div: Runs<FileIndex>,
}

/// The divs that point to one file, by what they stand for.
#[derive(Default)]
struct Pointing<'a> {
    pages: Vec<PageIndex>,
    /// Those that lie within one of `pages`, as the halves of a double page do.
    inner_pages: Vec<PageIndex>,
    sections: Vec<Node<'a>>,
    /// All of `sections` point only at stretches of the file.
    points_into: bool,
    has_work: bool,
    has_representation: bool,
}

impl Pointing<'_> {
    /// Whether any div that stands for less than the whole work points to the file.
    fn has_own_div(&self) -> bool {
        self.has_representation || !self.pages.is_empty() || !self.sections.is_empty()
    }
}

fn is_main_file(file: &File) -> bool {
    file.is_web_archive() || file.is_container() || file.is_video()
}

/// Such a file is no more than one page, whatever else points to it. A DjVu or a TIFF that was not read may be a book.
fn is_single_image(file: &File) -> bool {
    let is_uncounted = file.media_type == "image/tiff" && file.pixels.is_none();
    file.is_image() && !file.is_multipage_image() && !is_uncounted
}

/// Whether a div is a part of the work's content, and not a mere holder of files.
fn is_chapter<'a>(div: Node<'a>, scopes: &Scopes<'a, '_>, subjects: &Subjects<'a, '_>) -> bool {
    const TYPES: &[&str] = &[
        "chapter",
        "section",
        "article",
        "containedwork",
        "letter",
        "poem",
        "part",
    ];
    let is_content = div.attr("DMDID").is_some()
        || scopes.has_links(div)
        || text::listed(TYPES, &div.keyword("TYPE"));
    is_content
        && !subjects.is_whole(div)
        && scopes.pages_at(div).is_empty()
        && !div.ancestors().any(is_group)
}

fn versions(
    files: &ByFile<File>,
    kinds: &ByFile<RepresentationKind>,
) -> HashMap<RepresentationKind, Version> {
    let mut versions = HashMap::new();
    for kind in [
        RepresentationKind::Crawl,
        RepresentationKind::Screencast,
        RepresentationKind::Source,
    ] {
        let of_kind = files.keys().filter(|index| kinds[*index] == kind);
        let main = of_kind
            .clone()
            .filter(|index| is_main_file(&files[*index]))
            .collect();
        let companions = of_kind
            .filter(|index| !is_main_file(&files[*index]))
            .collect();
        versions.insert(
            kind,
            Version {
                main,
                companions,
                with_own_div: Runs::default(),
            },
        );
    }
    versions
}

fn on_pages(holdings: Holdings) -> Placement {
    let only_page = holdings.pages.iter().next();
    match only_page {
        Some(page) if holdings.pages.len() == 1 && holdings.files.is_empty() => {
            Placement::Page(page)
        }
        _ => Placement::Pages(holdings.into()),
    }
}

impl<'a, 'r> Placer<'a, 'r> {
    pub fn new(
        scopes: &'r Scopes<'a, 'r>,
        subjects: &'r Subjects<'a, 'r>,
        representations: &[Representation],
    ) -> Self {
        let mut divs_of: HashMap<Node, Vec<Node>> = HashMap::new();
        let mut chapters = Vec::new();
        let mut claimed_pages = HashSet::new();
        for &div in &scopes.mets.divs {
            for file in scopes.files_of(div) {
                divs_of.entry(file).or_default().push(div);
            }
            if is_chapter(div, scopes, subjects) {
                chapters.push(scopes.mets.number_of(div));
                claimed_pages.extend(scopes.own_pages(div));
            }
        }
        let mut kinds = ByFile::from(vec![RepresentationKind::Files; scopes.listed.files.len()]);
        for representation in representations {
            for &index in &representation.files {
                kinds[index] = representation.kind;
            }
        }
        let mut placer = Self {
            scopes,
            subjects,
            elements: scopes.elements_of_files(),
            divs_of,
            versions: versions(&scopes.listed.files, &kinds),
            kinds,
            chapters: chapters.into_iter().collect(),
            unclaimed_pages: scopes
                .paging
                .pages
                .keys()
                .filter(|page| !claimed_pages.contains(page))
                .collect(),
            forms: HashSet::new(),
            forms_with_images: 0,
            places_screenshots: false,
        };
        placer.note_forms();
        placer.note_files_with_divs();
        placer
    }

    /// A form is no chapter and no page, and points to a whole file group or stands in a representation's own METS.
    fn note_forms(&mut self) {
        let scopes = self.scopes;
        let groups = scopes.mets.root.find_all("fileGrp");
        let group_ids: HashSet<_> = groups.filter_map(|group| group.attr("ID")).collect();
        let mut groups_with_images = HashSet::new();
        for &div in &scopes.mets.divs {
            let is_form = is_inlined(div) || file_ids(div).any(|(_, id)| group_ids.contains(id));
            let is_part = self.chapters.contains(scopes.mets.number_of(div))
                || !scopes.pages_at(div).is_empty();
            if !is_form || is_part || is_group(div) {
                continue;
            }
            self.forms.insert(div);
            for index in scopes.indexes(scopes.files_of(div)).iter() {
                if !self.pages_made_of(index).is_empty() {
                    groups_with_images.insert(scopes.listed.nodes[index].parent());
                }
            }
        }
        self.forms_with_images = groups_with_images.len();
    }

    /// Whether a form's file is one page, of which no other form could have a copy elsewhere.
    fn is_one_page_in_all_forms(&self, index: FileIndex, file: &File) -> bool {
        let pages = self.pages_made_of(index);
        let has_all_copies =
            |page: PageIndex| self.scopes.paging.pages[page].files.len() >= self.forms_with_images;
        is_single_image(file) && !pages.is_empty() && pages.iter().all(has_all_copies)
    }

    fn note_files_with_divs(&mut self) {
        let is_of_web_work = |index: &FileIndex| {
            let kind = self.kinds[*index];
            kind == RepresentationKind::Screenshot || self.versions.contains_key(&kind)
        };
        let of_web_work = self.kinds.keys().filter(is_of_web_work);
        let with_own_div: Runs<FileIndex> = of_web_work
            .filter(|index| self.pointing_to(*index).has_own_div())
            .collect();
        self.places_screenshots = with_own_div
            .iter()
            .any(|index| self.kinds[index] == RepresentationKind::Screenshot);
        for version in self.versions.values_mut() {
            version.with_own_div = version
                .main
                .iter()
                .filter(|index| with_own_div.contains(*index))
                .collect();
        }
    }

    /// The placement of each listed file. Those in `side_by_side` have a statement each, where the files decide.
    pub fn all(&self, side_by_side: &HashSet<FileIndex>) -> ByFile<Placement> {
        let files = &self.scopes.listed.files;
        let mut direct: ByFile<_> = files
            .iter_enumerated()
            .map(|(index, file)| self.by_divs(index, file))
            .collect();
        // Beside the files of its sections, a file of the work's own div still stands for all of them.
        let has_sections = direct
            .iter()
            .any(|placement| matches!(placement, Placement::Section(_)));
        for &index in side_by_side {
            if direct[index] == Placement::Unplaced
                || (direct[index] == Placement::OnWork && !has_sections)
            {
                direct[index] = Placement::OwnStatement(self.nested(index).into());
            }
        }
        let mut all = direct.clone();
        for (index, file) in self.scopes.listed.files.iter_enumerated() {
            if direct[index] == Placement::Unplaced && !file.is_multipage_image() {
                all[index] = self.by_group_id(index, &direct);
            } else if let Placement::Section(own) = &direct[index]
                && self.pages_made_of(index).is_empty()
            {
                // A copy in another format has a div of its own, and still holds the pages that its twin shows.
                let mut holdings = Holdings::clone(own);
                let twins = self.elements[index]
                    .iter()
                    .flat_map(|element| self.scopes.group_twins(*element));
                let pages = twins
                    .flat_map(|twin| self.scopes.pages_with(*twin))
                    .copied();
                holdings.pages = holdings.pages.iter().chain(pages).collect();
                all[index] = Placement::Section(holdings.into());
            }
        }
        self.add_twins_on_unshown_pages(&mut all);
        for (index, placement) in all.iter_mut_enumerated() {
            if let Placement::Section(holdings) = placement
                && !side_by_side.contains(&index)
                && self.is_only_filed(index)
            {
                holdings.pages = self.scopes.paging.pages.keys().collect();
            }
        }
        all
    }

    /// Pages that cannot be shown have no index to close by, so each of their files stands for the others.
    fn add_twins_on_unshown_pages(&self, all: &mut ByFile<Placement>) {
        let pages = &self.scopes.paging.unshown_pages;
        let mut pages_with: HashMap<FileIndex, usize> = HashMap::new();
        for index in pages.iter().flat_map(|page| &page.files) {
            *pages_with.entry(*index).or_default() += 1;
        }
        // A text that several pages share closes with each of them, and takes no other page with it.
        let is_twin = |index: &FileIndex| {
            let file = &self.scopes.listed.files[*index];
            pages_with[index] == 1 || file.media_type.starts_with("image/")
        };
        for page in pages {
            let twins: Runs<FileIndex> = page.files.iter().copied().filter(is_twin).collect();
            for index in &page.files {
                if let Placement::Section(holdings) = &mut all[*index] {
                    holdings.files = Runs::union([&holdings.files, &twins]);
                }
            }
        }
    }

    /// Whether the divs of a text or a document only say in which folder it lies. It could then hold any page.
    fn is_only_filed(&self, index: FileIndex) -> bool {
        let scopes = self.scopes;
        let is_told_of_page =
            !self.pages_made_of(index).is_empty() && !scopes.paging.guessed.contains(&index);
        let has_twin_on_page = self.elements[index]
            .iter()
            .flat_map(|element| scopes.group_twins(*element))
            .any(|twin| {
                scopes.listed.index_of(*twin) != Some(index) && !scopes.pages_with(*twin).is_empty()
            });
        if scopes.listed.files[index].is_shown_as_page() || is_told_of_page || has_twin_on_page {
            return false;
        }
        let lies_in_chapter = |div: &Node<'a>| {
            let mut around = div.ancestors().filter(|node| node.name() == "div");
            around.any(|node| self.chapters.contains(scopes.mets.number_of(node)))
        };
        !self.pointing_to(index).sections.iter().any(lies_in_chapter)
    }

    /// The files that the fileSec nests in this one.
    fn nested(&self, index: FileIndex) -> Holdings {
        Holdings {
            files: self.scopes.listed.files[index].nested.clone(),
            ..Holdings::default()
        }
    }

    fn pointing_to(&self, index: FileIndex) -> Pointing<'a> {
        let mut pointing = Pointing::default();
        let mut pointing_into = Vec::new();
        for &element in &self.elements[index] {
            for &div in self.divs_of.get(&element).into_iter().flatten() {
                let pages = self.scopes.pages_at(div);
                pointing.pages.extend(pages);
                if !pages.is_empty() {
                    pointing.inner_pages.extend(self.scopes.pages_within(div));
                }
                if is_group(div) {
                    pointing.has_representation = true;
                } else if self.stands_for_work(div) {
                    pointing.has_work = true;
                } else if pages.is_empty() && points_into(div, element) {
                    pointing_into.push(div);
                } else if pages.is_empty() {
                    pointing.sections.push(div);
                }
            }
        }
        // A page's file does not hold the rest of an article that has a stretch of it.
        if pointing.pages.is_empty() {
            pointing.points_into = pointing.sections.is_empty() && !pointing_into.is_empty();
            pointing.sections.append(&mut pointing_into);
        }
        pointing
    }

    fn stands_for_work(&self, div: Node<'a>) -> bool {
        let is_only_top = div
            .parent()
            .is_some_and(|map| map.name() == "structMap" && map.all("div").count() == 1);
        is_only_top || self.subjects.is_whole(div)
    }

    /// The pages that were made of this file, though no div of a page points to it.
    fn pages_made_of(&self, index: FileIndex) -> Runs<PageIndex> {
        self.elements[index]
            .iter()
            .flat_map(|element| self.scopes.pages_with(*element))
            .copied()
            .collect()
    }

    fn by_divs(&self, index: FileIndex, file: &File) -> Placement {
        let pointing = self.pointing_to(index);
        let mut holdings = self.nested(index);
        let version = self.versions.get(&self.kinds[index]);
        let is_of_whole_work = pointing.has_work && !pointing.has_representation;
        if file.is_container() && !file.is_web_archive() && (version.is_none() || is_of_whole_work)
        {
            return Placement::Container;
        }
        if let Some(version) = version {
            return self.in_version(index, version, &pointing, holdings);
        }
        // Some producers file a page's own text or image among the metadata.
        let is_copy_of_page =
            !pointing.pages.is_empty() && (file.is_shown_as_page() || file.is_text_with_layout());
        if !is_copy_of_page && self.scopes.listed.is_metadata(index) {
            return Placement::Metadata;
        }
        if self.could_be_master_of_all(file, &pointing) {
            // Beside the pages' own copies, its further images are no pages of their own.
            let of_pages = pointing
                .pages
                .iter()
                .flat_map(|page| &self.scopes.paging.pages[*page].files);
            let mut others = of_pages.map(|other| &self.scopes.listed.files[*other]);
            return if others.any(is_single_image) {
                Placement::Unplaced
            } else {
                Placement::Master
            };
        }
        holdings.pages = pointing
            .pages
            .iter()
            .chain(&pointing.inner_pages)
            .copied()
            .collect();
        if !holdings.pages.is_empty() && is_single_image(file) {
            // A multi-page image beside it may have made several pages of its div.
            let is_on = |page: &PageIndex| self.scopes.paging.pages[*page].files.contains(&index);
            if pointing.inner_pages.is_empty() && holdings.pages.iter().any(|page| is_on(&page)) {
                holdings.pages = holdings.pages.iter().filter(is_on).collect();
            }
            return on_pages(holdings);
        }
        if self.kinds[index] == RepresentationKind::Screenshot
            && file.is_image()
            && !self.scopes.is_book()
        {
            if self.places_screenshots && !pointing.has_own_div() && !pointing.has_work {
                return Placement::Unplaced;
            }
            holdings.pages = self.pages_made_of(index);
            return on_pages(holdings);
        }
        let is_of_form = pointing.sections.iter().any(|div| self.forms.contains(div));
        if pointing.has_work
            || pointing.has_representation
            || (is_of_form && !self.is_one_page_in_all_forms(index, file))
        {
            return Placement::OnWork;
        }
        // Only its name says that a preview is no page, and nothing says what it shows.
        if file.is_image() && self.pages_made_of(index).is_empty() {
            return Placement::Unplaced;
        }
        if self.goes_on_beyond_its_stretches(index, file) {
            return Placement::PointedInto;
        }
        if !holdings.pages.is_empty() {
            // A text may turn out to hold other pages than those that point to it.
            if file.has_further_pages || (file.is_undivided_text && holdings.pages.len() == 1) {
                return Placement::Unplaced;
            }
            holdings.pages = holdings
                .pages
                .iter()
                .chain(file.divided_among.iter().copied())
                .collect();
        }
        if pointing.sections.is_empty() {
            return if holdings.pages.is_empty() {
                Placement::Unplaced
            } else {
                on_pages(holdings)
            };
        }
        if pointing.points_into && !file.is_shown_as_page() && self.pages_made_of(index).is_empty()
        {
            return Placement::PointedInto;
        }
        self.in_sections(index, file, &pointing.sections, holdings)
    }

    /// Whether divs point only at stretches of a file, and those may not be all of it.
    fn goes_on_beyond_its_stretches(&self, index: FileIndex, file: &File) -> bool {
        let mut divs = Vec::new();
        for element in &self.elements[index] {
            for &div in self.divs_of.get(element).into_iter().flatten() {
                if !points_into(div, *element) {
                    return false;
                }
                divs.push(div);
            }
        }
        !divs.is_empty() && !stretches::are_all_of(file, &divs)
    }

    /// A multi-page image with an image for every page may be the master of all, though only some pages point to it.
    fn could_be_master_of_all(&self, file: &File, pointing: &Pointing<'a>) -> bool {
        if !file.is_multipage_image() || pointing.pages.is_empty() {
            return false;
        }
        let divs = &self.scopes.paging.divs;
        let all: HashSet<_> = divs.iter().filter_map(|of_page| of_page.first()).collect();
        let pointing_divs: HashSet<_> = pointing
            .pages
            .iter()
            .filter_map(|page| divs[*page].first())
            .collect();
        let has_master_of_its_own = |page: PageIndex| {
            let is_other = divs[page]
                .first()
                .is_some_and(|div| !pointing_divs.contains(div));
            let mut files = self.scopes.paging.pages[page].files.iter();
            is_other && files.any(|other| self.scopes.listed.files[*other].is_multipage_image())
        };
        !divs.keys().any(has_master_of_its_own)
            && pointing_divs.len() < all.len()
            && file.further_images.len() + 1 >= all.len()
    }

    fn in_version(
        &self,
        index: FileIndex,
        version: &Version,
        pointing: &Pointing<'a>,
        mut holdings: Holdings,
    ) -> Placement {
        let file = &self.scopes.listed.files[index];
        holdings.pages = self.pages_made_of(index);
        // A log or listing tells what a crawl holds, and a container may hold the loose files beside it.
        if !is_main_file(file) {
            // HTTrack's cache has copies of a mirror's files, and they have nothing of it.
            let is_crawl =
                |main: &FileIndex| !self.scopes.listed.files[*main].path.contains("hts-cache/");
            let crawls = version.main.iter().filter(is_crawl).collect();
            holdings.files = Runs::union([&holdings.files, &crawls]);
        } else if file.is_container() && !file.is_web_archive() {
            holdings.files = Runs::union([&holdings.files, &version.companions]);
        }
        // Beside the crawls that have divs of their own, one that has none may be a copy of them all.
        if !pointing.has_own_div() {
            holdings.files = Runs::union([&holdings.files, &version.with_own_div]);
        }
        let is_of_one_section =
            !pointing.sections.is_empty() && !pointing.has_work && !pointing.has_representation;
        if is_of_one_section {
            for &section in &pointing.sections {
                holdings.add(&self.held_by_section(section));
            }
        } else {
            // A version of the whole work has all of its chapters in it.
            holdings.sections = self.chapters.clone();
        }
        Placement::Representation(holdings.into())
    }

    fn in_sections(
        &self,
        index: FileIndex,
        file: &File,
        sections: &[Node<'a>],
        mut holdings: Holdings,
    ) -> Placement {
        for &section in sections {
            if self.scopes.lies_on_unshown_pages(section)
                || (self.scopes.is_book() && !self.has_told_pages(section))
            {
                return Placement::InUntoldSection;
            }
            if file.is_shown_as_page() && !self.scopes.is_book() {
                // The images of one folder are its pages, and none of them holds another.
                holdings.pages = Runs::union([&holdings.pages, &self.pages_made_of(index)]);
                // A recording may go on through the sections below its own.
                if !is_single_image(file) {
                    self.add_subsections(section, &mut holdings);
                }
            } else {
                holdings.add(&self.held_by_section(section));
            }
        }
        Placement::Section(holdings.into())
    }

    fn add_subsections(&self, section: Node<'a>, holdings: &mut Holdings) {
        for below in section.all("div") {
            holdings.add(&self.held_by_section(below));
            holdings.files = Runs::union([
                &holdings.files,
                &self.scopes.indexes(self.scopes.files_of(below)),
            ]);
        }
    }

    /// Whether a section leads to pages that the map lists. Pages that were made of its own files do not count.
    fn has_told_pages(&self, section: Node<'a>) -> bool {
        let is_in_map = |page: &PageIndex| !self.scopes.paging.divs[*page].is_empty();
        let covered = self.scopes.below(section);
        self.scopes.is_told(section)
            && !covered.has_dangling_reference
            && covered.pages.iter().any(is_in_map)
    }

    /// A section's file holds its pages, and the sections below it with their files.
    fn held_by_section(&self, section: Node<'a>) -> Holdings {
        let below = section
            .find_all("div")
            .skip(1)
            .flat_map(|div| self.scopes.files_of(div));
        let of_subsections = below.filter(|file| self.scopes.pages_with(*file).is_empty());
        let mut pages: Runs<PageIndex> = self.scopes.below(section).pages.into_iter().collect();
        // An issue that is told only by its articles also has the pages between them, such as advertisements.
        if self.scopes.is_book() && self.scopes.own_pages(section).is_empty() {
            pages = Runs::union([&pages, &self.unclaimed_pages]);
        }
        Holdings {
            files: self.scopes.indexes(of_subsections),
            pages,
            sections: self.scopes.numbers_from(section),
        }
    }

    /// A file that no div points to stands where the other files of its GROUPID do.
    fn by_group_id(&self, index: FileIndex, direct: &ByFile<Placement>) -> Placement {
        let twins = self.elements[index]
            .iter()
            .flat_map(|element| self.scopes.group_twins(*element))
            .copied();
        let mut holdings = self.nested(index);
        let mut has_placed_twin = false;
        for twin in self.scopes.indexes(twins).iter() {
            if direct[twin] == Placement::Unplaced {
                continue;
            }
            has_placed_twin = true;
            match direct[twin].could_hold() {
                CouldHold::Anything => return Placement::Unplaced,
                CouldHold::Page(page) => {
                    holdings.pages = holdings.pages.iter().chain([page]).collect()
                }
                CouldHold::Only(of_twin) => holdings.add(of_twin),
            }
        }
        if !has_placed_twin {
            Placement::Unplaced
        } else if holdings.pages.is_empty() || !holdings.sections.is_empty() {
            Placement::Section(holdings.into())
        } else {
            on_pages(holdings)
        }
    }
}
