//! What the machine really has to give: memory, room on the disk, and descriptors.

mod disk;
mod memory;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

pub use disk::StateDisk;
pub use memory::has_memory_for;

/// More would be of no use, and macOS refuses a limit of "unlimited".
const MOST_DESCRIPTORS: u64 = 65_536;

/// Raises the soft limit on open files as far as the hard one allows.
pub fn raise_descriptor_limit() {
    let limit = getrlimit(Resource::Nofile);
    let wanted = limit.maximum.unwrap_or(u64::MAX).min(MOST_DESCRIPTORS);
    if limit.current.is_some_and(|current| current < wanted) {
        // If that is refused, the other limits follow the lower figure.
        let _ = setrlimit(
            Resource::Nofile,
            Rlimit {
                current: Some(wanted),
                ..limit
            },
        );
    }
}

pub fn descriptors() -> usize {
    getrlimit(Resource::Nofile)
        .current
        .unwrap_or(u64::MAX)
        .min(MOST_DESCRIPTORS) as usize
}
