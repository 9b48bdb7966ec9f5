//! Which pages, files and sections of a work a statement covers.

use serde::{Deserialize, Serialize};

use super::{FileIndex, PageIndex, Runs};

/// The part of a work that a statement is about. `access` adds the files that could hold some of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(default)]
pub struct Scope {
    pub files: Runs<FileIndex>,
    pub pages: Runs<PageIndex>,
    /// By `Section::number`.
    pub sections: Runs<usize>,
    /// The keys of the pointers by which those sections lead to other works.
    pub volumes: Vec<String>,
    /// The beginnings of archived URLs. Only a block has any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub urls: Vec<String>,
    /// The work has no description of its own, and shows that of something in this part.
    #[serde(skip_serializing_if = "super::is_default")]
    pub lends_description: bool,
}

impl Scope {
    pub fn of_files(files: Runs<FileIndex>) -> Self {
        Self {
            files,
            ..Self::default()
        }
    }

    pub fn union(scopes: &[&Self]) -> Self {
        Self {
            files: Runs::union(scopes.iter().map(|scope| &scope.files)),
            pages: Runs::union(scopes.iter().map(|scope| &scope.pages)),
            sections: Runs::union(scopes.iter().map(|scope| &scope.sections)),
            volumes: scopes
                .iter()
                .flat_map(|scope| scope.volumes.clone())
                .collect(),
            urls: scopes.iter().flat_map(|scope| scope.urls.clone()).collect(),
            lends_description: scopes.iter().any(|scope| scope.lends_description),
        }
    }
}
