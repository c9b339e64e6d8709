//! The ways in which asking a model fails.

use std::time::Duration;

use crate::agent::ToolError;

const UNREACHABLE: &str = "cannot reach";

/// Why a model gave no usable answer. No variant holds an API key.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LlmError {
    /// The whole reply did not arrive in time.
    #[error("no reply within {0:?}")]
    Timeout(Duration),
    /// The reply is cut off, too large, a refusal, or not of the shape asked for.
    #[error("unusable reply: {0}")]
    InvalidResponse(String),
    /// The server reported an error, in the status line or inside a 200.
    #[error("the server answered {status}: {message}")]
    #[non_exhaustive]
    Http {
        /// The HTTP status.
        status: u16,
        /// The server's words.
        message: String,
        /// How long the server asked to be left alone.
        retry_after: Option<Duration>,
    },
    /// The connection broke.
    #[error("the connection failed: {0}")]
    Gateway(String),
    /// A program that stands in for a server has failed. The text has its last words.
    #[error("{0}")]
    Program(String),
    /// No call can succeed until a person acts: a dead server, a bad key, an empty quota, a missing model.
    /// The text says what to do. A broker makes no further call after it.
    #[error("{0}")]
    Unavailable(String),
    /// The model or the server takes no tools.
    #[error("the model does not support tools")]
    ToolsUnsupported,
    /// The broker has made all the calls that it may.
    #[error("the limit of {0} model calls is reached")]
    CallLimit(u64),
    /// The tool loop did not end.
    #[error(transparent)]
    Tool(#[from] ToolError),
}

impl LlmError {
    /// An error with an HTTP status, for gateways to return.
    pub fn http(status: u16, message: &str, retry_after: Option<Duration>) -> Self {
        Self::Http { status, message: message.to_owned(), retry_after }
    }

    pub(super) fn unreachable(server: &str) -> Self {
        Self::Unavailable(format!("{UNREACHABLE} {server}"))
    }

    /// Whether no connection to the server could be made, so that none of its models can answer.
    pub(crate) fn is_unreachable(&self) -> bool {
        matches!(self, Self::Unavailable(advice) if advice.starts_with(UNREACHABLE))
    }

    /// Whether the server says that it is not ready yet, as llama.cpp does with "Loading model".
    pub(crate) fn is_loading(&self) -> bool {
        matches!(self, Self::Http { status: 503, .. }) && self.says(&["loading", "starting", "warming up"])
    }

    /// Whether the server objects to this one input, so that the next may well succeed.
    pub(super) fn is_about_the_input(&self) -> bool {
        let is_refused = matches!(self, Self::Http { status: 400 | 403 | 413 | 422, .. });
        is_refused && self.says(&["flagged", "moderation", "too long", "too large", "context size", "context length"])
    }

    /// Whether the server's words hold one of the `phrases`, which are in lower case.
    pub(super) fn says(&self, phrases: &[&str]) -> bool {
        let Self::Http { message, .. } = self else { return false };
        let message = message.to_lowercase();
        phrases.iter().any(|phrase| message.contains(phrase))
    }

    pub(crate) fn is_temporary(&self) -> bool {
        matches!(self, Self::Gateway(_) | Self::Http { status: 408 | 429 | 500.., .. })
    }
}
