//! Who is at the desk. Anyone may look, and only a member of staff who has signed in may change anything.

use actix_web::dev::Payload;
use actix_web::http::header;
use actix_web::web::Data;
use actix_web::{FromRequest, HttpRequest};
use futures_util::future::LocalBoxFuture;

use crate::access::ticket;
use crate::base::links;
use crate::catalogue::DeskKey;
use crate::web::admission::extract::read_form;
use crate::web::admission::login::refuse_if_cross_origin;
use crate::web::app::App;
use crate::web::error::Error;
use crate::web::http::conditions::text_of;
use crate::web::http::cookies;
use crate::web::pages::{Frame, SignedIn};
use crate::workers;

pub const COOKIE: &str = "metsgate-desk";
/// A form may hold the rows of a spreadsheet.
const FORM_BYTES: usize = 4 << 20;
/// Other applications on the host may set cookies of the same name.
const COOKIES_TRIED: usize = 4;

/// A member of staff who has signed in.
pub struct StaffMember {
    /// The journal records this name.
    pub actor: String,
    pub key: DeskKey,
    /// Only pages of the desk have it, so a form that comes with it is from there.
    form_token: String,
}

/// What each page of the desk begins with. It is an extractor.
pub struct Desk {
    pub app: Data<App>,
    pub frame: Frame,
    pub(super) member: Option<StaffMember>,
}

/// A page on a name that an outsider has pointed at this address would have another Host.
pub fn has_own_host(request: &HttpRequest) -> bool {
    let origin = links::origin(App::of(request).desk_url());
    let Some((scheme, authority)) = origin.split_once("://") else {
        return false;
    };
    let usual_port = if scheme == "https" { ":443" } else { ":80" };
    let bare = |host: &str| {
        host.strip_suffix(usual_port)
            .unwrap_or(host)
            .to_ascii_lowercase()
    };
    text_of(request, header::HOST).is_some_and(|host| bare(host) == bare(authority))
}

async fn member_of(request: &HttpRequest) -> Result<Option<StaffMember>, Error> {
    let app = App::of(request).clone();
    let name = cookies::name_for_whole_host(app.desk_url(), COOKIE);
    let secrets = Vec::from_iter(cookies::values(request, &name).take(COOKIES_TRIED));
    if secrets.is_empty() || !has_own_host(request) {
        return Ok(None);
    }
    let found = workers::run(move |blocking| {
        let mut session = app.gateway.session(blocking)?;
        for secret in secrets {
            let key = DeskKey::of_cookie(&secret, app.config().login.as_ref());
            if let Some(actor) = session.holder_of_desk_key(&key)? {
                let form_token = ticket::grant_digest(&format!("form {secret}"));
                return Ok(Some(StaffMember {
                    actor,
                    key,
                    form_token,
                }));
            }
        }
        Ok(None)
    });
    found.await
}

impl FromRequest for Desk {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let request = request.clone();
        Box::pin(async move {
            let member = member_of(&request).await?;
            let mut frame = Frame::of(&request);
            frame.signed_in = member.as_ref().map(|member| SignedIn {
                user: member.actor.clone(),
                form_token: Some(member.form_token.clone()),
            });
            Ok(Self {
                app: App::of(&request).clone(),
                frame,
                member,
            })
        })
    }
}

/// The fields of a form, in order.
pub struct Form(pub Vec<(String, String)>);

impl Form {
    /// A field that is empty counts as absent.
    pub fn values<'f>(&'f self, name: &'f str) -> impl Iterator<Item = &'f str> {
        let named = self.0.iter().filter(move |(key, _)| key == name);
        named
            .map(|(_, value)| value.as_str())
            .filter(|value| !value.trim().is_empty())
    }

    pub fn value<'f>(&'f self, name: &'f str) -> Option<&'f str> {
        self.values(name).next()
    }
}

/// A form that a member of staff has sent from a page of the desk. Every change needs one.
pub struct Submission {
    pub app: Data<App>,
    pub frame: Frame,
    pub member: StaffMember,
    pub form: Form,
}

impl FromRequest for Submission {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self, Error>>;

    fn from_request(request: &HttpRequest, payload: &mut Payload) -> Self::Future {
        let desk = Desk::from_request(request, &mut Payload::None);
        let body = actix_web::web::Payload::from_request(request, payload);
        let request = request.clone();
        Box::pin(async move {
            let Desk { app, frame, member } = desk.await?;
            let member = member.ok_or(Error::Forbidden("error-not-signed-in"))?;
            refuse_if_cross_origin(&request)?;
            let body = body.await.map_err(|_| Error::BadRequest("error-body"))?;
            let form = Form(read_form(body, FORM_BYTES).await?);
            // The time that comparing two digests takes tells nothing of the token.
            let given = ticket::grant_digest(form.value("token").unwrap_or_default());
            if given != ticket::grant_digest(&member.form_token) {
                return Err(Error::Forbidden("error-form"));
            }
            Ok(Self {
                app,
                frame,
                member,
                form,
            })
        })
    }
}
