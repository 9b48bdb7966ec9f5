//! The largest input that is accepted. `docs/limits.md` explains each figure.

use std::time::Duration;

pub const MB: u64 = 1 << 20;

pub const XML_BYTES: u64 = 64 * MB;
/// Of a file that is damaged or too large, this much is searched for restrictions.
pub const MENDED_BYTES: u64 = 4 * MB;
pub const TEXT_BYTES: u64 = 32 * MB;
/// Of one capture: how much is read, and how much of its text is searched.
pub const CAPTURE_READ_BYTES: u64 = 8 * MB;
pub const CAPTURE_TEXT_BYTES: usize = MB as usize;
pub const XML_DEPTH: usize = 200;
/// Each level takes two of the 128 that serde_json reads back.
pub const SECTION_DEPTH: usize = 32;
pub const XML_ATTRIBUTES: usize = 2000;
pub const PACKAGE_METADATA_BYTES: u64 = 256 * MB;
pub const PACKAGE_FILES: usize = 200_000;
pub const FOLDER_DEPTH: usize = 100;
/// PostgreSQL indexes no value above about 2,700 bytes.
pub const LOCATION_BYTES: usize = 2000;
pub const UNPACKED_BYTES: u64 = 1024 * 1024 * MB;
/// Deflate cannot exceed 1032, and blank scans reach a few hundred.
pub const UNPACKED_RATIO: u64 = 500;
/// Smaller containers are not held to the ratio.
pub const UNPACKED_RATIO_FROM: u64 = 4096 * MB;
pub const IMAGE_PIXELS: u64 = 250_000_000;
pub const IMAGES_IN_FILE: usize = 10_000;
pub const IMAGE_BYTES: u64 = 2048 * MB;
/// Of processor time, for one decode of JPEG 2000.
pub const DECODE_SECONDS: u64 = 300;
pub const IIIF_PIXELS: u64 = 25_000_000;
pub const IIIF_SIDE: u32 = 16_000;
/// The head of a record in a crawl, and the HTTP head in it.
pub const CRAWL_HEAD_BYTES: u64 = 128 * 1024;
/// How much may have to be unpacked on the way to a record. Beyond it, the crawl is unpacked once and for all.
pub const CRAWL_SKIP_BYTES: u64 = MB;
/// A capture's content coding may give so many times the bytes that were stored, or else the second figure.
pub const PAYLOAD_RATIO: u64 = 20;
pub const PAYLOAD_RATIO_FROM: u64 = 64 * MB;
/// Of one script, rule or tag.
pub const REWRITTEN_BYTES: u64 = 8 * MB;
pub const REDIRECTS: usize = 15;
pub const MEMENTOS: usize = 10_000;
pub const REQUEST_BYTES: usize = 16 * 1024;
pub const REQUEST_TIME: Duration = Duration::from_secs(5);
