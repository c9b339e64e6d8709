//! Which provider and model answer, and the way to them.

use std::sync::Arc;
use std::time::Duration;

use crate::agent::{Broker, Gateway, Limits, LlmError, OllamaGateway, OpenAiGateway, Tracer};
use crate::base::{Error, Result};
use crate::cache::Author;
use crate::config::{Provider, Settings};

const OLLAMA_MODEL: &str = "gemma3:27b";
const OPENAI_MODEL: &str = "gpt-4o";
/// How long `auto` and `doctor` wait for a server to show itself.
const PROBE: Duration = Duration::from_secs(3);

/// A provider other than `auto`, with its model.
#[derive(Clone, Debug)]
pub(super) struct Backend {
    kind: Provider,
    pub(super) model: String,
}

impl Backend {
    fn builtin() -> Self {
        Self { kind: Provider::Builtin, model: Author::builtin().model }
    }

    /// `None` for `auto`.
    pub(super) fn configured(settings: &Settings) -> Option<Self> {
        let with = |default: &str| Self {
            kind: settings.provider,
            model: settings.model.clone().unwrap_or_else(|| default.to_owned()),
        };
        match settings.provider {
            Provider::Auto => None,
            Provider::Builtin => Some(Self::builtin()),
            Provider::Ollama => Some(with(OLLAMA_MODEL)),
            Provider::Openai => Some(with(OPENAI_MODEL)),
        }
    }

    /// What `auto` comes to.
    pub(super) async fn choose(settings: &Settings) -> Self {
        let (backend, why) = Self::probe(settings).await;
        tracing::info!("{why}");
        if settings.upgrade && backend.kind == Provider::Builtin {
            tracing::warn!("--upgrade needs a model, so the builtin namer's names stay");
        }
        backend
    }

    async fn probe(settings: &Settings) -> (Self, String) {
        let search = async {
            let gateway = OllamaGateway::new(&settings.servers.ollama_host, PROBE)
                .map_err(|_| "OLLAMA_HOST is no address".to_owned())?;
            let mut models = gateway.models().await.map_err(|_| "no Ollama is running".to_owned())?;
            models.retain(|name| {
                settings.model.as_ref().is_none_or(|wanted| name == wanted || *name == format!("{wanted}:latest"))
            });
            models.sort_by_key(|name| (name != OLLAMA_MODEL, name.clone()));
            for name in models {
                if gateway.capabilities(&name).await.is_ok_and(|can| can.vision == Some(true)) {
                    return Ok(settings.model.clone().unwrap_or(name));
                }
            }
            Err(format!(
                "Ollama has no vision model{}",
                settings.model.as_ref().map(|wanted| format!(" called {wanted}")).unwrap_or_default()
            ))
        };
        let found =
            if settings.offline { Ok(Err("--offline".to_owned())) } else { tokio::time::timeout(PROBE, search).await };
        match found.unwrap_or_else(|_| Err("Ollama does not answer".to_owned())) {
            Ok(model) => (Self { kind: Provider::Ollama, model: model.clone() }, format!("using ollama with {model}")),
            Err(why) => (Self::builtin(), format!("using the builtin namer ({why})")),
        }
    }

    pub(super) fn provider(&self) -> &'static str {
        match self.kind {
            Provider::Ollama => "ollama",
            Provider::Openai => "openai",
            Provider::Auto | Provider::Builtin => "builtin",
        }
    }

    pub(super) fn author(&self) -> Author {
        Author::new(self.provider(), &self.model)
    }

    /// `None` where no model is to be asked.
    pub(super) fn broker(&self, settings: &Settings, tracer: &Tracer) -> Option<std::result::Result<Broker, LlmError>> {
        let servers = &settings.servers;
        let gateway: std::result::Result<Arc<dyn Gateway>, LlmError> = match self.kind {
            _ if settings.offline => return None,
            Provider::Auto | Provider::Builtin => return None,
            Provider::Ollama => {
                OllamaGateway::new(&servers.ollama_host, servers.timeout).map(|gateway| Arc::new(gateway) as _)
            }
            Provider::Openai => openai(settings, servers.timeout).map(|gateway| Arc::new(gateway) as _),
        };
        let limits = Limits { concurrency: settings.jobs, max_calls: settings.max_calls, ..Limits::default() };
        Some(gateway.map(|gateway| {
            Broker::new(gateway, &self.model, limits, tracer.clone()).with_config(settings.completion.clone())
        }))
    }
}

fn openai(settings: &Settings, timeout: Duration) -> std::result::Result<OpenAiGateway, LlmError> {
    if settings.servers.lacks_key() {
        return Err(LlmError::Unavailable(
            "OpenAI needs a key; set OPENAI_API_KEY, or OPENAI_BASE_URL for another server".to_owned(),
        ));
    }
    OpenAiGateway::new(&settings.servers.openai_url, settings.servers.openai_key.as_deref(), timeout)
}

/// Checks the provider and its model without naming anything, and says what was found.
pub(crate) fn diagnose(settings: &Settings) -> Result<String> {
    let check = async {
        let Some(Backend { kind, model }) = Backend::configured(settings) else {
            return Ok(format!("auto: {}", Backend::probe(settings).await.1));
        };
        let unusable = |advice: String| Err(LlmError::Unavailable(advice));
        match kind {
            Provider::Auto | Provider::Builtin => Ok("builtin, which needs no server".to_owned()),
            _ if settings.offline => Ok(format!("{model}, not contacted because of --offline")),
            Provider::Ollama => {
                match OllamaGateway::new(&settings.servers.ollama_host, PROBE)?.capabilities(&model).await?.vision {
                    Some(false) => {
                        unusable(format!("{model} has no vision; get a model that has with `ollama pull gemma3`"))
                    }
                    Some(true) => Ok(format!("ollama with {model}, which has vision")),
                    None => Ok(format!("ollama with {model}; this server does not say whether it has vision")),
                }
            }
            Provider::Openai => match openai(settings, PROBE)?.models().await? {
                models if models.contains(&model) => Ok(format!("openai with {model}")),
                models => unusable(format!(
                    "the server does not list {model}; choose from {}",
                    models[..models.len().min(5)].join(", ")
                )),
            },
        }
    };
    super::runtime()?.block_on(check).map_err(|error| Error::new(error.to_string()))
}
