//! Gets a name for every open job: from the backend at hand and then, under `auto`, from those that stand in for it.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::advice::advice;
use super::backend::{Backend, BackendRole};
use super::broker::Budget;
use super::builtin::Named;
use super::dispatch::Wave;
use super::job::{Job, Services, Showing};
use super::namer_agent::NamerAgent;
use super::{Pipeline, cores, decide, prepare};
use crate::agent::{LlmError, MOST_SLOTS};
use crate::base::{RepoPath, count, time_left};
use crate::naming::Decision;
use crate::naming::page::Passage;

pub(super) const OUT_OF_TIME: &str = "the hook's time budget, the setting hook.timeout, ran out";
const UNANSWERED: &str = "the model did not answer, and nothing else says what it shows; run again";
const UPGRADE: &str = "--upgrade, as in `image-namer sync --all --upgrade`, can improve";
/// What the builtin namer needs for an image whose text it reads.
const READING_TIME: Duration = Duration::from_secs(1);
/// How long after the deadline `auto` may still name images from their pages alone.
const GRACE: Duration = Duration::from_secs(2);

/// The jobs that a backend has failed, and that the next one has taken over.
struct LeftOver {
    backend: Backend,
    failures: Vec<FailedJob>,
}

struct FailedJob {
    position: usize,
    reason: String,
}

impl Pipeline {
    /// Gets an answer for every job that has none.
    pub(crate) fn name(
        &mut self,
        jobs: &mut [Job],
        showings: impl Fn(&str) -> Vec<Showing>,
        tracked: &Arc<[RepoPath]>,
    ) {
        let Some(mut backend) = self.backend.clone() else { return };
        let mut left_over: Option<LeftOver> = None;
        loop {
            let open: Vec<usize> = (0..jobs.len()).filter(|position| jobs[*position].decision.is_none()).collect();
            if backend.role == BackendRole::Writer && !backend.writes_alt_text() {
                // A small model that writes names is not asked for alt text along with them.
                for job in jobs.iter_mut() {
                    job.alt_language = None;
                }
            }
            let halted = self.ask(&backend, jobs, &showings, tracked);
            let failed = |position: &usize| match &jobs[*position].decision {
                Some(Decision::Fail(reason)) => Some(FailedJob { position: *position, reason: reason.clone() }),
                _ => None,
            };
            let failures: Vec<FailedJob> = open.iter().filter_map(failed).collect();
            // A limit on calls spreads the work over several runs, but no later commit selects what a hook has left.
            let is_postponed = matches!(halted, Some(LlmError::CallLimit(_))) && self.deadline.is_none();
            let successor = if failures.is_empty() || is_postponed {
                None
            } else {
                backend.successor(halted.as_ref(), &self.services.settings)
            };
            let Some(next) = successor else {
                self.halted = if failures.is_empty() { None } else { halted };
                if !backend.is_model() {
                    self.tell_of_stand_in(left_over, &backend, jobs);
                }
                return;
            };
            if next.is_model()
                && let Some(error) = halted
            {
                tracing::warn!("{error}. Going on with {next}.");
            }
            // The manifest names the last model that has answered.
            if next.is_model() || failures.len() == open.len() {
                self.backend = Some(next.clone());
            }
            for failure in &failures {
                jobs[failure.position].decision = None;
            }
            decide::from_cache(&self.services, Some(&next), jobs);
            left_over = Some(LeftOver { backend, failures });
            backend = next;
        }
    }

    /// Says in one line that some names are not as good as `auto` could have made them. `builtin` is the backend that
    /// has ended the run.
    fn tell_of_stand_in(&self, left_over: Option<LeftOver>, builtin: &Backend, jobs: &mut [Job]) {
        if let Some(LeftOver { backend: model, mut failures }) = left_over {
            // What the builtin namer fails too, such as a damaged file, has its own row.
            failures.retain(|failure| !matches!(jobs[failure.position].decision, Some(Decision::Fail(_))));
            for failure in &failures {
                let job = &mut jobs[failure.position];
                // The builtin namer's own reason would advise a model, though one has just failed.
                if matches!(job.decision, Some(Decision::Keep { by: None, .. }))
                    && self.services.objection(job).is_some()
                {
                    job.decision = Some(Decision::keep(UNANSWERED));
                }
            }
            let is_named =
                |failure: &&FailedJob| matches!(jobs[failure.position].decision, Some(Decision::Rename { .. }));
            if let Some(FailedJob { reason, .. }) = failures.first() {
                let (model, images) = (model.model_name(), count(failures.len(), "image"));
                let outcome = match failures.iter().filter(is_named).count() {
                    0 if self.services.settings.upgrade => "the present names stay".to_owned(),
                    0 => "the builtin namer has no other name; `image-namer sync --all` asks again".to_owned(),
                    named => format!("the builtin namer named {named}; {UPGRADE} on that"),
                };
                tracing::warn!("{model} did not answer for {images} ({reason}), and {outcome}");
            }
        } else if builtin.is_auto() && self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            tracing::warn!("{OUT_OF_TIME}, so not every picture's text was read; with a model, {UPGRADE} the names");
        }
    }

    /// When `backend` is given up, with `open` images to go. `auto` keeps some time back for the builtin namer.
    fn deadline_of(&self, backend: &Backend, open: usize) -> Option<Instant> {
        let deadline = self.deadline?;
        Some(if !backend.is_auto() {
            deadline
        } else if backend.is_model() {
            deadline - READING_TIME.saturating_mul(open as u32).min(time_left(self.deadline) / 4)
        } else {
            deadline.max(Instant::now()) + GRACE
        })
    }

    /// Asks `backend`, and returns what has stopped it, if anything. Identical bytes are asked about once: the others
    /// wait for the first, and then find its answer in the cache.
    fn ask(
        &mut self,
        backend: &Backend,
        jobs: &mut [Job],
        showings: impl Fn(&str) -> Vec<Showing>,
        tracked: &Arc<[RepoPath]>,
    ) -> Option<LlmError> {
        let (services, answers) = (Arc::clone(&self.services), Arc::clone(&self.answers));
        let budget = Budget { spent_calls: self.calls, is_hurried: self.deadline.is_some() };
        let broker = backend.broker(&services.settings, &services.tracer, budget);
        // Pictures are prepared while others wait for the model, and the broker bounds the calls.
        let limit = cores() + if broker.is_some() { services.settings.jobs.unwrap_or(MOST_SLOTS) } else { 0 };
        let reads_until = if backend.is_auto() { self.deadline } else { None };
        let namer = Arc::new(NamerAgent::new(services, answers, backend, broker, Arc::clone(tracked), reads_until));
        let is_witness = backend.is_witness();
        let services = Arc::clone(&self.services);
        let next_to_ask = |jobs: &[Job]| {
            one_of_each(jobs, |copies| {
                if is_witness {
                    best_described(&services, jobs, copies, &showings)
                } else {
                    first_shown(jobs, copies, &showings)
                }
            })
        };
        let mut asked = next_to_ask(jobs);
        let deadline = self.deadline_of(backend, asked.len());
        let mut unnamed: Vec<usize> = Vec::new();
        while !asked.is_empty() {
            let watched = Arc::clone(&namer);
            let halted = move || watched.halted().as_ref().map(advice);
            let (router, join) = prepare::routes(&self.services, namer.viewer, halted);
            let router = router.route::<prepare::Ready>(namer.clone());
            let mut results = self.driver.drive::<Named>(
                Wave { router, limit, window: limit, deadline },
                &self.services.tracer,
                prepare::events(prepare::shown(asked.iter().map(|position| &jobs[*position]), &showings)),
                |id| join.forget(id),
            );
            // The copies of an image fail with it.
            let mut failures: HashMap<Option<String>, Decision> = HashMap::new();
            let mut drafts = Vec::new();
            for position in asked {
                let job = &mut jobs[position];
                let decision = match results.remove(&job.id) {
                    Some(Ok(Named::Settled(decision))) => decision,
                    Some(Ok(Named::Drafted(draft))) => {
                        drafts.push((position, draft));
                        continue;
                    }
                    Some(Err(message)) => Decision::Fail(message),
                    None => Decision::Fail(OUT_OF_TIME.to_owned()),
                };
                match decision {
                    Decision::Fail(_) => {
                        failures.insert(job.sha256.clone(), decision.clone());
                    }
                    Decision::Keep { by: None, .. } => unnamed.push(position),
                    _ => {}
                }
                job.decision = Some(decision);
            }
            namer.drafter.conclude(jobs, &drafts);
            for job in jobs.iter_mut().filter(|job| job.decision.is_none()) {
                job.decision = failures.get(&job.sha256).cloned().or_else(|| self.answers.reuse(&self.services, job));
            }
            asked = next_to_ask(jobs);
        }
        // A copy that no page shows takes the name that a later one has got from its page, as it would in the next run.
        for position in unnamed {
            let job = &mut jobs[position];
            if let Some(decision) = self.answers.reuse(&self.services, job) {
                job.decision = Some(decision);
            }
        }
        if let Some((calls, usage)) = namer.broker().map(|broker| broker.totals()) {
            self.calls += calls;
            self.usage += usage;
        }
        namer.halted()
    }
}

/// For each hash, in order, the position of the open job that `choose` picks among the copies.
fn one_of_each(jobs: &[Job], choose: impl Fn(&[usize]) -> usize) -> Vec<usize> {
    let mut copies: HashMap<&str, Vec<usize>> = HashMap::new();
    for position in (0..jobs.len()).filter(|position| jobs[*position].decision.is_none()) {
        copies.entry(jobs[position].hash()).or_default().push(position);
    }
    let mut chosen: Vec<usize> = copies.values().map(|all| if all.len() == 1 { all[0] } else { choose(all) }).collect();
    chosen.sort_unstable();
    chosen
}

/// The first copy that a page shows, so that the name which all of them get rests on that page.
fn first_shown(jobs: &[Job], copies: &[usize], showings: impl Fn(&str) -> Vec<Showing>) -> usize {
    copies.iter().copied().find(|position| !showings(&jobs[*position].image.path).is_empty()).unwrap_or(copies[0])
}

/// The copy that its page says most about. A witness has a name for any copy, and all copies get it, so asking about
/// another would lose the author's words.
fn best_described(
    services: &Services,
    jobs: &[Job],
    copies: &[usize],
    showings: impl Fn(&str) -> Vec<Showing>,
) -> usize {
    let alike: Vec<Job> = copies.iter().map(|position| jobs[*position].clone()).collect();
    let described = copies.iter().zip(prepare::passages(&services.workspace, &alike, showings));
    // `false` sorts first, so the copy that lacks least wins, and an earlier lack weighs more than a later one.
    let lack = |page: &Passage| {
        (
            page.needs_picture_text(),
            page.alt.is_empty() && page.caption.is_empty(),
            page.before.is_empty(),
            page.headings.is_empty(),
        )
    };
    // One that has no name yet comes before one whose name is only to be improved.
    let is_named = |position: usize| services.objection(&jobs[position]).is_none();
    described
        .min_by_key(|(position, page)| (is_named(**position), lack(page)))
        .map_or(copies[0], |(position, _)| *position)
}
