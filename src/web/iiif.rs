//! The IIIF routes.

use actix_web::http::StatusCode;
use actix_web::http::header::{self, Accept};
use actix_web::web::Path;
use actix_web::{HttpMessage, HttpRequest};
use serde::{Deserialize, Serialize};

use super::admitted::{Described, Opened};
use super::error::Error;
use super::extract::extractor;
use super::reply::Reply;
use crate::access::{Image, OpenFile};
use crate::formats::iiif::{self, IMAGE_CONTEXT, PRESENTATION_CONTEXT};
use crate::media::request::ImageRequest;
use crate::picture::Size;
use crate::workers;

/// The media type that the caller asks for (Image API 3, section 5.1).
#[derive(Clone, Copy)]
pub enum Json {
    Plain,
    Linked,
}

extractor!(Json, |request: &HttpRequest| {
    let Accept(wishes) = request.get_header().unwrap_or_else(Accept::star);
    if wishes.iter().any(|wish| wish.item.essence_str() == "application/ld+json") { Json::Linked } else { Json::Plain }
});

impl Json {
    pub fn reply(self, document: &impl Serialize, context: &str) -> Result<Reply, Error> {
        let media_type = match self {
            Self::Plain => "application/json".into(),
            Self::Linked => format!("application/ld+json;profile=\"{context}\""),
        };
        let text = serde_json::to_string(document).map_err(Error::internal)?;
        Ok(Reply::document(media_type, text).header(header::VARY, "Accept"))
    }
}

pub async fn manifest(work: Described, json: Json) -> Result<Reply, Error> {
    workers::run(move |_| Ok(json.reply(&iiif::manifest(&work.record()), PRESENTATION_CONTEXT)?.to(&work.admission)))
        .await
}

/// The image behind one page's image service.
struct Master {
    page: usize,
    file: OpenFile,
    size: Size,
}

impl Master {
    fn of(work: &Opened, number: &str) -> Result<Self, Error> {
        let page = work.open_page(number)?;
        let Image::Local(file) = page.image else { return Err(Error::NotFound) };
        Ok(Self { page: page.number, size: file.image_size().ok_or(Error::NotFound)?, file })
    }
}

#[derive(Deserialize)]
pub struct ServicePath {
    number: String,
}

pub async fn to_information(work: Opened, path: Path<ServicePath>) -> Result<Reply, Error> {
    let master = Master::of(&work, &path.number)?;
    let url = format!("{}/info.json", work.record().links.image_service(master.page));
    Ok(Reply::redirect(url).status(StatusCode::SEE_OTHER).to(&master.file))
}

pub async fn information(work: Opened, path: Path<ServicePath>, json: Json) -> Result<Reply, Error> {
    let master = Master::of(&work, &path.number)?;
    let document = iiif::image_information(&work.record(), master.page, master.size);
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

pub async fn image(work: Opened, path: Path<ImagePath>) -> Result<Reply, Error> {
    let ImagePath { number, region, size, rotation, name } = &*path;
    let master = Master::of(&work, number)?;
    let request = ImageRequest::parse([region, size, rotation, name], master.size).map_err(Error::BadRequest)?;
    let image = work.delivery().image(&master.file, request).await?;
    Ok(Reply::new(request.media_type(), image.bytes)
        .version(image.version)
        .to(&master.file)
        .header(header::LINK, "<http://iiif.io/api/image/3/level2.json>;rel=\"profile\""))
}
