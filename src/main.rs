fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        return_large_buffers();
        limit_arenas();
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
/// reserves 64 MB of addresses, which would leave nothing under `ulimit -v`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn limit_arenas() {
    use rustix::process::{Resource, getrlimit};
    const FEWEST: usize = 2;
    let has_address_limit = getrlimit(Resource::As).current.is_some();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let arenas = if has_address_limit {
        FEWEST
    } else {
        cores.max(FEWEST)
    };
    // SAFETY: mallopt takes only integers, and no other thread runs yet.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas as libc::c_int) };
}
