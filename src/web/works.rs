//! The routes of one work. Each begins with the access decision, and gets at the work only through its `View`.

use std::sync::Arc;

use actix_web::http::{Method, header};
use bytes::Bytes;
use percent_encoding::percent_decode_str;

use super::body::Body;
use super::error::Closed;
use super::{Audience, Error, Reply, Visit, pages, reply, split, sru};
use crate::access::{self, Admission, Caller, Closure, Image, OpenFile, View, ViewPage};
use crate::archive::paths;
use crate::clock::Time;
use crate::formats::xml::DECLARATION;
use crate::formats::{CARD_SIZE, Format, LinkedWorks, PAGE_FRAME, Record, THUMBNAIL_FRAME};
use crate::gateway::MirrorEntry;
use crate::links::{self, WorkLinks};
use crate::media::{self, Card};
use crate::picture::Size;
use crate::text;
use crate::work::media_type;

const GRANT: &str = "grant";
const TICKET: &str = "ticket";
pub const XML: &str = "application/xml; charset=utf-8";

pub struct WorkVisit<'a> {
    pub visit: &'a Visit<'a>,
    entry: Arc<MirrorEntry>,
    pub admission: Admission,
    parts: LinkedWorks,
    /// When the caller's grant ends, if they hold one.
    pub granted_until: Option<Time>,
    has_ticket: bool,
}

impl<'a> WorkVisit<'a> {
    pub fn new(visit: &'a Visit<'a>, id: &str, route: &str) -> Result<Self, Error> {
        let (gateway, request, now) = (visit.gateway, visit.request, visit.now);
        let mirror = gateway.mirror();
        let unknown = || visit.after_first_sync().err().unwrap_or(Error::NotFound);
        let entry = mirror.get(id).cloned().ok_or_else(unknown)?;
        let mut granted_until = None;
        if entry.rule.is_on_demand(now) {
            let linked = request.argument(GRANT);
            granted_until = linked
                .as_deref()
                .into_iter()
                .chain(request.cookies(GRANT))
                .find_map(|secret| mirror.grant(id, secret, now));
        }
        drop(mirror);
        // A ticket stands for the campus, on this one route.
        let ticket = request.argument(TICKET).filter(|_| route == "mets.xml");
        let has_ticket =
            ticket.is_some_and(|ticket| access::ticket::is_valid(&gateway.catalogue.secret, id, &ticket, now));
        let caller =
            if has_ticket { Caller::CAMPUS } else { Caller { holds_grant: granted_until.is_some(), ..visit.caller() } };
        let admission =
            entry.admit(now, caller).ok_or_else(|| if entry.was_public() { Error::Gone } else { unknown() })?;
        let parts = if entry.parts.is_empty() { LinkedWorks::new() } else { gateway.parts(&entry, now) };
        Ok(Self { visit, entry, admission, parts, granted_until, has_ticket })
    }

    pub fn id(&self) -> &str {
        &self.entry.id
    }

    pub fn is_unreadable(&self) -> bool {
        self.entry.unreadable
    }

    pub fn view(&self) -> Result<View, Error> {
        Ok(self.visit.gateway.view(&self.entry, self.admission.clone(), &self.visit.effort)?)
    }

    pub fn public_view(&self) -> Result<View, Error> {
        Ok(self.visit.gateway.view(&self.entry, self.admission.to_public(), &self.visit.effort)?)
    }

    /// The view of a caller who passes, for routes that show nothing otherwise.
    pub fn open_view(&self) -> Result<View, Error> {
        let view = self.view()?;
        match () {
            _ if !view.passes() => Err(self.closed(&view)),
            _ if self.entry.unreadable => Err(Error::Unreadable),
            _ => Ok(view),
        }
    }

    pub fn record<'r>(&'r self, view: &'r View) -> Record<'r> {
        Record::new(view, &self.visit.gateway.config.publisher, &self.parts)
    }

    /// Links from the site's root, which work under whatever host name the reader used.
    pub fn paths(&self) -> WorkLinks {
        WorkLinks::new(&self.visit.app.prefix, self.id())
    }

    /// For what shows more to those who pass.
    pub fn audience(&self) -> Audience {
        if self.admission.is_alike_for_all() { Audience::Everyone } else { Audience::Caller }
    }

    /// For what is the same for all who may know of the work.
    fn description_audience(&self) -> Audience {
        if self.entry.admit(self.visit.now, Caller::PUBLIC).is_some() { Audience::Everyone } else { Audience::Caller }
    }

    pub fn closed(&self, view: &View) -> Error {
        let language = self.visit.language();
        let (why, advice) = pages::explain_access(self, view);
        let why = match view.recent_from().filter(|_| view.passes()) {
            Some(_) => language.text("advice-newest-crawl-only").into(),
            None => why,
        };
        let (title, contact) = (view.description().title.heading(), self.record(view).owner().contact);
        Error::Closed(Box::new(Closed { id: self.id().into(), title, why, advice, contact }))
    }

    /// For a page or file of a closed part.
    fn closed_part(&self, view: &View, closure: Closure) -> Error {
        let (why, advice) = pages::explain_closure(self, closure);
        let (title, contact) = (view.description().title.heading(), self.record(view).owner().contact);
        Error::Closed(Box::new(Closed { id: self.id().into(), title, why, advice, contact }))
    }

    /// Under Recent, what is closed and what does not exist must look alike.
    pub fn absent(&self, view: &View) -> Error {
        if view.recent_from().is_some() { self.closed(view) } else { Error::NotFound }
    }

    pub fn leaf<'v>(&self, view: &'v View, number: &str) -> Result<ViewPage<'v>, Error> {
        let number = number.parse().ok().filter(|_| !number.starts_with(['0', '+'])).ok_or(Error::NotFound)?;
        view.page(number).ok_or_else(|| self.absent(view))
    }

    /// A page that lies in no part that is closed to the caller.
    pub fn open_leaf<'v>(&self, view: &'v View, number: &str) -> Result<ViewPage<'v>, Error> {
        let leaf = self.leaf(view, number)?;
        leaf.closure().map_or(Ok(leaf), |closure| Err(self.closed_part(view, closure)))
    }

    pub fn file(&self, view: &View, encoded: &str) -> Result<OpenFile, Error> {
        let decoded = percent_decode_str(encoded).decode_utf8_lossy();
        let path = text::nfc(&decoded);
        view.file(&path).ok_or_else(|| match view.closure_of_file(&path) {
            Some(closure) => self.closed_part(view, closure),
            None => self.absent(view),
        })
    }

    /// Whether a ticket would open this work or a part of it, and this caller may have one.
    pub fn needs_ticket(&self) -> bool {
        self.visit.caller().on_campus
            && self.entry.admit(self.visit.now, Caller::CAMPUS).is_some_and(|admission| admission.is_privileged())
    }

    /// Keeps what turned out to be wrong with the package, and a grant that came by link.
    pub fn conclude(&self, outcome: Result<Reply, Error>) -> Result<Reply, Error> {
        let visit = self.visit;
        for finding in visit.effort.findings.take() {
            tracing::warn!("{}: {finding}", self.id());
            if let Err(error) = visit
                .gateway
                .catalogue
                .session()
                .and_then(|mut session| session.add_incident(self.entry.content, &finding))
            {
                tracing::error!("{error}");
            }
        }
        let linked = self.granted_until.and_then(|_| visit.request.argument(GRANT));
        let Some((until, secret)) =
            linked.and_then(|secret| Some((visit.gateway.mirror().grant(self.id(), &secret, visit.now)?, secret)))
        else {
            return outcome;
        };
        let cookies = ["works", "iiif"]
            .map(|top| visit.cookie(GRANT, &secret, &format!("/{top}/{}", self.id()), until - visit.now));
        outcome.map(|reply| cookies.into_iter().fold(reply, |reply, cookie| reply.header(header::SET_COOKIE, cookie)))
    }
}

pub fn route(work: &WorkVisit, route: &str) -> Result<Reply, Error> {
    work.conclude(match split(route) {
        ("", "") => pages::landing(work),
        ("read", "") => pages::reader(work),
        ("contents", path) => pages::contents(work, path),
        ("view", "") => Ok(into_viewer(work)),
        ("card.jpg", "") => card(work, CARD_SIZE),
        ("card-thumb.jpg", "") => card(work, THUMBNAIL_FRAME),
        ("pages", rest) => page(work, split(rest)),
        ("notices", rest) => notice(work, split(rest)),
        ("files", path) => file(work, path),
        ("sru", "") => sru::respond(work),
        (name, "") => {
            Format::all().find(|format| format.file == name).map_or(Err(Error::NotFound), |format| record(work, format))
        }
        _ => Err(Error::NotFound),
    })
}

fn record(work: &WorkVisit, format: Format) -> Result<Reply, Error> {
    let (visit, entry) = (work.visit, &*work.entry);
    let stored = entry.records[format.position()];
    let audience = if work.has_ticket || visit.request.argument(TICKET).is_some() {
        Audience::Caller
    } else {
        work.description_audience()
    };
    let is_current = entry.has_own_settings && visit.now < entry.due && work.parts == entry.parts;
    if stored.is_live() && is_current && !work.has_ticket {
        let bytes = visit.gateway.records(&[entry], format, &visit.effort)?;
        let pieces = [Bytes::from_static(DECLARATION.as_bytes())]
            .into_iter()
            .chain(bytes.iter().map(|bytes| Bytes::clone(bytes)));
        return Ok(Reply::new(XML, Body::of_pieces(pieces.collect())).version(stored.digest.into()).to(audience));
    }
    visit.effort.blocking()?;
    let view = if work.has_ticket && !entry.unreadable { work.view()? } else { work.public_view()? };
    let xml = format.render(&work.record(&view)).map_err(|_| Error::NotFound)?;
    Ok(Reply::document(XML, [DECLARATION, &xml].concat()).to(audience))
}

fn into_viewer(work: &WorkVisit) -> Reply {
    let (visit, gateway) = (work.visit, work.visit.gateway);
    let mut mets = WorkLinks::new(visit.base_url(), work.id()).to("mets.xml");
    if work.needs_ticket() {
        mets =
            links::with_argument(&mets, TICKET, access::ticket::issue(&gateway.catalogue.secret, work.id(), visit.now));
    }
    let page = visit.request.argument("page").and_then(|page| page.parse::<u32>().ok()).unwrap_or(1).max(1);
    let url = links::with_argument(&gateway.config.viewer, "tx_dlf[id]", links::encode(&mets));
    let audience = if work.audience() == Audience::Everyone { Audience::EveryoneNow } else { Audience::Caller };
    Reply::redirect(links::with_argument(&url, "tx_dlf[page]", page)).to(audience)
}

pub fn image(media_type: &'static str, (bytes, version): (Bytes, u128)) -> Reply {
    Reply::new(media_type, Body::of_pieces(vec![bytes])).version(version)
}

fn card(work: &WorkVisit, frame: Size) -> Result<Reply, Error> {
    let card = Card::of(&work.record(&work.public_view()?));
    Ok(image("image/jpeg", work.visit.gateway.media.card(&card, frame, &work.visit.effort)?)
        .to(work.description_audience()))
}

fn page(work: &WorkVisit, (number, name): (&str, &str)) -> Result<Reply, Error> {
    let view = work.open_view()?;
    let frame = match name {
        "default.jpg" => PAGE_FRAME,
        "thumb.jpg" => THUMBNAIL_FRAME,
        _ => return Err(Error::NotFound),
    };
    Ok(match work.open_leaf(&view, number)?.image {
        Image::Local(file) => image("image/jpeg", work.visit.gateway.media.page(&file, frame, &work.visit.effort)?)
            .to(Audience::of(&file)),
        Image::Remote { image, thumbnail } => {
            let file = thumbnail.filter(|_| frame == THUMBNAIL_FRAME).unwrap_or(image);
            Reply::redirect(file.path.clone()).to(Audience::of(&file))
        }
        Image::Card | Image::Closed(_) => card(work, frame)?.to(work.audience()),
    })
}

/// The image that records, manifests and the reader show in place of a closed page.
fn notice(work: &WorkVisit, (number, name): (&str, &str)) -> Result<Reply, Error> {
    let (frame, of_page) = match name {
        "card.jpg" => (CARD_SIZE, "default"),
        "card-thumb.jpg" => (THUMBNAIL_FRAME, "thumb"),
        _ => return Err(Error::NotFound),
    };
    let view = work.open_view()?;
    let leaf = work.leaf(&view, number)?;
    let Image::Closed(closure) = leaf.image else {
        // The viewer keeps a METS for a day, and a wall may fall meanwhile.
        return Ok(Reply::redirect(work.paths().page(leaf.number, of_page)));
    };
    let card = Card::closed(&work.record(&view), closure);
    Ok(image("image/jpeg", work.visit.gateway.media.card(&card, frame, &work.visit.effort)?).to(work.audience()))
}

fn file(work: &WorkVisit, path: &str) -> Result<Reply, Error> {
    let (visit, media) = (work.visit, &work.visit.gateway.media);
    let file = work.file(&work.open_view()?, path)?;
    let version = media::version_of(&file);
    // Nobody should wait for gigabytes to be unpacked only to learn their size.
    let body =
        if visit.request.method == Method::HEAD || reply::is_unchanged(visit.request, &reply::entity_tag(version)) {
            media.check(&file, &visit.effort)?;
            Body::omitted(file.size().unwrap_or(0))
        } else {
            Body::of_file(media.file(&file, &visit.effort)?)
        };
    // Whatever a browser could run is sent as a download of no particular type, and sandboxed besides.
    let kind = file.media_type.as_str();
    let is_shown =
        media_type::is_decodable(kind) || media_type::is_playable(kind) || file.is_pdf() || kind == "text/plain";
    let is_inert = is_shown
        || file.is_video()
        || file.is_audio()
        || text::listed(&["application/zip", "application/gzip", "application/x-tar", "application/warc"], kind);
    let sent_as = if file.is_alto {
        "text/xml"
    } else if is_inert {
        kind
    } else {
        media_type::UNKNOWN
    };
    let disposition = format!(
        "{}; filename*=UTF-8''{}",
        if is_shown { "inline" } else { "attachment" },
        links::encode(paths::name(&file.path))
    );
    let mut reply = Reply::new(sent_as.to_owned(), body)
        .version(version)
        .to(Audience::of(&file))
        .header(header::CONTENT_DISPOSITION, disposition);
    // Browsers do not play media or show a PDF in a sandboxed page, and neither can script this origin.
    let policy = if file.is_pdf() || media_type::is_playable(kind) {
        "default-src 'none'; media-src 'self'; object-src 'self'"
    } else {
        "sandbox; default-src 'none'"
    };
    reply = reply.header(header::CONTENT_SECURITY_POLICY, policy);
    Ok(if file.is_web_archive() { reply.for_replay() } else { reply })
}
