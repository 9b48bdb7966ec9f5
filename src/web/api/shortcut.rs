//! Answers before the router for a page image or tile that is in memory, of a work that is wholly open to the public.
//! Viewers ask for these by the hundred, and routing and extractors would cost more than sending one.
//!
//! An address leads here only after its handler has answered it, and access is still decided for every request.
//! Nothing waits between that decision and the answer, so there is no second one.

use actix_web::HttpRequest;

use crate::access::{Admission, Caller, OpenFile};
use crate::base::hash;
use crate::base::memory_cache::CacheKey;
use crate::catalogue::ContentId;
use crate::delivery::Rendered;
use crate::web::admission::admitted::OpenedWork;
use crate::web::app::App;
use crate::web::http::conditions::is_reading;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;
use crate::work::{Copying, WorkId};

/// What a handler has found at an address.
struct Known {
    id: WorkId,
    /// The reading of the package in which the address has this image.
    content: Option<ContentId>,
    image: u128,
    recipients: Recipients,
    reply: Box<dyn Fn(Rendered) -> Reply + Send + Sync>,
}

/// A query may hold a grant, which only the handler's extractors deal with.
fn key_of(request: &HttpRequest) -> Option<CacheKey> {
    let is_image = request.path().ends_with(".jpg") || request.path().ends_with(".png");
    (is_image && request.query_string().is_empty() && is_reading(request.method()))
        .then(|| CacheKey::Address(hash::name(&[request.path().as_bytes()])))
}

/// The shortcut asks no view about the file, so the work must have nothing that is closed or may not be copied.
fn allows_shortcut(admission: &Admission) -> bool {
    admission.is_wholly_open()
        && admission.opens_everything()
        && admission.strictest_copying() == Copying::All
}

/// A handler's reply with an image of `file`. The next request for that address may get it from [`known_reply`].
pub fn offer(
    request: &HttpRequest,
    work: &OpenedWork,
    file: &OpenFile,
    image: Rendered,
    reply: impl Fn(Rendered) -> Reply + Send + Sync + 'static,
) -> Reply {
    let version = image.version;
    let recipients = Recipients::from(file);
    let answer = reply(image).to(recipients);
    if let Some(key) = key_of(request)
        && allows_shortcut(&work.admission)
    {
        let id = work.entry.id.clone();
        let content = work.entry.content;
        let known = Known {
            id,
            content,
            image: version,
            recipients,
            reply: Box::new(reply),
        };
        work.app.gateway.memory.keep(key, known, size_of::<Known>());
    }
    answer
}

/// `None` leaves the request to the router, which also makes every refusal.
pub fn known_reply(request: &HttpRequest) -> Option<Reply> {
    let key = key_of(request)?;
    let gateway = &App::of(request).gateway;
    let known = gateway.memory.get::<Known>(key)?;
    if !gateway.holds_lease().unwrap_or(false) {
        return None;
    }
    let mirror = gateway.mirror();
    let entry = mirror
        .get(&known.id)
        .filter(|entry| entry.content == known.content && !entry.unreadable)?;
    let admission = mirror.admit(entry, gateway.clock.now(), Caller::PUBLIC)?;
    drop(mirror);
    if !allows_shortcut(&admission) {
        return None;
    }
    let image = gateway.media.remembered(known.image)?;
    Some((known.reply)(image).to(known.recipients))
}
