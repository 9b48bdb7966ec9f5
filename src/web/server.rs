//! Builds an actix application from the table of routes, and runs one for each listener.

use std::io;
use std::net::TcpListener;
use std::time::{Duration, Instant};

use actix_web::dev::{
    HttpServiceFactory, Service, ServiceFactory, ServiceRequest, ServiceResponse,
};
use actix_web::http::{Method, StatusCode, Uri, header};
use actix_web::middleware::from_fn;
use actix_web::web::{self, Data};
use actix_web::{HttpMessage, HttpRequest, HttpServer, Scope, guard};
use futures_util::future::{Either, ok};

use super::admission::middleware;
use super::api::resolve;
use super::app::{App, AtDesk, AtProxy, is_at_desk};
use super::error::Error;
use super::http::body::WRITE_BUFFER_BYTES;
use super::http::conditions::is_reading;
use super::http::connections;
use super::http::recipients::Recipients;
use super::http::reply::Reply;
use super::pages;
use super::routes::{Host, Methods, ROUTES, Route};
use crate::access::Caller;
use crate::base::{limits, links, machine, parallel};
use crate::replay::ReplayRequest;
use crate::workers::Overload;

const SHUTDOWN_SECONDS: u64 = 20;

/// The sockets on which a server listens.
pub struct Listeners {
    pub public: TcpListener,
    pub staff: Option<TcpListener>,
    pub proxy: Option<TcpListener>,
}

/// Serves until SIGTERM or SIGINT, and lets running requests end.
pub fn serve(app: App, listeners: Listeners) -> io::Result<()> {
    let app = Data::new(app);
    // Downloads may hold another quarter of the descriptors, and the rest is left to the catalogue and the caches.
    let most_connections = machine::descriptors() / 8 * 5;
    let server = |host: Host, listener: TcpListener, threads: usize| {
        let app = app.clone();
        let counting = app.clone();
        HttpServer::new(move || application(app.clone(), host))
            .on_connect(move |connection, kept| connections::count(&counting, connection, kept))
            .workers(threads)
            .max_connections(most_connections / threads)
            .client_request_timeout(limits::REQUEST_TIME)
            .keep_alive(Duration::from_secs(15))
            .tcp_nodelay(true)
            .h1_write_buffer_size(WRITE_BUFFER_BYTES)
            .shutdown_timeout(SHUTDOWN_SECONDS)
            .listen(listener)
            .map(HttpServer::run)
    };
    actix_web::rt::System::new().block_on(async {
        if let Some(listener) = listeners.proxy {
            actix_web::rt::spawn(server(Host::Proxy, listener, 1)?);
        }
        if let Some(listener) = listeners.staff {
            actix_web::rt::spawn(server(Host::Staff, listener, 1)?);
        }
        server(Host::Public, listeners.public, parallel::cores())?.await
    })
}

/// `observe` wraps each resource and not the application, because it keeps a handle on the request,
/// and actix cannot route a request that is shared.
pub fn application(
    app: Data<App>,
    host: Host,
) -> actix_web::App<
    impl ServiceFactory<
        ServiceRequest,
        Config = (),
        Response = ServiceResponse,
        Error = actix_web::Error,
        InitError = (),
    >,
> {
    let fallback =
        |host| web::to(move |request| unrouted(host, request)).wrap(from_fn(middleware::observe));
    let rows = |host| {
        ROUTES
            .iter()
            .filter(move |route| route.host == host)
            .map(resource)
    };
    // No request to a work's host gets past this scope, so none is answered with a page of the gateway.
    let work_hosts = web::scope("").guard(guard::fn_guard(|context| {
        context.req_data().contains::<ReplayRequest>()
    }));
    let work_hosts = rows(Host::Work)
        .fold(work_hosts, Scope::service)
        .default_service(fallback(Host::Work));
    rows(host)
        .fold(
            actix_web::App::new().app_data(app).service(work_hosts),
            actix_web::App::service,
        )
        .default_service(fallback(host))
        .wrap_fn(move |mut request, router| {
            let started = Instant::now();
            let arrival = if host == Host::Public {
                arrival(&request)
            } else {
                None
            };
            if host == Host::Staff {
                request.extensions_mut().insert(AtDesk);
            }
            if host == Host::Proxy {
                request.extensions_mut().insert(AtProxy);
                if !is_emulator(&request) {
                    let refusal = Reply::empty(StatusCode::FORBIDDEN);
                    return Either::Left(ok(middleware::send_at_once(request, refusal, started)));
                }
            }
            route_by_local_path(&mut request, arrival.as_ref());
            if let Some(arrival) = arrival {
                request.extensions_mut().insert(arrival);
            }
            if connections::is_surplus(request.request()) {
                let refusal = pages::error(request.request(), &Overload::TooMany.into());
                return Either::Left(ok(middleware::send_at_once(request, refusal, started)));
            }
            Either::Right(router.call(request))
        })
}

fn resource(route: &'static Route) -> impl HttpServiceFactory {
    let is_allowed = guard::fn_guard(|context| route.methods.include(&context.head().method));
    let guarded =
        from_fn(|request, next| middleware::guard(route.shows, route.counts_as, request, next));
    web::resource(route.path)
        .route((route.handler)().guard(is_allowed).wrap(guarded))
        .default_service(web::to(|request| other_method(route, request)))
        .wrap(from_fn(middleware::observe))
}

/// Only the connection counts, since no proxy is expected in front of this one.
fn is_emulator(request: &ServiceRequest) -> bool {
    let emulation = &App::of(request.request()).config().emulation;
    let peer = request.peer_addr();
    peer.is_some_and(|peer| emulation.answers(peer.ip()))
}

/// Only the Host header counts: any caller could send X-Forwarded-Host.
fn arrival(request: &ServiceRequest) -> Option<ReplayRequest> {
    let hosts = App::of(request.request()).config().replay.as_ref()?;
    hosts.arrival(
        request.headers().get(header::HOST)?.to_str().ok()?,
        request.path(),
    )
}

/// Takes off the base URL's path, unless a proxy has done so, and one slash at the end.
/// Only the router sees the result; the request keeps the path as it was sent.
fn route_by_local_path(request: &mut ServiceRequest, arrival: Option<&ReplayRequest>) {
    let sent = request.path();
    let app = App::of(request.request());
    let below = |prefix: &str| {
        let rest = sent.strip_prefix(prefix)?;
        (!prefix.is_empty() && (rest.is_empty() || rest.starts_with('/'))).then_some(rest)
    };
    let below = match arrival {
        Some(arrival) => below(&arrival.root),
        // The staff's pages were released below the public site's path, and still answer there.
        None if is_at_desk(request.request()) => {
            below(links::path_of(app.desk_url())).or_else(|| below(&app.prefix))
        }
        None => below(&app.prefix),
    };
    let below = below.unwrap_or(sent);
    let local = Some(below.strip_suffix('/').unwrap_or(below))
        .filter(|path| !path.is_empty())
        .unwrap_or("/");
    if local != sent
        && let Ok(uri) = Uri::builder().path_and_query(local).build()
    {
        request.match_info_mut().get_mut().update(&uri);
    }
}

async fn other_method(route: &Route, request: HttpRequest) -> Result<Reply, Error> {
    if route.methods != Methods::Post {
        return unrouted(route.host, request).await;
    }
    let is_off = route.host == Host::Public && App::of(&request).config().login.is_none();
    Err(if is_off {
        Error::NotFound
    } else {
        Error::OnlyPost
    })
}

/// For a path or a method that no row has.
async fn unrouted(host: Host, request: HttpRequest) -> Result<Reply, Error> {
    match request.method() {
        method if is_reading(method) && host == Host::Public => resolve::old_link(&request).await,
        method if is_reading(method) => Err(Error::NotFound),
        &Method::OPTIONS if host == Host::Public => Ok(preflight(&request)),
        &Method::CONNECT if host == Host::Proxy => Err(Error::Tunnel),
        _ => Err(Error::Method),
    }
}

/// The same for a withheld work, a restricted one and an unknown one.
fn preflight(request: &HttpRequest) -> Reply {
    let gateway = &App::of(request).gateway;
    let is_open = |id| {
        let mirror = gateway.mirror();
        let admission = mirror
            .get(id)
            .and_then(|entry| mirror.admit(entry, gateway.clock.now(), Caller::PUBLIC));
        admission.is_some_and(|admission| admission.is_alike_for_all())
    };
    Reply::empty(StatusCode::NO_CONTENT)
        .to(Recipients::everyone_if(request.match_info().get("id").is_none_or(is_open)))
        .for_player()
        .header(header::ACCESS_CONTROL_ALLOW_METHODS, "GET, HEAD, POST")
        .header(
            header::ACCESS_CONTROL_ALLOW_HEADERS,
            "Range, If-Range, If-Match, If-None-Match, If-Modified-Since, If-Unmodified-Since, Content-Type, Cache-Control, X-Requested-With",
        )
        .header(header::ACCESS_CONTROL_MAX_AGE, "300")
}
