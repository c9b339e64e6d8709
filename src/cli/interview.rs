//! The questions of `--interactive`.

use std::io::{ErrorKind, IsTerminal as _, Write as _};

use console::style;

use super::watcher::interrupted;
use crate::base::{Error, Result, paths};
use crate::workflow::{Choice, Review};

const QUESTION: &str = "  [Y]es, [e]dit, [s]kip for good, accept [a]ll, [q]uit asking: ";

pub(super) fn interview(review: &Review, choose: &mut dyn FnMut(usize, Choice)) -> Result<()> {
    let mut accepts_all = false;
    for (number, proposal) in review.proposals.iter().enumerate() {
        let (Some(stem), path) = (&proposal.stem, &proposal.image.path) else { continue };
        if !accepts_all {
            let reason = style(format!("({})", paths::printable(&proposal.reason))).for_stderr().dim();
            say(&format!(
                "\n{}  {reason}\n  → {}{}\n",
                paths::printable(path),
                style(stem).for_stderr().bold(),
                paths::extension(path)
            ));
        }
        let choice = loop {
            match if accepts_all { String::new() } else { ask(QUESTION)?.to_lowercase() }.as_str() {
                "" | "y" | "yes" => break Choice::Use(stem.clone()),
                "s" | "skip" | "n" | "no" => break Choice::Skip,
                "a" | "all" => accepts_all = true,
                "q" | "quit" => return Ok(()),
                "e" | "edit" => match review.shape.repair(&edit(stem)?) {
                    Ok(stem) => break Choice::Use(stem),
                    Err(problem) => say(&format!("  That is no name: {problem}.\n")),
                },
                _ => {}
            }
        };
        choose(number, choice);
    }
    Ok(())
}

fn edit(stem: &str) -> Result<String> {
    if !(std::io::stdin().is_terminal() && std::io::stderr().is_terminal()) {
        return ask("  New name: ");
    }
    match dialoguer::Input::new().with_prompt("  New name").with_initial_text(stem).interact_text() {
        Err(dialoguer::Error::IO(cause)) if cause.kind() == ErrorKind::Interrupted => interrupted(),
        answer => answer.map_err(|_| no_answer()),
    }
}

fn say(text: &str) {
    // With nowhere to show a question, the answer will not come either.
    let _ = std::io::stderr().write_all(text.as_bytes());
}

fn ask(question: &str) -> Result<String> {
    say(question);
    let mut answer = String::new();
    match std::io::stdin().read_line(&mut answer) {
        Ok(1..) => Ok(answer.trim().to_owned()),
        _ => Err(no_answer()),
    }
}

fn no_answer() -> Error {
    say("\n");
    Error::new("the review got no answer, so nothing was renamed").hint("run --interactive in a terminal")
}
