//! The gateway of each provider that has a server, as the settings describe it.

use std::time::Duration;

use crate::agent::{LlmError, OllamaGateway, OpenAiGateway};
use crate::config::Settings;

pub(super) fn ollama(settings: &Settings, timeout: Duration) -> Result<OllamaGateway, LlmError> {
    let gateway =
        OllamaGateway::new(&settings.servers.ollama_host, timeout).map_err(|error| blame(&error, "OLLAMA_HOST"))?;
    Ok(match &settings.servers.ollama_key {
        Some(key) => gateway.with_key(key),
        None => gateway,
    })
}

pub(super) fn openai(settings: &Settings, timeout: Duration) -> Result<OpenAiGateway, LlmError> {
    if settings.servers.lacks_key() {
        return Err(LlmError::Unavailable(
            "OpenAI needs a key; set OPENAI_API_KEY, or OPENAI_BASE_URL for another server".to_owned(),
        ));
    }
    OpenAiGateway::new(&settings.servers.openai_url, settings.servers.openai_key.as_deref(), timeout)
        .map_err(|error| blame(&error, "OPENAI_BASE_URL"))
}

/// Adds to the `error` about a server's address the `variable` that it came from.
fn blame(error: &LlmError, variable: &str) -> LlmError {
    LlmError::Unavailable(format!("{error}; correct {variable}"))
}
