//! One of the institution's own pages, an image on one, or the help.

use actix_web::web::Path;
use askama::Template;

use super::frame::Frame;
use crate::base::text;
use crate::web::error::Error;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;
use crate::web::own_pages::OwnPage;
use crate::work::media_type;

#[derive(Template)]
#[template(path = "own_page.html")]
struct Page<'a> {
    frame: &'a Frame,
    page: &'a OwnPage,
}

pub async fn own_page(frame: Frame, name: Path<String>) -> Result<Reply, Error> {
    let name = text::nfc(&name);
    if let Some(image) = frame.config().page_folder.images.get(&*name) {
        let reply = Reply::document(media_type::of(&name, None, true), image.clone());
        return Ok(reply.to(Recipients::Everyone));
    }
    let page = frame.own_page(&name).ok_or(Error::NotFound)?;
    Ok(frame
        .render(&Page {
            frame: &frame,
            page,
        })?
        .to(Recipients::Everyone))
}
