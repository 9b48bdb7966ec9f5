//! Runs handlers under actix: first on the request's own thread, and elsewhere if they ask for that.

use std::io;
use std::net::{IpAddr, TcpListener};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Once};
use std::time::{Duration, Instant};

use actix_web::body::{BodySize, MessageBody};
use actix_web::dev::{ServiceRequest, ServiceResponse, fn_service};
use actix_web::http::Method;
use actix_web::http::header::{self, HeaderName, HeaderValue};
use actix_web::{HttpResponse, HttpServer};
use bytes::{Bytes, BytesMut};
use futures_util::StreamExt;

use super::body::Body;
use super::request::{Request, Visit};
use super::{App, Error, Reply, route, staff};
use crate::config::Config;
use crate::effort::{Pace, Trouble};
use crate::{limits, logging, parallel, text};

pub type Handler = fn(&Visit) -> Result<Reply, Error>;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const SHUTDOWN_SECONDS: u64 = 20;

/// Serves until SIGTERM or SIGINT, and lets running requests end.
pub fn serve(app: App, public: TcpListener, staff: Option<TcpListener>) -> io::Result<()> {
    let app = Arc::new(app);
    let server = |listener: TcpListener, workers: usize, handler: Handler| {
        let app = app.clone();
        let factory = move || {
            let app = app.clone();
            actix_web::App::new().default_service(fn_service(move |request| answer(app.clone(), request, handler)))
        };
        let server = HttpServer::new(factory)
            .workers(workers)
            .client_request_timeout(limits::REQUEST_TIME)
            .keep_alive(Duration::from_secs(15));
        server
            .tcp_nodelay(true)
            .h1_write_buffer_size(256 * 1024)
            .shutdown_timeout(SHUTDOWN_SECONDS)
            .listen(listener)
            .map(HttpServer::run)
    };
    actix_web::rt::System::new().block_on(async {
        if let Some(listener) = staff {
            actix_web::rt::spawn(server(listener, 1, staff::route)?);
        }
        server(public, parallel::cores(), route)?.await
    })
}

#[cfg(test)]
pub async fn respond(app: Arc<App>, request: ServiceRequest) -> ServiceResponse {
    answer(app, request, route).await.unwrap()
}

fn request_id() -> String {
    static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| AtomicU64::new(uuid::Uuid::new_v4().as_u64_pair().1));
    format!("{:016x}", NEXT.fetch_add(1, Ordering::Relaxed))
}

async fn read_form(request: &mut ServiceRequest) -> Result<Bytes, Error> {
    let mut form = BytesMut::new();
    let read = async {
        while let Some(piece) = request.parts_mut().1.next().await {
            form.extend_from_slice(&piece.map_err(|_| Error::BadRequest("error-body"))?);
            if form.len() > limits::REQUEST_BYTES {
                return Err(Error::TooLarge(413));
            }
        }
        Ok(())
    };
    tokio::time::timeout(limits::REQUEST_TIME, read).await.map_err(|_| Error::TooSlow)??;
    Ok(form.freeze())
}

async fn answer(
    app: Arc<App>,
    mut incoming: ServiceRequest,
    handler: Handler,
) -> Result<ServiceResponse, actix_web::Error> {
    let started = Instant::now();
    let config = &app.gateway.config;
    let body = match *incoming.method() {
        _ if incoming.path().len() + incoming.query_string().len() > limits::REQUEST_BYTES => Err(Error::TooLarge(414)),
        Method::POST => read_form(&mut incoming).await,
        _ => Ok(Bytes::new()),
    };
    let forwarded = incoming.headers().get_all(header::X_FORWARDED_FOR).map(HeaderValue::as_bytes);
    let request = Arc::new(Request {
        client: incoming.peer_addr().and_then(|peer| config.networks.client(peer.ip(), forwarded)),
        method: incoming.method().clone(),
        uri: incoming.uri().clone(),
        headers: incoming.headers().clone(),
        body: body.as_ref().ok().cloned().unwrap_or_default(),
    });
    warn_of_untrusted_proxy(config, &incoming, request.client);
    let outcome = match body {
        Ok(_) => run(&app, &request, handler).await,
        Err(error) => Err(error),
    };
    let cause = outcome.as_ref().err().and_then(Error::cause);
    let reply = outcome.unwrap_or_else(|error| error.reply(&Visit::new(&app, &request, Pace::Instant)));
    let mut response = reply.finish(&request, config);
    let id = request_id();
    log(&app, &request, &response, &id, cause, started.elapsed());
    if let Ok(id) = HeaderValue::try_from(id) {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    Ok(incoming.into_response(response.map_into_boxed_body()))
}

/// A proxy on campus that is not listed as trusted puts the whole world on campus.
fn warn_of_untrusted_proxy(config: &Config, request: &ServiceRequest, client: Option<IpAddr>) {
    static WARNED: Once = Once::new();
    let is_peer = || client == request.peer_addr().map(|peer| peer.ip().to_canonical());
    if request.headers().contains_key(header::X_FORWARDED_FOR) && is_peer() && config.networks.is_campus(client) {
        WARNED.call_once(|| {
            tracing::warn!("a campus address sent X-Forwarded-For. If it is your proxy, list it in server.trusted_proxies: until then all who come through it count as on campus.");
        });
    }
}

/// The query is never logged: it may hold a grant, a ticket or what a reader searched for.
fn log(app: &App, request: &Request, response: &HttpResponse<Body>, id: &str, cause: Option<String>, took: Duration) {
    let (config, status) = (&app.gateway.config, response.status().as_u16());
    let path = text::printable(&request.uri.path()[..request.uri.path().floor_char_boundary(500)]);
    if let Some(cause) = cause {
        tracing::error!(request_id = %id, %path, "{}", text::printable(&cause));
    }
    let client =
        request.client.map(|address| if config.log.full_addresses { address } else { logging::network_of(address) });
    let bytes = if let BodySize::Sized(bytes) = response.body().size() { bytes } else { 0 };
    let micros = took.as_micros() as u64;
    tracing::info!(request_id = %id, client = client.map(tracing::field::display), method = %request.method, %path, status, bytes, micros);
    if config.admin_listen.is_some() {
        app.metrics.count(super::split(app.local(request.uri.path())).0, status, took);
    }
}

fn attempt(app: &App, request: &Request, handler: Handler, pace: Pace) -> Result<Reply, Error> {
    parallel::contained(|| handler(&Visit::new(app, request, pace))).unwrap_or(Err(Error::Internal))
}

/// `held` is dropped only when the work ends, even if the client has gone by then.
async fn elsewhere<T: Send + 'static>(
    held: impl Send + 'static,
    job: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let done = tokio::task::spawn_blocking(move || {
        let _held = held;
        job()
    });
    done.await.unwrap_or(Err(Error::Internal))
}

async fn run(app: &Arc<App>, request: &Arc<Request>, handler: Handler) -> Result<Reply, Error> {
    let mut outcome = attempt(app, request, handler, Pace::Instant);
    let at = |pace| {
        let (app, request) = (app.clone(), request.clone());
        move || attempt(&app, &request, handler, pace)
    };
    for _ in 0..8 {
        outcome = match outcome {
            Err(Error::Trouble(Trouble::NeedsBlocking)) => elsewhere((), at(Pace::Blocking)).await,
            Err(Error::Trouble(Trouble::Outdated)) => {
                let (gateway, again) = (app.gateway.clone(), at(Pace::Blocking));
                elsewhere((), move || {
                    gateway.refresh().map_err(|error| Trouble::from(error).into()).and_then(|()| again())
                })
                .await
            }
            Err(Error::Trouble(Trouble::NeedsTurn(lane, job))) => {
                let mut lead = None;
                if let Some(job) = job {
                    let (permit, has_waited) = app.gate.lead(job).await?;
                    lead = Some(permit);
                    if has_waited {
                        outcome = elsewhere((), at(Pace::Blocking)).await;
                        if !matches!(outcome, Err(Error::Trouble(Trouble::NeedsTurn(_, Some(next)))) if next == job) {
                            continue;
                        }
                    }
                }
                elsewhere((lead, app.gate.enter(lane, request.client).await?), at(Pace::Heavy)).await
            }
            _ => break,
        };
    }
    outcome
}
