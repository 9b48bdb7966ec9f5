//! The page for any error.

use actix_web::HttpRequest;
use actix_web::http::{StatusCode, header};
use askama::Template;

use super::frame::Frame;
use crate::web::error::{Error, Explanation, Refusal};
use crate::web::reply::Reply;

#[derive(Template)]
#[template(path = "error.html")]
struct Page<'a> {
    frame: &'a Frame,
    status: u16,
    heading: &'a str,
    sentence: &'a str,
    refusal: Option<&'a Refusal>,
    contact: String,
}

pub fn error(request: &HttpRequest, error: &Error) -> Reply {
    let Explanation { status, heading, sentence } = error.explanation();
    let frame = Frame::of(request).without_query();
    let refusal = if let Error::Closed(refusal) = error { Some(&**refusal) } else { None };
    let contact = match refusal {
        Some(refusal) => refusal.contact.clone(),
        None => frame.config().publisher.owner(&Default::default()).contact,
    };
    let (heading, sentence) = (frame.t(heading), frame.t(sentence));
    let page = Page { frame: &frame, status: status.as_u16(), heading, sentence, refusal, contact };
    let reply = frame.render(&page).unwrap_or_default().status(status).for_replay();
    match status {
        StatusCode::TOO_MANY_REQUESTS | StatusCode::SERVICE_UNAVAILABLE => reply.header(header::RETRY_AFTER, "5"),
        StatusCode::METHOD_NOT_ALLOWED => reply.header(header::ALLOW, "GET, HEAD, OPTIONS"),
        _ => reply,
    }
}
