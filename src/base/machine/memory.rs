//! How much more memory this process can take before it is refused some, or killed.

use std::fs;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use crate::base::limits::MB;

/// Asking the system takes longer than a tile's decode.
const NOT_WORTH_ASKING: u64 = 24 * MB;
const MARGIN: u64 = 32 * MB;

/// The files of a control group, in one of Linux's two versions.
struct Hierarchy {
    root: &'static str,
    /// As `/proc/self/cgroup` names it.
    controller: &'static str,
    limit: &'static str,
    /// The line of `memory.stat` for what the kernel cannot take back.
    used: &'static str,
}

const HIERARCHIES: [Hierarchy; 2] = [
    Hierarchy {
        root: "/sys/fs/cgroup",
        controller: "",
        limit: "memory.max",
        used: "anon",
    },
    Hierarchy {
        root: "/sys/fs/cgroup/memory",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        used: "total_rss",
    },
];

/// The number after `name` in a file of such lines.
fn figure(path: impl AsRef<Path>, name: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    let line = text
        .lines()
        .find(|line| line.split_whitespace().next() == Some(name))?;
    line.split_whitespace().nth(1)?.parse().ok()
}

fn left_under(resource: Resource, used: &str) -> Option<u64> {
    let limit = getrlimit(resource).current?;
    Some(limit.saturating_sub(figure("/proc/self/status", used)? * 1024))
}

impl Hierarchy {
    fn left_in(&self, group: &Path) -> Option<u64> {
        let limit: u64 = fs::read_to_string(group.join(self.limit))
            .ok()?
            .trim()
            .parse()
            .ok()?;
        Some(limit.saturating_sub(figure(group.join("memory.stat"), self.used)?))
    }

    /// The groups above the process's own bind it too. In a container only the root may be in sight.
    fn left(&self, memberships: &str) -> Option<u64> {
        let mut entries = memberships
            .lines()
            .filter_map(|line| line.split_once(':')?.1.split_once(':'));
        let (_, path) = entries
            .find(|(controllers, _)| controllers.split(',').any(|name| name == self.controller))?;
        let own = Path::new(self.root).join(path.trim_start_matches('/'));
        own.ancestors()
            .take_while(|group| group.starts_with(self.root))
            .filter_map(|group| self.left_in(group))
            .min()
    }
}

/// Whether so many bytes can be had, with some left for the requests that are answered meanwhile.
pub fn has_memory_for(bytes: u64) -> bool {
    bytes <= NOT_WORTH_ASKING || free_memory().is_none_or(|free| bytes + MARGIN <= free)
}

/// In bytes. `None` where the system does not tell.
fn free_memory() -> Option<u64> {
    let memberships = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let of_groups = HIERARCHIES
        .iter()
        .map(|hierarchy| hierarchy.left(&memberships));
    let of_machine = figure("/proc/meminfo", "MemAvailable:").map(|kilobytes| kilobytes * 1024);
    let of_process = [
        left_under(Resource::As, "VmSize:"),
        left_under(Resource::Data, "VmData:"),
    ];
    of_groups
        .chain(of_process)
        .chain([of_machine])
        .flatten()
        .min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_control_group_above_the_process_counts() {
        let root = tempfile::tempdir().unwrap();
        for (group, limit, used) in [
            ("a", "1000", 700),
            ("a/b", "max", 600),
            ("a/b/c", "900", 100),
        ] {
            let folder = root.path().join(group);
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join("memory.max"), format!("{limit}\n")).unwrap();
            fs::write(
                folder.join("memory.stat"),
                format!("anon_thp 1\nanon {used}\nfile 5000\n"),
            )
            .unwrap();
        }
        let hierarchy = Hierarchy {
            root: root.path().to_str().unwrap().to_owned().leak(),
            ..HIERARCHIES[0]
        };
        assert_eq!(hierarchy.left("4:memory:/other\n0::/a/b/c\n"), Some(300));
        assert_eq!(hierarchy.left("0::/\n"), None);
    }
}
