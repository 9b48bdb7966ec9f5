//! How a grant gets from the gateway to a work's host, which cannot see the gateway's cookies.

use actix_web::HttpRequest;
use actix_web::http::header;
use serde::Deserialize;

use super::target::CaptureAddress;
use super::work::Replayable;
use crate::access::ticket::Pass;
use crate::base::links;
use crate::replay::{OWN_FOLDER, ReplayRequest};
use crate::web::admission::admitted::{AdmittedWork, PASS_COOKIES};
use crate::web::admission::extract::Arguments;
use crate::web::error::Error;
use crate::web::http::reply::Reply;

/// The browser uses it at once.
const TICKET_SECONDS: i64 = 60;

/// The URL of a capture on the work's host. For a caller with a grant it leads through [`enter`].
pub fn url_of(work: &Replayable, target: &CaptureAddress) -> String {
    let grant = match &work.grant {
        Some(grant) if !work.hosts().share_an_origin() => grant.clone(),
        _ => return format!("{}{}", work.base(), target.path()),
    };
    let ticket = Pass {
        grant,
        expires: work.now + TICKET_SECONDS,
    }
    .sign(work.app.gateway.secret(), work.id());
    format!(
        "{}{OWN_FOLDER}/enter?ticket={ticket}&to={}",
        work.base(),
        links::encode(&target.path())
    )
}

#[derive(Deserialize)]
pub struct Entry {
    ticket: Option<String>,
    to: Option<String>,
}

/// Exchanges a ticket for cookies, which are good for as long as the grant is.
pub async fn enter(
    arrival: ReplayRequest,
    Arguments(entry): Arguments<Entry>,
    request: HttpRequest,
) -> Result<Reply, Error> {
    let work = AdmittedWork::on_work_host(&request, &arrival, entry.ticket)?
        .describe(&request)
        .await?
        .open()?;
    let target = entry
        .to
        .as_deref()
        .and_then(CaptureAddress::parse)
        .map(|target| target.path());
    let reply = Reply::redirect(format!(
        "{}{}",
        arrival.root,
        target.as_deref().unwrap_or("/")
    ));
    let Some((grant, expires)) = work.grant.clone().zip(work.granted_until) else {
        return Ok(reply);
    };
    let pass = Pass { grant, expires }.sign(work.app.gateway.secret(), work.id());
    // In a frame on another site only the first kind is sure to be kept. The second is for new tabs and plain HTTP.
    let is_secure = work
        .app
        .config()
        .replay
        .as_ref()
        .is_some_and(|hosts| hosts.is_secure());
    let kinds = [
        "SameSite=None; Secure; Partitioned",
        if is_secure {
            "SameSite=None; Secure"
        } else {
            "SameSite=Lax"
        },
    ];
    let cookie = |(name, kind)| {
        format!(
            "{name}={pass}; Path=/; Max-Age={}; HttpOnly; {kind}",
            expires - work.now
        )
    };
    Ok(PASS_COOKIES
        .into_iter()
        .zip(kinds)
        .map(cookie)
        .fold(reply, |reply, cookie| {
            reply.header(header::SET_COOKIE, cookie)
        }))
}
