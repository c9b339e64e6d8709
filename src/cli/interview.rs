//! The questions of `--interactive`.

use std::io::{IsTerminal as _, Write as _};

use console::style;
use rustyline::error::ReadlineError;
use rustyline::{Behavior, Config, DefaultEditor};

use super::watcher::interrupted;
use crate::base::description::Description;
use crate::base::{Error, Result, paths};
use crate::workflow::{Choice, Review};

const QUESTION: &str = "  [Y]es, [e]dit, [n]ot now, [s]kip for good, accept [a]ll, [q]uit asking: ";
/// Neither Enter nor "accept all" may write a sentence that is often wrong.
const DOUBTFUL_QUESTION: &str =
    "  A small model said this. Is it true? [y]es, [e]dit, [N]ot now, [s]kip for good, [q]uit asking: ";

/// What a person has said to one question.
enum TypedAnswer<Value> {
    Use(Value),
    Skip,
    Later,
    Quit,
}

pub(super) fn interview(review: &Review, choose: &mut dyn FnMut(usize, Choice)) -> Result<()> {
    let mut questions = Questions { accepts_all: false };
    for (number, proposal) in review.proposals.iter().enumerate() {
        let path = &proposal.image.path;
        if let Some(stem) = &proposal.stem {
            let destination = &proposal.destination;
            let framed = destination.stem.with_name(stem).to_string();
            let shown = paths::join(destination.folder.as_deref().unwrap_or_default(), &framed);
            questions.show(path, &proposal.reason, &paths::printable(&shown), paths::extension(path));
            match questions.ask(stem, false, "name", |typed| proposal.checked(typed, review.shape))? {
                TypedAnswer::Use(stem) => choose(number, Choice::Use(stem)),
                TypedAnswer::Skip => choose(number, Choice::Skip),
                TypedAnswer::Later => {}
                TypedAnswer::Quit => return Ok(()),
            }
        }
        for (position, alt) in proposal.alt_texts.iter().enumerate() {
            let is_doubtful = alt.text.is_none();
            let Some(text) = alt.text.as_ref().or(alt.doubtful.as_ref()) else { continue };
            questions.show(path, &format!("alt text in {}", alt.page), text.as_str(), "");
            match questions.ask(text.as_str(), is_doubtful, "alt text", Description::new)? {
                TypedAnswer::Use(text) => choose(number, Choice::Describe(position, Some(text))),
                TypedAnswer::Skip => choose(number, Choice::Describe(position, None)),
                TypedAnswer::Later => {}
                TypedAnswer::Quit => return Ok(()),
            }
        }
    }
    Ok(())
}

struct Questions {
    accepts_all: bool,
}

impl Questions {
    fn show(&self, path: &str, reason: &str, proposed: &str, ending: &str) {
        if !self.accepts_all {
            let reason = style(format!("({})", paths::printable(reason))).for_stderr().dim();
            say(&format!(
                "\n{}  {reason}\n  → {}{ending}\n",
                paths::printable(path),
                style(proposed).for_stderr().bold()
            ));
        }
    }

    /// Asks about a `proposed` text, which is a `kind` such as "name", until `check` accepts the answer.
    fn ask<Value>(
        &mut self,
        proposed: &str,
        is_doubtful: bool,
        kind: &str,
        check: impl Fn(&str) -> std::result::Result<Value, &'static str>,
    ) -> Result<TypedAnswer<Value>> {
        loop {
            let question = if is_doubtful { DOUBTFUL_QUESTION } else { QUESTION };
            let key = if self.accepts_all { String::new() } else { ask(question)?.to_lowercase() };
            let text = match key.as_str() {
                "" if is_doubtful => return Ok(TypedAnswer::Later),
                "" | "y" | "yes" => proposed.to_owned(),
                "n" | "no" | "not now" | "l" | "later" => return Ok(TypedAnswer::Later),
                "s" | "skip" => return Ok(TypedAnswer::Skip),
                "q" | "quit" => return Ok(TypedAnswer::Quit),
                "e" | "edit" => match edit(kind, proposed)? {
                    Some(edited) => edited,
                    None => continue,
                },
                "a" | "all" if !is_doubtful => {
                    self.accepts_all = true;
                    continue;
                }
                _ => {
                    say("  Type one of the letters in brackets, and then Enter.\n");
                    continue;
                }
            };
            match check(&text) {
                Ok(value) => return Ok(TypedAnswer::Use(value)),
                Err(_) if self.accepts_all => return Ok(TypedAnswer::Later),
                Err(problem) => say(&format!("  That cannot be the {kind}: {problem}.\n")),
            }
        }
    }
}

/// The text after the person has edited it. `None` if they have backed out with Ctrl-D.
fn edit(kind: &str, proposed: &str) -> Result<Option<String>> {
    let prompt = format!("  New {kind}: ");
    if !(std::io::stdin().is_terminal() && std::io::stderr().is_terminal()) {
        return ask(&prompt).map(Some);
    }
    // The editor draws on stdout, which must stay clean if it is redirected, as for `--json > names.json`.
    let screen = if std::io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
    let editor = DefaultEditor::with_config(Config::builder().behavior(screen).build());
    match editor.and_then(|mut editor| editor.readline_with_initial(&prompt, (proposed, ""))) {
        Ok(edited) => Ok(Some(edited)),
        Err(ReadlineError::Eof) => Ok(None),
        Err(ReadlineError::Interrupted) => interrupted(),
        Err(_) => Err(no_answer()),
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
