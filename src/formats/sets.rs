//! The names of the gateway's own OAI-PMH sets.

pub const OPEN: &str = "open_access";
pub const RESTRICTED: &str = "restricted_access";
pub const EUROPEANA: &str = "europeana";
/// The sets of the works that the DDB takes, and of those that its newspaper portal takes.
pub const DDB: &str = "ddb";
pub const DDB_NEWSPAPERS: &str = "ddb-newspapers";
/// Each collection's set stands below this one.
pub const COLLECTION: &str = "collection";

/// Each with its name for people.
pub const FIXED: [(&str, &str); 5] = [
    (OPEN, "Open access"),
    (RESTRICTED, "Restricted access"),
    (EUROPEANA, "Open works for Europeana"),
    (DDB, "Works that the Deutsche Digitale Bibliothek takes"),
    (
        DDB_NEWSPAPERS,
        "Issues that the Deutsches Zeitungsportal takes",
    ),
];

pub fn is_built_in(spec: &str) -> bool {
    spec == COLLECTION || FIXED.iter().any(|(fixed, _)| *fixed == spec)
}
