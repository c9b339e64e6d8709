//! Functions that a model may call.

use async_trait::async_trait;
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Caller;
use super::schema::schema_of;

/// How a tool presents itself to a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ToolDescriptor {
    /// The name that the model calls.
    pub name: String,
    /// When to use the tool.
    pub description: String,
    /// The JSON schema of its arguments.
    pub parameters: Value,
}

impl ToolDescriptor {
    /// A descriptor whose arguments are the fields of `Arguments`, described by their doc comments.
    pub fn new<Arguments: JsonSchema>(name: &str, description: &str) -> Self {
        Self { name: name.to_owned(), description: description.to_owned(), parameters: schema_of::<Arguments>() }
    }
}

/// A model's request to run a tool.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ToolCall {
    /// Pairs the call with its result.
    pub id: String,
    /// The tool's name.
    pub name: String,
    /// The arguments; a JSON string where the model wrote something that is not JSON.
    pub arguments: Value,
    /// Data that the server attached and wants back with the conversation.
    pub extra: Option<Value>,
}

impl ToolCall {
    /// A call with nothing attached.
    pub fn new(id: &str, name: &str, arguments: Value) -> Self {
        Self { id: id.to_owned(), name: name.to_owned(), arguments, extra: None }
    }
}

/// Why a tool gave no result. The broker passes it to the model, which may try again.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ToolError {
    /// No offered tool has this name.
    #[error("there is no tool called {0}")]
    Unknown(String),
    /// The arguments do not fit the schema.
    #[error("bad arguments: {0}")]
    BadArguments(String),
    /// The tool ran and failed.
    #[error("{0}")]
    Failed(String),
}

/// A function that a model may call.
#[async_trait]
pub trait Tool: Send + Sync {
    /// The tool's name, purpose and arguments.
    fn descriptor(&self) -> ToolDescriptor;

    /// Runs the tool on behalf of `caller`, and returns text for the model.
    async fn run(&self, arguments: Value, caller: &Caller) -> Result<String, ToolError>;
}

/// Reads a tool's arguments into the type that its descriptor was made from.
pub fn parse_arguments<Arguments: DeserializeOwned>(arguments: Value) -> Result<Arguments, ToolError> {
    serde_json::from_value(arguments).map_err(|error| ToolError::BadArguments(error.to_string()))
}
