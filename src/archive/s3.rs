//! A source in S3 or a store that speaks its protocol.

use std::collections::HashMap;
use std::error::Error;
use std::io;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytes::Bytes;
use futures_util::TryStreamExt;
use object_store::aws::{AmazonS3, AmazonS3Builder};
use object_store::client::{HttpError, HttpErrorKind};
use object_store::list::{PaginatedListOptions, PaginatedListStore};
use object_store::path::Path;
use object_store::{
    ClientOptions, GetOptions, ObjectMeta, ObjectStore, ObjectStoreExt, RetryConfig,
};
use serde::Deserialize;

use super::paths;
use super::s3_keys::{FilteringConnector, Misnamed};
use super::store::{Blob, FolderEntry, FolderLister, ItemKind, Span, Store, changed, offline};
use crate::base::{hash, limits, network};

/// The `[s3]` table of the configuration.
#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct S3Settings {
    pub endpoint: Option<String>,
    pub region: Option<String>,
    pub access_key_id: Option<String>,
    pub secret_access_key: Option<String>,
    pub instance_credentials: bool,
    pub timeout_seconds: u64,
    pub retries: usize,
}

impl Default for S3Settings {
    fn default() -> Self {
        Self {
            endpoint: None,
            region: None,
            access_key_id: None,
            secret_access_key: None,
            instance_credentials: false,
            timeout_seconds: 30,
            retries: 3,
        }
    }
}

/// A store on S3, below one prefix.
pub struct Bucket {
    name: String,
    prefix: String,
    settings: S3Settings,
    client: OnceLock<Result<Arc<AmazonS3>, String>>,
    misnamed: Misnamed,
}

impl Bucket {
    pub fn new(address: &str, settings: S3Settings) -> Self {
        let (name, prefix) = address.split_once('/').unwrap_or((address, ""));
        Self {
            name: name.into(),
            prefix: prefix.trim_matches('/').into(),
            settings,
            client: OnceLock::new(),
            misnamed: Misnamed::default(),
        }
    }

    fn connect(&self) -> Result<Arc<AmazonS3>, String> {
        network::install_tls();
        let settings = &self.settings;
        let timeout = Duration::from_secs(settings.timeout_seconds);
        let region = or_variable(&settings.region, &["AWS_REGION", "AWS_DEFAULT_REGION"])
            .unwrap_or_else(|| "us-east-1".into());
        let connector = FilteringConnector {
            misnamed: self.misnamed.clone(),
            region,
            credentials: Arc::default(),
        };
        let builder = if settings.instance_credentials {
            AmazonS3Builder::from_env()
        } else {
            AmazonS3Builder::new()
        };
        let mut builder = builder
            .with_bucket_name(&self.name)
            .with_http_connector(connector.clone())
            .with_region(&connector.region)
            .with_client_options(
                ClientOptions::new()
                    .with_timeout(timeout)
                    .with_allow_http(true),
            )
            .with_retry(RetryConfig {
                max_retries: settings.retries,
                retry_timeout: timeout * 2,
                ..Default::default()
            });
        if let Some(endpoint) = or_variable(
            &settings.endpoint,
            &["AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL"],
        ) {
            builder = builder.with_endpoint(endpoint);
        }
        let key = or_variable(&settings.access_key_id, &["AWS_ACCESS_KEY_ID"]);
        match key.zip(or_variable(
            &settings.secret_access_key,
            &["AWS_SECRET_ACCESS_KEY"],
        )) {
            Some((key, secret)) => {
                builder = builder
                    .with_access_key_id(key)
                    .with_secret_access_key(secret);
                if let Ok(token) = std::env::var("AWS_SESSION_TOKEN") {
                    builder = builder.with_token(token);
                }
            }
            // Without keys the library would ask the cloud's metadata address.
            None => builder = builder.with_skip_signature(!settings.instance_credentials),
        }
        let client = builder.build().map_err(|error| network::explain(&error))?;
        connector
            .credentials
            .get_or_init(|| client.credentials().clone());
        Ok(Arc::new(client))
    }

    fn client(&self) -> io::Result<Arc<AmazonS3>> {
        self.client
            .get_or_init(|| self.connect())
            .clone()
            .map_err(io::Error::other)
    }

    fn key(&self, path: &str) -> io::Result<Path> {
        Path::parse(paths::join(&self.prefix, path)).map_err(io::Error::other)
    }
}

fn wait<T>(request: impl Future<Output = object_store::Result<T>>) -> io::Result<T> {
    network::runtime()
        .block_on(request)
        .map_err(|error| match error {
            object_store::Error::Precondition { .. } | object_store::Error::NotFound { .. } => {
                changed()
            }
            error if has_timed_out(&error) => {
                io::Error::new(io::ErrorKind::TimedOut, network::explain(&error))
            }
            error if network::explain(&error).contains("InvalidObjectState") => offline(),
            error => io::Error::other(network::explain(&error)),
        })
}

fn has_timed_out(error: &(dyn Error + 'static)) -> bool {
    let mut causes = std::iter::successors(Some(error), |&error| error.source());
    causes.any(|cause| {
        cause
            .downcast_ref::<HttpError>()
            .is_some_and(|http| http.kind() == HttpErrorKind::Timeout)
    })
}

/// A setting, or else the first of these environment variables that has a value.
fn or_variable(setting: &Option<String>, variables: &[&str]) -> Option<String> {
    let mut values = variables.iter().filter_map(|name| std::env::var(name).ok());
    setting
        .clone()
        .or_else(|| values.find(|value| !value.is_empty()))
}

fn stamp(object: &ObjectMeta) -> u64 {
    // Listings and HEAD answers differ in the quotes around an ETag and in the precision of the time.
    let version = object.e_tag.as_ref().map_or_else(
        || object.last_modified.timestamp().to_string(),
        |tag| tag.replace('"', ""),
    );
    hash::short(&[version.as_bytes(), &object.size.to_le_bytes()])
}

fn item_of(path: &str, object: &ObjectMeta) -> FolderEntry {
    FolderEntry {
        path: paths::name(path).into(),
        kind: ItemKind::File,
        size: object.size,
        stamp: stamp(object),
        identity: None,
        modified: object.last_modified.timestamp(),
        changed: object.last_modified.timestamp(),
    }
}

impl Store for Bucket {
    fn ping(&self) -> io::Result<()> {
        let prefix = if self.prefix.is_empty() {
            None
        } else {
            Some(format!("{}/", self.prefix))
        };
        let one_key = PaginatedListOptions {
            max_keys: Some(1),
            ..Default::default()
        };
        wait(self.client()?.list_paginated(prefix.as_deref(), one_key)).map(drop)
    }

    /// One paged listing of everything costs far fewer requests than one for each folder.
    fn lister(&self, folder: &str) -> io::Result<FolderLister> {
        let mut folders: HashMap<String, Vec<FolderEntry>> =
            HashMap::from([(String::new(), Vec::new())]);
        let mut objects = self.client()?.list(Some(&self.key(folder)?));
        while let Some(object) = wait(objects.try_next())? {
            let Some(mut path) = paths::below(object.location.as_ref(), &self.prefix) else {
                continue;
            };
            let mut kind = ItemKind::File;
            loop {
                let known = folders.contains_key(paths::parent(path));
                let item = FolderEntry {
                    kind,
                    ..item_of(path, &object)
                };
                folders
                    .entry(paths::parent(path).into())
                    .or_default()
                    .push(item);
                if known {
                    break;
                }
                path = paths::parent(path);
                kind = ItemKind::Folder;
            }
        }
        Ok(Arc::new(move |folder| {
            let mut items = folders.get(folder).cloned().unwrap_or_default();
            // Consoles make an empty object for each folder.
            items.retain(|item| {
                item.kind == ItemKind::Folder
                    || !folders.contains_key(&paths::join(folder, &item.path))
            });
            Ok(items)
        }))
    }

    fn take_misnamed(&self) -> Vec<String> {
        let path = |key: &String| {
            let below = key.strip_prefix(&self.prefix).unwrap_or(key);
            crate::base::text::printable(below.strip_prefix('/').unwrap_or(below)).into_owned()
        };
        std::mem::take(&mut *crate::base::parallel::lock(&self.misnamed))
            .iter()
            .map(path)
            .collect()
    }

    fn item(&self, path: &str) -> io::Result<FolderEntry> {
        Ok(item_of(path, &wait(self.client()?.head(&self.key(path)?))?))
    }

    fn open(&self, path: &str, expected: u64) -> io::Result<Span> {
        let client = self.client()?;
        let key = self.key(path)?;
        let object = wait(client.head(&key))?;
        if stamp(&object) != expected {
            return Err(changed());
        }
        Ok(Span::new(
            Object {
                client,
                key,
                e_tag: object.e_tag,
                changed: object.last_modified.timestamp(),
            },
            object.size,
        ))
    }
}

struct Object {
    client: Arc<AmazonS3>,
    key: Path,
    e_tag: Option<String>,
    changed: i64,
}

impl Blob for Object {
    fn read(&self, offset: u64, length: usize) -> io::Result<Bytes> {
        let range = Some((offset..offset + length as u64).into());
        let options = GetOptions {
            range,
            if_match: self.e_tag.clone(),
            ..Default::default()
        };
        wait(async {
            self.client
                .get_opts(&self.key, options)
                .await?
                .bytes()
                .await
        })
    }

    fn changed(&self) -> Option<i64> {
        Some(self.changed)
    }

    fn stride(&self) -> u64 {
        4 * limits::MB
    }
}
