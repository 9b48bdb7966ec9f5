//! What a file must state to be a metadata format of OAI-PMH.

use super::publisher::Publisher;
use super::record::Record;

/// One format. Its file has this as the constant `FORMAT`.
pub struct Definition {
    pub prefix: &'static str,
    /// For people.
    pub name: &'static str,
    /// Its route below a work's.
    pub file: &'static str,
    pub namespace: &'static str,
    pub schema: &'static str,
    /// Whether the settings ask for it.
    pub is_offered: fn(&Publisher) -> bool,
    /// Why a work has no record in this format, if it has none.
    pub obstacle: fn(&Record) -> Option<&'static str>,
    /// XML without a declaration. It is called only if there is no obstacle.
    pub write: fn(&Record) -> String,
}

impl Definition {
    /// For `xsi:schemaLocation`.
    pub fn schema_location(&self) -> String {
        format!("{} {}", self.namespace, self.schema)
    }
}
