fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        return_large_buffers();
        limit_arenas();
        // No other command runs for long, and the confined decoder must have no thread outside its filter.
        if std::env::args_os().any(|argument| argument == "serve") {
            std::thread::spawn(keep_returning_free_pages);
        }
    }
    metsgate::run()
}

/// glibc raises both thresholds as large buffers are freed, and then keeps hundreds of megabytes of decoded images
/// in its threads' arenas. Setting them ends that (mallopt(3)).
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn return_large_buffers() {
    const MB: libc::c_int = 1 << 20;
    // SAFETY: mallopt takes only integers, and no other thread runs yet.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 2 * MB);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 * MB);
    }
}

/// glibc makes up to eight arenas for each core, and memory that is freed in one is of no use to the others. Each also
/// reserves 64 MB of addresses, which would leave nothing under `ulimit -v`. But two busy threads that share an arena
/// lose a tenth of their time to its lock, and with one arena for each core that is the usual case.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn limit_arenas() {
    use rustix::process::{Resource, getrlimit};
    const FEWEST: usize = 2;
    const PER_CORE: usize = 4;
    let has_address_limit = getrlimit(Resource::As).current.is_some();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let arenas = if has_address_limit {
        FEWEST
    } else {
        cores * PER_CORE
    };
    // SAFETY: mallopt takes only integers, and no other thread runs yet.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas as libc::c_int) };
}

/// Cached images lie scattered among the buffers that made them, and glibc returns free memory only from the end of an
/// arena. Under load the holes grow as large as the cache, unless `malloc_trim` hands their pages back.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn keep_returning_free_pages() {
    // Pages that were returned cost time when they are used again, so a process that does not grow is left alone.
    const GROWTH_IN_KILOBYTES: u64 = 16 * 1024;
    let mut after_last_trim = 0;
    loop {
        std::thread::sleep(std::time::Duration::from_secs(1));
        if resident_kilobytes().is_some_and(|now| now > after_last_trim + GROWTH_IN_KILOBYTES) {
            // SAFETY: malloc_trim takes only an integer, and locks each arena itself.
            unsafe { libc::malloc_trim(0) };
            after_last_trim = resident_kilobytes().unwrap_or(0);
        }
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn resident_kilobytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"))?;
    line.split_whitespace().next()?.parse().ok()
}
