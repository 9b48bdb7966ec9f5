//! OAI-PMH over HTTP, and a note of recent harvests for the staff page.

use std::collections::VecDeque;
use std::io::Write;
use std::sync::Mutex;

use actix_web::http::header;
use flate2::Compression;
use flate2::write::GzEncoder;

use super::body::Body;
use super::{Audience, Error, Reply, Visit};
use crate::clock::Time;
use crate::parallel::lock;
use crate::{logging, oai, text};

const REMEMBERED: usize = 50;
/// Larger answers are not compressed on a request thread.
const QUICK_TO_COMPRESS: usize = 128 * 1024;

#[derive(Clone)]
pub struct Harvest {
    pub at: Time,
    pub network: String,
    pub agent: String,
    pub arguments: String,
}

/// Newest first.
#[derive(Default)]
pub struct Harvests(pub Mutex<VecDeque<Harvest>>);

fn remember(visit: &Visit, arguments: &oai::Arguments) {
    let has =
        |wanted: &str, start: &str| arguments.iter().any(|(name, value)| name == wanted && value.starts_with(start));
    if has("verb", "List") && has("metadataPrefix", "") {
        let known = arguments
            .iter()
            .filter(|(name, _)| text::listed(&["verb", "metadataPrefix", "set", "from", "until"], name));
        let arguments: Vec<_> =
            known.take(5).map(|(name, value)| format!("{name}={}", text::shorten(value, 60))).collect();
        let mut harvests = lock(&visit.app.harvests.0);
        harvests.push_front(Harvest {
            at: visit.now,
            network: visit.request.client.map(|address| logging::network_of(address).to_string()).unwrap_or_default(),
            agent: text::shorten(visit.request.header(header::USER_AGENT).unwrap_or_default(), 80).into(),
            arguments: text::printable(&arguments.join(" ")).into(),
        });
        harvests.truncate(REMEMBERED);
    }
}

pub fn respond(visit: &Visit) -> Result<Reply, Error> {
    visit.after_first_sync()?;
    let request = visit.request;
    let arguments: Vec<_> = request.arguments().chain(url::form_urlencoded::parse(&request.body)).collect();
    let base_url = [visit.base_url(), if request.uri.path().ends_with('/') { "/oai/" } else { "/oai" }].concat();
    let mut pieces = oai::answer(visit.gateway, &arguments, &base_url, &visit.effort)?;
    let takes_gzip = request
        .accepted(header::ACCEPT_ENCODING)
        .any(|(name, weight)| name.eq_ignore_ascii_case("gzip") && weight > 0.0);
    if takes_gzip {
        if pieces.iter().map(|piece| piece.len()).sum::<usize>() > QUICK_TO_COMPRESS {
            visit.effort.blocking()?;
        }
        let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
        let packed = pieces.iter().try_for_each(|piece| encoder.write_all(piece)).and_then(|()| encoder.finish());
        pieces = vec![packed.map_err(|_| Error::Internal)?.into()];
    }
    remember(visit, &arguments);
    let reply = Reply::new("text/xml; charset=UTF-8", Body::of_pieces(pieces))
        .to(Audience::EveryoneNow)
        .header(header::VARY, "Accept-Encoding");
    Ok(if takes_gzip { reply.header(header::CONTENT_ENCODING, "gzip") } else { reply })
}
