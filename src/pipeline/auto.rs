//! What `auto` comes to: a running Ollama's best vision model, or the builtin namer.

use std::time::Duration;

use super::backend::{Backend, Model, OLLAMA_MODEL};
use super::gateways::ollama;
use crate::agent::Gateway as _;
use crate::base::paths;
use crate::config::Settings;

/// How the names of model families start, from general models with recent vision to small and old ones. Others rank
/// at `?`, and those that only transcribe text last. It goes by what the families are made for, not by a measurement.
const FAMILIES: [&str; 16] = [
    "gemma4",
    "qwen3",
    "gemma3",
    "qwen2.5vl",
    "mistral-small",
    "ministral",
    "llama4",
    "minicpm-v",
    "?",
    "llama3.2-vision",
    "granite",
    "llava-llama3",
    "llava",
    "bakllava",
    "moondream",
    "ocr",
];
/// How long `auto` and `doctor` wait for a server to show itself.
pub(super) const PROBE: Duration = Duration::from_secs(3);

pub(super) async fn choose(settings: &Settings) -> Backend {
    let (backend, why) = probe(settings).await;
    tracing::info!("{why}");
    if settings.upgrade && !backend.is_model() {
        tracing::warn!("--upgrade needs a model, so the builtin namer's names stay");
    }
    backend
}

/// The choice, and why.
pub(super) async fn probe(settings: &Settings) -> (Backend, String) {
    let mut models_that_see = Vec::new();
    let found = if settings.offline {
        Ok(Err("--offline".to_owned()))
    } else {
        tokio::time::timeout(PROBE, vision_models(settings, &mut models_that_see)).await
    };
    let called = settings.model.as_ref().map(|wanted| format!(" called {wanted}")).unwrap_or_default();
    let suggested = settings.model.as_deref().unwrap_or("gemma3:4b");
    let why = match found {
        Ok(Ok(())) => format!("Ollama has no vision model{called}; `ollama pull {suggested}` gets one"),
        Ok(Err(why)) => why,
        Err(_) => "Ollama does not answer".to_owned(),
    };
    let backend = Backend::first_of(models_that_see, settings);
    let why = if backend.is_model() { format!("using {backend}") } else { format!("using {backend} ({why})") };
    (backend, why)
}

/// Adds Ollama's vision models to `models_that_see`, best first, so that those found in time count.
async fn vision_models(settings: &Settings, models_that_see: &mut Vec<Model>) -> Result<(), String> {
    let gateway = ollama(settings, PROBE).map_err(|_| "OLLAMA_HOST is not an address".to_owned())?.without_waiting();
    let mut models = gateway.models().await.map_err(|_| "no Ollama is running".to_owned())?;
    models.retain(|name| {
        settings.model.as_ref().is_none_or(|wanted| name == wanted || *name == format!("{wanted}:latest"))
    });
    models.sort_by_key(|name| (rank(name), name != OLLAMA_MODEL, name.clone()));
    for name in models {
        if let Ok(can) = gateway.capabilities(&name).await
            && can.vision == Some(true)
        {
            models_that_see.push(Model { name: settings.model.clone().unwrap_or(name), parameters: can.parameters });
        }
    }
    Ok(())
}

/// The position of the model's family in [`FAMILIES`].
fn rank(model: &str) -> Option<usize> {
    let name = paths::name(model).to_lowercase();
    let name = if name.contains("ocr") { "ocr" } else { &name };
    [name, "?"].iter().find_map(|name| FAMILIES.iter().position(|family| name.starts_with(family)))
}
