//! A reply, and the headers that follow from whom it is for.

use std::borrow::Cow;

use actix_web::HttpResponse;
use actix_web::http::header::{self, HeaderName, HeaderValue};
use actix_web::http::{Method, StatusCode};
use bytes::Bytes;

use super::body::Body;
use super::range::{self, Range};
use super::request::Request;
use crate::access::OpenFile;
use crate::config::Config;
use crate::{hash, links};

/// Unless a handler says otherwise, a reply is taken to depend on the caller.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Audience {
    #[default]
    Caller,
    Everyone,
    /// The same for everyone, but true only at this moment.
    EveryoneNow,
}

impl Audience {
    /// For a file, and what is made from it.
    pub fn of(file: &OpenFile) -> Self {
        if file.is_public() { Self::Everyone } else { Self::Caller }
    }
}

#[derive(Default)]
pub struct Reply {
    status: StatusCode,
    audience: Audience,
    is_for_replay: bool,
    version: Option<String>,
    headers: Vec<(HeaderName, HeaderValue)>,
    body: Body,
}

impl Reply {
    pub fn empty(status: u16) -> Self {
        Self::default().status(status)
    }

    pub fn new(media_type: impl Into<Cow<'static, str>>, body: Body) -> Self {
        Self { body, headers: Vec::with_capacity(4), ..Self::default() }.header(header::CONTENT_TYPE, media_type)
    }

    /// With an ETag made from the bytes.
    pub fn document(media_type: impl Into<Cow<'static, str>>, bytes: impl Into<Bytes>) -> Self {
        let bytes = bytes.into();
        Self::new(media_type, Body::of_pieces(vec![bytes.clone()])).version(hash::name(&[&bytes]))
    }

    pub fn text(line: &str) -> Self {
        Self::new("text/plain; charset=utf-8", Body::of_pieces(vec![format!("{line}\n").into()]))
            .to(Audience::EveryoneNow)
    }

    pub fn redirect(url: String) -> Self {
        Self::empty(302).header(header::LOCATION, url)
    }

    pub fn status(self, status: u16) -> Self {
        Self { status: StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR), ..self }
    }

    pub fn to(self, audience: Audience) -> Self {
        Self { audience, ..self }
    }

    /// Lets the web-archive player's origin read it, as the viewer's may.
    pub fn for_replay(self) -> Self {
        Self { is_for_replay: true, ..self }
    }

    pub fn version(self, version: u128) -> Self {
        Self { version: Some(entity_tag(version)), ..self }
    }

    /// A value that a header cannot hold is left out.
    pub fn header(mut self, name: impl TryInto<HeaderName>, value: impl Into<Cow<'static, str>>) -> Self {
        let value = match value.into() {
            Cow::Borrowed(text) => Some(HeaderValue::from_static(text)),
            Cow::Owned(text) => HeaderValue::try_from(text).ok(),
        };
        self.headers.extend(name.try_into().ok().zip(value));
        self
    }

    /// Answers If-None-Match, Range and HEAD.
    fn narrowed(mut self, request: &Request) -> Self {
        if let Some(tag) = self.version.take().filter(|_| self.status == StatusCode::OK) {
            let size = self.body.size;
            let wanted = request
                .header(header::RANGE)
                .filter(|_| request.header(header::IF_RANGE).is_none_or(|known| known == tag));
            self = match wanted.map_or(Range::Whole, |wanted| range::parse(wanted, size)) {
                _ if is_unchanged(request, &tag) => Self { body: Body::absent(), ..self }.status(304),
                Range::Whole => self,
                Range::Unsatisfiable => Self { body: Body::default(), ..self }
                    .status(416)
                    .header(header::CONTENT_RANGE, format!("bytes */{size}")),
                Range::Part { start, length } => Self { body: self.body.part(start, length), ..self }
                    .status(206)
                    .header(header::CONTENT_RANGE, format!("bytes {start}-{}/{size}", start + length - 1)),
            };
            self = self.header(header::ETAG, tag).header(header::ACCEPT_RANGES, "bytes");
            self = self.header(header::ACCESS_CONTROL_EXPOSE_HEADERS, "Content-Range, Accept-Ranges, ETag, Link");
        }
        if request.method == Method::HEAD && self.status != StatusCode::NOT_MODIFIED {
            self.body = Body::omitted(self.body.size);
        }
        self
    }

    pub fn finish(self, request: &Request, config: &Config) -> HttpResponse<Body> {
        let mut reply = self.narrowed(request);
        let sets_cookie = reply.headers.iter().any(|(name, _)| name == header::SET_COOKIE);
        reply = match reply.audience {
            Audience::Everyone if !sets_cookie => reply
                .header(header::CACHE_CONTROL, "public, max-age=300")
                .header(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
            Audience::EveryoneNow => {
                reply.header(header::CACHE_CONTROL, "no-store").header(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*")
            }
            _ => {
                let player = config
                    .replay
                    .as_deref()
                    .map(links::origin)
                    .filter(|player| reply.is_for_replay && request.header(header::ORIGIN) == Some(player));
                let origin = player.unwrap_or_else(|| links::origin(&config.viewer)).to_owned();
                // With no-cache the browser asks again each time, so a revoked grant shows nothing more.
                reply
                    .header(header::CACHE_CONTROL, "private, no-cache")
                    .header(header::ACCESS_CONTROL_ALLOW_ORIGIN, origin)
                    .header(header::VARY, "Origin")
            }
        };
        // A page's address may hold a grant, and a redirect's a ticket.
        reply = reply.header(header::X_CONTENT_TYPE_OPTIONS, "nosniff").header(header::REFERRER_POLICY, "no-referrer");
        let mut response = HttpResponse::with_body(reply.status, reply.body);
        reply.headers.into_iter().for_each(|(name, value)| response.headers_mut().append(name, value));
        response
    }
}

pub fn entity_tag(version: u128) -> String {
    format!("\"{version:x}\"")
}

pub fn is_unchanged(request: &Request, tag: &str) -> bool {
    request
        .header(header::IF_NONE_MATCH)
        .is_some_and(|known| known.split(',').any(|known| known.trim().trim_start_matches("W/") == tag || known == "*"))
}
