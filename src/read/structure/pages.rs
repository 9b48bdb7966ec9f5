//! Pages and tracks: from a map if one has any, else from the files.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::units::{self, Unit, Units};
use crate::archive::paths;
use crate::base::finding::{self, Finding};
use crate::base::{links, text};
use crate::read::document::mets::{Mets, file_ids, wrapped};
use crate::read::document::xml::{self, Element, Node};
use crate::read::files::file_sec::{FileSec, TwinKey};
use crate::read::files::stems::{is_named_as_preview, stem};
use crate::work::{
    ByPage, File, FileIndex, Page, PageIndex, Representation, RepresentationKind, Section,
    media_type,
};

/// A work's pages, and which of them each div covers.
#[derive(Default)]
pub struct Paging<'a> {
    pub pages: ByPage<Page>,
    /// Whether the METS lists pages, even if their files are missing.
    pub is_paged: bool,
    /// The same as format 1 judged it, which knew pages by their type alone.
    pub was_paged: bool,
    /// The pages that the map declares, if none has anything to show. The work then has none, though its sections lie on them.
    pub unshown_pages: Vec<Unit<'a>>,
    /// The map that the pages come from, if any.
    pub map: Option<Node<'a>>,
    /// The pages that a div of that map stands for: it is one, lies in one or holds some.
    pub by_id: HashMap<&'a str, Vec<PageIndex>>,
    /// The divs of each page. One that comes from a file alone has none.
    pub divs: ByPage<Vec<Node<'a>>>,
    /// The files that only their names put on a page.
    pub guessed: HashSet<FileIndex>,
    /// For a work without a physical map: one for each kind of page.
    pub sections: Vec<Section>,
}

/// The kinds of representation whose files are pages or tracks, in their order, and the heading of each.
const KINDS: &[(RepresentationKind, Option<&str>)] = &[
    (RepresentationKind::Screenshot, Some("Screenshots")),
    (RepresentationKind::Images, None),
    (RepresentationKind::Screencast, Some("Screencast")),
    (RepresentationKind::Video, None),
    (RepresentationKind::Audio, None),
];

fn showable(
    listed: &FileSec,
    representations: &[Representation],
    kind: RepresentationKind,
) -> Vec<FileIndex> {
    let is_still = matches!(
        kind,
        RepresentationKind::Screenshot | RepresentationKind::Images
    );
    let fits = |file: &File| {
        if is_still {
            file.is_image()
        } else {
            media_type::is_playable(&file.media_type)
        }
    };
    let files = representations
        .iter()
        .filter(|found| found.kind == kind)
        .flat_map(|found| found.files.iter().copied());
    let mut fitting: Vec<_> = files.filter(|index| fits(&listed.files[*index])).collect();
    // Beside the pages' images, the preview of something else, such as a PDF, is no further page.
    let all = fitting.iter().map(|index| &listed.files[*index]);
    let originals: HashSet<_> = all
        .filter(|file| !is_named_as_preview(file))
        .map(|file| paths::name(stem(&file.path)))
        .collect();
    if !originals.is_empty() {
        fitting.retain(|index| originals.contains(paths::name(stem(&listed.files[*index].path))));
    }
    fitting
}

/// Folders whose files have the same numbers or names, in different file groups or formats, hold copies of the same pages.
fn join_parallel_folders(listed: &FileSec, pages: Vec<Vec<FileIndex>>) -> Vec<Vec<FileIndex>> {
    let path = |page: &Vec<FileIndex>| stem(&listed.files[page[0]].path);
    let is_copy = |one: &Vec<FileIndex>, other: &Vec<FileIndex>| {
        let is_of_same_sort = |index: &FileIndex| {
            listed.nodes[*index].parent() == listed.nodes[other[0]].parent()
                && listed.files[*index].media_type == listed.files[other[0]].media_type
        };
        !one.iter().any(is_of_same_sort)
    };
    let number_or_name = |name: &str| {
        let digits = name.replace(|letter: char| !letter.is_ascii_digit(), "");
        if digits.is_empty() {
            name.to_owned()
        } else {
            digits
        }
    };
    let mut folders: Vec<Vec<Vec<FileIndex>>> = Vec::new();
    let mut by_names: HashMap<Vec<String>, usize> = HashMap::new();
    for folder in pages.chunk_by(|a, b| paths::parent(path(a)) == paths::parent(path(b))) {
        let names: Vec<_> = folder
            .iter()
            .map(|page| number_or_name(paths::name(path(page))))
            .collect();
        // One name says too little: each page may lie in a folder of its own, or at a URL that ends as all others do.
        match by_names.get(&names).map(|at| &mut folders[*at]) {
            Some(earlier) if names.len() > 1 && is_copy(&earlier[0], &folder[0]) => {
                for (page, copies) in earlier.iter_mut().zip(folder) {
                    page.extend(copies);
                }
            }
            _ => {
                by_names.entry(names).or_insert(folders.len());
                folders.push(folder.into());
            }
        }
    }
    folders.concat()
}

/// The URIs in a div's CONTENTIDS that any attribute can hold.
pub fn content_ids(div: Node) -> impl Iterator<Item = String> {
    let is_plain = |id: &&str| {
        id.contains(':')
            && id
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b":/-_.+=@".contains(&byte))
    };
    let is_other_scheme = |id: &&str| {
        ["urn:", "doi:", "hdl:", "ark:", "info:"]
            .iter()
            .any(|scheme| id.to_ascii_lowercase().starts_with(scheme))
    };
    div.ids("CONTENTIDS").filter_map(move |id| {
        links::public_url(id).or_else(|| {
            Some(id)
                .filter(is_plain)
                .filter(is_other_scheme)
                .map(str::to_owned)
        })
    })
}

pub fn read<'a>(
    mets: &Mets<'a>,
    listed: &FileSec<'a>,
    representations: &[Representation],
    findings: &mut Vec<Finding>,
) -> Paging<'a> {
    for (node, id) in mets
        .divs
        .iter()
        .copied()
        .flat_map(file_ids)
        .filter(|(_, id)| !listed.knows(id))
    {
        findings.push(mets.document.finding(
            finding::DANGLING,
            node,
            format!("no file has the ID {id:?}"),
        ));
    }
    let shown: HashSet<_> = KINDS
        .iter()
        .flat_map(|(kind, _)| showable(listed, representations, *kind))
        .collect();
    let units = units::find(mets, listed, &shown);
    let is_declared = units.as_ref().is_some_and(|units| units.is_declared);
    let mut paging = units
        .map(|units| Paging::of_units(mets, listed, units))
        .unwrap_or_default();
    paging.add_twins(listed, |index| shown.contains(&index));
    if !is_declared {
        paging.add_files(listed, representations);
    }
    paging.add_twins(listed, |index| {
        crate::read::text::is_for_a_page(&listed.files[index])
    });
    // An image that only its name puts on a page may be another one, such as a plate.
    let is_doubtful = |index: &FileIndex| {
        let file = &listed.files[*index];
        paging.guessed.contains(index) && file.is_image() && !is_called_master(file)
    };
    for page in &mut paging.pages {
        page.files
            .sort_by_key(|index| (is_doubtful(index), rank(&listed.files[*index])));
    }
    paging.split_into_chapters(mets, listed);
    paging.split_multipage_images(listed);
    paging.index_divs();
    paging
}

/// Chronicling America gives the printed number in a page's own MODS.
fn printed_number(mets: &Mets, div: Node) -> Option<String> {
    let described = div
        .ids("DMDID")
        .filter_map(|id| mets.section(id))
        .flat_map(wrapped);
    described
        .flat_map(|mods| mods.all("part"))
        .flat_map(|part| part.all("detail"))
        .find_map(|detail| detail.value_of("number"))
}

fn page_of(mets: &Mets, Unit { divs, files }: &Unit) -> Page {
    let label = |name| {
        divs.iter()
            .find_map(|div| div.label(name).filter(|label| label != "-"))
    };
    Page {
        label: label("LABEL"),
        order_label: label("ORDERLABEL").or_else(|| printed_number(mets, divs[0])),
        files: files.clone(),
        image: 0,
        clip: units::clip(divs[0]),
        content_ids: divs.iter().copied().flat_map(content_ids).collect(),
    }
}

impl<'a> Paging<'a> {
    fn of_units(
        mets: &Mets<'a>,
        listed: &FileSec,
        Units {
            map,
            mut units,
            is_declared,
            is_sequence,
        }: Units<'a>,
    ) -> Self {
        // A page whose image is missing keeps its place, unless there is nothing to show at all.
        let shows_any = units
            .iter()
            .flat_map(|unit| &unit.files)
            .any(|index| listed.files[*index].is_shown_as_page());
        let mut unshown_pages = Vec::new();
        if !shows_any && is_declared {
            unshown_pages = std::mem::take(&mut units);
        } else if !shows_any {
            units.clear();
        }
        Self {
            unshown_pages,
            pages: units.iter().map(|unit| page_of(mets, unit)).collect(),
            is_paged: is_sequence,
            was_paged: is_declared,
            map: Some(map),
            divs: units.into_iter().map(|unit| unit.divs).collect(),
            ..Self::default()
        }
    }

    pub fn placed_files(&self) -> HashSet<FileIndex> {
        self.pages
            .iter()
            .flat_map(|page| page.files.iter().copied())
            .collect()
    }

    /// Gives a page the files that no page has, that `is_wanted`, and that are twins of its files and of no other page's.
    fn add_twins(&mut self, listed: &FileSec, is_wanted: impl Fn(FileIndex) -> bool) {
        let placed = self.placed_files();
        let loose: Vec<_> = listed
            .files
            .keys()
            .filter(|index| !placed.contains(index) && is_wanted(*index))
            .collect();
        if loose.is_empty() {
            return;
        }
        let mut page_by_key: HashMap<TwinKey, Option<PageIndex>> = HashMap::new();
        for (page_index, page) in self.pages.iter_enumerated() {
            for key in page.files.iter().flat_map(|index| listed.twin_keys(*index)) {
                page_by_key
                    .entry(key)
                    .or_insert(Some(page_index))
                    .take_if(|known| *known != page_index);
            }
        }
        for index in loose {
            // A second file of one group is another page of the same name, in another folder.
            let is_of_same_group = |other: &FileIndex| {
                listed.nodes[*other].parent() == listed.nodes[index].parent()
                    && listed.files[*other].media_type == listed.files[index].media_type
            };
            let twin = listed
                .twin_keys(index)
                .find_map(|key| *page_by_key.get(&key)?);
            if let Some(page) = twin
                .map(|page_index| &mut self.pages[page_index])
                .filter(|page| !page.files.iter().any(is_of_same_group))
            {
                page.files.push(index);
                let group_of = |file: &FileIndex| listed.nodes[*file].attr("GROUPID");
                let of_its_group = page
                    .files
                    .iter()
                    .filter(|file| group_of(file) == group_of(&index));
                if group_of(&index).is_none() || of_its_group.count() == 1 {
                    self.guessed.insert(index);
                }
            }
        }
    }

    /// Makes pages of the files that are on none yet, in the order of their names.
    fn add_files(&mut self, listed: &FileSec, representations: &[Representation]) {
        let placed = self.placed_files();
        let from_map = self.pages.len();
        for (kind, heading) in KINDS {
            let mut files = showable(listed, representations, *kind);
            files.retain(|index| !placed.contains(index));
            // As many images as the map has pages are copies of those under other names.
            if from_map > 1 && files.len() == from_map {
                continue;
            }
            let stem_of = |index: &FileIndex| stem(&listed.files[*index].path);
            files.sort_by(|a, b| text::natural_order(stem_of(a), stem_of(b)));
            let first = self.pages.len();
            let pages = files
                .chunk_by(|a, b| stem_of(a) == stem_of(b))
                .map(Vec::from);
            for copies in join_parallel_folders(listed, pages.collect()) {
                let label = Some(paths::name(stem_of(&copies[0])).into());
                self.pages.push(Page {
                    label,
                    files: copies,
                    ..Page::default()
                });
                self.divs.push(Vec::new());
            }
            if heading.is_some() && !files.is_empty() {
                let label = heading.map(str::to_owned);
                let pages = self.pages.keys().skip(first).collect();
                self.sections.push(Section {
                    kind: "section".into(),
                    label,
                    pages,
                    ..Section::default()
                });
            }
        }
    }

    /// Puts the pages that `split` gives in the place of each page.
    fn split(&mut self, mut split: impl FnMut(Page, Vec<Node<'a>>) -> Vec<(Page, Vec<Node<'a>>)>) {
        let mut new_indexes = ByPage::new();
        for (page, divs) in std::mem::take(&mut self.pages)
            .into_iter()
            .zip(std::mem::take(&mut self.divs))
        {
            let first = self.pages.len();
            let (pages, divs): (Vec<_>, Vec<_>) = split(page, divs).into_iter().unzip();
            self.pages.extend(pages);
            self.divs.extend(divs);
            new_indexes.push((first..self.pages.len()).map(PageIndex::from));
        }
        for section in &mut self.sections {
            section.pages = section
                .pages
                .iter()
                .flat_map(|old| new_indexes[*old].clone())
                .collect();
        }
    }

    /// The viewer wants a track for each chapter, so a recording that other divs cut by time becomes several.
    fn split_into_chapters(&mut self, mets: &Mets<'a>, listed: &FileSec<'a>) {
        let of_pages: HashSet<_> = self.divs.iter().flatten().copied().collect();
        let is_chapter = |div: &Node| {
            !of_pages.contains(div)
                && units::clip(*div).is_some()
                && !div.all("div").any(|inner| units::clip(inner).is_some())
        };
        let mut chapters_of: HashMap<FileIndex, Vec<Node>> = HashMap::new();
        for chapter in mets.divs.iter().copied().filter(is_chapter) {
            for file in listed.of_div(chapter) {
                chapters_of.entry(file).or_default().push(chapter);
            }
        }
        self.split(|page, divs| {
            let chapters = page.files.iter().find_map(|file| chapters_of.remove(file));
            let chapters = if page.clip.is_some() { None } else { chapters };
            let track = |chapter: Node<'a>| {
                let track = Page {
                    label: chapter.label("LABEL"),
                    clip: units::clip(chapter),
                    ..page.clone()
                };
                (track, divs.iter().copied().chain([chapter]).collect())
            };
            chapters
                .map(|chapters| chapters.into_iter().map(track).collect())
                .unwrap_or_else(|| vec![(page.clone(), divs.clone())])
        });
    }

    /// A multi-page TIFF gives a page for each image. If several pages point at it, they are its images in order.
    fn split_multipage_images(&mut self, listed: &FileSec) {
        let multipage = |page: &Page| {
            page.files
                .iter()
                .copied()
                .find(|index| !listed.files[*index].further_images.is_empty())
        };
        let mut pointing: HashMap<FileIndex, usize> = HashMap::new();
        for file in self.pages.iter().filter_map(multipage) {
            *pointing.entry(file).or_default() += 1;
        }
        let mut passed: HashMap<FileIndex, usize> = HashMap::new();
        self.split(|page, divs| {
            let Some(file) = multipage(&page) else {
                return vec![(page, divs)];
            };
            let last = listed.files[file].further_images.len();
            let earlier = passed.entry(file).or_default();
            let image = (*earlier).min(last);
            *earlier += 1;
            // The last page that points at the file is followed by the images that are left.
            let last_of_page = if *earlier == pointing[&file] {
                last
            } else {
                image
            };
            let further = image + 1..=last_of_page;
            let further = further.map(|image| {
                (
                    Page {
                        files: vec![file],
                        image,
                        ..Page::default()
                    },
                    divs.clone(),
                )
            });
            [(Page { image, ..page }, divs.clone())]
                .into_iter()
                .chain(further)
                .collect()
        });
    }

    fn index_divs(&mut self) {
        for (index, divs) in self.divs.iter_enumerated() {
            for div in divs {
                let above = div.ancestors().take_while(|node| node.name() == "div");
                let below = div.find_all("div").skip(1);
                for id in above.chain(below).filter_map(|div| div.attr("ID")) {
                    let pages = self.by_id.entry(id).or_default();
                    if pages.last() != Some(&index) {
                        pages.push(index);
                    }
                }
            }
        }
    }

    /// The pages of each div that is one.
    pub fn pages_by_div(&self) -> HashMap<Node<'a>, Vec<PageIndex>> {
        let mut pages: HashMap<_, Vec<_>> = HashMap::new();
        for (index, divs) in self.divs.iter_enumerated() {
            for div in divs {
                pages.entry(*div).or_default().push(index);
            }
        }
        pages
    }

    /// The page that the package chooses to stand for the work, by `USE="banner"` or a TEASER group.
    pub fn chosen_preview(&self, mets: &Mets<'a>, listed: &FileSec<'a>) -> Option<PageIndex> {
        let is_chosen = |file: &&Node| {
            file.ancestors()
                .any(|node| text::listed(&["banner", "teaser"], &node.keyword("USE")))
        };
        let chosen: Vec<_> = mets
            .files
            .iter()
            .filter(is_chosen)
            .filter_map(|file| listed.index_of(*file))
            .collect();
        let page_of = |file: &FileIndex| {
            let keys: Vec<_> = listed.twin_keys(*file).collect();
            let has_twin = |page: &Page| {
                page.files
                    .iter()
                    .flat_map(|other| listed.twin_keys(*other))
                    .any(|key| keys.contains(&key))
            };
            self.pages
                .position(|page| page.files.contains(file))
                .or_else(|| self.pages.position(has_twin))
        };
        chosen.iter().take(3).find_map(page_of)
    }
}

fn is_called_master(file: &File) -> bool {
    const WORDS: &[&str] = &[
        "master", "max", "orig", "archiv", "preserv", "tif", "jp2", "high", "large", "local",
    ];
    let names = format!("{} {}", file.group, paths::parent(&file.path)).to_lowercase();
    WORDS.iter().any(|word| names.contains(word))
}

/// Lower is better: our own copy, the most pixels, the best format of text, and what is quickest to decode or surest to play.
fn rank(file: &File) -> impl Ord + use<> {
    let group = ["default", "max", "min"]
        .iter()
        .position(|group| xml::keyword(&file.group) == *group)
        .unwrap_or(3);
    let format = ["image/jpeg", "video/mp4", "audio/mpeg"].contains(&file.media_type.as_str());
    let pixels = Reverse(file.pixels.map(|size| size.pixels()));
    (
        file.is_thumbnail(),
        file.member.is_none(),
        pixels,
        file.text,
        !format,
        !media_type::is_playable(&file.media_type),
        group,
    )
}
