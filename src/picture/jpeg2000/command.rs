//! How the gateway starts itself as the JPEG 2000 decoder.

use std::io::{self};
use std::process::{Command, Stdio};

/// No part of the promised interface.
pub const DECODER_ARGUMENT: &str = "--internal-jpeg2000-decoder";

/// This binary as the decoder, without the server's settings and secrets in its environment.
pub(super) fn command() -> io::Result<Command> {
    // This name holds even when an upgrade has replaced the file.
    let program = if cfg!(target_os = "linux") {
        "/proc/self/exe".into()
    } else {
        std::env::current_exe()?
    };
    let mut command = Command::new(program);
    command
        .arg(DECODER_ARGUMENT)
        .env_clear()
        .stderr(Stdio::null());
    Ok(command)
}
