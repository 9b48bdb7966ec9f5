//! The Range header (RFC 9110, section 14).

/// What a Range header asks of a body.
#[derive(Debug, PartialEq)]
pub enum Range {
    /// Also for a header that is malformed or asks for several parts, which a server may ignore.
    Whole,
    Part {
        start: u64,
        length: u64,
    },
    Unsatisfiable,
}

pub fn parse(header: &str, size: u64) -> Range {
    let Some((first, last)) = header
        .trim()
        .strip_prefix("bytes=")
        .and_then(|range| range.split_once('-'))
    else {
        return Range::Whole;
    };
    let number = |text: &str| {
        (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit()))
            .then(|| text.parse().unwrap_or(u64::MAX))
    };
    let (start, end) = match (number(first), number(last)) {
        (Some(start), Some(end)) if start <= end => (start, end.saturating_add(1).min(size)),
        (Some(start), None) if last.is_empty() => (start, size),
        (None, Some(suffix)) if first.is_empty() => (size.saturating_sub(suffix), size),
        _ => return Range::Whole,
    };
    if start < end {
        Range::Part {
            start,
            length: end - start,
        }
    } else {
        Range::Unsatisfiable
    }
}
