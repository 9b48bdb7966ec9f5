/// glibc keeps what each thread has freed, which after decoding large images is hundreds of megabytes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    metsgate::run()
}
