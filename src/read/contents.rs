//! From a package's parsed METS to its work and its terms. This file fixes the order of the steps.

use super::description::identity::{Identity, former_record, identify};
use super::description::{provenance, reuse};
use super::document::layout::PackageLayout;
use super::document::mets::Mets;
use super::document::profile;
use super::document::xml::{Element, Node};
use super::files::file_sec::{FileSec, StatedFixity};
use super::files::{public_files, representations, shareable, structmd, work_containers};
use super::rights::{self, Rights};
use super::structure::outline::{self, Outline};
use super::structure::pages::{self, Paging};
use super::structure::shared_texts;
use super::terms;
use super::unused::{Unused, UsageAudit};
use crate::archive::PackageLocation;
use crate::archive::bag::Bag;
use crate::archive::paths;
use crate::base::finding::Finding;
use crate::work::{Borrowed, ByFile, FileIndex, FileKey, Placement, Representation, Terms, Work};

/// How much of a package is examined.
#[derive(Clone, Copy, PartialEq)]
pub enum ReadDepth {
    /// What publishing needs.
    Publish,
    /// Also the DLA profile's requirements, and an account of what was not used.
    Check,
}

/// The METS that stands for a package.
pub struct MainDocument<'a, 'r> {
    pub mets: &'r Mets<'a>,
    pub layout: &'r PackageLayout<'r>,
    pub bag: Option<&'r Bag>,
    pub path: &'r str,
    pub bytes: &'r [u8],
    /// It is damaged, and `mets` is what was legible of it.
    pub is_mended: bool,
}

/// What a METS gives. `ReadPackage` explains the fields that it shares.
pub struct PackageContents {
    pub work: Work,
    pub terms: Terms,
    /// Files are missing or cut short, as in a half-copied package.
    pub is_short: bool,
    pub shareable: Vec<(FileKey, FileIndex)>,
    pub stated: ByFile<StatedFixity>,
    pub former_id: Option<String>,
    pub placeholder_id: Option<String>,
    pub parts: Vec<PackageLocation>,
    pub unused: Vec<Unused>,
}

/// What the fileSec, the maps and the statements say, before it is put together.
struct Reading<'a> {
    listed: FileSec<'a>,
    representations: Vec<Representation>,
    paging: Paging<'a>,
    outline: Outline<'a>,
    rights: Rights<'a>,
}

impl<'a> MainDocument<'a, '_> {
    pub fn read(
        &self,
        depth: ReadDepth,
        findings: &mut Vec<Finding>,
    ) -> Result<PackageContents, Finding> {
        let mets = self.mets;
        let package = self.layout.package;
        let mut reading = self.read_sections(findings)?;
        if depth == ReadDepth::Check && mets.is_dla {
            findings.extend(profile::check(mets));
        }
        let shortfall = reading.listed.shortfall(mets, package, self.bag);
        findings.extend(shortfall.clone());
        if let Some(bag) = self.bag {
            findings.extend(bag.findings.clone());
        }

        let mut work = self.work_without_files(&mut reading);
        let identity = self.identify(&mut work, &reading);
        let own_sections = [
            reading.outline.sections.as_slice(),
            &reading.rights.sections,
        ]
        .concat();
        let of_parts = &reading.rights.sections_of_parts;
        reuse::read(&mut work, mets, &own_sections, of_parts, findings);
        let unused = self.audit(&work, &reading, depth, findings);
        let shareable = shareable::read(mets, self.layout, &reading.listed)?;

        let Reading {
            listed,
            outline,
            rights,
            ..
        } = reading;
        work.files = listed.files;
        for (file, placement) in work.files.iter_mut().zip(rights.placements) {
            file.placement = placement;
            if work_containers::is_unnamed_container(file, self.layout) {
                file.placement = Placement::Container;
            }
        }
        for (index, first) in rights.first_twins {
            work.files[index].first_twin = Some(first);
        }
        let parts = terms::parts(&work, self.layout)?;
        let of_work = terms::of_work(
            &work,
            mets,
            self.bytes,
            self.layout,
            self.bag,
            &outline,
            rights.nested_live_urls,
        )?;
        let terms = Terms {
            mets: self.path.to_owned(),
            namesake: identity.namesake,
            parts: parts.iter().map(Terms::part_digest).collect(),
            carriers: terms::carriers(&rights.own, self.path, package),
            statements: rights.own,
            scoped: rights.scoped,
            about_parts: rights.about_parts,
            covers_every_file: rights.covers_every_file,
            private_files: listed.private_paths.len(),
            newest_crawl: listed.newest_crawl,
            may_share_files: !shareable.files.is_empty(),
            foreign_folders: shareable.foreign_folders,
            ..of_work
        };
        Ok(PackageContents {
            work,
            terms,
            is_short: shortfall.is_some(),
            shareable: shareable.files,
            stated: listed.stated,
            former_id: identity.former_id,
            placeholder_id: identity.placeholder_id,
            parts,
            unused,
        })
    }

    fn read_sections(&self, findings: &mut Vec<Finding>) -> Result<Reading<'a>, Finding> {
        let mets = self.mets;
        let layout = self.layout;
        let mut listed = public_files::read(mets, layout, self.bag, findings)?;
        if !layout.package.is_salvage {
            structmd::attach(layout, &mut listed.files, findings)?;
        }
        let representations = representations::read(mets, &listed);
        let mut paging = pages::read(mets, &listed, &representations, findings);
        if !layout.package.is_salvage {
            shared_texts::divide(layout.package, &mut listed, &mut paging, findings);
        }
        let outline = outline::read(mets, layout, &listed, &paging, findings);
        let rights = rights::read(mets, layout, &listed, &paging, &outline, &representations)?;
        Ok(Reading {
            listed,
            representations,
            paging,
            outline,
            rights,
        })
    }

    /// Takes the description, the structure and the representations out of `reading`.
    fn work_without_files(&self, reading: &mut Reading<'a>) -> Work {
        use std::mem::take;
        let package = self.layout.package;
        let paging = &reading.paging;
        let mut description = take(&mut reading.outline.description);
        // Goobi says it by the type of the top physical div, as in `RTLBoundManuscript`.
        let sequence = paging.map.and_then(|map| map.child("div"));
        let is_bound_on_the_right =
            sequence.is_some_and(|top| top.keyword("TYPE").starts_with("rtl"));
        let id_of = |div: Option<&Node>| Some(div?.attr("ID")?.to_owned());
        let history = if package.is_salvage {
            Vec::new()
        } else {
            provenance::read(self.mets, self.layout)
        };
        Work {
            name: paths::stem(&package.names[0]).into(),
            is_right_to_left: is_bound_on_the_right || description.is_right_to_left(),
            archived_urls: take(&mut description.archived_urls),
            description,
            borrowed: Borrowed {
                live_urls: take(&mut reading.outline.borrowed_live_urls),
                ..Borrowed::default()
            },
            tei_header: take(&mut reading.outline.tei_header),
            parents: take(&mut reading.outline.parents),
            structure: take(&mut reading.outline.structure),
            of_volumes: take(&mut reading.rights.of_volumes),
            further_copies: take(&mut reading.rights.further_copies),
            pages_within: take(&mut reading.rights.pages_within),
            representations: take(&mut reading.representations),
            preview: paging.chosen_preview(self.mets, &reading.listed),
            pages: paging.pages.clone(),
            page_div_ids: paging
                .divs
                .iter()
                .map(|divs| id_of(divs.first()).unwrap_or_default())
                .collect(),
            sequence_div_id: id_of(sequence.as_ref()),
            has_placements: true,
            has_ruled_parts: reading
                .rights
                .scoped
                .iter()
                .any(|group| group.reach.scope().is_some()),
            history,
            origin: package.origin(self.path),
            ..Work::default()
        }
    }

    fn identify(&self, work: &mut Work, reading: &Reading<'a>) -> Identity {
        let former_record = former_record(self.mets, self.layout, &reading.listed, &reading.paging);
        let identity = identify(work, self.mets, self.layout.package, former_record);
        // The identifier may have stood in what was lost, so the package's name must not stand in for it.
        if self.is_mended && !identity.is_stated {
            work.id = None;
        }
        identity
    }

    /// Warns of what the work does not show. A check also gets the whole account.
    fn audit(
        &self,
        work: &Work,
        reading: &Reading<'a>,
        depth: ReadDepth,
        findings: &mut Vec<Finding>,
    ) -> Vec<Unused> {
        let audit = UsageAudit {
            mets: self.mets,
            package: self.layout.package,
            listed: &reading.listed,
            paging: &reading.paging,
            sections: &reading.outline.sections,
            top_divs: &reading.outline.divs,
            work,
        };
        findings.extend(audit.warnings());
        findings.extend(super::by_products::warning(self.mets, self.layout.package));
        match depth {
            ReadDepth::Check => audit.unused(),
            ReadDepth::Publish => Vec::new(),
        }
    }
}
