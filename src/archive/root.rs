//! A folder or a bucket, by its name.

use std::path::Path;
use std::sync::Arc;

use super::PackageLocation;
use super::folder::Folder;
use super::paths;
use super::s3::{Bucket, S3Settings};
use super::store::Store;

/// What a source and a mapped location have in common.
#[derive(Clone)]
pub struct Root {
    pub name: String,
    pub(super) store: Arc<dyn Store>,
}

impl Root {
    pub fn new(name: &str, s3: &S3Settings) -> Self {
        match name.strip_prefix("s3://") {
            Some(address) => Self {
                name: name.into(),
                store: Arc::new(Bucket::new(address, s3.clone())),
            },
            None => Self::folder(Path::new(name)),
        }
    }

    pub fn folder(path: &Path) -> Self {
        Self {
            name: path.to_string_lossy().into(),
            store: Arc::new(Folder(path.into())),
        }
    }

    /// Returns once the storage has given any answer, or has failed to.
    pub fn ping(&self) -> std::io::Result<()> {
        self.store.ping()
    }

    pub fn is_remote(&self) -> bool {
        self.name.starts_with("s3://")
    }

    /// The stamp of a file or a folder, if it is there.
    pub fn stamp(&self, path: &str) -> Option<u64> {
        self.store.item(path).ok().map(|item| item.stamp)
    }

    /// The reverse of `location`.
    pub fn path_of<'l>(&self, location: &'l str) -> &'l str {
        paths::below(location, self.name.trim_end_matches('/')).unwrap_or_default()
    }

    pub fn location(&self, path: &str) -> PackageLocation {
        PackageLocation::new(paths::located(self.name.trim_end_matches('/'), path))
    }
}
