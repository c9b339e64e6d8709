//! `install` and `uninstall`.

use super::{Context, Outcome, output};
use crate::base::{Result, paths};
use crate::git::Repo;
use crate::hook;

pub(super) fn install(context: &Context) -> Result<Outcome> {
    let installed = hook::install(&Repo::require(&context.cwd)?)?;
    let shown =
        paths::printable(&installed.hook.strip_prefix(&context.cwd).unwrap_or(&installed.hook).to_string_lossy());
    if installed.is_edited {
        return say(context, &format!("{shown} is installed and has changes of your own, so it stays as it is."));
    }
    let order = if installed.has_earlier { " The hook that was there runs first." } else { "" };
    say(context, &format!("Installed {shown}. Images get their names when you commit.{order}"))
}

pub(super) fn uninstall(context: &Context) -> Result<Outcome> {
    say(
        context,
        if hook::uninstall(&Repo::require(&context.cwd)?)? {
            "Removed the hook."
        } else {
            "The hook is not installed."
        },
    )
}

fn say(context: &Context, text: &str) -> Result<Outcome> {
    if !context.global.quiet {
        output::line(text);
    }
    Ok(Outcome::DONE)
}
