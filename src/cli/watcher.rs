//! What a person sees while a run is under way.

use std::sync::Once;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::Context;
use crate::agent::{TraceDetail, Tracer};
use crate::pipeline::RESULTS;
use crate::workflow::{Observer, Reviewer};

/// The exit code that shells give a program which Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Ends the program after Ctrl-C. The line editor and the signal's handler may both get here.
pub(super) fn interrupted() -> ! {
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        let _ = console::Term::stderr().write_line("");
        tracing::warn!("interrupted; the answers so far are saved, and the next run goes on from there");
    });
    std::process::exit(INTERRUPTED)
}

pub(super) struct Watcher {
    shows_progress: bool,
    bar: Option<ProgressBar>,
    reviewer: Option<&'static Reviewer<'static>>,
}

impl Watcher {
    pub(super) fn new(context: &Context, reviewer: Option<&'static Reviewer<'static>>) -> Self {
        let shows_progress = !context.global.quiet && context.global.verbose == 0 && console::Term::stderr().is_term();
        Self { shows_progress, bar: None, reviewer }
    }
}

impl Observer for Watcher {
    fn naming(&mut self, count: usize, tracer: &Tracer) {
        // A program that embeds this one keeps its own handler.
        let _ = ctrlc::try_set_handler(|| interrupted());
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

    fn reviewer(&self) -> Option<&Reviewer<'_>> {
        self.reviewer
    }
}
