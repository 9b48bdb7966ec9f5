//! Examines packages where they lie, with no catalogue.

use std::collections::HashMap;
use std::io::{self, Read};
use std::sync::Arc;

use serde::Serialize;

use crate::access::{self, Caller, Case, Rule};
use crate::archive::bag::Bag;
use crate::archive::{Candidate, Package, Source, Span, fixity};
use crate::clock::Time;
use crate::config::Config;
use crate::finding::{self, Finding};
use crate::formats::{Parts, Record, THUMBNAIL_FRAME, edm};
use crate::read::{self, Depth, Reading, Refusal};
use crate::sync::status;
use crate::work::{File, Statement, Terms};
use crate::{limits, picture};

#[derive(Clone, Copy)]
pub struct Options {
    pub fixity: bool,
    pub bag_only: bool,
}

#[derive(Serialize)]
pub struct Quote {
    pub file: String,
    pub line: u32,
    pub says: String,
    pub subject: String,
}

/// The fields about the work are `None` if its METS was not read.
#[derive(Default, Serialize)]
pub struct Report {
    pub package: String,
    pub valid: bool,
    pub id: Option<String>,
    pub title: Option<String>,
    pub rule: Option<String>,
    pub state: Option<&'static str>,
    pub opens: Option<String>,
    pub verdict: Option<String>,
    pub statements: Vec<Quote>,
    pub europeana: Option<edm::Tiers>,
    #[serde(serialize_with = "status::with_messages")]
    pub findings: Vec<Finding>,
    #[serde(skip)]
    terms: Terms,
}

impl Report {
    pub fn of_failure(package: &str, finding: Finding) -> Self {
        Self { package: package.into(), state: Some("failed"), findings: vec![finding], ..Self::default() }
    }
}

/// `None` if the candidate is no package. `progress` hears of the bytes that were verified.
pub fn examine(
    source: &Source,
    candidate: &Candidate,
    config: &Config,
    options: Options,
    now: Time,
    progress: &(dyn Fn(u64) + Sync),
) -> Option<Report> {
    let mut report = Report { package: source.location(&candidate.path), ..Report::default() };
    let verify = |package: &Package, bag: Option<&Bag>| {
        let of_bag = bag.filter(|_| options.fixity).map(|bag| fixity::verify_bag(package, bag, progress));
        of_bag
            .into_iter()
            .flatten()
            .chain(options.fixity.then(|| fixity::verify_container(package)).flatten())
            .collect::<Vec<_>>()
    };
    match (!options.bag_only).then(|| read::read(source, candidate, Depth::Check)) {
        Some(Ok(mut reading)) => {
            report.findings = std::mem::take(&mut reading.findings);
            report.findings.extend(verify(&reading.package, reading.bag.as_ref()));
            report.findings.extend(look_inside(&reading, options));
            describe(&mut report, reading, config, now);
        }
        Some(Err(Refusal::NotAPackage)) => return None,
        refusal => {
            if let Some(Err(Refusal::Broken(finding))) = refusal {
                (report.state, report.findings) = (Some("failed"), vec![finding]);
            }
            let bag = Package::open(source, candidate)
                .and_then(|package| Ok((package.is_bag().then(|| Bag::read(&package)).transpose()?, package)));
            match bag {
                Ok((Some(bag), package)) => report
                    .findings
                    .extend(verify(&package, Some(&bag)).into_iter().chain(bag.findings).chain(package.findings)),
                Ok((None, _)) if options.bag_only => return None,
                Ok((None, _)) => {}
                Err(finding) => report.findings.push(finding),
            }
        }
    }
    Some(report)
}

fn describe(report: &mut Report, reading: Reading, config: &Config, now: Time) {
    let Reading { work, terms, incomplete, .. } = reading;
    (report.id, report.title) = (Some(work.id.clone()), Some(work.description.title.heading()));
    report.state = incomplete.then_some("failed");
    report.findings.extend(access::findings(&terms, &config.policy, now));
    let quote = |said: &Statement| Quote {
        file: said.file.clone(),
        line: said.line,
        says: said.says.to_string(),
        subject: if said.subject.is_empty() { "the work".into() } else { said.subject.clone() },
    };
    report.statements =
        terms.all_statements().filter(|said| access::counts(&said.says, &config.policy)).map(quote).collect();
    if let Some(admission) = access::admit(&Rule::new(&Case::of([&terms]), &config.policy), now, Caller::PUBLIC) {
        let tiers = edm::tiers(&Record::new(&admission.view(Arc::new(work)), &config.publisher, &Parts::new()));
        report.europeana = Some(tiers.unwrap_or_else(|cause| edm::Tiers {
            metadata: "none",
            content: 0,
            held_back_by: vec![cause.into()],
        }));
    }
    report.terms = terms;
}

/// A copy that can seek, in a file that has no name and so vanishes by itself.
fn spooled(stream: &mut dyn Read) -> io::Result<Span> {
    use std::os::unix::fs::OpenOptionsExt;
    let path = std::env::temp_dir().join(format!("metsgate-{}", uuid::Uuid::new_v4()));
    let mut file = std::fs::File::options().read(true).write(true).create_new(true).mode(0o600).open(&path)?;
    std::fs::remove_file(path)?;
    io::copy(stream, &mut file)?;
    Span::of_file(file)
}

/// Compares containers with their structMD, and under `--fixity` decodes every image.
fn look_inside(Reading { package, work, .. }: &Reading, options: Options) -> Vec<Finding> {
    let inspect = |file: &File, span: Span| -> io::Result<Vec<Finding>> {
        Ok(match file.pixels {
            None => read::verify_contents(package, file, &span),
            Some(_) if span.size > limits::IMAGE_BYTES => {
                vec![finding::IMAGE_UNREADABLE.at(&file.path, "it is too large to decode")]
            }
            Some(_) => Vec::from_iter(
                picture::decode(span.bytes()?, Some(THUMBNAIL_FRAME))
                    .err()
                    .map(|cause| finding::IMAGE_UNREADABLE.at(&file.path, cause)),
            ),
        })
    };
    let wanted =
        work.files.iter().filter(|file| !file.contents.is_empty() || (options.fixity && file.pixels.is_some()));
    let (mut findings, mut packed, mut members) = (Vec::new(), Vec::new(), Vec::new());
    for (file, member) in wanted.filter_map(|file| Some((file, file.member.as_ref()?))) {
        match package.in_place(member).transpose().map(|span| inspect(file, span?)) {
            Some(found) => findings.extend(found.unwrap_or_else(|error| vec![package.failure(&file.path, &error)])),
            None => drop((packed.push(file), members.push(member))),
        }
    }
    let unpacked = package.unpack(&members, &mut |index, stream| {
        inspect(packed[index], spooled(stream)?).map(|found| findings.extend(found))
    });
    findings.extend(unpacked.err().map(|error| package.failure(&package.names[0], &error)));
    findings
}

/// Gives each work its verdict, as a sync of just these packages would.
pub fn conclude(reports: &mut [Report], config: &Config, now: Time) {
    let is_recent = |terms: &Terms| Rule::new(&Case::of([terms]), &config.policy).is_recent();
    let mut newest = HashMap::new();
    let mut by_id: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, Report { id, terms, .. }) in reports.iter().enumerate() {
        id.iter().for_each(|id| by_id.entry(id.clone()).or_default().push(index));
        if let Some(site) = terms.site.clone().filter(|_| is_recent(terms)) {
            let known = newest.entry(site).or_insert(None);
            *known = terms.newest_crawl.max(*known);
        }
    }
    for (id, mut indexes) in by_id {
        indexes.sort_by_key(|index| std::cmp::Reverse((reports[*index].terms.made, &reports[*index].package)));
        let first = &reports[indexes[0]].terms;
        let superseded =
            first.site.as_ref().and_then(|site| newest.get(site)).is_some_and(|crawl| *crawl > first.newest_crawl);
        let rule = Rule::new(
            &Case { superseded, ..Case::of(indexes.iter().map(|index| &reports[*index].terms)) },
            &config.policy,
        );
        let locations: Vec<_> = indexes.iter().map(|index| reports[*index].package.clone()).collect();
        for index in indexes {
            let report = &mut reports[index];
            report.findings.extend((locations.len() > 1).then(|| status::duplicate(&id, &report.package, &locations)));
            (report.rule, report.verdict, report.opens) =
                (Some(rule.name(now)), Some(rule.explain(now)), rule.opens(now));
            report.state = report.state.or(Some(rule.state(now)));
        }
    }
    for report in reports {
        report.findings = finding::condense(std::mem::take(&mut report.findings));
        report.valid = !report.findings.iter().any(Finding::is_error);
    }
}
