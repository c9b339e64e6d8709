//! Waits for a server that is starting, restarting or loading its model.

use std::sync::Mutex;
use std::time::Duration;

use tokio::time::Instant;

use super::LlmError;
use crate::base::lock;

/// A server that has never answered is most likely not there at all.
const FIRST_CONTACT: Duration = Duration::from_secs(1);
const RESTART: Duration = Duration::from_secs(30);
const PAUSE: Duration = Duration::from_millis(250);

pub(super) struct Absence {
    /// How long a model may take to load. No other wait is longer.
    longest: Duration,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    has_answered: bool,
    /// All requests share it, so that a batch waits once and not once for each.
    away_since: Option<Instant>,
    has_told: bool,
}

impl Absence {
    pub(super) fn new(longest: Duration) -> Self {
        Self { longest, state: Mutex::default() }
    }

    pub(super) fn never_awaited() -> Self {
        Self::new(Duration::ZERO)
    }

    /// How long to pause before a request that ended with `error`, or with none, is sent again. `None` if it is not.
    pub(super) fn pause_after(&self, error: Option<&LlmError>) -> Option<Duration> {
        let mut state = lock(&self.state);
        let (error, patience) = match error {
            Some(error) if error.is_loading() => (error, self.longest),
            Some(error) if error.is_unreachable() => (error, if state.has_answered { RESTART } else { FIRST_CONTACT }),
            _ => {
                *state = State { has_answered: true, ..State::default() };
                return None;
            }
        };
        let waited = state.away_since.get_or_insert_with(Instant::now).elapsed();
        if waited >= patience.min(self.longest) {
            return None;
        }
        if waited > FIRST_CONTACT && !std::mem::replace(&mut state.has_told, true) {
            tracing::info!("{error}; waiting for it");
        }
        Some(PAUSE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn seconds_waited(absence: &Absence, error: &LlmError) -> u64 {
        let started = Instant::now();
        while let Some(pause) = absence.pause_after(Some(error)) {
            tokio::time::sleep(pause).await;
        }
        started.elapsed().as_secs()
    }

    #[tokio::test(start_paused = true)]
    async fn the_wait_is_as_long_as_there_is_hope_and_a_batch_waits_once() {
        let (absence, refused) = (Absence::new(Duration::from_secs(300)), LlmError::unreachable("box"));
        assert_eq!(seconds_waited(&absence, &refused).await, 1);
        absence.pause_after(None);
        assert_eq!(seconds_waited(&absence, &refused).await, 30);
        assert_eq!(seconds_waited(&absence, &refused).await, 0);
        absence.pause_after(None);
        assert_eq!(seconds_waited(&absence, &LlmError::http(503, "Loading model", None)).await, 300);
        assert_eq!(seconds_waited(&absence, &LlmError::http(500, "error loading model", None)).await, 0);
    }
}
