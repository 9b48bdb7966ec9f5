//! Page images, thumbnails and cards.

use actix_web::web::Path;
use serde::Deserialize;

use crate::access::Image;
use crate::delivery::{Card, Rendered};
use crate::formats::{CARD_SIZE, PAGE_FRAME, THUMBNAIL_FRAME};
use crate::picture::Size;
use crate::web::admission::admitted::{DescribedWork, OpenedWork};
use crate::web::error::Error;
use crate::web::http::reply::Reply;

#[derive(Deserialize)]
pub struct PageImagePath {
    number: String,
    name: String,
}

fn jpeg(image: Rendered) -> Reply {
    Reply::new("image/jpeg", image.bytes).version(image.version)
}

async fn title_card(work: &DescribedWork, frame: Size) -> Result<Reply, Error> {
    let card = Card::of(&work.record_of(&work.view.to_public()));
    Ok(jpeg(work.delivery().for_page().card(card, frame).await?))
}

pub async fn card(work: DescribedWork) -> Result<Reply, Error> {
    Ok(title_card(&work, CARD_SIZE)
        .await?
        .to(work.description_recipients()))
}

pub async fn card_thumbnail(work: DescribedWork) -> Result<Reply, Error> {
    Ok(title_card(&work, THUMBNAIL_FRAME)
        .await?
        .to(work.description_recipients()))
}

pub async fn page(work: OpenedWork, path: Path<PageImagePath>) -> Result<Reply, Error> {
    let frame = match path.name.as_str() {
        "default" => PAGE_FRAME,
        "thumb" => THUMBNAIL_FRAME,
        _ => return Err(Error::NotFound),
    };
    Ok(match work.open_page(&path.number)?.image {
        Image::Local(file) => jpeg(work.delivery().for_page().page(&file, frame).await?).to(&file),
        Image::Remote {
            image, thumbnail, ..
        } => {
            let (file, size) = if frame == THUMBNAIL_FRAME {
                (thumbnail.unwrap_or(image), "!150,150")
            } else {
                (image, "max")
            };
            Reply::redirect(file.remote_image(size).0).to(&file)
        }
        Image::Card | Image::Closed(_) => title_card(&work, frame).await?.to(&work.admission),
    })
}

/// The image that records, manifests and the reader show in place of a closed page.
pub async fn notice(work: OpenedWork, path: Path<PageImagePath>) -> Result<Reply, Error> {
    let (frame, of_page) = match path.name.as_str() {
        "card.jpg" => (CARD_SIZE, "default"),
        "card-thumb.jpg" => (THUMBNAIL_FRAME, "thumb"),
        _ => return Err(Error::NotFound),
    };
    let page = work.page(&path.number)?;
    let Some(closure) = page.closure() else {
        // The viewer keeps a METS for a day, and a wall may fall meanwhile.
        return Ok(Reply::redirect(work.paths().page(page.number, of_page)));
    };
    let card = Card::closed(&work.record(), closure);
    Ok(jpeg(work.delivery().for_page().card(card, frame).await?).to(&work.admission))
}
