//! The one pipeline for page images, thumbnails and IIIF.

use bytes::Bytes;
use image::metadata::Orientation;

use super::request::{ImageRequest, Quality, Region};
use super::{Card, Media, derived, pyramid, storage, version_of};
use crate::access::OpenFile;
use crate::effort::{Effort, Lane, Trouble};
use crate::formats::{CARD_SIZE, PAGE_FRAME, THUMBNAIL_FRAME};
use crate::picture::{self, Raster, Size};
use crate::{finding, limits};

fn encode(mut raster: Raster, request: &ImageRequest) -> Result<Vec<u8>, Trouble> {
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
    if request.png { raster.png() } else { raster.jpeg() }.map_err(Trouble::Storage)
}

fn cut(raster: &Raster, Region { left, top, size: part }: Region, size: Size) -> Raster {
    raster.part_resized([left, top, part.width, part.height].map(f64::from), size)
}

impl Media {
    /// Returns the image and its version, for an ETag.
    pub fn card(&self, card: &Card, frame: Size, effort: &Effort) -> Result<(Bytes, u128), Trouble> {
        let request = ImageRequest::whole(CARD_SIZE, frame);
        let key = derived(card.key(), &request.recipe());
        let bytes = self.cached(key, None, effort, || {
            effort.heavy(Lane::Decode, Some(key))?;
            let drawn = card.draw();
            encode(if request.size == CARD_SIZE { drawn } else { drawn.resized(request.size) }, &request)
        })?;
        Ok((bytes, key))
    }

    /// A whole page within a frame, or a placeholder if the file is no image.
    pub fn page(&self, file: &OpenFile, frame: Size, effort: &Effort) -> Result<(Bytes, u128), Trouble> {
        match file.pixels {
            Some(size) => self.image(file, &ImageRequest::whole(size, frame), effort),
            None => self.card(&Card::placeholder(), frame, effort),
        }
    }

    pub fn image(&self, file: &OpenFile, request: &ImageRequest, effort: &Effort) -> Result<(Bytes, u128), Trouble> {
        let (full, version) = (file.pixels.ok_or(Trouble::Damaged)?, version_of(file));
        let key = derived(version, &request.recipe());
        let page = ImageRequest::whole(full, PAGE_FRAME);
        let bytes = self.cached(key, Some(file.origin()), effort, || {
            let raster = if *request == page {
                effort.heavy(Lane::Decode, Some(key))?;
                // A thumbnail may be asking for the same page just now.
                let _alone = self.claim(Some(key), 0);
                if let Some(made) = self.disk.get(key).and_then(|span| span.bytes().ok()) {
                    return Ok(made.into());
                }
                self.decode(file, Some(PAGE_FRAME), effort, Ok)?
            } else if *request == ImageRequest::whole(full, THUMBNAIL_FRAME) {
                let page = self.image(file, &page, effort)?.0;
                effort.heavy(Lane::Decode, Some(key))?;
                picture::decode(page, Some(request.size)).ok().map(|small| small.resized(request.size))
            } else {
                self.tile(file, full, request, key, effort)?
            };
            encode(raster.unwrap_or_else(|| Card::placeholder().draw_on(request.size)), request)
        })?;
        Ok((bytes, key))
    }

    /// Decodes a master and hands it to `then`, all within the memory budget. `None` if it cannot be decoded.
    fn decode<T>(
        &self,
        file: &OpenFile,
        frame: Option<Size>,
        effort: &Effort,
        then: impl FnOnce(Raster) -> Result<T, Trouble>,
    ) -> Result<Option<T>, Trouble> {
        let key = derived(version_of(file), "decode");
        if self.is_damaged(key) {
            return Ok(None);
        }
        let (span, size) = (self.file(file, effort)?, file.pixels.ok_or(Trouble::Damaged)?);
        let _room = self.claim(None, picture::memory_needed(size, span.size, file.media_type == "image/jp2"));
        Self::count(&self.decodes);
        let decoded = match span.size <= limits::IMAGE_BYTES {
            true => picture::decode(span.bytes().map_err(storage)?, frame),
            false => Err(format!("it is larger than {} MB", limits::IMAGE_BYTES >> 20)),
        };
        decoded
            .map_err(|cause| self.note_damage(key, finding::IMAGE_UNREADABLE.at(&file.path, cause), effort))
            .ok()
            .map(then)
            .transpose()
    }

    fn tile(
        &self,
        file: &OpenFile,
        full: Size,
        request: &ImageRequest,
        key: u128,
        effort: &Effort,
    ) -> Result<Option<Raster>, Trouble> {
        let pyramid_key = derived(version_of(file), "pyramid");
        let mut stored = self.disk.get(pyramid_key);
        effort.heavy(Lane::Decode, Some(if stored.is_some() { key } else { pyramid_key }))?;
        if !self.disk.fits(pyramid::bytes(full, 3)) {
            return self.decode(file, None, effort, |master| Ok(cut(&master, request.region, request.size)));
        }
        if stored.is_none() {
            let _alone = self.claim(Some(pyramid_key), 0);
            let store = |master: Raster| {
                let size = pyramid::bytes(full, master.channels);
                self.disk
                    .put(pyramid_key, size, |to| pyramid::write(master, to).map_err(|error| self.disk.failure(error)))
            };
            stored = self
                .disk
                .get(pyramid_key)
                .map_or_else(|| self.decode(file, None, effort, store), |span| Ok(Some(span)))?;
        }
        let _room = self.claim(None, request.size.pixels() * 24);
        stored
            .map(|span| {
                pyramid::read(&span, full, request.region, request.size).map_err(|error| self.disk.failure(error))
            })
            .transpose()
    }
}
