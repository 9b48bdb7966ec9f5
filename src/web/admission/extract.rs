//! Extractors for who is asking, in which language, and with which arguments.

use std::collections::HashSet;
use std::future::{Ready, ready};
use std::net::IpAddr;
use std::str::FromStr;

use actix_web::dev::Payload;
use actix_web::http::header::{self, AcceptLanguage, HeaderValue, Quality};
use actix_web::{FromRequest, HttpMessage, HttpRequest, web};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

use super::login::login_of;
use crate::access::{Caller, Login};
use crate::base::limits;
use crate::base::messages::Language;
use crate::replay::ReplayRequest;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::agent::AgentKind;
use crate::web::http::cookies;
use crate::workers::{Account, Rank, Waiter};

/// Makes an extractor of a function that reads a request's head and cannot fail.
macro_rules! extractor {
    ($type:ty, $read:expr) => {
        impl actix_web::FromRequest for $type {
            type Error = std::convert::Infallible;
            type Future = std::future::Ready<Result<Self, Self::Error>>;

            fn from_request(
                request: &actix_web::HttpRequest,
                _: &mut actix_web::dev::Payload,
            ) -> Self::Future {
                std::future::ready(Ok($read(request)))
            }
        }
    };
}
pub(crate) use extractor;

/// Where a request comes from. actix's own `realip_remote_addr` would believe any caller's headers.
#[derive(Clone, Copy)]
pub struct Client {
    /// `None` if a trusted proxy names no usable client.
    pub address: Option<IpAddr>,
    /// By address alone.
    pub caller: Caller,
}

impl Client {
    pub fn of(request: &HttpRequest) -> Self {
        let networks = &App::of(request).config().networks;
        let forwarded = request
            .headers()
            .get_all(header::X_FORWARDED_FOR)
            .map(HeaderValue::as_bytes);
        let address = request
            .peer_addr()
            .and_then(|peer| networks.client(peer.ip(), forwarded));
        Self {
            address,
            caller: networks.caller_at(address),
        }
    }

    /// The caller by address and by login.
    pub fn signed_in_as(self, login: Option<&Login>) -> Caller {
        self.caller.and(login.map_or(Caller::PUBLIC, Login::caller))
    }

    pub fn account(self, sender: AgentKind) -> Account {
        if sender == AgentKind::Robot {
            Account::Robots
        } else {
            Account::of_address(self.address)
        }
    }

    pub fn waiter(self, app: &App, sender: AgentKind) -> Waiter {
        let rank = match sender {
            AgentKind::Robot => Rank::Bulk,
            AgentKind::ImageElement => Rank::Shown,
            AgentKind::Other => Rank::Ordinary,
        };
        Waiter::new(app.gateway.queues.clone(), self.account(sender), rank)
    }
}

/// The caller for all works alike, and so without a grant.
pub fn caller_of(request: &HttpRequest) -> Caller {
    Client::of(request).signed_in_as(login_of(request).as_ref())
}

extractor!(Client, Client::of);
extractor!(Caller, caller_of);
extractor!(Waiter, |request| Client::of(request)
    .waiter(App::of(request), AgentKind::of(request)));
extractor!(AgentKind, AgentKind::of);
extractor!(Language, language_of);

/// `None` for a request to the gateway's own host.
pub fn arrival_of(request: &HttpRequest) -> Option<ReplayRequest> {
    request.extensions().get().cloned()
}

impl FromRequest for ReplayRequest {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(arrival_of(request).ok_or(Error::NotFound))
    }
}

/// The language that the switch on the page names.
pub fn chosen_language(request: &HttpRequest) -> Option<Language> {
    #[derive(Deserialize)]
    struct Switch {
        lang: Option<String>,
    }
    if request.query_string().is_empty() {
        return None;
    }
    Language::by_tag(&Arguments::<Switch>::of(request).ok()?.0.lang?)
}

/// The switch counts first, then the cookie that it left, then the browser's accepted.
pub fn language_of(request: &HttpRequest) -> Language {
    chosen_language(request).unwrap_or_else(|| usual_language(request))
}

/// On a work's host, `lang` may be a cookie of the archived site.
pub const LANGUAGE_COOKIES_OF_WORKS: [&str; 2] = ["metsgate-lang", "metsgate-lang-tab"];

pub fn remembered_language(request: &HttpRequest) -> Option<Language> {
    let names: &[&str] = match arrival_of(request) {
        Some(_) => &LANGUAGE_COOKIES_OF_WORKS,
        None => &["lang"],
    };
    let mut tags = names.iter().flat_map(|name| cookies::values(request, name));
    tags.find_map(|tag| Language::by_tag(&tag))
}

pub fn usual_language(request: &HttpRequest) -> Language {
    let accepted = || {
        let AcceptLanguage(mut accepted) = request.get_header()?;
        accepted.retain(|choice| choice.quality > Quality::ZERO);
        let ranked = AcceptLanguage(accepted).ranked();
        ranked
            .iter()
            .find_map(|choice| Language::by_tag(choice.item()?.primary_language()))
    };
    remembered_language(request)
        .or_else(accepted)
        .unwrap_or(Language::ENGLISH)
}

/// Every name and value of a query or form, in order.
pub fn pairs(encoded: &str) -> Vec<(String, String)> {
    web::Query::from_query(encoded)
        .map(web::Query::into_inner)
        .unwrap_or_default()
}

/// The names and values of a form in the request's body.
pub async fn read_form(
    body: web::Payload,
    most_bytes: usize,
) -> Result<Vec<(String, String)>, Error> {
    let read = tokio::time::timeout(limits::REQUEST_TIME, body.to_bytes_limited(most_bytes));
    let bytes = read
        .await
        .map_err(|_| Error::TooSlow)?
        .map_err(|_| Error::BodyTooLarge)?
        .map_err(|_| Error::BadRequest("error-body"))?;
    Ok(pairs(&String::from_utf8_lossy(&bytes)))
}

/// Like `web::Query`, for the addresses that forms and people make:
/// of a repeated argument the first counts, and an empty one is absent.
pub struct Arguments<T>(pub T);

impl<T: DeserializeOwned> Arguments<T> {
    pub fn of(request: &HttpRequest) -> Result<Self, Error> {
        let given = pairs(request.query_string());
        let mut seen = HashSet::new();
        let counting = given
            .iter()
            .filter(|(name, value)| seen.insert(name) && !value.is_empty());
        let query = url::form_urlencoded::Serializer::new(String::new())
            .extend_pairs(counting)
            .finish();
        web::Query::<T>::from_query(&query)
            .map(|query| Self(query.into_inner()))
            .map_err(Error::internal)
    }
}

impl<T: DeserializeOwned> FromRequest for Arguments<T> {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Self::of(request))
    }
}

/// For an argument that counts as absent where it is not a number.
pub fn if_number<'de, D: Deserializer<'de>, T: FromStr>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    Ok(String::deserialize(deserializer)?.parse().ok())
}
