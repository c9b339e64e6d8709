//! What a person is told when a model's request fails.

use crate::agent::LlmError;

/// Why an image got no name, with the next step.
pub(super) fn advice(error: &LlmError) -> String {
    match error {
        LlmError::Unavailable(_) => error.to_string(),
        // Its own number is only what earlier brokers of the run have left.
        LlmError::CallLimit(_) => "the limit of model calls is reached; run again, or raise --max-calls".to_owned(),
        LlmError::Program(_) => format!("{error}; fix that, or check IMAGE_NAMER_COMMAND"),
        LlmError::Timeout(_) => format!("{error}; raise OLLAMA_TIMEOUT"),
        _ => format!("{error}; run again, or try another model"),
    }
}
