//! A time limit for requests that leaves out their time in the server's queue.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use tokio::time::Instant;

use crate::base::lock;

#[derive(Default)]
pub(super) struct Queue(Mutex<Waits>);

#[derive(Default)]
struct Waits {
    joined: u64,
    /// The most requests that have been open at once.
    widest: usize,
    waiting: HashMap<u64, Wait>,
}

/// The clock of one open request.
struct Wait {
    since: Instant,
    restarts: usize,
}

/// One request's place in the queue, which it leaves when this is dropped.
struct Ticket<'a> {
    queue: &'a Queue,
    number: u64,
}

impl Queue {
    /// The result of `request`, or `None` after `limit`. A server may answer one request at a time, so the time starts
    /// again when another one is answered.
    pub(super) async fn within<T>(&self, limit: Duration, request: impl Future<Output = T>) -> Option<T> {
        let ticket = self.join();
        let mut request = std::pin::pin!(request);
        loop {
            let left = limit.checked_sub(ticket.waited()).filter(|left| !left.is_zero())?;
            if let Ok(result) = tokio::time::timeout(left, &mut request).await {
                ticket.answered();
                return Some(result);
            }
        }
    }

    fn join(&self) -> Ticket<'_> {
        let mut waits = lock(&self.0);
        waits.joined += 1;
        let number = waits.joined;
        waits.waiting.insert(number, Wait { since: Instant::now(), restarts: 0 });
        waits.widest = waits.widest.max(waits.waiting.len());
        Ticket { queue: self, number }
    }
}

impl Ticket<'_> {
    fn waited(&self) -> Duration {
        lock(&self.queue.0).waiting.get(&self.number).map_or(Duration::MAX, |wait| wait.since.elapsed())
    }

    fn answered(self) {
        let mut waits = lock(&self.queue.0);
        // Each answer restarts the clocks of the other requests, but only so often. Requests that are sent together arrive
        // in any order, and a slow upload may be overtaken by the next batch too. A request that is overtaken by more than
        // two batches is taken to hang, and has to time out.
        let most = 2 * waits.widest;
        for wait in waits.waiting.values_mut().filter(|wait| wait.restarts < most) {
            *wait = Wait { since: Instant::now(), restarts: wait.restarts + 1 };
        }
    }
}

impl Drop for Ticket<'_> {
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
