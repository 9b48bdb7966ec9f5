//! What the clients of PostgreSQL, S3 and HTTP share: TLS, and for S3 a runtime that is started on first use.

use std::error::Error;
use std::sync::LazyLock;

use tokio::runtime::{Builder, Runtime};

pub fn runtime() -> &'static Runtime {
    static RUNTIME: LazyLock<Runtime> = LazyLock::new(|| {
        let mut builder = Builder::new_multi_thread();
        builder
            .worker_threads(2)
            .thread_name("network")
            .enable_all();
        builder.build().expect("the system can start two threads")
    });
    &RUNTIME
}

#[allow(
    deprecated,
    reason = "the other provider takes minutes longer to build"
)]
pub fn install_tls() {
    // An error means that it is installed already.
    let _ = rustls::crypto::ring::default_provider().install_default();
}

/// An error with its causes, which network libraries leave out of `Display`.
pub fn explain(error: &dyn Error) -> String {
    let mut text = error.to_string();
    let mut cause = error.source();
    while let Some(inner) = cause {
        let more = inner.to_string();
        if !text.contains(&more) {
            text = format!("{text}: {more}");
        }
        cause = inner.source();
    }
    text
}
