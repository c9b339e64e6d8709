//! What a request to a model costs.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Tokens spent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Usage {
    /// Tokens read.
    pub input_tokens: u64,
    /// Tokens written.
    pub output_tokens: u64,
}

impl Usage {
    /// Counts missing from a server's reply are zero.
    pub(super) fn from_json(input: &Value, output: &Value) -> Self {
        Self { input_tokens: input.as_u64().unwrap_or(0), output_tokens: output.as_u64().unwrap_or(0) }
    }
}

impl std::ops::AddAssign for Usage {
    fn add_assign(&mut self, other: Self) {
        self.input_tokens = self.input_tokens.saturating_add(other.input_tokens);
        self.output_tokens = self.output_tokens.saturating_add(other.output_tokens);
    }
}
