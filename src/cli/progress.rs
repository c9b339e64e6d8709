//! Shows that a long wait is getting somewhere: on a terminal with a bar, and in a log with a line now and then.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use super::Invocation;
use crate::base::time_left;

/// The time before the first line in a log. The pauses then double, up to the longest.
const FIRST_PAUSE: Duration = Duration::from_secs(3);
const LONGEST_PAUSE: Duration = Duration::from_secs(60);

/// What is done this soon came from the cache, and says nothing of the pace.
const AT_ONCE: Duration = Duration::from_secs(1);

/// A bar or a series of lines in the log, which is shown until this is dropped.
pub(super) struct Progress {
    /// It keeps the count and the time even where it is not drawn.
    bar: ProgressBar,
    /// The images that were done at once.
    instant: Arc<AtomicU64>,
    /// Dropping this ends the thread that writes the lines in the log.
    _logging: Option<mpsc::Sender<()>>,
}

/// Whether there is a terminal to draw on, and no other output that a bar would tear.
pub(super) fn is_drawn(invocation: &Invocation) -> bool {
    !invocation.global.quiet && invocation.global.verbose == 0 && console::Term::stderr().is_term()
}

impl Progress {
    /// A wait of unknown length.
    pub(super) fn waiting(task: &str, is_drawn: bool) -> Self {
        let bar = ProgressBar::hidden().with_message(task.to_owned());
        if is_drawn {
            draw(&bar, style("{spinner} {msg}  {elapsed_precise}"));
        } else {
            tracing::info!("{task}");
        }
        Self { bar, instant: Arc::default(), _logging: None }
    }

    /// A `task`, such as "Naming", for so many `images`, which ends at the `deadline` at the latest.
    pub(super) fn counting(task: &'static str, images: usize, deadline: Option<Instant>, is_drawn: bool) -> Self {
        let (all, bar) =
            (images as u64, ProgressBar::with_draw_target(Some(images as u64), ProgressDrawTarget::hidden()));
        let instant: Arc<AtomicU64> = Arc::default();
        let counted = Arc::clone(&instant);
        let estimate = move |done: u64, elapsed: Duration| {
            forecast(done.saturating_sub(counted.load(Ordering::Relaxed)), all.saturating_sub(done), elapsed, deadline)
        };
        if is_drawn {
            let left = move |state: &ProgressState, out: &mut dyn std::fmt::Write| {
                let _ = out.write_str(&estimate(state.pos(), state.elapsed()));
            };
            bar.set_message(task);
            draw(&bar, style("{msg} {bar:30} {pos}/{len}  {elapsed_precise}, {left}").with_key("left", left));
            return Self { bar, instant, _logging: None };
        }
        let ((logging, ended), watched) = (mpsc::channel(), bar.clone());
        // Without a thread there are no lines, which is no reason to stop.
        let _ = std::thread::Builder::new().spawn(move || {
            let mut pause = FIRST_PAUSE;
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let done = watched.position();
                tracing::info!("{}: {done} of {all}, {}", task.to_lowercase(), estimate(done, watched.elapsed()));
                pause = (2 * pause).min(LONGEST_PAUSE);
            }
        });
        Self { bar, instant, _logging: Some(logging) }
    }

    /// What counts one more image as done.
    pub(super) fn counter(&self) -> impl Fn() + Send + Sync + use<> {
        let (bar, instant) = (self.bar.clone(), Arc::clone(&self.instant));
        move || {
            instant.fetch_add(u64::from(bar.elapsed() < AT_ONCE), Ordering::Relaxed);
            bar.inc(1);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
}

fn draw(bar: &ProgressBar, style: ProgressStyle) {
    bar.set_style(style);
    bar.set_draw_target(ProgressDrawTarget::stderr());
    bar.enable_steady_tick(Duration::from_millis(200));
}

fn forecast(done: u64, to_do: u64, elapsed: Duration, deadline: Option<Instant>) -> String {
    let expected = (done > 0).then(|| elapsed.mul_f64(to_do as f64 / done as f64));
    let allowed = time_left(deadline);
    let (kind, time) = match expected {
        Some(expected) if expected < allowed => ("about", expected),
        _ if deadline.is_some() => ("at most", allowed),
        _ => return "no estimate yet".to_owned(),
    };
    match time.as_secs().max(1) {
        seconds @ ..90 => format!("{kind} {seconds} s left"),
        seconds @ ..5400 => format!("{kind} {} min left", seconds.div_ceil(60)),
        seconds => format!("{kind} {:.1} h left", seconds as f64 / 3600.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_pace_so_far_and_ends_at_the_deadline() {
        let (minute, soon) = (Duration::from_secs(60), Instant::now() + Duration::from_secs(600));
        assert_eq!(forecast(0, 9, minute, None), "no estimate yet");
        assert_eq!(forecast(3, 1, minute, Some(soon)), "about 20 s left");
        assert_eq!(forecast(1, 30, minute, None), "about 30 min left");
        assert_eq!(forecast(1, 30, minute, Some(soon)), "at most 10 min left");
    }
}
