//! Finds the answer in what models really write, among reasoning, code fences and chatter.

use serde::de::DeserializeOwned;

use super::LlmError;

/// Splits text into the reasoning that some models put first, and the answer.
pub(super) fn split_thinking(content: &str) -> (Option<String>, String) {
    // Some chat templates open the tag themselves, so only its end shows.
    let (thinking, answer) = match content.rsplit_once("</think>") {
        Some(parts) => parts,
        None if content.trim_start().starts_with("<think>") => (content, ""),
        None => return (None, content.to_owned()),
    };
    (Some(thinking.trim().trim_start_matches("<think>").trim().to_owned()), answer.trim().to_owned())
}

/// The first JSON value in `content` that is a `T`, whatever fences or chatter surround it.
pub(super) fn extract<T: DeserializeOwned>(content: &str) -> Result<T, LlmError> {
    const MOST_TRIES: usize = 64;
    let starts = content.match_indices(['{', '[']).map(|(start, _)| start).take(MOST_TRIES);
    let mut problem = String::new();
    for start in std::iter::once(0).chain(starts) {
        match serde_json::Deserializer::from_str(&content[start..]).into_iter::<T>().next() {
            Some(Ok(value)) => return Ok(value),
            Some(Err(error)) if error.is_data() && problem.is_empty() => problem = format!(" ({error})"),
            _ => {}
        }
    }
    let excerpt: String = content.chars().take(80).collect();
    Err(LlmError::InvalidResponse(format!("expected JSON of the given schema{problem}, got {excerpt:?}")))
}
