//! Runs agents on events: first in, first out, with a bound on the work in flight.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::runtime::Handle;
use tokio::sync::Notify;

use super::{Agent, AgentFailed, Event, Router, Terminate, TraceDetail, Tracer};
use crate::base::lock;

/// What waits in the queue for its turn.
enum Queued {
    Deliver(Arc<dyn Agent>, Event),
    Terminate,
}

#[derive(Default)]
struct Schedule {
    queue: VecDeque<Queued>,
    running: usize,
    stopped: bool,
}

/// What all clones of a dispatcher share.
struct DispatcherCore {
    router: Router,
    tracer: Tracer,
    limit: usize,
    runtime: Handle,
    schedule: Mutex<Schedule>,
    idle: Notify,
}

/// Delivers events to agents. It has no loop: a new event or a finished agent starts the next delivery.
///
/// An agent's error or panic becomes an [`AgentFailed`] event under the same id, and other work goes on.
#[derive(Clone)]
pub struct Dispatcher(Arc<DispatcherCore>);

impl Dispatcher {
    /// A dispatcher that runs at most `limit` agents at once (at least one) on `runtime`.
    pub fn new(router: Router, limit: usize, tracer: Tracer, runtime: Handle) -> Self {
        let (schedule, idle) = (Mutex::default(), Notify::new());
        Self(Arc::new(DispatcherCore { router, tracer, limit: limit.max(1), runtime, schedule, idle }))
    }

    /// Queues an event for each of its agents. A stopped dispatcher drops it.
    pub fn dispatch(&self, event: Event) {
        self.advance(vec![event], 0);
    }

    /// How many deliveries wait for their turn.
    pub fn queue_size(&self) -> usize {
        lock(&self.0.schedule).queue.len()
    }

    /// Waits until nothing is queued and no agent runs. Returns `false` if `timeout` came first.
    pub async fn wait_until_idle(&self, timeout: Duration) -> bool {
        tokio::time::timeout(timeout, self.idle()).await.is_ok()
    }

    /// Lets what is already queued or running finish, and drops every later event.
    pub async fn stop(&self) {
        self.dispatch(Event::new("dispatcher", Terminate));
        self.idle().await;
    }

    async fn idle(&self) {
        loop {
            // Made before the check, so that a wake-up between the two is not lost.
            let woken = self.0.idle.notified();
            if lock(&self.0.schedule).is_idle() {
                return;
            }
            woken.await;
        }
    }

    /// Queues `events`, frees the slots of `finished` agents and fills the free slots, as one step.
    fn advance(&self, events: Vec<Event>, finished: usize) {
        let mut schedule = lock(&self.0.schedule);
        schedule.running -= finished;
        for event in events {
            if schedule.stopped {
                break;
            } else if event.payload::<Terminate>().is_some() {
                schedule.queue.push_back(Queued::Terminate);
            } else {
                let agents = self.0.router.agents_for(&event);
                schedule.queue.extend(agents.iter().map(|agent| Queued::Deliver(Arc::clone(agent), event.clone())));
            }
        }
        while schedule.running < self.0.limit {
            match schedule.queue.pop_front() {
                None => break,
                Some(Queued::Terminate) => {
                    schedule.stopped = true;
                    schedule.queue.clear();
                }
                Some(Queued::Deliver(agent, event)) => {
                    schedule.running += 1;
                    self.0.runtime.spawn(self.clone().deliver(agent, event));
                }
            }
        }
        if schedule.is_idle() {
            self.0.idle.notify_waiters();
        }
    }

    async fn deliver(self, agent: Arc<dyn Agent>, event: Event) {
        let name = agent.name().to_owned();
        self.0.tracer.record(event.source(), event.correlation_id(), || TraceDetail::agent(&name, event.kind()));
        let input = event.clone();
        // A task of its own turns a panic into an error.
        let outcome = self.0.runtime.spawn(async move { agent.handle(input).await }).await;
        let events = match outcome.unwrap_or_else(|panic| Err(panic.into())) {
            Ok(events) => events,
            // An agent that fails on `AgentFailed` gets no new one, or the two would follow each other for ever.
            Err(_) if event.payload::<AgentFailed>().is_some() => Vec::new(),
            Err(error) => vec![event.follow(&name, AgentFailed { agent: name.clone(), message: error.to_string() })],
        };
        self.advance(events, 1);
    }
}

impl Schedule {
    fn is_idle(&self) -> bool {
        self.running == 0 && self.queue.is_empty()
    }
}
