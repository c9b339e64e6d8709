//! A time limit for requests that leaves out their time in the server's queue.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use tokio::time::Instant;

use crate::base::lock;

#[derive(Default)]
pub(super) struct Queue(Mutex<State>);

#[derive(Default)]
struct State {
    joined: u64,
    /// The most requests that have been open at once.
    widest: usize,
    waiting: HashMap<u64, Wait>,
}

struct Wait {
    since: Instant,
    restarts: usize,
}

struct Place<'a> {
    queue: &'a Queue,
    number: u64,
}

impl Queue {
    /// The result of `request`, or `None` after `limit`. A server may answer one request at a time, so the time starts
    /// again when another one is answered.
    pub(super) async fn within<T>(&self, limit: Duration, request: impl Future<Output = T>) -> Option<T> {
        let place = self.join();
        let mut request = std::pin::pin!(request);
        loop {
            let left = limit.checked_sub(place.waited()).filter(|left| !left.is_zero())?;
            if let Ok(result) = tokio::time::timeout(left, &mut request).await {
                place.answered();
                return Some(result);
            }
        }
    }

    fn join(&self) -> Place<'_> {
        let mut state = lock(&self.0);
        state.joined += 1;
        let number = state.joined;
        state.waiting.insert(number, Wait { since: Instant::now(), restarts: 0 });
        state.widest = state.widest.max(state.waiting.len());
        Place { queue: self, number }
    }
}

impl Place<'_> {
    fn waited(&self) -> Duration {
        lock(&self.queue.0).waiting.get(&self.number).map_or(Duration::MAX, |wait| wait.since.elapsed())
    }

    fn answered(self) {
        let mut state = lock(&self.queue.0);
        // Requests that are sent together arrive in any order, and a slow upload may arrive behind their successors
        // too. One that more answers pass hangs, and has to end.
        let most = 2 * state.widest;
        for wait in state.waiting.values_mut().filter(|wait| wait.restarts < most) {
            *wait = Wait { since: Instant::now(), restarts: wait.restarts + 1 };
        }
    }
}

impl Drop for Place<'_> {
    fn drop(&mut self) {
        lock(&self.queue.0).waiting.remove(&self.number);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use tokio::task::JoinSet;
    use tokio::time::sleep;

    use super::*;

    const REPLY: Duration = Duration::from_secs(2);
    const LIMIT: Duration = Duration::from_secs(3);

    #[tokio::test(start_paused = true)]
    async fn no_request_times_out_in_whichever_order_a_serial_server_takes_them() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in (1..=16).cycle().take(200) {
            let (queue, mut requests) = (Arc::new(Queue::default()), JoinSet::new());
            let mut turns: Vec<u32> = (1..=width).collect();
            random.shuffle(&mut turns);
            for turn in turns.clone() {
                let queue = Arc::clone(&queue);
                requests.spawn(async move { queue.within(LIMIT, sleep(REPLY * turn)).await });
            }
            assert!(requests.join_all().await.iter().all(Option::is_some), "{turns:?}");
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_request_that_hangs_ends_though_others_are_answered() {
        let queue = Queue::default();
        let others = async {
            for _ in 0..100 {
                queue.within(LIMIT, sleep(REPLY)).await.unwrap();
            }
        };
        tokio::select! {
            result = queue.within(LIMIT, std::future::pending::<()>()) => assert!(result.is_none()),
            () = others => panic!("it outlived a hundred answers"),
        }
    }
}
