//! Drives one connection to PostgreSQL on the thread that waits for it.
//!
//! A runtime with threads of its own would cost two more switches between threads for each statement.

use std::time::Duration;

use tokio::runtime::{Builder, Runtime};

use crate::catalogue::error::Cause;

/// Dropping it closes the connection.
pub struct ConnectionRuntime(Option<Runtime>);

impl ConnectionRuntime {
    pub fn new() -> std::io::Result<Self> {
        let runtime = Builder::new_current_thread().enable_all().build()?;
        Ok(Self(Some(runtime)))
    }

    fn runtime(&self) -> &Runtime {
        self.0.as_ref().expect("only dropping takes the runtime")
    }

    /// `driver` reads and writes the socket whenever a request is awaited.
    pub fn drive(&self, driver: impl Future<Output: Send> + Send + 'static) {
        self.runtime().spawn(driver);
    }

    /// `None` if the answer takes longer than `patience`.
    pub fn wait<T>(
        &self,
        patience: Duration,
        request: impl Future<Output = Result<T, tokio_postgres::Error>>,
    ) -> Option<Result<T, Cause>> {
        let in_time = async { tokio::time::timeout(patience, request).await };
        let answer = self.runtime().block_on(in_time).ok()?;
        Some(answer.map_err(Cause::from))
    }

    /// Lets the driver notice that the server has closed an idle connection.
    pub fn catch_up(&self) {
        self.runtime().block_on(async {
            // The first turn looks at the socket, and the second runs the driver that this has woken.
            tokio::task::yield_now().await;
            tokio::task::yield_now().await;
        });
    }
}

impl Drop for ConnectionRuntime {
    fn drop(&mut self) {
        // A plain drop would wait for a name lookup that hangs, and panic within the server's own runtime.
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}
