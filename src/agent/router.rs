//! Agents, and the table that says which events each one gets.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::Arc;

use async_trait::async_trait;

use super::Event;

/// Any error that an agent wants to fail with.
pub type AgentError = Box<dyn std::error::Error + Send + Sync>;

/// The events that an agent answers with.
pub type AgentResult = Result<Vec<Event>, AgentError>;

/// Takes an event and returns events. It must not block; see [`SyncAgent`].
#[async_trait]
pub trait Agent: Send + Sync {
    /// The name under which traces and failures show the agent.
    fn name(&self) -> &str;

    /// Handles one event. Several calls may run at once.
    async fn handle(&self, event: Event) -> AgentResult;
}

type Handler = dyn Fn(&Event) -> AgentResult + Send + Sync;

/// An agent made from a blocking function, which runs off the async threads.
pub struct SyncAgent {
    name: String,
    handler: Arc<Handler>,
}

impl SyncAgent {
    /// Wraps `handler`.
    pub fn new(name: &str, handler: impl Fn(&Event) -> AgentResult + Send + Sync + 'static) -> Self {
        Self { name: name.to_owned(), handler: Arc::new(handler) }
    }
}

#[async_trait]
impl Agent for SyncAgent {
    fn name(&self) -> &str {
        &self.name
    }

    async fn handle(&self, event: Event) -> AgentResult {
        let handler = Arc::clone(&self.handler);
        tokio::task::spawn_blocking(move || handler(&event)).await?
    }
}

/// Maps each event type to the agents that handle it.
#[derive(Clone, Default)]
pub struct Router {
    routes: HashMap<TypeId, Vec<Arc<dyn Agent>>>,
}

impl Router {
    /// A router with no routes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends events that carry a `T` to `agent`, beside any agent that already gets them.
    #[must_use]
    pub fn route<T: Any>(mut self, agent: Arc<dyn Agent>) -> Self {
        self.routes.entry(TypeId::of::<T>()).or_default().push(agent);
        self
    }

    pub(super) fn agents_for(&self, event: &Event) -> &[Arc<dyn Agent>] {
        self.routes.get(&event.payload_type()).map_or(&[], Vec::as_slice)
    }
}
