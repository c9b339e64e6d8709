//! Puts the plain questions to a small model.

use crate::agent::{Broker, Caller, Image, LlmError, Message};
use crate::naming::witness::{QUESTIONS, SENTENCE, Testimony};

/// What the model says of `image`.
pub(super) async fn hear(broker: &Broker, image: &Image, caller: &Caller) -> Result<Testimony, LlmError> {
    let messages = QUESTIONS.map(|one| (Message::user(one.text).with_image(image.clone()), one.most_tokens));
    let replies = broker.ask_each(&messages, caller).await?;
    let mut testimony = Testimony::default();
    for (question, reply) in QUESTIONS.iter().zip(&replies) {
        testimony.add(question.name, &reply.content, reply.is_cut_off);
    }
    if testimony.is_empty() {
        let first: String = replies.iter().take(1).flat_map(|reply| reply.content.trim().chars()).take(80).collect();
        return Err(LlmError::InvalidResponse(format!("asked what the picture shows, it said {first:?}")));
    }
    Ok(testimony)
}

/// What the model says of `image` in a sentence, or nothing.
pub(super) async fn sentence(broker: &Broker, image: &Image, caller: &Caller) -> Result<String, LlmError> {
    // Part of a sentence is evidence for a name, but it is no alt text.
    let question = (Message::user(SENTENCE.text).with_image(image.clone()), 3 * SENTENCE.most_tokens);
    let mut testimony = Testimony::default();
    for reply in broker.ask_each(&[question], caller).await? {
        testimony.add(SENTENCE.name, &reply.content, reply.is_cut_off);
    }
    Ok(testimony.sentence().unwrap_or_default().to_owned())
}
