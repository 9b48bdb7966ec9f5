//! Temporary files, for what must be read in any order and lies packed.

use std::fs::File;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;

use super::Span;

/// A file that has no name, and so vanishes by itself.
pub fn nameless_file() -> io::Result<File> {
    let path = std::env::temp_dir().join(format!("metsgate-{}", uuid::Uuid::new_v4()));
    let file = File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .mode(0o600)
        .open(&path)?;
    std::fs::remove_file(path).map(|()| file)
}

/// A copy that can seek.
pub fn spooled(stream: &mut dyn Read) -> io::Result<Span> {
    let mut file = nameless_file()?;
    io::copy(stream, &mut file)?;
    Span::of_file(file)
}
