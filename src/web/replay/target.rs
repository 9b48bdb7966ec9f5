//! The part of an address that names a capture: `{timestamp}/{url}` or `{timestamp}id_/{url}`.

use actix_web::HttpRequest;
use url::Url;

use crate::crawl::{Timestamp, address};
use crate::replay::Memento;

/// Asks for the payload as it was archived.
const UNCHANGED: &str = "id_";

/// Which capture is wanted, and in which form.
#[derive(Clone, Debug)]
pub struct CaptureAddress {
    pub timestamp: Timestamp,
    pub is_unchanged: bool,
    pub url: Url,
    /// Whether the URL stood with its scheme. Without, `/1998/index.html` may just be a path of the archived site.
    pub is_spelt_out: bool,
    /// Whether it stood with a path. Without, a browser would take the host for a file's name.
    pub has_path: bool,
}

/// The path from `start` on, with the query, as they were sent. The router's copy has been decoded.
pub fn rest_of(request: &HttpRequest, start: usize) -> String {
    let path = request.path().get(start..).unwrap_or_default();
    request
        .uri()
        .query()
        .map_or_else(|| path.into(), |query| format!("{path}?{query}"))
}

impl CaptureAddress {
    pub fn parse(address: &str) -> Option<Self> {
        let (when, written) = address.trim_start_matches('/').split_once('/')?;
        let digits = when.strip_suffix(UNCHANGED);
        let before_query = written.split('?').next()?;
        let from_host = before_query
            .split_once(":/")
            .map_or(before_query, |(_, rest)| rest)
            .trim_start_matches('/');
        Some(Self {
            timestamp: Timestamp::parse(digits.unwrap_or(when))?,
            is_unchanged: digits.is_some(),
            url: address::parse(written)?,
            is_spelt_out: address::has_scheme(written),
            has_path: from_host.contains('/'),
        })
    }

    pub fn rewritten(timestamp: Timestamp, url: Url) -> Self {
        Self {
            timestamp,
            is_unchanged: false,
            url,
            is_spelt_out: true,
            has_path: true,
        }
    }

    pub fn of(memento: &Memento) -> Self {
        Self::rewritten(Timestamp::at(memento.time), memento.url.clone())
    }

    /// Such as `/20080430204826/`.
    pub fn prefix(&self) -> String {
        format!(
            "/{}{}/",
            self.timestamp.written,
            if self.is_unchanged { UNCHANGED } else { "" }
        )
    }

    /// The path of another URL at the same time and in the same form.
    pub fn path_to(&self, url: &Url) -> String {
        format!("{}{url}", self.prefix())
    }

    pub fn path(&self) -> String {
        self.path_to(&self.url)
    }
}
