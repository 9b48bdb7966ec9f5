//! The IIIF routes.

use actix_web::http::header;
use percent_encoding::percent_decode_str;
use serde::Serialize;

use super::works::{self, WorkVisit};
use super::{Audience, Error, Reply, split};
use crate::access::Image;
use crate::formats::iiif::{self, IMAGE_CONTEXT, PRESENTATION_CONTEXT};
use crate::media::request::ImageRequest;

pub fn route(work: &WorkVisit, route: &str) -> Result<Reply, Error> {
    let outcome = match split(route) {
        ("manifest.json", "") => work
            .visit
            .effort
            .blocking()
            .map_err(Error::from)
            .and_then(|()| json(work, &iiif::manifest(&work.record(&work.view()?)), PRESENTATION_CONTEXT))
            .map(|reply| reply.to(work.audience())),
        (number, rest) => image_service(work, number, rest),
    };
    work.conclude(outcome)
}

/// JSON-LD for those who ask for it (Image API 3, section 5.1).
fn json(work: &WorkVisit, document: &impl Serialize, context: &str) -> Result<Reply, Error> {
    let wants_linked =
        work.visit.request.header(header::ACCEPT).is_some_and(|accept| accept.contains("application/ld+json"));
    let media_type =
        if wants_linked { format!("application/ld+json;profile=\"{context}\"") } else { "application/json".into() };
    let text = serde_json::to_string(document).map_err(|_| Error::Internal)?;
    Ok(Reply::document(media_type, text).header(header::VARY, "Accept"))
}

fn image_service(work: &WorkVisit, number: &str, rest: &str) -> Result<Reply, Error> {
    let view = work.open_view()?;
    let leaf = work.open_leaf(&view, number)?;
    let Image::Local(file) = &leaf.image else { return Err(Error::NotFound) };
    let size = file.pixels.ok_or(Error::NotFound)?;
    let parts: Vec<_> = rest.split('/').map(|part| percent_decode_str(part).decode_utf8_lossy()).collect();
    let reply = match &parts[..] {
        [only] if only.is_empty() => {
            Ok(Reply::redirect(format!("{}/info.json", work.record(&view).links.image_service(leaf.number)))
                .status(303))
        }
        [only] if only == "info.json" => {
            json(work, &iiif::image_information(&work.record(&view), leaf.number, size), IMAGE_CONTEXT)
        }
        [region, scale, rotation, name] => {
            let request = ImageRequest::parse([region, scale, rotation, name], size).map_err(Error::BadRequest)?;
            let reply =
                works::image(request.media_type(), work.visit.gateway.media.image(file, &request, &work.visit.effort)?);
            Ok(reply.header(header::LINK, "<http://iiif.io/api/image/3/level2.json>;rel=\"profile\""))
        }
        _ => Err(Error::NotFound),
    };
    Ok(reply?.to(Audience::of(file)))
}
