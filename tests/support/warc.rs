//! Writes invented crawls.

use std::io::Write;

use flate2::Compression;

/// `time` has 14 digits. `fields` end in line breaks.
pub fn record(kind: &str, url: &str, time: &str, fields: &str, block: &[u8]) -> Vec<u8> {
    let date = chrono::NaiveDateTime::parse_from_str(time, "%Y%m%d%H%M%S")
        .unwrap()
        .format("%Y-%m-%dT%H:%M:%SZ");
    let head = format!(
        "WARC/1.1\r\nWARC-Type: {kind}\r\nWARC-Target-URI: {url}\r\nWARC-Date: {date}\r\n{fields}Content-Length: {}\r\n\r\n",
        block.len()
    );
    [head.as_bytes(), block, b"\r\n\r\n"].concat()
}

/// `head` is the status and any header lines.
pub fn response(url: &str, time: &str, head: &str, payload: impl AsRef<[u8]>) -> Vec<u8> {
    record(
        "response",
        url,
        time,
        "",
        &[
            format!("HTTP/1.1 {head}\r\n\r\n").as_bytes(),
            payload.as_ref(),
        ]
        .concat(),
    )
}

pub fn page(url: &str, time: &str, html: impl AsRef<[u8]>) -> Vec<u8> {
    response(url, time, "200 OK\r\nContent-Type: text/html", html)
}

pub fn arc_record(url: &str, time: &str, block: &str) -> Vec<u8> {
    format!(
        "{url} 192.0.2.1 {time} text/html {}\n{block}\n",
        block.len()
    )
    .into()
}

pub fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(bytes.as_ref()).unwrap();
    packed.finish().unwrap()
}

pub fn gzip_each(records: &[Vec<u8>]) -> Vec<u8> {
    records.iter().flat_map(gzip).collect()
}
