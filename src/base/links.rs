//! URLs: the gateway's own, and those that packages and settings bring.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, PercentEncode, utf8_percent_encode};
use url::Url;

use crate::base::position::PageNumber;

const COMPONENT: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');
const PATH: &AsciiSet = &COMPONENT.remove(b'/');

pub fn encode(text: &str) -> PercentEncode<'_> {
    utf8_percent_encode(text, COMPONENT)
}

pub fn encode_path(path: &str) -> PercentEncode<'_> {
    utf8_percent_encode(path, PATH)
}

/// An http or https URL, spelt so that the DFG-Viewer accepts it and any attribute can hold it.
pub fn web_url(text: &str) -> Option<String> {
    let text = text.trim();
    let url = Url::parse(text)
        .ok()
        .filter(|url| matches!(url.scheme(), "http" | "https") && text.contains("://"))?;
    let mut spelt = url.origin().ascii_serialization();
    let rest = &url[url::Position::BeforePath..];
    let mut in_fragment = false;
    for (at, letter) in rest.char_indices() {
        let is_escape = || {
            rest.as_bytes()
                .get(at + 1..at + 3)
                .is_some_and(|pair| pair.iter().all(u8::is_ascii_hexdigit))
        };
        match letter {
            '#' if !in_fragment => (in_fragment, _) = (true, spelt.push('#')),
            '%' if is_escape() => spelt.push('%'),
            '(' | ')' | '[' | ']' | '<' | '>' | '"' | ' ' | '{' | '}' | '|' | '\\' | '^' | '`'
            | '#' | '%' => {
                spelt.push_str(&format!("%{:02X}", letter as u32));
            }
            _ => spelt.push(letter),
        }
    }
    Some(spelt)
}

/// Whether the DFG-Viewer's validator takes the URL's host: it wants a dot in it.
pub fn has_dotted_host(url: &str) -> bool {
    let host = origin(url)
        .rsplit('/')
        .next()
        .and_then(|authority| authority.split(':').next())
        .unwrap_or_default();
    let is_label = |label: &str| {
        !label.is_empty()
            && label
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
    };
    host.contains('.') && host.split('.').all(is_label)
}

/// A URL from a package that may go into a record.
pub fn public_url(text: &str) -> Option<String> {
    web_url(text).filter(|url| has_dotted_host(url))
}

/// A web address, or a mail address with or without `mailto:`.
pub fn contact_url(text: &str) -> Option<String> {
    let address = text
        .trim()
        .strip_prefix("mailto:")
        .unwrap_or(text.trim())
        .trim();
    web_url(text).or_else(|| {
        is_mail_address(address.split('?').next()?)
            .then(|| format!("mailto:{}", address.replace(' ', "%20")))
    })
}

/// Whether a link leads to the host that shows it. Browsers take `//host` and `/\host` for another one.
pub fn is_own_path(text: &str) -> bool {
    let is_odd = |letter: char| letter == '\\' || letter.is_control();
    text.starts_with('/') && !text.starts_with("//") && !text.contains(is_odd)
}

pub fn is_mail_address(text: &str) -> bool {
    let plain = !text.contains(|letter: char| {
        letter.is_whitespace() || letter.is_control() || "<>\":".contains(letter)
    });
    plain
        && text
            .split_once('@')
            .is_some_and(|(name, host)| !name.is_empty() && host.trim_matches('.').contains('.'))
}

/// `https://host:port`
pub fn origin(url: &str) -> &str {
    let start = url.find("://").map_or(0, |at| at + 3);
    &url[..url[start..]
        .find(['/', '?', '#'])
        .map_or(url.len(), |end| start + end)]
}

/// What follows the origin in a base URL: nothing, or a path with a slash in front.
pub fn path_of(base_url: &str) -> &str {
    &base_url[origin(base_url).len()..]
}

/// Adds a query argument; `value` must be encoded already.
pub fn with_argument(url: &str, name: &str, value: impl std::fmt::Display) -> String {
    format!(
        "{url}{}{name}={value}",
        if url.contains('?') { '&' } else { '?' }
    )
}

/// The addresses of one work.
pub struct WorkLinks {
    pub landing: String,
    pub iiif: String,
}

impl WorkLinks {
    pub fn new(base: &str, id: &str) -> Self {
        Self {
            landing: format!("{base}/works/{id}"),
            iiif: format!("{base}/iiif/{id}"),
        }
    }

    pub fn to(&self, route: &str) -> String {
        format!("{}/{route}", self.landing)
    }

    pub fn file(&self, path: &str) -> String {
        format!("{}/files/{}", self.landing, encode_path(path))
    }

    pub fn page(&self, number: PageNumber, name: &str) -> String {
        format!("{}/pages/{number}/{name}.jpg", self.landing)
    }

    pub fn text(&self, number: PageNumber, file: &str) -> String {
        format!("{}/pages/{number}/{file}", self.landing)
    }

    /// The image that stands in for a closed page.
    pub fn notice(&self, number: PageNumber, name: &str) -> String {
        format!("{}/notices/{number}/{name}.jpg", self.landing)
    }

    pub fn manifest(&self) -> String {
        format!("{}/manifest.json", self.iiif)
    }

    /// For a whole.
    pub fn collection(&self) -> String {
        format!("{}/collection.json", self.iiif)
    }

    pub fn search(&self) -> String {
        format!("{}/search", self.iiif)
    }

    pub fn image_service(&self, number: PageNumber) -> String {
        format!("{}/{number}", self.iiif)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_web_urls_pass_and_they_are_encoded() {
        assert_eq!(
            web_url(" http://a.example/x (1)[2].jpg?q=5% ").unwrap(),
            "http://a.example/x%20%281%29%5B2%5D.jpg?q=5%25"
        );
        assert_eq!(
            web_url("https://name:secret@a.example").unwrap(),
            "https://a.example/"
        );
        for bad in [
            "javascript:alert(1)",
            "file:///etc/hosts",
            "data:text/html,x",
            "//a.example",
            "http://",
        ] {
            assert_eq!((web_url(bad), contact_url(bad)), (None, None), "{bad}");
        }
        assert_eq!(public_url("http://localhost/x"), None);
        assert_eq!(
            contact_url("archive@example.org").unwrap(),
            "mailto:archive@example.org"
        );
    }
}
