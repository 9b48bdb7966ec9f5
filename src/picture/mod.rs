//! Pixels: measuring, decoding, scaling and encoding. Knows nothing of packages.

mod decode;
mod format;
mod jpeg2000;
mod master;
mod measure;
mod raster;
mod scan;
mod size;
mod source;
mod tiff;
mod window;

pub use format::{is_image_name, media_type_of};
#[cfg(test)]
pub use jpeg2000::excerpt_length;
pub use jpeg2000::{Confinement, DECODER_ARGUMENT, confinement, run_decoder};
pub use master::{Effort, Master, decode};
pub use measure::{Measured, measure, measure_stream};
pub use raster::Raster;
pub use scan::{Rotation, ScanMeasures};
pub use size::Size;
#[cfg(test)]
pub use source::DECODER_FAILED;
pub use source::{ImageSource, PictureFault};
pub use window::{Crop, Region};
