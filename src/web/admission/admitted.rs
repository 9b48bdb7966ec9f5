//! The access decision, as extractors. A handler gets at the work `{id}` only through one of these:
//! [`AdmittedWork`] if the caller may know of it, [`DescribedWork`] with their view of it, and [`OpenedWork`] if they may open it.

use std::future::{Ready, ready};
use std::ops::Deref;
use std::sync::Arc;

use actix_web::dev::Payload;
use actix_web::web::Data;
use actix_web::{FromRequest, HttpMessage, HttpRequest};
use futures_util::future::LocalBoxFuture;
use serde::Deserialize;

use super::extract::{Arguments, Client, arrival_of, language_of, usual_language};
use crate::access::ticket::{Pass, grant_digest};
use crate::access::{self, Admission, Caller, Closure, OpenFile, View, ViewPage};
use crate::base::clock::{self, Time};
use crate::base::links::WorkLinks;
use crate::base::messages::Language;
use crate::base::text;
use crate::delivery::{Delivery, Unavailable};
use crate::formats::viewer::VolumeTickets;
use crate::formats::{LinkedWorks, Record};
use crate::gateway::MirrorEntry;
use crate::replay::{Hosts, ReplayRequest};
use crate::web::app::App;
use crate::web::error::{Error, Refusal};
use crate::web::http::agent::AgentKind;
use crate::web::http::cookies;
use crate::web::http::recipients::Recipients;
use crate::web::pages::advice::{Advice, Reader};
use crate::workers::{self, Account, Waiter};

const GRANT: &str = "grant";
/// On a work's host. An archived site's own cookies lie beside them.
pub const PASS_COOKIES: [&str; 2] = ["metsgate-pass", "metsgate-pass-tab"];

#[derive(Deserialize)]
struct GrantLink {
    grant: Option<String>,
}

/// All that a request brings which bears on access, or on its place in the queues.
#[derive(Clone)]
struct Credentials {
    client: Client,
    sender: AgentKind,
    linked_grant: Option<String>,
    kept_grants: Vec<String>,
    passes: Vec<String>,
    ticket: Option<String>,
}

/// A work that the caller may know of.
#[derive(Clone)]
pub struct AdmittedWork {
    pub app: Data<App>,
    pub language: Language,
    pub entry: Arc<MirrorEntry>,
    pub admission: Admission,
    pub parts: LinkedWorks,
    /// When the decision was made.
    pub now: Time,
    /// The digest of the caller's grant and when it ends, if they hold one.
    pub grant: Option<String>,
    pub granted_until: Option<Time>,
    pub has_ticket: bool,
    credentials: Credentials,
}

impl FromRequest for AdmittedWork {
    type Error = Error;
    type Future = Ready<Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        ready(Self::of(request, None))
    }
}

impl AdmittedWork {
    /// A ticket stands for the campus, so only the route for which tickets are issued passes one in.
    pub fn of(request: &HttpRequest, ticket: Option<String>) -> Result<Self, Error> {
        if let Some(arrival) = arrival_of(request) {
            return Self::on_work_host(request, &arrival, None);
        }
        let credentials = Credentials {
            client: Client::of(request),
            sender: AgentKind::of(request),
            linked_grant: Arguments::<GrantLink>::of(request)?.0.grant,
            kept_grants: cookies::values(request, GRANT).collect(),
            passes: Vec::new(),
            ticket,
        };
        let id = request.match_info().get("id").ok_or(Error::NotFound)?;
        let admitted = Self::decide(App::of(request), id, credentials, language_of(request))?;
        admitted.keep_linked_grant(request);
        admitted.note_in(request);
        Ok(admitted)
    }

    /// The host only chooses the work. Where works share an origin, every caller counts as the public.
    pub fn on_work_host(
        request: &HttpRequest,
        arrival: &ReplayRequest,
        linked_pass: Option<String>,
    ) -> Result<Self, Error> {
        let app = App::of(request);
        let id = app
            .gateway
            .mirror()
            .hosted(arrival)
            .map(|entry| entry.id.clone())
            .ok_or_else(|| app.unknown_work())?;
        let kept_passes = PASS_COOKIES
            .into_iter()
            .flat_map(|name| cookies::values(request, name));
        let mut client = Client::of(request);
        let mut passes = Vec::from_iter(linked_pass.into_iter().chain(kept_passes));
        if app
            .config()
            .replay
            .as_ref()
            .is_none_or(Hosts::share_an_origin)
        {
            client.on_campus = false;
            passes = Vec::new();
        }
        let sender = AgentKind::of(request);
        let credentials = Credentials {
            client,
            sender,
            linked_grant: None,
            kept_grants: Vec::new(),
            passes,
            ticket: None,
        };
        Self::decide(app, &id, credentials, usual_language(request))
            .inspect(|admitted| admitted.note_in(request))
    }

    fn decide(
        app: &Data<App>,
        id: &str,
        credentials: Credentials,
        language: Language,
    ) -> Result<Self, Error> {
        let gateway = &app.gateway;
        let now = app.gateway.clock.now();
        let entry = gateway
            .mirror()
            .get(id)
            .cloned()
            .ok_or_else(|| app.unknown_work())?;
        let secrets = credentials
            .linked_grant
            .iter()
            .chain(&credentials.kept_grants);
        let passes = credentials
            .passes
            .iter()
            .filter_map(|signed| Pass::read(gateway.secret(), id, signed, now));
        let mut digests = secrets
            .map(|secret| grant_digest(secret))
            .chain(passes.map(|pass| pass.grant));
        let valid = |digest: String| {
            gateway
                .mirror()
                .grant(id, &digest, now)
                .map(|until| (digest, until))
        };
        let valid_grant = if entry.rule.is_on_demand(now) {
            digests.find_map(valid)
        } else {
            None
        };
        let (grant, granted_until) = valid_grant.unzip();
        let has_ticket = credentials
            .ticket
            .as_ref()
            .is_some_and(|ticket| access::ticket::is_valid(gateway.secret(), id, ticket, now));
        let caller = if has_ticket {
            Caller::CAMPUS
        } else {
            Caller {
                holds_grant: granted_until.is_some(),
                ..credentials.client.caller()
            }
        };
        let admission = gateway.mirror().admit(&entry, now, caller);
        let Some(admission) = admission else {
            return Err(if entry.was_public() {
                Error::Gone
            } else {
                app.unknown_work()
            });
        };
        let parts = gateway.parts(&entry, now);
        Ok(Self {
            app: app.clone(),
            language,
            entry,
            admission,
            parts,
            now,
            grant,
            granted_until,
            has_ticket,
            credentials,
        })
    }

    /// The decision as it would be made now.
    pub fn decide_again(&self) -> Result<Self, Error> {
        Self::decide(
            &self.app,
            self.id(),
            self.credentials.clone(),
            self.language,
        )
    }

    /// Whether the caller may have the same under both decisions.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.admission == other.admission && self.parts == other.parts
    }

    /// Whether both decisions rest on the same reading of the package.
    pub fn has_same_files_as(&self, other: &Self) -> bool {
        (self.entry.content, self.entry.unreadable) == (other.entry.content, other.entry.unreadable)
    }

    /// Leaves the decision for `middleware::guard`, which checks it again before the answer goes out.
    fn note_in(&self, request: &HttpRequest) {
        request.extensions_mut().insert(self.clone());
    }

    /// A grant comes by link once, and then by cookie with every image and file.
    fn keep_linked_grant(&self, request: &HttpRequest) {
        if self.granted_until.is_none() {
            return;
        }
        let Some(secret) = &self.credentials.linked_grant else {
            return;
        };
        let Some(until) =
            self.app
                .gateway
                .mirror()
                .grant(self.id(), &grant_digest(secret), self.now)
        else {
            return;
        };
        let cookie = |top| {
            cookies::build(
                &self.app,
                GRANT,
                secret,
                &format!("/{top}/{}", self.id()),
                until - self.now,
            )
        };
        cookies::set_on_success(request, vec![cookie("works"), cookie("iiif")]);
    }

    pub async fn describe(self, request: &HttpRequest) -> Result<DescribedWork, Error> {
        if let Some(view) = self.app.gateway.cached_view(&self.entry, &self.admission) {
            return Ok(DescribedWork {
                admitted: self,
                view,
            });
        }
        let loaded = workers::run(move |blocking| {
            let gateway = &self.app.gateway;
            gateway.read_current(blocking, || match self.decide_again() {
                Ok(admitted) => {
                    let view = gateway.view(blocking, &admitted.entry, &admitted.admission)?;
                    Ok(Ok(DescribedWork { admitted, view }))
                }
                Err(refusal) => Ok::<_, Unavailable>(Err(refusal)),
            })
        });
        loaded.await?.inspect(|work| work.note_in(request))
    }

    pub fn id(&self) -> &str {
        &self.entry.id
    }

    /// Links from the site's root, which work under whatever host name the reader used.
    pub fn paths(&self) -> WorkLinks {
        WorkLinks::new(&self.app.prefix, self.id())
    }

    /// For what is the same for all who may know of the work.
    pub fn description_recipients(&self) -> Recipients {
        Recipients::everyone_if(self.entry.is_known_to(self.now, Caller::PUBLIC))
    }

    /// The caller as other works see them: a grant is for one work only.
    pub fn caller_elsewhere(&self) -> Caller {
        self.credentials.client.caller()
    }

    /// Whether a ticket would open this work or a part of it, and this caller may have one.
    pub fn needs_ticket(&self) -> bool {
        if !self.credentials.client.on_campus {
            return false;
        }
        let for_campus = self
            .app
            .gateway
            .mirror()
            .admit(&self.entry, self.now, Caller::CAMPUS);
        for_campus.is_some_and(|admission| admission.is_privileged())
    }

    /// The same, or a ticket would lead on to volumes that are open to the campus alone.
    pub fn needs_ticket_in_viewer(&self) -> bool {
        self.credentials.client.on_campus && self.app.gateway.campus_gets_more(self.id(), self.now)
    }

    /// With a whole's ticket come tickets for its volumes, since the viewer follows an mptr as it stands.
    /// They end when that ticket does, so that none can be renewed from off campus.
    pub fn volume_tickets(&self) -> VolumeTickets {
        let mut tickets = VolumeTickets::new();
        let expiry = self
            .credentials
            .ticket
            .as_deref()
            .and_then(access::ticket::expiry);
        let (true, Some(expires)) = (self.has_ticket, expiry) else {
            return tickets;
        };
        let gateway = &self.app.gateway;
        for id in self.parts.values().flatten() {
            let is_below = gateway.mirror().get(id).is_some_and(|part| {
                part.facets
                    .wholes
                    .iter()
                    .any(|whole| whole.as_str() == self.id())
            });
            if is_below && gateway.campus_gets_more(id, self.now) {
                tickets.insert(
                    id.to_string(),
                    access::ticket::issue_until(gateway.secret(), id, expires),
                );
            }
        }
        tickets
    }

    pub fn reader(&self) -> Reader {
        let day = |time| {
            clock::utc(time)
                .with_timezone(&self.app.config().policy.timezone)
                .date_naive()
        };
        let on_campus = self.credentials.client.on_campus;
        Reader {
            language: self.language,
            on_campus,
            granted_until: self.granted_until.map(day),
        }
    }

    /// For an answer that goes on for a long time: fails unless the decision would still be the same.
    pub async fn confirm(&self) -> Result<(), Error> {
        self.app.gateway.confirm_mirror().await?;
        let current = self.decide_again()?;
        if current.agrees_with(self) && current.has_same_files_as(self) {
            Ok(())
        } else {
            Err(Unavailable::Outdated.into())
        }
    }

    pub fn waiter(&self) -> Waiter {
        self.credentials
            .client
            .waiter(&self.app, self.credentials.sender)
    }

    pub fn account(&self) -> Account {
        self.credentials.client.account(self.credentials.sender)
    }

    pub fn delivery(&self) -> Delivery {
        let gateway = self.app.gateway.clone();
        let entry = self.entry.clone();
        Delivery::new(
            gateway.media.clone(),
            self.waiter(),
            move |blocking, finding| {
                gateway.report_incident(blocking, &entry, &finding);
            },
        )
    }
}

/// A work that the caller may know of, with their view of it.
pub struct DescribedWork {
    admitted: AdmittedWork,
    pub view: View,
}

impl Deref for DescribedWork {
    type Target = AdmittedWork;

    fn deref(&self) -> &AdmittedWork {
        &self.admitted
    }
}

impl FromRequest for DescribedWork {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let request = request.clone();
        Box::pin(async move { AdmittedWork::of(&request, None)?.describe(&request).await })
    }
}

impl DescribedWork {
    pub fn record(&self) -> Record<'_> {
        self.record_of(&self.view)
    }

    /// For the public's view of the same work.
    pub fn record_of<'r>(&'r self, view: &'r View) -> Record<'r> {
        let whole = self.app.gateway.named_whole(&self.entry, self.now);
        Record::new(view, &self.app.config().publisher, &self.parts)
            .catalogued(self.entry.entered, whole)
            .identified_as(self.entry.oai_identifier())
    }

    /// For what names the work's parts and neighbours too, which may be hidden from some.
    pub fn family_recipients(&self) -> Recipients {
        let has_family = !self.entry.facets.wholes.is_empty()
            || self.view.is_anchor()
            || self
                .app
                .gateway
                .mirror()
                .parts_of(self.id())
                .next()
                .is_some();
        if has_family && self.app.config().policy.hide_restricted {
            Recipients::Caller
        } else {
            (&self.admission).into()
        }
    }

    fn refusal(&self, advice: Advice) -> Error {
        let title = self.view.description().title.heading();
        let contact = self.record().owner().contact;
        Error::Closed(Box::new(Refusal {
            id: self.id().into(),
            title,
            advice,
            contact,
        }))
    }

    /// The error for something that the work's own rule closes.
    pub fn closed(&self) -> Error {
        let mut advice = self.reader().on_work(&self.record());
        if self.view.passes() && self.view.recent_from().is_some() {
            advice.why = self.language.text("advice-newest-crawl-only").into();
        }
        self.refusal(advice)
    }

    /// The error for a part that nobody gets.
    pub fn withheld_part(&self) -> Error {
        self.refusal(self.reader().on_part(Closure::Withheld))
    }

    pub fn open(self) -> Result<OpenedWork, Error> {
        if !self.view.passes() {
            Err(self.closed())
        } else if self.entry.unreadable {
            Err(Error::Unreadable)
        } else {
            Ok(OpenedWork(self))
        }
    }
}

/// A work that the caller may open. Parts of it may still be closed.
pub struct OpenedWork(DescribedWork);

impl Deref for OpenedWork {
    type Target = DescribedWork;

    fn deref(&self) -> &DescribedWork {
        &self.0
    }
}

impl FromRequest for OpenedWork {
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self, Error>>;

    fn from_request(request: &HttpRequest, _: &mut Payload) -> Self::Future {
        let request = request.clone();
        Box::pin(async move {
            AdmittedWork::of(&request, None)?
                .describe(&request)
                .await?
                .open()
        })
    }
}

impl OpenedWork {
    /// Under Recent, what is closed and what does not exist must look alike.
    pub fn absent(&self) -> Error {
        if self.view.recent_from().is_some() {
            self.closed()
        } else {
            Error::NotFound
        }
    }

    /// A page, which may lie in a closed part. Each has one address only, so `01` and `+1` are none.
    pub fn page(&self, number: &str) -> Result<ViewPage<'_>, Error> {
        if number.starts_with(['0', '+']) {
            return Err(Error::NotFound);
        }
        let number = number.parse().map_err(|_| Error::NotFound)?;
        self.view.page(number).ok_or_else(|| self.absent())
    }

    /// A page that lies in no part that is closed to the caller.
    pub fn open_page(&self, number: &str) -> Result<ViewPage<'_>, Error> {
        let page = self.page(number)?;
        page.closure().map_or(Ok(page), |closure| {
            Err(self.refusal(self.reader().on_part(closure)))
        })
    }

    /// The text of an open page, which may be closed by itself.
    pub fn text_of(&self, page: &ViewPage) -> Result<OpenFile, Error> {
        page.local_text()
            .cloned()
            .ok_or_else(|| match self.view.closure_of_text(page.number) {
                Some(closure) => self.refusal(self.reader().on_part(closure)),
                None => self.absent(),
            })
    }

    pub fn file(&self, path: &str) -> Result<OpenFile, Error> {
        let path = text::nfc(path);
        self.view
            .file(&path)
            .ok_or_else(|| match self.view.closure_of_file(&path) {
                Some(closure) => self.refusal(self.reader().on_part(closure)),
                None => self.absent(),
            })
    }
}
