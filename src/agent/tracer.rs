//! A record of what agents, models and tools did.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use super::{CorrelationId, Usage};
use crate::base::lock;

/// The type of a [`TraceEvent`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TraceKind {
    /// A request went to a model.
    LlmCall,
    /// A request ended, well or not.
    LlmResponse,
    /// A tool ran.
    ToolCall,
    /// One agent handed something to another.
    Agent,
}

/// What happened. It never holds prompts, image data or keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
pub enum TraceDetail {
    /// A request went to a model.
    #[non_exhaustive]
    LlmCall {
        /// The model asked.
        model: String,
        /// The number of messages sent.
        messages: usize,
        /// The number of tools offered.
        tools: usize,
    },
    /// A request ended.
    #[non_exhaustive]
    LlmResponse {
        /// The model asked.
        model: String,
        /// How long the request took.
        duration_ms: u64,
        /// The tokens that it cost.
        #[serde(flatten)]
        usage: Usage,
        /// Why it failed, if it did.
        error: Option<String>,
    },
    /// A tool ran.
    #[non_exhaustive]
    ToolCall {
        /// The tool's name.
        tool: String,
        /// The start of its arguments, as JSON.
        #[serde(default)]
        arguments: String,
        /// How long it ran.
        duration_ms: u64,
        /// Why it failed, if it did.
        error: Option<String>,
    },
    /// One agent handed something to another.
    #[non_exhaustive]
    Agent {
        /// The receiver.
        to: String,
        /// What was handed over.
        what: String,
    },
}

impl TraceDetail {
    /// An interaction in which `to` gets `what`.
    pub fn agent(to: &str, what: &str) -> Self {
        Self::Agent { to: to.to_owned(), what: what.to_owned() }
    }

    /// The type of the event.
    pub fn kind(&self) -> TraceKind {
        match self {
            Self::LlmCall { .. } => TraceKind::LlmCall,
            Self::LlmResponse { .. } => TraceKind::LlmResponse,
            Self::ToolCall { .. } => TraceKind::ToolCall,
            Self::Agent { .. } => TraceKind::Agent,
        }
    }

    /// How long the step took, where that is measured.
    pub fn duration_ms(&self) -> Option<u64> {
        match self {
            Self::LlmResponse { duration_ms, .. } | Self::ToolCall { duration_ms, .. } => Some(*duration_ms),
            Self::LlmCall { .. } | Self::Agent { .. } => None,
        }
    }

    fn summary(&self) -> String {
        let text = match self {
            Self::LlmCall { model, messages, tools } => format!("asks {model} ({messages} messages, {tools} tools)"),
            Self::LlmResponse { model, duration_ms, error: Some(error), .. } => {
                format!("{model} failed after {duration_ms} ms: {error}")
            }
            Self::ToolCall { tool, arguments, duration_ms, error: Some(error) } => {
                format!("{tool}({arguments}) failed after {duration_ms} ms: {error}")
            }
            Self::LlmResponse { model, duration_ms, usage, .. } => {
                format!(
                    "{model} answered in {duration_ms} ms ({} tokens in, {} out)",
                    usage.input_tokens, usage.output_tokens
                )
            }
            Self::ToolCall { tool, arguments, duration_ms, .. } => {
                format!("{tool}({arguments}) ran in {duration_ms} ms")
            }
            Self::Agent { to, what } => format!("to {to}: {what}"),
        };
        text.replace(char::is_control, " ")
    }
}

/// One line of a trace.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TraceEvent {
    // Private, so that the time crate is no part of the public interface.
    time: Timestamp,
    /// Who did it.
    pub source: String,
    /// The piece of work that it belongs to.
    pub correlation_id: CorrelationId,
    /// One line for people.
    pub summary: String,
    /// The same for programs.
    #[serde(flatten)]
    pub detail: TraceDetail,
}

impl TraceEvent {
    /// When it happened.
    pub fn time(&self) -> SystemTime {
        self.time.try_into().unwrap_or(SystemTime::UNIX_EPOCH)
    }
}

type Predicate = dyn Fn(&TraceEvent) -> bool;

/// A filter on trace events. Its conditions add up; with none it selects everything.
#[derive(Default)]
#[must_use]
pub struct TraceQuery {
    conditions: Vec<Box<Predicate>>,
    last: Option<usize>,
}

impl TraceQuery {
    /// Only events of this type.
    pub fn kind(self, kind: TraceKind) -> Self {
        self.matching(move |event| event.detail.kind() == kind)
    }

    /// Only events at or after `time`.
    pub fn since(self, time: SystemTime) -> Self {
        self.matching(move |event| event.time() >= time)
    }

    /// Only events at or before `time`.
    pub fn until(self, time: SystemTime) -> Self {
        self.matching(move |event| event.time() <= time)
    }

    /// Only events for which `predicate` holds.
    pub fn matching(mut self, predicate: impl Fn(&TraceEvent) -> bool + 'static) -> Self {
        self.conditions.push(Box::new(predicate));
        self
    }

    /// Only the last `count` of the events that pass.
    pub fn last(mut self, count: usize) -> Self {
        self.last = Some(count);
        self
    }

    /// Applies the query to any events, such as those of a saved trace.
    pub fn select<'a>(&self, events: impl IntoIterator<Item = &'a TraceEvent>) -> Vec<TraceEvent> {
        let passing: Vec<&TraceEvent> =
            events.into_iter().filter(|event| self.conditions.iter().all(|holds| holds(event))).collect();
        let skipped = passing.len().saturating_sub(self.last.unwrap_or(usize::MAX));
        passing.into_iter().skip(skipped).cloned().collect()
    }
}

type Subscriber = Arc<dyn Fn(&TraceEvent) + Send + Sync>;

struct Store {
    capacity: usize,
    enabled: AtomicBool,
    events: Mutex<VecDeque<TraceEvent>>,
    subscribers: Mutex<Vec<Subscriber>>,
}

/// Keeps the newest events and tells subscribers of each one. Clones share the store.
#[derive(Clone)]
pub struct Tracer(Option<Arc<Store>>);

impl Tracer {
    /// A tracer that keeps at most `capacity` events.
    pub fn new(capacity: usize) -> Self {
        let (events, subscribers) = Default::default();
        Self(Some(Arc::new(Store { capacity, enabled: AtomicBool::new(true), events, subscribers })))
    }

    /// A tracer that allocates nothing and never builds an event.
    pub const fn null() -> Self {
        Self(None)
    }

    /// Records an event. `detail` is called only while the tracer is enabled.
    pub fn record(&self, source: &str, id: &CorrelationId, detail: impl FnOnce() -> TraceDetail) {
        let Some(store) = self.0.as_ref().filter(|store| store.enabled.load(Ordering::Relaxed)) else { return };
        let detail = detail();
        let (source, correlation_id) = (source.to_owned(), id.clone());
        let event = TraceEvent { time: Timestamp::now(), source, correlation_id, summary: detail.summary(), detail };
        // No lock is held during the callbacks, so they may use the tracer.
        let subscribers = lock(&store.subscribers).clone();
        for subscriber in &subscribers {
            subscriber(&event);
        }
        let mut events = lock(&store.events);
        events.push_back(event);
        if events.len() > store.capacity {
            events.pop_front();
        }
    }

    /// Calls `subscriber` with every later event, on the thread that records it.
    pub fn subscribe(&self, subscriber: impl Fn(&TraceEvent) + Send + Sync + 'static) {
        if let Some(store) = &self.0 {
            lock(&store.subscribers).push(Arc::new(subscriber));
        }
    }

    /// The kept events that pass `query`, oldest first.
    pub fn query(&self, query: &TraceQuery) -> Vec<TraceEvent> {
        self.0.as_ref().map_or_else(Vec::new, |store| query.select(lock(&store.events).iter()))
    }

    /// Turns recording on or off.
    pub fn set_enabled(&self, enabled: bool) {
        if let Some(store) = &self.0 {
            store.enabled.store(enabled, Ordering::Relaxed);
        }
    }

    /// Drops the kept events.
    pub fn clear(&self) {
        if let Some(store) = &self.0 {
            lock(&store.events).clear();
        }
    }
}
