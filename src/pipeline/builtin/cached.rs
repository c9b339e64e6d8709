//! What the builtin namer and its witness keep in the cache, and what they take from it.

use super::{Draft, Drafter};
use crate::base::lock;
use crate::cache::{Author, ImageEntries, NameLine, Opinion, Preview, Silence};
use crate::naming::{self, Decision, Generic};
use crate::pipeline::decide;
use crate::pipeline::job::Job;

impl Drafter {
    /// Whether the witness is done with these bytes, so that the image has to do without it.
    pub(super) fn is_heard(&self, job: &Job, known: &ImageEntries, is_upgraded: bool) -> bool {
        let (cache, settings) = (&self.services.cache, &self.services.settings);
        if lock(&self.heard).contains(job.hash()) {
            return true;
        }
        if settings.refresh {
            return false;
        }
        let Some(author) = self.backend.witness(settings) else { return false };
        // The cache has room for one name, and a copy on another page bears this one.
        let has_named_a_copy = known.name_by(&author).is_some_and(|entry| entry.preview.is_none())
            && !known.has_verdict(&author, job.name(), Opinion::Rejects);
        let has_nothing_better = has_named_a_copy || known.has_silence(&author, Silence::NoBetterName);
        let is_heard = known.has_silence(&author, Silence::NoName) || (is_upgraded && has_nothing_better);
        if is_heard {
            cache.mark_used(&known.by(&author));
        }
        is_heard
    }

    /// Keeps the witness from being asked about a copy of the job's image in this run.
    pub(super) fn mark_heard(&self, job: &Job) {
        lock(&self.heard).insert(job.hash().to_owned());
    }

    /// The name from an earlier preview, unless there is more to go on now.
    pub(super) fn previewed(
        &self,
        job: &Job,
        known: &ImageEntries,
        now: &Preview,
        is_upgraded: bool,
    ) -> Option<Decision> {
        let services = &self.services;
        // A preview holds while the page says the same, unless it lacked the picture's text and that can be read now.
        let holds =
            |then: &Preview| then.page == now.page && (now.lacks_text || !then.lacks_text || services.settings.offline);
        let authors = if services.settings.refresh { Vec::new() } else { self.backend.authors(known) };
        let mut entries = authors.iter().filter_map(|author| known.name_by(author));
        let entry = entries.find(|entry| entry.preview.as_ref().is_some_and(holds))?;
        // A name in use gives way only to one that was proposed in its place, and not to a copy's.
        if is_upgraded && !known.has_verdict(&entry.author, job.name(), Opinion::Rejects) {
            return None;
        }
        self.answers.mark_answered(job, &entry.author);
        if self.backend.is_witness() {
            self.mark_heard(job);
        }
        services.cache.mark_used(&known.by(&entry.author));
        decide::rename_to(services, entry, job, naming::Namer::Cache)
    }

    /// Drops the witness's verdicts that a new name makes outdated. It rejects a name in use only in favour of the name
    /// that it has previewed, so once that is replaced, the verdict would hand the image its copy's name. A cached
    /// silence goes too.
    fn drop_outdated_verdicts(&self, job: &Job, witness: &Author) {
        let known = self.services.cache.known(job.hash());
        if !known.by(witness).is_empty() && known.name_by(witness).is_none_or(|entry| entry.preview.is_some()) {
            let is_kept = |name: &str| name == job.name() || Generic::of_file(name).is_some();
            self.services.cache.retain_verdicts(job.hash(), witness, is_kept);
        }
    }

    /// Caches that the witness's words have given the job no name, or for an upgrade no better one.
    pub(super) fn store_silence(&self, job: &Job, is_upgraded: bool) {
        let silence = if is_upgraded { Silence::NoBetterName } else { Silence::NoName };
        self.mark_heard(job);
        self.services.cache.put_silence(job.hash(), &self.backend.author(), silence);
    }

    /// Caches `stem` as the job's name, and gives it as the project spells it.
    pub(super) fn store(&self, job: &Job, draft: &Draft, stem: &str) -> String {
        let (cache, author) = (&self.services.cache, &self.backend.author());
        let native = draft.proposals.native(stem, self.services.settings.shape);
        let preview = Preview { certainty: draft.proposals.ranking.certainty(stem), ..draft.preview.clone() };
        // A name of kanji alone does not show that it is Japanese, so `NameLine::new` would spell it as Chinese.
        let name = NameLine {
            stem: stem.to_owned(),
            native,
            note: draft.note,
            preview: Some(&preview),
            ..NameLine::new(stem, job.name())
        };
        self.answers.mark_answered(job, author);
        if self.backend.is_witness() {
            self.mark_heard(job);
            self.drop_outdated_verdicts(job, author);
        }
        cache.put_name(job.hash(), author, &name);
        cache.put_verdict(job.hash(), author, job.name(), Opinion::Rejects);
        name.native.unwrap_or(name.stem)
    }
}

/// What the image was called before the builtin namer named it, or nothing.
pub(super) fn former_name(known: &ImageEntries) -> String {
    let verdicts = known.by(&Author::builtin()).into_iter().flat_map(|entry| &entry.verdicts);
    let mut names = verdicts.map(|verdict| &verdict.name).filter(|name| Generic::of_file(name).is_none());
    names.find(|name| known.givers_of(name).next().is_none()).cloned().unwrap_or_default()
}
