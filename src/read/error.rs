//! Why a candidate gave no work.

use crate::archive::Candidate;
use crate::base::finding::Finding;

/// Why a candidate gives no work.
pub enum ReadError {
    /// An XML file or container that has nothing to do with METS.
    NotAPackage,
    /// A file that holds METS documents, each of which is a candidate.
    Wrapper(Vec<Candidate>),
    Broken(Finding),
}

impl From<Finding> for ReadError {
    fn from(finding: Finding) -> Self {
        Self::Broken(finding)
    }
}
