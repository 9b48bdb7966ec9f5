//! Why something that the caller may have cannot be given just now.

use std::io;
use std::path::PathBuf;

use crate::search::index;
use crate::workers::Overload;
use crate::{archive, catalogue, delivery};

/// The error of `gateway`, `media` and `oai`. Its text is for the log; readers get a page of their own.
#[derive(Debug, thiserror::Error)]
pub enum Unavailable {
    #[error(transparent)]
    Overload(#[from] Overload),
    #[error("the work has changed in the catalogue since the request began")]
    Outdated,
    #[error("many records are being rendered again")]
    Rendering,
    #[error("the package in the archive is not the one whose rule was read")]
    PackageChanged,
    #[error("the file cannot be served until it has been mended")]
    Damaged,
    #[error("the image cannot be decoded")]
    Undecodable,
    #[error("the source does not answer")]
    SourceSilent,
    #[error("the file lies in a cold storage class")]
    Offline,
    #[error("the file that a page is made from has gone into a cold storage class")]
    MasterOffline,
    #[error("a file in the disk cache was damaged or has gone")]
    CacheDamaged,
    #[error(
        "decoding the image takes about {megabytes} MB, which this process does not have. Give it more memory, or add a smaller or tiled copy of the image to the package."
    )]
    ShortOfMemory { megabytes: u64 },
    #[error("{0}, perhaps for lack of memory. If this happens again, give the gateway more.")]
    OutOfMemory(#[source] io::Error),
    #[error(
        "the cache cannot be written: the disk has no room for a file of {megabytes} MB beside state.keep_free_mb. Make room on it."
    )]
    DiskFull { megabytes: u64 },
    #[error("the capture unpacks to more than the limit")]
    Inflates,
    #[error("the archive cannot be read: {0}")]
    Storage(#[source] io::Error),
    #[error("the archive cannot be read: {0} is not in archive.sources")]
    UnknownSource(String),
    #[error("an image cannot be encoded: {0}")]
    Encoding(String),
    #[error(
        "the cache cannot be written: {}: {source}. Make room on the disk, or make the folder writable.",
        folder.display()
    )]
    Cache { folder: PathBuf, source: io::Error },
    #[error(
        "the cache cannot be written: there is no room for a file of {megabytes} MB. Raise state.disk_cache_mb."
    )]
    CacheFull { megabytes: u64 },
    #[error(transparent)]
    Catalogue(#[from] catalogue::Error),
    #[error(transparent)]
    TextIndex(#[from] index::Error),
    #[error("the database has not answered for two seconds")]
    DatabaseSilent,
    #[error("replicas with different access settings are undoing each other's records")]
    ReplicasDisagree,
}

impl Unavailable {
    /// For a failure to read from the archive.
    pub fn of_storage(error: io::Error) -> Self {
        if archive::is_changed(&error) {
            Self::PackageChanged
        } else if archive::is_offline(&error) {
            Self::Offline
        } else if delivery::is_cache_damage(&error) {
            Self::CacheDamaged
        } else if error.kind() == io::ErrorKind::OutOfMemory {
            Self::OutOfMemory(error)
        } else {
            Self::Storage(error)
        }
    }

    /// Whether the operator has to hear of it. The rest passes by itself, or has a finding.
    pub fn is_for_the_log(&self) -> bool {
        !matches!(
            self,
            Self::Overload(_)
                | Self::Outdated
                | Self::Rendering
                | Self::PackageChanged
                | Self::Damaged
                | Self::Undecodable
                | Self::SourceSilent
                | Self::Offline
                | Self::MasterOffline
                | Self::Inflates
        )
    }
}
