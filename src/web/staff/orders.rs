//! From a form of the desk to the order that the command of the same name gives.

use super::desk::Submission;
use crate::catalogue::{Order, Session, WorkEntry};
use crate::config::Config;
use crate::decide::grants::{self, GrantRequest};
use crate::decide::{
    self, Checks, DecisionField, Error, NamedPart, OrderReport, SetRequest, Setting, spreadsheet,
};
use crate::work::AliasTarget;

/// What an order has done, or would do.
pub struct OrderOutcome {
    pub report: OrderReport,
    /// The link of a grant or a preview.
    pub link: Option<String>,
}

impl From<OrderReport> for OrderOutcome {
    fn from(report: OrderReport) -> Self {
        Self { report, link: None }
    }
}

fn refusal(submission: &Submission, key: &'static str) -> Error {
    Error::refused(submission.frame.t(key).into())
}

fn setting(submission: &Submission, checks: Checks) -> Result<Setting, Error> {
    let mut setting = Setting::default();
    for field in DecisionField::ALL {
        let Some(typed) = submission.form.value(field.word()) else {
            continue;
        };
        let value =
            Setting::of(*field, typed, &AliasTarget::Work, checks).map_err(Error::refused)?;
        setting
            .join(value, checks.policy)
            .map_err(|_| refusal(submission, "desk-bad-form"))?;
    }
    if setting == Setting::default() {
        return Err(refusal(submission, "desk-empty-form"));
    }
    Ok(setting)
}

/// A form with no part must not pass for one about the whole work.
fn parts(submission: &Submission) -> Result<Vec<NamedPart>, Error> {
    let typed = |name| submission.form.values(name).map(str::to_owned);
    let mut parts = Vec::from_iter(typed("pages").map(NamedPart::Pages));
    parts.extend(typed("file").map(NamedPart::File));
    parts.extend(typed("url").map(NamedPart::Url));
    if parts.is_empty() {
        return Err(refusal(submission, "desk-empty-form"));
    }
    Ok(parts)
}

fn unset(
    session: &mut Session,
    order: &Order,
    entry: &WorkEntry,
    submission: &Submission,
) -> Result<OrderReport, Error> {
    let form = &submission.form;
    let fields = Vec::from_iter(form.values("field").filter_map(DecisionField::by_name));
    let aliases = Vec::from_iter(form.values("alias").map(str::to_owned));
    if fields.is_empty() && aliases.is_empty() {
        return Err(refusal(submission, "desk-empty-form"));
    }
    decide::unset(session, order, entry, &fields, &aliases)
}

fn set_work_blocked(
    session: &mut Session,
    order: &Order,
    entry: &WorkEntry,
    blocked: bool,
) -> Result<OrderReport, Error> {
    let mut report = decide::set_work_blocked(session, order, entry, blocked)?;
    report.notes.extend(report.still_down);
    Ok(OrderReport {
        entries: report.entries,
        notes: report.notes,
    })
}

pub fn about_work(
    session: &mut Session,
    config: &Config,
    order: &Order,
    id: &str,
    submission: &Submission,
) -> Result<OrderOutcome, Error> {
    let form = &submission.form;
    let bad_form = || refusal(submission, "desk-bad-form");
    let entry = decide::find_work(session, &config.publisher, id)?.ok_or_else(bad_form)?;
    let action = form.value("action").unwrap_or_default();
    let report = match action {
        "set" => {
            let checks = Checks {
                policy: &config.policy,
                is_route: &|path| (submission.app.has_route)(config, path),
            };
            let request = SetRequest {
                line: None,
                name: entry.id.to_string(),
                setting: setting(submission, checks)?,
                reason: None,
            };
            decide::set(session, config, order, vec![request], Vec::new())?
        }
        "unset" => unset(session, order, &entry, submission)?,
        "block" => set_work_blocked(session, order, &entry, true)?,
        "unblock" => set_work_blocked(session, order, &entry, false)?,
        "block-part" => decide::block(session, config, order, &entry, &parts(submission)?)?,
        "unblock-part" => decide::unblock(session, order, &entry, &parts(submission)?)?,
        "revoke" => {
            let only = form.value("grant").map(str::parse).transpose();
            grants::revoke(session, order, &entry.id, only.map_err(|_| bad_form())?)?.1
        }
        "grant" | "preview" => {
            let days = form.value("days").and_then(|days| days.trim().parse().ok());
            let request = GrantRequest {
                days: days.ok_or_else(bad_form)?,
                is_preview: action == "preview",
            };
            let granted = grants::grant(session, config, order, &entry, request)?;
            return Ok(OrderOutcome {
                report: granted.report,
                link: Some(granted.link),
            });
        }
        _ => return Err(bad_form()),
    };
    Ok(report.into())
}

pub fn from_sheet(
    session: &mut Session,
    config: &Config,
    order: &Order,
    submission: &Submission,
) -> Result<OrderOutcome, Error> {
    let checks = Checks {
        policy: &config.policy,
        is_route: &|path| (submission.app.has_route)(config, path),
    };
    let rows = submission.form.value("rows").unwrap_or_default();
    let mut sheet = spreadsheet::read(rows.as_bytes(), checks);
    sheet.refuse_works_above_header(session, &config.publisher)?;
    if sheet.requests.is_empty() && sheet.faults.is_empty() {
        return Err(refusal(submission, "desk-empty-form"));
    }
    Ok(decide::set(session, config, order, sheet.requests, sheet.faults)?.into())
}
