//! Waits for a server that is starting, restarting or loading its model.

use std::sync::Mutex;
use std::time::Duration;

use tokio::time::Instant;

use super::LlmError;
use crate::base::lock;

/// A server that has never answered is most likely not there at all.
const FIRST_CONTACT: Duration = Duration::from_secs(1);
/// One that has answered before is probably restarting.
const RESTART: Duration = Duration::from_secs(30);
const PAUSE: Duration = Duration::from_millis(250);

/// Decides whether a request is sent again because its server is not there, or not ready yet.
pub(super) struct ServerWait {
    /// How long a model may take to load. No other wait is longer.
    longest: Duration,
    contact: Mutex<Contact>,
}

/// What is known of the server so far.
#[derive(Default)]
struct Contact {
    has_answered: bool,
    /// All requests share it, so that a batch waits once and not once for each.
    away_since: Option<Instant>,
    /// Whether the log has said that it is being waited for.
    has_told: bool,
}

impl ServerWait {
    pub(super) fn new(longest: Duration) -> Self {
        Self { longest, contact: Mutex::default() }
    }

    pub(super) fn never() -> Self {
        Self::new(Duration::ZERO)
    }

    /// How long to pause before a request that ended with `error`, or with none, is sent again. `None` if it is not.
    pub(super) fn pause_after(&self, error: Option<&LlmError>) -> Option<Duration> {
        let mut contact = lock(&self.contact);
        let (error, patience) = match error {
            Some(error) if error.is_loading() => (error, self.longest),
            Some(error) if error.is_unreachable() => {
                (error, if contact.has_answered { RESTART } else { FIRST_CONTACT })
            }
            _ => {
                *contact = Contact { has_answered: true, ..Contact::default() };
                return None;
            }
        };
        let waited = contact.away_since.get_or_insert_with(Instant::now).elapsed();
        if waited >= patience.min(self.longest) {
            return None;
        }
        if waited > FIRST_CONTACT && !contact.has_told {
            contact.has_told = true;
            tracing::info!("{error}; waiting for it");
        }
        Some(PAUSE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn seconds_waited(server_wait: &ServerWait, error: &LlmError) -> u64 {
        let started = Instant::now();
        while let Some(pause) = server_wait.pause_after(Some(error)) {
            tokio::time::sleep(pause).await;
        }
        started.elapsed().as_secs()
    }

    #[tokio::test(start_paused = true)]
    async fn the_wait_is_as_long_as_there_is_hope_and_a_batch_waits_once() {
        let (server_wait, refused) = (ServerWait::new(Duration::from_secs(300)), LlmError::unreachable("box"));
        assert_eq!(seconds_waited(&server_wait, &refused).await, 1);
        server_wait.pause_after(None);
        assert_eq!(seconds_waited(&server_wait, &refused).await, 30);
        assert_eq!(seconds_waited(&server_wait, &refused).await, 0);
        server_wait.pause_after(None);
        assert_eq!(seconds_waited(&server_wait, &LlmError::http(503, "Loading model", None)).await, 300);
        assert_eq!(seconds_waited(&server_wait, &LlmError::http(500, "error loading model", None)).await, 0);
    }
}
