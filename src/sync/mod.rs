//! Brings the catalogue up to date: `scan` reads one source, `removal` deals with what it has lost,
//! `publish` renders the works that have become dirty, and `syncer` runs them all.

mod ancestry;
mod changes;
mod decided;
mod dry_run;
mod examine;
mod facts;
mod held;
mod identity;
mod loose_pointers;
mod oai_identifier;
pub mod part_blocks;
mod publish;
mod removal;
mod report;
mod scan;
mod sort_key;
pub mod status;
mod syncer;
mod update;
mod wholes;
mod work_packages;

pub use decided::Decided;
pub use dry_run::{PlannedChange, dry_run};
pub use examine::{Examination, examine};
pub use facts::FactFinder;
pub use identity::UncommittedChanges;
pub use publish::publish;
pub use report::{SharedProgress, SyncReport, last_report};
pub use syncer::{SyncMode, Syncer};
pub use update::{settle_id, stray_part, update_of};
pub use work_packages::WorkPackages;
