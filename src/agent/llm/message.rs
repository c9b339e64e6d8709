//! The messages of a conversation.

use std::fmt;
use std::sync::Arc;

use base64::Engine as _;
use serde::Serialize;

use crate::agent::ToolCall;

/// Who speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// Standing instructions.
    System,
    /// The one who asks.
    User,
    /// The model.
    Assistant,
    /// A tool's result.
    Tool,
}

/// An encoded picture. Clones share the bytes.
#[derive(Clone)]
pub struct Image {
    media_type: String,
    bytes: Arc<[u8]>,
}

impl Image {
    /// Every server takes `image/jpeg` and `image/png`.
    pub fn new(media_type: &str, bytes: Vec<u8>) -> Self {
        Self { media_type: media_type.to_owned(), bytes: bytes.into() }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// What a file of its type ends in, without the dot.
    pub(crate) fn extension(&self) -> &'static str {
        if self.media_type == "image/png" { "png" } else { "jpg" }
    }

    /// The bytes in base64.
    pub fn base64(&self) -> String {
        base64::engine::general_purpose::STANDARD.encode(&self.bytes)
    }

    /// The image as a `data:` URL.
    pub fn data_url(&self) -> String {
        format!("data:{};base64,{}", self.media_type, self.base64())
    }
}

impl fmt::Debug for Image {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} of {} bytes", self.media_type, self.bytes.len())
    }
}

/// One turn of a conversation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Message {
    /// Who speaks.
    pub role: Role,
    /// What is said.
    pub content: String,
    /// What is shown.
    pub images: Vec<Image>,
    /// The calls that the assistant makes, or the one call that a tool message answers.
    pub tool_calls: Vec<ToolCall>,
}

impl Message {
    fn new(role: Role, content: &str, tool_calls: Vec<ToolCall>) -> Self {
        Self { role, content: content.to_owned(), images: Vec::new(), tool_calls }
    }

    /// Standing instructions.
    pub fn system(content: &str) -> Self {
        Self::new(Role::System, content, Vec::new())
    }

    /// A question or a task.
    pub fn user(content: &str) -> Self {
        Self::new(Role::User, content, Vec::new())
    }

    /// What the model said, with the tools that it called.
    pub fn assistant(content: &str, tool_calls: Vec<ToolCall>) -> Self {
        Self::new(Role::Assistant, content, tool_calls)
    }

    /// The result of `call`.
    pub fn tool(content: &str, call: ToolCall) -> Self {
        Self::new(Role::Tool, content, vec![call])
    }

    /// Adds an image.
    #[must_use]
    pub fn with_image(mut self, image: Image) -> Self {
        self.images.push(image);
        self
    }
}
