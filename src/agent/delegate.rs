//! A model, a behaviour and its own tools, offered to another model as one tool.

use std::sync::Arc;

use async_trait::async_trait;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use super::{Broker, Caller, Image, Message, Tool, ToolDescriptor, ToolError, TraceDetail, parse_arguments};

#[derive(Deserialize, JsonSchema)]
struct Task {
    /// The task, with everything needed to do it.
    input: String,
}

/// A specialist. Each call is a fresh conversation under the caller's correlation id.
#[derive(Clone)]
#[must_use]
pub struct Delegate {
    descriptor: ToolDescriptor,
    behaviour: String,
    broker: Broker,
    tools: Vec<Arc<dyn Tool>>,
    images: Vec<Image>,
}

impl Delegate {
    /// `description` tells the calling model when to delegate; `behaviour` is the specialist's system prompt.
    pub fn new(name: &str, description: &str, behaviour: &str, broker: Broker) -> Self {
        let descriptor = ToolDescriptor::new::<Task>(name, description);
        Self { descriptor, behaviour: behaviour.to_owned(), broker, tools: Vec::new(), images: Vec::new() }
    }

    /// Gives the specialist a tool, which may be another delegate.
    pub fn with_tool(mut self, tool: Arc<dyn Tool>) -> Self {
        self.tools.push(tool);
        self
    }

    /// Shows the specialist an image with every task.
    pub fn with_image(mut self, image: Image) -> Self {
        self.images.push(image);
        self
    }

    /// Hands over a task directly, without a calling model.
    pub async fn ask(&self, input: &str, caller: &Caller) -> Result<String, ToolError> {
        let name = &self.descriptor.name;
        if caller.depth >= self.broker.limits().max_depth {
            return Err(ToolError::Failed(format!("{name} is nested too deeply; do the task yourself")));
        }
        self.broker.tracer().record(&caller.source, &caller.correlation_id, || TraceDetail::agent(name, "delegation"));
        let specialist = Caller { source: name.clone(), depth: caller.depth + 1, ..caller.clone() };
        let task = self.images.iter().cloned().fold(Message::user(input), Message::with_image);
        let mut conversation = vec![Message::system(&self.behaviour), task];
        let reply = self.broker.generate(&mut conversation, &self.tools, &specialist).await;
        reply.map(|reply| reply.content).map_err(|error| ToolError::Failed(error.to_string()))
    }
}

#[async_trait]
impl Tool for Delegate {
    fn descriptor(&self) -> ToolDescriptor {
        self.descriptor.clone()
    }

    async fn run(&self, arguments: Value, caller: &Caller) -> Result<String, ToolError> {
        self.ask(&parse_arguments::<Task>(arguments)?.input, caller).await
    }
}
