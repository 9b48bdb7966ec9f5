//! A folder or bucket that packages lie in.

use std::path::Path;
use std::sync::Arc;

use super::PackageLocation;
use super::folder::Folder;
use super::liveness::{Liveness, Watched};
use super::paths;
use super::s3::{Bucket, S3Settings};
use super::store::Store;

/// One entry of `archive.sources`.
#[derive(Clone)]
pub struct Source {
    pub name: String,
    pub(super) store: Arc<dyn Store>,
    pub liveness: Arc<Liveness>,
}

impl Source {
    pub fn new(name: &str, s3: &S3Settings) -> Self {
        match name.strip_prefix("s3://") {
            Some(address) => Self::of_store(name.into(), Bucket::new(address, s3.clone())),
            None => Self::folder(Path::new(name)),
        }
    }

    pub fn folder(path: &Path) -> Self {
        Self::of_store(path.to_string_lossy().into(), Folder(path.into()))
    }

    fn of_store(name: String, store: impl Store + 'static) -> Self {
        let liveness = Arc::new(Liveness::default());
        Self {
            name,
            store: Arc::new(Watched {
                store,
                liveness: liveness.clone(),
            }),
            liveness,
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
        PackageLocation::new(paths::join(self.name.trim_end_matches('/'), path))
    }
}
