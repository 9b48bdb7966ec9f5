//! The IIIF routes.

use std::borrow::Cow;

use actix_web::http::StatusCode;
use actix_web::http::header::{self, Accept};
use actix_web::web::Path;
use actix_web::{HttpMessage, HttpRequest};
use bytes::Bytes;
use serde::{Deserialize, Serialize};

use crate::access::{Admission, Image, OpenFile};
use crate::base::hash;
use crate::base::memory_cache::CacheKey;
use crate::base::position::PageNumber;
use crate::delivery::images::request::ImageRequest;
use crate::formats::LinkedWorks;
use crate::formats::iiif::{self, IMAGE_CONTEXT, PRESENTATION_CONTEXT};
use crate::picture::Size;
use crate::web::admission::admitted::{AdmittedWork, OpenedWork};
use crate::web::admission::extract::extractor;
use crate::web::error::Error;
use crate::web::http::reply::Reply;
use crate::workers;

const IMAGE_PROFILE: &str = "<http://iiif.io/api/image/3/level2.json>;rel=\"profile\"";

/// The media type that the caller asks for (Image API 3, section 5.1).
#[derive(Clone, Copy)]
pub enum Json {
    Plain,
    Linked,
}

extractor!(Json, |request: &HttpRequest| {
    let Accept(accepted) = request.get_header().unwrap_or_else(Accept::star);
    if accepted
        .iter()
        .any(|choice| choice.item.essence_str() == "application/ld+json")
    {
        Json::Linked
    } else {
        Json::Plain
    }
});

impl Json {
    fn answer(self, bytes: Bytes, version: u128, context: &str) -> Reply {
        let media_type: Cow<str> = match self {
            Self::Plain => "application/json".into(),
            Self::Linked => format!("application/ld+json;profile=\"{context}\"").into(),
        };
        Reply::new(media_type, bytes)
            .version(version)
            .header(header::VARY, "Accept")
    }

    pub fn reply(self, document: &impl Serialize, context: &str) -> Result<Reply, Error> {
        let (bytes, version) = written(document)?;
        Ok(self.answer(bytes, version, context))
    }
}

/// The bytes and their digest.
fn written(document: &impl Serialize) -> Result<(Bytes, u128), Error> {
    let bytes = serde_json::to_vec(document)
        .map_err(Error::internal)?
        .into_boxed_slice();
    let version = hash::name(&[&bytes]);
    Ok((bytes.into(), version))
}

/// A manifest, with all that it was made from besides the work. It serves only a caller for whom those are the same.
struct Kept {
    admission: Admission,
    parts: LinkedWorks,
    bytes: Bytes,
    version: u128,
}

pub async fn manifest(
    work: AdmittedWork,
    request: HttpRequest,
    json: Json,
) -> Result<Reply, Error> {
    let key = |work: &AdmittedWork| {
        CacheKey::Manifest(work.entry.edition, work.admission.is_privileged())
    };
    let reply = |kept: &Kept| {
        json.answer(kept.bytes.clone(), kept.version, PRESENTATION_CONTEXT)
            .to(&kept.admission)
    };
    let kept = work.app.gateway.memory.get::<Kept>(key(&work));
    if let Some(kept) =
        kept.filter(|kept| kept.admission == work.admission && kept.parts == work.parts)
    {
        return Ok(reply(&kept));
    }
    let work = work.describe(&request).await?;
    let made = workers::run(move |_| -> Result<_, Error> {
        let (bytes, version) = written(&iiif::manifest(&work.record()))?;
        let weight = bytes.len();
        let admission = work.admission.clone();
        let parts = work.parts.clone();
        Ok(work.app.gateway.memory.keep(
            key(&work),
            Kept {
                admission,
                parts,
                bytes,
                version,
            },
            weight,
        ))
    });
    Ok(reply(&*made.await?))
}

/// The image behind one page's image service.
struct Master {
    page: PageNumber,
    file: OpenFile,
    size: Size,
    /// The frame that each image of it must fit.
    largest: Size,
}

impl Master {
    fn of(work: &OpenedWork, number: &str) -> Result<Self, Error> {
        let page = work.open_page(number)?;
        let Image::Local(file) = page.image else {
            return Err(Error::NotFound);
        };
        let size = file.image_size().ok_or(Error::NotFound)?;
        Ok(Self {
            page: page.number,
            size,
            largest: iiif::largest_image(&file, size),
            file,
        })
    }
}

#[derive(Deserialize)]
pub struct ServicePath {
    number: String,
}

pub async fn to_information(work: OpenedWork, path: Path<ServicePath>) -> Result<Reply, Error> {
    let master = Master::of(&work, &path.number)?;
    let url = format!(
        "{}/info.json",
        work.record().links.image_service(master.page)
    );
    Ok(Reply::redirect(url)
        .status(StatusCode::SEE_OTHER)
        .to(&master.file))
}

pub async fn information(
    work: OpenedWork,
    path: Path<ServicePath>,
    json: Json,
) -> Result<Reply, Error> {
    let master = Master::of(&work, &path.number)?;
    let document =
        iiif::image_information(&work.record(), master.page, master.size, master.largest);
    Ok(json.reply(&document, IMAGE_CONTEXT)?.to(&master.file))
}

#[derive(Deserialize)]
pub struct ImagePath {
    number: String,
    region: String,
    size: String,
    rotation: String,
    name: String,
}

pub async fn image(work: OpenedWork, path: Path<ImagePath>) -> Result<Reply, Error> {
    let ImagePath {
        number,
        region,
        size,
        rotation,
        name,
    } = &*path;
    let master = Master::of(&work, number)?;
    let wanted = ImageRequest::parse([region, size, rotation, name], master.size, master.largest)
        .map_err(Error::BadRequest)?;
    if wanted.size.width > master.largest.width || wanted.size.height > master.largest.height {
        return Err(work.not_to_be_copied());
    }
    let image = work.delivery().image(&master.file, wanted).await?;
    Ok(Reply::new(wanted.media_type(), image.bytes)
        .version(image.version)
        .header(header::LINK, IMAGE_PROFILE)
        .to(&master.file))
}
