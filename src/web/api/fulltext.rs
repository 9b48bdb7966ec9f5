//! A page's text as plain text and as ALTO, and the text of a whole work.

use actix_web::http::header;
use actix_web::web::Path;
use serde::Deserialize;

use crate::base::position::Position;
use crate::formats::alto;
use crate::web::admission::admitted::OpenedWork;
use crate::web::error::Error;
use crate::web::http::permits::HeldResource;
use crate::web::http::reply::Reply;
use crate::{delivery, workers};

#[derive(Deserialize)]
pub struct TextPath {
    number: String,
}

pub async fn plain(work: OpenedWork, path: Path<TextPath>) -> Result<Reply, Error> {
    let file = work.text_of(&work.open_page(&path.number)?)?;
    let text = work.delivery().for_page().text(&file).await?;
    Ok(Reply::document("text/plain; charset=utf-8", format!("{}\n", text.text)).to(&file))
}

/// A page that is closed or has no text is empty, so that the form feeds count the pages.
pub async fn whole(work: OpenedWork) -> Result<Reply, Error> {
    let mut texts = work.view.texts();
    if texts.is_empty() {
        return Err(work.without_text());
    }
    texts.retain(|(_, file)| file.may_be_copied());
    if texts.is_empty() {
        return Err(work.not_to_be_copied());
    }
    // It goes through a whole book as a PDF does, and has the same bounds.
    let _slot = work
        .app
        .downloads
        .admit(HeldResource::Pdf, work.account(), 1)?;
    let delivery = work.delivery().in_bulk();
    let mut pages = vec![String::new(); work.view.page_count()];
    for (number, file) in &texts {
        let text = &delivery.text(file).await?.text;
        if !text.is_empty() {
            pages[number.position()] = format!("{text}\n");
        }
    }
    Ok(Reply::document("text/plain; charset=utf-8", pages.join("\u{c}")).to(&work.admission))
}

/// ALTO that the viewer can use goes out as it is, with its styles and all.
pub async fn alto(work: OpenedWork, path: Path<TextPath>) -> Result<Reply, Error> {
    let page = work.open_page(&path.number)?;
    let file = work.text_of(&page)?;
    let image = page.image_size();
    let number = page.number;
    let text = work.delivery().for_page().text(&file).await?;
    let reply = if text.suits_viewer {
        Reply::new("text/xml", work.delivery().download(&file).await?)
            .version(delivery::version_of(&file))
    } else {
        Reply::document(
            "text/xml; charset=utf-8",
            workers::run(move |_| alto::write(&text, image, number)).await,
        )
    };
    // XML can hold scripts.
    Ok(reply.to(&file).header(
        header::CONTENT_SECURITY_POLICY,
        "sandbox; default-src 'none'",
    ))
}
