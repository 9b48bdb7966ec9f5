//! The one pipeline for page images, thumbnails and IIIF. Each image has two steps: getting what it is made from,
//! which may wait in other queues, and making it, on a turn in the `Decode` lane.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use bytes::Bytes;
use image::metadata::Orientation;

use super::card::Card;
use super::pyramid;
use super::request::{ImageRequest, Quality};
use crate::access::OpenFile;
use crate::archive::Span;
use crate::base::finding;
use crate::base::memory_cache::CacheKey;
use crate::delivery::Unavailable;
use crate::delivery::cache::{CacheUse, Draft};
use crate::delivery::files::Readable;
use crate::delivery::keys::{derived, image_key};
use crate::delivery::media::{Delivery, Media};
use crate::formats::{CARD_SIZE, PAGE_FRAME, THUMBNAIL_FRAME};
use crate::picture::{self, Crop, Effort, Master, PictureFault, Raster, Size};
use crate::workers::{Blocking, Decode, Thumbnail, Turn};

/// Of the uses of an image in memory, the disk cache hears of one in so many.
const NOTED_USES: u32 = 16;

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
    /// The same for the first tile of a master whose pyramid is to be made after the answer.
    FirstTile(Readable, Arc<Master>),
    /// The image of a page, for its thumbnail.
    PageImage(Bytes),
    /// A decoded master in the disk cache, with its full size. Only one that has no pyramid of its own gets this.
    Pyramid(Span, Size),
    Placeholder,
}

fn encode(mut raster: Raster, request: &ImageRequest) -> Result<Vec<u8>, Unavailable> {
    if request.quality != Quality::Colour {
        raster = raster.grey();
    }
    if request.quality == Quality::Bitonal {
        for sample in &mut raster.samples {
            *sample = if *sample < 128 { 0 } else { 255 };
        }
    }
    if request.mirrored {
        raster = raster.oriented(Orientation::FlipHorizontal);
    }
    let turns = [
        Orientation::NoTransforms,
        Orientation::Rotate90,
        Orientation::Rotate180,
        Orientation::Rotate270,
    ];
    let raster = raster.oriented(turns[usize::from(request.quarter_turns)]);
    if request.png {
        raster.png()
    } else {
        raster.jpeg()
    }
    .map_err(Unavailable::Encoding)
}

fn wanted(full: Size, &ImageRequest { region, size, .. }: &ImageRequest) -> Crop {
    Crop { full, region, size }
}

/// Of any size that viewers ask for. The image of a page is never one, since a thumbnail may be waiting for it.
fn is_thumbnail(full: Size, request: &ImageRequest) -> bool {
    let is_small = request.size.pixels() <= 4 * THUMBNAIL_FRAME.pixels();
    is_small && request.region.size == full && *request != ImageRequest::whole(full, PAGE_FRAME)
}

/// Such a tile is not kept on disk, where it would only be a second copy of the master's.
fn is_quick_tile(master: &Master, wanted: Crop) -> bool {
    wanted.region.size != wanted.full && master.effort(wanted) == Effort::Slight
}

/// Under this key it is remembered that a master cannot be decoded.
fn decode_key(file: &OpenFile) -> u128 {
    derived(image_key(file), "decode")
}

fn pyramid_key(file: &OpenFile) -> u128 {
    derived(image_key(file), "pyramid")
}

/// An image in the memory cache.
struct Remembered {
    bytes: Bytes,
    uses: AtomicU32,
}

impl Media {
    /// The disk cache hears of some of these uses, or it would take the pages that are most in demand for forgotten.
    fn remembered(&self, version: u128, usage: CacheUse) -> Option<Rendered> {
        let image = self.memory.get::<Remembered>(CacheKey::Image(version))?;
        if usage == CacheUse::Repeated
            && image.uses.fetch_add(1, Ordering::Relaxed) % NOTED_USES == 0
        {
            self.disk.note_repeated_use(version);
        }
        Some(Rendered {
            bytes: image.bytes.clone(),
            version,
        })
    }

    fn remember(&self, key: u128, bytes: Bytes) -> Rendered {
        self.memory.keep(
            CacheKey::Image(key),
            Remembered {
                bytes: bytes.clone(),
                uses: 0.into(),
            },
            bytes.len(),
        );
        Rendered {
            bytes,
            version: key,
        }
    }

    /// An image that cannot be stored is served all the same.
    fn store(&self, blocking: &Blocking, key: u128, bytes: &[u8]) {
        let size = bytes.len() as u64;
        if self.disk.fits(size) {
            let fill =
                |draft: &mut Draft| draft.write_all(bytes).map_err(|error| draft.blame(error));
            if let Err(failure) = self.disk.put(blocking, key, size, fill) {
                tracing::error!("{failure}");
            }
        }
    }
}

impl Delivery {
    /// What is not for a reader is kept in memory only if it is asked for again, since a crawler asks for all things once.
    fn remember_new(&self, key: u128, bytes: Bytes) -> Rendered {
        let memory = &self.media.memory;
        if self.waiter.is_urgent() || memory.get::<()>(CacheKey::MadeBefore(key)).is_some() {
            return self.remember_unless_bulk(key, bytes);
        }
        memory.keep(CacheKey::MadeBefore(key), (), 0);
        Rendered {
            bytes,
            version: key,
        }
    }

    /// One PDF goes through a whole book, and nobody waits for a single page of it. The disk cache is quick enough.
    fn remember_unless_bulk(&self, key: u128, bytes: Bytes) -> Rendered {
        if self.waiter.is_bulk() {
            return Rendered {
                bytes,
                version: key,
            };
        }
        self.media.remember(key, bytes)
    }

    fn stored(&self, blocking: &Blocking, key: u128, usage: CacheUse) -> Option<Rendered> {
        let bytes = self.media.disk.get(blocking, key, usage)?.bytes().ok()?;
        Some(self.remember_unless_bulk(key, bytes))
    }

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

    pub async fn image(
        &self,
        file: &OpenFile,
        request: ImageRequest,
    ) -> Result<Rendered, Unavailable> {
        let key = derived(image_key(file), &request.recipe());
        match self.media.remembered(key, self.usage()) {
            Some(rendered) => Ok(rendered),
            // Boxing keeps a hit's future small.
            None => Box::pin(self.image_or_placeholder(file, request)).await,
        }
    }

    /// A placeholder is cached under a key of its own, so that it never outlasts the knowledge of the fault.
    async fn image_or_placeholder(
        &self,
        file: &OpenFile,
        request: ImageRequest,
    ) -> Result<Rendered, Unavailable> {
        match self
            .guarded(file, || self.image_of_master(file, request))
            .await
        {
            Err(Unavailable::Undecodable) => {
                let key = derived(
                    Card::placeholder().key(),
                    &format!("in place of {}", request.recipe()),
                );
                self.cached(key, None, request, async || Ok(Material::Placeholder))
                    .await
            }
            Err(Unavailable::Offline) => Err(Unavailable::MasterOffline),
            outcome => outcome,
        }
    }

    async fn image_of_master(
        &self,
        file: &OpenFile,
        request: ImageRequest,
    ) -> Result<Rendered, Unavailable> {
        let key = derived(image_key(file), &request.recipe());
        let known = self.known_master(file).zip(file.image_size());
        let Some((master, _)) =
            known.filter(|(master, full)| is_quick_tile(master, wanted(*full, &request)))
        else {
            return self
                .cached(key, Some(file), request, async || {
                    self.material(file, request).await
                })
                .await;
        };
        let delivery = self.clone();
        let material = Material::Master(self.readable(file).await?, master);
        let make = move |turn: &Turn<Decode>| {
            Ok(delivery.remember_new(key, delivery.make(turn, material, &request)?))
        };
        self.waiter_for(file)?.in_turn(make).await?
    }

    /// An image from memory, from disk, or newly made. The package is verified before anything but memory is used.
    async fn cached(
        &self,
        key: u128,
        master: Option<&OpenFile>,
        request: ImageRequest,
        material: impl AsyncFnOnce() -> Result<Material, Unavailable>,
    ) -> Result<Rendered, Unavailable> {
        if let Some(rendered) = self.media.remembered(key, CacheUse::Passing) {
            return Ok(rendered);
        }
        let waiter = match master {
            Some(file) => self.waiter_for(file)?,
            None => self.waiter.clone(),
        };
        let flight = waiter.single_flight(key).await?;
        if let Some(rendered) = self.media.remembered(key, CacheUse::Passing) {
            return Ok(rendered);
        }
        if let Some(rendered) = self.read_from_disk(key, master).await? {
            return Ok(rendered);
        }
        let gives_way = master
            .and_then(|file| file.image_size())
            .is_some_and(|full| is_thumbnail(full, &request));
        let _place = if gives_way {
            Some(waiter.enter::<Thumbnail>().await?)
        } else {
            None
        };
        let material = material().await?;
        let awaits_pyramid = match &material {
            Material::FirstTile(readable, master) => Some((readable.file.clone(), master.clone())),
            _ => None,
        };
        let delivery = self.clone();
        let make = move |turn: &Turn<Decode>| {
            let media = &delivery.media;
            if let Some(rendered) = media
                .remembered(key, CacheUse::Passing)
                .or_else(|| delivery.stored(turn, key, CacheUse::Passing))
            {
                return Ok(rendered);
            }
            let bytes = delivery.make(turn, material, &request)?;
            media.store(turn, key, &bytes);
            Ok::<_, Unavailable>(delivery.remember_new(key, bytes))
        };
        let rendered = flight.in_turn(make).await??;
        if let Some((file, master)) = awaits_pyramid {
            self.start_pyramid(file, master);
        }
        Ok(rendered)
    }

    async fn read_from_disk(
        &self,
        key: u128,
        master: Option<&OpenFile>,
    ) -> Result<Option<Rendered>, Unavailable> {
        let usage = self.usage();
        let delivery = self.clone();
        let Some(file) = master else {
            return Ok(self
                .on_worker(move |_, blocking| delivery.stored(blocking, key, usage))
                .await);
        };
        let verified = move |media: &Media, blocking: &Blocking, file: &OpenFile| {
            media.verify(blocking, file.origin())?;
            Ok(delivery.stored(blocking, key, usage))
        };
        self.look_at(file, verified).await
    }

    fn make(
        &self,
        turn: &Turn<Decode>,
        material: Material,
        request: &ImageRequest,
    ) -> Result<Bytes, Unavailable> {
        Ok(encode(self.draw(turn, material, request)?, request)?
            .into_boxed_slice()
            .into())
    }

    async fn material(
        &self,
        file: &OpenFile,
        request: ImageRequest,
    ) -> Result<Material, Unavailable> {
        let full = file.image_size().ok_or(Unavailable::Damaged)?;
        let master = self.master(file, full).await?;
        let page = ImageRequest::whole(full, PAGE_FRAME);
        if request != page && master.effort(wanted(full, &request)) == Effort::Whole {
            if request == ImageRequest::whole(full, THUMBNAIL_FRAME) {
                return Ok(Material::PageImage(
                    Box::pin(self.image_of_master(file, page)).await?.bytes,
                ));
            }
            if master.stops_below_a_tile() && self.is_first_tile(file).await {
                return Ok(Material::FirstTile(self.readable(file).await?, master));
            }
            if let Some(pyramid) = self.pyramid(file, master.clone(), full).await? {
                return Ok(Material::Pyramid(pyramid, full));
            }
        }
        Ok(Material::Master(self.readable(file).await?, master))
    }

    fn known_master(&self, file: &OpenFile) -> Option<Arc<Master>> {
        self.media.memory.get(CacheKey::Master(image_key(file)))
    }

    /// Reads a master's headers, once.
    async fn master(&self, file: &OpenFile, full: Size) -> Result<Arc<Master>, Unavailable> {
        if self.media.is_damaged(decode_key(file)) {
            return Err(Unavailable::Undecodable);
        }
        let _flight = self.waiter.single_flight(decode_key(file)).await?;
        if let Some(master) = self.known_master(file) {
            return Ok(master);
        }
        let delivery = self.clone();
        let readable = self.readable(file).await?;
        let open = move |media: &Media, blocking: &Blocking, file: &OpenFile| {
            let span = readable.open(media, blocking)?;
            let master =
                delivery.unless_damaged(blocking, file, Master::open(&span, file.image(), full))?;
            let bytes = master.bytes_in_memory();
            Ok(media
                .memory
                .keep(CacheKey::Master(image_key(file)), master, bytes))
        };
        self.look_at(file, open).await
    }

    /// A viewer asks for a dozen tiles at once. All but the first wait for the pyramid, which is quicker than a dozen decodes.
    async fn is_first_tile(&self, file: &OpenFile) -> bool {
        let key = pyramid_key(file);
        let memory = &self.media.memory;
        if memory.get::<()>(CacheKey::MadeBefore(key)).is_some() {
            return false;
        }
        memory.keep(CacheKey::MadeBefore(key), (), 0);
        self.on_worker(move |media, blocking| !media.disk.contains(blocking, key))
            .await
    }

    fn start_pyramid(&self, file: OpenFile, master: Arc<Master>) {
        let delivery = self.clone();
        tokio::spawn(async move {
            if let Some(full) = file.image_size() {
                // The next tile meets the same failure, and reports it.
                let _ = delivery
                    .guarded(&file, || delivery.pyramid(&file, master.clone(), full))
                    .await;
            }
        });
    }

    /// `None` if it would take the room of what readers have come back for. It only saves time.
    async fn pyramid(
        &self,
        file: &OpenFile,
        master: Arc<Master>,
        full: Size,
    ) -> Result<Option<Span>, Unavailable> {
        let key = pyramid_key(file);
        let flight = self.waiter_for(file)?.single_flight(key).await?;
        let look = move |media: &Media, blocking: &Blocking| {
            (
                media.disk.get(blocking, key, CacheUse::Passing),
                media.disk.has_spare_room(pyramid::bytes(full, 3)),
            )
        };
        let (stored, has_room) = self.on_worker(look).await;
        if stored.is_some() || !has_room {
            return Ok(stored);
        }
        let delivery = self.clone();
        let readable = self.readable(file).await?;
        let make = move |turn: &Turn<Decode>| {
            let disk = &delivery.media.disk;
            if let Some(span) = disk.get(turn, key, CacheUse::Passing) {
                return Ok(span);
            }
            delivery.decode(
                turn,
                &readable,
                &master,
                Crop::whole(full, full),
                |raster| {
                    let size = pyramid::bytes(full, raster.channels);
                    disk.put(turn, key, size, |draft| {
                        pyramid::write(raster, draft).map_err(|error| draft.blame(error))
                    })
                },
            )
        };
        match flight.in_turn(make).await? {
            Ok(span) => Ok(Some(span)),
            Err(
                Unavailable::CacheFull { .. }
                | Unavailable::DiskFull { .. }
                | Unavailable::Cache { .. },
            ) => Ok(None),
            // The tile alone takes less memory than all levels.
            Err(Unavailable::ShortOfMemory { .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn draw(
        &self,
        turn: &Turn<Decode>,
        material: Material,
        request: &ImageRequest,
    ) -> Result<Raster, Unavailable> {
        let size = request.size;
        match material {
            Material::Card(card) if size == CARD_SIZE => Ok(card.draw()),
            Material::Card(card) => Ok(card.draw().resized(size)),
            Material::Master(readable, master) | Material::FirstTile(readable, master) => {
                let full = readable.file.image_size().ok_or(Unavailable::Damaged)?;
                self.decode(turn, &readable, &master, wanted(full, request), Ok)
            }
            Material::PageImage(page) => {
                let small =
                    picture::decode(&page, 0, Some(size)).map_err(|_| Unavailable::Undecodable)?;
                Ok(small.resized(size))
            }
            Material::Pyramid(span, full) => {
                let _room = self.media.budget.reserve(turn, size.pixels() * 24)?;
                pyramid::read(&span, full, request.region, size).map_err(Unavailable::of_storage)
            }
            Material::Placeholder => Ok(Card::placeholder().draw_on(size)),
        }
    }

    /// Decodes what is wanted and hands it to `then`, all within the memory budget.
    fn decode<T>(
        &self,
        turn: &Turn<Decode>,
        readable: &Readable,
        master: &Master,
        wanted: Crop,
        then: impl FnOnce(Raster) -> Result<T, Unavailable>,
    ) -> Result<T, Unavailable> {
        let media = &self.media;
        if media.is_damaged(decode_key(&readable.file)) {
            return Err(Unavailable::Undecodable);
        }
        let span = readable.open(media, turn)?;
        let _room = media
            .budget
            .reserve(turn, master.memory_needed(wanted, span.size))?;
        media.decodes.fetch_add(1, Ordering::Relaxed);
        then(self.unless_damaged(turn, &readable.file, master.cut(&span, wanted))?)
    }

    /// Only a fault of the image itself is remembered.
    fn unless_damaged<T>(
        &self,
        blocking: &Blocking,
        file: &OpenFile,
        outcome: Result<T, PictureFault>,
    ) -> Result<T, Unavailable> {
        match outcome {
            Ok(value) => Ok(value),
            Err(PictureFault::Outage(error)) => Err(Unavailable::of_storage(error)),
            Err(PictureFault::Image(cause)) => {
                self.note_damage(
                    blocking,
                    decode_key(file),
                    finding::IMAGE_UNREADABLE.at(&file.path, cause),
                );
                Err(Unavailable::Undecodable)
            }
        }
    }
}
