//! The agent that gets a name, from a model or from the builtin namer, and caches it.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use serde_json::json;

use super::builtin::{self, Draft};
use super::decide::{self, DESCRIBES};
use super::prepare::{Context, Picture, Ready};
use super::thorough::{self, Thorough};
use super::{Backend, Job, Shared};
use crate::agent::{Agent, AgentResult, Broker, Caller, Event, Image, LlmError, Memory, Message, async_trait};
use crate::base::lock;
use crate::cache::{Author, Name};
use crate::naming::prompts::{self, Answer, ThoroughAnswer};
use crate::naming::{self, Outcome, rubric};

pub(super) const NOT_CACHED: &str = "not in the cache; run it again without --offline";

#[derive(Clone)]
pub(super) enum Named {
    Settled(Outcome),
    /// The builtin namer chooses once it has seen the image's neighbours.
    Drafted(Arc<Draft>),
}

pub(super) struct Namer {
    pub(super) shared: Arc<Shared>,
    pub(super) backend: Backend,
    broker: Option<Result<Broker, LlmError>>,
    memory: Memory,
    thorough: Option<Thorough>,
    /// The hashes that this run has got a name for.
    answered: Mutex<HashSet<String>>,
}

impl Namer {
    pub(super) fn new(shared: Arc<Shared>, backend: Backend, tracked: Arc<[String]>) -> Self {
        let memory = Memory::new(json!({"terms": {}}));
        memory.merge(thorough::glossary(&shared.settings.glossary));
        let broker = backend.broker(&shared.settings, &shared.tracer);
        if shared.settings.thorough && broker.is_none() && !shared.settings.offline {
            tracing::info!("--thorough needs a model, and changes nothing for the builtin namer");
        }
        let thorough = shared.settings.thorough.then(|| Thorough::new(Arc::clone(&shared), memory.clone(), tracked));
        Self { shared, backend, broker, memory, thorough, answered: Mutex::default() }
    }

    /// Whether a model looks at the pictures.
    pub(super) fn sees(&self) -> bool {
        self.broker.is_some()
    }

    pub(super) fn broker(&self) -> Option<&Broker> {
        self.broker.as_ref()?.as_ref().ok()
    }

    pub(super) fn halted(&self) -> Option<LlmError> {
        self.broker.as_ref()?.as_ref().map_or_else(|error| Some(error.clone()), Broker::halted)
    }

    pub(super) fn has_answered(&self, sha256: &str) -> bool {
        lock(&self.answered).contains(sha256)
    }

    /// Notes that the job's bytes have their name. `false` if they had it already.
    pub(super) fn mark_answered(&self, job: &Job) -> bool {
        lock(&self.answered).insert(job.hash().to_owned())
    }

    /// The name that an identical image has just got, where a rule objects to this one's.
    pub(super) fn reuse(&self, job: &Job) -> Option<Outcome> {
        let known = self.has_answered(job.hash()).then(|| self.shared.cache.known(job.hash()))?;
        let (author, objection) = (self.backend.author(), self.shared.policy.objection(&job.image.path));
        let entry = known.name_by(&author)?;
        if objection.is_none() && known.has_verdict(&author, job.name(), true) {
            return Some(Outcome::Keep { reason: DESCRIBES.to_owned(), by: Some(naming::Namer::Cache) });
        }
        let is_rejected = objection.is_some() || known.has_verdict(&author, job.name(), false);
        decide::rename_to(entry, job, objection, naming::Namer::Cache).filter(|_| is_rejected)
    }

    /// Caches an answer and turns it into an outcome.
    fn conclude(&self, job: &Job, answer: Answer) -> Outcome {
        let by = naming::Namer::Model;
        let (cache, author) = (&self.shared.cache, self.backend.author());
        let objection = self.shared.policy.objection(&job.image.path);
        // A second verdict on the same bytes must not give them a second name.
        let renews = self.mark_answered(job) && self.shared.settings.refresh;
        let known = cache.known(job.hash());
        let stem =
            known.name_by(&author).filter(|_| !renews).and_then(|entry| entry.stem.clone()).unwrap_or_else(|| {
                cache.put_name(job.hash(), &author, &Name::new(&answer.stem, job.name()));
                answer.stem
            });
        cache.mark_used(&known.by(&author));
        let is_generic = naming::Generic::of_file(&job.image.path).is_some();
        cache.put_verdict(job.hash(), &author, job.name(), answer.suitable && !is_generic);
        // A name from a review outranks the model's.
        let chosen = known.name_by(&Author::user()).and_then(|entry| entry.stem.as_deref());
        match (objection, chosen) {
            (None, _) if answer.suitable => Outcome::Keep { reason: DESCRIBES.to_owned(), by: Some(by) },
            (_, Some(chosen)) => decide::rename(job, chosen, objection, None, naming::Namer::User),
            _ => decide::rename(job, &stem, objection, None, by),
        }
    }

    async fn with_model(&self, context: &Context, image: &Image) -> Result<Outcome, LlmError> {
        let broker = self.broker.clone().unwrap_or_else(|| Err(LlmError::Unavailable(NOT_CACHED.to_owned())))?;
        let job = &context.job;
        let caller = Caller::new(self.name(), job.id.clone());
        let page = Some(&context.passage).filter(|_| self.shared.settings.send_context);
        let facts = prompts::facts(job.name(), page, &thorough::terms(&self.memory));
        let ask = |task: &str| Message::user(&format!("{facts}\n\n{task}")).with_image(image.clone());
        let mut conversation = vec![Message::system(prompts::NAMER)];
        let Some(thorough) = &self.thorough else {
            conversation.push(ask(prompts::ANSWER));
            return Ok(self.conclude(job, self.answer(&broker, conversation, &caller, job).await?));
        };
        let mut research = [conversation.clone(), vec![ask(prompts::RESEARCH)]].concat();
        let task = format!("{} {}", prompts::ANSWER, prompts::TERMS);
        if thorough.research(&broker, context, image, &mut research, &caller).await? {
            conversation = [research, vec![Message::user(&task)]].concat();
        } else {
            conversation.push(ask(&task));
        }
        let mut answer = self.answer(&broker, conversation.clone(), &caller, job).await?;
        if let Some(objection) = thorough.tell_apart(&broker, job, image, &answer.stem, &caller).await {
            conversation.extend([
                Message::assistant(&json!({"suitable": answer.suitable, "stem": answer.stem}).to_string(), Vec::new()),
                Message::user(&objection),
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
        let ThoroughAnswer { answer, terms } = match self.thorough {
            Some(_) => broker.generate_object(conversation, caller).await?,
            None => ThoroughAnswer { answer: broker.generate_object(conversation, caller).await?, terms: Vec::new() },
        };
        let stem = rubric::repair(&answer.stem)
            .map_err(|problem| LlmError::InvalidResponse(format!("the stem is no name: {problem}")))?;
        if let Some(thorough) = &self.thorough {
            thorough.learn(job, &terms);
        }
        Ok(Answer { stem, ..answer })
    }
}

#[async_trait]
impl Agent for Namer {
    fn name(&self) -> &str {
        "namer"
    }

    async fn handle(&self, event: Event) -> AgentResult {
        let Ready { context, picture } = event.payload().ok_or("not an image")?;
        let named = match picture {
            Picture::File(bytes, format) => builtin::draft(self, context, bytes, *format).await?,
            Picture::Upload(image) => {
                Named::Settled(self.with_model(context, image).await.map_err(|error| advice(&error))?)
            }
        };
        Ok(vec![event.follow(self.name(), named)])
    }
}

/// Why an image got no name, with the next step.
pub(super) fn advice(error: &LlmError) -> String {
    match error {
        LlmError::Unavailable(_) => error.to_string(),
        LlmError::CallLimit(_) => format!("{error}; run again, or raise --max-calls"),
        LlmError::Timeout(_) => format!("{error}; raise OLLAMA_TIMEOUT, or lower --jobs"),
        _ => format!("{error}; run again, or try another model"),
    }
}
