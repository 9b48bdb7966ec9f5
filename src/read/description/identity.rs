//! What a package says of its work's ID, and of the other names that the work goes by.

use std::collections::BTreeSet;

use super::flat;
use crate::archive::Package;
use crate::base::{digest, text};
use crate::read::document::layout::PackageLayout;
use crate::read::document::mets::{DescriptionRules, Mets};
use crate::read::document::xml::{self, Element};
use crate::read::files::file_sec::FileSec;
use crate::read::structure::outline;
use crate::read::structure::pages::Paging;
use crate::read::structure::work_div::has_section_beside_volumes;
use crate::work::{Dates, KinDigest, Namesake, TypedValue, Work, WorkId, id};

/// What the catalogue needs besides a work's ID, to settle it among the others.
pub struct Identity {
    /// The ID comes from an identifier, and not from the package's name.
    pub is_stated: bool,
    /// The ID that format 1 gave the package, where that may be another.
    pub former_id: Option<String>,
    /// The ID that formats 1 and 2 made of a placeholder.
    pub placeholder_id: Option<String>,
    /// Set if either ID is the package's name.
    pub namesake: Option<Namesake>,
}

/// Of what tells one work from another where there is no identifier.
fn kin_digest(work: &Work) -> KinDigest {
    let date = work
        .description
        .dates()
        .map(Dates::shown)
        .unwrap_or_default();
    digest::of(&[work.description.title.heading().as_bytes(), date.as_bytes()])
}

/// The package's name, and for a whole also the identifiers that its volumes may give for their host.
pub fn other_names(work: &Work, mets: &Mets, package: &Package) -> Vec<String> {
    let mut written = vec![work.name.clone()];
    if work.is_anchor()
        || work
            .structure
            .all()
            .any(|section| section.pointer.is_some())
    {
        written.extend(id_sources(mets, package, work.description.record.as_ref()));
    }
    let names: BTreeSet<_> = written.iter().map(|name| id::from_text(name)).collect();
    names
        .into_iter()
        .filter(|name| work.id.as_deref() != Some(name))
        .collect()
}

/// For each host, the names that its identifiers give. `unshown` are the identifiers of hosts that the work's
/// description may lack.
pub fn host_names(work: &Work, unshown: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let description = &work.description;
    let mut hosts = Vec::new();
    for host in description
        .host()
        .into_iter()
        .chain(&description.further_hosts)
    {
        let identifiers = host.record.iter().chain(&host.identifiers);
        hosts.push(Vec::from_iter(identifiers.map(|known| known.value.clone())));
    }
    hosts.extend(unshown);

    let mut all: Vec<Vec<String>> = Vec::new();
    for identifiers in hosts {
        let names = Vec::from_iter(identifiers.iter().map(|text| id::from_text(text)));
        let is_known = all
            .iter()
            .any(|known| names.iter().all(|name| known.contains(name)));
        if !names.is_empty() && !is_known {
            all.push(names);
        }
    }
    all
}

/// The record identifier as format 1 read it, if the METS has anything that format 1 read differently.
pub fn former_record<'a>(
    mets: &Mets<'a>,
    layout: &PackageLayout,
    listed: &FileSec<'a>,
    paging: &Paging<'a>,
) -> Option<Option<TypedValue>> {
    let has_base64 = mets
        .descriptive
        .iter()
        .any(|section| section.find_all("binData").next().is_some());
    let has_field = mets
        .descriptive
        .iter()
        .any(|section| flat::record_in_format_1(*section).is_some());
    let top = mets.map("logical").and_then(|map| map.child("div"));
    let has_other_div = paging.is_paged != paging.was_paged
        || (paging.is_paged && top.is_some_and(has_section_beside_volumes));
    if !has_base64 && !has_field && !has_other_div && mets.retired.is_empty() {
        return None;
    }
    let former = Mets::in_edition(mets.document, DescriptionRules::First, &mut Vec::new()).ok()?;
    Some(
        outline::read(&former, layout, listed, paging, &mut Vec::new())
            .description
            .record,
    )
}

/// What a program writes where it has no identifier, as Transkribus does `-1`.
fn is_placeholder(identifier: &str) -> bool {
    const WORDS: &[&str] = &[
        "",
        "null",
        "none",
        "nil",
        "undefined",
        "unknown",
        "na",
        "tbd",
        "todo",
        "objid",
    ];
    let is_template = identifier.starts_with("${") || identifier.starts_with("{{");
    identifier == "-1" || is_template || text::listed(WORDS, &xml::keyword(identifier))
}

/// What a work's ID may come from, in the order of precedence.
fn id_sources(mets: &Mets, package: &Package, record: Option<&TypedValue>) -> Vec<String> {
    let mut sources = stated_ids(mets, package, record);
    sources.retain(|source| !is_placeholder(source));
    sources
}

/// The same with any placeholders, which formats 1 and 2 took for identifiers.
fn stated_ids(mets: &Mets, package: &Package, record: Option<&TypedValue>) -> Vec<String> {
    let named_ppn = package.names.iter().find_map(|name| id::ppn_in_name(name));
    let document_id = mets
        .header
        .and_then(|header| header.value_of("metsDocumentID"));
    let document_id = document_id
        .map(|id| id.strip_prefix('_').unwrap_or(&id).to_owned())
        .filter(|id| !id.is_empty());
    let known = [
        named_ppn.map(|ppn| id::of_ppn(&ppn)),
        record.map(|record| record.value.clone()),
        mets.root.label("OBJID"),
        document_id,
    ];
    known.into_iter().flatten().collect()
}

fn id_of(work: &Work, sources: &[String]) -> String {
    id::from_text(sources.first().unwrap_or(&work.name))
}

pub fn identify(
    work: &mut Work,
    mets: &Mets,
    package: &Package,
    former_record: Option<Option<TypedValue>>,
) -> Identity {
    let named_ppn = package.names.iter().find_map(|name| id::ppn_in_name(name));
    let record = work.description.record.as_ref();
    work.aliases = id_sources(mets, package, record);
    work.id = WorkId::parse(&id_of(work, &work.aliases));
    let stated = stated_ids(mets, package, record);
    let placeholder_id = stated
        .first()
        .filter(|first| is_placeholder(first))
        .map(|first| id::from_text(first));
    let is_stated = !work.aliases.is_empty();
    let was_stated = former_record
        .as_ref()
        .is_none_or(|former| !id_sources(mets, package, former.as_ref()).is_empty());

    let stated_ppn = record
        .into_iter()
        .chain(&work.description.identifiers)
        .find_map(|identifier| {
            let kind = identifier.kind().unwrap_or_default().to_lowercase();
            let digits = identifier
                .value
                .strip_prefix("PPN")
                .or((kind.ends_with("ppn") || kind == "ppndigital").then_some(&identifier.value))?;
            id::is_ppn(digits.trim()).then(|| digits.trim().to_owned())
        });
    work.ppn = named_ppn.or(stated_ppn);
    work.aliases.extend(work.ppn.clone());
    work.aliases.extend(
        work.description
            .identifiers
            .iter()
            .map(|identifier| identifier.value.clone()),
    );
    Identity {
        is_stated,
        former_id: former_record
            .map(|record| id_of(work, &stated_ids(mets, package, record.as_ref())))
            .filter(|former| Some(former) != placeholder_id.as_ref()),
        placeholder_id,
        namesake: (!is_stated || !was_stated).then(|| Namesake {
            name: id::from_text(&work.name),
            kin: kin_digest(work),
        }),
    }
}
