//! Memento (RFC 7089): the TimeGate, the TimeMap, and the headers of a capture.

use actix_web::HttpRequest;
use actix_web::http::header::{self, HeaderName};
use url::Url;

use super::target::{CaptureAddress, rest_of};
use super::work::Replayable;
use crate::base::limits;
use crate::crawl::{Timestamp, address, http_date};
use crate::replay::{Memento, ReplayRequest};
use crate::web::error::Error;
use crate::web::http::reply::Reply;

const LINK_FORMAT: &str = "application/link-format";

fn to_original(url: &Url) -> String {
    format!("<{url}>; rel=\"original\"")
}

fn to_timegate(base: &str, url: &Url) -> String {
    format!("<{base}/timegate/{url}>; rel=\"timegate\"")
}

fn to_timemap(base: &str, url: &Url, relation: &str) -> String {
    format!("<{base}/timemap/link/{url}>; rel=\"{relation}\"; type=\"{LINK_FORMAT}\"")
}

fn to_memento(base: &str, memento: &Memento, relation: &str) -> String {
    format!(
        "<{base}{}>; rel=\"{relation}\"; datetime=\"{}\"",
        CaptureAddress::of(memento).path(),
        http_date(memento.time)
    )
}

pub fn headers(base: &str, memento: &Memento) -> Vec<(HeaderName, String)> {
    let url = &memento.url;
    let links = [
        to_original(url),
        to_timegate(base, url),
        to_timemap(base, url, "timemap"),
        to_memento(base, memento, "memento"),
    ];
    vec![
        (
            HeaderName::from_static("memento-datetime"),
            http_date(memento.time),
        ),
        (header::LINK, links.join(", ")),
    ]
}

fn url_after(
    route: &str,
    work: &Replayable,
    arrival: &ReplayRequest,
    request: &HttpRequest,
) -> Result<Url, Error> {
    let url = address::parse(&rest_of(request, arrival.root.len() + route.len()))
        .ok_or_else(|| work.not_captured(None))?;
    work.refuse_if_blocked(&url)?;
    Ok(url)
}

/// Section 4.2.1: the TimeGate is another resource than the original, and redirects.
pub async fn timegate(
    work: Replayable,
    arrival: ReplayRequest,
    request: HttpRequest,
) -> Result<Reply, Error> {
    let url = url_after("/timegate/", &work, &arrival, &request)?;
    let wanted = match request.headers().get("accept-datetime") {
        Some(value) => {
            let time = value
                .to_str()
                .ok()
                .and_then(|written| chrono::DateTime::parse_from_rfc2822(written).ok());
            Timestamp::at(time.ok_or(Error::BadRequest("error-datetime"))?.timestamp())
        }
        None => Timestamp::newest(),
    };
    let asked = url.clone();
    let found = work
        .look_up(move |crawls| crawls.nearest(&asked, &wanted))
        .await?;
    let found = found.ok_or_else(|| work.not_captured(Some(&url)))?;
    let base = work.base();
    let links = [
        to_original(&url),
        to_timemap(&base, &url, "timemap"),
        to_memento(&base, &found, "memento"),
    ];
    let reply =
        Reply::redirect(format!("{base}{}", CaptureAddress::of(&found).path())).to(&work.admission);
    Ok(reply
        .header(header::VARY, "accept-datetime")
        .header(header::LINK, links.join(", ")))
}

/// Section 5.
pub async fn timemap(
    work: Replayable,
    arrival: ReplayRequest,
    request: HttpRequest,
) -> Result<Reply, Error> {
    let url = url_after("/timemap/link/", &work, &arrival, &request)?;
    let asked = url.clone();
    let all = work
        .look_up(move |crawls| crawls.timeline(&asked, &Timestamp::newest(), limits::MEMENTOS))
        .await?;
    let (Some(first), Some(last), base) = (all.first(), all.last(), work.base()) else {
        return Err(work.not_captured(Some(&url)));
    };
    let period = format!(
        "; from=\"{}\"; until=\"{}\"",
        http_date(first.time),
        http_date(last.time)
    );
    let mut links = vec![
        to_original(&url),
        to_timemap(&base, &url, "self") + &period,
        to_timegate(&base, &url),
    ];
    links.extend(all.iter().map(|memento| {
        let relation = match (memento.time == first.time, memento.time == last.time) {
            (true, true) => "first last memento",
            (true, false) => "first memento",
            (false, true) => "last memento",
            (false, false) => "memento",
        };
        to_memento(&base, memento, relation)
    }));
    Ok(Reply::document(LINK_FORMAT, links.join(",\n") + "\n").to(&work.admission))
}
