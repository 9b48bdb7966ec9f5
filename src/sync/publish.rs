//! From the packages with one ID to that work's rule and public records.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use super::{Inquiry, Progress};
use crate::access::{self, Caller, Case, Rule};
use crate::catalogue::{Entry, PackageRow, Publication, Result, Session, State, Stored, search};
use crate::clock::{Clock, Time};
use crate::config::Config;
use crate::formats::{Format, Parts, Record};
use crate::limits::MB;
use crate::text::{self, Umlauts};
use crate::work::{Work, id};
use crate::{finding, hash, parallel};

pub const OPEN: &str = "open_access";
pub const RESTRICTED: &str = "restricted_access";
pub const EUROPEANA: &str = "europeana";

const BATCH: usize = 256;
const BATCH_BYTES: usize = 8 * MB as usize;

/// What the catalogue holds about a dirty work.
struct Dossier {
    mark: i64,
    before: Entry,
    case: Case,
    predecessor: Option<String>,
    package: Option<PackageRow>,
    work: Option<Vec<u8>>,
    /// One of its packages failed when it was last read, and may hold a stricter rule.
    is_unreadable: bool,
    parts: Parts,
}

/// Publishes those of `ids` that are dirty, and whatever that makes dirty. Returns the number of works whose records changed.
pub fn publish(
    session: &mut Session,
    config: &Config,
    clock: &Clock,
    ids: Vec<String>,
    progress: Progress,
) -> Result<usize> {
    let (total, settings) = (ids.len(), config.digest());
    let (mut waiting, mut rendered, mut changed) = (VecDeque::from(ids), Vec::new(), 0);
    while !waiting.is_empty() || !rendered.is_empty() {
        progress("Publishing works", total.saturating_sub(waiting.len() + rendered.len()), total);
        let (dossiers, now) = (gather_batch(session, config, &mut waiting)?, clock.now());
        // One batch is written while the next is rendered.
        let (written, next) = parallel::both(
            || if rendered.is_empty() { Ok(Default::default()) } else { session.publish(&mut rendered) },
            || parallel::map(&dossiers, parallel::cores(), |dossier| render_alone(dossier, config, settings, now)),
        );
        let (count, dirty): (usize, Vec<String>) = written?;
        changed += count;
        waiting.extend(BTreeSet::from_iter(dirty));
        rendered = next;
    }
    Ok(changed)
}

fn gather_batch(session: &mut Session, config: &Config, waiting: &mut VecDeque<String>) -> Result<Vec<Dossier>> {
    // Whatever changes after its mark was read marks a work again, so all marks are read first.
    let mut marked = VecDeque::new();
    while marked.len() < BATCH
        && let Some(id) = waiting.pop_front()
    {
        marked.extend(session.dirty_mark(&id)?.map(|mark| (id, mark)));
    }
    let (mut inquiry, mut dossiers, mut bytes) = (Inquiry::new(session, &config.policy)?, Vec::new(), 0);
    while bytes < BATCH_BYTES
        && let Some((id, mark)) = marked.pop_front()
    {
        let dossier = gather(&mut inquiry, &id, mark)?;
        bytes += dossier.work.as_ref().map_or(0, Vec::len);
        dossiers.push(dossier);
    }
    marked.into_iter().rev().for_each(|(id, _)| waiting.push_front(id));
    Ok(dossiers)
}

fn gather(inquiry: &mut Inquiry, id: &str, mark: i64) -> Result<Dossier> {
    let holding = inquiry.holding(id)?;
    let case = inquiry.case(&holding)?;
    let is_unreadable = holding.packages.iter().any(|package| package.seen.state == State::Failed);
    let package = holding.packages.into_iter().next();
    let work = package.as_ref().map(|package| inquiry.session.content(package.content)).transpose()?.flatten();
    let parts = package.as_ref().map(|package| inquiry.parts(package)).transpose()?.unwrap_or_default();
    Ok(Dossier {
        mark,
        before: holding.entry,
        case,
        predecessor: holding.predecessor,
        package,
        work,
        is_unreadable,
        parts,
    })
}

/// A work that cannot be rendered is withdrawn, and the others carry on.
fn render_alone(dossier: &Dossier, config: &Config, settings: u64, now: Time) -> Publication {
    let attempt = parallel::contained(|| -> serde_json::Result<_> {
        let work = dossier.work.as_deref().map(serde_json::from_slice).transpose()?;
        Ok(render(dossier, work, config, settings, now))
    });
    let cause = match attempt {
        Some(Ok(publication)) => return publication,
        Some(Err(error)) => format!("what the catalogue holds of it cannot be read: {error}"),
        None => "writing its records failed".into(),
    };
    let incident = dossier.package.as_ref().map(|package| {
        let finding = finding::UNPUBLISHABLE.at(&package.summary.terms.mets, cause);
        tracing::error!("{}: {finding}", text::printable(&package.location));
        (package.content, finding)
    });
    Publication { incident, ..render(dossier, None, config, settings, now) }
}

fn render(dossier: &Dossier, work: Option<Arc<Work>>, config: &Config, settings: u64, now: Time) -> Publication {
    let Dossier { before, case, package, .. } = dossier;
    let rule = Rule::new(case, &config.policy);
    let mut publication = Publication {
        mark: dossier.mark,
        before: before.clone(),
        entry: Entry { id: before.id.clone(), number: before.number, case: case.clone(), settings, ..Entry::default() },
        bodies: Vec::new(),
        public_name: String::new(),
        recent_site: package
            .as_ref()
            .and_then(|package| package.summary.terms.site.clone())
            .filter(|_| rule.is_recent())
            .unwrap_or_default(),
        due: rule.next_change(now).unwrap_or(Time::MAX),
        words: None,
        predecessor: dossier.predecessor.clone(),
        incident: None,
    };
    let entry = &mut publication.entry;
    entry.records = (0..Format::COUNT)
        .map(|at| Stored { digest: 0, ..before.records.get(at).copied().unwrap_or_default() })
        .collect();

    if let Some((package, work)) = package.as_ref().zip(work) {
        (entry.content, entry.unreadable, entry.parts) =
            (package.content, dossier.is_unreadable, dossier.parts.clone());
        describe(entry, &work);
        if entry.content != before.content {
            publication.words = Some(search::words_of(&work));
        }
        if let Some(admission) = access::admit(&rule, now, Caller::PUBLIC) {
            publication.public_name = id::from_text(&work.name);
            entry.closures = admission.closures();
            let view = admission.view(work);
            let record = Record::new(&view, &config.publisher, &dossier.parts);
            for (format, body) in Format::all().filter_map(|format| Some((format, format.render(&record).ok()?))) {
                let digest = hash::short(&[body.as_bytes()]) | 1;
                entry.records[format.position()].digest = digest;
                if before.records.get(format.position()).is_none_or(|old| old.digest != digest) {
                    publication.bodies.push((format, body));
                }
            }
            let is_open = view.barriers().is_open();
            entry.published = Some(view.barriers());
            entry.sets.push(if is_open { OPEN } else { RESTRICTED }.into());
            entry.sets.extend((is_open && entry.records[Format::EDM.position()].is_live()).then(|| EUROPEANA.into()));
            entry
                .sets
                .extend(package.summary.path.split_once('/').map(|(top, _)| format!("collection:{}", text::tidy(top))));
        }
    }
    let ever: BTreeSet<_> = before.sets.iter().chain(&before.former_sets).collect();
    entry.former_sets = ever.into_iter().filter(|set| !entry.sets.contains(set)).cloned().collect();
    publication
}

/// What browsing sorts and filters by.
fn describe(entry: &mut Entry, work: &Work) {
    let title = &work.description.title;
    let sorted = format!("{} {}", title.main, title.part_number.as_deref().unwrap_or_default());
    entry.sort_key = text::words(&sorted, Umlauts::Bare).join(" ").chars().take(48).collect();
    entry.year = work.description.year();
    entry.languages = work.description.languages.iter().map(|code| code.value.clone()).collect();
    entry.kinds = work.representations.iter().map(|representation| representation.kind).collect();
    entry.kinds.dedup();
}
