//! Which provider and model answer, what the model is asked for, and whose cached answers count as its own.

use std::time::Duration;

use super::gateways::{ollama, openai};
use crate::agent::{CorrelationId, Gateway as _, Limits, LlmError};
use crate::base::paths;
use crate::cache::{Author, ImageEntries};
use crate::config::{ModelRole, Provider, Settings};

pub(super) const OLLAMA_MODEL: &str = "gemma3:27b";
const OPENAI_MODEL: &str = "gpt-6-luna";
/// Today's default and that of the first release, whose answers people have committed.
const OPENAI_DEFAULTS: [&str; 2] = [OPENAI_MODEL, "gpt-4o"];
/// A model with fewer parameters is a witness. `docs/providers.md` says why.
const LEAST_WRITER: u64 = 3_000_000_000;

/// A model as its server describes it.
#[derive(Clone, Debug)]
pub(super) struct Model {
    pub(super) name: String,
    pub(super) parameters: Option<u64>,
}

/// What a backend's model is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BackendRole {
    /// The builtin namer has no model.
    Nothing,
    /// The server has not said how large the model is: it has not been asked yet, or cannot be.
    Unknown,
    Writer,
    Witness,
}

/// A provider other than `auto`, with its model.
#[derive(Clone, Debug)]
pub(super) struct Backend {
    pub(super) kind: Provider,
    pub(super) model: Model,
    pub(super) role: BackendRole,
    choice: ModelChoice,
    /// Why the server could not be asked about its model.
    pub(super) trouble: Option<LlmError>,
}

/// How the model was chosen.
#[derive(Clone, Debug)]
enum ModelChoice {
    /// By the settings, or as the provider's default.
    Configured,
    /// The settings name no model, and only the compatible server can tell which it has.
    UpToServer,
    /// The settings name no model of OpenAI's or of a compatible server, and this is the one that answers.
    Default,
    /// This machine has no command line, so the answers of any teammate's count.
    AnyCommand,
    /// By `auto`, with the models to try if this one fails.
    Auto(Vec<Model>),
}

impl Model {
    fn called(name: &str) -> Self {
        Self { name: name.to_owned(), parameters: None }
    }

    fn is_small(&self) -> bool {
        self.parameters.is_some_and(|count| count < LEAST_WRITER)
    }

    fn role(&self, settings: &Settings) -> BackendRole {
        match settings.model_role {
            ModelRole::Auto if self.is_small() => BackendRole::Witness,
            ModelRole::Auto | ModelRole::Writer => BackendRole::Writer,
            ModelRole::Witness => BackendRole::Witness,
        }
    }
}

impl Backend {
    fn builtin(choice: ModelChoice) -> Self {
        let model = Model::called(&Author::builtin().model);
        Self { kind: Provider::Builtin, model, role: BackendRole::Nothing, choice, trouble: None }
    }

    /// `None` for `auto`.
    pub(super) fn configured(settings: &Settings) -> Option<Self> {
        let (name, choice) = match (settings.provider, settings.model.as_deref()) {
            (Provider::Auto, _) => return None,
            (Provider::Builtin, _) => return Some(Self::builtin(ModelChoice::Configured)),
            (_, Some(name)) => (name, ModelChoice::Configured),
            (Provider::Command, None) => match &settings.servers.command {
                Ok(line) => (line.label.as_str(), ModelChoice::Configured),
                Err(_) => ("", ModelChoice::AnyCommand),
            },
            (Provider::Ollama, None) => (OLLAMA_MODEL, ModelChoice::Configured),
            (Provider::Openai, None) if settings.servers.is_openai_itself() => (OPENAI_MODEL, ModelChoice::Default),
            (Provider::Openai, None) => (OPENAI_MODEL, ModelChoice::UpToServer),
        };
        let model = Model::called(name);
        let role = if settings.model_role == ModelRole::Auto { BackendRole::Unknown } else { model.role(settings) };
        Some(Self { kind: settings.provider, model, role, choice, trouble: None })
    }

    /// What `auto` makes of Ollama's vision models, best first.
    pub(super) fn first_of(mut models: Vec<Model>, settings: &Settings) -> Self {
        if models.is_empty() {
            return Self::builtin(ModelChoice::Auto(models));
        }
        // A model that can write the name does better than any witness.
        models.sort_by_key(|model| model.role(settings) == BackendRole::Witness);
        let model = models.remove(0);
        Self {
            kind: Provider::Ollama,
            role: model.role(settings),
            model,
            choice: ModelChoice::Auto(models),
            trouble: None,
        }
    }

    /// Whether only the server can tell which model this is, which role it gets, or whether its alt text is trusted.
    fn is_to_be_met(&self, settings: &Settings) -> bool {
        let needs_size = self.role == BackendRole::Unknown || (self.role == BackendRole::Writer && settings.alt);
        !settings.offline && (needs_size || matches!(self.choice, ModelChoice::UpToServer))
    }

    /// Asks the server about the model, and settles its name and role. A server that stays silent for `patience` is
    /// given up.
    pub(super) async fn meet(self, settings: &Settings, patience: Duration) -> Self {
        if !self.is_to_be_met(settings) {
            return self;
        }
        let (limits, work) = (Limits::default(), CorrelationId::random());
        let described = tokio::time::timeout(patience, limits.retrying(&work, || self.describe(settings))).await;
        let model = match described.unwrap_or(Err(LlmError::Timeout(patience))) {
            Ok(model) => model,
            // To go on would file the answers under a wrong name, or put the wrong request to a small model.
            Err(error) if error.is_unreachable() || error.is_loading() || matches!(error, LlmError::Timeout(_)) => {
                return Self { trouble: Some(error), ..self };
            }
            Err(error) if error.is_temporary() && self.kind == Provider::Ollama => {
                return Self { trouble: Some(error), ..self };
            }
            Err(error) if error.is_temporary() && matches!(self.choice, ModelChoice::UpToServer) => {
                let advice =
                    format!("the server does not say which model it has ({error}); run again, or pass --model");
                return Self { trouble: Some(LlmError::Unavailable(advice)), ..self };
            }
            // A model that is set needs no list. What is wrong for good, such as a bad key, the first request will tell.
            Err(_) => self.model,
        };
        let choice = if matches!(self.choice, ModelChoice::UpToServer) { ModelChoice::Default } else { self.choice };
        Self { kind: self.kind, role: model.role(settings), model, choice, trouble: None }
    }

    async fn describe(&self, settings: &Settings) -> Result<Model, LlmError> {
        let (name, timeout) = (self.model.name.clone(), settings.servers.timeout);
        match self.kind {
            Provider::Ollama => {
                Ok(Model { parameters: ollama(settings, timeout)?.capabilities(&name).await?.parameters, name })
            }
            Provider::Openai if !settings.servers.is_openai_itself() => Self::listed_model(name, settings).await,
            Provider::Openai | Provider::Command | Provider::Builtin | Provider::Auto => Ok(self.model.clone()),
        }
    }

    /// What a server that speaks OpenAI's API lists about the model with this `name`.
    async fn listed_model(name: String, settings: &Settings) -> Result<Model, LlmError> {
        let listed = match openai(settings, settings.servers.timeout)?.listed().await {
            // A server need not list its models, and some have no better way to say so.
            Err(LlmError::Http { status: 500 | 501, .. }) => Vec::new(),
            other => other?,
        };
        Ok(match &listed[..] {
            [only] if settings.model.is_none() => Model { name: only.id.clone(), parameters: only.parameters },
            // llama.cpp answers with its one model, whichever is asked for.
            [only] => Model { name, parameters: only.parameters },
            all => Model { parameters: all.iter().find(|one| one.id == name).and_then(|one| one.parameters), name },
        })
    }

    /// Whether it is too early to say which answer in `known` counts, since one may be from the server's only model.
    pub(super) fn awaits_server(&self, settings: &Settings, known: &ImageEntries) -> bool {
        let is_pending = matches!(self.choice, ModelChoice::UpToServer) && self.trouble.is_none() && !settings.offline;
        is_pending && self.authors(known).iter().any(|author| !OPENAI_DEFAULTS.contains(&author.model.as_str()))
    }

    pub(super) fn is_auto(&self) -> bool {
        matches!(self.choice, ModelChoice::Auto(_))
    }

    pub(super) fn is_model(&self) -> bool {
        self.kind != Provider::Builtin
    }

    pub(super) fn is_witness(&self) -> bool {
        self.role == BackendRole::Witness
    }

    /// Whether its alt text is written unread. A small model's is not, even where it has been made a writer of names.
    pub(super) fn writes_alt_text(&self) -> bool {
        matches!(self.role, BackendRole::Writer | BackendRole::Unknown) && !self.model.is_small()
    }

    /// The author under which its alt text is cached. A small model counts as a witness here, whatever its role.
    pub(super) fn describer(&self) -> Author {
        if self.writes_alt_text() || self.is_witness() { self.author() } else { self.author().as_witness() }
    }

    /// What `auto` goes on with for the images that this model has failed. `halted` is what stopped it, if anything did.
    pub(super) fn successor(&self, halted: Option<&LlmError>, settings: &Settings) -> Option<Self> {
        let ModelChoice::Auto(reserves) = &self.choice else { return None };
        // Loading another model takes long, so it is worth it only where this one is of no use and the server is.
        let is_useless =
            halted.is_some_and(|error| matches!(error, LlmError::Unavailable(_)) && !error.is_unreachable());
        self.is_model().then(|| Self::first_of(if is_useless { reserves.clone() } else { Vec::new() }, settings))
    }

    /// Whose answers in `known` count as this backend's, the best first.
    pub(super) fn authors(&self, known: &ImageEntries) -> Vec<Author> {
        let mut models = vec![self.model_name()];
        if matches!(self.choice, ModelChoice::UpToServer | ModelChoice::Default) {
            models.extend(OPENAI_DEFAULTS);
        }
        let writers = models.iter().map(|model| Author::new(self.provider(), model));
        let others = known.models().into_iter();
        let authors = match (&self.choice, self.role) {
            // The server cannot be asked which model it has, so any may be the one.
            (ModelChoice::UpToServer | ModelChoice::AnyCommand, _) => {
                writers.chain(others.filter(|author| author.provider == self.provider())).collect()
            }
            (ModelChoice::Auto(_), BackendRole::Nothing) => {
                others.filter(Author::is_witness).chain([self.author()]).collect()
            }
            (_, BackendRole::Witness) => [self.author()].into_iter().chain(writers.skip(1)).collect(),
            (_, BackendRole::Unknown) => writers.chain([self.author().as_witness()]).collect(),
            _ => writers.collect(),
        };
        if self.role == BackendRole::Unknown { known.without_small_writers(authors) } else { authors }
    }

    pub(super) fn provider(&self) -> &'static str {
        match self.kind {
            Provider::Ollama => "ollama",
            Provider::Openai => "openai",
            Provider::Command => "command",
            Provider::Auto | Provider::Builtin => "builtin",
        }
    }

    /// A server may call its model by the whole path of its file, which is nothing to commit.
    pub(super) fn model_name(&self) -> &str {
        let name = self.model.name.as_str();
        let is_path =
            matches!(self.choice, ModelChoice::Default) && (name.starts_with(['/', '.']) || name.contains('\\'));
        if is_path { paths::name(name).rsplit('\\').next().unwrap_or(name) } else { name }
    }

    pub(super) fn author(&self) -> Author {
        let author = Author::new(self.provider(), self.model_name());
        if self.is_witness() { author.as_witness() } else { author }
    }

    /// Whose answers are the model's as a witness, if it is one or, offline, may be one.
    pub(super) fn witness(&self, settings: &Settings) -> Option<Author> {
        match self.role {
            BackendRole::Witness => Some(self.author()),
            BackendRole::Unknown if settings.offline => Some(self.author().as_witness()),
            _ => None,
        }
    }
}

impl std::fmt::Display for Backend {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if !self.is_model() {
            return write!(out, "the builtin namer");
        }
        let role = if self.is_witness() { " as a witness" } else { "" };
        write!(out, "{} with {}{role}", self.provider(), self.model_name())
    }
}
