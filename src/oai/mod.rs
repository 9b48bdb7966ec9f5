//! OAI-PMH 2.0, free of HTTP. Headers come from the mirror and records are copied as they were stored.

mod answer;
mod error;
mod list;
mod request;
mod sets;
pub mod token;
mod verbs;

use std::sync::Arc;

use bytes::Bytes;

pub use request::Request;

use self::answer::{Echo, OaiResponse};
use self::error::VerbError;
use self::request::{Selection, Verb};
use crate::delivery::Unavailable;
use crate::gateway::{Gateway, MirrorEntry};
use crate::workers::{self, Blocking};

/// The whole answer, in pieces.
pub async fn answer(gateway: &Arc<Gateway>, request: Request) -> Result<Vec<Bytes>, Unavailable> {
    if let Some(pieces) = from_memory(gateway, &request) {
        return Ok(pieces);
    }
    let gateway = gateway.clone();
    workers::run(move |blocking| {
        gateway.read_current(blocking, || from_catalogue(&gateway, blocking, &request))
    })
    .await
}

/// The answers that need no query. Handing them to a worker would cost more than all the rest.
fn from_memory(gateway: &Gateway, request: &Request) -> Option<Vec<Bytes>> {
    if gateway.is_shared() {
        return None;
    }
    let verb = request.verb().ok()?;
    let mirror = gateway.mirror_if_settled()?;
    let mut answer = OaiResponse::new(
        &gateway.config.publisher,
        request,
        mirror.horizon,
        Echo::Arguments,
    );
    match verb {
        Verb::GetRecord { identifier, prefix } => {
            match verbs::find_record(gateway, &mirror, identifier, prefix) {
                Ok((entry, format)) => {
                    verbs::get_record(
                        &mut answer,
                        entry,
                        format,
                        Some(gateway.cached_record(entry, format)?),
                    );
                }
                Err(error) => answer.error(&error),
            }
        }
        // A change comes at the end of a list, so the pages before need not wait for the catalogue.
        Verb::List {
            items,
            selection: selection @ Selection::Token(_),
        } => {
            let page = list::ListPage::select(gateway, &mirror, selection)
                .ok()
                .filter(|page| page.has_more)?;
            drop(mirror);
            let cached = |live: &[&MirrorEntry], format| -> Result<_, ()> {
                live.iter()
                    .map(|entry| gateway.cached_record(entry, format).ok_or(()))
                    .collect()
            };
            page.write(&mut answer, items, gateway, cached).ok()?;
        }
        _ => return None,
    }
    Some(answer.finish())
}

fn from_catalogue(
    gateway: &Gateway,
    blocking: &Blocking,
    request: &Request,
) -> Result<Vec<Bytes>, Unavailable> {
    let verb = request.verb();
    // Only a current mirror may say what a list holds. And another replica may just have listed the record.
    if gateway.is_shared() || !matches!(verb, Ok(Verb::GetRecord { .. }) | Err(_)) {
        gateway.refresh(blocking)?;
    }
    let mirror = gateway.settled_mirror(blocking)?;
    let echo = if verb.is_ok() {
        Echo::Arguments
    } else {
        Echo::Nothing
    };
    let mut answer = OaiResponse::new(&gateway.config.publisher, request, mirror.horizon, echo);
    // A verb writes nothing if it fails, and lets the mirror go before it asks the catalogue.
    let outcome = verb.map_err(VerbError::from).and_then(|verb| match verb {
        Verb::Identify => {
            verbs::identify(&mut answer.xml, gateway, &request.base_url);
            Ok(())
        }
        Verb::ListMetadataFormats { identifier } => Ok(verbs::list_metadata_formats(
            &mut answer.xml,
            gateway,
            &mirror,
            identifier,
        )?),
        Verb::ListSets { token } => Ok(sets::list_sets(
            &mut answer.xml,
            &mirror,
            &gateway.config.collections,
            token,
        )?),
        Verb::GetRecord { identifier, prefix } => {
            let (entry, format) = verbs::find_record(gateway, &mirror, identifier, prefix)?;
            let entry = entry.clone();
            drop(mirror);
            let live = Vec::from_iter(
                Some(&*entry).filter(|entry| entry.records[format.position()].is_live()),
            );
            verbs::get_record(
                &mut answer,
                &entry,
                format,
                gateway.records(blocking, &live, format)?.pop(),
            );
            Ok(())
        }
        Verb::List { items, selection } => {
            let page = list::ListPage::select(gateway, &mirror, selection)?;
            drop(mirror);
            Ok(page.write(&mut answer, items, gateway, |live, format| {
                gateway.records(blocking, live, format)
            })?)
        }
    });
    match outcome {
        Ok(()) => {}
        Err(VerbError::Protocol(error)) => answer.error(&error),
        Err(VerbError::Unavailable(error)) => return Err(error),
    }
    Ok(answer.finish())
}
