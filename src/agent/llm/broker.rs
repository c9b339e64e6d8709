//! One interface to any model: retries, limits, the tool loop and structured output.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;

use super::failure_streak::Streaks;
use super::slots::{RequestSlot, Slots};
use super::structured::{extract, split_thinking};
use super::{Capabilities, CompletionConfig, Gateway, Limits, LlmError, Message, Reply, Request};
use crate::agent::schema::schema_of;
use crate::agent::{Caller, Tool, ToolCall, ToolDescriptor, ToolError, TraceDetail, Tracer, Usage};
use crate::base::lock;

/// The calls of one round that are run; a model that loops can ask for thousands.
const MOST_CALLS_A_ROUND: usize = 16;
/// The characters of a tool's arguments that the trace keeps.
const MOST_TRACED: usize = 200;

/// What the caller can use of a reply.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    MustBeWhole,
    MayBeCutOff,
}

/// What the calls so far have cost, and whether any more may be made.
#[derive(Default)]
struct Ledger {
    calls: u64,
    usage: Usage,
    streaks: Streaks,
    halted: Option<LlmError>,
}

/// What all clones of a broker share.
struct BrokerCore {
    gateway: Arc<dyn Gateway>,
    limits: Limits,
    tracer: Tracer,
    slots: Slots,
    ledger: Mutex<Ledger>,
}

/// Asks a model. Clones share the limits and the totals, even when they use another model.
#[derive(Clone)]
pub struct Broker {
    shared: Arc<BrokerCore>,
    model: String,
    config: CompletionConfig,
}

impl Broker {
    /// A broker for `model` behind `gateway`.
    pub fn new(gateway: Arc<dyn Gateway>, model: &str, limits: Limits, tracer: Tracer) -> Self {
        let slots = Slots::new(limits.concurrency, limits.adapts_within);
        let shared = Arc::new(BrokerCore { gateway, limits, tracer, slots, ledger: Mutex::default() });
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

    /// Asks each question in a conversation of its own, and cuts its answer off after the given number of tokens.
    ///
    /// No other work gets this one's slot in between. A local server remembers the last picture, so it has to read a
    /// picture that the questions share only once.
    pub(crate) async fn ask_each(&self, questions: &[(Message, u32)], caller: &Caller) -> Result<Vec<Reply>, LlmError> {
        let slot = self.shared.slots.take().await;
        let (mut replies, mut is_reasoning) = (Vec::new(), false);
        while let Some((question, most_tokens)) = questions.get(replies.len()) {
            let max_tokens = if is_reasoning { self.config.max_tokens } else { Some(*most_tokens) };
            let config = CompletionConfig { max_tokens, ..self.config.clone() };
            let request = Request { config: &config, ..self.request(std::slice::from_ref(question)) };
            let reply = self.persist(&slot, request, Ending::MayBeCutOff, caller).await?;
            if reply.is_cut_off && reply.content.is_empty() && !is_reasoning {
                // A model that cannot stop reasoning has spent the tokens before its answer, so it gets no such limit.
                is_reasoning = true;
            } else {
                replies.push(reply);
            }
        }
        slot.finish();
        Ok(replies)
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
        let slot = self.shared.slots.take().await;
        let reply = self.persist(&slot, request, Ending::MustBeWhole, caller).await?;
        slot.finish();
        Ok(reply)
    }

    /// Tries until there is a reply or no more hope of one, and halts the broker if the error is the same for all.
    async fn persist(
        &self,
        slot: &RequestSlot<'_>,
        request: Request<'_>,
        ending: Ending,
        caller: &Caller,
    ) -> Result<Reply, LlmError> {
        let result = self
            .limits()
            .retrying(&caller.correlation_id, || slot.send(|| self.attempt(request, ending, caller)))
            .await;
        let mut ledger = lock(&self.shared.ledger);
        if let Err(error) = &result
            && let Some(fatal) = ledger.streaks.fail(slot.number, &caller.correlation_id, error)
        {
            ledger.halted.get_or_insert(fatal);
        }
        result
    }

    async fn attempt(&self, request: Request<'_>, ending: Ending, caller: &Caller) -> Result<Reply, LlmError> {
        self.admit()?;
        let (messages, tools) = (request.messages.len(), request.tools.len());
        self.trace(caller, || TraceDetail::LlmCall { model: self.model.clone(), messages, tools });
        let started = Instant::now();
        let result = self.shared.gateway.complete(request).await;
        let usage = result.as_ref().map(|reply| reply.usage).unwrap_or_default();
        let result = result.and_then(|reply| tidy(reply, ending));
        self.account(usage, result.as_ref().err());
        self.trace(caller, || TraceDetail::LlmResponse {
            model: self.model.clone(),
            duration_ms: started.elapsed().as_millis() as u64,
            usage,
            error: result.as_ref().err().map(ToString::to_string),
        });
        result
    }

    /// Counts one more call, unless the broker has halted or has reached its limit.
    fn admit(&self) -> Result<(), LlmError> {
        let mut ledger = lock(&self.shared.ledger);
        if self.limits().max_calls == Some(ledger.calls) {
            let limit = LlmError::CallLimit(ledger.calls);
            ledger.halted.get_or_insert(limit);
        }
        if let Some(error) = &ledger.halted {
            return Err(error.clone());
        }
        ledger.calls += 1;
        Ok(())
    }

    fn account(&self, usage: Usage, error: Option<&LlmError>) {
        let mut ledger = lock(&self.shared.ledger);
        ledger.usage += usage;
        if let Some(error @ LlmError::Unavailable(_)) = error {
            ledger.halted = Some(error.clone());
        }
    }

    fn trace(&self, caller: &Caller, detail: impl FnOnce() -> TraceDetail) {
        self.tracer().record(&caller.source, &caller.correlation_id, detail);
    }
}

/// Rejects a reply that is not whole, and moves inline reasoning out of the answer.
fn tidy(mut reply: Reply, ending: Ending) -> Result<Reply, LlmError> {
    let is_excused = reply.is_cut_off && ending == Ending::MayBeCutOff;
    if let Some(defect) = reply.defect.take()
        && !is_excused
    {
        return Err(LlmError::InvalidResponse(defect));
    }
    let (thinking, content) = split_thinking(&reply.content);
    Ok(Reply { content, thinking: reply.thinking.or(thinking), ..reply })
}
