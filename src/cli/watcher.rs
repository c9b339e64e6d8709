//! What a person sees while a run is under way: the progress bar, and the questions of `--interactive`.

use std::io::Write as _;
use std::time::Duration;

use console::style;
use indicatif::{ProgressBar, ProgressStyle};

use super::Context;
use crate::agent::{TraceDetail, Tracer};
use crate::base::{Error, Result, paths};
use crate::naming::rubric;
use crate::pipeline::RESULTS;
use crate::workflow::{Choice, Observer};

#[derive(Clone, Copy, PartialEq)]
enum Review {
    Off,
    Asking,
    AcceptAll,
    Stopped,
}

pub(super) struct Watcher {
    shows_progress: bool,
    bar: Option<ProgressBar>,
    review: Review,
}

impl Watcher {
    pub(super) fn new(context: &Context, interactive: bool) -> Self {
        let shows_progress = !context.global.quiet && context.global.verbose == 0 && console::Term::stderr().is_term();
        Self { shows_progress, bar: None, review: if interactive { Review::Asking } else { Review::Off } }
    }
}

impl Observer for Watcher {
    fn naming(&mut self, count: usize, tracer: &Tracer) {
        tracer.subscribe(
            |event| tracing::debug!(correlation_id = %event.correlation_id, "{} {}", event.source, event.summary),
        );
        if !self.shows_progress {
            return;
        }
        let look = ProgressStyle::with_template("Naming {bar:30} {pos}/{len}  {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = ProgressBar::new(count as u64).with_style(look);
        bar.enable_steady_tick(Duration::from_millis(200));
        self.bar = Some(bar.clone());
        tracer.subscribe(move |event| {
            if matches!(&event.detail, TraceDetail::Agent { to, .. } if to == RESULTS) {
                bar.inc(1);
            }
        });
    }

    fn named(&mut self) {
        self.bar.take().iter().for_each(ProgressBar::finish_and_clear);
    }

    fn review(&mut self, path: &str, stem: &str, reason: &str) -> Result<Option<Choice>> {
        let proposal = format!(
            "\n{}  {}\n  → {}{}\n",
            paths::printable(path),
            style(format!("({})", paths::printable(reason))).for_stderr().dim(),
            style(stem).for_stderr().bold(),
            paths::extension(path)
        );
        let mut introduction = proposal.as_str();
        loop {
            match self.review {
                Review::Off => return Ok(None),
                Review::AcceptAll => return Ok(Some(Choice::Use(stem.to_owned()))),
                Review::Stopped => return Ok(Some(Choice::Later)),
                Review::Asking => {}
            }
            match ask(&format!(
                "{}  [Y]es, [e]dit, [s]kip for good, accept [a]ll, [q]uit asking: ",
                std::mem::take(&mut introduction)
            ))?
            .to_lowercase()
            .as_str()
            {
                "" | "y" | "yes" => return Ok(Some(Choice::Use(stem.to_owned()))),
                "s" | "skip" | "n" | "no" => return Ok(Some(Choice::Skip)),
                "a" | "all" => self.review = Review::AcceptAll,
                "q" | "quit" => self.review = Review::Stopped,
                "e" | "edit" => match rubric::repair(&ask("  New name: ")?) {
                    Ok(stem) => return Ok(Some(Choice::Use(stem))),
                    Err(problem) => say(&format!("  That is no name: {problem}.\n")),
                },
                _ => {}
            }
        }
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
        _ => {
            say("\n");
            Err(Error::new("the review got no answer, so nothing was renamed").hint("run --interactive in a terminal"))
        }
    }
}
