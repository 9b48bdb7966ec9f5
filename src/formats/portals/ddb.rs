//! The DDB's rules of December 2024, as far as a record of ours can break them. The writer keeps all the others.

use chrono::{Datelike, NaiveDate};

use super::codes;
use super::reason::Reason;
use crate::access::ViewPage;
use crate::formats::mets_description::{self, MetsProfile};
use crate::formats::mods;
use crate::formats::record::Record;
use crate::formats::wholes::{ParentDiv, is_calendar_level};
use crate::work::{Description, EventKind, Section};

/// What the harvested METS says of a work.
struct Facts<'a> {
    record: &'a Record<'a>,
    work: Description,
    levels: Vec<ParentDiv<'a>>,
    /// The sections that are written, at any depth.
    sections: Vec<&'a Section>,
}

impl<'a> Facts<'a> {
    fn new(record: &'a Record<'a>, contents: &'a [Section]) -> Self {
        let mut sections = Vec::new();
        let mut waiting: Vec<_> = contents.iter().rev().collect();
        while let Some(section) = waiting.pop() {
            if record.view.pages_of(section).is_some() {
                sections.push(section);
                waiting.extend(section.children.iter().rev());
            }
        }
        Self {
            record,
            work: mets_description::of_work(record, MetsProfile::Harvested),
            levels: record.levels(),
            sections,
        }
    }

    fn has_pointer(&self, section: &Section) -> bool {
        self.record.pointer_url(section).is_some()
    }

    fn section_descriptions(&self, is_in_issue: bool) -> Vec<Description> {
        let written = |section: &&Section| {
            mets_description::of_section(self.record, section, MetsProfile::Harvested, is_in_issue)
        };
        self.sections.iter().filter_map(written).collect()
    }
}

/// Each reason once, in the order in which they were found.
#[derive(Default)]
struct Reasons(Vec<Reason>);

impl Reasons {
    /// A fault may be repeated in each of a thousand sections, with another value each time.
    const MOST: usize = 20;

    fn add(&mut self, reason: Reason) {
        if self.0.len() < Self::MOST && !self.0.contains(&reason) {
            self.0.push(reason);
        }
    }
}

/// By the rules for digitised media.
pub fn against_work(record: &Record) -> Vec<Reason> {
    let contents = record.sections();
    let facts = Facts::new(record, &contents);
    let mut reasons = Reasons::default();
    if has_calendar(&facts) {
        if record.view.is_anchor() && is_calendar_level(record.view.kind()) {
            return vec![Reason::Calendar];
        }
        reasons.add(Reason::CalendarWithoutNewspaper);
    } else {
        check_levels(&facts, &mut reasons);
    }
    let of_sections = facts.section_descriptions(false);
    check_shared_rules(&facts, &of_sections, &mut reasons);
    for description in [&facts.work].into_iter().chain(&of_sections) {
        for role in description.names.iter().flat_map(|name| &name.roles) {
            if !codes::is_relator(role) {
                reasons.add(Reason::UnknownRole(role.clone()));
            }
        }
    }
    reasons.0
}

fn has_calendar(facts: &Facts) -> bool {
    let others = facts
        .levels
        .iter()
        .map(|level| level.section)
        .chain(facts.sections.iter().copied());
    let mut kinds = others
        .map(|section| section.kind.as_str())
        .chain([facts.record.view.kind()]);
    kinds.any(|kind| matches!(kind, "year" | "month" | "day"))
}

/// The DDB knows a whole, which has no pages, and its volumes, which name it as their host.
fn check_levels(facts: &Facts, reasons: &mut Reasons) {
    let view = facts.record.view;
    let pointing: Vec<_> = facts
        .sections
        .iter()
        .filter(|section| facts.has_pointer(section))
        .collect();
    let is_nested = pointing
        .iter()
        .any(|section| section.all().skip(1).any(|below| facts.has_pointer(below)));
    let is_volume = !facts.levels.is_empty();
    let is_whole = view.page_count() == 0 || !pointing.is_empty();
    if facts.levels.len() > 1 || is_nested || (is_volume && is_whole) {
        reasons.add(Reason::ThreeLevels);
    }
    if view.page_count() > 0 && matches!(view.kind(), "periodical" | "multivolume_work") {
        reasons.add(Reason::WholeWithPages);
    }
    if facts.levels.iter().any(|level| level.url.is_none()) {
        reasons.add(Reason::CalendarWithoutNewspaper);
    }
    match facts.work.host() {
        None if is_volume => reasons.add(Reason::NoHost),
        Some(host) if host.record.is_none() => reasons.add(Reason::HostWithoutRecord),
        _ => {}
    }
}

/// By the rules of the newspaper portal.
pub fn against_issue(record: &Record, this_year: i32) -> Vec<Reason> {
    let contents = record.sections();
    let facts = Facts::new(record, &contents);
    let issue = &facts.work;
    let mut reasons = Reasons::default();
    check_newspaper(issue, &mut reasons);
    if day_of_publication(issue).is_none_or(|day| !(1500..=this_year).contains(&day.year())) {
        reasons.add(Reason::NoDay);
    }
    let mut numbers = issue.part.iter().flat_map(|part| &part.numbers);
    if !numbers.any(|number| number.kind() == Some("issue")) {
        reasons.add(Reason::NoIssueNumber);
    }
    if issue.resource_type.as_deref() != Some("text") {
        reasons.add(Reason::NotText);
    }
    if issue.languages.is_empty() {
        reasons.add(Reason::NoLanguage);
    }
    if record.view.page_count() == 0 {
        reasons.add(Reason::NoPages);
    }
    if facts
        .levels
        .iter()
        .any(|level| matches!(level.section.kind.as_str(), "issue" | "additional"))
    {
        reasons.add(Reason::BelowIssue);
    }
    for section in &facts.sections {
        if matches!(
            section.kind.as_str(),
            "ephemera" | "inventory" | "subinventory"
        ) {
            reasons.add(Reason::SectionType(section.kind.clone()));
        }
    }
    check_shared_rules(&facts, &facts.section_descriptions(true), &mut reasons);
    reasons.0
}

fn check_newspaper(issue: &Description, reasons: &mut Reasons) {
    let identifiers = issue.host().into_iter().flat_map(|host| &host.identifiers);
    let zdb_ids: Vec<_> = identifiers
        .filter(|identifier| identifier.kind() == Some("zdb"))
        .collect();
    match zdb_ids[..] {
        [] => reasons.add(Reason::NoZdbId),
        [only] if is_zdb_id(&only.value) => {}
        [only] => reasons.add(Reason::MalformedZdbId(only.value.clone())),
        _ => reasons.add(Reason::SeveralZdbIds),
    }
    if issue.host().is_none_or(|host| host.title.is_none()) {
        reasons.add(Reason::NoNewspaperTitle);
    }
}

/// Up to ten digits and a check digit, with or without a hyphen between them.
fn is_zdb_id(id: &str) -> bool {
    let Some(rest) = id.strip_suffix(|check: char| check.is_ascii_digit() || check == 'X') else {
        return false;
    };
    let digits = rest.strip_suffix('-').unwrap_or(rest);
    (1..=10).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn day_of_publication(issue: &Description) -> Option<NaiveDate> {
    let publication = mods::events(issue)
        .into_iter()
        .find(|event| event.kind == EventKind::Publication)?;
    let written = publication.issued?.single?;
    written
        .parse()
        .ok()
        .filter(|day: &NaiveDate| day.to_string() == written)
}

/// The rules that both portals have.
fn check_shared_rules(facts: &Facts, of_sections: &[Description], reasons: &mut Reasons) {
    let record = facts.record;
    if !codes::is_licence(&record.licence().uri) {
        reasons.add(Reason::Licence(record.licence().label.clone()));
    }
    if record.view.tei_header().is_some() {
        reasons.add(Reason::TeiHeader);
    }
    for description in [&facts.work].into_iter().chain(of_sections) {
        for language in description
            .languages
            .iter()
            .filter(|language| !codes::is_language(&language.value))
        {
            reasons.add(Reason::UnknownLanguage(language.value.clone()));
        }
        for extent in description
            .extents
            .iter()
            .filter(|extent| is_digital(extent))
        {
            reasons.add(Reason::DigitalExtent(extent.clone()));
        }
    }
    let upward = facts.levels.iter().filter_map(|level| level.url.clone());
    let downward = facts
        .sections
        .iter()
        .filter_map(|section| record.pointer_url(section));
    if let Some(url) = upward.chain(downward).find(|url| !is_pointer_url(url)) {
        reasons.add(Reason::PointerUrl(url));
    }
    let has_urn = |page: ViewPage| {
        page.content_ids
            .first()
            .is_some_and(|id| id.starts_with("urn:"))
    };
    let urns: Vec<_> = record
        .view
        .pages()
        .filter(|page| !page.is_track())
        .map(has_urn)
        .collect();
    if urns.contains(&true) && urns.contains(&false) {
        reasons.add(Reason::SomePagesWithoutUrn);
    }
}

fn is_digital(extent: &str) -> bool {
    let lower = extent.to_lowercase();
    lower.contains("online") || lower.contains("electronic")
}

/// The DDB wants a host that has a dot before two letters, and allows few signs after it.
fn is_pointer_url(url: &str) -> bool {
    let Some((_, address)) = url.split_once("://") else {
        return false;
    };
    let is_of_host = |byte: &u8| byte.is_ascii_alphanumeric() || b"-.".contains(byte);
    let host: Vec<_> = address.bytes().take_while(is_of_host).collect();
    let is_before_name =
        |three: &[u8]| three[0] == b'.' && three[1..].iter().all(u8::is_ascii_alphabetic);
    let has_name = host.windows(3).skip(1).any(is_before_name);
    has_name
        && address
            .bytes()
            .all(|byte| is_of_host(&byte) || br"_?,/\+&%$#=~:".contains(&byte))
}
