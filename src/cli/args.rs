//! The commands, and the options that they share.

use std::path::PathBuf;

use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};

use super::{action, apply, audit, cache, files, hook, mv, runs, sync, tidy, trace, undo};
use crate::config::Flags;

const EXAMPLES: &str = "Examples:
  image-namer sync --since main --dry-run   Preview names for this branch's images
  image-namer sync --since main             Rename them, fix the links and stage it all
  image-namer undo                          Take that back
  image-namer install                       Name images on every commit
  image-namer folder ~/notes --recursive    Preview a folder, in Git or not

Exit codes: 0 done; 1 an image failed, or `check` found work; 2 the run could not start or go on.";

/// Gives images names that say what they show, and keeps every link working.
#[derive(Parser)]
#[command(name = "image-namer", bin_name = "image-namer", version, after_help = EXAMPLES, max_term_width = 110)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Command,
    #[command(flatten)]
    pub(super) global: Global,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Name, move, relink and stage images; never commits
    #[command(
        after_help = "Examples:\n  image-namer sync\n  image-namer sync --since main --interactive\n  image-namer sync --all docs --dry-run --report names.html"
    )]
    Sync(sync::SyncArgs),
    /// Exit with 1 if `sync` would rename an image, mend a link or write alt text
    #[command(after_help = "Example:\n  image-namer check --since main --offline")]
    Check(sync::CheckArgs),
    /// List dead image links, unused images and identical copies; exits with 1 if a link is dead
    #[command(
        after_help = "Examples:\n  image-namer audit docs -v\n  image-namer audit --since main --fail-on dead,unused"
    )]
    Audit(audit::Args),
    /// Remove unused images and merge identical ones; previews unless given --apply
    #[command(after_help = "Examples:\n  image-namer tidy --report tidy.html\n  image-namer tidy docs --apply")]
    Tidy(tidy::Args),
    /// Name one image, in Git or not; previews unless given --apply
    #[command(
        visible_alias = "generate",
        after_help = "Example:\n  image-namer file img/IMG_0042.png --apply --update-refs"
    )]
    File(files::FileArgs),
    /// Name the images in a folder, in Git or not; previews unless given --apply
    #[command(
        after_help = "Example:\n  image-namer folder attachments --recursive --apply --update-refs --refs-root ."
    )]
    Folder(files::FolderArgs),
    /// Rename or move images, pages and folders, and fix the links to images
    #[command(
        after_help = "Examples:\n  image-namer mv docs/img/IMG_0042.png login-form.png\n  image-namer mv setup.md img docs/admin/"
    )]
    Mv(mv::Args),
    /// Apply a dry run's manifest in which you have edited the names
    #[command(
        after_help = "Example:\n  image-namer sync --all --dry-run --json > names.json\n  image-namer apply names.json"
    )]
    Apply(apply::Args),
    /// Reverse a run
    Undo(undo::Args),
    /// Install the pre-commit hook
    Install,
    /// Remove the pre-commit hook
    Uninstall,
    /// What the pre-commit hook runs
    Hook(hook::Args),
    /// List past runs, or show one
    Runs(runs::Args),
    /// Show a run's events
    #[command(after_help = "Example:\n  image-namer trace --type llm-response --slower-than 2000")]
    Trace(trace::Args),
    /// Look after the cache
    #[command(subcommand)]
    Cache(cache::CacheCommand),
    /// Check Git, the hook, the configuration, the provider, Tesseract and the cache; shows the model a picture
    Doctor,
    /// What the GitHub Action runs
    Action(action::Args),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum LogFormat {
    Text,
    Json,
}

#[derive(Args)]
#[command(next_help_heading = "General")]
pub(super) struct Global {
    /// Run as if started in DIR
    #[arg(short = 'C', global = true, value_name = "DIR")]
    pub(super) directory: Option<PathBuf>,
    /// Print the result as JSON, alone on stdout
    #[arg(long, global = true)]
    pub(super) json: bool,
    /// Print only what went wrong
    #[arg(long, short, global = true, conflicts_with = "verbose")]
    pub(super) quiet: bool,
    /// Say more; twice for everything
    #[arg(long, short, global = true, action = ArgAction::Count)]
    pub(super) verbose: u8,
    /// How diagnostics on stderr are written
    #[arg(long, global = true, value_enum, default_value = "text", value_name = "FORMAT")]
    pub(super) log_format: LogFormat,
    #[command(flatten)]
    pub(super) naming: Flags,
}
