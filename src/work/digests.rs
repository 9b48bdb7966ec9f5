//! The digests that the model stores.

use crate::base::digest::digest_type;

digest_type! {
    /// By this a work that is down is known again: one of its identifiers, its METS, its files or its place.
    pub struct Mark;
}

digest_type! {
    /// By this a file is known among packages: its location, its very bytes, or how one work lists it.
    pub struct FileKey;
}

digest_type! {
    /// The location of a METS file that a package lists as its part.
    pub struct PartKey;
}

digest_type! {
    /// By this a statement about a part is known again in a METS that is cut off.
    pub struct StatementDigest;
}

digest_type! {
    /// Equal for works in which a `Scope` means the same pages, files and sections.
    #[derive(Default)]
    pub struct LayoutDigest;
}

digest_type! {
    /// The title and date of a work that has no identifier.
    pub struct KinDigest;
}

digest_type! {
    /// Equal for works that give the text index the same.
    pub struct TextVersion, never zero;
}

digest_type! {
    /// A statement about a whole work, with the kind of place in which it stands.
    pub struct StatementKey;
}

digest_type! {
    /// One file at one place, for as long as it does not change.
    pub struct FileVersion;
}

digest_type! {
    /// Equal for the spellings of one alias.
    pub struct AliasKey;
}
