//! What the names of files say about which are copies of one another.

use crate::archive::paths;
use crate::work::File;

/// Without the word by which a preview's name differs from its image's, as in SobekCM's `1thm` and `1.QC`.
fn without_preview_word(stem: &str) -> &str {
    const WORDS: &[&str] = &[
        "thm",
        "thumb",
        "thumbnail",
        "tn",
        "qc",
        "preview",
        "small",
        "medium",
        "lowres",
        "med_res",
        "square",
    ];
    const SEPARATORS: [char; 3] = ['.', '_', '-'];
    let Some(rest) = WORDS.iter().find_map(|word| {
        paths::without_suffix(stem, word).filter(|rest| {
            rest.ends_with(SEPARATORS) || rest.ends_with(|last: char| last.is_ascii_digit())
        })
    }) else {
        return stem;
    };
    rest.trim_end_matches(SEPARATORS)
}

fn without_ending(path: &str) -> &str {
    path.rsplit_once('.')
        .filter(|(_, extension)| !extension.contains('/'))
        .map_or(path, |(stem, _)| stem)
}

pub fn is_named_as_preview(file: &File) -> bool {
    let name = without_ending(&file.path);
    without_preview_word(name) != name
}

/// What the copies of one image have in common: TIFF and JPEG of a screenshot, an image and its preview, or an original
/// and Archivematica's copy.
pub fn stem(path: &str) -> &str {
    let stem = without_ending(path);
    let is_uuid = |suffix: &str| {
        suffix
            .strip_prefix('-')
            .is_some_and(|uuid| uuid::Uuid::try_parse(uuid).is_ok())
    };
    match stem.split_at_checked(stem.len().saturating_sub(37)) {
        Some((original, suffix)) if is_uuid(suffix) => original,
        _ => {
            let mut without_format = [".alto", ".hocr", ".ocr"]
                .iter()
                .filter_map(|word| paths::without_suffix(stem, word));
            without_format
                .next()
                .unwrap_or_else(|| without_preview_word(stem))
        }
    }
}
