//! Immutable, typed events.

use std::any::{Any, TypeId, type_name};
use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// Ties together every event, model call and trace line of one piece of work.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(transparent)]
pub struct CorrelationId(String);

impl CorrelationId {
    /// A new random id.
    pub fn random() -> Self {
        Self(format!("{:016x}", fastrand::u64(..)))
    }

    /// The id as text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl From<&str> for CorrelationId {
    fn from(id: &str) -> Self {
        Self(id.to_owned())
    }
}

impl fmt::Display for CorrelationId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// A value of any type, with its source and correlation id. Cloning shares the value.
#[derive(Clone)]
pub struct Event {
    source: Arc<str>,
    correlation_id: CorrelationId,
    type_name: &'static str,
    payload: Arc<dyn Any + Send + Sync>,
}

impl Event {
    /// An event that starts a new piece of work, under a fresh id.
    pub fn new<T: Any + Send + Sync>(source: &str, payload: T) -> Self {
        Self::with_id(source, CorrelationId::random(), payload)
    }

    /// An event under a given id.
    pub fn with_id<T: Any + Send + Sync>(source: &str, correlation_id: CorrelationId, payload: T) -> Self {
        Self { source: source.into(), correlation_id, type_name: type_name::<T>(), payload: Arc::new(payload) }
    }

    /// An event that carries on this one's work, under the same id.
    pub fn follow<T: Any + Send + Sync>(&self, source: &str, payload: T) -> Self {
        Self::with_id(source, self.correlation_id.clone(), payload)
    }

    /// Who made the event.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The piece of work that the event belongs to.
    pub fn correlation_id(&self) -> &CorrelationId {
        &self.correlation_id
    }

    /// The value, if it is a `T`.
    pub fn payload<T: Any>(&self) -> Option<&T> {
        self.payload.downcast_ref()
    }

    /// The name of the value's type, without its module path.
    pub fn kind(&self) -> &'static str {
        let plain = self.type_name.split('<').next().unwrap_or(self.type_name);
        plain.rsplit("::").next().unwrap_or(plain)
    }

    pub(super) fn payload_type(&self) -> TypeId {
        (*self.payload).type_id()
    }
}

impl fmt::Debug for Event {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} from {} [{}]", self.kind(), self.source, self.correlation_id)
    }
}

/// Stops the dispatcher gracefully when it reaches the head of the queue.
#[derive(Clone, Copy, Debug)]
pub struct Terminate;

/// Sent by the dispatcher, under the same id, when an agent returns an error or panics.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AgentFailed {
    /// The agent's name.
    pub agent: String,
    /// What went wrong.
    pub message: String,
}
