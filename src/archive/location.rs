//! Where a package lies.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

/// A package's source and its path in that, as in `/srv/archive/1900/7.zip` or `s3://bucket/7`. It is the package's
/// name for people, and its key in the catalogue.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct PackageLocation(String);

impl PackageLocation {
    /// `text` begins with a source's name. A path within a source goes through `Source::location`.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Deref for PackageLocation {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for PackageLocation {
    fn borrow(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for PackageLocation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
