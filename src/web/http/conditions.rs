//! Conditional requests (RFC 9110, section 13).

use actix_web::HttpRequest;
use actix_web::http::header::{self, HeaderName, HttpDate};
use actix_web::http::{Method, StatusCode};

use crate::base::clock::Time;

/// What tells one state of a resource from another.
#[derive(Clone, Copy)]
pub struct Validators {
    pub version: u128,
    /// Conditions on a date are ignored for a resource that has none.
    pub changed: Option<Time>,
}

pub fn text_of(request: &HttpRequest, name: HeaderName) -> Option<&str> {
    request.headers().get(name)?.to_str().ok()
}

fn time_in(request: &HttpRequest, name: HeaderName) -> Option<Time> {
    let date: std::time::SystemTime = text_of(request, name)?.parse::<HttpDate>().ok()?.into();
    Some(date.duration_since(std::time::UNIX_EPOCH).ok()?.as_secs() as Time)
}

/// `None` if the header is absent.
fn names_any(request: &HttpRequest, name: HeaderName, fits: impl Fn(&str) -> bool) -> Option<bool> {
    request.headers().get(&name)?;
    let mut tags = request
        .headers()
        .get_all(name)
        .filter_map(|list| list.to_str().ok())
        .flat_map(|list| list.split(','));
    Some(tags.any(|tag| tag.trim() == "*" || fits(tag.trim())))
}

impl Validators {
    pub fn entity_tag(self) -> String {
        format!("\"{:x}\"", self.version)
    }

    /// 412 or 304, if that is the answer. The order is that of section 13.2.2.
    pub fn verdict(self, request: &HttpRequest) -> Option<StatusCode> {
        let is_unchanged_since = |name| Some(self.changed? <= time_in(request, name)?);
        let holds = names_any(request, header::IF_MATCH, |tag| tag == self.entity_tag());
        if holds.or_else(|| is_unchanged_since(header::IF_UNMODIFIED_SINCE)) == Some(false) {
            return Some(StatusCode::PRECONDITION_FAILED);
        }
        let is_known = names_any(request, header::IF_NONE_MATCH, |tag| {
            tag.trim_start_matches("W/") == self.entity_tag()
        });
        is_known
            .or_else(|| is_unchanged_since(header::IF_MODIFIED_SINCE))?
            .then_some(StatusCode::NOT_MODIFIED)
    }

    /// The Range header, unless If-Range names another state. Only GET has ranges (section 14.2).
    pub fn range(self, request: &HttpRequest) -> Option<&str> {
        let is_same = |known| {
            known == self.entity_tag()
                || (self.changed.is_some() && self.changed == time_in(request, header::IF_RANGE))
        };
        if request.method() != Method::GET {
            return None;
        }
        let wanted = text_of(request, header::RANGE)?;
        text_of(request, header::IF_RANGE)
            .is_none_or(is_same)
            .then_some(wanted)
    }
}

pub fn is_reading(method: &Method) -> bool {
    method == Method::GET || method == Method::HEAD
}
