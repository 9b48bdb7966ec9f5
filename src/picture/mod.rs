//! Pixels: measuring, decoding, scaling and encoding. Knows nothing of packages.

mod decode;
pub mod film;
mod format;
mod measure;
mod raster;
mod size;
mod tiff;

#[cfg(test)]
pub use decode::DECODER_FAILED;
pub use decode::{decode, memory_needed};
pub use format::is_image_name;
pub use measure::{Measured, measure, measure_stream};
pub use raster::Raster;
pub use size::Size;
