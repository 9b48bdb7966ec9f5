//! A package's own files.

use actix_web::HttpRequest;
use actix_web::body::BodySize;
use actix_web::http::{Method, header};
use actix_web::web::Path;
use serde::Deserialize;

use crate::archive::paths;
use crate::base::{links, text};
use crate::delivery;
use crate::web::admission::admitted::OpenedWork;
use crate::web::error::Error;
use crate::web::http::body::Body;
use crate::web::http::conditions::Validators;
use crate::web::http::reply::Reply;
use crate::work::{File, TextFormat, media_type};

const CONTAINERS: &[&str] = &[
    "application/zip",
    "application/gzip",
    "application/x-tar",
    "application/warc",
];

/// The path of a file in its package, from the route.
#[derive(Deserialize)]
pub struct FilePath {
    pub path: String,
}

pub async fn download(
    work: OpenedWork,
    path: Path<FilePath>,
    request: HttpRequest,
) -> Result<Reply, Error> {
    let file = work.file(&path.path)?;
    let validators = Validators {
        version: delivery::version_of(&file),
        changed: work.delivery().check(&file).await?,
    };
    // Nobody should wait for gigabytes to be unpacked only to learn their size.
    let body = if request.method() == Method::HEAD || validators.verdict(&request).is_some() {
        Body::Omitted(BodySize::Sized(file.size().unwrap_or(0)))
    } else {
        work.delivery().download(&file).await?.into()
    };
    let disposition = if is_shown_by_browsers(&file) {
        "inline"
    } else {
        "attachment"
    };
    let name = links::encode(paths::name(&file.path));
    let reply = Reply::new(safe_media_type(&file).to_owned(), body)
        .validated(validators)
        .to(&file)
        .header(
            header::CONTENT_DISPOSITION,
            format!("{disposition}; filename*=UTF-8''{name}"),
        )
        .header(header::CONTENT_SECURITY_POLICY, content_policy(&file));
    Ok(if file.is_web_archive() {
        reply.for_player()
    } else {
        reply
    })
}

fn is_shown_by_browsers(file: &File) -> bool {
    let kind = file.media_type.as_str();
    media_type::is_decodable(kind)
        || media_type::is_playable(kind)
        || file.is_pdf()
        || kind == "text/plain"
}

/// Whatever a browser could run is sent as a download of no particular type.
fn safe_media_type(file: &File) -> &str {
    let is_inert = is_shown_by_browsers(file)
        || file.is_video()
        || file.is_audio()
        || text::listed(CONTAINERS, &file.media_type);
    if file.text == Some(TextFormat::Alto) {
        "text/xml"
    } else if is_inert {
        &file.media_type
    } else {
        media_type::UNKNOWN
    }
}

/// Browsers do not play media or show a PDF in a sandboxed page, and neither can script this origin.
fn content_policy(file: &File) -> &'static str {
    if file.is_pdf() || media_type::is_playable(&file.media_type) {
        "default-src 'none'; media-src 'self'; object-src 'self'"
    } else {
        "sandbox; default-src 'none'"
    }
}
