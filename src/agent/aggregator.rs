//! Joins the events that share a correlation id.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::Mutex;
use std::time::Duration;

use async_trait::async_trait;
use tokio::sync::oneshot;

use super::{Agent, AgentResult, CorrelationId, Event};
use crate::base::lock;

type Combine = dyn Fn(&[Event]) -> AgentResult + Send + Sync;

/// The events of one id that have arrived so far, and the callers that wait for the rest.
#[derive(Default)]
struct EventSet {
    events: Vec<Event>,
    waiters: Vec<oneshot::Sender<Vec<Event>>>,
}

/// An agent that collects one event of each needed type per id, fires once, and frees that id's state.
pub struct Aggregator {
    name: String,
    needs: Vec<TypeId>,
    combine: Box<Combine>,
    pending: Mutex<HashMap<CorrelationId, EventSet>>,
}

impl Aggregator {
    /// `combine` gets each complete set, in the order of the calls to [`needs`](Self::needs).
    pub fn new(name: &str, combine: impl Fn(&[Event]) -> AgentResult + Send + Sync + 'static) -> Self {
        Self { name: name.to_owned(), needs: Vec::new(), combine: Box::new(combine), pending: Mutex::default() }
    }

    /// Adds `T` to the types that a set needs. Route `T` to the aggregator too.
    #[must_use]
    pub fn needs<T: Any>(mut self) -> Self {
        if !self.needs.contains(&TypeId::of::<T>()) {
            self.needs.push(TypeId::of::<T>());
        }
        self
    }

    /// The set for `id`, or `None` after `timeout` or [`forget`](Self::forget).
    ///
    /// The wait starts with this call, not with the first poll. Call it before the last event is
    /// dispatched, because a set that has fired is not kept.
    pub fn wait_for(&self, id: &CorrelationId, timeout: Duration) -> impl Future<Output = Option<Vec<Event>>> {
        let (sender, receiver) = oneshot::channel();
        lock(&self.pending).entry(id.clone()).or_default().waiters.push(sender);
        async move {
            let set = tokio::time::timeout(timeout, receiver).await.ok().and_then(Result::ok);
            let mut pending = lock(&self.pending);
            let is_abandoned =
                |set: &EventSet| set.events.is_empty() && set.waiters.iter().all(|waiter| waiter.is_closed());
            if pending.get(id).is_some_and(is_abandoned) {
                pending.remove(id);
            }
            set
        }
    }

    /// Drops what was collected for an id that will never be complete.
    pub fn forget(&self, id: &CorrelationId) {
        lock(&self.pending).remove(id);
    }

    /// How many ids are incomplete.
    pub fn pending(&self) -> usize {
        lock(&self.pending).len()
    }

    fn position(&self, event: &Event) -> Option<usize> {
        self.needs.iter().position(|needed| *needed == event.payload_type())
    }

    /// Adds `event` to its set, in the place of an earlier one of its type. Returns the set if that is now complete.
    fn collect(&self, event: Event) -> Option<EventSet> {
        self.position(&event)?;
        let id = event.correlation_id().clone();
        let mut pending = lock(&self.pending);
        let events = &mut pending.entry(id.clone()).or_default().events;
        events.retain(|earlier| earlier.payload_type() != event.payload_type());
        events.push(event);
        events.sort_by_key(|event| self.position(event));
        if events.len() == self.needs.len() { pending.remove(&id) } else { None }
    }
}

#[async_trait]
impl Agent for Aggregator {
    fn name(&self) -> &str {
        &self.name
    }

    async fn handle(&self, event: Event) -> AgentResult {
        let Some(set) = self.collect(event) else { return Ok(Vec::new()) };
        for waiter in set.waiters {
            // A waiter that has timed out no longer listens.
            let _ = waiter.send(set.events.clone());
        }
        (self.combine)(&set.events)
    }
}
