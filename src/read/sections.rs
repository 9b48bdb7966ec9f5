//! The logical map: which div is the work, what it is part of, and what it contains.

use std::collections::{HashMap, HashSet};

use super::attached::{self, Attached};
use super::files::Listed;
use super::layout::Layout;
use super::mets::{Edition, Link, Mets, usage, wrapped};
use super::pages::Paging;
use super::xml::{self, Element, Node, Text};
use super::{flat, goobi, mods, tei};
use crate::archive::paths;
use crate::finding::{self, Finding};
use crate::work::{Dates, Description, Event, Lists, Part, Pointer, Related, Relation, Section, Title, id};
use crate::{limits, links, text};

/// The types that the DFG-Viewer's structure data set and the DDB both allow.
const TYPES: &[&str] = &[
    "act",
    "additional",
    "address",
    "album",
    "annotation",
    "article",
    "atlas",
    "bachelor_thesis",
    "binding",
    "bookplate",
    "cartulary",
    "chapter",
    "collation",
    "colophon",
    "contained_work",
    "contents",
    "corrigenda",
    "cover",
    "cover_back",
    "cover_front",
    "day",
    "dedication",
    "diploma_thesis",
    "doctoral_thesis",
    "document",
    "dossier",
    "edge",
    "endsheet",
    "engraved_titlepage",
    "entry",
    "ephemera",
    "fascicle",
    "file",
    "folder",
    "fragment",
    "ground_plan",
    "habilitation_thesis",
    "illustration",
    "image",
    "imprint",
    "index",
    "initial_decoration",
    "issue",
    "judgement",
    "land_register",
    "leaflet",
    "lecture",
    "letter",
    "magister_thesis",
    "manuscript",
    "map",
    "master_thesis",
    "monograph",
    "month",
    "multivolume_work",
    "musical_notation",
    "newspaper",
    "note",
    "official_notification",
    "ornament",
    "paper",
    "paste_down",
    "periodical",
    "photograph",
    "plan",
    "poster",
    "preface",
    "preprint",
    "printed_archives",
    "printers_mark",
    "privileges",
    "proceeding",
    "provenance",
    "register",
    "report",
    "research_paper",
    "scheme",
    "seal",
    "section",
    "spine",
    "stamp",
    "study",
    "subinventory",
    "inventory",
    "table",
    "text",
    "title_page",
    "verse",
    "volume",
    "year",
];

/// Other producers' words for them.
const SYNONYMS: &[(&[&str], &str)] = &[
    (&["periodicalvolume"], "volume"),
    (&["periodicalissue", "newspaperissue"], "issue"),
    (&["newspaperyear", "newspapervolume"], "year"),
    (&["newspapermonth"], "month"),
    (&["newspaperday"], "day"),
    (&["multivolume", "multiplemanifestation", "multipart", "series"], "multivolume_work"),
    (&["figure", "picture"], "illustration"),
    (&["singlemap"], "map"),
    (&["tableofcontents", "toc"], "contents"),
    (&["frontcover"], "cover_front"),
    (&["backcover"], "cover_back"),
    (&["errata"], "corrigenda"),
    (&["introduction"], "preface"),
    (&["appendix", "supplement"], "additional"),
    (&["poem"], "verse"),
];

/// The levels between a newspaper and its issues.
const CALENDAR: &[&str] = &["year", "month", "day"];

/// Blocks of a page's layout, which are not parts of the work.
const LAYOUT: &[&str] = &[
    "textblock",
    "paragraph",
    "body",
    "bodycontent",
    "heading",
    "title",
    "subtitle",
    "titlesection",
    "headline",
    "content",
    "caption",
    "text",
    "image",
];

fn allowed_type(div: Node) -> Option<&'static str> {
    let keyword = div.keyword("TYPE");
    let same = TYPES.iter().copied().find(|known| known.bytes().filter(|byte| *byte != b'_').eq(keyword.bytes()));
    same.or_else(|| SYNONYMS.iter().find(|(words, _)| text::listed(words, &keyword)).map(|(_, kind)| *kind))
}

fn is_whole(div: Node) -> bool {
    allowed_type(div).is_some_and(|kind| {
        text::listed(&["multivolume_work", "periodical", "newspaper", "year", "month", "day"], kind)
    })
}

/// A work's description and table of contents, and the wholes above it.
pub struct Outline<'a> {
    pub description: Description,
    pub tei_header: Option<String>,
    /// The dmdSecs that describe the work itself.
    pub sections: Vec<Node<'a>>,
    /// The work's own div, and those above it.
    pub divs: Vec<Node<'a>>,
    pub parents: Vec<Section>,
    pub structure: Section,
}

struct Reader<'a, 'r> {
    mets: &'r Mets<'a>,
    layout: &'r Layout<'r>,
    listed: &'r Listed<'a>,
    /// Pages by logical ID, and by file.
    linked: HashMap<&'a str, Vec<usize>>,
    page_of_file: HashMap<usize, usize>,
    /// A dmdSec goes to the first div that names it.
    used: HashSet<Node<'a>>,
    findings: &'r mut Vec<Finding>,
}

/// The divs from the top down to the work's own. That is the first which does not stand for a whole above the work.
/// In `newspaper > year > month > day > issue` it is the issue, and in `multivolume_work > volume` the volume,
/// unless the file is the anchor itself: then the volumes have mptrs, and the top div is the work.
fn path_to_work<'a>(top: Node<'a>, is_paged: bool) -> Vec<Node<'a>> {
    let mut chain: Vec<_> = std::iter::successors(Some(top), |div| only_child(*div)).collect();
    let first_own = (0..chain.len()).find(|at| !stands_above_work(chain[*at], chain.get(at + 1).copied(), is_paged));
    let own = first_own.or_else(|| chain.iter().position(|div| !points_elsewhere(*div))).unwrap_or(0);
    chain.truncate(own + 1);
    chain
}

fn points_elsewhere(div: Node) -> bool {
    div.child("mptr").is_some()
}

/// A volume's file may list the other volumes beside its own div, each with an mptr. Those do not count.
fn only_child(div: Node) -> Option<Node> {
    let has_several = div.all("div").nth(1).is_some();
    let mut children = div.all("div").filter(|child| !(has_several && points_elsewhere(*child)));
    children.next().filter(|_| children.next().is_none())
}

/// Told by its type, or else by an mptr: one on a div that has no description, or that holds an issue or a volume.
fn stands_above_work(div: Node, child: Option<Node>, is_paged: bool) -> bool {
    let holds_issue = child.is_some_and(|child| allowed_type(child) == Some("issue") && child.attr("DMDID").is_some());
    let holds_volume = child.is_some_and(|child| !points_elsewhere(child) && allowed_type(child) == Some("volume"));
    let is_undescribed = div.attr("DMDID").is_none();
    (is_whole(div) && is_paged)
        || (points_elsewhere(div) && (is_whole(div) || holds_issue || holds_volume || is_undescribed))
}

pub fn read<'a>(
    mets: &Mets<'a>,
    layout: &Layout,
    listed: &Listed<'a>,
    paging: &Paging<'a>,
    findings: &mut Vec<Finding>,
) -> Outline<'a> {
    let page_of_file = paging
        .pages
        .iter()
        .enumerate()
        .flat_map(|(number, page)| page.files.iter().map(move |file| (*file, number)))
        .collect();
    let mut reader =
        Reader { mets, layout, listed, linked: HashMap::new(), page_of_file, used: HashSet::new(), findings };
    reader.read_links(paging);
    let top = mets.map("logical").and_then(|map| map.child("div")).filter(|_| !mets.is_dla);
    let mut above = top.map_or_else(Vec::new, |top| path_to_work(top, paging.is_paged));
    let own = above.pop();

    let mut sections = own.map_or_else(Vec::new, |div| reader.sections_of(div));
    let is_own = !sections.is_empty() || above.is_empty();
    if sections.is_empty() {
        sections = reader.fallback_sections(&above);
    }
    let mut description = reader.describe(&sections).unwrap_or_default();
    if !is_own {
        (description.record, description.identifiers) = (None, Vec::new());
    }
    let mut parents: Vec<_> = above.iter().map(|div| reader.section(*div, "multivolume_work")).collect();
    let mut structure = own.map_or_else(Section::default, |div| reader.section(div, "monograph"));
    // A logical map without pages or parts mirrors folders, and the list of files says that better.
    if let Some(div) = own.filter(|div| paging.is_paged || div.find_all("mptr").next().is_some()) {
        structure.children = reader.children(div, 1);
    }
    if structure.children.is_empty() {
        structure.children.clone_from(&paging.sections);
    }
    if structure.kind.is_empty() || (paging.is_paged && own.is_some_and(is_whole)) {
        structure.kind = if structure.kind.is_empty() { "monograph" } else { "volume" }.into();
    }
    structure.order_label =
        structure.order_label.or_else(|| parents.last().filter(|parent| parent.kind == "day")?.order_label.clone());
    (structure.pointer, structure.description) = (None, None);

    add_date_of_issue(&mut description, &structure, &parents);
    reader.complete(&mut description, &structure, &mut parents);
    // The viewer takes the first div without an mptr for the work, so only wholes with one can stand above it.
    parents.retain(|parent| parent.pointer.is_some());
    let placed: HashSet<_> =
        structure.all().flat_map(|section| &section.downloads).chain(reader.page_of_file.keys()).copied().collect();
    structure
        .downloads
        .extend((0..listed.files.len()).filter(|index| listed.files[*index].is_pdf() && !placed.contains(index)));
    let tei_header = sections
        .iter()
        .flat_map(|section| wrapped(*section))
        .find(|top| top.name() == "teiHeader")
        .map(tei::standalone_copy);
    Outline { description, tei_header, sections, divs: above.into_iter().chain(own).collect(), parents, structure }
}

/// A newspaper's METS may describe the title on the work's div and the issue on its only child,
/// or date the issue by nothing but the day's div above it.
fn add_date_of_issue(description: &mut Description, own: &Section, parents: &[Section]) {
    let only_children =
        std::iter::successors(Some(own), |section| section.children.first().filter(|_| section.children.len() == 1));
    let issues = only_children
        .skip(1)
        .take_while(|child| child.pointer.is_none() && text::listed(&["volume", "issue"], &child.kind));
    for issue in issues.filter_map(|issue| issue.description.clone()) {
        let Description { events, part, languages, .. } = issue;
        description.fill_from(Description { events, part, languages, ..Description::default() });
    }
    let of_calendar = parents.iter().chain([own]).rev().filter(|section| text::listed(CALENDAR, &section.kind));
    let mut labels = of_calendar.filter_map(|section| section.order_label.as_ref().or(section.label.as_ref()));
    if description.year().is_none()
        && let Some(date) = labels.find(|label| label.len() >= 4 && Dates::single(*label).years().is_some())
    {
        description.add_event(Event { issued: Some(Dates::single(date)), ..Event::default() }, Lists::KeepKnown);
    }
}

impl<'a> Reader<'a, '_> {
    fn read_links(&mut self, paging: &Paging<'a>) {
        let divs: HashSet<_> = self.mets.divs.iter().filter_map(|div| div.attr("ID")).collect();
        for Link { node: link, from, to } in self.mets.links() {
            if let Some(unknown) = [from, to].into_iter().find(|id| !divs.contains(id)) {
                self.findings.push(self.mets.document.finding(
                    finding::DANGLING,
                    link,
                    format!("no div has the ID {unknown:?}"),
                ));
            } else if let Some(pages) = paging.by_id.get(to) {
                self.linked.entry(from).or_default().extend(pages);
            }
        }
    }

    fn sections_of(&mut self, div: Node<'a>) -> Vec<Node<'a>> {
        let mut sections = Vec::new();
        for id in div.ids("DMDID") {
            match self.mets.section(id) {
                Some(section) => sections.push(section),
                None if self.mets.retired.iter().any(|section| section.attr("ID") == Some(id)) => {}
                None => self.findings.push(self.mets.document.finding(
                    finding::DANGLING,
                    div,
                    format!("no dmdSec has the ID {id:?}"),
                )),
            }
        }
        sections.extend(
            div.ids("MDID").filter_map(|id| self.mets.section(id)).filter(|section| usage(*section) == "descriptive"),
        );
        sections
    }

    /// For a work whose own div names no dmdSec: its whole's, else the first that a top div names, else the first titled one.
    fn fallback_sections(&mut self, above: &[Node<'a>]) -> Vec<Node<'a>> {
        let maps = self.mets.map("logical").into_iter().chain(self.mets.maps.iter().copied());
        let tops = maps.flat_map(|map| std::iter::successors(map.child("div"), |div| div.child("div")).take(3));
        let divs: Vec<_> = above.iter().rev().copied().chain(tops).filter(|_| !self.mets.is_dla).collect();
        let mut choices: Vec<_> =
            divs.into_iter().map(|div| self.sections_of(div)).filter(|sections| !sections.is_empty()).collect();
        choices.extend(self.mets.descriptive.iter().map(|section| vec![*section]));
        if choices.len() > 1 {
            let reported = self.findings.len();
            let titled = choices
                .iter()
                .position(|sections| self.read_sections(sections).is_some_and(|found| !found.title.main.is_empty()));
            self.findings.truncate(reported);
            choices.swap(0, titled.unwrap_or(0));
        }
        choices.into_iter().next().unwrap_or_default()
    }

    fn describe(&mut self, sections: &[Node<'a>]) -> Option<Description> {
        let fresh: Vec<_> = sections.iter().copied().filter(|section| self.used.insert(*section)).collect();
        self.read_sections(&fresh)
    }

    /// The best description among several sections, which is one with a title and MODS before others.
    /// The rest fill its gaps.
    fn read_sections(&mut self, sections: &[Node<'a>]) -> Option<Description> {
        let mut found = Vec::new();
        let from = self.mets.document.file();
        for part in sections.iter().flat_map(|section| section.child("mdWrap").or_else(|| section.child("mdRef"))) {
            match attached::fetch(self.layout, from, part) {
                Ok(None) => found.push(description_in(self.mets.document, part, self.findings)),
                Ok(Some(Attached::Xml { path, bytes })) if path.is_some() || self.mets.edition == Edition::Current => {
                    if let Ok(document) = Text::new(path.as_deref().unwrap_or(from), &bytes, self.findings).parse() {
                        found.push(description_in(&document, document.root(), self.findings));
                    }
                }
                // Reading the statements reports what cannot be read.
                _ => {}
            }
        }
        found.retain(|(description, _)| *description != Description::default());
        found.sort_by_key(|(description, is_mods)| (description.title.main.is_empty(), !is_mods));
        found.into_iter().map(|(description, _)| description).reduce(|mut best, next| {
            best.fill_from(next);
            best
        })
    }

    fn section(&mut self, div: Node<'a>, default_type: &str) -> Section {
        let sections = self.sections_of(div);
        let files = self.listed.of_div(div);
        let mut pages = div.attr("ID").and_then(|id| self.linked.get(id)).cloned().unwrap_or_default();
        pages.extend(files.iter().filter_map(|file| self.page_of_file.get(file)));
        Section {
            number: self.mets.number_of(div),
            kind: allowed_type(div).unwrap_or(default_type).into(),
            label: div.label("LABEL"),
            order_label: div.label("ORDERLABEL"),
            description: self.describe(&sections),
            pointer: div.child("mptr").and_then(Element::href).map(pointer),
            pages,
            downloads: files
                .into_iter()
                .filter(|file| self.listed.files[*file].is_pdf() && !self.page_of_file.contains_key(file))
                .collect(),
            children: Vec::new(),
        }
    }

    /// `depth` is that of the children. Those beyond the limit follow their parent as its siblings.
    fn children(&mut self, parent: Node<'a>, depth: usize) -> Vec<Section> {
        let mut children = Vec::new();
        for div in parent.all("div") {
            let mut section = self.section(div, if div.child("mptr").is_some() { "volume" } else { "section" });
            section.children = self.children(div, depth + 1);
            if section.pages.is_empty() {
                let below = div
                    .find_all("div")
                    .flat_map(|div| self.listed.of_div(div))
                    .filter_map(|file| self.page_of_file.get(&file).copied());
                section.pages = below.chain(section.children.iter().flat_map(|child| child.pages.clone())).collect();
            }
            section.pages.sort_unstable();
            section.pages.dedup();
            // The DDB wants a title in every dmdSec.
            if let Some(description) =
                section.description.as_mut().filter(|description| description.title.main.is_empty())
            {
                description.title.main = section
                    .label
                    .clone()
                    .or_else(|| section.order_label.clone())
                    .unwrap_or_else(|| format!("[{}]", section.kind));
            }
            let is_layout = div.attr("TYPE").is_some_and(|kind| kind == kind.to_uppercase())
                && text::listed(LAYOUT, &div.keyword("TYPE"));
            if is_layout && section.title().is_none() {
                children.append(&mut section.children);
            } else if depth >= limits::SECTION_DEPTH && !section.children.is_empty() {
                if depth == limits::SECTION_DEPTH {
                    let cause = format!("sections are nested more than {depth} deep; the deeper ones are listed flat");
                    self.findings.push(self.mets.document.finding(finding::TOO_DEEP, div, cause));
                }
                let mut deeper = std::mem::take(&mut section.children);
                children.push(section);
                children.append(&mut deeper);
            } else {
                children.push(section);
            }
        }
        children
    }

    /// Fills in a missing title and host from the divs above.
    fn complete(&mut self, description: &mut Description, own: &Section, parents: &mut [Section]) {
        let whole = parents.iter().find(|parent| !text::listed(CALENDAR, &parent.kind));
        let (whole_title, whole_record) =
            (whole.and_then(Section::title), whole.and_then(|whole| whole.description.as_ref()?.record.clone()));
        if description.host().is_none() && whole.is_some_and(|whole| whole.pointer.is_some()) && whole_record.is_some()
        {
            description.related.push(Related {
                kind: Relation::Host,
                title: whole_title.clone(),
                record: whole_record.clone(),
                ..Related::default()
            });
        }
        if let Some(host) = description.related.iter_mut().find(|related| related.kind == Relation::Host) {
            host.title = host.title.take().or_else(|| whole_title.clone());
            host.record = host.record.take().or(whole_record);
            if let Some((pointer, record)) =
                parents.first_mut().and_then(|parent| parent.pointer.as_mut()).zip(host.record.as_ref())
            {
                pointer.names.push(id::from_text(&record.value));
            }
        }
        parents.iter_mut().for_each(|parent| (parent.label, parent.description) = (parent.title(), None));
        if !description.title.main.is_empty() {
            return;
        }
        let numbers = description.part.as_ref().map(Part::joined);
        let part = own
            .label
            .clone()
            .or(numbers)
            .or_else(|| own.order_label.clone())
            .or_else(|| Some(description.dates()?.shown()));
        description.title = match description.host().and_then(|host| host.title.clone()).or(whole_title) {
            Some(whole) => Title { part_number: part.filter(|part| *part != whole), ..Title::plain(whole) },
            None => {
                let name = || paths::stem(&self.layout.package.names[0]).to_owned();
                let title = own
                    .label
                    .clone()
                    .or_else(|| self.mets.root.label("LABEL"))
                    .or_else(|| self.mets.root.label("OBJID"))
                    .unwrap_or_else(name);
                self.findings.push(self.mets.document.finding(
                    finding::NO_TITLE,
                    self.mets.root,
                    format!("there is no title, so {title:?} stands in"),
                ));
                Title::plain(title)
            }
        };
    }
}

/// The description inside an element, and whether it is MODS.
fn description_in(document: &xml::Document, node: Node, findings: &mut Vec<Finding>) -> (Description, bool) {
    let fields = goobi::has_fields(node).then(|| goobi::read(node));
    // Goobi's working files are MODS with nothing but an extension.
    if let Some(mods) =
        node.find_all("mods").next().filter(|mods| mods.elements().any(|child| child.name() != "extension"))
    {
        let mut description = mods::read(document, mods, findings);
        description.fill_from(fields.unwrap_or_default());
        return (description, true);
    }
    let mut description = fields.or_else(|| node.find_all("teiHeader").next().map(tei::read)).unwrap_or_default();
    description.fill_from(flat::read(node));
    (description, false)
}

/// Guesses from an mptr's URL which work it means: `…?identifier=oai:library:123` and `…/123/mets.xml` both name `123`.
pub fn pointer(href: &str) -> Pointer {
    let (path, query) = href.split_once('?').unwrap_or((href, ""));
    let arguments = url::form_urlencoded::parse(query.as_bytes())
        .filter(|(name, _)| text::listed(&["identifier", "id", "ppn"], &name.to_lowercase()));
    let mut names: Vec<String> = arguments
        .flat_map(|(_, value)| [value.to_string(), value.rsplit(':').next().unwrap_or_default().into()])
        .collect();
    let is_generic =
        |name: &&str| text::listed(&["mets", "metadata", "meta", ".", ".."], &paths::stem(name).to_lowercase());
    let last = path.split(['/', '\\']).rev().filter(|name| !name.is_empty()).find(|name| !is_generic(name));
    if query.is_empty() {
        names.extend(
            last.map(|name| paths::stem(&percent_encoding::percent_decode_str(name).decode_utf8_lossy()).to_owned()),
        );
    }
    names.dedup();
    Pointer { url: links::public_url(href), names: names.iter().map(|name| id::from_text(name)).collect() }
}

#[cfg(test)]
mod tests {
    use crate::messages::Language;

    #[test]
    fn every_type_of_div_has_a_name_for_readers() {
        for kind in super::TYPES {
            assert_ne!(Language::GERMAN.name_of_div_type(kind), *kind);
        }
    }
}
