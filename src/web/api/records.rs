//! A work's records as files, and the way into the DFG-Viewer.

use actix_web::HttpRequest;
use actix_web::http::header;
use actix_web::web::Path;
use bytes::Bytes;
use serde::Deserialize;

use crate::base::digest::StoredBits;
use crate::base::links;
use crate::base::position::PageNumber;
use crate::delivery::Unavailable;
use crate::formats::citation::CitedPage;
use crate::formats::viewer::{self, Numbering};
use crate::formats::xml::DECLARATION;
use crate::formats::{Format, MetsProfile, Record, citation, mets};
use crate::web::admission::admitted::{AdmittedWork, DescribedWork};
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::error::Error;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::{Reply, XML};
use crate::workers;

#[derive(Deserialize)]
pub struct ViewerLink {
    ticket: Option<String>,
    /// With any value, the METS has a MAX group.
    zoom: Option<String>,
    /// With any value, the METS is the viewer's edition.
    viewer: Option<String>,
}

/// The one route on which a ticket counts.
pub async fn mets(
    request: HttpRequest,
    Arguments(link): Arguments<ViewerLink>,
) -> Result<Reply, Error> {
    let names_ticket = link.ticket.is_some();
    let work = AdmittedWork::of(&request, link.ticket)?;
    let recipients = if names_ticket {
        Recipients::Caller
    } else {
        work.description_recipients()
    };
    let edition = match (link.viewer, link.zoom) {
        (Some(_), _) => MetsProfile::Viewer,
        (None, Some(_)) => MetsProfile::WithZoom,
        (None, None) => return Ok(record(work, Format::METS, &request).await?.to(recipients)),
    };
    let tickets = work.volume_tickets();
    let reply = render(work, &request, move |record| {
        Some(mets::write(record, edition, &tickets))
    })
    .await?;
    Ok(reply.to(recipients))
}

#[derive(Deserialize)]
pub struct RecordPath {
    record: String,
}

pub async fn other(
    work: AdmittedWork,
    path: Path<RecordPath>,
    request: HttpRequest,
) -> Result<Reply, Error> {
    let format = Format::all()
        .find(|format| format.file == path.record)
        .ok_or(Error::NotFound)?;
    let recipients = work.description_recipients();
    Ok(record(work, format, &request).await?.to(recipients))
}

async fn record(work: AdmittedWork, format: Format, request: &HttpRequest) -> Result<Reply, Error> {
    if let Some(stored) = stored_record(&work, format).await? {
        let digest = work.entry.records[format.position()].digest;
        let version = digest.map_or(0, StoredBits::bits).into();
        return Ok(Reply::new(
            XML,
            vec![Bytes::from_static(DECLARATION.as_bytes()), stored],
        )
        .version(version));
    }
    render(work, request, move |record| format.render(record).ok()).await
}

/// The public's record, or for a ticket that of its reader.
async fn render(
    work: AdmittedWork,
    request: &HttpRequest,
    write: impl FnOnce(&Record) -> Option<String> + Send + 'static,
) -> Result<Reply, Error> {
    let work = work.describe(request).await?;
    let rendered = workers::run(move |_| {
        let view = if work.ticket.is_some() && !work.entry.unreadable {
            work.view.clone()
        } else {
            work.view.to_public()
        };
        let xml = write(&work.record_of(&view)).ok_or(Error::NotFound)?;
        Ok(Reply::document(XML, [DECLARATION, &xml].concat()))
    });
    rendered.await
}

/// The record that OAI-PMH gives, if that is what this caller is to get.
async fn stored_record(work: &AdmittedWork, format: Format) -> Result<Option<Bytes>, Unavailable> {
    let gateway = &work.app.gateway;
    let entry = &work.entry;
    let has_same_volumes =
        work.parts == entry.parts && work.admission.withholds_volumes() == entry.withholds_volumes;
    let has_same_whole = gateway.named_whole(entry, work.now) == entry.facets.named_whole.as_ref();
    let is_current =
        entry.has_own_settings && work.now < entry.due && has_same_volumes && has_same_whole;
    if work.ticket.is_some() || !is_current || !entry.records[format.position()].is_live() {
        return Ok(None);
    }
    if let Some(bytes) = gateway.cached_record(entry, format) {
        return Ok(Some(bytes));
    }
    let gateway = gateway.clone();
    let entry = entry.clone();
    match workers::run(move |blocking| gateway.records(blocking, &[&entry], format)).await {
        Err(Unavailable::Outdated) => Ok(None),
        fetched => Ok(fetched?.pop()),
    }
}

#[derive(Deserialize)]
pub struct CitationArguments {
    page: Option<String>,
}

/// A work's citation is public. Its pages are content, so only a caller who may open the work can cite one.
fn citation_file(
    work: DescribedWork,
    arguments: CitationArguments,
    media_type: &'static str,
    ending: &str,
    write: fn(&Record, Option<&CitedPage>) -> String,
) -> Result<Reply, Error> {
    let file = |name: &str, text: String| {
        let disposition = format!("attachment; filename=\"{name}.{ending}\"");
        Reply::document(media_type, text).header(header::CONTENT_DISPOSITION, disposition)
    };
    let Some(number) = arguments.page else {
        let text = write(&work.record_of(&work.view.to_public()), None);
        return Ok(file(work.id(), text).to(work.description_recipients()));
    };
    let work = work.open()?;
    let record = work.record();
    let page = work.page(&number)?;
    let text = write(&record, Some(&CitedPage::new(&record, &page)));
    Ok(file(&format!("{}-{}", work.id(), page.number), text).to(&work.admission))
}

pub async fn ris(
    work: DescribedWork,
    Arguments(arguments): Arguments<CitationArguments>,
) -> Result<Reply, Error> {
    let media_type = "application/x-research-info-systems; charset=utf-8";
    citation_file(work, arguments, media_type, "ris", citation::ris)
}

pub async fn bibtex(
    work: DescribedWork,
    Arguments(arguments): Arguments<CitationArguments>,
) -> Result<Reply, Error> {
    let media_type = "application/x-bibtex; charset=utf-8";
    citation_file(work, arguments, media_type, "bib", citation::bibtex)
}

#[derive(Deserialize)]
pub struct FirstPage {
    #[serde(default, deserialize_with = "if_number")]
    page: Option<u32>,
}

pub async fn into_viewer(work: DescribedWork, Arguments(first): Arguments<FirstPage>) -> Reply {
    let gateway = &work.app.gateway;
    if work.needs_own_reader() {
        let reader = work.paths().to("read");
        return Reply::redirect(match first.page {
            Some(page) => links::with_argument(&reader, "page", page),
            None => reader,
        });
    }
    let ticket = work.ticket_for_viewer();
    // What the viewer's server will get, which holds no grant.
    let view = if ticket.is_some() {
        work.view.clone()
    } else {
        work.view.to_public()
    };
    let mets = viewer::mets_url(&work.record().links, ticket.as_deref());
    // A film has the title card before it, for the DDB, and opens on its player.
    let second = PageNumber::FIRST.after(1);
    let is_film = view
        .page(PageNumber::FIRST)
        .is_some_and(|card| !card.has_content())
        && view.page(second).is_some_and(|page| page.is_track());
    let page = match first.page {
        Some(asked) => PageNumber::new(asked as usize).unwrap_or(PageNumber::FIRST),
        None if is_film => second,
        None => PageNumber::FIRST,
    };
    let page = Numbering::of(&view).in_viewer(page);
    let url = links::with_argument(&gateway.config.viewer, "tx_dlf[id]", links::encode(&mets));
    // Whether a whole's address has a ticket depends on the caller, even if the whole is open to all.
    let has_volumes = gateway.mirror().parts_of(work.id()).next().is_some();
    let recipients = if has_volumes {
        Recipients::Caller
    } else {
        Recipients::from(&work.admission)
    };
    Reply::redirect(links::with_argument(&url, "tx_dlf[page]", page)).to(recipients.only_now())
}
