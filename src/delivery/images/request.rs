//! An image request in normal form, which is also its cache key. The syntax is the IIIF Image API 3, section 4.

use crate::base::limits;
use crate::picture::{Region, Size};

/// In how many colours an image is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quality {
    Colour,
    Grey,
    Bitonal,
}

/// All that decides which bytes an image has, given its master.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ImageRequest {
    /// Within the image.
    pub region: Region,
    pub size: Size,
    pub mirrored: bool,
    pub quarter_turns: u8,
    pub quality: Quality,
    pub png: bool,
}

/// Raise it when the same request gives other bytes, since it is part of their ETag.
const VERSION: u32 = 5;

fn whole_number(text: &str) -> Option<u32> {
    text.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| text.parse().ok())?
}

fn decimal(text: &str) -> Option<f64> {
    (text.len() <= 24
        && text
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.'))
    .then(|| text.parse().ok())?
}

fn region(text: &str, image: Size) -> Option<Region> {
    let Size { width, height } = image;
    let side = width.min(height);
    let numbers: Vec<u32> = match (text, text.strip_prefix("pct:")) {
        ("full", _) => vec![0, 0, width, height],
        ("square", _) => vec![(width - side) / 2, (height - side) / 2, side, side],
        (_, Some(percentages)) => {
            let of = |(text, whole): (&str, &u32)| {
                Some((decimal(text)? * f64::from(*whole) / 100.0).round() as u32)
            };
            percentages
                .split(',')
                .zip([width, height].iter().cycle())
                .map(of)
                .collect::<Option<_>>()?
        }
        _ => text.split(',').map(whole_number).collect::<Option<_>>()?,
    };
    let [left, top, across, down] = numbers[..] else {
        return None;
    };
    let size = Size::new(
        across.min(width.checked_sub(left)?),
        down.min(height.checked_sub(top)?),
    );
    (size.pixels() > 0).then_some(Region { left, top, size })
}

fn size(text: &str, region: Size, largest: Size) -> Result<Size, &'static str> {
    const ENLARGES: &str = "error-image-enlarges";
    const SYNTAX: &str = "error-image-size";
    let (may_enlarge, text) = text
        .strip_prefix('^')
        .map_or((false, text), |rest| (true, rest));
    let width = f64::from(region.width);
    let height = f64::from(region.height);
    // The largest size within the limits, with a side's rounding allowed for.
    let capped = |factor: f64| {
        let by_area = (limits::IIIF_PIXELS as f64 / region.pixels() as f64).sqrt();
        let factor = factor
            .min(region.fit(largest))
            .min(if may_enlarge { f64::MAX } else { 1.0 });
        if factor <= by_area && region.scaled(factor).pixels() <= limits::IIIF_PIXELS {
            return region.scaled(factor);
        }
        Size::new(
            (width * by_area.min(factor)).max(1.0) as u32,
            (height * by_area.min(factor)).max(1.0) as u32,
        )
    };
    let positive = |text: &str| {
        whole_number(text)
            .filter(|number| *number > 0)
            .ok_or(SYNTAX)
    };
    let size = match (text.strip_prefix("pct:"), text.split_once(',')) {
        _ if text == "max" => capped(f64::MAX),
        (Some(percent), _) => match decimal(percent)
            .filter(|percent| *percent > 0.0)
            .ok_or(SYNTAX)?
        {
            percent if percent > 100.0 && !may_enlarge => return Err(ENLARGES),
            percent => region.scaled(percent / 100.0),
        },
        (_, Some((across, down))) => match (across.strip_prefix('!'), across, down) {
            // Without `^` a frame that is larger than the region gives the region at its own size (section 4.2).
            (Some(across), _, _) => {
                capped(region.fit(Size::new(positive(across)?, positive(down)?)))
            }
            (_, "", _) => region.scaled(f64::from(positive(down)?) / height),
            (_, _, "") => region.scaled(f64::from(positive(across)?) / width),
            _ => Size::new(positive(across)?, positive(down)?),
        },
        _ => return Err(SYNTAX),
    };
    if !may_enlarge && (size.width > region.width || size.height > region.height) {
        return Err(ENLARGES);
    }
    if size.pixels() > limits::IIIF_PIXELS || size.width.max(size.height) > limits::IIIF_SIDE {
        return Err("error-image-too-large");
    }
    Ok(size)
}

impl ImageRequest {
    /// All of an image, reduced to fit a frame.
    pub fn whole(image: Size, frame: Size) -> Self {
        let region = Region {
            left: 0,
            top: 0,
            size: image,
        };
        Self {
            region,
            size: image.within(frame),
            mirrored: false,
            quarter_turns: 0,
            quality: Quality::Colour,
            png: false,
        }
    }

    /// `largest` is the frame for a size that is not given exactly. The error is a sentence for the caller.
    pub fn parse(
        [area, scale, rotation, name]: [&str; 4],
        image: Size,
        largest: Size,
    ) -> Result<Self, &'static str> {
        let region = region(area, image).ok_or("error-image-region")?;
        let (mirrored, degrees) = rotation
            .strip_prefix('!')
            .map_or((false, rotation), |degrees| (true, degrees));
        let degrees = decimal(degrees)
            .filter(|degrees| *degrees <= 360.0 && degrees % 90.0 == 0.0)
            .ok_or("error-image-rotation")?;
        let (quality, format) = name.rsplit_once('.').unwrap_or((name, ""));
        Ok(Self {
            region,
            size: size(scale, region.size, largest)?,
            mirrored,
            quarter_turns: (degrees / 90.0) as u8 % 4,
            quality: match quality {
                "default" | "color" => Quality::Colour,
                "gray" => Quality::Grey,
                "bitonal" => Quality::Bitonal,
                _ => return Err("error-image-quality"),
            },
            png: match format {
                "jpg" => false,
                "png" => true,
                _ => return Err("error-image-format"),
            },
        })
    }

    pub fn media_type(&self) -> &'static str {
        if self.png { "image/png" } else { "image/jpeg" }
    }

    pub fn recipe(&self) -> String {
        let Self {
            region:
                Region {
                    left,
                    top,
                    size: part,
                },
            size,
            mirrored,
            quarter_turns,
            quality,
            png,
        } = self;
        let quality = match quality {
            Quality::Colour => "colour",
            Quality::Grey => "grey",
            Quality::Bitonal => "bitonal",
        };
        format!(
            "{VERSION}/{left},{top},{},{}/{},{}/{mirrored}{quarter_turns}/{quality}{png}",
            part.width, part.height, size.width, size.height
        )
    }
}
