//! JPEG 2000 (ITU-T T.800). OpenJPEG decodes one region at one resolution, but would read all of a tile to do so.
//! So a smaller codestream is put together here from the bytes that are needed, and decoded in a process of its own.

mod codestream;
mod command;
mod confinement;
mod excerpt;
mod packet_header;
mod packets;
mod process;

use image::metadata::Orientation;

pub use command::DECODER_ARGUMENT;
pub use confinement::{Confinement, confinement};
pub use process::run_decoder;

use self::codestream::{Codestream, Rectangle};
use self::excerpt::SparseCodestream;
use self::process::{DecoderExit, Pixels};
use super::Size;
use super::format::{DecodeError, DecodedImage, Patch};
use super::raster::Raster;
use super::source::{CUT_OFF, DECODER_FAILED, MasterReader};
use super::window::{Crop, LevelWindow, Region};
use crate::base::parallel;

const MOST_THREADS: usize = 8;
/// Fewer are not worth starting another.
const PIXELS_FOR_A_PROCESS: u64 = 400_000;

/// A JP2 file or a bare codestream.
pub struct Jpeg2000 {
    /// The boxes that a decoder needs before the codestream.
    boxes: Vec<u8>,
    profile: Option<Vec<u8>>,
    stream: Codestream,
}

/// The name and the content's place of each box in a range (section I.4).
fn boxes_in(
    file: &MasterReader,
    within: std::ops::Range<u64>,
) -> impl Iterator<Item = Result<([u8; 4], std::ops::Range<u64>), DecodeError>> {
    let mut cursor = file.cursor();
    cursor.position = within.start;
    let next = move || {
        let start = cursor.position;
        let mut read = || {
            let length = cursor.number(4)?;
            let name = (cursor.number(4)? as u32).to_be_bytes();
            let end = match length {
                0 => within.end,
                1 => start.saturating_add(cursor.number(8)?),
                _ => start + length,
            };
            let content = Some(cursor.position..end)
                .filter(|content| content.start <= end && end <= within.end)
                .ok_or(CUT_OFF)?;
            cursor.position = end;
            Ok((name, content))
        };
        (start + 8 <= within.end).then(&mut read)
    };
    std::iter::from_fn(next).take(1000)
}

impl Jpeg2000 {
    pub(super) fn open(file: &MasterReader, full: Size) -> Result<Self, DecodeError> {
        let mut boxes = Vec::new();
        let mut profile = None;
        let mut place = 0..file.size();
        for found in boxes_in(
            file,
            if file.read(0..1)?[0] == 0xff {
                0..0
            } else {
                0..file.size()
            },
        ) {
            let (name, content) = found?;
            if name == *b"jp2c" {
                // A length of 0 means to the end of the file.
                boxes.extend(b"\0\0\0\0jp2c");
                place = content;
                break;
            }
            if [b"jP  ", b"ftyp", b"jp2h"].contains(&&name) && content.end - content.start < 1 << 24
            {
                let length = (content.end - content.start) as u32 + 8;
                boxes.extend(
                    [
                        &length.to_be_bytes()[..],
                        &name,
                        &file.read(content.clone())?,
                    ]
                    .concat(),
                );
            }
            let mut inner =
                boxes_in(file, if name == *b"jp2h" { content } else { 0..0 }).map_while(Result::ok);
            if let Some((_, colours)) = inner.find(|(name, _)| name == b"colr") {
                // Methods 2 and 3 have an ICC profile after three bytes (section I.5.3.3).
                profile = Some(file.read(colours)?)
                    .filter(|bytes| bytes.len() > 3 && matches!(bytes[0], 2 | 3))
                    .map(|bytes| bytes[3..].into());
            }
        }
        let stream = Codestream::read(file, place)?;
        if [stream.image.width(), stream.image.height()] != [full.width, full.height].map(u64::from)
        {
            return Err("its codestream has another size than its header says".into());
        }
        Ok(Self {
            boxes,
            profile,
            stream,
        })
    }

    pub(super) fn bytes_in_memory(&self) -> usize {
        self.boxes.len() * 2 + self.stream.bytes_in_memory()
    }

    /// How often the image is halved, the window on that level, and the pixels of it that are needed.
    fn level_for(&self, wanted: Crop) -> (u8, LevelWindow, Region) {
        let window = wanted.window(Orientation::NoTransforms);
        let image = self.stream.image;
        let on_level = |halvings: u8| {
            window.on([image.width(), image.height()]
                .map(|side| side as f64 / 2_f64.powi(halvings.into())))
        };
        let is_usable =
            |halvings: &u8| on_level(*halvings).is_sharp() && !image.halved(*halvings).is_empty();
        let halvings = (1..=self.stream.levels)
            .take_while(is_usable)
            .last()
            .unwrap_or(0);
        let level = image.halved(halvings);
        let placed = on_level(halvings);
        let mut region =
            placed.pixels_within(Size::new(level.width() as u32, level.height() as u32));
        // OpenJPEG leaves a part of an HTJ2K tile grey, and reports no fault.
        if self.stream.is_high_throughput {
            let tiles = self
                .stream
                .tiles_around(self.area_of(halvings, region))
                .halved(halvings);
            region = Region {
                left: tiles.left.saturating_sub(level.left) as u32,
                top: tiles.top.saturating_sub(level.top) as u32,
                size: Size::new(tiles.width() as u32, tiles.height() as u32),
            };
        }
        (halvings, placed, region)
    }

    pub(super) fn pixels_for(&self, wanted: Crop) -> u64 {
        self.level_for(wanted).2.size.pixels()
    }

    fn decode_area(
        &self,
        file: &MasterReader,
        area: Rectangle,
        halvings: u8,
        threads: usize,
    ) -> Result<Pixels, DecodeError> {
        for _ in 0..2 {
            let mut excerpt = SparseCodestream {
                bytes: self.boxes.clone(),
                holes: Vec::new(),
            };
            excerpt.add_codestream(file, &self.stream, area, halvings)?;
            match process::decode(excerpt, area, halvings, threads)
                .map_err(|error| file.note_outage(error))?
            {
                DecoderExit::Decoded(pixels) => return Ok(pixels),
                DecoderExit::Refused(cause) => return Err(cause),
                DecoderExit::Crashed => {}
            }
        }
        Err(DECODER_FAILED.into())
    }

    /// OpenJPEG takes one tile after the other, and a small tile keeps only one of its threads busy.
    fn decode_in_bands(
        &self,
        file: &MasterReader,
        area: Rectangle,
        halvings: u8,
    ) -> Result<Pixels, DecodeError> {
        let cores = parallel::cores().min(MOST_THREADS);
        let reduced = area.halved(halvings);
        let worthwhile = (reduced.width() * reduced.height() / PIXELS_FOR_A_PROCESS) as usize;
        let mut bands = self.stream.bands(area, worthwhile.clamp(1, cores));
        bands.retain(|band| !band.halved(halvings).is_empty());
        let decode =
            |band: &Rectangle| self.decode_area(file, *band, halvings, cores / bands.len());
        let mut decoded = parallel::map(&bands, cores, decode).into_iter();
        let mut whole = decoded.next().ok_or("it has no pixels in that region")??;
        for band in decoded {
            whole.samples.extend(band?.samples);
        }
        Ok(whole)
    }

    /// A region of a reduced level, in the coordinates of the full image.
    fn area_of(&self, halvings: u8, region: Region) -> Rectangle {
        let level = self.stream.image.halved(halvings);
        let left = level.left + u64::from(region.left);
        let top = level.top + u64::from(region.top);
        let right = left + u64::from(region.size.width);
        let bottom = top + u64::from(region.size.height);
        let area = Rectangle {
            left: left << halvings,
            top: top << halvings,
            right: right << halvings,
            bottom: bottom << halvings,
        };
        area.within(self.stream.image)
    }

    pub(super) fn decode(&self, file: &MasterReader, wanted: Crop) -> Result<Patch, DecodeError> {
        let (halvings, placed, region) = self.level_for(wanted);
        let area = self.area_of(halvings, region);
        let pixels = self.decode_in_bands(file, area, halvings)?;
        let raster = Raster::flatten(
            region.size,
            pixels.ink,
            pixels.has_alpha,
            pixels.samples,
            self.profile.as_deref(),
        )?;
        let decoded = DecodedImage {
            raster,
            profile: self.profile.clone(),
            orientation: Orientation::NoTransforms,
        };
        Ok(Patch {
            decoded,
            part: placed.part_of(region),
        })
    }
}

/// All that is done with a file before OpenJPEG sees it. Returns how many bytes that would be given.
#[cfg(test)]
pub fn excerpt_length(bytes: &bytes::Bytes, wanted: Crop) -> Result<usize, super::PictureFault> {
    MasterReader::decode(bytes, |file| {
        let image = Jpeg2000::open(file, wanted.full)?;
        let (halvings, _, region) = image.level_for(wanted);
        let mut length = 0;
        for band in image.stream.bands(image.area_of(halvings, region), 2) {
            let mut excerpt = SparseCodestream {
                bytes: image.boxes.clone(),
                holes: Vec::new(),
            };
            excerpt.add_codestream(file, &image.stream, band, halvings)?;
            length += excerpt.bytes.len();
        }
        Ok(length)
    })
}
