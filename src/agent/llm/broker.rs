//! One interface to any model: retries, limits, the tool loop and structured output.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use tokio::sync::Semaphore;

use super::structured::{extract, schema_of, split_thinking};
use super::{Capabilities, CompletionConfig, Gateway, LlmError, Message, Reply, Request, Usage};
use crate::agent::{CorrelationId, Tool, ToolCall, ToolDescriptor, ToolError, TraceDetail, Tracer};
use crate::base::lock;

/// A server that asks for a longer wait is not waited for.
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// After so many timeouts in a row the server counts as dead.
const MOST_TIMEOUTS: u32 = 8;
/// The calls of one round that are run; a model that loops can ask for thousands.
const MOST_CALLS_A_ROUND: usize = 16;
/// The characters of a tool's arguments that the trace keeps.
const MOST_TRACED: usize = 200;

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

/// The bounds on a broker and all its clones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Requests in flight at once. Default 4.
    pub concurrency: usize,
    /// Requests in all, retries included. Default unlimited.
    pub max_calls: Option<u64>,
    /// Retries after a 408, a 429, a 5xx or a broken connection. Default 3.
    pub retries: u32,
    /// The wait before the first retry; it doubles each time. Default 250 ms.
    pub backoff: Duration,
    /// Rounds of tool calls in one [`Broker::generate`]. Default 6.
    pub max_rounds: usize,
    /// Levels of delegation. Default 3.
    pub max_depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            concurrency: 4,
            max_calls: None,
            retries: 3,
            backoff: Duration::from_millis(250),
            max_rounds: 6,
            max_depth: 3,
        }
    }
}

#[derive(Default)]
struct Ledger {
    calls: u64,
    usage: Usage,
    timeouts: u32,
    halted: Option<LlmError>,
}

struct Shared {
    gateway: Arc<dyn Gateway>,
    limits: Limits,
    tracer: Tracer,
    slots: Semaphore,
    ledger: Mutex<Ledger>,
}

/// Asks a model. Clones share the limits and the totals, even when they use another model.
#[derive(Clone)]
pub struct Broker {
    shared: Arc<Shared>,
    model: String,
    config: CompletionConfig,
}

impl Broker {
    /// A broker for `model` behind `gateway`.
    pub fn new(gateway: Arc<dyn Gateway>, model: &str, limits: Limits, tracer: Tracer) -> Self {
        let slots = Semaphore::new(limits.concurrency.clamp(1, Semaphore::MAX_PERMITS));
        let shared = Arc::new(Shared { gateway, limits, tracer, slots, ledger: Mutex::default() });
        Self { shared, model: model.to_owned(), config: CompletionConfig::default() }
    }

    /// The same broker with other completion settings.
    #[must_use]
    pub fn with_config(self, config: CompletionConfig) -> Self {
        Self { config, ..self }
    }

    /// The same broker with another model.
    #[must_use]
    pub fn with_model(self, model: &str) -> Self {
        Self { model: model.to_owned(), ..self }
    }

    /// The requests made so far, and the tokens that they cost.
    pub fn totals(&self) -> (u64, Usage) {
        let ledger = lock(&self.shared.ledger);
        (ledger.calls, ledger.usage)
    }

    /// The error that every further call would return, if there is one.
    pub fn halted(&self) -> Option<LlmError> {
        lock(&self.shared.ledger).halted.clone()
    }

    /// What the model can do.
    pub async fn capabilities(&self) -> Result<Capabilities, LlmError> {
        self.shared.gateway.capabilities(&self.model).await
    }

    /// Asks for text, running the tools that the model calls on the way. Every turn is added to `conversation`.
    pub async fn generate(
        &self,
        conversation: &mut Vec<Message>,
        tools: &[Arc<dyn Tool>],
        caller: &Caller,
    ) -> Result<Reply, LlmError> {
        let descriptors: Vec<ToolDescriptor> = tools.iter().map(|tool| tool.descriptor()).collect();
        let rounds = self.limits().max_rounds;
        for _ in 0..rounds {
            let mut reply =
                self.complete(Request { tools: &descriptors, ..self.request(conversation) }, caller).await?;
            reply.tool_calls.truncate(MOST_CALLS_A_ROUND);
            conversation.push(Message::assistant(&reply.content, reply.tool_calls.clone()));
            if reply.tool_calls.is_empty() {
                return Ok(reply);
            }
            for call in reply.tool_calls {
                let tool = descriptors.iter().position(|tool| tool.name == call.name).map(|index| &*tools[index]);
                let result = self.run_tool(tool, &call, caller).await;
                conversation.push(Message::tool(&result.unwrap_or_else(|error| format!("Error: {error}")), call));
            }
        }
        Err(ToolError::Failed(format!("the model still called tools after {rounds} rounds")).into())
    }

    /// Asks for a value that follows the schema of `T`, and checks that it does.
    ///
    /// It offers no tools, because a schema suppresses tool calls on Ollama: call [`generate`](Self::generate) first.
    pub async fn generate_object<T: JsonSchema + DeserializeOwned>(
        &self,
        conversation: &[Message],
        caller: &Caller,
    ) -> Result<T, LlmError> {
        let schema = schema_of::<T>();
        let reply = self.complete(Request { schema: Some(&schema), ..self.request(conversation) }, caller).await?;
        // Under a schema, some servers take the answer for reasoning. A draft within real reasoning is no answer.
        let is_answer =
            |thinking: &&str| reply.content.trim().is_empty() && thinking.trim_start().starts_with(['{', '[', '`']);
        extract(reply.thinking.as_deref().filter(is_answer).unwrap_or(&reply.content))
    }

    pub(in crate::agent) fn limits(&self) -> &Limits {
        &self.shared.limits
    }

    pub(in crate::agent) fn tracer(&self) -> &Tracer {
        &self.shared.tracer
    }

    fn request<'a>(&'a self, messages: &'a [Message]) -> Request<'a> {
        Request { model: &self.model, messages, tools: &[], schema: None, config: &self.config }
    }

    async fn run_tool(&self, tool: Option<&dyn Tool>, call: &ToolCall, caller: &Caller) -> Result<String, ToolError> {
        let started = Instant::now();
        let result = match tool {
            Some(tool) => tool.run(call.arguments.clone(), caller).await,
            None => Err(ToolError::Unknown(call.name.clone())),
        };
        self.trace(caller, || TraceDetail::ToolCall {
            tool: call.name.clone(),
            arguments: call.arguments.to_string().chars().take(MOST_TRACED).collect(),
            duration_ms: started.elapsed().as_millis() as u64,
            error: result.as_ref().err().map(ToString::to_string),
        });
        result
    }

    async fn complete(&self, request: Request<'_>, caller: &Caller) -> Result<Reply, LlmError> {
        // Kept while backing off, so that a struggling server gets fewer requests.
        let _slot = self.shared.slots.acquire().await;
        let mut retries = 0;
        loop {
            let error = match self.attempt(request, caller).await {
                Ok(reply) => return Ok(reply),
                Err(error) => error,
            };
            let wait = match error {
                LlmError::Http { retry_after: Some(wait), .. } => wait,
                _ => self.limits().backoff.saturating_mul(1 << retries.min(5)).mul_f64(1.0 - fastrand::f64() / 4.0),
            };
            if !error.is_temporary() || retries >= self.limits().retries || wait > LONGEST_WAIT {
                return Err(error);
            }
            tracing::debug!(correlation_id = %caller.correlation_id, "{error}; trying again in {wait:.1?}");
            tokio::time::sleep(wait).await;
            retries += 1;
        }
    }

    async fn attempt(&self, request: Request<'_>, caller: &Caller) -> Result<Reply, LlmError> {
        self.admit()?;
        let (messages, tools) = (request.messages.len(), request.tools.len());
        self.trace(caller, || TraceDetail::LlmCall { model: self.model.clone(), messages, tools });
        let started = Instant::now();
        let result = self.shared.gateway.complete(request).await;
        let usage = result.as_ref().map(|reply| reply.usage).unwrap_or_default();
        let result = result.and_then(tidy);
        self.account(usage, result.as_ref().err());
        self.trace(caller, || TraceDetail::LlmResponse {
            model: self.model.clone(),
            duration_ms: started.elapsed().as_millis() as u64,
            usage,
            error: result.as_ref().err().map(ToString::to_string),
        });
        result
    }

    fn admit(&self) -> Result<(), LlmError> {
        let mut ledger = lock(&self.shared.ledger);
        if self.limits().max_calls == Some(ledger.calls) {
            let limit = LlmError::CallLimit(ledger.calls);
            ledger.halted.get_or_insert(limit);
        }
        ledger.halted.clone().map_or(Ok(()), Err)?;
        ledger.calls += 1;
        Ok(())
    }

    fn account(&self, usage: Usage, error: Option<&LlmError>) {
        let mut ledger = lock(&self.shared.ledger);
        ledger.usage += usage;
        ledger.timeouts = if matches!(error, Some(LlmError::Timeout(_))) { ledger.timeouts + 1 } else { 0 };
        if let Some(error @ LlmError::Unavailable(_)) = error {
            ledger.halted = Some(error.clone());
        } else if ledger.timeouts >= MOST_TIMEOUTS {
            let advice = format!("{MOST_TIMEOUTS} requests in a row timed out; check the server, or give it more time");
            ledger.halted = Some(LlmError::Unavailable(advice));
        }
    }

    fn trace(&self, caller: &Caller, detail: impl FnOnce() -> TraceDetail) {
        self.tracer().record(&caller.source, &caller.correlation_id, detail);
    }
}

/// Rejects a reply that is not whole, and moves inline reasoning out of the answer.
fn tidy(mut reply: Reply) -> Result<Reply, LlmError> {
    if let Some(defect) = reply.defect.take() {
        return Err(LlmError::InvalidResponse(defect));
    }
    let (thinking, content) = split_thinking(&reply.content);
    Ok(Reply { content, thinking: reply.thinking.or(thinking), ..reply })
}
