//! An image in memory, eight bits deep, grey or RGB.

use std::sync::Mutex;

use fast_image_resize::images::{TypedImage, TypedImageRef};
use fast_image_resize::pixels::{U8, U8x3};
use fast_image_resize::{FilterType, PixelTrait, ResizeAlg, ResizeOptions, Resizer};
use image::metadata::Orientation;
use image::{DynamicImage, ExtendedColorType, GrayImage, ImageEncoder, RgbImage};
use moxcms::{ColorProfile, DataColorSpace, Layout};

use super::Size;
use crate::base::parallel;

/// More pixels than this are scaled on all cores, in bands.
const SHARED_PIXELS: f64 = 1_500_000.0;
/// It does not go by the number of cores, so that all machines give the same pixels.
const BANDS: u32 = 8;

/// Pixels in rows, eight bits to the sample.
#[derive(Clone)]
pub struct Raster {
    pub size: Size,
    /// 1 or 3
    pub channels: usize,
    pub samples: Vec<u8>,
}

/// What the samples of a decoded image stand for. Any further sample is alpha, if `alpha` says so.
#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(super) enum ColourModel {
    Grey,
    Rgb,
    Cmyk,
}

impl ColourModel {
    pub fn colours(self) -> usize {
        [1, 3, 4][self as usize]
    }
}

impl Raster {
    pub fn filled(size: Size, colour: [u8; 3]) -> Self {
        Self {
            size,
            channels: 3,
            samples: colour.repeat(size.pixels() as usize),
        }
    }

    /// Lays transparent pixels on white, and turns CMYK into RGB.
    pub(super) fn flatten(
        size: Size,
        ink: ColourModel,
        alpha: bool,
        mut samples: Vec<u8>,
        profile: Option<&[u8]>,
    ) -> Result<Self, String> {
        let stride = samples.len() / size.pixels().max(1) as usize;
        let colours = ink.colours();
        if stride < colours + usize::from(alpha)
            || samples.len() as u64 != size.pixels() * stride as u64
        {
            return Err("its samples do not match its size".into());
        }
        if stride > colours {
            let paper = if ink == ColourModel::Cmyk { 0 } else { 255 };
            for pixel in 0..size.pixels() as usize {
                let cover = if alpha {
                    u32::from(samples[pixel * stride + colours])
                } else {
                    255
                };
                for colour in 0..colours {
                    let value = u32::from(samples[pixel * stride + colour]);
                    samples[pixel * colours + colour] =
                        ((value * cover + paper * (255 - cover) + 127) / 255) as u8;
                }
            }
            samples.truncate(size.pixels() as usize * colours);
        }
        if ink == ColourModel::Cmyk {
            samples = profile
                .and_then(|profile| to_srgb(&samples, profile, DataColorSpace::Cmyk))
                .unwrap_or_else(|| {
                    let light = |ink: u8, black: u8| {
                        (u32::from(255 - ink) * u32::from(255 - black) / 255) as u8
                    };
                    samples
                        .as_chunks::<4>()
                        .0
                        .iter()
                        .flat_map(|&[c, m, y, k]| [light(c, k), light(m, k), light(y, k)])
                        .collect()
                });
        }
        Ok(Self {
            size,
            channels: colours.min(3),
            samples,
        })
    }

    /// Browsers take an untagged JPEG for sRGB.
    pub(super) fn into_srgb(self, profile: Option<&[u8]>) -> Self {
        let space = if self.channels == 1 {
            DataColorSpace::Gray
        } else {
            DataColorSpace::Rgb
        };
        match profile.and_then(|profile| to_srgb(&self.samples, profile, space)) {
            Some(samples) => Self {
                samples,
                channels: 3,
                ..self
            },
            None => self,
        }
    }

    pub fn resized(&self, size: Size) -> Self {
        self.part_resized(
            [0.0, 0.0, self.size.width.into(), self.size.height.into()],
            size,
        )
    }

    /// `part` is left, top, width and height.
    pub fn part_resized(&self, part: [f64; 4], size: Size) -> Self {
        let mut samples = vec![0; size.pixels() as usize * self.channels];
        let [left, top, width, height] = part;
        let bands = if width * height > SHARED_PIXELS {
            BANDS
        } else {
            1
        };
        let line = size.width as usize * self.channels;
        let rows_per_band = size.height.div_ceil(bands).max(1) as usize;
        let row_height = height / f64::from(size.height);
        let bands = samples
            .chunks_mut((line * rows_per_band).max(1))
            .map(Mutex::new);
        let bands = Vec::from_iter(bands.enumerate());
        parallel::map(&bands, parallel::cores(), |(number, band)| {
            let mut band = parallel::lock(band);
            let rows = band.len() / line;
            let band_top = top + row_height * (number * rows_per_band) as f64;
            let band_part = if bands.len() == 1 {
                part
            } else {
                [left, band_top, width, row_height * rows as f64]
            };
            let band_size = Size::new(size.width, rows as u32);
            let done = if self.channels == 1 {
                self.scale::<U8>(band_part, band_size, &mut band)
            } else {
                self.scale::<U8x3>(band_part, band_size, &mut band)
            };
            debug_assert!(done.is_some(), "the part lies inside the image");
        });
        Self {
            size,
            channels: self.channels,
            samples,
        }
    }

    fn scale<P: PixelTrait>(
        &self,
        [left, top, width, height]: [f64; 4],
        size: Size,
        into: &mut [u8],
    ) -> Option<()> {
        let from =
            TypedImageRef::<P>::from_buffer(self.size.width, self.size.height, &self.samples)
                .ok()?;
        let mut into = TypedImage::<P>::from_buffer(size.width, size.height, into).ok()?;
        let width = width.min(f64::from(self.size.width) - left);
        let height = height.min(f64::from(self.size.height) - top);
        let options = ResizeOptions::new()
            .resize_alg(ResizeAlg::Convolution(FilterType::CatmullRom))
            .crop(left, top, width, height);
        Resizer::new().resize_typed(&from, &mut into, &options).ok()
    }

    pub fn oriented(self, orientation: Orientation) -> Self {
        if orientation == Orientation::NoTransforms {
            return self;
        }
        let Size { width, height } = self.size;
        let channels = self.channels;
        let image = match channels {
            1 => GrayImage::from_raw(width, height, self.samples).map(DynamicImage::from),
            _ => RgbImage::from_raw(width, height, self.samples).map(DynamicImage::from),
        };
        let mut image = image.unwrap_or_default();
        image.apply_orientation(orientation);
        Self {
            size: Size::new(image.width(), image.height()),
            channels,
            samples: image.into_bytes(),
        }
    }

    pub fn grey(self) -> Self {
        if self.channels == 1 {
            return self;
        }
        let luma = |&[r, g, b]: &[u8; 3]| {
            ((77 * u32::from(r) + 150 * u32::from(g) + 29 * u32::from(b)) >> 8) as u8
        };
        Self {
            size: self.size,
            channels: 1,
            samples: self.samples.as_chunks().0.iter().map(luma).collect(),
        }
    }

    pub fn jpeg(&self) -> Result<Vec<u8>, String> {
        use libjpeg_turbo_rs::{PixelFormat, Subsampling, compress};
        let format = if self.channels == 1 {
            PixelFormat::Grayscale
        } else {
            PixelFormat::Rgb
        };
        let [width, height] = [self.size.width, self.size.height].map(|side| side as usize);
        compress(&self.samples, width, height, format, 88, Subsampling::S420)
            .map_err(|error| error.to_string())
    }

    pub fn png(&self) -> Result<Vec<u8>, String> {
        let colour = if self.channels == 1 {
            ExtendedColorType::L8
        } else {
            ExtendedColorType::Rgb8
        };
        let mut bytes = Vec::new();
        let encoded = image::codecs::png::PngEncoder::new(&mut bytes).write_image(
            &self.samples,
            self.size.width,
            self.size.height,
            colour,
        );
        encoded.map(|()| bytes).map_err(|error| error.to_string())
    }
}

/// `None` if the profile is unusable or describes another colour space.
fn to_srgb(samples: &[u8], profile: &[u8], space: DataColorSpace) -> Option<Vec<u8>> {
    let profile = ColorProfile::new_from_slice(profile)
        .ok()
        .filter(|profile| profile.color_space == space)?;
    let (layout, channels) = match space {
        DataColorSpace::Gray => (Layout::Gray, 1),
        DataColorSpace::Cmyk => (Layout::Rgba, 4),
        _ => (Layout::Rgb, 3),
    };
    let transform = profile
        .create_transform_8bit(
            layout,
            &ColorProfile::new_srgb(),
            Layout::Rgb,
            Default::default(),
        )
        .ok()?;
    let mut converted = vec![0; samples.len() / channels * 3];
    transform.transform(samples, &mut converted).ok()?;
    Some(converted)
}

/// With the coefficients of ITU-R BT.601, as in JPEG and by default in TIFF.
pub(super) fn ycbcr_to_rgb(pixel: &mut [u8; 3]) {
    let y = f32::from(pixel[0]) + 0.5;
    let cb = f32::from(pixel[1]) - 128.0;
    let cr = f32::from(pixel[2]) - 128.0;
    *pixel = [
        (y + 1.402 * cr) as u8,
        (y - 0.344_136 * cb - 0.714_136 * cr) as u8,
        (y + 1.772 * cb) as u8,
    ];
}
