//! The names under which files and images are cached. They are ETags too.

use crate::access::OpenFile;
use crate::archive::Storage;
use crate::base::hash;

/// Names one version of one file. It changes with the file, and with the METS or container that carries the rule.
pub fn version_of(file: &OpenFile) -> u128 {
    let origin = file.origin();
    let stamp = match file.member.as_ref().map(|member| &member.place) {
        Some(Storage::File { stamp, .. }) => *stamp,
        _ => 0,
    };
    hash::name(&[
        origin.source.as_bytes(),
        origin.path.as_bytes(),
        &origin.stamp.to_le_bytes(),
        file.path.as_bytes(),
        &stamp.to_le_bytes(),
    ])
}

/// Names one image of one version of a file.
pub fn image_key(file: &OpenFile) -> u128 {
    let size = match file.image_size() {
        Some(size) => format!("{}x{}", size.width, size.height),
        None => "unmeasured".into(),
    };
    derived(version_of(file), &format!("image {} {size}", file.image()))
}

/// Names something made from a file or a text.
pub fn derived(from: u128, recipe: &str) -> u128 {
    hash::name(&[
        &from.to_le_bytes(),
        env!("CARGO_PKG_VERSION").as_bytes(),
        recipe.as_bytes(),
    ])
}
