//! A work's records as files, and the way into the DFG-Viewer.

use actix_web::HttpRequest;
use actix_web::web::Path;
use bytes::Bytes;
use serde::Deserialize;

use super::admitted::Admitted;
use super::audience::Audience;
use super::error::Error;
use super::extract::{Arguments, if_number};
use super::reply::{Reply, XML};
use crate::access::ticket;
use crate::formats::Format;
use crate::formats::xml::DECLARATION;
use crate::links::{self, WorkLinks};
use crate::unavailable::Unavailable;
use crate::workers;

#[derive(Deserialize)]
pub struct TicketLink {
    ticket: Option<String>,
}

/// The one route on which a ticket counts.
pub async fn mets(request: HttpRequest, Arguments(link): Arguments<TicketLink>) -> Result<Reply, Error> {
    let names_ticket = link.ticket.is_some();
    let work = Admitted::of(&request, link.ticket)?;
    let audience = if names_ticket { Audience::Caller } else { work.description_audience() };
    Ok(record(work, Format::METS, &request).await?.to(audience))
}

#[derive(Deserialize)]
pub struct RecordPath {
    record: String,
}

pub async fn other(work: Admitted, path: Path<RecordPath>, request: HttpRequest) -> Result<Reply, Error> {
    let format = Format::all().find(|format| format.file == path.record).ok_or(Error::NotFound)?;
    let audience = work.description_audience();
    Ok(record(work, format, &request).await?.to(audience))
}

async fn record(work: Admitted, format: Format, request: &HttpRequest) -> Result<Reply, Error> {
    if let Some(stored) = stored_record(&work, format).await? {
        let version = work.entry.records[format.position()].digest.into();
        return Ok(Reply::new(XML, vec![Bytes::from_static(DECLARATION.as_bytes()), stored]).version(version));
    }
    let work = work.describe(request).await?;
    let rendered = workers::run(move |_| {
        let view = if work.has_ticket && !work.entry.unreadable { work.view.clone() } else { work.view.to_public() };
        let xml = format.render(&work.record_of(&view)).map_err(|_| Error::NotFound)?;
        Ok(Reply::document(XML, [DECLARATION, &xml].concat()))
    });
    rendered.await
}

/// The record that OAI-PMH gives, if that is what this caller is to get.
async fn stored_record(work: &Admitted, format: Format) -> Result<Option<Bytes>, Unavailable> {
    let (gateway, entry) = (&work.app.gateway, &work.entry);
    let is_current = entry.has_own_settings && work.now < entry.due && work.parts == entry.parts;
    if work.has_ticket || !is_current || !entry.records[format.position()].is_live() {
        return Ok(None);
    }
    if let Some(bytes) = gateway.cached_record(entry, format) {
        return Ok(Some(bytes));
    }
    let (gateway, entry) = (gateway.clone(), entry.clone());
    match workers::run(move |blocking| gateway.records(blocking, &[&entry], format)).await {
        Err(Unavailable::Outdated) => Ok(None),
        fetched => Ok(fetched?.pop()),
    }
}

#[derive(Deserialize)]
pub struct FirstPage {
    #[serde(default, deserialize_with = "if_number")]
    page: Option<u32>,
}

pub async fn into_viewer(work: Admitted, Arguments(first): Arguments<FirstPage>) -> Reply {
    let gateway = &work.app.gateway;
    let mut mets = WorkLinks::new(work.app.base_url(), work.id()).to("mets.xml");
    if work.needs_ticket() {
        mets = links::with_argument(&mets, "ticket", ticket::issue(gateway.secret(), work.id(), work.now));
    }
    let url = links::with_argument(&gateway.config.viewer, "tx_dlf[id]", links::encode(&mets));
    let url = links::with_argument(&url, "tx_dlf[page]", first.page.unwrap_or(1).max(1));
    Reply::redirect(url).to(Audience::from(&work.admission).only_now())
}
