//! The site's cookies: a grant, a login, and the reader's language.

use actix_web::cookie::time::Duration;
use actix_web::cookie::{Cookie, SameSite};
use actix_web::http::header;
use actix_web::{HttpMessage, HttpRequest};

use crate::base::clock::Time;
use crate::base::links;

/// The values of all cookies of one name. `HttpRequest::cookies` gives none at all if one is malformed,
/// and other applications on a library's domain do set such cookies.
pub fn values<'r>(request: &'r HttpRequest, name: &'r str) -> impl Iterator<Item = String> + 'r {
    let pairs = request
        .headers()
        .get_all(header::COOKIE)
        .flat_map(|line| line.as_bytes().split(|byte| *byte == b';'));
    let cookies = pairs.filter_map(|pair| Cookie::parse(std::str::from_utf8(pair).ok()?).ok());
    cookies
        .filter(move |cookie| cookie.name() == name)
        .map(|cookie| cookie.value().into())
}

/// `path` is below `site`, which is a base URL.
pub fn build(
    site: &str,
    name: &'static str,
    value: &str,
    path: &str,
    seconds: Time,
) -> Cookie<'static> {
    Cookie::build(name, value.to_owned())
        .path(format!("{}{path}", links::path_of(site)))
        .max_age(Duration::seconds(seconds))
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(site.starts_with("https:"))
        .finish()
}

/// Browsers let no sibling host, such as an archived site's, set a cookie whose name has this prefix.
pub fn name_for_whole_host(site: &str, name: &str) -> String {
    if site.starts_with("https:") {
        format!("__Host-{name}")
    } else {
        name.into()
    }
}

/// The value of a Set-Cookie header. The prefix demands that the cookie's path is the host's root.
pub fn for_whole_host(site: &str, name: &'static str, value: &str, seconds: Time) -> String {
    let mut cookie = build(links::origin(site), name, value, "/", seconds);
    cookie.set_name(name_for_whole_host(site, name));
    cookie.to_string()
}

struct OnSuccess(Vec<Cookie<'static>>);

/// Lets an extractor set cookies on whatever reply the handler gives, unless that is an error.
pub fn set_on_success(request: &HttpRequest, cookies: Vec<Cookie<'static>>) {
    request.extensions_mut().insert(OnSuccess(cookies));
}

pub fn take_for_success(request: &HttpRequest) -> Vec<Cookie<'static>> {
    request
        .extensions_mut()
        .remove::<OnSuccess>()
        .map(|OnSuccess(cookies)| cookies)
        .unwrap_or_default()
}
