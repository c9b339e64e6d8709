//! What the broker needs from a model server.

use async_trait::async_trait;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{LlmError, Message};
use crate::agent::{ToolCall, ToolDescriptor, Usage};

/// How long a reasoning model thinks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ReasoningEffort {
    /// Briefly.
    Low,
    /// Moderately.
    Medium,
    /// At length.
    High,
    /// Not at all.
    None,
}

/// Settings for a completion. What is `None` is left to the server.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct CompletionConfig {
    /// The sampling temperature.
    pub temperature: Option<f64>,
    /// The most tokens in a reply, reasoning included.
    pub max_tokens: Option<u32>,
    /// The context window in tokens. Only Ollama takes it per request.
    pub context_size: Option<u32>,
    /// Ignored with a warning where the model does not reason.
    pub reasoning_effort: Option<ReasoningEffort>,
}

/// One request to a model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request<'a> {
    /// The model's name on the server.
    pub model: &'a str,
    /// The conversation so far.
    pub messages: &'a [Message],
    /// The tools on offer.
    pub tools: &'a [ToolDescriptor],
    /// The JSON schema that the reply must follow.
    pub schema: Option<&'a Value>,
    /// The completion settings.
    pub config: &'a CompletionConfig,
}

/// A model's answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reply {
    /// The answer, without the reasoning.
    pub content: String,
    /// The reasoning, where the model shows it.
    pub thinking: Option<String>,
    /// The tools that the model wants run.
    pub tool_calls: Vec<ToolCall>,
    /// Why the answer is not whole (cut off, refused). The broker counts its tokens and returns an error.
    pub defect: Option<String>,
    /// What the answer cost.
    pub usage: Usage,
    /// Whether the defect is only that the answer stops early.
    pub(crate) is_cut_off: bool,
}

/// What a model can do. `None` means that the server does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capabilities {
    /// It sees images.
    pub vision: Option<bool>,
    /// It calls tools.
    pub tools: Option<bool>,
    /// It reasons before it answers.
    pub thinking: Option<bool>,
    /// How large it is.
    pub(crate) parameters: Option<u64>,
}

/// One wire format. Retries, limits and tracing are the broker's job.
#[async_trait]
pub trait Gateway: Send + Sync {
    /// Asks the model.
    async fn complete(&self, request: Request<'_>) -> Result<Reply, LlmError>;

    /// What `model` can do.
    async fn capabilities(&self, _model: &str) -> Result<Capabilities, LlmError> {
        Ok(Capabilities::default())
    }
}
