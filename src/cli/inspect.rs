//! The commands that only look: status, convert, check and probe.

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::HumanBytes;

use super::check::{self, CheckReport};
use super::console::{
    CommandResult, Error, open_catalogue, progress_bar, say, say_json, succeed_if,
};
use super::probe;
use crate::access::{self, AccessFacts, Caller, FileAccount, FileState, Rule, WorkState};
use crate::archive::{self, Discovery};
use crate::base::clock::Clock;
use crate::base::finding::{self, Finding, Level};
use crate::base::messages::Language;
use crate::base::text::{count, printable, shorten};
use crate::base::{links, parallel};
use crate::catalogue::Session;
use crate::config::Config;
use crate::formats::portals::{Reason, Verdict, Verdicts};
use crate::formats::xml::DECLARATION;
use crate::formats::{Format, IdentifierValues, LinkedWorks, Record, iiif};
use crate::read::{self, ReadDepth, ReadError, ReadPackage, Unused, UnusedKind};
use crate::sync;
use crate::sync::status::{self, Status};

/// A statement may be repeated for each of ten thousand files.
const ALIKE_SHOWN: usize = 10;
const UNUSED_SHOWN: usize = 30;

/// Findings that say why a work is withheld.
const WHY_WITHHELD: &[finding::FindingKind] = &[
    finding::RULE_MISSING,
    finding::RULE_DOUBTFUL,
    finding::RULE_UNREAD,
    finding::PARTS_CLOSE_WORK,
    finding::PART_UNTOLD,
    finding::WHOLE_BINDS,
    finding::FILE_SHARED,
];

/// What `convert` can print.
#[derive(Clone, Copy)]
pub enum Output {
    Xml(Format),
    Iiif,
}

/// A format goes by its prefix, and also by the name of its file, as `oai_dc` does by `dc`.
pub fn output_parser() -> impl TypedValueParser<Value = Output> {
    let short_name = |format: Format| format.file.trim_end_matches(".xml");
    let formats =
        Format::all().map(|format| PossibleValue::new(format.prefix).alias(short_name(format)));
    PossibleValuesParser::new(formats.chain([PossibleValue::new("iiif")])).map(move |name| {
        Format::all()
            .find(|format| format.prefix == name || short_name(*format) == name)
            .map_or(Output::Iiif, Output::Xml)
    })
}

fn say_finding(finding: &Finding) {
    say(format!(
        "  {}[{}] {}: {}\n      {}",
        finding.level,
        finding.code,
        finding.place(),
        finding.cause,
        finding.remedy
    ));
}

pub fn status(config: &Config, json: bool) -> CommandResult {
    let mut session = open_catalogue(config)?;
    let mut all: Vec<Status> = Vec::new();
    status::each(
        &mut session,
        &config.policy,
        Clock::system().now(),
        |status| all.push(status),
    )?;
    if json {
        say_json(&all);
        return Ok(());
    }
    let longest_id = all.iter().map(|status| status.id.len()).max();
    let width = longest_id.unwrap_or(0).min(40);
    for status in &all {
        say_status(status, width);
    }
    match sync::last_report(&mut session)? {
        Some(last) => say_summary(&all, &last),
        None => say(super::orders::NEVER_SYNCED),
    }
    if session.has_server_other_than(config.sync_digest())? {
        say(
            "A server is running under other settings than these, so readers may get other verdicts. Restart it if you have changed them.",
        );
    }
    Ok(())
}

fn say_decisions(decisions: &sync::Decided) {
    for line in decisions.lines() {
        say(printable(&format!("  decided    {line}")));
    }
}

/// A package's line, with the findings below it that explain why it is not public.
fn say_status(status: &Status, id_width: usize) {
    let mut rule = status.rule.clone();
    if let Some(opens) = &status.opens {
        rule = format!("{rule}, {opens}");
    }
    if status.blocked {
        rule.push_str(", taken down");
    }
    let title = shorten(&status.title, 60);
    let line = format!(
        "{:id_width$}  {:10}  {rule:23}  {title}",
        status.id, status.state
    );
    say(line.trim_end());
    say_decisions(&status.decisions);
    let explains = |found: &&Finding| {
        let explains_state = match status.state {
            WorkState::Failed => true,
            WorkState::Withheld => WHY_WITHHELD.iter().any(|kind| found.is(kind)),
            _ => false,
        };
        explains_state
            || found.is_error()
            || found.is(&finding::CLOSED_FOR_DOUBT)
            || found.is(&finding::DECISION_OUTDATED)
    };
    let findings: Vec<_> = status.findings.iter().filter(explains).collect();
    if !findings.is_empty() {
        say(format!("  in {}", printable(&status.package)));
    }
    for finding in findings {
        say_finding(finding);
    }
}

fn say_summary(all: &[Status], last: &sync::SyncReport) {
    let mut states: BTreeMap<_, usize> = BTreeMap::new();
    for status in all {
        *states.entry(status.state).or_default() += 1;
    }
    let states: String = states
        .iter()
        .map(|(state, number)| format!(", {number} {state}"))
        .collect();
    say(format!(
        "\n{}{states}. Last sync: {}.",
        count(all.len(), "package"),
        crate::base::clock::iso(last.finished)
    ));
    say_deliveries("The DDB", all, |status| &status.ddb);
    say_deliveries("Europeana", all, |status| &status.europeana);
    let has_warning = |status: &&Status| {
        status
            .findings
            .iter()
            .any(|found| found.level == Level::Warning)
    };
    let warned = all.iter().filter(has_warning).count();
    if warned > 0 {
        say(format!(
            "There are warnings for {}: see `metsgate status --json` or `metsgate check`.",
            count(warned, "package")
        ));
    }
    for alert in &last.alerts {
        say(format!("Alert: {}", printable(alert)));
    }
}

fn read_one(config: &Config, path: &Path) -> Result<ReadPackage, Error> {
    let refuse = |cause: String| Error::Refused(format!("{}: {cause}", path.display()));
    let Discovery {
        source,
        mut candidates,
    } = archive::locate(path, &config.locations)
        .map_err(|error| refuse(format!("{error}. Check the path.")))?;
    if candidates
        .first()
        .is_some_and(|first| first.path.is_empty())
    {
        candidates.truncate(1);
    }
    candidates.sort_by_key(|candidate| archive::paths::depth(&candidate.path));
    let read = |candidate: &_| read::read(&source, candidate, ReadDepth::Publish);
    let readings = candidates
        .iter()
        .flat_map(|candidate| match read(candidate) {
            Err(ReadError::Wrapper(extracts)) => extracts.iter().take(2).map(read).collect(),
            reading => vec![reading],
        });
    let mut parts = Vec::new();
    let mut packages = readings.filter(|reading| match reading {
        Ok(reading) => {
            parts.extend(reading.parts.clone());
            !parts.contains(&source.location(&reading.package.path))
        }
        Err(error) => !matches!(error, ReadError::NotAPackage),
    });
    Err(refuse(match (packages.next(), packages.next()) {
        (Some(Ok(reading)), None) => return Ok(reading),
        (Some(_), Some(_)) => "it holds several packages. Name one of them.".into(),
        (Some(Err(ReadError::Broken(finding))), None) => finding.to_string(),
        _ => "it is not a package: there is no METS in it. Give a bag, a container or a METS file."
            .into(),
    }))
}

pub fn convert(config: &Config, path: &Path, output: Output) -> CommandResult {
    let mut reading = read_one(config, path)?;
    check::place_in_source(&mut reading, config);
    let ReadPackage {
        work,
        terms,
        mut findings,
        incomplete,
        ..
    } = reading;
    let now = Clock::system().now();
    findings.extend(access::findings(&terms, &config.policy, now));
    for found in finding::condense(findings)
        .iter()
        .filter(|found| found.level != Level::Note)
    {
        eprintln!("{found}");
    }
    let rule = Rule::new(&AccessFacts::of([&terms]), &config.policy);
    let refuse = |cause: String| Error::Refused(format!("{}: {cause}", path.display()));
    if incomplete {
        return Err(refuse("the package is incomplete.".into()));
    }
    let admission = access::admit(&rule, now, Caller::PUBLIC).ok_or_else(|| {
        refuse(format!(
            "the work is withheld. {}",
            rule.explain(now, Language::ENGLISH)
        ))
    })?;
    let identifier = config.publisher.identifier_by_template(&IdentifierValues {
        id: work.id.as_deref().unwrap_or_default(),
        record_identifier: work
            .description
            .record
            .as_ref()
            .map(|record| record.value.as_str()),
        urn: work.urn().as_deref(),
    });
    let view = admission.view(Arc::new(work));
    let parts = LinkedWorks::new();
    let record = Record::new(&view, &config.publisher, &parts).identified_as(Some(&identifier));
    let Output::Xml(format) = output else {
        say_json(&iiif::manifest(&record));
        return Ok(());
    };
    let xml = format
        .render(&record)
        .map_err(|cause| refuse(format!("there is no record in this format: {cause}.")))?;
    say(format!("{DECLARATION}{}", xml.trim_end()));
    Ok(())
}

pub fn check(
    config: &Config,
    paths: &[PathBuf],
    options: check::Options,
    json: bool,
) -> CommandResult {
    let bar = progress_bar("{spinner} {wide_bar} {pos}/{len} packages {msg}");
    let verified = AtomicU64::new(0);
    let now = Clock::system().now();
    let progress = |bytes| {
        bar.set_message(format!(
            "({} verified)",
            HumanBytes(verified.fetch_add(bytes, Ordering::Relaxed) + bytes)
        ))
    };
    let mut session = Session::scratch(Clock::system())?;
    let mut taken_down = BTreeSet::new();
    if !options.bag_only {
        match session.copy_decisions_from(&config.catalogue()) {
            Ok(ids) => taken_down.extend(ids),
            Err(error) => eprintln!(
                "The catalogue cannot be read, so the verdicts leave out what was decided. Cause: {error}"
            ),
        }
    }
    let decided = BTreeSet::from_iter(session.decided_works()?);
    let examiner = check::Examiner {
        config,
        options,
        now,
        decided: &decided,
        progress: &progress,
    };
    let mut reports = Vec::new();
    for path in paths {
        let name = path.display().to_string();
        let failed = |finding| vec![CheckReport::of_failure(&name, finding)];
        let found =
            archive::locate(path, &config.locations).map(|Discovery { source, candidates }| {
                bar.inc_length(candidates.len() as u64);
                let examined = parallel::map(&candidates, parallel::cores(), |candidate| {
                    let mut reports = examiner.examine(&source, candidate);
                    // Named as it was typed.
                    let typed = if path.is_dir() {
                        archive::paths::join(name.trim_end_matches('/'), &candidate.path)
                    } else {
                        name.clone()
                    };
                    for report in reports.iter_mut() {
                        report.package = format!("{typed}{}", report.fragment);
                    }
                    bar.inc(1);
                    reports
                });
                examined.into_iter().flatten().collect::<Vec<_>>()
            });
        reports.extend(match found {
            Ok(found) if !found.is_empty() => found,
            Ok(_) if options.bag_only => {
                failed(finding::BAG_DECLARATION.at(&name, "there is no bag here"))
            }
            Ok(_) => failed(finding::NO_METS.at(&name, "there is no METS here")),
            Err(error) => failed(finding::UNREADABLE.at(&name, error)),
        });
    }
    bar.finish_and_clear();
    check::conclude(&mut reports, &mut session, &taken_down, config, now)?;
    let invalid = reports.iter().filter(|report| !report.valid).count();
    if json {
        say_json(&reports);
    } else {
        for report in reports.iter() {
            say_report(report);
        }
        let unverified = if options.fixity {
            ""
        } else {
            " Checksums were not verified; --fixity does that."
        };
        say(format!(
            "{} checked, {invalid} with errors.{unverified}",
            count(reports.len(), "package")
        ));
        say_states(&reports);
    }
    succeed_if(invalid == 0)
}

/// How many packages have each state, and below each state how many have it for each reason.
fn say_states(reports: &[CheckReport]) {
    let mut by_state: BTreeMap<WorkState, BTreeMap<&str, usize>> = BTreeMap::new();
    for report in reports {
        let Some(state) = report.state else { continue };
        let reason = if state == WorkState::Failed {
            report.findings.first().map(|gravest| &gravest.code)
        } else {
            report.reason.as_ref()
        };
        let reasons = by_state.entry(state).or_default();
        *reasons
            .entry(reason.map_or("", String::as_str))
            .or_default() += 1;
    }
    let width = reports.len().to_string().len();
    for (state, reasons) in by_state {
        let total: usize = reasons.values().sum();
        say(format!("  {total:width$} {state}"));
        let mut commonest_first = Vec::from_iter(reasons);
        commonest_first.sort_by_key(|(_, packages)| std::cmp::Reverse(*packages));
        for (reason, packages) in commonest_first {
            say(format!("      {packages:width$} {reason}"));
        }
    }
}

fn say_statement(
    check::Quote {
        file,
        line,
        says,
        subject,
    }: &check::Quote,
) {
    say(printable(&format!(
        "  statement  {} at {file}:{line}, about {subject}",
        shorten(says, 200)
    )));
}

fn first_few(names: &[impl Borrow<str>], most: usize) -> String {
    if names.len() <= most {
        return names.join(", ");
    }
    format!(
        "{} and {} more, which --json lists",
        names[..most].join(", "),
        names.len() - most
    )
}

/// One line for each reason, with the first files that have it.
fn say_accounts(accounts: &[FileAccount]) {
    const NAMED: usize = 3;
    let mut by_reason: BTreeMap<_, Vec<&str>> = BTreeMap::new();
    for account in accounts {
        by_reason
            .entry((account.state, &account.reason))
            .or_default()
            .push(&account.file);
    }
    for ((state, reason), files) in by_reason {
        let verdict = match state {
            FileState::Open => "open",
            FileState::Closed => "closed",
            FileState::Doubt => "closed for doubt",
        };
        let files: Vec<_> = files.iter().map(|file| shorten(file, 80)).collect();
        let named = first_few(&files, NAMED);
        say(printable(&format!(
            "  file       {verdict}: {reason} ({named})"
        )));
    }
}

fn say_crawl(
    check::Crawl {
        file,
        captures,
        first,
        last,
        start_page,
    }: &check::Crawl,
) {
    let period = first
        .as_ref()
        .zip(last.as_ref())
        .map(|(first, last)| format!(" from {first} to {last}"))
        .unwrap_or_default();
    let start = start_page
        .as_ref()
        .map(|url| format!(", starting at {}", shorten(url, 200)))
        .unwrap_or_default();
    say(printable(&format!(
        "  crawl      {file}: {}{period}{start}",
        count(*captures as usize, "capture")
    )));
}

fn say_unused(
    Unused {
        kind,
        what,
        count: how_many,
        file,
        line,
    }: &Unused,
) {
    let noun = match kind {
        UnusedKind::File => "file",
        UnusedKind::Div => "div",
        UnusedKind::Link => "link",
        UnusedKind::Element => "element",
    };
    let line = line.map(|line| format!(":{line}")).unwrap_or_default();
    say(printable(&format!(
        "  unused     {}: {} ({file}{line})",
        count(*how_many, noun),
        shorten(what, 100)
    )));
}

/// What a portal misses follows among the findings, each with its remedy.
fn say_verdicts(report: &CheckReport) {
    let Some(check::Europeana { tiers, .. }) = &report.europeana else {
        return;
    };
    let Verdicts {
        is_newspaper_issue,
        ddb,
        europeana,
    } = &report.verdicts;
    if ddb.contains(&Reason::NotPublic) {
        return;
    }
    let refusal = |reasons: &[Reason]| Vec::from_iter(reasons.iter().map(Reason::cause)).join("; ");
    let portal = if *is_newspaper_issue {
        " by the newspaper portal"
    } else {
        ""
    };
    if ddb.is_empty() {
        say(format!("  DDB        accepted{portal}"));
    } else {
        say(printable(&format!(
            "  DDB        refused{portal}: {}",
            refusal(ddb)
        )));
    }
    if europeana.is_empty() {
        let held_back: String = tiers
            .held_back_by
            .iter()
            .map(|cause| format!("; {cause}"))
            .collect();
        say(format!(
            "  Europeana  accepted, metadata tier {}, content tier {}{held_back}",
            tiers.metadata, tiers.content
        ));
    } else {
        say(printable(&format!(
            "  Europeana  refused: {}",
            refusal(europeana)
        )));
    }
}

/// How many packages a portal takes, and each reason against the others with the works that have it.
fn say_deliveries(portal: &str, all: &[Status], verdict_of: fn(&Status) -> &Verdict) {
    const NAMED: usize = 5;
    let not_public = Reason::NotPublic.to_string();
    let public: Vec<_> = all
        .iter()
        .filter(|status| !verdict_of(status).reasons.contains(&not_public))
        .collect();
    let mut by_reason: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for status in &public {
        for reason in &verdict_of(status).reasons {
            by_reason.entry(reason).or_default().push(&status.id);
        }
    }
    let accepted = public
        .iter()
        .filter(|status| verdict_of(status).accepted)
        .count();
    say(format!(
        "{portal} takes {accepted} of {}.",
        count(public.len(), "public work")
    ));
    for (reason, ids) in by_reason.iter().take(UNUSED_SHOWN) {
        let named = first_few(ids, NAMED);
        say(format!("  {named}\n      {}", printable(reason)));
    }
}

fn say_report(report: &CheckReport) {
    say(format!(
        "{}: {}",
        printable(&report.package),
        if report.valid { "valid" } else { "has errors" }
    ));
    if let CheckReport {
        id: Some(id),
        title: Some(title),
        rule: Some(rule),
        state: Some(state),
        verdict: Some(verdict),
        ..
    } = report
    {
        say(format!(
            "  work       {id}: {}\n  access     {state} ({rule}). {verdict}",
            shorten(title, 100)
        ));
    }
    if let Some(closed) = &report.closed {
        say(format!("  closed     {closed}"));
    }
    say_decisions(&report.decisions);
    say_accounts(&report.files);
    for alike in report.statements.chunk_by(|a, b| a.says == b.says) {
        for statement in alike.iter().take(ALIKE_SHOWN) {
            say_statement(statement);
        }
        if alike.len() > ALIKE_SHOWN {
            say(format!(
                "             and {} more like these, which --json lists",
                alike.len() - ALIKE_SHOWN
            ));
        }
    }
    say_verdicts(report);
    for crawl in &report.crawls {
        say_crawl(crawl);
    }
    for unused in report.unused.iter().take(UNUSED_SHOWN) {
        say_unused(unused);
    }
    if report.unused.len() > UNUSED_SHOWN {
        say(format!(
            "             and {} more, which --json lists",
            report.unused.len() - UNUSED_SHOWN
        ));
    }
    for finding in &report.findings {
        say_finding(finding);
    }
    say("");
}

/// The base URL of another system's OAI-PMH, which may have been copied with a verb.
fn old_base_url(typed: &str) -> Result<String, Error> {
    const OF_PROTOCOL: &[&str] = &[
        "verb",
        "metadataPrefix",
        "set",
        "from",
        "until",
        "identifier",
        "resumptionToken",
    ];
    let url = links::web_url(typed).ok_or_else(|| {
        Error::Usage(format!(
            "{typed:?} is not an http or https URL. Give the base URL of the old system's OAI-PMH."
        ))
    })?;
    let url = url.split('#').next().unwrap_or_default();
    let (base, query) = url.split_once('?').unwrap_or((url, ""));
    let is_its_own = |argument: &&str| {
        let name = argument.split('=').next().unwrap_or_default();
        !name.is_empty() && !OF_PROTOCOL.contains(&name)
    };
    let own: Vec<_> = query.split('&').filter(is_its_own).collect();
    Ok(if own.is_empty() {
        base.into()
    } else {
        format!("{base}?{}", own.join("&"))
    })
}

pub fn probe(url: &str, old_url: Option<&str>, on_campus: bool) -> CommandResult {
    let usage = || {
        Error::Usage(format!(
            "{url:?} is not an http or https URL. Give the gateway's base URL, such as https://archive.example.org."
        ))
    };
    let url = links::web_url(url).ok_or_else(usage)?;
    let base = url
        .split(['?', '#'])
        .next()
        .unwrap_or_default()
        .trim_end_matches('/');
    let base = base.strip_suffix("/oai").unwrap_or(base);
    if let Some(old_url) = old_url {
        return probe::compare(&format!("{base}/oai"), &old_base_url(old_url)?);
    }
    let standpoint = if on_campus {
        probe::Standpoint::OnCampus
    } else {
        probe::Standpoint::Outside
    };
    let results = probe::run(base, standpoint).map_err(Error::Refused)?;
    for result in &results {
        say(format!(
            "{:6} {}",
            if result.is_fault { "FAULT" } else { "ok" },
            printable(&result.sentence)
        ));
    }
    let faults = results.iter().filter(|result| result.is_fault).count();
    say(format!("\n{} found.", count(faults, "fault")));
    succeed_if(faults == 0)
}
