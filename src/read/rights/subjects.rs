//! What a metadata section is about, judged by the elements that name it.

use std::collections::{HashMap, HashSet};

use super::scopes::{Scopes, is_group};
use crate::base::text;
use crate::read::document::mets::{Mets, usage};
use crate::read::document::xml::{Element, Node};
use crate::read::files::file_sec::FileSec;
use crate::read::files::never_public::is_never_public;
use crate::read::structure::outline::Outline;
use crate::read::structure::pointers::is_whole_around_content;
use crate::read::structure::work_div::{points_elsewhere, stands_alone};

/// The name of a part whose description the work shows as its own.
pub const DESCRIBING_PART: &str = "the part that describes it";

/// What a statement is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum StatementSubject<'a> {
    Work,
    /// Something that can close the work but not open it, with its name.
    Beside(&'static str),
    /// A div, file or file group.
    Part(Node<'a>),
}

/// Finds a statement's subject from where it stands and what refers to it.
pub struct Subjects<'a, 'r> {
    mets: &'r Mets<'a>,
    outline: &'r Outline<'a>,
    scopes: &'r Scopes<'a, 'r>,
    /// The elements that name a section, by its ID.
    namers: HashMap<&'a str, Vec<Node<'a>>>,
    /// Files and divs, by the identifiers with which PREMIS links to them.
    objects: HashMap<String, Vec<Node<'a>>>,
    /// The divs that stand for the whole work.
    whole_divs: Vec<Node<'a>>,
    /// The addresses of the works that the logical map has above and beside this one.
    neighbours: HashSet<&'a str>,
}

pub fn is_descriptive(section: Node) -> bool {
    section.name() == "dmdSec" || usage(section) == "descriptive"
}

/// A div, file or group in words for the archivist.
pub fn name_of(part: Node) -> String {
    let href = || part.child("FLocat").and_then(Element::href).map(text::tidy);
    let (kind, name) = match part.name() {
        "file" => ("file".into(), href()),
        "fileGrp" => ("file group".into(), part.label("USE")),
        _ => (
            part.label("TYPE").unwrap_or_else(|| "div".into()),
            part.label("LABEL").or_else(|| part.label("ORDERLABEL")),
        ),
    };
    let name = name
        .or_else(|| part.label("ID"))
        .map(|name| format!(" {:?}", text::shorten(&name, 80)));
    format!(
        "the {}{}",
        text::shorten(&kind, 40),
        name.unwrap_or_default()
    )
}

/// The top div of the physical map, of the only map, or of any other that leads to all content.
fn top_divs<'a>(mets: &Mets<'a>, scopes: &Scopes<'a, '_>) -> Vec<Node<'a>> {
    let physical_maps = mets
        .maps
        .iter()
        .filter(|map| map.keyword("TYPE") == "physical")
        .count();
    let top_of = |map: &Node<'a>| {
        let top = map
            .child("div")
            .filter(|top| map.all("div").nth(1).is_none() && !is_group(*top))?;
        let is_main =
            mets.maps.len() == 1 || (physical_maps == 1 && map.keyword("TYPE") == "physical");
        (is_main || scopes.cover_all_content([top])).then_some(top)
    };
    mets.maps.iter().filter_map(top_of).collect()
}

/// E-ARK hangs all that describes the package on a div beside its representations, labelled Metadata.
fn metadata_divs<'a>(mets: &Mets<'a>, scopes: &Scopes<'a, '_>) -> Vec<Node<'a>> {
    let maps = mets
        .maps
        .iter()
        .filter(|map| map.keyword("TYPE") != "logical");
    let tops = maps.filter_map(|map| map.child("div"));
    let holds_no_content = |div: &Node<'a>| {
        let covered = scopes.below(*div);
        let is_metadata = |file: &Node<'a>| {
            let index = scopes.listed.index_of(*file);
            index.is_some_and(|index| scopes.listed.is_metadata(index))
        };
        covered.pages.is_empty()
            && !covered.has_dangling_reference
            && covered.files.iter().all(is_metadata)
    };
    tops.flat_map(|top| top.all("div"))
        .filter(|div| div.keyword("LABEL") == "metadata" && div.find_all("mptr").next().is_none())
        .filter(holds_no_content)
        .collect()
}

fn neighbours<'a>(mets: &Mets<'a>, outline: &Outline<'a>) -> HashSet<&'a str> {
    let Some(own) = outline.divs.last() else {
        return HashSet::new();
    };
    let pointers = mets
        .map("logical")
        .into_iter()
        .flat_map(|map| map.find_all("mptr"));
    let outside = pointers.filter(|pointer| !pointer.ancestors().any(|above| above == *own));
    outside
        .map(|pointer| pointer.href().unwrap_or_default())
        .collect()
}

impl<'a, 'r> Subjects<'a, 'r> {
    pub fn new(
        mets: &'r Mets<'a>,
        listed: &FileSec<'a>,
        outline: &'r Outline<'a>,
        scopes: &'r Scopes<'a, 'r>,
    ) -> Self {
        let mut namers: HashMap<_, Vec<_>> = HashMap::new();
        let structure = mets
            .root
            .all("fileSec")
            .chain(mets.maps.iter().copied())
            .flat_map(|top| top.descendants());
        for node in structure
            .chain(mets.header)
            .chain(mets.descriptive.iter().copied())
        {
            for id in ["DMDID", "ADMID", "MDID"]
                .into_iter()
                .flat_map(|name| node.ids(name))
            {
                // An area speaks for its div, and a stream for its file.
                let owner = node
                    .ancestors()
                    .find(|above| ["div", "file", "fileGrp"].contains(&above.name()));
                namers.entry(id).or_default().push(owner.unwrap_or(node));
            }
        }
        let mut objects: HashMap<_, Vec<_>> = HashMap::new();
        if mets
            .administrative
            .iter()
            .any(|section| usage(*section) == "rights" || section.child("mdRef").is_some())
            || mets.root.find_all("rightsGranted").next().is_some()
        {
            for &node in mets.files.iter().chain(&mets.divs) {
                let own = listed.objects.identifiers_of(mets, node);
                let above: Vec<_> = listed.objects.identifiers_above(&own).collect();
                for identifier in own.into_iter().chain(above) {
                    objects.entry(identifier).or_default().push(node);
                }
            }
        }
        let whole_divs = [
            outline.divs.clone(),
            top_divs(mets, scopes),
            metadata_divs(mets, scopes),
        ]
        .concat();
        Self {
            mets,
            outline,
            scopes,
            namers,
            objects,
            whole_divs,
            neighbours: neighbours(mets, outline),
        }
    }

    pub fn is_whole(&self, div: Node<'a>) -> bool {
        self.whole_divs.contains(&div)
    }

    /// Those that name the section itself, else those that name its amdSec. So a plate's rightsMD stays the plate's,
    /// even if the work's div names the one amdSec.
    fn namers_of(&self, section: Node<'a>) -> &[Node<'a>] {
        let mut own_and_above = section
            .ancestors()
            .take_while(|node| *node != self.mets.root);
        own_and_above
            .find_map(|node| self.namers.get(node.attr("ID")?))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether the work's div, or another that stands for the whole work, names the section.
    pub fn is_named_by_work(&self, section: Node<'a>) -> bool {
        self.namers_of(section)
            .iter()
            .any(|namer| self.is_whole(*namer))
    }

    /// The divs and files whose description the work shows, because its own div has none, lacks a date, or names theirs too.
    pub fn lenders(&self) -> Vec<Node<'a>> {
        let mut lenders = Vec::new();
        for &section in &self.outline.sections {
            if !self.is_named_by_work(section) {
                lenders.extend(self.namers_of(section));
            } else if self.outline.sections.len() > 1 {
                lenders.extend(
                    self.namers_of(section)
                        .iter()
                        .filter(|namer| !self.is_whole(**namer)),
                );
            }
        }
        for &number in &self.outline.dating_sections {
            lenders.extend(
                number
                    .checked_sub(1)
                    .and_then(|index| self.mets.divs.get(index)),
            );
        }
        lenders
    }

    /// Whether a div points to one of this work's volumes: from below the work's own div, or from another map.
    pub fn is_own_volume(&self, div: Node<'a>) -> bool {
        let Some(href) = div
            .child("mptr")
            .map(|pointer| pointer.href().unwrap_or_default())
        else {
            return false;
        };
        if self.is_whole(div) {
            return false;
        }
        if self
            .outline
            .divs
            .last()
            .is_some_and(|own| div.ancestors().any(|above| above == *own))
        {
            return true;
        }
        !self.neighbours.contains(href) && !div.ancestors().any(is_whole_around_content)
    }

    /// A div beside the work's own is a neighbouring volume if it points to another METS and to nothing in this one.
    fn is_other_volume(&self, div: Node<'a>) -> bool {
        if self.outline.divs.is_empty()
            || !points_elsewhere(div)
            || self.is_whole(div)
            || self.is_own_volume(div)
        {
            return false;
        }
        let covered = self.scopes.below(div);
        covered.pages.is_empty() && covered.files.is_empty()
    }

    fn subjects_among(&self, namers: &[Node<'a>]) -> Vec<StatementSubject<'a>> {
        if namers.iter().any(|namer| self.is_whole(*namer)) {
            return vec![StatementSubject::Work];
        }
        let subject = |namer: &Node<'a>| match namer.name() {
            _ if is_never_public(*namer) || self.is_other_volume(*namer) => None,
            "div" | "file" | "fileGrp" => Some(StatementSubject::Part(*namer)),
            _ => Some(StatementSubject::Beside("its metadata")),
        };
        namers.iter().filter_map(subject).collect()
    }

    /// A work whose own div names no dmdSec is described by another's. That is the work's own only if its div spans
    /// the work, as Archivematica's `objects` folder does and the first of several articles does not.
    fn spans_the_work(&self, div: Node<'a>) -> bool {
        let page_count = self.scopes.paging.pages.len();
        let holds_all_pages = page_count > 0
            && self.scopes.pages_within(div).collect::<HashSet<_>>().len() == page_count;
        let is_in_physical_map = div
            .ancestors()
            .any(|map| map.name() == "structMap" && map.keyword("TYPE") == "physical");
        (stands_alone(div) && !self.scopes.has_some_pages_only(div))
            || (holds_all_pages && is_in_physical_map)
            || self.scopes.cover_all_content([div])
    }

    pub fn of_section(&self, section: Node<'a>) -> Vec<StatementSubject<'a>> {
        let namers = self.namers_of(section);
        if self.outline.sections.contains(&section) {
            let is_own = |namer: &Node<'a>| {
                self.is_whole(*namer) || (namer.name() == "div" && self.spans_the_work(*namer))
            };
            // The work shows this description, so it is as closed as the part.
            let is_own = namers.is_empty() || namers.iter().any(is_own);
            return vec![if is_own {
                StatementSubject::Work
            } else {
                StatementSubject::Beside(DESCRIBING_PART)
            }];
        }
        match namers {
            [] if is_descriptive(section) => {
                vec![StatementSubject::Beside("a dmdSec that no div names")]
            }
            [] => vec![StatementSubject::Work],
            _ => self.subjects_among(&[namers, &self.parts_naming_group_of(section)].concat()),
        }
    }

    /// A page or file that names an amdSec has all that is in it, even what something else names by itself.
    fn parts_naming_group_of(&self, section: Node<'a>) -> Vec<Node<'a>> {
        let nearest = self.namers_of(section);
        let groups = section
            .ancestors()
            .skip(1)
            .take_while(|node| *node != self.mets.root);
        let of_groups = groups.filter_map(|group| self.namers.get(group.attr("ID")?));
        let further = of_groups
            .filter(|namers| namers.as_slice() != nearest)
            .flatten();
        further
            .copied()
            .filter(|namer| !self.is_whole(*namer) && namer.name() != "metsHdr")
            .collect()
    }

    /// For a PREMIS statement in `section` that links to these objects.
    pub fn of_objects(&self, section: Node<'a>, objects: &[String]) -> Vec<StatementSubject<'a>> {
        let is_work = |object: &String| self.mets.root.attr("OBJID") == Some(object);
        if objects.is_empty() || objects.iter().any(is_work) {
            return self.of_section(section);
        }
        let linked: Vec<_> = objects
            .iter()
            .filter_map(|object| self.objects.get(object))
            .flatten()
            .copied()
            .collect();
        let mut subjects = self.subjects_among(&linked);
        let is_named = !self.namers_of(section).is_empty();
        let has_stray_link = objects
            .iter()
            .any(|object| !self.objects.contains_key(object));
        if is_named {
            // Links that are found say more than that the work's div names the section.
            subjects.extend(
                self.of_section(section)
                    .into_iter()
                    .filter(|named| *named != StatementSubject::Work || linked.is_empty()),
            );
        }
        if has_stray_link
            && (!is_named || self.of_section(section) == [StatementSubject::Work])
            && !subjects.contains(&StatementSubject::Work)
        {
            subjects.push(StatementSubject::Beside("an object that is not listed"));
        }
        subjects
    }
}
