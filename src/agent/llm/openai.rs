//! OpenAI's Chat Completions, and the servers that imitate it.

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::Duration;

use async_trait::async_trait;
use serde_json::{Value, json};

use super::http::{Endpoint, text_at, tools_json, without_nulls};
use super::{Gateway, LlmError, Message, ReasoningEffort, Reply, Request, Role};
use crate::agent::{ToolCall, Usage};
use crate::base::lock;

/// Optional parts of a request, as error messages name them. Each is left out, or replaced by the next
/// best thing, once the server has rejected it.
const OPTIONAL: [&str; 4] = ["reasoning_effort", "temperature", "max_tokens", "max_completion_tokens"];
/// Some models take tools on this route only while they do not reason.
const TOOLS_WITH_REASONING: &str = "tools with reasoning";
/// The ways to ask for JSON, best first. The second is llama-cpp-python's.
const FORMATS: [&str; 3] = ["json_schema", "json_object with a schema", "json_object"];

/// OpenAI's `/chat/completions`. It learns which parameters a server rejects, and does without them.
pub struct OpenAiGateway {
    endpoint: Endpoint,
    /// The models, each with an optional part of a request that it has rejected.
    rejected: Mutex<HashSet<(String, &'static str)>>,
}

/// A model in a server's list.
pub(crate) struct ListedModel {
    pub(crate) id: String,
    /// How large it is. llama.cpp says so.
    pub(crate) parameters: Option<u64>,
    /// When the server will stop offering it.
    pub(crate) shutdown_date: Option<String>,
}

impl OpenAiGateway {
    /// The address of OpenAI's own service.
    pub const OPENAI_URL: &str = "https://api.openai.com/v1";

    /// `base_url` includes the `/v1`. The key is sent to that address alone.
    pub fn new(base_url: &str, key: Option<&str>, timeout: Duration) -> Result<Self, LlmError> {
        Ok(Self { endpoint: Endpoint::new(base_url, key, timeout)?, rejected: Mutex::default() })
    }

    /// The ids of the models that the server offers.
    pub async fn models(&self) -> Result<Vec<String>, LlmError> {
        Ok(self.listed().await?.into_iter().map(|model| model.id).collect())
    }

    /// What the server's list says of each model.
    pub(crate) async fn listed(&self) -> Result<Vec<ListedModel>, LlmError> {
        let list = self.endpoint.get("models").await.map_err(|error| explain(error, "", false))?;
        let read = |model: &Value| {
            let date = &model["shutdown_date"];
            let from_seconds = || Some(jiff::Timestamp::from_second(date.as_i64()?).ok()?.strftime("%F").to_string());
            Some(ListedModel {
                id: text_at(&model["id"])?,
                parameters: model["meta"]["n_params"].as_u64().filter(|count| *count > 0),
                shutdown_date: text_at(date).or_else(from_seconds),
            })
        };
        Ok(list["data"].as_array().into_iter().flatten().filter_map(read).collect())
    }

    /// Whether the server runs on this machine.
    pub(crate) fn is_local(&self) -> bool {
        self.endpoint.is_local()
    }

    /// The request's body, and which of the [`FORMATS`] it uses.
    fn body(&self, request: &Request<'_>) -> (Value, Option<&'static str>) {
        let rejected = lock(&self.rejected);
        let allowed = |part: &'static str| !rejected.contains(&(request.model.to_owned(), part));
        let format = request.schema.and_then(|schema| {
            let ways = [
                json!({"type": "json_schema", "json_schema": {"name": "answer", "strict": true, "schema": schema}}),
                json!({"type": "json_object", "schema": schema}),
                json!({"type": "json_object"}),
            ];
            FORMATS.into_iter().zip(ways).find(|(part, _)| allowed(part))
        });
        let mut messages: Vec<Value> = request.messages.iter().map(message_json).collect();
        if let Some(schema) = request.schema
            && !allowed("json_schema")
        {
            let demand = format!("Answer with JSON that fits this schema: {schema}");
            // Some chat templates, such as Qwen's, refuse a second system message.
            match request.messages.first().filter(|first| first.role == Role::System) {
                Some(first) => messages[0] = message_json(&Message::system(&format!("{demand}\n\n{}", first.content))),
                None => messages.insert(0, message_json(&Message::system(&demand))),
            }
        }
        let config = request.config;
        let may_reason = request.tools.is_empty() || allowed(TOOLS_WITH_REASONING);
        let effort = if may_reason { config.reasoning_effort } else { Some(ReasoningEffort::None) };
        let mut body = json!({
            "model": request.model,
            "messages": messages,
            "response_format": format.as_ref().map(|(_, format)| format),
            "tools": (!request.tools.is_empty()).then(|| tools_json(request.tools)),
        });
        if allowed("temperature") {
            body["temperature"] = json!(config.temperature);
        }
        if allowed("reasoning_effort") {
            body["reasoning_effort"] = json!(effort);
        }
        // Compatible servers silently ignore the newer name, while OpenAI rejects the older one aloud.
        if let Some(name) = ["max_tokens", "max_completion_tokens"].into_iter().find(|name| allowed(name)) {
            body[name] = json!(config.max_tokens);
        }
        (without_nulls(body), format.map(|(part, _)| part))
    }
}

#[async_trait]
impl Gateway for OpenAiGateway {
    async fn complete(&self, request: Request<'_>) -> Result<Reply, LlmError> {
        // Ends because each round drops one of the optional parts.
        loop {
            let tried_without_reasoning =
                lock(&self.rejected).contains(&(request.model.to_owned(), TOOLS_WITH_REASONING));
            let (body, format) = self.body(&request);
            let error = match self.endpoint.post("chat/completions", &body).await {
                Ok(reply) => return read_reply(&reply),
                Err(error) => error,
            };
            let Some(part) = rejected_part(&error, &body, format, tried_without_reasoning) else {
                return Err(explain(error, request.model, !request.tools.is_empty()));
            };
            if lock(&self.rejected).insert((request.model.to_owned(), part)) {
                if matches!(part, "reasoning_effort" | "temperature") {
                    tracing::warn!("{} does not take {part}, so it is ignored", request.model);
                } else {
                    tracing::debug!("{} does not take {part}; going on without it", request.model);
                }
            }
        }
    }
}

/// The optional part of `body` that the error complains of. Some servers report bad requests as 500.
/// `tried_without_reasoning` says that this request has already offered its tools with reasoning switched off.
fn rejected_part(
    error: &LlmError,
    body: &Value,
    format: Option<&'static str>,
    tried_without_reasoning: bool,
) -> Option<&'static str> {
    let LlmError::Http { status: 400 | 422 | 500 | 501, message, .. } = error else { return None };
    let blames_reasoning = message.contains("tools") && message.contains("reasoning_effort");
    if blames_reasoning && body.get("tools").is_some() && body["reasoning_effort"] != "none" && !tried_without_reasoning
    {
        return Some(TOOLS_WITH_REASONING);
    }
    // A part that the message names wins over the format, which is only recognised by a few words.
    if let Some(part) = OPTIONAL.into_iter().find(|part| body.get(part).is_some() && message.contains(part)) {
        return Some(part);
    }
    let is_about_format = ["response_format", "json_schema", "json_object"].iter().any(|word| message.contains(word));
    if is_about_format { format } else { None }
}

fn message_json(message: &Message) -> Value {
    let mut body = json!({"role": message.role, "content": message.content});
    if !message.images.is_empty() {
        let images =
            message.images.iter().map(|image| json!({"type": "image_url", "image_url": {"url": image.data_url()}}));
        body["content"] = images.chain([json!({"type": "text", "text": message.content})]).collect();
    }
    let call_json = |call: &ToolCall| {
        let function = json!({"name": call.name, "arguments": call.arguments.to_string()});
        without_nulls(json!({"id": call.id, "type": "function", "function": function, "extra_content": call.extra}))
    };
    match (message.role, message.tool_calls.first()) {
        (Role::Tool, Some(call)) => body["tool_call_id"] = json!(call.id),
        (_, Some(_)) => body["tool_calls"] = message.tool_calls.iter().map(call_json).collect(),
        (_, None) => {}
    }
    body
}

fn read_call(call: &Value) -> ToolCall {
    let arguments = match &call["function"]["arguments"] {
        Value::String(text) if text.trim().is_empty() => json!({}),
        Value::String(text) => serde_json::from_str(text).unwrap_or_else(|_| json!(text)),
        other => other.clone(),
    };
    let (id, name) = (text_at(&call["id"]).unwrap_or_default(), text_at(&call["function"]["name"]).unwrap_or_default());
    ToolCall { id, name, arguments, extra: call.get("extra_content").cloned() }
}

fn read_reply(reply: &Value) -> Result<Reply, LlmError> {
    let choice = &reply["choices"][0];
    let message = &choice["message"];
    let defect = match choice["finish_reason"].as_str() {
        Some("error") => {
            return Err(LlmError::http(502, choice["error"]["message"].as_str().unwrap_or("generation failed"), None));
        }
        Some("length") => Some("it was cut off; raise max_tokens under [completion] in .image-namer.toml".to_owned()),
        Some("content_filter") => Some("the provider's content filter stopped it".to_owned()),
        _ if !message.is_object() => Some("it holds no message".to_owned()),
        _ => text_at(&message["refusal"]).map(|refusal| format!("the model refused: {refusal:.200}")),
    };
    let parts = message["content"].as_array().into_iter().flatten().filter_map(|part| part["text"].as_str());
    Ok(Reply {
        content: text_at(&message["content"]).unwrap_or_else(|| parts.collect()),
        thinking: text_at(&message["reasoning"]).or_else(|| text_at(&message["reasoning_content"])),
        tool_calls: message["tool_calls"].as_array().into_iter().flatten().map(read_call).collect(),
        defect,
        is_cut_off: choice["finish_reason"] == "length",
        usage: Usage::from_json(&reply["usage"]["prompt_tokens"], &reply["usage"]["completion_tokens"]),
    })
}

/// Turns the errors that no retry can mend into advice.
fn explain(error: LlmError, model: &str, offered_tools: bool) -> LlmError {
    const NO_QUOTA: [&str; 6] = [
        "insufficient_quota",
        "credit_balance_exhausted",
        "spend_limit_exceeded",
        "usage_limit_exceeded",
        "credit balance is too low",
        "requestsperday",
    ];
    const BAD_KEY: [&str; 4] = ["api key not valid", "api key expired", "api_key_invalid", "pass a valid api key"];
    const NO_VISION: [&str; 5] = [
        "image input is not supported",
        "support image",
        "support multimodal",
        "not a multimodal",
        "image_url is only supported",
    ];
    let advice = match &error {
        LlmError::Unavailable(_) => "check the network, OPENAI_BASE_URL and OPENAI_API_KEY".to_owned(),
        LlmError::Http { status, .. } if *status == 402 || error.says(&NO_QUOTA) => {
            "the quota is used up: add credit, or choose another provider".to_owned()
        }
        LlmError::Http { status: 403, .. } if error.is_about_the_input() => return error,
        LlmError::Http { status, .. } if matches!(status, 401 | 403) || error.says(&BAD_KEY) => {
            "set OPENAI_API_KEY to a key that may use this model".to_owned()
        }
        LlmError::Http { status: 400 | 422 | 500, .. } if offered_tools && error.says(&["tool"]) => {
            return LlmError::ToolsUnsupported;
        }
        LlmError::Http { .. } if error.says(&NO_VISION) => format!("{model} has no vision: choose a vision model"),
        LlmError::Http { status, .. }
            if matches!(status, 300..=399 | 404) || error.says(&["model_not_found", "not a valid model"]) =>
        {
            format!("check that the server has the model {model}, and that OPENAI_BASE_URL includes its /v1")
        }
        _ => return error,
    };
    LlmError::Unavailable(format!("{error}; {advice}"))
}
