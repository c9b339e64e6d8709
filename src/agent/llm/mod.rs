//! Talking to models: the broker, and a gateway for each wire format.

mod broker;
mod error;
mod failure_streak;
mod gateway;
mod http;
mod limits;
mod message;
mod ollama;
mod openai;
mod queue;
mod server_wait;
mod slots;
mod structured;

pub use broker::Broker;
pub use error::LlmError;
pub use gateway::{Capabilities, CompletionConfig, Gateway, ReasoningEffort, Reply, Request};
pub(crate) use http::client_builder;
pub use limits::Limits;
pub use message::{Image, Message, Role};
pub use ollama::OllamaGateway;
pub use openai::OpenAiGateway;
pub(crate) use slots::MOST_SLOTS;
