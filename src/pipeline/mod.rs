//! The agents that turn an image into a name.
//!
//! ```text
//! Selected ─► hasher ─► Hashed            (then the cache decides, and the caller holds what is unsafe)
//! Wanted ─┬► context ─► Context ─┬► join ─► Ready ─► namer ─► Named
//!         └► picture ─► Picture ─┘
//! ```

mod answers;
mod builtin;
mod decide;
mod diagnose;
mod drive;
mod job;
mod namer;
mod prepare;
mod provider;
mod thorough;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use tokio::runtime::Runtime;

pub(crate) use builtin::suggestions;
pub(crate) use diagnose::diagnose;
pub(crate) use drive::RESULTS;
pub(crate) use job::{Job, Shared, Showing};
use prepare::Viewer;
pub(crate) use prepare::passages;
use provider::Backend;

use crate::agent::{CorrelationId, Event, LlmError, Router, SyncAgent, Usage};
use crate::base::{Error, Result};
use crate::naming::{Answerer, Outcome, Shape};
use crate::workspace::{Candidate, Hashes, Origin, Snapshot, Source, hash};

pub(crate) struct Pipeline {
    shared: Arc<Shared>,
    /// Taken only to shut it down without waiting.
    runtime: Option<Runtime>,
    deadline: Option<Instant>,
    /// `None` until `auto` has had to choose.
    backend: Option<Backend>,
    namer: Option<Arc<namer::Namer>>,
    /// The calls that went to models which were given up.
    spent_calls: u64,
}

struct Selected(Candidate);

#[derive(Clone)]
struct Hashed {
    sha256: String,
    replaced: Option<String>,
}

impl Pipeline {
    /// Answers that are not in by `deadline` are given up.
    pub(crate) fn new(shared: Shared, deadline: Option<Instant>) -> Result<Self> {
        let backend = Backend::configured(&shared.settings);
        Ok(Self { shared: Arc::new(shared), runtime: Some(runtime()?), deadline, backend, namer: None, spent_calls: 0 })
    }

    /// Hashes the images that pass `is_mine`, and settles all that rules and the cache can.
    pub(crate) fn look_up(
        &mut self,
        images: Vec<Candidate>,
        snapshot: &Snapshot,
        is_mine: impl Fn(Option<&str>) -> bool,
    ) -> Vec<Job> {
        let job = |image: Candidate| {
            let outcome = decide::by_rule(&self.shared, &image);
            Job { image, id: CorrelationId::random(), sha256: None, outcome, runners_up: Vec::new(), replaced: None }
        };
        let mut jobs: Vec<Job> = images.into_iter().map(job).collect();
        let mut open: Vec<&mut Job> = jobs.iter_mut().filter(|job| job.outcome.is_none()).collect();
        let hashes = Hashes::new(&self.shared.workspace, snapshot);
        open.par_iter_mut().for_each(|job| job.sha256 = hashes.get(&job.image));
        open.retain(|job| job.sha256.is_none());
        self.hash(&mut open);
        hashes.save(open.iter().filter_map(|job| Some((&job.image, job.sha256.as_ref()?))));
        jobs.retain(|job| is_mine(job.sha256.as_deref()));
        decide::from_cache(&self.shared, self.backend.as_ref(), &mut jobs);
        if self.backend.is_none() && jobs.iter().any(|job| job.outcome.is_none()) {
            self.backend =
                self.runtime.as_ref().map(|runtime| runtime.block_on(Backend::choose(&self.shared.settings)));
            decide::from_cache(&self.shared, self.backend.as_ref(), &mut jobs);
        }
        jobs
    }

    fn hash(&self, open: &mut [&mut Job]) {
        let workspace = self.shared.workspace.clone();
        let hasher = SyncAgent::new("hasher", move |event| {
            let Selected(image) = event.payload().ok_or("not an image")?;
            let replaced = match &image.origin {
                Origin::Replaces(id) => hash(&workspace, &image.path, &Source::Blob(id.clone())).ok(),
                _ => None,
            };
            Ok(vec![event.follow("hasher", Hashed { sha256: hash(&workspace, &image.path, &image.source)?, replaced })])
        });
        let events =
            open.iter().map(|job| Event::with_id("select", job.id.clone(), Selected(job.image.clone()))).collect();
        let wave = drive::Wave {
            router: Router::new().route::<Selected>(Arc::new(hasher)),
            limit: cores(),
            window: usize::MAX,
            deadline: None,
        };
        let mut results = wave.drive::<Hashed>(self.runtime.as_ref(), &self.shared.tracer, events, |_| {});
        for job in open {
            match results.remove(&job.id) {
                Some(Ok(found)) => (job.sha256, job.replaced) = (Some(found.sha256), found.replaced),
                Some(Err(message)) => job.outcome = Some(Outcome::Fail(message)),
                None => job.outcome = Some(Outcome::Fail("it could not be read".to_owned())),
            }
        }
    }

    /// Gets an answer for every job that has none. `auto` goes on to the next model where one does not load.
    pub(crate) fn name(&mut self, jobs: &mut [Job], showings: impl Fn(&str) -> Vec<Showing>, tracked: &Arc<[String]>) {
        let open: Vec<usize> = (0..jobs.len()).filter(|position| jobs[*position].outcome.is_none()).collect();
        loop {
            self.ask(jobs, &showings, Arc::clone(tracked));
            let halted = self.namer.as_ref().and_then(|namer| namer.halted());
            let Some(next) = halted.zip(self.backend.as_ref()).and_then(|(error, backend)| backend.after(&error))
            else {
                return;
            };
            (self.spent_calls, self.backend) = (self.totals().0, Some(next));
            open.iter().for_each(|position| {
                _ = jobs[*position].outcome.take_if(|outcome| matches!(outcome, Outcome::Fail(_)))
            });
            decide::from_cache(&self.shared, self.backend.as_ref(), jobs);
        }
    }

    /// Asks the backend at hand. Identical bytes are asked about once: the others wait for
    /// the first, and then find its answer in the cache.
    fn ask(&mut self, jobs: &mut [Job], showings: impl Fn(&str) -> Vec<Showing>, tracked: Arc<[String]>) {
        let Some(backend) = self.backend.clone() else { return };
        let namer =
            Arc::clone(self.namer.insert(Arc::new(namer::Namer::new(Arc::clone(&self.shared), &backend, tracked))));
        let mut unnamed: Vec<usize> = Vec::new();
        loop {
            let asked = first_of_each(jobs);
            if asked.is_empty() {
                break;
            }
            let watched = Arc::clone(&namer);
            let halted = move || watched.halted().as_ref().map(namer::advice);
            let viewer = if namer.sees() { Viewer::Model } else { Viewer::Builtin };
            let (router, join) = prepare::routes(&self.shared, viewer, halted);
            // Pictures are prepared while others wait for the model; the broker keeps calls to `jobs`.
            let limit =
                if namer.sees() { self.shared.settings.jobs + cores() } else { self.shared.settings.jobs.min(cores()) };
            let wave = drive::Wave {
                router: router.route::<prepare::Ready>(namer.clone()),
                limit,
                window: limit,
                deadline: self.deadline,
            };
            let mut results = wave.drive::<builtin::Named>(
                self.runtime.as_ref(),
                &self.shared.tracer,
                prepare::wanted(asked.iter().map(|position| &jobs[*position]), &showings),
                |id| join.forget(id),
            );
            let mut failures: HashMap<Option<String>, Outcome> = HashMap::new();
            let mut drafts = Vec::new();
            for position in asked {
                let job = &mut jobs[position];
                let outcome = match results.remove(&job.id) {
                    Some(Ok(builtin::Named::Settled(outcome))) => outcome,
                    Some(Ok(builtin::Named::Drafted(draft))) => {
                        drafts.push((position, draft));
                        continue;
                    }
                    Some(Err(message)) => Outcome::Fail(message),
                    None => Outcome::Fail("the time budget ran out".to_owned()),
                };
                match outcome {
                    Outcome::Fail(_) => _ = failures.insert(job.sha256.clone(), outcome.clone()),
                    Outcome::Keep { by: None, .. } => unnamed.push(position),
                    _ => {}
                }
                job.outcome = Some(outcome);
            }
            builtin::conclude(&namer.answers, jobs, &drafts);
            for job in jobs.iter_mut().filter(|job| job.outcome.is_none()) {
                job.outcome = failures.get(&job.sha256).cloned().or_else(|| namer.answers.reuse(job));
            }
        }
        // A copy that no page shows takes the name that a later one has got from its page, as it would in the next run.
        for position in unnamed {
            let job = &mut jobs[position];
            job.outcome = namer.answers.reuse(job).or(job.outcome.take());
        }
    }

    /// Makes it final that the bytes with this hash are called `name`, where that was only previewed or is shaped.
    pub(crate) fn confirm(&self, sha256: &str, name: &str) {
        let shape = self.shared.settings.shape;
        if shape != Shape::default() || self.namer.as_ref().is_some_and(|namer| namer.answers.has_answered(sha256)) {
            self.shared.cache.confirm(sha256, name, shape);
        }
    }

    /// The provider and the model that answer. `auto` may never have had to choose.
    pub(crate) fn provider(&self) -> Answerer<'_> {
        let chosen = self.backend.as_ref();
        Answerer {
            provider: chosen.map_or("auto", Backend::provider),
            model: chosen.map_or("", |backend| &backend.model),
        }
    }

    /// The model calls made, and their tokens.
    pub(crate) fn totals(&self) -> (u64, Usage) {
        let (calls, usage) =
            self.namer.as_ref().and_then(|namer| namer.broker()).map(|broker| broker.totals()).unwrap_or_default();
        (self.spent_calls + calls, usage)
    }

    /// What stopped the batch, if something did that a person has to mend.
    pub(crate) fn stopped(&self) -> Option<Error> {
        match self.namer.as_ref()?.halted()? {
            LlmError::Unavailable(advice) => Some(Error::new(advice)),
            _ => None,
        }
    }
}

impl Drop for Pipeline {
    fn drop(&mut self) {
        // Past the deadline an agent may still be decoding, and a commit must not wait for it.
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}

/// The position of the first open job for each hash, in order.
fn first_of_each(jobs: &[Job]) -> Vec<usize> {
    let mut seen: HashSet<&str> = HashSet::new();
    (0..jobs.len())
        .filter(|position| jobs[*position].outcome.is_none() && seen.insert(jobs[*position].hash()))
        .collect()
}

pub(crate) fn runtime() -> Result<Runtime> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime
        .map_err(|cause| Error::new(format!("cannot start the agents: {cause}")).hint("raise the limit on open files"))
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(2, usize::from)
}
