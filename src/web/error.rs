//! Every way in which a request can fail, with its status and its page.

use actix_web::http::header;
use askama::Template;

use super::pages::{Frame, render};
use super::reply::{Audience, Reply};
use super::request::Visit;
use crate::effort::Trouble;

pub enum Error {
    /// Also for a work that was never public. The page says nothing of what was asked for.
    NotFound,
    Gone,
    Closed(Box<Closed>),
    BadRequest(&'static str),
    Method,
    TooLarge(u16),
    TooSlow,
    TooMany,
    Busy,
    Starting,
    /// The package failed when it was last read.
    Unreadable,
    Trouble(Trouble),
    Internal,
}

/// What a caller is told who may know of a work but not open it.
pub struct Closed {
    pub id: String,
    pub title: String,
    pub why: String,
    pub advice: &'static str,
    pub contact: String,
}

impl From<Trouble> for Error {
    fn from(trouble: Trouble) -> Self {
        Self::Trouble(trouble)
    }
}

impl From<crate::catalogue::Error> for Error {
    fn from(error: crate::catalogue::Error) -> Self {
        Self::Trouble(error.into())
    }
}

#[derive(Template)]
#[template(path = "error.html")]
struct Page<'a> {
    frame: Frame<'a>,
    status: u16,
    heading: &'a str,
    sentence: &'a str,
    closed: Option<&'a Closed>,
    contact: String,
}

const UNAVAILABLE: &str = "error-unavailable";
const REFUSED: &str = "error-refused";

impl Error {
    /// What the archivist needs to know, for the log.
    pub fn cause(&self) -> Option<String> {
        match self {
            Self::Trouble(Trouble::Storage(cause)) => Some(format!("the archive cannot be read: {cause}")),
            Self::Trouble(Trouble::Cache(cause)) => Some(format!("the cache cannot be written: {cause}")),
            Self::Trouble(Trouble::Catalogue(cause)) => Some(cause.clone()),
            Self::Internal => Some("an internal error; please report it".into()),
            _ => None,
        }
    }

    fn describe(&self) -> (u16, &'static str, &'static str) {
        match self {
            Self::NotFound => (404, "error-not-found", "error-not-found-detail"),
            Self::Gone => (410, "error-gone", "error-gone-detail"),
            Self::Closed(_) => (403, "error-closed", ""),
            Self::BadRequest(sentence) => (400, REFUSED, sentence),
            Self::Method => (405, REFUSED, "error-method"),
            Self::TooLarge(status) => (*status, REFUSED, "error-too-large"),
            Self::TooSlow => (408, REFUSED, "error-too-slow"),
            Self::TooMany => (429, UNAVAILABLE, "error-too-many"),
            Self::Starting => (503, UNAVAILABLE, "error-starting"),
            Self::Unreadable | Self::Trouble(Trouble::PackageChanged | Trouble::Storage(_)) => {
                (503, UNAVAILABLE, "error-unreadable")
            }
            Self::Trouble(Trouble::Damaged) => (503, "error-damaged", "error-damaged-detail"),
            Self::Trouble(Trouble::Cache(_)) => (503, UNAVAILABLE, "error-cache"),
            Self::Trouble(Trouble::Catalogue(_)) => (503, UNAVAILABLE, "error-catalogue"),
            Self::Busy | Self::Trouble(_) => (503, UNAVAILABLE, "error-busy"),
            Self::Internal => (500, "error-internal", "error-internal-detail"),
        }
    }

    pub fn reply(&self, visit: &Visit) -> Reply {
        if matches!(self, Self::Trouble(Trouble::PackageChanged)) {
            visit.gateway.ask_for_rescan();
        }
        let (status, heading, sentence) = self.describe();
        let frame = Frame::new(visit).without_query();
        let language = frame.language;
        let closed = if let Self::Closed(closed) = self { Some(&**closed) } else { None };
        let contact = closed.map_or_else(
            || visit.gateway.config.publisher.owner(&Default::default()).contact,
            |closed| closed.contact.clone(),
        );
        let page =
            Page { frame, status, heading: language.text(heading), sentence: language.text(sentence), closed, contact };
        let reply = render(visit, &page).status(status).to(Audience::Caller).for_replay();
        match status {
            429 | 503 => reply.header(header::RETRY_AFTER, "5"),
            405 => reply.header(header::ALLOW, "GET, HEAD, OPTIONS"),
            _ => reply,
        }
    }
}
