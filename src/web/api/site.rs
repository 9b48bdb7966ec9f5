//! The site's small routes: built-in files, health and the sitemap.

use std::sync::Arc;

use actix_web::http::header;
use actix_web::web::{Data, Path};
use serde::Deserialize;

use crate::access::Caller;
use crate::base::links::WorkLinks;
use crate::base::{clock, text};
use crate::config::Asset;
use crate::formats::Format;
use crate::formats::xml::{DECLARATION, Xml};
use crate::gateway::MirrorEntry;
use crate::web::admission::extract::{Arguments, if_number};
use crate::web::admission::login;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::{Reply, XML};
use crate::workers::{Search, Turn, Waiter};
use actix_web::HttpRequest;

const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
/// The protocol's limit.
const SITEMAP_SIZE: usize = 50_000;

fn built_in_logo() -> Reply {
    Reply::document("image/svg+xml", include_str!("../../../static/logo.svg"))
}

pub async fn asset(app: Data<App>, name: Path<String>) -> Result<Reply, Error> {
    let reply = match (name.as_str(), &app.config().stylesheet) {
        ("site.css", _) => Reply::document(CSS, include_str!("../../../static/site.css")),
        ("site.js", _) => Reply::document(SCRIPT, include_str!("../../../static/site.js")),
        ("reader.js", _) => Reply::document(SCRIPT, include_str!("../../../static/reader.js")),
        ("stage.js", _) => Reply::document(SCRIPT, include_str!("../../../static/stage.js")),
        ("bar.js", _) => Reply::document(SCRIPT, include_str!("../../../static/bar.js")),
        ("oai.xsl", _) => Reply::document(
            "text/xsl; charset=utf-8",
            include_str!("../../../static/oai.xsl"),
        ),
        ("logo.svg", _) => built_in_logo(),
        ("custom.css", Some(Asset::Local { bytes, .. })) => Reply::document(CSS, bytes.clone()),
        _ => return Err(Error::NotFound),
    };
    Ok(reply.to(Recipients::Everyone))
}

pub async fn logo(app: Data<App>) -> Reply {
    let reply = match &app.config().logo {
        Some(Asset::Local { media_type, bytes }) => {
            Reply::document(media_type.clone(), bytes.clone())
        }
        _ => built_in_logo(),
    };
    reply
        .to(Recipients::Everyone)
        .header(header::CONTENT_SECURITY_POLICY, "sandbox")
}

pub async fn logo_with_ending(app: Data<App>, ending: Path<String>) -> Result<Reply, Error> {
    if app.config().publisher.logo_name() != format!("logo.{ending}") {
        return Err(Error::NotFound);
    }
    Ok(logo(app).await)
}

pub async fn health() -> Reply {
    Reply::text("ok")
}

/// A silent source leaves the gateway ready. All replicas share it, and a balancer would take them all out.
pub async fn readiness(app: Data<App>, request: HttpRequest) -> Result<Reply, Error> {
    app.after_first_sync()?;
    let reply = match app.gateway.silent_sources().len() {
        0 => Reply::text("ready"),
        silent => Reply::text(&format!(
            "ready, but with no answer from {}",
            text::count(silent, "source")
        )),
    };
    let Some(settings) = &app.config().login else {
        return Ok(reply);
    };
    // From this, `probe` learns whether the proxy removes the login's headers.
    let report = format!(
        "user={}; groups={}; arrived={}",
        settings.user_header,
        settings.groups_header,
        login::headers_present(&request, settings).join(",")
    );
    Ok(reply.header(
        header::HeaderName::from_static("x-metsgate-login-headers"),
        report,
    ))
}

#[derive(Clone, Copy, Deserialize)]
pub struct PageOfList {
    #[serde(default, deserialize_with = "if_number")]
    pub page: Option<usize>,
}

pub async fn sitemap(
    app: Data<App>,
    waiter: Waiter,
    Arguments(wanted): Arguments<PageOfList>,
) -> Result<Reply, Error> {
    app.after_first_sync()?;
    let written = waiter.in_turn(move |turn: &Turn<Search>| {
        app.gateway.confirm_mirror_here(turn)?;
        let now = app.gateway.clock.now();
        let mirror = app.gateway.mirror();
        let public: Vec<_> = mirror
            .all()
            .filter(|entry| entry.is_known_to(now, Caller::PUBLIC))
            .cloned()
            .collect();
        drop(mirror);
        Ok(
            Reply::document(XML, write_sitemap(app.base_url(), &public, wanted.page))
                .to(Recipients::Everyone),
        )
    });
    written.await?
}

/// Without a page, a large archive gets the index of its pages.
fn write_sitemap(base_url: &str, works: &[Arc<MirrorEntry>], page: Option<usize>) -> String {
    const NAMESPACE: &[(&str, &str)] = &[("xmlns", "http://www.sitemaps.org/schemas/sitemap/0.9")];
    let mut xml = Xml {
        text: DECLARATION.into(),
    };
    if page.is_none() && works.len() >= SITEMAP_SIZE {
        xml.parent("sitemapindex", NAMESPACE, |xml| {
            for page in 1..=works.len().div_ceil(SITEMAP_SIZE) {
                xml.parent("sitemap", &[], |xml| {
                    xml.leaf("loc", &[], &format!("{base_url}/sitemap.xml?page={page}"))
                });
            }
        });
        return xml.text;
    }
    let entries = works
        .chunks(SITEMAP_SIZE)
        .nth(page.unwrap_or(1).saturating_sub(1))
        .unwrap_or_default();
    xml.parent("urlset", NAMESPACE, |xml| {
        if entries.is_empty() {
            xml.parent("url", &[], |xml| {
                xml.leaf("loc", &[], &format!("{base_url}/"))
            });
        }
        for entry in entries {
            let record = entry.records[Format::METS.position()];
            xml.parent("url", &[], |xml| {
                xml.leaf("loc", &[], &WorkLinks::new(base_url, &entry.id).landing);
                xml.leaves(
                    "lastmod",
                    &[],
                    record.exists().then(|| clock::iso(record.datestamp)),
                );
            });
        }
    });
    xml.text
}
