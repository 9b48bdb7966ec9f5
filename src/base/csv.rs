//! Tables for spreadsheet programs, in which text stays text.

/// Excel takes a file for UTF-8 only by this mark.
pub const BYTE_ORDER_MARK: &str = "\u{feff}";

/// What stands between two cells. A German Excel puts a line with commas into one cell.
#[derive(Clone, Copy)]
pub enum Separator {
    Comma,
    Semicolon,
}

/// RFC 4180. A spreadsheet runs a cell that begins like a formula, and it may begin one at another separator than ours.
fn cell(text: &str, other_separator: char) -> String {
    let is_formula = |part: &str| {
        part.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"')
            .starts_with(['=', '+', '-', '@'])
    };
    let mut inert = String::new();
    for part in text.split_inclusive([other_separator, '\t', '\n', '\r']) {
        if is_formula(part) {
            inert.push('\'');
        }
        inert.push_str(part);
    }
    format!("\"{}\"", inert.replace('"', "\"\""))
}

pub fn line(cells: &[impl AsRef<str>], separator: Separator) -> String {
    let (own, other) = match separator {
        Separator::Comma => (",", ';'),
        Separator::Semicolon => (";", ','),
    };
    let cells = Vec::from_iter(cells.iter().map(|text| cell(text.as_ref(), other)));
    cells.join(own) + "\r\n"
}
