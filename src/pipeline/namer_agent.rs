//! The agent that gets a name, from a model or from the builtin namer, and caches it.

use std::sync::Arc;
use std::time::Instant;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde_json::json;

use super::advice::advice;
use super::answers::{Answers, NOT_CACHED};
use super::backend::{Backend, BackendRole};
use super::builtin::{Drafter, Named};
use super::decide::{self, DESCRIBES, NOT_JUDGED};
use super::job::{Job, Services};
use super::prepare::{Context, Picture, Ready, Upload, Viewer};
use super::thorough::{self, Thorough};
use crate::agent::{Agent, AgentResult, Broker, Caller, Event, LlmError, Memory, Message, async_trait};
use crate::base::RepoPath;
use crate::cache::{Author, Entry, NameLine, Opinion};
use crate::naming::prompts::{self, Answer, ThoroughAnswer, WithAlt};
use crate::naming::witness::QUESTIONS;
use crate::naming::{self, Decision, Script};

pub(super) struct NamerAgent {
    services: Arc<Services>,
    answers: Arc<Answers>,
    author: Author,
    /// `None` if no model is to be asked, and an error if one is wanted and cannot be reached.
    broker: Option<Result<Broker, LlmError>>,
    /// The terms that the images of a run share.
    memory: Memory,
    thorough: Option<Thorough>,
    pub(super) viewer: Viewer,
    pub(super) drafter: Drafter,
}

impl NamerAgent {
    /// `reads_until` is when Tesseract has to stop.
    pub(super) fn new(
        services: Arc<Services>,
        answers: Arc<Answers>,
        backend: &Backend,
        broker: Option<Result<Broker, LlmError>>,
        tracked: Arc<[RepoPath]>,
        reads_until: Option<Instant>,
    ) -> Self {
        let memory = Memory::new(json!({"terms": {}}));
        memory.merge(thorough::glossary(&services.settings.glossary));
        let is_writer = broker.is_some() && backend.role == BackendRole::Writer;
        if services.settings.thorough
            && matches!(backend.role, BackendRole::Nothing | BackendRole::Witness)
            && !services.settings.offline
        {
            tracing::info!("--thorough needs a model that writes names, and changes nothing for {backend}");
        }
        if backend.is_witness()
            && services.settings.max_calls.is_some_and(|most| (1..QUESTIONS.len() as u64).contains(&most))
        {
            tracing::warn!("a small model needs {} calls for one picture; raise --max-calls", QUESTIONS.len());
        }
        let thorough =
            services.settings.thorough.then(|| Thorough::new(Arc::clone(&services), memory.clone(), tracked));
        let witness = if is_writer { None } else { broker.clone() };
        let drafter = Drafter::new(Arc::clone(&services), Arc::clone(&answers), backend.clone(), witness, reads_until);
        let viewer = if is_writer { Viewer::Model } else { Viewer::Builtin };
        Self { services, answers, author: backend.author(), broker, memory, thorough, viewer, drafter }
    }

    pub(super) fn broker(&self) -> Option<&Broker> {
        self.broker.as_ref()?.as_ref().ok()
    }

    /// What keeps the model from being asked any more, if anything does.
    pub(super) fn halted(&self) -> Option<LlmError> {
        self.broker.as_ref()?.as_ref().map_or_else(|error| Some(error.clone()), Broker::halted)
    }

    /// Caches an answer and turns it into a decision.
    fn conclude(&self, job: &Job, answer: Answer) -> Decision {
        let by = naming::Namer::Model;
        let (cache, author) = (&self.services.cache, &self.author);
        let objection = self.services.objection(job);
        let (known, script) = (cache.known(job.hash()), self.services.settings.shape.script);
        // A second verdict on the same bytes must not give them a second name.
        let is_first = self.answers.mark_answered(job, author);
        let stands = |entry: &&Entry| {
            // A preview is from the builtin namer, for an SVG that an earlier release did not draw.
            let is_outdated = self.services.settings.refresh || decide::wants_more(&self.services, entry);
            !(is_first && (is_outdated || entry.preview.is_some()))
        };
        let stem = match known.name_by(author).filter(stands).and_then(|entry| entry.stem_in(script)) {
            Some(cached) => cached,
            None => {
                let line = NameLine { thorough: self.thorough.is_some(), ..NameLine::new(&answer.stem, job.name()) };
                cache.put_name(job.hash(), author, &line);
                &answer.stem
            }
        };
        cache.mark_used(&known.by(author));
        let is_generic = naming::Generic::of_file(&job.image.path).is_some();
        // Without a verdict, only the names give way that a rule objects to or that `--upgrade` is to improve.
        let is_suitable = answer.suitable.unwrap_or_else(|| known.givers_of(job.name()).next().is_none());
        let opinion = if is_suitable && !is_generic { Opinion::Accepts } else { Opinion::Rejects };
        cache.put_verdict(job.hash(), author, job.name(), opinion);
        if objection.is_none() && is_suitable {
            return match answer.suitable {
                Some(_) => Decision::Keep { reason: DESCRIBES.to_owned(), by: Some(by) },
                None => Decision::keep(NOT_JUDGED),
            };
        }
        // A name from a review wins over the model's, since a person has chosen it.
        if let Some(chosen) = known.name_by(&Author::user()).and_then(|entry| entry.stem_in(script)) {
            return decide::rename(&self.services, job, chosen, None, naming::Namer::User);
        }
        decide::rename(&self.services, job, stem, None, by)
    }

    async fn with_model(&self, context: &Context, upload: &Upload) -> Result<Decision, LlmError> {
        let broker = self.broker.clone().unwrap_or_else(|| Err(LlmError::Unavailable(NOT_CACHED.to_owned())))?;
        let (job, image) = (&context.job.quoting(&context.passage.page), &upload.image);
        let caller = Caller::new(self.name(), job.id.clone());
        let page = self.services.settings.send_context.then_some(&context.passage);
        let facts = prompts::facts(job.name(), page, &upload.notes, &thorough::terms(&self.memory));
        let ask = |task: &str| Message::user(&format!("{facts}\n\n{task}")).with_image(image.clone());
        let mut conversation = vec![match self.services.settings.shape.script {
            Script::Ascii => Message::system(prompts::NAMER),
            Script::Native => Message::system(&format!("{}\n{}", prompts::NAMER, prompts::NATIVE)),
        }];
        let task = match &job.alt_language {
            Some(language) => format!("{} {}", prompts::ANSWER, prompts::alt_text(language)),
            None => prompts::ANSWER.to_owned(),
        };
        let Some(thorough) = &self.thorough else {
            conversation.push(ask(&task));
            return Ok(self.conclude(job, self.answer(&broker, conversation, &caller, job).await?));
        };
        let mut research = [conversation.clone(), vec![ask(prompts::RESEARCH)]].concat();
        let task = format!("{task} {}", prompts::TERMS);
        if thorough.research(&broker, context, image, &mut research, &caller).await? {
            conversation = [research, vec![Message::user(&task)]].concat();
        } else {
            conversation.push(ask(&task));
        }
        let mut answer = self.answer(&broker, conversation.clone(), &caller, job).await?;
        if let Some(objection) = thorough.tell_apart(&broker, job, image, &answer.stem, &caller).await {
            conversation.extend([
                Message::assistant(&json!({"suitable": answer.suitable, "stem": answer.stem}).to_string(), Vec::new()),
                Message::user(&format!("{objection} {task}")),
            ]);
            // A numbered name is still better than none.
            answer = self.answer(&broker, conversation, &caller, job).await.unwrap_or(answer);
            thorough.claim(job, &answer.stem);
        }
        Ok(self.conclude(job, answer))
    }

    /// Asks for the answer, and once more if the first is no name.
    async fn answer(
        &self,
        broker: &Broker,
        mut conversation: Vec<Message>,
        caller: &Caller,
        job: &Job,
    ) -> Result<Answer, LlmError> {
        match self.checked_answer(broker, &conversation, caller, job).await {
            Err(LlmError::InvalidResponse(problem)) => {
                if let Some(last) = conversation.last_mut() {
                    last.content = format!("{}\n\n{}", last.content, prompts::try_again(&problem));
                }
                self.checked_answer(broker, &conversation, caller, job).await
            }
            other => other,
        }
    }

    async fn checked_answer(
        &self,
        broker: &Broker,
        conversation: &[Message],
        caller: &Caller,
        job: &Job,
    ) -> Result<Answer, LlmError> {
        let WithAlt { rest: ThoroughAnswer { answer, terms }, alt } = if self.thorough.is_some() {
            ask_for(broker, conversation, caller, job).await?
        } else {
            let WithAlt { rest: answer, alt } = ask_for(broker, conversation, caller, job).await?;
            WithAlt { rest: ThoroughAnswer { answer, terms: Vec::new() }, alt }
        };
        let stem = self.services.settings.shape.repair(&answer.stem).map_err(|problem| {
            LlmError::InvalidResponse(format!("the model's answer is not a usable name: {problem}"))
        })?;
        if let Some(thorough) = &self.thorough {
            thorough.learn(job, &terms);
        }
        self.answers.put_description(&self.services, job, &self.author, &alt.unwrap_or_default());
        Ok(Answer { stem, ..answer })
    }
}

/// The schema has a field for alt text only where the job wants some.
async fn ask_for<Rest: JsonSchema + DeserializeOwned>(
    broker: &Broker,
    conversation: &[Message],
    caller: &Caller,
    job: &Job,
) -> Result<WithAlt<Rest>, LlmError> {
    if job.alt_language.is_some() {
        broker.generate_object(conversation, caller).await
    } else {
        Ok(WithAlt { rest: broker.generate_object(conversation, caller).await?, alt: None })
    }
}

#[async_trait]
impl Agent for NamerAgent {
    fn name(&self) -> &str {
        "namer"
    }

    async fn handle(&self, event: Event) -> AgentResult {
        let Ready { context, picture } = event.payload().ok_or("not an image")?;
        let named = match picture {
            Picture::File(bytes, format) => self.drafter.draft(context, bytes, *format).await?,
            Picture::Upload(upload) => {
                Named::Settled(self.with_model(context, upload).await.map_err(|error| advice(&error))?)
            }
        };
        Ok(vec![event.follow(self.name(), named)])
    }
}
