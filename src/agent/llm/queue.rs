//! How long a request has waited, not counting its time in the server's queue.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use crate::base::lock;

/// Requests that are sent together arrive in any order.
const OVERTAKERS: usize = 3;

#[derive(Default)]
pub(super) struct Queue(Mutex<State>);

#[derive(Default)]
struct State {
    joined: u64,
    waiting: HashMap<u64, Wait>,
}

struct Wait {
    since: Instant,
    /// How many more answers may start its time again, so that a request which hangs still ends.
    turns: usize,
}

pub(super) struct Place<'a> {
    queue: &'a Queue,
    number: u64,
}

impl Queue {
    pub(super) fn join(&self) -> Place<'_> {
        let mut state = lock(&self.0);
        state.joined += 1;
        let (number, turns) = (state.joined, state.waiting.len() + OVERTAKERS);
        state.waiting.insert(number, Wait { since: Instant::now(), turns });
        Place { queue: self, number }
    }
}

impl Place<'_> {
    pub(super) fn waited(&self) -> Duration {
        lock(&self.queue.0).waiting.get(&self.number).map_or(Duration::MAX, |wait| wait.since.elapsed())
    }

    pub(super) fn answered(self) {
        for wait in lock(&self.queue.0).waiting.values_mut().filter(|wait| wait.turns > 0) {
            *wait = Wait { since: Instant::now(), turns: wait.turns - 1 };
        }
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        lock(&self.queue.0).waiting.remove(&self.number);
    }
}
