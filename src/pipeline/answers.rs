//! Which images the provider at hand has answered for in this run.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use super::decide::{self, DESCRIBES};
use super::job::{Job, Shared};
use crate::base::lock;
use crate::cache::{Author, Opinion};
use crate::naming::{self, Outcome};

pub(super) const NOT_CACHED: &str = "not in the cache; run it again without --offline";

pub(super) struct Answers {
    pub(super) shared: Arc<Shared>,
    pub(super) author: Author,
    /// The hashes that this run has got a name for.
    answered: Mutex<HashSet<String>>,
}

impl Answers {
    pub(super) fn new(shared: Arc<Shared>, author: Author) -> Self {
        Self { shared, author, answered: Mutex::default() }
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
        let (author, objection) = (&self.author, self.shared.objection(&job.image.path));
        let entry = known.name_by(author)?;
        if objection.is_none() && known.has_verdict(author, job.name(), Opinion::Accepts) {
            return Some(Outcome::Keep { reason: DESCRIBES.to_owned(), by: Some(naming::Namer::Cache) });
        }
        let is_rejected = objection.is_some() || known.has_verdict(author, job.name(), Opinion::Rejects);
        decide::rename_to(&self.shared, entry, job, naming::Namer::Cache).filter(|_| is_rejected)
    }
}
