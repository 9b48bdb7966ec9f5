//! Finds packages and hands out their bytes. Nothing here ever writes to the archive.

pub mod bag;
mod container;
mod discover;
pub mod fixity;
mod folder;
mod listing;
mod liveness;
mod location;
mod locations;
mod mapped;
mod member;
mod package;
pub mod paths;
mod root;
mod s3;
mod s3_keys;
pub mod scratch;
mod source;
mod store;
mod watch;

pub use container::{
    Container, Packed, Storage, list_container, unpacking_allowance, zip_data_start,
};
pub use discover::{
    Candidate, CandidateShape, Discovery, Extract, Nesting, discover, locate, wrapper_of,
};
pub use location::PackageLocation;
pub use locations::Locations;
pub use mapped::Mapped;
pub use member::{Member, Origin, unpack_each};
pub use package::Package;
pub use root::Root;
pub use s3::S3Settings;
pub use source::Source;
pub use store::{
    Blob, FileIdentity, Span, SpanReader, is_changed, is_damage, is_offline, too_large,
};
pub use watch::{FolderChanges, FolderState, Watch};
