//! Which images have been answered for in this run, and by whom.

use std::collections::HashMap;
use std::sync::Mutex;

use super::decide::{self, DESCRIBES};
use super::job::{Job, Services};
use crate::base::description::Description;
use crate::base::lock;
use crate::cache::{Author, Opinion};
use crate::naming::alt::{self, Language};
use crate::naming::{self, Decision};

pub(super) const NOT_CACHED: &str = "not in the cache; run it again without --offline";

#[derive(Default)]
pub(super) struct Answers {
    /// Who has named the bytes with each hash.
    named: Mutex<HashMap<String, Author>>,
    /// The alt text of this run, by hash and language. It counts even where the cache cannot be written, or is not to
    /// be read.
    descriptions: Mutex<HashMap<(String, Language), Said>>,
}

/// Who was asked for alt text, and what can be written of the answer.
pub(super) type Said = (Author, Option<Description>);

impl Answers {
    pub(super) fn has_answered(&self, sha256: &str) -> bool {
        lock(&self.named).contains_key(sha256)
    }

    /// Notes that the job's bytes have their name from `author`. `false` if they had it already.
    pub(super) fn mark_answered(&self, job: &Job, author: &Author) -> bool {
        lock(&self.named).insert(job.hash().to_owned(), author.clone()).as_ref() != Some(author)
    }

    /// Keeps and caches a model's `words` for the job's image, if that wants alt text.
    pub(super) fn put_description(&self, services: &Services, job: &Job, author: &Author, words: &str) {
        let Some(language) = &job.alt_language else { return };
        let text = alt::of_model(words);
        services.cache.put_description(job.hash(), author, language, text.as_ref());
        lock(&self.descriptions).insert((job.hash().to_owned(), language.clone()), (author.clone(), text));
    }

    pub(super) fn description(&self, sha256: &str, language: &Language) -> Option<Said> {
        lock(&self.descriptions).get(&(sha256.to_owned(), language.clone())).cloned()
    }

    /// The name that an identical image has just got, where a rule objects to this one's.
    pub(super) fn reuse(&self, services: &Services, job: &Job) -> Option<Decision> {
        let author = &lock(&self.named).get(job.hash())?.clone();
        let (known, objection) = (services.cache.known(job.hash()), services.objection(job));
        let entry = known.name_by(author)?;
        if objection.is_none() && known.has_verdict(author, job.name(), Opinion::Accepts) {
            return Some(Decision::Keep { reason: DESCRIBES.to_owned(), by: Some(naming::Namer::Cache) });
        }
        let is_rejected = objection.is_some() || known.has_verdict(author, job.name(), Opinion::Rejects);
        if is_rejected { decide::rename_to(services, entry, job, naming::Namer::Cache) } else { None }
    }
}
