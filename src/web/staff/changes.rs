//! Changes at the desk. Each is first tried as a dry run and shown, and is made only if it then still does the same.

use std::collections::BTreeMap;

use actix_web::http::StatusCode;
use actix_web::web::Path;
use askama::Template;

use super::desk::Submission;
use super::orders::{self, OrderOutcome};
use crate::access::{AccessFacts, Rule};
use crate::base::{hash, text};
use crate::catalogue::{self, FORESEEN_ENTRIES, JournalEntry, Order, Session};
use crate::decide::{self, Fault, OrderReport};
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages::Frame;
use crate::workers::{self, Blocking};

/// A spreadsheet may reach ten thousand works, or have as many faults.
const ROWS_SHOWN: usize = FORESEEN_ENTRIES;
/// The field with the digest of what the member of staff was shown.
const SHOWN: &str = "shown";

/// What a change does to one work, beyond what its entry in the journal says.
#[derive(Default, serde::Serialize)]
struct Effect {
    title: String,
    /// Who may open and copy the work now, and who may afterwards. It is `None` if that stays as it is.
    verdicts: Option<[String; 2]>,
}

fn effect_of(
    session: &mut Session,
    frame: &Frame,
    entry: &JournalEntry,
) -> catalogue::Result<Effect> {
    let id = &entry.work_id;
    let Some(work) = session.entry(id)? else {
        return Ok(Effect::default());
    };
    let config = frame.config();
    let now = entry.at;
    let of_collections = config
        .collections
        .copying_in(&work.named_collections, config.policy.copying);
    let verdict = |facts: &AccessFacts| {
        let facts = AccessFacts {
            copying_of_collections: of_collections,
            ..facts.clone()
        };
        let rule = Rule::new(&facts, &config.policy);
        let copying = frame.copying(rule.copying(now));
        match rule.barriers(now) {
            None => frame.verdict(&rule, now),
            Some(_) => format!(
                "{} {}: {copying}.",
                frame.verdict(&rule, now),
                frame.t("desk-copying")
            ),
        }
    };
    let verdicts = match &entry.facts_afterwards {
        // What a sharer's verdict will be shows only when it is published.
        Some(afterwards) if !afterwards.awaits_publishing => {
            Some([&work.facts, afterwards].map(verdict))
        }
        _ => None,
    };
    Ok(Effect {
        title: session.title_of(id)?,
        verdicts: verdicts.filter(|[now, afterwards]| now != afterwards),
    })
}

/// How far a change has come.
enum Step {
    Refused(Vec<Fault>),
    /// It waits to be confirmed. If it `has_moved`, it would no longer do what was shown before.
    Proposed {
        outcome: OrderOutcome,
        has_moved: bool,
    },
    Made(OrderOutcome),
}

#[derive(Template)]
#[template(path = "desk_change.html")]
struct Page<'a> {
    frame: &'a Frame,
    step: Step,
    /// One for each of the first entries of the report.
    effects: Vec<Effect>,
    /// What was pasted, for another attempt.
    rows: Option<&'a str>,
    /// Where the form goes, and the page that it came from.
    action: String,
    back: String,
    /// The fields that a confirmation sends again.
    fields: Vec<&'a (String, String)>,
    reason: &'a str,
}

impl Page<'_> {
    fn heading(&self) -> &'static str {
        self.frame.t(match self.step {
            Step::Refused(_) => "desk-refused",
            Step::Proposed { .. } => "desk-proposed",
            Step::Made(_) => "desk-made",
        })
    }

    /// For a report that is too long to show: how often each change of state comes in all of it.
    fn sums(&self, report: &OrderReport) -> String {
        let mut counts = BTreeMap::<String, usize>::new();
        for entry in &report.entries {
            *counts.entry(self.frame.change_of_state(entry)).or_default() += 1;
        }
        let each = counts
            .iter()
            .map(|(change, count)| format!("{count} × {change}"));
        let told = Vec::from_iter(each).join("; ");
        self.frame
            .language
            .format("desk-sums", [("counts", told.into())])
    }
}

/// It leaves out times, which differ from one try to the next.
fn digest_of(outcome: &OrderOutcome, effects: &[Effect]) -> String {
    let entries = outcome.report.entries.iter();
    let orders = entries.map(|entry| (entry.action, &entry.work_id, &entry.details));
    let all = serde_json::json!([Vec::from_iter(orders), effects, outcome.report.notes]);
    format!("{:032x}", hash::name(&[all.to_string().as_bytes()]))
}

fn advance(
    blocking: &Blocking,
    submission: &Submission,
    give: impl Fn(&mut Session, &Order) -> Result<OrderOutcome, decide::Error>,
) -> Result<(Step, Vec<Effect>), decide::Error> {
    let gateway = &submission.app.gateway;
    gateway.config.state_disk().drop_ballast_if_full();
    let mut session = gateway.own_session(blocking)?;
    let mut order = Order {
        actor: submission.member.actor.clone(),
        reason: text::tidy(submission.form.value("reason").unwrap_or_default()),
        is_dry_run: true,
        policy: &gateway.config.policy,
    };
    let outcome = give(&mut session, &order)?;
    let mut effects = Vec::new();
    for entry in outcome.report.entries.iter().take(ROWS_SHOWN) {
        effects.push(effect_of(&mut session, &submission.frame, entry)?);
    }
    let shown = submission.form.value(SHOWN);
    if shown != Some(&digest_of(&outcome, &effects)) {
        let has_moved = shown.is_some();
        return Ok((Step::Proposed { outcome, has_moved }, effects));
    }
    order.is_dry_run = false;
    let outcome = give(&mut session, &order)?;
    // The change is made, whether or not this server hears of it at once.
    let _ = gateway.refresh(blocking);
    Ok((Step::Made(outcome), effects))
}

fn answer(
    submission: Submission,
    advanced: Result<(Step, Vec<Effect>), decide::Error>,
    action: String,
    back: String,
) -> Result<Reply, Error> {
    let (step, effects) = match advanced {
        Ok(advanced) => advanced,
        Err(decide::Error::Refused(faults)) => (Step::Refused(faults), Vec::new()),
        Err(decide::Error::Catalogue(error)) => return Err(error.into()),
    };
    let status = match step {
        Step::Refused(_) => StatusCode::BAD_REQUEST,
        Step::Proposed { .. } | Step::Made(_) => StatusCode::OK,
    };
    let Submission { frame, form, .. } = submission;
    let frame = frame.in_place_of(&back);
    let is_sent_again = |(name, _): &&(String, String)| name != SHOWN && name != "reason";
    let page = Page {
        frame: &frame,
        step,
        effects,
        rows: form.value("rows"),
        action,
        back,
        fields: form.0.iter().filter(is_sent_again).collect(),
        reason: form.value("reason").unwrap_or_default(),
    };
    Ok(frame.render(&page)?.status(status))
}

pub async fn to_work(id: Path<String>, submission: Submission) -> Result<Reply, Error> {
    let answered = workers::run(move |blocking| {
        let step = advance(blocking, &submission, |session, order| {
            orders::about_work(session, submission.app.config(), order, &id, &submission)
        });
        let back = submission.frame.work_url(&id);
        answer(submission, step, format!("{back}/changes"), back)
    });
    answered.await
}

pub async fn by_sheet(submission: Submission) -> Result<Reply, Error> {
    let answered = workers::run(move |blocking| {
        let step = advance(blocking, &submission, |session, order| {
            orders::from_sheet(session, submission.app.config(), order, &submission)
        });
        let root = submission.frame.root().to_owned();
        answer(
            submission,
            step,
            format!("{root}/changes"),
            format!("{root}/works"),
        )
    });
    answered.await
}
