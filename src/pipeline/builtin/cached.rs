//! What the builtin namer and its witness keep in the cache, and what they take from it.

use super::{Draft, Drafter};
use crate::cache::{Author, Name, Opinion, Preview};
use crate::naming::{self, Generic, Outcome};
use crate::pipeline::decide;
use crate::pipeline::job::Job;

impl Drafter {
    /// Whether the witness has seen these bytes, so that asking again would give the image nothing.
    pub(super) fn is_heard(&self, job: &Job, is_upgraded: bool) -> bool {
        if !self.backend.is_witness() {
            return false;
        } else if self.answers.has_answered(job.hash()) {
            return true;
        } else if self.shared.settings.refresh {
            return false;
        }
        let (known, author) = (self.shared.cache.known(job.hash()), self.backend.author());
        let was_asked = known.has_verdict(&author, job.name(), Opinion::Rejects);
        match known.name_by(&author) {
            None => was_asked,
            // The name is a copy's, and rests on that copy's page. The cache has no room for a second one.
            Some(_) => is_upgraded && !was_asked,
        }
    }

    /// Caches that the witness has no name for the job, as a verdict with no name beside it.
    pub(super) fn store_silence(&self, job: &Job) {
        let (cache, author) = (&self.shared.cache, self.backend.author());
        self.answers.mark_answered(job, &author);
        if !self.shared.settings.offline && cache.known(job.hash()).name_by(&author).is_none() {
            cache.put_verdict(job.hash(), &author, job.name(), Opinion::Rejects);
        }
    }

    /// What the image was called before the builtin namer named it, or nothing.
    pub(super) fn former_name(&self, job: &Job) -> String {
        let known = self.shared.cache.known(job.hash());
        let verdicts = known.by(&Author::builtin()).into_iter().flat_map(|entry| &entry.verdicts);
        let mut names = verdicts.map(|verdict| &verdict.name).filter(|name| Generic::of_file(name).is_none());
        names.find(|name| known.givers_of(name).next().is_none()).cloned().unwrap_or_default()
    }

    /// The name from an earlier preview, unless there is more to go on now.
    pub(super) fn previewed(&self, job: &Job, now: &Preview) -> Option<Outcome> {
        let (shared, known) = (&self.shared, self.shared.cache.known(job.hash()));
        let holds =
            |then: &Preview| then.page == now.page && (now.lacks_text || !then.lacks_text || shared.settings.offline);
        let authors = if shared.settings.refresh { Vec::new() } else { self.backend.authors(&known) };
        let mut entries = authors.iter().filter_map(|author| known.name_by(author));
        let entry = entries.find(|entry| entry.preview.as_ref().is_some_and(holds))?;
        self.answers.mark_answered(job, &entry.author);
        shared.cache.mark_used(&known.by(&entry.author));
        decide::rename_to(shared, entry, job, naming::Namer::Cache)
    }

    /// Caches `stem` as the job's name, and gives it as the project spells it.
    pub(super) fn store(&self, job: &Job, draft: &Draft, stem: &str) -> String {
        let (cache, author) = (&self.shared.cache, &self.backend.author());
        let native = draft.proposals.native(stem, self.shared.settings.shape);
        let name = Name { native, note: draft.note, preview: Some(&draft.preview), ..Name::new(stem, job.name()) };
        self.answers.mark_answered(job, author);
        cache.put_name(job.hash(), author, &name);
        cache.put_verdict(job.hash(), author, job.name(), Opinion::Rejects);
        name.native.unwrap_or(name.stem)
    }
}
