//! HTTP. Handlers are plain functions from a request to a reply; only `server` knows how they are run.

mod body;
mod error;
mod gate;
mod iiif;
mod metrics;
mod oai;
mod pages;
pub mod range;
mod reply;
mod request;
mod server;
mod site;
mod sru;
mod staff;
mod works;

use std::sync::Arc;

use actix_web::http::Method;

#[cfg(test)]
pub use server::respond;
pub use server::serve;

use self::error::Error;
use self::gate::Gate;
use self::metrics::Metrics;
use self::oai::Harvests;
use self::reply::{Audience, Reply};
use self::request::Visit;
use self::works::WorkVisit;
use crate::access::Caller;
use crate::gateway::Gateway;
use crate::links;

pub struct App {
    gateway: Arc<Gateway>,
    gate: Gate,
    metrics: Metrics,
    harvests: Harvests,
    /// The path of the base URL: empty, or with a slash in front.
    prefix: String,
    page_policy: String,
}

impl App {
    pub fn new(gateway: Arc<Gateway>) -> Self {
        let base = &gateway.config.publisher.base_url;
        let (prefix, page_policy) = (base[links::origin(base).len()..].into(), pages::content_policy(&gateway.config));
        Self { gateway, gate: Gate::new(), metrics: Metrics::new(), harvests: Harvests::default(), prefix, page_policy }
    }

    /// A path without the prefix, which a proxy may have stripped already.
    fn local<'a>(&self, path: &'a str) -> &'a str {
        let rest =
            path.strip_prefix(&self.prefix).filter(|rest| rest.is_empty() || rest.starts_with('/')).unwrap_or(path);
        rest.strip_prefix('/').unwrap_or(rest)
    }
}

fn split(path: &str) -> (&str, &str) {
    path.split_once('/').unwrap_or((path, ""))
}

fn route(visit: &Visit) -> Result<Reply, Error> {
    let (top, rest) = split(visit.app.local(visit.request.uri.path()));
    match visit.request.method {
        Method::GET | Method::HEAD => {}
        Method::POST if top == "oai" => {}
        Method::OPTIONS => return Ok(preflight(visit, top, split(rest).0)),
        _ => return Err(Error::Method),
    }
    match (top, rest) {
        ("healthz", "") => return Ok(Reply::text("ok")),
        ("static", name) => return site::asset(visit, name),
        ("logo", "") => return Ok(site::logo(visit)),
        ("robots.txt", "") => return Ok(site::robots(visit)),
        _ => visit.gateway.trust_mirror(&visit.effort)?,
    }
    match (top, rest) {
        ("oai", "") => oai::respond(visit),
        ("works", rest) => works::route(&WorkVisit::new(visit, split(rest).0, split(rest).1)?, split(rest).1),
        ("iiif", rest) => iiif::route(&WorkVisit::new(visit, split(rest).0, "")?, split(rest).1),
        ("", "") => pages::browse(visit),
        ("resolve", "") => site::resolve(visit),
        ("sitemap.xml", "") => site::sitemap(visit),
        ("readyz", "") => visit.after_first_sync().map(|()| Reply::text("ready")),
        _ => Err(Error::NotFound),
    }
}

/// The same for a withheld work, a restricted one and an unknown one.
fn preflight(visit: &Visit, top: &str, id: &str) -> Reply {
    let is_open = || {
        visit
            .gateway
            .mirror()
            .get(id)
            .and_then(|entry| entry.admit(visit.now, Caller::PUBLIC))
            .is_some_and(|admission| admission.is_alike_for_all())
    };
    let audience = if !matches!(top, "works" | "iiif") || is_open() { Audience::Everyone } else { Audience::Caller };
    Reply::empty(204)
        .to(audience)
        .for_replay()
        .header("access-control-allow-methods", "GET, HEAD, POST")
        .header(
            "access-control-allow-headers",
            "Range, If-Range, If-None-Match, Content-Type, Cache-Control, X-Requested-With",
        )
        .header("access-control-max-age", "300")
}
