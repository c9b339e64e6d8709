//! Which of the shared options each command's help lists.
//!
//! Every command accepts all of them, as it always has. So the command line is parsed with the plain definition, and this
//! one is built only to print help or completions.

use clap::{Arg, Command, CommandFactory as _};

use super::args::Cli;

const GENERAL: [&str; 5] = ["directory", "json", "quiet", "verbose", "log_format"];

/// The shared options that a command uses, beside the general ones.
enum Uses {
    AllOfNaming,
    /// Each with the help that it has there, if that differs.
    Only(&'static [(&'static str, Option<&'static str>)]),
}

fn uses(command: &str) -> Uses {
    match command {
        "sync" | "check" | "file" | "folder" | "hook" | "action" | "warm" => Uses::AllOfNaming,
        "audit" | "tidy" => Uses::Only(&[("include", None), ("exclude", None)]),
        "mv" | "apply" | "undo" => Uses::Only(&[("force", Some("Move held files too, though references may break"))]),
        "doctor" => Uses::Only(&[
            ("provider", None),
            ("model", None),
            ("model_role", None),
            ("offline", Some("Contact no server")),
        ]),
        "prune" => Uses::Only(&[
            ("provider", Some("Only this provider's entries")),
            ("model", Some("Only this model's entries")),
        ]),
        _ => Uses::Only(&[]),
    }
}

fn uses_general(command: &str, option: &str) -> bool {
    match command {
        "completions" => false,
        "install" | "uninstall" => option != "json",
        _ => true,
    }
}

pub(super) fn tailored() -> Command {
    let program = Cli::command();
    let shared: Vec<Arg> = program.get_arguments().filter(|option| option.is_global_set()).cloned().collect();
    program.mut_subcommands(|command| with_own_copies(command, &shared))
}

/// clap hands a shared option down only to the commands that have none of that name.
fn with_own_copies(command: Command, shared: &[Arg]) -> Command {
    let name: String = command.get_name().to_owned();
    let copy = |option: &Arg| {
        let (id, option) = (option.get_id().as_str(), option.clone());
        if GENERAL.contains(&id) {
            return option.hide(!uses_general(&name, id));
        }
        let Uses::Only(used) = uses(&name) else { return option };
        match used.iter().find(|(used, _)| *used == id) {
            Some((_, Some(help))) => option.help_heading(None).help(help),
            Some((_, None)) => option.help_heading(None),
            None => option.hide(true),
        }
    };
    command.args(shared.iter().map(copy)).mut_subcommands(|inner| with_own_copies(inner, shared))
}
