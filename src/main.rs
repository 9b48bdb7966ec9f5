fn main() -> std::process::ExitCode {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    return_large_buffers();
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
