//! Every package with its state and findings, for the archivist.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::Decided;
use crate::access::{
    self, AccessFacts, Admission, Caller, Closed, FileAccount, Policy, Rule, WorkState,
};
use crate::archive::PackageLocation;
use crate::archive::paths;
use crate::base::clock::Time;
use crate::base::finding::{self, Finding};
use crate::catalogue::{ContentId, PackageRow, PackageState, Result, Session, WorkEntry};
use crate::formats::portals::{Reason, Verdict, Verdicts};
use crate::work::{PageIndex, Terms, WorkId, id};

/// One entry of `metsgate status`. Its fields are those of the JSON.
#[derive(Serialize)]
pub struct Status {
    pub id: String,
    pub title: String,
    pub package: String,
    pub rule: String,
    pub state: WorkState,
    pub opens: Option<String>,
    /// As the public sees them.
    pub closed_pages: usize,
    pub closed_files: usize,
    /// By `metsgate block`.
    pub blocked: bool,
    pub decisions: Decided,
    /// For a newspaper's issue, this is the verdict of the DDB's newspaper portal.
    pub ddb: Verdict,
    pub europeana: Verdict,
    #[serde(serialize_with = "with_messages")]
    pub findings: Vec<Finding>,
    /// The desk explains these two. The rule is `None` where it is unknown.
    #[serde(skip)]
    pub verdict: Option<Rule>,
    #[serde(skip)]
    pub terms: Terms,
}

/// Each finding's parts, and the whole as `message`.
pub fn with_messages<S: serde::Serializer>(
    findings: &[Finding],
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_seq(findings.iter().map(|finding| {
        let mut fields = json!(finding);
        fields["message"] = Value::from(finding.message());
        fields
    }))
}

/// Hands out every package in the order of their locations, a few at a time in memory.
pub fn each(
    session: &mut Session,
    policy: &Policy,
    now: Time,
    mut take: impl FnMut(Status),
) -> Result<()> {
    let mut incidents: HashMap<Option<ContentId>, Vec<Finding>> = HashMap::new();
    for (content, finding) in session.incidents()? {
        incidents.entry(content).or_default().push(finding);
    }
    let duplicated = session.duplicated_ids()?;
    let mut after = PackageLocation::default();
    loop {
        let packages = session.packages_after(&after)?;
        let Some(last) = packages.last() else {
            return Ok(());
        };
        after.clone_from(&last.location);
        for package in packages {
            let mut further = incidents.remove(&package.content).unwrap_or_default();
            if let Some(id) = &package.work_id
                && duplicated.contains(id)
            {
                let all: Vec<_> = session
                    .packages_of(id)?
                    .into_iter()
                    .map(|other| other.location)
                    .collect();
                further.push(duplicate(id, &package.location, &all));
            }
            take(status_of(session, package, further, policy, now)?);
        }
    }
}

/// The packages that have this ID, or that stand under it in the list because none could be read from them.
pub fn of_id(session: &mut Session, policy: &Policy, now: Time, id: &str) -> Result<Vec<Status>> {
    let packages = match WorkId::parse(id) {
        Some(id) => session.packages_of(&id)?,
        None => Vec::new(),
    };
    let mut found = Vec::new();
    if packages.is_empty() {
        each(session, policy, now, |status| {
            if status.id == id {
                found.push(status);
            }
        })?;
        return Ok(found);
    }
    let incidents = session.incidents()?;
    let locations = Vec::from_iter(packages.iter().map(|package| package.location.clone()));
    for package in packages {
        let own = incidents
            .iter()
            .filter(|(content, _)| *content == package.content);
        let mut further = Vec::from_iter(own.map(|(_, finding)| finding.clone()));
        if locations.len() > 1 {
            further.push(duplicate(id, &package.location, &locations));
        }
        found.push(status_of(session, package, further, policy, now)?);
    }
    Ok(found)
}

/// `further` are the findings that only the whole catalogue shows.
fn status_of(
    session: &mut Session,
    package: PackageRow,
    further: Vec<Finding>,
    policy: &Policy,
    now: Time,
) -> Result<Status> {
    let PackageRow {
        location,
        work_id,
        content,
        seen,
        summary,
        ..
    } = package;
    let entry = match &work_id {
        Some(id) => session.entry(id)?,
        None => None,
    };
    let decisions = match &work_id {
        Some(id) => Decided::of(&session.decisions(id)?),
        None => Decided::default(),
    };
    let verdicts = verdicts_on(entry.as_ref());
    let withholds_volumes = entry.as_ref().is_some_and(|entry| entry.withholds_volumes);
    let facts = entry.map_or_else(|| AccessFacts::of([&summary.terms]), |entry| entry.facts);
    let rule = Rule::new(&facts, policy);
    let admission =
        access::admit(&rule, now, Caller::PUBLIC).map(|own| own.among_volumes(withholds_volumes));
    let PublicShare { closed, accounts } =
        public_share(session, admission, &summary.terms, content)?;

    let mut findings = summary.findings;
    findings.extend(further);
    if work_id.is_some() {
        findings.extend(access::findings_beside(&facts, &summary.terms, policy, now));
        findings.extend(access::findings_among_works(
            &facts,
            &summary.terms.mets,
            policy,
            now,
        ));
    }
    findings.extend(access::doubt_finding(&accounts, &summary.terms.mets));
    findings.extend(verdicts.findings(&summary.terms.mets));

    let has_failed = seen.state == PackageState::Failed
        || findings
            .iter()
            .any(|found| found.is(&finding::UNPUBLISHABLE));
    let is_rule_unknown =
        work_id.is_none() || (summary.terms.is_damaged && summary.terms.statements.is_empty());
    let name = paths::stem(&location);
    let by_name =
        || id::ppn_in_name(name).map_or_else(|| id::from_text(name), |ppn| id::of_ppn(&ppn));
    Ok(Status {
        rule: if is_rule_unknown {
            "unknown".into()
        } else {
            rule.name(now)
        },
        id: work_id.as_ref().map_or_else(by_name, WorkId::to_string),
        title: decisions.title.clone().unwrap_or(summary.title),
        decisions,
        state: if has_failed {
            WorkState::Failed
        } else {
            rule.state(now)
        },
        opens: rule.opens(now),
        closed_pages: closed.pages.len(),
        closed_files: closed.files,
        blocked: facts.is_taken_down(),
        ddb: Verdict::new(&verdicts.ddb),
        europeana: Verdict::new(&verdicts.europeana),
        findings: finding::condense(findings),
        package: location.to_string(),
        verdict: if is_rule_unknown { None } else { Some(rule) },
        terms: summary.terms,
    })
}

fn verdicts_on(entry: Option<&WorkEntry>) -> Verdicts {
    match entry {
        Some(entry) if entry.published.is_some() && !entry.facts.is_taken_down() => entry
            .verdicts
            .clone()
            .unwrap_or_else(|| Verdicts::without_record(Reason::NotJudgedYet)),
        _ => Verdicts::without_record(Reason::NotPublic),
    }
}

/// What the public does not get of a work.
#[derive(Default)]
pub struct PublicShare {
    pub closed: Closed,
    /// Each file's verdict, if the work is open and a part of it is not.
    pub accounts: Vec<FileAccount>,
}

/// `content` names the stored work, which is needed only if some of it is open and some is not.
pub fn public_share(
    session: &mut Session,
    of_public: Option<Admission>,
    terms: &Terms,
    content: Option<ContentId>,
) -> Result<PublicShare> {
    let admission = of_public.filter(Admission::passes);
    if admission.as_ref().is_some_and(Admission::opens_everything) {
        return Ok(PublicShare::default());
    }
    if let Some(admission) = admission
        && let Some(work) = session.stored_work(content)?
    {
        let view = admission.view(work.into());
        return Ok(PublicShare {
            closed: view.closed(),
            accounts: view.accounts(),
        });
    }
    Ok(PublicShare {
        closed: Closed {
            pages: (0..terms.pages).map(PageIndex::from).collect(),
            files: terms.files,
        },
        accounts: Vec::new(),
    })
}

/// `all` begins with the package that is published.
pub fn duplicate(id: &str, location: &str, all: &[impl std::borrow::Borrow<str>]) -> Finding {
    let cause = format!(
        "{} have the same ID {id}; the first is the newest and is published, under the rules of all",
        all.join(" and ")
    );
    finding::DUPLICATE_ID.at(paths::name(location), cause)
}
