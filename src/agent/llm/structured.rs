//! Schemas from Rust types, and values from what models really write.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::LlmError;

/// The schema of `T` in the strict form that OpenAI demands: closed objects with every property required.
pub(in crate::agent) fn schema_of<T: JsonSchema>() -> Value {
    let strict = RecursiveTransform(|schema: &mut schemars::Schema| {
        schema.remove("title");
        schema.remove("default");
        if schema.get("type").is_some_and(|kind| kind == "object") && schema.get("additionalProperties").is_none() {
            schema.insert("additionalProperties".to_owned(), false.into());
            schema.ensure_object().entry("properties").or_insert_with(|| serde_json::json!({}));
        }
        if let Some(properties) = schema.get("properties").and_then(Value::as_object) {
            schema.insert("required".to_owned(), properties.keys().cloned().collect());
        }
    });
    let settings = SchemaSettings::draft2020_12().with(|settings| {
        settings.inline_subschemas = true;
        settings.meta_schema = None;
    });
    settings.with_transform(strict).into_generator().into_root_schema_for::<T>().to_value()
}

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
