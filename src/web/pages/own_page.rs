//! One of the institution's own pages, or the help.

use actix_web::web::Path;
use askama::Template;

use super::frame::Frame;
use crate::base::text;
use crate::web::error::Error;
use crate::web::http::recipients::Recipients;
use crate::web::http::reply::Reply;
use crate::web::own_pages::OwnPage;

#[derive(Template)]
#[template(path = "own_page.html")]
struct Page<'a> {
    frame: &'a Frame,
    page: &'a OwnPage,
}

pub async fn own_page(frame: Frame, name: Path<String>) -> Result<Reply, Error> {
    let page = frame.own_page(&text::nfc(&name)).ok_or(Error::NotFound)?;
    Ok(frame
        .render(&Page {
            frame: &frame,
            page,
        })?
        .to(Recipients::Everyone))
}
