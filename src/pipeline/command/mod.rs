//! `--provider command`: any program as the model.

mod output;
mod process;

use std::time::Duration;

use crate::agent::{Capabilities, Gateway, LlmError, Reply, Request, async_trait};
use crate::config::CommandLine;

pub(super) struct CommandGateway {
    pub(super) line: CommandLine,
    pub(super) timeout: Duration,
}

#[async_trait]
impl Gateway for CommandGateway {
    async fn complete(&self, request: Request<'_>) -> Result<Reply, LlmError> {
        let mut pictures = request.messages.iter().flat_map(|message| &message.images);
        let (Some(picture), None) = (pictures.next(), pictures.next()) else {
            return Err(LlmError::InvalidResponse("a command takes exactly one picture".to_owned()));
        };
        // The prompts say in words which fields an answer has, so the schema is not passed on.
        let prompt: Vec<&str> = request.messages.iter().map(|message| message.content.as_str()).collect();
        let output = process::run(&self.line, picture, &(prompt.join("\n\n") + "\n"), self.timeout).await?;
        let content = if request.schema.is_some() { output::answer(&output) } else { output };
        Ok(Reply { content, ..Reply::default() })
    }

    async fn capabilities(&self, _model: &str) -> Result<Capabilities, LlmError> {
        Ok(Capabilities { tools: Some(false), ..Capabilities::default() })
    }
}
