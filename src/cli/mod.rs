//! The command line. Results go to standard output, and all else to standard error.

mod blocks;
pub mod check;
mod console;
mod decisions;
mod desk;
mod grants;
mod inspect;
mod journal;
mod listen;
mod manuals;
mod operate;
mod orders;
pub mod probe;
mod usage;
mod warm;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::blocks::BlockArguments;
use self::console::{CommandResult, Error};
use self::decisions::{SetArguments, UnsetArguments};
use self::grants::{GrantArguments, RevokeArguments};
use self::usage::UsageArguments;
use crate::base::text;
use crate::config::Config;
use crate::{logging, picture};

/// Publishes an archive of METS packages by OAI-PMH, the DFG-Viewer and IIIF, and enforces each work's access rule.
#[derive(Parser)]
#[command(
    name = "metsgate",
    version,
    after_help = "Exit codes: 0 fine, 1 the input has errors or was refused, 2 wrong usage or configuration."
)]
struct Arguments {
    /// The configuration [default: metsgate.toml if it exists, else built-in settings]
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
    /// A folder, or a bucket as s3://bucket/prefix, in place of archive.sources; may be repeated
    #[arg(long, global = true, value_name = "SOURCE")]
    archive: Vec<String>,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the archive, and keep up with changes to it
    Serve,
    /// Look at the archive once, and publish what has changed; safe beside a running server
    Sync {
        /// Withdraw works even if their source is unreachable, empty, or has lost most of its packages
        #[arg(long)]
        allow_removals: bool,
        /// Change nothing, and list the works that would open, close, appear, go or change
        #[arg(long)]
        dry_run: bool,
        /// Print that list as JSON
        #[arg(long, requires = "dry_run")]
        json: bool,
    },
    /// List every package in the catalogue, with its state and findings
    Status {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a package's public record, without a server or a catalogue
    Convert {
        /// A folder, bag, ZIP, tar or METS file
        package: PathBuf,
        #[arg(long, default_value = "mets", value_parser = inspect::output_parser())]
        format: inspect::Output,
    },
    /// Say what is wrong with packages, and what they would open
    Check {
        /// Packages, or folders of them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Also read every byte: verify checksums and decode images
        #[arg(long)]
        fixity: bool,
        /// Validate BagIt only, and ignore METS
        #[arg(long)]
        bag_only: bool,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Put a rule, title, licence, language, limit on copying or identifier in place of what a package says
    Set(SetArguments),
    /// Undo what was set, and return to what the package says
    Unset(UnsetArguments),
    /// Take a work, or a page, file or archived URL of it, down without touching the archive
    Block(BlockArguments),
    /// Undo a block
    Unblock(BlockArguments),
    /// Print an expiring link that opens an on-Demand work, or a preview of any work
    Grant(GrantArguments),
    /// List a work's grants and previews that are still good
    Grants {
        /// The work's ID or OAI identifier
        id: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Cancel all grants and previews of a work, or one of them
    Revoke(RevokeArguments),
    /// Print how often the works were viewed, downloaded and replayed
    Usage(UsageArguments),
    /// Print a link that signs you in at the staff's desk
    Desk,
    /// Print all orders that were ever given, such as blocks and grants, newest first
    Journal {
        /// Leave out those before this day or time
        #[arg(long, value_name = "DAY")]
        since: Option<String>,
        /// Print them oldest first, as shell commands that make them again in a restored backup
        #[arg(long)]
        script: bool,
    },
    /// Print each decision about a work and each change of its state, oldest first
    History {
        /// The work's ID or OAI identifier
        id: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Make thumbnails and page images ahead of time, as far as the disk cache has room; safe beside a running server
    Warm {
        /// The works to do [default: all that are not withheld]
        #[arg(value_name = "ID")]
        ids: Vec<String>,
    },
    /// Check a deployed gateway from outside, as a harvester and the DFG-Viewer would
    Probe {
        /// The gateway's base URL
        url: String,
        /// In place of the checks, list the identifiers and sets of this earlier system that the gateway would lose or rename
        #[arg(long, value_name = "OLD_OAI_URL")]
        compare: Option<String>,
        /// In place of the checks, see that works with the rule Domain open on this computer, which is on campus
        #[arg(long, conflicts_with = "compare")]
        on_campus: bool,
    },
    /// Copy the catalogue into one file; safe beside a running server
    Backup {
        /// Where to write it. An earlier backup there is replaced
        file: PathBuf,
    },
    /// Copy the SQLite catalogue in state.dir into the empty database at state.database_url
    Transfer,
    /// Write an annotated configuration file
    Init,
    /// Print the script with which a shell completes these commands
    Completions { shell: clap_complete::Shell },
    /// Write a manual page for each command into a folder
    ManualPages {
        /// Where to write them
        folder: PathBuf,
    },
}

fn execute(
    Arguments {
        config,
        archive,
        command,
    }: Arguments,
) -> CommandResult {
    // These need no configuration, and a broken one must not stop them.
    match &command {
        Command::Init => return operate::init(config, &archive),
        Command::Completions { shell } => {
            return manuals::completions(Arguments::command(), *shell);
        }
        Command::ManualPages { folder } => return manuals::pages(Arguments::command(), folder),
        _ => {}
    }
    let variables = std::env::vars_os()
        .filter_map(|(name, value)| Some((name.into_string().ok()?, value.into_string().ok()?)));
    let config =
        Config::load(config.as_deref(), &archive, variables.collect()).map_err(Error::Usage)?;
    logging::start(&config.log, matches!(command, Command::Serve));
    for warning in &config.warnings {
        tracing::warn!("{warning}");
    }
    match command {
        Command::Serve => operate::serve(config),
        Command::Sync {
            allow_removals,
            dry_run: false,
            ..
        } => operate::sync(config, allow_removals),
        Command::Sync {
            allow_removals,
            dry_run: true,
            json,
        } => operate::dry_run(config, allow_removals, json),
        Command::Backup { file } => operate::backup(&config, &file),
        Command::Transfer => operate::transfer(&config),
        Command::Status { json } => inspect::status(&config, json),
        Command::Convert { package, format } => inspect::convert(&config, &package, format),
        Command::Check {
            paths,
            fixity,
            bag_only,
            json,
        } => inspect::check(&config, &paths, check::Options { fixity, bag_only }, json),
        Command::Warm { ids } => warm::warm(&config, &ids),
        Command::Probe {
            url,
            compare,
            on_campus,
        } => inspect::probe(&url, compare.as_deref(), on_campus),
        Command::Set(arguments) => decisions::set(&config, &arguments),
        Command::Unset(arguments) => decisions::unset(&config, &arguments),
        Command::Block(arguments) => blocks::set_blocked(&config, &arguments, true),
        Command::Unblock(arguments) => blocks::set_blocked(&config, &arguments, false),
        Command::Grant(arguments) => grants::grant(&config, &arguments),
        Command::Grants { id, json } => grants::list(&config, &id, json),
        Command::Revoke(arguments) => grants::revoke(&config, &arguments),
        Command::Usage(arguments) => usage::usage(&config, &arguments),
        Command::Desk => desk::desk(&config),
        Command::Journal { since, script } => journal::journal(&config, since.as_deref(), script),
        Command::History { id, json } => journal::history(&config, &id, json),
        Command::Init | Command::Completions { .. } | Command::ManualPages { .. } => Ok(()),
    }
}

pub fn run() -> ExitCode {
    if std::env::args_os()
        .nth(1)
        .is_some_and(|first| first == picture::DECODER_ARGUMENT)
    {
        return picture::run_decoder();
    }
    let outcome = execute(Arguments::parse());
    logging::flush();
    let (code, message) = match outcome {
        Ok(()) => (0, String::new()),
        Err(Error::Refused(message)) => (1, message),
        Err(Error::Usage(message)) => (2, message),
    };
    if !message.is_empty() {
        eprintln!(
            "error: {}",
            message
                .lines()
                .map(text::printable)
                .collect::<Vec<_>>()
                .join("\n")
        );
    }
    ExitCode::from(code)
}
