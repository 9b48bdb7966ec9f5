//! Why a candidate gave no work.

use crate::finding::Finding;

/// Why a candidate gives no work.
pub enum ReadError {
    /// An XML file or container that has nothing to do with METS.
    NotAPackage,
    Broken(Finding),
}

impl From<Finding> for ReadError {
    fn from(finding: Finding) -> Self {
        Self::Broken(finding)
    }
}
