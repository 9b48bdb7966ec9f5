//! What a request says of a sign-in: the proxy's headers on one route, and the gateway's own cookie on all others.

use actix_web::HttpRequest;
use sha2::{Digest, Sha256};
use url::Url;

use crate::access::{Login, LoginSettings, Seal};
use crate::base::links;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::cookies;

/// With this, the proxy shows that it has set the other two headers.
pub const SECRET_HEADER: &str = "x-metsgate-login";
pub const COOKIE: &str = "metsgate-login";
/// The name goes into a cookie and the journal.
const LONGEST_USER: usize = 256;

/// `None` if login is off.
pub fn seal_of_cookie(app: &App) -> Option<Seal> {
    let settings = app.config().login.as_ref()?;
    Some(settings.seal(app.gateway.secret()).within("cookie"))
}

/// An archived script acts with the pass of its own host, so that pass must open no other work.
pub fn seal_of_pass(app: &App, id: &str) -> Option<Seal> {
    let settings = app.config().login.as_ref()?;
    Some(
        settings
            .seal(app.gateway.secret())
            .within("pass")
            .within(id),
    )
}

/// The first of these texts that is a login under this seal, and still holds.
pub fn first_valid(
    app: &App,
    seal: impl Fn() -> Option<Seal>,
    mut sealed: impl Iterator<Item = String>,
) -> Option<Login> {
    sealed.find_map(|text| {
        let now = app.gateway.clock.now();
        let login = seal()?.open(&text, now)?;
        app.gateway
            .mirror()
            .still_holds(&login, now)
            .then_some(login)
    })
}

/// The reader who is signed in on the gateway's own host.
pub fn login_of(request: &HttpRequest) -> Option<Login> {
    let app = App::of(request);
    app.config().login.as_ref()?;
    let name = cookies::name_for_whole_host(app.base_url(), COOKIE);
    first_valid(app, || seal_of_cookie(app), cookies::values(request, &name))
}

/// The router takes other spellings of a path too, which a proxy might not guard. A proxy may take off `prefix`.
pub fn refuse_other_spellings(request: &HttpRequest, prefix: &str) -> Result<(), Error> {
    let path = request.path();
    if path == "/login" || path.strip_prefix(prefix) == Some("/login") {
        Ok(())
    } else {
        Err(Error::NotFound)
    }
}

/// The error is the cause, for the log.
fn single_header<'r>(request: &'r HttpRequest, name: &str) -> Result<&'r str, String> {
    let mut values = request.headers().get_all(name);
    let value = values.next().map_or(&[][..], |value| value.as_bytes());
    if values.next().is_some() {
        return Err(format!(
            "the header {name} came twice. Let the proxy replace it, and not add to it"
        ));
    }
    match std::str::from_utf8(value) {
        Ok(text) => Ok(text.trim()),
        Err(_) => Err(format!("the header {name} is not UTF-8")),
    }
}

fn read_headers(request: &HttpRequest, settings: &LoginSettings) -> Result<Login, String> {
    let app = App::of(request);
    let peer = request.peer_addr().map(|peer| peer.ip().to_canonical());
    if !peer.is_some_and(|peer| app.config().networks.is_trusted_proxy(peer)) {
        return Err("the request does not come from one of server.trusted_proxies".into());
    }
    // The time that comparing two digests takes tells nothing of the secret.
    let secret = single_header(request, SECRET_HEADER)?;
    if Sha256::digest(secret) != Sha256::digest(&settings.proxy_secret) {
        return Err("the header X-Metsgate-Login is absent, or is not login.proxy_secret".into());
    }
    let user = single_header(request, &settings.user_header)?;
    // Apache writes "(null)" for a variable that is not set.
    if user.is_empty() || user == "(null)" || user.len() > LONGEST_USER {
        return Err(format!(
            "the header {} names no user in up to {LONGEST_USER} bytes",
            settings.user_header
        ));
    }
    let groups = single_header(request, &settings.groups_header)?;
    Ok(settings.sign_in(user, groups, app.gateway.clock.now()))
}

/// Only the two routes that the proxy guards may ask this.
pub fn stated_by_proxy(request: &HttpRequest, settings: &LoginSettings) -> Result<Login, Error> {
    read_headers(request, settings).map_err(|cause| {
        tracing::warn!("a sign-in was refused: {cause}.");
        Error::Forbidden("error-sign-in")
    })
}

/// The names of the login's headers that a request has. The proxy must let none through on any other route.
pub fn headers_present(request: &HttpRequest, settings: &LoginSettings) -> Vec<String> {
    let names = [
        SECRET_HEADER,
        &settings.user_header,
        &settings.groups_header,
    ];
    let present = names
        .into_iter()
        .filter(|name| request.headers().contains_key(*name));
    present.map(str::to_owned).collect()
}

/// Where to go after signing in, as a path with its query. It must lie below `site`, which is a base URL.
pub fn destination(site: &str, next: Option<&str>) -> Result<String, Error> {
    let root = format!("{}/", links::path_of(site));
    let Some(next) = next else {
        return Ok(root);
    };
    let refusal = || Error::BadRequest("error-next");
    let base = Url::parse(site).map_err(Error::internal)?;
    let url = base.join(next).map_err(|_| refusal())?;
    let is_absolute = next.starts_with('/') || next.starts_with(site);
    let is_below = format!("{}/", url.path()).starts_with(&root);
    // A browser takes a path with two slashes for another host.
    if !is_absolute || url.origin() != base.origin() || !is_below || url.path().starts_with("//") {
        return Err(refusal());
    }
    Ok(url[url::Position::BeforePath..].into())
}

/// A browser says so of a request that a page of another origin has made, such as an archived one on a sibling host.
pub fn refuse_if_cross_origin(request: &HttpRequest) -> Result<(), Error> {
    match request.headers().get("sec-fetch-site") {
        Some(site) if site != "same-origin" && site != "none" => {
            Err(Error::Forbidden("error-form"))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_destination_lies_within_the_site() {
        let within = |site, next| destination(site, Some(next)).ok();
        let site = "https://a.example/net";
        assert_eq!(destination(site, None).unwrap(), "/net/");
        assert_eq!(
            within(site, "/net/works/w?page=2#x").unwrap(),
            "/net/works/w?page=2#x"
        );
        assert_eq!(
            within(site, "https://a.example/net/ü").unwrap(),
            "/net/%C3%BC"
        );
        for next in ["/network", "/net/../other", "/net/%2e%2e/other"] {
            assert_eq!(within(site, next), None, "{next}");
        }
        for next in [
            "//b.example/",
            "/\\b.example/",
            "/\t/b.example/",
            "/.//b.example/",
            "https://a.example.b.example/",
            "https://a.example@b.example/",
            "http://a.example/",
            "javascript:alert(1)",
            "b.example",
        ] {
            assert_eq!(within("https://a.example", next), None, "{next}");
        }
    }
}
