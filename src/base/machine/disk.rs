//! The room on the disk that holds the state. Some is always kept, so that a takedown can be written.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

use crate::base::limits::MB;

/// Unless `state.keep_free_mb` is set, this much is kept free, or an eighth of a smaller disk.
const USUALLY_KEPT_FREE: u64 = 256 * MB;
/// The file that holds room for a takedown, in case another program fills the disk.
const BALLAST: &str = "takedown-reserve";
const BALLAST_BYTES: u64 = 8 * MB;

struct Space {
    free: u64,
    kept_free: u64,
}

/// The disk on which a folder lies, or will.
pub struct StateDisk {
    folder: PathBuf,
    keep_free: Option<u64>,
}

impl StateDisk {
    pub fn new(folder: PathBuf, keep_free: Option<u64>) -> Self {
        Self { folder, keep_free }
    }

    fn space(&self) -> Option<Space> {
        let figures = self
            .folder
            .ancestors()
            .find_map(|folder| rustix::fs::statvfs(folder).ok())?;
        let size = figures.f_blocks.saturating_mul(figures.f_frsize);
        let kept_free = self.keep_free.unwrap_or(USUALLY_KEPT_FREE.min(size / 8));
        // Some file systems state no size.
        if size == 0 {
            None
        } else {
            Some(Space {
                free: figures.f_bavail.saturating_mul(figures.f_frsize),
                kept_free,
            })
        }
    }

    /// How many bytes must go before `wanted` more may be written.
    pub fn shortage(&self, wanted: u64) -> u64 {
        self.space().map_or(0, |space| {
            (space.kept_free + wanted).saturating_sub(space.free)
        })
    }

    /// Sets room aside for a takedown, if there is none yet and the disk can spare it.
    pub fn lay_ballast(&self) {
        let path = self.folder.join(BALLAST);
        let can_spare = self
            .space()
            .is_some_and(|space| space.free >= space.kept_free.max(2 * BALLAST_BYTES));
        if !can_spare || fs::metadata(&path).is_ok_and(|ballast| ballast.len() >= BALLAST_BYTES) {
            return;
        }
        let write = || -> io::Result<()> {
            // A file system that compresses would keep no room for zeros.
            let mut noise = vec![0; MB as usize];
            fastrand::fill(&mut noise);
            let mut file = File::create(&path)?;
            (0..BALLAST_BYTES / MB).try_for_each(|_| file.write_all(&noise))
        };
        // A disk that cannot be written is reported by what has to be.
        let _ = write();
    }

    /// Gives up the room that was set aside, if the disk is all but full.
    pub fn drop_ballast_if_full(&self) {
        if self.space().is_some_and(|space| space.free < BALLAST_BYTES) {
            let _ = fs::remove_file(self.folder.join(BALLAST));
        }
    }

    /// The name of its file system, if that is one on which SQLite's locks and shared memory are not safe.
    #[cfg(target_os = "linux")]
    pub fn network_file_system(&self) -> Option<&'static str> {
        let figures = self
            .folder
            .ancestors()
            .find_map(|folder| rustix::fs::statfs(folder).ok())?;
        // These are the numbers of statfs(2).
        match figures.f_type as u32 {
            0x6969 => Some("NFS"),
            0x517b | 0xfe53_4d42 | 0xff53_4d42 => Some("SMB"),
            0x00c3_6400 => Some("CephFS"),
            _ => None,
        }
    }

    #[cfg(not(target_os = "linux"))]
    pub fn network_file_system(&self) -> Option<&'static str> {
        None
    }
}
