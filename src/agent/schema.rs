//! JSON schemas from Rust types, for a tool's arguments and for structured answers.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::Value;

/// The schema of `T` in the strict form that OpenAI demands: closed objects with every property required.
pub(super) fn schema_of<T: JsonSchema>() -> Value {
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
