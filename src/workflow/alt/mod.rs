//! `--alt`: which images lack alt text, and whose words each gets.

mod from_rows;
mod gaps;
mod reporting;

use std::collections::{HashMap, HashSet};

pub(super) use from_rows::GivenAltTexts;
use gaps::Gap;

use super::RunRequest;
use crate::agent::CorrelationId;
use crate::base::description::Description;
use crate::base::{RepoPath, Result, paths};
use crate::naming::Decision;
use crate::naming::alt::Language;
use crate::pipeline::{AltAnswered, AltQuestion, Job, Pipeline, can_be_shown};
use crate::plan::Fill;
use crate::workspace::{Location, Origin, Snapshot, Workspace, hash};

/// The alt text that a run is to write.
#[derive(Default)]
pub(super) struct AltTexts {
    pub(super) wanted: Vec<WantedAltText>,
}

/// A gap, and what there is to fill it with.
pub(super) struct WantedAltText {
    pub(super) job: Job,
    pub(super) gap: Gap,
    pub(super) answer: Option<AltAnswered>,
    /// Whether each page's own caption stands in where there is no answer to trust.
    takes_captions: bool,
    /// Whether it was put before a person, who has not decided on it.
    pub(super) is_undecided: bool,
    /// The request that asks for it, if that is not the one for the name.
    question: Option<CorrelationId>,
    /// Why it has no answer, where the model has failed.
    failure: Option<String>,
}

impl WantedAltText {
    /// What is to be written on each page that gets anything.
    pub(super) fn texts(&self) -> impl Iterator<Item = (&RepoPath, &Description)> {
        self.gap.pages.iter().filter_map(|page| {
            if self.is_undecided {
                return None;
            }
            let text = match &self.answer {
                Some(AltAnswered::Trusted(text)) => text,
                Some(AltAnswered::TurnedDown) => return None,
                _ if self.takes_captions => page.caption.as_ref()?,
                _ => return None,
            };
            Some((&page.path, text))
        })
    }

    pub(super) fn sha256(&self) -> &str {
        self.job.sha256.as_deref().unwrap_or_default()
    }
}

impl AltTexts {
    /// Finds the gaps of the `jobs`, and marks each job whose request for a name is to bring the alt text too.
    pub(super) fn find(
        workspace: &Workspace,
        request: &RunRequest,
        snapshot: &Snapshot,
        pipeline: &Pipeline,
        jobs: &mut [Job],
    ) -> Result<Self> {
        let Some(folder) = &request.relink_below else {
            tracing::warn!("alt text is written only with --update-refs");
            return Ok(Self::default());
        };
        // The page in the work tree shows another picture than the one that is staged, and may mean that one.
        let modified: HashSet<&RepoPath> = snapshot.modified().collect();
        let is_replaced = |job: &Job| {
            // Git also lists a file whose time alone has changed.
            modified.contains(&job.image.path)
                && hash(workspace, &job.image.path, &Location::Disk).is_ok_and(|now| Some(now) != job.sha256)
        };
        let is_open = |job: &&Job| job.sha256.is_some() && job.image.origin != Origin::Incoming && !is_replaced(job);
        let open: Vec<&Job> = jobs.iter().filter(is_open).collect();
        let images: Vec<&str> = open.iter().map(|job| job.image.path.as_str()).collect();
        // Alt text is no reason to stop a commit, as an edit of a page with hidden edits would.
        let may_edit = |page: &RepoPath| paths::is_within(page, folder) && !request.hidden.may_be_in(page);
        let wanted = |gap: Gap| {
            let job = open[gap.image].clone();
            let answer = job.sha256.as_ref().and_then(|sha256| pipeline.alt_text(sha256, &gap.language));
            WantedAltText {
                job,
                gap,
                answer,
                takes_captions: false,
                is_undecided: false,
                question: None,
                failure: None,
            }
        };
        let wanted: Vec<WantedAltText> =
            gaps::find(workspace, snapshot, &images, may_edit)?.into_iter().map(wanted).collect();
        // Any of several copies may be the one that is asked about.
        let unanswered = wanted.iter().rev().filter(|wanted| wanted.answer.is_none());
        let gaps: HashMap<&str, &Gap> = unanswered.map(|wanted| (wanted.sha256(), &wanted.gap)).collect();
        for job in jobs {
            let Some(gap) = job.sha256.as_deref().and_then(|sha256| gaps.get(sha256)) else { continue };
            job.alt_language = Some(gap.language.clone());
            job.alt_pages = gap.pages.iter().map(|page| page.path.clone()).collect();
        }
        Ok(Self { wanted })
    }

    /// Takes in what has come with the names of the `jobs`, and returns what the model has yet to be asked. A small model is
    /// asked only if the run `is_reviewed`.
    pub(super) fn questions(&mut self, pipeline: &mut Pipeline, jobs: &[Job], is_reviewed: bool) -> Vec<AltQuestion> {
        self.look_up(pipeline);
        let is_settled =
            |wanted: &WantedAltText| matches!(wanted.answer, Some(AltAnswered::Trusted(_) | AltAnswered::TurnedDown));
        if self.wanted.iter().all(is_settled) {
            return Vec::new();
        }
        // Which answers count depends on the model, which may be chosen only now.
        let has_writer = pipeline.has_writer();
        self.look_up(pipeline);
        // A picture that could not be named would fail again.
        let failed = jobs.iter().filter(|job| matches!(job.decision, Some(Decision::Fail(_))));
        let failed: HashSet<&str> = failed.filter_map(|job| job.sha256.as_deref()).collect();
        let mut asked: HashMap<(String, Language), CorrelationId> = HashMap::new();
        let (mut questions, mut traced) = (Vec::new(), HashSet::new());
        for wanted in &mut self.wanted {
            let can_be_shown = can_be_shown(&wanted.job.image.path);
            wanted.takes_captions = !has_writer || !can_be_shown || wanted.answer.is_some();
            let is_for_witness = is_reviewed && wanted.texts().next().is_none() && wanted.gap.language.may_be_english();
            let is_open = wanted.answer.is_none() && can_be_shown && !failed.contains(wanted.sha256());
            if !(is_open && (has_writer || is_for_witness) && pipeline.can_ask_model()) {
                continue;
            }
            // Identical images share their question.
            let id = asked.entry((wanted.sha256().to_owned(), wanted.gap.language.clone())).or_insert_with(|| {
                // The trace has an image's first question beside the rest of its events.
                let id =
                    if traced.insert(wanted.job.id.clone()) { wanted.job.id.clone() } else { CorrelationId::random() };
                let showings = wanted.gap.pages.iter().map(|page| page.showing.clone()).collect();
                questions.push(AltQuestion {
                    job: wanted.job.asking_for_alt_text(id.clone(), &wanted.gap.language),
                    showings,
                });
                id
            });
            wanted.question = Some(id.clone());
        }
        questions
    }

    /// Takes in the answers to those questions, and the `failures` by their ids.
    pub(super) fn take_answers(&mut self, pipeline: &Pipeline, failures: &HashMap<CorrelationId, String>) {
        self.look_up(pipeline);
        for wanted in &mut self.wanted {
            let Some(id) = &wanted.question else { continue };
            wanted.failure = failures.get(id).cloned();
            wanted.takes_captions |= wanted.failure.is_none();
        }
    }

    fn look_up(&mut self, pipeline: &Pipeline) {
        for wanted in &mut self.wanted {
            wanted.answer = pipeline.alt_text(wanted.sha256(), &wanted.gap.language);
        }
    }

    /// Forgets the images that were staged anew between two snapshots.
    pub(super) fn drop_changed(&mut self, before: &Snapshot, now: &Snapshot) {
        let blob = |snapshot: &Snapshot, path: &str| snapshot.entry(path).map(|entry| entry.id.clone());
        self.wanted.retain(|wanted| blob(before, &wanted.job.image.path) == blob(now, &wanted.job.image.path));
    }

    pub(super) fn fills(&self) -> Vec<Fill> {
        let of_image = |wanted: &WantedAltText| {
            wanted.texts().map(|(page, text)| Fill::new(page, &wanted.job.image.path, text)).collect::<Vec<_>>()
        };
        self.wanted.iter().flat_map(of_image).collect()
    }
}
