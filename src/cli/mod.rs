//! The command line: one file per command, and the only code that prints results.

mod action;
mod apply;
mod args;
mod audit;
mod cache;
mod doctor;
mod files;
mod help;
mod hook;
mod install;
mod interview;
mod logging;
mod mv;
mod next_step;
mod output;
mod progress;
mod report;
mod runs;
mod sync;
mod terminal_layout;
mod tidy;
mod trace;
mod undo;
mod watcher;

use std::ffi::OsString;
use std::io::Write as _;
use std::path::{Path, PathBuf};

use clap::Parser as _;

use crate::base::{Error, IoContext, RepoPath, Result, disk, paths};
use crate::config::Settings;
use crate::manifest::Manifest;
use crate::workspace::Workspace;
use args::{Cli, Command, Global};

/// How a command ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// 0: done. 1: an image failed, or `check` found work. 2: the run could not start or go on.
    pub exit_code: u8,
    /// The manifest, if the command made a run.
    pub manifest: Option<Manifest>,
}

impl Outcome {
    /// This outcome with an exit code of at least 1, if `condition` holds.
    fn failing_if(self, condition: bool) -> Self {
        Self { exit_code: self.exit_code.max(u8::from(condition)), ..self }
    }

    const DONE: Self = Self::code(0);

    const fn code(exit_code: u8) -> Self {
        Self { exit_code, manifest: None }
    }
}

/// Runs one command exactly as the binary does, printing included; the first argument is the program's name.
///
/// It blocks, and starts an async runtime of its own: from async code, call it on a blocking thread.
pub fn run(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> Outcome {
    let arguments: Vec<OsString> = sync::with_plain_file_names(arguments.into_iter().map(Into::into).collect());
    let cli = match Cli::try_parse_from(&arguments) {
        Ok(cli) => cli,
        Err(usage) => {
            let usage = help::tailored().try_get_matches_from(&arguments).err().unwrap_or(usage);
            // A closed pipe is a quiet exit.
            let _ = usage.print();
            return Outcome::code(if usage.use_stderr() { 2 } else { 0 });
        }
    };
    logging::start(&cli.global, &cli.command);
    dispatch(cli).unwrap_or_else(|error| {
        output::error(&error);
        Outcome::code(2)
    })
}

fn dispatch(cli: Cli) -> Result<Outcome> {
    let folder = cli.global.directory.clone().unwrap_or_else(|| PathBuf::from("."));
    let invocation = Invocation { cwd: dunce::canonicalize(&folder).doing("enter", &folder)?, global: cli.global };
    match cli.command {
        Command::Sync(args) => sync::sync(&invocation, &args),
        Command::Check(args) => sync::check(&invocation, &args),
        Command::Audit(args) => audit::run(&invocation, &args),
        Command::Tidy(args) => tidy::run(&invocation, &args),
        Command::File(args) => files::file(&invocation, &args),
        Command::Folder(args) => files::folder(&invocation, &args),
        Command::Mv(args) => mv::run(&invocation, &args),
        Command::Apply(args) => apply::run(&invocation, &args),
        Command::Undo(args) => undo::run(&invocation, &args),
        Command::Install => install::install(&invocation),
        Command::Uninstall => install::uninstall(&invocation),
        Command::Hook(_) => Ok(hook::run(&invocation)),
        Command::Runs(args) => runs::run(&invocation, &args),
        Command::Trace(args) => trace::run(&invocation, &args),
        Command::Cache(command) => cache::run(&invocation, &command),
        Command::Doctor => doctor::run(&invocation),
        Command::Action(args) => action::run(&invocation, args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut help::tailored(), "image-namer", &mut script);
            // A closed pipe is a quiet exit.
            let _ = std::io::stdout().write_all(&script);
            Ok(Outcome::DONE)
        }
    }
}

/// Where and with which shared options the program was started. Every command gets it.
struct Invocation {
    /// The working directory after `-C`. The process's own is never changed.
    cwd: PathBuf,
    global: Global,
}

impl Invocation {
    fn settings(&self, workspace: &Workspace) -> Result<Settings> {
        Settings::load(&self.global.naming, &workspace.home)
    }

    fn absolute(&self, path: &Path) -> PathBuf {
        paths::absolute(&self.cwd, path)
    }

    /// The paths that a person has `named`, each of which has to exist.
    fn existing(&self, workspace: &Workspace, named: &[PathBuf]) -> Result<Vec<RepoPath>> {
        let relative = |path: &PathBuf| match self.absolute(path) {
            found if disk::exists(&found) => workspace.relative(&found),
            _ => Err(Error::new(format!("there is no {}", path.display())).hint("check the path")),
        };
        named.iter().map(relative).collect()
    }
}
