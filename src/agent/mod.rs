//! A small agent runtime. It knows nothing of Git or of naming.
//!
//! - [`Event`]s travel through a [`Router`] to [`Agent`]s, driven by a [`Dispatcher`].
//!   An [`Aggregator`] joins the events that belong together.
//! - A [`Broker`] talks to a model through a [`Gateway`], and runs the [`Tool`]s that the model calls.
//!   A [`Delegate`] is a tool that is itself a model.
//! - Agents share a [`Memory`], and a [`Tracer`] records what they did.

mod aggregator;
mod caller;
mod delegate;
mod dispatcher;
mod event;
mod llm;
mod memory;
mod router;
mod schema;
mod tool;
mod tracer;
mod usage;

pub use aggregator::Aggregator;
pub use async_trait::async_trait;
pub use caller::Caller;
pub use delegate::Delegate;
pub use dispatcher::Dispatcher;
pub use event::{AgentFailed, CorrelationId, Event, Terminate};
pub use llm::{
    Broker, Capabilities, CompletionConfig, Gateway, Image, Limits, LlmError, Message, OllamaGateway, OpenAiGateway,
    ReasoningEffort, Reply, Request, Role,
};
pub(crate) use llm::{MOST_SLOTS, client_builder};
pub use memory::Memory;
pub use router::{Agent, AgentError, AgentResult, Router, SyncAgent};
pub use tool::{Tool, ToolCall, ToolDescriptor, ToolError, parse_arguments};
pub use tracer::{TraceDetail, TraceEvent, TraceKind, TraceQuery, Tracer};
pub use usage::Usage;
