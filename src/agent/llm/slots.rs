//! How many requests a server gets at once.
//!
//! Ollama answers one after another, llama.cpp on a CPU shares its time among all, and a hosted service takes many. Only
//! the last gains from more. So the number is doubled on trial, and stays doubled if more answers a second come of it.

use std::sync::Mutex;
use std::time::Duration;

use tokio::sync::{RwLock, Semaphore, SemaphorePermit};
use tokio::time::Instant;

use super::LlmError;
use crate::base::lock;

/// The most slots that are opened unasked.
pub(crate) const MOST_SLOTS: usize = 16;
/// A server that answers this soon gets four requests next, so that a small batch does not wait for the trials.
const QUICK: Duration = Duration::from_secs(5);
/// More slots have to give this many times the answers.
const LEAST_GAIN: f64 = 1.3;
/// After a setback, so many rounds go by before the next trial. It doubles each time, since trials slow a server down.
const FIRST_REST: u32 = 4;

pub(super) struct Slots {
    free: Semaphore,
    /// Every open request has a share of it, and one that is to be alone has all.
    company: RwLock<()>,
    state: Mutex<SlotCounts>,
}

struct SlotCounts {
    count: usize,
    /// The slots that are closed as soon as they are free.
    surplus: usize,
    taken: u64,
    /// The requests that are open, and those that have ever been.
    open: usize,
    sent: u64,
    /// `None` where the count is fixed.
    tuner: Option<Tuner>,
}

/// Finds the best number of slots, round by round.
///
/// A round ends when as many slots have been taken and finished in it as there are.
struct Tuner {
    time_limit: Duration,
    round: u64,
    finished: usize,
    slowest: Duration,
    /// During a trial, the count and the answers a second of the round before.
    to_beat: Option<(usize, f64)>,
    rounds_of_rest: u32,
    next_rest: u32,
}

/// The right to have one request open. It is given back when this is dropped.
pub(super) struct RequestSlot<'a> {
    slots: &'a Slots,
    permit: Option<SemaphorePermit<'a>>,
    /// How many slots were taken before it.
    pub(super) number: u64,
    taken: Instant,
    round: u64,
}

impl Slots {
    /// With a `time_limit` for replies, `count` is only where the tuner starts.
    pub(super) fn new(count: usize, time_limit: Option<Duration>) -> Self {
        let count = count.clamp(1, Semaphore::MAX_PERMITS);
        let tuner = time_limit.map(|time_limit| Tuner {
            time_limit,
            round: 0,
            finished: 0,
            slowest: Duration::ZERO,
            to_beat: None,
            rounds_of_rest: 0,
            next_rest: FIRST_REST,
        });
        let state = Mutex::new(SlotCounts { count, surplus: 0, taken: 0, open: 0, sent: 0, tuner });
        Self { free: Semaphore::new(count), company: RwLock::new(()), state }
    }

    pub(super) async fn take(&self) -> RequestSlot<'_> {
        let permit = self.free.acquire().await.ok();
        let mut state = lock(&self.state);
        let (number, round) = (state.taken, state.tuner.as_ref().map_or(0, |tuner| tuner.round));
        state.taken += 1;
        RequestSlot { slots: self, permit, number, taken: Instant::now(), round }
    }

    /// Lets `decide` set a new count, unless the count is fixed or has been set since the `round`.
    fn adapt(&self, round: u64, decide: impl FnOnce(&mut Tuner, usize) -> Option<usize>) {
        let state = &mut *lock(&self.state);
        let Some(tuner) = state.tuner.as_mut().filter(|tuner| tuner.round == round) else { return };
        let Some(count) = decide(tuner, state.count) else { return };
        tuner.round = round + 1;
        tuner.finished = 0;
        tuner.slowest = Duration::ZERO;
        if count != state.count {
            tracing::debug!("the server now gets {count} at once");
        }
        self.free.add_permits(count.saturating_sub(state.count));
        state.surplus += state.count.saturating_sub(count);
        state.surplus -= self.free.forget_permits(state.surplus);
        state.count = count;
    }
}

impl Tuner {
    /// The next round's count, once this one is over.
    fn after_answer(&mut self, count: usize, time: Duration) -> Option<usize> {
        self.finished += 1;
        self.slowest = self.slowest.max(time);
        if self.finished < count {
            return None;
        }
        let rate = count as f64 / self.slowest.as_secs_f64();
        if self.to_beat.is_some_and(|(_, before)| rate < LEAST_GAIN * before) {
            return Some(self.step_back(count));
        }
        self.rounds_of_rest = self.rounds_of_rest.saturating_sub(1);
        // A server that shares its time would take as many times longer as it gets more requests.
        let is_safe = |factor: u32| self.slowest.saturating_mul(factor) < self.time_limit;
        let factor = if count == 1 && self.slowest < QUICK && is_safe(4) { 4 } else { 2 };
        let trial = count * factor as usize;
        let is_tried = self.rounds_of_rest == 0 && is_safe(factor) && trial <= MOST_SLOTS;
        self.to_beat = is_tried.then_some((count, rate));
        Some(if is_tried { trial } else { count })
    }

    /// The count after a setback: the one before the trial, or else half of the present one.
    fn step_back(&mut self, count: usize) -> usize {
        self.rounds_of_rest = self.next_rest;
        self.next_rest = self.next_rest.saturating_mul(2);
        self.to_beat.take().map_or(count.div_ceil(2), |(before, _)| before)
    }
}

impl RequestSlot<'_> {
    /// Sends a request. If it times out among others, they may be the cause, so it is sent once more alone.
    pub(super) async fn send<T, Sent>(&self, request: impl Fn() -> Sent) -> Result<T, LlmError>
    where
        Sent: Future<Output = Result<T, LlmError>>,
    {
        let (result, had_company) = {
            let _share = self.slots.company.read().await;
            let open = OpenRequest::new(&self.slots.state);
            (request().await, open.has_had_company())
        };
        match result {
            Err(LlmError::Timeout(_)) if had_company => {
                self.slots.adapt(self.round, |tuner, count| Some(tuner.step_back(count)));
                let _all = self.slots.company.write().await;
                request().await
            }
            Err(LlmError::Http { status: 429 | 503, .. }) if had_company => {
                self.slots.adapt(self.round, |tuner, count| Some(tuner.step_back(count)));
                result
            }
            result => result,
        }
    }

    /// Frees the slot after work that went well. Only such work tells how fast the server is.
    pub(super) fn finish(self) {
        self.slots.adapt(self.round, |tuner, count| tuner.after_answer(count, self.taken.elapsed()));
    }
}

impl Drop for RequestSlot<'_> {
    fn drop(&mut self) {
        let mut state = lock(&self.slots.state);
        if let Some(permit) = self.permit.take()
            && state.surplus > 0
        {
            state.surplus -= 1;
            permit.forget();
        }
    }
}

/// Counts a request as open until it is dropped.
struct OpenRequest<'a> {
    state: &'a Mutex<SlotCounts>,
    number: u64,
    came_second: bool,
}

impl<'a> OpenRequest<'a> {
    fn new(state: &'a Mutex<SlotCounts>) -> Self {
        let mut counts = lock(state);
        counts.open += 1;
        counts.sent += 1;
        Self { state, number: counts.sent, came_second: counts.open > 1 }
    }

    /// Whether another request has been open at any time during this one.
    fn has_had_company(&self) -> bool {
        self.came_second || lock(self.state).sent > self.number
    }
}

impl Drop for OpenRequest<'_> {
    fn drop(&mut self) {
        lock(self.state).open -= 1;
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use tokio::task::JoinSet;

    use super::*;

    const TICK: Duration = Duration::from_millis(10);
    const REQUESTS: u32 = 200;

    /// The seconds that all requests take on a server which has a second's work with each and can do `capacity` at full
    /// speed, and how many of them fail.
    async fn run(slots: Slots, capacity: usize, limit: Duration) -> (f64, usize) {
        let (slots, running, started) = (Arc::new(slots), Arc::new(AtomicUsize::new(0)), Instant::now());
        let mut requests = JoinSet::new();
        for _ in 0..REQUESTS {
            let (slots, running) = (Arc::clone(&slots), Arc::clone(&running));
            requests.spawn(async move {
                let serve = || async {
                    running.fetch_add(1, Ordering::Relaxed);
                    let (mut work, sent) = (1.0, Instant::now());
                    while work > 0.0 && sent.elapsed() < limit {
                        tokio::time::sleep(TICK).await;
                        work -=
                            TICK.as_secs_f64() * (capacity as f64 / running.load(Ordering::Relaxed) as f64).min(1.0);
                    }
                    running.fetch_sub(1, Ordering::Relaxed);
                    if work > 0.0 { Err(LlmError::Timeout(limit)) } else { Ok(()) }
                };
                let slot = slots.take().await;
                slot.send(serve).await.map(|()| slot.finish())
            });
        }
        let failed = requests.join_all().await.iter().filter(|result| result.is_err()).count();
        (started.elapsed().as_secs_f64(), failed)
    }

    #[tokio::test(start_paused = true)]
    async fn every_server_is_kept_busy_and_none_is_overrun() {
        for (start, capacity, limit) in
            [(1, 1, 2), (4, 1, 2), (1, 16, 3), (1, 1, 300), (1, 4, 5), (1, 16, 300), (4, 99, 300)]
        {
            let limit = Duration::from_secs(limit);
            let (seconds, failed) = run(Slots::new(start, Some(limit)), capacity, limit).await;
            let floor = f64::from(REQUESTS) / capacity.min(MOST_SLOTS) as f64;
            assert!(failed == 0 && seconds < 1.05 * floor + 5.0, "{start} {capacity}: {seconds} s, {failed} failed");
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_fixed_count_stays_and_what_times_out_in_company_succeeds_alone() {
        let (seconds, failed) = run(Slots::new(4, None), 99, Duration::from_secs(2)).await;
        assert_eq!((seconds.round(), failed), (50.0, 0));
        assert_eq!(run(Slots::new(4, None), 1, Duration::from_secs(2)).await.1, 0);
    }
}
