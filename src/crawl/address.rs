//! The URLs of captures, and when two of them mean the same.

use percent_encoding::percent_decode_str;
use url::{Position, Url};

use crate::work::media_type;

const SCHEMES: &[&str] = &["http", "https", "ftp", "file"];

/// Whether it begins with the scheme of something that can be replayed, unlike `dns:` or `metadata:`.
pub fn has_scheme(written: &str) -> bool {
    written.split_once(':').is_some_and(|(scheme, _)| {
        SCHEMES
            .iter()
            .any(|known| scheme.eq_ignore_ascii_case(known))
    })
}

/// A URL as a reader, a crawler or a proxy that merges slashes may have written it. The fragment is dropped.
pub fn parse(written: &str) -> Option<Url> {
    let written = written.trim().trim_start_matches('<').trim_end_matches('>');
    let parsed = match has_scheme(written) {
        true => Url::parse(written),
        false => Url::parse(&format!("http://{}", written.trim_start_matches('/'))),
    };
    let mut url = parsed.ok()?;
    url.set_fragment(None);
    Some(url)
}

/// Crawlers escape `ü` as `%FC` or as `%C3%BC`, and browsers need not choose the same.
pub fn unescape(text: &str) -> String {
    latin_1_unless_utf_8(percent_decode_str(text).collect())
}

pub fn latin_1_unless_utf_8(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect())
}

/// `www.`, `www2.` and so on.
fn without_www(host: &str) -> &str {
    let after_digits = host
        .strip_prefix("www")
        .map(|rest| rest.trim_start_matches(|letter: char| letter.is_ascii_digit()));
    after_digits
        .and_then(|rest| rest.strip_prefix('.'))
        .unwrap_or(host)
}

/// Equal for URLs that differ only in scheme, `www.`, a default port, case, escapes, slashes or the order of arguments.
pub fn key(url: &Url) -> String {
    let mut key = without_www(url.host_str().unwrap_or_default())
        .trim_end_matches('.')
        .to_owned();
    if let Some(port) = url.port() {
        key += &format!(":{port}");
    }
    for segment in url.path().split('/').filter(|segment| !segment.is_empty()) {
        key.push('/');
        key += &unescape(segment).to_lowercase();
    }
    let arguments = url
        .query()
        .unwrap_or_default()
        .split('&')
        .filter(|argument| !argument.is_empty());
    let mut arguments: Vec<_> = arguments
        .map(|argument| unescape(argument).to_lowercase())
        .collect();
    arguments.sort_unstable();
    for argument in arguments {
        key.push('?');
        key += &argument;
    }
    key
}

/// The key without the query, for an image, script or the like. Pages add a random one to get past caches.
pub fn key_of_file(url: &Url) -> Option<String> {
    media_type::on_the_web(url.path())
        .filter(|named| !matches!(*named, "text/html" | "text/xml" | "text/plain"))?;
    let mut bare = url.clone();
    bare.set_query(None);
    Some(key(&bare))
}

/// What a server would have been asked for. Servers do tell `A.html` from `a.html`.
pub fn path_and_query(url: &Url) -> &str {
    &url[Position::BeforePath..Position::AfterQuery]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key_of(written: &str) -> String {
        key(&parse(written).unwrap())
    }

    #[test]
    fn spellings_of_one_url_have_one_key() {
        for written in [
            "<http://a.example/Grüße aus/?b=2&a=1>",
            "https://WWW.A.example:443/gr%FC%DFe%20aus?a=1&&B=2#top",
            "http:/www2.a.example:80//x/../GR%C3%9C%C3%9Fe%20aus?a=1&b=2",
            "a.example/grüße aus?a=1&b=2",
        ] {
            assert_eq!(key_of(written), "a.example/grüße aus?a=1?b=2", "{written}");
        }
    }

    #[test]
    fn other_urls_have_other_keys() {
        let all = [
            "a.example",
            "a.example:8080",
            "wwwa.example",
            "b.a.example",
            "a.example/a",
            "a.example?a",
        ];
        assert_eq!(
            std::collections::HashSet::from(all.map(key_of)).len(),
            all.len()
        );
    }
}
