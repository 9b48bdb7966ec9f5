//! The links in a style sheet: `url(…)` and `@import "…"`.

use super::urls::Urls;
use crate::archive::paths;

/// `None` if nothing changes.
pub fn rewrite(urls: &Urls, css: &str) -> Option<String> {
    let mut rewritten = String::new();
    let mut copied = 0;
    let is_after =
        |at: usize, word: &str| paths::without_suffix(css[..at].trim_ascii_end(), word).is_some();
    for (at, mark) in css.match_indices(['(', '"', '\'']) {
        let start = match mark {
            "(" if is_after(at, "url") => {
                css.len()
                    - css[at + 1..]
                        .trim_start_matches([' ', '\t', '\r', '\n', '"', '\''])
                        .len()
            }
            "\"" | "'" if is_after(at, "@import") => at + 1,
            _ => continue,
        };
        // Only the start of a link changes, and no start is longer than this.
        let rest = &css[start..css.floor_char_boundary(start + 256)];
        let link = &rest[..rest.find([')', '"', '\'', ' ', '(']).unwrap_or(rest.len())];
        if start >= copied
            && let Some(new) = urls.rewrite(link)
        {
            rewritten.extend([&css[copied..start], &new]);
            copied = start + link.len();
        }
    }
    (copied > 0).then(|| rewritten + &css[copied..])
}
