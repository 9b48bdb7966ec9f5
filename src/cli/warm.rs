//! `warm`: makes thumbnails and page images before any reader asks for them.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use futures_util::{StreamExt, stream};

use super::console::{CommandResult, Error, open_catalogue, progress_bar, say, succeed_if};
use super::orders::entry_named;
use crate::access::{Admission, Image, OpenFile, Rule};
use crate::base::clock::Clock;
use crate::base::limits::MB;
use crate::base::memory_cache::MemoryCache;
use crate::base::parallel::{self, lock};
use crate::base::text::{count, printable};
use crate::catalogue::{self, ContentId, Revision, Session, WorkEntry};
use crate::config::Config;
use crate::delivery::{Delivery, Media, Unavailable};
use crate::formats::{PAGE_FRAME, THUMBNAIL_FRAME};
use crate::work::{Work, WorkId};
use crate::workers::{Account, Rank, Waiter};

/// So often a running server is told to count its cache again.
const ANNOUNCING: Duration = Duration::from_secs(60);

/// A work's ID and the digest of its content.
type Chosen = (WorkId, Option<ContentId>);

fn has_images_to_show(config: &Config, entry: &WorkEntry) -> bool {
    let is_shown = Rule::new(&entry.facts, &config.policy)
        .barriers(Clock::system().now())
        .is_some();
    is_shown && entry.content.is_some() && !entry.unreadable
}

fn all_works(config: &Config, session: &mut Session) -> catalogue::Result<Vec<Chosen>> {
    let mut works = Vec::new();
    let mut revision = Revision::START;
    loop {
        let entries = session.entries_after(revision)?;
        let Some(last) = entries.last() else { break };
        revision = last.revision;
        for changed in entries {
            let entry = changed.parse()?;
            if has_images_to_show(config, &entry) {
                works.push((entry.id, entry.content));
            }
        }
    }
    works.sort_unstable();
    works.dedup_by(|a, b| a.0 == b.0);
    Ok(works)
}

fn named_work(config: &Config, session: &mut Session, name: &str) -> Result<Chosen, Error> {
    match entry_named(config, session, name)? {
        entry if has_images_to_show(config, &entry) => Ok((entry.id, entry.content)),
        WorkEntry { id, .. } => Err(Error::Refused(format!(
            "{id} is withheld, gone or unreadable, so nobody can ask for its images. `metsgate status` says why."
        ))),
    }
}

/// Those of all its pages, since some caller may open each. None if a sync has replaced the work meanwhile.
fn masters(session: &mut Session, content: Option<ContentId>) -> catalogue::Result<Vec<OpenFile>> {
    let Some(json) = session.content(content)? else {
        return Ok(Vec::new());
    };
    let view = Admission::for_caches().view(Arc::new(serde_json::from_slice::<Work>(&json)?));
    Ok(view
        .pages()
        .filter_map(|page| {
            if let Image::Local(file) = page.image {
                Some(file)
            } else {
                None
            }
        })
        .collect())
}

/// False if going on would push out what this run has made.
async fn warm_page(
    delivery: &Delivery,
    media: &Media,
    master: &OpenFile,
) -> Result<bool, Unavailable> {
    if media.has_filled_disk() {
        return Ok(false);
    }
    delivery.page(master, PAGE_FRAME).await?;
    delivery.page(master, THUMBNAIL_FRAME).await.map(|_| true)
}

pub fn warm(config: &Config, names: &[String]) -> CommandResult {
    let mut session = open_catalogue(config)?;
    let works = match names {
        [] => all_works(config, &mut session)?,
        names => names
            .iter()
            .map(|name| named_work(config, &mut session, name))
            .collect::<Result<_, _>>()?,
    };
    // Readers go first.
    let _ = rustix::process::nice(10);
    let media = Arc::new(Media::new(config, MemoryCache::new(32 * MB)));
    let found = Arc::new(Mutex::new(Vec::new()));
    let noted = found.clone();
    let report = move |_: &_, finding| lock(&noted).push(finding);
    let delivery = Delivery::new(
        media.clone(),
        Waiter::new(Arc::default(), Account::Unnamed, Rank::Bulk),
        report,
    );
    let runtime = actix_web::rt::System::new();
    let bar = progress_bar("{spinner} {msg:40} {wide_bar} {pos}/{len} pages");
    let mut warmed_works = 0;
    let mut warmed_pages = 0;
    let mut faults = 0;
    let mut announced = Instant::now();
    let mut is_full = false;

    for ((id, content), number) in works.iter().zip(1..) {
        let masters = masters(&mut session, *content)?;
        bar.set_message(format!("{number}/{} {id}", works.len()));
        bar.set_length(masters.len() as u64);
        bar.set_position(0);
        let pages = stream::iter(&masters).map(|master| warm_page(&delivery, &media, master));
        let outcomes: Vec<_> = runtime.block_on(
            pages
                .buffered(parallel::cores())
                .inspect(|_| bar.inc(1))
                .collect(),
        );

        let findings = std::mem::take(&mut *lock(&found));
        for finding in findings.iter() {
            session.add_incident(*content, finding)?;
        }
        let failure = outcomes.iter().find_map(|outcome| outcome.as_ref().err());
        for fault in findings
            .iter()
            .map(ToString::to_string)
            .chain(failure.map(ToString::to_string))
        {
            bar.suspend(|| eprintln!("error: {id}: {}", printable(&fault)));
            faults += 1;
        }
        let pages = outcomes
            .iter()
            .filter(|outcome| matches!(outcome, Ok(true)))
            .count();
        warmed_works += usize::from(pages > 0);
        warmed_pages += pages;
        is_full = outcomes.iter().any(|outcome| matches!(outcome, Ok(false)));
        if is_full {
            break;
        }
        if announced.elapsed() > ANNOUNCING {
            media.announce_files();
            announced = Instant::now();
        }
    }
    media.announce_files();
    bar.finish_and_clear();
    say(format!(
        "The cache has the images of {} in {}.",
        count(warmed_pages, "page"),
        count(warmed_works, "work")
    ));
    if is_full {
        say(
            "It has no room for the rest. Raise state.disk_cache_mb, or name the works that matter most.",
        );
    }
    succeed_if(faults == 0)
}
