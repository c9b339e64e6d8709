//! `install` and `uninstall`.

use super::{Context, Outcome, output};
use crate::base::{Result, paths};
use crate::git::Repo;
use crate::hook;

pub(super) fn install(context: &Context) -> Result<Outcome> {
    let (file, has_earlier) = hook::install(&Repo::require(&context.cwd)?)?;
    let shown = paths::printable(&file.strip_prefix(&context.cwd).unwrap_or(&file).to_string_lossy());
    let order = if has_earlier { " The hook that was there runs first." } else { "" };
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
