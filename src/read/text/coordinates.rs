//! Positions on a page, as OCR programs write them.

/// A coordinate as programs write it: whole, with a fraction, or with a decimal comma. Others count as 0.
pub fn coordinate(written: &str) -> u32 {
    written.parse().unwrap_or_else(|_| {
        written
            .trim()
            .replace(',', ".")
            .parse::<f64>()
            .map_or(0, |at| at.round() as u32)
    })
}
