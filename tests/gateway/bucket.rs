//! A stand-in for S3 that can fall silent, or put an object into cold storage. It serves a folder, as `s3://bucket`.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use crate::support::*;

#[derive(Default)]
pub struct Bucket {
    folder: PathBuf,
    pub url: String,
    pub is_silent: AtomicBool,
    /// By their keys.
    pub cold: Mutex<BTreeSet<String>>,
    /// The lines of the last request, in lower case.
    pub last_request: Mutex<String>,
    /// They stay open and get no answer, also after the silence has ended.
    unanswered: Mutex<Vec<TcpStream>>,
}

fn keys_below(folder: &Path, prefix: &str) -> Vec<String> {
    let mut keys = Vec::new();
    for entry in fs::read_dir(folder.join(prefix)).unwrap().flatten() {
        let key = format!("{prefix}{}", entry.file_name().to_str().unwrap());
        if entry.path().is_dir() {
            keys.extend(keys_below(folder, &format!("{key}/")));
        } else {
            keys.push(key);
        }
    }
    keys
}

impl Bucket {
    /// Serves the site's folder `bucket`, as a source beside `archive`.
    pub fn for_site(site: &mut Site) -> Arc<Self> {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        site.set("archive.sources", "s3://bucket, archive")
            .set("s3.endpoint", &url);
        site.set("s3.access_key_id", "test")
            .set("s3.secret_access_key", "test");
        let bucket = Arc::new(Self {
            folder: site.path("bucket"),
            url,
            ..Self::default()
        });
        let served = bucket.clone();
        std::thread::spawn(move || {
            for connection in listener.incoming().take(5000).flatten() {
                // The gateway may have given up on the request.
                let _ = served.answer(connection);
            }
        });
        bucket
    }

    fn listing(&self, prefix: &str) -> Vec<u8> {
        let mut xml = "<ListBucketResult>".to_owned();
        for key in keys_below(&self.folder, "")
            .iter()
            .filter(|key| key.starts_with(prefix))
        {
            let size = fs::metadata(self.folder.join(key)).unwrap().len();
            let facts = format!(
                "<LastModified>2020-01-01T00:00:00Z</LastModified><ETag>e</ETag><Size>{size}</Size>"
            );
            xml += &format!("<Contents><Key>{key}</Key>{facts}</Contents>");
        }
        (xml + "</ListBucketResult>").into()
    }

    fn answer(&self, mut connection: TcpStream) -> io::Result<()> {
        let lines = BufReader::new(&connection).lines().map_while(Result::ok);
        let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        *self.last_request.lock().unwrap() = head.join("\n").to_lowercase();
        let Some(target) = head.first().and_then(|line| line.split(' ').nth(1)) else {
            return Ok(());
        };
        if self.is_silent.load(Ordering::SeqCst) {
            self.unanswered.lock().unwrap().push(connection);
            return Ok(());
        }
        let is_head = head[0].starts_with("HEAD");
        let mut status = "200 OK".to_owned();
        let mut body = match target.strip_prefix("/bucket/") {
            Some(key) if !is_head && self.cold.lock().unwrap().contains(key) => {
                status = "403 Forbidden".into();
                b"<Error><Code>InvalidObjectState</Code></Error>".to_vec()
            }
            Some(key) => fs::read(self.folder.join(key))?,
            None => {
                let mut arguments =
                    url::form_urlencoded::parse(target.split_once('?').unwrap().1.as_bytes());
                self.listing(
                    &arguments
                        .find(|(name, _)| name == "prefix")
                        .unwrap_or_default()
                        .1,
                )
            }
        };
        let range = head
            .iter()
            .find_map(|line| line.strip_prefix("range: bytes=")?.split_once('-'));
        if let Some((first, last)) = range.filter(|_| status == "200 OK") {
            status = format!(
                "206 Partial Content\r\nContent-Range: bytes {first}-{last}/{}",
                body.len()
            );
            body = body[first.parse().unwrap()..=last.parse().unwrap()].to_vec();
        }
        let fields = "ETag: e\r\nLast-Modified: Wed, 01 Jan 2020 00:00:00 GMT\r\nConnection: close";
        write!(
            connection,
            "HTTP/1.1 {status}\r\n{fields}\r\nContent-Length: {}\r\n\r\n",
            body.len()
        )?;
        connection.write_all(if is_head { &[] } else { &body })
    }
}
