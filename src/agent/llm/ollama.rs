//! Ollama's native API.

use std::collections::HashMap;
use std::net::Ipv6Addr;
use std::time::Duration;

use async_trait::async_trait;
use serde_json::{Value, json};
use tokio::sync::Mutex;

use super::http::{Endpoint, text_at, tools_json, without_nulls};
use super::server_wait::ServerWait;
use super::{Capabilities, Gateway, Image, LlmError, Message, ReasoningEffort, Reply, Request, Role};
use crate::agent::{ToolCall, Usage};

/// Ollama's `/api/chat`.
pub struct OllamaGateway {
    endpoint: Endpoint,
    known: Mutex<HashMap<String, Capabilities>>,
    effort_warning: std::sync::Once,
}

impl OllamaGateway {
    /// `host` is read as Ollama reads `OLLAMA_HOST`; empty means the local default.
    pub fn new(host: &str, timeout: Duration) -> Result<Self, LlmError> {
        let endpoint = Endpoint::new(&base_url(host), None, timeout)?;
        Ok(Self { endpoint, known: Mutex::default(), effort_warning: std::sync::Once::new() })
    }

    /// The same gateway with a key, as Ollama's hosted API wants. It is sent to that host alone.
    #[must_use]
    pub fn with_key(mut self, key: &str) -> Self {
        self.endpoint.key = Some(key.to_owned());
        self
    }

    /// The names of the installed models. Models that Ollama only relays to a cloud are left out.
    pub async fn models(&self) -> Result<Vec<String>, LlmError> {
        let tags = self.endpoint.get("api/tags").await.map_err(|error| explain(error, ""))?;
        let local =
            tags["models"].as_array().into_iter().flatten().filter(|model| text_at(&model["remote_host"]).is_none());
        let names = local.filter_map(|model| text_at(&model["name"]));
        Ok(names.filter(|name| !name.ends_with("-cloud") && !name.ends_with(":cloud")).collect())
    }

    /// The same gateway for finding out whether an Ollama is running. It does not wait for one to come up.
    pub(crate) fn without_waiting(mut self) -> Self {
        self.endpoint.server_wait = ServerWait::never();
        self
    }

    /// Whether the server runs on this machine.
    pub(crate) fn is_local(&self) -> bool {
        self.endpoint.is_local()
    }

    fn think(&self, request: &Request<'_>, capabilities: Capabilities) -> Value {
        match request.config.reasoning_effort {
            Some(ReasoningEffort::None) | None => {}
            Some(effort) if capabilities.thinking == Some(true) => return json!(effort),
            Some(_) => self.effort_warning.call_once(|| {
                tracing::warn!("{} does not reason, so the reasoning effort is ignored", request.model);
            }),
        }
        // Ollama takes a missing `think` for "on", so it is switched off explicitly.
        json!(false)
    }
}

#[async_trait]
impl Gateway for OllamaGateway {
    async fn complete(&self, request: Request<'_>) -> Result<Reply, LlmError> {
        let capabilities = self.capabilities(request.model).await?;
        // A text-only model may drop the image and answer anyway.
        if capabilities.vision == Some(false) && request.messages.iter().any(|message| !message.images.is_empty()) {
            return Err(no_vision(request.model));
        }
        let config = request.config;
        let options = json!({"temperature": config.temperature, "num_predict": config.max_tokens, "num_ctx": config.context_size});
        let body = without_nulls(json!({
            "model": request.model,
            "messages": request.messages.iter().map(message_json).collect::<Value>(),
            "stream": false,
            "think": self.think(&request, capabilities),
            "options": without_nulls(options),
            "format": request.schema,
            "tools": (!request.tools.is_empty()).then(|| tools_json(request.tools)),
        }));
        let reply = self.endpoint.post("api/chat", &body).await.map_err(|error| explain(error, request.model))?;
        Ok(read_reply(&reply))
    }

    async fn capabilities(&self, model: &str) -> Result<Capabilities, LlmError> {
        // Held during the request, so that a batch asks once.
        let mut known = self.known.lock().await;
        if let Some(capabilities) = known.get(model) {
            return Ok(*capabilities);
        }
        let shown = match self.endpoint.post("api/show", &json!({"model": model})).await {
            // A proxy may pass on the chat route alone.
            Err(LlmError::Http { status: 404 | 405 | 501, message, .. }) if !message.contains("model") => Value::Null,
            other => other.map_err(|error| explain(error, model))?,
        };
        let has = |name: &str| shown["capabilities"].as_array().map(|all| all.iter().any(|one| one == name));
        let capabilities = Capabilities {
            vision: has("vision"),
            tools: has("tools"),
            thinking: has("thinking"),
            parameters: parameters(&shown),
        };
        known.insert(model.to_owned(), capabilities);
        Ok(capabilities)
    }
}

/// The size in an answer from `/api/show`.
fn parameters(shown: &Value) -> Option<u64> {
    let rounded = || {
        // For a model that was made from two files, the details may be those of its small picture encoder.
        if shown["details"]["family"] == "clip" {
            return None;
        }
        let size = shown["details"]["parameter_size"].as_str()?;
        let units = [('M', 1e6), ('B', 1e9), ('T', 1e12)];
        units.iter().find_map(|(unit, factor)| Some((size.strip_suffix(*unit)?.parse::<f64>().ok()? * factor) as u64))
    };
    shown["model_info"]["general.parameter_count"].as_u64().or_else(rounded).filter(|count| *count > 0)
}

fn message_json(message: &Message) -> Value {
    let mut body = json!({"role": message.role, "content": message.content});
    if !message.images.is_empty() {
        body["images"] = message.images.iter().map(Image::base64).collect();
    }
    let call_json = |call: &ToolCall| json!({"function": {"name": call.name, "arguments": call.arguments}});
    match (message.role, message.tool_calls.first()) {
        (Role::Tool, Some(call)) => body["tool_name"] = json!(call.name),
        (_, Some(_)) => body["tool_calls"] = message.tool_calls.iter().map(call_json).collect(),
        (_, None) => {}
    }
    body
}

fn read_reply(reply: &Value) -> Reply {
    let message = &reply["message"];
    let read_call = |call: &Value| {
        let (id, name) = (call["id"].as_str(), call["function"]["name"].as_str());
        ToolCall::new(id.unwrap_or_default(), name.unwrap_or_default(), call["function"]["arguments"].clone())
    };
    let cut_off = reply["done"] == false || reply["done_reason"] == "length";
    Reply {
        content: text_at(&message["content"]).unwrap_or_default(),
        thinking: text_at(&message["thinking"]),
        tool_calls: message["tool_calls"].as_array().into_iter().flatten().map(read_call).collect(),
        defect: cut_off.then(|| {
            "it was cut off; raise max_tokens or context_size under [completion] in .image-namer.toml".to_owned()
        }),
        is_cut_off: cut_off,
        usage: Usage::from_json(&reply["prompt_eval_count"], &reply["eval_count"]),
    }
}

fn no_vision(model: &str) -> LlmError {
    LlmError::Unavailable(format!(
        "{model} has no vision; choose a vision model, such as with `ollama pull gemma3` and --model gemma3"
    ))
}

/// Turns the errors that no retry can mend into advice.
fn explain(error: LlmError, model: &str) -> LlmError {
    const NO_LOAD: [&str; 6] = [
        "error loading model",
        "unable to load model",
        "requires more system memory",
        "unknown model architecture",
        "llama-server process has terminated",
        "llama runner process has terminated",
    ];
    const NO_VISION: [&str; 3] = ["support multimodal", "support image input", "required for image input"];
    let advice = match &error {
        _ if error.is_unreachable() => format!("{error}; start Ollama with `ollama serve`, or correct OLLAMA_HOST"),
        _ if error.says(&["does not support tools"]) => {
            return LlmError::ToolsUnsupported;
        }
        _ if error.says(&NO_VISION) => {
            return no_vision(model);
        }
        LlmError::Http { status: 404, message, .. } if message.contains("model") => {
            format!(
                "Ollama does not have {model}; get it with `ollama pull {model}`, or choose one from `ollama list` with --model"
            )
        }
        LlmError::Http { status: 500, message, .. } if error.says(&NO_LOAD) => {
            format!("Ollama cannot load {model} ({message}); upgrade Ollama, or choose another model")
        }
        LlmError::Http { status: 401 | 403, .. } => format!("{error}; check OLLAMA_HOST and OLLAMA_API_KEY"),
        LlmError::Http { status: 300..=399 | 404, .. } => {
            format!("{error}; check that OLLAMA_HOST names an Ollama server")
        }
        _ => return error,
    };
    LlmError::Unavailable(advice)
}

fn base_url(host: &str) -> String {
    let host = host.trim().trim_matches(['"', '\'']).trim();
    let (scheme, rest, default_port) = match host.split_once("://") {
        Some(("https", rest)) => ("https", rest, 443),
        Some((scheme, rest)) => (scheme, rest, 80),
        None if host == "ollama.com" => ("https", host, 443),
        None => ("http", host, 11434),
    };
    let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
    let (name, port) = if authority.parse::<Ipv6Addr>().is_ok() {
        (format!("[{authority}]"), None)
    } else if let Some((name, port)) = authority.rsplit_once(':').filter(|(_, port)| !port.contains([']', '@'])) {
        (name.to_owned(), port.parse::<u16>().ok())
    } else {
        (authority.to_owned(), None)
    };
    // `OLLAMA_HOST` is also the address that the server listens on, and Windows cannot connect to `0.0.0.0` or `[::]`.
    let name = match name.as_str() {
        "" | "0.0.0.0" => "127.0.0.1",
        "[::]" => "[::1]",
        other => other,
    };
    format!("{scheme}://{name}:{}/{path}", port.unwrap_or(default_port))
}

#[cfg(test)]
mod tests {
    #[test]
    fn host_is_read_as_ollama_reads_it() {
        for (host, url) in [
            ("", "http://127.0.0.1:11434/"),
            (" 'box' ", "http://box:11434/"),
            ("::1", "http://[::1]:11434/"),
            ("[::]:99", "http://[::1]:99/"),
            ("http://box", "http://box:80/"),
            ("https://box", "https://box:443/"),
            ("ollama.com", "https://ollama.com:443/"),
            ("box:1234/path", "http://box:1234/path"),
            (":1234", "http://127.0.0.1:1234/"),
            ("0.0.0.0:99999", "http://127.0.0.1:11434/"),
        ] {
            assert_eq!(super::base_url(host), url, "{host}");
        }
    }
}
