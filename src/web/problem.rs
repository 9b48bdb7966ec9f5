//! Every way in which a request can fail, with its status and its page.

use actix_web::http::header;
use askama::Template;

use super::pages::{Frame, render};
use super::reply::{Audience, Reply};
use super::request::Visit;
use crate::effort::Trouble;

pub enum Problem {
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

impl From<Trouble> for Problem {
    fn from(trouble: Trouble) -> Self {
        Self::Trouble(trouble)
    }
}

impl From<crate::catalogue::Error> for Problem {
    fn from(error: crate::catalogue::Error) -> Self {
        Self::Trouble(error.into())
    }
}

#[derive(Template)]
#[template(path = "problem.html")]
struct Page<'a> {
    frame: Frame<'a>,
    status: u16,
    heading: &'a str,
    sentence: &'a str,
    closed: Option<&'a Closed>,
    contact: String,
}

type Words = (&'static str, &'static str);

const UNAVAILABLE: Words = ("Not available just now", "Vorübergehend nicht verfügbar");
const REFUSED: Words = ("This request cannot be answered", "Diese Anfrage lässt sich nicht beantworten");

impl Problem {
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

    fn describe(&self) -> (u16, Words, Words) {
        match self {
            Self::NotFound => (
                404,
                ("Nothing found here", "Hier ist nichts zu finden"),
                (
                    "There is no published work or page at this address. Check the link, or search for the title.",
                    "Unter dieser Adresse gibt es kein veröffentlichtes Werk und keine Seite. Prüfen Sie den Link oder suchen Sie nach dem Titel.",
                ),
            ),
            Self::Gone => (
                410,
                ("This work has been withdrawn", "Dieses Werk wurde zurückgezogen"),
                (
                    "It was published here, but the archive no longer shows it. The archive can tell you more.",
                    "Es war hier veröffentlicht, wird vom Archiv aber nicht mehr gezeigt. Das Archiv gibt Ihnen Auskunft.",
                ),
            ),
            Self::Closed(_) => (403, ("You cannot open this", "Kein Zugang"), ("", "")),
            Self::BadRequest(sentence) => (400, REFUSED, (sentence, sentence)),
            Self::Method => (405, REFUSED, ("Use GET or HEAD.", "Verwenden Sie GET oder HEAD.")),
            Self::TooLarge(status) => {
                (*status, REFUSED, ("A request may have 16 kB at most.", "Eine Anfrage darf höchstens 16 kB umfassen."))
            }
            Self::TooSlow => (408, REFUSED, ("The request took too long to arrive.", "Die Anfrage kam zu langsam an.")),
            Self::TooMany => (
                429,
                UNAVAILABLE,
                (
                    "You have many requests waiting. Try again in a moment.",
                    "Von Ihnen warten viele Anfragen. Versuchen Sie es gleich noch einmal.",
                ),
            ),
            Self::Starting => (
                503,
                UNAVAILABLE,
                (
                    "The archive is being read. Try again in a moment.",
                    "Das Archiv wird gerade eingelesen. Versuchen Sie es gleich noch einmal.",
                ),
            ),
            Self::Unreadable | Self::Trouble(Trouble::PackageChanged | Trouble::Storage(_)) => (
                503,
                UNAVAILABLE,
                (
                    "This work’s files are being changed, or cannot be read. Try again later.",
                    "Die Dateien dieses Werks werden gerade geändert oder sind nicht lesbar. Versuchen Sie es später noch einmal.",
                ),
            ),
            Self::Trouble(Trouble::Damaged) => (
                503,
                ("This file is damaged", "Diese Datei ist beschädigt"),
                (
                    "It does not match its checksum, and is held back until the archive has restored it.",
                    "Sie stimmt nicht mit ihrer Prüfsumme überein und bleibt gesperrt, bis das Archiv sie wiederhergestellt hat.",
                ),
            ),
            Self::Trouble(Trouble::Cache(_)) => (
                503,
                UNAVAILABLE,
                (
                    "The server’s cache is full or cannot be written. Nothing is lost. Try again later.",
                    "Der Zwischenspeicher des Servers ist voll oder nicht beschreibbar. Es ist nichts verloren. Versuchen Sie es später noch einmal.",
                ),
            ),
            Self::Trouble(Trouble::Catalogue(_)) => (
                503,
                UNAVAILABLE,
                (
                    "The catalogue cannot be reached. Try again in a moment.",
                    "Der Katalog ist nicht erreichbar. Versuchen Sie es gleich noch einmal.",
                ),
            ),
            Self::Busy | Self::Trouble(_) => (
                503,
                UNAVAILABLE,
                (
                    "The server is busy. Try again in a moment.",
                    "Der Server ist ausgelastet. Versuchen Sie es gleich noch einmal.",
                ),
            ),
            Self::Internal => (
                500,
                ("Something went wrong", "Ein Fehler ist aufgetreten"),
                ("The fault has been logged.", "Der Fehler wurde protokolliert."),
            ),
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
            Page { frame, status, heading: language.pick(heading), sentence: language.pick(sentence), closed, contact };
        let reply = render(visit, &page).status(status).to(Audience::Caller).for_replay();
        match status {
            429 | 503 => reply.header(header::RETRY_AFTER, "5"),
            405 => reply.header(header::ALLOW, "GET, HEAD, OPTIONS"),
            _ => reply,
        }
    }
}
