//! What happens around every handler.

use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, Once};
use std::time::{Duration, Instant};

use actix_web::body::{BodySize, BoxBody, MessageBody};
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::Method;
use actix_web::http::header::{self, HeaderName, HeaderValue};
use actix_web::middleware::Next;
use actix_web::{HttpMessage, HttpRequest, HttpResponse, Responder};
use futures_util::FutureExt;
use tracing::Instrument;

use super::admitted::AdmittedWork;
use super::extract::{Client, arrival_of};
use crate::access::{Caller, Networks};
use crate::base::{limits, text};
use crate::delivery::Unavailable;
use crate::gateway::UsageKind;
use crate::logging;
use crate::web::app::{App, is_at_proxy};
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::pages;
use crate::work::WorkId;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const CLAIM_BELIEVED: HeaderName = HeaderName::from_static(Networks::BELIEVED_HEADER);

/// Lets no decision rest on a mirror that is out of date, and no answer on a decision that is.
/// A handler may have waited for minutes in a queue, so access is decided once more when it has finished.
pub async fn guard(
    shows: Shows,
    counts_as: Option<UsageKind>,
    request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    if shows == Shows::Nothing {
        return next.call(request).await;
    }
    App::of(request.request())
        .gateway
        .confirm_mirror()
        .await
        .map_err(Error::from)?;
    let response = next.call(request).await?;
    let decided = response.request().extensions_mut().remove::<AdmittedWork>();
    if let Some(earlier) = decided
        && response.response().error().is_none()
    {
        confirm(&earlier, shows, response.request()).await?;
        let is_success = response.status().as_u16() < 400;
        if let Some(kind) = counts_as
            && is_success
            && response.request().method() == Method::GET
        {
            earlier.count_usage(kind);
        }
    }
    Ok(response)
}

async fn confirm(earlier: &AdmittedWork, shows: Shows, request: &HttpRequest) -> Result<(), Error> {
    earlier.app.gateway.confirm_mirror().await?;
    let current = earlier.decide_again()?;
    // The new rule says nothing about the old files. A description may be a moment old, as any on its way is.
    let has_old_files = shows == Shows::Content && !current.has_same_files_as(earlier);
    if current.agrees_with(earlier) && !has_old_files {
        return Ok(());
    }
    if shows == Shows::Content {
        Box::pin(current.describe(request)).await?.open()?;
    }
    Err(Unavailable::Outdated.into())
}

/// Gives a request its ID and its span, turns any error or panic into a page, and logs and counts the answer.
pub async fn observe(
    incoming: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    let started = Instant::now();
    let id = request_id();
    let request = incoming.request().clone();
    let outcome = if request.path().len() + request.query_string().len() > limits::REQUEST_BYTES {
        Err(Error::AddressTooLong.into())
    } else {
        let span = tracing::info_span!("request", request_id = %id);
        let handled = AssertUnwindSafe(async { next.call(incoming).await })
            .catch_unwind()
            .instrument(span)
            .await;
        handled.unwrap_or_else(|_| Err(Error::internal("a handler panicked").into()))
    };
    let mut response =
        outcome.map_or_else(HttpResponse::from_error, |response| response.into_parts().1);
    if let Some(error) = response.error() {
        // actix's own errors come from paths that do not fit their handler's types.
        response = answer_error(&request, error.as_error().unwrap_or(&Error::NotFound), &id);
    }
    Ok(logged(request, response, id, started))
}

/// Does for a refusal that needed no handler what [`observe`] does for the others.
pub fn send_at_once(incoming: ServiceRequest, reply: Reply, started: Instant) -> ServiceResponse {
    let (request, _) = incoming.into_parts();
    let response = reply.respond_to(&request).map_into_boxed_body();
    logged(request, response, request_id(), started)
}

fn logged(
    request: HttpRequest,
    mut response: HttpResponse,
    id: String,
    started: Instant,
) -> ServiceResponse {
    let client = Client::of(&request);
    log(&request, client, &response, &id, started.elapsed());
    // From this, `probe` learns that the proxy lets callers choose their address.
    if client.address == Some(Networks::PROBE_CLAIM) {
        let yes = HeaderValue::from_static("yes");
        response.headers_mut().insert(CLAIM_BELIEVED, yes);
    }
    if let Ok(id) = HeaderValue::try_from(id) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    ServiceResponse::new(request, response)
}

fn request_id() -> String {
    static NEXT: LazyLock<AtomicU64> =
        LazyLock::new(|| AtomicU64::new(uuid::Uuid::new_v4().as_u64_pair().1));
    format!("{:016x}", NEXT.fetch_add(1, Ordering::Relaxed))
}

/// The query is never logged: it may hold a grant, a ticket or what a reader searched for.
fn path_for_log(request: &HttpRequest) -> impl std::fmt::Display {
    text::printable(&request.path()[..request.path().floor_char_boundary(500)])
}

fn answer_error(request: &HttpRequest, error: &Error, id: &str) -> HttpResponse {
    if error.is_for_the_log() {
        tracing::error!(request_id = %id, path = %path_for_log(request), "{}", text::printable(&error.to_string()));
    }
    if let Error::Unavailable(Unavailable::PackageChanged | Unavailable::MasterOffline) = error {
        let gateway = &App::of(request).gateway;
        let hosted = arrival_of(request)
            .and_then(|arrival| Some(gateway.mirror().hosted(&arrival)?.id.clone()));
        if let Some(id) = hosted.or_else(|| WorkId::parse(request.match_info().get("id")?)) {
            gateway.ask_for_rescan_of(&id);
        }
    }
    pages::error(request, error)
        .respond_to(request)
        .map_into_boxed_body()
}

fn log(request: &HttpRequest, client: Client, response: &HttpResponse, id: &str, took: Duration) {
    let app = App::of(request);
    let status = response.status().as_u16();
    warn_of_untrusted_proxy(request, client);
    let shown = |address| {
        if app.config().log.full_addresses {
            address
        } else {
            logging::network_of(address)
        }
    };
    tracing::info!(
        request_id = %id,
        client = client.address.map(shown).map(tracing::field::display),
        method = %request.method(),
        path = %path_for_log(request),
        status,
        bytes = if let BodySize::Sized(bytes) = response.body().size() { bytes } else { 0 },
        micros = took.as_micros() as u64,
    );
    if app.config().admin_listen.is_some() {
        let path = if arrival_of(request).is_some() || is_at_proxy(request) {
            "/replay"
        } else {
            request.match_info().as_str()
        };
        app.metrics.count(path, status, took);
    }
}

/// A proxy on campus that is not listed as trusted puts the whole world on campus.
fn warn_of_untrusted_proxy(request: &HttpRequest, client: Client) {
    static WARNED: Once = Once::new();
    let is_peer = || client.address == request.peer_addr().map(|peer| peer.ip().to_canonical());
    if client.caller != Caller::PUBLIC
        && request.headers().contains_key(header::X_FORWARDED_FOR)
        && is_peer()
    {
        WARNED.call_once(|| {
            tracing::warn!("a campus address sent X-Forwarded-For. If it is your proxy, list it in server.trusted_proxies: until then all who come through it count as on campus.");
        });
    }
}

/// What an answer may tell of works.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shows {
    /// Nothing that an access rule guards from this host's callers, so it answers while the catalogue is down.
    Nothing,
    /// Which works there are.
    Lists,
    /// What anyone may know who may know of the work `{id}`.
    Description,
    /// Pages, files or text of the work `{id}`.
    Content,
}
