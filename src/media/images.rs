//! The one pipeline for page images, thumbnails and IIIF. Each image has two steps: getting what it is made from,
//! which may wait in other queues, and making it, on a turn in the `Decode` lane.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use bytes::Bytes;
use image::metadata::Orientation;

use super::card::Card;
use super::delivery::{Delivery, Media};
use super::files::Readable;
use super::keys::{derived, image_key};
use super::pyramid;
use super::request::{ImageRequest, Quality};
use crate::access::OpenFile;
use crate::archive::Span;
use crate::finding;
use crate::formats::{CARD_SIZE, PAGE_FRAME, THUMBNAIL_FRAME};
use crate::memory::Key;
use crate::picture::{self, Effort, Fault, Master, Raster, Size, Wanted};
use crate::unavailable::Unavailable;
use crate::workers::{Blocking, Decode, Thumbnail, Turn};

/// An encoded image.
pub struct Rendered {
    pub bytes: Bytes,
    /// Changes whenever the bytes may, for an ETag.
    pub version: u128,
}

/// What an image is made from.
enum Material {
    Card(Card),
    Master(Readable, Arc<Master>),
    /// The image of a page, for its thumbnail.
    PageImage(Bytes),
    /// A decoded master in the disk cache, with its full size. Only one that has no pyramid of its own gets this.
    Pyramid(Span, Size),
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

fn wanted(full: Size, &ImageRequest { region, size, .. }: &ImageRequest) -> Wanted {
    Wanted { full, region, size }
}

/// Of any size that viewers ask for. The image of a page is never one, since a thumbnail may be waiting for it.
fn is_thumbnail(full: Size, request: &ImageRequest) -> bool {
    let is_small = request.size.pixels() <= 4 * THUMBNAIL_FRAME.pixels();
    is_small && request.region.size == full && *request != ImageRequest::whole(full, PAGE_FRAME)
}

/// Such a tile is not kept on disk, where it would only be a second copy of the master's.
fn is_quick_tile(master: &Master, wanted: Wanted) -> bool {
    wanted.region.size != wanted.full && master.effort(wanted) == Effort::Slight
}

/// Under this key it is remembered that a master cannot be decoded.
fn decode_key(file: &OpenFile) -> u128 {
    derived(image_key(file), "decode")
}

impl Media {
    /// An image that was handed out with this version, if it is still in memory.
    pub fn remembered(&self, version: u128) -> Option<Rendered> {
        let bytes = self.memory.get::<Bytes>(Key::Image(version))?;
        Some(Rendered { bytes: Bytes::clone(&bytes), version })
    }
}

impl Delivery {
    pub async fn card(&self, card: Card, frame: Size) -> Result<Rendered, Unavailable> {
        let request = ImageRequest::whole(CARD_SIZE, frame);
        let key = derived(card.key(), &request.recipe());
        Box::pin(self.cached(key, None, request, async || Ok(Material::Card(card)))).await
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
        match self.media.remembered(key) {
            Some(rendered) => Ok(rendered),
            // Boxed, because a thumbnail's material is an image in turn. That also keeps a hit's future small.
            None => Box::pin(self.image_beyond_memory(key, file, request)).await,
        }
    }

    async fn image_beyond_memory(
        &self,
        key: u128,
        file: &OpenFile,
        request: ImageRequest,
    ) -> Result<Rendered, Unavailable> {
        let known = self.known_master(file).zip(file.image_size());
        if let Some((master, _)) = known.filter(|(master, full)| is_quick_tile(master, wanted(*full, &request))) {
            let (delivery, material) = (self.clone(), Material::Master(self.readable(file).await?, master));
            return self
                .waiter
                .in_turn(move |turn| Ok(delivery.remember(key, delivery.make(turn, material, &request)?)))
                .await?;
        }
        self.cached(key, Some(file), request, async || self.material(file, request).await).await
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
        if let Some(rendered) = self.media.remembered(key) {
            return Ok(rendered);
        }
        let lead = self.waiter.lead(key).await?;
        if let Some(rendered) = self.media.remembered(key) {
            return Ok(rendered);
        }
        let gives_way = master.and_then(|file| file.image_size()).is_some_and(|full| is_thumbnail(full, &request));
        let master = master.cloned();
        let stored = self.on_worker(move |media, blocking| -> Result<_, Unavailable> {
            master.map(|file| media.verify(blocking, file.origin())).transpose()?;
            Ok(media.disk.get(blocking, key).and_then(|span| span.bytes().ok()))
        });
        if let Some(bytes) = stored.await? {
            return Ok(self.remember(key, bytes));
        }
        let _place = if gives_way { Some(self.waiter.enter::<Thumbnail>().await?) } else { None };
        let (delivery, material) = (self.clone(), material().await?);
        lead.in_turn(move |turn| delivery.keep(turn, key, delivery.make(turn, material, &request)?)).await?
    }

    fn make(&self, turn: &Turn<Decode>, material: Material, request: &ImageRequest) -> Result<Bytes, Unavailable> {
        let raster = self.draw(turn, material, request)?.unwrap_or_else(|| Card::placeholder().draw_on(request.size));
        Ok(encode(raster, request)?.into_boxed_slice().into())
    }

    fn keep(&self, blocking: &Blocking, key: u128, bytes: Bytes) -> Result<Rendered, Unavailable> {
        let (disk, size) = (&self.media.disk, bytes.len() as u64);
        if disk.fits(size) {
            disk.put(blocking, key, size, |file| file.write_all(&bytes).map_err(|error| disk.failure(error)))?;
        }
        Ok(self.remember(key, bytes))
    }

    async fn material(&self, file: &OpenFile, request: ImageRequest) -> Result<Material, Unavailable> {
        let full = file.image_size().ok_or(Unavailable::Damaged)?;
        let Some(master) = self.master(file, full).await? else { return Ok(Material::Undecodable) };
        let page = ImageRequest::whole(full, PAGE_FRAME);
        if request != page && master.effort(wanted(full, &request)) == Effort::Whole {
            if request == ImageRequest::whole(full, THUMBNAIL_FRAME) {
                return Ok(Material::PageImage(self.image(file, page).await?.bytes));
            }
            if self.media.disk.fits(pyramid::bytes(full, 3)) {
                let pyramid = self.pyramid(file, master, full).await?;
                return Ok(pyramid.map_or(Material::Undecodable, |span| Material::Pyramid(span, full)));
            }
        }
        Ok(Material::Master(self.readable(file).await?, master))
    }

    fn known_master(&self, file: &OpenFile) -> Option<Arc<Master>> {
        self.media.memory.get(Key::Master(image_key(file)))
    }

    /// Reads a master's headers, once. `None` if it cannot be decoded.
    async fn master(&self, file: &OpenFile, full: Size) -> Result<Option<Arc<Master>>, Unavailable> {
        if self.media.is_damaged(decode_key(file)) {
            return Ok(None);
        }
        let _lead = self.waiter.lead(decode_key(file)).await?;
        if let Some(master) = self.known_master(file) {
            return Ok(Some(master));
        }
        let (delivery, readable) = (self.clone(), self.readable(file).await?);
        let opened = self.on_worker(move |media, blocking| {
            let (file, span) = (&readable.file, readable.open(media, blocking)?);
            let master = delivery.unless_damaged(blocking, file, Master::open(&span, file.image(), full))?;
            Ok(master
                .map(|master| (master.bytes_in_memory(), master))
                .map(|(bytes, master)| media.memory.keep(Key::Master(image_key(file)), master, bytes)))
        });
        opened.await
    }

    /// `None` if the master cannot be decoded.
    async fn pyramid(&self, file: &OpenFile, master: Arc<Master>, full: Size) -> Result<Option<Span>, Unavailable> {
        let key = derived(image_key(file), "pyramid");
        let lead = self.waiter.lead(key).await?;
        if let Some(span) = self.on_worker(move |media, blocking| media.disk.get(blocking, key)).await {
            return Ok(Some(span));
        }
        let (delivery, readable) = (self.clone(), self.readable(file).await?);
        let made = lead.in_turn(move |turn| {
            let disk = &delivery.media.disk;
            delivery.decode(turn, &readable, &master, Wanted::whole(full, full), |raster| {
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
        request: &ImageRequest,
    ) -> Result<Option<Raster>, Unavailable> {
        let size = request.size;
        match material {
            Material::Card(card) if size == CARD_SIZE => Ok(Some(card.draw())),
            Material::Card(card) => Ok(Some(card.draw().resized(size))),
            Material::Master(readable, master) => {
                let full = readable.file.image_size().ok_or(Unavailable::Damaged)?;
                self.decode(turn, &readable, &master, wanted(full, request), Ok)
            }
            Material::PageImage(page) => {
                Ok(picture::decode(&page, 0, Some(size)).ok().map(|small| small.resized(size)))
            }
            Material::Pyramid(span, full) => {
                let _room = self.media.budget.reserve(turn, size.pixels() * 24);
                pyramid::read(&span, full, request.region, size)
                    .map(Some)
                    .map_err(|error| self.media.disk.failure(error))
            }
            Material::Undecodable => Ok(None),
        }
    }

    /// Decodes what is wanted and hands it to `then`, all within the memory budget. `None` if it cannot be decoded.
    fn decode<T>(
        &self,
        turn: &Turn<Decode>,
        readable: &Readable,
        master: &Master,
        wanted: Wanted,
        then: impl FnOnce(Raster) -> Result<T, Unavailable>,
    ) -> Result<Option<T>, Unavailable> {
        let (media, file) = (&self.media, &readable.file);
        if media.is_damaged(decode_key(file)) {
            return Ok(None);
        }
        let span = readable.open(media, turn)?;
        let _room = media.budget.reserve(turn, master.memory_needed(wanted, span.size));
        media.decodes.fetch_add(1, Ordering::Relaxed);
        self.unless_damaged(turn, file, master.cut(&span, wanted))?.map(then).transpose()
    }

    fn unless_damaged<T>(
        &self,
        blocking: &Blocking,
        file: &OpenFile,
        outcome: Result<T, Fault>,
    ) -> Result<Option<T>, Unavailable> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(Fault::Outage(error)) => Err(Unavailable::of_storage(error)),
            Err(Fault::Image(cause)) => {
                self.note_damage(blocking, decode_key(file), finding::IMAGE_UNREADABLE.at(&file.path, cause));
                Ok(None)
            }
        }
    }
}
