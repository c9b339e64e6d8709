//! Feeds images to a dispatcher, a few at a time, and gathers one result for each.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use tokio::runtime::Runtime;
use tokio::sync::mpsc;

use crate::agent::{Agent, AgentFailed, AgentResult, CorrelationId, Dispatcher, Event, Router, Tracer, async_trait};
use crate::base::{Error, Result, time_left};

/// What the trace calls the receiver of an image's final answer.
pub(crate) const RESULTS: &str = "results";

/// One pass of some images through the agents of a router.
pub(super) struct Wave {
    pub(super) router: Router,
    /// Agents at work at once.
    pub(super) limit: usize,
    /// Images under way at once, which is what bounds memory.
    pub(super) window: usize,
    pub(super) deadline: Option<Instant>,
}

/// The agent that hands each image's last event back to the driver.
struct Results(mpsc::UnboundedSender<Event>);

#[async_trait]
impl Agent for Results {
    fn name(&self) -> &str {
        RESULTS
    }

    async fn handle(&self, event: Event) -> AgentResult {
        // Nobody listens once the deadline has passed.
        let _ = self.0.send(event);
        Ok(Vec::new())
    }
}

/// The runtime that waves run on. It is `None` only while it is dropped.
pub(super) struct Driver(Option<Runtime>);

impl Driver {
    pub(super) fn new() -> Result<Self> {
        Ok(Self(Some(runtime()?)))
    }

    pub(super) fn block_on<Work: Future>(&self, work: Work) -> Option<Work::Output> {
        Some(self.0.as_ref()?.block_on(work))
    }

    /// Runs until each event has led to a `Last` event or a failure. Those that the deadline cut off are missing.
    pub(super) fn drive<Last: Any + Clone>(
        &mut self,
        wave: Wave,
        tracer: &Tracer,
        events: Vec<Event>,
        finished: impl Fn(&CorrelationId),
    ) -> HashMap<CorrelationId, std::result::Result<Last, String>> {
        let mut results = HashMap::new();
        let Some(runtime) = &self.0 else { return results };
        let (sender, mut receiver) = mpsc::unbounded_channel();
        let gather = Arc::new(Results(sender));
        let router = wave.router.route::<Last>(gather.clone()).route::<AgentFailed>(gather);
        let dispatcher = Dispatcher::new(router, wave.limit, tracer.clone(), runtime.handle().clone());
        let total = events.len();
        let work = async {
            let mut waiting = events.into_iter();
            for event in waiting.by_ref().take(wave.window) {
                dispatcher.dispatch(event);
            }
            while results.len() < total {
                let Some(event) = receiver.recv().await else { break };
                let failure =
                    || event.payload::<AgentFailed>().map(|failed| failed.message.clone()).unwrap_or_default();
                let result = event.payload::<Last>().cloned().ok_or_else(failure);
                finished(event.correlation_id());
                // An image can fail in two agents, and makes room for the next one only once.
                let is_first = results.insert(event.correlation_id().clone(), result).is_none();
                if is_first && let Some(next) = waiting.next() {
                    dispatcher.dispatch(next);
                }
            }
            dispatcher.stop().await;
        };
        if runtime.block_on(async { tokio::time::timeout(time_left(wave.deadline), work).await }).is_err() {
            tracing::debug!("the time budget ran out with {} deliveries queued", dispatcher.queue_size());
            // The agents that still wait for a model would go on during the next wave, so they end with their runtime.
            if let Ok(fresh) = Self::new() {
                *self = fresh;
            }
        }
        results
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // Past the deadline an agent may still be decoding, and a commit must not wait for it.
        if let Some(runtime) = self.0.take() {
            runtime.shutdown_background();
        }
    }
}

pub(crate) fn runtime() -> Result<Runtime> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime
        .map_err(|cause| Error::new(format!("cannot start the agents: {cause}")).hint("raise the limit on open files"))
}
