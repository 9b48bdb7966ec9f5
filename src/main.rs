fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        return_large_buffers();
        spare_address_space();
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

/// glibc reserves 64 MB of addresses for each thread's arena, which would leave nothing under `ulimit -v`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn spare_address_space() {
    use rustix::process::{Resource, getrlimit};
    if getrlimit(Resource::As).current.is_some() {
        // SAFETY: mallopt takes only integers, and no other thread runs yet.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 2) };
    }
}
