//! The page that shows a capture under a bar. It is the link to cite.

use actix_web::HttpRequest;
use actix_web::http::StatusCode;
use askama::Template;

use super::frame::Frame;
use crate::base::clock::{self, Time};
use crate::base::links;
use crate::crawl::Timestamp;
use crate::replay::Memento;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::web::replay::{CaptureAddress, Replayable, entrance};

const DATES_SHOWN: usize = 50;

struct Date {
    shown: String,
    url: String,
    is_current: bool,
}

#[derive(Template)]
#[template(path = "replay.html")]
struct Page<'a> {
    frame: &'a Frame,
    title: String,
    landing: String,
    /// This route, up to the timestamp.
    route: String,
    /// The link to cite, unless the URL was not captured.
    permalink: Option<String>,
    url: &'a str,
    date: Option<String>,
    dates: Vec<Date>,
    source: String,
    has_ruffle: bool,
}

pub async fn replay_start(work: Replayable, frame: Frame) -> Result<Reply, Error> {
    let start = work
        .look_up(|crawls| crawls.start())
        .await?
        .ok_or_else(|| work.not_captured(None))?;
    show(&work, frame, CaptureAddress::of(&start)).await
}

/// All that follows `/works/{id}/replay/` belongs to the archived URL, but for a grant.
fn target_of(work: &Replayable, request: &HttpRequest) -> Option<CaptureAddress> {
    let path = request
        .path()
        .strip_prefix(&work.app.prefix)
        .filter(|rest| rest.starts_with("/works/"));
    let rest = path.unwrap_or(request.path()).splitn(5, '/').nth(4)?;
    let is_own = |argument: &&str| !(work.grant.is_some() && argument.starts_with("grant="));
    let query = request.uri().query().map(|query| {
        query
            .split('&')
            .filter(is_own)
            .collect::<Vec<_>>()
            .join("&")
    });
    CaptureAddress::parse(
        &query
            .filter(|query| !query.is_empty())
            .map_or_else(|| rest.into(), |query| format!("{rest}?{query}")),
    )
}

pub async fn replay(work: Replayable, request: HttpRequest) -> Result<Reply, Error> {
    let target = target_of(&work, &request).ok_or(Error::NotFound)?;
    if target.is_unchanged {
        return Ok(Reply::redirect(entrance::url_of(&work, &target))
            .to(&work.admission)
            .personal_if(work.has_pass()));
    }
    show(&work, Frame::ignoring_query(&request), target).await
}

async fn show(work: &Replayable, frame: Frame, target: CaptureAddress) -> Result<Reply, Error> {
    let frame = &frame.showing(&work.admission);
    work.refuse_if_blocked(&target.url)?;
    let asked = target.clone();
    let looked_up = work.look_up(move |crawls| {
        let found = crawls.nearest(&asked.url, &asked.timestamp)?;
        let around = found
            .as_ref()
            .map_or(asked.timestamp, |found| Timestamp::at(found.time));
        Ok((found, crawls.timeline(&asked.url, &around, DATES_SHOWN)?))
    });
    let (found, timeline) = looked_up.await?;
    let paths = work.paths();
    let zone = frame.config().policy.timezone;
    let shown = |time: Time| {
        clock::utc(time)
            .with_timezone(&zone)
            .format(frame.t("time-pattern"))
            .to_string()
    };
    let date = |other: &Memento| Date {
        shown: shown(other.time),
        url: paths.to("replay") + &CaptureAddress::of(other).path(),
        is_current: found.as_ref().is_some_and(|found| found.time == other.time),
    };
    let exact = found.as_ref().map(CaptureAddress::of);
    let page = Page {
        title: work.view.description().title.heading(),
        route: paths.to("replay"),
        permalink: exact
            .as_ref()
            .map(|exact| work.record().links.to("replay") + &exact.path()),
        url: exact.as_ref().unwrap_or(&target).url.as_str(),
        date: found.as_ref().map(|found| shown(found.time)),
        dates: timeline.iter().map(date).collect(),
        source: entrance::url_of(work, exact.as_ref().unwrap_or(&target)),
        has_ruffle: frame.config().ruffle.is_some(),
        landing: paths.landing.clone(),
        frame,
    };
    let status = if found.is_some() {
        StatusCode::OK
    } else {
        StatusCode::NOT_FOUND
    };
    Ok(frame
        .render_around(&page, links::origin(&work.base()))?
        .status(status)
        .personal_if(work.has_pass())
        .to(&work.admission))
}
