//! Alt text from a model. It comes with the name where one is asked for, and else from a request of its own.

use std::collections::HashMap;
use std::sync::Arc;

use super::advice::advice;
use super::answers::Answers;
use super::backend::{Backend, BackendRole};
use super::broker::Budget;
use super::dispatch::Wave;
use super::job::{Job, Services, Showing};
use super::prepare::{self, Picture, Ready, Viewer};
use super::{Pipeline, cores, witness};
use crate::agent::{
    Agent, AgentResult, Broker, Caller, CorrelationId, Event, LlmError, MOST_SLOTS, Message, async_trait,
};
use crate::base::description::Description;
use crate::cache::Author;
use crate::config::Provider;
use crate::naming::alt::Language;
use crate::naming::prompts::{self, AltAnswer};

/// What there is for an image's alt text in one language.
#[derive(Clone, Debug)]
pub(crate) enum AltAnswered {
    /// A person's words, or those of a model that is large enough to write names.
    Trusted(Description),
    /// A small model's. Too many of those are wrong to be written unread.
    Doubtful(Description),
    /// The model was asked, and had none to give.
    Nothing,
    /// A person wants none.
    TurnedDown,
}

/// An image whose alt text a model is to be asked for.
pub(crate) struct AltQuestion {
    /// Its `alt_language` says in which language.
    pub(crate) job: Job,
    pub(crate) showings: Vec<Showing>,
}

impl Pipeline {
    /// What a person has chosen, or else what a model has said in this run or an earlier one.
    pub(crate) fn alt_text(&self, sha256: &str, language: &Language) -> Option<AltAnswered> {
        let (services, known) = (&self.services, self.services.cache.known(sha256));
        let cached = |author: Author| {
            let (entry, described) = known.description_by(&author, language)?;
            services.cache.mark_used(&[entry]);
            Some((author, described.text.clone()))
        };
        let mut authors = match &self.backend {
            _ if services.settings.refresh => Vec::new(),
            Some(backend) if services.settings.provider != Provider::Auto => {
                if backend.writes_alt_text() {
                    backend.authors(&known)
                } else {
                    vec![backend.describer()]
                }
            }
            _ => known.models(),
        };
        // A witness's answer must not keep a writer from being asked.
        let is_writer = self
            .backend
            .as_ref()
            .is_some_and(|backend| backend.role == BackendRole::Writer && backend.writes_alt_text());
        authors.retain(|author| author.is_model() && !(is_writer && author.is_witness()));
        // A person's words win over any model's, and an answer from this run over a cached one.
        let (author, text) = cached(Author::user())
            .or_else(|| self.answers.description(sha256, language))
            .or_else(|| authors.into_iter().find_map(cached))?;
        Some(match text {
            None if author == Author::user() => AltAnswered::TurnedDown,
            None => AltAnswered::Nothing,
            Some(text) if author.is_witness() => AltAnswered::Doubtful(text),
            Some(text) => AltAnswered::Trusted(text),
        })
    }

    /// Whether the descriptions come from a model that may write them, or would if it could be asked.
    pub(crate) fn has_writer(&mut self) -> bool {
        self.meet_backend();
        self.backend.as_ref().is_some_and(Backend::writes_alt_text)
    }

    pub(crate) fn can_ask_model(&self) -> bool {
        self.backend.as_ref().is_some_and(Backend::is_model) && !self.services.settings.offline && self.halted.is_none()
    }

    /// Asks the model, after which [`Self::alt_text`] has its answers. Returns why it has failed, by the job's id.
    pub(crate) fn describe(&mut self, mut questions: Vec<AltQuestion>) -> HashMap<CorrelationId, String> {
        loop {
            let Some(backend) = self.backend.clone() else { return HashMap::new() };
            let (failures, halted) = self.ask_for_alt_text(&backend, &questions);
            // Under `auto`, another writer stands in for one that is of no use.
            let successor =
                backend.successor(halted.as_ref(), &self.services.settings).filter(Backend::writes_alt_text);
            if failures.is_empty() {
                return failures;
            } else if let (Some(next), Some(error)) = (successor, &halted) {
                tracing::warn!("{error}. Going on with {next}.");
                questions.retain(|question| failures.contains_key(&question.job.id));
                self.backend = Some(next);
            } else {
                self.halted = if backend.is_auto() { None } else { halted };
                return failures;
            }
        }
    }

    /// The failures of one `backend`, and what has stopped it, if anything.
    fn ask_for_alt_text(
        &mut self,
        backend: &Backend,
        questions: &[AltQuestion],
    ) -> (HashMap<CorrelationId, String>, Option<LlmError>) {
        let budget = Budget { spent_calls: self.calls, is_hurried: self.deadline.is_some() };
        let (services, answers) = (Arc::clone(&self.services), Arc::clone(&self.answers));
        let Some(broker) = backend.broker(&services.settings, &services.tracer, budget) else {
            return Default::default();
        };
        let limit = cores() + services.settings.jobs.unwrap_or(MOST_SLOTS);
        let describer = Arc::new(Describer { services, answers, author: backend.describer(), broker });
        let watched = Arc::clone(&describer);
        let (router, join) =
            prepare::routes(&self.services, Viewer::Model, move || watched.halted().as_ref().map(advice));
        let wave =
            Wave { router: router.route::<Ready>(describer.clone()), limit, window: limit, deadline: self.deadline };
        let ids: Vec<CorrelationId> = questions.iter().map(|question| question.job.id.clone()).collect();
        let events =
            prepare::events(questions.iter().map(|question| (question.job.clone(), question.showings.clone())));
        let mut results = self.driver.drive::<Done>(wave, &self.services.tracer, events, |id| join.forget(id));
        if let Ok((calls, usage)) = describer.broker.as_ref().map(Broker::totals) {
            self.calls += calls;
            self.usage += usage;
        }
        let failure = |id: CorrelationId| match results.remove(&id) {
            Some(Ok(Done)) => None,
            Some(Err(message)) => Some((id, message)),
            None => Some((id, super::name_jobs::OUT_OF_TIME.to_owned())),
        };
        (ids.into_iter().filter_map(failure).collect(), describer.halted())
    }
}

/// The event that says that an image's alt text is in [`Answers`]. Traces record this type by its name.
#[derive(Clone)]
struct Done;

/// The agent that asks a model for alt text alone.
struct Describer {
    services: Arc<Services>,
    answers: Arc<Answers>,
    author: Author,
    broker: Result<Broker, LlmError>,
}

impl Describer {
    fn halted(&self) -> Option<LlmError> {
        self.broker.as_ref().map_or_else(|error| Some(error.clone()), Broker::halted)
    }

    async fn ask(&self, Ready { context, picture }: &Ready, language: &Language) -> Result<(), LlmError> {
        let Picture::Upload(upload) = picture else { return Ok(()) };
        let (broker, job) = (self.broker.clone()?, &context.job);
        let caller = Caller::new(self.name(), job.id.clone());
        let words = if self.author.is_witness() {
            witness::sentence(&broker, &upload.image, &caller).await?
        } else {
            let page = self.services.settings.send_context.then_some(&context.passage);
            let facts = prompts::facts(job.name(), page, &upload.notes, &self.services.settings.glossary);
            let question = Message::user(&format!("{facts}\n\nAnswer with JSON: {}", prompts::alt_text(language)));
            let conversation = [Message::system(prompts::DESCRIBER), question.with_image(upload.image.clone())];
            broker.generate_object::<AltAnswer>(&conversation, &caller).await?.alt
        };
        self.answers.put_description(&self.services, job, &self.author, &words);
        Ok(())
    }
}

#[async_trait]
impl Agent for Describer {
    fn name(&self) -> &str {
        "describer"
    }

    async fn handle(&self, event: Event) -> AgentResult {
        let ready: &Ready = event.payload().ok_or("not an image")?;
        let language = ready.context.job.alt_language.as_ref().ok_or("no alt text is wanted")?;
        self.ask(ready, language).await.map_err(|error| advice(&error))?;
        Ok(vec![event.follow(self.name(), Done)])
    }
}
