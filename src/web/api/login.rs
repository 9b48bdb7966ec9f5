//! Signing in and out, for readers.

use actix_web::HttpRequest;
use actix_web::http::{StatusCode, header};
use actix_web::web::Data;
use serde::Deserialize;

use crate::web::admission::extract::Arguments;
use crate::web::admission::login::{self, COOKIE};
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::cookies;
use crate::web::http::reply::Reply;
use crate::workers;

#[derive(Deserialize)]
pub struct Destination {
    next: Option<String>,
}

async fn end_present_login(app: &App, request: &HttpRequest) -> Result<(), Error> {
    let Some(login) = login::login_of(request) else {
        return Ok(());
    };
    let gateway = app.gateway.clone();
    let ended = workers::run(move |blocking| {
        gateway.session(blocking)?.end_login(&login)?;
        gateway.refresh(blocking)
    });
    Ok(ended.await?)
}

/// The proxy lets a request through to this route only after it has signed the reader in.
pub async fn sign_in(
    app: Data<App>,
    request: HttpRequest,
    Arguments(asked): Arguments<Destination>,
) -> Result<Reply, Error> {
    let settings = app.config().login.as_ref().ok_or(Error::NotFound)?;
    let seal = login::seal_of_cookie(&app).ok_or(Error::NotFound)?;
    login::refuse_other_spellings(&request, &app.prefix)?;
    let login = login::stated_by_proxy(&request, settings)?;
    let next = login::destination(app.base_url(), asked.next.as_deref())?;
    // Signing out must leave no earlier sign-in of this browser alive, nor a pass that was made from one.
    end_present_login(&app, &request).await?;
    let sealed = seal.close(&login, login.expires);
    let cookie = cookies::for_whole_host(app.base_url(), COOKIE, &sealed, settings.seconds);
    Ok(Reply::redirect(next).header(header::SET_COOKIE, cookie))
}

pub async fn sign_out(app: Data<App>, request: HttpRequest) -> Result<Reply, Error> {
    let settings = app.config().login.as_ref().ok_or(Error::NotFound)?;
    login::refuse_if_cross_origin(&request)?;
    end_present_login(&app, &request).await?;
    let home = || format!("{}/", app.prefix);
    let cookie = cookies::for_whole_host(app.base_url(), COOKIE, "", 0);
    Ok(
        Reply::redirect(settings.logout_url.clone().unwrap_or_else(home))
            .status(StatusCode::SEE_OTHER)
            .header(header::SET_COOKIE, cookie),
    )
}
