//! The TIFF flavours that scanners write. The `tiff` crate refuses too many of them: palettes, reversed bits,
//! Group 3, and any file with one odd tag. Decompression is still left to libraries.

mod chunk;
mod directory;
mod layout;

use std::collections::HashSet;
use std::io::{Read, Seek};

use image::metadata::Orientation;

use self::chunk::YCBCR;
use self::directory::*;
use self::layout::TiffLayout;
use super::format::{DecodeError, DecodedImage, Patch};
use super::measure::upright;
use super::raster::{ColourModel, Raster, ycbcr_to_rgb};
use super::source::{HeaderCursor, MasterReader};
use super::window::{Crop, LevelWindow, Region};
use super::{ScanMeasures, Size};
use crate::base::limits;

const WHITE_IS_ZERO: u32 = 0;
const RGB: u32 = 2;
const PALETTED: u32 = 3;
const CMYK: u32 = 5;
const LAB: u32 = 8;
const ASSOCIATED_ALPHA: u64 = 1;

fn describe(directory: &Directory) -> Result<(Size, Orientation), DecodeError> {
    let (width, height) = directory
        .number(WIDTH)
        .zip(directory.number(HEIGHT))
        .ok_or("it states no size")?;
    let orientation = directory
        .number(ORIENTATION)
        .and_then(|value| Orientation::from_exif(value as u8));
    Ok((
        Size::new(width, height),
        orientation.unwrap_or(Orientation::NoTransforms),
    ))
}

/// The bits of `SUBFILE_TYPE` (TIFF 6.0, section 8).
const IS_REDUCED_OR_MASK: u32 = 0b101;
const IS_MASK: u32 = 0b100;
const IS_PAGE: u32 = 0b10;

/// Whether an image after the first is another page. A pyramid's levels and a thumbnail are much smaller than the
/// image before them, and not all programs mark them.
fn is_page(directory: &Directory, size: Size, before: Size) -> bool {
    let flags = directory.number(SUBFILE_TYPE).unwrap_or(0);
    let is_half = |side: u32, of: u32| u64::from(side) * 100 <= u64::from(of) * 55;
    let is_much_smaller = is_half(size.width, before.width) && is_half(size.height, before.height);
    flags & IS_REDUCED_OR_MASK == 0 && (flags & IS_PAGE != 0 || !is_much_smaller)
}

/// Hands out the directory of each page until `take` returns false. Tells whether the chain breaks off.
fn each_page<R: Read + Seek + ?Sized>(
    reader: &mut R,
    mut take: impl FnMut(&Directory, &mut R) -> bool,
) -> Result<bool, DecodeError> {
    let mut directory = Directory::first(reader).map_err(|_| "its directory is cut off")?;
    let mut before = describe(&directory)?.0;
    let mut seen = HashSet::new();
    let mut wants_more = take(&directory, reader);
    while wants_more && directory.next != 0 && seen.insert(directory.next) {
        let next = if seen.len() < limits::IMAGES_IN_FILE {
            directory.at(directory.next, reader).ok()
        } else {
            None
        };
        let Some((Ok((size, _)), next)) = next.map(|next| (describe(&next), next)) else {
            return Ok(true);
        };
        wants_more = !is_page(&next, size, before) || take(&next, reader);
        directory = next;
        before = size;
    }
    Ok(false)
}

/// The dots to the inch, or 0 if the resolution is only a ratio.
fn dpi(directory: &Directory, dots: f64) -> f64 {
    match directory.number(RESOLUTION_UNIT) {
        Some(1) => 0.0,
        Some(3) => dots * 2.54,
        _ => dots,
    }
}

/// EXIF is a TIFF directory without an image.
pub fn dpi_in_exif(exif: &[u8]) -> f64 {
    let mut reader = std::io::Cursor::new(exif);
    let Ok(directory) = Directory::first(&mut reader) else {
        return 0.0;
    };
    let dots = directory.fraction(X_RESOLUTION, &mut reader);
    dpi(&directory, dots.unwrap_or(0.0))
}

/// The measures of each page.
pub fn headers(reader: &mut (impl Read + Seek + ?Sized)) -> Result<Vec<ScanMeasures>, DecodeError> {
    let mut pages = Vec::new();
    let breaks_off = each_page(reader, |directory, reader| {
        let [across, down] =
            [X_RESOLUTION, Y_RESOLUTION].map(|tag| directory.fraction(tag, reader).unwrap_or(0.0));
        if let Ok((size, orientation)) = describe(directory) {
            let size = size.with_square_pixels(across, down);
            pages.push(upright(size, orientation, dpi(directory, across.max(down))));
        }
        true
    })?;
    // A page that cannot be decoded stands for the rest. After a single image, a stray pointer is common and harmless.
    if breaks_off && pages.len() > 1 {
        pages.extend_from_within(pages.len() - 1..);
    }
    Ok(pages)
}

/// The image at one size.
struct Level {
    directory: Directory,
    size: Size,
    photometric: u32,
}

impl Level {
    fn new(mut directory: Directory, cursor: &mut HeaderCursor) -> Result<Self, DecodeError> {
        directory.load_lists(cursor);
        let usual = if directory.number(SAMPLES) > Some(2) {
            RGB
        } else {
            WHITE_IS_ZERO
        };
        let level = Self {
            size: describe(&directory)?.0,
            photometric: directory.number(PHOTOMETRIC).unwrap_or(usual),
            directory,
        };
        level.layout()?;
        Ok(level)
    }

    fn layout(&self) -> Result<TiffLayout<'_>, DecodeError> {
        TiffLayout::new(&self.directory, self.size, self.photometric)
    }

    /// `region` is of whole strips or tiles.
    fn read(
        &self,
        file: &MasterReader,
        region: Region,
        profile: Option<&[u8]>,
    ) -> Result<Raster, DecodeError> {
        let samples = self.layout()?.read(file, region)?;
        colours(self, samples, region.size, profile)
    }

    /// A large scan then never lies in memory at its full size.
    fn shrink_in_bands(
        &self,
        file: &MasterReader,
        window: LevelWindow,
        bands: u32,
        profile: Option<&[u8]>,
    ) -> Result<Raster, DecodeError> {
        let layout = self.layout()?;
        let mut shrunk = Raster {
            size: window.size(),
            channels: 0,
            samples: Vec::new(),
        };
        for band in window.bands(bands) {
            let region = layout.covering(band.pixels_within(self.size));
            let decoded = self.read(file, region, profile)?;
            let rows = decoded.part_resized(band.part_of(region), band.size());
            if shrunk.samples.is_empty() {
                shrunk.channels = rows.channels;
                shrunk
                    .samples
                    .reserve_exact(shrunk.size.pixels() as usize * rows.channels);
            }
            shrunk.samples.extend(rows.samples);
        }
        Ok(shrunk)
    }

    /// The size of `full` on this level, if this is `full` halved so many times.
    fn extent(&self, full: Size, halvings: usize) -> Option<[f64; 2]> {
        let extent =
            [full.width, full.height].map(|side| f64::from(side) / 2_f64.powi(halvings as i32));
        let fits = |side: u32, exact: f64| (f64::from(side) - exact).abs() < 1.0 && side > 0;
        (fits(self.size.width, extent[0]) && fits(self.size.height, extent[1])).then_some(extent)
    }
}

/// One page of a TIFF, with the levels of its pyramid if it has one.
pub struct Tiff {
    /// The largest first, each with the extent that the full image has on it.
    levels: Vec<(Level, [f64; 2])>,
    orientation: Orientation,
}

impl Tiff {
    /// `page` counts from 0.
    pub(super) fn open(file: &MasterReader, page: usize) -> Result<Self, DecodeError> {
        let mut cursor = file.cursor();
        let mut passed = 0;
        let mut found = None;
        each_page(&mut cursor, |directory, _| {
            found = (passed == page).then(|| directory.clone());
            passed += 1;
            found.is_none()
        })?;
        let top = Level::new(found.ok_or("it has fewer pages")?, &mut cursor)?;
        let (full, orientation) = describe(&top.directory)?;
        let mut tiff = Self {
            levels: vec![(top, [full.width, full.height].map(f64::from))],
            orientation,
        };
        while let Some(level) = tiff.next_level(&mut cursor) {
            tiff.levels.push(level);
        }
        Ok(tiff)
    }

    /// Levels follow their page, or stand in its SubIFDs. A mere preview is none: it may show an earlier state.
    fn next_level(&self, cursor: &mut HeaderCursor) -> Option<(Level, [f64; 2])> {
        let (top, _) = self.levels.first()?;
        let (last, _) = self.levels.last()?;
        let offset = top
            .directory
            .nth(SUB_DIRECTORIES, self.levels.len() - 1)
            .unwrap_or(last.directory.next);
        let directory = last
            .directory
            .at(Some(offset).filter(|offset| *offset != 0)?, cursor)
            .ok()?;
        let size = describe(&directory).ok()?.0;
        let is_mask = directory.number(SUBFILE_TYPE).unwrap_or(0) & IS_MASK != 0;
        let level = (!is_mask
            && !is_page(&directory, size, last.size)
            && size.pixels() < last.size.pixels())
        .then(|| Level::new(directory, cursor).ok())??;
        let halvings = (f64::from(top.size.width) / f64::from(size.width))
            .log2()
            .round() as usize;
        if size.width.saturating_mul(5) <= last.size.width {
            return None;
        }
        let extent = level.extent(top.size, halvings)?;
        Some((level, extent))
    }

    pub(super) fn bytes_in_memory(&self) -> usize {
        self.levels
            .iter()
            .map(|(level, _)| level.directory.bytes_in_memory())
            .sum()
    }

    /// The smallest level that is sharp enough, the window on it, and the pixels that must be decoded.
    fn level_for(&self, wanted: Crop) -> Result<(&Level, LevelWindow, Region), DecodeError> {
        let window = wanted.window(self.orientation);
        let (level, extent) = self
            .levels
            .iter()
            .rfind(|(_, extent)| window.on(*extent).is_sharp())
            .unwrap_or(&self.levels[0]);
        let placed = window.on(*extent);
        Ok((
            level,
            placed,
            level.layout()?.covering(placed.pixels_within(level.size)),
        ))
    }

    /// How many bytes a decoded pixel takes at most.
    pub(super) fn channels(&self) -> u64 {
        let top = &self.levels[0].0;
        if top.photometric == PALETTED {
            3
        } else {
            top.directory.number(SAMPLES).unwrap_or(1).into()
        }
    }

    pub(super) fn pixels_for(&self, wanted: Crop) -> u64 {
        self.level_for(wanted)
            .map_or(wanted.full, |(_, _, region)| region.size)
            .pixels()
    }

    pub(super) fn decode(&self, file: &MasterReader, wanted: Crop) -> Result<Patch, DecodeError> {
        let (level, window, region) = self.level_for(wanted)?;
        let profile = [level, &self.levels[0].0]
            .into_iter()
            .find_map(|level| level.directory.bytes(ICC_PROFILE));
        let bands = band_count(&level.layout()?, region, window.size());
        let (raster, part) = if bands > 1 {
            let raster = level.shrink_in_bands(file, window, bands, profile)?;
            let whole = [0, 0, raster.size.width, raster.size.height].map(f64::from);
            (raster, whole)
        } else {
            (level.read(file, region, profile)?, window.part_of(region))
        };
        Ok(Patch {
            decoded: DecodedImage {
                raster,
                profile: profile.map(Vec::from),
                orientation: self.orientation,
            },
            part,
        })
    }
}

/// In how many bands a region is decoded on its way to `size`.
fn band_count(layout: &TiffLayout, region: Region, size: Size) -> u32 {
    const BAND_PIXELS: u32 = 1 << 21;
    // The strips or tiles where two bands meet are decoded twice, so they must be a small share.
    const FEWEST_CHUNKS_DOWN: u32 = 16;
    let shrinks_to_half = region.size.height / 2 >= size.height;
    if !shrinks_to_half {
        return 1;
    }
    let fewest_rows = layout.codec.size.height.saturating_mul(FEWEST_CHUNKS_DOWN);
    let rows = (BAND_PIXELS / region.size.width).max(fewest_rows);
    (region.size.height / rows).max(1)
}

fn colours(
    level: &Level,
    mut samples: Vec<u8>,
    size: Size,
    profile: Option<&[u8]>,
) -> Result<Raster, DecodeError> {
    let directory = &level.directory;
    let photometric = level.photometric;
    let layout = level.layout()?;
    let mut alpha = matches!(directory.nth(EXTRA_SAMPLES, 0), Some(1 | 2));
    let ink = match photometric {
        WHITE_IS_ZERO | 1 => ColourModel::Grey,
        RGB | PALETTED | YCBCR | LAB => ColourModel::Rgb,
        CMYK => ColourModel::Cmyk,
        _ => {
            return Err(format!(
                "TIFF with the photometric interpretation {photometric} is not supported"
            )
            .into());
        }
    };
    if directory.nth(EXTRA_SAMPLES, 0) == Some(ASSOCIATED_ALPHA) && photometric != PALETTED {
        divide_by_alpha(&mut samples, layout.samples, ink.colours());
    }
    let pixels = samples.chunks_mut(layout.samples);
    match photometric {
        WHITE_IS_ZERO => {
            for pixel in pixels {
                pixel[0] = 255 - pixel[0];
            }
        }
        YCBCR if layout.codec.compression != chunk::JPEG => {
            for pixel in pixels.filter_map(|pixel| pixel.first_chunk_mut()) {
                ycbcr_to_rgb(pixel);
            }
        }
        LAB => {
            for pixel in pixels.filter_map(|pixel| pixel.first_chunk_mut()) {
                lab_to_rgb(pixel);
            }
        }
        PALETTED => {
            let palette = directory.numbers(PALETTE);
            let entry = |sample: u8| {
                (usize::from(sample) * (palette.len() / 3).saturating_sub(1) + 127) / 255
            };
            let colour = |sample: u8| {
                [0, 1, 2].map(|part| {
                    palette
                        .get(part * palette.len() / 3 + entry(sample))
                        .map_or(0, |value| (value >> 8) as u8)
                })
            };
            let colours: Vec<_> = (0..=255).map(colour).collect();
            samples = pixels
                .flat_map(|pixel| colours[usize::from(pixel[0])])
                .collect();
            alpha = false;
        }
        _ => {}
    }
    Ok(Raster::flatten(size, ink, alpha, samples, profile)?)
}

/// Colours with associated alpha are stored multiplied by it (TIFF 6.0, section 18).
fn divide_by_alpha(samples: &mut [u8], stride: usize, colours: usize) {
    for pixel in samples.chunks_mut(stride) {
        let Some(&alpha @ 1..) = pixel.get(colours) else {
            continue;
        };
        for colour in &mut pixel[..colours] {
            *colour = (u32::from(*colour) * 255 / u32::from(alpha)).min(255) as u8;
        }
    }
}

/// CIELAB under D50 (TIFF 6.0, section 23) to sRGB.
fn lab_to_rgb(pixel: &mut [u8; 3]) {
    let lightness = (f32::from(pixel[0]) / 2.55 + 16.0) / 116.0;
    let linear = |value: f32| {
        if value > 6.0 / 29.0 {
            value.powi(3)
        } else {
            (value - 4.0 / 29.0) * 0.128_418
        }
    };
    let a = f32::from(pixel[1].cast_signed());
    let b = f32::from(pixel[2].cast_signed());
    let [x, y, z] = [
        0.9642 * linear(lightness + a / 500.0),
        linear(lightness),
        0.8252 * linear(lightness - b / 200.0),
    ];
    let rgb = [
        3.1339 * x - 1.6169 * y - 0.4906 * z,
        -0.9788 * x + 1.9161 * y + 0.0335 * z,
        0.0719 * x - 0.229 * y + 1.4052 * z,
    ];
    *pixel = rgb.map(|light| {
        (255.0
            * if light > 0.003_130_8 {
                1.055 * light.powf(1.0 / 2.4) - 0.055
            } else {
                12.92 * light
            }
            + 0.5) as u8
    });
}

#[cfg(test)]
mod tests {
    use bytes::Bytes;

    use super::*;
    use crate::picture::Master;

    const FULL: Size = Size::new(2100, 3100);

    /// Uncompressed grey noise in one strip.
    fn noise() -> (Raster, Bytes) {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut samples = vec![0; FULL.pixels() as usize];
        rng.fill(&mut samples);
        let tags = [
            (WIDTH, FULL.width),
            (HEIGHT, FULL.height),
            (BITS, 8),
            (PHOTOMETRIC, 1),
            (STRIP_OFFSETS, 8),
        ];
        let mut file = b"II*\0".to_vec();
        file.extend((8 + samples.len() as u32).to_le_bytes());
        file.extend(&samples);
        file.extend((tags.len() as u16).to_le_bytes());
        for (tag, value) in tags {
            file.extend(tag.to_le_bytes());
            file.extend([4, 0, 1, 0, 0, 0]);
            file.extend(value.to_le_bytes());
        }
        file.extend([0; 4]);
        let raster = Raster {
            size: FULL,
            channels: 1,
            samples,
        };
        (raster, file.into())
    }

    #[test]
    fn a_scan_that_is_shrunk_in_bands_has_no_seams() {
        let (whole, file) = noise();
        let master = Master::open(&file, 0, FULL).unwrap();
        let region = Region {
            left: 30,
            top: 51,
            size: Size::new(2000, 3000),
        };
        for size in [Size::new(667, 1000), Size::new(2, 3), Size::new(1, 1)] {
            let crop = Crop {
                full: FULL,
                region,
                size,
            };
            let in_bands = master.cut(&file, crop).unwrap();
            let at_once = whole.part_resized([30.0, 51.0, 2000.0, 3000.0], size);
            assert_eq!(in_bands.samples.len(), at_once.samples.len());
            let pairs = in_bands.samples.iter().zip(&at_once.samples);
            let greatest_difference = pairs.map(|(one, other)| one.abs_diff(*other)).max();
            assert!(
                greatest_difference <= Some(1),
                "{size:?}: {greatest_difference:?}"
            );
        }
    }

    #[test]
    fn only_what_shrinks_is_decoded_in_bands() {
        let (_, file) = noise();
        let count = |size| {
            let counted = MasterReader::decode(&file, |reader| {
                let tiff = Tiff::open(reader, 0)?;
                let (level, _, region) = tiff.level_for(Crop::whole(FULL, size))?;
                Ok(band_count(&level.layout()?, region, size))
            });
            counted.unwrap()
        };
        assert_eq!(count(Size::new(700, 1033)), 3);
        assert_eq!(count(FULL), 1);
    }
}
