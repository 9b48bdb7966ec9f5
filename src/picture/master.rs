//! A master that has been opened, from which any region can be had at any size.

use super::decode::{common, jpeg, memory_for_jpeg};
use super::format::{DecodeError, FileFormat, Patch};
use super::jpeg2000::Jpeg2000;
use super::measure::{self, JpegFrame};
use super::source::{ImageSource, MasterReader, PictureFault};
use super::tiff::Tiff;
use super::window::Crop;
use super::{Raster, Size};

/// Up to this size a whole decode is cheap anyway.
const SMALL_PIXELS: u64 = 1 << 16;

/// What a master's headers say of where its pixels lie. It holds none of them.
pub struct Master(Kind);

enum Kind {
    Tiff(Tiff),
    Jpeg2000(Jpeg2000),
    Jpeg(JpegFrame),
    Other(image::ImageFormat),
}

/// What it takes to get one image from a master.
#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Some tiles of a pyramid TIFF. Reading a cached copy would save little.
    Slight,
    /// A part of the master, or all of it at a reduced size.
    Partial,
    Whole,
}

impl Master {
    /// `image` is which of a TIFF's pages, from 0.
    pub fn open(source: &dyn ImageSource, image: usize, full: Size) -> Result<Self, PictureFault> {
        MasterReader::decode(source, |file| {
            Ok(Self(
                match FileFormat::of(&file.read(0..file.size().min(256))?)? {
                    FileFormat::Tiff => Kind::Tiff(Tiff::open(file, image)?),
                    FileFormat::Jpeg2000 => Kind::Jpeg2000(Jpeg2000::open(file, full)?),
                    FileFormat::Jpeg => Kind::Jpeg(measure::jpeg(&mut file.cursor())?),
                    FileFormat::Other(format) => Kind::Other(format),
                },
            ))
        })
    }

    pub fn bytes_in_memory(&self) -> usize {
        match &self.0 {
            Kind::Tiff(tiff) => tiff.bytes_in_memory(),
            Kind::Jpeg2000(stream) => stream.bytes_in_memory(),
            Kind::Jpeg(_) | Kind::Other(_) => 0,
        }
    }

    /// How many pixels must be decoded.
    fn pixels_for(&self, wanted: Crop) -> u64 {
        match &self.0 {
            Kind::Tiff(tiff) => tiff.pixels_for(wanted),
            Kind::Jpeg2000(stream) => stream.pixels_for(wanted),
            Kind::Jpeg(_) | Kind::Other(_) => wanted.full.pixels(),
        }
    }

    pub fn effort(&self, wanted: Crop) -> Effort {
        let thumbnail = Crop::whole(wanted.full, Size::new(1, 1));
        let has_pyramid =
            self.pixels_for(thumbnail) <= (wanted.full.pixels() / 16).max(SMALL_PIXELS);
        match &self.0 {
            Kind::Tiff(_) if has_pyramid && self.pixels_for(wanted) <= 1 << 20 => Effort::Slight,
            Kind::Tiff(_) | Kind::Jpeg2000(_)
                if has_pyramid || self.pixels_for(wanted) <= wanted.full.pixels() / 3 =>
            {
                Effort::Partial
            }
            Kind::Jpeg(_) if wanted.region.size == wanted.full && wanted.shrink() >= 4.0 => {
                Effort::Partial
            }
            _ => Effort::Whole,
        }
    }

    /// Whether one tile is much quicker than all the pixels, though the master has no tiles.
    pub fn stops_below_a_tile(&self) -> bool {
        matches!(&self.0, Kind::Jpeg(frame) if !frame.is_progressive)
    }

    /// A generous estimate of the peak. JPEG 2000 works on 32 bits a sample.
    pub fn memory_needed(&self, wanted: Crop, file_bytes: u64) -> u64 {
        let pixels = self.pixels_for(wanted);
        let packed = (file_bytes as f64 * pixels as f64 / wanted.full.pixels() as f64) as u64;
        let for_decoding = match &self.0 {
            Kind::Tiff(tiff) => pixels * 3 * tiff.channels(),
            Kind::Jpeg2000(_) => pixels * 28,
            Kind::Jpeg(frame) => memory_for_jpeg(frame, wanted),
            Kind::Other(_) => pixels * 9,
        };
        packed + for_decoding + wanted.size.pixels() * 6
    }

    /// Upright and in sRGB.
    pub fn cut(&self, source: &dyn ImageSource, wanted: Crop) -> Result<Raster, PictureFault> {
        MasterReader::decode(source, |file| -> Result<_, DecodeError> {
            let Patch { decoded, part } = match &self.0 {
                Kind::Tiff(tiff) => tiff.decode(file, wanted)?,
                Kind::Jpeg2000(stream) => stream.decode(file, wanted)?,
                Kind::Jpeg(frame) => jpeg(file, frame, wanted)?,
                Kind::Other(format) => {
                    Patch::of_whole(common(&file.read(0..file.size())?, *format)?, wanted)
                }
            };
            let raster = decoded.raster;
            let size = wanted.window(decoded.orientation).size;
            let is_as_wanted =
                raster.size == size && part == [0, 0, size.width, size.height].map(f64::from);
            let raster = if is_as_wanted {
                raster
            } else {
                raster.part_resized(part, size)
            };
            Ok(raster
                .into_srgb(decoded.profile.as_deref())
                .oriented(decoded.orientation))
        })
    }
}

impl ImageSource for bytes::Bytes {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read(&self, range: std::ops::Range<u64>) -> std::io::Result<bytes::Bytes> {
        Ok(self.slice(range.start as usize..range.end as usize))
    }

    fn stride(&self) -> u64 {
        crate::base::limits::MB
    }
}

/// All of one of a file's images, counted from 0, reduced to fit `frame` if one is given.
pub fn decode(
    bytes: &bytes::Bytes,
    image: usize,
    frame: Option<Size>,
) -> Result<Raster, PictureFault> {
    let sizes = super::measure(std::io::Cursor::new(bytes))
        .map_err(PictureFault::Outage)?
        .map_err(PictureFault::Image)?;
    let full = sizes
        .get(image)
        .ok_or(PictureFault::Image("it has fewer images".into()))?
        .size;
    Master::open(bytes, image, full)?.cut(
        bytes,
        Crop::whole(full, frame.map_or(full, |frame| full.within(frame))),
    )
}
