//! What the agents of a run pass around and share.

use std::ops::Range;
use std::sync::Arc;

use crate::agent::{CorrelationId, TraceDetail, Tracer};
use crate::base::text::Encoding;
use crate::base::{RepoPath, paths};
use crate::cache::Cache;
use crate::config::Settings;
use crate::naming::alt::Language;
use crate::naming::{Decision, Policy};
use crate::refs::Mention;
use crate::workspace::{Location, Page, SelectedImage, Workspace};

/// One image on its way to a name.
#[derive(Clone)]
pub(crate) struct Job {
    pub(crate) image: SelectedImage,
    pub(crate) id: CorrelationId,
    pub(crate) sha256: Option<String>,
    /// `None` while the image still needs an answer.
    pub(crate) decision: Option<Decision>,
    /// The builtin namer's other names, best first, if it has ranked any in this run.
    pub(crate) runners_up: Vec<String>,
    /// The language in which a model that is shown the image is to give alt text, if any is wanted.
    pub(crate) alt_language: Option<Language>,
    /// The pages that want it.
    pub(crate) alt_pages: Vec<RepoPath>,
    /// The hash of the bytes that were at this path before.
    pub(super) replaced: Option<String>,
    /// Whether `cache forget` has asked for another name than the one that it has.
    pub(super) is_forgotten: bool,
}

/// A place where a page shows an image.
#[derive(Clone)]
pub(crate) struct Showing {
    pub(crate) page: String,
    pub(crate) location: Location,
    pub(crate) encoding: Encoding,
    pub(crate) range: Range<usize>,
    pub(crate) is_tracked: bool,
}

/// What all agents of a run work with.
pub(crate) struct Services {
    pub(crate) workspace: Workspace,
    pub(crate) settings: Settings,
    pub(crate) cache: Arc<Cache>,
    pub(crate) tracer: Tracer,
    pub(crate) policy: Policy,
    /// Whether a person's rename is new, and so has to be written down.
    pub(crate) records_renames: bool,
    /// Whether a model may object to the name of an image that was only updated.
    pub(crate) judges_published: bool,
}

impl Showing {
    pub(crate) fn of(page: &Page, mention: &Mention, is_tracked: bool) -> Self {
        let (location, range) = (page.locations[0].clone(), mention.range.clone());
        Self { page: page.path.to_string(), location, encoding: page.encoding, range, is_tracked }
    }
}

impl Job {
    pub(super) fn new(image: SelectedImage, decision: Option<Decision>) -> Self {
        Self {
            image,
            id: CorrelationId::random(),
            sha256: None,
            decision,
            runners_up: Vec::new(),
            alt_language: None,
            alt_pages: Vec::new(),
            replaced: None,
            is_forgotten: false,
        }
    }

    /// A job for the same image, in a request of its own for its alt text.
    pub(crate) fn asking_for_alt_text(&self, id: CorrelationId, language: &Language) -> Self {
        Self { id, alt_language: Some(language.clone()), ..self.clone() }
    }

    /// The job for a request that quotes `page`. A language without a name can only be asked for as that of the page that
    /// is quoted, so if another page wants the alt text, that has to wait for a request of its own.
    pub(super) fn quoting(&self, page: &str) -> Self {
        let is_own_page = self.alt_pages.iter().any(|own| own.as_str() == page);
        let can_be_asked = |language: &Language| is_own_page || language.name().is_some();
        Self { alt_language: self.alt_language.clone().filter(can_be_asked), ..self.clone() }
    }

    pub(super) fn name(&self) -> &str {
        paths::name(&self.image.path)
    }

    pub(super) fn hash(&self) -> &str {
        self.sha256.as_deref().unwrap_or_default()
    }
}

impl Services {
    /// Why the job's name has to go, where that is known without asking a model.
    pub(super) fn objection(&self, job: &Job) -> Option<&'static str> {
        let forgotten = job.is_forgotten.then_some("`cache forget` asked for a new name");
        self.objection_of_policy(&job.image.path).or(forgotten)
    }

    /// Why the name at `path` has to go, where a rule can tell.
    pub(super) fn objection_of_policy(&self, path: &str) -> Option<&'static str> {
        self.policy.objection(path, self.settings.shape, self.settings.convention.template.as_ref())
    }

    /// Records in the trace that `location` has told `to` something about the job.
    pub(super) fn note(&self, location: &str, job: &Job, to: &str, what: &str) {
        self.tracer.record(location, &job.id, || TraceDetail::agent(to, what));
    }
}
