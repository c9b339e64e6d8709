//! The agents that turn an image into a name.
//!
//! ```text
//! Selected ─► hasher ─► Hashed            (then the cache decides, and the caller holds what is unsafe)
//! Wanted ─┬► context ─► Context ─┬► join ─► Ready ─► namer ─► Named
//!         └► picture ─► Picture ─┘
//! ```
//!
//! The words with a capital are the types of events. Traces record them by these names, so a rename changes a stored
//! format. For alt text alone, a describer takes the namer's place.

mod advice;
mod alt_text;
mod answers;
mod auto;
mod backend;
mod broker;
mod builtin;
mod command;
mod decide;
mod diagnose;
mod dispatch;
mod gateways;
mod job;
mod name_jobs;
mod namer_agent;
mod prepare;
mod proposals;
mod thorough;
mod witness;

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;

pub(crate) use alt_text::{AltAnswered, AltQuestion};
use answers::Answers;
use backend::Backend;
pub(crate) use decide::can_be_shown;
pub(crate) use diagnose::{Diagnosis, diagnose};
use dispatch::{Driver, Wave};
pub(crate) use dispatch::{RESULTS, runtime};
pub(crate) use job::{Job, Services, Showing};
pub(crate) use prepare::passages;
pub(crate) use proposals::suggestions;

use crate::agent::{Event, LlmError, Router, SyncAgent, Usage};
use crate::base::{Error, Result, count, time_left};
use crate::naming::{Answerer, Decision, Shape, rubric};
use crate::workspace::{Hashes, Location, Origin, SelectedImage, Snapshot, hash};

pub(crate) struct Pipeline {
    services: Arc<Services>,
    driver: Driver,
    deadline: Option<Instant>,
    /// `None` until `auto` has had to choose.
    backend: Option<Backend>,
    has_met_backend: bool,
    answers: Arc<Answers>,
    /// The calls to all models, and their tokens.
    calls: u64,
    usage: Usage,
    /// What has kept the last backend from answering for all images.
    halted: Option<LlmError>,
}

struct Selected(SelectedImage);

#[derive(Clone)]
struct Hashed {
    sha256: String,
    replaced: Option<String>,
}

impl Pipeline {
    /// Answers that are not in by `deadline` are given up.
    pub(crate) fn new(services: Services, deadline: Option<Instant>) -> Result<Self> {
        let backend = Backend::configured(&services.settings);
        Ok(Self {
            services: Arc::new(services),
            driver: Driver::new()?,
            deadline,
            backend,
            has_met_backend: false,
            answers: Arc::default(),
            calls: 0,
            usage: Usage::default(),
            halted: None,
        })
    }

    /// Hashes the images that pass `is_mine`, and settles all that rules and the cache can.
    pub(crate) fn look_up(
        &mut self,
        images: Vec<SelectedImage>,
        snapshot: &Snapshot,
        is_mine: impl Fn(Option<&str>) -> bool,
    ) -> Vec<Job> {
        let forgotten_names = self.services.cache.forgotten_names();
        let job = |image: SelectedImage| {
            let decision = decide::by_rule(&self.services, &image, &forgotten_names);
            Job::new(image, decision)
        };
        let mut jobs: Vec<Job> = images.into_par_iter().map(job).collect();
        // An image whose name a rule has settled may still need its alt text from the cache.
        let needs_hash = |job: &&mut Job| job.decision.is_none() || self.services.settings.alt;
        let mut open: Vec<&mut Job> = jobs.iter_mut().filter(needs_hash).collect();
        let services = Arc::clone(&self.services);
        let hashes = Hashes::new(&services.workspace, snapshot);
        // An image that replaces another is hashed together with that one.
        let plain = open.par_iter_mut().filter(|job| !matches!(job.image.origin, Origin::Replaces(_)));
        plain.for_each(|job| job.sha256 = hashes.get(&job.image.path, &job.image.location));
        open.retain(|job| job.sha256.is_none());
        self.hash(&mut open);
        hashes.save(open.iter().filter_map(|job| Some((job.image.path.as_str(), job.sha256.as_deref()?))));
        jobs.retain(|job| is_mine(job.sha256.as_deref()));
        leave_out_private_copies(&mut jobs, |job| services.cache.is_private(&job.image.path, snapshot));
        for job in &jobs {
            if let Some(sha256) = &job.sha256 {
                services.cache.meet(&job.image.path, sha256, snapshot);
            }
        }
        decide::from_cache(&self.services, self.backend.as_ref(), &mut jobs);
        if jobs.iter().any(|job| job.decision.is_none()) {
            self.meet_backend();
            // Which answers count depends on the model. The first pass may also have noted a person's name for a copy.
            decide::from_cache(&self.services, self.backend.as_ref(), &mut jobs);
        }
        jobs
    }

    /// Asks the server about the model that is configured, or lets `auto` choose one. Once is enough.
    fn meet_backend(&mut self) {
        if self.has_met_backend {
            return;
        }
        self.has_met_backend = true;
        let settings = &self.services.settings;
        self.backend = match self.backend.take() {
            Some(configured) => self.driver.block_on(configured.meet(settings, time_left(self.deadline))),
            None => self.driver.block_on(auto::choose(settings)),
        };
    }

    fn hash(&mut self, open: &mut [&mut Job]) {
        let workspace = self.services.workspace.clone();
        let hasher = SyncAgent::new("hasher", move |event| {
            let Selected(image) = event.payload().ok_or("not an image")?;
            let replaced = match &image.origin {
                Origin::Replaces(id) => hash(&workspace, &image.path, &Location::Blob(id.clone())).ok(),
                _ => None,
            };
            Ok(vec![
                event.follow("hasher", Hashed { sha256: hash(&workspace, &image.path, &image.location)?, replaced }),
            ])
        });
        let events =
            open.iter().map(|job| Event::with_id("select", job.id.clone(), Selected(job.image.clone()))).collect();
        let wave = Wave {
            router: Router::new().route::<Selected>(Arc::new(hasher)),
            limit: cores(),
            window: usize::MAX,
            deadline: None,
        };
        let mut results = self.driver.drive::<Hashed>(wave, &self.services.tracer, events, |_| {});
        for job in open {
            match results.remove(&job.id).unwrap_or_else(|| Err("it could not be read".to_owned())) {
                Ok(found) => (job.sha256, job.replaced) = (Some(found.sha256), found.replaced),
                // A name that a rule has settled stays so, since the hash was only wanted for alt text.
                Err(_) if job.decision.is_some() => {}
                Err(message) => job.decision = Some(Decision::Fail(message)),
            }
        }
    }

    /// Makes it final that the bytes with this hash are called `name` after the answer `stem`, where that was only previewed,
    /// or is shaped or spelled otherwise.
    pub(crate) fn confirm(&self, sha256: &str, name: &str, stem: &str) {
        let shape = self.services.settings.shape;
        if shape != Shape::default() || !rubric::comes_from(name, stem) || self.answers.has_answered(sha256) {
            self.services.cache.confirm(sha256, name, stem, shape);
        }
    }

    /// The provider and the model that answer. `auto` may never have had to choose.
    pub(crate) fn provider(&self) -> Answerer<'_> {
        let chosen = self.backend.as_ref();
        Answerer { provider: chosen.map_or("auto", Backend::provider), model: chosen.map_or("", Backend::model_name) }
    }

    /// The model calls made, and their tokens.
    pub(crate) fn totals(&self) -> (u64, Usage) {
        (self.calls, self.usage)
    }

    /// What stopped the batch, if something did that a person has to mend.
    pub(crate) fn stopped(&self) -> Option<Error> {
        match self.halted.as_ref()? {
            LlmError::Unavailable(advice) => Some(Error::new(advice)),
            _ => None,
        }
    }
}

fn cores() -> usize {
    std::thread::available_parallelism().map_or(2, usize::from)
}

/// Copies share their answers. So an ignored copy would name a picture in the repository from its own page, and would keep
/// that picture's entries from the team.
fn leave_out_private_copies(jobs: &mut Vec<Job>, is_private: impl Fn(&Job) -> bool) {
    if !jobs.iter().any(&is_private) {
        return;
    }
    let in_repository: HashSet<String> =
        jobs.iter().filter(|job| !is_private(job)).filter_map(|job| job.sha256.clone()).collect();
    let is_copy =
        |job: &mut Job| is_private(job) && job.sha256.as_ref().is_some_and(|sha256| in_repository.contains(sha256));
    let copies: Vec<Job> = jobs.extract_if(.., is_copy).collect();
    if let Some(first) = copies.first() {
        tracing::info!(
            "left out {} of pictures in the repository, such as {}; run `image-namer folder` on an ignored folder alone to name them",
            count(copies.len(), "ignored duplicate"),
            first.image.path
        );
    }
}
