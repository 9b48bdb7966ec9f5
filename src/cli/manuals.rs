//! The commands that describe the command line: completions and manual pages.

use std::path::Path;

use clap_complete::Shell;

use super::console::{CommandResult, Error, say};

pub fn completions(mut command: clap::Command, shell: Shell) -> CommandResult {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "metsgate", &mut script);
    say(String::from_utf8_lossy(&script).trim_end());
    Ok(())
}

pub fn pages(command: clap::Command, folder: &Path) -> CommandResult {
    let written =
        std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
    written.map_err(|error| {
        Error::Refused(format!(
            "{}: {error}. Name a writable folder.",
            folder.display()
        ))
    })
}
