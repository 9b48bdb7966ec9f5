//! A request, in a form that can move between threads.

use std::borrow::Cow;
use std::net::IpAddr;

use actix_web::http::header::{self, HeaderMap, HeaderName};
use actix_web::http::{Method, Uri};
use bytes::Bytes;

use super::pages::language;
use super::{App, Error};
use crate::access::Caller;
use crate::clock::Time;
use crate::effort::{Effort, Pace};
use crate::gateway::Gateway;
use crate::messages::Language;

pub struct Request {
    pub method: Method,
    pub uri: Uri,
    pub headers: HeaderMap,
    pub body: Bytes,
    /// As `access::Networks` determines it.
    pub client: Option<IpAddr>,
}

impl Request {
    pub fn header(&self, name: HeaderName) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn arguments(&self) -> impl Iterator<Item = (Cow<'_, str>, Cow<'_, str>)> {
        url::form_urlencoded::parse(self.uri.query().unwrap_or_default().as_bytes())
    }

    pub fn argument(&self, name: &str) -> Option<Cow<'_, str>> {
        self.arguments().find(|(given, _)| given == name).map(|(_, value)| value).filter(|value| !value.is_empty())
    }

    pub fn cookies<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        let pairs = self.headers.get_all(header::COOKIE).flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
        pairs.filter_map(move |pair| std::str::from_utf8(pair).ok()?.trim().strip_prefix(name)?.strip_prefix('='))
    }

    /// The entries of an Accept-Language or Accept-Encoding header, with their weights.
    pub fn accepted(&self, name: HeaderName) -> impl Iterator<Item = (&str, f32)> {
        self.header(name).unwrap_or_default().split(',').map(|entry| {
            let (value, parameters) = entry.split_once(';').unwrap_or((entry, ""));
            (value.trim(), parameters.trim().strip_prefix("q=").map_or(1.0, |weight| weight.parse().unwrap_or(0.0)))
        })
    }
}

/// One attempt to answer a request.
pub struct Visit<'a> {
    pub app: &'a App,
    pub gateway: &'a Gateway,
    pub request: &'a Request,
    pub effort: Effort,
    pub now: Time,
}

impl<'a> Visit<'a> {
    pub fn new(app: &'a App, request: &'a Request, pace: Pace) -> Self {
        Self { app, gateway: &app.gateway, request, effort: Effort::new(pace), now: app.gateway.clock.now() }
    }

    /// The caller by address alone.
    pub fn caller(&self) -> Caller {
        Caller { on_campus: self.gateway.config.networks.is_campus(self.request.client), holds_grant: false }
    }

    pub fn language(&self) -> Language {
        language::of(self.request)
    }

    pub fn base_url(&self) -> &'a str {
        &self.gateway.config.publisher.base_url
    }

    /// Before that, a list would be short and "unknown" might be false.
    pub fn after_first_sync(&self) -> Result<(), Error> {
        if self.gateway.has_synced() { Ok(()) } else { Err(Error::Starting) }
    }

    pub fn cookie(&self, name: &str, value: &str, path: &str, seconds: Time) -> String {
        let secure = if self.base_url().starts_with("https:") { "; Secure" } else { "" };
        format!("{name}={value}; Path={}{path}; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}", self.app.prefix)
    }
}
