//! What a person sees while a run is under way.

use std::collections::HashSet;
use std::sync::{Mutex, Once};
use std::time::Instant;

use super::Invocation;
use super::progress::{self, Progress};
use crate::agent::{TraceDetail, Tracer};
use crate::base::lock;
use crate::pipeline::RESULTS;
use crate::workflow::{Observer, Reviewer};

/// The exit code that shells give a program which Ctrl-C has ended.
const INTERRUPTED: i32 = 130;

/// Ends the program after Ctrl-C. The line editor and the signal's handler may both get here.
pub(super) fn interrupted() -> ! {
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        let _ = console::Term::stderr().write_line("");
        tracing::warn!("interrupted; the answers so far are saved, and the next run goes on from there. Commit any that `git status` shows in .image_namer before you pull");
    });
    std::process::exit(INTERRUPTED)
}

pub(super) struct Watcher {
    is_drawn: bool,
    logs_events: bool,
    progress: Option<Progress>,
    reviewer: Option<&'static Reviewer<'static>>,
}

impl Watcher {
    pub(super) fn new(invocation: &Invocation, reviewer: Option<&'static Reviewer<'static>>) -> Self {
        Self { is_drawn: progress::is_drawn(invocation), logs_events: false, progress: None, reviewer }
    }
}

impl Observer for Watcher {
    fn asking(&mut self, task: &'static str, count: usize, deadline: Option<Instant>, tracer: &Tracer) {
        // A program that embeds this one keeps its own handler.
        let _ = ctrlc::try_set_handler(|| interrupted());
        if !self.logs_events {
            self.logs_events = true;
            tracer.subscribe(
                |event| tracing::debug!(correlation_id = %event.correlation_id, "{} {}", event.source, event.summary),
            );
        }
        let count_one = self.progress.insert(Progress::counting(task, count, deadline, self.is_drawn)).counter();
        let named = Mutex::new(HashSet::new());
        tracer.subscribe(move |event| {
            // Under `auto` an image can come to a result twice.
            let is_result = matches!(&event.detail, TraceDetail::Agent { to, .. } if to == RESULTS);
            if is_result && lock(&named).insert(event.correlation_id.clone()) {
                count_one();
            }
        });
    }

    fn answered(&mut self) {
        self.progress = None;
    }

    fn reviewer(&self) -> Option<&Reviewer<'_>> {
        self.reviewer
    }
}
