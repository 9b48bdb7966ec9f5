//! Signing in and out at the desk: through the proxy, or by the link that `metsgate desk` prints.

use actix_web::HttpRequest;
use actix_web::http::{Method, StatusCode, header};
use actix_web::web::Data;
use serde::Deserialize;

use super::desk::{COOKIE, Submission, has_own_host};
use crate::access::ticket;
use crate::base::clock::Time;
use crate::base::links;
use crate::catalogue::DeskKey;
use crate::web::admission::extract::Arguments;
use crate::web::admission::login;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::cookies;
use crate::web::http::reply::Reply;
use crate::workers;

/// How long a sign-in lasts where there is no `login.hours`.
const DEFAULT_SECONDS: Time = 8 * 3600;

#[derive(Deserialize)]
pub struct SignInArguments {
    key: Option<String>,
    next: Option<String>,
}

async fn holder_of_link(app: &Data<App>, secret: String) -> Result<String, Error> {
    let app = app.clone();
    let taken = workers::run(move |blocking| {
        app.gateway
            .session(blocking)?
            .take_desk_key(&DeskKey::of_link(&secret))
    });
    taken.await?.ok_or(Error::Forbidden("error-desk-link"))
}

fn member_by_proxy(app: &App, request: &HttpRequest) -> Result<String, Error> {
    let settings = app.config().login.as_ref();
    let settings = settings.ok_or(Error::Forbidden("error-not-signed-in"))?;
    let login = login::stated_by_proxy(request, settings)?;
    if login.is_staff {
        Ok(login.user)
    } else {
        Err(Error::Forbidden("error-not-staff"))
    }
}

pub async fn sign_in(
    app: Data<App>,
    request: HttpRequest,
    Arguments(arguments): Arguments<SignInArguments>,
) -> Result<Reply, Error> {
    let site = app.desk_url().to_owned();
    login::refuse_other_spellings(&request, links::path_of(&site))?;
    if !has_own_host(&request) {
        return Err(Error::Forbidden("error-desk-host"));
    }
    let next = login::destination(&site, arguments.next.as_deref())?;
    // A program that only checks the link must not use it up.
    if request.method() == Method::HEAD {
        return Ok(Reply::redirect(next));
    }
    let actor = match arguments.key {
        Some(secret) => holder_of_link(&app, secret).await?,
        None => member_by_proxy(&app, &request)?,
    };
    let settings = app.config().login.as_ref();
    let seconds = settings.map_or(DEFAULT_SECONDS, |settings| settings.seconds);
    let secret = ticket::new_secret();
    let key = DeskKey::of_cookie(&secret, settings);
    let gateway = app.gateway.clone();
    workers::run(move |blocking| {
        // Whoever signs in may be about to take a work down, and a full disk must not stop that.
        gateway.config.state_disk().drop_ballast_if_full();
        let expires = gateway.clock.now() + seconds;
        gateway
            .session(blocking)?
            .add_desk_key(&key, &actor, expires)
    })
    .await?;
    let cookie = cookies::for_whole_host(&site, COOKIE, &secret, seconds);
    Ok(Reply::redirect(next).header(header::SET_COOKIE, cookie))
}

pub async fn sign_out(submission: Submission) -> Result<Reply, Error> {
    let Submission { app, member, .. } = submission;
    let gateway = app.gateway.clone();
    workers::run(move |blocking| gateway.session(blocking)?.take_desk_key(&member.key)).await?;
    let site = app.desk_url();
    // A desk that the proxy signs nobody in at has no session there to end.
    let of_proxy = match &app.config().login {
        Some(settings) if !settings.groups.staff.is_empty() => settings.logout_url.clone(),
        _ => None,
    };
    let next = of_proxy.unwrap_or_else(|| format!("{}/", links::path_of(site)));
    Ok(Reply::redirect(next).status(StatusCode::SEE_OTHER).header(
        header::SET_COOKIE,
        cookies::for_whole_host(site, COOKIE, "", 0),
    ))
}
