//! What a METS has that its work has not. This is how a dialect that the reader does not know shows itself.

use std::collections::{BTreeMap, HashMap, HashSet};

use serde::Serialize;

use super::document::mets::{ABOUT_THE_PACKAGE, Mets, dla_kind, wrapped};
use super::document::xml::{self, Element, Node};
use super::files::file_sec::{FileSec, TwinKey};
use super::files::stems::is_named_as_preview;
use super::structure::div_types::is_heading_block;
use super::structure::pages::Paging;
use crate::archive::{Package, paths};
use crate::base::finding::{self, Finding};
use crate::base::text::{self, count};
use crate::work::{File, FileIndex, Work};

/// Elements that are translated into codes or rules, so that their words need not come out.
const TRANSLATED: &[&str] = &[
    "accessCondition",
    "accessRights",
    "language",
    "languageTerm",
    "license",
    "rights",
    "roleTerm",
    "scriptTerm",
    "typeOfResource",
];

/// What sort of thing was left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum UnusedKind {
    File,
    Div,
    Link,
    Element,
}

/// Things of one sort that were left, with the place of the first.
#[derive(Serialize)]
pub struct Unused {
    pub kind: UnusedKind,
    pub what: String,
    pub count: usize,
    pub file: String,
    pub line: Option<u32>,
}

/// A METS beside the work that was made of it.
pub struct UsageAudit<'a, 'r> {
    pub mets: &'r Mets<'a>,
    pub package: &'r Package,
    pub listed: &'r FileSec<'a>,
    pub paging: &'r Paging<'a>,
    /// The dmdSecs of the work itself.
    pub sections: &'r [Node<'a>],
    /// The work's own div, and those above it.
    pub top_divs: &'r [Node<'a>],
    pub work: &'r Work,
}

fn is_picture(file: &File) -> bool {
    let group = xml::keyword(&file.group);
    let is_extra = file.is_thumbnail()
        || is_named_as_preview(file)
        || file.is_calibration_target()
        || text::listed(ABOUT_THE_PACKAGE, &group)
        || dla_kind(&group).is_some();
    file.media_type.starts_with("image/") && !is_extra
}

/// Whether an image is a copy of the files of a page that have its name. In another folder, the name alone does not
/// tell: a group does not hold a page twice in one format, and a copy has the proportions of its original.
fn may_be_copy_of(image: &File, namesakes: &[&File]) -> bool {
    let proportions = |file: &File| {
        let size = file.scan(0)?.size;
        Some(f64::from(size.width) / f64::from(size.height.max(1)))
    };
    let is_other_image = |shown: &File| {
        let repeats_format = shown.group == image.group && shown.media_type == image.media_type;
        let has_other_shape = match (proportions(image), proportions(shown)) {
            // A copy may have lost the master's margins.
            (Some(own), Some(other)) => !(0.8..=1.25).contains(&(own / other)),
            _ => false,
        };
        paths::parent(&shown.path) != paths::parent(&image.path)
            && (repeats_format || has_other_shape)
    };
    let mut pictures = namesakes
        .iter()
        .copied()
        .filter(|file| is_picture(file))
        .peekable();
    pictures.peek().is_none() || !pictures.all(is_other_image)
}

/// A plain text file may as well hold the whole work.
fn is_of_one_page(file: &File) -> bool {
    file.text
        .is_some_and(|format| format != crate::work::TextFormat::Plain)
}

/// Recognised text in a format that is not read.
fn is_other_text(file: &File) -> bool {
    let group = xml::keyword(&file.group);
    let is_text = file.media_type.starts_with("text/") || file.media_type.ends_with("xml");
    let is_called_so = ["ocr", "text", "txt"]
        .iter()
        .any(|word| group.contains(word));
    is_text
        && file.text.is_none()
        && !super::text::is_empty_text(file)
        && (is_called_so
            || ["page+xml", "hocr"]
                .iter()
                .any(|kind| file.media_type.contains(kind)))
}

/// The elements of a dmdSec that hold nothing but text.
fn leaves<'a>(section: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    let is_leaf =
        |node: &Node| node.is_element() && !node.children().any(|child| child.is_element());
    wrapped(section).flat_map(xml::public_nodes).filter(is_leaf)
}

/// Such as `originInfo/issuance`, or `metadata[TitleDocSub]` where an attribute says what the element is.
fn element_path(leaf: Node) -> String {
    let inside = leaf
        .ancestors()
        .take_while(|node| !text::listed(&["xmlData", "mdWrap", "mods"], node.name()));
    let step = |node: Node| match ["name", "tag", "code", "element"]
        .iter()
        .find_map(|name| node.label(name))
    {
        Some(name) => format!("{}[{name}]", node.name()),
        None => node.name().into(),
    };
    let mut steps: Vec<_> = inside.take(4).map(step).collect();
    steps.reverse();
    steps.join("/")
}

fn words_in(text: &str) -> impl Iterator<Item = String> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

fn collect_words(value: &serde_json::Value, words: &mut HashSet<String>) {
    use serde_json::Value::{Array, Object, String};
    match value {
        String(text) => words.extend(words_in(text)),
        Array(items) => {
            for item in items.iter() {
                collect_words(item, words);
            }
        }
        Object(fields) => {
            for field in fields.values() {
                collect_words(field, words);
            }
        }
        _ => {}
    }
}

impl<'a> UsageAudit<'a, '_> {
    /// The indexes of the files that `is_wanted` and that are on no page.
    fn unplaced(&self, is_wanted: impl Fn(&File) -> bool) -> Vec<FileIndex> {
        let placed = self.paging.placed_files();
        let files = self.listed.files.iter_enumerated();
        files
            .filter(|(index, file)| is_wanted(file) && !placed.contains(index))
            .map(|(index, _)| index)
            .collect()
    }

    /// The images that a reader never sees. A group with one image for each page holds copies.
    fn missed_images(&self) -> Vec<FileIndex> {
        let files = &self.listed.files;
        let mut missed = self.unplaced(is_picture);
        let mut sizes: HashMap<&str, usize> = HashMap::new();
        for file in files.iter().filter(|file| is_picture(file)) {
            *sizes.entry(&file.group).or_default() += 1;
        }
        let on_pages = self.paging.pages.iter().flat_map(|page| &page.files);
        let shown_groups: HashSet<_> = on_pages
            .clone()
            .map(|index| files[*index].group.as_str())
            .collect();
        let mut shown_by_key: HashMap<_, Vec<&File>> = HashMap::new();
        for index in on_pages {
            for key in self.listed.twin_keys(*index) {
                shown_by_key.entry(key).or_default().push(&files[*index]);
            }
        }
        let has_shown_twin = |index: FileIndex| {
            self.listed.twin_keys(index).any(|key| {
                let Some(shown) = shown_by_key.get(&key) else {
                    return false;
                };
                matches!(key, TwinKey::Group(_)) || may_be_copy_of(&files[index], shown)
            })
        };
        missed.retain(|index| {
            let group = files[*index].group.as_str();
            let is_copy = sizes[group] == self.paging.pages.len() && !shown_groups.contains(group);
            !is_copy && !has_shown_twin(*index)
        });
        missed.extend(self.mistaken_copies());
        missed
    }

    /// The images that a page got for their name, and that cannot be copies of it.
    fn mistaken_copies(&self) -> Vec<FileIndex> {
        let files = &self.listed.files;
        let mut mistaken = Vec::new();
        for page in &self.paging.pages {
            let (guessed, stated): (Vec<_>, Vec<_>) = page
                .files
                .iter()
                .copied()
                .partition(|index| self.paging.guessed.contains(index));
            let stated = Vec::from_iter(stated.into_iter().map(|index| &files[index]));
            for index in guessed {
                if is_picture(&files[index]) && !may_be_copy_of(&files[index], &stated) {
                    mistaken.push(index);
                }
            }
        }
        mistaken
    }

    /// The files with a page's text, where that page has none.
    fn missed_texts(&self) -> Vec<FileIndex> {
        let files = &self.listed.files;
        let has_no_text = |page: &&crate::work::Page| {
            !page.files.iter().any(|index| files[*index].text.is_some())
        };
        let bare: Vec<_> = self.paging.pages.iter().filter(has_no_text).collect();
        let unread = bare.iter().filter_map(|page| {
            page.files
                .iter()
                .copied()
                .find(|index| is_other_text(&files[*index]))
        });
        let unplaced = if bare.is_empty() {
            Vec::new()
        } else {
            self.unplaced(is_of_one_page)
        };
        unread.chain(unplaced).collect()
    }

    /// The divs that became no page and no section, and hold none.
    fn unused_divs(&self) -> Vec<Node<'a>> {
        let sections = self.work.structure.all().chain(&self.work.parents);
        let of_sections =
            sections.filter_map(|section| self.mets.divs.get(section.number.checked_sub(1)?));
        let of_pages = || self.paging.divs.iter().flatten();
        let mut used: HashSet<_> = of_pages().flat_map(|div| div.find_all("div")).collect();
        let mut above = HashSet::new();
        for div in of_sections.chain(of_pages()).chain(self.top_divs) {
            // The walk ends at the first div that an earlier one has passed.
            for node in div.ancestors() {
                if !above.insert(node) {
                    break;
                }
            }
        }
        used.extend(above);
        let is_representation = |div: &Node| {
            div.ancestors()
                .any(|node| dla_kind(&node.keyword("TYPE")).is_some())
        };
        let holds_representation = |div: &Node| self.mets.is_dla && div.child("div").is_some();
        let is_left = |div: &Node| {
            !used.contains(div) && !is_representation(div) && !holds_representation(div)
        };
        self.mets.divs.iter().copied().filter(is_left).collect()
    }

    /// The headings that a table of contents lacks. Other volumes, and the names of folders and files, are none.
    fn missed_sections(&self) -> Vec<Node<'a>> {
        let is_document =
            !self.listed.files.is_empty() && self.listed.files.iter().all(File::is_pdf);
        if !self.paging.is_paged && !is_document {
            return Vec::new();
        }
        let known: HashSet<_> = self
            .work
            .structure
            .all()
            .filter_map(|section| section.label.clone())
            .collect();
        let placed = self.paging.placed_files();
        let is_file = |div: Node| text::listed(&["item", "file"], &div.keyword("TYPE"));
        let is_heading = |div: &Node| {
            let is_top = div.parent().is_some_and(|parent| parent.name() != "div");
            let is_folder_or_file = text::listed(&["directory", "folder"], &div.keyword("TYPE"))
                || div.find_all("div").any(is_file);
            let is_in_page_map = div
                .ancestors()
                .any(|node| Some(node) == self.paging.map || node.keyword("TYPE") == "physical");
            let mut described = div.ids("DMDID").filter_map(|id| self.mets.section(id));
            let is_titled = match div.label("LABEL") {
                Some(label) => !known.contains(&label),
                None => described.any(|section| !self.sections.contains(&section)),
            };
            // A further map may list the pages once more.
            let is_in_logical_map = div
                .ancestors()
                .any(|node| node.keyword("TYPE") == "logical");
            let repeats_page = !is_in_logical_map
                && div.child("div").is_none()
                && self
                    .listed
                    .of_div(*div)
                    .iter()
                    .any(|file| placed.contains(file));
            is_titled
                && !repeats_page
                && !is_heading_block(*div)
                && !is_top
                && !is_folder_or_file
                && !is_in_page_map
                && div.find_all("mptr").next().is_none()
        };
        self.unused_divs().into_iter().filter(is_heading).collect()
    }

    /// The files that are called a table of contents, if the work has none.
    fn missed_contents(&self) -> Vec<FileIndex> {
        if !self.work.structure.children.is_empty() {
            return Vec::new();
        }
        self.unplaced(|file| {
            text::listed(
                &["toc", "tableofcontents", "tdm"],
                &xml::keyword(&file.group),
            )
        })
    }

    /// An element that dates the work, if the work has no year.
    fn missed_date(&self) -> Option<Node<'a>> {
        let is_of_something_else = |node: Node| {
            let is_of_scan = node.keyword("eventType").starts_with("digiti")
                || node
                    .value_of("edition")
                    .is_some_and(|edition| edition == "[Electronic ed.]");
            is_of_scan
                || [
                    "record",
                    "relateditem",
                    "name",
                    "subject",
                    "revision",
                    "captured",
                    "publicationstmt",
                    "accession",
                    "available",
                    "modified",
                ]
                .iter()
                .any(|word| xml::keyword(node.name()).contains(word))
        };
        let is_date = |leaf: &Node| {
            let called = element_path(*leaf).to_lowercase();
            ["date", "year", "jahr"].iter().any(|word| {
                called
                    .rsplit('/')
                    .next()
                    .is_some_and(|last| last.contains(word))
            }) && words_in(&leaf.words())
                .any(|word| word.bytes().filter(u8::is_ascii_digit).count() >= 3)
                && !leaf.ancestors().any(is_of_something_else)
        };
        if self.work.description.dates().is_some() {
            return None;
        }
        self.sections
            .iter()
            .flat_map(|section| leaves(*section))
            .find(is_date)
    }

    /// An element that names a maker, if the work names nobody.
    fn missed_name(&self) -> Option<Node<'a>> {
        const OF_MAKERS: &[&str] = &[
            "author",
            "autor",
            "auteur",
            "creator",
            "verfasser",
            "urheber",
            "namepart",
            "persname",
        ];
        const OF_OTHER_THINGS: &[&str] = &[
            "record",
            "relateditem",
            "subject",
            "revision",
            "authority",
            "respstmt",
            "change",
            "rights",
            "msitem",
            "bibl",
            "agent",
            "extension",
        ];
        if !self.work.description.names.is_empty() {
            return None;
        }
        let is_name = |leaf: &Node| {
            let path = xml::keyword(&element_path(*leaf));
            let is_of_other_thing = |node: Node| {
                let name = xml::keyword(node.name());
                // A whole record is often called so, and is no part of the description.
                name != "record" && OF_OTHER_THINGS.iter().any(|word| name.contains(word))
            };
            OF_MAKERS.iter().any(|word| path.contains(word))
                && !path.contains("authori")
                && leaf.words().contains(char::is_alphabetic)
                && !leaf.ancestors().any(is_of_other_thing)
        };
        self.sections
            .iter()
            .flat_map(|section| leaves(*section))
            .find(is_name)
    }

    /// A warning for each sort of thing that a reader would miss.
    pub fn warnings(&self) -> Vec<Finding> {
        let document = self.mets.document;
        let about_files = |kind, missed: Vec<FileIndex>, noun, fate| {
            let first = *missed.first()?;
            let cause = format!(
                "{} {fate}, first {:?}",
                count(missed.len(), noun),
                self.listed.files[first].path
            );
            Some(document.finding(kind, self.listed.nodes[first], cause))
        };
        let sections = self.missed_sections();
        let about_sections = sections.first().map(|first| {
            let name = first
                .label("LABEL")
                .or_else(|| first.label("ID"))
                .unwrap_or_default();
            let cause = format!(
                "the table of contents lacks {}, first {name:?}",
                count(sections.len(), "heading")
            );
            document.finding(finding::SECTIONS_UNUSED, *first, cause)
        });
        let about_date = self.missed_date().map(|leaf| {
            let cause = format!(
                "the work has no date, and {} ({:?}) was not read",
                element_path(leaf),
                leaf.words()
            );
            document.finding(finding::DATE_UNUSED, leaf, cause)
        });
        let about_names = self.missed_name().map(|leaf| {
            let cause = format!(
                "the work names nobody, and {} ({:?}) was not read",
                element_path(leaf),
                leaf.words()
            );
            document.finding(finding::NAMES_UNUSED, leaf, cause)
        });
        let about_contents = about_files(
            finding::SECTIONS_UNUSED,
            self.missed_contents(),
            "file",
            "with a table of contents gave the work no sections",
        );
        let about_pages = about_files(
            finding::PAGES_UNUSED,
            self.missed_images(),
            "image",
            "became no page",
        );
        let about_text = about_files(
            finding::TEXT_UNUSED,
            self.missed_texts(),
            "text file",
            "gave no page its text",
        );
        [
            about_pages,
            about_text,
            about_sections,
            about_contents,
            about_date,
            about_names,
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn unused_files(&self) -> Vec<(String, Node<'a>)> {
        let group = |node: Node| {
            node.ancestors()
                .find_map(|above| above.label("USE"))
                .unwrap_or_default()
        };
        let absent = self
            .mets
            .files
            .iter()
            .filter(|node| self.listed.index_of(**node).is_none());
        let absent = absent.map(|node| (format!("group {:?}, not served", group(*node)), *node));
        let is_of_a_page = |file: &File| is_picture(file) || is_of_one_page(file);
        let mut downloads = [self.unplaced(is_of_a_page), self.missed_texts()].concat();
        downloads.sort_unstable();
        downloads.dedup();
        let downloads = downloads.into_iter().map(|index| self.listed.nodes[index]);
        absent
            .chain(
                downloads.map(|node| (format!("group {:?}, only a download", group(node)), node)),
            )
            .collect()
    }

    /// The links that give no section a page.
    fn unused_links(&self, unused_divs: &[Node<'a>]) -> Vec<(String, Node<'a>)> {
        let unused: HashSet<_> = unused_divs
            .iter()
            .filter_map(|div| div.attr("ID"))
            .collect();
        let known: HashSet<_> = self
            .mets
            .divs
            .iter()
            .filter_map(|div| div.attr("ID"))
            .collect();
        let mut links = self.mets.links();
        links.retain(|link| {
            unused.contains(link.from)
                || !known.contains(link.from)
                || !self.paging.by_id.contains_key(link.to)
        });
        links
            .into_iter()
            .map(|link| (link.node.name().into(), link.node))
            .collect()
    }

    /// An element counts as used if all its words are in the work, so this cannot fall behind the readers.
    fn unused_elements(&self) -> Vec<(String, Node<'a>)> {
        let mut words = HashSet::new();
        collect_words(
            &serde_json::to_value(self.work).unwrap_or_default(),
            &mut words,
        );
        let is_left = |leaf: &Node| {
            !text::listed(TRANSLATED, leaf.name())
                && words_in(&leaf.words()).any(|word| !words.contains(&word))
        };
        let all = self
            .mets
            .descriptive
            .iter()
            .flat_map(|section| leaves(*section));
        all.filter(is_left)
            .map(|leaf| (element_path(leaf), leaf))
            .collect()
    }

    /// The package's files that the METS does not name, by their folder.
    fn unlisted_files(&self) -> Vec<Unused> {
        let listed: HashSet<_> = self
            .listed
            .files
            .iter()
            .map(|file| file.path.as_str())
            .chain(self.listed.private_paths.iter().map(String::as_str))
            .collect();
        let is_tag_file = |path: &str| {
            self.package.is_bag() && !path.starts_with("data/") && path.ends_with(".txt")
        };
        let is_left = |path: &&String| {
            !listed.contains(path.as_str()) && !self.package.was_read(path) && !is_tag_file(path)
        };
        // The folders around a loose METS file are not its own.
        if self.package.loose.is_some() {
            return Vec::new();
        }
        let mut by_folder: BTreeMap<&str, Unused> = BTreeMap::new();
        for path in self.package.files().keys().filter(is_left) {
            let first = || Unused {
                kind: UnusedKind::File,
                what: "not listed".into(),
                count: 0,
                file: path.clone(),
                line: None,
            };
            by_folder
                .entry(paths::parent(path))
                .or_insert_with(first)
                .count += 1;
        }
        by_folder.into_values().collect()
    }

    /// All that was left, whether or not a reader would miss it.
    pub fn unused(&self) -> Vec<Unused> {
        let divs = self.unused_divs();
        let typed = |div: &Node<'a>| {
            (
                format!("type {:?}", div.label("TYPE").unwrap_or_default()),
                *div,
            )
        };
        let sorts = [
            (UnusedKind::File, self.unused_files()),
            (UnusedKind::Div, divs.iter().map(typed).collect()),
            (UnusedKind::Link, self.unused_links(&divs)),
            (UnusedKind::Element, self.unused_elements()),
        ];
        let document = self.mets.document;
        let mut alike = BTreeMap::new();
        for (kind, what, node) in sorts
            .into_iter()
            .flat_map(|(kind, all)| all.into_iter().map(move |(what, node)| (kind, what, node)))
        {
            let first = || Unused {
                kind,
                what: what.clone(),
                count: 0,
                file: document.file().into(),
                line: Some(document.line(node)),
            };
            alike
                .entry((kind, what.clone()))
                .or_insert_with(first)
                .count += 1;
        }
        self.unlisted_files()
            .into_iter()
            .chain(alike.into_values())
            .collect()
    }
}
