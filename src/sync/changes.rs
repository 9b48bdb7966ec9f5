//! Finds out cheaply where in a source something may have happened: by the stamps of its folders and of each
//! package's metadata files. The other files are compared a few at a time, and whenever one is served.

use std::collections::HashMap;
use std::ops::Range;

use crate::archive::{FolderState, Package, Source, Watch, paths};
use crate::base::clock::Time;
use crate::base::{hash, parallel};
use crate::catalogue::{MetadataStamps, Result, Session, StampsDigest};
use crate::read;

/// On a network file system each look is mostly waiting.
const THREADS: usize = 8;
const LOOKS_IN_A_JOB: usize = 256;

/// How closely a scan looks.
pub enum ScanDepth {
    EveryFile,
    Quick {
        /// The paths of packages in which a served file was not the one that had been read.
        suspects: Vec<String>,
        /// The time since the last scan. The folders whose turn lay in it are compared in full.
        span: Range<Time>,
        /// Each folder has one turn in so many seconds.
        period: Time,
    },
}

fn digest(source: &Source, stamps: impl Iterator<Item = u64>) -> StampsDigest {
    let bytes: Vec<u8> = stamps
        .chain([read::version_for(source)])
        .flat_map(u64::to_le_bytes)
        .collect();
    hash::short(&[&bytes]).into()
}

pub fn stamps_of(package: &Package) -> MetadataStamps {
    let consulted = package.consulted();
    let folder = paths::parent(&package.path);
    let files = consulted
        .iter()
        .filter_map(|(path, _)| {
            if paths::is_location(path) {
                Some(path.as_str())
            } else {
                paths::below(path, folder)
            }
        })
        .map(str::to_owned)
        .collect();
    MetadataStamps {
        files,
        digest: Some(digest(
            &package.source,
            consulted.iter().map(|(_, stamp)| *stamp),
        )),
    }
}

fn is_unchanged(source: &Source, path: &str, stamps: &MetadataStamps) -> bool {
    let current = stamps.files.iter().map(|file| {
        source
            .stamp(&paths::located(paths::parent(path), file))
            .unwrap_or(0)
    });
    stamps.digest == Some(digest(source, current))
}

/// The paths of those `items` that fail `is_same`.
fn changed<T: Sync>(items: &[(&str, T)], is_same: impl Fn(&str, &T) -> bool + Sync) -> Vec<String> {
    let jobs: Vec<_> = items.chunks(LOOKS_IN_A_JOB).collect();
    let failing = |job: &&[(&str, T)]| -> Vec<String> {
        job.iter()
            .filter(|(path, item)| !is_same(path, item))
            .map(|(path, _)| (*path).into())
            .collect()
    };
    parallel::map(&jobs, THREADS, failing).concat()
}

/// Turns are spread evenly by a digest of the path. A folder within a package has its turn with the package.
fn has_turn(
    folder: &str,
    known: &HashMap<String, FolderState>,
    span: &Range<Time>,
    period: Time,
) -> bool {
    let moment = (hash::short(&[folder.as_bytes()]) % period as u64) as Time;
    let is_in_package = || {
        paths::ancestors(folder).any(|above| known.get(above).is_some_and(|state| state.is_package))
    };
    (moment - span.start).rem_euclid(period) < span.end - span.start && !is_in_package()
}

/// A watch that is marked as changed wherever the walk must go, and the number of packages if it need go nowhere.
pub fn detect(
    session: &mut Session,
    source: &Source,
    depth: &ScanDepth,
) -> Result<(Watch, Option<usize>)> {
    let mut watch = Watch::new(session.folders(&source.name)?, read::version_for(source));
    let (
        ScanDepth::Quick {
            suspects,
            span,
            period,
        },
        false,
    ) = (depth, source.is_remote())
    else {
        watch.mark_all_changed();
        return Ok((watch, None));
    };
    let folders: Vec<_> = watch
        .known()
        .iter()
        .map(|(path, state)| (path.as_str(), state.stamp))
        .collect();
    let mut changed_paths = changed(&folders, |path, stamp| {
        source.stamp(path) == Some(*stamp) && !has_turn(path, watch.known(), span, *period)
    });
    let mut packages = 0;
    session.each_package_stamps(source, |page| {
        packages += page.len();
        changed_paths.extend(changed(page, |path, stamps| {
            is_unchanged(source, path, stamps)
        }));
    })?;
    for path in changed_paths.iter().chain(suspects) {
        watch.mark_changed(path);
    }
    let idle = watch.is_unchanged("").then_some(packages);
    Ok((watch, idle))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_folder_has_one_turn_in_a_period_however_the_scans_fall() {
        for folder in ["", "a", "shelf/b"] {
            let scans = [1000, 1001, 1060, 1060, 1500, 1599, 1600];
            let turns = scans
                .windows(2)
                .filter(|pair| has_turn(folder, &HashMap::new(), &(pair[0]..pair[1]), 600));
            assert_eq!(turns.count(), 1, "{folder}");
        }
    }
}
