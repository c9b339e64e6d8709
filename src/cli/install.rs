//! `install` and `uninstall`.

use super::{Invocation, Outcome, output};
use crate::base::{Result, paths};
use crate::git::Repo;
use crate::hook;

pub(super) fn install(invocation: &Invocation) -> Result<Outcome> {
    let installed = hook::install(&Repo::require(&invocation.cwd)?)?;
    let shown =
        paths::printable(&installed.hook.strip_prefix(&invocation.cwd).unwrap_or(&installed.hook).to_string_lossy());
    if installed.is_edited {
        return say(invocation, &format!("{shown} is installed and has changes of your own, so it stays as it is."));
    }
    let order = if installed.has_earlier { " The hook that was there runs first." } else { "" };
    say(invocation, &format!("Installed {shown}. Images get their names when you commit.{order}"))
}

pub(super) fn uninstall(invocation: &Invocation) -> Result<Outcome> {
    say(
        invocation,
        if hook::uninstall(&Repo::require(&invocation.cwd)?)? {
            "Removed the hook."
        } else {
            "The hook is not installed."
        },
    )
}

fn say(invocation: &Invocation, text: &str) -> Result<Outcome> {
    if !invocation.global.quiet {
        output::line(text);
    }
    Ok(Outcome::DONE)
}
