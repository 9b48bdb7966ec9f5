//! Collects every statement about access, each with what it is about. `access` says what they mean.

mod languages;
mod packed_packages;
mod parallel_maps;
mod placements;
mod scopes;
mod sources;
mod stretches;
mod subjects;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use self::packed_packages::PackedMets;
use self::placements::Placer;
use self::scopes::{Scopes, is_group};
use self::sources::{RawStatement, Relative, Scanner};
use self::subjects::{DESCRIBING_PART, StatementSubject, Subjects, is_descriptive, name_of};
use super::document::attached::{self, Attached};
use super::document::inlining::{has_inlined_sections, is_of_representation};
use super::document::layout::PackageLayout;
use super::document::mets::{Mets, is_superseded, usage, wrapped};
use super::document::xml::{self, Element, Node, Text};
use super::files::file_sec::FileSec;
use super::structure::div_types::allowed_type;
use super::structure::outline::Outline;
use super::structure::pages::Paging;
use super::structure::work_div::points_elsewhere;
use crate::archive::paths;
use crate::base::digest;
use crate::base::finding::Finding;
use crate::read::description::bindings;
use crate::read::description::reuse::is_for_viewer;
use crate::work::{
    ByFile, FileIndex, PageIndex, Placement, Reach, Representation, Runs, Says, Scope,
    ScopedStatements, Statement, StatementDigest,
};

/// So many statements about parts are known again in a METS that is cut off. Any others then close the work.
const MOST_REMEMBERED: usize = 200;

/// A package's access statements, sorted by what they cover.
pub struct Rights<'a> {
    pub own: Vec<Statement>,
    pub scoped: Vec<ScopedStatements>,
    /// As in `Terms`.
    pub about_parts: Vec<StatementDigest>,
    pub covers_every_file: bool,
    /// Of each listed file.
    pub placements: ByFile<Placement>,
    /// As in `File`.
    pub first_twins: Vec<(FileIndex, FileIndex)>,
    /// As in `Work`.
    pub of_volumes: Scope,
    pub further_copies: Vec<(FileIndex, Runs<PageIndex>)>,
    pub pages_within: Vec<(PageIndex, Runs<PageIndex>)>,
    /// The administrative sections that are about the work itself.
    pub sections: Vec<Node<'a>>,
    /// Those that are about its parts. What only submission documentation or another volume names is in neither list.
    pub sections_of_parts: Vec<Node<'a>>,
    /// Of each METS within the package.
    pub nested_live_urls: Vec<String>,
}

/// What the statements that are read together have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Group<'a> {
    subject: StatementSubject<'a>,
    relative: Option<Relative>,
    /// Two sections that are both beside the work need not be about the same thing.
    section: Option<Node<'a>>,
}

fn statement(found: &RawStatement, subject: String) -> Statement {
    let RawStatement {
        says, file, line, ..
    } = found;
    Statement {
        says: says.clone(),
        file: file.clone(),
        line: *line,
        subject,
        nested: false,
        digest: None,
        digest_with_part: None,
    }
}

/// `part` is the div, file or group that the statement is about, if the METS still says so.
fn digest(section: Node, says: &Says, part: Option<Node>) -> Option<StatementDigest> {
    let part = part
        .map(|part| part.label("ID").unwrap_or_else(|| name_of(part)))
        .unwrap_or_default();
    Some(digest::of(&[
        section.attr("ID")?.as_bytes(),
        says.to_string().as_bytes(),
        part.as_bytes(),
    ]))
}

fn current_sections<'a>(mets: &Mets<'a>) -> impl Iterator<Item = Node<'a>> {
    mets.descriptive
        .iter()
        .chain(&mets.administrative)
        .copied()
        .filter(|section| !is_superseded(*section))
}

fn found_attached(text: &Text, is_rights: bool) -> Vec<RawStatement> {
    let Ok(document) = text.parse() else {
        return Vec::new();
    };
    let mut scanner = Scanner::new(&document);
    scanner.scan(document.root());
    if is_rights {
        scanner.add_if_foreign(document.root());
    }
    scanner.found
}

/// What is legible in a garbled file can close, but not open.
fn found_in_damaged(text: &Text) -> Vec<RawStatement> {
    let relative = Some(Relative::GARBLED);
    found_attached(&text.mended(), false)
        .into_iter()
        .map(|found| RawStatement { relative, ..found })
        .collect()
}

/// The statements in a metadata section, and in what it has attached.
fn found_in(
    mets: &Mets,
    layout: &PackageLayout,
    section: Node,
) -> Result<Vec<RawStatement>, Finding> {
    let is_rights = usage(section) == "rights";
    let from = mets.document.file();
    let is_vital = |path: Option<&str>| {
        !is_rights && !layout.package.is_salvage && path.is_some_and(paths::is_xml)
    };
    let mut scanner = Scanner::new(mets.document);
    scanner.scan(section);
    for top in wrapped(section).filter(|top| is_rights && top.name() != "binData") {
        scanner.add_if_foreign(top);
    }
    for part in section
        .elements()
        .filter(|part| ["mdWrap", "mdRef"].contains(&part.name()))
    {
        let attached = attached::fetch(layout, from, part)?;
        let is_read = match &attached {
            None => wrapped(section).next().is_some() || part.value().is_none(),
            Some(Attached::Elsewhere) => !is_rights || part.href().is_none(),
            Some(Attached::Unreadable) => false,
            Some(Attached::Xml { path, bytes }) => {
                let text = Text::new(path.as_deref().unwrap_or(from), bytes, &mut Vec::new());
                let is_sound = match text.parse() {
                    Ok(_) => true,
                    // It may hold a restriction, so the package cannot be published without it.
                    Err(fault) if is_vital(path.as_deref()) => return Err(fault),
                    Err(_) => false,
                };
                let line = mets.document.line(part);
                let legible = if is_sound {
                    found_attached(&text, is_rights)
                } else {
                    found_in_damaged(&text)
                };
                let placed = |found: RawStatement| {
                    if path.is_some() {
                        found
                    } else {
                        RawStatement { line, ..found }
                    }
                };
                scanner.found.extend(legible.into_iter().map(placed));
                is_sound
            }
        };
        let kind = part
            .attr("OTHERMDTYPE")
            .or_else(|| part.attr("MDTYPE"))
            .unwrap_or(section.name());
        let is_licence = ["licen", "creativecommons"]
            .iter()
            .any(|word| xml::keyword(kind).contains(word));
        if !is_read && is_rights && !is_licence {
            scanner.add(part, Says::Foreign(kind.into()));
        } else if !is_read && is_descriptive(section) && attached.is_some() {
            scanner.add(part, Says::Unread(part.href().unwrap_or(kind).into()));
        }
    }
    Ok(scanner.found)
}

/// Statements that stand in no metadata section, such as within a file's embedded content.
fn found_outside(mets: &Mets) -> Vec<RawStatement> {
    let mut scanner = Scanner::new(mets.document);
    let others = mets
        .root
        .elements()
        .filter(|node| !["dmdSec", "amdSec", "mdSec", "structLink"].contains(&node.name()));
    for node in others {
        scanner.scan(node);
    }
    scanner.found
}

/// The IDs of the metadata sections that a file, a file group or a div below the top names.
fn named_by_parts<'a>(mets: &Mets<'a>) -> HashSet<&'a str> {
    let is_below_top = |div: &Node| div.parent().is_some_and(|above| above.name() == "div");
    let divs = mets.divs.iter().copied().filter(is_below_top);
    let files = mets.files.iter().flat_map(|file| file.ancestors());
    let files_and_groups = files.filter(|node| node.name() == "file" || is_group(*node));
    let mut ids = HashSet::new();
    for part in divs.chain(files_and_groups) {
        for attribute in ["DMDID", "ADMID", "MDID"] {
            ids.extend(part.ids(attribute));
        }
    }
    ids
}

/// Whether a statement names the objects that it is about, or is that of a constituent.
fn is_about_a_part(found: &RawStatement) -> bool {
    let names_objects = found.objects.as_ref().is_some_and(|ids| !ids.is_empty());
    names_objects || found.relative.is_some_and(Relative::is_part)
}

/// The statements of a METS that lies within the package, in a group for each section.
/// All that a METS within a listed container says is a statement about that container.
fn packed(layout: &PackageLayout, inner: &PackedMets) -> Vec<ScopedStatements> {
    let text = Text::new(&inner.path, &inner.bytes, &mut Vec::new());
    let mut groups = match of_further_mets(layout, &inner.path, &text) {
        Ok(further) => further.groups,
        Err(_) => {
            let found = found_in_damaged(&text);
            let statements = found.iter().map(|found| statement(found, String::new()));
            vec![ScopedStatements {
                reach: Reach::Work,
                statements: statements.collect(),
            }]
        }
    };
    groups.retain(|group| !group.statements.is_empty());
    for group in &mut groups {
        group.reach = Reach::Part(Scope::of_files([inner.container].into_iter().collect()));
        for statement in &mut group.statements {
            statement.subject = "a package that is packed within this one".into();
        }
    }
    groups
}

/// What a METS other than the package's own adds to the rule.
struct FurtherMets {
    groups: Vec<ScopedStatements>,
    live_urls: Vec<String>,
}

fn nested(layout: &PackageLayout, path: &str) -> Result<FurtherMets, Finding> {
    let bytes = layout.package.read(path)?;
    let text = Text::new(path, &bytes, &mut Vec::new());
    let text = if layout.package.is_salvage {
        text.mended_if_damaged()
    } else {
        text
    };
    of_further_mets(layout, path, &text)
}

fn of_further_mets(
    layout: &PackageLayout,
    path: &str,
    text: &Text,
) -> Result<FurtherMets, Finding> {
    let document = text.parse()?;
    let mets = Mets::new(&document, &mut Vec::new())?;
    let (reach, subject) = match paths::volume_beside(path) {
        Some(_) => (Reach::SilentWork, "its whole"),
        None => (Reach::Work, "a nested METS"),
    };
    let named_by_parts = named_by_parts(&mets);
    let is_named_by_part = |node: Node| {
        node.attr("ID")
            .is_some_and(|id| named_by_parts.contains(id))
    };
    let mut groups = Vec::new();
    let mut add_group = |found: Vec<RawStatement>, is_of_part: bool| {
        let is_of_part =
            is_of_part || is_of_representation(path) || found.iter().any(is_about_a_part);
        let reach = if is_of_part && reach == Reach::Work {
            Reach::WorkForPart
        } else {
            reach.clone()
        };
        let statements = found.iter().map(|found| statement(found, subject.into()));
        groups.push(ScopedStatements {
            reach,
            statements: statements.collect(),
        });
    };
    for section in current_sections(&mets) {
        // An ID may also name the amdSec around the section.
        let is_of_part = section.ancestors().take(2).any(is_named_by_part);
        add_group(found_in(&mets, layout, section)?, is_of_part);
    }
    add_group(found_outside(&mets), false);
    groups.retain(|group| !group.statements.is_empty());
    Ok(FurtherMets {
        groups,
        live_urls: bindings::live_urls(&mets, layout)?,
    })
}

/// Joins the scoped statements that say the same, so that a rule has few parts however many files repeat one statement.
fn join_alike(scoped: Vec<ScopedStatements>) -> Vec<ScopedStatements> {
    let mut alike: BTreeMap<(u8, BTreeSet<Says>), Vec<ScopedStatements>> = BTreeMap::new();
    for group in scoped {
        let kind = match group.reach {
            Reach::Work => 0,
            Reach::SilentWork => 1,
            Reach::UntoldPart => 2,
            Reach::Part(_) => 3,
            Reach::WorkForPart => 4,
        };
        alike
            .entry((
                kind,
                group
                    .statements
                    .iter()
                    .map(|said| said.says.clone())
                    .collect(),
            ))
            .or_default()
            .push(group);
    }
    let join = |scoped: Vec<ScopedStatements>| {
        let reach = match &scoped[0].reach {
            Reach::Part(_) => {
                let scopes: Vec<_> = scoped
                    .iter()
                    .filter_map(|group| group.reach.scope())
                    .collect();
                Reach::Part(Scope::union(&scopes))
            }
            reach => reach.clone(),
        };
        ScopedStatements {
            reach,
            statements: scoped
                .into_iter()
                .flat_map(|group| group.statements)
                .collect(),
        }
    };
    alike.into_values().map(join).collect()
}

/// The statements of the package's own METS by group, in the order of the document.
fn grouped<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    subjects: &Subjects<'a, '_>,
) -> Result<Vec<(Group<'a>, Vec<Statement>)>, Finding> {
    let mut groups = Vec::new();
    let mut positions = HashMap::new();
    let mut add = |found: &RawStatement, subject: StatementSubject<'a>, section: Node<'a>| {
        let subject = match found.relative {
            // Even in a section's description, a host or constituent lies beyond that section's pages.
            Some(relative) if relative.is_related_item && subject != StatementSubject::Work => {
                StatementSubject::Beside(relative.name)
            }
            _ => subject,
        };
        let mut said = statement(found, String::new());
        if !subjects.is_named_by_work(section) {
            said.digest = digest(section, &found.says, None);
            if let StatementSubject::Part(part) = subject {
                said.digest_with_part = digest(section, &found.says, Some(part));
            }
        }
        said.subject = match (subject, found.relative) {
            (StatementSubject::Work, None) => String::new(),
            (StatementSubject::Work, Some(relative)) => relative.name.into(),
            (StatementSubject::Beside(name), _) => name.into(),
            (StatementSubject::Part(part), _) => name_of(part),
        };
        let names_section =
            matches!(subject, StatementSubject::Beside(_)) || found.relative.is_some();
        let section = if names_section { Some(section) } else { None };
        let group = Group {
            subject,
            relative: found.relative,
            section,
        };
        let position = *positions.entry(group).or_insert_with(|| {
            groups.push((group, Vec::new()));
            groups.len() - 1
        });
        let statements: &mut Vec<Statement> = &mut groups[position].1;
        if statements.last() != Some(&said) {
            statements.push(said);
        }
    };
    for section in current_sections(mets) {
        for found in found_in(mets, layout, section)? {
            // A sourceMD describes the original. PREMIS comes whole in one digiprovMD as often as in a rightsMD.
            let is_premis = found.objects.is_some() && section.name() != "sourceMD";
            let may_open = is_descriptive(section) || usage(section) == "rights" || is_premis;
            for subject in
                subjects.of_objects(section, found.objects.as_deref().unwrap_or_default())
            {
                let is_beside = subject == StatementSubject::Work && !may_open;
                add(
                    &found,
                    if is_beside {
                        StatementSubject::Beside("its source or its technical metadata")
                    } else {
                        subject
                    },
                    section,
                );
            }
        }
    }
    for found in found_outside(mets).iter() {
        add(
            found,
            StatementSubject::Beside("something embedded in the METS"),
            mets.root,
        );
    }
    Ok(groups)
}

/// The statements of the package's own METS, sorted by what they cover.
#[derive(Default)]
struct SortedStatements<'a> {
    own: Vec<Statement>,
    scoped: Vec<ScopedStatements>,
    /// The digests of the statements about parts, without the part's name and with it.
    about_parts: BTreeSet<StatementDigest>,
    about_named_parts: BTreeSet<StatementDigest>,
    /// The files and file groups that state a rule of their own.
    with_own_rule: HashSet<Node<'a>>,
}

impl<'a> SortedStatements<'a> {
    fn read(
        mets: &Mets<'a>,
        layout: &PackageLayout,
        scopes: &Scopes<'a, '_>,
        subjects: &Subjects<'a, '_>,
    ) -> Result<Self, Finding> {
        let lenders = subjects.lenders();
        let mut sorted = Self::default();
        for (group, statements) in grouped(mets, layout, subjects)? {
            let reach = match group.subject {
                StatementSubject::Work if group.relative.is_none() => {
                    sorted.own = statements;
                    continue;
                }
                StatementSubject::Beside(DESCRIBING_PART) => Reach::WorkForPart,
                StatementSubject::Work | StatementSubject::Beside(_)
                    if group.relative.is_some_and(Relative::is_part) =>
                {
                    Reach::WorkForPart
                }
                StatementSubject::Work | StatementSubject::Beside(_) => Reach::Work,
                StatementSubject::Part(part) => {
                    let is_of_files =
                        (part.name() == "file" || is_group(part)) && group.relative.is_none();
                    if is_of_files && has_rule(&statements) {
                        sorted.with_own_rule.insert(part);
                    }
                    for statement in &statements {
                        sorted.about_parts.extend(statement.digest);
                        sorted.about_named_parts.extend(statement.digest_with_part);
                    }
                    scopes
                        .of(part, &lenders)
                        .map_or(Reach::UntoldPart, Reach::Part)
                }
            };
            sorted.scoped.push(ScopedStatements { reach, statements });
        }
        Ok(sorted)
    }

    fn remembered_digests(&self) -> Vec<StatementDigest> {
        let plain = self.about_parts.iter().take(MOST_REMEMBERED);
        let named = self.about_named_parts.iter().take(MOST_REMEMBERED);
        plain.chain(named).copied().collect()
    }
}

fn has_rule(statements: &[Statement]) -> bool {
    statements.iter().any(|statement| statement.says.is_rule())
}

pub fn read<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    listed: &FileSec<'a>,
    paging: &Paging<'a>,
    outline: &Outline<'a>,
    representations: &[Representation],
) -> Result<Rights<'a>, Finding> {
    let scopes = Scopes::new(mets, listed, paging);
    let subjects = Subjects::new(mets, listed, outline, &scopes);
    let mut sorted = SortedStatements::read(mets, layout, &scopes, &subjects)?;
    // A statement about a representation's METS, or about its div, is meant for files that it does not reach.
    if has_inlined_sections(mets) {
        for group in sorted
            .scoped
            .iter_mut()
            .filter(|group| group.reach.scope().is_some())
        {
            group.reach = Reach::UntoldPart;
        }
    }
    let mut nested_live_urls = Vec::new();
    for path in layout.nested_mets()? {
        let found = match nested(layout, path) {
            Err(_) if layout.package.is_salvage => continue,
            found => found?,
        };
        sorted.scoped.extend(found.groups);
        nested_live_urls.extend(found.live_urls);
    }
    if !layout.package.is_salvage {
        for inner in packed_packages::find(layout.package, &listed.files)? {
            sorted.scoped.extend(packed(layout, &inner));
        }
    }
    let covers_every_file = scopes.cover_all_content(sorted.with_own_rule.iter().copied());
    // Files that each have their rule and form no book stand side by side, and one does not span the others.
    let mut side_by_side = HashSet::new();
    if covers_every_file && !has_rule(&sorted.own) && !paging.is_paged {
        for file in &sorted.with_own_rule {
            side_by_side.extend(listed.index_of(*file));
        }
    }
    let mut sections = Vec::new();
    let mut sections_of_parts = Vec::new();
    let may_hold_terms = |section: &Node| usage(*section) == "rights" || is_for_viewer(*section);
    for section in current_sections(mets).filter(may_hold_terms) {
        match subjects.of_section(section)[..] {
            [] => {}
            [StatementSubject::Work] => sections.push(section),
            _ => sections_of_parts.push(section),
        }
    }
    // A volume may point to its whole without being pointed to.
    let is_volume_without_pointer = |div: Node<'a>| {
        !paging.is_paged
            && matches!(allowed_type(div), Some("volume" | "issue"))
            && !subjects.is_whole(div)
            && !points_elsewhere(div)
    };
    let volumes = mets
        .divs
        .iter()
        .copied()
        .filter(|div| subjects.is_own_volume(*div) || is_volume_without_pointer(*div));
    Ok(Rights {
        placements: Placer::new(&scopes, &subjects, representations).all(&side_by_side),
        first_twins: scopes.first_twins(),
        of_volumes: scopes.content_of(volumes),
        further_copies: scopes.further_copies(),
        pages_within: scopes.pages_that_hold_others(),
        about_parts: sorted.remembered_digests(),
        own: sorted.own,
        scoped: join_alike(sorted.scoped),
        covers_every_file,
        sections,
        sections_of_parts,
        nested_live_urls,
    })
}
