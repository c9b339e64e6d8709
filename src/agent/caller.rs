//! Who is asking a model or a tool.

use super::CorrelationId;

/// On whose behalf a model or a tool is called.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Caller {
    /// The name that the trace shows.
    pub source: String,
    /// The piece of work.
    pub correlation_id: CorrelationId,
    /// How many delegations lie between the first caller and this one.
    pub depth: usize,
}

impl Caller {
    /// A first caller.
    pub fn new(source: &str, correlation_id: CorrelationId) -> Self {
        Self { source: source.to_owned(), correlation_id, depth: 0 }
    }
}
