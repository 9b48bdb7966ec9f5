//! The one pipeline for page images, thumbnails and IIIF. Each image has two steps: getting what it is made from,
//! which may wait in other queues, and making it, on a turn in the `Decode` lane.

use std::io::Write;
use std::sync::atomic::Ordering;

use bytes::Bytes;
use image::metadata::Orientation;

use super::card::Card;
use super::delivery::Delivery;
use super::files::Readable;
use super::keys::{derived, image_key};
use super::pyramid;
use super::request::{ImageRequest, Quality, Region};
use crate::access::OpenFile;
use crate::archive::Span;
use crate::formats::{CARD_SIZE, PAGE_FRAME, THUMBNAIL_FRAME};
use crate::memory::Key;
use crate::picture::{self, Raster, Size};
use crate::unavailable::Unavailable;
use crate::workers::{Blocking, Decode, Turn};
use crate::{finding, limits};

/// An encoded image.
pub struct Rendered {
    pub bytes: Bytes,
    /// Changes whenever the bytes may, for an ETag.
    pub version: u128,
}

/// What an image is made from.
enum Material {
    Card(Card),
    /// A master, for the image of its whole page.
    WholeMaster(Readable),
    /// That image, for its thumbnail.
    PageImage(Bytes),
    /// A decoded master in the disk cache, with its full size, for any other request.
    Pyramid(Span, Size),
    /// In place of a pyramid that the cache has no room for.
    MasterToCut(Readable),
    Undecodable,
}

fn encode(mut raster: Raster, request: &ImageRequest) -> Result<Vec<u8>, Unavailable> {
    if request.quality != Quality::Colour {
        raster = raster.grey();
    }
    if request.quality == Quality::Bitonal {
        raster.samples.iter_mut().for_each(|sample| *sample = if *sample < 128 { 0 } else { 255 });
    }
    if request.mirrored {
        raster = raster.oriented(Orientation::FlipHorizontal);
    }
    let turns = [Orientation::NoTransforms, Orientation::Rotate90, Orientation::Rotate180, Orientation::Rotate270];
    let raster = raster.oriented(turns[usize::from(request.quarter_turns)]);
    if request.png { raster.png() } else { raster.jpeg() }.map_err(Unavailable::Encoding)
}

fn cut(raster: &Raster, Region { left, top, size: part }: Region, size: Size) -> Raster {
    raster.part_resized([left, top, part.width, part.height].map(f64::from), size)
}

/// Under this key it is remembered that a master cannot be decoded.
fn decode_key(file: &OpenFile) -> u128 {
    derived(image_key(file), "decode")
}

impl Delivery {
    pub async fn card(&self, card: Card, frame: Size) -> Result<Rendered, Unavailable> {
        let request = ImageRequest::whole(CARD_SIZE, frame);
        let key = derived(card.key(), &request.recipe());
        self.cached(key, None, request, async || Ok(Material::Card(card))).await
    }

    /// A whole page within a frame, or a placeholder if the file is no image.
    pub async fn page(&self, file: &OpenFile, frame: Size) -> Result<Rendered, Unavailable> {
        match file.image_size() {
            Some(size) => self.image(file, ImageRequest::whole(size, frame)).await,
            None => self.card(Card::placeholder(), frame).await,
        }
    }

    pub async fn image(&self, file: &OpenFile, request: ImageRequest) -> Result<Rendered, Unavailable> {
        let key = derived(image_key(file), &request.recipe());
        // Boxed, because a thumbnail's material is an image in turn.
        self.cached(key, Some(file), request, async || Box::pin(self.material(file, request)).await).await
    }

    fn remembered(&self, key: u128) -> Option<Rendered> {
        let bytes = self.media.memory.get::<Bytes>(Key::Image(key))?;
        Some(Rendered { bytes: Bytes::clone(&bytes), version: key })
    }

    fn remember(&self, key: u128, bytes: Bytes) -> Rendered {
        self.media.memory.keep(Key::Image(key), bytes.clone(), bytes.len());
        Rendered { bytes, version: key }
    }

    /// An image from memory, from disk, or newly made. The package is verified before anything but memory is used.
    async fn cached(
        &self,
        key: u128,
        master: Option<&OpenFile>,
        request: ImageRequest,
        material: impl AsyncFnOnce() -> Result<Material, Unavailable>,
    ) -> Result<Rendered, Unavailable> {
        if let Some(rendered) = self.remembered(key) {
            return Ok(rendered);
        }
        let lead = self.waiter.lead(key).await?;
        if let Some(rendered) = self.remembered(key) {
            return Ok(rendered);
        }
        let master = master.cloned();
        let stored = self.on_worker(move |media, blocking| -> Result<_, Unavailable> {
            master.map(|file| media.verify(blocking, file.origin())).transpose()?;
            Ok(media.disk.get(blocking, key).and_then(|span| span.bytes().ok()))
        });
        if let Some(bytes) = stored.await? {
            return Ok(self.remember(key, bytes));
        }
        let (delivery, material) = (self.clone(), material().await?);
        let made = lead.in_turn(move |turn| {
            let raster = delivery.draw(turn, material, &request)?;
            let raster = raster.unwrap_or_else(|| Card::placeholder().draw_on(request.size));
            delivery.keep(turn, key, encode(raster, &request)?)
        });
        made.await?
    }

    fn keep(&self, blocking: &Blocking, key: u128, bytes: Vec<u8>) -> Result<Rendered, Unavailable> {
        let (disk, size) = (&self.media.disk, bytes.len() as u64);
        if disk.fits(size) {
            disk.put(blocking, key, size, |file| file.write_all(&bytes).map_err(|error| disk.failure(error)))?;
        }
        Ok(self.remember(key, bytes.into_boxed_slice().into()))
    }

    async fn material(&self, file: &OpenFile, request: ImageRequest) -> Result<Material, Unavailable> {
        let full = file.image_size().ok_or(Unavailable::Damaged)?;
        let page = ImageRequest::whole(full, PAGE_FRAME);
        if request != page && request == ImageRequest::whole(full, THUMBNAIL_FRAME) {
            Ok(Material::PageImage(self.image(file, page).await?.bytes))
        } else if self.media.is_damaged(decode_key(file)) {
            Ok(Material::Undecodable)
        } else if request == page {
            Ok(Material::WholeMaster(self.readable(file).await?))
        } else if self.media.disk.fits(pyramid::bytes(full, 3)) {
            Ok(self.pyramid(file, full).await?.map_or(Material::Undecodable, |span| Material::Pyramid(span, full)))
        } else {
            Ok(Material::MasterToCut(self.readable(file).await?))
        }
    }

    /// `None` if the master cannot be decoded.
    async fn pyramid(&self, file: &OpenFile, full: Size) -> Result<Option<Span>, Unavailable> {
        let key = derived(image_key(file), "pyramid");
        let lead = self.waiter.lead(key).await?;
        if let Some(span) = self.on_worker(move |media, blocking| media.disk.get(blocking, key)).await {
            return Ok(Some(span));
        }
        let (delivery, master) = (self.clone(), self.readable(file).await?);
        let made = lead.in_turn(move |turn| {
            let disk = &delivery.media.disk;
            delivery.decode(turn, &master, None, |raster| {
                let size = pyramid::bytes(full, raster.channels);
                disk.put(turn, key, size, |to| pyramid::write(raster, to).map_err(|error| disk.failure(error)))
            })
        });
        made.await?
    }

    /// `None` if the master cannot be decoded.
    fn draw(
        &self,
        turn: &Turn<Decode>,
        material: Material,
        &ImageRequest { region, size, .. }: &ImageRequest,
    ) -> Result<Option<Raster>, Unavailable> {
        match material {
            Material::Card(card) if size == CARD_SIZE => Ok(Some(card.draw())),
            Material::Card(card) => Ok(Some(card.draw().resized(size))),
            Material::WholeMaster(master) => self.decode(turn, &master, Some(PAGE_FRAME), Ok),
            Material::PageImage(page) => Ok(picture::decode(page, 0, Some(size)).ok().map(|small| small.resized(size))),
            Material::Pyramid(span, full) => {
                let _room = self.media.budget.reserve(turn, size.pixels() * 24);
                pyramid::read(&span, full, region, size).map(Some).map_err(|error| self.media.disk.failure(error))
            }
            Material::MasterToCut(master) => self.decode(turn, &master, None, |raster| Ok(cut(&raster, region, size))),
            Material::Undecodable => Ok(None),
        }
    }

    /// Decodes a master and hands it to `then`, all within the memory budget. `None` if it cannot be decoded.
    fn decode<T>(
        &self,
        turn: &Turn<Decode>,
        master: &Readable,
        frame: Option<Size>,
        then: impl FnOnce(Raster) -> Result<T, Unavailable>,
    ) -> Result<Option<T>, Unavailable> {
        let (media, file) = (&self.media, &master.file);
        if media.is_damaged(decode_key(file)) {
            return Ok(None);
        }
        let (span, size) = (master.open(media, turn)?, file.image_size().ok_or(Unavailable::Damaged)?);
        let _room = media.budget.reserve(turn, picture::memory_needed(size, span.size, file.media_type == "image/jp2"));
        media.decodes.fetch_add(1, Ordering::Relaxed);
        let decoded = if span.size <= limits::IMAGE_BYTES {
            picture::decode(span.bytes().map_err(Unavailable::of_storage)?, file.image, frame)
        } else {
            Err(format!("it is larger than {} MB", limits::IMAGE_BYTES >> 20))
        };
        match decoded {
            Ok(raster) => then(raster).map(Some),
            Err(cause) => {
                self.note_damage(turn, decode_key(file), finding::IMAGE_UNREADABLE.at(&file.path, cause));
                Ok(None)
            }
        }
    }
}
